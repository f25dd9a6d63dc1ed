//! The chart of the gain by generation: a dot for each line, and a thread from parents to offspring.

use bevy_egui::egui::{self, Align2, Color32, FontId, Pos2, Rect, Shape, Stroke, pos2, vec2};

use super::plate;
use crate::app::lab::tools::Hands;
use crate::app::widgets::theme;
use crate::input::printable;
use crate::lab::{Generation, Nursery};

const SIZE: egui::Vec2 = vec2(250.0, 126.0);
/// The room at the left for the scale's figures.
const SCALE_WIDTH: f32 = 34.0;
/// The most of the free part of the window that it takes, across and down.
const MOST_SHARE: f32 = 0.33;
/// There is room for so many generations from the start, so that the dots keep their places.
const LEAST_COLUMNS: usize = 5;

/// From generations and values to the window.
struct Axes {
    area: Rect,
    columns: usize,
    low: f64,
    high: f64,
}

impl Axes {
    fn of(nursery: &Nursery, area: Rect) -> Self {
        let merits = nursery.pedigree.iter().flat_map(|year| &year.merits);
        let values = merits.map(|(_, value)| *value);
        Self {
            area,
            columns: nursery.pedigree.len().max(LEAST_COLUMNS),
            low: values.clone().fold(nursery.target, f64::min),
            high: values.fold(nursery.target, f64::max),
        }
    }

    fn point(&self, column: f32, value: f64) -> Pos2 {
        let up = (value - self.low) / (self.high - self.low).max(1e-9);
        let across = (column + 0.5) / self.columns as f32;
        self.area.lerp_inside(vec2(across, 1.0 - up as f32))
    }

    /// The plots of a generation stand a little apart, so that equal ones can be told.
    fn dot(&self, column: usize, year: &Generation, plot: usize) -> Pos2 {
        let aside = 0.5 * ((plot as f32 + 0.5) / year.merits.len() as f32 - 0.5);
        self.point(column as f32 + aside, year.merits[plot].1)
    }
}

/// Draws it in the top right corner, once there has been a cross. Returns where.
pub fn show(hands: &Hands, nursery: &Nursery) -> Option<Rect> {
    if nursery.pedigree.len() < 2 {
        return None;
    }
    let room = hands.session.free_area.intersect(hands.ui.max_rect());
    let size = SIZE.min(room.size() * MOST_SHARE).max(SIZE * 0.8);
    let area = Align2::RIGHT_TOP.align_size_within_rect(size, room.shrink(10.0));
    let painter = plate::painter(&hands.ui, "pedigree", area);
    painter.rect_filled(area, 8, theme::WELL.gamma_multiply(0.92));
    let write = |at: Pos2, side: Align2, text: &str, colour: Color32| {
        painter.text(at, side, text, FontId::proportional(12.0), colour);
    };
    let title = format!("{}, {}", nursery.measure, nursery.unit);
    let title = printable(title.trim_matches([',', ' ']));
    let corner = area.min + vec2(10.0, 6.0);
    write(corner, Align2::LEFT_TOP, &title, theme::TEXT);
    let key = area.right_top() + vec2(-10.0, 6.0);
    write(key, Align2::RIGHT_TOP, "Gold: parents", theme::GOLD);
    let plot = Rect::from_min_max(
        area.min + vec2(SCALE_WIDTH, 34.0),
        area.max - vec2(8.0, 26.0),
    );
    let axes = Axes::of(nursery, plot);
    for value in [axes.low, axes.high] {
        let figure = format!("{value:.*}", nursery.decimals.min(2));
        write(
            axes.point(-0.6, value),
            Align2::RIGHT_CENTER,
            &figure,
            theme::MUTED,
        );
    }
    let goal = [-0.5, axes.columns as f32 - 0.5].map(|end| axes.point(end, nursery.target));
    let dashes = Stroke::new(1.5_f32, theme::GOOD);
    painter.extend(Shape::dashed_line(&goal, dashes, 6.0, 4.0));
    write(goal[1], Align2::RIGHT_BOTTOM, "Goal", theme::GOOD);
    let lines = nursery.plots.iter().filter(|plot| !plot.is_check).count();
    threads(&painter, &axes, &nursery.pedigree, lines);
    for (column, year) in nursery.pedigree.iter().enumerate() {
        let name = match year.number {
            0 => "Start".to_owned(),
            number => number.to_string(),
        };
        let foot = pos2(axes.point(column as f32, 0.0).x, area.bottom() - 5.0);
        write(foot, Align2::CENTER_BOTTOM, &name, theme::MUTED);
        dots(&painter, &axes, column, year, lines);
    }
    Some(area)
}

/// From each pair of parents to a knot, and from there to their offspring.
fn threads(painter: &egui::Painter, axes: &Axes, pedigree: &[Generation], lines: usize) {
    for (column, years) in pedigree.windows(2).enumerate() {
        let Some(parents) = years[0].parents else {
            continue;
        };
        let [a, b] = parents.map(|plot| years[0].merits[plot].1);
        let knot = axes.point(column as f32 + 0.5, a.midpoint(b));
        for plot in parents {
            let thread = [axes.dot(column, &years[0], plot), knot];
            painter.line_segment(thread, (1.5_f32, theme::GOLD));
        }
        for plot in 0..lines {
            let thread = [knot, axes.dot(column + 1, &years[1], plot)];
            painter.line_segment(thread, (1.0_f32, theme::MUTED.gamma_multiply(0.6)));
        }
    }
}

/// Parents are gold, old kinds are grey, and a line that fails a condition is hollow.
fn dots(painter: &egui::Painter, axes: &Axes, column: usize, year: &Generation, lines: usize) {
    for (plot, (counts, _)) in year.merits.iter().enumerate() {
        let colour = match year.parents {
            Some(parents) if parents.contains(&plot) => theme::GOLD,
            _ if plot >= lines => theme::MUTED.gamma_multiply(0.6),
            _ => Color32::WHITE,
        };
        let fill = if *counts { colour } else { theme::WELL };
        painter.circle(axes.dot(column, year, plot), 3.2, fill, (1.2_f32, colour));
    }
}
