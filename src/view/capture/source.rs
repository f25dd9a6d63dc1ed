//! What pictures are taken of, and its moments: a season's steps, or a tree's cycles.

use std::sync::Arc;

use crate::input::{Result, printable};
use crate::model::environment::calendar::STEPS_PER_DAY;
use crate::model::scenario::{CameraPlan, Scenario};
use crate::model::simulation::{Season, When};
use crate::model::tree::TreeModel;

/// A crop with its whole season, or a grove.
pub enum Source {
    Crop(Arc<Scenario>, Season),
    Trees(Arc<TreeModel>),
}

impl Source {
    /// The cameras that its file defines.
    pub fn cameras(&self) -> &[CameraPlan] {
        match self {
            Self::Crop(scenario, _) => &scenario.cameras,
            Self::Trees(model) => &model.cameras,
        }
    }

    /// Its first moment and its last.
    pub fn span(&self) -> (f64, f64) {
        match self {
            Self::Crop(_, season) => (STEPS_PER_DAY.into(), season.steps.into()),
            Self::Trees(model) => (0.0, model.last_cycle().into()),
        }
    }

    /// Reads a moment as a user names it.
    pub fn moment(&self, text: &str) -> Result<f64> {
        match self {
            Self::Crop(scenario, season) => When::parse(text, scenario)?
                .steps(scenario, season)
                .map(f64::from),
            Self::Trees(model) => model.moment(text).map(f64::from),
        }
    }

    /// A moment in words.
    pub fn name_of(&self, moment: f64) -> String {
        match self {
            Self::Crop(..) => format!("day {}", (moment as u32).saturating_sub(1) / STEPS_PER_DAY),
            Self::Trees(_) => format!("cycle {}", moment as f32),
        }
    }

    /// Its name, and a crop's weather.
    pub fn describe(&self) -> String {
        match self {
            Self::Crop(scenario, _) => printable(&format!(
                "{}: {}",
                scenario.name,
                scenario.weather.describe()
            )),
            Self::Trees(model) => printable(model.name()),
        }
    }
}
