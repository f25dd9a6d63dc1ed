//! Users' own species: what they inherit, and how their faults are reported.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use super::ron_tree::RonNode;
use super::*;
use crate::input::{Document, EntryKind, Result};
use crate::math::Key;
use crate::model::scenario::Scenario;
use crate::model::simulation::Simulation;

fn species_text(name: &str, based_on: &str, rest: &str) -> String {
    format!("Species(\nformat: 1, name: \"{name}\", based_on: \"{based_on}\",\n{rest}\n)")
}

fn folder_with(files: &[(&str, String)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// What is stated starts on line 3.
fn derived(based_on: &str, rest: &str) -> Result<Species> {
    let folder = folder_with(&[("own.ron", species_text("own", based_on, rest))]);
    Species::load("own.ron", folder.path())
}

/// A built-in scenario with two plants of the species in `own.ron`.
fn scenario_of(folder: &Path, built_in: &str) -> Result<Scenario> {
    let cultivar = folder.join("cultivar.ron");
    fs::write(
        &cultivar,
        r#"Cultivar(format: 1, name: "Own", species: "own.ron")"#,
    )
    .unwrap();
    let mut document = EntryKind::Scenarios.get(built_in).unwrap();
    document.path = Some(folder.join("scenario.ron"));
    assert!(document.set("plots[0].cultivar", "\"cultivar.ron\""));
    assert!(
        document.set("plots[0].sample_plants", "2") && document.set("plots[0].rooted_plants", "0")
    );
    let mut scenario = Scenario::parse(document)?;
    scenario.plots.truncate(1);
    Ok(scenario)
}

fn exits<Does: Default>(automaton: &Automaton<Does>, state: &str) -> Vec<String> {
    let state = automaton.states.iter().find(|own| own.name == state);
    let exits = state.unwrap().exits.iter();
    exits
        .map(|exit| format!("{} {:?}", exit.to.name, exit.when[0]))
        .collect()
}

#[test]
fn a_species_that_states_nothing_is_its_base() {
    for name in EntryKind::Species.names() {
        let base = Species::load(name, Path::new("")).unwrap();
        let own = Species {
            name: base.name.clone(),
            id: base.id.clone(),
            inputs: Vec::new(),
            ..derived(name, "").unwrap()
        };
        assert_eq!(format!("{own:?}"), format!("{base:?}"));
    }
}

#[test]
fn every_number_of_the_built_in_species_has_a_range_and_lies_in_it() {
    for name in ["wheat", "rice", "cotton", "soybean"] {
        let tree = RonNode::parse(&EntryKind::Species.get(name).unwrap().text.body);
        assert_eq!(limits::check(&tree), Ok(()), "{name}");
    }
}

#[test]
fn one_value_changes_at_any_depth_and_its_neighbours_stay() {
    let stated = r#"colours: (leaf: (1, 2, 3)),
        topology: Tillers(tillering: (leaf_lag: 4)),
        traits: (grain_mg: 30, late_leaves: 6, critical_day_h: (14, 12, 16)),
        fixed: (awn_length_cm: 25),
        stages: (states: [(name: "tillering", exits: [(to: "withering", when: [Leaves(30)])])]),
        organs: [(kind: Blade, length_cm: (max_ratio: None, variation: 0.1))],"#;
    let oat = derived("barley", stated).unwrap();
    assert_eq!(
        [oat.colours.leaf, oat.colours.young],
        [(1, 2, 3), (128, 160, 76)]
    );
    let tillering = oat.topology.tillering().unwrap();
    assert_eq!([tillering.leaf_lag, tillering.min_leaves], [4, 4]);
    let Traits {
        grain_mg,
        late_leaves,
        critical_day_h,
        awn_length_cm,
        ..
    } = oat.traits();
    assert_eq!(
        [grain_mg, late_leaves, critical_day_h, awn_length_cm],
        [30.0, 6.0, 14.0, 25.0]
    );
    let bounds = |name| Some(oat.adjustable().find(|own| own.about.name == name)?.range);
    assert_eq!(
        ["grain_mg", "late_leaves", "critical_day_h", "awn_length_cm"].map(bounds),
        [Some(20.0..=60.0), None, Some(12.0..=16.0), None]
    );
    assert_eq!(
        exits(&oat.stages, "tillering"),
        ["jointing FlagLeaf(-3.7)", "withering Leaves(30.0)"]
    );
    let length = &oat.organs[0].length_cm;
    let wheat = Species::load("wheat", "".as_ref()).unwrap();
    assert!(length.max_ratio.is_none() && length.variation == 0.1);
    assert_eq!(length.sensitivity, wheat.organs[0].length_cm.sensitivity);
    assert_eq!(length.from_top.as_ref().unwrap().at(0.0), 8.5);
}

#[test]
fn a_new_stage_goes_after_the_one_listed_before_it() {
    let stated = r#"stages: (states: [
        (name: "milk", exits: [(to: "dough", when: None), (to: "late_milk", when: [Cycles])]),
        (name: "late_milk", cycles: Of(20), does: (grain: Filling), exits: [(to: "dough", when: [Cycles])]),
    ])"#;
    let folder = folder_with(&[("own.ron", species_text("own", "wheat", stated))]);
    let simulation = crate::testing::grown(&scenario_of(folder.path(), "wheat").unwrap());
    let plot = simulation.results().plots().next().unwrap();
    let stages: Vec<&str> = plot.stages().map(|(name, _)| name).collect();
    assert_eq!(stages[7..10], ["milk", "late_milk", "dough"]);
}

