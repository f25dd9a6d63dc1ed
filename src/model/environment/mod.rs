//! The world around the plants: calendar, sun, weather, soil and management.

pub mod calendar;
mod evaporation;
mod management;
mod nitrogen;
mod soil;
pub mod sun;
mod water;
pub mod weather;

use serde::Deserialize;

pub use evaporation::reference_mm;
pub use management::{Action, Event, EventFile};
pub use nitrogen::{Nitrogen, NitrogenFlows};
pub use soil::{Soil, SoilFile, SoilSlice};
pub use water::{Water, WaterFlows};

use crate::input::{Field, Result};

/// A place on Earth, in degrees north and east.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Site {
    /// Degrees north.
    pub latitude: f64,
    /// Degrees east.
    pub longitude: f64,
}

impl Site {
    /// The site, unless it lies off the globe.
    pub fn possible(latitude: f64, longitude: f64) -> Option<Self> {
        (latitude.abs() <= 90.0 && longitude.abs() <= 360.0).then_some(Self {
            latitude,
            longitude,
        })
    }

    /// Refuses a place that is not on Earth.
    pub fn checked(self, field: &Field) -> Result<Self> {
        field.get("latitude").within(self.latitude, -90.0..=90.0)?;
        field
            .get("longitude")
            .within(self.longitude, -180.0..=360.0)?;
        Ok(self)
    }
}
