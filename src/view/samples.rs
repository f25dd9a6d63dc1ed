//! The baked meshes and the measured foliage of a crop's sample plants, kept until the plants change.

use std::collections::HashMap;
use std::sync::Arc;

use bevy::prelude::*;

use super::bake::BakedMesh;
use super::foliage::Foliage;
use super::look::Paint;
use crate::model::field::Stand;
use crate::model::shape::{Detail, Form, PlantShape};
use crate::model::simulation::Simulation;

/// A plot, a sample plant and a detail.
type MeshKey = (usize, usize, Detail);

#[derive(Default)]
pub struct SampleMeshes {
    pub paint: Paint,
    baked: HashMap<MeshKey, (u64, Arc<BakedMesh>)>,
    /// By plot and whether it is a sketch: the foliage, and the newest revision among its plants.
    foliage: HashMap<(usize, bool), (u64, Foliage)>,
}

pub fn shape(simulation: &Simulation, plot: usize, plant: usize) -> Option<&PlantShape> {
    simulation.world().get(*simulation.plants(plot).get(plant)?)
}

fn shapes(simulation: &Simulation, plot: usize) -> impl Iterator<Item = &PlantShape> {
    (0..simulation.plants(plot).len()).filter_map(move |plant| shape(simulation, plot, plant))
}

/// The sample plant with the most organs, which stands for its plot in a sketch.
pub fn fullest(simulation: &Simulation, plot: usize) -> usize {
    let plants = shapes(simulation, plot).enumerate();
    plants
        .max_by_key(|(_, shape)| shape.organs.len())
        .map_or(0, |(plant, _)| plant)
}

impl SampleMeshes {
    pub fn new(paint: Paint) -> Self {
        Self { paint, ..default() }
    }

    /// A plant's mesh, baked anew if the plant has changed. Its organs must have been meshed.
    pub fn mesh(
        &mut self,
        simulation: &Simulation,
        key @ (plot, plant, detail): MeshKey,
    ) -> Arc<BakedMesh> {
        let Some(shape) = shape(simulation, plot, plant) else {
            return default();
        };
        let (revision, baked) = self.baked.entry(key).or_default();
        if *revision != shape.revision {
            *revision = shape.revision;
            *baked = Arc::new(BakedMesh::new(simulation, plot, shape, detail, &self.paint));
        }
        baked.clone()
    }

    /// A plot's foliage, from the coarse meshes of all its sample plants.
    pub fn foliage(&mut self, simulation: &Simulation, plot: usize, stand: &Stand) -> Foliage {
        self.kept(simulation, (plot, false), |samples, finer_triangles| {
            let meshes: Vec<_> = (0..shapes(simulation, plot).count())
                .map(|plant| samples.mesh(simulation, (plot, plant, Detail::Coarse)))
                .collect();
            let meshes: Vec<_> = meshes.iter().map(|mesh| &**mesh).collect();
            Foliage::measure(&meshes, finer_triangles, stand)
        })
    }

    /// About the size and the triangles of a plot's plants, from the coarse mesh of its [`fullest`] alone.
    /// That is all that a plot costs while it is out of sight.
    pub fn sketch(&mut self, simulation: &Simulation, plot: usize) -> Foliage {
        self.kept(simulation, (plot, true), |samples, finer_triangles| {
            let mesh = samples.mesh(
                simulation,
                (plot, fullest(simulation, plot), Detail::Coarse),
            );
            let count = shapes(simulation, plot).count().max(1) as f32;
            let organs = || shapes(simulation, plot).map(|shape| shape.organs.len());
            let heights = || shapes(simulation, plot).map(|shape| shape.height_m);
            let per_organ = mesh.triangles.len() as f32 / organs().max().unwrap_or(0).max(1) as f32;
            Foliage {
                height_m: heights().sum::<f32>() / count,
                top_m: heights().fold(0.0, f32::max),
                coarse_triangles: per_organ * organs().sum::<usize>() as f32 / count,
                finer_triangles: finer_triangles / count,
                ..default()
            }
        })
    }

    /// Measures anew if any plant has changed. `measure` is given the triangles of the plot's finer meshes.
    fn kept(
        &mut self,
        simulation: &Simulation,
        key @ (plot, _): (usize, bool),
        measure: impl FnOnce(&mut Self, Vec2) -> Foliage,
    ) -> Foliage {
        let newest = shapes(simulation, plot)
            .map(|shape| shape.revision)
            .max()
            .unwrap_or(0);
        if self
            .foliage
            .get(&key)
            .is_none_or(|(revision, _)| *revision != newest)
        {
            let forms = shapes(simulation, plot)
                .flat_map(|shape| &shape.organs)
                .filter_map(|&organ| simulation.world().get::<Form>(organ));
            let measured = measure(self, forms.map(Form::usual_triangles).sum());
            self.foliage.insert(key, (newest, measured));
        }
        self.foliage[&key].1.clone()
    }
}
