//! Cotton's fruiting site, through its whole life: a square, a flower, a boll in its bracts, and open lint.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI, TAU};

use bevy::math::{Quat, Vec2, Vec3};

use super::Placement;
use super::mesh::{Detail, Mesh, Tissue, Vertex};
use super::net::{ALONG, sheet};
use crate::math::{Basis, Key, Surface, ease, mix, turn};

// The proportions are assumed.
const STALK_M: f32 = 0.02;
const BRACT_M: f32 = 0.042;
const PETAL_M: f32 = 0.052;
/// The control points of a boll's outline, as (radius, height), for a greatest radius and a height of 1.
const OUTLINE: [(f32, f32); 5] = [
    (0.0, 0.0),
    (1.05, -0.02),
    (1.22, 0.55),
    (0.2, 0.88),
    (0.0, 1.0),
];
/// With the weights 1, √½ and 1, three corners of a square make a quarter circle.
const QUARTER: Basis = Basis {
    degree: 2,
    knots: &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0],
};
const PUFF: &[(f32, f32)] = &[
    (0.0, 0.3),
    (0.16, 0.68),
    (0.38, 0.95),
    (0.6, 1.0),
    (0.8, 0.84),
    (0.94, 0.48),
    (1.0, 0.0),
];
const LUMP: &[(f32, f32)] = &[(0.0, 0.0), (0.3, 0.95), (0.75, 0.9), (1.0, 0.0)];
const SPINDLE: &[(f32, f32)] = &[(0.0, 0.0), (0.42, 1.0), (1.0, 0.0)];

/// A fruiting site on its stalk, which runs along Y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BollForm {
    /// The height of the boll itself.
    pub length_m: f32,
    /// Its greatest radius.
    pub radius_m: f32,
    /// The size of its stalk and bracts, from 0 to 1.
    pub square: f32,
    /// How far flowering has gone, from 0 to 1.
    pub flowered: f32,
    /// How far it has opened, from 0 to 1.
    pub opened: f32,
    pub key: Key,
}

impl BollForm {
    /// Half of its outer surface.
    pub fn area_m2(&self) -> f32 {
        let (radius_m, length_m) = self.bulk_m();
        0.75 * PI * radius_m * length_m
    }

    /// The radius and the height of the whole.
    fn bulk_m(&self) -> (f32, f32) {
        let radius_m = (self.radius_m * mix(1.0, 2.1, self.opened)).max(0.011 * self.square);
        (
            radius_m,
            (self.length_m * mix(1.0, 1.25, self.opened)).max(0.8 * BRACT_M * self.square),
        )
    }

    /// The frame at the top of the stalk, turned by a share of a whole turn.
    pub fn seat(&self, turns: f32) -> Placement {
        Placement::default().along(
            STALK_M * self.square,
            turn(Vec3::Y, TAU * (turns + self.key.unit() as f32)),
        )
    }

    /// One quarter of the boll's wall, about the X axis of the boll's frame. The other three are it, turned.
    pub fn quarter(&self) -> Surface<3> {
        let row = |(radius, height): (f32, f32)| {
            let radius_m = radius * self.radius_m * FRAC_1_SQRT_2;
            let height_m = height * self.length_m;
            // The seams lie a little inside the circle.
            [(0.97, -0.97), (2.06, 0.0), (0.97, 0.97)]
                .map(|(x, z)| Vec3::new(x * radius_m, height_m, z * radius_m))
        };
        Surface {
            rows: OUTLINE.map(row).into(),
            weights: [1.0, FRAC_1_SQRT_2, 1.0],
            along: ALONG,
            across: QUARTER,
        }
    }

