//! The moves of a careful student, for the answer key and for checking that a lab can be won.

use std::sync::Arc;

use super::evaluator::{LabEvaluator, Trial};
use super::file::{Step, Task};
use super::game::Game;
use super::moves::Move;
use crate::input::Result;

fn attempt(step: &Step, trial: &Trial) -> Vec<Move> {
    let own = |values: &super::Values| {
        Move::Try(
            values
                .clone()
                .into_iter()
                .filter(|(name, _)| step.controls.contains(name))
                .collect(),
        )
    };
    match (&trial.rules, &step.turns) {
        (Some(rules), _) if step.edits_rules => vec![Move::Rules(rules.clone())],
        (_, Some(turns)) => (0..turns.count)
            .map(|turn| {
                trial
                    .turns
                    .get(turn)
                    .map_or(Move::Try(super::Values::new()), |(_, values)| own(values))
            })
            .collect(),
        _ => vec![own(&trial.values)],
    }
}

/// A game played as well as the lab knows how.
pub fn solve(evaluator: Arc<LabEvaluator>) -> Result<Game> {
    let mut game = Game::new(evaluator.clone(), "");
    for step in &evaluator.lab.steps {
        let trial = evaluator.start(step.from.as_deref(), 0)?;
        let right = |choice| {
            evaluator
                .right_option(choice, &trial)
                .map(|index| index.unwrap_or_default() + 1)
        };
        let mut moves = Vec::from_iter(
            step.predict
                .as_ref()
                .map(right)
                .transpose()?
                .map(Move::Predict),
        );
        match &step.task {
            Task::Read => {}
            Task::Watch => moves.extend(attempt(step, &trial)),
            Task::Reach(goal) => moves.extend(attempt(step, &evaluator.best(step, goal)?)),
            Task::Choose(choice) => moves.push(Move::Choose(right(choice)?)),
            Task::Number(question) => moves.push(Move::Answer(evaluator.lab.shown(
                evaluator.value(&question.answer, trial.with(&[]))?,
                "",
                question.decimals,
            ))),
            Task::Measure(measure) => {
                for (trial, day, aim) in evaluator.plan(step, measure, 0)? {
                    moves.extend(
                        attempt(step, &trial)
                            .into_iter()
                            .filter(|_| step.controls.contains(&measure.vary))
                            .chain([Move::Measure(day, aim)]),
                    );
                }
            }
        }
        moves
            .into_iter()
            .chain([Move::Next])
            .try_for_each(|own| game.play(own))
            .map_err(|problem| evaluator.lab.blame(&step.title, problem))?;
    }
    Ok(game)
}

/// The best score for a class, and each way in which the lab fails it: a step that cannot be won or is won
/// by doing nothing, or a question whose first option is not the only right one.
pub fn verify(evaluator: Arc<LabEvaluator>) -> Result<(u32, Vec<String>)> {
    let (game, mut faults) = (solve(evaluator.clone())?, Vec::new());
    for (index, step) in evaluator.lab.steps.iter().enumerate() {
        let (page, start) = (game.page(index)?, evaluator.start(step.from.as_deref(), 0)?);
        step.hints
            .iter()
            .try_for_each(|hint| evaluator.prose(hint, &start).map(drop))?;
        if step.points > 0 && page.share < 1.0 {
            faults.push(format!(
                "{}: the best play earns {:.0}%",
                step.title,
                100.0 * page.share
            ));
        }
        if let Task::Reach(goal) = &step.task
            && evaluator.attained(goal, start.with(&[]))?
                >= Some(evaluator.value(&goal.good, start.with(&[]))?)
        {
            faults.push(format!(
                "{}: the goal is reached with no change",
                step.title
            ));
        }
        for choice in step
            .predict
            .iter()
            .chain(if let Task::Choose(choice) = &step.task {
                Some(choice)
            } else {
                None
            })
        {
            for (place, option) in choice.options.iter().enumerate() {
                evaluator.prose(&option.reply, &start)?;
                if (evaluator.value(&option.when, start.with(&[]))? != 0.0) != (place == 0) {
                    faults.push(format!(
                        "{}: `{}` is {}",
                        step.title,
                        option.text,
                        if place == 0 { "false" } else { "true too" }
                    ));
                }
            }
        }
    }
    Ok((game.score(), faults))
}
