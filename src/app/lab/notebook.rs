//! The notebook panel: the latest readings or tries, as a chart and a table.

use bevy_egui::egui::{self, RichText, Stroke, Ui};
use egui_plot::{Line, Points};

use super::session::LabSession;
use crate::app::dialog::Dialog;
use crate::app::widgets::{axes, theme};
use crate::export::{Chart, Mark};
use crate::input::printable;
use crate::input::write_file;
use crate::lab::{Notebook, Page, TryTable};
use crate::model::environment::calendar::add_days;
use crate::view::ColourBy;

/// The page whose data the panel shows, if any has some.
pub fn latest(session: &LabSession) -> Option<&Page> {
    let page = session
        .state
        .pages
        .iter()
        .rfind(|page| page.stage.is_some())?;
    (page.notebook.is_some() || !page.tries.names.is_empty()).then_some(page)
}

pub fn show(ui: &mut Ui, session: &mut LabSession, dialog: &mut Dialog) {
    let mut against = session.against;
    ui.heading("Notebook");
    match latest(session) {
        Some(Page {
            notebook: Some(notebook),
            ..
        }) => readings(ui, notebook, &mut against, dialog),
        Some(Page { tries, .. }) => side_by_side(ui, tries),
        None => {}
    }
    session.against = against;
}

fn colour(index: usize) -> egui::Color32 {
    theme::rgb(ColourBy::class_colour(index))
}

fn plot(ui: &mut Ui, chart: &Chart) {
    ui.label(RichText::new(&chart.axes[1]).color(theme::GOLD));
    let start = chart.start;
    let dates = axes::x_axis().formatter(move |mark, shown| {
        // A label at the very edge would be cut off.
        if mark.value > shown.end() - 0.06 * (shown.end() - shown.start()) {
            return String::new();
        }
        start.map_or((mark.value as f32).to_string(), |start| {
            add_days(start, mark.value as i64)
                .strftime("%-d %b")
                .to_string()
        })
    });
    axes::plot(&chart.axes.concat(), 190.0)
        .custom_x_axes(vec![dates])
        .set_margin_fraction(egui::vec2(0.08, 0.05))
        .show_x(false)
        .show_y(false)
        .show(ui, |plot| {
            for series in &chart.series {
                match series.mark {
                    Mark::Line => plot.line(
                        Line::new("", series.points.clone())
                            .stroke(Stroke::new(2.0_f32, colour(series.colour))),
                    ),
                    Mark::Dots => plot.points(
                        Points::new("", series.points.clone())
                            .radius(4.0_f32)
                            .color(theme::TEXT),
                    ),
                }
            }
        });
}

fn readings(ui: &mut Ui, notebook: &Notebook, against: &mut usize, dialog: &mut Dialog) {
    let choices = &notebook.columns[..notebook.columns.len() - 1];
    *against = (*against).min(choices.len() - 1);
    let chart = notebook.chart(*against);
    if notebook.readings.is_empty() {
        ui.weak("Your readings will be plotted here.");
        return;
    }
    plot(ui, &chart);
    ui.horizontal_wrapped(|ui| {
        ui.weak("against");
        for (index, name) in choices.iter().enumerate() {
            ui.selectable_value(against, index, name)
                .on_hover_text("Plot the readings against this");
        }
    });
    match (notebook.fit(*against), notebook.shape) {
        (Some(fit), _) => drop(
            ui.label(RichText::new(fit.equation()).size(16.0).color(colour(4)))
                .on_hover_text("The curve that passes closest to your readings"),
        ),
        (None, Some(_)) => drop(ui.weak("With more readings, a curve is fitted.")),
        _ => {}
    }
    theme::table("readings")
        .striped(true)
        .spacing([16.0, 4.0])
        .max_col_width(ui.available_width() / notebook.columns.len() as f32 - 14.0)
        .show(ui, |ui| {
            for name in &notebook.columns {
                ui.label(RichText::new(name).small().weak());
            }
            for row in notebook.rows() {
                ui.end_row();
                for cell in row {
                    ui.label(cell);
                }
            }
        });
    ui.horizontal(|ui| {
        if ui
            .button("Save the table")
            .on_hover_text("As CSV, for a spreadsheet")
            .clicked()
        {
            let table = notebook.csv();
            dialog.save("readings.csv", move |path| write_file(path, &table));
        }
        if ui
            .button("Save the chart")
            .on_hover_text("As a picture")
            .clicked()
        {
            dialog.save("readings.png", move |path| chart.write(path));
        }
    });
}

fn side_by_side(ui: &mut Ui, TryTable { names, rows, chart }: &TryTable) {
    egui::ScrollArea::horizontal().show(ui, |ui| {
        theme::table("tries")
            .striped(true)
            .spacing([if names.len() > 3 { 7.0 } else { 14.0 }, 4.0])
            .min_col_width(20.0)
            .max_col_width(if names.len() > 3 { 78.0 } else { 130.0 })
            .show(ui, |ui| {
                ui.label("");
                for (index, name) in names.iter().enumerate() {
                    ui.add(
                        egui::Label::new(
                            RichText::new(printable(name))
                                .size(12.5)
                                .color(colour(index)),
                        )
                        .extend(),
                    );
                }
                for (label, cells) in rows {
                    ui.end_row();
                    ui.add(egui::Label::new(RichText::new(label).size(12.5).weak()).wrap());
                    for cell in cells.iter() {
                        ui.add(egui::Label::new(RichText::new(cell).size(12.5)).extend());
                    }
                }
            });
    });
    ui.add_space(8.0);
    for chart in chart.iter() {
        plot(ui, chart);
    }
}
