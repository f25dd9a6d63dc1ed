//! A game, and what each move does to it.

use std::sync::Arc;

use crate::input::{Document, Problem, Result};
use crate::lab::breeding::Programme;
use crate::lab::evaluator::{LabEvaluator, Sampling};
use crate::lab::file::{Choice, Goal, LabStep, Round, Task};
use crate::lab::moves::{Move, Moves, SavedStep};
use crate::lab::record::StepRecord;
use crate::lab::scope::FormulaScope;
use crate::lab::trial::{ControlValues, Trial};

/// How often a question may be answered.
const CHANCES: usize = 2;
const LONGEST_RULES_BYTES: usize = 10_000;

/// The stars, from 1 to 3, that a finished lab earns.
pub fn stars(score: u32) -> usize {
    1 + usize::from(score >= 70) + usize::from(score >= 90)
}

/// A lab being played.
pub struct Game {
    pub evaluator: Arc<LabEvaluator>,
    /// Those that were accepted so far.
    pub moves: Moves,
    /// One for each step begun, and one more once the lab is finished.
    pub(in crate::lab) records: Vec<StepRecord>,
    /// The earlier step that the student has gone back to.
    pub(in crate::lab) revisited: Option<usize>,
    /// One for each step of free play. They are not saved.
    free_records: Vec<StepRecord>,
    pub(in crate::lab) carried_over: Option<CarriedOver>,
}

/// What a game keeps from an earlier revision of the model or the lab, beside its records.
pub(in crate::lab) struct CarriedOver {
    /// The score that it had then, less what its records are worth in today's lab.
    pub score_offset: i32,
    /// Steps whose readings have no place in today's lab.
    pub retired: Vec<SavedStep>,
}

pub fn refuse<T>(cause: &str, mend: &str) -> Result<T> {
    Err(Problem::new(cause, mend))
}

impl Game {
    /// At the first step.
    pub fn new(evaluator: Arc<LabEvaluator>, student: &str) -> Self {
        let lab = &evaluator.lab;
        Self {
            moves: Moves {
                edition: Some(lab.edition).filter(|edition| *edition != 1),
                ..Moves::new(&lab.name, evaluator.class, student)
            },
            revisited: None,
            free_records: vec![StepRecord::default(); lab.free_play.len()],
            evaluator,
            records: vec![StepRecord::default()],
            carried_over: None,
        }
    }

    /// Replays stored moves. One that is refused is named by its line.
    pub fn replay(
        evaluator: Arc<LabEvaluator>,
        moves: &Moves,
        document: &Document,
    ) -> Result<Self> {
        let mut game = Self::new(evaluator, &moves.student);
        for (index, made) in moves.moves.iter().enumerate() {
            game.play(made.clone())
                .map_err(|problem| document.field("moves").item(index).blame(problem))?;
        }
        Ok(game)
    }

    /// The index of the step that the student is at; past the last when they are at the end.
    pub fn step(&self) -> usize {
        self.revisited.unwrap_or(self.furthest_step())
    }

    /// The index of the last step begun; past the last when the lab is finished.
    pub fn furthest_step(&self) -> usize {
        self.records.len() - 1
    }

    /// Panics unless the step has been begun, or is one of free play.
    pub(in crate::lab) fn record(&self, step: &LabStep) -> &StepRecord {
        match step.index.checked_sub(self.evaluator.lab.steps.len()) {
            Some(free) => &self.free_records[free],
            None => &self.records[step.index],
        }
    }

    /// The scope in which formulas speak of a trial, and of what this student has found.
    pub(in crate::lab) fn scope<'a>(&'a self, trial: &'a Trial) -> FormulaScope<'a> {
        let scored = self.records.len().min(self.evaluator.lab.steps.len());
        FormulaScope {
            own: &self.records[..scored],
            ..trial.scope()
        }
    }

    /// Whether the last step has been left.
    pub fn is_finished(&self) -> bool {
        self.furthest_step() == self.evaluator.lab.steps.len()
    }

    /// From 0 to 100.
    pub fn score(&self) -> u32 {
        let steps = &self.evaluator.lab.steps;
        let earned: f64 = steps
            .iter()
            .zip(&self.records)
            .map(|(step, record)| f64::from(step.points) * record.share)
            .sum();
        let total: u32 = steps.iter().map(|step| step.points).sum();
        let score = (100.0 * earned / f64::from(total)).round() as u32;
        let offset = self
            .carried_over
            .as_ref()
            .map_or(0, |kept| kept.score_offset);
        score.saturating_add_signed(offset).min(100)
    }

