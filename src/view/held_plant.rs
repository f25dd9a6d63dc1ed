//! Where a frame has drawn the parts of the plant in the hand, so that they can be labelled.

use bevy::prelude::*;

use super::visitor::{Grip, PhytomerAddress};

/// The plant in the hand. Its points are the world's.
#[derive(Clone, Debug)]
pub struct HeldPlant {
    /// Those of which something shows: axes by birth, and each from its base.
    pub phytomers: Vec<HeldPhytomer>,
    /// The middle of its roots, if it has any.
    pub roots: Option<Vec3>,
    /// Its true height over the soil.
    pub height_m: f32,
    /// The unit of [`Grip::pivot`], in half heights of the picture.
    pub size_in_picture: f32,
}

#[derive(Clone, Debug)]
pub struct HeldPhytomer {
    /// The entity of its axis.
    pub axis: Entity,
    pub address: PhytomerAddress,
    /// The index of the phytomer whose bud made it, if it is the first of a tiller or a branch.
    pub bearer: Option<usize>,
    /// The foot of its internode.
    pub base: Vec3,
    pub node: Vec3,
    /// The middle of each organ that shows.
    pub organs: Vec<(Entity, Vec3)>,
    /// The grip with which it fills the picture, once the plant is apart.
    pub close_up: Grip,
}
