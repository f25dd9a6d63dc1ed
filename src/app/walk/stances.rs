//! The buttons and keys to stand, crouch, shrink and fly.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, Key, RichText, vec2};

use super::flight::is_roaming;
use super::travel::walking;
use crate::app::keyboard::Keyboard;
use crate::app::layout::{RootUi, UiSystems};
use crate::app::scene::{CameraRig, Grounds, SceneView, Stance, ViewMode};
use crate::app::title::AppTitleExt;
use crate::app::widgets::{over_scene, theme};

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

fn show(
    ui: Res<RootUi>,
    view: Res<SceneView>,
    keyboard: Res<Keyboard>,
    grounds: Res<Grounds>,
    mut rig: ResMut<CameraRig>,
) {
    let is_walking = rig.mode() == ViewMode::Walk;
    let (Some(shown), Some(walker)) = (view.shown(), rig.first_person().filter(|_| is_walking))
    else {
        return;
    };
    walker.flies ^= keyboard.shortcut(Key::F);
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
                        walker.take(stance, &grounds);
                    }
                }
                let height = egui::Label::new(RichText::new(in_words(walker.height_m())).weak());
                ui.add_sized([46.0, 20.0], height)
                    .on_hover_text("The height of your eyes");
            });
        });
    });
}

fn in_words(height_m: f32) -> String {
    match height_m {
        ..1.0 => format!("{:.0} cm", 100.0 * height_m),
        ..10.0 => format!("{height_m:.1} m"),
        _ => format!("{height_m:.0} m"),
    }
}