#[test]
fn each_path_of_a_chain_is_relative_to_its_own_file_and_counts_as_an_input() {
    let roots = EntryKind::Grammars.get("wheat-roots").unwrap().text.body;
    let oat = species_text("oat", "barley", r#"roots: (grammar: "oat.lsys")"#);
    let folder = folder_with(&[
        ("own.ron", species_text("naked oat", "bases/oat.ron", "")),
        ("bases/oat.ron", oat),
        ("bases/oat.lsys", roots),
    ]);
    let scenario = scenario_of(folder.path(), "barley").unwrap();
    for name in ["own.ron", "bases/oat.ron", "bases/oat.lsys"] {
        assert!(
            scenario.inputs.contains(&folder.path().join(name)),
            "{name}"
        );
    }
    let species = &scenario.plots[0].cultivar.species;
    assert_eq!(
        Species::load(&species.id, Path::new("")).unwrap().name,
        "naked oat"
    );
}

#[test]
fn a_fault_is_refused_at_its_line_with_its_mend() {
    #[rustfmt::skip]
    let cases = [
        ("wheat", "colors: ()", "did you mean `colours`"),
        ("wheat", "carbon: (sead_g: 1)", "did you mean `seed_g`"),
        ("wheat", "traits: (grain_mgs: 30)", "did you mean `grain_mg`"),
        ("wheat", "traits: (grain_mg: 90)", "outside its bounds of 20 to 60"),
        ("wheat", "traits: (phyllochron_gdd: (99, 0, 160))", "from 15 to 500"),
        ("wheat", "traits: (phyllochron_gdd: None)", "needs `phyllochron_gdd`"),
        ("wheat", &format!("stages: (end: [{}])", "\"harvest\",".repeat(65)), "at most 64"),
        ("wheat", "carbon: (seed_g: NaN)", "out of range"),
        ("wheat", "carbon: (seed_g: \"1\")", "write a number"),
        ("wheat", "carbon: (seed_g: 1, seed_g: 2)", "given twice"),
        ("wheat", "water: (ageing: [(1, 0), (0, 1)])", "x rising"),
        ("wheat", "roots: (grammar: \"wheat-root\")", "did you mean `wheat-roots`"),
        ("wheat", "organs: [(name: \"blades\")]", "did you mean `blade`"),
        ("wheat", "organs: [(least_g_m2: 3)]", "does not say which"),
        ("wheat", "organs: [(kind: Blade, width_cm: (variation: 0.5))]", "from 0 to 0.25"),
        ("wheat", "organs: [(kind: Blade, width_cm: (scale: \"grain_mg\"))]", "no trait called"),
        ("wheat", "stages: (states: [(name: \"headng\")])", "did you mean `heading`"),
        ("wheat", "stages: (states: [(name: \"milk\", exits: [(to: \"duogh\", when: [])])])", "did you mean `dough`"),
        ("wheat", "stages: (states: [(name: \"milk\", exits: [(to: \"sowing\", when: [])])])", "leads back"),
        ("wheat", "stages: (states: [(name: \"milk\", exits: [])])", "have exits or be an end"),
        ("wheat", "stages: (initial: [(\"sowing\", 0.5)])", "sum to 1"),
        ("wheat", "topology: Tillers(metamers: (clock: DegreeDay))", "each degree-day"),
        ("wheat", "topology: (metamers: (states: [(name: \"leaves\", does: [\"blade\"])]))", "with its sheath"),
        ("cotton", "organs: [(name: \"stalk\", life: (clock: DegreeDay))]", "shares the life of `cotyledon`"),
        ("cotton", "organs: [(kind: Boll, length_cm: (curve: None), width_cm: (curve: None))]", "`expansion_rate`"),
        ("cotton", "organs: [(kind: Boll, length_cm: (by_rank: [(1, 3)]))]", "`most: None`"),
        ("cotton", "topology: Branches(branches: [(name: \"leafy\", pace: 0)])", "from 0.5 to 10"),
    ];
    for (base, stated, expected) in cases {
        let message = derived(base, &format!("\n{stated}"))
            .unwrap_err()
            .to_string();
        assert!(
            message.contains("own.ron, line 4") && message.contains(expected),
            "{stated}: {message}"
        );
    }
}

#[test]
fn a_fault_of_a_chain_is_blamed_on_the_file_that_has_it() {
    let folder = folder_with(&[
        ("a.ron", species_text("a", "b.ron", "")),
        ("b.ron", species_text("b", "sub/../a.ron", "")),
        ("sub/heir.ron", species_text("heir", "faulty.ron", "")),
        (
            "sub/faulty.ron",
            species_text("faulty", "wheat", "colours: (laef: (0, 0, 0))"),
        ),
        ("orphan.ron", species_text("orphan", "weat", "")),
        ("formula.ron", species_text("=1+1", "wheat", "")),
        (
            "whole.ron",
            EntryKind::Species.get("wheat").unwrap().text.body,
        ),
    ]);
    for (name, expected) in [
        (
            "a.ron",
            "b.ron, line 2: `based_on` goes in a circle: a, b, a",
        ),
        ("sub/heir.ron", "faulty.ron, line 3"),
        (
            "orphan.ron",
            "orphan.ron, line 2: there is no species called `weat`",
        ),
        (
            "formula.ron",
            "formula.ron, line 2: `=1+1` cannot be a name",
        ),
        ("whole.ron", "does not say which species it is based on"),
    ] {
        let message = Species::load(name, folder.path()).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn tillers_without_end_stop_the_season_with_a_message() {
    let stated = r#"traits: (phyllochron_gdd: (15, 15, 15), bud_chance: 1),
        development: (bud_by_shade: [(0, 1)]), carbon: (expansion: [(0, 1)], seed_g: 10),
        organs: [(name: "blade", least_g_m2: 1), (name: "sheath", least_g_m2: 1)],
        topology: Tillers(tillering: (leaf_lag: 2, chance_per_order: 1))"#;
    let folder = folder_with(&[("own.ron", species_text("own", "wheat", stated))]);
    let mut simulation = Simulation::new(&scenario_of(folder.path(), "wheat").unwrap());
    let message = simulation.run().unwrap_err().to_string();
    assert!(
        message.contains("own.ron") && message.contains("over 5000"),
        "{message}"
    );
}

fn numbers<'a>(node: &'a mut RonNode, found: &mut Vec<&'a mut String>) {
    if node.text.parse::<f64>().is_ok() {
        found.push(&mut node.text);
    }
    for item in &mut node.items {
        numbers(item, found);
    }
}

/// A built-in species with as many of its numbers made wild as the checks let through.
fn wild_species(base: &str, key: Key) -> String {
    const WILD: [&str; 16] = [
        "-50", "-1", "-0.0005", "0", "0", "0.0001", "0.02", "0.05", "0.25", "1", "1", "3", "15",
        "60", "200", "5000",
    ];
    let mut tree = RonNode::parse(&EntryKind::Species.get(base).unwrap().text.body);
    let text_of = |tree: &RonNode| {
        let header = format!("(based_on: \"{base}\",");
        tree.print().0.replacen('(', &header, 1)
    };
    let mut stream = key.stream();
    for _ in 0..120 {
        let mut changed = tree.clone();
        let mut found = Vec::new();
        numbers(&mut changed, &mut found);
        let place = (stream.unit() * found.len() as f64) as usize;
        *found[place] = WILD[(stream.unit() * WILD.len() as f64) as usize].to_owned();
        if limits::check(&changed).is_ok()
            && Species::parse(&Document::from_text("", changed.print().0)).is_ok()
        {
            tree = changed;
        }
    }
    text_of(&tree)
}

#[test]
fn a_species_with_wild_values_that_pass_the_checks_grows_and_is_meshed() {
    for base in ["wheat", "rice", "cotton", "soybean"] {
        for seed in 0..2 {
            let text = wild_species(base, Key::new(seed).named(base));
            let folder = folder_with(&[("own.ron", text)]);
            let mut simulation = Simulation::new(&scenario_of(folder.path(), base).unwrap());
            while simulation.run_to(simulation.steps() + 300) {
                simulation.pose(0.5);
                simulation.mesh(|_, plant| [plant == 0; 3]);
            }
            let days = crate::testing::days(&simulation);
            assert!(!days.is_empty());
            for variable in &crate::model::simulation::VARIABLES {
                let is_finite = days.iter().all(|day| (variable.of)(day).is_finite());
                assert!(is_finite, "{} of {base} with seed {seed}", variable.name);
            }
        }
    }
}
