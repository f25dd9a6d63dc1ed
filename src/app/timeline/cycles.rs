//! A tree's timeline: a bar for each cycle, as high as the logarithm of the metamers that it makes.

use bevy_egui::egui::{
    Align2, Color32, FontId, Painter, Rect, Response, RichText, Stroke, Ui, pos2,
};

use crate::app::widgets::theme;
use crate::input::grouped;
use crate::model::subject::Playback;
use crate::model::tree::{Grove, OrganCounts};

/// Writes the cycle, and what one tree has made.
pub fn readout(ui: &mut Ui, grove: &Grove) {
    let plan = &grove.plan;
    ui.label(
        RichText::new(format!("Cycle {}", plan.cycle()))
            .size(16.0)
            .color(Color32::WHITE),
    );
    let [metamers, leaves, fruits] =
        [plan.counts.metamers, plan.counts.leaves, plan.counts.fruits].map(grouped);
    ui.weak(format!(
        "{metamers} metamers  ·  {leaves} leaves  ·  {fruits} flowers or cones"
    ))
    .on_hover_text(
        "All that one tree has made, counted by the recurrence; some has since been shed",
    );
}

/// Draws the strip. Returns the cycles that it spans.
pub fn draw(
    painter: &Painter,
    response: &Response,
    playback: &Playback,
    _plot: usize,
) -> Option<f32> {
    let model = playback.subject().tree()?;
    let strip = response.rect;
    let now = playback.moment() as f32;
    let last = now.max(model.last_cycle() as f32);
    let x = |cycles: f32| strip.left() + strip.width() * cycles / last;
    let made = OrganCounts::made_by_cycle(model, last.ceil() as u32);
    let most = made.iter().fold(2.0, |most, made| made.max(most)).ln_1p();
    for (cycle, made) in (1u16..).zip(&made) {
        let from = x(f32::from(cycle - 1));
        let to = x(cycle.into());
        let top = strip.bottom() - 44.0 * (made.ln_1p() / most) as f32;
        painter.rect_filled(
            Rect::from_x_y_ranges(from..=(to - 1.0).max(from + 1.0), top..=strip.bottom()),
            2,
            theme::GREEN,
        );
        if to - from > 24.0 || cycle.is_multiple_of(25) {
            painter.text(
                pos2(from.midpoint(to), strip.top() + 2.0),
                Align2::CENTER_TOP,
                cycle,
                FontId::proportional(11.0),
                theme::MUTED,
            );
        }
    }
    painter.vline(
        x(now).clamp(strip.left() + 1.0, strip.right() - 1.0),
        strip.y_range(),
        Stroke::new(2.0_f32, Color32::WHITE),
    );
    let cycles_at = |x: f32| ((x - strip.left()) / strip.width()).clamp(0.0, 1.0) * last;
    let hovered = response.hover_pos().map(|at| cycles_at(at.x) as usize);
    if let Some((cycle, made)) =
        hovered.and_then(|cycle| Some((cycle + 1, *made.get(cycle)? as u64)))
    {
        response.clone().on_hover_text_at_pointer(format!(
            "Cycle {cycle} makes {} metamers. Click or drag to go there.",
            grouped(made)
        ));
    }
    Some(last)
}
