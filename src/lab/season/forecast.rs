//! A forecast that can be wrong. It is the real rain with a drawn error, whose form is assumed.

use serde::{Deserialize, Serialize};

use crate::math::Key;

/// Forecasts are given to the nearest multiple of this.
const ROUNDED_TO_MM: f64 = 5.0;

/// The rain of one turn.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub struct TurnRain {
    pub forecast_mm: f64,
    pub fell_mm: f64,
}

impl TurnRain {
    /// Each turn's rain with its forecast. `error` and `misses` are those of the season's rules.
    pub fn forecasts(fell_mm: &[f64], error: f64, misses: f64, key: Key) -> Vec<Self> {
        let of_turn = |turn: usize| {
            let mut random = key.child(turn as u64).stream();
            let other = (random.unit() * fell_mm.len() as f64) as usize;
            let foreseen = if random.unit() < misses { other } else { turn };
            let forecast_mm = fell_mm[foreseen] * libm::exp(error * random.normal());
            Self {
                forecast_mm: (forecast_mm / ROUNDED_TO_MM).round() * ROUNDED_TO_MM,
                fell_mm: fell_mm[turn],
            }
        };
        (0..fell_mm.len()).map(of_turn).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_forecast_is_mostly_right_about_rain_and_wrong_as_often_as_its_rules_say() {
        let fell_mm: Vec<f64> = (0..1000).map(|turn| f64::from(turn % 2) * 40.0).collect();
        let wrong = |error, misses| {
            let turns = TurnRain::forecasts(&fell_mm, error, misses, Key::new(1));
            let is_wrong = |turn: &&TurnRain| (turn.forecast_mm > 0.0) != (turn.fell_mm > 0.0);
            let is_exact = |turn: &TurnRain| turn.forecast_mm == turn.fell_mm;
            (
                turns.iter().filter(is_wrong).count(),
                turns.iter().all(is_exact),
            )
        };
        assert_eq!(wrong(0.0, 0.0), (0, true));
        assert_eq!(wrong(0.4, 0.0), (0, false));
        // Half of the other turns are of the same kind.
        assert!((110..190).contains(&wrong(0.4, 0.3).0));
    }
}
