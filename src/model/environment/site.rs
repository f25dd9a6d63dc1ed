//! Where a field is.

use serde::Deserialize;

use crate::input::{Field, Result};

/// A place on Earth, in degrees north and east.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Site {
    /// Degrees north, from -90 to 90.
    pub latitude: f64,
    /// Degrees east; negative or over 180 in the west.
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
