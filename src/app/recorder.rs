//! The Record panel. A recording runs on a thread with its own simulation, as `phytomer record` does.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::thread::JoinHandle;

use bevy::math::UVec2;
use bevy_egui::egui::{self, Ui};
use clap::ValueEnum;

use super::files::{shown_path, unused_path};
use super::theme::{self, choice, row};
use super::viewer::{Tab, View, Viewer};
use super::viewpoints;
use crate::input::{Document, Problem, Result};
use crate::model::simulation::Playback;
use crate::view::capture::{Recorder, Recording, Shot, Source};
use crate::view::{Camera, Caption, Look, Quality};

const SIZES: [(u32, u32); 6] = [
    (480, 270),
    (854, 480),
    (1280, 720),
    (1920, 1080),
    (2560, 1440),
    (3840, 2160),
];

/// The panel's choices, and the recording under way.
pub struct RecordPanel {
    /// The camera's name, or `None` for the view in the window.
    pub camera: Option<String>,
    out: String,
    from: String,
    to: String,
    seconds: f64,
    fps: u32,
    size: (u32, u32),
    quality: Option<Quality>,
    captions: Vec<Caption>,
    may_replace: bool,
    job: Option<Job>,
}

#[derive(Default)]
struct Progress {
    cancel: AtomicBool,
    done: AtomicU32,
    total: AtomicU32,
}

/// A recording under way. Dropping it cancels it, and waits until its files are cleared away.
struct Job {
    progress: Arc<Progress>,
    thread: Option<JoinHandle<Result<String>>>,
}

