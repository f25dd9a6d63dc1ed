//! Where an organ stands on its plant.

use bevy::prelude::*;

/// Takes an organ's own frame to its plant's, whose origin is on the ground.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
pub struct Placement {
    /// The organ's base.
    pub origin: Vec3,
    pub rotation: Quat,
}

impl Placement {
    /// A point of the organ in the plant's frame.
    pub fn point(&self, local: Vec3) -> Vec3 {
        self.origin + self.rotation * local
    }

    /// The frame `height_m` further along Y, and then turned by `rotation`.
    pub(super) fn along(&self, height_m: f32, rotation: Quat) -> Self {
        Self {
            origin: self.point(Vec3::Y * height_m),
            rotation: self.rotation * rotation,
        }
    }
}
