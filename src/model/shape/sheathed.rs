//! Poses an axis of a cereal, whose organs grow up inside one another's sheaths.

use std::f32::consts::{PI, TAU};

use bevy::prelude::*;

use super::pose::{Posed, ShownOrgan};
use super::{BladeForm, Form, Placement, SheathForm, SpikeForm, StemForm};
use crate::math::{ease, mix, turn};
use crate::model::plant::{Axis, OrganBody};
use crate::model::species::{Cultivar, OrganKind};

// Postures are assumed.
/// How far under the ground the shoots start.
const CROWN_DEPTH_M: f32 = 0.012;
/// How far from the main stem a tiller with a lean of 1 starts.
const CROWN_SPREAD_M: f32 = 0.005;
/// The share of the branch angle that is left once the stem has risen.
const RISEN_LEAN: f32 = 0.19;
/// The blade length at which the cultivar's droop applies in full.
const DROOP_LENGTH_M: f32 = 0.2;
/// An ear that starvation has left shorter than this has no spikelets, and is no ear.
const LEAST_EAR_M: f32 = 0.01;
/// The length of rachis for each spikelet.
const SPIKELET_SPACING_M: f32 = 0.0046;

/// The organs of one metamer, by kind; a panicle takes the place of a spike.
pub type MetamerOrgans<'a> = [Option<ShownOrgan<'a>>; OrganKind::Spike as usize + 1];

/// The top of an axis, as its metamers are stacked.
struct SheathStack<'a> {
    cultivar: &'a Cultivar,
    base: Placement,
    /// The distance along the axis to the last node.
    node_m: f32,
    /// The distance along the axis to the highest collar, or to the ground.
    mouth_m: f32,
    mouth_radius_m: f32,
}

/// Adds the organs of an axis to `posed`.
pub fn pose_axis(
    cultivar: &Cultivar,
    axis: &Axis,
    metamers: &[MetamerOrgans],
    posed: &mut Vec<Posed>,
) {
    let lean_rad = lean_rad(cultivar, axis, metamers);
    let heading = Vec3::new(axis.lean.x, 0.0, axis.lean.y);
    let offset = if axis.is_main() {
        Vec3::ZERO
    } else {
        heading * CROWN_SPREAD_M
    };
    let base = Placement {
        origin: offset - Vec3::Y * CROWN_DEPTH_M,
        rotation: turn(Vec3::Y.cross(heading).normalize_or(Vec3::X), lean_rad),
    };
    let mut stack = SheathStack {
        cultivar,
        base,
        node_m: 0.0,
        mouth_m: CROWN_DEPTH_M / libm::cosf(lean_rad),
        mouth_radius_m: 0.001,
    };
    for (index, parts) in metamers.iter().enumerate() {
        let [blade, sheath, internode, peduncle, spike] = parts;
        if let Some(internode) = internode {
            stack.add_stem(internode, Quat::IDENTITY, None, posed);
        }
        if let (Some(blade), Some(sheath)) = (blade, sheath) {
            let bearing = turn(
                Vec3::Y,
                axis.leaf_plane_rad + PI * index as f32 + 0.6 * blade.quirk(0),
            );
            stack.add_leaf(blade, sheath, bearing, metamers.get(index + 1), posed);
        }
        if let (Some(peduncle), Some(spike)) = (peduncle, spike) {
            // An ear nods more or less the way that its stem leans.
            let bearing = turn(
                Vec3::Y,
                libm::atan2f(-axis.lean.y, axis.lean.x) + TAU / 6.0 * spike.quirk(0),
            );
            stack.add_ear(peduncle, spike, bearing, posed);
        }
    }
}

/// The angle of an axis to the vertical.
fn lean_rad(cultivar: &Cultivar, axis: &Axis, metamers: &[MetamerOrgans]) -> f32 {
    let of_kind = |kind: OrganKind| {
        metamers
            .iter()
            .filter_map(move |parts| parts[kind as usize])
    };
    let stem_m: f32 = of_kind(OrganKind::Internode)
        .map(|part| part.length_m())
        .sum();
    let leaves: f32 = of_kind(OrganKind::Blade).map(|part| part.body.grown).sum();
    // A tiller starts against its parent, spreads as it grows, and rises again with its stem.
    let spread =
        mix(0.3, 1.0, ease(0.3, 2.6, leaves)) * mix(1.0, RISEN_LEAN, ease(0.0, 0.09, stem_m));
    let lean_rad =
        axis.lean.length() * (cultivar.traits.branch_angle_deg as f32).to_radians() * spread;
    // One that died before its stem rose sags to the ground.
    let dried = of_kind(OrganKind::Blade)
        .map(|part| part.body.shrivelled)
        .fold(1.0, f32::min)
        * f32::from(leaves > 0.0);
    mix(
        lean_rad.min(1.3),
        1.35,
        0.8 * dried * (1.0 - ease(0.03, 0.15, stem_m)),
    )
}

