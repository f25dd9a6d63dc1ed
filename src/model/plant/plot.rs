//! Plots and their sample plants.

use std::sync::Arc;

use bevy::prelude::*;
use jiff::civil::Date;

use super::{
    Axes, Carbon, CropNitrogen, Interception, OrganList, Plants, Skeleton, StressEffects,
    Sufficiency,
};
use crate::math::Key;
use crate::model::environment::calendar::{STEPS_PER_DAY, add_days, days_between};
use crate::model::environment::weather::Day;
use crate::model::species::Cultivar;

/// The step being grown, and its weather.
#[derive(Resource, Clone, Copy, Debug)]
pub struct Calendar {
    /// The first day of the season.
    pub start: Date,
    /// Steps since the start of that day.
    pub step: u32,
    /// Degrees north.
    pub latitude: f64,
    /// The day's weather; `None` before the first step.
    pub weather: Option<Day>,
}

impl Calendar {
    /// The step's day.
    pub fn date(&self) -> Date {
        add_days(self.start, i64::from(self.step / STEPS_PER_DAY))
    }

    /// The step's number within its day.
    pub fn step_of_day(&self) -> u32 {
        self.step % STEPS_PER_DAY
    }
}

/// A plot.
#[derive(Component, Debug)]
#[require(
    Plants,
    ThermalTime,
    Induction,
    Phase,
    Canopy,
    OrganList,
    Interception,
    Carbon,
    CropNitrogen,
    Sufficiency,
    StressEffects
)]
pub struct Plot {
    /// Its position in the scenario.
    pub index: usize,
    /// Its sowing date.
    pub sown: Date,
    /// The days from sowing to transplanting; 0 if it is sown in place.
    pub nursery_days: i64,
    /// Its density.
    pub plants_per_m2: f64,
    /// How many distinct plants it grows.
    pub sample_plants: usize,
    /// How many of those, from the first, grow 3D roots.
    pub rooted_plants: usize,
    /// The root of its plants' streams; the same in every plot, so that plots differ only by treatment.
    pub key: Key,
    /// The distance between its rows.
    pub row_spacing_m: f64,
    /// How many plants stand together along a row.
    pub plants_per_hill: u32,
    /// When its tillers began to compete.
    pub thinning_since_gdd: Option<f64>,
}

impl Plot {
    /// The days since its seedlings were transplanted, which are negative in the nursery; `None` if it is sown in place.
    pub fn days_since_transplanting(&self, date: Date) -> Option<i64> {
        (self.nursery_days > 0).then(|| days_between(self.sown, date) - self.nursery_days)
    }

    /// Whether its seedlings are still in the nursery, where they lack nothing and do not tiller.
    pub fn is_in_nursery(&self, date: Date) -> bool {
        self.days_since_transplanting(date)
            .is_some_and(|days| days < 0)
    }
}

/// Marks a plot between its sowing and its last day.
#[derive(Component)]
pub struct InSeason;

/// Marks a plot that has had its last day.
#[derive(Component)]
pub struct SeasonEnded;

/// What a plot's plants are doing, as means over them.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Phase {
    /// The stage that half of them have reached.
    pub stage: usize,
    /// The share of growth that goes to roots.
    pub root_share: f64,
    /// The share of plants that are setting grain.
    pub setting: f64,
    /// The share whose florets drought can sterilise.
    pub flowering: f64,
    /// The share that are filling grain.
    pub filling: f64,
}

/// What a plot grows.
#[derive(Component, Clone, Deref)]
pub struct Crop(pub Arc<Cultivar>);

/// Degree-days since sowing.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct ThermalTime {
    /// At the end of the step.
    pub gdd: f64,
    /// At its start.
    pub earlier_gdd: f64,
    /// Gained in the step.
    pub step_gdd: f64,
    /// Gained so far on the step's day.
    pub day_gdd: f64,
    /// At the last killing frost.
    pub frost_gdd: Option<f64>,
}

/// How ready the weather has made a plot's plants to flower.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Induction {
    /// Vernalising days so far.
    pub vernal_days: f64,
    /// The share of thermal time that counts towards floral induction, from cold and day length.
    pub rate: f64,
}

/// The stand as it was measured on its 3D organs at the end of the last day.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
pub struct Canopy {
    /// Green blade area per ground area.
    pub lai: f64,
    /// One face of all that shows, green or not, per ground area.
    pub area_index: f64,
    /// The mean of the sample plants' highest points.
    pub height_m: f64,
    /// Spikes that are at least half out of their sheath.
    pub ears_per_m2: f64,
}

/// A sample plant.
#[derive(Component, Debug)]
#[require(Axes, Skeleton)]
pub struct Plant {
    /// Its position in its plot.
    pub index: usize,
    /// Its organs' size, relative to the cultivar's.
    pub size: f64,
    /// Degree-days that have counted towards its floral induction.
    pub induced_gdd: f64,
    /// The leaves at which its main stem ends unless it is topped, once induction has settled that.
    pub last_leaf: Option<u16>,
}
