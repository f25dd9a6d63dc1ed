//! The Roots panel: living length by depth and by distance, with the curve a (1 - b^x) through each.

use bevy::prelude::{App, InMut, Local, Res, ResMut};
use bevy_egui::egui::Key;
use bevy_egui::egui::{Color32, RichText, Stroke, Ui};
use egui_plot::{Line, LineStyle, Points};

use crate::app::explore::panels::{AppPanelsExt, SidePage};
use crate::app::scene::{CameraRig, ViewMode};
use crate::app::selection::Selection;
use crate::app::widgets::{axes, theme};
use crate::input::Revision;
use crate::model::simulation::RootProfile;
use crate::model::species::PrintedCurve;
use crate::model::subject::Playback;
use crate::study::{CurveFit, CurveKind};
use crate::view::ColourBy;

/// The most points that are drawn and fitted.
const POINTS: usize = 30;

pub fn plugin(app: &mut App) {
    let page = SidePage {
        name: "Root length",
        help: "Root length by depth and by distance (B)",
        key: Key::B,
        ..SidePage::FOR_CROPS
    };
    app.add_page(page, show);
}

/// The sums of the day on show, with their curves.
struct RootCharts {
    /// The scenario's revision, the plot and the step that they are of.
    of: (Revision, usize, u32),
    charts: [(Vec<[f64; 2]>, Option<CurveFit>); 2],
}

fn fitted(sums_cm: &[f64]) -> (Vec<[f64; 2]>, Option<CurveFit>) {
    let points = sums_cm
        .iter()
        .enumerate()
        .step_by(sums_cm.len().div_ceil(POINTS))
        .map(|(cm, sum)| [cm as f64, *sum]);
    let points: Vec<_> = points.collect();
    let fit = CurveFit::new(CurveKind::Saturating, &points).ok();
    (points, fit)
}

fn show(
    InMut(ui): InMut<Ui>,
    playback: Res<Playback>,
    mut selection: ResMut<Selection>,
    mut rig: ResMut<CameraRig>,
    mut cache: Local<Option<RootCharts>>,
) {
    let Some(simulation) = playback.simulation() else {
        return;
    };
    selection.choose_plot(ui, simulation.scenario());
    let plan = &simulation.scenario().plots[selection.plot];
    if plan.rooted_plants == 0 {
        ui.label(
            "This plot's roots are a depth profile. Give it `rooted_plants: 2` to grow them in 3D.",
        );
        return;
    }
    let of = (
        simulation.scenario().revision(),
        selection.plot,
        simulation.steps(),
    );
    cache.take_if(|known| known.of != of);
    let RootCharts { charts, .. } = cache.get_or_insert_with(|| {
        let RootProfile {
            by_depth_cm,
            by_distance_cm,
        } = simulation.root_profile(selection.plot);
        RootCharts {
            of,
            charts: [fitted(&by_depth_cm), fitted(&by_distance_cm)],
        }
    });
    let height = (ui.available_height() / 2.0 - 112.0).clamp(90.0, 320.0);
    let printed = &plan.cultivar.species.roots.printed;
    for ((points, fit), (name, is_depth)) in charts.iter().zip([("depth", true), ("radius", false)])
    {
        let help = format!(
            "The living root length of one plant within each {name}, as the mean of {}; both in cm",
            plan.rooted_plants
        );
        ui.label(RichText::new(format!("Root length within a {name}, cm")).color(theme::GOLD))
            .on_hover_text(help);
        let curves = curves(*fit, printed, is_depth);
        chart(ui, (name, height), points, &curves);
    }
    if rig.mode() != ViewMode::Roots
        && ui
            .button("See the roots")
            .on_hover_text("Cut the soil away from one plant (5)")
            .clicked()
    {
        rig.switch(ViewMode::Roots);
    }
}

/// The fitted curve and the paper's, each with its label and colour.
fn curves(
    fit: Option<CurveFit>,
    printed: &[PrintedCurve],
    is_by_depth: bool,
) -> Vec<(String, CurveFit, Color32)> {
    let mut curves = Vec::from_iter(fit.map(|fit| ("Fitted".to_owned(), fit, theme::GOLD)));
    let papers = printed
        .iter()
        .filter(|curve| curve.is_by_depth == is_by_depth);
    for (paper, colour) in papers.zip([1, 3].map(ColourBy::class_colour)) {
        let curve = CurveFit {
            a: paper.a_cm,
            b: paper.b,
            c: None,
            rmse: 0.0,
        };
        curves.push((format!("Paper, {}", paper.stage), curve, theme::rgb(colour)));
    }
    curves
}

fn chart(
    ui: &mut Ui,
    (name, height): (&str, f32),
    points: &[[f64; 2]],
    curves: &[(String, CurveFit, Color32)],
) {
    let end_cm = points.last().map_or(0.0, |[cm, _]| *cm).max(25.0);
    axes::plot(name, height)
        .include_x(end_cm)
        .label_formatter(|_, at| format!("{:.0} cm of root within {:.0} cm", at.y, at.x))
        .show(ui, |chart| {
            for (label, fit, colour) in curves {
                let line: Vec<_> = (0..=40)
                    .map(|step| end_cm * f64::from(step) / 40.0)
                    .map(|cm| [cm, fit.at(cm)])
                    .collect();
                let style = if *colour == theme::GOLD {
                    LineStyle::Solid
                } else {
                    LineStyle::dashed_dense()
                };
                chart.line(
                    Line::new(label, line)
                        .stroke(Stroke::new(1.6_f32, *colour))
                        .style(style),
                );
            }
            chart.points(
                Points::new("Grown", points.to_vec())
                    .radius(2.2_f32)
                    .color(theme::TEXT),
            );
        });
    for (label, CurveFit { a, b, .. }, colour) in curves {
        ui.label(RichText::new(format!("{label}: {a:.0} (1 - {b:.4}^x)")).color(*colour));
    }
}
