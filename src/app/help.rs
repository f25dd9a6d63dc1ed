//! Help, the keys, and what the program is.

use bevy::prelude::*;
use bevy::render::renderer::RenderAdapterInfo;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Key, RichText, Ui};

use super::keyboard::Keyboard;
use super::layout::{RootUi, UiSystems};
use super::screen::Screen;
use super::title::AppTitleExt;
use super::widgets::{closable_window, theme};
use crate::input::{data_folder, printable, storage};

const KEYS: &[(&str, &str)] = &[
    (
        "1 2 3 4 5",
        "Organ, Plant, Field, Walk and Roots views; again to frame anew",
    ),
    ("W A S D", "Walk, or fly among the roots; with Shift, run"),
    ("Arrows", "Turn the view"),
    ("Page Up, Down", "Zoom"),
    ("6 7 8 9", "Stand, crouch, shrink to a beetle, fly"),
    (
        "Q  E  F",
        "Lower or raise the eye; move along the gaze, or stay level",
    ),
    (
        "J  H  0",
        "Go to the next place; go back to the start; show or fold the map",
    ),
    (
        "Y",
        "The guided flight: Enter goes on, the left arrow back, Space pauses and Esc stops",
    ),
    ("Right click", "In Walk, look with the mouse until Esc"),
    ("Enter", "Inspect the organ under the crosshair"),
    (
        "X  Z",
        "Pull up the plant that you look at, or put it back; take it apart",
    ),
    ("Space", "Play or pause"),
    (",  .", "One day back or on"),
    ("Home  End", "To sowing, or to the end"),
    ("[  ]  L", "Slower or faster; loop"),
    (
        "V  G  K",
        "Keep a viewpoint; go to the next; drop a keyframe",
    ),
    (
        "P  I  T  M  U O B C R",
        "Crop, Inspect, Tree, Automata, Rules, Resources, Root length, Charts and Time-lapse panels",
    ),
    ("N", "NURBS control net"),
    ("Ctrl+S, E, R", "Save the cameras; save the tables; record"),
    ("Ctrl+H, L, O", "The start screen; the library; open a file"),
    ("Tab, Esc", "Go through the controls; leave them"),
    ("Ctrl+plus, minus", "Larger or smaller text"),
];

const HOW_TO: &[(&str, &str)] = &[
    (
        "Find a crop, or the roots",
        "Click its name in the field or on the map, or choose it under Go to. The farm's roots are in the soil pit.",
    ),
    (
        "Walk",
        "Press Walk. Move with W, A, S and D or the wheel, and drag to look. The buttons below crouch, shrink and fly. Back to start brings you home.",
    ),
    (
        "See another day",
        "Click or drag on the strip at the bottom. You stay where you are, and the crop changes around you.",
    ),
    (
        "Make a time-lapse",
        "Press Time-lapse, choose a preset, look at its preview, and press Record.",
    ),
    (
        "Change the crop",
        "Crop, at the top left, changes the sowing and the cultivar, and the plants regrow. Panels has the charts and the models' workings, and Library has other fields and trees.",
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
        "About says where your library, your progress and what you save are kept. Deleted entries wait in a trash there.",
    ),
];

const LAB_KEYS: &[(&str, &str)] = &[
    ("Enter", "What the green button says"),
    ("1 2 3", "Choose an answer"),
    ("H  N  B", "A hint; leave this step; take out the notebook"),
    (
        "Tab, Esc",
        "Go through the things in the field and the buttons; leave them",
    ),
    (
        "Arrows",
        "Move the thing that Tab has reached; Enter then uses it",
    ),
    (
        "Left, right",
        "An earlier or a later day, while the sun is on show",
    ),
    ("Page Up, Down", "Scroll the card"),
    (",  .  Space", "One day back or on; let the days pass"),
    ("Ctrl+plus, minus", "Larger or smaller text"),
];

const LAB_HOW_TO: &[(&str, &str)] = &[
    (
        "What do I do?",
        "The card says. Its gold line is the next thing to do, and hints are free.",
    ),
    (
        "Use a tool",
        "Drag or tap whatever has a gold ring. The green button can do it for you.",
    ),
    (
        "See another day",
        "Drag the sun along the strip at the bottom, when it is there.",
    ),
    (
        "Look around",
        "Drag the field to turn it. Scroll or pinch to come closer.",
    ),
    (
        "Read your curve",
        "Point at the chart in the notebook, or drag along it. Its tabs keep the earlier steps.",
    ),
    ("A hard word", "Tap the text in which it is underlined."),
    (
        "Win more points",
        "The dots at the top lead back to any step. A goal that you retry wins back half of what you missed.",
    ),
    (
        "Hand in",
        "Save your report from the menu, or at the end. Your progress is saved at every move.",
    ),
];

