//! How far a crop has got, while it is grown to the day that is wanted.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, vec2};

use super::layout::{RootUi, UiSystems};
use super::scene::SceneView;
use super::screen::Screen;
use super::widgets::theme;
use crate::model::environment::calendar::add_days;
use crate::model::subject::Playback;

/// A shorter wait is not worth a flash on the screen.
const PATIENCE_S: f32 = 0.6;

pub fn plugin(app: &mut App) {
    let is_wanted = |screen: Res<State<Screen>>| matches!(**screen, Screen::Home | Screen::Explore);
    let show = show.in_set(UiSystems::Windows).run_if(is_wanted);
    app.add_systems(EguiPrimaryContextPass, show);
}

fn show(
    ui: Res<RootUi>,
    view: Res<SceneView>,
    playback: If<Res<Playback>>,
    screen: Res<State<Screen>>,
    time: Res<Time<Real>>,
    mut waited_s: Local<f32>,
) {
    let progress = playback.progress();
    // Growth that only lags behind a running clock is no wait.
    let progress = progress.filter(|(days, share)| {
        share.is_none() || playback.moment() - days > 2.0 || !playback.playing
    });
    let Some(((days, share), scenario)) = progress.zip(playback.scenario()) else {
        return *waited_s = 0.0;
    };
    *waited_s += time.delta_secs().min(PATIENCE_S / 2.0);
    let is_bare = playback.simulation().is_some_and(|crop| crop.steps() == 0);
    let Some(shown) = view.shown().filter(|_| is_bare || *waited_s > PATIENCE_S) else {
        return;
    };
    let place = match **screen {
        Screen::Home => shown.area.center_bottom() - vec2(0.0, 36.0),
        _ => shown.area.lerp_inside(vec2(0.5, 0.4)),
    };
    let date = add_days(scenario.start(), days as i64).strftime("%-d %b %Y");
    let area = egui::Area::new("progress".into())
        .interactable(false)
        .fade_in(false);
    let area = area.pivot(Align2::CENTER_CENTER).fixed_pos(place);
    area.show(ui.ctx(), |ui| {
        theme::plate().show(ui, |ui| {
            ui.set_width(300.0);
            ui.label(format!("Growing the plants, leaf by leaf: {date}"));
            if let Some(share) = share {
                ui.add(
                    egui::ProgressBar::new(share)
                        .desired_height(8.0)
                        .fill(theme::GOOD),
                );
            }
        });
    });
}
