//! The light meter.

use super::organ::posed;
use super::reading::InstrumentReading;
use crate::model::plant::OrganLight;
use crate::model::shape::Posed;
use crate::model::simulation::Simulation;

/// Each organ of the first plot, with its area for each m² of ground, and its share of full light.
fn foliage(simulation: &Simulation) -> impl Iterator<Item = (Posed, f64, f64)> {
    let plants = simulation.plants(0);
    let plan = &simulation.scenario().plots[0];
    plants
        .iter()
        .flat_map(|&plant| simulation.organs(plant))
        .filter_map(move |found| {
            let organ = posed(simulation, found.entity)?;
            Some((
                organ,
                f64::from(organ.form.area_m2()) * plan.plants_per_m2 / plants.len() as f64,
                simulation.world().get::<OrganLight>(found.entity)?.total(),
            ))
        })
}

/// The share of an organ that is green blade.
fn green_blade(organ: &Posed) -> f64 {
    f64::from(f32::from(organ.form.is_blade()) * organ.body.green())
}

/// Full light, less what the organs above this height catch.
pub fn light_pct(simulation: &Simulation, height_cm: f64) -> InstrumentReading {
    let mut leaf_area_index = 0.0;
    let mut caught = 0.0;
    for (organ, area_index, light) in foliage(simulation) {
        if f64::from(100.0 * organ.middle_m()) > height_cm {
            leaf_area_index += area_index * green_blade(&organ);
            caught += area_index * light;
        }
    }
    InstrumentReading {
        extra: leaf_area_index,
        ..InstrumentReading::of(100.0 * (1.0 - caught).max(0.0))
    }
}
