//! Broad leaves and leaflets. Each lobe is a NURBS net of 7 rows by 7, with its vein as the middle column.

use std::array::from_fn;

use bevy::math::{Vec2, Vec3};

use super::mesh::{Detail, Mesh, Tissue, Vertex};
use super::net::{MIDRIB, Net, net, sheet};
use crate::math::{Basis, Key};
use crate::model::species::Outline;

/// Two cubic pieces that meet in the fourth row, so that neighbouring lobes part exactly there.
const ALONG: Basis = Basis {
    degree: 3,
    knots: &[0.0, 0.0, 0.0, 0.0, 0.5, 0.5, 0.5, 1.0, 1.0, 1.0, 1.0],
};
/// How far the tissue between two veins stands over them, as a share of its distance from the base (assumed).
const PLEAT: f32 = 0.085;

/// A blade that starts at the origin, runs along Y, and has its upper face towards Z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LaminaForm {
    pub outline: Outline,
    /// From its stalk to its tip.
    pub length_m: f32,
    /// Its greatest width, were it flat.
    pub width_m: f32,
    pub area_m2: f32,
    /// The angle by which its halves rise from the midrib.
    pub fold_rad: f32,
    /// How far its tip hangs under the plane of its base, as a share of its length.
    pub sag: f32,
    pub key: Key,
}

/// One lobe in the flat, on a blade of length 1.
#[derive(Clone, Copy)]
struct Lobe {
    along: Vec2,
    length: f32,
}

impl LaminaForm {
    /// Lobe 0 is the middle one.
    fn lobe(&self, index: i32) -> Lobe {
        let steps = index.abs() as f32;
        let quirk = self.key.child(index as u64).unit() as f32 - 0.5;
        let (sin, cos) = libm::sincosf(
            index as f32 * self.outline.spread_deg.to_radians() * (0.94 + 0.06 * steps),
        );
        Lobe {
            along: Vec2::new(sin, cos),
            length: 1.0 - steps * (0.12 + 0.05 * steps + 0.07 * quirk),
        }
    }

    /// The control points of a lobe's edge, from base to tip. `side` is 1 towards X, and -1 away from it.
    fn edge(&self, index: i32, side: i32) -> [Vec2; 7] {
        let Outline {
            side_lobes,
            sinus,
            widest_at,
            heart,
            point,
            ..
        } = self.outline;
        let lobe = self.lobe(index);
        let tip = lobe.along * lobe.length;
        let out = -lobe.along.perp() * side as f32 * lobe.length;
        if (index + side).abs() <= i32::from(side_lobes) {
            let other = self.lobe(index + side);
            let notch =
                (lobe.along + other.along).normalize() * sinus * lobe.length.min(other.length);
            let shoulder = notch.lerp(tip, 0.42) + 0.1 * out;
            let neck = tip * (1.0 - point) + 0.05 * out;
            return [
                Vec2::ZERO,
                notch / 3.0,
                notch / 1.5,
                notch,
                shoulder,
                neck,
                tip,
            ];
        }
        let half = if side_lobes == 0 {
            0.36
        } else {
            0.74 - 0.13 * f32::from(side_lobes)
        };
        let across = [0.0, 0.42, 1.0, 1.0, 1.0, 0.95 - 2.7 * point, 0.0];
        let along = [
            0.0,
            -heart,
            0.3 * widest_at - 0.8 * heart,
            widest_at,
            0.4 + 0.6 * widest_at,
            1.0 - point,
            1.0,
        ];
        from_fn(|row| tip * along[row] + out * half * across[row])
    }

