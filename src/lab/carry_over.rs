//! Storing a game, and taking it up again after the model or the lab has changed.
//!
//! What was earned stays earned: the stored score is never worked out again, and only later moves add to it.

use std::sync::Arc;

use super::evaluator::LabEvaluator;
use super::file::{LabStep, Task};
use super::game::{CarriedOver, Game};
use super::moves::{Moves, SavedProgress, SavedStep};
use super::notebook::Reading;
use super::record::StepRecord;
use super::trial::Trial;
use crate::input::{Document, Result};

impl Game {
    /// The moves, with the revisions that they were made under and what they came to.
    pub(super) fn stored(&self) -> Moves {
        let steps = self.evaluator.lab.steps.iter().zip(&self.records);
        let progress = SavedProgress {
            score: self.score(),
            is_finished: self.is_finished(),
            is_carried_over: self.is_from_earlier_release(),
            steps: steps
                .map(|(step, record)| saved_step(step, record))
                .collect(),
            retired: self.retired_steps().to_vec(),
        };
        Moves {
            revisions: Some(self.evaluator.revisions.clone()),
            progress: Some(progress),
            ..self.moves.clone()
        }
    }

    /// The game of a file that a user names. A save that this release could not replay faithfully is carried
    /// over; all else is replayed, and a move that is refused is named by its line.
    pub fn from_file(
        evaluator: Arc<LabEvaluator>,
        stored: &Moves,
        document: &Document,
    ) -> Result<Self> {
        let is_own_save = stored.progress.is_some()
            && stored.class == evaluator.class
            && stored.lab == evaluator.lab.name;
        if is_own_save && !evaluator.can_check(stored) {
            return Ok(Self::carry_over(evaluator, stored));
        }
        Self::replay(evaluator, stored, document)
    }

    /// Takes up a game that was stored under other revisions. If its moves come to the same today, it is
    /// simply a game of this release.
    pub(super) fn carry_over(evaluator: Arc<LabEvaluator>, stored: &Moves) -> Self {
        let mut game = Self::new(evaluator, &stored.student);
        if !stored.is_carried_over() {
            let mut are_all_accepted = true;
            for made in &stored.moves {
                // `Next` is never refused within a lab, so passing over a move loses no step.
                are_all_accepted &= game.play(made.clone()).is_ok();
            }
            if are_all_accepted && game.came_to(stored) {
                return game;
            }
        }
        let mut retired = Vec::new();
        let mut score = stored.score;
        let mut is_finished = stored.score.is_some();
        if let Some(progress) = &stored.progress {
            retired = game.restore(progress);
            score = Some(progress.score);
            is_finished = progress.is_finished;
        }
        if is_finished {
            let records = game.evaluator.lab.steps.len() + 1;
            game.records.resize_with(records, StepRecord::default);
        }
        let today = game.score();
        game.carried_over = Some(CarriedOver {
            score_offset: score.unwrap_or(today).min(100) as i32 - today as i32,
            retired,
        });
        game.revisited = None;
        game.moves.moves = stored.moves.clone();
        game.moves.score = game.is_finished().then(|| game.score());
        game
    }

    /// Whether this replay has all that was stored of the game's outcome.
    fn came_to(&self, stored: &Moves) -> bool {
        let Some(progress) = &stored.progress else {
            return self.moves.score == stored.score;
        };
        let is_same = |(saved, record): (&SavedStep, &StepRecord)| {
            saved.record.share == record.share && saved.record.readings == record.readings
        };
        progress.score == self.score()
            && progress.is_finished == self.is_finished()
            && progress.steps.iter().zip(&self.records).all(is_same)
    }

    /// Gives each saved record to its step, and goes to the first step after all those that were left.
    /// Returns the saved steps whose readings have found no place.
    fn restore(&mut self, progress: &SavedProgress) -> Vec<SavedStep> {
        let steps = &self.evaluator.lab.steps;
        let mut retired = progress.retired.clone();
        self.records = vec![StepRecord::default()];
        for (index, place) in places(&progress.steps, steps).into_iter().enumerate() {
            let saved = &progress.steps[index];
            let mut readings_kept = 0;
            if let Some(place) = place {
                let was_left = index + 1 < progress.steps.len();
                let records = self.records.len().max(place + 1 + usize::from(was_left));
                self.records.resize_with(records, StepRecord::default);
                self.records[place] = fitted_record(&self.evaluator, &steps[place], saved);
                readings_kept = self.records[place].readings.len();
            }
            if readings_kept < saved.record.readings.len() {
                retired.push(saved.clone());
            }
        }
        retired
    }
}

impl LabEvaluator {
    /// Whether replaying a stored game here must give the score that it had.
    pub(super) fn can_check(&self, stored: &Moves) -> bool {
        stored.revisions.as_ref() == Some(&self.revisions) && !stored.is_carried_over()
    }
}

