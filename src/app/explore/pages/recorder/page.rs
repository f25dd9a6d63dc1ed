//! The page, from the top: what to record, the button, what came of it, and the rest folded away.

use bevy::prelude::{Commands, InMut, Res, ResMut};
use bevy_egui::egui::{self, RichText, Ui};

#[cfg(target_family = "wasm")]
use super::browser as host;
use super::choices::{Choices, Output, Scene};
#[cfg(not(target_family = "wasm"))]
use super::desktop as host;
use super::job::{self, Job, Recordings};
use super::reel::Reel;
use super::{cards, plots, settings};
use crate::app::explore::keyframes;
use crate::app::explore::panels::closable_heading;
use crate::app::explore::viewpoints::ViewpointEditor;
use crate::app::opened::OpenFile;
use crate::app::widgets::theme::{self, choice};
use crate::model::subject::{Playback, Subject};
use crate::view::CameraPreset;
use crate::view::capture::{Preset, Staging};

/// In points, with its controls. With a preset, the preview is in the scene's place instead.
const SMALL_PREVIEW_HEIGHT: f32 = 196.0;

pub fn show(
    InMut(ui): InMut<Ui>,
    playback: Res<Playback>,
    recordings: Res<Recordings>,
    mut choices: ResMut<Choices>,
    mut reel: ResMut<Reel>,
    mut viewpoints: ViewpointEditor,
    mut commands: Commands,
) {
    let subject = playback.subject();
    let is_idle = recordings.running().is_none();
    closable_heading(ui, "Make a time-lapse", &mut commands);
    ui.add_enabled_ui(is_idle, |ui| choose_preset(ui, &mut choices.scene, subject));
    if choices.scene.staging.is_none() {
        reel.show(ui, SMALL_PREVIEW_HEIGHT, choices.output.seconds);
    }
    ui.add_enabled_ui(is_idle, |ui| {
        let scene = &mut choices.scene;
        match scene.staging {
            Some(_) => preset_choices(ui, scene, subject, &mut commands),
            None => own_camera(ui, scene, &playback, &mut viewpoints),
        }
    });
    ui.add_space(6.0);
    match recordings.running() {
        Some(job) => show_progress(ui, job),
        None => record_button(ui, &choices.output, playback.end().is_some(), &mut commands),
    }
    if let Some(made) = &recordings.made {
        ui.horizontal_wrapped(|ui| {
            host::buttons(ui, made, &mut commands);
            let name = made.file_name().unwrap_or_default().to_string_lossy();
            ui.label(RichText::new(format!("✔ {name}")).color(theme::GOOD));
        });
    }
    ui.add_space(4.0);
    theme::section(ui, "More settings", false, |ui| {
        ui.add_enabled_ui(is_idle, |ui| settings::show(ui, &mut choices, subject));
    });
}

fn choose_preset(ui: &mut Ui, scene: &mut Scene, subject: &Subject) {
    let chosen = scene.staging.as_ref().map(|staging| staging.preset);
    if let Some(preset) = cards::show(ui, subject, chosen).filter(|&own| Some(own) != chosen) {
        scene.choose(Some(Staging::new(preset, subject, Some(scene.near))));
    }
    if chosen.is_none() {
        return;
    }
    let own = egui::Button::new("Your own camera and keyframes");
    let height = ui.spacing().interact_size.y.max(26.0);
    let help = "The view in the window, or a path through views and dates that you choose";
    if ui
        .add_sized([ui.available_width(), height], own)
        .on_hover_text(help)
        .clicked()
    {
        scene.choose(None);
    }
    ui.add_space(4.0);
}

fn preset_choices(ui: &mut Ui, scene: &mut Scene, subject: &Subject, commands: &mut Commands) {
    plots::show(ui, scene, subject);
    let Some(staging) = &scene.staging else {
        return;
    };
    let Some(notice) = staging.notice(subject) else {
        return;
    };
    ui.label(RichText::new(theme::capitalised(notice) + ".").color(theme::GOLD));
    let has_one_plot = subject.scenario().is_some_and(|own| own.plots.len() == 1);
    if staging.preset == Preset::SideBySide
        && has_one_plot
        && ui.button("Open wheat at four nitrogen rates").clicked()
    {
        commands.trigger(OpenFile("wheat-nitrogen".to_owned()));
    }
}

fn own_camera(
    ui: &mut Ui,
    scene: &mut Scene,
    playback: &Playback,
    viewpoints: &mut ViewpointEditor,
) {
    let names = CameraPreset::names(viewpoints.cameras());
    scene.camera.take_if(|name| !names.contains(name));
    let named = names.into_iter().map(|name| (Some(name.clone()), name));
    let cameras = [(None, "This view".to_owned())].into_iter().chain(named);
    let help = "The view in the window, a built-in camera, or one of the scenario";
    if choice(ui, "Camera", help, &mut scene.camera, cameras)
        && let Some(name) = &scene.camera
    {
        viewpoints.edit(name);
    }
    keyframes::show(ui, viewpoints, playback);
    let has_ends = !scene.from.trim().is_empty() || !scene.to.trim().is_empty();
    if has_ends && !viewpoints.keyframes().is_empty() {
        ui.weak("From and To, under More settings, overrule the keyframes' dates.");
    }
}

fn record_button(ui: &mut Ui, output: &Output, is_ready: bool, commands: &mut Commands) {
    let Output {
        seconds,
        fps,
        size: (width, height),
        ..
    } = output;
    let size = egui::vec2(ui.available_width(), ui.spacing().interact_size.y.max(36.0));
    let button = ui.add_enabled_ui(is_ready, |ui| {
        ui.add_sized(size, theme::primary("⏺ Record"))
    });
    let button = button.inner.on_hover_text("Start recording (Ctrl+R)");
    if button
        .on_disabled_hover_text("The season is still being grown")
        .clicked()
    {
        commands.run_system_cached(job::start);
    }
    let summary = format!("{seconds:.0} s  ·  {width} × {height}  ·  {fps} frames a second");
    ui.vertical_centered(|ui| ui.weak(summary));
}

fn show_progress(ui: &mut Ui, job: &Job) {
    let (share, words) = job.progress();
    ui.horizontal(|ui| {
        let cancel = ui.add_sized([84.0, 36.0], egui::Button::new("Cancel"));
        if cancel.on_hover_text("Stop, and keep nothing").clicked() {
            job.cancel();
        }
        ui.add(
            egui::ProgressBar::new(share)
                .text(words)
                .desired_height(28.0),
        );
    });
}
