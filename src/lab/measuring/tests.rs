//! Samples that differ from place to place.

use bevy::prelude::*;

use super::MeasureTask;
use crate::lab::notebook::{Reading, extent};
use crate::model::scenario::Scenario;
use crate::model::simulation::Simulation;

fn task(instrument: &str, size_m: f32) -> MeasureTask {
    let text = format!(
        r#"(instrument: {instrument}, size_m: Some({size_m}), patchy: true, aim: (1, 30), count: 1,
            vary: "aim", over: ("0", "0"), against: [])"#
    );
    ron::from_str(&text).unwrap()
}

fn wheat(day: u32, rooted_plants: usize) -> Simulation {
    let mut scenario = Scenario::load("wheat").unwrap();
    scenario.plots[0].size_m = (2.4, 2.4);
    scenario.plots[0].sample_plants = 4;
    scenario.plots[0].rooted_plants = rooted_plants;
    let mut simulation = Simulation::new(&scenario);
    simulation.run_to(8 * day);
    simulation.pose(1.0);
    simulation
}

fn scattered_readings(task: &MeasureTask, crop: &Simulation, count: usize) -> Vec<f64> {
    let aims = (0..count).map(|taken| task.scattered(crop.scenario(), [10.0, 0.0], taken));
    aims.map(|aim| task.sight(crop, aim).unwrap().value)
        .collect()
}

#[test]
fn small_frames_scatter_about_the_whole_plot_s_ears_and_grain() {
    let crop = wheat(222, 0);
    let today = crop.season().plots[0].days.last().unwrap();
    for (task, count, truth) in [
        (task("Quadrat", 0.2), 144, today.canopy.ears_per_m2),
        (task("Scale", 0.6), 16, today.carbon.grain),
    ] {
        let readings = scattered_readings(&task, &crop, count);
        let mean = readings.iter().sum::<f64>() / count as f64;
        let (least, most) = extent(readings.iter().copied());
        assert!((mean / truth - 1.0).abs() < 0.03, "{mean} of {truth}");
        assert!(least < 0.98 * mean && most > 1.02 * mean);
    }
}

#[test]
fn a_frame_has_a_mark_high_in_the_crop_for_each_ear_that_it_counts() {
    let sight = task("Quadrat", 0.2)
        .sight(&wheat(215, 0), [0.1, 0.3])
        .unwrap();
    assert!(sight.points.len() > 5);
    assert!((sight.value - 25.0 * sight.points.len() as f64).abs() < 0.01);
    let is_there = |ear: &Vec3| ear.y > 0.4 && ear.xz().distance(Vec2::new(0.1, 0.3)) < 0.5;
    assert!(sight.points.iter().all(is_there));
}

#[test]
fn a_square_cannot_be_cut_twice_unless_the_plot_is_sown_again() {
    let at = |density: f64, x: f64| Reading {
        against: vec![density],
        value: 600.0,
        place: Some([x, 0.0]),
    };
    let scale = task("Scale", 0.6);
    assert!(scale.is_taken_by(&at(200.0, 0.0), &at(200.0, 0.5)));
    assert!(!scale.is_taken_by(&at(200.0, 0.0), &at(200.0, 0.6)));
    assert!(!scale.is_taken_by(&at(200.0, 0.0), &at(300.0, 0.0)));
    assert!(!task("Quadrat", 0.6).is_taken_by(&at(200.0, 0.0), &at(200.0, 0.1)));
}

#[test]
fn cores_of_one_depth_differ_by_place_and_are_the_same_when_taken_again() {
    let (corer, crop) = (task("Corer", 0.1), wheat(40, 2));
    let readings = scattered_readings(&corer, &crop, 4);
    assert!(
        readings
            .windows(2)
            .all(|pair| pair[0] != pair[1] && pair[0] > 0.0)
    );
    assert_eq!(readings, scattered_readings(&corer, &wheat(40, 2), 4));
}

#[cfg(feature = "viewer")]
#[test]
fn the_roots_that_are_washed_out_are_as_long_as_the_reading_and_fit_the_core() {
    let (corer, crop, aim) = (task("Corer", 0.1), wheat(40, 2), [12.0, 500.0]);
    let strands = corer.roots_in_core(&crop, aim);
    let joints = strands.iter().flat_map(|strand| strand.points.windows(2));
    let shown_cm = 100.0 * joints.map(|ends| ends[0].distance(ends[1])).sum::<f32>();
    let read_cm = corer.sight(&crop, aim).unwrap().value as f32;
    assert!(
        (shown_cm / read_cm - 1.0).abs() < 0.05,
        "{shown_cm} of {read_cm}"
    );
    let mut points = strands.iter().flat_map(|strand| &strand.points);
    assert!(points.all(|at| at.xz().length() < 0.053 && at.y > -0.123));
}
