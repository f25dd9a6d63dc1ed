//! Pinching out the tip of a plant that is shown alone.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{Align2, Pos2, Rect, vec2};

use super::day_control::{day_for, done_on, last_try, undo};
use super::garden_kit::{GLOVE, hold};
use crate::app::lab::tools::hands::Hands;
use crate::lab::{Control, Handle};
use crate::math::ease;
use crate::model::shape::Placement;
use crate::model::simulation::{OrganRef, Simulation};
use crate::model::species::OrganKind;
use crate::view::{BakedMesh, PropLight};

/// The tip comes off with the youngest leaf that is at least this long.
const TIP_LEAF_CM: f32 = 3.0;
const GLOVE_POINTS: f32 = 95.0;
/// When the fingers have closed, have lifted the tip away, and it has fallen.
const TIMES_S: [f32; 3] = [0.25, 0.8, 1.4];

/// The top of a main stem.
struct ShootTip {
    /// The node at which it snaps.
    node: Vec3,
    organs: Vec<Entity>,
}

impl ShootTip {
    fn of(crop: &Simulation) -> Option<Self> {
        let plant = *crop.plants(0).first()?;
        let on_main = |kind| {
            crop.organs(plant)
                .filter(move |found| found.axis.is_main() && found.organ.kind == kind)
        };
        let leaves = on_main(OrganKind::Blade).filter(|leaf| leaf.body.length_cm >= TIP_LEAF_CM);
        let rank = leaves.map(|leaf| leaf.organ.rank).max()?;
        let stem = on_main(OrganKind::Internode).find(|found| found.organ.rank == rank)?;
        let is_above =
            |found: &OrganRef| *found.axis.path().first().unwrap_or(&found.organ.rank) >= rank;
        Some(Self {
            node: crop.world().get::<Placement>(stem.entity)?.origin,
            organs: Vec::from_iter(
                crop.organs(plant)
                    .filter(is_above)
                    .map(|found| found.entity),
            ),
        })
    }
}

/// A tip that has been pinched out.
pub struct Pinched {
    mesh: Arc<BakedMesh>,
    node: Vec3,
    began_s: f64,
}

pub fn pinch(mut hands: Hands, mut pinched: Local<Option<Pinched>>, mut has_hidden: Local<bool>) {
    if hands.is_afresh() {
        *pinched = None;
    }
    let control = hands.control(Handle::Pinch);
    let removed = control.and_then(|control| offer(&mut hands, &control, &mut pinched));
    if std::mem::replace(&mut *has_hidden, removed.is_some()) || *has_hidden {
        hands.field.paint.removed = removed.unwrap_or_default();
    }
}

/// Returns the organs that are off the plant on show, which the model keeps on the day itself.
fn offer(
    hands: &mut Hands,
    control: &Control,
    pinched: &mut Option<Pinched>,
) -> Option<Vec<Entity>> {
    let done = done_on(hands, control);
    let today = day_for(hands, control);
    let is_pressed = ask(hands, done.is_some(), today.is_some());
    let tip = ShootTip::of(hands.playback.as_deref()?.simulation()?)?;
    let at = hands.project(tip.node)?;
    let today = today?;
    if done.is_none_or(|done| today < done) {
        if let Some(words) = last_try(hands, std::slice::from_ref(control)) {
            hands.tag(at + vec2(70.0, 60.0), Align2::LEFT_TOP, &words);
        }
        if reach_for(hands, at, tip.node) || is_pressed {
            let crop = hands.playback.as_deref()?.simulation()?;
            *pinched = Some(Pinched {
                mesh: Arc::new(BakedMesh::of_organs(crop, tip.organs)),
                node: tip.node,
                began_s: hands.now_s(),
            });
            hands.session.set(&control.name, today);
            hands.session.preview();
            hands.animate();
        }
        return None;
    }
    if pinched.as_ref()?.show(hands)? {
        undo(hands, control);
        *pinched = None;
    }
    (done == Some(today)).then_some(tip.organs)
}

