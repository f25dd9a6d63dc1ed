//! What a student sets in a step: its sliders, its rules, and the aim of its instrument.

use bevy_egui::egui::{self, Color32, Key, RichText, Slider, Ui};

use super::keys::StepKeys;
use super::session::LabSession;
use crate::app::widgets::grammar_text::marked;
use crate::app::widgets::{number_slider, theme};
use crate::input::Text;
use crate::lab::{LabStep, Page};
use crate::model::lsystem::Grammar;
use crate::model::subject::Playback;

pub fn show(ui: &mut Ui, session: &mut LabSession, (step, page): (&LabStep, &Page)) {
    let lab = session.evaluator.lab.clone();
    if let Some(((turn, gauges), turns)) = page.turn.as_ref().zip(step.turns.as_ref()) {
        let date = lab.shown(turns.day(*turn) as f64, "date", 0);
        let heading = format!("Turn {} of {}: {date}", turn + 1, turns.count);
        ui.label(RichText::new(heading).size(17.0).color(Color32::WHITE));
        theme::table("gauges").spacing([16.0, 5.0]).show(ui, |ui| {
            for (label, value) in gauges {
                ui.weak(label);
                ui.label(value);
                ui.end_row();
            }
        });
    }
    for name in &step.controls {
        let control = lab.control(name);
        let value = session.values.entry(name.clone()).or_default();
        let shown = lab.setting(control, *value);
        let widget = number_slider(value, control.range.0..=control.range.1).step_by(control.step);
        slider(ui, &control.label, &control.help, widget, shown);
    }
    budget(ui, session, step, page);
    if step.edits_rules {
        edit_rules(ui, &mut session.rules);
    }
}

/// A bar of what the controls, as they are set, would spend.
fn budget(ui: &mut Ui, session: &LabSession, step: &LabStep, page: &Page) {
    let Some(budget) = &step.budget else { return };
    let mut trial = page.trial.clone();
    if step.turns.is_some() {
        trial.play(0, session.values.clone());
    } else {
        trial.values.extend(session.values.clone());
    }
    let value = |formula| session.evaluator.value(formula, trial.with(&[]));
    if let (Ok(cost), Ok(amount)) = (value(&budget.cost), value(&budget.amount)) {
        let colour = if cost > amount {
            Color32::from_rgb(170, 60, 40)
        } else {
            theme::GREEN
        };
        let bar = egui::ProgressBar::new((cost / amount.max(1e-9)) as f32)
            .corner_radius(3)
            .fill(colour);
        ui.add(bar.text(format!("{cost:.0} of {amount:.0} {} used", budget.unit)));
    }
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

fn slider(ui: &mut Ui, label: &str, help: &str, slider: Slider, shown: String) {
    let name = ui.horizontal(|ui| {
        let name = ui.label(label).on_hover_text(if help.is_empty() {
            "Drag it, or reach it with Tab and use the arrows"
        } else {
            help
        });
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            ui.label(
                RichText::new(shown)
                    .size(theme::LAB_TEXT_SIZE)
                    .color(theme::GOLD),
            )
        });
        name.id
    });
    ui.spacing_mut().slider_width = ui.available_width() - 4.0;
    // Its tooltip is on its label: here it would cover the next control.
    ui.add(slider.show_value(false)).labelled_by(name.inner);
}

/// The slider that chooses the day of a reading.
pub fn choose_day(ui: &mut Ui, session: &LabSession, keys: StepKeys, playback: &mut Playback) {
    let Some((first, last)) = session.days_to_choose(playback) else {
        return;
    };
    let Some(simulation) = playback.simulation() else {
        return;
    };
    let lab = &session.evaluator.lab;
    let was = session.day(simulation);
    let mut day = was;
    slider(
        ui,
        "Day",
        "The day on show (left and right arrows)",
        number_slider(&mut day, first..=last).clamping(egui::SliderClamping::Edits),
        format!("{}, day {was}", lab.shown(was as f64, "date", 0)),
    );
    let way =
        i64::from(keys.pressed(ui, Key::ArrowRight)) - i64::from(keys.pressed(ui, Key::ArrowLeft));
    day += way * ((last - first) / 20).max(1);
    if day != was {
        playback.seek(session.moment(playback.subject(), day.clamp(first, last.max(first))));
        playback.playing = false;
    }
}
