//! The optional parts of a tree file: its organs, its supply and its grove. Every default is
//! assumed.

use std::ops::RangeInclusive;

use serde::Deserialize;

use crate::input::{Field, Result};
use crate::model::species::Rgb;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum LeafKind {
    Broad,
    Needle,
}

/// The kinds of thing that a metamer's `fruits` are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum FruitKind {
    Flower,
    Cone,
}

/// A leaf that lacks nothing.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, default, rename = "Leaf")]
pub struct LeafTraits {
    pub kind: LeafKind,
    pub length_cm: f32,
    pub width_cm: f32,
    pub stalk_cm: f32,
    /// From its stem: 0 points to the tip.
    pub angle_deg: f32,
    /// Growth cycles until it falls.
    pub cycles: u16,
    /// Its dry mass for its area.
    pub g_m2: f32,
    /// Its colours when it is new and when it is grown.
    pub colours: (Rgb, Rgb),
}

impl Default for LeafTraits {
    fn default() -> Self {
        let colours = ((124, 160, 62), (66, 108, 44));
        Self {
            kind: LeafKind::Broad,
            length_cm: 10.0,
            width_cm: 5.0,
            stalk_cm: 2.0,
            angle_deg: 65.0,
            cycles: 2,
            g_m2: 70.0,
            colours,
        }
    }
}

impl LeafTraits {
    pub(super) fn check(&self, field: &Field) -> Result<()> {
        let ranges = [
            ("length_cm", self.length_cm, 0.1..=500.0),
            ("width_cm", self.width_cm, 0.02..=500.0),
            ("stalk_cm", self.stalk_cm, 0.0..=200.0),
            ("angle_deg", self.angle_deg, 0.0..=180.0),
            ("cycles", self.cycles.into(), 1.0..=1000.0),
            ("g_m2", self.g_m2, 1.0..=2000.0),
        ];
        check_ranges(field, ranges)
    }

    /// The area of one face: 0.7 of its length times its width.
    pub fn area_m2(&self) -> f32 {
        0.7 * self.length_cm * self.width_cm / 1e4
    }
}

/// A flower or a cone.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, default, rename = "Fruit")]
pub struct FruitTraits {
    pub kind: FruitKind,
    /// A flower's width, or a cone's length.
    pub size_cm: f32,
    pub stalk_cm: f32,
    /// From its stem: 0 points to the tip.
    pub angle_deg: f32,
    /// Growth cycles until it falls.
    pub cycles: u16,
    /// The dry mass of one, which is its sink.
    pub g: f32,
    /// Its colours in the middle and at the edge.
    pub colours: (Rgb, Rgb),
}

impl Default for FruitTraits {
    fn default() -> Self {
        let colours = ((226, 196, 84), (252, 246, 242));
        Self {
            kind: FruitKind::Flower,
            size_cm: 3.0,
            stalk_cm: 3.0,
            angle_deg: 55.0,
            cycles: 1,
            g: 0.05,
            colours,
        }
    }
}

impl FruitTraits {
    pub(super) fn check(&self, field: &Field) -> Result<()> {
        let ranges = [
            ("size_cm", self.size_cm, 0.1..=100.0),
            ("stalk_cm", self.stalk_cm, 0.0..=200.0),
            ("angle_deg", self.angle_deg, 0.0..=180.0),
            ("cycles", self.cycles.into(), 1.0..=1000.0),
            ("g", self.g, 0.0..=1e4),
        ];
        check_ranges(field, ranges)
    }
}

/// The outside of the wood.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Bark {
    /// Its colours on a twig, a limb and a trunk.
    pub colours: (Rgb, Rgb, Rgb),
    /// How deeply a trunk is furrowed, from 0 to 1.
    pub furrows: f32,
}

impl Default for Bark {
    fn default() -> Self {
        Self {
            colours: ((112, 96, 62), (116, 102, 88), (104, 94, 84)),
            furrows: 0.6,
        }
    }
}

impl Bark {
    pub(super) fn check(&self, field: &Field) -> Result<()> {
        let ranges = [("furrows", self.furrows, 0.0..=1.0)];
        check_ranges(field, ranges)
    }
}

/// The source of dry mass, and the cost of wood (see `supply.rs`).
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, default, rename = "Supply")]
pub struct SourceSink {
    /// What the first cycle has.
    pub seed_g: f64,
    /// What an unshaded m² of leaf makes in a cycle.
    pub g_per_m2: f64,
    /// The ground that its leaves can spread over; more of them than covers it shade each other.
    pub crown_m2: f64,
    /// The sink of the new ring of wood, for each m² of new leaf.
    pub wood_g_m2: f64,
    /// The pipe model: the section of wood that each m² of leaf adds, all the way down.
    pub pipe_cm2_m2: f64,
}

impl Default for SourceSink {
    fn default() -> Self {
        Self {
            seed_g: 20.0,
            g_per_m2: 900.0,
            crown_m2: 60.0,
            wood_g_m2: 120.0,
            pipe_cm2_m2: 2.5,
        }
    }
}

impl SourceSink {
    pub(super) fn check(&self, field: &Field) -> Result<()> {
        let ranges = [
            ("seed_g", self.seed_g as f32, 0.001..=1e6),
            ("g_per_m2", self.g_per_m2 as f32, 1.0..=1e6),
            ("crown_m2", self.crown_m2 as f32, 0.01..=1e6),
            ("wood_g_m2", self.wood_g_m2 as f32, 0.0..=1e5),
            ("pipe_cm2_m2", self.pipe_cm2_m2 as f32, 0.0..=1000.0),
        ];
        check_ranges(field, ranges)
    }
}

/// How the trees stand.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, default, rename = "Grove")]
pub struct GroveLayout {
    pub trees: u32,
    pub spacing_m: f32,
}

impl Default for GroveLayout {
    fn default() -> Self {
        Self {
            trees: 1,
            spacing_m: 6.0,
        }
    }
}

impl GroveLayout {
    pub(super) fn check(&self, field: &Field) -> Result<()> {
        let ranges = [
            ("trees", self.trees as f32, 1.0..=400.0),
            ("spacing_m", self.spacing_m, 0.1..=100.0),
        ];
        check_ranges(field, ranges)
    }
}

/// Refuses the first of these named numbers that is out of its range.
pub fn check_ranges<const N: usize>(
    field: &Field,
    ranges: [(&str, f32, RangeInclusive<f32>); N],
) -> Result<()> {
    for (name, value, range) in ranges {
        field.get(name).within(value, range)?;
    }
    Ok(())
}
