//! The web's names of keys as Bevy's, which are nearly the same. Only keys that the app uses are listed.

use std::fmt::Debug;

use bevy::input::keyboard::{Key, KeyCode, NativeKey, NativeKeyCode};

pub const NO_KEY: KeyCode = KeyCode::Unidentified(NativeKeyCode::Unidentified);

fn named<T: Debug>(name: &str, known: impl IntoIterator<Item = T>) -> Option<T> {
    known.into_iter().find(|key| format!("{key:?}") == name)
}

/// A key by its place. Letters are here so that shortcuts work in any alphabet.
pub fn key_code(name: &str) -> KeyCode {
    use KeyCode::*;
    #[rustfmt::skip]
    let known = [
        KeyA, KeyB, KeyC, KeyD, KeyE, KeyF, KeyG, KeyH, KeyI, KeyJ, KeyK, KeyL, KeyM,
        KeyN, KeyO, KeyP, KeyQ, KeyR, KeyS, KeyT, KeyU, KeyV, KeyW, KeyX, KeyY, KeyZ,
        Digit0, Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9,
        Comma, Period, BracketLeft, BracketRight, Space, Enter, Escape,
        ArrowLeft, ArrowRight, ArrowUp, ArrowDown,
        ShiftLeft, ControlLeft,
    ];
    named(name, known).unwrap_or(NO_KEY)
}

/// A key by its meaning.
pub fn logical_key(name: &str) -> Key {
    use Key::*;
    #[rustfmt::skip]
    let known = [
        Enter, Escape, Tab, Backspace, Delete, Home, End, PageUp, PageDown, F1,
        ArrowLeft, ArrowRight, ArrowUp, ArrowDown, Shift, Control,
    ];
    match name {
        " " => Space,
        _ if name.chars().count() == 1 => Character(name.into()),
        _ => named(name, known).unwrap_or(Unidentified(NativeKey::Unidentified)),
    }
}
