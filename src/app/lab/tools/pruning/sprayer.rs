//! Spraying a crop. Each control with this handle is one tankful.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, Pos2, Rect, vec2};

use super::day_control::{day_for, done_on, last_try, undo};
use super::garden_kit::{SPRAYER, hold, open_area, undo_ring};
use crate::app::lab::tools::hands::Hands;
use crate::lab::{Control, Handle};
use crate::math::Key;
use crate::model::field::FieldLayout;

const SPRAYER_POINTS: f32 = 120.0;
/// From the nozzle to the middle of the tank.
const TO_TANK: egui::Vec2 = vec2(0.82 * SPRAYER_POINTS, 0.3 * SPRAYER_POINTS);
/// How long it takes to pass over the crop by itself.
const SWEEP_S: f64 = 1.3;
/// A crop that has been sprayed by hand for this long needs no such pass.
const ENOUGH_S: f64 = 0.7;
const DROPS: u64 = 260;

#[derive(Default)]
pub struct Spraying {
    /// When the sprayer in the hand first came over the crop.
    over_since_s: Option<f64>,
    sweep_began_s: Option<f64>,
}

pub fn spray(mut hands: Hands, mut state: Local<Spraying>) {
    if hands.is_afresh() {
        *state = default();
    }
    let tanks = hands.controls(Handle::Sprayer);
    if !tanks.is_empty() {
        offer(&mut hands, tanks, &mut state);
    }
}

fn offer(hands: &mut Hands, tanks: Vec<Control>, state: &mut Spraying) -> Option<()> {
    let before = last_try(hands, &tanks);
    let is_used = |tank: &Control| done_on(hands, tank).is_some();
    let (used, full): (Vec<_>, Vec<_>) = tanks.into_iter().partition(is_used);
    let is_pressed = ask(hands, used.len(), full.len());
    let (middle, crop) = crop_in_window(hands)?;
    let open = open_area(hands)?;
    let rest = Pos2::new(open.right() - 200.0, open.center().y - 90.0);
    let next = full
        .first()
        .and_then(|tank| Some((tank, day_for(hands, tank)?)));
    let now_s = hands.now_s();
    let mut nozzle = None;
    if let Some((tank, day)) = next {
        let grab = hands.grab("Sprayer", rest + TO_TANK, 52.0);
        nozzle = grab.held_at.map(|held| held - TO_TANK);
        if nozzle.is_some_and(|at| at.x < crop.right() + 40.0) {
            state.over_since_s.get_or_insert(now_s);
        }
        let is_done = grab.is_dropped && state.over_since_s.is_some();
        if is_done || grab.is_tapped || is_pressed {
            hands.session.set(&tank.name, day);
            hands.session.preview();
            let is_short = state
                .over_since_s
                .is_none_or(|since_s| now_s - since_s < ENOUGH_S);
            state.sweep_began_s = is_short.then_some(now_s);
            hands.animate();
        }
    }
    state.over_since_s.take_if(|_| nozzle.is_none());
    state
        .sweep_began_s
        .take_if(|began_s| now_s - *began_s > SWEEP_S);
    let swept = state.sweep_began_s.map(|began_s| {
        let share = ((now_s - began_s) / SWEEP_S) as f32;
        let (start, end) = (crop.right_top(), crop.left_top());
        start.lerp(end, share) + vec2(60.0, -50.0)
    });
    let at = nozzle.or(swept).unwrap_or(rest);
    hold(
        hands,
        &SPRAYER,
        (at, middle),
        SPRAYER_POINTS,
        Quat::IDENTITY,
    );
    if state.over_since_s.is_some() || swept.is_some() {
        mist(hands, at);
    }
    if let Some(words) = before {
        let above = Pos2::new(open.right() - 16.0, rest.y - 60.0);
        hands.tag(above, Align2::RIGHT_BOTTOM, &words);
    }
    let under = rest + TO_TANK + vec2(0.0, 56.0);
    hands.tag(under, Align2::CENTER_TOP, &tanks_left(full.len()));
    let last = used.last()?;
    // In the corner, it is clear of the plots' signs.
    let corner = open.right_bottom() - vec2(50.0, 50.0);
    undo_ring(hands, "Undo a spray", corner).then(|| undo(hands, last))
}

fn tanks_left(count: usize) -> String {
    match count {
        0 => "Empty".to_owned(),
        1 => "1 tank left".to_owned(),
        _ => format!("{count} tanks left"),
    }
}

/// Returns whether its button was pressed, which it has until there is something to grow.
fn ask(hands: &mut Hands, used: usize, full: usize) -> bool {
    let (words, button) = match (hands.control(Handle::Pinch), used, full) {
        (Some(_), ..) => ("Pick days below. Spray, pinch the tip, or both.", None),
        (_, 0, _) => (
            "Pick a day below, then drag the sprayer over the crop.",
            Some("Spray it"),
        ),
        (_, _, 0) => ("Every tank is used.", None),
        _ => ("Pick a day for the next tank, or grow it.", None),
    };
    hands.prompt(words, button)
}

/// The middle of the student's plot, or of the plant that is shown alone, and the box around its top.
fn crop_in_window(hands: &Hands) -> Option<(Vec3, Rect)> {
    let crop = hands.playback.as_deref()?.simulation()?;
    let height_m = crop.season().plots[0].days.last()?.canopy.height_m as f32;
    let ground = match hands.rig.mode().shows_field() {
        true => FieldLayout::new(crop.scenario()).stands[0].area,
        false => bevy::math::Rect::new(-0.25, 0.0, 0.25, 0.0),
    };
    let raised = |at: Vec2| Vec3::new(at.x, height_m, at.y);
    let ends = [ground.min.x, ground.max.x].map(|x| raised(ground.center().with_x(x)));
    let seen = Rect::from_two_pos(hands.project(ends[0])?, hands.project(ends[1])?);
    Some((raised(ground.center()), seen))
}

/// A fan of drops from the nozzle.
fn mist(hands: &Hands, nozzle: Pos2) {
    let painter = hands.painter();
    for drop in 0..DROPS {
        let draw = |which| Key::new(drop).child(which).unit();
        let flown = (draw(0) + 1.8 * hands.now_s()).fract() as f32;
        let way = egui::Vec2::angled(1.75 + 0.9 * draw(1) as f32);
        let at = nozzle + 170.0 * flown * way + vec2(0.0, 50.0 * flown * flown);
        let colour = Color32::from_rgb(205, 235, 255).gamma_multiply(1.0 - flown * flown);
        painter.circle_filled(at, 14.0 * flown, colour.gamma_multiply(0.05));
        painter.circle_filled(at, 1.0 + draw(2) as f32, colour);
    }
    hands.animate();
}
