//! The optional parts of a tree file: its organs, its supply and its grove. Every default is assumed.

use serde::Deserialize;

use crate::input::{Field, Result};
use crate::model::species::Rgb;

/// The kinds of leaf.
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
#[serde(deny_unknown_fields, default)]
pub struct Leaf {
    /// Its kind.
    pub kind: LeafKind,
    /// Its length.
    pub length_cm: f32,
    /// Its width.
    pub width_cm: f32,
    /// The length of its stalk.
    pub stalk_cm: f32,
    /// Its angle to its stem.
    pub angle_deg: f32,
    /// How long it lasts.
    pub cycles: u16,
    /// Its dry mass for its area.
    pub g_m2: f32,
    /// Its colours when it is new and when it is grown.
    pub colours: (Rgb, Rgb),
}

impl Default for Leaf {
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

impl Leaf {
    /// The area of one face.
    pub fn area_m2(&self) -> f32 {
        0.7 * self.length_cm * self.width_cm / 1e4
    }
}

/// A flower or a cone.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Fruit {
    /// Its kind.
    pub kind: FruitKind,
    /// A flower's width, or a cone's length.
    pub size_cm: f32,
    /// The length of its stalk.
    pub stalk_cm: f32,
    /// Its angle to its stem.
    pub angle_deg: f32,
    /// How long it lasts.
    pub cycles: u16,
    /// Its dry mass.
    pub g: f32,
    /// Its colours in the middle and at the edge.
    pub colours: (Rgb, Rgb),
}

impl Default for Fruit {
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

/// What the tree has to build with.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Supply {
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

impl Default for Supply {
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

/// How the trees stand.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, default, rename = "Grove")]
pub struct Stand {
    /// How many there are.
    pub trees: u32,
    /// How far apart they are.
    pub spacing_m: f32,
}

impl Default for Stand {
    fn default() -> Self {
        Self {
            trees: 1,
            spacing_m: 6.0,
        }
    }
}

/// Refuses a number of a part of the file that is out of its range.
pub fn check<const N: usize>(field: &Field, numbers: [(&str, f64, f64, f64); N]) -> Result<()> {
    // A number that was read as single precision is compared, and shown, as it was written.
    numbers
        .into_iter()
        .try_for_each(|(name, value, low, high)| {
            field
                .get(name)
                .within(value as f32, low as f32..=high as f32)
                .map(drop)
        })
}
