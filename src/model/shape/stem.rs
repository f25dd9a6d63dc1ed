//! Internodes, peduncles and petioles: cylinders, straight or bent along an arc.

use bevy::math::{Vec2, Vec3};

use super::Placement;
use super::mesh::{Detail, Mesh, Ring, Tissue};
use crate::math::turn;

/// The length of the swelling at a node, in radii.
const NODE_LENGTH: f32 = 3.0;

/// The frame at `distance_m` along an arc that leaves along Y and bends towards X.
pub fn along_arc(distance_m: f32, bend_rad_per_m: f32) -> Placement {
    let angle = distance_m * bend_rad_per_m;
    // The chord of an arc runs at half its angle.
    let chord_m = if angle.abs() < 1e-4 {
        distance_m
    } else {
        2.0 * libm::sinf(angle / 2.0) / bend_rad_per_m
    };
    Placement {
        origin: turn(Vec3::NEG_Z, angle / 2.0) * Vec3::Y * chord_m,
        rotation: turn(Vec3::NEG_Z, angle),
    }
}

/// A length of stem.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StemForm {
    pub length_m: f32,
    pub radius_m: f32,
    /// The length at its base that a sheath covers and keeps straight.
    pub sheathed_m: f32,
    /// The angle through which the rest bends.
    pub bend_rad: f32,
    /// Whether it ends in a node; otherwise it tapers to a spike.
    pub has_node: bool,
}

impl StemForm {
    /// The frame a distance along it.
    pub fn frame(&self, distance_m: f32) -> Placement {
        let straight_m = self.sheathed_m.min(distance_m);
        let arc = along_arc(
            distance_m - straight_m,
            self.bend_rad / (self.length_m - self.sheathed_m).max(1e-4),
        );
        Placement {
            origin: arc.origin + Vec3::Y * straight_m,
            ..arc
        }
    }

    pub(super) fn mesh(&self, detail: Detail) -> Mesh {
        let ring = |distance_m: f32, girth: f32, tissue| {
            let Placement {
                origin: centre,
                rotation,
            } = self.frame(distance_m);
            Ring {
                centre,
                rotation,
                radii: Vec2::splat(self.radius_m * girth),
                v: distance_m / self.length_m,
                tissue,
            }
        };
        // What a sheath hides is drawn only in full detail, where sheaths can be looked under.
        let start_m = if detail == Detail::Full {
            0.0
        } else {
            self.sheathed_m - 0.005
        }
        .max(0.0);
        let mut mesh = Mesh::default();
        if detail != Detail::Full && self.sheathed_m >= self.length_m {
            return mesh;
        }
        let mut rings = vec![ring(start_m, 1.0, Tissue::Stem)];
        if !self.has_node {
            let steps = detail.pick([6, 3, 1]);
            let bent_m = self.length_m - self.sheathed_m;
            let shares =
                (usize::from(start_m > 0.0)..=steps).map(|step| step as f32 / steps as f32);
            rings.extend(shares.map(|share| {
                ring(
                    self.sheathed_m + bent_m * share,
                    1.0 - 0.3 * share,
                    Tissue::Stem,
                )
            }));
        } else if detail == Detail::Full {
            let node_m = (NODE_LENGTH * self.radius_m).min(self.length_m / 2.0);
            let joint = [
                (1.2, 1.0, Tissue::Stem),
                (0.9, 1.02, Tissue::Node),
                (0.4, 1.4, Tissue::Node),
                (0.0, 1.28, Tissue::Stem),
            ];
            rings.extend(
                joint.map(|(back, girth, tissue)| {
                    ring(self.length_m - back * node_m, girth, tissue)
                }),
            );
        } else {
            rings.push(ring(self.length_m, 1.0, Tissue::Stem));
        }
        mesh.add_tube(detail.pick([7, 3, 2]), &rings);
        mesh
    }
}

/// A straight, tapering stem or stalk of a jointed plant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StalkForm {
    pub length_m: f32,
    /// Its radius at its base and at its top.
    pub radii_m: [f32; 2],
    /// Whether it is part of an axis, and so ends in a node and grows bark.
    pub is_wood: bool,
}

impl StalkForm {
    pub(super) fn mesh(&self, detail: Detail) -> Mesh {
        let [base_m, top_m] = self.radii_m;
        let mut mesh = Mesh::default();
        let plain = [(0.0, base_m), (1.0, top_m)];
        let node = (top_m / self.length_m).min(0.2);
        // The swelling closes over the top, and hides the gap where the next internode leans away.
        let knotted = [
            plain[0],
            (1.0 - 2.2 * node, top_m),
            (1.0 - 0.2 * node, 1.22 * top_m),
            (1.0 + 0.8 * node, 0.5 * top_m),
        ];
        let (outline, sides, tissue): (&[_], _, _) = match (self.is_wood, detail) {
            (true, Detail::Full) => (&knotted, 7, Tissue::Wood),
            (true, _) => (&plain, detail.pick([7, 4, 2]), Tissue::Wood),
            (false, _) => (&plain, detail.pick([5, 3, 2]), Tissue::Stem),
        };
        mesh.add_solid(
            Placement::default(),
            self.length_m,
            Vec2::ONE,
            (outline, sides),
            tissue,
        );
        mesh
    }
}
