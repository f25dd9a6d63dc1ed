//! What came of a try, of readings or of an answer, and why.

use bevy_egui::egui::{Color32, Ui};

use super::text::{aside, boxed, figure, heading, prose};
use crate::app::lab::session::LabSession;
use crate::app::widgets::theme::{self, ALERT, GOLD, GOOD};
use crate::lab::{Glossary, Page, ShownQuestion, TryResult};

pub fn show(ui: &mut Ui, session: &LabSession, page: &Page) {
    let glossary = &session.glossary;
    if let Some(result) = &page.result {
        last_try(ui, glossary, page, result);
    }
    if let Some(asked) = &page.question {
        aside(ui, glossary, &asked.ask, theme::MUTED);
        marked(ui, glossary, asked, ["Right!", "Not this time"]);
    }
    if let Some(asked) = page
        .prediction
        .as_ref()
        .filter(|asked| asked.solution.is_some())
    {
        let verdicts = ["You guessed right", "The plants did not do as you guessed"];
        marked(ui, glossary, asked, verdicts);
    }
    prose(ui, glossary, &page.then, Color32::WHITE);
}

fn last_try(ui: &mut Ui, glossary: &Glossary, page: &Page, result: &TryResult) {
    if let Some(goal) = page.goal.first() {
        let (verdict, colour) = match result.share {
            _ if !result.unmet.is_empty() => ("That try breaks a rule", ALERT),
            1.0.. => ("★ Goal reached!", GOLD),
            0.75.. => ("Nearly there", GOOD),
            0.25.. => ("On the way", GOOD),
            _ => ("Not there yet", theme::TEXT),
        };
        heading(ui, verdict, colour);
        if result.standing.is_empty() {
            aside(ui, glossary, &format!("Goal: {goal}"), theme::TEXT);
        }
    }
    prose(ui, glossary, &result.standing, Color32::WHITE);
    for condition in &result.unmet {
        aside(ui, glossary, &format!("✖ Not met: {condition}"), ALERT);
    }
    // The marked guess and the lesson need the room, and the notebook keeps the figures.
    let is_crowded = page.is_done && page.prediction.is_some() && !page.goal.is_empty();
    for feat in result
        .feats
        .iter()
        .take(if is_crowded { 1 } else { usize::MAX })
    {
        aside(ui, glossary, &format!("✔ {feat}"), GOOD);
    }
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        // A nursery has them on its tags.
        let is_listed = page.nursery.is_none() && (!is_crowded || result.standing.is_empty());
        for (label, value) in result.figures.iter().filter(|_| is_listed) {
            figure(ui, label, value);
        }
    });
    if !result.why.is_empty() {
        boxed(ui, "Why", GOLD, |ui| {
            aside(ui, glossary, &result.why, theme::TEXT)
        });
    }
}

/// The last answer, under one of two verdicts, with the figures that settle it.
fn marked(ui: &mut Ui, glossary: &Glossary, asked: &ShownQuestion, [right, wrong]: [&str; 2]) {
    let Some((given, is_right, reply)) = asked.answers.last() else {
        return;
    };
    let (verdict, sign, colour) = match is_right {
        true => (right, "✔", GOOD),
        false => (wrong, "✖", ALERT),
    };
    boxed(ui, verdict, colour, |ui| {
        aside(ui, glossary, &format!("{sign} {given}"), colour);
        aside(ui, glossary, reply, theme::TEXT);
        if let Some(solution) = asked.solution.as_ref().filter(|_| !is_right) {
            aside(ui, glossary, &format!("✔ {solution}"), GOOD);
        }
        aside(ui, glossary, &asked.evidence, theme::TEXT);
    });
}
