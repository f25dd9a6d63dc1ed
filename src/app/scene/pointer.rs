//! The pointer and the keys over the scene: orbiting, walking, and picking organs.

use bevy::ecs::system::SystemParam;
use bevy::input::mouse::AccumulatedMouseMotion;
use bevy::prelude::*;
use bevy::window::{CursorGrabMode, CursorOptions};
use bevy_egui::egui::{self, Key, Sense, Ui};
use bevy_egui::{EguiContext, EguiContextSettings, EguiPrimaryContextPass};
use bevy_panorbit_camera::PanOrbitCamera;

use super::rig::{CameraRig, ViewMode};
use super::view::{self, SceneView, ShownFrame};
use crate::app::dialog::Dialog;
use crate::app::keyboard::{Keyboard, is_command};
use crate::app::layout::{RootUi, UiSystems};
use crate::app::screen::Screen;
use crate::app::selection::{OrganPicked, Selection};
use crate::model::subject::Playback;
use crate::view::FieldCamera;

/// How far from an organ a click may fall.
pub const PICK_SLACK_PX: f32 = 6.0;
pub(super) const DRAG_RAD_PER_POINT: f32 = 0.004;
const MOUSE_RAD_PER_COUNT: f32 = 0.0025;

pub fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        (
            walk_by_keys.run_if(in_state(Screen::Explore).and_then(not(is_holding))),
            look_by_mouse,
        )
            .chain(),
    )
    .add_systems(
        EguiPrimaryContextPass,
        take_pointer
            .pipe(select)
            .in_set(UiSystems::Scene)
            .after(view::show),
    );
}

/// Whether a plant is in the hand, which then has the pointer and the keys.
pub fn is_holding(fields: Query<&FieldCamera>) -> bool {
    fields.iter().any(|field| field.visitor.held.is_some())
}

#[derive(SystemParam)]
struct Controls<'w> {
    keyboard: Res<'w, Keyboard>,
    buttons: Res<'w, ButtonInput<MouseButton>>,
    screen: Res<'w, State<Screen>>,
    time: Res<'w, Time<Real>>,
    touches: Res<'w, Touches>,
}

/// The cameras get only what egui gives to the scene itself, so nothing leaks through a panel.
/// Returns the point of the picture that was picked, if one was.
fn take_pointer(
    ui: Res<RootUi>,
    view: Res<SceneView>,
    controls: Controls,
    fields: Query<&FieldCamera>,
    mut orbits: Query<&mut PanOrbitCamera>,
    mut rig: ResMut<CameraRig>,
) -> Option<Vec2> {
    let mut orbit = orbits.single_mut().ok()?;
    orbit.enabled = false;
    let shown: ShownFrame = view.shown().filter(|_| !is_holding(fields))?;
    let response = ui.interact(
        shown.area,
        ui.id().with("scene"),
        Sense::CLICK | Sense::DRAG,
    );
    let is_zoomed =
        response.hovered() && ui.input(|input| input.is_scrolling() || input.zoom_delta() != 1.0);
    let fingers = controls.touches.iter().count();
    rig.follows &=
        !is_zoomed && fingers < 2 && !response.dragged_by(egui::PointerButton::Secondary);
    let is_exploring = *controls.screen == Screen::Explore;
    let click = response
        .interact_pointer_pos()
        .filter(|_| response.clicked());
    if let Some(walker) = rig.first_person() {
        // Fingers walk and look in `touch`, since egui follows only one of them.
        if fingers > 0 || controls.touches.any_just_released() {
            return click.map(|at| shown.in_picture(at));
        }
        let is_entered = is_exploring && controls.keyboard.shortcut(Key::Enter);
        let is_clicked = walker.holds_mouse && controls.buttons.just_pressed(MouseButton::Left);
        let drag = response.drag_delta();
        walker.turn(Vec2::new(-drag.x, -drag.y) * DRAG_RAD_PER_POINT);
        walker.holds_mouse |= response.secondary_clicked() && is_exploring;
        let ahead = (is_entered || is_clicked).then_some(Vec2::ZERO);
        return ahead.or(click.map(|at| shown.in_picture(at)));
    }
    let is_hovered = response.hovered() && !ui.input(|input| input.pointer.any_down());
    orbit.enabled = is_hovered || response.is_pointer_button_down_on();
    if is_exploring && controls.keyboard.is_free() {
        rig.follows &= !orbit_by_keys(&ui, &mut orbit, controls.time.delta_secs().min(0.1));
    }
    click.map(|at| shown.in_picture(at))
}