    /// Whether part of its score was earned under another revision of the model or the lab, and would not be
    /// earned the same way today. The gradebook then marks its report `earlier release`.
    pub fn is_from_earlier_release(&self) -> bool {
        self.carried_over.is_some()
    }

    pub(in crate::lab) fn retired_steps(&self) -> &[SavedStep] {
        self.carried_over.as_ref().map_or(&[], |kept| &kept.retired)
    }

    /// None until the lab is finished.
    pub fn stars(&self) -> usize {
        usize::from(self.is_finished()) * stars(self.score())
    }

    /// Does the slow part of the present step, its search for the best trial, while the student reads.
    #[cfg(feature = "viewer")]
    pub fn prepare_step(&self) {
        if let Some(step) = self.evaluator.lab.steps.get(self.step())
            && let Task::Reach(goal) = &step.task
        {
            // A failure shows again when the result is needed.
            let _ = self.evaluator.best(step, goal);
        }
    }

    /// The trial that a step's formulas and instruments are about: the latest, or else the one that it starts from.
    pub(in crate::lab) fn trial(&self, step: &LabStep) -> Result<Trial> {
        match self.record(step).latest_trial() {
            Some(trial) => Ok(trial.clone()),
            None => self.step_start(step),
        }
    }

    fn step_start(&self, step: &LabStep) -> Result<Trial> {
        (self.evaluator).own_start(step.from.as_deref(), &self.records, 0)
    }

    /// `None` unless the step is one of breeding.
    pub(in crate::lab) fn programme<'a>(&'a self, step: &'a LabStep) -> Option<Programme<'a>> {
        Programme::of(&self.evaluator, step, &self.records)
    }

    /// Makes a move. One that is refused changes nothing.
    pub fn play(&mut self, made: Move) -> Result<()> {
        let index = self.step();
        match (&made, self.evaluator.lab.steps.get(index)) {
            (&Move::Back(number), _) => {
                if !(1..=self.furthest_step()).contains(&number) {
                    return refuse("that step has not been left", "count the steps from 1");
                }
                self.revisited = Some(number - 1);
            }
            (_, None) => return refuse("the lab is finished", "start it again to play on"),
            (Move::Next, _) if self.revisited.is_some() => self.revisited = None,
            (Move::Next, _) => self.records.push(StepRecord::default()),
            (_, Some(step)) => self.records[index] = self.record_after(step, &made)?,
        }
        self.moves.moves.push(made);
        self.moves.score = self.is_finished().then(|| self.score());
        Ok(())
    }

    /// Makes a move in one of the steps of free play, counted from 0. It is neither kept nor scored.
    pub fn play_freely(&mut self, index: usize, made: &Move) -> Result<()> {
        let Some(step) = self.evaluator.lab.free_play.get(index) else {
            return refuse("there is no such tool", "choose one of the lab's own");
        };
        let mut record = self.record_after(step, made)?;
        // The oldest try makes room for the next.
        if !record.tries.is_empty() && record.tries.len() >= step.tries {
            record.tries.remove(0);
        }
        self.free_records[index] = record;
        Ok(())
    }

