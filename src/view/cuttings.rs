//! Pieces that a visitor has cut from a plant, each as a mesh of its own.

use bevy::prelude::*;

use super::bake::{BakedMesh, PackedVertex};
use super::look::{Framing, Paint};
use super::samples::shape;
use crate::model::shape::{Crown, Detail, Order, Vertex};
use crate::model::simulation::Simulation;
use crate::model::tree::{Grove, SubstructureId};

/// A fallen branch is seen from as far off as its whole tree.
const BRANCH_GRAIN_M: f32 = 0.03;

impl BakedMesh {
    /// Some organs of the first sample plant, where they stand while that is shown alone.
    pub fn of_organs(simulation: &Simulation, organs: Vec<Entity>) -> Self {
        let paint = Paint {
            framing: Framing::Organs {
                plot: 0,
                plant: 0,
                organs,
            },
            ..default()
        };
        shape(simulation, 0, 0).map_or_else(Self::default, |shape| {
            Self::new(simulation, 0, shape, Detail::Full, &paint)
        })
    }

    /// What lies farther than `beyond_m` from the base of a tree's substructure, in the frame of that.
    pub fn of_branch(grove: &Grove, name: SubstructureId, beyond_m: f32) -> Self {
        let mut baked = Self::default();
        let Some(place) = grove.place_of(name) else {
            return baked;
        };
        let bark = &grove.plan.model.bark;
        let order = Order {
            grain_m: BRANCH_GRAIN_M,
            is_whole: true,
            is_lit: false,
        };
        Crown::new(grove, [true; 2], None).mesh(place, order, &mut |mesh, piece| {
            let is_beyond =
                |index: &u32| mesh.vertices[*index as usize].position.length() > beyond_m;
            let mut triangles = mesh.triangles.clone();
            triangles.retain(|triangle| triangle.iter().any(is_beyond));
            let corner = |vertex: &Vertex| {
                PackedVertex::of_tree(vertex, bark.furrows, piece.colour(bark, vertex))
            };
            if !triangles.is_empty() {
                baked.extend(mesh.vertices.iter().map(corner), &triangles);
            }
        });
        baked
    }
}
