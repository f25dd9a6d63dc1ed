//! Cotton's flower: five petals, each lapping the next, round a column of stamens. Its proportions are assumed.

use std::f32::consts::TAU;

use bevy::math::{Vec2, Vec3};

use super::Placement;
use super::mesh::{Detail, Mesh, Tissue};
use super::noise::{signed, wander};
use super::patch::around;
use crate::math::{Key, ease, mix, turn};

const PETAL_M: f32 = 0.052;
const STAMENS: u8 = 26;
const GOLDEN_RAD: f32 = 2.4;
/// The column, and the club of the stigma above it.
const COLUMN: &[(f32, f32)] = &[(0.0, 1.0), (0.72, 0.45), (0.92, 0.75), (1.0, 0.0)];
const CLUB: &[(f32, f32)] = &[(0.0, 0.0), (0.75, 1.0), (1.0, 0.0)];

/// It rises as a furled candle, opens for a day, closes again and drops.
pub struct CottonFlower {
    /// Its base; it faces along Y.
    pub seat: Placement,
    /// From 0 to 1.
    pub size: f32,
    /// How far flowering has gone, from 0 to 1.
    pub flowered: f32,
    pub key: Key,
}

impl CottonFlower {
    pub fn add_to(&self, mesh: &mut Mesh, detail: Detail) {
        let flowered = self.flowered;
        let size_m =
            PETAL_M * self.size * ease(-0.08, 0.15, flowered) * (1.0 - ease(0.8, 1.0, flowered));
        let withered = ease(0.5, 0.8, flowered);
        let open = ease(0.08, 0.22, flowered) * (1.0 - 0.85 * withered);
        let (columns, rows): (_, &[f32]) = match detail {
            Detail::Full => (9, &[0.0, 0.15, 0.34, 0.54, 0.72, 0.88, 1.0]),
            _ => (3, &[0.0, 0.55, 1.0]),
        };
        for petal in 0..5_u8 {
            let key = self.key.child(petal.into());
            let frame = self
                .seat
                .along(0.0, turn(Vec3::Y, TAU * f32::from(petal) / 5.0));
            mesh.add_patch(
                frame,
                (columns, rows.iter().copied()),
                Tissue::Petal,
                |across, along| {
                    // The columns crowd towards the edges, where the outline turns.
                    let across = across * (1.3 - 0.3 * across * across);
                    let reach = along * (1.0 - 0.3 * across.abs().powi(3) + 0.04 * across);
                    let furled = 0.6 * reach * (1.12 - reach);
                    let cup =
                        0.5 * reach.sqrt() * mix(0.55, 1.0, reach) + 0.14 * ease(0.6, 1.1, reach);
                    let ruffle = (0.05 + 0.15 * withered) * along * wander(key, 2.5 * across);
                    // One edge lies over its neighbour, and the other under.
                    let radius = mix(furled, cup, open) * (1.0 + 0.09 * across + ruffle);
                    let angle_rad = 0.9 * across + mix(1.1, 0.3, open) * along;
                    size_m * around(angle_rad, radius, reach * (1.0 - 0.24 * open * reach))
                },
            );
        }
        let (shape, girth) = match detail {
            Detail::Full => ((COLUMN, 5), 0.04),
            _ => ((CLUB, 3), 0.09),
        };
        let radii = Vec2::splat(girth * size_m);
        mesh.add_solid(self.seat, 0.6 * size_m, radii, shape, Tissue::Anther);
        if detail == Detail::Full {
            self.add_stamens(mesh, size_m, open);
        }
    }

    fn add_stamens(&self, mesh: &mut Mesh, size_m: f32, open: f32) {
        for stamen in 0..STAMENS {
            let along = f32::from(stamen) / f32::from(STAMENS);
            let lean_rad = (1.4 - 0.6 * along + 0.2 * signed(self.key, stamen.into())) * open;
            let frame = self.seat.along(
                size_m * mix(0.16, 0.42, along),
                turn(Vec3::Y, GOLDEN_RAD * f32::from(stamen)) * turn(Vec3::Z, lean_rad),
            );
            let radii = Vec2::splat(0.017 * size_m);
            mesh.add_solid(frame, 0.12 * size_m, radii, (CLUB, 3), Tissue::Anther);
        }
    }
}
