//! Walking by touch: a stick for the left thumb, a lift for the right, and a drag anywhere else to look.

use std::collections::HashMap;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, Color32, Id, Pos2, Sense, Ui, WidgetInfo, WidgetType, vec2};

use super::pointer::{DRAG_RAD_PER_POINT, is_holding};
use super::rig::{CameraRig, ViewMode};
use super::view::SceneView;
use crate::app::layout::{RootUi, TouchScreen, UiSystems};
use crate::app::screen::{Screen, is_exploring};
use crate::app::widgets::theme;

/// In points: how far a stick's knob travels, and the knob's radius.
const REACH: f32 = 44.0;
const KNOB: f32 = 24.0;
const MARGIN: f32 = 18.0;

pub fn plugin(app: &mut App) {
    let has_touch_screen = |screen: Res<TouchScreen>| screen.0;
    let controls = (steer, dive_button).run_if(has_touch_screen.and_then(is_exploring));
    app.add_systems(
        EguiPrimaryContextPass,
        (controls, look)
            .run_if(not(is_holding))
            .in_set(UiSystems::Overlays),
    );
}

/// Where each finger came down and where it is, in points.
fn fingers<'a>(ui: &Ui, touches: &'a Touches) -> impl Iterator<Item = (u64, Pos2, Pos2)> + 'a {
    let zoom = ui.ctx().zoom_factor();
    let in_points = move |position: Vec2| Pos2::new(position.x, position.y) / zoom;
    let finger = move |touch: &bevy::input::touch::Touch| {
        let start = in_points(touch.start_position());
        (touch.id(), start, in_points(touch.position()))
    };
    touches.iter().map(finger)
}

/// Draws a stick in a corner of the scene, and returns how far it is pushed: right and up, to 1.
/// `travel` is 1 along each axis that it can move on.
fn stick(
    ui: &Ui,
    touches: &Touches,
    name: &str,
    place: (Align2, Pos2),
    travel: egui::Vec2,
) -> Vec2 {
    let area = egui::Area::new(Id::new(name))
        .pivot(place.0)
        .fixed_pos(place.1)
        .fade_in(false);
    let shown = area.show(ui.ctx(), |ui| {
        let size = 2.0 * (REACH * travel + egui::Vec2::splat(KNOB));
        let (well, response) = ui.allocate_exact_size(size, Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Slider, true, name));
        let finger = fingers(ui, touches).find(|(_, start, _)| well.contains(*start));
        let offset = finger.map_or(egui::Vec2::ZERO, |(.., now)| (now - well.center()) * travel);
        let push = Vec2::new(offset.x, -offset.y).clamp_length_max(REACH) / REACH;
        let painter = ui.painter();
        painter.rect_filled(well, size.x / 2.0, Color32::from_black_alpha(120));
        let knob = well.center() + REACH * vec2(push.x, -push.y);
        painter.circle_filled(knob, KNOB - 2.0, Color32::from_white_alpha(210));
        let font = egui::FontId::proportional(12.5);
        painter.text(knob, Align2::CENTER_CENTER, name, font, theme::WELL);
        push
    });
    shown.inner
}

fn steer(
    ui: Res<RootUi>,
    view: Res<SceneView>,
    touches: Res<Touches>,
    time: Res<Time<Real>>,
    mut rig: ResMut<CameraRig>,
) {
    let (Some(shown), Some(walker)) = (view.shown(), rig.first_person()) else {
        return;
    };
    let corner = |corner: Align2| (corner, corner.pos_in_rect(&shown.area.shrink(MARGIN)));
    let walk = stick(
        &ui,
        &touches,
        "Move",
        corner(Align2::LEFT_BOTTOM),
        vec2(1.0, 1.0),
    );
    let lift = stick(
        &ui,
        &touches,
        "Rise",
        corner(Align2::RIGHT_BOTTOM),
        vec2(0.0, 1.0),
    );
    // The frame in which a finger lands may come after a long rest.
    if !touches.any_just_pressed() {
        let seconds = time.delta_secs().min(0.4);
        walker.advance(Vec3::new(walk.x, lift.y, walk.y), seconds);
    }
}

/// What the keys W and 5 do among the roots.
fn dive_button(ui: Res<RootUi>, view: Res<SceneView>, mut rig: ResMut<CameraRig>) {
    let Some(shown) = view.shown().filter(|_| rig.mode() == ViewMode::Roots) else {
        return;
    };
    let text = if rig.is_diving() {
        "Back out"
    } else {
        "Fly in"
    };
    let beside_lift = shown.area.right_bottom() - vec2(2.0 * (MARGIN + KNOB), MARGIN);
    let area = egui::Area::new(Id::new("touch mode"))
        .pivot(Align2::RIGHT_BOTTOM)
        .fixed_pos(beside_lift);
    let button = egui::Button::new(text).wrap_mode(egui::TextWrapMode::Extend);
    if area.show(ui.ctx(), |ui| ui.add(button)).inner.clicked() {
        match rig.is_diving() {
            true => rig.switch(ViewMode::Roots),
            false => rig.dive(),
        }
    }
}

/// Turns the head by each finger that came down on the scene itself.
fn look(
    ui: Res<RootUi>,
    view: Res<SceneView>,
    touches: Res<Touches>,
    screen: Res<State<Screen>>,
    mut rig: ResMut<CameraRig>,
    mut last: Local<HashMap<u64, Pos2>>,
) {
    let before = std::mem::take(&mut *last);
    let (Some(shown), Some(walker)) = (view.shown(), rig.first_person()) else {
        return;
    };
    let is_on_scene = |start: Pos2| {
        let layer = ui.ctx().layer_id_at(start);
        shown.area.contains(start)
            && layer.is_none_or(|layer| layer.order == egui::Order::Background)
            && matches!(**screen, Screen::Explore | Screen::Lab)
    };
    for (id, start, now) in fingers(&ui, &touches).filter(|(_, start, _)| is_on_scene(*start)) {
        let drag = now - *before.get(&id).unwrap_or(&start);
        walker.turn(Vec2::new(-drag.x, -drag.y) * DRAG_RAD_PER_POINT);
        last.insert(id, now);
    }
}
