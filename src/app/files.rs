//! The Library menu: opening files, and saving what is on show.

use std::path::{Path, PathBuf};

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};

use super::dialog::Purpose;
use super::theme;
use super::trees::Arboretum;
use super::viewer::Viewer;
use crate::export::{Format, Tables, ending};
use crate::input::{Document, EntryKind, Hints, Problem, Result};
use crate::library;
use crate::model::environment::weather::Record;
use crate::model::scenario::Scenario;
use crate::model::simulation::Playback;
use crate::model::tree::TreeModel;

/// The Library menu.
pub fn menu(ui: &mut Ui, viewer: &mut Viewer, playback: &mut Playback) {
    if ui
        .button("🏠")
        .on_hover_text("The start screen, with the labs (Ctrl+H)")
        .clicked()
    {
        viewer.start = Some(default());
    }
    let menu = ui.menu_button("Library", |ui| {
        let chosen = ui.horizontal_top(built_in).inner;
        ui.separator();
        let item = |ui: &mut Ui, name: &str, keys: &str, help: &str| {
            ui.add(egui::Button::new(name).shortcut_text(keys)).on_hover_text(help).clicked()
        };
        viewer.library.is_open |=
            item(ui, "Browse and edit…", "Ctrl+L", "Scenarios, cultivars, soils and weather, built in and your own");
        if item(ui, "Open a file…", "Ctrl+O", "A scenario, a tree, weather or a table; or drop it on the window") {
            viewer.dialog.open();
        }
        if viewer.trees.is_none() && item(ui, "Keep as a scenario…", "", "With what you have changed in the panels") {
            let document = library::with_changes(playback.scenario(), &viewer.original);
            let added = viewer.library.add(EntryKind::Scenarios, &format!("my {}", viewer.document().stem()), &document);
            added.unwrap_or_else(|problem| viewer.report(Err(problem)));
        }
        ui.separator();
        ui.menu_button("Export the plants", |ui| {
            for (_, ending, name) in Format::ALL {
                if item(
                    ui,
                    name,
                    &format!(".{ending}"),
                    "As they are now: whole plots from the Field and Walk views, and else each sample plant once",
                ) {
                    viewer.dialog.save(&format!("{}.{ending}", viewer.document().stem()), Purpose::Plants);
                }
            }
        });
        if item(ui, "Save the tables so far", "Ctrl+E", "daily.csv, stages.csv and organs.csv, in a new folder") {
            save_tables(viewer, playback);
        }
        viewer.fitting.is_open |=
            item(ui, "Fit a growth curve", "", "To measurements that you type, or a table that you drop here");
        chosen.into_iter().for_each(|name| open(&name, viewer, playback));
    });
    menu.response.on_hover_text("Open, edit, save and export");
}

/// The built-in scenarios, in a column for each crop, and the trees. Returns the one that was clicked.
fn built_in(ui: &mut Ui) -> Option<String> {
    let (names, mut chosen) = (EntryKind::Scenarios.names(), None);
    let trees = EntryKind::Trees.names();
    for of_crop in names
        .chunk_by(|a, b| a.split('-').next() == b.split('-').next())
        .chain([&trees[..]])
    {
        ui.vertical(|ui| {
            for name in of_crop {
                if ui
                    .button(theme::capitalised(&name.replace('-', " ")))
                    .clicked()
                {
                    chosen = Some((*name).to_owned());
                }
            }
        });
    }
    chosen
}

/// Opens what is dropped on the window. Several files are taken for years of weather.
pub fn open_dropped(
    mut drops: MessageReader<FileDragAndDrop>,
    mut viewer: ResMut<Viewer>,
    mut playback: ResMut<Playback>,
) {
    let dropped = drops.read().filter_map(|drop| {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            Some(path_buf.clone())
        } else {
            None
        }
    });
    match &dropped.collect::<Vec<_>>()[..] {
        [] => {}
        [path] => open(&path.to_string_lossy(), &mut viewer, &mut playback),
        paths => viewer
            .library
            .import(paths)
            .unwrap_or_else(|problem| viewer.report(Err(problem))),
    }
}