impl SheathStack<'_> {
    /// Adds an internode or, with a bend, a peduncle. Returns the frame at its top.
    fn add_stem(
        &mut self,
        part: &ShownOrgan,
        bearing: Quat,
        bend_rad: Option<f32>,
        posed: &mut Vec<Posed>,
    ) -> Placement {
        let length_m = part.length_m();
        let sheathed_m = (self.mouth_m - self.node_m).clamp(0.0, length_m);
        let bend = bend_rad.unwrap_or(0.0) * ease(0.0, 0.08, length_m - sheathed_m);
        let form = StemForm {
            length_m,
            radius_m: part.radius_m(),
            sheathed_m,
            bend_rad: bend,
            has_node: bend_rad.is_none(),
        };
        let placement = self.base.along(self.node_m, bearing);
        posed.push(part.posed((length_m > 0.0).then_some(Form::Stem(form)), placement));
        self.node_m += length_m;
        let top = form.frame(length_m);
        Placement {
            origin: placement.point(top.origin),
            rotation: placement.rotation * top.rotation,
        }
    }

    fn add_leaf(
        &mut self,
        blade: &ShownOrgan,
        sheath: &ShownOrgan,
        bearing: Quat,
        above: Option<&MetamerOrgans>,
        posed: &mut Vec<Posed>,
    ) {
        let form = SheathForm {
            length_m: sheath.length_m(),
            radius_m: sheath.radius_m(),
            swelling_m: boot(sheath, above),
        };
        posed.push(sheath.posed(
            (form.length_m > 0.0).then_some(Form::Sheath(form)),
            self.base.along(self.node_m, bearing),
        ));
        let collar_m = self.node_m + form.length_m;
        let shown_m = blade.length_m() - (self.mouth_m - collar_m).max(0.0);
        let blade_form = (shown_m > 0.001).then(|| {
            let exposed = shown_m / blade.length_m();
            let collar_radius_m = mix(
                0.6 * self.mouth_radius_m,
                form.radius_m.max(0.0005),
                ease(0.85, 1.0, exposed),
            );
            Form::Blade(blade_form(self.cultivar, blade, exposed, collar_radius_m))
        });
        if collar_m > self.mouth_m {
            self.mouth_radius_m = mix(
                self.mouth_radius_m,
                form.radius_m,
                ease(0.0, 0.005, collar_m - self.mouth_m),
            );
            self.mouth_m = collar_m;
        }
        posed.push(blade.posed(blade_form, self.base.along(self.mouth_m, bearing)));
    }

    fn add_ear(
        &mut self,
        peduncle: &ShownOrgan,
        spike: &ShownOrgan,
        bearing: Quat,
        posed: &mut Vec<Posed>,
    ) {
        let OrganBody {
            grown,
            flowered,
            filled,
            senesced,
            shrivelled,
            scorched,
            ..
        } = spike.body;
        // An empty ear stays thin and upright.
        let filled = filled * (1.0 - scorched);
        let weakness = 0.5 + 0.5 * spike.quirk(1);
        let nod_rad = (0.05 + 0.1 * filled + 0.2 * senesced + 0.2 * shrivelled)
            * (0.25 + 2.0 * weakness * weakness);
        // A panicle is limp, and hangs over by the weight of its grain.
        let is_branched = spike.organ.kind == OrganKind::Panicle;
        let bend_rad = if is_branched {
            (0.3 + 1.9 * ease(0.0, 1.0, filled)) * (0.85 + 0.3 * weakness)
        } else {
            0.7 * nod_rad
        };
        let placement = self.add_stem(
            peduncle,
            bearing,
            Some(if is_branched { 0.5 * nod_rad } else { nod_rad }),
            posed,
        );
        let length_m = spike.length_m();
        let sheathed_m = (self.mouth_m - self.node_m).max(0.0);
        let form = (length_m > sheathed_m.max(LEAST_EAR_M) && grown > 0.5).then(|| SpikeForm {
            length_m,
            width_m: 2.0 * spike.radius_m(),
            sheathed_m,
            spikelets: ((length_m / grown / SPIKELET_SPACING_M).round() as u16).max(5),
            awn_m: self.cultivar.traits.awn_length_cm as f32 / 100.0,
            bend_rad: bend_rad * (1.0 - ease(0.0, 0.02, sheathed_m)),
            flowered,
            filled,
            dried: 0.5 * (senesced + shrivelled),
            is_branched,
            single_grains: self.cultivar.species.organs[spike.organ.plan].single_grains,
            key: spike.organ.key,
        });
        posed.push(spike.posed(form.map(Form::Spike), placement));
    }
}

