//! A small window that fits a growth curve to typed or dropped measurements, and plots both.

use std::path::Path;

use bevy::prelude::{App, IntoScheduleConfigs, Res, ResMut, Resource};
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, RichText, Stroke, Ui};
use egui_plot::Line;

use crate::app::layout::{RootUi, UiSystems};
use crate::app::widgets::{axes, closable_window, theme};
use crate::input::{Problem, Result, Text};
use crate::study::{CurveFit, CurveKind, Points, SOYBEAN_INTERNODE};

/// A longer table would make the editor slow; the command takes it.
const MOST_BYTES: usize = 60_000;

pub fn plugin(app: &mut App) {
    app.init_resource::<Fitting>()
        .add_systems(EguiPrimaryContextPass, show.in_set(UiSystems::Windows));
}

#[derive(Resource)]
pub struct Fitting {
    pub is_open: bool,
    table: Text,
    curve: CurveKind,
    /// The points that were read and their fit, until the table or the curve changes.
    outcome: Option<(Vec<[f64; 2]>, Result<CurveFit>)>,
}

impl Default for Fitting {
    fn default() -> Self {
        let body = format!("# Soybean internode\n{SOYBEAN_INTERNODE}");
        Self {
            is_open: false,
            table: Text {
                name: "the table".to_owned(),
                body,
            },
            curve: CurveKind::Logistic,
            outcome: None,
        }
    }
}

impl Fitting {
    /// Opens it on a file.
    pub fn open(&mut self, path: &Path) -> Result<()> {
        let table = Text::read(path, Points::MAX_SIZE_MB)?;
        Points::parse(&table)?;
        if table.body.len() > MOST_BYTES {
            return Err(
                Problem::new("the table is too long for the window", "use `phytomer fit`")
                    .at(&table.name),
            );
        }
        self.table.body = table.body;
        self.is_open = true;
        self.outcome = None;
        Ok(())
    }
}

fn show(ui: Res<RootUi>, mut fitting: ResMut<Fitting>) {
    let Fitting {
        is_open,
        table,
        curve,
        outcome,
    } = &mut *fitting;
    let window = egui::Window::new("Fit a growth curve")
        .fixed_size([(ui.ctx().content_rect().width() - 20.0).min(620.0), 340.0])
        .default_pos([300.0, 90.0]);
    closable_window(&ui, window, is_open, |ui| {
        ui.horizontal(|ui| {
            let curves = [
                (CurveKind::Logistic, "Logistic", "a / (1 + b exp(-c t))"),
                (CurveKind::Saturating, "Saturating", "a (1 - b^x)"),
            ];
            for (choice, name, equation) in curves {
                if ui
                    .selectable_value(curve, choice, name)
                    .on_hover_text(equation)
                    .changed()
                {
                    *outcome = None;
                }
            }
            ui.weak("Type or paste two columns, or drop a CSV file on the window.");
        });
        ui.horizontal_top(|ui| {
            let editor = egui::TextEdit::multiline(&mut table.body)
                .code_editor()
                .lock_focus(false)
                .char_limit(MOST_BYTES);
            let scrolled = egui::ScrollArea::vertical()
                .max_height(300.0)
                .min_scrolled_height(300.0);
            if scrolled
                .show(ui, |ui| {
                    ui.add(editor.desired_width(170.0).desired_rows(19))
                        .changed()
                })
                .inner
            {
                *outcome = None;
            }
            let (points, fit) = outcome.get_or_insert_with(|| match Points::parse(table) {
                Ok(Points { points, .. }) => (points.clone(), CurveFit::new(*curve, &points)),
                Err(problem) => (Vec::new(), Err(problem)),
            });
            ui.vertical(|ui| plot(ui, points, fit));
        });
    });
}

fn plot(ui: &mut Ui, points: &[[f64; 2]], fit: &Result<CurveFit>) {
    axes::plot("fit", 250.0).show(ui, |chart| {
        if let (Ok(fit), [[first, _], .., [last, _]]) = (fit, points) {
            let line: Vec<_> = (0..=120)
                .map(|step| first + (last - first) * f64::from(step) / 100.0)
                .map(|x| [x, fit.at(x)])
                .collect();
            chart.line(Line::new("fitted", line).stroke(Stroke::new(2.0_f32, theme::GOLD)));
        }
        // A chart cannot be scaled to numbers near the largest that there are.
        let shown: Vec<_> = points
            .iter()
            .copied()
            .filter(|point| point.iter().all(|value| value.abs() < 1e15))
            .collect();
        chart.points(
            egui_plot::Points::new("measured", shown)
                .radius(3.5_f32)
                .color(theme::TEXT),
        );
    });
    match fit {
        Ok(fit) => {
            ui.label(RichText::new(fit.equation()).color(theme::GOLD));
            ui.weak(format!(
                "RMSE {} over {} points",
                CurveFit::figure(fit.rmse),
                points.len()
            ))
        }
        Err(problem) => ui.label(RichText::new(problem.to_string()).color(theme::ALERT)),
    };
}
