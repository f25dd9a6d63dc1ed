//! The panicle of rice: a rachis with branches of spikelets, which nods as they fill. Its proportions are assumed.

use bevy::math::{Quat, Vec2, Vec3};

use super::Placement;
use super::mesh::{Detail, Mesh, Ring, Tissue};
use super::spike::SpikeForm;
use crate::math::{ease, mix, turn};

const BRANCHES: u8 = 9;
/// The spikelets of a branch; each takes one straight piece of it.
const SPIKELETS: u8 = 11;
const SPIKELET_M: f32 = 0.0088;
/// From one branch to the next, about the rachis.
const DIVERGENCE_RAD: f32 = 2.4;
const HUSK: &[(f32, f32)] = &[(0.0, 0.0), (0.25, 0.95), (0.68, 0.95), (1.0, 0.0)];
/// Two triangles, which cover about as much as a husk does.
const FLAT_HUSK: &[(f32, f32)] = &[(0.0, 0.0), (0.5, 1.1), (1.0, 0.0)];

impl SpikeForm {
    pub(super) fn panicle(&self, detail: Detail) -> Mesh {
        let mut mesh = Mesh::default();
        let ring = |share: f32, radius_m: f32, tissue| {
            let Placement {
                origin: centre,
                rotation,
            } = self.frame(mix(self.sheathed_m, self.length_m, share));
            Ring {
                centre,
                rotation,
                radii: Vec2::splat(radius_m),
                v: share,
                tissue,
            }
        };
        if detail == Detail::Coarse {
            let outline = [(0.0, 0.0), (0.3, 0.5), (0.68, 0.5), (1.0, 0.0)];
            mesh.add_tube(
                3,
                &outline.map(|(share, girth)| ring(share, girth * self.width_m, Tissue::Ear)),
            );
            return mesh;
        }
        mesh.add_tube(
            detail.pick([4, 2, 2]),
            &[0.0, 0.16, 0.32, 0.48, 0.64].map(|share| ring(share, 0.0007, Tissue::Stem)),
        );
        for branch in 0..BRANCHES {
            self.add_branch(&mut mesh, detail, branch);
        }
        mesh
    }

    /// The frames along the part of a branch that is out of the sheath. It springs out from the rachis, and curves with it.
    fn branch(&self, index: u8) -> Vec<Placement> {
        let along = f32::from(index) / f32::from(BRANCHES - 1);
        let key = self.key.child(u64::from(index));
        let start_m = mix(0.06, 0.62, along) * self.length_m;
        let piece_m = mix(0.46, 0.38, along) * self.length_m / f32::from(SPIKELETS);
        let splay = (0.08 + 0.16 * key.unit() as f32)
            * (1.0 - 0.6 * along)
            * ease(-0.03, 0.04, start_m - self.sheathed_m);
        let outward = turn(Vec3::Y, DIVERGENCE_RAD * f32::from(index)) * Vec3::X;
        let frame = |piece: u8| {
            let out_m = piece_m * f32::from(piece);
            let rachis = self.frame(start_m + piece_m * f32::from(piece));
            // Its own weight lets it down from the rachis.
            let origin = rachis.point(outward * splay * out_m)
                + Vec3::X * 1.6 * splay * self.filled * out_m * out_m / self.length_m;
            (start_m + out_m >= self.sheathed_m).then_some(Placement { origin, ..rachis })
        };
        (0..=SPIKELETS).filter_map(frame).collect()
    }

    fn add_branch(&self, mesh: &mut Mesh, detail: Detail, index: u8) {
        let frames = self.branch(index);
        let radius_m = mix(0.0014, 0.0018, self.filled);
        if frames.len() < 4 {
            return;
        }
        if detail == Detail::Full {
            let ring = |frame: &Placement| Ring {
                centre: frame.origin,
                rotation: frame.rotation,
                radii: Vec2::splat(0.0003),
                v: 0.5,
                tissue: Tissue::Stem,
            };
            mesh.add_tube(2, &frames.iter().step_by(2).map(ring).collect::<Vec<_>>());
        }
        for (piece, frame) in (0_u8..).zip(frames.iter().rev().skip(1)) {
            let key = self.key.child(u64::from(index)).child(u64::from(piece));
            let lean: Quat = turn(Vec3::Y, DIVERGENCE_RAD * f32::from(piece))
                * turn(Vec3::Z, 0.2 + 0.25 * key.unit() as f32);
            let spikelet = frame.along(0.0, lean);
            if detail == Detail::Medium {
                mesh.add_solid(
                    spikelet,
                    1.2 * SPIKELET_M,
                    Vec2::splat(radius_m),
                    (FLAT_HUSK, 2),
                    Tissue::Ear,
                );
                continue;
            }
            mesh.add_solid(
                spikelet,
                SPIKELET_M,
                Vec2::new(radius_m, 0.75 * radius_m),
                (HUSK, 4),
                Tissue::Husk,
            );
            // Flowering runs from the tip of the panicle to its base.
            let due = 0.6 * (1.0 - f32::from(index) / f32::from(BRANCHES))
                + 0.15 * key.child(0).unit() as f32;
            let anther_m = 0.003
                * ease(due, due + 0.05, self.flowered)
                * (1.0 - ease(due + 0.15, due + 0.25, self.flowered));
            if anther_m > 0.0 {
                let frame = spikelet.along(0.7 * SPIKELET_M, turn(Vec3::Z, 1.4));
                mesh.add_solid(
                    frame,
                    1.6 * anther_m,
                    Vec2::splat(0.2 * anther_m),
                    (HUSK, 3),
                    Tissue::Anther,
                );
            }
        }
    }
}