/// With a sprayer in the same step, that has the prompt, and the tip may be left on.
fn ask(hands: &mut Hands, is_done: bool, is_in_season: bool) -> bool {
    let (words, button) = match (is_done, is_in_season) {
        (true, _) => ("The tip is off every plant in your plot.", None),
        (false, true) => (
            "Pick a day below, then pinch the tip.",
            Some("Pinch it out"),
        ),
        (false, false) => ("The tip cannot be pinched on this day.", None),
    };
    hands.control(Handle::Sprayer).is_none() && hands.prompt(words, button)
}

/// The open hand beside the tip. Returns whether it has been brought there, or either has been tapped.
fn reach_for(hands: &mut Hands, tip: Pos2, node: Vec3) -> bool {
    let rest = tip + vec2(70.0, 0.0);
    let palm = vec2(0.7 * GLOVE_POINTS, 0.0);
    let hand = hands.grab_within(
        "Hand",
        Rect::from_center_size(rest + palm, vec2(150.0, 100.0)),
    );
    let on_tip = hands.grab("Pinch out the tip", tip, 28.0);
    let at = on_tip.held_at.map(|_| tip);
    let at = at.or(hand.held_at.map(|held| held - palm)).unwrap_or(rest);
    hold(hands, &GLOVE[0], (at, node), GLOVE_POINTS, Quat::IDENTITY);
    let is_brought = hand.is_dropped && at.distance(tip + -palm / 2.0) < GLOVE_POINTS;
    is_brought || hand.is_tapped || on_tip.is_tapped || on_tip.is_dropped
}

impl Pinched {
    /// Draws it in the fingers, falling, or on the ground. Returns whether it is to be put back.
    fn show(&self, hands: &mut Hands) -> Option<bool> {
        let [closed_s, lifted_s, fallen_s] = TIMES_S;
        let age_s = (hands.now_s() - self.began_s) as f32;
        let eye = hands.shown()?.frame.eye.rotation;
        let aside = (eye * Vec3::new(0.2, 0.0, 0.06)).with_y(0.08);
        let held = self.node + aside * ease(closed_s, lifted_s, age_s);
        let fall = ((age_s - lifted_s) / (fallen_s - lifted_s)).clamp(0.0, 1.0);
        let place = held.with_y(held.y.lerp(0.03, fall * fall));
        let rotation = Quat::from_axis_angle(eye * Vec3::NEG_Z, 1.3 * fall);
        let transform = Transform::from_translation(place - rotation * self.node);
        hands.put(
            &self.mesh,
            transform.with_rotation(rotation),
            PropLight::Lamp,
        );
        if age_s < fallen_s {
            let is_closed = (0.5 * closed_s..lifted_s).contains(&age_s);
            let glove = &GLOVE[usize::from(is_closed)];
            let at = hands.project(held)?;
            hold(hands, glove, (at, held), GLOVE_POINTS, Quat::IDENTITY);
            hands.animate();
            return Some(false);
        }
        let at = hands.project(place)?;
        hands.tag(at + vec2(26.0, 0.0), Align2::LEFT_CENTER, "Put it back");
        let back = hands.grab("Put the tip back", at, 26.0);
        Some(back.is_tapped || back.is_dropped)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::{Lab, LabEvaluator};

    #[test]
    fn the_tip_is_a_few_organs_at_the_top_of_the_main_stem() {
        let evaluator =
            LabEvaluator::new(Arc::new(Lab::load("tame-the-cotton").unwrap()), 1).unwrap();
        let subject = evaluator
            .subject(&evaluator.start(None, 0).unwrap(), 0)
            .unwrap();
        let mut crop = Simulation::new(subject.scenario().unwrap());
        assert!(ShootTip::of(&crop).is_none());
        crop.run_until(evaluator.lab.date(75.0)).unwrap();
        crop.pose(1.0);
        let tip = ShootTip::of(&crop).unwrap();
        let height_m = crop.season().plots[0].days.last().unwrap().canopy.height_m as f32;
        assert!(
            (0.6 * height_m..1.1 * height_m).contains(&tip.node.y),
            "{}",
            tip.node
        );
        let all = crop.organs(crop.plants(0)[0]).count();
        assert!((3..all / 4).contains(&tip.organs.len()));
    }
}