fn task_name(task: &Task) -> &'static str {
    match task {
        Task::Read => "Read",
        Task::Watch => "Watch",
        Task::Measure(_) => "Measure",
        Task::Reach(_) => "Reach",
        Task::Number(_) => "Number",
        Task::Choose(_) => "Choose",
    }
}

fn columns(step: &LabStep) -> Vec<String> {
    step.notebook(&[])
        .map_or(Vec::new(), |notebook| notebook.columns)
}

fn saved_step(step: &LabStep, record: &StepRecord) -> SavedStep {
    let prediction = step.predict.as_ref().zip(record.prediction);
    let predicted = prediction.map(|(choice, index)| choice.options[index].text.clone());
    SavedStep {
        title: step.title.clone(),
        task: task_name(&step.task).to_owned(),
        columns: columns(step),
        predicted: predicted.unwrap_or_default(),
        record: record.clone(),
    }
}

/// The index in today's lab of each saved step. It is a step with the same kind of task, and the same title or,
/// failing that, the same neighbours.
fn places(saved: &[SavedStep], steps: &[LabStep]) -> Vec<Option<usize>> {
    let is_free = |step: &LabStep, saved: &SavedStep, places: &[Option<usize>]| {
        task_name(&step.task) == saved.task && !places.contains(&Some(step.index))
    };
    let mut places = Vec::new();
    for saved in saved {
        let is_it = |step: &LabStep| step.title == saved.title && is_free(step, saved, &places);
        places.push(steps.iter().position(is_it));
    }
    for (index, saved) in saved.iter().enumerate() {
        let first = places[..index]
            .iter()
            .flatten()
            .next_back()
            .map_or(0, |before| before + 1);
        let end = places[index..]
            .iter()
            .flatten()
            .next()
            .map_or(first + 1, |after| *after);
        let is_it =
            |step: &LabStep| (first..end).contains(&step.index) && is_free(step, saved, &places);
        places[index] = places[index].or(steps.iter().position(is_it));
    }
    places
}

/// A saved record, less whatever today's step could not show.
fn fitted_record(evaluator: &LabEvaluator, step: &LabStep, saved: &SavedStep) -> StepRecord {
    let record = &saved.record;
    let mut options = step.predict.iter().flat_map(|choice| &choice.options);
    let predicted = options.position(|option| option.text == saved.predicted);
    let turns = step.turns.as_ref().map_or(0, |turns| turns.count);
    let playing = record
        .playing
        .as_ref()
        .filter(|trial| trial.turns.len() < turns);
    let fitted_try = |(trial, share): &(Trial, f64)| {
        Some((fitted_trial(evaluator, step, trial)?, sound_share(*share)))
    };
    StepRecord {
        // A reworded option is taken to be where it was.
        prediction: predicted.or(record.prediction.filter(|&index| {
            let choice = step.predict.as_ref();
            choice.is_some_and(|choice| index < choice.options.len())
        })),
        hints: record.hints.min(step.hints.len()),
        tries: record
            .tries
            .iter()
            .take(step.tries)
            .filter_map(fitted_try)
            .collect(),
        crosses: (record.crosses.iter().take(step.tries).copied())
            .take_while(|pair| pair.iter().all(|plot| *plot < step.nursery_plots()))
            .collect(),
        playing: playing.and_then(|trial| fitted_trial(evaluator, step, trial)),
        readings: fitted_readings(saved, &columns(step)).unwrap_or_default(),
        answers: record.answers.clone(),
        share: sound_share(record.share),
        is_done: record.is_done,
        first_go: record.first_go.clone(),
    }
}

fn sound_share(share: f64) -> f64 {
    if share.is_nan() {
        0.0
    } else {
        share.clamp(0.0, 1.0)
    }
}

/// A control that is new has its starting value. `None` if the trial can no longer be grown.
fn fitted_trial(evaluator: &LabEvaluator, step: &LabStep, saved: &Trial) -> Option<Trial> {
    let mut values = evaluator.step_start(step).ok()?.values;
    for (name, value) in &mut values {
        *value = saved.values.get(name).copied().unwrap_or(*value);
    }
    let trial = Trial {
        values,
        ..saved.clone()
    };
    evaluator.outcome(&trial, 0).ok().map(|_| trial)
}

/// The readings under today's headings, of which the last is the instrument's. `None` if they lack one.
fn fitted_readings(saved: &SavedStep, columns: &[String]) -> Option<Vec<Reading>> {
    let (measured, against) = columns.split_last()?;
    if saved.columns.last() != Some(measured) {
        return None;
    }
    let fitted = |reading: &Reading| {
        let value_under = |heading: &String| {
            let column = saved.columns.iter().position(|saved| saved == heading)?;
            reading
                .against
                .get(column)
                .copied()
                .filter(|value| value.is_finite())
        };
        Some(Reading {
            against: against.iter().map(value_under).collect::<Option<_>>()?,
            value: Some(reading.value).filter(|value| value.is_finite())?,
            place: reading.place,
        })
    };
    saved.record.readings.iter().map(fitted).collect()
}
