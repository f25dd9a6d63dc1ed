//! The protractor, whose zero points straight up.

use bevy::prelude::*;

use super::close_up::{INK, RED, WHITE};
use super::gauge_face::{GaugeFace, add_strip};
use crate::view::BakedMesh;

const RADIUS_M: f32 = 0.1;

/// A protractor that opens to the right if `side` is 1, or to the left if -1, with a red arm at the reading.
pub fn face(side: f32, last_deg: u8, reading_deg: Option<f64>) -> GaugeFace {
    let at = |degrees: f32, share: f32| {
        let (sin, cos) = degrees.to_radians().sin_cos();
        Vec2::new(side * sin, cos) * share * RADIUS_M
    };
    let mut mesh = BakedMesh::default();
    let mut numbers = Vec::new();
    for whole_deg in (0..=last_deg).step_by(5) {
        let degrees = f32::from(whole_deg);
        let band = [-3.2, 3.2].map(|end| at(degrees + end, 0.86));
        add_strip(&mut mesh, band, 0.28 * RADIUS_M, 0, WHITE);
        let from = if whole_deg % 10 == 0 { 0.9 } else { 0.95 };
        let mark = [from, 1.0].map(|share| at(degrees, share));
        add_strip(&mut mesh, mark, 0.0009, 1, INK);
        if whole_deg % 30 == 0 {
            numbers.push((
                at(degrees.clamp(3.0, f32::from(last_deg) - 3.0), 0.81),
                whole_deg.to_string(),
            ));
        }
    }
    for degrees in [0, last_deg] {
        let edge = [0.0, 0.75].map(|share| at(degrees.into(), share));
        add_strip(&mut mesh, edge, 0.003, 0, WHITE);
    }
    let arm_deg = reading_deg.unwrap_or(0.0) as f32;
    if reading_deg.is_some() {
        add_strip(&mut mesh, [Vec2::ZERO, at(arm_deg, 1.12)], 0.0016, 2, RED);
    }
    GaugeFace {
        mesh: mesh.into(),
        numbers,
        grip: at(0.75 * f32::from(last_deg), 0.4),
        pointer: at(arm_deg, 1.15),
    }
}
