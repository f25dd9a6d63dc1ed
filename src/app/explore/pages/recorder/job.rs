//! The recording under way, and the last that was made.

use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use async_channel::Sender;
use bevy::platform::time::Instant;
use bevy::prelude::*;
use bevy::tasks::futures_lite::FutureExt;

use super::choices::{Choices, OnShow};
use super::reel::{self, Reel, Source};
use crate::app::notice::Notice;
use crate::app::pace::Pace;
use crate::input::tasks::Background;
use crate::input::{Problem, Result, storage};
use crate::model::subject::Timeline;
use crate::view::capture::{Recorder, Recording, Still};

#[derive(Resource, Default)]
pub struct Recordings {
    job: Option<Job>,
    /// The file last made.
    pub made: Option<PathBuf>,
}

impl Recordings {
    pub fn running(&self) -> Option<&Job> {
        self.job.as_ref()
    }
}

#[derive(Default)]
struct Progress {
    cancel: AtomicBool,
    done: AtomicU32,
    total: AtomicU32,
    seconds_left: AtomicU32,
}

/// A recording under way. Dropping it cancels it, and waits until its files are cleared away.
pub struct Job {
    progress: Arc<Progress>,
    out: PathBuf,
    /// Ends with whether the file was written.
    work: Option<Background<Result<bool>>>,
}

impl Drop for Job {
    fn drop(&mut self) {
        self.cancel();
        self.work.take().and_then(Background::wait);
    }
}

/// A graphics device that gives up may panic, and must not take the window with it.
pub async fn guarded<T>(drawing: impl Future<Output = Result<T>>) -> Result<T> {
    let outcome = AssertUnwindSafe(drawing).catch_unwind().await;
    let mend = "try a smaller size or a lower quality";
    outcome.unwrap_or_else(|_| Err(Problem::new("the graphics device gave up", mend)))
}

impl Job {
    fn start(timeline: Timeline, recording: Recording, reel: Sender<Result<Still>>) -> Self {
        let progress = Arc::new(Progress::default());
        let shared = progress.clone();
        let out = recording.out.clone();
        let record = async move {
            let recorder = Recorder::new(&timeline, recording).await?;
            let total = recorder.frames.end;
            shared.total.store(total, Ordering::Relaxed);
            let mut estimate = TimeLeft::default();
            let began = Instant::now();
            let advance = |still: &Still| {
                let before = shared.done.fetch_add(1, Ordering::Relaxed);
                let left_s =
                    estimate.after_frame(began.elapsed().as_secs_f32(), total - before - 1);
                shared
                    .seconds_left
                    .store(left_s.ceil() as u32, Ordering::Relaxed);
                if before.is_multiple_of(total.div_ceil(reel::MOST_STILLS)) || before + 1 == total {
                    let picture = still.picture.shrunk(reel::WIDEST_PX);
                    _ = reel.try_send(Ok(Still { picture, ..*still }));
                }
            };
            recorder.run(&shared.cancel, advance).await
        };
        Self {
            progress,
            out,
            work: Some(Background::start(guarded(record))),
        }
    }

    pub fn cancel(&self) {
        self.progress.cancel.store(true, Ordering::Relaxed);
    }

    /// The share that is done, and the same in words.
    pub fn progress(&self) -> (f32, String) {
        let Progress {
            done,
            total,
            seconds_left,
            ..
        } = &*self.progress;
        let [done, total, left_s] =
            [done, total, seconds_left].map(|own| own.load(Ordering::Relaxed));
        let words = match done {
            0 => "starting".to_owned(),
            1 => format!("frame 1 of {total}"),
            _ => format!("frame {done} of {total}, about {} left", rounded(left_s)),
        };
        (done as f32 / total.max(1) as f32, words)
    }
}

/// Goes by the latest frames, since each costs more than the last while the plants grow.
#[derive(Default)]
struct TimeLeft {
    /// When the last frame was done. The first is not timed: it also pays for shaders and earlier growth.
    last_s: Option<f32>,
    frame_s: Option<f32>,
}

impl TimeLeft {
    /// The seconds that the remaining frames will take, when one is done at `now_s`.
    fn after_frame(&mut self, now_s: f32, remaining: u32) -> f32 {
        if let Some(last_s) = self.last_s.replace(now_s) {
            let took_s = now_s - last_s;
            self.frame_s = Some(self.frame_s.unwrap_or(took_s).lerp(took_s, 0.2));
        }
        self.frame_s.unwrap_or(0.0) * remaining as f32
    }
}

/// A time in words, rounded up to what an estimate is good for.
fn rounded(seconds: u32) -> String {
    match seconds {
        0..=85 => format!("{} s", seconds.max(1).next_multiple_of(5)),
        86..=5400 => format!("{} min", seconds.div_ceil(60)),
        _ => format!("{:.1} h", seconds as f32 / 3600.0),
    }
}

/// Starts a recording with the page's choices, or says why not.
pub fn start(
    shown: OnShow,
    mut choices: ResMut<Choices>,
    mut recordings: ResMut<Recordings>,
    mut reel: ResMut<Reel>,
    mut notice: ResMut<Notice>,
) {
    if recordings.job.is_some() {
        return;
    }
    notice.clear();
    match shown.plan(&choices) {
        Ok((_, recording)) if storage().exists(&recording.out) && !choices.output.may_replace => {
            let cause = "the recording needs a name that nothing has yet";
            let mend = "under More settings, type another or tick Replace";
            notice.report(Err(Problem::new(cause, mend).at("File")));
        }
        Ok((timeline, recording)) => {
            recordings.job = Some(Job::start(
                timeline,
                recording,
                reel.load(Source::Recording),
            ));
            recordings.made = None;
            choices.output.may_replace = false;
        }
        Err(problem) => notice.report(Err(problem)),
    }
}

pub fn report_end(
    mut recordings: ResMut<Recordings>,
    mut reel: ResMut<Reel>,
    mut notice: ResMut<Notice>,
    mut pace: ResMut<Pace>,
) {
    let Some(job) = &mut recordings.job else {
        return;
    };
    pace.stay_watchful();
    let Some(outcome) = job.work.as_mut().and_then(Background::take_result) else {
        return;
    };
    let out = job.out.clone();
    recordings.job = None;
    if outcome == Ok(true) {
        recordings.made = Some(out.clone());
        reel.play_from_start();
    } else {
        *reel = Reel::default();
    }
    notice.report(outcome.map(|is_written| match is_written {
        true => format!("Recorded in {}", storage().describe(&out)),
        false => "Cancelled. Nothing was written.".to_owned(),
    }));
}

pub fn object_while_recording(recordings: Res<Recordings>) -> Option<Problem> {
    let mend = "wait for it, or cancel it under Time-lapse";
    (recordings.running()).map(|_| Problem::new("a recording is under way", mend))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_leaves_out_the_first_frame_and_follows_the_latest() {
        let mut estimate = TimeLeft::default();
        estimate.after_frame(30.0, 11);
        assert!((estimate.after_frame(31.0, 10) - 10.0).abs() < 1e-3);
        let slower = (1..30u8).map(|frame| estimate.after_frame(31.0 + 3.0 * f32::from(frame), 10));
        assert!((slower.fold(0.0, f32::max) - 30.0).abs() < 0.1);
    }

    #[test]
    fn the_time_left_is_rounded_up_in_a_unit_that_suits_it() {
        let words = [0, 41, 86, 3000, 9000].map(rounded);
        assert_eq!(words, ["5 s", "45 s", "2 min", "50 min", "2.5 h"]);
    }
}
