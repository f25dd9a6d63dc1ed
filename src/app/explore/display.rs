//! The controls that change only how the plants are shown.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{Key, SliderClamping, Ui};
use clap::ValueEnum;

use super::panels::{AppPanelsExt, ExploreSystems};
use crate::app::keyboard::Keyboard;
use crate::app::scene::{AutoQuality, CameraRig, HEIGHT_M, ShowNets, ViewMode};
use crate::app::selection::Selection;
use crate::app::widgets::number_slider;
use crate::app::widgets::theme::{self, choice, row};
use crate::model::scenario::Scenario;
use crate::model::subject::{Playback, Subject};
use crate::view::{ColourBy, FieldCamera, Paint, Parts, Quality, WeatherShown};

const TREE_PARTS: [(Parts, &str); 4] = [
    (Parts::All, "Whole tree"),
    (Parts::Branches, "Wood and leaves"),
    (Parts::Fruit, "Wood and fruit"),
    (Parts::MainStem, "Wood alone"),
];

pub fn plugin(app: &mut App) {
    let shortcut =
        |keyboard: Res<Keyboard>, mut nets: ResMut<ShowNets>| nets.0 ^= keyboard.shortcut(Key::N);
    app.add_section(show_plants)
        .add_section(show_scene)
        .add_systems(
            EguiPrimaryContextPass,
            shortcut.in_set(ExploreSystems::Shortcuts),
        );
}

fn show_plants(
    InMut(ui): InMut<Ui>,
    playback: Res<Playback>,
    mut field: Single<&mut FieldCamera>,
    mut rig: ResMut<CameraRig>,
    mut nets: ResMut<ShowNets>,
    mut selection: ResMut<Selection>,
) {
    theme::section(ui, "Show", true, |ui| {
        colours_and_parts(ui, &mut field.paint, playback.subject());
        let Some(scenario) = playback.scenario() else {
            return;
        };
        organ_kinds(ui, &mut field.paint, scenario);
        let net = ui.checkbox(&mut nets.0, "NURBS control net").on_hover_text(
            "The picked leaf's or boll's control points, in the Organ and Plant views (N)",
        );
        if net.changed() && nets.0 && !matches!(rig.mode(), ViewMode::Organ | ViewMode::Plant) {
            rig.switch(ViewMode::Organ);
        }
        let plan = &scenario.plots[selection.plot];
        let count = match rig.mode() {
            ViewMode::Roots => plan.rooted_plants.max(1),
            _ => plan.sample_plants,
        };
        let mut number = selection.plant + 1;
        let help = "Which of the plot's distinct plants the Plant view and the panels show";
        if row(ui, "Sample plant", help, |ui| {
            ui.add(number_slider(&mut number, 1..=count))
        })
        .changed()
        {
            selection.select_plant(number - 1);
        }
    });
}

fn colours_and_parts(ui: &mut Ui, paint: &mut Paint, subject: &Subject) {
    let is_tree = subject.tree().is_some();
    let title = |colouring: ColourBy| match colouring {
        ColourBy::Order if is_tree => "Physiological age",
        _ => colouring.title(),
    };
    let colourings = ColourBy::value_variants()
        .iter()
        .filter(|colouring| colouring.suits(subject))
        .map(|&colouring| (colouring, title(colouring).to_owned()));
    choice(
        ui,
        "Colour by",
        "What the plants' colours stand for",
        &mut paint.colour_by,
        colourings,
    );
    let parts: Vec<_> = if subject.scenario().is_none() {
        TREE_PARTS.into()
    } else {
        Parts::value_variants()
            .iter()
            .map(|&parts| (parts, parts.title()))
            .collect()
    };
    let parts = parts
        .into_iter()
        .map(|(parts, name)| (parts, name.to_owned()));
    choice(
        ui,
        "Parts",
        "Which parts of each plant are drawn",
        &mut paint.parts,
        parts,
    );
}

fn organ_kinds(ui: &mut Ui, paint: &mut Paint, scenario: &Scenario) {
    ui.horizontal_wrapped(|ui| {
        for kind in scenario.kinds() {
            let mut is_shown = !paint.hidden[kind as usize];
            ui.checkbox(&mut is_shown, theme::capitalised(kind.name()))
                .on_hover_text(format!("Show or hide every {}", kind.name()));
            paint.hidden[kind as usize] = !is_shown;
        }
    });
}

/// The controls of the sun, the wind, the quality and the eye.
fn show_scene(
    InMut(ui): InMut<Ui>,
    mut field: Single<&mut FieldCamera>,
    mut quality: ResMut<AutoQuality>,
    mut rig: ResMut<CameraRig>,
) {
    theme::section(ui, "Scene", false, |ui| {
        row(
            ui,
            "Sun at",
            "The solar hour at which the sun is held; noon is 12",
            |ui| {
                ui.add(
                    number_slider(&mut field.hour, 4.0..=20.0)
                        .fixed_decimals(1)
                        .suffix(" h"),
                )
            },
        );
        row(
            ui,
            "Wind",
            "Lets the crop sway; it dies down while you leave a paused scene alone",
            |ui| ui.checkbox(&mut field.wind, ""),
        );
        let weathers = [
            (WeatherShown::Daily, "The day's own"),
            (WeatherShown::Fair, "Always fair"),
        ];
        choice(
            ui,
            "Weather",
            "Cloud, rain, frost and snow. While the season plays fast, they are smoothed over the days",
            &mut field.weather,
            weathers.map(|(weather, name)| (weather, name.to_owned())),
        );
        let automatic = match quality.fixed {
            None => format!("Automatic ({:?})", field.quality),
            Some(_) => "Automatic".to_owned(),
        };
        let fixed = Quality::value_variants()
            .iter()
            .filter(|&&quality| quality != Quality::Photo)
            .map(|&quality| (Some(quality), format!("{quality:?}")));
        let help = "Automatic follows the measured frame time. Reference draws every plant in full, and is very slow";
        choice(
            ui,
            "Quality",
            help,
            &mut quality.fixed,
            [(None, automatic)].into_iter().chain(fixed),
        );
        if rig.mode() == ViewMode::Walk
            && let Some(walker) = &mut rig.walker
        {
            let height = number_slider(&mut walker.position.y, HEIGHT_M)
                .logarithmic(true)
                .clamping(SliderClamping::Edits)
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
