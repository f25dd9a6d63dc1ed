//! `phytomer export`

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use super::{ScenarioArguments, grow_to, say};
use crate::export::{Format, Scope, export_crop, export_trees, require_distinct};
use crate::input::Result;
use crate::model::tree::Grove;

/// Writes the plants of one day to a file for other programs
#[derive(clap::Args)]
pub struct Export {
    #[command(flatten)]
    scenario: ScenarioArguments,
    /// A date, a number of days after sowing, or a stage; for a tree, its age in cycles
    #[arg(long, value_name = "WHEN", allow_negative_numbers = true)]
    at: String,
    /// A .glb, .obj, .ply or .mtg file; .rsml for roots, or .csv for the organ table
    #[arg(long, value_name = "F")]
    out: PathBuf,
    #[command(flatten)]
    scope: Scope,
}

impl Export {
    pub fn execute(self) -> Result<()> {
        Format::of(&self.out)?;
        let written = if let Some(model) = self.scenario.tree()? {
            let cycles = model
                .moment(&self.at)
                .map_err(|problem| problem.at("--at"))?;
            export_trees(&Grove::new(model.into(), cycles)?, &self.out, self.scope)
        } else {
            let scenario = self.scenario.load()?;
            require_distinct(&self.out, &scenario.inputs)?;
            // The process is about to end, and need not take the world apart.
            let mut simulation = ManuallyDrop::new(grow_to(&scenario, &self.at)?);
            simulation.pose(1.0);
            export_crop(&simulation, &self.out, self.scope)
        };
        written.map(say)
    }
}
