//! A legume's flower, and the pod that follows it.

use std::f32::consts::{PI, TAU};

use bevy::math::{Vec2, Vec3};

use super::Placement;
use super::mesh::{Detail, Mesh, Ring, Tissue};
use super::noise::signed;
use super::patch::{around, evenly};
use super::stem::along_arc;
use crate::math::{Key, ease, mix, turn};

// The proportions are assumed.
const STALK_M: f32 = 0.005;
const FLOWER_M: f32 = 0.008;
const BEND_RAD: f32 = 0.55;
/// Along a plain pod: the position, the relative width, and how much a seed swells it there.
type Section = (f32, f32, f32);
const MEDIUM: &[Section] = &[
    (0.0, 0.2, 0.0),
    (0.22, 1.0, 1.0),
    (0.78, 1.0, 1.0),
    (1.0, 0.0, 0.0),
];
const COARSE: &[Section] = &[(0.1, 0.72, 0.3), (0.74, 1.0, 1.0), (1.0, 0.0, 0.0)];
/// The part of a pod's length that holds its seeds.
const SEEDS: (f32, f32) = (0.12, 0.87);
const CALYX: &[(f32, f32)] = &[(0.0, 0.25), (0.4, 0.3), (0.62, 0.85), (1.0, 1.0)];

/// A flower or a pod that runs along Y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PodForm {
    /// The pod's length; 0 before it has set.
    pub length_m: f32,
    pub width_m: f32,
    /// How far flowering has gone, from 0 to 1.
    pub flowered: f32,
    /// How full its seeds are, from 0 to 1.
    pub filled: f32,
    /// The length of its hairs.
    pub hair_m: f32,
    pub key: Key,
}

impl PodForm {
    /// Half of its surface.
    pub fn area_m2(&self) -> f32 {
        0.35 * PI * self.length_m * self.width_m
    }

    fn has_pod(&self) -> bool {
        self.length_m > 0.001
    }

    /// About how many triangles it has in full and in medium detail.
    #[cfg(any(test, feature = "viewer"))]
    pub(super) fn usual_triangles(&self) -> Vec2 {
        if self.has_pod() {
            Vec2::new(235.0, 20.0)
        } else {
            Vec2::new(90.0, 12.0)
        }
    }

    pub(super) fn mesh(&self, detail: Detail) -> Mesh {
        let mut mesh = Mesh::default();
        let flower_m =
            FLOWER_M * ease(0.0, 0.15, self.flowered) * (1.0 - ease(0.8, 1.0, self.flowered));
        if flower_m > 0.0 && detail != Detail::Coarse {
            self.add_flower(&mut mesh, detail, flower_m);
        }
        if detail == Detail::Full {
            let radii = Vec2::splat((0.16 * flower_m).max(0.17 * self.width_m));
            let length_m = 1.15 * STALK_M;
            mesh.add_solid(
                Placement::default(),
                length_m,
                radii,
                (CALYX, 4),
                Tissue::Pod,
            );
        }
        if self.has_pod() {
            match detail {
                Detail::Full => self.add_pod(&mut mesh),
                Detail::Medium => self.add_plain_pod(&mut mesh, MEDIUM, 4),
                Detail::Coarse => self.add_plain_pod(&mut mesh, COARSE, 2),
            }
        }
        mesh
    }

    /// The frame a share of the way along the pod. Its seams are towards X and away from it.
    fn frame(&self, along: f32) -> Placement {
        let arc = along_arc(along * self.length_m, BEND_RAD / self.length_m);
        Placement {
            origin: arc.origin + Vec3::Y * 0.3 * STALK_M,
            ..arc
        }
    }

