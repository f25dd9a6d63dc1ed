//! The settings that most users leave alone.

use bevy_egui::egui::Ui;
use clap::ValueEnum;

use super::choices::{Choices, Output, Scene};
use super::plots::choose_chart;
use crate::app::widgets::number_slider;
use crate::app::widgets::theme::{self, choice, row};
use crate::input::storage;
use crate::model::subject::Subject;
use crate::view::capture::Preset;
use crate::view::{Caption, Quality, WeatherShown};

const SIZES: [(u32, u32); 6] = [
    (480, 270),
    (854, 480),
    (1280, 720),
    (1920, 1080),
    (2560, 1440),
    (3840, 2160),
];

pub fn show(ui: &mut Ui, Choices { scene, output }: &mut Choices, subject: &Subject) {
    file(ui, output, subject);
    let help = "A date, days after sowing, or a stage; for a tree, cycles";
    text_row(ui, ("From", help), &mut scene.from, "the start");
    let help = "A date, days after sowing, or a stage; the same as From holds the date";
    text_row(ui, ("To", help), &mut scene.to, "the end");
    video(ui, output);
    if subject.scenario().is_some() {
        let weathers = [
            (WeatherShown::Smoothed, "Smoothed, without flicker"),
            (WeatherShown::Daily, "Each day's own"),
            (WeatherShown::Fair, "Always fair"),
        ];
        let weathers = weathers.map(|(weather, name)| (weather, name.to_owned()));
        let help = "The weather that the sky and the ground show; the plants always get their own";
        choice(ui, "Weather", help, &mut scene.weather, weathers);
        if let Some(staging) =
            (scene.staging.as_mut()).filter(|own| own.preset != Preset::SideBySide)
        {
            choose_chart(ui, staging);
        }
    }
    captions(ui, scene);
    ui.weak("Colours, hidden organs, the sun's hour and the wind are as in the window.");
}

/// Returns whether the text changed.
fn text_row(ui: &mut Ui, (name, help): (&str, &str), text: &mut String, hint: &str) -> bool {
    let add = |ui: &mut Ui| ui.add(theme::text_box(ui, text).hint_text(hint));
    row(ui, name, help, add).changed()
}

fn file(ui: &mut Ui, output: &mut Output, subject: &Subject) {
    let path = output.path(subject);
    let hint = path.file_name().unwrap_or_default().to_string_lossy();
    let help = "An .mp4 or a .gif, or a name with no ending for PNG files. A .webm needs ffmpeg";
    output.may_replace &= !text_row(ui, ("File", help), &mut output.name, &hint);
    if storage().exists(&path) {
        ui.checkbox(&mut output.may_replace, "Replace what has this name")
            .on_hover_text("It is kept until the recording is whole");
    }
}

fn video(ui: &mut Ui, output: &mut Output) {
    row(ui, "Length", "Seconds of video", |ui| {
        let slider = number_slider(&mut output.seconds, 1.0..=120.0);
        ui.add(slider.logarithmic(true).max_decimals(0).suffix(" s"))
    });
    let rates = [10, 15, 24, 25, 30, 50, 60].map(|fps| (fps, format!("{fps} a second")));
    choice(
        ui,
        "Frame rate",
        "Frames in a second",
        &mut output.fps,
        rates,
    );
    let sizes = SIZES.map(|size| (size, format!("{} × {}", size.0, size.1)));
    choice(
        ui,
        "Size",
        "Width and height in pixels",
        &mut output.size,
        sizes,
    );
    let qualities = [
        (None, "As in the window"),
        (Some(Quality::Low), "Low"),
        (Some(Quality::Medium), "Medium"),
        (Some(Quality::High), "High"),
        (Some(Quality::Photo), "Photo: the best, and very slow"),
        (Some(Quality::Reference), "Reference: every plant in full"),
    ];
    let qualities = qualities.map(|(quality, name)| (quality, name.to_owned()));
    let help = "A higher quality takes longer; no frame is ever dropped";
    choice(ui, "Quality", help, &mut output.quality, qualities);
}

fn captions(ui: &mut Ui, scene: &mut Scene) {
    ui.horizontal_wrapped(|ui| {
        for &caption in Caption::value_variants() {
            let mut is_on = scene.captions.contains(&caption);
            let help = caption
                .to_possible_value()
                .and_then(|value| value.get_help().map(ToString::to_string))
                .unwrap_or_default();
            if ui
                .checkbox(&mut is_on, format!("{caption:?}"))
                .on_hover_text(help)
                .changed()
            {
                scene.captions.retain(|&other| other != caption);
                scene.captions.extend(is_on.then_some(caption));
            }
        }
    });
}
