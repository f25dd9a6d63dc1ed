//! The pointer, the fingers and the keys, while a plant is in the hand.

use bevy::prelude::*;
use bevy_egui::egui::{CursorIcon, InputState, Key, PointerButton, Response, Sense};

use super::holding::{APART_KEY, Hand, Holding, PULL_KEY};
use crate::app::keyboard::Keyboard;
use crate::app::layout::RootUi;
use crate::app::scene::{PICK_SLACK_PX, SceneView, ShownFrame};
use crate::view::HeldPlant;

const DRAG_RAD_PER_POINT: f32 = 0.01;
const ZOOM_PER_POINT: f32 = 0.005;

pub fn turn(
    ui: Res<RootUi>,
    view: Res<SceneView>,
    keyboard: Res<Keyboard>,
    time: Res<Time<Real>>,
    mut hand: ResMut<Hand>,
) {
    let (Some(holding), Some(shown)) = (&mut hand.0, view.shown()) else {
        return;
    };
    if keyboard.shortcut(PULL_KEY) || keyboard.shortcut(Key::Escape) {
        holding.put_back();
    }
    let Some(plant) = shown.frame.held.as_ref().filter(|_| !holding.is_going_back) else {
        return;
    };
    if keyboard.shortcut(APART_KEY) {
        holding.set_apart(!holding.is_apart);
    }
    let response = ui
        .interact(shown.area, ui.id().with("hand"), Sense::CLICK | Sense::DRAG)
        .on_hover_cursor(CursorIcon::Grab);
    by_pointer(holding, plant, &response, shown);
    let seconds = time.delta_secs().min(0.1);
    if keyboard.is_free() && ui.input(|input| by_keys(holding, plant, input, seconds)) {
        ui.ctx().request_repaint();
    }
}

fn by_pointer(holding: &mut Holding, plant: &HeldPlant, response: &Response, shown: ShownFrame) {
    let (fingers, zoom, pointer) = response.ctx.input(|input| {
        let scrolled = (ZOOM_PER_POINT * input.smooth_scroll_delta.y).exp();
        let zoom = scrolled * input.zoom_delta();
        (input.multi_touch(), zoom, input.pointer.latest_pos())
    });
    let drag = fingers.map_or(response.drag_delta(), |fingers| fingers.translation_delta);
    if fingers.is_some() || response.dragged_by(PointerButton::Secondary) {
        holding.slide(
            2.0 * Vec2::new(drag.x, -drag.y) / shown.area.height(),
            plant,
        );
    } else {
        holding.turn(Vec2::new(drag.x, drag.y) * DRAG_RAD_PER_POINT);
    }
    let Some(at) = fingers.map(|fingers| fingers.center_pos).or(pointer) else {
        return;
    };
    let at = shown.in_picture(at);
    if response.contains_pointer() {
        let towards = (at - holding.held.room.center()) * Vec2::new(shown.frame.aspect(), 1.0);
        holding.zoom(zoom, towards, plant);
    }
    if response.clicked() && holding.is_apart {
        let organ = shown
            .frame
            .pick(at, 2.0 * PICK_SLACK_PX)
            .map(|hit| hit.organ);
        let mut phytomers = plant.phytomers.iter();
        let clicked =
            phytomers.find(|phytomer| phytomer.organs.iter().any(|part| Some(part.0) == organ));
        holding.choose(clicked.map(|phytomer| phytomer.address));
    }
}

/// Returns whether a key is moving the plant.
fn by_keys(holding: &mut Holding, plant: &HeldPlant, input: &InputState, seconds: f32) -> bool {
    // A tap that is shorter than a frame still counts.
    let down = |key| f32::from(input.key_down(key) || input.key_pressed(key));
    let mut way = Vec2::new(
        down(Key::ArrowRight) - down(Key::ArrowLeft),
        down(Key::ArrowUp) - down(Key::ArrowDown),
    );
    let nearer = down(Key::PageUp) - down(Key::PageDown);
    holding.zoom((1.8 * seconds * nearer).exp(), Vec2::ZERO, plant);
    if input.modifiers.shift {
        holding.slide(-1.5 * seconds * way, plant);
    } else {
        if holding.is_apart {
            way.y = 0.0;
            if input.key_pressed(Key::ArrowUp) || input.key_pressed(Key::ArrowDown) {
                holding.step(plant, input.key_pressed(Key::ArrowUp));
            }
        }
        holding.turn(2.0 * seconds * Vec2::new(way.x, -way.y));
    }
    way != Vec2::ZERO || nearer != 0.0
}
