//! Play and Download, which the page does: it holds the last video that it was given to download.

use std::path::Path;

use bevy::prelude::{App, Commands};
use bevy_egui::egui::Ui;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::app::widgets::theme;
use crate::input::ending;

#[wasm_bindgen(js_namespace = phytomerHost)]
extern "C" {
    /// An action of web/page/recording.js.
    #[wasm_bindgen(js_name = offerRecording)]
    fn offer_recording(action: &str);
}

pub fn plugin(_: &mut App) {}

/// A folder of frames has been downloaded as a zip file, and has no buttons.
pub fn buttons(ui: &mut Ui, made: &Path, _: &mut Commands) {
    if !ending(made).is_empty() {
        if ui.add(theme::primary("▶ Play")).clicked() {
            offer_recording("play");
        }
        if ui
            .add(theme::primary("Download").fill(theme::RAISED))
            .clicked()
        {
            offer_recording("download");
        }
    }
}
