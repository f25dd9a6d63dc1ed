//! Spreads input that came during one slow frame over the next few.
//!
//! Bevy keeps each kind of event in a list of its own, so a frame loses their order: a click lands
//! where the pointer went afterwards, Ctrl is up again before its letter is read, and two presses
//! count as one. `WindowEvent` keeps the order, and each frame gets only as much of it as is safe.

use std::collections::VecDeque;

use bevy::ecs::system::SystemParam;
use bevy::input::InputSystems;
use bevy::input::keyboard::{Key, KeyboardInput};
use bevy::input::mouse::MouseButtonInput;
use bevy::input::touch::TouchPhase;
use bevy::prelude::*;
use bevy::window::{RequestRedraw, WindowEvent};

pub fn plugin(app: &mut App) {
    app.add_systems(PreUpdate, hand_out.before(InputSystems));
}

/// The lists that Bevy and egui read.
#[derive(SystemParam)]
struct Lists<'w> {
    keys: ResMut<'w, Messages<KeyboardInput>>,
    buttons: ResMut<'w, Messages<MouseButtonInput>>,
    moves: ResMut<'w, Messages<CursorMoved>>,
    touches: ResMut<'w, Messages<TouchInput>>,
}

fn hand_out(
    mut arrivals: MessageReader<WindowEvent>,
    mut lists: Lists,
    mut redraw: MessageWriter<RequestRedraw>,
    mut queue: Local<VecDeque<WindowEvent>>,
) {
    lists.keys.clear();
    lists.buttons.clear();
    lists.moves.clear();
    lists.touches.clear();
    for event in arrivals.read() {
        // Bevy releases the keys that it knows to be held, and one that still waits would stick.
        if matches!(event, WindowEvent::KeyboardFocusLost(_)) {
            queue.retain(|waiting| !matches!(waiting, WindowEvent::KeyboardInput(_)));
        }
        queue.push_back(event.clone());
    }
    let count = safe_in_one_frame(queue.make_contiguous());
    for event in queue.drain(..count) {
        match event {
            WindowEvent::KeyboardInput(key) => drop(lists.keys.write(key)),
            WindowEvent::MouseButtonInput(button) => drop(lists.buttons.write(button)),
            WindowEvent::CursorMoved(moved) => drop(lists.moves.write(moved)),
            WindowEvent::TouchInput(touch) => drop(lists.touches.write(touch)),
            _ => {}
        }
    }
    if count > 0 {
        redraw.write(RequestRedraw);
    }
}

/// How many of the first events mean the same in any order.
fn safe_in_one_frame(events: &[WindowEvent]) -> usize {
    let mut pressed = Vec::new();
    let mut has_moved = false;
    for (index, event) in events.iter().enumerate() {
        match event {
            WindowEvent::CursorMoved(_) => has_moved = true,
            // egui would take the way to a button for a drag, and scroll the button from under the click.
            WindowEvent::MouseButtonInput(button) if button.state.is_pressed() && has_moved => {
                return index;
            }
            WindowEvent::MouseButtonInput(_) => return index + 1,
            WindowEvent::TouchInput(touch) if touch.phase != TouchPhase::Moved => return index + 1,
            WindowEvent::KeyboardInput(key)
                if is_modifier(&key.logical_key) && !pressed.is_empty() =>
            {
                return index;
            }
            WindowEvent::KeyboardInput(key) if is_modifier(&key.logical_key) => {}
            // A held key repeats faster than slow frames come, so repeats never wait.
            WindowEvent::KeyboardInput(key) if key.state.is_pressed() && !key.repeat => {
                if pressed.contains(&&key.logical_key) {
                    return index;
                }
                if matches!(key.logical_key, Key::Enter | Key::Tab | Key::Escape) {
                    return index + usize::from(pressed.is_empty());
                }
                pressed.push(&key.logical_key);
            }
            _ => {}
        }
    }
    events.len()
}

fn is_modifier(key: &Key) -> bool {
    matches!(
        key,
        Key::Control | Key::Shift | Key::Alt | Key::Super | Key::Meta
    )
}

#[cfg(test)]
mod tests {
    use bevy::input::ButtonState::{Pressed, Released};

    use super::*;

    /// `+a` presses a key, `-a` releases it, `+button` presses the mouse's button, and `move` moves it.
    fn event(word: &str) -> WindowEvent {
        let window = Entity::PLACEHOLDER;
        let state = if word.starts_with('+') {
            Pressed
        } else {
            Released
        };
        let logical_key = match &word[1..] {
            "ove" => {
                return WindowEvent::CursorMoved(CursorMoved {
                    window,
                    position: Vec2::ZERO,
                    delta: None,
                });
            }
            "button" => {
                return WindowEvent::MouseButtonInput(MouseButtonInput {
                    window,
                    button: MouseButton::Left,
                    state,
                });
            }
            "ctrl" => Key::Control,
            "enter" => Key::Enter,
            letter => Key::Character(letter.into()),
        };
        WindowEvent::KeyboardInput(KeyboardInput {
            key_code: KeyCode::KeyA,
            logical_key,
            state,
            text: None,
            repeat: false,
            window,
        })
    }

    #[test]
    fn a_frame_ends_where_order_begins_to_matter() {
        for frames in [
            "move move | +button | move -button | +button | -button | move",
            "+ctrl +s -s | -ctrl +s -s",
            "+a -a +b -b | +a -a | +enter | -enter +c",
        ] {
            let words = frames.split(' ').filter(|word| *word != "|");
            let mut events: Vec<_> = words.map(event).collect();
            for frame in frames.split(" | ") {
                let count = safe_in_one_frame(&events);
                assert_eq!(count, frame.split(' ').count(), "{frame} of {frames}");
                events.drain(..count);
            }
        }
    }
}
