//! The equations of Zhou, Zhou, Chen and Meng (2009), by their numbers in the paper.

use std::f64::consts::FRAC_PI_2;

use crate::model::species::{Combine, Position, Quadratic};

/// The printed factors turn negative further up, so positions are held at these (assumed).
const HIGHEST_RANK: u16 = 18;
const HIGHEST_BRANCH: u16 = 12;
const OUTERMOST_NODE: u16 = 3;
/// The constant of eq. 6, for both the dose and the days.
const DPC: f64 = 0.023;
/// Whatever a species file's coefficients, a position factor stays between these.
const FACTORS: (f64, f64) = (0.01, 3.0);

/// Eqs. 3, 11 and 12.
fn quadratic(Quadratic(c, d, e): Quadratic, position: u16) -> f64 {
    (c * f64::from(position) + d) * f64::from(position) + e
}

fn on_stem(pieces: &[(u16, Quadratic)], rank: u16) -> f64 {
    let piece = pieces.iter().rfind(|(from, _)| *from <= rank);
    piece.map_or(1.0, |&(_, factor)| quadratic(factor, rank))
}

/// The factor on the greatest size. Outer organs are smaller, so a node factor that rises outwards divides.
pub fn position_factor(position: &Position, branch: u16, rank: u16) -> f64 {
    let factor = match *position {
        Position::Stem(ref pieces) => on_stem(pieces, rank.min(HIGHEST_RANK)),
        Position::Fruiting(by_branch, by_node) => {
            let node = quadratic(by_node, rank.min(OUTERMOST_NODE)).max(FACTORS.0);
            let rises = quadratic(by_node, 2) > quadratic(by_node, 1);
            quadratic(by_branch, branch.min(HIGHEST_BRANCH)) * if rises { 1.0 / node } else { node }
        }
    };
    factor.clamp(FACTORS.0, FACTORS.1)
}

#[cfg(test)]
pub fn printed_position_factor(position: &Position, branch: u16, rank: u16) -> f64 {
    match *position {
        Position::Stem(ref pieces) => on_stem(pieces, rank),
        Position::Fruiting(by_branch, by_node) => {
            quadratic(by_branch, branch) * quadratic(by_node, rank)
        }
    }
}

/// The factor of both shortages in eqs. 1, 9 and 14.
pub fn combined(combine: Combine, nitrogen: f64, water: f64) -> f64 {
    match combine {
        Combine::Min => nitrogen.min(water),
        Combine::Max => nitrogen.max(water),
    }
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
