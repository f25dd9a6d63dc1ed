//! Poses a plant whose organs each spring from the end of another. Postures that no species file gives are assumed.

use std::f32::consts::{FRAC_PI_2, PI};

use bevy::prelude::*;

use super::pose::{Posed, ShownOrgan};
use super::{BollForm, Form, LaminaForm, Placement, PodForm, StalkForm};
use crate::math::{ease, mix, turn};
use crate::model::plant::Joint;
use crate::model::species::{Cultivar, OrganKind, OrganPlan};

/// How far under the ground the stem starts.
const SEED_DEPTH_M: f32 = 0.012;
/// An organ shorter than this does not show.
const LEAST_M: f32 = 0.0005;

/// The end of an organ, from which others spring.
#[derive(Clone, Copy)]
pub struct OrganEnd {
    frame: Placement,
    /// Its orientation once every joint has opened, which tells a young leaf which way to face.
    grown: Quat,
    /// Its radius, if it is an internode.
    wood_m: f32,
}

impl OrganEnd {
    /// Where a plant's first organ springs from.
    pub const SEED: Self = Self {
        frame: Placement {
            origin: Vec3::new(0.0, -SEED_DEPTH_M, 0.0),
            rotation: Quat::IDENTITY,
        },
        grown: Quat::IDENTITY,
        wood_m: 0.0,
    };
}

/// A rotation turned a share of the way towards heading in a direction.
fn drawn(rotation: Quat, towards: Vec3, share: f32) -> Quat {
    if share == 0.0 {
        rotation
    } else {
        Quat::IDENTITY.lerp(Quat::from_rotation_arc(rotation * Vec3::Y, towards), share) * rotation
    }
}

/// Poses one organ on the end of its parent.
pub fn pose(
    cultivar: &Cultivar,
    part: &ShownOrgan,
    joint: &Joint,
    base: &OrganEnd,
) -> (Posed, OrganEnd) {
    let plan = &cultivar.species.organs[part.organ.plan];
    let body = part.body;
    let rotation =
        base.frame.rotation * drawn(joint.turn, Vec3::Y, 1.0 - plan.opening(body.settled));
    let towards = Vec3::Y * plan.posture.rise.signum();
    let share = plan.posture.rise.abs();
    // Wilting lets a petiole down, and an organ that has let go drops and is soon lost to sight.
    let rotation = drawn(
        drawn(rotation, towards, share),
        Vec3::NEG_Y,
        0.14 * body.rolled + 0.1 * body.senesced * f32::from(plan.kind == OrganKind::Petiole),
    );
    let origin = base.frame.origin * Vec3::new(1.0, 1.0 - body.fallen * body.fallen, 1.0);
    let mut placement = Placement { origin, rotation };
    let size = 1.0 - ease(0.3, 1.0, body.fallen);
    let mut end = OrganEnd {
        frame: placement,
        grown: drawn(base.grown * joint.turn, towards, share),
        wood_m: 0.0,
    };
    let length_m = part.length_m() * size;
    let radius_m = part.radius_m() * size;
    let form = match plan.kind {
        OrganKind::Blade | OrganKind::Cotyledon => {
            placement.rotation = facing(cultivar, part, end.grown);
            (length_m > LEAST_M).then(|| Form::Lamina(lamina(cultivar, plan, part, size)))
        }
        OrganKind::Boll => boll(part, size),
        OrganKind::Pod => pod(plan, part, size),
        kind => {
            let is_wood = kind.is_stem();
            let radii_m = if is_wood {
                [base.wood_m.clamp(radius_m, 1.4 * radius_m), radius_m]
            } else {
                [1.2 * radius_m, 0.8 * radius_m]
            };
            end.frame.origin = placement.point(Vec3::Y * length_m);
            end.wood_m = radius_m * f32::from(is_wood);
            (length_m > LEAST_M).then_some(Form::Stalk(StalkForm {
                length_m,
                radii_m,
                is_wood,
                hair_m: plan.hair_mm / 1000.0 * ease(0.0, 0.001, radius_m),
                key: part.organ.key,
            }))
        }
    };
    (part.posed(form, placement), end)
}

/// `size` is the share of its size at which it shows: less than 1 as it falls.
fn boll(part: &ShownOrgan, size: f32) -> Option<Form> {
    let form = BollForm {
        length_m: part.length_m() * size,
        radius_m: part.radius_m() * size,
        square: part.body.settled * size,
        flowered: part.body.flowered,
        opened: part.body.shrivelled,
        key: part.organ.key,
    };
    (form.square > 0.02).then_some(Form::Boll(form))
}

fn pod(plan: &OrganPlan, part: &ShownOrgan, size: f32) -> Option<Form> {
    let form = PodForm {
        length_m: part.length_m() * size,
        width_m: 2.0 * (part.radius_m() * size),
        flowered: part.body.flowered,
        filled: part.body.filled,
        hair_m: plan.hair_mm / 1000.0,
        key: part.organ.key,
    };
    let is_in_flower = form.flowered > 0.0 && form.flowered < 1.0;
    (form.length_m > LEAST_M || is_in_flower).then_some(Form::Pod(form))
}

/// A blade turns its face to the sky, whatever its stalk does: raised when young, and hanging when wilted or old.
fn facing(cultivar: &Cultivar, part: &ShownOrgan, stalk: Quat) -> Quat {
    let body = part.body;
    let heading = stalk * Vec3::Y;
    let bearing_rad = libm::atan2f(heading.x, heading.z) + 0.3 * part.quirk(0);
    let grown_rad = 0.4 * heading.y - (cultivar.traits.leaf_droop_deg as f32).to_radians()
        + 0.42 * part.quirk(1);
    let limp = (0.85 * body.rolled).max(0.55 * body.senesced * body.senesced + 0.3 * body.fallen);
    let rise_rad = mix(mix(0.9, grown_rad, ease(0.05, 0.6, body.grown)), -1.4, limp);
    turn(Vec3::Y, bearing_rad + PI)
        * turn(Vec3::X, rise_rad - FRAC_PI_2)
        * turn(Vec3::Y, 0.38 * part.quirk(2))
}

/// A blade comes out folded shut, and opens as it grows.
fn lamina(cultivar: &Cultivar, plan: &OrganPlan, part: &ShownOrgan, size: f32) -> LaminaForm {
    let body = part.body;
    let open_rad =
        (cultivar.traits.leaf_fold_deg as f32).to_radians() * (1.0 + 0.5 * part.quirk(3));
    LaminaForm {
        outline: plan.outline(part.organ.rank),
        length_m: part.length_m() * size,
        width_m: 2.0 * part.radius_m() * size,
        area_m2: plan.area_cm2(body.length_cm * size, body.width_cm * size) as f32 / 1e4,
        fold_rad: (mix(1.25, open_rad, ease(0.1, 0.6, body.grown))
            + 0.55 * body.rolled.max(body.scorched))
        .min(1.5),
        sag: (0.17 + 0.1 * part.quirk(4)) * body.grown + 0.2 * body.senesced,
        key: part.organ.key,
    }
}
