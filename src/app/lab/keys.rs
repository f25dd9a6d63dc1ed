//! The key presses that are meant for a lab.

use bevy_egui::egui::{Key, Ui};

use crate::app::keyboard::Keyboard;

/// The keys of this frame that are meant for the lab.
#[derive(Clone, Copy)]
pub struct StepKeys {
    /// Whether no control has the focus.
    pub are_free: bool,
    /// A number key, from 0.
    pub number: Option<usize>,
}

impl StepKeys {
    pub fn pressed(self, ui: &Ui, key: Key) -> bool {
        self.are_free && ui.input(|input| input.key_pressed(key))
    }
}

/// A slider keeps the focus, and Enter should still mean the green button; on any other button it means that one.
pub fn step_keys(ui: &Ui, keyboard: &Keyboard) -> StepKeys {
    let focused = ui
        .memory(|memory| memory.focused())
        .and_then(|id| ui.ctx().read_response(id));
    let is_on_button = focused.is_some_and(|focused| !focused.sense.senses_drag());
    let is_entered = !is_on_button && keyboard.outside_text(Key::Enter);
    StepKeys {
        are_free: keyboard.is_free() || is_entered,
        number: keyboard.choice(),
    }
}
