//! Plots with positions, landmarks, and the day that a scenario opens on.

use bevy::math::{Rect, Vec2};

use super::*;
use crate::model::subject::Subject;
use crate::{Simulation, Tables};

const STATION: &str = r#"Scenario(format: 1, name: "Station", weather: Climate("harbin"), opens_on: "2006-05-09",
    plots: [
        (name: "A", cultivar: "spring-barley", sample_plants: 1, sowing: (date: "2006-04-20", plants_per_m2: 200, row_spacing_m: 0.2)),
        (name: "B", cultivar: "spring-barley", sample_plants: 1, sowing: (date: "2006-04-20", plants_per_m2: 100, row_spacing_m: 0.2),
            position_m: (0, -20)),
        (name: "C", cultivar: "spring-barley", sample_plants: 1, sowing: (date: "2006-04-20", plants_per_m2: 50, row_spacing_m: 0.2)),
    ],
    landmarks: [
        Pit(plot: "A", side: South, offset_m: 0.2, depth_m: 1.2),
        Grove(tree: "rauh", age: 3, position_m: (30, 0), trees: 4, rows: 2),
        Mast(position_m: (-8, 3)),
        Path(through_m: [(-4, -15), (9, -15)], width_m: 2),
        Hedge(through_m: [(-12, 9), (-12, -30)], height_m: 1),
        Sign(text: "Welcome\nto the station", position_m: (5, 8), facing_deg: 90),
    ],
)"#;

fn parse(text: &str) -> Result<Scenario> {
    Scenario::parse(Document::from_text("s.ron", text))
}

#[test]
fn a_plot_with_a_position_moves_there_and_moves_no_other() {
    let moved = plot_areas(&parse(STATION).unwrap().plots);
    let usual = plot_areas(
        &parse(&STATION.replace("position_m: (0, -20)", ""))
            .unwrap()
            .plots,
    );
    assert_eq!(moved[1], Rect::new(-2.0, -22.0, 2.0, -18.0));
    assert_eq!([moved[0], moved[2]], [usual[0], usual[2]]);
    assert!(usual[1].center().distance(Vec2::new(4.8, 0.0)) < 1e-5);
}

#[test]
fn a_bad_position_or_landmark_is_refused_on_its_line() {
    let cases = [
        (
            "(0, -20)",
            "(9, 1)",
            "s.ron, line 5:",
            "plot `B` overlaps plot `C`",
        ),
        ("(0, -20)", "(0, NaN)", "s.ron, line 5:", "out of range"),
        ("(0, -20)", "(0, 6)", "s.ron, line 9:", "overlaps plot `B`"),
        (
            "plot: \"A\"",
            "plot: \"a\"",
            "s.ron, line 9:",
            "no plot called `a`",
        ),
        (
            "offset_m: 0.2",
            "offset_m: 2",
            "s.ron, line 9:",
            "from -0.4 to 0.4",
        ),
        (
            "depth_m: 1.2",
            "depth_m: 12",
            "s.ron, line 9:",
            "from 0.4 to 3",
        ),
        (
            "Mast(position_m: (-8, 3))",
            "Pit(plot: \"A\")",
            "s.ron, line 11:",
            "overlaps pit `Soil pit`",
        ),
        ("\"rauh\"", "\"raub\"", "s.ron, line 10:", "rauh"),
        ("rows: 2", "rows: 5", "s.ron, line 10:", "from 1 to 4"),
        ("Mast(", "Mats(", "s.ron, line 11:", "Mast"),
        (
            "(9, -15)",
            "(-4, -15)",
            "s.ron, line 12:",
            "different points is 1",
        ),
        (
            "(-12, -30)",
            "(-12, -9000)",
            "s.ron, line 13:",
            "m of paths and hedges",
        ),
        (
            "to the station",
            r"a\nb\nc\nd",
            "s.ron, line 14:",
            "up to 4 lines",
        ),
        ("2006-05-09", "May", "s.ron, line 1:", "date"),
    ];
    for (sound, bad, place, words) in cases {
        let message = parse(&STATION.replace(sound, bad)).unwrap_err().to_string();
        assert!(
            message.contains(place) && message.contains(words),
            "{message}"
        );
    }
}

#[test]
fn a_grove_of_an_unsound_tree_is_refused_with_the_line_of_the_tree() {
    let folder = tempfile::tempdir().unwrap();
    let tree = EntryKind::Trees.get("rauh").unwrap().text.body;
    std::fs::write(
        folder.path().join("mine.ron"),
        tree.replace("variants: 5", "variants: 50"),
    )
    .unwrap();
    let document = Document {
        path: Some(folder.path().join("s.ron")),
        ..Document::from_text("s.ron", STATION.replace("rauh", "mine.ron"))
    };
    let message = Subject::parse(document).err().unwrap().to_string();
    assert!(
        message.contains("mine.ron, line ") && message.contains("`variants` is 50"),
        "{message}"
    );
}

#[test]
fn positions_and_landmarks_change_no_result() {
    let (plots, _) = STATION.split_once("landmarks").unwrap();
    let plain = format!("{plots})").replace("position_m: (0, -20)", "");
    let [with, without] = [STATION, &plain].map(|text| {
        let mut simulation = Simulation::new(&parse(text).unwrap());
        simulation.run_to(40 * 8);
        Tables::of(&simulation)
    });
    assert_eq!(with, without);
}

#[test]
fn a_scenario_opens_at_the_end_of_its_day_and_says_if_that_is_outside_its_season() {
    let scenario = parse(STATION).unwrap();
    assert_eq!(scenario.opening_moment(), Some(20.0));
    assert!(scenario.notices().is_empty());
    let early = parse(&STATION.replace("2006-05-09", "2005-05-09")).unwrap();
    assert_eq!(early.opening_moment(), None);
    assert!(early.notices()[0].contains("`opens_on`"));
}

#[cfg(feature = "viewer")]
#[test]
fn one_can_walk_down_the_steps_to_where_one_stands_in_a_pit_on_any_side() {
    use crate::model::field::{FieldLayout, PlaceKind};

    for side in ["South", "West", "North"] {
        let field = FieldLayout::new(&parse(&STATION.replace("South", side)).unwrap());
        let places = field.places();
        let pit = places
            .iter()
            .find(|place| place.kind == PlaceKind::Pit)
            .unwrap();
        let way_out = |step: u8| pit.standing + field.pits[0].outward * 0.05 * f32::from(step);
        let heights: Vec<f32> = (0..80).map(|step| field.ground_m(way_out(step))).collect();
        assert_eq!((heights[0], heights[79]), (-1.2, 0.0));
        assert!(
            heights
                .windows(2)
                .all(|pair| (0.0..0.201).contains(&(pair[1] - pair[0])))
        );
        for place in &places {
            assert_eq!(field.station().union(place.area), field.station());
            assert_eq!(
                field.ground_m(place.standing) < 0.0,
                place.kind == PlaceKind::Pit
            );
        }
        assert_eq!(places[1].standing, Vec2::new(0.0, -15.0), "on the path");
    }
}
