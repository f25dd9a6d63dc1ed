//! What the task card says of a step, which is only what its present phase needs.

use bevy_egui::egui::{self, Color32, Key, RichText, Ui};

use super::text::{aside, boxed, heading, prose, quiet};
use super::{controls, question, result};
use crate::app::lab::keys::StepKeys;
use crate::app::lab::session::{LabSession, Phase};
use crate::app::widgets::theme;
use crate::lab::{LabStep, Move, Page, Request, Round, Task};

pub fn show(
    ui: &mut Ui,
    session: &mut LabSession,
    (step, page): (&LabStep, &Page),
    keys: StepKeys,
    shows_story: &mut bool,
) {
    let phase = session.phase();
    let is_folded = is_story_read(step, page, phase);
    top_line(
        ui,
        session,
        (step, page),
        keys,
        is_folded.then_some(&mut *shows_story),
    );
    // The verdict on a try takes the title's place.
    let has_verdict = phase == Phase::Reviewing && page.result.is_some() && step.goal().is_some();
    if !has_verdict || *shows_story {
        heading(ui, &page.title, Color32::WHITE);
    }
    if !is_folded || *shows_story {
        prose(ui, &session.glossary, &page.say, theme::TEXT);
    }
    match phase {
        Phase::Predicting => return question::predict(ui, session, page, keys),
        Phase::Answering => question::ask(ui, session, page, keys),
        // From turn to turn, the button stays where it is.
        Phase::Growing if step.turns.is_none() => return goal(ui, session, page),
        Phase::Setting | Phase::Growing => {
            goal(ui, session, page);
            ui.add_enabled_ui(phase == Phase::Setting, |ui| {
                controls::show(ui, session, (step, page))
            });
        }
        Phase::Measuring | Phase::Reviewing => result::show(ui, session, page),
        Phase::Between => {}
    }
    if let Some(hint) = page.hints.last().filter(|_| !page.is_done) {
        let earlier = &page.hints[..page.hints.len() - 1];
        boxed(ui, "Hint", theme::MUTED, |ui| {
            for hint in earlier {
                aside(ui, &session.glossary, hint, theme::MUTED);
            }
            aside(ui, &session.glossary, hint, theme::TEXT);
        });
        let seen = ui.id().with("hints seen");
        if ui.data(|data| data.get_temp(seen)) != Some(page.hints.len()) {
            ui.data_mut(|data| data.insert_temp(seen, page.hints.len()));
            ui.scroll_to_cursor(None);
        }
    }
}

/// Whether the story has done its work, and makes room for what came of it.
fn is_story_read(step: &LabStep, page: &Page, phase: Phase) -> bool {
    let is_begun = page.tries_left < step.tries || page.is_playing;
    match (phase, &step.task) {
        (Phase::Predicting | Phase::Answering, _) | (_, Task::Read) => false,
        (Phase::Measuring, _) => page.is_done,
        (Phase::Setting, _) => is_begun || page.prediction.is_some() && !page.goal.is_empty(),
        _ => true,
    }
}

/// Where the step stands in the lab, and the ways to its story and out of it. These are far from the green button.
fn top_line(
    ui: &mut Ui,
    session: &mut LabSession,
    (step, page): (&LabStep, &Page),
    keys: StepKeys,
    shows_story: Option<&mut bool>,
) {
    let count = session.evaluator.lab.steps.len();
    let number = step.index + 1;
    let (place, colour) = match page.round {
        Round::First => (format!("Step {number} of {count}"), theme::MUTED),
        Round::Second => (format!("ROUND 2 · Step {number} of {count}"), theme::GOLD),
        Round::Free => ("FREE PLAY".to_owned(), theme::GOLD),
    };
    let way_out = match page.round {
        Round::Free => Some("Finish"),
        _ if page.is_done => (session.phase() == Phase::Setting).then_some("Go on"),
        _ if page.share > 0.0 && page.notebook.is_none() => Some("Go on"),
        _ => Some("Skip"),
    };
    let mut leaves = keys.pressed(ui, Key::N);
    egui::Sides::new()
        .height(ui.spacing().interact_size.y.max(22.0))
        .shrink_left()
        .truncate()
        .show(
            ui,
            |ui| ui.label(RichText::new(place).size(12.5).color(colour)),
            |ui| {
                if let Some(name) = way_out {
                    let help = "Leave this step (N). The dots at the top lead back to it";
                    let button = ui.push_id(step.index, |ui| ui.add(quiet(name)));
                    leaves |= button.inner.on_hover_text(help).clicked();
                }
                if let Some(shows_story) = shows_story {
                    let button = ui.add(quiet("Story").selected(*shows_story));
                    *shows_story ^= button.on_hover_text("Read it again").clicked();
                }
                if session.worker.is_busy() {
                    ui.add(egui::Spinner::new().size(16.0));
                }
            },
        );
    match page.round {
        _ if !leaves || session.is_busy() => {}
        Round::Free => session.send(Request::FreePlay(None)),
        _ => session.play(Move::Next),
    }
}

fn goal(ui: &mut Ui, session: &LabSession, page: &Page) {
    let Some((goal, conditions)) = page.goal.split_first() else {
        return;
    };
    boxed(ui, "Your goal", theme::GOLD, |ui| {
        prose(ui, &session.glossary, goal, Color32::WHITE);
        for condition in conditions {
            aside(
                ui,
                &session.glossary,
                &format!("• {condition}"),
                theme::TEXT,
            );
        }
    });
}
