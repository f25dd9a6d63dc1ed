//! In a browser, the page has the file picker, and what is saved is downloaded.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy_egui::egui;

use super::choosing::Choosing;
use crate::input::storage;

/// Asks the page for its file picker. The files then arrive as if they were dropped.
#[derive(Event)]
pub struct ChooseFiles {
    pub is_folder: bool,
}

pub enum Chooser {
    Opening(Choosing),
    Saving(PathBuf),
}

impl Chooser {
    pub fn for_opening(choosing: Choosing) -> Self {
        Self::Opening(choosing)
    }

    pub fn for_saving(name: &str) -> Self {
        Self::Saving(storage().documents_folder().join(name))
    }

    pub fn show(&mut self, _: &egui::Context, commands: &mut Commands) -> Option<Vec<PathBuf>> {
        match self {
            Self::Saving(path) => Some(vec![path.clone()]),
            Self::Opening(choosing) => {
                let is_folder = *choosing == Choosing::Folder;
                commands.trigger(ChooseFiles { is_folder });
                None
            }
        }
    }

    pub fn is_open(&self) -> bool {
        false
    }
}
