//! The preview of weather: how it was read, what it lacks, and its days in charts.

use bevy_egui::egui::{self, Color32, RichText, Ui};
use egui_plot::Line;

use super::preview::Preview;
use super::state::Entry;
use crate::app::widgets::theme::{self, choice};
use crate::app::widgets::{axes, two_columns};
use crate::input::{DateOrder, Document, Hints, UnitSystem, printable};
use crate::model::environment::calendar::add_days;

/// Each chart's title, and its variables with their colours.
const CHARTS: [(&str, &[(usize, Color32)]); 3] = [
    (
        "Lowest and highest temperature, °C",
        &[
            (0, Color32::from_rgb(86, 180, 233)),
            (1, Color32::from_rgb(230, 140, 60)),
        ],
    ),
    ("Rain, mm a day", &[(2, Color32::from_rgb(96, 170, 235))]),
    ("Radiation, MJ/m² a day", &[(3, theme::GOLD)]),
];

fn hints(ui: &mut Ui, hints: &mut Hints) -> bool {
    let unsaid = "As the file shows";
    let orders = [
        (None, unsaid),
        (Some(DateOrder::DayFirst), "Day first"),
        (Some(DateOrder::MonthFirst), "Month first"),
        (Some(DateOrder::YearFirst), "Year first"),
    ];
    let units = [
        (None, unsaid),
        (Some(UnitSystem::Metric), "°C and mm"),
        (Some(UnitSystem::Imperial), "°F and inches"),
        (Some(UnitSystem::Tenths), "Tenths of °C and mm"),
    ];
    choice(
        ui,
        "Dates",
        "Which comes first in dates such as 03/04/2008",
        &mut hints.dates,
        orders.map(|(order, name)| (order, name.to_owned())),
    ) | choice(
        ui,
        "Units",
        "Of columns that name none",
        &mut hints.units,
        units.map(|(units, name)| (units, name.to_owned())),
    )
}

/// The page of a weather record.
pub fn show(ui: &mut Ui, entry: &mut Entry) {
    let is_changed = ui.scope(|ui| {
        ui.set_max_width(300.0);
        entry
            .import
            .as_mut()
            .is_some_and(|(_, chosen)| hints(ui, chosen))
    });
    if is_changed.inner {
        entry.read_import();
    }
    let Some(preview) = &entry.preview else {
        return;
    };
    // The site is edited in the head of the file alone, since its table may be long.
    let body = &mut entry.document.text.body;
    if let Some(table) = body.find("\n    table:") {
        let mut head = Document::from_text("", format!("{}\n)", &body[..table]));
        super::site::show(ui, &mut head, "Where the station is; day length needs it");
        body.replace_range(..table, head.text.body.trim_end_matches(')').trim_end());
    }
    ui.weak(
        body.lines()
            .map_while(|line| line.strip_prefix("// "))
            .map(printable)
            .collect::<Vec<_>>()
            .join(" "),
    );
    two_columns(ui, 330.0, |ui, part| match part {
        0 => summary(ui, preview),
        _ => charts(ui, preview),
    });
}

fn summary(ui: &mut Ui, preview: &Preview) {
    theme::table("summary").num_columns(2).show(ui, |ui| {
        for line in preview.summary.lines() {
            let (name, value) = line.trim().split_once("  ").unwrap_or(("", line));
            ui.weak(theme::capitalised(name));
            ui.add(egui::Label::new(value.trim()).wrap());
            ui.end_row();
        }
    });
}

fn charts(ui: &mut Ui, preview: &Preview) {
    let first = preview.first;
    let lines = &preview.lines;
    for (title, variables) in CHARTS
        .into_iter()
        .filter(|(_, variables)| !lines[variables[0].0].is_empty())
    {
        ui.label(RichText::new(title).color(theme::GOLD));
        let months = axes::x_axis().formatter(move |mark, _| {
            add_days(first, mark.value as i64)
                .strftime("%b %Y")
                .to_string()
        });
        let plot = axes::plot(title, 122.0)
            .custom_x_axes(vec![months])
            .label_formatter(move |_, at| format!("{}: {:.1}", add_days(first, at.x as i64), at.y));
        plot.show(ui, |chart| {
            for &(variable, colour) in variables.iter() {
                for run in lines[variable].iter() {
                    chart.line(Line::new("", run.clone()).color(colour));
                }
            }
        });
    }
}
