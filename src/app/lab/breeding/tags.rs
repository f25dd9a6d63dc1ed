//! What tells of each plot: a tag with its name and figures, a drawing, and a lens to look closer.

use bevy_egui::egui::{self, Align2, Color32, FontId, Pos2, Rect, Stroke, pos2, vec2};

use super::row::Row;
use super::{plate, sketch};
use crate::app::lab::tools::Hands;
use crate::app::widgets::theme;
use crate::input::printable;
use crate::lab::NurseryPlot;

const WIDEST: f32 = 210.0;
const MARGIN: f32 = 6.0;
/// The least and the most height of the drawing over a plot.
const SKETCH_HEIGHT: (f32, f32) = (40.0, 125.0);

/// A plot's tag, in this frame.
pub struct Tag<'a> {
    pub plot: &'a NurseryPlot,
    /// The colour of the flag on its plot.
    pub flag: Option<Color32>,
    /// Whether its plot is being looked at closely.
    pub is_close: bool,
    /// Whether the breeding is over, so that the best line is the student's own.
    pub is_over: bool,
    /// The Y in the window under which its drawing stays.
    pub ceiling: f32,
}

impl Tag<'_> {
    /// Returns whether its lens has been tapped.
    pub fn show(&self, hands: &Hands, row: &Row, place: usize) -> bool {
        let Some(plot_area) = row.area(hands, place) else {
            return false;
        };
        let width = (plot_area.width() - 4.0).clamp(20.0, WIDEST);
        let font = FontId::proportional((width / 9.5).clamp(10.5, 16.0));
        let line = font.size + 4.0;
        let height = (self.plot.figures.len() + 1) as f32 * line + 2.0 * MARGIN;
        let lowest = hands.session.free_area.bottom() - height - 4.0;
        let top = pos2(plot_area.center().x, lowest.min(plot_area.bottom() + 52.0));
        let area = Align2::CENTER_TOP.anchor_size(top, vec2(width, height));
        let best = self.plot.is_best.then_some(theme::GOLD);
        let edge = (self.flag.or(best)).map_or(Stroke::new(1.0_f32, theme::MUTED), |colour| {
            Stroke::new(3.0_f32, colour)
        });
        let painter = plate::painter(&hands.ui, place, area);
        painter.rect(area, 6, theme::WELL, edge, egui::StrokeKind::Inside);
        self.write(&painter, area.shrink(MARGIN), &font);
        let figures = self.plot.figures.iter();
        let figures = Vec::from_iter(figures.map(|(label, value)| format!("{label} {value}")));
        let name = format!("Look at plot {}: {}", place + 1, figures.join(", "));
        let room = (plot_area.top() - self.ceiling).min(SKETCH_HEIGHT.1);
        if let Some(cultivar) = row
            .cultivar(hands, place)
            .filter(|_| room > SKETCH_HEIGHT.0)
        {
            let above = Rect::from_x_y_ranges(
                plot_area.x_range(),
                plot_area.top() - room..=plot_area.top() - 6.0,
            );
            sketch::shoot(&hands.painter(), above, cultivar);
        }
        self.lens(hands, &name, area.center_top() - vec2(0.0, 18.0))
    }

    /// A magnifying glass, with a plus to go closer or a minus to step back.
    fn lens(&self, hands: &Hands, name: &str, at: Pos2) -> bool {
        let painter = hands.painter();
        let stroke = Stroke::new(1.6_f32, Color32::WHITE);
        let glass = at - vec2(1.5, 1.5);
        painter.circle_filled(at, 15.0, theme::WELL);
        painter.circle_stroke(glass, 6.5, stroke);
        painter.line_segment([glass + vec2(4.5, 4.5), glass + vec2(9.5, 9.5)], stroke);
        painter.hline(glass.x - 3.5..=glass.x + 3.5, glass.y, stroke);
        if !self.is_close {
            painter.vline(glass.x, glass.y - 3.5..=glass.y + 3.5, stroke);
        }
        let target = Align2::CENTER_BOTTOM.anchor_size(at + vec2(0.0, 18.0), vec2(44.0, 44.0));
        hands.grab_within(name, target).is_tapped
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
    }
}
