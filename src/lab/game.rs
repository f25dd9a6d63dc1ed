//! The rules of play: what each move does, and what it earns.

use std::sync::Arc;

use super::evaluator::{LabEvaluator, Trial, Values};
use super::file::{Choice, Goal, Measure, Question, Step, Task};
use super::moves::{Move, Moves};
use super::notebook::Reading;
use crate::input::{Document, Problem, Result, parse_number};

/// A question may be answered twice; the second answer earns half.
pub const ANSWERS: usize = 2;
const MOST_READINGS: usize = 60;
const LONGEST_ANSWER: usize = 40;
const LONGEST_RULES: usize = 10_000;
/// Readings earn all their points once they span this share of what a careful student's do.
const SPAN: f64 = 0.5;

/// The stars that a finished lab earns.
pub fn stars(score: u32) -> usize {
    1 + usize::from(score >= 70) + usize::from(score >= 90)
}

/// What a student has done in one step.
#[derive(Clone, Debug, Default)]
pub struct Record {
    /// The option predicted, from 0.
    pub prediction: Option<usize>,
    pub hints: usize,
    /// Each finished try, with the share of the points that it earns.
    pub tries: Vec<(Trial, f64)>,
    /// A try whose turns are not all played.
    pub playing: Option<Trial>,
    pub readings: Vec<Reading>,
    /// Each answer as it is shown, whether it was right, and what was said to it.
    pub answers: Vec<(String, bool, String)>,
    /// The share of the step's points that it has earned.
    pub share: f64,
    /// Whether there is no more to gain.
    pub is_done: bool,
}

/// A lab being played.
pub struct Game {
    /// The lab, for its class.
    pub evaluator: Arc<LabEvaluator>,
    /// The moves so far.
    pub moves: Moves,
    /// One for each step begun.
    pub(super) records: Vec<Record>,
}

fn refuse<T>(cause: &str, mend: &str) -> Result<T> {
    Err(Problem::new(cause, mend))
}

impl Game {
    /// At the first step.
    pub fn new(evaluator: Arc<LabEvaluator>, student: &str) -> Self {
        Self {
            moves: Moves::new(&evaluator.lab.name, evaluator.class, student),
            evaluator,
            records: vec![Record::default()],
        }
    }

    /// Replays stored moves. One that is refused is named by its line.
    pub fn replay(
        evaluator: Arc<LabEvaluator>,
        moves: &Moves,
        document: &Document,
    ) -> Result<Self> {
        let mut game = Self::new(evaluator, &moves.student);
        for (index, own) in moves.moves.iter().enumerate() {
            game.play(own.clone())
                .map_err(|problem| document.field("moves").item(index).blame(problem))?;
        }
        Ok(game)
    }

    /// The number of the step, from 0; past the last when the lab is finished.
    pub fn step(&self) -> usize {
        self.records.len() - 1
    }

    /// Whether the last step has been left.
    pub fn is_finished(&self) -> bool {
        self.step() == self.evaluator.lab.steps.len()
    }

    /// From 0 to 100.
    pub fn score(&self) -> u32 {
        let steps = &self.evaluator.lab.steps;
        let earned: f64 = steps
            .iter()
            .zip(&self.records)
            .map(|(step, record)| f64::from(step.points) * record.share)
            .sum();
        (100.0 * earned / f64::from(steps.iter().map(|step| step.points).sum::<u32>())).round()
            as u32
    }

    /// The trial that a step's formulas and instruments are about: the latest, or else the one that it starts from.
    pub(super) fn trial(&self, index: usize) -> Result<Trial> {
        let (step, record) = (&self.evaluator.lab.steps[index], &self.records[index]);
        match record
            .playing
            .as_ref()
            .or(record.tries.last().map(|(trial, _)| trial))
        {
            Some(trial) => Ok(trial.clone()),
            None => self.evaluator.start(step.from.as_deref(), 0),
        }
    }

