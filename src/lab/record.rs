//! What a student has done in a step, in a form that can be saved and needs no model to be read.

use serde::{Deserialize, Serialize};

use super::notebook::Reading;
use super::trial::Trial;

/// An answer as it is shown, whether it was right, and what was said to it.
pub type GivenAnswer = (String, bool, String);

/// One step's part of a game.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub struct StepRecord {
    /// The index of the option predicted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub prediction: Option<usize>,
    /// How many hints have been shown.
    pub hints: usize,
    /// Each finished try, with the share of the points that it earns.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tries: Vec<(Trial, f64)>,
    /// In a step of breeding, the indices of the two parents of each generation.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub crosses: Vec<[usize; 2]>,
    /// A try whose turns are not all played.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub playing: Option<Trial>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub readings: Vec<Reading>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub answers: Vec<GivenAnswer>,
    /// The share of the step's points that is earned, from 0 to 1.
    pub share: f64,
    /// Whether there is no more to gain.
    pub is_done: bool,
    /// The record as it stood when the step was first started afresh.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_go: Option<Box<StepRecord>>,
}

impl StepRecord {
    /// The try being played, or else the last one.
    pub fn latest_trial(&self) -> Option<&Trial> {
        let last = self.tries.last().map(|(trial, _)| trial);
        self.playing.as_ref().or(last)
    }

    /// The try that came nearest to the goal; of equal ones, the latest.
    pub fn best_trial(&self) -> Option<&Trial> {
        let best = self.tries.iter().max_by(|a, b| a.1.total_cmp(&b.1));
        best.map(|(trial, _)| trial)
    }

    /// The record of the step started afresh, which keeps its points and its prediction.
    pub fn retried(&self) -> Self {
        Self {
            prediction: self.prediction,
            hints: self.hints,
            share: self.share,
            first_go: self.first_go.clone().or(Some(Box::new(self.clone()))),
            ..Self::default()
        }
    }

    /// Keeps the most that has been earned. By a retry the lesson is known, so it earns half of its gain.
    pub fn earn(&mut self, share: f64) {
        let first = self.first_go.as_ref().map(|first| first.share);
        let earned = first.map_or(share, |first| first.midpoint(share));
        self.share = self.share.max(earned);
    }

    /// A try that earns a share of the points, and may be the last of `most`.
    pub fn add_try(&mut self, trial: Trial, share: f64, most: usize) {
        self.tries.push((trial, share));
        self.earn(share);
        self.is_done |= share == 1.0 || self.tries.len() == most;
    }

    /// A right answer earns all the points at the first of its `chances`, and half at the second. A retry
    /// earns none, since the answer has been shown.
    pub fn add_answer(&mut self, answer: GivenAnswer, chances: usize) {
        let (_, is_right, _) = answer;
        self.answers.push(answer);
        if self.first_go.is_none() {
            self.share = f64::from(is_right) / self.answers.len() as f64;
        }
        self.is_done = is_right || self.answers.len() >= chances;
    }
}
