//! Pruning a tree. Its parts are copies of one another, so one cut is made on every part of that kind.

use std::collections::HashMap;
use std::f32::consts::PI;
use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{Align2, Color32, Pos2, Stroke, vec2};

use super::garden_kit::{SHEARS_HALF, hold, open_area, undo_ring};
use super::limb::Limb;
use super::stretch::adjust;
use crate::app::lab::tools::hands::Hands;
use crate::lab::{Control, Cut, Handle};
use crate::math::ease;
use crate::view::{BakedMesh, PropLight};

const SHEARS_POINTS: f32 = 105.0;
/// Shears that are let go within this many points of a mark cut there.
const REACH_POINTS: f32 = 75.0;
/// The longest that pieces take to fall, in seconds.
const FALL_S: f32 = 1.6;
const CUTS: [(Cut, &str); 3] = [
    (Cut::Tip, "Cut the tip back"),
    (Cut::Branch, "Cut off a branch"),
    (Cut::Twig, "Cut off a twig"),
];

/// A place where the tree can be cut.
struct Mark {
    cut: Cut,
    control: Control,
    point: Vec3,
    at: Pos2,
}

/// Something that has been cut off.
struct Piece {
    mesh: Arc<BakedMesh>,
    /// Where it grew.
    place: Transform,
    middle: Vec3,
}

/// A cut of this try.
pub struct MadeCut {
    control: Control,
    point: Vec3,
    pieces: Vec<Piece>,
    made_s: f64,
}

pub fn prune(mut hands: Hands, mut made: Local<Vec<MadeCut>>) {
    if hands.is_afresh() {
        made.clear();
    }
    let controls = CUTS.map(|(cut, _)| hands.control(Handle::Shears(cut)));
    if controls.iter().all(Option::is_none) {
        return;
    }
    hands.prompt("Drag the shears to a red mark, or tap the mark.", None);
    cut_at_marks(&mut hands, &mut made);
    for cut in made.iter() {
        cut.show_pieces(&mut hands);
    }
    offer_undo(&mut hands, controls, &mut made);
}

fn cut_at_marks(hands: &mut Hands, made: &mut Vec<MadeCut>) -> Option<()> {
    let open = open_area(hands)?;
    let rest = Pos2::new(open.right() - 130.0, open.top() + 0.25 * open.height());
    let shears = hands.grab("Shears", rest + vec2(20.0, 0.0), 46.0);
    let marks = CUTS
        .iter()
        .filter_map(|(cut, name)| show_mark(hands, *cut, name));
    let marks: Vec<_> = marks.collect();
    let distance = |mark: &Mark| {
        shears
            .held_at
            .map_or(f32::MAX, |held| held.distance(mark.at))
    };
    let nearest = marks
        .iter()
        .min_by(|a, b| distance(&a.0).total_cmp(&distance(&b.0)));
    let reached = nearest.filter(|(mark, _)| distance(mark) < REACH_POINTS);
    let chosen = (marks.iter().find(|(_, is_tapped)| *is_tapped))
        .or(reached.filter(|_| shears.is_dropped))
        .or(marks.first().filter(|_| shears.is_tapped));
    if let Some((mark, _)) = chosen {
        let left = hands.shown()?.frame.eye.rotation * Vec3::NEG_X;
        made.push(MadeCut {
            control: mark.control.clone(),
            point: mark.point,
            pieces: pieces(Limb::shown_trunk(hands)?, mark.cut, left),
            made_s: hands.now_s(),
        });
        adjust(hands, &mark.control, None, 1.0);
    }
    let held = reached.map(|(mark, _)| mark.at).or(shears.held_at);
    show_shears(hands, held, rest, made.last());
    Some(())
}

/// In the hand, snapping shut on the last cut, or on their way back to rest.
fn show_shears(hands: &mut Hands, held: Option<Pos2>, rest: Pos2, last: Option<&MadeCut>) {
    let age_s = last.map_or(FALL_S, |cut| (hands.now_s() - cut.made_s) as f32);
    let cut_at = last.and_then(|cut| hands.project(cut.point));
    let returning = cut_at.map(|at| at.lerp(rest, ease(0.6, 1.1, age_s)));
    // The branch lies between the blades, and not at the bolt.
    let at = held.or(returning).unwrap_or(rest) + vec2(18.0, 0.0);
    let open_rad = 0.36 * (1.0 - ease(0.0, 0.12, age_s) + ease(0.6, 1.1, age_s));
    for flip in [0.0, PI] {
        let turn = Quat::from_rotation_x(flip) * Quat::from_rotation_z(-open_rad);
        hold(hands, &SHEARS_HALF, (at, Vec3::ZERO), SHEARS_POINTS, turn);
    }
}

