//! The preview: a few small frames of the recording, drawn once in the background for the reel.

use async_channel::{Receiver, Sender};
use bevy::prelude::*;
use bevy::tasks::futures_lite::future;

use super::choices::{Choices, OnShow, Scene};
use super::job::{Recordings, guarded};
use super::reel::{Reel, Source};
use crate::app::pace::Pace;
use crate::app::scene::AutoQuality;
use crate::input::tasks::Background;
use crate::input::{Result, Revision};
use crate::model::scenario::CameraPlan;
use crate::model::subject::Timeline;
use crate::view::capture::{Photographer, Recording, Still};
use crate::view::{CameraPreset, Look, Quality};

/// The smallest size at which captions have the proportions that they have in any larger one.
const SIZE: UVec2 = UVec2::new(640, 360);
const FRAMES: u32 = 24;
/// Choices must have stood for this long, so that a drag or a walk draws nothing.
const SETTLE_S: f64 = 0.4;

#[derive(Resource, Default)]
pub struct Preview {
    /// Whether the page is open.
    pub is_wanted: bool,
    /// What it is to show, and the time of the window's clock since which that has been so.
    inputs: Option<(Inputs, f64)>,
    /// Whether the reel holds, or is being given, the frames of those inputs.
    is_current: bool,
    worker: Option<Worker>,
}

/// All that the preview depends on.
#[derive(PartialEq)]
struct Inputs {
    scene: Scene,
    camera: Result<CameraPreset>,
    keyframed: Option<CameraPlan>,
    look: Look,
    subject: Revision,
}

type Request = (Timeline, Recording, Sender<Result<Still>>);

/// Keeps one graphics device for all previews. A request takes the place of the one before.
struct Worker {
    requests: Sender<Request>,
    work: Option<Background<()>>,
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.requests.close();
        self.work.take().and_then(Background::wait);
    }
}

impl Worker {
    fn start() -> Self {
        let (requests, waiting) = async_channel::unbounded();
        Self {
            requests,
            work: Some(Background::start(serve(waiting))),
        }
    }
}

async fn serve(requests: Receiver<Request>) {
    let mut photographer = None;
    let mut next = requests.recv().await;
    while let Ok((timeline, recording, reel)) = next {
        let work = async {
            if let Err(problem) =
                guarded(draw(&mut photographer, &timeline, &recording, &reel)).await
            {
                photographer = None;
                _ = reel.try_send(Err(problem));
            }
            reel.close();
            future::pending().await
        };
        next = future::or(requests.recv(), work).await;
    }
}

async fn draw(
    kept: &mut Option<Photographer>,
    timeline: &Timeline,
    recording: &Recording,
    reel: &Sender<Result<Still>>,
) -> Result<()> {
    let (last, shot) = (recording.moments.last(), recording.shot.clone());
    let photographer = match kept {
        Some(photographer) => {
            photographer.start_again(timeline, last, shot)?;
            photographer
        }
        None => kept.insert(Photographer::new(timeline, last, shot).await?),
    };
    for number in 0..FRAMES {
        _ = reel.try_send(Ok(recording.still(photographer, number, FRAMES).await?));
        crate::input::tasks::pause().await;
    }
    Ok(())
}

impl Preview {
    /// Lets the worker end, without waiting for it.
    pub fn stop(&mut self) {
        if let Some(worker) = &self.worker {
            worker.requests.close();
        }
    }

    /// Asks for the frames of these choices, once a worker that was stopped has ended.
    fn request(&mut self, shown: &OnShow, choices: &Choices, reel: &mut Reel) {
        let worker = self.worker.get_or_insert_with(Worker::start);
        self.is_current = !worker.requests.is_closed();
        let frames = reel.load(Source::Preview);
        match shown.plan(choices) {
            Ok((timeline, mut recording)) => {
                recording.shot.size = SIZE;
                recording.shot.look.quality = Quality::Low;
                _ = worker.requests.try_send((timeline, recording, frames));
            }
            Err(problem) => _ = frames.try_send(Err(problem)),
        }
    }
}

/// Draws the preview again whenever it would look different, while the page is open and nothing records.
pub fn keep_up(
    shown: OnShow,
    (choices, recordings): (Res<Choices>, Res<Recordings>),
    (time, buttons): (Res<Time<Real>>, Res<ButtonInput<MouseButton>>),
    mut preview: ResMut<Preview>,
    mut reel: ResMut<Reel>,
    mut quality: ResMut<AutoQuality>,
    mut pace: ResMut<Pace>,
) {
    let preview = &mut *preview;
    let has_ended = |own: &mut Worker| {
        own.work
            .as_mut()
            .and_then(Background::take_result)
            .is_some()
    };
    if let Some(mut ended) = preview.worker.take_if(has_ended) {
        ended.work = None;
    }
    let is_recording = recordings.running().is_some();
    quality.is_disturbed = is_recording || reel.is_loading();
    preview.is_current &= reel.is_loading() || reel.is_whole();
    if !preview.is_wanted || is_recording {
        return preview.stop();
    }
    let scene = &choices.scene;
    let inputs = Inputs {
        scene: scene.clone(),
        camera: shown.camera(scene),
        keyframed: shown.keyframed(scene).cloned(),
        look: shown.look(scene, Some(Quality::Low)),
        subject: shown.subject().revision(),
    };
    let now_s = time.elapsed_secs_f64();
    preview.is_current &= preview
        .inputs
        .take_if(|(known, _)| *known != inputs)
        .is_none();
    let since_s = preview.inputs.get_or_insert((inputs, now_s)).1;
    if !preview.is_current {
        pace.stay_watchful();
        if now_s - since_s > SETTLE_S && buttons.get_pressed().len() == 0 && shown.is_ready() {
            preview.request(&shown, &choices, &mut reel);
        }
    }
}
