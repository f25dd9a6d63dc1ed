//! What frames hold, and what their pixels show.

use bevy::prelude::*;

use super::crop::CropComposer;
use super::*;
use crate::model::field::FieldLayout;
use crate::model::scenario::Scenario;
use crate::model::simulation::Simulation;
use crate::model::species::OrganKind;
use crate::testing::wheat;

const SIZE: UVec2 = UVec2::new(320, 240);
const FLOWERING_DAY: u32 = 191;

fn square(side_m: f64) -> Scenario {
    let mut scenario = wheat("2008-10-15", 250.0);
    scenario.plots[0].size_m = (side_m, side_m);
    scenario
}

fn on_day(scenario: &Scenario, day: u32) -> Simulation {
    let mut simulation = Simulation::new(scenario);
    simulation.run_to(day * 8);
    simulation.pose(1.0);
    simulation
}

fn frame(simulation: &mut Simulation, eye: Eye, quality: Quality) -> Frame {
    CropComposer::default().compose(simulation, eye, SIZE, &Look::new(quality))
}

/// The share of the middle of a picture that is green, and its mean brightness.
fn cover(frame: &Frame) -> (f32, f32) {
    let picture =
        bevy::tasks::block_on(async { OffscreenRenderer::new(SIZE).await?.draw(frame).await })
            .unwrap();
    let rows = picture.pixels.chunks(SIZE.x as usize).skip(70).take(100);
    let middle: Vec<_> = rows.flat_map(|row| &row[110..210]).collect();
    // A paddy's water is a little greener than it is red, so leaves are told by their excess of green.
    let is_leaf = |[red, green, blue]: [i32; 3]| green > red && 2 * green - red - blue > 30;
    let green = middle
        .iter()
        .filter(|pixel| is_leaf(pixel.map(i32::from)))
        .count();
    (
        green as f32 / 1e4,
        middle.iter().map(|pixel| f32::from(pixel[1])).sum::<f32>() / 1e4,
    )
}

#[test]
fn green_cover_from_above_at_low_is_within_5_points_of_reference() {
    for (crop, day) in [
        ("wheat", 60),
        ("wheat", 125),
        ("rice", 45),
        ("cotton", 65),
        ("soybean", 38),
    ] {
        let mut scenario = if crop == "wheat" {
            square(3.0)
        } else {
            Scenario::load(crop).unwrap()
        };
        scenario.plots[0].size_m = (3.0, 3.0);
        let eye = CameraPreset::Top.eye(
            0.0,
            &SceneExtent::of(&FieldLayout::new(&scenario), 0.2),
            4.0 / 3.0,
        );
        let mut simulation = on_day(&scenario, day);
        // Both are drawn with one sample in a pixel, so that a pixel is either plant or soil.
        let [low, reference] = [Quality::Low, Quality::Reference].map(|quality| {
            cover(&Frame {
                samples: 1,
                ..frame(&mut simulation, eye, quality)
            })
            .0
        });
        println!(
            "green cover of {crop} on day {day}: {low:.3} at low, {reference:.3} at reference"
        );
        assert!(
            reference > 0.08 && (low - reference).abs() < 0.05,
            "{crop}, day {day}: {low} against {reference}"
        );
    }
}

#[test]
fn the_canopy_surface_has_the_brightness_of_the_plants_that_it_stands_for() {
    let mut scenario = square(100.0);
    scenario.plots[0].size_m.0 = 30.0;
    for day in [110, 160, FLOWERING_DAY, 230] {
        let mut simulation = on_day(&scenario, day);
        let mut brightness = |distance_m: f32, quality| {
            let eye = Eye::looking(
                Vec3::new(0.5, 0.5, 0.7) * distance_m,
                Vec3::ZERO,
                600.0 / distance_m,
            );
            let frame = frame(&mut simulation, eye, quality);
            (cover(&frame).1, frame.plants())
        };
        let plants = brightness(9.0, Quality::High);
        let surface = brightness(200.0, Quality::Low);
        assert!(plants.1 > 2000 && surface.1 == 0);
        assert!(
            (surface.0 / plants.0 - 1.0).abs() < 0.15,
            "day {day}: {surface:?} against {plants:?}"
        );
    }
}

#[test]
fn a_hectare_at_low_draws_at_most_one_and_a_half_million_triangles_from_anywhere() {
    let days = [
        ("wheat", 30),
        ("wheat", 150),
        ("wheat", FLOWERING_DAY),
        ("cotton", 95),
        ("cotton", 150),
        ("soybean", 65),
        ("rice", 100),
    ];
    for (name, day) in days {
        let mut scenario = if name == "wheat" {
            square(100.0)
        } else {
            Scenario::load(name).unwrap()
        };
        scenario.plots[0].size_m = (100.0, 100.0);
        let mut simulation = on_day(&scenario, day);
        for position in [
            Vec3::new(0.0, 1.6, 49.5),
            Vec3::new(0.0, 0.3, 0.0),
            Vec3::new(51.0, 1.6, 51.0),
            Vec3::new(0.0, 4.0, 0.0),
        ] {
            let eye = Eye::looking(position, position + Vec3::new(-0.6, -0.3, -1.0), 50.0);
            let frame = CropComposer::default().compose(
                &mut simulation,
                eye,
                UVec2::new(1280, 720),
                &Look::new(Quality::Low),
            );
            assert!(
                frame.triangles() <= 1_500_000 && frame.plants() > 100,
                "{name} on day {day} from {position}: {}",
                frame.triangles()
            );
        }
    }
}

