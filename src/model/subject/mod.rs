//! Crops, trees and grammars as one kind of subject, so that opening, playing, drawing, recording and
//! exporting are each written once.
//!
//! A *moment* is a subject's time as a number: days since the season began for a crop,
//! growth cycles for trees, and steps of derivation for a grammar.

mod plants;
#[cfg(feature = "viewer")]
mod playback;
#[cfg(all(test, feature = "viewer"))]
mod playback_tests;
#[cfg(feature = "viewer")]
mod replay;
#[cfg(feature = "viewer")]
mod timeline;

use std::path::Path;
use std::sync::Arc;

pub use plants::GrownPlants;
#[cfg(feature = "viewer")]
pub use {
    plants::Appearance,
    playback::{Playback, PlaybackPlugin},
    replay::Forecast,
    timeline::Timeline,
};

use crate::input::{Document, EntryKind, Result};
use crate::model::field::check_groves;
use crate::model::grammar_plant::{GrammarChoices, GrammarModel};
#[cfg(feature = "viewer")]
use crate::model::scenario::CameraPlan;
use crate::model::scenario::Scenario;
use crate::model::tree::TreeModel;

/// What there is to grow, as read from its file and checked.
#[derive(Clone)]
pub enum Subject {
    Crop(Arc<Scenario>),
    Trees(Arc<TreeModel>),
    Grammar(Arc<GrammarModel>),
}

impl From<Scenario> for Subject {
    fn from(scenario: Scenario) -> Self {
        Self::Crop(Arc::new(scenario))
    }
}

impl From<TreeModel> for Subject {
    fn from(model: TreeModel) -> Self {
        Self::Trees(Arc::new(model))
    }
}

impl From<GrammarModel> for Subject {
    fn from(model: GrammarModel) -> Self {
        Self::Grammar(Arc::new(model))
    }
}

impl Subject {
    /// The scenario, if this is a crop.
    pub fn scenario(&self) -> Option<&Arc<Scenario>> {
        match self {
            Self::Crop(scenario) => Some(scenario),
            _ => None,
        }
    }

    /// Loads a scenario, a tree or a grammar, by its name in the library or by its path.
    #[cfg(feature = "viewer")]
    pub fn load(name_or_path: &str) -> Result<Self> {
        Self::parse(Self::find(name_or_path)?)
    }

    /// The file of a subject.
    pub fn find(name_or_path: &str) -> Result<Document> {
        (EntryKind::Trees.find(name_or_path))
            .or_else(|_| EntryKind::Scenarios.open(name_or_path, Path::new("")))
            .or_else(|unknown| EntryKind::Grammars.get(name_or_path).or(Err(unknown)))
    }

    /// A file that is no tree and no grammar is read as a scenario, whose errors then say what it lacks.
    pub fn parse(document: Document) -> Result<Self> {
        match EntryKind::of(&document) {
            Some(EntryKind::Trees) => TreeModel::parse(document).map(Self::from),
            None if GrammarModel::is_meant(&document) => {
                GrammarModel::parse(document, GrammarChoices::default()).map(Self::from)
            }
            _ => {
                let scenario = Scenario::parse(document)?;
                check_groves(&scenario).map(|()| scenario.into())
            }
        }
    }

    /// The same subject with other random plants.
    pub fn with_seed(self, seed: u64) -> Result<Self> {
        match self {
            Self::Crop(scenario) => Ok(Arc::unwrap_or_clone(scenario).with_seed(seed).into()),
            Self::Trees(model) => model.edited(|file| file.seed = seed).map(Self::from),
            Self::Grammar(model) => model.with(|own| own.seed = seed).map(Self::from),
        }
    }

    /// Every file that it was read from, its own among them.
    pub fn inputs(&self) -> Vec<std::path::PathBuf> {
        match self {
            Self::Crop(scenario) => scenario.inputs.clone(),
            Self::Trees(model) => Vec::from_iter(model.document.path.clone()),
            Self::Grammar(model) => Vec::from_iter(model.document.path.clone()),
        }
    }

    /// What the user should know of how its files were read.
    pub fn notices(&self) -> Vec<String> {
        match self {
            Self::Crop(scenario) => scenario.notices(),
            Self::Trees(_) => Vec::new(),
            Self::Grammar(model) => {
                let name = &model.document.text.name;
                model
                    .notes
                    .iter()
                    .map(|note| format!("{name}: {note}"))
                    .collect()
            }
        }
    }
}

#[cfg(feature = "viewer")]
impl Subject {
    /// The file that it was read from.
    pub fn document(&self) -> &Arc<Document> {
        match self {
            Self::Crop(scenario) => &scenario.document,
            Self::Trees(model) => &model.document,
            Self::Grammar(model) => &model.document,
        }
    }

    /// The tree's model, if this is a grove.
    pub fn tree(&self) -> Option<&Arc<TreeModel>> {
        match self {
            Self::Trees(model) => Some(model),
            _ => None,
        }
    }

    /// The grammar's model, if this is a grammar drawn alone.
    pub fn grammar(&self) -> Option<&Arc<GrammarModel>> {
        match self {
            Self::Grammar(model) => Some(model),
            _ => None,
        }
    }

    /// The key for anything worked out from it.
    pub fn revision(&self) -> crate::input::Revision {
        match self {
            Self::Crop(scenario) => scenario.revision(),
            Self::Trees(model) => model.revision(),
            Self::Grammar(model) => model.revision,
        }
    }

    /// Its last moment, unless it is a crop, whose season has to be grown to know that.
    pub fn last_moment(&self) -> Option<f64> {
        match self {
            Self::Crop(_) => None,
            Self::Trees(model) => Some(model.last_cycle().into()),
            Self::Grammar(model) => Some(model.last_step().into()),
        }
    }

    /// As the user wrote it: pass it through `printable` before showing it.
    pub fn name(&self) -> &str {
        match self {
            Self::Crop(scenario) => &scenario.name,
            Self::Trees(model) => model.name(),
            Self::Grammar(model) => &model.name,
        }
    }

    /// Its name and a crop's weather, fit to print.
    pub fn describe(&self) -> String {
        crate::input::printable(&match self {
            Self::Crop(scenario) => format!("{}: {}", scenario.name, scenario.weather.describe()),
            Self::Trees(model) => model.name().to_owned(),
            Self::Grammar(model) => {
                format!("{}: {}", model.document.stem(), model.grammar.describe())
            }
        })
    }

    /// The cameras that its file defines.
    pub fn cameras(&self) -> &[CameraPlan] {
        match self {
            Self::Crop(scenario) => &scenario.cameras,
            Self::Trees(model) => &model.cameras,
            Self::Grammar(_) => &[],
        }
    }

    /// What its moments count: "day", "cycle" or "step".
    pub fn time_unit(&self) -> &'static str {
        match self {
            Self::Crop(_) => "day",
            Self::Trees(_) => "cycle",
            Self::Grammar(_) => "step",
        }
    }
}
