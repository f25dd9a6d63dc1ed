//! Controls that each stand for one field of a RON file.

use std::ops::RangeInclusive;

use bevy_egui::egui::{self, Response, Ui};

use crate::app::widgets::theme::{self, choice, row};
use crate::input::{Document, quoted};

/// A number of a form.
pub struct Quantity {
    pub field: &'static str,
    /// Its name, with what it means.
    pub words: [&'static str; 2],
    /// What follows the number.
    pub unit: &'static str,
    /// The values allowed.
    pub range: RangeInclusive<f64>,
    /// The least change that a drag makes.
    pub step: f64,
    /// What is shown while the file has no value.
    pub usual: f64,
}

impl Quantity {
    pub const fn new(
        field: &'static str,
        words: [&'static str; 2],
        unit: &'static str,
        range: RangeInclusive<f64>,
        step: f64,
        usual: f64,
    ) -> Self {
        Self {
            field,
            words,
            unit,
            range,
            step,
            usual,
        }
    }

    /// What it means, with its range.
    pub fn help(&self) -> String {
        format!(
            "{}. From {} to {}{}.",
            self.words[1],
            self.range.start(),
            self.range.end(),
            self.unit
        )
    }

    /// The number alone. Returns whether it was changed.
    pub fn drag(&self, ui: &mut Ui, value: &mut f64) -> Response {
        let drag = egui::DragValue::new(value)
            .range(self.range.clone())
            .clamp_existing_to_range(false)
            .speed(self.step)
            .suffix(self.unit);
        ui.add(
            drag.max_decimals(if self.step >= 1.0 { 0 } else { 3 })
                .custom_parser(crate::input::parse_number),
        )
        .on_hover_text(self.help())
    }

    /// The number of the field inside `holder`; faint while the file leaves it out.
    pub fn cell(&self, ui: &mut Ui, document: &mut Document, holder: &str) -> Response {
        let path = format!("{holder}.{}", self.field);
        let given = document.value::<f64>(&path);
        let mut value = given.unwrap_or(self.usual);
        let response = ui
            .scope(|ui| {
                ui.multiply_opacity(if given.is_some() { 1.0 } else { 0.55 });
                self.drag(ui, &mut value)
            })
            .inner;
        if response.changed() {
            document.set(&path, &value.to_string());
        }
        response
    }

    /// Draws a field of two such numbers in a row; faint while the file leaves it out.
    pub fn pair(&self, ui: &mut Ui, document: &mut Document, holder: &str) {
        let path = format!("{holder}.{}", self.field);
        let given = document.value(&path);
        let (mut first, mut second) = given.unwrap_or((self.usual, self.usual));
        let boxes = row(ui, self.words[0], &self.help(), |ui| {
            ui.multiply_opacity(if given.is_some() { 1.0 } else { 0.55 });
            self.drag(ui, &mut first) | self.drag(ui, &mut second)
        });
        if boxes.changed() {
            document.set(&path, &format!("({first:?}, {second:?})"));
        }
    }

    /// Draws it in a row, after its name.
    pub fn row(&self, ui: &mut Ui, document: &mut Document, holder: &str) {
        row(ui, self.words[0], &self.help(), |ui| {
            self.cell(ui, document, holder)
        });
    }
}

/// A line of text alone.
pub fn line(ui: &mut Ui, document: &mut Document, path: &str, width: f32) -> Response {
    let mut text = document.value::<String>(path).unwrap_or_default();
    let response = ui.add(
        theme::text_box(ui, &mut text)
            .id_salt(path)
            .char_limit(200)
            .desired_width(width),
    );
    if response.changed() {
        document.set(path, &quoted(&text));
    }
    response
}

/// A line of text after its name.
pub fn text(ui: &mut Ui, document: &mut Document, path: &str, [name, help]: [&str; 2]) {
    row(ui, name, help, |ui| line(ui, document, path, 300.0));
}

/// A choice among pieces of RON text, each with its label. Returns whether it was changed.
pub fn pick(
    ui: &mut Ui,
    document: &mut Document,
    path: &str,
    [name, help]: [&str; 2],
    mut options: Vec<(String, String)>,
) -> bool {
    let mut value = document.source(path).unwrap_or_default().to_owned();
    if options.iter().all(|(known, _)| *known != value) {
        options.insert(
            0,
            (
                value.clone(),
                if value.is_empty() {
                    "The usual".to_owned()
                } else {
                    crate::input::printable(&value)
                },
            ),
        );
    }
    let is_changed = ui.scope(|ui| {
        ui.set_max_width(ui.available_width().min(400.0));
        choice(ui, name, help, &mut value, options)
    });
    is_changed.inner && document.set(path, &value)
}

/// A button that takes an item out of its list.
pub fn remove(ui: &mut Ui, document: &mut Document, path: &str, help: &str) {
    if ui.button("×").on_hover_text(help).clicked() {
        document.remove(path);
    }
}
