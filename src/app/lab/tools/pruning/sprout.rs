//! Waking a tree's buds with a tap, and putting them back to sleep.

use bevy::prelude::*;
use bevy_egui::egui::{Align2, Color32, Pos2, Stroke, vec2};

use super::garden_kit::open_area;
use super::limb::Limb;
use super::stretch::adjust;
use crate::app::lab::tools::hands::{Grab, Hands};
use crate::lab::{Handle, Shoot};

/// Labels are at least this far apart, in points.
const ROW_POINTS: f32 = 52.0;
/// From the top of the tree down.
const SHOOTS: [(Shoot, &str); 3] = [
    (Shoot::Branch, "Branches"),
    (Shoot::Twig, "Twigs"),
    (Shoot::Spur, "Spurs"),
];

pub fn sprout(mut hands: Hands) {
    let mut above = f32::MIN;
    for (shoot, name) in SHOOTS {
        above = offer(&mut hands, shoot, name, above).unwrap_or(above);
    }
}

/// Where the buds that make a kind of shoot are tapped: on the trunk or a branch, which stay put as buds are woken.
fn bud_on(trunk: Limb, shoot: Shoot) -> Vec3 {
    let on =
        |limb: Option<Limb>, on_trunk| limb.map_or(trunk.point(on_trunk), |limb| limb.point(0.7));
    match shoot {
        Shoot::Branch => trunk.point(0.8),
        Shoot::Twig => on(trunk.shoot(3), 0.5),
        Shoot::Spur => on(trunk.shoot(1), 0.25),
    }
}

/// A bud on the tree, joined to its count at the left of the crown. Returns how far down the window that is.
fn offer(hands: &mut Hands, shoot: Shoot, name: &str, above: f32) -> Option<f32> {
    let control = hands.control(Handle::Sprout(shoot))?;
    let words = match hands.session.prompt.is_some() {
        true => "Drag the gloves. Tap + to wake a bud.",
        false => "Tap + on the tree to wake a bud.",
    };
    if above == f32::MIN {
        hands.prompt(words, None);
    }
    let trunk = Limb::shown_trunk(hands)?;
    let bud = hands.project(bud_on(trunk, shoot))?;
    let left = hands.shown()?.frame.eye.rotation * Vec3::NEG_X;
    let edge = hands.project(left * trunk.size_m().x / 2.0)?.x - 50.0;
    let x = edge
        .max(open_area(hands)?.left() + 150.0)
        .min(bud.x - ROW_POINTS);
    let row = Pos2::new(x, bud.y.max(above + ROW_POINTS));
    let way = (bud - row).normalized();
    let line = Stroke::new(1.5_f32, Color32::WHITE);
    hands
        .painter()
        .line_segment([row + 22.0 * way, bud - 22.0 * way], line);
    let count = hands.session.values[&control.name];
    let label = format!("{name}: {count}");
    hands.tag(row - vec2(22.0, 0.0), Align2::RIGHT_CENTER, &label);
    let more = signed(hands, &format!("{name}: wake a bud"), bud, true);
    let fewer = signed(hands, &format!("{name}: rub off a bud"), row, false);
    let pressed = |grab: Grab| f32::from(grab.is_tapped || grab.is_dropped);
    let steps = pressed(more) - pressed(fewer) + (more.nudge + fewer.nudge).element_sum();
    adjust(hands, &control, None, steps);
    Some(row.y)
}

/// A ring with a plus or a minus in it.
fn signed(hands: &Hands, name: &str, at: Pos2, is_plus: bool) -> Grab {
    let painter = hands.painter();
    painter.circle_filled(at, 15.0, Color32::from_black_alpha(150));
    let arms = [vec2(8.0, 0.0), vec2(0.0, 8.0)];
    for arm in arms.into_iter().take(1 + usize::from(is_plus)) {
        painter.line_segment([at - arm, at + arm], Stroke::new(3.0_f32, Color32::WHITE));
    }
    hands.grab(name, at, 0.0)
}
