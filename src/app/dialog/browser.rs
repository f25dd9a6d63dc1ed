//! In a browser, the page has the file picker, and what is saved is downloaded.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy_egui::egui;

use crate::input::storage;

/// Asks the page for its file picker. The files then arrive as if they were dropped.
#[derive(Event)]
pub struct ChooseFiles;

/// The name to save under, or `None` to open.
pub struct Chooser(Option<PathBuf>);

impl Chooser {
    pub fn for_opening() -> Self {
        Self(None)
    }

    pub fn for_saving(name: &str) -> Self {
        Self(Some(storage().documents_folder().join(name)))
    }

    pub fn show(&mut self, _: &egui::Context, commands: &mut Commands) -> Option<PathBuf> {
        if self.0.is_none() {
            commands.trigger(ChooseFiles);
        }
        self.0.take()
    }

    pub fn is_open(&self) -> bool {
        false
    }
}
