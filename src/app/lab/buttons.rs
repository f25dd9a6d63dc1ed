//! The foot of a step's panel: how the student is doing, and the green button that Enter stands for.

use bevy_egui::egui::{Button, Key, RichText, Ui};

use super::keys::StepKeys;
use super::session::{LabSession, Phase};
use crate::app::widgets::theme;
use crate::lab::{LabStep, Move, Page, Task};

/// Returns the move that was made.
pub fn show(
    ui: &mut Ui,
    session: &mut LabSession,
    (step, page): (&LabStep, &Page),
    keys: StepKeys,
) -> Option<Move> {
    if let Some(refusal) = &session.refusal {
        ui.colored_label(theme::ALERT, refusal);
    }
    if let Some(progress) = progress(step, page) {
        let colour = if page.share == 1.0 {
            theme::GOOD
        } else {
            theme::MUTED
        };
        ui.label(RichText::new(progress).color(colour));
    }
    let mut made = None;
    let prompt = session.prompt.clone();
    if let Some(prompt) = &prompt {
        ui.label(&prompt.words);
    }
    let is_pressed = |ui: &mut Ui, text: &str| {
        ui.add(theme::primary(text)).clicked() || keys.pressed(ui, Key::Enter)
    };
    match (prompt.and_then(|prompt| prompt.button), session.phase()) {
        (_, Phase::Reviewing | Phase::Measuring) if page.is_done => {
            made = is_pressed(ui, "Next").then_some(Move::Next)
        }
        (Some(button), _) => session.is_prompt_pressed = is_pressed(ui, &button),
        (_, Phase::Setting) if is_pressed(ui, "Grow it") => session.grow(),
        _ => {}
    }
    if page.tries_left > 0
        && matches!(session.phase(), Phase::Reviewing | Phase::Measuring)
        && ui.button("Try again").clicked()
    {
        session.set_again();
    }
    ui.horizontal(|ui| {
        let mut offer = |button: Button, help: &str, key: Key, own: Move| {
            let response = ui.add(button).on_hover_text(help);
            if response.clicked() || keys.pressed(ui, key) {
                response.surrender_focus();
                made = Some(own);
            }
        };
        if !page.is_done && !page.awaits_prediction() {
            if page.hints.len() < step.hints.len() {
                offer(
                    Button::new("Hint"),
                    "Hints are free (H)",
                    Key::H,
                    Move::Hint,
                );
            }
            let name = if page.share > 0.0 { "Go on" } else { "Skip" };
            let help = "Keep the points that you have here, and leave this step for good (N)";
            offer(Button::new(name), help, Key::N, Move::Next);
        }
    });
    made
}

fn progress(step: &LabStep, page: &Page) -> Option<String> {
    let tries = page.tries_left;
    Some(match (&step.task, &page.notebook) {
        _ if page.awaits_prediction() => return None,
        _ if page.is_done && step.points > 0 => {
            let earned = page.share * f64::from(step.points);
            format!("{earned:.0} of {} points", step.points)
        }
        (Task::Measure(measure), Some(notebook)) if notebook.readings.len() >= measure.count => {
            "Spread your readings wider.".to_owned()
        }
        (Task::Measure(measure), Some(notebook)) => {
            let (instrument, ..) = measure.instrument.about();
            let taken = notebook.readings.len();
            format!("{instrument}: {taken} of {} readings", measure.count)
        }
        (Task::Reach(_), _) if tries < step.tries => {
            let percent = 100.0 * page.share;
            format!("{percent:.0}% of the goal so far. Tries left: {tries}")
        }
        (Task::Reach(_), _) => format!("Tries: {tries}"),
        _ => return None,
    })
}
