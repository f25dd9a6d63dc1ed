//! A farming season in the window: a can and a sack, a calendar with the news, the soil cut away, and a receipt.

mod calendar;
mod cutaway;
mod doses;
mod falling;
mod farm;
mod icons;
mod props;
mod receipt;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, pos2, vec2};

use super::session::Phase;
use super::tools::{Hands, ToolSystems};
use crate::view::{Eye, WeatherShown};
use doses::Doses;
use falling::Falling;
use farm::Farm;

/// A turn's days pass in this time.
const TURN_S: f64 = 2.5;
/// The pace from the last turn to the harvest.
const RIPENING_DAYS_PER_S: f64 = 15.0;
/// The room for the tools between the two cutaways, in points.
const TOOLS: egui::Vec2 = vec2(190.0, 160.0);

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, play.in_set(ToolSystems));
}

fn play(mut hands: Hands, mut doses: Local<Doses>, mut falling: Local<Falling>) {
    let evaluator = hands.session.evaluator.clone();
    let Some(farm) = Farm::of(&hands, &evaluator) else {
        return;
    };
    if hands.is_afresh() {
        doses.begin_turn();
    }
    let room = hands.session.free_area.intersect(hands.ui.max_rect());
    let room = room.shrink(8.0);
    if let Some(eye) = eye(&hands, &farm, room) {
        hands.look_from(eye);
    }
    // The sky knows only the site's weather, and would rain on a drought or on the harvest.
    let date = evaluator.lab.date(farm.day as f64);
    let mut events = farm.plots[0].ground.events.iter();
    let is_dry = farm.phase == Phase::Reviewing || events.any(|event| event.keeps_rain_off(date));
    hands.field.weather = if is_dry {
        WeatherShown::Fair
    } else {
        WeatherShown::Daily
    };
    falling.show(&hands, &farm);
    if farm.phase == Phase::Growing
        && let Some(playback) = &mut hands.playback
    {
        playback.speed = match farm.day < farm.turns.day(farm.turns.count) {
            true => farm.turns.days as f64 / TURN_S,
            false => RIPENING_DAYS_PER_S,
        };
    }
    let (cutaways, tools) = bottom_row(room, farm.plots.len());
    match (farm.phase, &farm.page.receipt) {
        (Phase::Reviewing, Some(bill)) => receipt::show(&hands, &farm, bill, room),
        (Phase::Setting | Phase::Growing, _) => calendar::show(&hands, &farm, room),
        _ => return,
    }
    if farm.phase == Phase::Setting {
        doses.hand_out(&mut hands, &farm, tools, cutaways[0]);
    } else if farm.phase == Phase::Growing {
        doses.keep_for_next_turn(&mut hands, &farm, tools);
    }
    // The receipt has the rival's figures, and takes the room of their cutaway.
    let count = if farm.phase == Phase::Reviewing { 1 } else { 2 };
    for (index, place) in cutaways.into_iter().enumerate().take(count) {
        cutaway::show(&hands, &farm, index, place);
    }
}

/// The places of the student's cutaway and, where it fits, the rival's; and that of the tools between them.
fn bottom_row(room: egui::Rect, plots: usize) -> (Vec<egui::Rect>, egui::Rect) {
    let (least, most) = cutaway::WIDTH;
    let spare = room.width() - TOOLS.x;
    let count = if plots > 1 && spare >= 2.0 * least {
        2.0
    } else {
        1.0
    };
    let size = vec2((spare / count).clamp(least, most), cutaway::HEIGHT);
    let left = room.center().x - (count * size.x + TOOLS.x) / 2.0;
    let place =
        |x: f32, size: egui::Vec2| egui::Rect::from_min_size(pos2(x, room.bottom() - size.y), size);
    let cutaway = |index: u8| place(left + f32::from(index) * (size.x + TOOLS.x), size);
    (
        (0..count as u8).map(cutaway).collect(),
        place(left + size.x, TOOLS),
    )
}

/// From the south, as near as shows both plots between the calendar and the cutaways.
fn eye(hands: &Hands, farm: &Farm, room: egui::Rect) -> Option<Eye> {
    let shown = hands.shown()?;
    let ground = farm
        .plots
        .iter()
        .map(|plot| plot.area)
        .reduce(|a, b| a.union(b))?;
    let foot = Vec3::new(ground.center().x, 0.0, ground.max.y);
    let away = Vec3::new(0.0, 0.36, 1.0).normalize();
    let mut eye = Eye::looking(foot + away, foot, 36.0);
    let half = eye.half_extent(shown.area.aspect_ratio());
    let width_share = (room.width() / shown.area.width()).max(0.3);
    let distance_m = 0.5 * ground.width() / (half.x * width_share);
    let seen_at = pos2(
        room.center().x,
        shown.area.bottom() - cutaway::HEIGHT - 40.0,
    );
    let aside = shown.in_picture(seen_at) * half * distance_m;
    eye.position = foot + away * distance_m - eye.rotation * aside.extend(0.0);
    Some(eye)
}
