//! Organ sizes by source and sink: each cycle's production is shared among the next cycle's organs
//! by their sinks.

use std::f64::consts::FRAC_PI_4;

use super::automaton::PhysiologicalAge;
use super::counts::GrowthUnitCounts;
use super::model::TreeModel;

/// Beer's coefficient within a crown (assumed).
const EXTINCTION: f64 = 0.5;
/// The density of a new internode (assumed).
const PITH_G_CM3: f64 = 0.35;

/// The dry mass that a growth unit would take if it lacked nothing: its leaves with their wood, its
/// internodes and its fruits.
fn sink_g(model: &TreeModel, age: &PhysiologicalAge) -> f64 {
    let leaf_g =
        f64::from(model.leaf.area_m2()) * (f64::from(model.leaf.g_m2) + model.supply.wood_g_m2);
    let lengths: f64 = age
        .metamers
        .iter()
        .map(|state| f64::from(state.count) * f64::from(state.length))
        .sum();
    let internode_cm3 = f64::from(age.shape.internode_cm)
        * FRAC_PI_4
        * f64::from(age.shape.diameter_mm / 10.0).powi(2);
    age.per_unit(|state| state.leaves) as f64 * leaf_g
        + lengths * internode_cm3 * PITH_G_CM3
        + age.per_unit(|state| state.fruits) as f64 * f64::from(model.fruit.g)
}

/// For each cycle from 0, the share of their sinks that its new organs get, which is at most 1.
pub fn shares(model: &TreeModel, units: &GrowthUnitCounts, cycles: u32) -> Vec<f64> {
    let supply = &model.supply;
    let mut shares = vec![1.0];
    let mut new_leaf_m2 = Vec::new();
    let needs: Vec<_> = model
        .ages
        .iter()
        .map(|age| {
            (
                sink_g(model, age),
                age.per_unit(|state| state.leaves) as f64,
            )
        })
        .collect();
    let mut produced_g = supply.seed_g;
    for cycle in 1..=cycles {
        let mut demand_g = 0.0;
        let mut leaves = 0.0;
        for (of, (sink_g, own_leaves)) in needs.iter().enumerate() {
            let new_units = (units.of(0, cycle, of) - units.of(0, cycle - 1, of)) as u64 as f64;
            demand_g += new_units * sink_g;
            leaves += new_units * own_leaves;
        }
        let share = if demand_g > produced_g {
            produced_g / demand_g
        } else {
            1.0
        };
        shares.push(share);
        new_leaf_m2.push(share * leaves * f64::from(model.leaf.area_m2()));
        let leaf_m2: f64 = new_leaf_m2
            .iter()
            .rev()
            .take(model.leaf.cycles.into())
            .sum();
        // Green stems keep a tree with no leaves at the level of its seed.
        produced_g = (supply.g_per_m2 * supply.crown_m2 / EXTINCTION
            * -libm::expm1(-EXTINCTION * leaf_m2 / supply.crown_m2))
        .max(supply.seed_g);
    }
    shares
}
