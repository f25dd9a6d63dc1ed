//! `phytomer [SCENARIO]`

use std::path::PathBuf;

use super::scenario::{SubjectArguments, timeline};
use crate::app::{FIRST_SCENARIO, Opening};
use crate::input::{Problem, Result};
use crate::lab::{is_hand_in, require_no_save};
use crate::model::scenario::DEFAULT;
use crate::model::subject::Playback;
use crate::view::Quality;

#[derive(clap::Args)]
pub struct Window {
    /// The scenario, tree or grammar to open in the window: a name in the library, a path, or a link copied from the site [default: the start screen, over the farm]
    scenario: Option<String>,
    /// Replaces the scenario's seed
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Opens paused at a date, a number of days after sowing, or a stage
    #[arg(long, value_name = "WHEN")]
    at: Option<String>,
    /// How much is drawn [default: chosen from the measured frame time]
    #[arg(long, value_enum, ignore_case = true)]
    quality: Option<Quality>,
}

impl Window {
    pub fn execute(self) -> Result<()> {
        let is_link = |text: &&String| text.starts_with("https://") || text.starts_with("http://");
        if let Some(address) = self.scenario.as_ref().filter(is_link) {
            if self.at.is_some() || self.seed.is_some() {
                let cause = "a link has its own day and seed";
                return Err(Problem::new(cause, "leave out --at and --seed"));
            }
            let link = Opening::Link {
                address: address.clone(),
                is_reload: false,
            };
            return crate::app::desktop::open(link, self.quality);
        }
        let is_bare = self.scenario.is_none() && self.at.is_none();
        let unnamed = if is_bare { FIRST_SCENARIO } else { DEFAULT };
        let scenario = self.scenario.unwrap_or_else(|| unnamed.to_owned());
        let path = PathBuf::from(&scenario);
        let named = SubjectArguments {
            scenario,
            seed: self.seed,
            system: None,
        };
        let subject = match named.subject() {
            Ok(subject) => subject,
            Err(_) if is_hand_in(&path) => {
                return crate::app::desktop::open(Opening::Desk(vec![path]), self.quality);
            }
            Err(problem) => return require_no_save(&path).and(Err(problem)),
        };
        let playback = match self.at {
            Some(text) => {
                let moment = timeline(&subject)?.moment(&text);
                Playback::paused_at(&subject, moment.map_err(|problem| problem.at("--at"))?)?
            }
            None => Playback::opening(&subject)?,
        };
        let opening = if is_bare {
            Opening::Home(playback)
        } else {
            Opening::Explore(playback)
        };
        crate::app::desktop::open(opening, self.quality)
    }
}
