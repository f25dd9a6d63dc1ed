//! The bar along the top: the menu, the view modes, the name, Time-lapse and the pages.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Key, RichText, Ui};

use super::menu::Menu;
use super::pages::RECORD_KEY;
use super::panels::{ExploreSystems, SidePanels};
use crate::app::help::Help;
use crate::app::keyboard::Keyboard;
use crate::app::layout::RootUi;
use crate::app::opened::LinkButton;
use crate::app::scene::{CameraRig, ViewMode};
use crate::app::widgets::{theme, top_bar};
use crate::input::printable;
use crate::model::environment::weather::Weather;
use crate::model::subject::{Playback, Subject};

/// In points: what the view modes leave for the rest of the bar, and the least that the name needs.
const ROOM_AFTER_MODES: f32 = 400.0;
const ROOM_FOR_NAME: f32 = 130.0;
/// With less room than this, the Time-lapse button has only its sign.
const ROOM_FOR_TIME_LAPSE: f32 = 140.0;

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

const GRAMMAR_MODES: [ModeButton; 2] = [
    (
        ViewMode::Plant,
        Key::Num2,
        "Plant",
        "The plant, from any side (2)",
    ),
    (
        ViewMode::Walk,
        Key::Num4,
        "Walk",
        "Walk or fly round the plant (4)",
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
        Subject::Grammar(_) => ("plant", &GRAMMAR_MODES),
    }
}

/// A season passes in a minute, so time stops for whoever steps into a crop.
fn choose(In(mode): In<ViewMode>, mut rig: ResMut<CameraRig>, mut playback: If<ResMut<Playback>>) {
    playback.playing &= mode != ViewMode::Walk || playback.scenario().is_none();
    rig.switch(mode);
}

fn shortcuts(keyboard: Res<Keyboard>, playback: Res<Playback>, mut commands: Commands) {
    for &(mode, key, ..) in words_for(playback.subject()).1 {
        if keyboard.shortcut(key) {
            commands.run_system_cached_with(choose, mode);
        }
    }
}

fn show(
    mut ui: ResMut<RootUi>,
    playback: Res<Playback>,
    mut menu: Menu,
    mut panels: ResMut<SidePanels>,
    rig: Res<CameraRig>,
    (mut help, mut link): (ResMut<Help>, LinkButton),
    mut commands: Commands,
) {
    let subject = playback.subject();
    let (noun, modes) = words_for(subject);
    top_bar(&mut ui, "bar", |ui| {
        let text = format!("☰ {}", theme::capitalised(noun));
        let fold = ui.selectable_label(panels.shows_controls(), text);
        let tip = format!("Show or fold away the {noun}'s controls (P)");
        if fold.on_hover_text(tip).clicked() {
            panels.toggle_controls();
        }
        menu.show(ui);
        ui.separator();
        let names = modes.iter().map(|&(_, _, name, _)| name);
        buttons_or_menu(ui, "View", names, ROOM_AFTER_MODES, |ui| {
            for &(mode, _, name, tip) in modes {
                let button = ui.selectable_label(rig.mode() == mode, name);
                if button.on_hover_text(tip).clicked() {
                    commands.run_system_cached_with(choose, mode);
                }
            }
        });
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            help.button(ui);
            link.show(ui, "A link to this day and view, with your changes");
            page_menu(ui, &mut panels, subject);
            if time_lapse_button(ui).clicked() {
                panels.toggle(RECORD_KEY);
            }
            name(ui, subject);
        });
    });
}

/// Draws buttons in the bar or, where they would not leave `room` points free, in a menu.
fn buttons_or_menu<'a>(
    ui: &mut Ui,
    title: &str,
    names: impl Iterator<Item = &'a str>,
    room: f32,
    buttons: impl FnOnce(&mut Ui),
) {
    let font = egui::TextStyle::Button.resolve(ui.style());
    let padding = 2.0 * ui.spacing().button_padding.x + ui.spacing().item_spacing.x;
    let width = |name: &str| {
        let text = (ui.painter()).layout_no_wrap(name.to_owned(), font.clone(), theme::TEXT);
        text.size().x + padding
    };
    if names.map(width).sum::<f32>() + room <= ui.available_width() {
        buttons(ui);
    } else {
        ui.menu_button(format!("{title} ⏷"), buttons);
    }
}

fn page_menu(ui: &mut Ui, panels: &mut SidePanels, subject: &Subject) {
    let menu = ui.menu_button("Panels ⏷", |ui| {
        if panels.open_page.is_some() && ui.button("× Close this panel").clicked() {
            panels.open_page = None;
        }
        for page in panels.listed(subject) {
            let button = egui::Button::selectable(panels.open_page == Some(page.key), page.name);
            let button = ui.add(button.shortcut_text(page.key.name()));
            if button.on_hover_text(page.help).clicked() {
                panels.toggle(page.key);
            }
        }
    });
    (menu.response).on_hover_text("Charts, the models' workings, and the other experts' pages");
}

fn time_lapse_button(ui: &mut Ui) -> egui::Response {
    let text = match ui.available_width() >= ROOM_FOR_TIME_LAPSE {
        true => "🎥 Time-lapse",
        false => "🎥",
    };
    let button = egui::Button::new(RichText::new(text).color(egui::Color32::WHITE));
    (ui.add(button.fill(theme::GREEN))).on_hover_text("Turn the season into a video (R)")
}

fn name(ui: &mut Ui, subject: &Subject) {
    if let Some(scenario) = subject.scenario()
        && let Weather::Generated(climate) = &scenario.weather
        && ui.available_width() > 1.8 * ROOM_FOR_NAME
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
    if ui.available_width() > 0.3 * ROOM_FOR_NAME {
        let name = egui::Label::new(printable(subject.name())).truncate();
        ui.centered_and_justified(|ui| ui.add(name));
    }
}
