//! Soil profiles, as a scenario describes them.

use std::path::Path;

use serde::Deserialize;

use crate::input::{Document, EntryKind, Field, Result};

const MAX_LAYERS: usize = 100;
/// Thick layers are worked in slices no thicker than this, plus a tenth of their depth.
const SLICE_CM: f64 = 10.0;
/// Organic carbon over organic nitrogen (assumed).
const CARBON_TO_NITROGEN: f64 = 10.0;

/// A scenario's `soil` field.
#[derive(Debug, Deserialize)]
#[serde(rename = "Soil")]
pub enum SoilFile {
    /// A soil of the library, or the path of a soil file.
    Named(String),
    /// A profile, from the surface down.
    Layers(Vec<SoilLayer>),
}

impl Default for SoilFile {
    fn default() -> Self {
        Self::Named("loam".to_owned())
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Soil")]
struct SoilDocument {
    format: u32,
    layers: Vec<SoilLayer>,
}

/// One layer. Water contents are in m³ per m³.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename = "Layer")]
pub struct SoilLayer {
    bottom_cm: f64,
    wilting_point: f64,
    field_capacity: f64,
    saturation: f64,
    bulk_density_g_cm3: Option<f64>,
    organic_carbon_pct: Option<f64>,
    water: Option<f64>,
    nitrate_mg_kg: Option<f64>,
    ammonium_mg_kg: Option<f64>,
}

impl SoilLayer {
    fn check(&self, top_cm: f64, field: &Field) -> Result<()> {
        field
            .get("bottom_cm")
            .within(self.bottom_cm, top_cm + 0.1..=2000.0)?;
        field
            .get("wilting_point")
            .within(self.wilting_point, 0.0..=0.9)?;
        field
            .get("field_capacity")
            .within(self.field_capacity, self.wilting_point + 0.001..=0.95)?;
        field
            .get("saturation")
            .within(self.saturation, self.field_capacity..=1.0)?;
        let optional = [
            ("bulk_density_g_cm3", self.bulk_density_g_cm3, 0.05..=2.65),
            ("organic_carbon_pct", self.organic_carbon_pct, 0.0..=60.0),
            ("water", self.water, 0.0..=1.0),
            ("nitrate_mg_kg", self.nitrate_mg_kg, 0.0..=2000.0),
            ("ammonium_mg_kg", self.ammonium_mg_kg, 0.0..=2000.0),
        ];
        for (name, value, range) in optional {
            value
                .map(|value| field.get(name).within(value, range))
                .transpose()?;
        }
        Ok(())
    }
}

/// The nitrogen of one slice, in kg per hectare.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NitrogenPools {
    /// Moves with water.
    pub nitrate: f64,
    /// Stays where it is.
    pub ammonium: f64,
    /// In humus and organisms.
    pub organic: f64,
}

/// A thin layer, in the units that the model works in, as the season starts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SoilSlice {
    /// Depth below the surface.
    pub top_cm: f64,
    /// Depth below the surface.
    pub bottom_cm: f64,
    /// Water that roots cannot extract (the permanent wilting point).
    pub wilting_mm: f64,
    /// Water held against drainage (field capacity).
    pub capacity_mm: f64,
    /// Water when every pore is full.
    pub saturation_mm: f64,
    /// Water on the first day.
    pub water_mm: f64,
    /// Nitrogen on the first day.
    pub nitrogen: NitrogenPools,
    density_g_cm3: f64,
}

