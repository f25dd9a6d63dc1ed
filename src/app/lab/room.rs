//! Where the cards of a lab stand in the window, and how much of the scene they leave in view.

use bevy::prelude::{Res, ResMut, Resource, Vec2};
use bevy_egui::egui::{self, Align2, Order, Pos2, Rect, Ui};

use super::session::LabSession;
use crate::app::layout::RootUi;
use crate::app::scene::SceneView;
use crate::app::widgets::{is_upright, theme};

/// Between two cards, and to the window's edge, in points.
pub const GAP: f32 = 8.0;
/// The share of the window that the cards may cover before the task card scrolls.
const MOST_COVERED: f32 = 0.285;

/// The share of an upright window that the camera leaves to the task card, whose height keeps changing.
const USUAL_SHEET_SHARE: f32 = 0.25;

/// The cards as they were last drawn.
#[derive(Resource, Default)]
pub struct CardRoom {
    /// The lower edge of the chips along the top.
    pub top: f32,
    pub card: Option<Rect>,
    /// The height at which the task card would not have to scroll.
    pub card_needs: f32,
    pub strip: Option<Rect>,
    pub notebook: Option<Rect>,
    /// The area that everything but the task card and the notebook covers.
    others_cover: f32,
    /// The share of the window, from 0 to 1, that nothing covers.
    open_share: f32,
}

impl CardRoom {
    /// The height that the task card may have beside a notebook of some area.
    pub fn card_allowance(&self, window: Rect, notebook_area: f32) -> f32 {
        let left = MOST_COVERED * window.area() - self.others_cover - notebook_area;
        left / self.card.map_or(1.0, |card| card.width())
    }

    /// The part of the window beside the task card, or above it on an upright tablet.
    pub fn beside_card(&self, ui: &Ui) -> Rect {
        let mut area = ui.ctx().content_rect();
        area.min.y = self.top;
        match self.card {
            Some(card) if is_upright(ui) => area.max.y = card.top(),
            Some(card) => area.min.x = card.right(),
            None => {}
        }
        area
    }
}

/// Lays a card over the scene, with its `pivot` at a point. Returns what it covers.
pub fn float(
    ui: &Ui,
    name: &str,
    (pivot, at): (Align2, Pos2),
    margin: impl Into<egui::Margin>,
    contents: impl FnOnce(&mut Ui),
) -> Rect {
    let area = egui::Area::new(egui::Id::new(name))
        .pivot(pivot)
        .fixed_pos(at)
        .constrain(false)
        .fade_in(false);
    let frame = theme::plate()
        .fill(theme::PANEL)
        .corner_radius(10)
        .inner_margin(margin);
    let before = ui.memory(|memory| memory.area_rect(egui::Id::new(name)));
    let shown = area.show(ui.ctx(), |ui| frame.show(ui, contents));
    // It is placed by the size that it had a frame ago.
    if before.is_none_or(|before| (before.size() - shown.response.rect.size()).length() > 1.5) {
        ui.ctx().request_repaint();
    }
    shown.response.rect
}

/// Tells the tools and the camera where they are clear of the cards, and measures what all cards together cover.
pub fn measure(
    ui: Res<RootUi>,
    mut room: ResMut<CardRoom>,
    mut session: ResMut<LabSession>,
    mut view: ResMut<SceneView>,
) {
    let mut free = room.beside_card(&ui);
    if let Some(strip) = room.strip {
        free.max.y = free.max.y.min(strip.top());
    }
    match room.notebook {
        Some(notebook) if is_upright(&ui) => free.min.y = notebook.bottom(),
        Some(notebook) => free.max.x = free.max.x.min(notebook.left()),
        None => {}
    }
    let window = ui.ctx().content_rect();
    view.hidden = match is_upright(&ui) {
        true => Vec2::Y * USUAL_SHEET_SHARE,
        false => Vec2::X * free.left() / window.width(),
    };
    let cards: Vec<Rect> = ui.memory(|memory| {
        let layers = memory.areas().visible_layer_ids().into_iter();
        layers
            .filter(|layer| layer.order == Order::Middle)
            .filter_map(|layer| memory.area_rect(layer.id))
            .collect()
    });
    let covered = covered_area(window, &cards);
    let own = Vec::from_iter(room.card.into_iter().chain(room.notebook));
    let open_share = 1.0 - covered / window.area();
    if free != session.free_area || (open_share - room.open_share).abs() > 1e-3 {
        ui.ctx().request_repaint();
    }
    room.others_cover = covered - covered_area(window, &own);
    room.open_share = open_share;
    session.free_area = free;
}

/// How much of the window shows the scene.
pub fn title_part(room: Res<CardRoom>, session: Option<Res<LabSession>>) -> Option<String> {
    session.map(|_| format!("scene {:.0}%", (100.0 * room.open_share).floor()))
}

/// The area of a window that lies under one card or more.
fn covered_area(window: Rect, cards: &[Rect]) -> f32 {
    let edges = |axis: usize| {
        let ends = cards.iter().flat_map(|card| [card.min, card.max]);
        let mut edges: Vec<f32> = ends.map(|end| window.clamp(end)[axis]).collect();
        edges.sort_by(f32::total_cmp);
        edges
    };
    let (columns, rows) = (edges(0), edges(1));
    let cells = columns.windows(2).flat_map(|x| {
        rows.windows(2)
            .map(|y| Rect::from_x_y_ranges(x[0]..=x[1], y[0]..=y[1]))
    });
    cells
        .filter(|cell| cards.iter().any(|card| card.contains(cell.center())))
        .map(|cell| cell.area())
        .sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cards_count_once_where_they_overlap_and_not_at_all_outside_the_window() {
        let square = |from: f32, to: f32| Rect::from_x_y_ranges(from..=to, from..=to);
        let covered = |cards: &[Rect]| covered_area(square(0.0, 100.0), cards);
        assert_eq!(covered(&[]), 0.0);
        assert_eq!(covered(&[square(0.0, 20.0), square(10.0, 30.0)]), 700.0);
        assert_eq!(covered(&[square(90.0, 150.0)]), 100.0);
    }
}
