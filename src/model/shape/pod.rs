//! A legume's flower, and the pod that follows it.

use std::f32::consts::PI;

use bevy::math::{Vec2, Vec3};

use super::Placement;
use super::mesh::{Detail, Mesh, Ring, Tissue};
use super::stem::along_arc;
use crate::math::{ease, mix, turn};

// The proportions are assumed.
const STALK_M: f32 = 0.005;
const FLOWER_M: f32 = 0.008;
const BEND_RAD: f32 = 0.55;
/// Along a pod of three seeds: the position, the relative width, and how much a seed swells it there.
const SECTIONS: [(f32, f32, f32); 10] = [
    (0.0, 0.2, 0.0),
    (0.1, 0.72, 0.3),
    (0.22, 1.0, 1.0),
    (0.35, 0.88, 0.4),
    (0.48, 1.0, 1.0),
    (0.61, 0.88, 0.4),
    (0.74, 1.0, 1.0),
    (0.87, 0.78, 0.5),
    (0.95, 0.25, 0.0),
    (1.0, 0.0, 0.0),
];
const PETAL: &[(f32, f32)] = &[(0.0, 0.15), (0.45, 0.8), (0.8, 1.0), (1.0, 0.0)];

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
}

impl PodForm {
    /// Half of its surface.
    pub fn area_m2(&self) -> f32 {
        0.35 * PI * self.length_m * self.width_m
    }

    pub(super) fn mesh(&self, detail: Detail) -> Mesh {
        let mut mesh = Mesh::default();
        let flower_m =
            FLOWER_M * ease(0.0, 0.15, self.flowered) * (1.0 - ease(0.8, 1.0, self.flowered));
        if flower_m > 0.0 && detail != Detail::Coarse {
            let shape = (PETAL, detail.pick([5, 2, 2]));
            for (lean_rad, radii) in [(-0.5, Vec2::new(0.12, 0.5)), (0.45, Vec2::new(0.2, 0.25))] {
                let frame = Placement::default().along(STALK_M, turn(Vec3::Z, lean_rad));
                mesh.add_solid(frame, flower_m, radii * flower_m, shape, Tissue::Petal);
            }
        }
        if self.length_m > 0.001 {
            let ring = |&section: &usize| {
                let (along, width, swelling) = SECTIONS[section];
                let Placement { origin, rotation } =
                    along_arc(along * self.length_m, BEND_RAD / self.length_m);
                let radii = Vec2::new(width, width * mix(0.2, 0.8, swelling * self.filled))
                    * self.width_m
                    / 2.0;
                Ring {
                    centre: origin + Vec3::Y * 0.3 * STALK_M,
                    rotation,
                    radii,
                    v: along,
                    tissue: Tissue::Fruit,
                }
            };
            let sections: &[usize] =
                detail.pick([&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9], &[0, 2, 6, 9], &[1, 6, 9]]);
            mesh.add_tube(
                detail.pick([6, 4, 2]),
                &sections.iter().map(ring).collect::<Vec<_>>(),
            );
        }
        mesh
    }
}
