//! The soil corer.

use bevy::prelude::*;

use crate::model::plant::Root;
use crate::model::simulation::Simulation;

/// The radius of a soil core, which is taken around a plant.
pub const CORER_RADIUS_CM: f32 = 15.0;
/// The longest piece of root that is counted as lying at one place.
const PIECE_CM: f32 = 0.25;

/// The living root of a plant that a core to this depth holds.
pub fn core_cm(simulation: &Simulation, plant: Entity, depth_cm: f32) -> f64 {
    let gdd = simulation.posed_gdd(0);
    let within = |root: &Root| {
        let length_cm = root.length_cm(gdd) as f32;
        let pieces = (length_cm / PIECE_CM).ceil().max(1.0);
        let points = (0..pieces as u32)
            .map(|piece| root.path.at(length_cm * (piece as f32 + 0.5) / pieces).0);
        f64::from(
            points
                .filter(|point| -point.y < depth_cm && point.xz().length() < CORER_RADIUS_CM)
                .count() as f32
                * length_cm
                / pieces,
        )
    };
    simulation
        .roots(plant)
        .filter(|root| root.dies_gdd > gdd)
        .map(within)
        .fold(0.0, |sum, cm| sum + cm)
}
