//! The timeline: the buttons that run time, over a strip that shows the plants' whole life.

mod bars;
mod cycles;
mod place;
mod season;
mod steps;
mod transport;

use bevy_egui::egui::{Label, Panel, RichText, Sense, TextWrapMode, Ui, UiBuilder, vec2};
pub use place::StripPlace;
pub use transport::shortcuts;

use super::widgets::theme;
use crate::model::simulation::{Ending, Season};
use crate::model::subject::{GrownPlants, Playback};

/// Draws the timeline along the bottom. `plot` is the one whose stages a crop's strip shows.
pub fn show(ui: &mut Ui, playback: &mut Playback, plot: usize) {
    Panel::bottom("timeline")
        .frame(theme::panel())
        .show_inside(ui, |ui| {
            ui.horizontal(|ui| {
                transport::buttons(ui, playback);
                ui.separator();
                readout(ui, playback, plot);
            });
            strip(ui, playback, plot);
        });
}

/// The moment in words, cut to the room that is left. A warning has the first claim on that.
fn readout(ui: &mut Ui, playback: &Playback, plot: usize) {
    let room = ui.available_rect_before_wrap();
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(room));
    ui.shrink_clip_rect(room);
    ui.style_mut().wrap_mode = Some(TextWrapMode::Truncate);
    warning(ui, playback);
    match playback.shown() {
        GrownPlants::Crop(simulation) => season::readout(ui, simulation, plot),
        GrownPlants::Trees(grove) => cycles::readout(ui, grove),
        GrownPlants::Grammar(plant) => steps::readout(ui, plant),
    }
}

fn strip(ui: &mut Ui, playback: &mut Playback, plot: usize) {
    let (area, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), 62.0), Sense::CLICK | Sense::DRAG);
    let painter = ui.painter_at(area);
    painter.rect_filled(area, 4, theme::WELL);
    let strip = match playback.shown() {
        GrownPlants::Crop(_) => season::draw,
        GrownPlants::Trees(_) => cycles::draw,
        GrownPlants::Grammar(_) => steps::draw,
    };
    let Some(last) = strip(&painter, &response, playback, plot) else {
        return;
    };
    let last = last.into();
    let place = StripPlace { area, last };
    place.publish(ui.ctx());
    if let Some(at) = response.interact_pointer_pos() {
        playback.seek(place.moment(at.x));
        playback.playing = false;
    }
}

/// Says why the plants' life is cut short or in doubt, if it is.
fn warning(ui: &mut Ui, playback: &Playback) {
    let season = playback.forecast().map(|forecast| &forecast.season);
    let doubts = || Some(season?.warnings().join("; ")).filter(|text| !text.is_empty());
    let Some(details) = playback.failure().map(ToString::to_string).or_else(doubts) else {
        return;
    };
    let text = match season.map(|season| season.ending) {
        Some(Some(Ending::Grammar(_))) => "⚠ The rules have failed",
        Some(Some(Ending::Overgrown(_))) => "⚠ The plants have too many organs",
        Some(_) if playback.failure().is_none() && season.is_some_and(Season::is_out_of_range) => {
            "⚠ Outside the model's range"
        }
        Some(_) if season.is_some_and(|season| season.idle_events.join("; ") == details) => {
            "⚠ An event has no effect"
        }
        Some(_) => "⚠ The weather is incomplete",
        None if playback.subject().grammar().is_some() => "⚠ The rules have failed",
        None => "⚠ The tree cannot be grown further",
    };
    ui.add(Label::new(RichText::new(text).color(theme::ALERT)).truncate())
        .on_hover_text(details);
}
