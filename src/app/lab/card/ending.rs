//! The task card between steps: while a lab opens, over an earlier release's save, and at the end.

use bevy::prelude::NextState;
use bevy_egui::egui::{self, Color32, Key, RichText, Ui};

use super::buttons::{green_button, plain_buttons};
use super::text::{aside, boxed, heading};
use crate::app::lab::keys::StepKeys;
use crate::app::lab::report::ReportWish;
use crate::app::lab::session::LabSession;
use crate::app::screen::Screen;
use crate::app::widgets::theme;
use crate::input::printable;
use crate::lab::{Move, Request, stars};

pub fn show(ui: &mut Ui, session: &mut LabSession) {
    if session.state.awaits_choice {
        earlier_save(ui, session);
    } else if !session.state.pages.is_empty() {
        final_score(ui, session);
    } else if session.refusal.is_none() {
        ui.horizontal(|ui| (ui.spinner(), ui.label("Getting the field ready…")));
    }
}

pub fn buttons(
    ui: &mut Ui,
    session: &mut LabSession,
    keys: StepKeys,
    report: &mut ReportWish,
    next: &mut NextState<Screen>,
) {
    let is_ready = !session.is_busy();
    if session.state.awaits_choice {
        if green_button(ui, "Go on", is_ready, keys) {
            session.send(Request::GoOn);
        } else if plain_buttons(ui, &["Start again"], is_ready).is_some()
            || is_ready && keys.pressed(ui, Key::S)
        {
            session.send(Request::Restart);
        }
    } else if !session.state.pages.is_empty() {
        let has_free_play = !session.evaluator.lab.free_play.is_empty();
        let names = &["Free play", "Save my report…", "Another lab"][usize::from(!has_free_play)..];
        let green = green_button(ui, names[0], is_ready, keys).then_some(names[0]);
        let plain = plain_buttons(ui, &names[1..], is_ready).map(|index| names[index + 1]);
        match green.or(plain) {
            Some("Free play") => session.send(Request::FreePlay(Some(0))),
            Some("Another lab") => next.set(Screen::LabList),
            Some(_) => report.make(),
            None if keys.pressed(ui, Key::R) => report.make(),
            None => {}
        }
    }
}

/// Lets the student go on with a game that an earlier release saved, or start again.
fn earlier_save(ui: &mut Ui, session: &LabSession) {
    let state = &session.state;
    let steps = session.evaluator.lab.steps.len();
    heading(ui, "Welcome back", Color32::WHITE);
    let score = state.score;
    if state.step >= steps {
        theme::stars(ui, stars(score), 36.0);
        ui.label(format!("You finished this lab with {score} of 100."));
    } else {
        let step = state.step + 1;
        ui.label(format!(
            "You were at step {step} of {steps}, with a score of {score}."
        ));
    }
    ui.label("You played with an earlier release of Phytomer or of this lab. Go on, and your points and your readings are kept. Start again, and the old game goes to the library's trash.");
    if state.is_from_earlier_release {
        ui.label("The plants or the tasks may differ a little now. If you go on, your teacher will see that the game began in an earlier release.");
    }
}

fn final_score(ui: &mut Ui, session: &mut LabSession) {
    let lab = session.evaluator.lab.clone();
    let score = session.state.score;
    ui.horizontal(|ui| {
        theme::stars(ui, stars(score), 44.0);
        ui.label(
            RichText::new(format!("  {score} of 100"))
                .size(28.0)
                .color(Color32::WHITE),
        );
    });
    let praise = [
        "Lab finished! 70 earns two stars, and 90 three.",
        "Well done! 90 earns the third star.",
        "As good as an agronomist!",
    ];
    ui.label(praise[stars(score) - 1]);
    boxed(ui, "You can now", theme::GOOD, |ui| {
        for goal in &lab.goals {
            aside(ui, &session.glossary, &format!("• {goal}"), theme::TEXT);
        }
    });
    points_left(ui, session);
}

/// A button for each step that has not earned all its points and can earn more.
fn points_left(ui: &mut Ui, session: &mut LabSession) {
    let steps = session.evaluator.lab.steps.iter().zip(&session.state.pages);
    let open: Vec<_> = steps
        .filter(|(_, page)| page.question.is_none() || !page.is_done)
        .map(|(step, page)| (step, (page.share * f64::from(step.points)).round() as u32))
        .filter(|(step, earned)| *earned < step.points)
        .collect();
    if !open.is_empty() {
        ui.label(RichText::new("Go back for more points").color(theme::GOLD));
    }
    let mut chosen = None;
    for (step, earned) in open {
        let button = egui::Button::new(printable(&step.title))
            .right_text(format!("{earned} of {}", step.points))
            .min_size(egui::vec2(ui.available_width(), 26.0));
        if ui.add(button.truncate()).clicked() {
            chosen = Some(step.index + 1);
        }
    }
    if let Some(number) = chosen {
        session.play(Move::Back(number));
    }
}
