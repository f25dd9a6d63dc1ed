//! `phytomer render`

use std::path::PathBuf;
use std::time::Instant;

use super::shot::ShotArguments;
use super::{ScenarioArguments, say};
use crate::export::Draft;
use crate::input::{Problem, Result};
use crate::record::Photographer;

/// Draws one picture, with no window
#[derive(clap::Args)]
pub struct Render {
    #[command(flatten)]
    scenario: ScenarioArguments,
    /// A date, a number of days after sowing, or a stage; for a tree, its age in cycles
    #[arg(long, value_name = "WHEN", allow_negative_numbers = true)]
    at: String,
    /// The picture to write
    #[arg(long, value_name = "F.png")]
    out: PathBuf,
    #[command(flatten)]
    shot: ShotArguments,
    /// Draws the frame N more times, and prints its cost as JSON
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    measure: Option<u16>,
}

impl Render {
    pub fn execute(self) -> Result<()> {
        if !self.out.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png")) {
            return Err(Problem::new("a picture is a PNG file", "end its name in .png").at(self.out.display()));
        }
        let source = self.scenario.source()?;
        let (shot, moment) = (self.shot.shot(&source)?, source.moment(&self.at).map_err(|problem| problem.at("--at"))?);
        let mut photographer = Photographer::new(&source, moment, shot)?;
        let mut draft = Draft::new(&self.out)?;
        let mut take = || {
            let (began, frame) = (Instant::now(), photographer.compose(moment, 0.0, 0.0)?);
            photographer.develop(&frame).map(|picture| (picture, frame, began.elapsed()))
        };
        let (picture, frame, _) = take()?;
        draft.write(&picture.png())?;
        draft.finish()?;
        let Some(repeats) = self.measure else {
            say(format_args!("Wrote {} ({})", self.out.display(), source.describe()));
            return Ok(());
        };
        let mut times = (0..repeats).map(|_| take().map(|(.., time)| time)).collect::<Result<Vec<_>>>()?;
        times.sort();
        say(
            serde_json::json!({ "frame_seconds": times[times.len() / 2].as_secs_f64(), "triangles": frame.triangles(), "plants_drawn": frame.plants() }),
        );
        Ok(())
    }
}
