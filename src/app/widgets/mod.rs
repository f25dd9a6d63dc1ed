//! Pieces that several panels draw. None of them has any state.

pub mod axes;
pub mod grammar_text;
pub mod theme;
pub mod traits;

use bevy_egui::egui::{self, Align2, Panel, Rect, Ui, vec2};

/// A side panel that scrolls. Each `page` remembers its own place.
pub fn side_panel<R>(
    ui: &mut Ui,
    panel: Panel,
    page: impl std::hash::Hash,
    contents: impl FnOnce(&mut Ui) -> R,
) -> R {
    let scrolled = egui::ScrollArea::vertical()
        .id_salt(page)
        .auto_shrink(false);
    panel
        .resizable(false)
        .frame(theme::panel())
        .show_inside(ui, |ui| scrolled.show(ui, contents).inner)
        .inner
}

/// A bar of controls along the top.
pub fn top_bar(ui: &mut Ui, id: &'static str, contents: impl FnOnce(&mut Ui)) {
    Panel::top(id)
        .frame(theme::panel())
        .show_inside(ui, |ui| ui.horizontal(contents));
}

/// Lays something in a corner of the scene. Only a message, in the middle, takes the pointer.
pub fn plate(ui: &Ui, area: Rect, corner: Align2, contents: impl FnOnce(&mut Ui)) {
    let is_message = corner.x() == egui::Align::Center;
    let inwards = if is_message {
        -38.0 * corner.y().to_sign()
    } else {
        0.0
    };
    let place = egui::Area::new(ui.id().with(corner))
        .pivot(corner)
        .fixed_pos(corner.pos_in_rect(&area.shrink(10.0)) + vec2(0.0, inwards))
        .interactable(is_message)
        .constrain_to(area)
        .fade_in(false);
    place.show(ui.ctx(), |ui| {
        ui.set_max_width((area.width() - 40.0).min(640.0));
        theme::plate().show(ui, contents)
    });
}
