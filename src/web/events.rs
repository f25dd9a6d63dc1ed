//! The page's input, as the messages that a desktop's window would send.

use bevy::input::ButtonState;
use bevy::input::gestures::PinchGesture;
use bevy::input::keyboard::{Key, KeyboardFocusLost, KeyboardInput};
use bevy::input::mouse::{MouseButtonInput, MouseMotion, MouseScrollUnit, MouseWheel};
use bevy::input::touch::TouchPhase;
use bevy::prelude::*;
use bevy::render::renderer::RenderDevice;
use bevy::window::{WindowEvent, WindowOccluded, WindowResized, WindowScaleFactorChanged};
use bevy_egui::input::EguiInputEvent;
use bevy_egui::{PrimaryEguiContext, egui};
use serde::Deserialize;

use super::keys::{NO_KEY, key_code, logical_key};
use crate::app::for_web::FindUnsavedWork;

/// `InputEvent` of web/messages.d.ts. Places are in CSS pixels from the canvas's top left corner.
#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum PageEvent {
    Resize {
        size: [f32; 2],
        scale: f32,
    },
    Visible {
        is: bool,
    },
    Focus {
        is: bool,
    },
    Move {
        at: [f32; 2],
        by: [f32; 2],
    },
    /// The mouse has moved while the page holds it.
    Look {
        by: [f32; 2],
    },
    Button {
        button: u16,
        down: bool,
    },
    Wheel {
        by: [f32; 2],
    },
    /// The natural logarithm of a trackpad's zoom.
    Pinch {
        by: f32,
    },
    Touch {
        id: u64,
        phase: Phase,
        at: [f32; 2],
    },
    Key {
        code: String,
        key: String,
        down: bool,
        repeat: bool,
    },
    /// From an on-screen keyboard or an input method.
    Text {
        text: String,
    },
    Paste {
        text: String,
    },
    Copy,
    Cut,
    /// A file of work has been taken in.
    Restored,
    Drop {
        paths: Vec<String>,
    },
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Phase {
    Start,
    Move,
    End,
    Cancel,
}

fn state(is_down: bool) -> ButtonState {
    match is_down {
        true => ButtonState::Pressed,
        false => ButtonState::Released,
    }
}

impl PageEvent {
    /// Keys, buttons, moves and touches go through the app's input queue, which reads `WindowEvent`.
    pub fn deliver(self, world: &mut World, window: Entity) {
        let key = |key_code, logical_key, down, repeat| KeyboardInput {
            key_code,
            logical_key,
            state: state(down),
            text: None,
            repeat,
            window,
        };
        match self {
            Self::Resize { size, scale } => resize(world, window, size.into(), scale),
            Self::Visible { is } => send(
                world,
                WindowOccluded {
                    window,
                    occluded: !is,
                },
            ),
            Self::Focus { is } => focus(world, window, is),
            Self::Move { at, by } => move_cursor(world, window, at.into(), by.into()),
            Self::Look { by } => send(world, MouseMotion { delta: by.into() }),
            Self::Button { button, down } => queue(world, mouse_button(window, button, down)),
            Self::Wheel { by } => send(world, wheel(window, by.into())),
            Self::Pinch { by } => send(world, PinchGesture(by)),
            Self::Touch { id, phase, at } => queue(world, touch(window, id, phase, at.into())),
            Self::Key {
                code,
                key: name,
                down,
                repeat,
            } => {
                queue(
                    world,
                    key(key_code(&code), logical_key(&name), down, repeat),
                );
            }
            Self::Text { text } => {
                for down in [true, false] {
                    queue(
                        world,
                        key(NO_KEY, Key::Character(text.as_str().into()), down, false),
                    );
                }
            }
            Self::Paste { text } => tell_egui(world, egui::Event::Paste(text)),
            Self::Copy => tell_egui(world, egui::Event::Copy),
            Self::Cut => tell_egui(world, egui::Event::Cut),
            Self::Restored => world.trigger(FindUnsavedWork),
            Self::Drop { paths } => {
                for path_buf in paths.into_iter().map(Into::into) {
                    send(world, FileDragAndDrop::DroppedFile { window, path_buf });
                }
            }
        }
    }
}

fn send(world: &mut World, message: impl Message) {
    world.write_message(message);
}

fn queue(world: &mut World, event: impl Into<WindowEvent>) {
    send(world, event.into());
}

fn tell_egui(world: &mut World, event: egui::Event) {
    let mut contexts = world.query_filtered::<Entity, With<PrimaryEguiContext>>();
    if let Ok(context) = contexts.single(world) {
        send(world, EguiInputEvent { context, event });
    }
}

fn mouse_button(window: Entity, number: u16, is_down: bool) -> MouseButtonInput {
    let button = match number {
        0 => MouseButton::Left,
        1 => MouseButton::Middle,
        2 => MouseButton::Right,
        other => MouseButton::Other(other),
    };
    MouseButtonInput {
        button,
        state: state(is_down),
        window,
    }
}

fn wheel(window: Entity, by: Vec2) -> MouseWheel {
    MouseWheel {
        unit: MouseScrollUnit::Pixel,
        x: -by.x,
        y: -by.y,
        window,
        phase: TouchPhase::Moved,
    }
}

fn touch(window: Entity, id: u64, phase: Phase, position: Vec2) -> TouchInput {
    let phase = match phase {
        Phase::Start => TouchPhase::Started,
        Phase::Move => TouchPhase::Moved,
        Phase::End => TouchPhase::Ended,
        Phase::Cancel => TouchPhase::Canceled,
    };
    TouchInput {
        phase,
        position,
        window,
        force: None,
        id,
    }
}

fn move_cursor(world: &mut World, window: Entity, position: Vec2, by: Vec2) {
    if let Some(mut window) = world.get_mut::<Window>(window) {
        window.set_cursor_position(Some(position));
    }
    send(world, MouseMotion { delta: by });
    let moved = CursorMoved {
        window,
        position,
        delta: Some(by),
    };
    queue(world, moved);
}

fn focus(world: &mut World, window: Entity, is_focused: bool) {
    if let Some(mut window) = world.get_mut::<Window>(window) {
        window.focused = is_focused;
    }
    if !is_focused {
        send(world, KeyboardFocusLost);
        queue(world, KeyboardFocusLost);
    }
}

fn resize(world: &mut World, window: Entity, size: Vec2, scale: f32) {
    /// More pixels than this to a point cost a tablet much, and show little.
    const MOST_SCALE: f32 = 2.0;
    let size = size.max(Vec2::splat(16.0));
    let longest_px = world
        .resource::<RenderDevice>()
        .limits()
        .max_texture_dimension_2d;
    let scale = scale
        .min(MOST_SCALE)
        .min(longest_px as f32 / size.max_element());
    let pixels = (size * scale)
        .round()
        .as_uvec2()
        .min(UVec2::splat(longest_px));
    if let Some(mut window) = world.get_mut::<Window>(window) {
        window.resolution.set_scale_factor(scale);
        window
            .resolution
            .set_physical_resolution(pixels.x, pixels.y);
    }
    let scale_factor = scale.into();
    send(
        world,
        WindowScaleFactorChanged {
            window,
            scale_factor,
        },
    );
    let Vec2 {
        x: width,
        y: height,
    } = size;
    send(
        world,
        WindowResized {
            window,
            width,
            height,
        },
    );
}
