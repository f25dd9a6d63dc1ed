//! A grammar's timeline: a bar for each step, as high as the logarithm of the string's length.

use bevy_egui::egui::{Color32, Painter, Response, RichText, Ui};

use super::bars;
use crate::input::{agreed, grouped};
use crate::model::grammar_plant::GrammarPlant;
use crate::model::subject::Playback;

pub fn readout(ui: &mut Ui, plant: &GrammarPlant) {
    let step = RichText::new(format!("Step {}", plant.step()));
    ui.label(step.size(16.0).color(Color32::WHITE));
    ui.weak(agreed(format!(
        "{} modules",
        grouped(plant.string().modules.len() as u64)
    )));
}

/// Draws the strip. Returns the steps that it spans.
pub fn draw(
    painter: &Painter,
    response: &Response,
    playback: &Playback,
    _plot: usize,
) -> Option<f32> {
    let model = playback.subject().grammar()?;
    let lengths: Vec<_> = model.lengths[1..].iter().map(|own| *own as f64).collect();
    let last = lengths.len().max(1) as f32;
    let tip = |step, length| {
        agreed(format!(
            "After step {step}, the string has {length} modules."
        ))
    };
    bars::draw(
        painter,
        response,
        &lengths,
        (playback.moment() as f32, last),
        tip,
    );
    Some(last)
}
