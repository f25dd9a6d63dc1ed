//! A two-minute tour, which works the window as it explains it.

use bevy_egui::egui::{self, Align2, Key, RichText};

use super::theme;
use super::viewer::{Tab, View, Viewer};

/// Each card's title and text, its place, and the view and the page that it opens.
const CARDS: [(&str, &str, Align2, View, Option<Tab>); 7] = [
    (
        "A field that grows",
        "Every leaf here has grown by itself, from the weather. Drag the field to turn it, and scroll to come closer.",
        Align2::CENTER_TOP,
        View::Field,
        None,
    ),
    (
        "Go anywhere in the season",
        "The strip below shows the stages, the warmth and the rain. Click on it to go to a day. Space plays and pauses.",
        Align2::CENTER_BOTTOM,
        View::Field,
        None,
    ),
    (
        "Change the crop",
        "Move a slider on the left, such as Plants / m² or Leaf angle. The whole season grows again.",
        Align2::LEFT_CENTER,
        View::Field,
        None,
    ),
    (
        "Look at one plant",
        "Click any leaf, and the panel on the right shows how it grew.",
        Align2::LEFT_TOP,
        View::Plant,
        Some(Tab::Organ),
    ),
    (
        "Look under the ground",
        "Roots grow one by one too, and take up the water that the plant lives on.",
        Align2::LEFT_TOP,
        View::Roots,
        None,
    ),
    (
        "Walk in",
        "W, A, S and D move you, and the arrows turn your head. Hold Q to sink in among the leaves.",
        Align2::CENTER_TOP,
        View::Walk,
        None,
    ),
    (
        "Now it is yours",
        "Library has rice, cotton, soybean and trees, and takes your own weather. The house leads to the labs, and ? to help.",
        Align2::LEFT_TOP,
        View::Field,
        None,
    ),
];

/// Draws the card, while the tour runs.
pub fn show(context: &egui::Context, viewer: &mut Viewer) {
    let Some(index) = viewer
        .tour
        .filter(|_| viewer.start.is_none() && viewer.lab.is_none() && !viewer.library.is_open)
    else {
        return;
    };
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
    let pressed = |key| viewer.has_keys && context.input(|input| input.key_pressed(key));
    let (mut goes_on, mut ends) = (pressed(Key::Enter), pressed(Key::Escape));
    card.show(context, |ui| {
        theme::plate()
            .fill(theme::PANEL)
            .stroke((1.5_f32, theme::GOLD))
            .inner_margin(14)
            .show(ui, |ui| {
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
        viewer.tour = Some(index + 1).filter(|next| *next < CARDS.len() && !ends);
        let (.., view, tab) = CARDS[viewer.tour.unwrap_or_default()];
        viewer.tab = tab;
        if view != viewer.rig.view() {
            viewer.rig.switch(view);
        }
    }
}
