//! Cotton's fruiting site, through its whole life: a square, a flower, a boll in its bracts, and open lint.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI, TAU};

use bevy::math::{Quat, Vec2, Vec3};

use super::Placement;
use super::cotton_flower::CottonFlower;
use super::mesh::{Detail, Mesh, Tissue};
use super::noise::{lumps, signed, wander};
use super::patch::around;
use crate::math::{Basis, Key, Surface, ease, mix, turn};

// The proportions are assumed.
const STALK_M: f32 = 0.02;
const BRACT_M: f32 = 0.042;
/// The teeth on each bract.
const TEETH: usize = 9;
/// The control points of a boll's outline, as (radius, height), for a greatest radius and a height of 1.
/// The last two make its beak.
const OUTLINE: [(f32, f32); 7] = [
    (0.0, 0.0),
    (0.62, -0.01),
    (1.08, 0.22),
    (1.06, 0.6),
    (0.56, 0.88),
    (0.06, 0.91),
    (0.0, 1.0),
];
const BASE_TO_BEAK: Basis = Basis {
    degree: 3,
    knots: &[0.0, 0.0, 0.0, 0.0, 0.25, 0.5, 0.75, 1.0, 1.0, 1.0, 1.0],
};
/// With the weights 1, √½ and 1, three corners of a square make a quarter circle.
const QUARTER: Basis = Basis {
    degree: 2,
    knots: &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0],
};
const LUMP: &[(f32, f32)] = &[(0.0, 0.0), (0.3, 0.95), (0.75, 0.9), (1.0, 0.0)];
const SPINDLE: &[(f32, f32)] = &[(0.0, 0.0), (0.42, 1.0), (1.0, 0.0)];
const EGG: &[(f32, f32)] = &[(0.0, 0.3), (0.3, 0.97), (0.7, 0.84), (0.97, 0.0)];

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

    /// One quarter of the boll's wall, about the X axis of the boll's frame. Each carpel is it, turned.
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
            along: BASE_TO_BEAK,
            across: QUARTER,
        }
    }

    /// How many carpels it has, and so locks of lint: four, or in three bolls of ten five.
    pub(super) fn locks(&self) -> u8 {
        4 + u8::from(self.key.named("locks").unit() < 0.3)
    }

    fn is_in_flower(&self) -> bool {
        self.flowered > 0.0 && self.flowered < 1.0
    }

    fn is_hidden_by_bracts(&self) -> bool {
        self.length_m < 0.35 * BRACT_M * self.square
    }

    fn has_boll(&self) -> bool {
        self.length_m > 0.002
    }

    /// About how many triangles it has in full and in medium detail.
    #[cfg(any(test, feature = "viewer"))]
    pub(super) fn usual_triangles(&self) -> Vec2 {
        let boll = match (self.has_boll(), self.opened > 0.0) {
            (false, _) => Vec2::ZERO,
            (true, false) if self.is_hidden_by_bracts() => Vec2::splat(26.0),
            (true, false) => Vec2::new(400.0, 26.0),
            (true, true) => Vec2::new(1340.0, 126.0),
        };
        Vec2::new(330.0, 28.0) + boll + Vec2::new(680.0, 36.0) * f32::from(self.is_in_flower())
    }

    pub(super) fn mesh(&self, detail: Detail) -> Mesh {
        let mut mesh = Mesh::default();
        if detail == Detail::Coarse {
            self.add_outline(&mut mesh);
            return mesh;
        }
        let stalk: (&[_], _) = match detail {
            Detail::Full => (&[(0.0, 0.9), (0.7, 0.9), (1.03, 1.7)], 6),
            _ => (&[(0.0, 0.9), (1.0, 1.2)], 2),
        };
        mesh.add_solid(
            Placement::default(),
            STALK_M * self.square,
            Vec2::splat(0.001 * self.square + 0.07 * self.radius_m),
            stalk,
            Tissue::Wood,
        );
        for bract in 0..3 {
            self.add_bract(&mut mesh, detail, bract);
        }
        if self.is_in_flower() {
            let flower = CottonFlower {
                seat: self.seat(0.0).along(0.75 * self.length_m, Quat::IDENTITY),
                size: self.square,
                flowered: self.flowered,
                key: self.key.named("flower"),
            };
            flower.add_to(&mut mesh, detail);
        }
        if self.has_boll() {
            self.add_boll(&mut mesh, detail);
        }
        mesh
    }

    fn add_boll(&self, mesh: &mut Mesh, detail: Detail) {
        if self.opened == 0.0 && (detail == Detail::Medium || self.is_hidden_by_bracts()) {
            let radii = Vec2::splat(self.radius_m);
            mesh.add_solid(
                self.seat(0.0),
                self.length_m,
                radii,
                (EGG, 5),
                Tissue::Fruit,
            );
            return;
        }
        let quarter = self.quarter();
        for index in 0..self.locks() {
            self.add_carpel(mesh, detail, &quarter, index);
            if self.opened > 0.0 {
                self.add_lock(mesh, detail, index);
            }
        }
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

    /// The point of a bract at a position across it, from -1 to 1, and along it. Past 0.6 there are only teeth.
    fn bract_point(&self, key: Key, across: f32, along: f32) -> Vec3 {
        let size_m = BRACT_M * self.square * mix(1.0, 0.72, self.opened);
        let parted = ease(0.0, 0.2, self.flowered);
        let swollen = ease(0.1, 0.35, self.radius_m / size_m);
        let height = along * (1.0 - mix(0.42, 0.6, swollen) * across * across);
        // Three bracts make a pyramid over a square, and a cup under a boll.
        let girth_m = (0.2 * size_m).max(1.16 * self.radius_m * mix(1.0, 0.7, self.opened));
        let belly = (1.0 - (1.0 - along / 0.4).max(0.0).powi(2)).sqrt();
        let closing = mix(0.95, 0.12 + 0.15 * signed(key, 0), parted);
        let angle_rad = across * mix(1.02, 0.9, swollen);
        let flatness = mix(
            1.0 / libm::cosf(0.9 * angle_rad),
            1.0,
            swollen.max(0.6 * parted),
        );
        let crumpled = (0.05 + 0.3 * self.opened) * along * wander(key, 3.0 * across + 2.0 * along);
        let radius_m = girth_m * belly * (flatness * (1.0 - closing * height * height) + crumpled);
        let heart = 0.5 * (1.0 - swollen) * across * across * along * (1.0 - along) * (1.0 - along);
        around(angle_rad, radius_m, size_m * (height - heart - 0.04))
    }

    /// Three toothed bracts close over a square, part for the flower, clasp the boll and curl back from the lint.
    fn add_bract(&self, mesh: &mut Mesh, detail: Detail, index: u8) {
        const BODY: f32 = 0.6;
        let key = self.key.named("bract").child(index.into());
        let bloom = ease(0.0, 0.2, self.flowered) * (1.0 - ease(0.6, 1.0, self.flowered));
        let lean_rad = 0.42 * bloom + (1.5 + 0.3 * signed(key, 1)) * self.opened;
        let frame = self
            .seat(f32::from(index) / 3.0)
            .along(0.0, turn(Vec3::NEG_Z, lean_rad));
        let point = |across, along| self.bract_point(key, across, along);
        if detail != Detail::Full {
            // Its teeth cover about as much as one point does.
            let pointed = |across: f32, along: f32| point(across * f32::from(along < 1.0), along);
            mesh.add_patch(frame, (3, [0.0, 0.36, 1.0]), Tissue::Bract, pointed);
            return;
        }
        let rows = [0.0, 0.04, 0.15, 0.34, BODY];
        mesh.add_patch(frame, (TEETH + 1, rows), Tissue::Bract, point);
        for tooth in 0..TEETH {
            let middle = (2 * tooth + 1) as f32 / TEETH as f32 - 1.0;
            let key = key.child(tooth as u64);
            let first = mesh.vertices.len();
            mesh.add_patch(
                frame,
                (2, [BODY, 0.76, 1.0]),
                Tissue::Bract,
                |side, along| {
                    let out = (along - BODY) / (1.0 - BODY);
                    let width = (1.0 - out) * (1.0 - 0.5 * out) / TEETH as f32;
                    point(
                        middle + side * width + 0.07 * signed(key, 0) * out * out,
                        along + 0.1 * signed(key, 1) * out,
                    )
                },
            );
            for vertex in &mut mesh.vertices[first..] {
                vertex.uv.x = (tooth as f32 + vertex.uv.x) / TEETH as f32;
            }
        }
    }

    /// A part of the wall between two sutures. It dries to a pointed husk, and bends back on its base.
    fn add_carpel(&self, mesh: &mut Mesh, detail: Detail, quarter: &Surface<3>, index: u8) {
        const CLOSED: [f32; 11] = [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0];
        let (columns, rows): (_, &[f32]) = match detail {
            Detail::Full if self.opened < 0.5 => (6, &CLOSED),
            Detail::Full => (5, &[0.0, 0.12, 0.28, 0.44, 0.6, 0.78, 1.0]),
            _ => (2, &[0.0, 0.3, 0.6, 1.0]),
        };
        let locks = f32::from(self.locks());
        let hinge_rad = (0.88 + 0.1 * signed(self.key, index.into())) * FRAC_PI_2 * self.opened;
        let hinged = self
            .seat(f32::from(index) / locks)
            .along(0.0, turn(Vec3::NEG_Z, hinge_rad));
        mesh.add_patch(
            hinged,
            (columns, rows.iter().copied()),
            Tissue::Fruit,
            |across, along| {
                // The columns crowd towards the sutures, which are narrow grooves.
                let across = across * (1.45 - 0.45 * across * across);
                let wall = Surface::point(&quarter.row(along), QUARTER.at(0.5 + 0.5 * across));
                let groove = 1.0 - 0.035 * ease(0.9, 1.0, across.abs());
                let point = around(
                    libm::atan2f(wall.z, wall.x) * 4.0 / locks,
                    groove * wall.with_y(0.0).length(),
                    wall.y,
                );
                let dried = Vec3::new(0.42, 0.95, 0.8 - 0.45 * along);
                point * Vec3::ONE.lerp(dried, self.opened)
            },
        );
    }

    /// A lock of lint. It swells out between two carpels, lumpy with its seeds, and sags.
    fn add_lock(&self, mesh: &mut Mesh, detail: Detail, index: u8) {
        const ROWS: [f32; 11] = [
            0.0, 0.12, 0.28, 0.44, 0.59, 0.72, 0.83, 0.91, 0.965, 0.992, 1.0,
        ];
        let key = self.key.named("lock").child(index.into());
        let opened = self.opened;
        let locks = f32::from(self.locks());
        let frame = self
            .seat((f32::from(index) + 0.5 + 0.12 * signed(key, 0)) / locks)
            .along(
                0.1 * self.length_m,
                turn(Vec3::NEG_Z, (0.64 + 0.2 * signed(key, 1)) * opened),
            );
        let length_m = self.length_m * mix(0.78, 1.0 + 0.16 * signed(key, 2), opened);
        let radius_m =
            self.radius_m * mix(0.6, 1.04 + 0.12 * signed(key, 3), opened) * (4.0 / locks).sqrt();
        let (columns, rows, lumpiness): (_, &[f32], _) = match detail {
            Detail::Full => (13, &ROWS, 0.2 * opened),
            _ => (7, &[0.0, 0.48, 0.88, 1.0], 0.12 * opened),
        };
        let first = mesh.triangles.len();
        mesh.add_patch(
            frame,
            (columns, rows.iter().copied()),
            Tissue::Lint,
            |across, along| {
                let girth = 2.0 * (along * (1.0 - along)).sqrt() * mix(0.8, 1.2, along);
                let ball = around(PI * across, girth, 2.0 * along - 1.0);
                let swell = lumps(key, 1.5 * ball) + 0.5 * lumps(key, 3.3 * ball);
                let ball = ball * (1.0 + lumpiness * swell);
                Vec3::new(
                    radius_m * (ball.x + 0.3 * opened * along * along),
                    length_m * (0.5 + 0.5 * ball.y),
                    radius_m * ball.z,
                )
            },
        );
        if detail == Detail::Full {
            let fibres = (36, 0.0055 * ease(0.3, 1.0, opened));
            mesh.add_hairs(first..mesh.triangles.len(), fibres, key);
        }
    }
}
