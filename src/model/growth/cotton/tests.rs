//! The equations against values worked by hand from the paper.

use super::equations::*;
use crate::model::scenario::Scenario;
use crate::model::species::{Combine, Dimension, Position, Species};

/// The length or the width of an organ.
fn dimension<'a>(species: &'a Species, organ: &str, side: usize) -> &'a Dimension {
    let plan = species
        .organs
        .iter()
        .find(|plan| plan.name() == organ)
        .unwrap();
    [&plan.length_cm, &plan.width_cm][side]
}

#[test]
fn the_twelve_organ_models_give_the_values_worked_from_the_paper() {
    // Size over Lmax: at position 3 (node 1) 20 degree-days after appearance, and at position 11 (node 3) after 90.
    let worked = [
        ("blade", 0, [0.2388, 0.7765]),
        ("blade", 1, [0.3897, 0.7947]),
        ("petiole", 0, [0.3413, 0.7320]),
        ("internode", 0, [0.1059, 0.7836]),
        ("internode", 1, [0.2653, 0.3666]),
        ("fruiting blade", 0, [0.1281, 0.3841]),
        ("fruiting blade", 1, [0.2120, 0.5256]),
        ("fruiting petiole", 0, [0.2874, 0.6088]),
        ("fruiting internode", 0, [0.1632, 1.0608]),
        ("fruiting internode", 1, [0.5790, 0.3303]),
        ("boll", 0, [0.4414, 0.8174]),
        ("boll", 1, [0.4708, 0.9140]),
    ];
    let species = Scenario::load("cotton").unwrap().plots[0]
        .cultivar
        .species
        .clone();
    for (organ, side, values) in worked {
        let dimension = dimension(&species, organ, side);
        let position = &dimension.most.as_ref().unwrap().1;
        let curve = dimension.curve.unwrap();
        for ((place, node, age_gdd), value) in [(3, 1, 20.0), (11, 3, 90.0)].into_iter().zip(values)
        {
            let rank = if matches!(position, Position::Stem(_)) {
                place
            } else {
                node
            };
            assert!(
                (printed_position_factor(position, place, rank) * curve.share(age_gdd, 200.0)
                    - value)
                    .abs()
                    < 1e-4,
                "{organ} {side}"
            );
        }
        assert!(
            (1..60).all(|place| (0.2..1.05).contains(&position_factor(position, place, place))),
            "{organ} {side}"
        );
    }
    let node_length = &dimension(&species, "fruiting internode", 0)
        .most
        .as_ref()
        .unwrap()
        .1;
    assert_eq!(
        [2, 3, 7].map(|node| format!(
            "{:.2}",
            position_factor(node_length, 5, 1) / position_factor(node_length, 5, node)
        )),
        ["2.03", "2.49", "2.49"]
    );
    let diameter = dimension(&species, "internode", 1).curve.unwrap();
    assert!(
        (diameter.share(0.0, 500.0) - 1.0 / 1.32).abs() < 1e-9
            && diameter.share(0.0, 342.0) - diameter.share(0.0, 340.0) < 0.01
    );
}

#[test]
fn the_effects_of_water_nitrogen_and_dpc_give_the_values_worked_from_the_paper() {
    let cases = [
        (water_factor(0.45, 0.75), 0.6),
        (water_factor(0.9, 0.75), 1.0),
        (regulator_factor(15.0, 3.0), 0.708),
        (regulator_factor(52.5, 3.0), 0.299),
        (regulator_factor(52.5, 25.0), 1.0),
        (regulator_factor(0.0, 9.0), 1.0),
        (printed_regulator_factor(0.0, 23.0), 0.0),
        (printed_nitrogen_factor(90.0, 180.0, 240.0, 200.0), 0.9),
        (boll_nitrogen_factor(0.7), 0.837),
        (boll_nitrogen_factor(1.3), 0.837),
        (boll_water_factor(0.34), 0.0),
        (boll_water_factor(0.4), 0.695),
        (boll_water_factor(0.6), 0.976),
        (boll_water_factor(0.85), 0.787),
        (boll_water_factor(0.91), 0.0),
        (combined(Combine::Min, 1.0, 0.4), 0.4),
        (combined(Combine::Max, 1.0, 0.4), 1.0),
    ];
    for (index, (value, worked)) in cases.into_iter().enumerate() {
        assert!((value - worked).abs() < 1e-3, "case {index} gives {value}");
    }
}
