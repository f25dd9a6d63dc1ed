//! The controls that change only how the crop is shown.

use bevy_egui::egui::{Slider, Ui};
use clap::ValueEnum;

use super::theme::{self, choice, row};
use super::viewer::{View, Viewer};
use super::walker::HEIGHT_M;
use crate::model::simulation::Playback;
use crate::view::{ColourBy, Parts, Quality};

/// Draws the controls.
pub fn show(ui: &mut Ui, viewer: &mut Viewer, playback: &Playback) {
    theme::section(ui, "Show", true, |ui| {
        let colourings = ColourBy::value_variants()
            .iter()
            .map(|&colouring| (colouring, colouring.title().to_owned()));
        choice(
            ui,
            "Colour by",
            "What the plants' colours stand for",
            &mut viewer.look.paint.colour_by,
            colourings,
        );
        let parts = Parts::value_variants()
            .iter()
            .map(|&parts| (parts, parts.title().to_owned()));
        choice(
            ui,
            "Parts",
            "Which parts of each plant are drawn",
            &mut viewer.look.paint.parts,
            parts,
        );
        ui.horizontal_wrapped(|ui| {
            for kind in playback.scenario().kinds() {
                let is_hidden = &mut viewer.look.paint.hidden[kind as usize];
                let mut is_shown = !*is_hidden;
                ui.checkbox(&mut is_shown, theme::capitalised(kind.name()))
                    .on_hover_text(format!("Show or hide every {}", kind.name()));
                *is_hidden = !is_shown;
            }
        });
        let net = ui
            .checkbox(&mut viewer.show_net, "NURBS control net")
            .on_hover_text(
                "The picked leaf's or boll's control points, in the Organ and Plant views (N)",
            );
        if net.changed()
            && viewer.show_net
            && !matches!(viewer.rig.view(), View::Organ | View::Plant)
        {
            viewer.rig.switch(View::Organ);
        }
        let mut number = viewer.plant + 1;
        let plan = &playback.scenario().plots[viewer.plot];
        let plants = Slider::new(
            &mut number,
            1..=if viewer.rig.view() == View::Roots {
                plan.rooted_plants.max(1)
            } else {
                plan.sample_plants
            },
        );
        if row(
            ui,
            "Sample plant",
            "Which of the plot's distinct plants the Plant view and the panels show",
            |ui| ui.add(plants),
        )
        .changed()
        {
            (viewer.plant, viewer.selected) = (number - 1, None);
        }
    });
    scene(ui, viewer);
}

/// The controls of the sun, the wind, the quality and the eye.
pub fn scene(ui: &mut Ui, viewer: &mut Viewer) {
    theme::section(ui, "Scene", false, |ui| {
        row(
            ui,
            "Sun at",
            "The solar hour at which the sun is held; noon is 12",
            |ui| {
                ui.add(
                    Slider::new(&mut viewer.look.hour, 4.0..=20.0)
                        .fixed_decimals(1)
                        .suffix(" h"),
                )
            },
        );
        row(
            ui,
            "Wind",
            "Lets the crop sway; the scene is then drawn without pause",
            |ui| ui.checkbox(&mut viewer.wind, ""),
        );
        let automatic = if viewer.pace.fixed.is_none() {
            format!("Automatic ({:?})", viewer.look.quality)
        } else {
            "Automatic".to_owned()
        };
        let qualities = [(None, automatic)].into_iter().chain(
            Quality::value_variants()
                .iter()
                .map(|&quality| (Some(quality), format!("{quality:?}"))),
        );
        choice(
            ui,
            "Quality",
            "Automatic follows the measured frame time. Reference draws every plant in full, and is very slow",
            &mut viewer.pace.fixed,
            qualities,
        );
        let is_walking = viewer.rig.view() == View::Walk;
        if let Some(walker) = viewer.rig.walker.as_mut().filter(|_| is_walking) {
            let height = Slider::new(&mut walker.position.y, HEIGHT_M)
                .logarithmic(true)
                .clamping(bevy_egui::egui::SliderClamping::Edits)
                .max_decimals(2)
                .suffix(" m");
            row(
                ui,
                "Eye height",
                "Metres above the ground (Q and E)",
                |ui| ui.add(height),
            );
        }
    });
}
