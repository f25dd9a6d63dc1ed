//! `phytomer render`

use std::path::PathBuf;
use std::time::Instant;

use super::shot::ShotArguments;
use super::{ScenarioArguments, say, timeline};
use crate::export::organ_table;
use crate::input::{PendingFile, Problem, Result, ending};
use crate::view::capture::Photographer;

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
    /// Also writes each pixel's depth: a 16-bit .png of millimetres, or a .pfm of metres
    #[arg(long, value_name = "F")]
    depth: Option<PathBuf>,
    /// Also writes each pixel's organ, and beside it F.organs.csv, which says what the labels stand for
    #[arg(long, value_name = "F.png")]
    labels: Option<PathBuf>,
    /// Draws the frame N more times, and prints its cost as JSON
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    measure: Option<u16>,
}

impl Render {
    pub fn execute(self) -> Result<()> {
        let pictures: Vec<&PathBuf> = [&self.out]
            .into_iter()
            .chain(&self.labels)
            .chain(&self.depth)
            .collect();
        for (index, path) in pictures.iter().enumerate() {
            if ending(path) != "png" && (ending(path) != "pfm" || self.depth.as_ref() != Some(path))
            {
                return Err(
                    Problem::new("a picture is a PNG file", "end its name in .png")
                        .at(path.display()),
                );
            }
            if pictures[..index].contains(path) {
                return Err(
                    Problem::new("two pictures have this name", "give each its own")
                        .at(path.display()),
                );
            }
        }
        let subject = self.scenario.subject()?;
        if self.labels.is_some() && subject.scenario().is_none() {
            return Err(Problem::new(
                "a tree's organs are copies, and have no labels",
                "use `--color-by organ`",
            )
            .at("--labels"));
        }
        let timeline = timeline(&subject)?;
        let shot = self.shot.shot(&subject)?;
        let moment = timeline
            .moment(&self.at)
            .map_err(|problem| problem.at("--at"))?;
        let mut photographer = Photographer::new(&timeline, moment, shot)?;
        let mut draft = PendingFile::new(&self.out)?;
        let take = |photographer: &mut Photographer| {
            let began = Instant::now();
            let frame = photographer.compose(moment, 0.0, 0.0)?;
            photographer
                .take(&frame)
                .map(|picture| (picture, frame, began.elapsed()))
        };
        let (picture, frame, _) = take(&mut photographer)?;
        draft.write(&picture.png())?;
        let mut files = Vec::new();
        if pictures.len() > 1 {
            let survey = photographer.survey(&frame)?;
            files.extend(self.depth.iter().map(|path| {
                (
                    path.clone(),
                    if ending(path) == "pfm" {
                        survey.depth_pfm()
                    } else {
                        survey.depth_png()
                    },
                )
            }));
            for (path, simulation) in self.labels.iter().zip(photographer.simulation()) {
                files.extend([
                    (path.clone(), survey.labels_png()),
                    (path.with_extension("organs.csv"), organ_table(simulation)),
                ]);
            }
        }
        PendingFile::all(files)?
            .into_iter()
            .chain([draft])
            .try_for_each(PendingFile::finish)?;
        let Some(repeats) = self.measure else {
            say(format_args!(
                "Wrote {} ({})",
                self.out.display(),
                subject.describe()
            ));
            return Ok(());
        };
        let mut times = (0..repeats)
            .map(|_| take(&mut photographer).map(|(.., time)| time))
            .collect::<Result<Vec<_>>>()?;
        times.sort();
        say(
            serde_json::json!({ "frame_seconds": times[times.len() / 2].as_secs_f64(), "triangles": frame.triangles(), "plants_drawn": frame.plants() }),
        );
        Ok(())
    }
}
