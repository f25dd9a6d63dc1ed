//! The parameters that the cotton plugin reads. Its equations are in `growth::cotton`.

use serde::Deserialize;

/// The coefficients c, d and e of a position factor, c p² + d p + e.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Quadratic(pub f64, pub f64, pub f64);

/// How an organ's final size depends on its position.
#[derive(Clone, Debug, Deserialize)]
pub enum Position {
    /// By rank on the stem: each factor holds from the rank before it.
    Stem(Vec<(u16, Quadratic)>),
    /// By the number of its fruiting branch, and by its node on that branch.
    Fruiting(Quadratic, Quadratic),
}

/// How the factors of water and nitrogen are combined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum Combine {
    /// The greater shortage counts.
    #[default]
    Min,
    /// As printed: drought then does nothing where nitrogen is ample.
    Max,
}

/// The responses that take the place of the general ones of organ size to water and nitrogen.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename = "Responses")]
pub struct CottonResponses {
    /// The best soil water, as a share of field capacity.
    pub best_water: f64,
    #[serde(default)]
    pub combine: Combine,
}