/// Opens a file of any kind, or a scenario or a tree of the library. If it is refused, what is on show stays.
pub fn open(name_or_path: &str, viewer: &mut Viewer, playback: &mut Playback) {
    let (path, files) = (Path::new(name_or_path), [PathBuf::from(name_or_path)]);
    viewer.notice = None;
    let document = (ending(path) == "ron")
        .then(|| Document::read(path).ok())
        .flatten();
    if let Some(document) = document.clone().filter(|document| document.has("steps")) {
        return crate::lab::Lab::parse(document)
            .and_then(|lab| super::labs::begin(lab.into(), viewer))
            .unwrap_or_else(|problem| viewer.report(Err(problem)));
    }
    let entry = document.and_then(|document| Some((library::entry_kind_of(&document)?, document)));
    let opened = match entry {
        Some((entry_kind, document))
            if entry_kind != EntryKind::Scenarios || viewer.library.is_open =>
        {
            viewer.library.add(entry_kind, &document.stem(), &document)
        }
        _ if ending(path) == "ron" || !path.is_absolute() => {
            replace(name_or_path, viewer, playback)
        }
        _ if viewer.library.is_open || Record::read(&files, Hints::default()).is_ok() => {
            viewer.library.import(&files)
        }
        // The preview says why a file is no weather, and offers the mends.
        _ if ["csv", "tsv", "txt", "xlsx"].contains(&&*ending(path)) => viewer
            .fitting
            .open(path)
            .or_else(|_| viewer.library.import(&files)),
        _ => viewer.library.import(&files),
    };
    opened.unwrap_or_else(|problem| viewer.report(Err(problem)));
}

/// Reads what is on show again, and keeps the moment and the view.
pub fn reload(viewer: &mut Viewer, playback: &mut Playback) -> Result<()> {
    let path = viewer
        .document()
        .path
        .as_ref()
        .map_or(viewer.document().stem(), |path| {
            path.to_string_lossy().into_owned()
        });
    let (rig, position, is_in_library, cycles) = (
        viewer.rig.clone(),
        playback.position(),
        viewer.library.is_open,
        viewer.trees.as_ref().map(|trees| trees.grove.plan.now),
    );
    replace(&path, viewer, playback)?;
    playback.seek(position);
    viewer
        .trees
        .iter_mut()
        .zip(cycles)
        .for_each(|(trees, cycles)| trees.pause_at(cycles));
    (viewer.rig, viewer.is_opening, viewer.library.is_open) = (rig, false, is_in_library);
    Ok(())
}

fn replace(name_or_path: &str, viewer: &mut Viewer, playback: &mut Playback) -> Result<()> {
    let trees = TreeModel::find(name_or_path)?
        .map(|model| Arboretum::new(model, None))
        .transpose()?;
    let scenario = if trees.is_some() {
        viewer.original.clone()
    } else {
        Scenario::load(name_or_path)?
    };
    require_nothing_lost(viewer)?;
    *viewer = Viewer {
        show_controls: viewer.show_controls,
        tab: viewer.tab,
        wind: viewer.wind,
        fitting: std::mem::take(&mut viewer.fitting),
        library: std::mem::take(&mut viewer.library),
        settings: viewer.settings.clone(),
        ..Viewer::new(&scenario, viewer.pace.clone())
    };
    *playback = Playback::new(scenario);
    viewer.library.is_open = false;
    trees
        .into_iter()
        .for_each(|trees| viewer.plant_trees(trees));
    Ok(())
}

/// Refuses, once for each, to leave work that is not saved.
pub fn require_nothing_lost(viewer: &mut Viewer) -> Result<()> {
    let (unsaved, how) = if viewer.recorder.is_busy() {
        return Err(Problem::new(
            "a recording is under way",
            "wait for it, or cancel it in the Record panel",
        ));
    } else if viewer.viewpoints.warns_of_loss() {
        ("viewpoints and keyframes", "with Ctrl+S")
    } else if viewer.rules.warns_of_loss() {
        ("rules", "in the Rules panel")
    } else if viewer.trees.as_mut().is_some_and(Arboretum::warns_of_loss) {
        ("changes to the tree", "in the Automaton panel")
    } else {
        return Ok(());
    };
    Err(Problem::new(
        format_args!("your {unsaved} are not saved"),
        format_args!("save them {how}, or ask again to let them go"),
    ))
}

/// Writes the tables of the season up to the moment on show.
pub fn save_tables(viewer: &mut Viewer, playback: &Playback) {
    if viewer.trees.is_some() {
        return viewer.tell("A tree has no daily tables. `phytomer tree` prints its counts.");
    }
    let folder = unused_path(viewer.document(), "-tables", "");
    let written = Tables::of(playback.shown()).write(&folder);
    viewer.report(written.map(|()| format!("Saved the tables in {}", shown_path(&folder))));
}

/// A name in the working folder that nothing has yet, after a file's.
pub fn unused_path(document: &Document, suffix: &str, ending: &str) -> PathBuf {
    let stem = document.stem();
    let numbered = |number: u32| {
        PathBuf::from(if number == 1 {
            format!("{stem}{suffix}{ending}")
        } else {
            format!("{stem}{suffix}-{number}{ending}")
        })
    };
    (1..)
        .map(numbered)
        .find(|path| !path.exists())
        .expect("some number is free")
}

/// A path in full, so that the user can find it.
pub fn shown_path(path: &Path) -> String {
    std::path::absolute(path)
        .unwrap_or_else(|_| path.to_owned())
        .display()
        .to_string()
}
