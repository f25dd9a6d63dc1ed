//! The panicle of rice: a rachis with branches of spikelets, which hang as they fill. Its proportions are assumed.

use bevy::math::{Quat, Vec2, Vec3};
use smallvec::SmallVec;

use super::Placement;
use super::mesh::{Detail, Mesh, Ring, Tissue};
use super::noise::signed;
use super::spike::SpikeForm;
use crate::math::{Key, ease, mix, turn};

const BRANCHES: u8 = 10;
/// The spikelets of a branch in full and in medium detail; each takes one straight piece of it.
const SPIKELETS: [u8; 3] = [15, 9, 9];
const SPIKELET_M: f32 = 0.0092;
/// From one branch to the next, about the rachis.
const DIVERGENCE_RAD: f32 = 2.4;
/// The angle from the panicle's base at which a branch hangs straight down.
const PLUMB_RAD: f32 = 2.85;
const HUSK: &[(f32, f32)] = &[
    (0.0, 0.0),
    (0.14, 0.74),
    (0.48, 1.0),
    (0.82, 0.76),
    (1.0, 0.0),
];
/// Two triangles.
const DIAMOND: &[(f32, f32)] = &[(0.0, 0.0), (0.5, 1.0), (1.0, 0.0)];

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
        let rachis = [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6];
        mesh.add_tube(
            detail.pick([4, 2, 2]),
            &rachis.map(|share| ring(share, 0.0008 - 0.0006 * share, Tissue::Stem)),
        );
        for branch in 0..BRANCHES {
            self.add_branch(&mut mesh, detail, branch);
        }
        mesh
    }

    /// The frames along the part of a branch that is out of the sheath. It springs out from the rachis
    /// and curves with it, and its own weight lets it down further.
    fn branch(&self, index: u8, pieces: u8) -> SmallVec<[Placement; 16]> {
        let along = f32::from(index) / f32::from(BRANCHES - 1);
        let key = self.key.child(u64::from(index));
        let start_m = (mix(0.08, 0.6, along) + 0.02 * signed(key, 0)).min(0.6) * self.length_m;
        let length_m = (mix(0.48, 0.4, along) + 0.04 * signed(key, 1)) * self.length_m;
        let piece_m = length_m / f32::from(pieces);
        let splay = (0.16 + 0.09 * signed(key, 2))
            * (1.0 - 0.6 * along)
            * ease(-0.03, 0.04, start_m - self.sheathed_m);
        let outward = turn(
            Vec3::Y,
            DIVERGENCE_RAD * f32::from(index) + 3.0 * signed(self.key, 99),
        );
        let limpness = (0.62 + 0.25 * signed(key, 3)) * ease(0.0, 0.8, self.filled);
        let mut origin = self.frame(start_m).origin;
        let frame = |piece: u8| {
            let share = f32::from(piece) / f32::from(pieces);
            let distance_m = start_m + share * length_m;
            let rachis_rad = self.bend_rad * distance_m / self.length_m;
            let hang_rad = mix(rachis_rad, PLUMB_RAD, limpness * ease(0.0, 1.0, share));
            let rotation = turn(Vec3::NEG_Z, hang_rad)
                * outward
                * turn(Vec3::NEG_Z, splay * (1.0 - share * self.filled));
            let frame = Placement { origin, rotation };
            origin = frame.point(Vec3::Y * piece_m);
            (distance_m >= self.sheathed_m).then_some(frame)
        };
        (0..=pieces).filter_map(frame).collect()
    }

    fn add_branch(&self, mesh: &mut Mesh, detail: Detail, index: u8) {
        let frames = self.branch(index, detail.pick(SPIKELETS));
        if frames.len() < 3 {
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
        let radius_m = mix(0.0014, 0.0019, self.filled);
        for (piece, frame) in (0_u8..).zip(frames.iter().rev().skip(1)) {
            let key = self.key.child(index.into()).child(piece.into());
            let lean: Quat = turn(Vec3::Y, DIVERGENCE_RAD * f32::from(piece))
                * turn(
                    Vec3::Z,
                    detail.pick([0.22, 0.1, 0.1]) * (1.0 + 0.5 * signed(key, 0)),
                );
            let mut spikelet = frame.along(0.0, lean);
            if detail == Detail::Medium {
                // It covers as much as the spikelets that it stands for.
                let radii = Vec2::splat(1.2 * radius_m);
                mesh.add_solid(spikelet, 2.1 * SPIKELET_M, radii, (DIAMOND, 2), Tissue::Ear);
                continue;
            }
            spikelet.origin = spikelet.point(Vec3::NEG_X * 0.5 * radius_m);
            let length_m = SPIKELET_M * (1.0 + 0.07 * signed(key, 1));
            let radii = Vec2::new(radius_m, mix(0.5, 0.75, self.filled) * radius_m);
            mesh.add_solid(spikelet, length_m, radii, (HUSK, 4), Tissue::Husk);
            self.add_hanging_anther(mesh, spikelet, index, key);
        }
    }

    /// Flowering runs from the tip of the panicle to its base.
    fn add_hanging_anther(&self, mesh: &mut Mesh, spikelet: Placement, branch: u8, key: Key) {
        let due = 0.6 * (1.0 - f32::from(branch) / f32::from(BRANCHES)) + 0.15 * key.unit() as f32;
        let shown = ease(due, due + 0.05, self.flowered)
            * (1.0 - ease(due + 0.15, due + 0.25, self.flowered));
        if shown > 0.0 {
            let frame = spikelet.along(0.7 * SPIKELET_M, turn(Vec3::Z, 1.9 + signed(key, 2)));
            let radii = Vec2::splat(0.0005 * shown);
            mesh.add_solid(frame, 0.0048 * shown, radii, (DIAMOND, 3), Tissue::Anther);
        }
    }
}
