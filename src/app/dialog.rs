//! The open and save dialogs, and what is done with the path chosen.

use std::path::{Path, PathBuf};

use bevy::prelude::*;
use bevy_egui::{EguiPrimaryContextPass, egui};
use egui_file_dialog::{DialogState, FileDialog};

use super::layout::{RootUi, UiSystems};
use super::notice::Notice;
use super::opened::OpenFile;
use super::title::AppTitleExt;
use crate::input::Result;

pub fn plugin(app: &mut App) {
    app.init_resource::<Dialog>()
        .add_title_part(|dialog: Res<Dialog>| {
            dialog.is_open().then(|| "choosing a file".to_owned())
        })
        .add_systems(EguiPrimaryContextPass, show.in_set(UiSystems::Windows));
}

type WithPath = Box<dyn FnOnce(&mut World, PathBuf) + Send + Sync>;

/// The dialog, while one is open.
#[derive(Resource, Default)]
pub struct Dialog(Option<(Box<FileDialog>, WithPath)>);

fn new() -> FileDialog {
    FileDialog::new()
        .anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0])
        .default_size([720.0, 400.0])
}

impl Dialog {
    pub fn is_open(&self) -> bool {
        self.0.is_some()
    }

    /// Asks for a file of any kind, and opens it.
    pub fn open(&mut self) {
        let mut dialog = new().title("Open a scenario, a tree, a lab, weather or a table");
        dialog.pick_file();
        let open = |world: &mut World, path: PathBuf| {
            world.trigger(OpenFile(path.to_string_lossy().into_owned()))
        };
        self.0 = Some((Box::new(dialog), Box::new(open)));
    }

    /// Asks where to save something, writes it there, and tells the user how that went.
    pub fn save(
        &mut self,
        name: &str,
        write: impl FnOnce(&Path) -> Result<()> + Send + Sync + 'static,
    ) {
        self.ask_where(name, |world, path| {
            let outcome = write(&path).map(|()| format!("Wrote {}", path.display()));
            world.resource_mut::<Notice>().report(outcome);
        });
    }

    /// Asks where to save something, and leaves the rest to `then`.
    pub fn ask_where(
        &mut self,
        name: &str,
        then: impl FnOnce(&mut World, PathBuf) + Send + Sync + 'static,
    ) {
        let mut dialog = new().title("Save").default_file_name(name);
        dialog.save_file();
        self.0 = Some((Box::new(dialog), Box::new(then)));
    }
}

fn show(ui: Res<RootUi>, mut open: ResMut<Dialog>, mut commands: Commands) {
    let Some((mut dialog, then)) = open.0.take() else {
        return;
    };
    dialog.update(ui.ctx());
    match dialog.take_picked() {
        Some(path) => commands.queue(move |world: &mut World| then(world, path)),
        None => open.0 = matches!(dialog.state(), DialogState::Open).then_some((dialog, then)),
    }
}
