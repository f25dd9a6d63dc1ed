//! The form of a soil.

use bevy_egui::egui::{self, Ui};

use super::form::{self, Quantity};
use crate::input::Document;

const LAYER: [Quantity; 9] = [
    Quantity::new(
        "bottom_cm",
        ["Down to", "The depth of the layer's bottom"],
        " cm",
        1.0..=2000.0,
        1.0,
        30.0,
    ),
    Quantity::new(
        "wilting_point",
        [
            "Wilting point",
            "Water that roots cannot take, in m³ per m³",
        ],
        "",
        0.0..=0.9,
        0.002,
        0.1,
    ),
    Quantity::new(
        "field_capacity",
        ["Field capacity", "Water left after draining, in m³ per m³"],
        "",
        0.01..=0.95,
        0.002,
        0.3,
    ),
    Quantity::new(
        "saturation",
        ["Saturation", "Water with every pore full, in m³ per m³"],
        "",
        0.01..=1.0,
        0.002,
        0.45,
    ),
    Quantity::new(
        "water",
        [
            "Water at start",
            "In m³ per m³; field capacity unless you set it",
        ],
        "",
        0.0..=1.0,
        0.002,
        0.3,
    ),
    Quantity::new(
        "bulk_density_g_cm3",
        ["Density", "Dry bulk density"],
        " g/cm³",
        0.05..=2.65,
        0.01,
        1.35,
    ),
    Quantity::new(
        "organic_carbon_pct",
        ["Carbon", "Organic carbon"],
        " %",
        0.0..=60.0,
        0.02,
        1.0,
    ),
    Quantity::new(
        "nitrate_mg_kg",
        ["Nitrate", "Nitrate nitrogen at the start"],
        " mg/kg",
        0.0..=2000.0,
        0.2,
        5.0,
    ),
    Quantity::new(
        "ammonium_mg_kg",
        ["Ammonium", "Ammonium nitrogen at the start"],
        " mg/kg",
        0.0..=2000.0,
        0.2,
        1.5,
    ),
];
pub fn show(ui: &mut Ui, document: &mut Document) {
    let layers = document.items("layers");
    egui::Grid::new("layers")
        .spacing([10.0, 6.0])
        .show(ui, |ui| {
            for quantity in &LAYER {
                ui.weak(quantity.words[0]).on_hover_text(quantity.help());
            }
            ui.end_row();
            for layer in &layers {
                for quantity in &LAYER {
                    quantity.cell(ui, document, layer);
                }
                form::remove(ui, document, layer, "Remove this layer");
                ui.end_row();
            }
        });
    if ui
        .button("Add a layer")
        .on_hover_text("Like the lowest, and 30 cm under it")
        .clicked()
    {
        let last = layers.last().and_then(|last| {
            Some((
                document.source(last)?.to_owned(),
                document.value::<f64>(&format!("{last}.bottom_cm"))?,
            ))
        });
        let (layer, bottom_cm) = last.unwrap_or((
            "(wilting_point: 0.1, field_capacity: 0.3, saturation: 0.45)".to_owned(),
            0.0,
        ));
        document.push("layers", &layer);
        document.set(
            &format!("layers[{}].bottom_cm", layers.len()),
            &(bottom_cm + 30.0).to_string(),
        );
    }
    if let Ok(soil) = crate::model::environment::Soil::parse(document) {
        ui.weak(format!(
            "{} cm deep, holding {:.0} mm of water for plants. A faint value is left to the model.",
            soil.depth_cm(),
            soil.available_mm()
        ));
    }
}