    fn record_after(&self, step: &LabStep, made: &Move) -> Result<StepRecord> {
        let mut record = self.record(step).clone();
        let awaited = step
            .predict
            .as_ref()
            .filter(|_| record.prediction.is_none());
        match (made, &step.task) {
            (Move::Retry, _) if record.is_done || step.round == Round::Free => {
                record = record.retried();
            }
            (Move::Retry, _) => return refuse("this step is not over", "finish it first"),
            (Move::Hint, _) => record.hints = (record.hints + 1).min(step.hints.len()),
            (Move::Predict(option), _) if let Some(choice) = awaited => {
                record.prediction = Some(option_index(choice, *option)?);
            }
            _ if awaited.is_some() => {
                return refuse("this step starts with a prediction", "make that first");
            }
            (&Move::Cross(a, b), Task::Reach(goal))
                if let Some(programme) = self.programme(step) =>
            {
                let line = programme.cross(&mut record, [a, b])?;
                let share = self.goal_share(goal, &line)?;
                record.add_try(line, share, step.tries);
            }
            (Move::Try(values), _)
                if step.tries > 0 && !step.edits_rules && step.breeding.is_none() =>
            {
                self.attempt(step, &mut record, values, None)?;
            }
            (Move::Rules(rules), _) if step.edits_rules => {
                self.attempt(step, &mut record, &ControlValues::new(), Some(rules))?;
            }
            (&Move::Measure(day, aim), Task::Measure(measure)) => {
                let trial = self.trial(step)?;
                self.measure(step, measure, &mut record, &Sampling { trial, day, aim })?;
            }
            // A later release may find an earlier answer right; the next one is then passed over.
            (Move::Answer(_), Task::Number(_)) | (Move::Choose(_), Task::Choose(_))
                if record.is_done => {}
            (Move::Answer(text), Task::Number(question)) => {
                record.add_answer(self.mark_number(step, question, text)?, CHANCES);
            }
            (Move::Choose(option), Task::Choose(choice)) => {
                let chances = CHANCES.min(choice.options.len() - 1);
                record.add_answer(self.mark_option(step, choice, *option)?, chances);
            }
            _ => {
                let mend = "check that the moves are those of this lab";
                return refuse("this step takes no such move", mend);
            }
        }
        Ok(record)
    }

    /// A try or, in a step of turns, one turn of it.
    fn attempt(
        &self,
        step: &LabStep,
        record: &mut StepRecord,
        values: &ControlValues,
        rules: Option<&String>,
    ) -> Result<()> {
        if record.tries.len() >= step.tries {
            return refuse("there is no try left", "go on to the next step");
        }
        let trial = self.next_trial(step, record.playing.take(), values, rules)?;
        if !self.evaluator.is_affordable(step, trial.scope())? {
            return refuse("that is over the budget", "use less");
        }
        let is_repeated = record.tries.iter().any(|(earlier, _)| *earlier == trial);
        if is_repeated && step.turns.is_none() && matches!(step.task, Task::Reach(_)) {
            return refuse("you have tried that already", "change something first");
        }
        // What cannot be grown is refused, and costs no try.
        self.evaluator.outcome(&trial, 0)?;
        if trial.turns.len() < step.turns.as_ref().map_or(0, |turns| turns.count) {
            record.playing = Some(trial);
            return Ok(());
        }
        let share = match &step.task {
            Task::Reach(goal) => self.goal_share(goal, &trial)?,
            Task::Watch => 1.0,
            _ => 0.0,
        };
        match step.task {
            Task::Measure(_) => record.tries.push((trial, share)),
            _ => record.add_try(trial, share, step.tries),
        }
        Ok(())
    }

    fn next_trial(
        &self,
        step: &LabStep,
        playing: Option<Trial>,
        values: &ControlValues,
        rules: Option<&String>,
    ) -> Result<Trial> {
        let is_sound =
            |(name, value): (&String, &f64)| step.controls.contains(name) && value.is_finite();
        if !values.iter().all(is_sound)
            || rules.is_some_and(|rules| rules.len() > LONGEST_RULES_BYTES)
        {
            return refuse(
                "this step has no such control, or the rules are too long",
                "use the step's own controls",
            );
        }
        let mut values = values.clone();
        for (name, value) in &mut values {
            *value = self.evaluator.lab.control(name).snapped(*value);
        }
        let mut trial = playing.map_or_else(|| self.step_start(step), Ok)?;
        match &step.turns {
            Some(turns) => trial.play(turns.day(trial.turns.len()), values),
            None => trial = self.evaluator.with_values(step, trial, values)?,
        }
        trial.rules = rules.cloned().or(trial.rules);
        Ok(trial)
    }

    /// Linear from `poor` to `good`, and short of 1 until `good` is reached.
    fn goal_share(&self, goal: &Goal, trial: &Trial) -> Result<f64> {
        let Some(value) = self.evaluator.attained(goal, trial.scope())? else {
            return Ok(0.0);
        };
        let poor = self.evaluator.value(&goal.poor, trial.scope())?;
        let good = self.evaluator.value(&goal.good, trial.scope())?;
        if value >= good {
            return Ok(1.0);
        }
        Ok(((value - poor) / (good - poor).max(1e-9)).clamp(0.0, 0.99))
    }
}

/// Moves count options from 1.
pub fn option_index(choice: &Choice, number: usize) -> Result<usize> {
    if (1..=choice.options.len()).contains(&number) {
        return Ok(number - 1);
    }
    refuse("there is no such option", "count the options from 1")
}
