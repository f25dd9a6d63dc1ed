//! A student's moves. They are all that is saved: replaying them gives everything else.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::trial::ControlValues;
use crate::input::{Document, Result, data_folder};
use crate::library::slug;

const MOST_MOVES: usize = 5000;

/// One thing that a student does. Options count from 1, in the order of the lab's file.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub enum Move {
    Predict(usize),
    /// A try with these controls or, in a step of turns, the next turn.
    Try(ControlValues),
    /// A try with this grammar.
    Rules(String),
    /// A reading: the day, and the aim.
    Measure(i64, [f64; 2]),
    /// A number, as it was typed.
    Answer(String),
    Choose(usize),
    Hint,
    /// On to the next step, done or not.
    Next,
}

/// A game, as it is stored.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Moves {
    pub(super) format: u32,
    /// The lab's name.
    pub lab: String,
    /// The class seed.
    pub class: u64,
    /// The student's name.
    #[serde(default)]
    pub student: String,
    /// The score once it is finished, as a reminder; a replay never relies on it.
    pub score: Option<u32>,
    /// In order.
    pub moves: Vec<Move>,
}

impl Moves {
    /// A game not yet begun.
    pub fn new(lab: &str, class: u64, student: &str) -> Self {
        Self {
            format: 1,
            lab: lab.to_owned(),
            class,
            student: student.to_owned(),
            ..Self::default()
        }
    }

    /// Parses a file.
    pub fn parse(document: &Document) -> Result<Self> {
        let moves: Self = document.parse()?;
        document.require_format(moves.format)?;
        document
            .field("moves")
            .within(moves.moves.len(), 0..=MOST_MOVES)
            .map(|_| moves)
    }

    /// The file, with a line for each move.
    pub fn text(&self) -> String {
        let lines: String = self
            .moves
            .iter()
            .map(|own| {
                format!(
                    "        {},\n",
                    ron::to_string(own).expect("any move can be written")
                )
            })
            .collect();
        let ([lab, student], score) = (
            [&self.lab, &self.student].map(|text| crate::input::quoted(text)),
            self.score
                .map_or(String::new(), |score| format!("    score: {score},\n")),
        );
        format!(
            "Moves(\n    format: 1,\n    lab: {lab},\n    class: {},\n    student: {student},\n{score}    moves: [\n{lines}    ],\n)\n",
            self.class
        )
    }

    /// Where its progress is kept.
    pub fn path(&self) -> PathBuf {
        let student = if self.student.trim().is_empty() {
            "guest".to_owned()
        } else {
            slug(&self.student)
        };
        data_folder()
            .join("progress")
            .join(student)
            .join(format!("{}-class-{}.ron", self.lab, self.class))
    }
}