/// How much the spike of the metamer above swells the three middle rows of a sheath.
fn boot(sheath: &ShownOrgan, above: Option<&MetamerOrgans>) -> [f32; 3] {
    let Some([.., Some(peduncle), Some(spike)]) = above else {
        return [0.0; 3];
    };
    let room_m = (0.72 * spike.radius_m() * spike.body.grown - sheath.radius_m()).max(0.0)
        * ease(0.6, 1.0, sheath.body.grown);
    [0.25, 0.5, 0.75].map(|share| {
        let along_m = share * sheath.length_m() - peduncle.length_m();
        room_m * ease(-0.02, 0.02, along_m) * (1.0 - ease(0.0, 0.04, along_m - spike.length_m()))
    })
}

/// A blade comes out upright and rolled, leans out and arches as it ages, and hangs and curls when dead.
fn blade_form(
    cultivar: &Cultivar,
    blade: &ShownOrgan,
    exposed: f32,
    collar_radius_m: f32,
) -> BladeForm {
    let traits = &cultivar.traits;
    let body = blade.body;
    let radians = |degrees: f64, draw: u64, variation: f32| {
        (degrees as f32).to_radians() * (1.0 + variation * blade.quirk(draw))
    };
    let length_m = blade.length_m() * exposed;
    let opened = 0.45 * ease(0.2, 1.0, exposed) + 0.55 * ease(0.0, 1.0, body.settled);
    let limp =
        (0.3 * body.senesced + 0.7 * ease(0.0, 1.0, body.shrivelled)).max(0.4 * body.scorched);
    // Most blades are dead, and hang whatever they weigh.
    let weight = if limp >= 1.0 {
        1.0
    } else {
        libm::expf(0.45 * libm::logf(length_m / DROOP_LENGTH_M))
    };
    let angle_rad = mix(
        radians(traits.leaf_angle_deg, 1, 0.45) * mix(0.1, 1.0, opened),
        1.3 + 0.5 * body.shrivelled + 0.5 * blade.quirk(1),
        limp,
    );
    let droop_rad = mix(
        radians(traits.leaf_droop_deg, 2, 0.75) * weight * mix(0.25, 1.0, opened),
        2.95 + 0.25 * blade.quirk(2) - angle_rad,
        limp,
    );
    let twist_rad = mix(
        radians(traits.leaf_twist_deg, 3, 0.9) * weight.min(1.0) * ease(0.3, 1.0, exposed),
        2.6,
        limp,
    )
    .min(PI);
    let area_m2 = cultivar.species.organs[blade.organ.plan].area_cm2(body.length_cm, body.width_cm)
        as f32
        / 1e4;
    BladeForm {
        length_m,
        area_m2: area_m2 * BladeForm::area_share(exposed) * mix(1.0, 0.5, body.shrivelled),
        exposed,
        rolled: (1.0 - ease(0.25, 0.95, exposed)).max(0.9 * body.rolled * (1.0 - limp)),
        collar_radius_m,
        angle_rad,
        droop_rad: droop_rad.min(3.1 - angle_rad),
        sway_rad: blade.quirk(4) * (0.3 * opened + 0.7 * limp),
        twist_rad: twist_rad.copysign(blade.quirk(5) + 0.5),
        fold_rad: mix(mix(0.6, 0.24, opened), 0.85, limp),
        dried: body.shrivelled,
        pattern: (128.0 + 128.0 * blade.quirk(6)) as u8,
    }
}
