//! `phytomer [SCENARIO]`

use super::{ScenarioArguments, grow};
use crate::app::Opening;
use crate::input::Result;
use crate::model::scenario::DEFAULT;
use crate::model::simulation::When;
use crate::view::Quality;

#[derive(clap::Args)]
pub struct Window {
    /// The scenario or tree to open in the window: a name in the library or a path [default: the start screen, over a wheat field]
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
        let is_bare = self.scenario.is_none() && self.at.is_none();
        let named = ScenarioArguments {
            scenario: self.scenario.unwrap_or_else(|| DEFAULT.to_owned()),
            seed: self.seed,
        };
        let opening = if is_bare {
            Opening::Start(named.load()?)
        } else if let Some(model) = named.tree()? {
            let cycles = self.at.map(|text| model.moment(&text)).transpose();
            Opening::Trees(model, cycles.map_err(|problem| problem.at("--at"))?)
        } else {
            let scenario = named.load()?;
            let steps = self
                .at
                .map(|text| {
                    When::parse(&text, &scenario)?.steps(&scenario, grow(&scenario)?.season())
                })
                .transpose();
            Opening::Crop(scenario, steps.map_err(|problem| problem.at("--at"))?)
        };
        crate::app::open(opening, self.quality)
    }
}
