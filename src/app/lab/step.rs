//! The panel of the present step: its words, its question and its controls.

use bevy_egui::egui::{self, AtomExt, Color32, Key, RichText, Ui};

use super::controls;
use super::keys::StepKeys;
use super::session::LabSession;
use crate::app::widgets::theme::{self, GOOD, LAB_TEXT_SIZE};
use crate::lab::{Glossary, LabStep, Move, Page, ShownQuestion, Task};
use crate::model::subject::Playback;

/// Prose whose hard words explain themselves under the pointer.
pub fn prose(ui: &mut Ui, glossary: &Glossary, text: &str, colour: Color32) {
    let control_height = std::mem::replace(&mut ui.spacing_mut().interact_size.y, theme::TEXT_ROW);
    for paragraph in text.lines() {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(0.0, 2.0);
            for (piece, meaning) in glossary.mark(paragraph) {
                let words = RichText::new(piece).size(LAB_TEXT_SIZE).color(colour);
                match meaning {
                    Some(meaning) => drop(ui.label(words.underline()).on_hover_text(meaning)),
                    None => drop(ui.label(words)),
                }
            }
        });
        ui.add_space(3.0);
    }
    ui.spacing_mut().interact_size.y = control_height;
}

fn boxed(ui: &mut Ui, title: &str, colour: Color32, contents: impl FnOnce(&mut Ui)) {
    ui.add_space(4.0);
    theme::plate()
        .fill(theme::WELL)
        .stroke((1.0_f32, colour.gamma_multiply(0.6)))
        .show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.label(RichText::new(title).small().color(colour));
            contents(ui);
        });
    ui.add_space(4.0);
}

/// The number of the option that was chosen.
fn options(ui: &mut Ui, asked: &ShownQuestion, keys: StepKeys) -> Option<usize> {
    let mut chosen = None;
    for (place, (number, text)) in asked.options.iter().enumerate() {
        let is_open = asked.answers.iter().all(|(given, ..)| given != text);
        let button = egui::Button::new((
            RichText::new(format!("{}   {text}", place + 1))
                .size(LAB_TEXT_SIZE)
                .atom_shrink(true),
            egui::Atom::grow(),
        ));
        if ui
            .add_enabled(
                is_open,
                button
                    .wrap()
                    .min_size(egui::vec2(ui.available_width(), 32.0)),
            )
            .clicked()
            || (is_open && keys.number == Some(place))
        {
            chosen = Some(*number);
        }
    }
    chosen
}

fn verdicts(ui: &mut Ui, glossary: &Glossary, asked: &ShownQuestion) {
    for (given, is_right, reply) in &asked.answers {
        prose(
            ui,
            glossary,
            &format!("{} {given}", if *is_right { "✔" } else { "✖" }),
            if *is_right { GOOD } else { theme::ALERT },
        );
        prose(ui, glossary, reply, theme::TEXT);
    }
    if let Some(solution) = asked
        .solution
        .as_ref()
        .filter(|_| asked.answers.iter().all(|(_, is_right, _)| !is_right))
    {
        prose(ui, glossary, &format!("The plants show: {solution}"), GOOD);
    }
}

/// Draws the words and the controls. Returns the move that was made.
pub fn show(
    ui: &mut Ui,
    session: &mut LabSession,
    (step, page): (&LabStep, &Page),
    keys: StepKeys,
    playback: Option<&mut Playback>,
) -> Option<Move> {
    ui.label(RichText::new(&page.title).size(21.0).color(Color32::WHITE));
    prose(ui, &session.glossary, &page.say, theme::TEXT);
    let mut made = None;
    if let Some(asked) = page
        .prediction
        .as_ref()
        .filter(|_| page.awaits_prediction())
    {
        boxed(
            ui,
            "PREDICT FIRST. A WRONG GUESS COSTS NOTHING",
            theme::GOLD,
            |ui| {
                prose(ui, &session.glossary, &asked.ask, Color32::WHITE);
                made = options(ui, asked, keys).map(Move::Predict);
            },
        );
        return made;
    }
    if let Some((goal, conditions)) = page.goal.split_first() {
        boxed(ui, "YOUR GOAL", theme::GOLD, |ui| {
            prose(ui, &session.glossary, goal, Color32::WHITE);
            for condition in conditions.iter() {
                prose(
                    ui,
                    &session.glossary,
                    &format!("• {condition}"),
                    theme::TEXT,
                );
            }
        });
    }
    if !page.is_done || matches!(step.task, Task::Measure(_)) {
        controls::show(ui, session, (step, page));
        if let Some(playback) = playback {
            controls::choose_day(ui, session, keys, playback);
        }
    }
    if let Some(asked) = &page.question {
        boxed(ui, "QUESTION", theme::GOLD, |ui| {
            made = question(ui, session, asked, page.is_done, keys)
        });
    }
    for hint in page.hints.iter().filter(|_| !page.is_done) {
        boxed(ui, "HINT", theme::MUTED, |ui| {
            prose(ui, &session.glossary, hint, theme::TEXT)
        });
    }
    if let Some(asked) = page.prediction.as_ref().filter(|_| page.is_done) {
        boxed(ui, "YOU PREDICTED", theme::MUTED, |ui| {
            verdicts(ui, &session.glossary, asked)
        });
    }
    if !page.then.is_empty() {
        boxed(ui, "WHAT YOU FOUND", GOOD, |ui| {
            prose(ui, &session.glossary, &page.then, theme::TEXT)
        });
    }
    made
}

fn question(
    ui: &mut Ui,
    session: &mut LabSession,
    asked: &ShownQuestion,
    is_done: bool,
    keys: StepKeys,
) -> Option<Move> {
    prose(ui, &session.glossary, &asked.ask, Color32::WHITE);
    let made = match (is_done, asked.options.is_empty()) {
        (true, _) => None,
        (false, false) => options(ui, asked, keys).map(Move::Choose),
        (false, true) => {
            let line = ui.horizontal(|ui| {
                let field = ui.add(
                    theme::text_box(ui, &mut session.answer)
                        .font(egui::FontId::proportional(18.0))
                        .char_limit(20)
                        .desired_width(110.0)
                        .background_color(theme::RAISED),
                );
                ui.label(&asked.unit);
                field
            });
            let is_entered =
                line.inner.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            // The field takes the keys once for each answer, and Esc gives them back.
            let memory = ui.id().with((session.state.step, session.answered));
            if ui.is_enabled()
                && !ui.data_mut(|data| {
                    std::mem::replace(data.get_temp_mut_or_default::<bool>(memory), true)
                })
            {
                line.inner.request_focus();
            }
            (is_entered && !session.answer.trim().is_empty())
                .then(|| Move::Answer(session.answer.clone()))
        }
    };
    verdicts(ui, &session.glossary, asked);
    made
}
