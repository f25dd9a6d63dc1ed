//! Choosing a file on a disk.

use std::path::PathBuf;

use bevy::prelude::Commands;
use bevy_egui::egui;
use egui_file_dialog::{DialogState, FileDialog};

use super::choosing::Choosing;
use crate::input::{PendingFile, storage};

pub struct Chooser(Box<FileDialog>);

impl Chooser {
    /// It starts in the documents folder or, until something has been saved, in the one above.
    fn titled(title: &str) -> Self {
        let documents = storage().documents_folder();
        let start = documents.ancestors().find(|path| storage().is_folder(path));
        let dialog = FileDialog::new()
            .title(title)
            .initial_directory(start.unwrap_or(&documents).to_owned())
            .anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0])
            .default_size([720.0, 400.0]);
        Self(Box::new(dialog))
    }

    pub fn for_opening(choosing: Choosing) -> Self {
        let mut chooser = Self::titled(match choosing {
            Choosing::File => "Open a scenario, a tree, a grammar, a lab, weather or a table",
            Choosing::Files => "Choose reports or zips; hold Ctrl or Shift for several",
            Choosing::Folder => "Choose the folder of the reports",
        });
        match choosing {
            Choosing::File => chooser.0.pick_file(),
            Choosing::Files => chooser.0.pick_multiple(),
            Choosing::Folder => chooser.0.pick_directory(),
        }
        chooser
    }

    pub fn for_saving(name: &str) -> Self {
        // A draft makes its folder. If it cannot, the user chooses another.
        drop(PendingFile::new(&storage().documents_folder().join(name)));
        let mut chooser = Self::titled("Save");
        name.clone_into(&mut chooser.0.config_mut().default_file_name);
        chooser.0.save_file();
        chooser
    }

    /// Returns one path or more, once they are chosen.
    pub fn show(&mut self, context: &egui::Context, _: &mut Commands) -> Option<Vec<PathBuf>> {
        self.0.update(context);
        let one = self.0.take_picked().map(|path| vec![path]);
        one.or_else(|| self.0.take_picked_multiple())
            .filter(|paths| !paths.is_empty())
    }

    pub fn is_open(&self) -> bool {
        matches!(self.0.state(), DialogState::Open)
    }
}