    pub(super) fn mesh(&self, detail: Detail) -> Mesh {
        let mut mesh = Mesh::default();
        if detail == Detail::Coarse {
            self.add_outline(&mut mesh);
            return mesh;
        }
        let girth = Vec2::splat(0.001 * self.square + 0.09 * self.radius_m);
        let stalk = &[(0.0, 0.9), (1.0, 1.2)][..];
        mesh.add_solid(
            Placement::default(),
            STALK_M * self.square,
            girth,
            (stalk, detail.pick([5, 2, 2])),
            Tissue::Stem,
        );
        for bract in 0..3 {
            self.add_bract(&mut mesh, detail, bract);
        }
        if self.flowered > 0.0 && self.flowered < 1.0 {
            self.add_flower(&mut mesh, detail);
        }
        if self.length_m > 0.002 {
            for quarter in 0..4 {
                self.add_quarter(&mut mesh, detail, quarter);
            }
        }
        mesh
    }

    /// The whole as one shape, of the tissue that shows most.
    fn add_outline(&self, mesh: &mut Mesh) {
        let (radius_m, length_m) = self.bulk_m();
        let (radius_m, shape, tissue) = if self.opened > 0.3 {
            (radius_m, (LUMP, 4), Tissue::Lint)
        } else if self.flowered > 0.1 && self.flowered < 0.9 {
            (0.024 * self.square, (SPINDLE, 4), Tissue::Petal)
        } else {
            (1.3 * radius_m, (SPINDLE, 3), Tissue::Fruit)
        };
        mesh.add_solid(
            self.seat(0.0),
            length_m.max(2.0 * radius_m),
            Vec2::splat(radius_m),
            shape,
            tissue,
        );
    }

    /// Three toothed bracts close over a square, part for the flower, clasp the boll and curl back from the lint.
    fn add_bract(&self, mesh: &mut Mesh, detail: Detail, index: u8) {
        let (columns, rows) = detail.pick([(13, 5), (3, 3), (3, 3)]);
        let size_m = BRACT_M * self.square * mix(1.0, 0.75, self.opened);
        let parted = ease(0.0, 0.2, self.flowered);
        let girth_m = (0.3 * size_m).max(1.12 * self.radius_m);
        let frame = self
            .seat(f32::from(index) / 3.0)
            .along(0.0, turn(Vec3::NEG_Z, 0.08 * parted + 1.25 * self.opened));
        mesh.append(patch(
            frame,
            (columns, rows),
            Tissue::Bract,
            |column, across, along| {
                let is_notch = columns > 3 && column % 2 == 1;
                let along = if is_notch {
                    along.min(0.4 + 0.22 * along)
                } else {
                    along
                };
                let height = along * (1.0 - 0.52 * across.abs());
                let radius_m = girth_m
                    * (4.0 * along).min(1.0).sqrt()
                    * (1.0 - mix(0.92, 0.3, parted) * height * height);
                let (sin, cos) = libm::sincosf(across * 1.02);
                Vec3::new(
                    radius_m * libm::powf(cos, 0.3) * cos,
                    size_m * (height - 0.12 * across.abs() * along.min(0.3)),
                    1.1 * radius_m * sin,
                )
            },
        ));
    }

    /// Five petals rise as a candle, open for a day, close again and drop.
    fn add_flower(&self, mesh: &mut Mesh, detail: Detail) {
        let size_m = PETAL_M
            * self.square
            * ease(-0.08, 0.15, self.flowered)
            * (1.0 - ease(0.8, 1.0, self.flowered));
        let open = ease(0.08, 0.22, self.flowered) * (1.0 - 0.85 * ease(0.5, 0.8, self.flowered));
        for petal in 0..5_u8 {
            let frame = self
                .seat(f32::from(petal) / 5.0)
                .along(0.4 * self.length_m, Quat::IDENTITY);
            mesh.append(patch(
                frame,
                detail.pick([(5, 5), (2, 3), (2, 3)]),
                Tissue::Petal,
                |_, across, along| {
                    let reach = along * (1.0 - 0.17 * across * across);
                    let radius_m = size_m
                        * mix(
                            0.55 * reach * (1.15 - reach),
                            0.06 + 0.56 * reach * reach.sqrt(),
                            open,
                        )
                        * (1.0 + 0.07 * across);
                    let (sin, cos) = libm::sincosf(0.8 * across + 0.25 * along);
                    Vec3::new(
                        radius_m * cos,
                        size_m * reach * (1.0 - 0.2 * open * reach),
                        radius_m * sin,
                    )
                },
            ));
        }
        let column = (SPINDLE, detail.pick([6, 3, 3]));
        mesh.add_solid(
            self.seat(0.0)
                .along(0.3 * size_m + 0.3 * self.length_m, Quat::IDENTITY),
            0.45 * size_m,
            Vec2::splat(0.09 * size_m),
            column,
            Tissue::Anther,
        );
    }

