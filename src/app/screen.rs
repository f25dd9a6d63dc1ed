//! The window's screens, and the shortcuts that work on all of them.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::Key;

use super::dialog::Dialog;
use super::keyboard::Keyboard;
use super::layout::UiSystems;
use super::notice::Notice;
use super::opened::Opened;

/// What fills the window.
#[derive(States, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Screen {
    /// Explore, Labs and Record, over the field.
    Home,
    /// The choice of a lab, over the field.
    LabList,
    /// A crop or a grove, with its timeline and panels.
    Explore,
    /// A lab being played.
    Lab,
    /// The user's scenarios, cultivars, soils and weather.
    Library,
    /// The teacher's desk.
    Teacher,
}

/// The screen that closing the library goes back to.
#[derive(Resource)]
pub struct BehindLibrary(pub Screen);

pub fn plugin(app: &mut App) {
    app.insert_resource(BehindLibrary(Screen::Explore))
        .add_systems(
            Update,
            remember_screen.run_if(not(in_state(Screen::Library))),
        )
        .add_systems(
            EguiPrimaryContextPass,
            shortcuts.in_set(UiSystems::Shortcuts),
        );
}

/// Whether there is a subject to explore. A lab that is dropped on the window takes it away a frame
/// before the screen changes.
pub fn is_exploring(screen: Res<State<Screen>>, opened: Option<Res<Opened>>) -> bool {
    *screen == Screen::Explore && opened.is_some()
}

fn remember_screen(screen: Res<State<Screen>>, mut behind: ResMut<BehindLibrary>) {
    behind.0 = **screen;
}

fn shortcuts(
    keyboard: Res<Keyboard>,
    screen: Res<State<Screen>>,
    behind: Res<BehindLibrary>,
    mut next: ResMut<NextState<Screen>>,
    mut dialog: ResMut<Dialog>,
    mut notice: ResMut<Notice>,
) {
    if keyboard.command(Key::H) {
        next.set(Screen::Home);
    }
    if keyboard.command(Key::L) {
        next.set(if *screen == Screen::Library {
            behind.0
        } else {
            Screen::Library
        });
    }
    if keyboard.command(Key::O) {
        dialog.open();
    }
    if keyboard.shortcut(Key::Escape) {
        notice.clear();
    }
}
