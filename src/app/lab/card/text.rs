//! The kinds of text on the task card.

use bevy_egui::egui::text::{LayoutJob, TextFormat};
use bevy_egui::egui::{self, Color32, FontId, Popup, RichText, Stroke, Ui};

use crate::app::widgets::theme::{self, LAB_TEXT_SIZE};
use crate::lab::Glossary;

/// In points, for what is said by the way.
const ASIDE_SIZE: f32 = 14.0;

/// Prose whose hard words are underlined. A tap on it explains them, and so does the pointer.
pub fn prose(ui: &mut Ui, glossary: &Glossary, text: &str, colour: Color32) {
    paragraphs(ui, glossary, text, LAB_TEXT_SIZE, colour);
}

/// The same, a little smaller.
pub fn aside(ui: &mut Ui, glossary: &Glossary, text: &str, colour: Color32) {
    paragraphs(ui, glossary, text, ASIDE_SIZE, colour);
}

fn paragraphs(ui: &mut Ui, glossary: &Glossary, text: &str, size: f32, colour: Color32) {
    for paragraph in text.lines() {
        let mut job = LayoutJob::default();
        let mut words = Vec::new();
        for (piece, meaning) in glossary.mark(paragraph) {
            let mut format = TextFormat::simple(FontId::proportional(size), colour);
            format.line_height = Some((1.25 * size).floor());
            if let Some(meaning) = meaning {
                format.underline = Stroke::new(1.0_f32, colour.gamma_multiply(0.5));
                if words.iter().all(|(_, known)| *known != meaning) {
                    words.push((piece, meaning));
                }
            }
            job.append(piece, 0.0, format);
        }
        let label = egui::Label::new(job).wrap();
        if words.is_empty() {
            ui.add(label);
            continue;
        }
        let response = ui.add(label.sense(egui::Sense::CLICK));
        let explain = |ui: &mut Ui| meanings(ui, words.iter().copied());
        if Popup::menu(&response).show(explain).is_none() {
            response.on_hover_ui(explain);
        }
    }
}

/// Words, each over its meaning.
pub fn meanings<'a>(ui: &mut Ui, words: impl Iterator<Item = (&'a str, &'a str)>) {
    ui.set_width(290.0);
    for (word, meaning) in words {
        ui.label(RichText::new(theme::capitalised(word)).color(theme::GOLD));
        ui.add(egui::Label::new(meaning).wrap());
    }
}

pub fn heading(ui: &mut Ui, text: &str, colour: Color32) {
    ui.add(egui::Label::new(RichText::new(text).size(19.0).color(colour)).wrap());
}

/// A part of the card, with a coloured edge and a small title.
pub fn boxed(ui: &mut Ui, title: &str, colour: Color32, contents: impl FnOnce(&mut Ui)) {
    let frame = theme::plate().fill(theme::WELL).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing.y = 3.0;
        ui.label(RichText::new(title).size(12.5).color(colour));
        contents(ui);
    });
    let area = frame.response.rect;
    ui.painter()
        .rect_filled(area.with_max_x(area.left() + 3.0), 2, colour);
}

/// A label with its value at the right. Returns the label.
pub fn figure(ui: &mut Ui, label: &str, value: &str) -> egui::Response {
    let value = RichText::new(value).size(LAB_TEXT_SIZE).color(theme::GOLD);
    let sides = egui::Sides::new().height(theme::TEXT_ROW);
    let sides = sides.shrink_left().wrap();
    sides.show(ui, |ui| ui.label(label), |ui| ui.label(value)).0
}

/// A button that does not draw the eye.
pub fn quiet(text: &str) -> egui::Button<'static> {
    egui::Button::new(RichText::new(text).size(13.0).color(theme::MUTED)).frame_when_inactive(false)
}
