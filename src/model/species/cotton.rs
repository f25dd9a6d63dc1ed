//! The cotton model of Zhou, Zhou, Chen and Meng (2009): organ sizes by position, and the effects of water,
//! nitrogen and the regulator DPC. docs/cotton.md says where our reading departs from the print, and why.

use std::f64::consts::FRAC_PI_2;

use serde::Deserialize;

/// The printed factors turn negative further up, so positions are held at these (assumed).
const HIGHEST_RANK: u16 = 18;
const HIGHEST_BRANCH: u16 = 12;
const OUTERMOST_NODE: u16 = 3;
/// The constant of eq. 6, for both the dose and the days.
const DPC: f64 = 0.023;

/// A position factor, c p² + d p + e (eqs. 3, 11 and 12).
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Quadratic(f64, f64, f64);

impl Quadratic {
    fn at(self, position: u16) -> f64 {
        (self.0 * f64::from(position) + self.1) * f64::from(position) + self.2
    }
}

/// How an organ's final size depends on its position.
#[derive(Clone, Debug, Deserialize)]
pub enum Position {
    /// By rank on the stem: each factor holds from the rank before it.
    Stem(Vec<(u16, Quadratic)>),
    /// By the number of its fruiting branch, and by its node on that branch.
    Fruiting(Quadratic, Quadratic),
}

impl Position {
    /// The factor as printed.
    #[cfg(test)]
    pub fn printed(&self, branch: u16, rank: u16) -> f64 {
        match self {
            Self::Stem(pieces) => piece(pieces, rank),
            Self::Fruiting(by_branch, by_node) => by_branch.at(branch) * by_node.at(rank),
        }
    }

    /// The factor that is used. Outer organs are smaller, so a node factor that rises outwards divides.
    pub fn factor(&self, branch: u16, rank: u16) -> f64 {
        match self {
            Self::Stem(pieces) => piece(pieces, rank.min(HIGHEST_RANK)),
            Self::Fruiting(by_branch, by_node) => {
                let node = by_node.at(rank.min(OUTERMOST_NODE));
                by_branch.at(branch.min(HIGHEST_BRANCH))
                    * if by_node.at(2) > by_node.at(1) {
                        1.0 / node
                    } else {
                        node
                    }
            }
        }
    }
}

fn piece(pieces: &[(u16, Quadratic)], rank: u16) -> f64 {
    pieces
        .iter()
        .rfind(|(from, _)| *from <= rank)
        .map_or(1.0, |(_, factor)| factor.at(rank))
}

/// How the factors of water and nitrogen are combined in eqs. 1, 9 and 14.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum Combine {
    /// The greater shortage counts.
    #[default]
    Min,
    /// As printed: drought then does nothing where nitrogen is ample.
    Max,
}

impl Combine {
    /// The factor of both.
    pub fn of(self, nitrogen: f64, water: f64) -> f64 {
        if self == Self::Min {
            nitrogen.min(water)
        } else {
            nitrogen.max(water)
        }
    }
}

/// The paper's responses, which take the place of the general ones of organ size to water and nitrogen.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Responses {
    /// The best soil water, as a share of field capacity.
    pub best_water: f64,
    /// How the factors are combined.
    #[serde(default)]
    pub combine: Combine,
}

/// Eq. 5, held at 1 or less: the soil's water over the best, both as shares of field capacity.
pub fn water_factor(water: f64, best: f64) -> f64 {
    (water / best).min(1.0)
}

/// Eq. 6 as we read it: the share of their growth that organs keep, some days after a dose.
pub fn regulator_factor(dose_g_ha: f64, days: f64) -> f64 {
    1.0 - (1.0 - libm::exp(-DPC * dose_g_ha)) * libm::exp(-DPC * (days - 3.0) * (days - 3.0))
}

/// Eq. 6 as printed, which comes to 0 after any dose.
#[cfg(test)]
pub fn printed_regulator_factor(dose_g_ha: f64, days: f64) -> f64 {
    1.0 - (1.0 - libm::exp(-DPC * dose_g_ha) * libm::exp(-DPC * (days - 3.0) * (days - 3.0)))
}

/// Eqs. 7 and 8 as printed, in kg per hectare. The recovery is measured with the same dose, so the supply is
/// simply what the fertilised crop took up; a season takes that from its soil.
#[cfg(test)]
pub fn printed_nitrogen_factor(
    unfertilised_uptake: f64,
    fertilised_uptake: f64,
    dose: f64,
    need: f64,
) -> f64 {
    (unfertilised_uptake + dose * ((fertilised_uptake - unfertilised_uptake) / dose)) / need
}

/// Eq. 15: for bolls, by the plant's nitrogen content over the best.
pub fn boll_nitrogen_factor(content: f64) -> f64 {
    (1.0 - (content - 1.0).abs()).max(0.0).sqrt()
}

/// Eq. 16: for bolls, by the mean of soil water over field capacity since flowering.
pub fn boll_water_factor(water: f64) -> f64 {
    let quarter_turns = match water {
        0.35..=0.7 => 2.875 * water - 1.0,
        0.7..=0.9 => 4.5 - 5.0 * water,
        _ => 0.0,
    };
    libm::pow(libm::sin(quarter_turns * FRAC_PI_2).max(0.0), 0.25)
}
