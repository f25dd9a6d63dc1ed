//! Offers back the work that an earlier window left unsaved.

use std::path::{Path, PathBuf};

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, Ui};

use super::explore::OnlyCopy;
use super::layout::{RootUi, UiSystems};
use super::notice::{Notice, attempt};
use super::opened::shown_path;
use super::opening::{explore, in_library};
use super::screen::Screen;
use super::title::AppTitleExt;
use super::unsaved::{self, UnsavedWork, Work};
use super::widgets::{closable_window, theme};
use crate::input::{Document, Result, Text, ending, printable, storage, write_file};
use crate::library::{discard, free_path, set_aside, slug};
use crate::model::subject::Playback;

/// It may hold decades of weather.
const LARGEST_FILE_MB: u64 = 500;

pub fn plugin(app: &mut App) {
    let show = show.run_if(not(in_state(Screen::Lab)));
    app.init_resource::<Offer>()
        .add_title_part(|offer: Res<Offer>| offer.is_shown().then(|| "unsaved work".to_owned()))
        .add_systems(Startup, find)
        .add_systems(EguiPrimaryContextPass, show.in_set(UiSystems::Windows));
}

#[derive(Resource, Default)]
struct Offer {
    /// Each piece of work, with the file that holds it.
    pieces: Vec<(PathBuf, Work)>,
    is_open: bool,
}

impl Offer {
    fn is_shown(&self) -> bool {
        self.is_open && !self.pieces.is_empty()
    }

    /// Takes a piece out of its file, of which the trash keeps the earlier state.
    fn remove(&mut self, index: usize) -> Result<()> {
        let (path, _) = self.pieces.remove(index);
        let others = self.pieces.iter().filter(|(other, _)| *other == path);
        let rest: Vec<_> = others.map(|(_, work)| work.clone()).collect();
        if storage().exists(&path) {
            discard(&path)?;
        }
        UnsavedWork::store(&rest, &path)
    }
}

fn read(path: &Path) -> Result<Vec<Work>> {
    let document = Document {
        text: Text::read(path, LARGEST_FILE_MB)?,
        path: None,
    };
    let file: UnsavedWork = document.parse()?;
    document.require_format(file.format)?;
    Ok(file.work)
}

fn find(mut offer: ResMut<Offer>, mut commands: Commands) {
    let files = storage().list(&unsaved::folder()).unwrap_or_default();
    for path in files.into_iter().filter(|path| ending(path) == "ron") {
        match read(&path) {
            Ok(work) => (offer.pieces).extend(work.into_iter().map(|work| (path.clone(), work))),
            Err(problem) => commands.queue(attempt(move |_| Err(set_aside(&path, &problem)))),
        }
    }
    offer.is_open = true;
}

fn show(ui: Res<RootUi>, mut offer: ResMut<Offer>, mut commands: Commands) {
    let Offer { pieces, is_open } = &mut *offer;
    *is_open &= !pieces.is_empty();
    let window = egui::Window::new("Unsaved work")
        .resizable(false)
        .anchor(Align2::RIGHT_TOP, [-12.0, 64.0]);
    closable_window(&ui, window, is_open, |ui| {
        ui.set_max_width(380.0);
        ui.weak("It was kept when Phytomer last closed, or is open in another window.");
        egui::ScrollArea::vertical()
            .max_height(200.0)
            .show(ui, |ui| {
                for (index, (_, work)) in pieces.iter().enumerate() {
                    ui.horizontal(|ui| row(ui, index, work, &mut commands));
                }
            });
    });
}

fn row(ui: &mut Ui, index: usize, work: &Work, commands: &mut Commands) {
    let (verb, title) = match work {
        Work::Subject { name, .. } => ("Open", format!("Changes to {name}")),
        Work::Entry { kind, name, .. } => ("Open", format!("The {} {name}", kind.noun())),
        Work::File { name, .. } => ("Save", name.clone()),
    };
    let is_wanted = ui.add(egui::Button::new(verb).fill(theme::GREEN)).clicked();
    let discard = ui.button("Discard").on_hover_text("Move it to the trash");
    ui.add(egui::Label::new(printable(&title)).truncate());
    if is_wanted || discard.clicked() {
        let work = work.clone();
        commands.queue(attempt(move |world| {
            if is_wanted {
                restore(world, work)?;
            }
            world.resource_mut::<Offer>().remove(index)
        }));
    }
}

fn restore(world: &mut World, work: Work) -> Result<()> {
    match work {
        Work::Subject { files, .. } => {
            let path = files.unpack(&storage().inbox_folder())?;
            explore(world, Playback::open(&path.to_string_lossy())?)?;
            if cfg!(target_family = "wasm") {
                world.insert_resource(OnlyCopy);
            } else {
                let place = format!("Your work is now saved in {}", shown_path(&path));
                world.resource_mut::<Notice>().tell(place);
            }
        }
        Work::Entry { kind, name, text } => {
            let document = Document::from_text(&name, text);
            in_library(world, |page| page.add(kind, &name, &document))?;
        }
        Work::File { name, text } => {
            let name = Path::new(&name);
            let stem = slug(&name.file_stem().unwrap_or_default().to_string_lossy());
            let numbered = |number| format!("{stem}-{number}.{}", slug(&ending(name)));
            let path = free_path(|number| storage().documents_folder().join(numbered(number)));
            write_file(&path, text.as_bytes())?;
            let place = format!("Saved in {}", shown_path(&path));
            world.resource_mut::<Notice>().tell(place);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As it was first stored. It is never edited.
    const FORMAT_1: &str = r#"(format: 1, work: [
        Subject(name: "Oak", files: (format: 1, files: [("oak.ron", "Tree()")])),
        Entry(kind: Soils, name: "my-sand", text: "Soil(format: 1, lay"),
        File(name: "rules-of-plot-1.lsys", text: "axiom: I[+L"),
    ])"#;

    #[test]
    fn stored_work_opens_and_is_stored_again_whatever_its_text() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("work.ron");
        write_file(&path, FORMAT_1.as_bytes()).unwrap();
        let mut work = read(&path).unwrap();
        assert_eq!(work.len(), 3);
        work.push(Work::File {
            name: "麦.lsys".to_owned(),
            text: format!("\"# r#\" \\ \r\n\0 // {}", "(".repeat(500)),
        });
        UnsavedWork::store(&work, &path).unwrap();
        assert_eq!(read(&path).unwrap(), work);
        UnsavedWork::store(&[], &path).unwrap();
        assert!(!storage().exists(&path));
    }
}
