//! Opening a file of any kind: each goes to the screen that can show it.

use std::path::{Path, PathBuf};

use bevy::prelude::*;

use super::dialog::FilesChosen;
use super::explore::Fitting;
use super::lab;
use super::library::LibraryPage;
use super::notice::{Notice, attempt};
use super::opened::{self, OpenFile};
use super::screen::Screen;
use super::unsaved::require_nothing_lost;
use crate::input::{Document, EntryKind, Result, ending};
use crate::lab::{Lab, is_hand_in, require_no_save};
use crate::library::USER_KINDS;
use crate::model::environment::weather::{ReadAs, WeatherRecord, table_preview};
use crate::model::grammar_plant::GrammarModel;
use crate::model::subject::Playback;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, open_dropped)
        .add_observer(|asked: On<OpenFile>, mut commands: Commands| {
            let name = asked.0.clone();
            commands.queue(attempt(move |world| open(world, &name)));
        })
        .add_observer(|chosen: On<FilesChosen>, mut commands: Commands| {
            let paths = chosen.0.clone();
            commands.queue(attempt(|world| open_several(world, paths)));
        });
}

/// Asks for the teacher's desk, which lists the labs among these files and marks the rest.
#[derive(Event)]
pub struct OpenAtDesk(pub Vec<PathBuf>);

fn open_dropped(mut drops: MessageReader<FileDragAndDrop>, mut commands: Commands) {
    let dropped = drops.read().filter_map(|drop| match drop {
        FileDragAndDrop::DroppedFile { path_buf, .. } => Some(path_buf.clone()),
        _ => None,
    });
    let paths: Vec<_> = dropped.collect();
    if !paths.is_empty() {
        commands.trigger(FilesChosen(paths));
    }
}

/// Reports go to the desk with all that came with them. Of other files, a lab or a scenario is opened
/// and the rest are taken for its own; without one, they are years of weather.
fn open_several(world: &mut World, paths: Vec<PathBuf>) -> Result<()> {
    let of_kind = |kind| paths.iter().find(|path| is_of_kind(path, kind));
    let main = match &paths[..] {
        [path] => Some(path),
        _ if is_at_desk(world) || paths.iter().any(|path| is_hand_in(path)) => {
            world.trigger(OpenAtDesk(paths));
            return Ok(());
        }
        _ => [EntryKind::Labs, EntryKind::Scenarios, EntryKind::Cultivars]
            .into_iter()
            .find_map(of_kind),
    };
    match main {
        Some(path) => open(world, &path.to_string_lossy()),
        None => {
            paths.iter().try_for_each(|path| require_no_save(path))?;
            in_library(world, |page| page.import(&paths))
        }
    }
}

pub fn is_of_kind(path: &Path, kind: EntryKind) -> bool {
    ending(path) == "ron"
        && Document::read(path).is_ok_and(|document| EntryKind::of(&document) == Some(kind))
}

fn is_at_desk(world: &World) -> bool {
    *world.resource::<State<Screen>>() == Screen::Teacher
}

/// If the file is refused, what is on show stays.
fn open(world: &mut World, name_or_path: &str) -> Result<()> {
    world.resource_mut::<Notice>().clear();
    let path = Path::new(name_or_path);
    require_no_save(path)?;
    // A name of the library has no root, and may be a folder's too.
    if path.has_root() && (is_at_desk(world) || is_hand_in(path)) {
        world.trigger(OpenAtDesk(vec![path.to_owned()]));
        return Ok(());
    }
    let is_in_library = *world.resource::<State<Screen>>() == Screen::Library;
    let is_grammar = || Document::read(path).is_ok_and(|own| GrammarModel::is_meant(&own));
    if ending(path) != "ron" && path.has_root() && !is_grammar() {
        return open_table(world, path, is_in_library);
    }
    let document = (ending(path) == "ron")
        .then(|| Document::read(path).ok())
        .flatten();
    match document.and_then(|document| Some((EntryKind::of(&document)?, document))) {
        Some((EntryKind::Labs, document)) => lab::begin(world, Lab::parse(document)?.into()),
        Some((kind, document))
            if USER_KINDS.contains(&kind) && (kind != EntryKind::Scenarios || is_in_library) =>
        {
            in_library(world, |page| page.add(kind, &document.stem(), &document))
        }
        _ => explore(world, Playback::open(name_or_path)?),
    }
}

/// Shows these plants in the Explore screen, unless that would lose work.
pub fn explore(world: &mut World, playback: Playback) -> Result<()> {
    require_nothing_lost(world)?;
    opened::show(world, playback);
    world
        .resource_mut::<NextState<Screen>>()
        .set(Screen::Explore);
    Ok(())
}

/// A table is weather or else, outside the library, measurements to fit a curve to. Where it is
/// neither, the weather's preview says why, and offers the mends.
fn open_table(world: &mut World, path: &Path, is_in_library: bool) -> Result<()> {
    let files = [PathBuf::from(path)];
    let is_fitted = !is_in_library
        && ["csv", "tsv", "txt", "xlsx"].contains(&&*ending(path))
        && WeatherRecord::read(&files, &ReadAs::default()).is_err()
        && !table_preview(path, &ReadAs::default()).is_some_and(|table| table.looks_like_weather)
        && world.resource_mut::<Fitting>().open(path).is_ok();
    if is_fitted {
        Ok(())
    } else {
        in_library(world, |page| page.import(&files))
    }
}

/// Shows the library, whether it takes the file or objects that its open entry is not saved.
pub fn in_library(
    world: &mut World,
    add: impl FnOnce(&mut LibraryPage) -> Result<()>,
) -> Result<()> {
    world
        .resource_mut::<NextState<Screen>>()
        .set(Screen::Library);
    add(&mut world.resource_mut::<LibraryPage>())
}
