//! The list of keys, and the window's title.

use bevy::prelude::*;
use bevy_egui::egui::{self, RichText};

use super::theme;
use super::viewer::Viewer;
use crate::input::printable;
use crate::simulation::Playback;

const KEYS: [(&str, &str); 16] = [
    ("1 2 3 4 5", "Organ, Plant, Field, Walk and Roots views; again to frame anew"),
    ("Space", "Play or pause"),
    (",  .", "One day back or on"),
    ("Home  End", "To sowing, or to the end"),
    ("[  ]  L", "Slower or faster; loop"),
    ("Arrows", "Turn the view"),
    ("Page Up, Down", "Zoom"),
    ("W A S D", "Walk, or fly among the roots; with Shift, run"),
    ("Q  E  F", "Lower or raise the eye; walk or fly"),
    ("Enter", "Inspect the organ under the crosshair"),
    ("V  G  K", "Keep a viewpoint; go to the next; drop a keyframe"),
    ("P  I  T  M  U O B C R", "Crop, Inspect, Tree, Automata, Rules, Resources, Root length, Charts and Record panels"),
    ("N", "NURBS control net"),
    ("Ctrl+S, E, R", "Save the cameras; save the tables; record"),
    ("Tab, Esc", "Go through the controls; leave them"),
    ("Ctrl+plus, minus", "Larger or smaller text"),
];

/// Lists the keys, if that was asked for.
pub fn show(context: &egui::Context, viewer: &mut Viewer) {
    let window =
        egui::Window::new("Keys").open(&mut viewer.show_help).collapsible(false).fade_out(false).resizable(false);
    window.anchor(egui::Align2::CENTER_CENTER, [0.0, -30.0]).show(context, |ui| {
        egui::Grid::new("keys").spacing([18.0, 4.0]).show(ui, |ui| {
            for (keys, meaning) in KEYS {
                ui.label(RichText::new(keys).color(theme::GOLD));
                ui.label(meaning);
                ui.end_row();
            }
        });
    });
}

/// Says in the title what is on show, for task bars and screen readers.
pub fn name_window(mut window: Single<&mut Window>, viewer: Res<Viewer>, playback: Res<Playback>) {
    let state = if viewer.trees.as_ref().map_or(playback.playing, |trees| trees.playing) {
        "playing"
    } else if playback.is_settled() {
        "paused"
    } else {
        "growing"
    };
    let (name, moment) = match &viewer.trees {
        Some(trees) => (
            trees.model().name(),
            format!("cycle {}, {} metamers", trees.grove.plan.cycle(), trees.grove.plan.counts.metamers),
        ),
        None => (&*playback.scenario().name, playback.shown().date().to_string()),
    };
    let mut parts = vec![printable(name), moment, state.to_owned(), format!("{:?}", viewer.rig.view())];
    parts.extend(viewer.selected.iter().map(ToString::to_string));
    parts.extend(viewer.rules.fault(viewer.plot).map(|fault| format!("fault on line {}", fault.line)));
    parts.extend(viewer.recorder.is_busy().then(|| "recording".to_owned()));
    parts.extend(viewer.notice.iter().filter(|notice| notice.is_problem).map(|_| "see message".to_owned()));
    parts.extend(viewer.rig.is_gliding().then(|| "gliding".to_owned()));
    parts.extend(viewer.show_help.then(|| "keys".to_owned()));
    let title = parts.join(", ") + " - Phytomer";
    if window.title != title {
        window.title = title;
    }
}
