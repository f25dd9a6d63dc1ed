//! Drawing a shoot's tip out, a metamer at a time. A second control draws out the lowest branch, and with it the others.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{self, Color32, Key, Pos2, Stroke};

use super::buds::bud_mesh;
use super::close_up::{point_the_way, posed_crop};
use super::hands::Hands;
use super::shoot_bench::{Joint, joints, rewrite};
use crate::lab::{Control, Handle};
use crate::view::{BakedMesh, PropLight};

/// The least and the most that a finger moves for one metamer, in points.
const METAMER_POINTS: (f32, f32) = (34.0, 70.0);

/// Where a drag began.
#[derive(Clone, Copy)]
struct Pull {
    from: Pos2,
    /// The way and the distance of one more metamer.
    metamer: egui::Vec2,
    value: f64,
}

impl Pull {
    fn metamers_to(&self, at: Pos2) -> f64 {
        f64::from(((at - self.from).dot(self.metamer) / self.metamer.length_sq()).round())
    }
}

#[derive(Default)]
pub struct Tips {
    /// The last metamer of the main stem and of the lowest branch, kept while the plant is grown again.
    ends: [Option<Joint>; 2],
    pulls: [Option<Pull>; 2],
    is_touched: bool,
    mesh: Option<Arc<BakedMesh>>,
}

pub fn draw_out(mut hands: Hands, mut tips: Local<Tips>) {
    let controls = hands.controls(Handle::Tip);
    if controls.is_empty() {
        return;
    }
    if hands.is_afresh() {
        *tips = Tips::default();
    }
    if hands.crop().is_some() {
        let joints = posed_crop(&mut hands).map_or(Vec::new(), |crop| joints(crop, 0));
        let lowest = joints.iter().filter_map(|joint| joint.branch).min();
        let end = |branch| joints.iter().rfind(|joint| joint.branch == branch).copied();
        tips.ends = [end(None), lowest.and_then(|node| end(Some(node)))];
    }
    let words = match hands.control(Handle::Buds) {
        Some(_) => "Tap a bud to wake it. Drag a tip to lengthen its shoot.",
        None => "Drag the tip up or down.",
    };
    hands.prompt(words, None);
    for (index, control) in controls.iter().enumerate().take(2) {
        tips.handle(&mut hands, index, control);
    }
}

impl Tips {
    fn handle(&mut self, hands: &mut Hands, index: usize, control: &Control) -> Option<()> {
        let end = self.ends[index]?;
        let way = (end.node - end.base).normalize_or(Vec3::Y);
        let mesh = self.mesh.get_or_insert_with(|| bud_mesh().into());
        let place = Transform::from_translation(end.node);
        hands.put(
            mesh,
            place.with_rotation(Quat::from_rotation_arc(Vec3::Y, way)),
            PropLight::Lamp,
        );
        let node = hands.project(end.node)?;
        let seen = (hands.project(end.node + 0.01 * way)? - node).normalized();
        let length = node.distance(hands.project(end.base)?);
        let at = node + 26.0 * seen;
        let value = *hands.session.values.get(&control.name)?;
        let grab = hands.grab(["Tip of the stem", "Tip of a branch"][index], at, 24.0);
        let Some(held_at) = grab.held_at else {
            self.pulls[index] = None;
            let [more, less] = [[Key::ArrowUp, Key::ArrowDown], [Key::PageUp, Key::PageDown]]
                [index]
                .map(|key| f32::from(hands.pressed(key)));
            let steps = (more - less + grab.nudge.y + f32::from(grab.is_tapped)).clamp(-1.0, 1.0);
            if steps != 0.0 {
                self.is_touched = true;
                rewrite(hands, control, value + f64::from(steps) * control.step);
            } else if !self.is_touched {
                point_the_way(hands, at + 30.0 * seen, at + 80.0 * seen);
            }
            return None;
        };
        let pull = *self.pulls[index].get_or_insert(Pull {
            from: at,
            metamer: seen * (1.3 * length).clamp(METAMER_POINTS.0, METAMER_POINTS.1),
            value,
        });
        self.is_touched = true;
        rewrite(
            hands,
            control,
            pull.value + pull.metamers_to(held_at) * control.step,
        );
        let stroke = Stroke::new(2.0_f32, Color32::WHITE);
        hands.painter().line_segment([node, held_at], stroke);
        hands.painter().circle_stroke(held_at, 12.0, stroke);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_pull_along_the_shoot_counts() {
        let pull = Pull {
            from: egui::pos2(500.0, 400.0),
            metamer: egui::vec2(0.0, -40.0),
            value: 3.0,
        };
        let to = [(700.0, 395.0), (520.0, 285.0), (500.0, 445.0)];
        assert_eq!(to.map(|at| pull.metamers_to(at.into())), [0.0, 3.0, -1.0]);
    }
}
