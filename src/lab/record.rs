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
}

impl StepRecord {
    /// The try being played, or else the last one.
    pub fn latest_trial(&self) -> Option<&Trial> {
        let last = self.tries.last().map(|(trial, _)| trial);
        self.playing.as_ref().or(last)
    }

    /// A right answer earns all the points at the first of its `chances`, and half at the second.
    pub fn add_answer(&mut self, answer: GivenAnswer, chances: usize) {
        let (_, is_right, _) = answer;
        self.answers.push(answer);
        self.share = f64::from(is_right) / self.answers.len() as f64;
        self.is_done = is_right || self.answers.len() >= chances;
    }
}
