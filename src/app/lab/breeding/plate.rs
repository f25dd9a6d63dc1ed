//! A painted plate over the scene.

use bevy_egui::egui::{self, Rect};

/// A painter for an area that counts as covered, as a card's does, but lets the pointer through.
pub fn painter(ui: &egui::Ui, id: impl std::hash::Hash, area: Rect) -> egui::Painter {
    let plate = egui::Area::new(egui::Id::new(("nursery", id)))
        .fixed_pos(area.min)
        .constrain(false)
        .interactable(false)
        .fade_in(false);
    let shown = plate.show(ui.ctx(), |ui| ui.allocate_space(area.size()));
    egui::Painter::new(ui.ctx().clone(), shown.response.layer_id, area)
}