    /// A quarter of the wall, hinged at the base, and the lock of lint that swells out of it.
    fn add_quarter(&self, mesh: &mut Mesh, detail: Detail, index: u8) {
        let seat = self.seat(f32::from(index) / 4.0);
        let key = self.key.child(u64::from(index));
        let along: &[f32] = detail.pick([
            &[0.0, 0.1, 0.22, 0.36, 0.52, 0.68, 0.84, 1.0],
            &[0.0, 0.25, 0.6, 1.0],
            &[0.0, 0.4, 1.0],
        ]);
        let hinged = seat.along(0.0, turn(Vec3::NEG_Z, 0.82 * FRAC_PI_2 * self.opened));
        let shrunk = mix(1.0, 0.55, self.opened);
        mesh.append(sheet(
            &self.quarter(),
            along,
            detail.pick([4, 2, 2]),
            |position, _, uv| Vertex {
                position: hinged.point(position * Vec3::new(shrunk, 1.0, shrunk)),
                normal: Vec3::Y,
                spine: hinged.point(Vec3::Y * position.y),
                uv,
                tissue: Tissue::Fruit,
            },
        ));
        if self.opened > 0.0 {
            let quirk = key.unit() as f32;
            let mut lock = Mesh::default();
            let frame = seat.along(
                0.1 * self.length_m,
                turn(Vec3::NEG_Z, (0.5 + 0.25 * quirk) * self.opened),
            );
            let radii = Vec2::splat(self.radius_m * mix(0.55, 1.05 + 0.2 * quirk, self.opened));
            let shape = detail.pick([(PUFF, 8), (LUMP, 4), (LUMP, 4)]);
            lock.add_solid(
                frame,
                self.length_m * mix(0.8, 1.2 + 0.15 * quirk, self.opened),
                radii,
                shape,
                Tissue::Lint,
            );
            for vertex in &mut lock.vertices {
                let draw = key
                    .child((vertex.uv.x.fract() * 64.0) as u64)
                    .child((vertex.uv.y * 64.0) as u64)
                    .unit() as f32;
                vertex.position = vertex.spine
                    + (vertex.position - vertex.spine) * (1.0 + 0.3 * self.opened * (draw - 0.5));
            }
            mesh.append(lock);
        }
    }
}

/// A sheet in a frame, from a function of its column, the position across it from -1 to 1, and that along it from 0 to 1.
fn patch(
    frame: Placement,
    (columns, rows): (u8, u8),
    tissue: Tissue,
    point: impl Fn(u8, f32, f32) -> Vec3,
) -> Mesh {
    let mut mesh = Mesh::default();
    let vertex = |index: u8| {
        let uv = Vec2::new(
            f32::from(index % columns) / f32::from(columns - 1),
            f32::from(index / columns) / f32::from(rows - 1),
        );
        let local = point(index % columns, 2.0 * uv.x - 1.0, uv.y);
        Vertex {
            position: frame.point(local),
            normal: Vec3::Y,
            spine: frame.point(Vec3::Y * local.y),
            uv,
            tissue,
        }
    };
    let first = mesh.vertices.len();
    mesh.vertices.extend((0..columns * rows).map(vertex));
    mesh.join_grid(first, columns.into());
    mesh.smooth_normals();
    mesh
}
