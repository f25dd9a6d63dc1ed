//! What an instrument shows.

use bevy::prelude::*;

/// What an instrument shows.
#[derive(Clone, Debug, Default)]
pub struct InstrumentReading {
    /// In the instrument's unit.
    pub value: f64,
    /// The plants in a frame, or the leaf area index above a light meter.
    pub extra: f64,
    /// Where it touches the plants: an organ's base and tip, or the middle of each ear in a frame.
    pub points: Vec<Vec3>,
}

impl InstrumentReading {
    pub(super) fn of(value: f64) -> Self {
        Self { value, ..default() }
    }
}
