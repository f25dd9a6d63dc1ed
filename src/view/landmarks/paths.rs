//! Gravel paths, and the grass along their edges.

use bevy::prelude::*;

use super::prop::{Prop, bumps, fixed, raised};
use super::scatter::Scatter;
use crate::model::field::FieldLayout;
use crate::model::scenario::Strip;
use crate::view::bake::{BakedMesh, PackedVertex};
use crate::view::material::Material;

/// The length of path between two cross-sections.
const STEP_M: f32 = 0.4;
const GRAVEL_HEIGHT_M: f32 = 0.006;

/// Its colour and its slope depend on its place alone, so paths that cross show no seam.
pub fn gravel(at: Vec2) -> PackedVertex {
    let colour = Vec3::new(0.47, 0.445, 0.4) * (1.0 + 0.05 * bumps(at, 2.3));
    PackedVertex::new(
        &fixed(raised(at, GRAVEL_HEIGHT_M), Vec3::Y),
        Material::Gravel,
        colour,
    )
}

/// All the paths as one mesh. They stop at the edge of a pit.
pub fn paths(field: &FieldLayout) -> Prop {
    let mut mesh = BakedMesh::default();
    for path in field.paths() {
        let half_m = path.width_m / 2.0;
        let edge = |middle: Vec2, way: Vec2| {
            let at = middle + way * half_m;
            at + way * (0.04 * bumps(at, 0.5) + 0.06 * bumps(at, 2.1)) * half_m.min(1.0)
        };
        let mut add = |corners: [Vec2; 4]| {
            if corners.iter().all(|&corner| field.ground_m(corner) == 0.0) {
                mesh.extend(corners.map(gravel).into_iter(), &[[0, 1, 2], [0, 2, 3]]);
            }
        };
        for (from, to) in path.stretches() {
            let side = (to - from).normalize().perp();
            let steps = (from.distance(to) / STEP_M).ceil();
            for step in 0..steps as u32 {
                let [a, b] = [step, step + 1].map(|step| from.lerp(to, step as f32 / steps));
                add([edge(a, side), edge(b, side), edge(b, -side), edge(a, -side)]);
            }
        }
        // Bends and ends are round.
        for (&centre, sector) in path
            .points
            .iter()
            .flat_map(|point| (0..8u8).map(move |sector| (point, sector)))
        {
            let rim = |step: u8| {
                edge(
                    centre,
                    Vec2::from_angle(f32::from(2 * sector + step) * std::f32::consts::FRAC_PI_8),
                )
            };
            add([centre, rim(2), rim(1), rim(0)]);
        }
    }
    Prop::in_place(mesh)
}

/// Rough grass that hides the edges of the paths.
pub fn verges(field: &FieldLayout) -> Scatter {
    let edges = field.paths().iter().flat_map(|path| {
        path.stretches().flat_map(|(from, to)| {
            let side = (to - from).normalize().perp() * (path.width_m / 2.0 + 0.06);
            [(from + side, to + side), (from - side, to - side)]
        })
    });
    Scatter::grass(edges, 0.0, |at| {
        let is_on = |path: &Strip| path.nearest(at).distance(at) < path.width_m / 2.0;
        !field.paths().iter().any(is_on) && field.ground_m(at) == 0.0
    })
}
