//! `phytomer render`

use std::path::PathBuf;
use std::time::Instant;

use bevy::tasks::block_on;

use super::scenario::{SubjectArguments, timeline};
use super::shot::ShotArguments;
use super::terminal::say;
use crate::export::organ_table;
use crate::input::{PendingFile, Problem, Result, ending};
use crate::model::subject::Timeline;
use crate::view::capture::{Photographer, Preset, Shot, own_season};
use crate::view::{Frame, WeatherShown};

/// Draws one picture, with no window
#[derive(clap::Args)]
pub struct Render {
    #[command(flatten)]
    scenario: SubjectArguments,
    /// A date, a number of days after sowing, or a stage; for a tree, its age in cycles; for a
    /// grammar, its steps or `end`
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
        self.check_names()?;
        let subject = self.scenario.subject()?;
        if self.labels.is_some() && subject.scenario().is_none() {
            let cause = "only a crop's organs have labels";
            return Err(Problem::new(cause, "use `--color-by organ`").at("--labels"));
        }
        let shot = self.shot.shot(&subject, WeatherShown::Daily)?;
        let timeline = timeline(&subject)?;
        let (moment, progress) = self.moment(&timeline, &shot)?;
        let mut photographer = block_on(Photographer::new(&timeline, moment, shot))?;
        let mut picture = PendingFile::new(&self.out)?;
        let frames = photographer.compose(moment, progress, 0.0)?;
        picture.write(&block_on(photographer.take(&frames))?.png())?;
        let others = PendingFile::all(self.depth_and_labels(&mut photographer, &frames[0])?)?;
        for file in others.into_iter().chain([picture]) {
            file.finish()?;
        }
        match self.measure {
            Some(repeats) => say(serde_json::json!({
                "frame_seconds": median_seconds(&mut photographer, (moment, progress), repeats)?,
                "triangles": frames.iter().map(Frame::triangles).sum::<usize>(),
                "plants_drawn": frames.iter().map(Frame::plants).sum::<usize>(),
            })),
            None => say(format_args!(
                "Wrote {} ({})",
                self.out.display(),
                subject.describe()
            )),
        }
        Ok(())
    }

    /// The moment, and how far along its path the camera is: a preset's is where its recording would have it.
    fn moment(&self, whole: &Timeline, shot: &Shot) -> Result<(f64, f32)> {
        let read = |timeline: &Timeline| {
            timeline
                .moment(&self.at)
                .map_err(|problem| problem.at("--at"))
        };
        let Some(staging) = &shot.staging else {
            return Ok((read(whole)?, 0.0));
        };
        let has_parts = staging.preset == Preset::SideBySide || staging.chart.is_some();
        if has_parts && (self.depth.is_some() || self.labels.is_some()) {
            let cause = "a picture with panels or a chart has no depths or labels";
            return Err(Problem::new(cause, "leave out --depth and --labels").at("--preset"));
        }
        let chosen = staging.timeline(whole)?;
        let moment = read(&chosen)?;
        let (first, last) = own_season(&chosen);
        let progress = (moment - first) / (last - first).max(1.0);
        Ok((moment, progress.clamp(0.0, 1.0) as f32))
    }

    fn check_names(&self) -> Result<()> {
        let paths: Vec<&PathBuf> = [&self.out]
            .into_iter()
            .chain(&self.labels)
            .chain(&self.depth)
            .collect();
        for (index, path) in paths.iter().enumerate() {
            let refuse = |cause, mend| Err(Problem::new(cause, mend).at(path.display()));
            let is_float_depth = ending(path) == "pfm" && self.depth.as_ref() == Some(path);
            if ending(path) != "png" && !is_float_depth {
                return refuse("a picture is a PNG file", "end its name in .png");
            }
            if paths[..index].contains(path) {
                return refuse("two pictures have this name", "give each its own");
            }
        }
        Ok(())
    }

    /// The files that `--depth` and `--labels` ask for, with their contents.
    fn depth_and_labels(
        &self,
        photographer: &mut Photographer,
        frame: &Frame,
    ) -> Result<Vec<(PathBuf, Vec<u8>)>> {
        let mut files = Vec::new();
        if self.depth.is_none() && self.labels.is_none() {
            return Ok(files);
        }
        let survey = block_on(photographer.survey(frame))?;
        if let Some(path) = &self.depth {
            let bytes = if ending(path) == "pfm" {
                survey.depth_pfm()
            } else {
                survey.depth_png()
            };
            files.push((path.clone(), bytes));
        }
        if let Some((path, simulation)) = self.labels.as_ref().zip(photographer.simulation()) {
            files.push((path.clone(), survey.labels_png()));
            files.push((path.with_extension("organs.csv"), organ_table(simulation)));
        }
        Ok(files)
    }
}

/// The time that composing and drawing a frame takes.
fn median_seconds(
    photographer: &mut Photographer,
    (moment, progress): (f64, f32),
    repeats: u16,
) -> Result<f64> {
    let mut times = Vec::new();
    for _ in 0..repeats {
        let began = Instant::now();
        let frames = photographer.compose(moment, progress, 0.0)?;
        block_on(photographer.take(&frames))?;
        times.push(began.elapsed());
    }
    times.sort();
    Ok(times[times.len() / 2].as_secs_f64())
}
