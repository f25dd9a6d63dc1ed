//! The window while it shows trees.

mod editor;
mod panels;
mod state;
mod timeline;

use bevy_egui::egui::{self, Panel, Ui};

pub use state::{Arboretum, play};

use super::layout::{side, tab_button, view_button};
use super::scene::Scene;
use super::viewer::{Tab, View, Viewer};
use super::{display, files, overlay, recorder, theme, viewpoints};
use crate::input::printable;
use crate::model::simulation::Playback;

const VIEWS: [(View, &str, &str); 4] = [
    (View::Organ, "Substructure", "One substructure, alone (1)"),
    (View::Plant, "Tree", "One tree (2)"),
    (View::Field, "Grove", "The grove, from any side (3)"),
    (View::Walk, "Walk", "Walk or fly among the trees (4)"),
];
const TABS: [(Tab, &str, &str); 3] = [
    (
        Tab::Tree,
        "Substructures",
        "The library that the tree is built from, and where its copies are (T)",
    ),
    (
        Tab::Automata,
        "Automaton",
        "Edit the physiological ages, and see the tree regrow (M)",
    ),
    (Tab::Record, "Record", "Record a time-lapse (R)"),
];

/// Draws the panels, and the trees in the room that they leave.
pub fn draw(ui: &mut Ui, scene: &mut Scene, viewer: &mut Viewer, playback: &mut Playback) {
    if viewer.rig.view() == View::Roots {
        viewer.rig.switch(View::Plant);
    }
    viewer
        .tab
        .take_if(|open| TABS.iter().all(|(tab, ..)| tab != open));
    Panel::top("bar")
        .frame(theme::panel())
        .show_inside(ui, |ui| ui.horizontal(|ui| bar(ui, viewer, playback)));
    let Some(trees) = &mut viewer.trees else {
        return;
    };
    Panel::bottom("timeline")
        .frame(theme::panel())
        .show_inside(ui, |ui| timeline::show(ui, trees));
    if viewer.show_controls {
        side(
            ui,
            Panel::left("controls").exact_size(262.0),
            "grove",
            |ui| {
                panels::controls(ui, viewer);
                display::scene(ui, viewer);
                theme::section(ui, "Viewpoints", false, |ui| viewpoints::show(ui, viewer));
            },
        );
    }
    if let Some(tab) = viewer.tab {
        side(
            ui,
            Panel::right("pages").exact_size(338.0),
            ("trees", tab as usize),
            |ui| match tab {
                Tab::Tree => panels::substructures(ui, viewer),
                Tab::Automata => editor::show(ui, viewer),
                _ => recorder::show(ui, viewer, playback),
            },
        );
    }
    let area = ui.available_rect_before_wrap();
    if let Some((frame, trees)) = scene
        .show_trees(ui, area, viewer)
        .zip(viewer.trees.as_ref())
    {
        let (legend, status) = (
            viewer.look.paint.colour_by.tree_legend(trees.model()),
            trees.status(&viewer.look.paint),
        );
        overlay::plates(ui, area, &frame, viewer, legend, status);
    }
}

fn bar(ui: &mut Ui, viewer: &mut Viewer, playback: &mut Playback) {
    ui.toggle_value(&mut viewer.show_controls, "☰ Grove")
        .on_hover_text("Show or fold away the grove's controls (P)");
    files::menu(ui, viewer, playback);
    ui.separator();
    VIEWS
        .into_iter()
        .for_each(|(view, name, help)| view_button(ui, viewer, view, name, help));
    ui.separator();
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        ui.toggle_value(&mut viewer.show_help, "?")
            .on_hover_text("Help (F1)");
        TABS.into_iter()
            .rev()
            .for_each(|(tab, name, help)| tab_button(ui, viewer, tab, name, help));
        ui.separator();
        let name = viewer
            .trees
            .as_ref()
            .map(|trees| printable(trees.model().name()));
        ui.centered_and_justified(|ui| {
            ui.add(egui::Label::new(name.unwrap_or_default()).truncate())
        });
    });
}
