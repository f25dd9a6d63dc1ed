//! Pictures and time-lapses, drawn offscreen. A frame depends only on its number, never on the clock.

mod dates;
mod excerpt;
#[cfg(not(target_family = "wasm"))]
mod ffmpeg;
mod growing_chart;
mod h264;
mod layout;
mod mp4_file;
mod panel;
mod photographer;
mod preset;
mod sink;
mod staging;
#[cfg(test)]
mod tests;
mod video;
#[cfg(target_family = "wasm")]
mod web_codecs;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::input::{Problem, Result};
use crate::model::subject::Timeline;
use crate::view::{CameraPreset, Picture};
pub use dates::{Moments, keyframe_date, keyframe_moment, keyframe_moments};
pub use growing_chart::plot_colour;
pub use photographer::{Photographer, Shot};
pub use preset::{MOST_PANELS, PanelView, Preset, Staging, plots_of_crop};
#[cfg(not(target_family = "wasm"))]
pub use preset::{own_season, plots_named};
use sink::Sink;

const MOST_FRAMES: u32 = 100_000;
const MOST_FPS: u32 = 240;

/// A time-lapse to be made.
#[derive(Clone, Debug)]
pub struct Recording {
    pub shot: Shot,
    pub moments: Moments,
    pub seconds: f64,
    pub fps: u32,
    /// The frames to make, counted from 0, if not all.
    pub part: Option<Range<u32>>,
    /// A video file, or a folder for PNG files.
    pub out: PathBuf,
}

/// One picture of a time-lapse.
pub struct Still {
    pub picture: Picture,
    /// How far through the time-lapse it is, from 0 to 1.
    pub share: f64,
    pub moment: f64,
}

impl Recording {
    /// Frame `number` of a `total` that span the recording. They must be asked for in order.
    pub async fn still(
        &self,
        photographer: &mut Photographer,
        number: u32,
        total: u32,
    ) -> Result<Still> {
        let share = f64::from(number) / f64::from((total - 1).max(1));
        // A turntable stops a frame short, so that it loops.
        let progress = if self.shot.camera == CameraPreset::Turntable {
            f64::from(number) / f64::from(total)
        } else {
            share
        };
        let moment = self.moments.at(share);
        let seconds = number as f32 / self.fps as f32;
        let picture = photographer.shoot(moment, progress as f32, seconds).await?;
        Ok(Still {
            picture,
            share,
            moment,
        })
    }
}

/// A recording that has passed every check that can be made before drawing.
pub struct Recorder {
    recording: Recording,
    photographer: Photographer,
    sink: Sink,
    total: u32,
    /// The frames that will be made.
    pub frames: Range<u32>,
    /// Warnings for the user, such as that a size was padded.
    pub notices: Vec<String>,
}

impl Recorder {
    /// Checks the range, the device, the encoder and the destination.
    pub async fn new(timeline: &Timeline, recording: Recording) -> Result<Self> {
        if !(1..=MOST_FPS).contains(&recording.fps) {
            return Err(Problem::new(
                format_args!("{} frames a second is out of range", recording.fps),
                format_args!("give 1 to {MOST_FPS}"),
            )
            .at("--fps"));
        }
        let total = (recording.seconds * f64::from(recording.fps)).round();
        if !(1.0..=f64::from(MOST_FRAMES)).contains(&total) {
            let cause = format!(
                "{} seconds at {} frames a second make {total} frames",
                recording.seconds, recording.fps
            );
            return Err(Problem::new(
                cause,
                format_args!("choose a length that makes 1 to {MOST_FRAMES}"),
            )
            .at("--seconds"));
        }
        let total = total as u32;
        let mut notices = Vec::new();
        let frames = recording.part.clone().unwrap_or(0..total);
        if frames.is_empty() || frames.end > total {
            let cause = format!(
                "{}..{} is not a part of the recording's {total} frames",
                frames.start, frames.end
            );
            return Err(Problem::new(
                cause,
                format_args!("give A..B within 0..{total}, with A before B; frame B is left out"),
            )
            .at("--frames"));
        }
        let photographer =
            Photographer::new(timeline, recording.moments.last(), recording.shot.clone()).await?;
        let sink = Sink::open(
            &recording.out,
            recording.shot.size,
            recording.fps,
            &mut notices,
        )
        .await?;
        Ok(Self {
            recording,
            photographer,
            sink,
            total,
            frames,
            notices,
        })
    }

    /// Makes the frames, and shows each to `advance`. Returns false, and leaves no file, if `cancel` is set.
    pub async fn run(
        mut self,
        cancel: &AtomicBool,
        mut advance: impl FnMut(&Still),
    ) -> Result<bool> {
        let is_cancelled = || cancel.load(Ordering::Relaxed);
        for number in self.frames.clone() {
            let still = self
                .recording
                .still(&mut self.photographer, number, self.total)
                .await?;
            advance(&still);
            let added = self.sink.add(number, still.picture).await;
            // Ctrl-C also stops the encoder, whose failure is then no news.
            if is_cancelled() {
                return Ok(false);
            }
            added?;
        }
        self.sink.finish().await.map(|()| true)
    }
}
