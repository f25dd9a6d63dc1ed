//! The buttons and keys to stand, crouch, shrink and fly.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, Key, RichText, vec2};

use super::flight::is_roaming;
use super::travel::{Travel, walking, whereabouts};
use crate::app::keyboard::Keyboard;
use crate::app::layout::{RootUi, UiSystems};
use crate::app::scene::{CameraRig, SceneView, Stance};
use crate::app::title::AppTitleExt;
use crate::app::widgets::{over_scene, theme};
use crate::model::field::PlaceKind;

/// Each stance, with its key, its button's text and its tooltip.
const STANCES: [(Stance, Key, &str, &str); 4] = [
    (
        Stance::Standing,
        Key::Num6,
        "Stand",
        "See the crop as a grown-up does (6)",
    ),
    (
        Stance::Crouching,
        Key::Num7,
        "Crouch",
        "Get down among the leaves (7)",
    ),
    (
        Stance::Beetle,
        Key::Num8,
        "Beetle",
        "Shrink, and look up from the soil (8)",
    ),
    (
        Stance::Flying,
        Key::Num9,
        "Fly",
        "Rise over the field; Q and E go lower and higher (9)",
    ),
];
/// In points. In a narrower scene the buttons stand above the sticks for the thumbs.
const ROOM_BETWEEN_STICKS: f32 = 700.0;
const STICK_HEIGHT: f32 = 154.0;

pub fn plugin(app: &mut App) {
    let name = |rig: Res<CameraRig>| Some(format!("{:?}", walking(&rig)?.stance()).to_lowercase());
    let show = show.run_if(is_roaming()).in_set(UiSystems::Overlays);
    app.add_title_part(name)
        .add_systems(EguiPrimaryContextPass, show);
}

fn show(ui: Res<RootUi>, view: Res<SceneView>, keyboard: Res<Keyboard>, mut travel: Travel) {
    let (Some(shown), Some(&walker)) = (view.shown(), walking(&travel.rig)) else {
        return;
    };
    if let Some(walker) = travel.rig.first_person() {
        walker.flies ^= keyboard.shortcut(Key::F);
    }
    let is_crowded = theme::is_for_fingers(&ui) && shown.area.width() < ROOM_BETWEEN_STICKS;
    let place = shown.area.center_bottom() - vec2(0.0, 10.0 + f32::from(is_crowded) * STICK_HEIGHT);
    over_scene(&ui, "stances", (Align2::CENTER_BOTTOM, place), |ui| {
        theme::plate().inner_margin(6).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.spacing_mut().button_padding = vec2(11.0, 5.0);
                for (stance, key, name, help) in STANCES {
                    let button =
                        ui.add(egui::Button::new(name).selected(walker.stance() == stance));
                    if button.on_hover_text(help).clicked() || keyboard.shortcut(key) {
                        take(stance, &mut travel);
                    }
                }
                let height = egui::Label::new(RichText::new(in_words(walker.height_m())).weak());
                ui.add_sized([46.0, 20.0], height)
                    .on_hover_text("The height of your eyes");
            });
        });
    });
}

/// A beetle that stands before a plot is put down among its stems, which it would take long to reach.
fn take(stance: Stance, travel: &mut Travel) {
    let grounds = &travel.grounds;
    let place = whereabouts(&travel.rig, grounds).map(|index| &grounds.destinations[index]);
    let Some(walker) = travel.rig.first_person() else {
        return;
    };
    let plot = place.filter(|place| matches!(place.kind, PlaceKind::Plot(_)));
    let at = walker.position.xz();
    match plot.filter(|plot| stance == Stance::Beetle && !plot.area.contains(at)) {
        Some(plot) if grounds.level_m(at) >= 0.0 => {
            let height_m = grounds.level_m(plot.area.center()) + stance.height_m(0.0);
            let view = plot.view_from_within(height_m, stance.pitch_rad());
            travel.rig.go_to(view);
        }
        _ => walker.take(stance, grounds),
    }
}

fn in_words(height_m: f32) -> String {
    match height_m {
        ..1.0 => format!("{:.0} cm", 100.0 * height_m),
        ..10.0 => format!("{height_m:.1} m"),
        _ => format!("{height_m:.0} m"),
    }
}
