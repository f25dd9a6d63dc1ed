//! Offers back the work that an earlier window left unsaved.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use bevy::prelude::*;
use bevy::time::common_conditions::on_real_timer;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, Ui};

use super::explore::OnlyCopy;
use super::layout::{RootUi, UiSystems};
use super::notice::{Notice, attempt};
use super::opened::shown_path;
use super::opening::{explore, in_library};
use super::screen::Screen;
use super::teacher::recover_lab;
use super::title::AppTitleExt;
use super::unsaved::{self, Autosave, UnsavedWork, Work};
use super::watch;
use super::widgets::{closable_window, theme};
use crate::input::{Document, EntryKind, Result, Text, ending, printable, storage, write_file};
use crate::library::{discard, free_path, set_aside, slug};
use crate::model::subject::Playback;

/// It may hold decades of weather.
const LARGEST_FILE_MB: u64 = 500;

pub fn plugin(app: &mut App) {
    app.init_resource::<Offer>()
        .add_title_part(|offer: Res<Offer>| offer.is_shown().then(|| "unsaved work".to_owned()))
        .add_observer(find)
        .add_systems(Startup, |mut commands: Commands| {
            commands.trigger(FindUnsavedWork)
        })
        .add_systems(Update, refresh.run_if(on_real_timer(watch::PERIOD)))
        .add_systems(EguiPrimaryContextPass, show.in_set(UiSystems::Windows));
}

/// Asks for the files of other windows to be looked for, and offered.
#[derive(Event)]
pub struct FindUnsavedWork;

#[derive(Resource, Default)]
struct Offer {
    /// Each piece of work, with the file that holds it.
    pieces: Vec<(PathBuf, Work)>,
    /// When each of those files was from, as it was read.
    stamps: Vec<(PathBuf, Option<SystemTime>)>,
    is_open: bool,
}

impl Offer {
    fn is_shown(&self) -> bool {
        self.is_open && !self.pieces.is_empty()
    }

    /// A file that cannot be read is set aside, and the others are still offered.
    fn load(&mut self, files: Vec<PathBuf>) -> Result<()> {
        self.pieces.clear();
        self.stamps.clear();
        let mut outcome = Ok(());
        for path in files {
            self.stamps.push((path.clone(), storage().modified(&path)));
            match read(&path) {
                Ok(work) => (self.pieces).extend(work.into_iter().map(|work| (path.clone(), work))),
                Err(problem) => outcome = Err(set_aside(&path, &problem)),
            }
        }
        outcome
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

fn find(
    _: On<FindUnsavedWork>,
    autosave: Res<Autosave>,
    mut offer: ResMut<Offer>,
    mut notice: ResMut<Notice>,
) {
    let mut files = storage().list(&unsaved::folder()).unwrap_or_default();
    files.retain(|path| ending(path) == "ron" && *path != autosave.path);
    notice.check(offer.load(files));
    offer.is_open = true;
}

/// Another window may still be writing its file, and an old state of it must not be offered.
fn refresh(mut offer: ResMut<Offer>, mut notice: ResMut<Notice>) {
    let has_changed = |(path, stamp): &(PathBuf, _)| storage().modified(path) != *stamp;
    if offer.is_shown() && offer.stamps.iter().any(has_changed) {
        let files = offer.stamps.iter().map(|(path, _)| path.clone());
        let files = files.filter(|path| storage().exists(path)).collect();
        notice.check(offer.load(files));
    }
}

fn show(
    ui: Res<RootUi>,
    screen: Res<State<Screen>>,
    mut offer: ResMut<Offer>,
    mut commands: Commands,
) {
    let Offer {
        pieces, is_open, ..
    } = &mut *offer;
    // A lab is interrupted only for text, which may be its own.
    let is_offered = |work: &Work| *screen != Screen::Lab || matches!(work, Work::File { .. });
    if !pieces.iter().any(|(_, work)| is_offered(work)) {
        return;
    }
    let window = egui::Window::new("Unsaved work")
        .resizable(false)
        .anchor(Align2::RIGHT_TOP, [-12.0, 64.0]);
    closable_window(&ui, window, is_open, |ui| {
        ui.set_max_width(380.0);
        ui.weak("It was kept when Phytomer last closed, or is open in another window.");
        egui::ScrollArea::vertical()
            .max_height(200.0)
            .show(ui, |ui| {
                for (index, (_, work)) in pieces
                    .iter()
                    .enumerate()
                    .filter(|(_, (_, work))| is_offered(work))
                {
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
    if let Work::File { text, .. } = work
        && ui
            .button("Copy")
            .on_hover_text("To paste it back")
            .clicked()
    {
        ui.copy_text(text.clone());
    }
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
        Work::Entry {
            kind: EntryKind::Labs,
            name,
            text,
        } => recover_lab(world, &name, text)?,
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
