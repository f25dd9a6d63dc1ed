//! The controls that regrow the crop: cultivar, sowing and traits.

use std::sync::Arc;

use bevy_egui::egui::{self, Slider, Ui};

use super::theme::{self, choice, row};
use super::viewer::Viewer;
use crate::input::{Result, parse_date, printable};
use crate::model::environment::calendar::{add_days, days_between};
use crate::model::scenario::{DENSITY_PER_M2, PlotPlan, Scenario};
use crate::model::simulation::Playback;
use crate::model::species::{Adjustable, Cultivar, TraitGroup};

/// The sowing slider reaches this many days before and after the scenario's own date.
const SOWING_DAYS: (i64, i64) = (-60, 240);

/// The groups of traits, with their titles.
pub const GROUPS: [(TraitGroup, &str); 4] = [
    (TraitGroup::Shape, "Organ shape"),
    (TraitGroup::Development, "Development"),
    (TraitGroup::Branching, "Branching"),
    (TraitGroup::Yield, "Yield"),
];

/// Draws the controls, and regrows the crop if one was changed.
pub fn show(ui: &mut Ui, viewer: &mut Viewer, playback: &mut Playback) {
    let scenario = playback.scenario().clone();
    let mut plan = scenario.plots[viewer.plot].clone();
    let (plot, original) = (viewer.plot, viewer.original.plots[viewer.plot].clone());
    let mut outcome = Ok(());
    theme::section(ui, "Sowing", true, |ui| {
        choose_plot(ui, viewer, &scenario);
        outcome = sowing(
            ui,
            &mut plan,
            &original,
            &scenario,
            &viewer.library.cultivars_of(&original.cultivar.species.name),
        );
    });
    for (group, title) in GROUPS {
        theme::section(ui, title, group == TraitGroup::Shape, |ui| {
            traits(ui, &mut plan, group)
        });
    }
    if differs(&plan, &original)
        && ui
            .button("Undo my changes")
            .on_hover_text("Regrow this plot as the scenario has it")
            .clicked()
    {
        plan = original;
    }
    if differs(&plan, &scenario.plots[plot]) {
        let mut edited = Scenario::clone(&scenario);
        edited.plots[plot] = plan;
        outcome = (0..edited.plots.len())
            .try_for_each(|plot| edited.check_sowing(plot))
            .map(|()| playback.regrow(edited));
        viewer.notice.take_if(|notice| notice.is_problem);
    }
    if let Err(problem) = outcome {
        viewer.report(Err(problem));
    }
}

/// The choice of plot, where there are several.
pub fn choose_plot(ui: &mut Ui, viewer: &mut Viewer, scenario: &Scenario) {
    let names = scenario
        .plots
        .iter()
        .map(|plot| printable(&plot.name))
        .enumerate();
    if scenario.plots.len() > 1
        && choice(
            ui,
            "Plot",
            "The plot that the panels speak of and change",
            &mut viewer.plot,
            names,
        )
    {
        (viewer.plant, viewer.selected) = (0, None);
    }
}

fn rules(plan: &PlotPlan) -> Option<&str> {
    plan.cultivar
        .grammar
        .as_ref()
        .map(|grammar| &*grammar.text.body)
}

fn differs(a: &PlotPlan, b: &PlotPlan) -> bool {
    crate::library::has_changes(std::slice::from_ref(a), std::slice::from_ref(b))
        || rules(a) != rules(b)
}

/// A slider that leaves its value alone until the user moves it.
fn slider(value: &mut f64, range: std::ops::RangeInclusive<f64>) -> Slider<'_> {
    Slider::new(value, range).clamping(egui::SliderClamping::Edits)
}

fn sowing(
    ui: &mut Ui,
    plan: &mut PlotPlan,
    original: &PlotPlan,
    scenario: &Scenario,
    cultivars: &[String],
) -> Result<()> {
    let mut ids = cultivars.to_vec();
    if !ids.contains(&original.cultivar_id) {
        ids.push(original.cultivar_id.clone());
    }
    let mut id = plan.cultivar_id.clone();
    let is_swapped = choice(
        ui,
        "Cultivar",
        "What the plot is sown with",
        &mut id,
        ids.into_iter().map(|id| (id.clone(), printable(&id))),
    );

    let memory = ui.id().with("typed date");
    let mut typed = ui
        .data(|data| data.get_temp::<String>(memory))
        .unwrap_or_else(|| plan.sown.to_string());
    let field = row(ui, "Date", "The sowing date, as year-month-day", |ui| {
        ui.text_edit_singleline(&mut typed)
    });
    let is_typing = field.has_focus();
    ui.data_mut(|data| {
        if is_typing {
            _ = data.insert_temp(memory, typed.clone())
        } else {
            data.remove::<String>(memory)
        }
    });
    let mut days = days_between(original.sown, plan.sown);
    let later = Slider::new(&mut days, SOWING_DAYS.0..=SOWING_DAYS.1)
        .clamping(egui::SliderClamping::Edits)
        .suffix(" d");
    if row(
        ui,
        "Later by",
        "Days after the scenario's own sowing date",
        |ui| ui.add(later),
    )
    .changed()
    {
        plan.sown = add_days(original.sown, days);
    }
    row(ui, "Plants / m²", "Density, in plants per m²", |ui| {
        ui.add(
            slider(&mut plan.plants_per_m2, 1.0..=*DENSITY_PER_M2.end() / 2.0)
                .logarithmic(true)
                .max_decimals(0),
        )
    });
    row(ui, "Row spacing", "Metres from one row to the next", |ui| {
        ui.add(
            slider(&mut plan.row_spacing_m, 0.05..=1.5)
                .max_decimals(2)
                .suffix(" m"),
        )
    });

    if is_swapped {
        (plan.cultivar, plan.cultivar_id) = (
            Arc::new(Cultivar::load(&id, scenario.document.folder())?),
            id,
        );
    }
    if field.lost_focus() {
        plan.sown = parse_date(&typed).map_err(|problem| problem.at("sowing date"))?;
    }
    Ok(())
}

fn traits(ui: &mut Ui, plan: &mut PlotPlan, group: TraitGroup) {
    for own in plan
        .cultivar
        .species
        .adjustable()
        .filter(|own| own.about.group == group)
    {
        if let Some(value) = trait_slider(ui, &own, (own.about.get)(&plan.cultivar.traits)) {
            (own.about.set)(&mut Arc::make_mut(&mut plan.cultivar).traits, value);
        }
    }
}

/// The slider of a trait, with its unit and its range. Returns the value that it was moved to.
pub fn trait_slider(
    ui: &mut Ui,
    Adjustable { about, range }: &Adjustable,
    mut value: f64,
) -> Option<f64> {
    let units = [
        ("_deg", "°"),
        ("_cm", " cm"),
        ("_scale", "×"),
        ("_days", " d"),
        ("_mg", " mg"),
        ("_h", " h"),
        ("_gdd", " °C·d"),
    ];
    let unit = units
        .into_iter()
        .find(|(ending, _)| about.name.ends_with(ending))
        .map_or("", |(_, unit)| unit);
    let decimals = if about.is_whole() || *range.end() > 20.0 {
        0
    } else if *range.end() > 3.0 {
        1
    } else {
        2
    };
    let help = format!("{} From {} to {}.", about.help, range.start(), range.end());
    let moved = row(ui, about.label, &help, |ui| {
        ui.add(
            slider(&mut value, range.clone())
                .fixed_decimals(decimals)
                .suffix(unit),
        )
    })
    .changed();
    (moved && value.is_finite()).then_some(value)
}