    /// Makes a move. One that is refused changes nothing.
    pub fn play(&mut self, own: Move) -> Result<()> {
        let (lab, index) = (self.evaluator.lab.clone(), self.step());
        let Some(step) = lab.steps.get(index) else {
            return refuse("the lab is finished", "start it again to play on");
        };
        let mut record = self.records[index].clone();
        let is_waiting = step.predict.is_some() && record.prediction.is_none();
        match (&own, &step.task) {
            (Move::Next, _) => self.records.push(Record::default()),
            (Move::Hint, _) => record.hints = (record.hints + 1).min(step.hints.len()),
            (Move::Predict(option), _)
                if let Some(predict) = step.predict.as_ref().filter(|_| is_waiting) =>
            {
                record.prediction = Some(option_of(predict, *option)?)
            }
            _ if is_waiting => {
                return refuse("this step starts with a prediction", "make that first");
            }
            (Move::Try(values), _) if step.tries > 0 && !step.edits_rules => {
                self.attempt(step, &mut record, values, None)?
            }
            (Move::Rules(rules), _) if step.edits_rules => {
                self.attempt(step, &mut record, &Values::new(), Some(rules))?
            }
            (Move::Measure(day, aim), Task::Measure(measure)) => {
                self.measure(step, measure, &mut record, (*day, *aim))?
            }
            // A later release may find an earlier answer right; the next one is then passed over.
            (Move::Answer(_), Task::Number(_)) | (Move::Choose(_), Task::Choose(_))
                if record.is_done => {}
            (Move::Answer(text), Task::Number(question)) => {
                mark(&mut record, self.number(question, text)?, ANSWERS)
            }
            (Move::Choose(option), Task::Choose(choice)) => {
                let (answer, trial) = (
                    &choice.options[option_of(choice, *option)?],
                    self.trial(index)?,
                );
                let is_right = self.evaluator.value(&answer.when, trial.with(&[]))? != 0.0;
                mark(
                    &mut record,
                    (
                        self.evaluator.prose(&answer.text, &trial)?,
                        is_right,
                        self.evaluator.prose(&answer.reply, &trial)?,
                    ),
                    ANSWERS.min(choice.options.len() - 1),
                );
            }
            _ => {
                return refuse(
                    "this step takes no such move",
                    "check that the moves are those of this lab",
                );
            }
        }
        self.records[index] = record;
        self.moves.moves.push(own);
        self.moves.score = self.is_finished().then(|| self.score());
        Ok(())
    }

    fn attempt(
        &self,
        step: &Step,
        record: &mut Record,
        values: &Values,
        rules: Option<&String>,
    ) -> Result<()> {
        if record.tries.len() >= step.tries {
            return refuse("there is no try left", "go on to the next step");
        }
        if values
            .iter()
            .any(|(name, value)| !step.controls.contains(name) || !value.is_finite())
            || rules.is_some_and(|rules| rules.len() > LONGEST_RULES)
        {
            return refuse(
                "this step has no such control, or the rules are too long",
                "use the step's own controls",
            );
        }
        let values: Values = values
            .iter()
            .map(|(name, value)| {
                (
                    name.clone(),
                    self.evaluator.lab.control(name).snapped(*value),
                )
            })
            .collect();
        let mut trial = record
            .playing
            .take()
            .map_or_else(|| self.evaluator.start(step.from.as_deref(), 0), Ok)?;
        match &step.turns {
            Some(turns) => trial.play(turns.day(trial.turns.len()), values),
            None => trial.values.extend(values),
        }
        trial.rules = rules.cloned().or(trial.rules);
        if let Some(budget) = &step.budget
            && self.evaluator.value(&budget.cost, trial.with(&[]))?
                > self.evaluator.value(&budget.amount, trial.with(&[]))?
        {
            return refuse("that is over the budget", "use less");
        }
        if step.turns.is_none()
            && matches!(step.task, Task::Reach(_))
            && record.tries.iter().any(|(earlier, _)| *earlier == trial)
        {
            return refuse("you have tried that already", "change something first");
        }
        self.evaluator.outcome(&trial, 0)?;
        if step
            .turns
            .as_ref()
            .is_some_and(|turns| trial.turns.len() < turns.count)
        {
            record.playing = Some(trial);
            return Ok(());
        }
        let share = match &step.task {
            Task::Reach(goal) => self.share(goal, &trial)?,
            Task::Watch => 1.0,
            _ => 0.0,
        };
        record.tries.push((trial, share));
        if !matches!(step.task, Task::Measure(_)) {
            record.share = record.share.max(share);
            record.is_done = record.share == 1.0 || record.tries.len() == step.tries;
        }
        Ok(())
    }

