//! What a student sets on the task card: its sliders and its rules.

use bevy_egui::egui::{self, Color32, RichText, Ui};

use super::text::figure;
use crate::app::lab::session::LabSession;
use crate::app::widgets::grammar_text::marked;
use crate::app::widgets::{number_slider, theme};
use crate::input::Text;
use crate::lab::{Control, Handle, LabStep, Page};
use crate::model::lsystem::Grammar;

pub fn show(ui: &mut Ui, session: &mut LabSession, (step, page): (&LabStep, &Page)) {
    let lab = session.evaluator.lab.clone();
    ui.spacing_mut().item_spacing.y = 3.0;
    if let Some(((turn, gauges), turns)) = page.turn.as_ref().zip(step.turns.as_ref()) {
        // A season has a calendar, and shows its doses on the soil.
        if step.season.is_none() {
            let date = lab.shown(turns.day(*turn) as f64, "date", 0);
            let heading = format!("Turn {} of {}: {date}", turn + 1, turns.count);
            ui.label(RichText::new(heading).size(16.0).color(Color32::WHITE));
        }
        for (label, value) in gauges {
            figure(ui, label, value);
        }
        ui.separator();
    }
    for control in step.controls.iter().map(|name| lab.control(name)) {
        let value = session.values.entry(control.name.clone()).or_default();
        if step.season.is_some()
            && matches!(control.handle, Some(Handle::WateringCan | Handle::Sack))
        {
            continue;
        }
        let shown = match (control.range.0..=control.range.1).contains(value) {
            true => lab.setting(control, *value),
            false => "not yet".to_owned(),
        };
        let mut label = figure(ui, &control.label, &shown);
        if !control.help.is_empty() {
            label = label.on_hover_text(&control.help);
        }
        if control.handle.is_none() {
            slider(ui, control, value).labelled_by(label.id);
        }
    }
    if step.edits_rules {
        edit_rules(ui, &mut session.rules);
    }
}

/// It leaves alone a value outside its range, which stands for "not done".
fn slider(ui: &mut Ui, control: &Control, value: &mut f64) -> egui::Response {
    let spacing = ui.spacing_mut();
    spacing.interact_size.y = spacing.interact_size.y.max(24.0);
    ui.spacing_mut().slider_width = ui.available_width() - 4.0;
    let slider = number_slider(value, control.range.0..=control.range.1)
        .clamping(egui::SliderClamping::Edits)
        .handle_shape(egui::style::HandleShape::Circle)
        .step_by(control.step);
    ui.scope(|ui| {
        ui.visuals_mut().widgets.inactive.fg_stroke = (2.5_f32, theme::GOLD).into();
        ui.add(slider.show_value(false))
    })
    .inner
}

/// What the controls, as they are set, would cost, and what the budget allows.
pub fn spending(session: &LabSession, step: &LabStep, page: &Page) -> Option<[f64; 2]> {
    let budget = step.budget.as_ref()?;
    let mut trial = page.trial.clone();
    match &step.turns {
        Some(turns) => trial.play(turns.day(trial.turns.len()), session.values.clone()),
        None => trial.values.extend(session.values.clone()),
    }
    let value = |formula| session.evaluator.value(formula, trial.with(&[])).ok();
    Some([value(&budget.cost)?, value(&budget.amount)?])
}

fn edit_rules(ui: &mut Ui, rules: &mut String) {
    let fault = Grammar::parse(Text {
        name: String::new(),
        body: rules.clone(),
    })
    .err();
    let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, width: f32| {
        let mut job = marked(text.as_str(), fault.as_ref());
        job.wrap.max_width = width;
        for section in &mut job.sections {
            section.format.font_id.size = 15.0;
        }
        ui.fonts_mut(|fonts| fonts.layout_job(job))
    };
    let editor = egui::TextEdit::multiline(rules)
        .code_editor()
        .lock_focus(false)
        .char_limit(5000);
    ui.add(editor.desired_width(f32::INFINITY).layouter(&mut layouter));
    if let Some(fault) = fault {
        ui.colored_label(
            theme::ALERT,
            format!("Line {}: {}", fault.line, fault.cause),
        );
    }
}
