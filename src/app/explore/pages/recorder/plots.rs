//! The choice of a preset's crop and plots, and of what its panels and its chart show.

use bevy_egui::egui::{self, Color32, RichText, Ui};

use super::choices::Scene;
use crate::app::widgets::theme::{self, choice};
use crate::input::printable;
use crate::model::scenario::Scenario;
use crate::model::simulation::VARIABLES;
use crate::model::subject::Subject;
use crate::view::capture::{MOST_PANELS, PanelView, Preset, Staging, plot_colour, plots_of_crop};

pub fn show(ui: &mut Ui, scene: &mut Scene, subject: &Subject) {
    let Some(scenario) = subject.scenario() else {
        return;
    };
    if let Some(plot) = choose_crop(ui, scenario, scene.near) {
        scene.turn_to(subject, plot);
    }
    let Some(staging) = &mut scene.staging else {
        return;
    };
    if scenario.plots.len() > 1 {
        labelled(ui, "Plots", |ui| {
            choose_plots(ui, scenario, scene.near, staging)
        });
    }
    if staging.preset == Preset::SideBySide {
        labelled(ui, "Show", |ui| {
            for (view, name) in [
                (PanelView::Canopy, "Canopy"),
                (PanelView::Top, "From above"),
                (PanelView::Plant, "Plant"),
                (PanelView::Roots, "Roots"),
            ] {
                if chip(ui, name, staging.view == view) {
                    staging.view = view;
                }
            }
        });
        choose_chart(ui, staging);
    }
}

pub fn choose_chart(ui: &mut Ui, staging: &mut Staging) {
    let variables = VARIABLES
        .iter()
        .map(|own| (Some(own.name), own.title.to_owned()));
    let options = [(None, "None".to_owned())].into_iter().chain(variables);
    let help = "The figure that is charted under the picture, as far as the date on show";
    choice(ui, "Chart", help, &mut staging.chart, options);
}

/// A row of [`theme::row`]'s shape, whose buttons wrap.
fn labelled(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui)) {
    ui.horizontal_top(|ui| {
        let left = ui.cursor().left();
        ui.horizontal(|ui| ui.weak(name));
        ui.add_space(left + 92.0 - ui.cursor().left());
        ui.horizontal_wrapped(contents);
    });
}

/// A button that stays pressed. Returns whether it was clicked.
fn chip(ui: &mut Ui, name: impl Into<RichText>, is_on: bool) -> bool {
    ui.add(egui::Button::new(name.into()).selected(is_on))
        .clicked()
}

/// Returns the first plot of the crop that was clicked.
fn choose_crop(ui: &mut Ui, scenario: &Scenario, near: usize) -> Option<usize> {
    let first_of = |plot| plots_of_crop(scenario, plot)[0];
    let firsts: Vec<_> = (0..scenario.plots.len())
        .filter(|&plot| first_of(plot) == plot)
        .collect();
    let mut clicked = None;
    if firsts.len() > 1 {
        labelled(ui, "Crop", |ui| {
            for plot in firsts {
                let name = printable(&scenario.plots[plot].cultivar.species.name);
                if chip(ui, theme::capitalised(&name), first_of(near) == plot) {
                    clicked = Some(plot);
                }
            }
        });
    }
    clicked
}

/// The crop's plots and any others that are chosen, each in the colour of its panel.
fn choose_plots(ui: &mut Ui, scenario: &Scenario, near: usize, staging: &mut Staging) {
    let of_crop = plots_of_crop(scenario, near);
    let (listed, others): (Vec<_>, Vec<_>) = (0..scenario.plots.len())
        .partition(|plot| of_crop.contains(plot) || staging.plots.contains(plot));
    let name = |plot: usize| printable(&scenario.plots[plot].name);
    for plot in listed {
        let place = staging.plots.iter().position(|&own| own == plot);
        let button = match place.filter(|_| staging.preset == Preset::SideBySide) {
            Some(index) => egui::Button::new(RichText::new(name(plot)).color(Color32::BLACK))
                .fill(theme::rgb(plot_colour(index))),
            None => egui::Button::new(name(plot)),
        };
        if ui.add(button.selected(place.is_some())).clicked() {
            toggle(staging, plot);
        }
    }
    if !others.is_empty() && staging.preset != Preset::Plant {
        let menu = ui.menu_button("More ⏷", |ui| {
            egui::ScrollArea::vertical().show(ui, |ui| {
                for plot in others {
                    if ui.button(name(plot)).clicked() {
                        toggle(staging, plot);
                    }
                }
            })
        });
        menu.response.on_hover_text("Add a plot of another crop");
    }
}

/// One plot always stays. One too many takes the place of the last.
fn toggle(staging: &mut Staging, plot: usize) {
    let room = match staging.preset {
        Preset::Plant => 1,
        Preset::SideBySide => MOST_PANELS,
        Preset::Field | Preset::Flythrough => usize::MAX,
    };
    let plots = &mut staging.plots;
    if !plots.contains(&plot) {
        plots.truncate(room - 1);
        plots.push(plot);
        plots.sort();
    } else if plots.len() > 1 {
        plots.retain(|&own| own != plot);
    }
}
