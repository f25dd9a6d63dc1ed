//! The preview of weather: how it was read, what it lacks, and its days in charts.

use bevy_egui::egui::{self, Color32, RichText, Ui};
use egui_plot::Line;
use jiff::civil::Date;

use super::state::Entry;
use crate::app::widgets::axes;
use crate::app::widgets::theme::{self, choice};
use crate::input::{DateOrder, Document, EntryKind, Hints, UnitSystem, printable};
use crate::model::environment::calendar::{add_days, days_between};
use crate::model::environment::weather::{WeatherRecord, WeatherSummary};

/// A longer record is charted as means of several days.
const MOST_POINTS: usize = 1500;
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

/// What is shown of a record.
pub struct Preview {
    summary: String,
    first: Date,
    /// For each variable, its unbroken runs.
    lines: [Vec<Vec<[f64; 2]>>; 4],
}

impl Preview {
    /// That of a library entry, if it is sound.
    pub fn of_entry(document: &Document) -> Option<Self> {
        let record = WeatherRecord::parse([Ok(document.text.clone())], Hints::default()).ok()?;
        let first = record.span().0;
        let stride = record.days.len().div_ceil(MOST_POINTS);
        let lines = std::array::from_fn(|variable| {
            let points: Vec<[f64; 2]> = record
                .days
                .iter()
                .filter_map(|(date, values)| {
                    Some([days_between(first, *date) as f64, values[variable]?])
                })
                .collect();
            let mean = |days: &[[f64; 2]]| {
                [0, 1].map(|axis| days.iter().map(|day| day[axis]).sum::<f64>() / days.len() as f64)
            };
            points
                .chunk_by(|a, b| b[0] - a[0] <= stride as f64)
                .map(|run| run.chunks(stride).map(mean).collect())
                .collect()
        });
        Some(Self {
            summary: WeatherSummary::of(&record).to_string(),
            first,
            lines,
        })
    }
}

/// Reads the files being imported, with the hints as they now are.
pub fn reread(entry: &mut Entry) {
    let Some((paths, hints)) = &entry.import else {
        return;
    };
    match WeatherRecord::read(paths, *hints) {
        Ok(record) => {
            let notes = record.sources.iter().flat_map(|source| {
                [format!("read as {}", source.format)]
                    .into_iter()
                    .chain(source.notes.clone())
            });
            let notes: std::collections::BTreeSet<_> = notes
                .map(|note| format!("// {}.\n", theme::capitalised(&note)))
                .collect();
            entry.document.text.body = String::from_iter(notes) + &record.entry(&entry.new_name);
            entry.review(EntryKind::Weather);
        }
        Err(problem) => {
            (entry.document.text.body, entry.preview, entry.fault) =
                (String::new(), None, Some(problem))
        }
    }
}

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
        reread(entry);
    }
    let Some(Preview {
        summary,
        first,
        lines,
    }) = &entry.preview
    else {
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
    ui.columns(2, |columns| {
        egui::Grid::new("summary")
            .num_columns(2)
            .show(&mut columns[0], |ui| {
                for (name, value) in summary
                    .lines()
                    .map(|line| line.trim().split_once("  ").unwrap_or(("", line)))
                {
                    ui.weak(theme::capitalised(name));
                    ui.add(egui::Label::new(value.trim()).wrap());
                    ui.end_row();
                }
            });
        let ui = &mut columns[1];
        let first = *first;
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
                .label_formatter(move |_, at| {
                    format!("{}: {:.1}", add_days(first, at.x as i64), at.y)
                });
            plot.show(ui, |chart| {
                for &(variable, colour) in variables.iter() {
                    for run in lines[variable].iter() {
                        chart.line(Line::new("", run.clone()).color(colour));
                    }
                }
            });
        }
    });
}
