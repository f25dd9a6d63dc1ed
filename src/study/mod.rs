//! Comparing seasons with measurements, and fitting cultivars and curves to them.

mod calibration;
mod charts;
mod curve;
mod observations;
mod sweep;

pub use calibration::{Calibration, Trial};
pub use charts::season_chart;
pub use curve::{Curve, Fit, Points, SOYBEAN_INTERNODE};
pub use observations::{Measure, Observation, observations};
pub use sweep::Sweep;
