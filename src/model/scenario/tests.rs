//! Each kind of bad scenario gets its place, its cause and its mend.

use proptest::prelude::*;

use super::plot::DENSITY_PER_M2;
use super::*;
use crate::input::Text;
use crate::model::species::Cultivar;
use crate::testing::{damage, seeded};

const FULL: &str = r#"Scenario(
    format: 1, name: "Full", seed: 42, site: (latitude: 37.18, longitude: -99.75),
    weather: Climate("zhengzhou"),
    soil: Layers([(bottom_cm: 30, wilting_point: 0.07, field_capacity: 0.24, saturation: 0.29, water: 0.17)]),
    light: Uniform, until: "1982-07-01",
    plots: [(
        name: "N 180",
        cultivar: "yumai-34",
        sowing: (date: "1981-10-16",
            plants_per_m2: 162, row_spacing_m: 0.16),
        size_m: (4.0, 4), sample_plants: 16, rooted_plants: 2, unlimited: [Water],
        events: [
            Irrigation(date: "1982-04-06", mm: 65), Topping(date: "1982-05-01"), Flood(date: "1982-05-02", depth_mm: 50),
            Nitrogen(date: "1981-10-01", kg_ha: 90), Regulator(date: "1982-05-03", g_ha: 15),
        ],
    )],
)"#;

fn parse(text: &str) -> Result<Scenario> {
    Scenario::parse(Document::from_text("s.ron", text))
}

#[test]
fn every_field_of_format_1_is_read() {
    let scenario = parse(FULL).unwrap();
    assert_eq!(
        (scenario.seed, scenario.light, scenario.soil.depth_cm()),
        (42, Light::Uniform, 30.0)
    );
    assert_eq!(scenario.plots[0].events[0].date.to_string(), "1981-10-01");
    assert_eq!(scenario.plots[0].events.len(), 5);
}

#[test]
fn every_built_in_file_loads() {
    for name in EntryKind::Scenarios.names() {
        Scenario::load(name).unwrap();
    }
    for name in EntryKind::Cultivars.names() {
        Cultivar::load(name, Path::new("")).unwrap();
    }
    assert!(EntryKind::Scenarios.names().contains(&DEFAULT));
}

#[test]
fn a_mistake_is_named_with_its_line_and_its_mend() {
    let cases = [
        (
            "plants_per_m2",
            "plants_per_m3",
            10,
            "did you mean `plants_per_m2`",
        ),
        ("yumai-34", "yumai34", 8, "did you mean `yumai-34`"),
        (
            "yumai-34",
            "mine.ron",
            8,
            "there is no cultivar file mine.ron",
        ),
        ("zhengzhou", "zengzhou", 3, "did you mean `zhengzhou`"),
        (
            "Climate(\"zhengzhou\")",
            "Files([\"absent.WTH\"])",
            3,
            "relative to the scenario",
        ),
        ("1981-10-16", "1981-02-30", 9, "from 1 to 28"),
        ("1981-10-16", "1983-10-16", 9, "after `until`"),
        ("162", "-5", 10, "from 0.01 to 2000"),
        ("162", "1e9", 10, "from 0.01 to 2000"),
        ("162", "NaN", 10, "from 0.01 to 2000"),
        ("kg_ha: 90", "kg_ha: -1", 14, "from 0 to 2000"),
        ("Topping", "Toping", 13, "did you mean `Topping`"),
        (
            "sample_plants: 16",
            "sample_plants: 5000000",
            11,
            "from 1 to 1024",
        ),
        ("(4.0, 4)", "(400, 400)", 11, "10 hectares"),
        ("37.18", "137.18", 2, "from -90 to 90"),
        ("0.24", "0.04", 4, "`field_capacity` is 0.04"),
        ("format: 1,", "format: 2, novelty: 3,", 2, "newer Phytomer"),
    ];
    for (from, to, line, expected) in cases {
        let message = parse(&FULL.replacen(from, to, 1)).unwrap_err().to_string();
        assert!(
            message.starts_with(&format!("s.ron, line {line}:")) && message.contains(expected),
            "{to}: {message}"
        );
    }
}

#[test]
fn limits_on_nesting_plots_and_plants_hold() {
    let with_plots = |count: usize, plants: usize| {
        let plot = |index| {
            format!(
                r#"(name: "{index}", cultivar: "tremie", sample_plants: {plants}, sowing: (date: "2008-10-15", plants_per_m2: 9, row_spacing_m: 0.2)),"#
            )
        };
        parse(&format!(
            r#"(format: 1, name: "", weather: Climate("zhengzhou"), plots: [{}])"#,
            (0..count).map(plot).collect::<String>()
        ))
    };
    assert_eq!(with_plots(256, 32).unwrap().plots.len(), 256);
    assert!(
        with_plots(257, 1)
            .unwrap_err()
            .to_string()
            .contains("1 to 256")
    );
    assert!(
        with_plots(9, 1000)
            .unwrap_err()
            .to_string()
            .contains("limit of 8192")
    );
    assert!(
        parse(&"[".repeat(1_000_000))
            .unwrap_err()
            .to_string()
            .contains("limit of 24")
    );
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_damaged_scenario_is_refused_by_name_or_is_sound(bytes in damage(FULL)) {
        let text = Text::decode("s.ron".into(), &bytes);
        match text.and_then(|text| parse(&text.body)) {
            Ok(scenario) => prop_assert!(DENSITY_PER_M2.contains(&scenario.plots[0].plants_per_m2)),
            Err(problem) => prop_assert!(problem.to_string().starts_with("s.ron"), "{problem}"),
        }
    }

    #[test]
    fn a_damaged_cultivar_is_refused_by_name_or_is_sound(bytes in damage(&EntryKind::Cultivars.get("tremie").unwrap().text.body)) {
        let text = Text::decode("c.ron".into(), &bytes);
        match text.and_then(|text| Cultivar::parse(&Document::from_text("c.ron", text.body))) {
            Ok(cultivar) => prop_assert!((60.0..=160.0).contains(&cultivar.traits.phyllochron_gdd)),
            Err(problem) => prop_assert!(problem.to_string().starts_with("c.ron"), "{problem}"),
        }
    }
}