    fn add_plain_pod(&self, mesh: &mut Mesh, sections: &[Section], sides: usize) {
        let ring = |&(along, width, swelling): &Section| {
            let Placement { origin, rotation } = self.frame(along);
            let radii = Vec2::new(width, width * mix(0.2, 0.8, swelling * self.filled));
            Ring {
                centre: origin,
                rotation,
                radii: radii * self.width_m / 2.0,
                v: along,
                tissue: Tissue::Pod,
            }
        };
        mesh.add_tube(sides, &sections.iter().map(ring).collect::<Vec<_>>());
    }

    /// A flat, hairy pod with a hooked beak, which two or three seeds swell.
    fn add_pod(&self, mesh: &mut Mesh) {
        const SIDES: usize = 6;
        let seeds = 2 + usize::from(signed(self.key, 0) > -0.4);
        let among_seeds = evenly(4 * seeds + 1).map(|share| mix(SEEDS.0, SEEDS.1, share));
        let rows = [0.0].into_iter().chain(among_seeds).chain([0.94, 1.0]);
        let (first_vertex, first) = (mesh.vertices.len(), mesh.triangles.len());
        mesh.add_patch(
            Placement::default(),
            (SIDES + 1, rows),
            Tissue::Pod,
            |across, along| {
                let place =
                    ((along - SEEDS.0) / (SEEDS.1 - SEEDS.0)).clamp(0.0, 1.0) * seeds as f32;
                let size = 0.88 + 0.12 * signed(self.key, 1 + place as u64);
                let swelling =
                    size * (0.5 - 0.5 * libm::cosf(TAU * place)).sqrt() * self.filled.sqrt();
                let width = mix(0.16, 1.0, ease(-0.02, 0.17, along))
                    * (1.0 - ease(0.8, 1.0, along))
                    * (0.94 - 0.14 * self.filled + 0.24 * swelling);
                let thickness = 0.18 + 0.12 * self.filled + 0.62 * swelling;
                let round = around(PI * across, width, 0.0) * Vec3::new(1.0, 1.0, thickness);
                let beak = 0.75 * ease(0.78, 1.04, along);
                let warp = 0.5 * signed(self.key, 5) * along * along;
                self.frame(along)
                    .point((round + Vec3::new(beak, 0.0, warp)) * self.width_m / 2.0)
            },
        );
        for vertex in &mut mesh.vertices[first_vertex..] {
            vertex.spine = self.frame(vertex.uv.y).origin;
        }
        let hairs = (50, self.hair_m.min(0.3 * self.width_m));
        mesh.add_hairs(first..mesh.triangles.len(), hairs, self.key);
    }

    /// A round, notched standard that bends back, and two wings in front of it.
    fn add_flower(&self, mesh: &mut Mesh, detail: Detail, size_m: f32) {
        let seat = Placement::default().along(0.8 * STALK_M, turn(Vec3::Y, signed(self.key, 6)));
        let open = ease(0.05, 0.3, self.flowered) * (1.0 - 0.7 * ease(0.6, 0.9, self.flowered));
        let (standard, wing) = detail.pick([((5, 6), (3, 4)), ((2, 4), (2, 3)), ((2, 4), (2, 3))]);
        let half_width = |along: f32| (along * along * (1.0 - along * along)).max(0.0).sqrt();
        mesh.add_patch(
            seat,
            (standard.0, evenly(standard.1)),
            Tissue::Petal,
            |across, along| {
                let out = across * 1.1 * half_width(0.97 * along);
                let notch = 0.1 * along * along * (1.0 - across.abs());
                let back = 0.1 + 0.5 * open * along * along - mix(0.9, 0.25, open) * out.abs();
                size_m * Vec3::new(back, along - notch - 0.2 * open * along * along, out)
            },
        );
        for side in [-1.0, 1.0] {
            mesh.add_patch(
                seat,
                (wing.0, evenly(wing.1)),
                Tissue::Petal,
                |across, along| {
                    let width = 0.36 * half_width(along);
                    let out = side * (0.16 * open * along + 0.4 * width * (1.0 - across * across));
                    size_m * Vec3::new(across * width - 0.35 * open * along, 0.75 * along, out)
                },
            );
        }
    }
}
