//! Broad leaves and leaflets. Each lobe is a NURBS net of 7 rows by 7, with its vein as the middle column.

use std::array::from_fn;

use bevy::math::{Vec2, Vec3};

use super::mesh::{Detail, Mesh, Tissue, Vertex};
use super::net::{MIDRIB, Net, net, sheet};
use super::noise::{lumps, signed, wander};
use crate::math::{Basis, Key, ease};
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

/// Smooths the seam along which two neighbouring lobes are one sheet.
fn share_normals(lobe: &mut [Vertex], next: &mut [Vertex], columns: usize) {
    for (row, next_row) in lobe.chunks_mut(columns).zip(next.chunks_mut(columns)) {
        let (edge, next_edge) = (&mut row[0], &mut next_row[columns - 1]);
        if edge.uv.y <= 0.5 {
            edge.normal = (edge.normal + next_edge.normal).normalize_or(Vec3::Z);
            next_edge.normal = edge.normal;
        }
    }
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
        const SIMPLE: [f32; 19] = [
            0.0, 0.04, 0.085, 0.13, 0.18, 0.24, 0.3, 0.36, 0.43, 0.5, 0.57, 0.63, 0.69, 0.75, 0.81,
            0.86, 0.91, 0.96, 1.0,
        ];
        const LOBED: [f32; 15] = [
            0.0, 0.07, 0.14, 0.22, 0.31, 0.41, 0.5, 0.55, 0.61, 0.68, 0.75, 0.82, 0.88, 0.94, 1.0,
        ];
        let along: &[f32] = match lobes.len() {
            1 => detail.pick([
                &SIMPLE,
                &[0.0, 0.15, 0.33, 0.56, 0.78, 1.0],
                &[0.0, 0.33, 0.7, 1.0],
            ]),
            _ => detail.pick([&LOBED, &[0.0, 0.24, 0.5, 0.72, 1.0], &[0.0, 0.5, 1.0]]),
        };
        let columns = detail.pick([5, 3, 2]);
        let mut mesh = Mesh::default();
        for (index, lobe) in lobes.iter().enumerate() {
            let mut part = sheet(lobe, along, columns, |mut position, _, uv| {
                if detail != Detail::Coarse {
                    position.z += self.relief_m(position, uv, (index, lobes.len()));
                }
                Vertex {
                    position,
                    normal: Vec3::Z,
                    spine: position.with_x(0.0),
                    uv,
                    tissue: Tissue::Lamina,
                }
            });
            if index > 0 {
                let last = mesh.vertices.len() - part.vertices.len();
                share_normals(&mut mesh.vertices[last..], &mut part.vertices, columns);
            }
            mesh.append(part);
        }
        mesh
    }

    /// How far a point of lobe `index` of `lobes` stands over its net. The blade cups and warps, a fold
    /// rises to each notch, and the free margin waves.
    fn relief_m(&self, point: Vec3, uv: Vec2, (index, lobes): (usize, usize)) -> f32 {
        let key = self.key.named("relief");
        let flat = point.truncate() / self.length_m;
        let out = (2.0 * uv.x - 1.0).abs();
        let side = usize::from(uv.x < 0.5);
        let has_neighbour = (1..lobes).contains(&(index + side));
        let (free, fold) = if has_neighbour {
            let to_notch = ease(0.15, 0.5, uv.y) * (1.0 - ease(0.5, 0.72, uv.y));
            let height = 0.04 + 0.035 * signed(key.named("fold"), (index + side) as u64);
            (ease(0.5, 0.62, uv.y), height * to_notch * out * out)
        } else {
            (ease(0.0, 0.2, uv.y), 0.0)
        };
        let margin = free * out * out * (1.0 - ease(0.85, 1.0, uv.y));
        let wave = wander(key.child((2 * index + side) as u64), 8.0 * uv.y);
        // The halves arch over from the midrib, more so in a blade that sags.
        let breadth = self.length_m / self.width_m.max(0.3 * self.length_m);
        let cup = (0.2 + 0.2 * signed(key, 0)) * self.sag / 0.17 * breadth * flat.x * flat.x;
        let warp = 0.07 * flat.length() * lumps(key, 2.2 * flat.extend(0.0));
        let twist = 0.22 * signed(key, 1) * flat.x * flat.y;
        self.length_m * (fold + 0.032 * margin * wave + warp + twist - cup.min(0.2))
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