impl Drop for Job {
    fn drop(&mut self) {
        self.progress.cancel.store(true, Ordering::Relaxed);
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

impl RecordPanel {
    /// Ten seconds of the whole season.
    pub fn new(document: &Document) -> Self {
        Self {
            camera: None,
            out: unused_path(document, "", ".mp4").display().to_string(),
            from: String::new(),
            to: String::new(),
            seconds: 10.0,
            fps: 30,
            size: SIZES[2],
            quality: None,
            captions: vec![Caption::Date, Caption::Stage],
            may_replace: false,
            job: None,
        }
    }

    /// Whether a recording is under way.
    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    fn choices(&mut self, ui: &mut Ui, cameras: Vec<String>) {
        let text = |ui: &mut Ui, text: &mut String, hint: &str| {
            ui.add(egui::TextEdit::singleline(text).hint_text(hint))
        };
        if row(
            ui,
            "File",
            "A .mp4 or .webm file (these need ffmpeg), a .gif, or a folder for PNG files",
            |ui| text(ui, &mut self.out, ""),
        )
        .changed()
        {
            self.may_replace = false;
        }
        row(
            ui,
            "From",
            "A date, days after sowing, or a stage; for a tree, cycles",
            |ui| text(ui, &mut self.from, "the start"),
        );
        row(
            ui,
            "To",
            "A date, days after sowing, or a stage; the same as From holds the date",
            |ui| text(ui, &mut self.to, "the end"),
        );
        row(ui, "Length", "Seconds of video", |ui| {
            ui.add(
                egui::Slider::new(&mut self.seconds, 1.0..=120.0)
                    .logarithmic(true)
                    .max_decimals(0)
                    .suffix(" s"),
            )
        });
        choice(
            ui,
            "Frame rate",
            "Frames in a second",
            &mut self.fps,
            [10, 15, 24, 25, 30, 50, 60].map(|fps| (fps, format!("{fps} a second"))),
        );
        choice(
            ui,
            "Size",
            "Width and height in pixels",
            &mut self.size,
            SIZES.map(|size| (size, format!("{} × {}", size.0, size.1))),
        );
        let cameras = [(None, "This view".to_owned())]
            .into_iter()
            .chain(cameras.into_iter().map(|name| (Some(name.clone()), name)));
        choice(
            ui,
            "Camera",
            "The flythrough follows your keyframes, if you have dropped any",
            &mut self.camera,
            cameras,
        );
        let qualities = Quality::value_variants()
            .iter()
            .map(|&quality| (Some(quality), format!("{quality:?}")));
        choice(
            ui,
            "Quality",
            "A higher quality takes longer; no frame is ever dropped",
            &mut self.quality,
            [(None, "As in the window".to_owned())]
                .into_iter()
                .chain(qualities),
        );
        ui.horizontal_wrapped(|ui| {
            for &caption in Caption::value_variants() {
                let mut is_on = self.captions.contains(&caption);
                let help = caption
                    .to_possible_value()
                    .and_then(|value| value.get_help().map(ToString::to_string))
                    .unwrap_or_default();
                ui.checkbox(&mut is_on, format!("{caption:?}"))
                    .on_hover_text(help);
                self.captions.retain(|&other| other != caption);
                self.captions.extend(is_on.then_some(caption));
            }
        });
        if Path::new(self.out.trim()).exists() {
            ui.checkbox(&mut self.may_replace, "Replace what has this name")
                .on_hover_text("It is kept until the recording is whole");
        }
    }
}

/// Draws the page.
pub fn show(ui: &mut Ui, viewer: &mut Viewer, playback: &mut Playback) {
    ui.heading("Record a time-lapse");
    let cameras = Camera::names(&viewer.viewpoints.cameras);
    ui.add_enabled_ui(!viewer.recorder.is_busy(), |ui| {
        viewer.recorder.choices(ui, cameras)
    });
    ui.add_space(4.0);
    if let Some(Job { progress, .. }) = &viewer.recorder.job {
        let (done, total) = (
            progress.done.load(Ordering::Relaxed),
            progress.total.load(Ordering::Relaxed).max(1),
        );
        ui.horizontal(|ui| {
            if ui
                .button("Cancel")
                .on_hover_text("Stop, and keep nothing")
                .clicked()
            {
                progress.cancel.store(true, Ordering::Relaxed);
            }
            ui.add(
                egui::ProgressBar::new(done as f32 / total as f32)
                    .text(format!("frame {done} of {total}")),
            );
        });
    } else if ui
        .add_sized(
            [ui.available_width(), 26.0],
            egui::Button::new("⏺ Record").fill(theme::GREEN),
        )
        .on_hover_text("Start recording (Ctrl+R)")
        .clicked()
    {
        start(viewer, playback);
    }
    ui.weak("Colours, hidden organs, the sun's hour and the wind are as in the window.");
    theme::section(ui, "Keyframes and viewpoints", true, |ui| {
        viewpoints::show(ui, viewer)
    });
}

/// Starts a recording with the panel's choices, or says why not.
pub fn start(viewer: &mut Viewer, playback: &Playback) {
    viewer.tab = Some(Tab::Record);
    if viewer.recorder.is_busy() {
        return;
    }
    match job(viewer, playback) {
        Ok(job) => {
            (
                viewer.recorder.job,
                viewer.recorder.may_replace,
                viewer.notice,
            ) = (Some(job), false, None)
        }
        Err(problem) => viewer.report(Err(problem)),
    }
}

fn job(viewer: &Viewer, playback: &Playback) -> Result<Job> {
    let panel = &viewer.recorder;
    let source = match (
        &viewer.trees,
        playback.forecast().filter(|_| playback.end().is_some()),
    ) {
        (Some(trees), _) => Source::Trees(trees.model().clone()),
        (None, Some(forecast)) => Source::Crop(forecast.scenario.clone(), forecast.season.clone()),
        (None, None) => {
            return Err(Problem::new(
                "the season is still being grown",
                "try again in a moment",
            ));
        }
    };
    let (out, (first, last)) = (PathBuf::from(panel.out.trim()), source.span());
    if out.as_os_str().is_empty() || (out.exists() && !panel.may_replace) {
        return Err(Problem::new(
            "the recording needs a name that nothing has yet",
            "type another, or tick Replace",
        )
        .at("File"));
    }
    let moment = |text: &str, field: &str, default: f64| match text.trim() {
        "" => Ok(default),
        text => source.moment(text).map_err(|problem| problem.at(field)),
    };
    let (from, to) = (
        moment(&panel.from, "From", first)?,
        moment(&panel.to, "To", last)?,
    );
    let camera = match (&panel.camera, viewer.rig.last_eye()) {
        (Some(name), _) => Camera::named(name, &viewer.viewpoints.cameras)?,
        (None, Some(eye)) if matches!(viewer.rig.view(), View::Field | View::Walk) => {
            Camera::Path(vec![eye])
        }
        (None, _) if viewer.rig.view() == View::Roots => Camera::Roots {
            plot: viewer.plot,
            plant: viewer.plant,
        },
        (None, _) => Camera::Plant {
            plot: viewer.plot,
            plant: viewer.plant,
        },
    };
    let mut look = Look {
        quality: panel.quality.unwrap_or(viewer.look.quality),
        ..viewer.look.clone()
    };
    look.paint.highlight = None;
    let shot = Shot {
        size: UVec2::from(panel.size),
        camera,
        look,
        captions: panel.captions.clone(),
    };
    let recording = Recording {
        shot,
        from,
        to,
        seconds: panel.seconds,
        fps: panel.fps,
        part: None,
        out: out.clone(),
    };
    let progress = Arc::new(Progress::default());
    let shared = progress.clone();
    let thread = std::thread::spawn(move || {
        let recorder = Recorder::new(&source, recording)?;
        shared.total.store(recorder.frames.end, Ordering::Relaxed);
        let is_whole = recorder.run(&shared.cancel, || {
            _ = shared.done.fetch_add(1, Ordering::Relaxed)
        })?;
        Ok(if is_whole {
            format!("Recorded {}", shown_path(&out))
        } else {
            "Cancelled. Nothing was written.".to_owned()
        })
    });
    Ok(Job {
        progress,
        thread: Some(thread),
    })
}

/// Reports a recording that has ended.
pub fn poll(viewer: &mut Viewer) {
    let ended = viewer
        .recorder
        .job
        .take_if(|job| job.thread.as_ref().is_none_or(JoinHandle::is_finished));
    if let Some(thread) = ended.and_then(|mut job| job.thread.take()) {
        viewer.report(thread.join().unwrap_or_else(|_| {
            Err(Problem::new(
                "the recording failed",
                "try a smaller size or a lower quality",
            ))
        }));
    }
}
