//! The bar along the top: the menu, the view modes, the name, and a button for each page.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Key, RichText, Ui};

use super::menu::Menu;
use super::panels::{ExploreSystems, SidePanels};
use crate::app::help::Help;
use crate::app::keyboard::Keyboard;
use crate::app::layout::RootUi;
use crate::app::scene::{CameraRig, ViewMode};
use crate::app::widgets::{theme, top_bar};
use crate::input::printable;
use crate::model::environment::weather::Weather;
use crate::model::subject::{Playback, Subject};

/// A mode, its key, and its button's text and tooltip.
type ModeButton = (ViewMode, Key, &'static str, &'static str);

const CROP_MODES: [ModeButton; 5] = [
    (ViewMode::Organ, Key::Num1, "Organ", "One organ, alone (1)"),
    (ViewMode::Plant, Key::Num2, "Plant", "One sample plant (2)"),
    (
        ViewMode::Field,
        Key::Num3,
        "Field",
        "The stand, from any side (3)",
    ),
    (
        ViewMode::Walk,
        Key::Num4,
        "Walk",
        "Walk or fly through the crop (4)",
    ),
    (
        ViewMode::Roots,
        Key::Num5,
        "Roots",
        "One plant's roots, with the soil cut away (5)",
    ),
];

const TREE_MODES: [ModeButton; 4] = [
    (
        ViewMode::Organ,
        Key::Num1,
        "Substructure",
        "One substructure, alone (1)",
    ),
    (ViewMode::Plant, Key::Num2, "Tree", "One tree (2)"),
    (
        ViewMode::Field,
        Key::Num3,
        "Grove",
        "The grove, from any side (3)",
    ),
    (
        ViewMode::Walk,
        Key::Num4,
        "Walk",
        "Walk or fly among the trees (4)",
    ),
];

pub fn plugin(app: &mut App) {
    let systems = (
        shortcuts.in_set(ExploreSystems::Shortcuts),
        show.in_set(ExploreSystems::TopBar),
    );
    app.add_systems(EguiPrimaryContextPass, systems);
}

/// What a subject is called, and the ways to look at it.
fn words_for(subject: &Subject) -> (&'static str, &'static [ModeButton]) {
    match subject {
        Subject::Crop(_) => ("crop", &CROP_MODES),
        Subject::Trees(_) => ("grove", &TREE_MODES),
    }
}

fn shortcuts(keyboard: Res<Keyboard>, playback: Res<Playback>, mut rig: ResMut<CameraRig>) {
    for &(mode, key, ..) in words_for(playback.subject()).1 {
        if keyboard.shortcut(key) {
            rig.switch(mode);
        }
    }
    if rig.mode() == ViewMode::Walk
        && let Some(walker) = &mut rig.walker
    {
        walker.flies ^= keyboard.shortcut(Key::F);
    }
}

fn show(
    mut ui: ResMut<RootUi>,
    playback: Res<Playback>,
    mut menu: Menu,
    mut panels: ResMut<SidePanels>,
    mut rig: ResMut<CameraRig>,
    mut help: ResMut<Help>,
) {
    let subject = playback.subject();
    let (noun, modes) = words_for(subject);
    top_bar(&mut ui, "bar", |ui| {
        ui.toggle_value(
            &mut panels.shows_controls,
            format!("☰ {}", theme::capitalised(noun)),
        )
        .on_hover_text(format!("Show or fold away the {noun}'s controls (P)"));
        menu.show(ui);
        ui.separator();
        for &(mode, _, name, tip) in modes {
            if ui
                .selectable_label(rig.mode() == mode, name)
                .on_hover_text(tip)
                .clicked()
            {
                rig.switch(mode);
            }
        }
        ui.separator();
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            help.button(ui);
            for page in panels.listed(subject).into_iter().rev() {
                let button = ui.selectable_label(panels.open_page == Some(page.key), page.name);
                if button.on_hover_text(page.help).clicked() {
                    panels.toggle(page.key);
                }
            }
            ui.separator();
            name(ui, subject);
        });
    });
}

fn name(ui: &mut Ui, subject: &Subject) {
    if let Some(scenario) = subject.scenario()
        && let Weather::Generated(climate) = &scenario.weather
    {
        let help = format!(
            "Drawn from monthly figures with seed {}: no real year. {}",
            scenario.seed, climate.source
        );
        ui.label(
            RichText::new("generated weather")
                .small()
                .color(theme::GOLD),
        )
        .on_hover_text(help);
    }
    ui.centered_and_justified(|ui| ui.add(egui::Label::new(printable(subject.name())).truncate()));
}
