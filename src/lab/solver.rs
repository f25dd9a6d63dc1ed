//! The moves of a careful student, for the answer key and for checking that a lab can be won.

use std::sync::Arc;

use super::breeding::Programme;
use super::evaluator::LabEvaluator;
use super::file::{Choice, LabStep, Task};
use super::game::Game;
use super::guessing::Guesses;
use super::moves::Move;
use super::pace::minutes;
use super::trial::{ControlValues, Trial};
use crate::input::Result;

/// The moves that make a trial: one, or one for each turn.
fn moves_of(step: &LabStep, trial: &Trial) -> Vec<Move> {
    let try_with = |mut values: ControlValues| {
        values.retain(|name, _| step.controls.contains(name));
        Move::Try(values)
    };
    let turn = |turn: usize| {
        let values = trial.turns.get(turn).map(|(_, values)| values.clone());
        try_with(values.unwrap_or_default())
    };
    match (&trial.rules, &step.turns) {
        (Some(rules), _) if step.edits_rules => vec![Move::Rules(rules.clone())],
        (_, Some(turns)) => (0..turns.count).map(turn).collect(),
        _ => vec![try_with(trial.values.clone())],
    }
}

fn best_moves(evaluator: &LabEvaluator, step: &LabStep) -> Result<Vec<Move>> {
    let trial = evaluator.step_start(step)?;
    let right_number = |choice| -> Result<usize> {
        Ok(evaluator
            .right_option(choice, trial.scope())?
            .unwrap_or_default()
            + 1)
    };
    let mut moves = Vec::new();
    if let Some(choice) = &step.predict {
        moves.push(Move::Predict(right_number(choice)?));
    }
    match &step.task {
        Task::Read => {}
        Task::Watch => moves.extend(moves_of(step, &trial)),
        Task::Reach(_) if let Some(programme) = Programme::of(evaluator, step, &[]) => {
            let most = if step.points > 0 { step.tries } else { 1 };
            let crosses = programme.careful_crosses(most)?.into_iter();
            moves.extend(crosses.map(|[a, b]| Move::Cross(a, b)));
        }
        Task::Reach(goal) => moves.extend(moves_of(step, &evaluator.best(step, goal)?)),
        Task::Choose(choice) => moves.push(Move::Choose(right_number(choice)?)),
        Task::Number(question) => {
            let answer = evaluator.value(&question.answer, trial.scope())?;
            let typed = evaluator.lab.shown(answer, "", question.decimals);
            moves.push(Move::Answer(typed));
        }
        Task::Measure(measure) => {
            for sampling in evaluator.plan(step, measure, 0)? {
                if step.controls.contains(&measure.vary) {
                    moves.extend(moves_of(step, &sampling.trial));
                }
                moves.push(Move::Measure(sampling.day, sampling.aim));
            }
        }
    }
    moves.push(Move::Next);
    Ok(moves)
}

/// A game played as well as the lab knows how.
pub fn solve(evaluator: Arc<LabEvaluator>) -> Result<Game> {
    let mut game = Game::new(evaluator.clone(), "");
    for step in &evaluator.lab.steps {
        for best in best_moves(&evaluator, step)? {
            game.play(best)
                .map_err(|problem| evaluator.lab.blame(&step.title, problem))?;
        }
    }
    Ok(game)
}

/// What a careful student's play shows of a lab, for one class.
pub struct Verdict {
    pub score: u32,
    /// Each way in which the lab fails the class: a step that cannot be won or is won by doing nothing,
    /// or a question whose lesson is not its only right option.
    pub faults: Vec<String>,
    pub minutes: f64,
    pub guesses: Guesses,
}

pub fn verify(evaluator: Arc<LabEvaluator>) -> Result<Verdict> {
    let mut game = solve(evaluator.clone())?;
    let mut faults = Vec::new();
    for step in &evaluator.lab.steps {
        let share = game.page(step.index)?.share;
        for fault in step_faults(&evaluator, step, share)? {
            faults.push(format!("{}: {fault}", step.title));
        }
    }
    play_freely(&mut game)?;
    let mut guesses = Guesses::default();
    guesses.add_game(&game)?;
    Ok(Verdict {
        score: game.score(),
        faults,
        minutes: minutes(&game)?,
        guesses,
    })
}

/// Makes the first move of each step of free play, so that a fault in one shows.
fn play_freely(game: &mut Game) -> Result<()> {
    let evaluator = game.evaluator.clone();
    for (index, step) in evaluator.lab.free_play.iter().enumerate() {
        let moves = best_moves(&evaluator, step)?;
        let blame = |problem| evaluator.lab.blame(&step.title, problem);
        if moves[0] != Move::Next {
            game.play_freely(index, &moves[0]).map_err(blame)?;
        }
        game.page(step.index)?;
    }
    Ok(())
}

/// Also works out the texts that the best play never sees, so that a fault in one shows.
fn step_faults(evaluator: &LabEvaluator, step: &LabStep, best_share: f64) -> Result<Vec<String>> {
    let start = evaluator.step_start(step)?;
    for text in step
        .hints
        .iter()
        .chain(step.why.iter().map(|(text, _)| text))
    {
        evaluator.prose(text, start.scope())?;
    }
    let mut faults = Vec::new();
    if step.points > 0 && best_share < 1.0 {
        faults.push(format!("the best play earns {:.0}%", 100.0 * best_share));
    }
    if let Some(goal) = step.goal() {
        let good = evaluator.value(&goal.good, start.scope())?;
        if evaluator.attained(goal, start.scope())? >= Some(good) {
            faults.push("the goal is reached with no change".to_owned());
        }
    }
    if let Some(choice) = &step.predict {
        faults.extend(choice_faults(evaluator, choice, &start)?);
    }
    if let Task::Choose(choice) = &step.task {
        faults.extend(choice_faults(evaluator, choice, &start)?);
    }
    Ok(faults)
}

fn choice_faults(evaluator: &LabEvaluator, choice: &Choice, trial: &Trial) -> Result<Vec<String>> {
    let mut faults = Vec::new();
    for (index, option) in choice.options.iter().enumerate() {
        evaluator.prose(&option.reply, trial.scope())?;
        let is_lesson = index + 1 == choice.lesson as usize;
        match (is_lesson, evaluator.holds(&option.when, trial.scope())?) {
            (true, false) => faults.push(format!("`{}` is false", option.text)),
            (false, true) => faults.push(format!("`{}` is true too", option.text)),
            _ => {}
        }
    }
    Ok(faults)
}
