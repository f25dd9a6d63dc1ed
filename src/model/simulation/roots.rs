//! The living roots of a plot, and where their length lies.

use bevy::prelude::*;

use super::Simulation;
use crate::model::plant::{Plot, Root, Roots, ThermalTime};
use crate::model::shape::Blend;

/// The longest piece of root that is counted as lying at one place.
#[cfg(any(test, feature = "viewer"))]
const PIECE_CM: f64 = 0.5;

/// The living root length of the mean rooted plant, summed outwards: entry n is the length within n cm.
#[cfg(any(test, feature = "viewer"))]
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RootProfile {
    /// By depth.
    pub by_depth_cm: Vec<f64>,
    /// By level distance from the stem.
    pub by_distance_cm: Vec<f64>,
}

impl Simulation {
    /// A plot's sample plants that grow 3D roots.
    pub(crate) fn rooted_plants(&self, plot: usize) -> &[Entity] {
        let rooted = self
            .plot(plot)
            .get::<Plot>()
            .map_or(0, |plot| plot.rooted_plants);
        self.plants(plot).get(..rooted).unwrap_or_default()
    }

    /// A plant's roots in order of birth, dead ones too.
    pub(crate) fn roots(&self, plant: Entity) -> impl Iterator<Item = &Root> {
        self.children::<Roots>(plant)
            .iter()
            .filter_map(|&root| self.world.get(root))
    }

    /// A plot's thermal time at the moment posed.
    pub(crate) fn posed_gdd(&self, plot: usize) -> f64 {
        let to_come = f64::from(1.0 - self.world.resource::<Blend>().0);
        self.plot(plot)
            .get::<ThermalTime>()
            .map_or(0.0, |time| time.gdd - to_come * time.step_gdd)
    }

    /// Measures a plot's roots on their curves.
    #[cfg(any(test, feature = "viewer"))]
    pub(crate) fn root_profile(&self, plot: usize) -> RootProfile {
        let plants = self.rooted_plants(plot);
        let gdd = self.posed_gdd(plot);
        let mut sums = [vec![0.0], vec![0.0]];
        for root in plants
            .iter()
            .flat_map(|&plant| self.roots(plant))
            .filter(|root| root.dies_gdd > gdd)
        {
            let length_cm = root.length_cm(gdd);
            let pieces = (length_cm / PIECE_CM).ceil();
            for piece in 0..pieces as u32 {
                let (point, _) = root
                    .path
                    .at((length_cm * (f64::from(piece) + 0.5) / pieces) as f32);
                for (sums, cm) in sums.iter_mut().zip([-point.y, point.xz().length()]) {
                    sums.resize(sums.len().max(cm as usize + 2), 0.0);
                    sums[cm as usize + 1] += length_cm / pieces / plants.len() as f64;
                }
            }
        }
        for sums in &mut sums {
            for cm in 1..sums.len() {
                sums[cm] += sums[cm - 1];
            }
        }
        let [by_depth_cm, by_distance_cm] = sums;
        RootProfile {
            by_depth_cm,
            by_distance_cm,
        }
    }
}
