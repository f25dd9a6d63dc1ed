//! A two-minute tour, which works the window as it explains it.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, Key, RichText};

use super::pages::INSPECTOR_KEY;
use super::panels::SidePanels;
use crate::app::help::StartTour;
use crate::app::keyboard::Keyboard;
use crate::app::layout::{RootUi, UiSystems};
use crate::app::opened::SubjectOpened;
use crate::app::scene::{CameraRig, ViewMode};
use crate::app::screen::Screen;
use crate::app::title::AppTitleExt;
use crate::app::widgets::theme;

/// Each card's title and text, its place, and the view and the page that it opens.
const CARDS: [(&str, &str, Align2, ViewMode, Option<Key>); 7] = [
    (
        "A field that grows",
        "Every leaf here has grown by itself, from the weather. Drag the field to turn it, and scroll to come closer.",
        Align2::CENTER_TOP,
        ViewMode::Field,
        None,
    ),
    (
        "Go anywhere in the season",
        "The strip below shows the stages, the warmth and the rain. Click on it to go to a day. Space plays and pauses.",
        Align2::CENTER_BOTTOM,
        ViewMode::Field,
        None,
    ),
    (
        "Change the crop",
        "Move a slider on the left, such as Plants / m² or Leaf angle. The whole season grows again.",
        Align2::LEFT_CENTER,
        ViewMode::Field,
        None,
    ),
    (
        "Look at one plant",
        "Click any leaf, and the panel on the right shows how it grew.",
        Align2::LEFT_TOP,
        ViewMode::Plant,
        Some(INSPECTOR_KEY),
    ),
    (
        "Look under the ground",
        "Roots grow one by one too, and take up the water that the plant lives on.",
        Align2::LEFT_TOP,
        ViewMode::Roots,
        None,
    ),
    (
        "Walk in",
        "W, A, S and D move you, and the arrows turn your head. Hold Q to sink in among the leaves.",
        Align2::CENTER_TOP,
        ViewMode::Walk,
        None,
    ),
    (
        "Now it is yours",
        "Library has rice, cotton, soybean and trees, and takes your own weather. The house leads to the labs, and ? to help.",
        Align2::LEFT_TOP,
        ViewMode::Field,
        None,
    ),
];

pub fn plugin(app: &mut App) {
    let show = show
        .in_set(UiSystems::Windows)
        .run_if(in_state(Screen::Explore));
    app.init_resource::<Tour>()
        .add_title_part(|tour: Res<Tour>| tour.card.map(|card| format!("tour {}", card + 1)))
        .add_systems(EguiPrimaryContextPass, show)
        .add_systems(OnEnter(Screen::Lab), |mut tour: ResMut<Tour>| {
            tour.card = None
        })
        .add_observer(|_: On<SubjectOpened>, mut tour: ResMut<Tour>| tour.card = None)
        .add_observer(|_: On<StartTour>, mut tour: ResMut<Tour>| tour.card = Some(0));
}

#[derive(Resource, Default)]
struct Tour {
    /// The index of the card on show, while the tour runs.
    card: Option<usize>,
}

fn show(
    ui: Res<RootUi>,
    keyboard: Res<Keyboard>,
    mut tour: ResMut<Tour>,
    mut rig: ResMut<CameraRig>,
    mut panels: ResMut<SidePanels>,
) {
    let Some(index) = tour.card else { return };
    let context = ui.ctx();
    let (title, text, place, ..) = CARDS[index];
    let room = context.content_rect()
        - egui::Margin {
            left: 127,
            right: 0,
            top: 90,
            bottom: 127,
        }
        - egui::Margin {
            left: 127,
            bottom: 30,
            ..egui::Margin::ZERO
        };
    let card = egui::Area::new("tour".into())
        .pivot(place)
        .fixed_pos(place.pos_in_rect(&room.shrink2(egui::vec2(22.0, 0.0))))
        .order(egui::Order::Foreground);
    let mut goes_on = keyboard.shortcut(Key::Enter);
    let mut ends = keyboard.shortcut(Key::Escape);
    card.show(context, |ui| {
        theme::card().show(ui, |ui| {
            ui.set_width(300.0);
            ui.label(RichText::new(title).heading().color(theme::GOLD));
            ui.label(text);
            ui.horizontal(|ui| {
                goes_on |= ui
                    .add(theme::primary(if index + 1 == CARDS.len() {
                        "Done"
                    } else {
                        "Next"
                    }))
                    .on_hover_text("Enter")
                    .clicked();
                ends |= ui
                    .button("End the tour")
                    .on_hover_text("Help offers it again (Esc)")
                    .clicked();
                ui.weak(format!("{} of {}", index + 1, CARDS.len()));
            });
        });
    });
    if goes_on || ends {
        tour.card = Some(index + 1).filter(|next| *next < CARDS.len() && !ends);
        let (.., view, tab) = CARDS[tour.card.unwrap_or_default()];
        panels.open_page = tab;
        if view != rig.mode() {
            rig.switch(view);
        }
    }
}
