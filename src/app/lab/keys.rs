//! The key presses that are meant for a lab.

use bevy_egui::egui::{Event, Key, Ui};

use crate::app::keyboard::Keyboard;

/// The keys of this frame that are meant for the lab.
#[derive(Clone, Copy, Default)]
pub struct StepKeys {
    /// Whether no text box or dialog has the keys.
    takes_letters: bool,
    /// Whether no button has the focus either.
    takes_enter: bool,
    /// A number key, from 0.
    pub number: Option<usize>,
}

impl StepKeys {
    /// A slider keeps the focus, and Enter should still mean the green button. On any other button,
    /// and on a thing in the scene, it means that one.
    pub fn read(ui: &Ui, keyboard: &Keyboard) -> Self {
        let focused = ui
            .memory(|memory| memory.focused())
            .and_then(|id| ui.ctx().read_response(id));
        let is_on_button = focused.is_some_and(|focused| focused.sense.senses_click());
        let is_plain = ui.input(|input| !input.modifiers.command);
        Self {
            takes_letters: is_plain && !keyboard.is_typing(),
            takes_enter: !is_on_button && !keyboard.is_typing(),
            number: keyboard.choice(),
        }
    }

    /// A key that is held down counts once.
    pub fn pressed(self, ui: &Ui, wanted: Key) -> bool {
        let is_press = |event: &Event| matches!(event, Event::Key { key, pressed: true, repeat: false, .. } if *key == wanted);
        let is_taken = match wanted {
            Key::Enter => self.takes_enter,
            _ => self.takes_letters,
        };
        is_taken && ui.is_enabled() && ui.input(|input| input.events.iter().any(is_press))
    }
}
