//! `phytomer record`

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use bevy::tasks::block_on;
use signal_hook::consts::TERM_SIGNALS;

use super::scenario::{SubjectArguments, timeline};
use super::shot::ShotArguments;
use super::terminal::{note, progress_bar, say, warn};

use crate::input::{Problem, Result, agreed};
use crate::model::subject::Timeline;
use crate::view::WeatherShown;
use crate::view::capture::{Moments, Recorder, Recording, Shot};

/// Records a time-lapse, with no window
#[derive(clap::Args)]
pub struct Record {
    #[command(flatten)]
    scenario: SubjectArguments,
    /// A .mp4, .webm or .gif file, or a folder for PNG files
    #[arg(long, value_name = "F")]
    out: PathBuf,
    /// The first moment: a date, a number of days after sowing, or a stage; for a tree, cycles [default: sowing, or the date of the camera's first keyframe]
    #[arg(long, value_name = "WHEN", allow_negative_numbers = true)]
    from: Option<String>,
    /// The last moment [default: the end of the season, or the date of the camera's last keyframe]
    #[arg(long, value_name = "WHEN", allow_negative_numbers = true)]
    to: Option<String>,
    /// The recording's length
    #[arg(long, default_value_t = 10.0, allow_negative_numbers = true)]
    seconds: f64,
    /// Frames in a second
    #[arg(long, default_value_t = 30)]
    fps: u32,
    /// Makes only frames A up to but not including B, counted from 0
    #[arg(long, value_name = "A..B", value_parser = parse_frames)]
    frames: Option<Range<u32>>,
    #[command(flatten)]
    shot: ShotArguments,
}

fn parse_frames(text: &str) -> Result<Range<u32>, &'static str> {
    let range = text
        .split_once("..")
        .and_then(|(start, end)| Some(start.parse().ok()?..end.parse().ok()?));
    range.ok_or("write two frame numbers, as in 0..100")
}

impl Record {
    fn moments(&self, timeline: &Timeline, shot: &Shot) -> Result<Moments> {
        let subject = timeline.subject();
        let ends = [("--from", &self.from), ("--to", &self.to)];
        let ends = ends.map(|(flag, text)| (flag, text.as_deref().unwrap_or_default()));
        if let Some((alone, model)) = shot.substructure.zip(subject.tree()) {
            return Moments::within(timeline, (0.0, alone.last_cycle(model).into()), ends);
        }
        let camera = (subject.cameras().iter()).find(|own| own.name == self.shot.camera);
        Moments::asked(timeline, shot.staging.as_ref(), camera, ends)
    }

    pub fn execute(self) -> Result<()> {
        let subject = self.scenario.subject()?;
        let shot = self.shot.shot(&subject, WeatherShown::Smoothed)?;
        let timeline = timeline(&subject)?;
        let moments = self.moments(&timeline, &shot)?;
        let cancel = Arc::new(AtomicBool::new(false));
        for &signal in TERM_SIGNALS {
            if let Err(error) = signal_hook::flag::register(signal, cancel.clone()) {
                warn(format_args!(
                    "an interruption may leave a hidden temporary file: {error}"
                ));
            }
        }
        let recording = Recording {
            shot,
            moments,
            seconds: self.seconds,
            fps: self.fps,
            part: self.frames,
            out: self.out.clone(),
        };
        let recorder = block_on(Recorder::new(&timeline, recording))?;
        recorder.notices.iter().for_each(warn);
        let count = recorder.frames.len() as u64;
        note(agreed(format!(
            "Recording {count} frames of {}",
            subject.describe()
        )));
        let bar = progress_bar(count);
        let finished = block_on(recorder.run(&cancel, |_| bar.inc(1)));
        bar.finish_and_clear();
        if !finished? {
            return Err(Problem::new(
                "the recording was interrupted, and nothing was written",
                "run the command again",
            )
            .at(self.out.display()));
        }
        say(agreed(format!(
            "Wrote {count} frames to {}",
            self.out.display()
        )));
        Ok(())
    }
}
