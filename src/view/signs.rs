//! A name sign at the south edge of each plot.

use std::sync::OnceLock;

use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};

use super::lettering::TextLine;
use crate::model::field::FieldLayout;
use crate::model::scenario::Scenario;

/// The pixels of one board.
const BOARD: UVec2 = UVec2::new(256, 64);
/// Boards in one row of the lettering.
const ACROSS: u32 = 8;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct SignCorner {
    position: [f32; 3],
    uv: [f32; 2],
}

pub struct Signs {
    /// Three to a triangle.
    pub corners: Vec<SignCorner>,
    /// The ink of all boards, as RGBA.
    pub lettering: Vec<[u8; 4]>,
    /// The width and the height of the lettering, in pixels.
    pub size: UVec2,
    /// The lettering on the graphics device, from the first time that it is drawn.
    pub texture: OnceLock<wgpu::BindGroup>,
}

impl Signs {
    /// Letters and places the signs.
    pub fn new(scenario: &Scenario, field: &FieldLayout) -> Self {
        let size = BOARD
            * UVec2::new(
                ACROSS,
                (field.stands.len() as u32)
                    .div_ceil(ACROSS)
                    .next_power_of_two(),
            );
        let mut signs = Self {
            corners: Vec::new(),
            lettering: vec![[0; 4]; size.element_product() as usize],
            size,
            texture: OnceLock::new(),
        };
        for (index, (plan, stand)) in (0..).zip(scenario.plots.iter().zip(&field.stands)) {
            let cell = BOARD * UVec2::new(index % ACROSS, index / ACROSS);
            signs.letter(&plan.name, cell);
            let half_m = (0.09 * stand.area.width())
                .clamp(0.3, 0.6)
                .min(0.3 * stand.area.width());
            let scale = (half_m / 0.3).min(1.0);
            let foot = Vec3::new(stand.area.center().x, 0.0, stand.area.max.y + 0.5 * scale);
            let uv = Rect::from_corners(
                cell.as_vec2() / size.as_vec2(),
                (cell + BOARD).as_vec2() / size.as_vec2(),
            );
            let post = Rect::from_center_size(Vec2::NEG_ONE, Vec2::ZERO);
            signs.add_face(
                foot + Vec3::new(0.0, 0.26 * scale * scale, 0.04 * scale),
                Vec3::X * half_m,
                Vec3::new(0.0, 0.47, -0.17) * half_m,
                uv,
            );
            for (side, across) in [-0.8, 0.8]
                .into_iter()
                .flat_map(|side| [(side, Vec3::X), (side, Vec3::Z)])
            {
                signs.add_face(
                    foot + Vec3::X * side * half_m,
                    across * 0.012 * scale,
                    Vec3::Y * 0.3 * scale * scale,
                    post,
                );
            }
        }
        signs
    }

    fn letter(&mut self, name: &str, cell: UVec2) {
        let room = BOARD.x as f32 - 24.0;
        let usual = 46.0;
        let height = (usual * room / TextLine::new(name, usual).width).clamp(16.0, usual);
        let line = TextLine::new(name, height);
        let corner = ((BOARD.as_vec2() - Vec2::new(line.width.min(room), height)) / 2.0).as_ivec2();
        line.draw(|x, y, cover| {
            let at = corner + IVec2::new(x, y);
            if at.cmpge(IVec2::splat(4)).all() && at.cmplt(BOARD.as_ivec2() - 4).all() {
                let at = cell + at.as_uvec2();
                let pixel = &mut self.lettering[(at.y * self.size.x + at.x) as usize];
                *pixel = [pixel[0].saturating_add((255.0 * cover) as u8); 4];
            }
        });
    }

    fn add_face(&mut self, bottom: Vec3, half_across: Vec3, up: Vec3, uv: Rect) {
        let corner = |(right, top): (f32, f32)| SignCorner {
            position: (bottom + half_across * (2.0 * right - 1.0) + up * top).into(),
            uv: (uv.min + uv.size() * Vec2::new(right, 1.0 - top)).into(),
        };
        self.corners.extend(
            [
                (0.0, 0.0),
                (1.0, 0.0),
                (1.0, 1.0),
                (0.0, 0.0),
                (1.0, 1.0),
                (0.0, 1.0),
            ]
            .map(corner),
        );
    }
}
