//! `phytomer export`

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use super::scenario::ScenarioArguments;
use super::terminal::{say, warn};
use crate::export::{Format, MeshOptions, export_plants};
use crate::input::{Result, require_distinct};
use crate::model::subject::GrownPlants;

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
    scope: MeshOptions,
}

impl Export {
    pub fn execute(self) -> Result<()> {
        Format::of(&self.out)?;
        let subject = self.scenario.subject()?;
        require_distinct(&self.out, &subject.inputs())?;
        // The process is about to end, and need not take the world apart.
        let plants = ManuallyDrop::new(GrownPlants::at_named_moment(&subject, &self.at, "--at")?);
        plants.warnings().iter().for_each(warn);
        export_plants(&plants, &self.out, self.scope).map(say)
    }
}
