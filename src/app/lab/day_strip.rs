//! The strip along the bottom, on which a student drags the sun through the season.

use bevy::prelude::{Local, Res, ResMut};
use bevy_egui::egui::{
    self, Align2, Color32, EventFilter, FontId, Key, Pos2, Rangef, RichText, Sense, Ui, Vec2,
    WidgetInfo, WidgetType, pos2, vec2,
};

use super::room::{CardRoom, GAP, float};
use super::session::{LabSession, Phase};
use crate::app::keyboard::Keyboard;
use crate::app::layout::RootUi;
use crate::app::widgets::theme;
use crate::lab::Lab;
use crate::model::environment::calendar::days_between;
use crate::model::subject::Playback;

/// In points, as is the next.
const WIDTH: f32 = 620.0;
const HEIGHT: f32 = 44.0;
/// The play button runs through all the days in this time.
const PLAYING_S: f64 = 10.0;

/// The first and the last day of the strip.
type Days = (i64, i64);

/// `set_off` is the day from which a try is growing.
pub fn show(
    ui: Res<RootUi>,
    keyboard: Res<Keyboard>,
    session: Res<LabSession>,
    playback: Option<ResMut<Playback>>,
    mut room: ResMut<CardRoom>,
    mut set_off: Local<Option<i64>>,
) {
    room.strip = None;
    // A season has a calendar of its own.
    if session
        .page()
        .is_some_and(|(step, _)| step.season.is_some())
    {
        return;
    }
    let lab = &session.evaluator.lab;
    let Some(mut playback) = playback else { return };
    let Some(scenario) = playback.scenario() else {
        return;
    };
    let start = days_between(lab.origin, scenario.start());
    let day_at = |moment: f64| start + (moment.ceil() as i64 - 1).max(0);
    let day = day_at(playback.moment());
    let end = playback.end().unwrap_or(f64::MAX);
    let has_result = session
        .page()
        .is_some_and(|(_, page)| page.result.is_some() && page.nursery.is_none());
    *set_off = session.held.as_ref().map(|_| set_off.unwrap_or(day));
    let days = match &session.held {
        Some((_, moment)) => set_off.map(|first| (first, day_at(moment.min(end)))),
        None if session.phase() == Phase::Reviewing && has_result => {
            let last = playback
                .end()
                .map(|end| playback.horizon.unwrap_or(end).min(end));
            last.map(|last| (start, day_at(last)))
        }
        None => session.days_to_choose(&playback),
    };
    let Some(days) = days.filter(|(first, last)| first < last) else {
        return;
    };
    let area = room.beside_card(&ui).shrink(GAP);
    let place = (Align2::CENTER_BOTTOM, area.center_bottom());
    room.strip = Some(float(&ui, "day strip", place, vec2(8.0, 2.0), |ui| {
        let size = vec2(WIDTH.min(area.width()) - 16.0, HEIGHT);
        let row = egui::Layout::left_to_right(egui::Align::Center);
        ui.allocate_ui_with_layout(size, row, |ui| {
            let is_open = session.held.is_none();
            if is_open {
                play_button(ui, &keyboard, &session, &mut playback, (day, days));
            }
            let date =
                RichText::new(lab.date(day as f64).strftime("%-d %b").to_string()).size(17.0);
            let date = egui::Label::new(date.color(Color32::WHITE));
            ui.add_sized([62.0, HEIGHT], date.extend());
            if let Some(chosen) = rail(ui, lab, (day, days), is_open.then_some(&keyboard)) {
                session.go_to_day(&mut playback, chosen);
            }
        });
    }));
}

fn play_button(
    ui: &mut Ui,
    keyboard: &Keyboard,
    session: &LabSession,
    playback: &mut Playback,
    (day, (first, last)): (i64, Days),
) {
    let (sign, name) = match playback.playing {
        true => ("⏸", "Pause"),
        false => ("▶", "Let the days pass"),
    };
    let button = ui.add(
        egui::Button::new(sign)
            .min_size(vec2(40.0, 36.0))
            .corner_radius(8),
    );
    button.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, name));
    if button.on_hover_text(format!("{name} (Space)")).clicked() || keyboard.shortcut(Key::Space) {
        let plays = !playback.playing;
        session.go_to_day(playback, if plays && day >= last { first } else { day });
        playback.playing = plays;
        playback.speed = ((last - first) as f64 / PLAYING_S).max(2.0);
    } else if playback.playing && day >= last {
        session.go_to_day(playback, last);
    }
}

