//! Pulling a tree's top up, and its lowest branch out or down. The rule that this sets changes every part of that kind.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Stroke, vec2};

use super::garden_kit::{GLOVE, hold};
use super::limb::Limb;
use crate::app::lab::tools::hands::{Grab, Hands};
use crate::app::widgets::theme;
use crate::lab::{Control, Handle, Pull};

const GLOVE_POINTS: f32 = 52.0;

pub fn stretch(mut hands: Hands) {
    let [top, length, angle] =
        [Pull::Top, Pull::Length, Pull::Angle].map(|pull| hands.control(Handle::Stretch(pull)));
    if top.is_some() || length.is_some() || angle.is_some() {
        hands.prompt("Drag the gloves to pull the tree into shape.", None);
    }
    if let Some(top) = top {
        pull_top(&mut hands, &top);
    }
    if length.is_some() || angle.is_some() {
        pull_branch(&mut hands, length, angle);
    }
}

/// Sets a control to where it has been pulled or, without that, moves it by some steps.
pub fn adjust(hands: &mut Hands, control: &Control, pulled: Option<f32>, steps: f32) {
    let nudged = hands.session.values[&control.name] + f64::from(steps) * control.step;
    let value = pulled.filter(|value| value.is_finite());
    if hands
        .session
        .set(&control.name, value.map_or(nudged, f64::from))
    {
        hands.session.preview();
        hands.animate();
    }
}

/// A glove on a tip, with an arrow for each way that it can go. Also returns the point to which it is dragged.
fn grip(
    hands: &mut Hands,
    name: &str,
    tip: Vec3,
    ways: &[egui::Vec2],
) -> Option<(Grab, Option<Vec3>)> {
    let at = hands.project(tip)?;
    let palm = vec2(40.0, -24.0);
    let around_palm = egui::Rect::from_center_size(at + palm, vec2(64.0, 56.0));
    let by_glove = hands.grab_within(&format!("{name}: its glove"), around_palm);
    let by_ring = hands.grab(name, at, 26.0);
    let grab = Grab {
        held_at: by_ring.held_at.or(by_glove.held_at.map(|held| held - palm)),
        is_tapped: by_ring.is_tapped || by_glove.is_tapped,
        nudge: by_ring.nudge + by_glove.nudge,
        ..by_ring
    };
    for way in ways.iter().flat_map(|way| [*way, -*way]) {
        let stroke = Stroke::new(3.0_f32, theme::GOLD);
        let barb = |side: f32| at + 32.0 * way + side * way.rot90();
        let arrow = vec![barb(7.0), at + 41.0 * way, barb(-7.0)];
        hands.painter().line(arrow, stroke);
    }
    let glove = &GLOVE[usize::from(grab.held_at.is_some())];
    let place = (grab.held_at.unwrap_or(at), tip);
    hold(
        hands,
        glove,
        place,
        GLOVE_POINTS,
        Quat::from_rotation_z(0.5),
    );
    let back = (hands.shown()?.frame.eye.forward()).with_y(0.0);
    // A press that has not left the tip is no pull.
    let held = grab
        .held_at
        .filter(|held| held.distance(at) > 4.0 && !grab.is_tapped);
    Some((
        grab,
        held.and_then(|held| hands.on_plane(held, Vec3::ZERO, back)),
    ))
}

fn pull_top(hands: &mut Hands, control: &Control) -> Option<()> {
    let tip = Limb::shown_trunk(hands)?.point(1.0);
    let (grab, to) = grip(hands, "Treetop", tip, &[egui::Vec2::UP])?;
    let at = hands.project(tip)? + vec2(70.0, 0.0);
    hands.tag(at, Align2::LEFT_CENTER, &format!("{:.1} m", tip.y));
    let per_m = hands.session.values[&control.name] as f32 / tip.y;
    let steps = grab.nudge.y + f32::from(grab.is_tapped);
    adjust(hands, control, to.map(|to| to.y * per_m), steps);
    Some(())
}

fn pull_branch(hands: &mut Hands, length: Option<Control>, angle: Option<Control>) -> Option<()> {
    let branch = Limb::shown_trunk(hands)?.shoot(0)?;
    let pose = BranchPose {
        base: branch.point(0.0),
        tip: branch.point(1.0),
        years: branch.years(),
    };
    let ways = [egui::Vec2::UP, egui::Vec2::RIGHT];
    let (grab, to) = grip(hands, "Tip of the lowest branch", pose.tip, &ways)?;
    if let Some(control) = length {
        let steps = grab.nudge.x + f32::from(grab.is_tapped);
        adjust(hands, &control, to.map(|to| pose.years_to(to)), steps);
    }
    if let Some(control) = angle {
        let now_deg = hands.session.values[&control.name] as f32;
        let pulled = to.map(|to| now_deg + pose.turn_deg(to));
        adjust(hands, &control, pulled, -grab.nudge.y);
    }
    Some(())
}

struct BranchPose {
    base: Vec3,
    tip: Vec3,
    years: f32,
}

impl BranchPose {
    /// The years that it would take to reach a point.
    fn years_to(&self, to: Vec3) -> f32 {
        self.years * to.distance(self.base) / self.tip.distance(self.base)
    }

    /// How much farther from upright it must be to point there.
    fn turn_deg(&self, to: Vec3) -> f32 {
        let tilt = |end: Vec3| (end - self.base).angle_between(Vec3::Y);
        (tilt(to) - tilt(self.tip)).to_degrees()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_branch_pulled_twice_as_far_and_level_takes_twice_the_years_and_turns_down() {
        let pose = BranchPose {
            base: Vec3::Y,
            tip: Vec3::Y + Vec3::new(1.0, 1.0, 0.0).normalize(),
            years: 3.0,
        };
        let to = Vec3::new(2.0, 1.0, 0.0);
        assert!((pose.years_to(to) - 6.0).abs() < 1e-4);
        assert!((pose.turn_deg(to) - 45.0).abs() < 0.01);
    }
}
