//! Things that a visitor carries about, such as a lab's tools. They are drawn among the plants, and hide and are hidden as those are.

use std::sync::Arc;

use bevy::prelude::*;

use super::bake::BakedMesh;
use super::frame::{Frame, PlacedCopy};
use super::grove::{add_batch, placed};

/// The foot and the size of a tree too far off for its crown to shade anything.
pub(super) const NO_TREE: [f32; 3] = [1e4, 0.0, 1.0];

/// What a carried thing is lit by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PropLight {
    /// A lamp at the eye, so that it stands out in any shade.
    Lamp,
    /// The sun and the sky, as the field is.
    Day,
}

/// A mesh in its place. Its scale is that of its transform's X.
#[derive(Clone)]
pub struct CarriedProp {
    pub mesh: Arc<BakedMesh>,
    pub transform: Transform,
    pub light: PropLight,
}

impl PartialEq for CarriedProp {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.mesh, &other.mesh)
            && (self.transform, self.light) == (other.transform, other.light)
    }
}

impl std::fmt::Debug for CarriedProp {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "a prop at {}", self.transform.translation)
    }
}

impl CarriedProp {
    pub(super) fn add_to(&self, frame: &mut Frame) {
        let copy = PlacedCopy {
            tree: match self.light {
                PropLight::Lamp => PlacedCopy::IN_HAND,
                PropLight::Day => NO_TREE,
            },
            ..placed(self.transform, &self.transform)
        };
        if !self.mesh.triangles.is_empty() {
            add_batch(frame, self.mesh.clone(), &[copy], false);
        }
    }
}
