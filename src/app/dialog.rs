//! The open and save dialogs, and what is done with the path chosen.

use std::path::Path;

use bevy_egui::egui;
use egui_file_dialog::{DialogState, FileDialog};

use super::files;
use super::viewer::{View, Viewer};
use crate::export::{Chart, Scope, export_crop, export_trees, write_file};
use crate::input::Result;
use crate::model::simulation::Playback;

/// What a path is wanted for.
pub enum Purpose {
    Open,
    /// The plants on show.
    Plants,
    Chart(Chart),
    Text(String),
    /// A page that the lab being played writes.
    LabPage(super::labs::Paper),
}

/// The dialog, while one is open.
#[derive(Default)]
pub struct Dialog(Option<(Box<FileDialog>, Purpose)>);

fn new() -> FileDialog {
    FileDialog::new()
        .anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0])
        .default_size([720.0, 400.0])
}

impl Dialog {
    /// Whether one is open.
    pub fn is_open(&self) -> bool {
        self.0.is_some()
    }

    /// Asks for a file to open.
    pub fn open(&mut self) {
        let mut dialog = new().title("Open a scenario, a tree, a lab, weather or a table");
        dialog.pick_file();
        self.0 = Some((Box::new(dialog), Purpose::Open));
    }

    /// Asks where to save something.
    pub fn save(&mut self, name: &str, purpose: Purpose) {
        let mut dialog = new().title("Save").default_file_name(name);
        dialog.save_file();
        self.0 = Some((Box::new(dialog), purpose));
    }
}

/// Draws the dialog, and acts once a path is chosen.
pub fn show(context: &egui::Context, viewer: &mut Viewer, playback: &mut Playback) {
    let Some((mut dialog, purpose)) = viewer.dialog.0.take() else {
        return;
    };
    dialog.update(context);
    let written =
        |path: &Path, outcome: Result<()>| outcome.map(|()| format!("Wrote {}", path.display()));
    let outcome = match (dialog.take_picked(), purpose) {
        (None, purpose) => {
            return viewer.dialog.0 =
                matches!(dialog.state(), DialogState::Open).then_some((dialog, purpose));
        }
        (Some(path), Purpose::Open) => {
            return files::open(&path.to_string_lossy(), viewer, playback);
        }
        (Some(path), Purpose::Chart(chart)) => written(&path, chart.write(&path)),
        (Some(path), Purpose::Text(text)) => written(&path, write_file(&path, text.as_bytes())),
        (Some(path), Purpose::LabPage(paper)) => {
            return viewer
                .lab
                .iter_mut()
                .for_each(|lab| lab.write(paper, &path));
        }
        (Some(path), Purpose::Plants) => {
            let view = viewer.rig.view();
            let scope = Scope {
                samples_only: !matches!(view, View::Field | View::Walk),
                roots: view == View::Roots,
                detail: None,
            };
            match &viewer.trees {
                Some(trees) => export_trees(&trees.grove, &path, scope),
                None => export_crop(playback.posed(), &path, scope),
            }
        }
    };
    viewer.report(outcome);
}
