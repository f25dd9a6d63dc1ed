//! The foot of a step's panel: how the student is doing, and the green button that Enter stands for.

use bevy_egui::egui::{Button, Key, RichText, Ui};

use super::keys::StepKeys;
use super::session::LabSession;
use crate::app::widgets::theme;
use crate::lab::{LabStep, Move, Page, Task};

/// Returns the move that was made; a reading is of `day`.
pub fn show(
    ui: &mut Ui,
    session: &LabSession,
    (step, page): (&LabStep, &Page),
    keys: StepKeys,
    day: i64,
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
    ui.horizontal(|ui| {
        let mut offer = |button: Button, help: &str, key: Key, own: Move| {
            let response = ui.add(button).on_hover_text(help);
            if response.clicked() || keys.pressed(ui, key) {
                response.surrender_focus();
                made = Some(own);
            }
        };
        if let Some((text, own)) = primary(session, (step, page), day) {
            offer(theme::primary(&text), "Enter", Key::Enter, own);
        }
        if page.is_done && page.notebook.is_some() {
            let reading = Move::Measure(day, session.aim);
            offer(Button::new("One more reading"), "M", Key::M, reading);
        }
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

/// What the green button says, and its move.
fn primary(
    session: &LabSession,
    (step, page): (&LabStep, &Page),
    day: i64,
) -> Option<(String, Move)> {
    let is_set_anew = session.values.iter().any(|(name, value)| {
        page.trial.values[name] != session.evaluator.lab.control(name).snapped(*value)
    });
    let attempt = if step.edits_rules {
        Move::Rules(session.rules.clone())
    } else {
        Move::Try(session.values.clone())
    };
    Some(match &step.task {
        _ if page.awaits_prediction() => return None,
        Task::Measure(_) if is_set_anew && page.tries_left > 0 => ("Sow it".to_owned(), attempt),
        _ if page.is_done => (
            if session.state.step + 1 == session.evaluator.lab.steps.len() {
                "Finish"
            } else {
                "Next"
            }
            .to_owned(),
            Move::Next,
        ),
        Task::Measure(_) => ("Take a reading".to_owned(), Move::Measure(day, session.aim)),
        Task::Number(_) => ("Check".to_owned(), Move::Answer(session.answer.clone())),
        Task::Choose(_) | Task::Read => return None,
        _ if page.turn.as_ref().is_some_and(|(turn, _)| *turn == 0)
            && page.tries_left < step.tries =>
        {
            ("Start the season again".to_owned(), attempt)
        }
        _ if let Some(turns) = &step.turns => (format!("Let {} days pass", turns.days), attempt),
        _ => ("Grow it".to_owned(), attempt),
    })
}