#[test]
fn a_small_step_changes_no_plant_by_much() {
    let mut simulation = on_day(&square(100.0), FLOWERING_DAY);
    let widths = [0.0, 0.02].map(|step_m| {
        let position = Vec3::new(0.0, 1.6, 20.0 - step_m);
        let frame = frame(
            &mut simulation,
            Eye::looking(position, position + Vec3::new(0.0, -0.3, -1.0), 50.0),
            Quality::Low,
        );
        let ahead = frame
            .instances
            .iter()
            .filter(|plant| plant.foot().x.abs() < 1.0 && plant.foot().z < 17.0);
        ahead
            .map(|plant| (plant.foot().to_array().map(f32::to_bits), plant.widening))
            .collect::<std::collections::HashMap<_, _>>()
    });
    assert!(widths[0].len() > 300);
    for (place, before) in &widths[0] {
        assert!((before - widths[1].get(place).unwrap_or(&0.0)).abs() < 0.25);
    }
    assert!(
        widths[1]
            .iter()
            .all(|(place, after)| widths[0].contains_key(place) || *after < 0.25)
    );
}

#[test]
fn a_ray_picks_the_organ_that_is_drawn_there_and_never_a_hidden_kind() {
    let mut simulation = on_day(&square(1.0), FLOWERING_DAY);
    let eye = Eye::looking(Vec3::new(0.0, 0.9, 1.2), Vec3::Y * 0.7, 30.0);
    let mut kinds_picked = |hidden| {
        let mut look = Look::new(Quality::Low);
        look.paint.hidden = hidden;
        let frame = CropComposer::default().compose(&mut simulation, eye, SIZE, &look);
        let hits =
            (-20..20i8).filter_map(|step| frame.pick(Vec2::new(f32::from(step) / 40.0, 0.0), 0.0));
        hits.map(|hit| simulation.organ(hit.organ).unwrap().organ.kind)
            .collect::<Vec<_>>()
    };
    assert!(kinds_picked([false; OrganKind::COUNT]).contains(&OrganKind::Spike));
    let without_spikes = kinds_picked(std::array::from_fn(|kind| {
        kind == OrganKind::Spike as usize
    }));
    assert!(without_spikes.len() > 10 && !without_spikes.contains(&OrganKind::Spike));
}

/// The luminance of each pixel of a frame, from 0 to 1 in sRGB.
fn luminances(frame: &Frame) -> Vec<f32> {
    let drawn = async { OffscreenRenderer::new(frame.size).await?.draw(frame).await };
    let luminance = |pixel: &[u8; 3]| {
        Vec3::from(pixel.map(f32::from)).dot(Vec3::new(0.2126, 0.7152, 0.0722)) / 255.0
    };
    bevy::tasks::block_on(drawn)
        .unwrap()
        .pixels
        .iter()
        .map(luminance)
        .collect()
}

fn mean_and_deviation(values: &[f32]) -> (f32, f32) {
    let mean = values.iter().sum::<f32>() / values.len() as f32;
    let squares = values.iter().map(|value| (value - mean).powi(2));
    (mean, (squares.sum::<f32>() / values.len() as f32).sqrt())
}

/// Straight down, from 1 m above the first plot's canopy.
fn from_above(simulation: &Simulation) -> Eye {
    let today = simulation.season().plots[0].days.last().unwrap();
    Eye::looking(
        Vec3::Y * (today.canopy.height_m as f32 + 1.0),
        Vec3::ZERO,
        50.0,
    )
}

#[test]
fn closed_canopies_from_above_have_the_contrast_of_photographs() {
    for (crop, day) in [("wheat", FLOWERING_DAY), ("rice", 85), ("soybean", 65)] {
        let mut simulation = on_day(&Scenario::load(crop).unwrap(), day);
        let eye = from_above(&simulation);
        let frame = CropComposer::default().compose(
            &mut simulation,
            eye,
            3 * SIZE,
            &Look::new(Quality::High),
        );
        let (mean, deviation) = mean_and_deviation(&luminances(&frame));
        println!("{crop}: a mean of {mean:.3}, and a deviation of {deviation:.3}");
        assert!(
            (0.18..0.28).contains(&deviation) && (0.3..0.55).contains(&mean),
            "{crop}: {mean} {deviation}"
        );
    }
}

#[test]
fn a_photo_is_as_bright_as_high_and_smoother() {
    let mut simulation = on_day(&square(1.0), 140);
    let eye = from_above(&simulation);
    let [high, photo] = [Quality::High, Quality::Photo]
        .map(|quality| luminances(&frame(&mut simulation, eye, quality)));
    let roughness = |pixels: &[f32]| {
        pixels
            .windows(2)
            .map(|pair| (pair[0] - pair[1]).abs())
            .sum::<f32>()
    };
    assert!((mean_and_deviation(&photo).0 - mean_and_deviation(&high).0).abs() < 0.05);
    assert!(roughness(&photo) < 0.95 * roughness(&high));
}

#[test]
fn snow_whitens_the_ground_and_wet_soil_is_darker_than_dry() {
    let mut simulation = on_day(&square(4.0), 2);
    let eye = from_above(&simulation);
    let mut brightness = |snow: f32, wetness: f32| {
        let mut frame = frame(&mut simulation, eye, Quality::Low);
        let area = frame.beds[0].area();
        let bare = foliage::Foliage {
            rows: [0.0, 0.2, 0.0, 0.0],
            ..default()
        };
        let topsoil = bed::Topsoil {
            wetness,
            ..default()
        };
        frame.beds[0] = bed::Bed::new(area, area, &bare, topsoil);
        frame.globals.wet = 0.0;
        frame.globals.snow = snow;
        mean_and_deviation(&luminances(&frame)).0
    };
    let (wet, dry, snowy) = (
        brightness(0.0, 1.0),
        brightness(0.0, 0.0),
        brightness(1.0, 1.0),
    );
    assert!(wet + 0.1 < dry && dry + 0.2 < snowy, "{wet} {dry} {snowy}");
}
