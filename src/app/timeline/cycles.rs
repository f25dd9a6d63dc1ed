//! A tree's timeline: a bar for each cycle, as high as the logarithm of the metamers that it makes.

use bevy_egui::egui::{Color32, Painter, Response, RichText, Ui};

use super::bars;
use crate::input::{agreed, grouped};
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
    ui.weak(agreed(format!(
        "{metamers} metamers  ·  {leaves} leaves  ·  {fruits} flowers or cones"
    )))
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
    let now = playback.moment() as f32;
    let last = now.max(model.last_cycle() as f32);
    let made = OrganCounts::made_by_cycle(model, last.ceil() as u32);
    let tip = |cycle, made| agreed(format!("Cycle {cycle} makes {made} metamers."));
    bars::draw(painter, response, &made, (now, last), tip);
    Some(last)
}
