//! A flat instrument with marks and numbers on it.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::Color32;

use super::close_up::{in_front, print};
use super::hands::Hands;
use crate::view::{BakedMesh, Eye, Finish, PropLight};

/// It lies in the XY plane, facing Z, with its zero at the origin.
pub struct GaugeFace {
    pub mesh: Arc<BakedMesh>,
    pub numbers: Vec<(Vec2, String)>,
    /// Where it is held.
    pub grip: Vec2,
    /// Where it is read.
    pub pointer: Vec2,
}

impl GaugeFace {
    /// Draws it in front of the plant.
    pub fn show(&self, hands: &mut Hands, eye: &Eye, place: Transform) {
        hands.put(&self.mesh, in_front(eye, place), PropLight::Lamp);
        let mut last = None;
        for (at, number) in &self.numbers {
            let at = place * at.extend(0.0);
            let seen = hands.project(at);
            // On a small face, some numbers are left out.
            if seen
                .zip(last)
                .is_none_or(|(seen, last)| seen.distance(last) > 22.0)
            {
                print(hands, at, number, Color32::BLACK, 13.0);
                last = seen;
            }
        }
    }

    /// The corners of the rectangle around it.
    pub fn corners(&self, place: Transform) -> [Vec3; 2] {
        [self.mesh.bounds.0, self.mesh.bounds.1].map(|corner| place * corner)
    }
}

/// Adds a flat strip to a face. One of a higher layer covers those below.
pub fn add_strip(mesh: &mut BakedMesh, ends: [Vec2; 2], width_m: f32, layer: u8, finish: Finish) {
    let along = ends[1] - ends[0];
    let size = Vec3::new(along.length(), width_m, 0.0002 * f32::from(layer + 1));
    let centre = ends[0].midpoint(ends[1]).extend(0.0);
    mesh.add_block(
        centre,
        size,
        Quat::from_rotation_z(along.to_angle()),
        finish,
    );
}
