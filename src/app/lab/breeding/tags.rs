//! The tag at the foot of each plot, with its name and its figures.

use bevy_egui::egui::{self, Align2, Color32, FontId, Pos2, Rect, Stroke, pos2, vec2};

use super::row::Row;
use crate::app::lab::tools::Hands;
use crate::app::widgets::theme;
use crate::input::printable;
use crate::lab::NurseryPlot;

const WIDEST: f32 = 210.0;
const MARGIN: f32 = 6.0;

/// A plot's tag, in this frame.
pub struct Tag<'a> {
    pub plot: &'a NurseryPlot,
    /// The colour of the flag on its plot.
    pub flag: Option<Color32>,
    /// Whether its plot is being looked at closely.
    pub is_close: bool,
    /// Whether the breeding is over, so that the best line is the student's own.
    pub is_over: bool,
}

impl Tag<'_> {
    /// Returns whether it has been tapped.
    pub fn show(&self, hands: &Hands, row: &Row, place: usize) -> bool {
        let Some(plot_area) = row.area(hands, place) else {
            return false;
        };
        let width = (plot_area.width() - 4.0).clamp(20.0, WIDEST);
        let font = FontId::proportional((width / 9.5).clamp(10.5, 16.0));
        let line = font.size + 4.0;
        let height = (self.plot.figures.len() + 2) as f32 * line + 2.0 * MARGIN;
        let lowest = hands.session.free_area.bottom() - height - 4.0;
        let top = pos2(plot_area.center().x, lowest.min(plot_area.bottom() + 40.0));
        let area = Align2::CENTER_TOP.anchor_size(top, vec2(width, height));
        let best = self.plot.is_best.then_some(theme::GOLD);
        let edge = (self.flag.or(best)).map_or(Stroke::new(1.0_f32, theme::MUTED), |colour| {
            Stroke::new(3.0_f32, colour)
        });
        let painter = hands.painter();
        painter.rect(area, 6, theme::WELL, edge, egui::StrokeKind::Inside);
        self.write(&painter.with_clip_rect(area), area.shrink(MARGIN), &font);
        let figures = self.plot.figures.iter();
        let figures = Vec::from_iter(figures.map(|(label, value)| format!("{label} {value}")));
        let name = format!("Look at plot {}: {}", place + 1, figures.join(", "));
        hands.grab_within(&name, area).is_tapped
    }

    fn write(&self, painter: &egui::Painter, inside: Rect, font: &FontId) {
        let line = |index: usize| inside.top() + index as f32 * (font.size + 4.0);
        let write = |at: Pos2, side: Align2, text: &str, colour: Color32| {
            painter.text(at, side, printable(text), font.clone(), colour)
        };
        let (name, colour) = match (self.plot.is_best, self.is_over) {
            (true, true) => ("Your line".to_owned(), theme::GOLD),
            (true, false) => (format!("{}: best", self.plot.name), theme::GOLD),
            _ => (self.plot.name.clone(), Color32::WHITE),
        };
        write(inside.center_top(), Align2::CENTER_TOP, &name, colour);
        for (index, (label, value)) in (1..).zip(&self.plot.figures) {
            let right = pos2(inside.right(), line(index));
            let taken = write(right, Align2::RIGHT_TOP, value, Color32::WHITE);
            let room = inside.with_max_x(taken.left() - 3.0);
            painter.with_clip_rect(room).text(
                pos2(inside.left(), line(index)),
                Align2::LEFT_TOP,
                printable(label),
                font.clone(),
                theme::MUTED,
            );
        }
        let last = pos2(inside.center().x + 7.0, line(self.plot.figures.len() + 1));
        let words = if self.is_close { "Step back" } else { "Closer" };
        let taken = write(last, Align2::CENTER_TOP, words, theme::GOOD);
        let lens = taken.left_center() - vec2(12.0, 1.5);
        let stroke = Stroke::new(1.5_f32, theme::GOOD);
        painter.circle_stroke(lens, 4.0, stroke);
        painter.line_segment([lens + vec2(3.0, 3.0), lens + vec2(7.0, 7.0)], stroke);
    }
}
