//! The open and save dialogs, and what is done with the path chosen.

#[cfg(target_family = "wasm")]
mod browser;
mod choosing;
#[cfg(not(target_family = "wasm"))]
mod desktop;

use std::path::{Path, PathBuf};

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
#[cfg(target_family = "wasm")]
pub use browser::ChooseFiles;
#[cfg(target_family = "wasm")]
use browser::Chooser;
pub use choosing::Choosing;
#[cfg(not(target_family = "wasm"))]
use desktop::Chooser;

use super::layout::{RootUi, UiSystems};
use super::notice::Notice;
use super::opened::shown_path;
use super::title::AppTitleExt;
use crate::input::Result;

pub fn plugin(app: &mut App) {
    app.init_resource::<Dialog>()
        .add_title_part(|dialog: Res<Dialog>| {
            dialog.is_open().then(|| "choosing a file".to_owned())
        })
        .add_systems(EguiPrimaryContextPass, show.in_set(UiSystems::Windows));
}

type WithPaths = Box<dyn FnOnce(&mut World, Vec<PathBuf>) + Send + Sync>;

/// Files or folders that the user has chosen or dropped, to be opened.
#[derive(Event)]
pub struct FilesChosen(pub Vec<PathBuf>);

/// The dialog, while one is open.
#[derive(Resource, Default)]
pub struct Dialog(Option<(Chooser, WithPaths)>);

impl Dialog {
    pub fn is_open(&self) -> bool {
        self.0.is_some()
    }

    /// Asks for a file of any kind, and opens it.
    pub fn open(&mut self) {
        self.open_some(Choosing::File);
    }

    /// Opens what is chosen as if it had been dropped.
    pub fn open_some(&mut self, choosing: Choosing) {
        let open = |world: &mut World, paths| world.trigger(FilesChosen(paths));
        self.0 = Some((Chooser::for_opening(choosing), Box::new(open)));
    }

    /// Asks where to save something, writes it there, and tells the user how that went.
    pub fn save(
        &mut self,
        name: &str,
        write: impl FnOnce(&Path) -> Result<()> + Send + Sync + 'static,
    ) {
        self.ask_where(name, |world, path| {
            let outcome = write(&path).map(|()| format!("Saved in {}", shown_path(&path)));
            world.resource_mut::<Notice>().report(outcome);
        });
    }

    /// Asks where to save something, and leaves the rest to `then`.
    pub fn ask_where(
        &mut self,
        name: &str,
        then: impl FnOnce(&mut World, PathBuf) + Send + Sync + 'static,
    ) {
        let save = |world: &mut World, mut paths: Vec<PathBuf>| then(world, paths.remove(0));
        self.0 = Some((Chooser::for_saving(name), Box::new(save)));
    }
}

fn show(ui: Res<RootUi>, mut open: ResMut<Dialog>, mut commands: Commands) {
    let Some((mut chooser, then)) = open.0.take() else {
        return;
    };
    match chooser.show(ui.ctx(), &mut commands) {
        Some(paths) => commands.queue(move |world: &mut World| then(world, paths)),
        None => open.0 = chooser.is_open().then_some((chooser, then)),
    }
}
