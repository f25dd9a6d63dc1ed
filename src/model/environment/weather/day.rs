//! One day's weather, and what is derived from it.

use crate::model::environment::calendar::STEPS_PER_DAY;
use crate::model::environment::sun;

/// What a simulation knows of one day.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Day {
    /// The lowest air temperature.
    pub tmin_c: f64,
    /// The highest air temperature.
    pub tmax_c: f64,
    /// Rain, where it is known.
    pub rain_mm: Option<f64>,
    /// Global radiation in MJ/m², where it is known.
    pub radiation_mj: Option<f64>,
    /// Hours of sunshine, where they are known.
    pub sunshine_h: Option<f64>,
    /// Whether a temperature or the rain was filled into a short gap.
    pub is_filled: bool,
}

impl Day {
    /// The mean of the extremes.
    pub fn mean_c(&self) -> f64 {
        (self.tmin_c + self.tmax_c) / 2.0
    }

    /// The radiation or, where it is not known, Ångström's estimate from sunshine (FAO-56, eq. 35),
    /// or else Hargreaves' from the temperature range (eq. 50).
    pub fn radiation_or_estimate_mj(&self, latitude_deg: f64, day_of_year: f64) -> f64 {
        let by_sunshine = self
            .sunshine_h
            .map(|hours| 0.25 + 0.5 * hours / sun::daylight_h(latitude_deg, day_of_year).max(0.1));
        let transmission = by_sunshine
            .unwrap_or_else(|| 0.16 * libm::sqrt(self.tmax_c - self.tmin_c))
            .min(0.75);
        self.radiation_mj
            .unwrap_or_else(|| transmission * sun::extraterrestrial_mj(latitude_deg, day_of_year))
    }

    /// The snow that lies after it, given that before. A mm of rain on a freezing day is a cm of
    /// snow, and each degree of a thaw melts 2 cm (assumed).
    pub fn snow_after_cm(&self, snow_cm: f64) -> f64 {
        if self.mean_c() < 0.0 {
            snow_cm + self.rain_mm.unwrap_or(0.0)
        } else {
            (snow_cm - 2.0 * self.mean_c()).max(0.0)
        }
    }

    /// The temperature in the middle of a step of the day, on a cosine that peaks at 15:00.
    pub fn step_c(&self, step: u32) -> f64 {
        let hour = (f64::from(step) + 0.5) * 24.0 / f64::from(STEPS_PER_DAY);
        self.mean_c()
            + (self.tmax_c - self.tmin_c) / 2.0
                * libm::cos((hour - 15.0) * std::f64::consts::PI / 12.0)
    }
}