/// Draws the mark of a cut that can still be made. Also returns whether it was tapped.
fn show_mark(hands: &Hands, cut: Cut, name: &str) -> Option<(Mark, bool)> {
    let control = hands.control(Handle::Shears(cut))?;
    if hands.session.values[&control.name] >= control.range.1 {
        return None;
    }
    let trunk = Limb::shown_trunk(hands)?;
    let left = hands.shown()?.frame.eye.rotation * Vec3::NEG_X;
    let (limb, share) = match cut {
        Cut::Tip => trunk.shoot(0).map(|limb| (limb, kept_share(limb)))?,
        Cut::Branch => (farthest(trunk.whorls().first()?, left), 0.15),
        Cut::Twig => (farthest(trunk.shoot(4)?.whorls().last()?, Vec3::Y), 0.2),
    };
    let point = limb.point(share);
    let at = hands.project(point)?;
    let across = 15.0 * (hands.project(limb.point(1.0))? - at).normalized().rot90();
    for (width, colour) in [
        (8.0_f32, Color32::WHITE),
        (5.0, Color32::from_rgb(225, 40, 30)),
    ] {
        let stroke = Stroke::new(width, colour);
        hands
            .painter()
            .line_segment([at - across, at + across], stroke);
    }
    match cut {
        Cut::Branch => hands.tag(at + vec2(-24.0, 14.0), Align2::RIGHT_CENTER, name),
        _ => hands.tag(at + vec2(24.0, 0.0), Align2::LEFT_CENTER, name),
    }
    let grab = hands.grab(name, at, 0.0);
    let mark = Mark {
        cut,
        control,
        point,
        at,
    };
    Some((mark, grab.is_tapped || grab.is_dropped))
}

/// The share of a branch that is left when its last year's growth is cut.
fn kept_share(branch: Limb) -> f32 {
    1.0 - 1.0 / branch.years()
}

/// The shoot of a whorl that reaches farthest in a direction.
fn farthest<'a>(whorl: &[Limb<'a>], way: Vec3) -> Limb<'a> {
    let reach = |limb: &Limb| limb.point(1.0).dot(way);
    let farther = |a: Limb<'a>, b: &Limb<'a>| if reach(b) > reach(&a) { *b } else { a };
    whorl.iter().fold(whorl[0], farther)
}

/// All that a cut takes from a tree.
fn pieces(trunk: Limb, cut: Cut, left: Vec3) -> Vec<Piece> {
    let whorls = trunk.whorls();
    let branches = whorls.iter().flatten();
    let longest = branches.clone().map(Limb::years).fold(0.0, f32::max);
    let limbs: Vec<(Limb, f32)> = match cut {
        Cut::Branch => Vec::from_iter(whorls.iter().map(|whorl| (farthest(whorl, left), 0.0))),
        Cut::Tip => (branches.filter(|limb| limb.years() == longest))
            .map(|limb| (*limb, kept_share(*limb)))
            .collect(),
        Cut::Twig => (branches.flat_map(Limb::whorls))
            .map(|whorl| (farthest(&whorl, Vec3::Y), 0.0))
            .collect(),
    };
    let mut meshes = HashMap::new();
    let piece = |(limb, kept): (Limb, f32)| {
        let kept_m = limb.point(kept).distance(limb.point(0.0));
        let bake = || Arc::new(BakedMesh::of_branch(limb.grove, limb.own.name, kept_m));
        Piece {
            mesh: meshes.entry(limb.own.name).or_insert_with(bake).clone(),
            place: limb.place,
            middle: limb.point(kept.midpoint(1.0)),
        }
    };
    limbs.into_iter().map(piece).collect()
}

impl MadeCut {
    /// They fall, and then lie on the grass.
    fn show_pieces(&self, hands: &mut Hands) {
        let age_s = (hands.now_s() - self.made_s) as f32;
        let highest_m = self
            .pieces
            .iter()
            .map(|piece| piece.middle.y)
            .fold(0.1, f32::max);
        let fallen_m = highest_m * (age_s / FALL_S).powi(2);
        for piece in &self.pieces {
            let share = (fallen_m / piece.middle.y.max(0.01)).min(1.0);
            let heading = piece.place.rotation * Vec3::Y;
            let level = heading.with_y(0.0).normalize_or(Vec3::X);
            let turn = Quat::IDENTITY.slerp(Quat::from_rotation_arc(heading, level), share);
            let mut place = piece.place;
            place.rotate_around(piece.middle, turn);
            place.translation.y -= share * (piece.middle.y - 0.08);
            hands.put(&piece.mesh, place, PropLight::Day);
        }
        if age_s < FALL_S {
            hands.animate();
        }
    }
}

/// Undoes the last cut of this try or, after those, one that is left from the try before.
fn offer_undo(
    hands: &mut Hands,
    controls: [Option<Control>; 3],
    made: &mut Vec<MadeCut>,
) -> Option<()> {
    let is_cut = |control: &Control| hands.session.values[&control.name] > control.range.0;
    let earlier = controls.into_iter().flatten().find(is_cut);
    let control = made.last().map(|cut| cut.control.clone()).or(earlier)?;
    let at = open_area(hands)?.right_bottom() - vec2(60.0, 60.0);
    undo_ring(hands, "Undo a cut", at).then(|| {
        made.pop();
        adjust(hands, &control, None, -1.0);
    })
}