/// Returns whether the view was zoomed.
fn orbit_by_keys(ui: &Ui, orbit: &mut PanOrbitCamera, seconds: f32) -> bool {
    let held = |less, more| {
        ui.input(|input| f32::from(input.key_down(more)) - f32::from(input.key_down(less)))
    };
    let zoom = held(Key::PageUp, Key::PageDown);
    orbit.target_yaw += 1.5 * seconds * held(Key::ArrowLeft, Key::ArrowRight);
    orbit.target_pitch += seconds * held(Key::ArrowDown, Key::ArrowUp);
    orbit.target_radius *= (1.5 * seconds * zoom).exp();
    zoom != 0.0
}

fn select(
    In(aim): In<Option<Vec2>>,
    playback: Option<Res<Playback>>,
    view: Res<SceneView>,
    rig: Res<CameraRig>,
    mut selection: ResMut<Selection>,
    mut commands: Commands,
) {
    let simulation = playback.as_ref().and_then(|playback| playback.simulation());
    let (Some(aim), Some(shown), Some(simulation)) = (aim, view.shown(), simulation) else {
        return;
    };
    let hit = shown.frame.pick(aim, PICK_SLACK_PX);
    match hit.and_then(|hit| Some((simulation.organ(hit.organ)?, hit.copy))) {
        Some((found, copy)) => {
            selection.select_organ(found.address(copy.plot, copy.plant));
            selection.copy = rig.mode().shows_field().then_some(copy);
            commands.trigger(OrganPicked);
        }
        None if rig.mode() != ViewMode::Organ => selection.organ = None,
        None => {}
    }
}

/// Reads the keys, unless a panel has them. Keys go by their place, whatever the layout.
fn walk_by_keys(
    keys: Res<ButtonInput<KeyCode>>,
    time: Res<Time<Real>>,
    dialog: Res<Dialog>,
    mut context: Single<&mut EguiContext>,
    mut rig: ResMut<CameraRig>,
) {
    use KeyCode::*;
    if is_command(&keys) || context.get_mut().egui_wants_keyboard_input() || dialog.is_open() {
        return;
    }
    if keys.any_just_pressed([KeyW, KeyA, KeyS, KeyD, KeyQ, KeyE]) {
        rig.dive();
    }
    if let Some(walker) = rig.first_person() {
        walker.obey(&keys, time.delta_secs());
    }
}

/// Turns the walker while it holds the mouse, and hides the pointer for that long.
fn look_by_mouse(
    keys: Res<ButtonInput<KeyCode>>,
    mouse: Res<AccumulatedMouseMotion>,
    screen: Res<State<Screen>>,
    window: Single<(&Window, &mut CursorOptions)>,
    mut egui: Single<&mut EguiContextSettings>,
    mut rig: ResMut<CameraRig>,
) {
    let (window, mut cursor) = window.into_inner();
    let mut is_held = false;
    if let Some(walker) = rig.first_person() {
        walker.holds_mouse &=
            window.focused && *screen == Screen::Explore && !keys.just_pressed(KeyCode::Escape);
        is_held = walker.holds_mouse;
        if is_held {
            walker.turn(-mouse.delta * MOUSE_RAD_PER_COUNT);
        }
    }
    if cursor.visible == is_held {
        cursor.visible = !is_held;
        cursor.grab_mode = if is_held {
            CursorGrabMode::Locked
        } else {
            CursorGrabMode::None
        };
        // The hidden pointer must not press the buttons that it drifts over.
        let input = &mut egui.input_system_settings;
        input.run_write_window_pointer_moved_messages_system = !is_held;
        input.run_write_pointer_button_messages_system = !is_held;
    }
}
