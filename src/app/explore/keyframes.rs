//! The keyframes of the camera that is being edited: as marks on the timeline's strip, and as a list.

use bevy::prelude::{App, IntoScheduleConfigs, Res};
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{
    self, Align2, Color32, FontId, Key, Pos2, Rect, Sense, Shape, Stroke, Ui, pos2, vec2,
};

use super::panels::ExploreSystems;
use super::viewpoints::ViewpointEditor;
use crate::app::keyboard::Keyboard;
use crate::app::layout::{RootUi, UiSystems};
use crate::app::screen::is_exploring;
use crate::app::timeline::StripPlace;
use crate::app::widgets::theme;
use crate::model::scenario::KeyframeDate;
use crate::model::subject::Playback;
use crate::view::capture::{keyframe_date, keyframe_moments};

/// From a mark's middle to its corners, in points.
const RADIUS: f32 = 11.0;
/// A mark that is dragged this near to another takes its date, which holds time still between them.
const SNAP: f32 = 6.0;
const ADD_HELP: &str = "Add this view, at this date, to your camera's path (K)";

pub fn plugin(app: &mut App) {
    let on_strip = on_strip
        .after(ExploreSystems::Sides)
        .in_set(UiSystems::Panels);
    app.add_systems(EguiPrimaryContextPass, on_strip.run_if(is_exploring));
}

fn moments(editor: &ViewpointEditor, playback: &Playback) -> Vec<f64> {
    let first = f64::from(playback.subject().scenario().is_some());
    let span = (first, playback.end().unwrap_or(first));
    keyframe_moments(playback.subject(), editor.keyframes(), span)
}

fn on_strip(
    ui: Res<RootUi>,
    playback: Res<Playback>,
    keyboard: Res<Keyboard>,
    mut editor: ViewpointEditor,
) {
    let Some(strip) =
        StripPlace::in_this_frame(ui.ctx()).filter(|_| !editor.keyframes().is_empty())
    else {
        return;
    };
    let moments = moments(&editor, &playback);
    let middles = middles(&strip, &moments);
    ui.painter()
        .line(middles.clone(), Stroke::new(1.5_f32, theme::GOLD));
    let pressed_id = ui.id().with("pressed keyframe");
    for (index, &middle) in middles.iter().enumerate() {
        let reach = if theme::is_for_fingers(&ui) {
            36.0
        } else {
            2.0 * RADIUS
        };
        let area = Rect::from_center_size(middle, vec2(reach, reach));
        let response = ui.interact(area, pressed_id.with(index), Sense::CLICK | Sense::DRAG);
        let is_dated = editor.keyframes()[index].date.is_some();
        draw_mark(
            &ui,
            middle,
            index + 1,
            is_dated,
            editor.selected() == Some(index),
        );
        if response.clicked() {
            editor.go_to_keyframe(index, moments[index]);
        } else if response.drag_started() {
            editor.select(index);
        } else if let Some(at) = response
            .interact_pointer_pos()
            .filter(|_| response.dragged())
        {
            // Past another keyframe it changes its number, so it is the selected one that moves.
            let others = moments
                .iter()
                .enumerate()
                .filter(|(own, _)| Some(*own) != editor.selected());
            let near = others
                .map(|(_, moment)| *moment)
                .find(|&own| (strip.x(own) - at.x).abs() < SNAP);
            let moment = near.unwrap_or(strip.moment(at.x));
            editor.move_selected(keyframe_date(playback.subject(), moment));
        }
        let help = "Click to go there, and drag to change its date. Delete removes it.";
        (response.on_hover_cursor(egui::CursorIcon::ResizeHorizontal))
            .on_hover_text(format!("Keyframe {}. {help}", index + 1));
    }
    if keyboard.shortcut(Key::Delete) {
        editor.delete_selected();
    }
}

/// Marks that would cover one another stand side by side.
fn middles(strip: &StripPlace, moments: &[f64]) -> Vec<Pos2> {
    let step = 1.7 * RADIUS;
    let mut free_from = strip.area.left() + RADIUS;
    let mut middles = Vec::new();
    for (later, &moment) in (0..moments.len()).rev().zip(moments) {
        let limit = strip.area.right() - RADIUS - later as f32 * step;
        let x = strip.x(moment).max(free_from).min(limit);
        middles.push(pos2(x, strip.area.bottom() - RADIUS - 6.0));
        free_from = x + step;
    }
    middles
}

/// A numbered diamond, which is hollow for a keyframe that has no date of its own.
fn draw_mark(ui: &Ui, middle: Pos2, number: usize, is_dated: bool, is_selected: bool) {
    let colour = if is_selected {
        Color32::WHITE
    } else {
        theme::GOLD
    };
    let (fill, ink) = if is_dated {
        (colour, theme::WELL)
    } else {
        (theme::WELL, colour)
    };
    let corners = [
        vec2(0.0, -1.0),
        vec2(1.0, 0.0),
        vec2(0.0, 1.0),
        vec2(-1.0, 0.0),
    ];
    let corners = corners.map(|corner| middle + RADIUS * corner).to_vec();
    let painter = ui.painter();
    painter.add(Shape::convex_polygon(
        corners,
        fill,
        Stroke::new(1.5_f32, ink),
    ));
    painter.text(
        middle,
        Align2::CENTER_CENTER,
        number,
        FontId::proportional(12.0),
        ink,
    );
}

/// The same keyframes as buttons, which a keyboard or a finger can reach.
pub fn show(ui: &mut Ui, editor: &mut ViewpointEditor, playback: &Playback) {
    let moments = moments(editor, playback);
    ui.horizontal_wrapped(|ui| {
        if ui
            .button("+ Add keyframe")
            .on_hover_text(ADD_HELP)
            .clicked()
        {
            editor.drop_keyframe();
        }
        for (index, &moment) in moments.iter().enumerate() {
            let date = match keyframe_date(playback.subject(), moment) {
                KeyframeDate::Day(date) => date.strftime("%-d %b").to_string(),
                count => format!("{} {count}", playback.subject().time_unit()),
            };
            let button = egui::Button::new(format!("{}: {date}", index + 1));
            let button = ui.add(button.selected(editor.selected() == Some(index)));
            if button.on_hover_text("Go there").clicked() {
                editor.go_to_keyframe(index, moment);
            }
        }
    });
    if !moments.is_empty() {
        ui.horizontal_wrapped(|ui| {
            ui.add_enabled_ui(editor.selected().is_some(), |ui| {
                change_selected(ui, editor, playback)
            });
            editor.save_button(ui, "Save");
        });
    }
    ui.weak(match &moments[..] {
        [] => "Choose a view, and a date on the timeline, and add a keyframe. The camera passes through them.",
        [_] => "Now choose another view and date, and add the next.",
        [first, .., last] if first == last => "They have one date, so time stands still. Drag them apart on the timeline.",
        _ => "Each step between keyframes lasts equally long. Drag them on the timeline to change its pace.",
    });
}

fn change_selected(ui: &mut Ui, editor: &mut ViewpointEditor, playback: &Playback) {
    let mut button = |text: &str, help: &str| ui.button(text).on_hover_text(help).clicked();
    if button(
        "Use this view",
        "Give the selected keyframe the view in the window",
    ) {
        editor.aim_selected();
    }
    if button(
        "Use this date",
        "Give the selected keyframe the date on the timeline",
    ) {
        editor.move_selected(keyframe_date(playback.subject(), playback.moment()));
    }
    if button("Delete", "Remove the selected keyframe (Delete)") {
        editor.delete_selected();
    }
}
