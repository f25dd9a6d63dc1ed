//! Pictures and time-lapses, drawn offscreen. A frame depends only on its number, never on the clock.

#[cfg(not(target_family = "wasm"))]
mod ffmpeg;
mod h264;
mod mp4_file;
mod photographer;
mod sink;
mod video;
#[cfg(target_family = "wasm")]
mod web_codecs;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::input::{Problem, Result};
use crate::model::subject::Timeline;
use crate::view::CameraPreset;
pub use photographer::{Photographer, Shot};
use sink::Sink;

const MOST_FRAMES: u32 = 100_000;
const MOST_FPS: u32 = 240;

/// A time-lapse to be made.
#[derive(Clone, Debug)]
pub struct Recording {
    pub shot: Shot,
    /// The moment of its first frame, in days or in growth cycles.
    pub from: f64,
    /// The moment of its last frame.
    pub to: f64,
    pub seconds: f64,
    pub fps: u32,
    /// The frames to make, counted from 0, if not all.
    pub part: Option<Range<u32>>,
    /// A video file, or a folder for PNG files.
    pub out: PathBuf,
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
        if recording.to < recording.from {
            let [from, to] = [recording.from, recording.to].map(|moment| timeline.name_of(moment));
            return Err(Problem::new(
                format_args!("the recording would run backwards, from {from} to {to}"),
                "swap its start and its end",
            )
            .at("--to"));
        }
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
            Photographer::new(timeline, recording.to, recording.shot.clone()).await?;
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

    /// Makes the frames, calling `advance` after each. Returns false, and leaves no file, if `cancel` is set.
    pub async fn run(mut self, cancel: &AtomicBool, mut advance: impl FnMut()) -> Result<bool> {
        let Recording { from, to, fps, .. } = self.recording;
        let is_cancelled = || cancel.load(Ordering::Relaxed);
        for number in self.frames.clone() {
            let share = f64::from(number) / f64::from((self.total - 1).max(1));
            // A turntable stops a frame short, so that it loops.
            let progress = if self.recording.shot.camera == CameraPreset::Turntable {
                f64::from(number) / f64::from(self.total)
            } else {
                share
            };
            let frame = self.photographer.compose(
                (from + share * (to - from)).min(to),
                progress as f32,
                number as f32 / fps as f32,
            )?;
            let picture = self.photographer.take(&frame).await?;
            let added = self.sink.add(number, picture).await;
            // Ctrl-C also stops the encoder, whose failure is then no news.
            if is_cancelled() {
                return Ok(false);
            }
            added?;
            advance();
        }
        self.sink.finish().await.map(|()| true)
    }
}
