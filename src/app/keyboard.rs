//! Which key presses are shortcuts, and which belong to a control that has the focus.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Key};

use super::dialog::Dialog;
use super::layout::{RootUi, UiSystems};

pub fn plugin(app: &mut App) {
    app.init_resource::<Keyboard>()
        .add_systems(EguiPrimaryContextPass, read.in_set(UiSystems::Input));
}

/// This frame's key presses, as shortcuts.
#[derive(Resource, Default)]
pub struct Keyboard {
    pressed: Vec<Key>,
    is_command: bool,
    is_typing: bool,
    is_free: bool,
}

impl Keyboard {
    /// Whether keys go to the scene, and not to a dialog or a control that has the focus.
    pub fn is_free(&self) -> bool {
        self.is_free
    }

    /// Whether keys go to a text box or a dialog.
    pub fn is_typing(&self) -> bool {
        self.is_typing
    }

    /// Whether a key was pressed alone, while keys are free.
    pub fn shortcut(&self, key: Key) -> bool {
        self.is_free && !self.is_command && self.pressed(key)
    }

    /// The same, and keeps the key from whoever asks later.
    pub fn take_shortcut(&mut self, key: Key) -> bool {
        let is_pressed = self.shortcut(key);
        self.pressed.retain(|other| !is_pressed || *other != key);
        is_pressed
    }

    /// Whether a key was pressed with Ctrl or Command, whoever has the focus.
    pub fn command(&self, key: Key) -> bool {
        self.is_command && self.pressed(key)
    }

    /// Whether a key was pressed outside any text box or dialog. A slider or button may have the focus.
    pub fn outside_text(&self, key: Key) -> bool {
        !self.is_typing && self.pressed(key)
    }

    /// Whether a key was pressed, whoever has the focus.
    pub fn pressed(&self, key: Key) -> bool {
        self.pressed.contains(&key)
    }

    /// The digit that was pressed outside text: 0 for the key 1, up to 8.
    pub fn choice(&self) -> Option<usize> {
        use Key::*;
        [Num1, Num2, Num3, Num4, Num5, Num6, Num7, Num8, Num9]
            .into_iter()
            .position(|key| self.outside_text(key))
    }
}

/// Whether Ctrl or Command is down. The input queue keeps its release for the frame after its letter.
pub fn is_command(keys: &ButtonInput<KeyCode>) -> bool {
    use KeyCode::*;
    keys.any_pressed([ControlLeft, ControlRight, SuperLeft, SuperRight])
}

/// Runs before the panels are drawn, so that the Enter that ends an edit does not reach the scene.
fn read(
    ui: Res<RootUi>,
    keys: Res<ButtonInput<KeyCode>>,
    dialog: Res<Dialog>,
    mut keyboard: ResMut<Keyboard>,
) {
    let pressed = |event: &egui::Event| match event {
        egui::Event::Key {
            key, pressed: true, ..
        } => Some(*key),
        _ => None,
    };
    *keyboard = Keyboard {
        pressed: ui.input(|input| input.events.iter().filter_map(pressed).collect()),
        is_command: is_command(&keys),
        is_typing: ui.ctx().text_edit_focused() || dialog.is_open(),
        is_free: !ui.ctx().egui_wants_keyboard_input() && !dialog.is_open(),
    };
}
