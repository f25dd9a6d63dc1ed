//! Opening scenarios, and saving tables.

use std::path::{Path, PathBuf};

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};

use super::theme;
use super::trees::Arboretum;
use super::viewer::Viewer;
use crate::export::Tables;
use crate::input::{Document, Problem, Result, Shelf};
use crate::scenario::Scenario;
use crate::simulation::Playback;
use crate::tree::TreeModel;

/// The Library menu.
pub fn menu(ui: &mut Ui, viewer: &mut Viewer, playback: &mut Playback) {
    let stays_open =
        egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    let (button, _) = egui::containers::menu::MenuButton::new("Library").config(stays_open).ui(ui, |ui| {
        let mut chosen = ui.horizontal_top(built_in).inner;
        ui.separator();
        ui.weak("Your own: drop a file on the window, or type its path");
        let mut path = ui.data(|data| data.get_temp::<String>(ui.id())).unwrap_or_default();
        let field = ui.add(egui::TextEdit::singleline(&mut path).hint_text("trial.ron, then Enter"));
        if field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
            chosen = Some(path.trim().to_owned());
        }
        let id = ui.id();
        ui.data_mut(|data| data.insert_temp(id, path));
        ui.separator();
        if ui
            .button("Save the tables so far")
            .on_hover_text("daily.csv, stages.csv and organs.csv, in a new folder (Ctrl+E)")
            .clicked()
        {
            save_tables(viewer, playback);
            ui.close();
        }
        if ui
            .button("Fit a growth curve")
            .on_hover_text("To measurements that you type, or a table that you drop here")
            .clicked()
        {
            viewer.fitting.is_open = true;
            ui.close();
        }
        if let Some(name) = chosen {
            open(&name, viewer, playback);
            ui.close();
        }
    });
    button.on_hover_text("Open a scenario, save tables, or fit a curve");
}

/// The built-in scenarios, in a column for each crop, and the trees. Returns the one that was clicked.
fn built_in(ui: &mut Ui) -> Option<String> {
    let (names, mut chosen) = (Shelf::Scenarios.names(), None);
    let trees = Shelf::Trees.names();
    for of_crop in names.chunk_by(|a, b| a.split('-').next() == b.split('-').next()).chain([&trees[..]]) {
        ui.vertical(|ui| {
            for name in of_crop {
                if ui.button(theme::capitalised(&name.replace('-', " "))).clicked() {
                    chosen = Some((*name).to_owned());
                }
            }
        });
    }
    chosen
}

/// Opens a scenario or a table that is dropped on the window.
pub fn open_dropped(
    mut drops: MessageReader<FileDragAndDrop>,
    mut viewer: ResMut<Viewer>,
    mut playback: ResMut<Playback>,
) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            open(&path_buf.to_string_lossy(), &mut viewer, &mut playback);
        }
    }
}

/// Opens a scenario, a tree, or a table to fit. If it is refused, what is on show stays.
fn open(name_or_path: &str, viewer: &mut Viewer, playback: &mut Playback) {
    let opened = if [".csv", ".tsv", ".txt"].iter().any(|ending| name_or_path.to_lowercase().ends_with(ending)) {
        viewer.fitting.open(name_or_path.as_ref())
    } else {
        replace(name_or_path, viewer, playback)
    };
    opened.unwrap_or_else(|problem| viewer.report(Err(problem)));
}

fn replace(name_or_path: &str, viewer: &mut Viewer, playback: &mut Playback) -> Result<()> {
    let trees = TreeModel::find(name_or_path)?.map(|model| Arboretum::new(model, None)).transpose()?;
    let scenario = if trees.is_some() { viewer.original.clone() } else { Scenario::load(name_or_path)? };
    require_nothing_lost(viewer)?;
    *viewer = Viewer {
        show_controls: viewer.show_controls,
        tab: viewer.tab,
        wind: viewer.wind,
        fitting: std::mem::take(&mut viewer.fitting),
        ..Viewer::new(&scenario, viewer.pace.clone())
    };
    *playback = Playback::new(scenario);
    trees.into_iter().for_each(|trees| viewer.plant_trees(trees));
    Ok(())
}

/// Refuses, once for each, to leave work that is not saved.
fn require_nothing_lost(viewer: &mut Viewer) -> Result<()> {
    let (unsaved, how) = if viewer.recorder.is_busy() {
        return Err(Problem::new("a recording is under way", "wait for it, or cancel it in the Record panel"));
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
    let built_in = || document.text.name.rsplit(' ').next().unwrap_or_default().into();
    let stem = document.path.as_deref().and_then(Path::file_stem).map_or_else(built_in, |stem| stem.to_string_lossy());
    let numbered = |number: u32| {
        PathBuf::from(if number == 1 {
            format!("{stem}{suffix}{ending}")
        } else {
            format!("{stem}{suffix}-{number}{ending}")
        })
    };
    (1..).map(numbered).find(|path| !path.exists()).expect("some number is free")
}

/// A path in full, so that the user can find it.
pub fn shown_path(path: &Path) -> String {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).display().to_string()
}