/// Without a keyboard, it only shows how far a try has grown. Returns the day that was chosen.
fn rail(
    ui: &mut Ui,
    lab: &Lab,
    (day, (first, last)): (i64, Days),
    keyboard: Option<&Keyboard>,
) -> Option<i64> {
    let sense = keyboard.map_or(Sense::hover(), |_| Sense::drag());
    let (area, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), sense);
    let span = area.x_range().shrink(18.0);
    let days = Rangef::new(first as f32, last as f32);
    let mut chosen = response
        .interact_pointer_pos()
        .map(|at| egui::remap_clamp(at.x, span, days).round() as i64);
    if let Some(keyboard) = keyboard {
        response.widget_info(|| WidgetInfo::slider(true, day as f64, "Day"));
        let moved = days_moved(ui, keyboard, &response, last - first);
        chosen = chosen.or((moved != 0).then(|| (day + moved).clamp(first, last)));
    }
    let at = |day: i64| pos2(egui::remap_clamp(day as f32, days, span), area.top() + 18.0);
    let sun = at(chosen.unwrap_or(day));
    let painter = ui.painter();
    painter.line_segment([at(first), at(last)], (6.0_f32, theme::RAISED));
    painter.line_segment([at(first), sun], (6.0_f32, theme::GREEN));
    let mut free_from = area.left();
    // A short strip may hold no first of a month.
    let has_weeks = last - first < 50;
    let (style, label_width) = if has_weeks {
        ("%-d %b", 46.0)
    } else {
        ("%b", 30.0)
    };
    let is_marked = |day: &i64| match has_weeks {
        true => (day - first) % 7 == 0,
        false => lab.date(*day as f64).day() == 1,
    };
    for marked in (first..=last).filter(is_marked) {
        let mark = at(marked);
        painter.vline(mark.x, mark.y - 5.0..=mark.y + 9.0, (1.0_f32, theme::MUTED));
        if mark.x >= free_from {
            let name = lab.date(marked as f64).strftime(style);
            let font = FontId::proportional(12.0);
            painter.text(
                mark + vec2(0.0, 10.0),
                Align2::CENTER_TOP,
                name,
                font,
                theme::MUTED,
            );
            free_from = mark.x + label_width;
        }
    }
    match keyboard {
        Some(_) => draw_sun(painter, sun, response.hovered() || response.has_focus()),
        None => drop(painter.circle_filled(sun, 6.0, theme::GOLD)),
    }
    if keyboard.is_some() {
        response.on_hover_cursor(egui::CursorIcon::Grab);
    }
    chosen.filter(|chosen| *chosen != day)
}

/// The arrows move by a twentieth of the strip, and the comma and the full stop by a day.
fn days_moved(ui: &Ui, keyboard: &Keyboard, rail: &egui::Response, length: i64) -> i64 {
    let filter = EventFilter {
        horizontal_arrows: true,
        ..Default::default()
    };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(rail.id, filter));
    let stride = (length / 20).max(1);
    let moves = [
        (Key::ArrowLeft, -stride),
        (Key::ArrowRight, stride),
        (Key::Comma, -1),
        (Key::Period, 1),
        (Key::Home, -length),
        (Key::End, length),
    ];
    let is_pressed = |key| match key {
        Key::ArrowLeft | Key::ArrowRight if !rail.has_focus() => keyboard.shortcut(key),
        _ => keyboard.outside_text(key),
    };
    let pressed = moves.into_iter().filter(|(key, _)| is_pressed(*key));
    pressed.map(|(_, days)| days).sum()
}

fn draw_sun(painter: &egui::Painter, at: Pos2, is_lit: bool) {
    let colour = if is_lit { Color32::WHITE } else { theme::GOLD };
    for ray in 0..8 {
        let way = Vec2::angled(ray as f32 * std::f32::consts::FRAC_PI_4);
        painter.line_segment([at + way * 12.0, at + way * 17.0], (2.5_f32, colour));
    }
    painter.circle(at, 10.0, theme::GOLD, (1.5_f32, colour));
}