const ABOUT: &str = "A virtual crop laboratory. Wheat, rice, cotton, soybean, their roots and trees grow organ by organ, from weather and \
management. It follows five published models: two-scale automata for wheat, NURBS organs for cotton, an L-system for soybean, \
B-spline roots for rice, and substructures for trees. The manual cites them, and says how close the crops come to field trials.\n\n\
It is for teaching and research, and is no basis for farm advice. Nothing that you do is sent anywhere. Licensed under MIT or Apache-2.0.";

pub fn plugin(app: &mut App) {
    app.init_resource::<Help>()
        .add_title_part(|help: Res<Help>| help.is_open.then(|| "help".to_owned()))
        .add_systems(EguiPrimaryContextPass, show.in_set(UiSystems::Windows));
}

/// The user has asked for the guided flight.
#[derive(Event)]
pub struct StartFlight;

/// The user has asked the browser for a copy of all that it stores for them.
#[derive(Event)]
pub struct DownloadWork;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
enum HelpPage {
    #[default]
    HowTo,
    Keys,
    About,
}

#[derive(Resource, Default)]
pub struct Help {
    is_open: bool,
    page: HelpPage,
}

impl Help {
    /// Draws the button that opens and closes it.
    pub fn button(&mut self, ui: &mut Ui) {
        ui.toggle_value(&mut self.is_open, "?")
            .on_hover_text("Help (F1)");
    }
}

fn show(
    ui: Res<RootUi>,
    keyboard: Res<Keyboard>,
    screen: Res<State<Screen>>,
    adapter: Res<RenderAdapterInfo>,
    mut help: ResMut<Help>,
    mut commands: Commands,
) {
    let Help { is_open, page } = &mut *help;
    *is_open ^= keyboard.pressed(Key::F1);
    *is_open &= !keyboard.shortcut(Key::Escape);
    let room = ui.ctx().content_rect().size() - egui::vec2(30.0, 140.0);
    let window = egui::Window::new("Help")
        .resizable(false)
        .anchor(egui::Align2::CENTER_TOP, [0.0, 70.0])
        .fixed_size(room.min(egui::vec2(680.0, 450.0)))
        .vscroll(true);
    let mut takes_flight = false;
    closable_window(&ui, window, is_open, |ui| {
        ui.horizontal(|ui| {
            ui.selectable_value(page, HelpPage::HowTo, "How to");
            ui.selectable_value(page, HelpPage::Keys, "Keys");
            ui.selectable_value(page, HelpPage::About, "About");
        });
        ui.separator();
        match *page {
            HelpPage::HowTo if *screen == Screen::Lab => table(ui, *page, LAB_HOW_TO, 12.0),
            HelpPage::Keys if *screen == Screen::Lab => table(ui, *page, LAB_KEYS, 8.0),
            HelpPage::HowTo => {
                takes_flight = ui.button("Take the guided flight").clicked();
                table(ui, *page, HOW_TO, 12.0);
            }
            HelpPage::Keys => table(ui, *page, KEYS, 4.0),
            HelpPage::About => about(ui, &adapter, &mut commands),
        }
    });
    if takes_flight {
        *is_open = false;
        commands.trigger(StartFlight);
    }
}

fn about(ui: &mut Ui, adapter: &RenderAdapterInfo, commands: &mut Commands) {
    ui.heading(concat!("Phytomer ", env!("CARGO_PKG_VERSION")));
    ui.label(ABOUT);
    let chip = match adapter.device_type {
        wgpu::DeviceType::Cpu => ", in software, which is slow",
        _ => "",
    };
    let name = printable(&adapter.name);
    ui.weak(format!(
        "Drawn by {name} through {}{chip}.",
        adapter.backend
    ));
    let library = storage().describe(&data_folder());
    ui.weak(format!("Your library and progress are in {library}."));
    if cfg!(not(target_family = "wasm")) {
        let documents = storage().describe(&storage().documents_folder());
        ui.weak(format!("Tables and recordings go to {documents}."));
    } else if ui
        .button("Download my work")
        .on_hover_text("Your library and progress as one file. Drop it on this page in any browser")
        .clicked()
    {
        commands.trigger(DownloadWork);
    }
}

fn table(ui: &mut Ui, page: HelpPage, rows: &[(&str, &str)], row_gap: f32) {
    theme::table(page)
        .num_columns(2)
        .spacing([18.0, row_gap])
        .show(ui, |ui| {
            for (name, meaning) in rows {
                ui.label(RichText::new(*name).color(theme::GOLD));
                ui.add(egui::Label::new(*meaning).wrap());
                ui.end_row();
            }
        });
}