    fn share(&self, goal: &Goal, trial: &Trial) -> Result<f64> {
        let Some(value) = self.evaluator.attained(goal, trial.with(&[]))? else {
            return Ok(0.0);
        };
        let (poor, good) = (
            self.evaluator.value(&goal.poor, trial.with(&[]))?,
            self.evaluator.value(&goal.good, trial.with(&[]))?,
        );
        Ok(if value >= good {
            1.0
        } else {
            ((value - poor) / (good - poor).max(1e-9)).clamp(0.0, 0.99)
        })
    }

    fn measure(
        &self,
        step: &Step,
        measure: &Measure,
        record: &mut Record,
        (day, aim): (i64, [f64; 2]),
    ) -> Result<()> {
        let trial = self.trial(self.step())?;
        let until = step.until.as_ref().map_or(Ok(1000.0), |until| {
            self.evaluator.value(until, trial.with(&[]))
        })?;
        if !(-1000.0..=until).contains(&(day as f64))
            || !aim.iter().all(|part| part.is_finite())
            || record.readings.len() >= MOST_READINGS
        {
            return refuse(
                "that day is out of reach, or the notebook is full",
                "choose a day on the timeline, or go on",
            );
        }
        let reading = self.evaluator.read(measure, &(trial, day, aim), 0)?;
        if record.readings.contains(&reading) {
            return refuse("you have that reading already", "change something first");
        }
        record.readings.push(reading);
        let planned = self.evaluator.plan(step, measure, 0)?;
        let ends = [&planned[0], &planned[planned.len() - 1]]
            .map(|planned| self.evaluator.read(measure, planned, 0));
        let [first, last] = ends.map(|reading| reading.map(|reading| reading.against[0]));
        let (wanted, across) = (SPAN * (last? - first?).abs(), || {
            record.readings.iter().map(|reading| reading.against[0])
        });
        let spanned = across().fold(f64::MIN, f64::max) - across().fold(f64::MAX, f64::min);
        record.share = (record.readings.len() as f64 / measure.count as f64).min(1.0)
            * if spanned >= wanted {
                1.0
            } else {
                0.5 + 0.4 * spanned / wanted
            };
        record.is_done = record.share == 1.0;
        Ok(())
    }

    fn number(&self, question: &Question, text: &str) -> Result<(String, bool, String)> {
        let bare = text.trim().trim_end_matches(&question.unit).trim();
        let Some(given) = parse_number(bare).filter(|_| text.len() <= LONGEST_ANSWER) else {
            return refuse("that is not a number", "write one such as 12.5 or 12,5");
        };
        let trial = self.trial(self.step())?;
        let (answer, within) = (
            self.evaluator.value(&question.answer, trial.with(&[]))?,
            self.evaluator.value(&question.within, trial.with(&[]))?,
        );
        let is_right = (given - answer).abs() <= within;
        let reply = if is_right {
            ""
        } else if given < answer {
            "That is too low."
        } else {
            "That is too high."
        };
        Ok((
            format!("{bare} {}", question.unit).trim().to_owned(),
            is_right,
            reply.to_owned(),
        ))
    }
}

fn option_of(choice: &Choice, number: usize) -> Result<usize> {
    number
        .checked_sub(1)
        .filter(|index| *index < choice.options.len())
        .map_or_else(
            || refuse("there is no such option", "count the options from 1"),
            Ok,
        )
}

fn mark(record: &mut Record, answer: (String, bool, String), chances: usize) {
    record.share = f64::from(answer.1) / (record.answers.len() + 1) as f64;
    record.is_done = answer.1 || record.answers.len() + 1 >= chances;
    record.answers.push(answer);
}
