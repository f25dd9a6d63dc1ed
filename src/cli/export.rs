//! `phytomer export`

use std::path::PathBuf;

use super::{ScenarioArguments, grow_to, say};
use crate::export::{Draft, RootTally, write_rsml};
use crate::input::{Problem, Result};

/// Writes the plants of one day to a file for other programs
#[derive(clap::Args)]
pub struct Export {
    #[command(flatten)]
    scenario: ScenarioArguments,
    /// A date, a number of days after sowing, or a stage
    #[arg(long, value_name = "WHEN", allow_negative_numbers = true)]
    at: String,
    /// The file to write: .rsml for roots
    #[arg(long, value_name = "F")]
    out: PathBuf,
}

impl Export {
    pub fn execute(self) -> Result<()> {
        if !self.out.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("rsml")) {
            return Err(
                Problem::new("this is no format that can be exported", "end its name in .rsml").at(self.out.display())
            );
        }
        let simulation = grow_to(&self.scenario.load()?, &self.at)?;
        let mut draft = Draft::new(&self.out)?;
        let RootTally { plants, roots, length_cm } = write_rsml(&simulation, &mut draft)?;
        draft.finish()?;
        say(format_args!(
            "Wrote {roots} roots of {plants} plants, {length_cm:.1} cm in all, to {}",
            self.out.display()
        ));
        Ok(())
    }
}
