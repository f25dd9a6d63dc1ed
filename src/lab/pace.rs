//! How long a lab takes, from the words that a student reads and the moves that they make.
//!
//! All the rates are assumed.

use super::file::{LabStep, Task};
use super::game::Game;
use super::moves::Move;
use super::page::Page;
use crate::input::Result;

/// Silent reading of science, by a student of 15.
const WORDS_PER_MINUTE: f64 = 160.0;
/// To find out how a step's tool works, and use it once by hand.
const FIRST_USE_S: f64 = 20.0;
/// How many tries a goal takes.
const TRIES_FOR_A_GOAL: usize = 2;

fn move_s(step: &LabStep, made: &Move) -> f64 {
    match made {
        Move::Next => 3.0,
        Move::Measure(..) | Move::Predict(_) => 8.0,
        Move::Choose(_) => 12.0,
        Move::Try(_) if step.turns.is_some() => 10.0,
        Move::Try(_) => 15.0,
        Move::Answer(_) | Move::Rules(_) => 45.0,
        _ => 25.0,
    }
}

fn words(page: &Page) -> usize {
    let questions = page.prediction.iter().chain(&page.question);
    let asked = questions.flat_map(|question| {
        let options = question.options.iter().map(|(_, text)| text);
        options.chain([&question.ask, &question.evidence])
    });
    let result = page
        .result
        .iter()
        .flat_map(|result| [&result.why, &result.standing]);
    let texts = [&page.title, &page.say, &page.then]
        .into_iter()
        .chain(&page.goal)
        .chain(asked)
        .chain(result);
    texts.map(|text| text.split_whitespace().count()).sum()
}

/// The minutes for both rounds, without free play. `solved` is a careful student's game.
pub fn minutes(solved: &Game) -> Result<f64> {
    Ok(step_minutes(solved)?.iter().sum())
}

/// The same, for each step.
pub fn step_minutes(solved: &Game) -> Result<Vec<f64>> {
    let lab = &solved.evaluator.lab;
    let by_step = solved
        .moves
        .moves
        .split_inclusive(|made| *made == Move::Next);
    let mut minutes = Vec::new();
    for (step, moves) in lab.steps.iter().zip(by_step) {
        let mut seconds = 0.0;
        let tries = match step.task {
            Task::Reach(_) if step.breeding.is_none() => TRIES_FOR_A_GOAL.min(step.tries),
            _ => 1,
        };
        for made in moves {
            let is_once = matches!(made, Move::Next | Move::Predict(_));
            seconds += move_s(step, made) * if is_once { 1.0 } else { tries as f64 };
        }
        seconds += f64::from(lab.is_hands_on(step)) * FIRST_USE_S;
        seconds += 60.0 * words(&solved.page(step.index)?) as f64 / WORDS_PER_MINUTE;
        minutes.push(seconds / 60.0);
    }
    Ok(minutes)
}
