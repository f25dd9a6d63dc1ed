//! The window: a plugin for each screen and each panel, which owns its state.
//!
//! Panels draw in [`layout::UiSystems`], into the room that earlier ones have left. They share only
//! what is at this level: the [`Screen`], the selection, the notice, the dialog and the settings.

#[cfg(not(target_family = "wasm"))]
pub mod desktop;
mod dialog;
mod explore;
mod fonts;
mod hand;
mod help;
mod home;
mod input_queue;
mod keyboard;
mod lab;
mod layout;
mod library;
mod link;
mod naming;
mod notice;
mod opened;
mod opening;
mod pace;
mod progress;
mod recovery;
mod scene;
mod screen;
mod selection;
mod settings;
mod setup;
mod teacher;
mod timeline;
mod title;
mod unsaved;
mod walk;
mod watch;
mod widgets;

pub use home::FIRST_SCENARIO;
pub use setup::Opening;

/// What the browser's host needs of the app.
#[cfg(target_family = "wasm")]
pub mod for_web {
    pub use super::dialog::ChooseFiles;
    pub use super::help::DownloadWork;
    pub use super::lab::LabSession;
    pub use super::layout::TouchScreen;
    pub use super::link::{Arrival, address_to_reload};
    pub use super::opened::Opened;
    pub use super::pace::Pace;
    pub use super::recovery::FindUnsavedWork;
    pub use super::scene::AutoQuality;
    pub use super::screen::Screen;
    pub use super::setup::{add_base, add_screens};
    pub use super::unsaved::{keep, objection_to_closing};
}
