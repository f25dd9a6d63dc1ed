//! Pictures and time-lapses, drawn offscreen. A frame depends only on its number, never on the clock.

mod ffmpeg;
mod sink;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use bevy::math::UVec2;

use crate::environment::calendar::STEPS_PER_DAY;
use crate::field::Field;
use crate::input::{Problem, Result};
use crate::scenario::Scenario;
use crate::simulation::{Season, Simulation};
use crate::view::{Camera, Caption, Composer, Frame, Look, Picture, Quality, Setting, Studio, Subject, draw_captions};
use sink::Sink;

/// The most plants that `reference` draws: at a few thousand triangles each, devices give up on more.
pub const MOST_REFERENCE_PLANTS: u64 = 60_000;
const MOST_FRAMES: u32 = 100_000;
const MOST_FPS: u32 = 240;

/// How pictures are taken.
#[derive(Clone, Debug)]
pub struct Shot {
    /// Their size in pixels.
    pub size: UVec2,
    /// The camera.
    pub camera: Camera,
    /// The look; its wind blows by the recording's own clock.
    pub look: Look,
    /// What is written on them.
    pub captions: Vec<Caption>,
}

/// Takes pictures of one scenario, in order of time.
pub struct Photographer {
    shot: Shot,
    simulation: Simulation,
    field: Arc<Field>,
    composer: Composer,
    studio: Studio,
    setting: Setting,
}

impl Photographer {
    /// Prepares for pictures up to the step `last` of a season.
    pub fn new(scenario: &Scenario, season: &Season, last: u32, mut shot: Shot) -> Result<Self> {
        let (simulation, mut composer) = (Simulation::new(scenario), Composer::default());
        let field = composer.field(simulation.scenario());
        shot.look.paint.subject = shot.camera.subject();
        if shot.look.quality == Quality::Reference
            && shot.look.paint.subject == Subject::Field
            && field.plants() > MOST_REFERENCE_PLANTS
        {
            let cause = format!(
                "`reference` draws every plant in full, and {} plants are over its limit of {MOST_REFERENCE_PLANTS}",
                field.plants()
            );
            return Err(Problem::new(cause, "use `high`, or smaller plots").at("--quality"));
        }
        let days = season
            .plots
            .iter()
            .flat_map(|plot| &plot.days)
            .filter(|day| season.steps_at_end_of(day.date) <= i64::from(last));
        let height_m = 1.12 * days.map(|day| day.canopy.height_m as f32).fold(0.0, f32::max);
        let mut setting = Setting::of(&field, height_m);
        if let Subject::Roots { plot, .. } = shot.look.paint.subject {
            if scenario.plots[plot].rooted_plants == 0 {
                return Err(Problem::new("the plot grows no 3D roots", "give it `rooted_plants: 2`").at("--camera"));
            }
            let mut grown = Simulation::new(scenario);
            grown.run_to(last);
            grown.pose(1.0);
            setting.lone = Composer::default().subject_bounds(&mut grown, &shot.look).unwrap_or(setting.lone);
        }
        Ok(Self { studio: Studio::new(shot.size)?, shot, simulation, field, composer, setting })
    }

    /// The frame at a moment in steps, a share `progress` along the camera's path, `seconds` into the wind.
    pub fn compose(&mut self, moment: f64, progress: f32, seconds: f32) -> Frame {
        let Shot { size, camera, look, .. } = &mut self.shot;
        self.simulation.run_to(moment.ceil() as u32);
        self.simulation.pose((moment + 1.0 - moment.ceil()) as f32);
        look.wind_seconds = look.wind_seconds.map(|_| seconds);
        let eye = camera.eye(progress, &self.setting, size.x as f32 / size.y as f32);
        self.composer.compose(&mut self.simulation, eye, *size, look)
    }

    /// Draws and captions the frame last composed.
    pub fn develop(&mut self, frame: &Frame) -> Result<Picture> {
        let mut picture = self.studio.draw(frame)?;
        draw_captions(&mut picture, &self.shot.captions, &self.simulation, &self.field, frame, &self.shot.look);
        Ok(picture)
    }
}

/// A time-lapse to be made.
#[derive(Clone, Debug)]
pub struct Recording {
    /// How its pictures are taken.
    pub shot: Shot,
    /// The steps done in its first frame.
    pub from: u32,
    /// The steps done in its last.
    pub to: u32,
    /// Its length.
    pub seconds: f64,
    /// Frames in a second.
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
    /// What the user should know.
    pub notices: Vec<String>,
}

impl Recorder {
    /// Checks the range, the device, the encoder and the destination.
    pub fn new(scenario: &Scenario, season: &Season, recording: Recording) -> Result<Self> {
        if recording.to < recording.from {
            let [from, to] = [recording.from, recording.to].map(|steps| steps.saturating_sub(1) / STEPS_PER_DAY);
            return Err(Problem::new(
                format_args!("the recording would run backwards, from day {from} to day {to}"),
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
            let cause =
                format!("{} seconds at {} frames a second make {total} frames", recording.seconds, recording.fps);
            return Err(
                Problem::new(cause, format_args!("choose a length that makes 1 to {MOST_FRAMES}")).at("--seconds")
            );
        }
        let (total, mut notices) = (total as u32, Vec::new());
        let frames = recording.part.clone().unwrap_or(0..total);
        if frames.is_empty() || frames.end > total {
            let cause = format!("{}..{} is not a part of the recording's {total} frames", frames.start, frames.end);
            return Err(Problem::new(
                cause,
                format_args!("give A..B within 0..{total}, with A before B; frame B is left out"),
            )
            .at("--frames"));
        }
        let photographer = Photographer::new(scenario, season, recording.to, recording.shot.clone())?;
        let sink = Sink::open(&recording.out, recording.shot.size, recording.fps, &mut notices)?;
        Ok(Self { recording, photographer, sink, total, frames, notices })
    }

    /// Makes the frames, calling `advance` after each. Returns false, and leaves no file, if `cancel` is set.
    pub fn run(mut self, cancel: &AtomicBool, mut advance: impl FnMut()) -> Result<bool> {
        let Recording { from, to, fps, .. } = self.recording;
        let is_cancelled = || cancel.load(Ordering::Relaxed);
        for number in self.frames.clone() {
            let share = f64::from(number) / f64::from((self.total - 1).max(1));
            // A turntable stops a frame short, so that it loops.
            let progress = if self.recording.shot.camera == Camera::Turntable {
                f64::from(number) / f64::from(self.total)
            } else {
                share
            };
            let frame = self.photographer.compose(
                f64::from(from) + share * f64::from(to - from),
                progress as f32,
                number as f32 / fps as f32,
            );
            let added = self.sink.add(number, self.photographer.develop(&frame)?);
            // Ctrl-C also stops the encoder, whose failure is then no news.
            if is_cancelled() {
                return Ok(false);
            }
            added?;
            advance();
        }
        self.sink.finish().map(|()| true)
    }
}