    /// The control nets, lobe by lobe, before the blade is brought to its area.
    fn lobes(&self) -> Vec<Net> {
        let count = i32::from(self.outline.side_lobes);
        let edges: Vec<_> = (-count..=count)
            .map(|index| (index, [1, -1].map(|side| self.edge(index, side))))
            .collect();
        let half_width = edges
            .iter()
            .flat_map(|(_, sides)| [sides[0][3].x, sides[0][6].x])
            .fold(0.1, f32::max);
        let scale = Vec2::new(self.width_m / 2.0 / half_width, self.length_m);
        let (sin, cos) = libm::sincosf(self.fold_rad);
        let lifted = |flat: Vec2, rise: f32| {
            let at = flat * scale;
            let squared = flat.length_squared();
            Vec3::new(
                at.x * cos,
                at.y,
                at.x.abs() * sin + self.length_m * (rise * squared.sqrt() - self.sag * squared),
            )
        };
        let lobe_net = |(index, [right, left]): (i32, [[Vec2; 7]; 2])| {
            let lobe = self.lobe(index);
            let key = self.key.named("curl").child(index as u64);
            let row = |row: usize| {
                let vein = lobe.along
                    * right[row]
                        .midpoint(left[row])
                        .dot(lobe.along)
                        .max(0.04 * row as f32);
                // Past the notch, each lobe waves and curls by itself.
                let own = |draw: usize| {
                    [0.0, 0.0, 0.0, 0.0, 0.12, 0.1, 0.2][row]
                        * (key.child(draw as u64).unit() as f32 - 0.6)
                };
                from_fn(|column: usize| {
                    let edge = if column < MIDRIB {
                        right[row]
                    } else {
                        left[row]
                    };
                    let out = column.abs_diff(MIDRIB);
                    let rise = if row == 6 {
                        own(0)
                    } else {
                        [0.0, 0.6, 0.95, 1.0][out] * (PLEAT + own(row + 7 * (column / 4)))
                    };
                    lifted(vein.lerp(edge, [0.0, 0.25, 0.75, 1.0][out]), rise)
                })
            };
            net((0..7).map(row).collect(), ALONG)
        };
        edges.into_iter().map(lobe_net).collect()
    }

    fn surface(&self, lobes: &[Net], detail: Detail) -> Mesh {
        const FULL: [f32; 13] = [
            0.0, 0.07, 0.15, 0.24, 0.33, 0.42, 0.5, 0.59, 0.68, 0.77, 0.86, 0.94, 1.0,
        ];
        let along: &[f32] = match lobes.len() {
            1 => detail.pick([
                &FULL,
                &[0.0, 0.15, 0.33, 0.56, 0.78, 1.0],
                &[0.0, 0.33, 0.7, 1.0],
            ]),
            _ => detail.pick([&FULL, &[0.0, 0.24, 0.5, 0.72, 1.0], &[0.0, 0.5, 1.0]]),
        };
        let mut mesh = Mesh::default();
        for lobe in lobes {
            mesh.append(sheet(
                lobe,
                along,
                detail.pick([5, 3, 2]),
                |position, _, uv| Vertex {
                    position,
                    normal: Vec3::Z,
                    spine: position.with_x(0.0),
                    uv,
                    tissue: Tissue::Lamina,
                },
            ));
        }
        mesh
    }

    /// The factor that gives a mesh of this blade the blade's area.
    fn to_area(self, mesh: &Mesh) -> f32 {
        (self.area_m2 / mesh.area_m2().max(1e-12)).sqrt()
    }

    /// The control nets, lobe by lobe.
    #[cfg(any(test, feature = "viewer"))]
    pub fn nets(&self) -> Vec<Net> {
        let mut lobes = self.lobes();
        let factor = self.to_area(&self.surface(&lobes, Detail::Full));
        for point in lobes
            .iter_mut()
            .flat_map(|lobe| lobe.rows.as_flattened_mut())
        {
            *point *= factor;
        }
        lobes
    }

    pub(super) fn mesh(&self, detail: Detail) -> Mesh {
        let mut mesh = self.surface(&self.lobes(), detail);
        mesh.scale(self.to_area(&mesh));
        mesh
    }
}
