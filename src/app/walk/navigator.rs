//! The corner of the scene from which one gets about: Go to, the guided flight, the map and the way back.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, Key, RichText, Ui, vec2};

use super::flight::is_roaming;
use super::map;
use super::travel::{Travel, walking, whereabouts};
use crate::app::help::StartFlight;
use crate::app::keyboard::Keyboard;
use crate::app::layout::{RootUi, UiSystems};
use crate::app::scene::{SceneView, ViewMode};
use crate::app::settings::Settings;
use crate::app::widgets::{over_scene, theme};

/// In points: the card's width, and the least scene that leaves room for the map.
pub const WIDTH: f32 = 224.0;
const ROOM_FOR_MAP: egui::Vec2 = vec2(460.0, 330.0);

pub fn plugin(app: &mut App) {
    let show = show.run_if(is_roaming());
    app.add_systems(EguiPrimaryContextPass, show.in_set(UiSystems::Overlays));
}

fn show(
    ui: Res<RootUi>,
    view: Res<SceneView>,
    keyboard: Res<Keyboard>,
    settings: Res<Settings>,
    mut travel: Travel,
    mut commands: Commands,
    mut is_map_folded: Local<bool>,
) {
    let is_walking = walking(&travel.rig).is_some();
    let has_flight = travel.playback.subject().grammar().is_none();
    let Some(shown) = view.shown().filter(|_| is_walking || has_flight) else {
        return;
    };
    *is_map_folded ^= is_walking && keyboard.shortcut(Key::Num0);
    let has_room = (shown.area.size() - ROOM_FOR_MAP).min_elem() >= 0.0;
    let corner = shown.area.right_top() + vec2(-10.0, 10.0);
    over_scene(&ui, "navigator", (Align2::RIGHT_TOP, corner), |ui| {
        theme::plate()
            .fill(theme::PANEL)
            .inner_margin(6)
            .show(ui, |ui| {
                ui.set_width(WIDTH);
                ui.columns(2, |halves| {
                    let list =
                        halves[0].menu_button("Go to ⏷", |ui| list_places(ui, &mut travel));
                    list.response
                        .on_hover_text("Every plot and landmark (J goes to the next)");
                    if has_flight && flight_button(&mut halves[1], &settings).clicked() {
                        commands.trigger(StartFlight);
                    }
                });
                if is_walking && has_room && !*is_map_folded {
                    map::show(ui, (0.42 * shown.area.height()).min(WIDTH), &mut travel);
                    name_place(ui, &travel);
                }
                if is_walking {
                    ui.columns(2, |halves| {
                        let back = halves[0].button("Back to start");
                        if back
                            .on_hover_text("Return to where the walk began (H)")
                            .clicked()
                        {
                            travel.go_back();
                        }
                        let text = if *is_map_folded {
                            "Show map"
                        } else {
                            "Hide map"
                        };
                        let fold = halves[1].add_enabled(has_room, egui::Button::new(text));
                        *is_map_folded ^= fold.on_hover_text("The key is 0").clicked();
                    });
                }
            });
    });
}

/// It stands out until the flight has been taken.
fn flight_button(ui: &mut Ui, settings: &Settings) -> egui::Response {
    let button = match settings.has_toured {
        true => egui::Button::new("Guided flight"),
        false => {
            egui::Button::new(RichText::new("Guided flight").color(theme::WELL)).fill(theme::GOLD)
        }
    };
    let help = "Be shown round, and see how the computer grows each plant (Y)";
    ui.add(button).on_hover_text(help)
}

fn name_place(ui: &mut Ui, travel: &Travel) {
    let text = match whereabouts(&travel.rig, &travel.grounds) {
        Some(index) => RichText::new(&travel.grounds.destinations[index].title).color(theme::GOLD),
        None if theme::is_for_fingers(ui) => RichText::new("Tap the map to go there").weak(),
        None => RichText::new("Click the map to go there").weak(),
    };
    ui.add(egui::Label::new(text).truncate());
}

fn list_places(ui: &mut Ui, travel: &mut Travel) {
    let here = whereabouts(&travel.rig, &travel.grounds);
    let room = ui.ctx().content_rect().height() - 130.0;
    let scrolled = egui::ScrollArea::vertical().max_height(room);
    scrolled.min_scrolled_height(room).show(ui, |ui| {
        for (index, place) in travel.grounds.destinations.clone().iter().enumerate() {
            let swatch = RichText::new("⏹").color(map::colour(place, &travel.grounds));
            let button = egui::Button::selectable(here == Some(index), (swatch, &place.title));
            if ui.add(button).clicked() {
                travel.visit(place);
            }
        }
        let plot = travel.selection.plot;
        let plan = travel.playback.scenario().map(|own| &own.plots[plot]);
        if plan.is_some_and(|plan| plan.rooted_plants > 0) {
            ui.separator();
            if ui
                .button("One plant's roots, with the soil cut away")
                .clicked()
            {
                travel.rig.switch(ViewMode::Roots);
            }
        }
    });
}