impl SoilSlice {
    /// What a layer leaves out is assumed: field capacity, and a topsoil of modest fertility.
    fn new(layer: &SoilLayer, top_cm: f64, bottom_cm: f64) -> Self {
        let mm = 10.0 * (bottom_cm - top_cm);
        let topsoil = libm::exp(-top_cm.midpoint(bottom_cm) / 50.0);
        let density_g_cm3 = layer.bulk_density_g_cm3.unwrap_or(1.35);
        let kg_ha = |mg_kg: f64| mg_kg * density_g_cm3 * mm / 100.0;
        Self {
            top_cm,
            bottom_cm,
            wilting_mm: layer.wilting_point * mm,
            capacity_mm: layer.field_capacity * mm,
            saturation_mm: layer.saturation * mm,
            water_mm: layer
                .water
                .unwrap_or(layer.field_capacity)
                .min(layer.saturation)
                * mm,
            nitrogen: NitrogenPools {
                nitrate: kg_ha(layer.nitrate_mg_kg.unwrap_or(1.0 + 6.0 * topsoil)),
                ammonium: kg_ha(layer.ammonium_mg_kg.unwrap_or(1.0 + topsoil)),
                organic: kg_ha(
                    1e4 * layer.organic_carbon_pct.unwrap_or(1.3 * topsoil) / CARBON_TO_NITROGEN,
                ),
            },
            density_g_cm3,
        }
    }

    /// The depth at which its rates are worked out.
    pub fn middle_cm(&self) -> f64 {
        self.top_cm.midpoint(self.bottom_cm)
    }

    /// The share of it that lies above a depth.
    pub fn share_above(&self, depth_cm: f64) -> f64 {
        ((depth_cm - self.top_cm) / (self.bottom_cm - self.top_cm)).clamp(0.0, 1.0)
    }

    /// How much it holds of something at a content in mg per kg.
    pub fn kg_ha(&self, mg_kg: f64) -> f64 {
        mg_kg * self.density_g_cm3 * (self.bottom_cm - self.top_cm) / 10.0
    }
}

/// A checked profile.
#[derive(Clone, Debug, PartialEq)]
pub struct Soil(Vec<SoilLayer>);

impl Soil {
    /// Looks up or checks the soil that `field` describes.
    pub fn load(file: SoilFile, folder: &Path, field: &Field) -> Result<Self> {
        match file {
            SoilFile::Layers(layers) => Self::checked(layers, field),
            SoilFile::Named(name) => Self::parse(
                &EntryKind::Soils
                    .open(&name, folder)
                    .map_err(|problem| field.blame(problem))?,
            ),
        }
    }

    /// Parses and checks a soil file.
    pub fn parse(document: &Document) -> Result<Self> {
        let soil: SoilDocument = document.parse()?;
        document.require_format(soil.format)?;
        Self::checked(soil.layers, &document.field("layers"))
    }

    fn checked(layers: Vec<SoilLayer>, field: &Field) -> Result<Self> {
        if !(1..=MAX_LAYERS).contains(&layers.len()) {
            return Err(field.refuse(
                format_args!("the soil has {} layers", layers.len()),
                format_args!("give 1 to {MAX_LAYERS}"),
            ));
        }
        let mut top_cm = 0.0;
        for (index, layer) in layers.iter().enumerate() {
            layer.check(top_cm, &field.item(index))?;
            top_cm = layer.bottom_cm;
        }
        Ok(Self(layers))
    }

    /// The profile in slices, from the surface.
    pub fn slices(&self) -> Vec<SoilSlice> {
        let mut slices = Vec::new();
        let mut top_cm = 0.0;
        for layer in &self.0 {
            let count = ((layer.bottom_cm - top_cm) / (SLICE_CM + 0.1 * top_cm)).ceil();
            let depth_cm =
                |slice: u32| top_cm + (layer.bottom_cm - top_cm) * f64::from(slice) / count;
            slices.extend(
                (0..count as u32)
                    .map(|slice| SoilSlice::new(layer, depth_cm(slice), depth_cm(slice + 1))),
            );
            top_cm = layer.bottom_cm;
        }
        slices
    }

    /// The water between the wilting point and field capacity, in the whole profile.
    pub fn available_mm(&self) -> f64 {
        self.slices()
            .iter()
            .map(|slice| slice.capacity_mm - slice.wilting_mm)
            .sum()
    }

    /// The bottom of the last layer, where water and nitrate leave.
    pub fn depth_cm(&self) -> f64 {
        self.0.last().map_or(0.0, |layer| layer.bottom_cm)
    }
}
