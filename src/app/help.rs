//! Help, the keys, what the program is, and the window's title.

use bevy::prelude::*;
use bevy_egui::egui::{self, RichText};

use super::theme;
use super::viewer::Viewer;
use crate::input::printable;
use crate::model::simulation::Playback;

const KEYS: [(&str, &str); 18] = [
    (
        "1 2 3 4 5",
        "Organ, Plant, Field, Walk and Roots views; again to frame anew",
    ),
    ("Space", "Play or pause"),
    (",  .", "One day back or on"),
    ("Home  End", "To sowing, or to the end"),
    ("[  ]  L", "Slower or faster; loop"),
    ("Arrows", "Turn the view"),
    ("Page Up, Down", "Zoom"),
    ("W A S D", "Walk, or fly among the roots; with Shift, run"),
    ("Q  E  F", "Lower or raise the eye; walk or fly"),
    ("Enter", "Inspect the organ under the crosshair"),
    (
        "V  G  K",
        "Keep a viewpoint; go to the next; drop a keyframe",
    ),
    (
        "P  I  T  M  U O B C R",
        "Crop, Inspect, Tree, Automata, Rules, Resources, Root length, Charts and Record panels",
    ),
    ("N", "NURBS control net"),
    ("Ctrl+S, E, R", "Save the cameras; save the tables; record"),
    ("Ctrl+H, L, O", "The start screen; the library; open a file"),
    (
        "In a lab",
        "Enter does what the green button says; 1 to 6 choose; H hints; N goes on; arrows up and down aim",
    ),
    ("Tab, Esc", "Go through the controls; leave them"),
    ("Ctrl+plus, minus", "Larger or smaller text"),
];

const HOW_TO: [(&str, &str); 7] = [
    (
        "Grow another crop",
        "Library lists the built-in fields and trees. The Crop panel changes the sowing and the cultivar, and the crop regrows.",
    ),
    (
        "Walk in it",
        "Press 4, and move with W, A, S and D. Q lowers your eye in among the leaves.",
    ),
    (
        "Record a time-lapse",
        "Press R, choose the dates and the camera, and press Record.",
    ),
    (
        "Use your own weather",
        "Drop the file on the window as you downloaded it, check the preview and save it. Then choose it in a scenario of the library.",
    ),
    (
        "Make a cultivar",
        "In the library, choose a cultivar, move its sliders and save it. The Crop panel then offers it.",
    ),
    (
        "Take results elsewhere",
        "Library exports the plants for Blender or OpenAlea, and the tables for a spreadsheet. Each chart has a save button.",
    ),
    (
        "Find your files",
        "Your library is a folder of text files, named under About. Deleted entries wait in its trash.",
    ),
];
const ABOUT: &str = "A virtual crop laboratory. Wheat, rice, cotton, soybean, their roots and trees grow organ by organ, from weather and \
management. It follows five published models: two-scale automata for wheat, NURBS organs for cotton, an L-system for soybean, \
B-spline roots for rice, and substructures for trees. The manual cites them, and says how close the crops come to field trials.\n\n\
It is for teaching and research, and is no basis for farm advice. It uses no network. Licensed under MIT or Apache-2.0.";

/// Shows the help, if that was asked for.
pub fn show(context: &egui::Context, viewer: &mut Viewer) {
    let window = egui::Window::new("Help")
        .open(&mut viewer.show_help)
        .collapsible(false)
        .fade_out(false)
        .resizable(false);
    window
        .anchor(egui::Align2::CENTER_TOP, [0.0, 70.0])
        .fixed_size([680.0, 450.0])
        .vscroll(true)
        .show(context, |ui| {
            let memory = egui::Id::new("help page");
            let mut page = ui.data(|data| data.get_temp(memory)).unwrap_or("How to");
            ui.horizontal(|ui| {
                ["How to", "Keys", "About"].map(|name| ui.selectable_value(&mut page, name, name))
            });
            ui.data_mut(|data| data.insert_temp(memory, page));
            ui.separator();
            if page == "About" {
                ui.heading(concat!("Phytomer ", env!("CARGO_PKG_VERSION")));
                ui.label(ABOUT);
                ui.weak(format!(
                    "Your files are in {}",
                    crate::input::data_folder().display()
                ));
                return;
            }
            if page == "How to"
                && viewer.lab.is_none()
                && ui
                    .button("Take the tour")
                    .on_hover_text("Two minutes through the window")
                    .clicked()
            {
                viewer.tour = Some(0);
            }
            egui::Grid::new(page)
                .num_columns(2)
                .spacing([18.0, if page == "Keys" { 4.0 } else { 12.0 }])
                .show(ui, |ui| {
                    for (name, meaning) in if page == "Keys" { &KEYS[..] } else { &HOW_TO } {
                        ui.label(RichText::new(*name).color(theme::GOLD));
                        ui.add(egui::Label::new(*meaning).wrap());
                        ui.end_row();
                    }
                });
        });
}

/// Says in the title what is on show, for task bars and screen readers.
pub fn name_window(mut window: Single<&mut Window>, viewer: Res<Viewer>, playback: Res<Playback>) {
    let state = if viewer
        .trees
        .as_ref()
        .map_or(playback.playing, |trees| trees.playing)
    {
        "playing"
    } else if playback.is_settled() {
        "paused"
    } else {
        "growing"
    };
    let (name, moment) = match &viewer.trees {
        Some(trees) => (
            trees.model().name(),
            format!(
                "cycle {}, {} metamers",
                trees.grove.plan.cycle(),
                trees.grove.plan.counts.metamers
            ),
        ),
        None => (
            &*playback.scenario().name,
            playback.shown().date().to_string(),
        ),
    };
    let mut parts = vec![
        printable(name),
        moment,
        state.to_owned(),
        format!("{:?}", viewer.rig.view()),
    ];
    parts.extend(viewer.library.is_open.then(|| viewer.library.status()));
    parts.extend(
        viewer
            .dialog
            .is_open()
            .then(|| "choosing a file".to_owned()),
    );
    parts.extend(viewer.start.iter().map(|_| "start screen".to_owned()));
    parts.extend(viewer.tour.map(|card| format!("tour {}", card + 1)));
    parts.extend(viewer.lab.iter().map(super::labs::Session::status));
    parts.extend(viewer.selected.iter().map(ToString::to_string));
    parts.extend(
        viewer
            .rules
            .fault(viewer.plot)
            .map(|fault| format!("fault on line {}", fault.line)),
    );
    parts.extend(viewer.recorder.is_busy().then(|| "recording".to_owned()));
    parts.extend(
        viewer
            .notice
            .iter()
            .filter(|notice| notice.is_problem)
            .map(|_| "see message".to_owned()),
    );
    parts.extend(viewer.rig.is_gliding().then(|| "gliding".to_owned()));
    parts.extend(viewer.show_help.then(|| "help".to_owned()));
    let title = parts.join(", ") + " - Phytomer";
    if window.title != title {
        window.title = title;
    }
}
