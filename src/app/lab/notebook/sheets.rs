//! One step's sheet of the notebook: its readings or its tries, as a chart or a table.

use bevy_egui::egui::{self, RichText, Ui};

use super::chart::{self, colour};
use crate::app::dialog::Dialog;
use crate::app::widgets::theme;
use crate::export::Chart;
use crate::input::{printable, write_file};
use crate::lab::{Lab, LabStep, Notebook, Page, Task, TryTable};

/// Draws the last of the sheets. The student chooses the column to plot against, and whether to see the table.
pub fn show(
    ui: &mut Ui,
    lab: &Lab,
    sheets: &[(&LabStep, &Page)],
    (against, wants_table): (&mut usize, &mut Option<bool>),
    dialog: &mut Dialog,
) {
    let Some(((step, page), earlier)) = sheets.split_last() else {
        return;
    };
    let chart = match &page.notebook {
        Some(notebook) => {
            *against = (*against).min(notebook.columns.len() - 2);
            Some(notebook.chart(*against))
        }
        None => page.tries.chart.clone(),
    };
    let shows_table = wants_table.unwrap_or_else(|| are_repeats(step, page));
    match (&page.notebook, chart.as_ref().filter(|_| !shows_table)) {
        (Some(notebook), Some(chart)) => {
            let earlier = earlier_chart(earlier, chart);
            chart::show(ui, chart, earlier.as_ref(), &planned_x(lab, step, *against));
            under_readings(ui, notebook, earlier.as_ref(), against);
        }
        (None, Some(chart)) => {
            chart::show(ui, chart, None, &[]);
            ui.horizontal_wrapped(|ui| {
                for series in &chart.series {
                    ui.label(small(&format!("— {}", series.name)).color(colour(series.colour)));
                }
            });
        }
        (Some(notebook), None) => readings(ui, notebook),
        (None, None) => tries(ui, &page.tries),
    }
    let Some(chart) = chart else { return };
    ui.horizontal(|ui| {
        for (name, is_table) in [("Chart", false), ("Table", true)] {
            if ui.selectable_label(shows_table == is_table, name).clicked() {
                *wants_table = Some(is_table);
            }
        }
        ui.menu_button("Save", |ui| {
            if let Some(notebook) = &page.notebook
                && ui.button("Save the table").clicked()
            {
                let table = notebook.csv();
                dialog.save("readings.csv", move |path| write_file(path, &table));
            }
            if ui.button("Save the chart").clicked() {
                dialog.save("readings.png", move |path| chart.write(path));
            }
        });
    });
}

/// Whether a step takes the same reading again and again, so that a chart has nothing to show.
fn are_repeats(step: &LabStep, page: &Page) -> bool {
    let readings = page
        .notebook
        .as_ref()
        .map_or(&[][..], |notebook| &notebook.readings);
    matches!(&step.task, Task::Measure(measure) if measure.over.0 == measure.over.1)
        && readings
            .windows(2)
            .all(|pair| pair[0].against == pair[1].against)
}

fn small(text: &str) -> RichText {
    RichText::new(printable(text)).size(12.5)
}

/// The latest readings of an earlier step that lie on the same axes.
fn earlier_chart(sheets: &[(&LabStep, &Page)], chart: &Chart) -> Option<Chart> {
    let mut notebooks = sheets
        .iter()
        .rev()
        .filter_map(|(_, page)| page.notebook.as_ref());
    notebooks.find_map(|notebook| {
        let (value, others) = notebook.columns.split_last()?;
        let against = others.iter().position(|name| *name == chart.axes[0])?;
        (*value == chart.axes[1]).then(|| notebook.chart(against))
    })
}

/// The values that X can take, as far as the lab's file tells.
fn planned_x(lab: &Lab, step: &LabStep, against: usize) -> Vec<f64> {
    let Task::Measure(measure) = &step.task else {
        return Vec::new();
    };
    let formula = measure.against[against].1.trim();
    let control = lab.controls.iter().find(|control| control.name == formula);
    match control {
        Some(control) => vec![control.range.0.min(0.0), control.range.1],
        None if formula == "aim" => vec![measure.aim.0, measure.aim.1],
        None => vec![0.0],
    }
}

/// What the faint readings are, the curve's equation, and the choice of X.
fn under_readings(ui: &mut Ui, notebook: &Notebook, earlier: Option<&Chart>, against: &mut usize) {
    let choices = &notebook.columns[..notebook.columns.len() - 1];
    if let Some(earlier) = earlier {
        ui.label(small(&format!("In grey: \"{}\"", earlier.title)).weak());
    }
    if let Some(fit) = notebook.fit(*against) {
        ui.label(small(&format!("Your curve: {}", fit.equation())).color(colour(4)))
            .on_hover_text(
                "The curve that passes closest to your readings. Point at it to read it",
            );
    }
    if choices.len() > 1 {
        ui.horizontal_wrapped(|ui| {
            for (index, name) in choices.iter().enumerate() {
                ui.selectable_value(against, index, small(name))
                    .on_hover_text("Plot the readings against this");
            }
        });
    }
}

fn readings(ui: &mut Ui, notebook: &Notebook) {
    theme::table("readings")
        .striped(true)
        .spacing([12.0, 3.0])
        .max_col_width(ui.available_width() / notebook.columns.len() as f32 - 12.0)
        .show(ui, |ui| {
            for name in &notebook.columns {
                ui.add(egui::Label::new(small(name).weak()).wrap());
            }
            for row in notebook.rows() {
                ui.end_row();
                for cell in row {
                    ui.label(cell);
                }
            }
        });
}

/// The runs beside the student's plot and the latest tries, as many as fit. Earlier ones are a scroll away.
fn tries(ui: &mut Ui, TryTable { names, rows, .. }: &TryTable) {
    let width = ui.available_width();
    let cell_width = ((width - 96.0) / names.len() as f32 - 6.0).clamp(40.0, 90.0);
    let cell = |ui: &mut Ui, width: f32, text: RichText| {
        ui.vertical(|ui| {
            ui.set_width(width);
            ui.add(egui::Label::new(text).wrap());
        });
    };
    egui::ScrollArea::horizontal()
        .stick_to_right(true)
        .show(ui, |ui| {
            let table = theme::table("tries").striped(true).spacing([6.0, 3.0]);
            table.show(ui, |ui| {
                ui.label("");
                for (index, name) in names.iter().enumerate() {
                    cell(ui, cell_width, small(name).color(colour(index)));
                }
                for (label, cells) in rows {
                    ui.end_row();
                    cell(ui, 90.0, small(label).weak());
                    for text in cells {
                        cell(ui, cell_width, small(text));
                    }
                }
            });
        });
}
