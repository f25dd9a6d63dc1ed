//! A game as it is stored: in a save, in a report, or in a file of moves that someone wrote.

use std::fmt::Write;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::record::StepRecord;
use super::revisions::Revisions;
use super::trial::ControlValues;
use crate::input::{Document, Result, Text, quoted};

const MOST_MOVES: usize = 5000;
const MAX_SIZE_MB: u64 = 20;

/// One thing that a student does. Options count from 1, in the order of the lab's file.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub enum Move {
    Predict(usize),
    /// A try with these controls or, in a step of turns, the next turn.
    Try(ControlValues),
    /// A try with this grammar.
    Rules(String),
    /// In a step of breeding, a try that crosses two plots of the nursery, counted from 1.
    Cross(usize, usize),
    /// A reading: the day, and the aim.
    Measure(i64, [f64; 2]),
    /// A number, as it was typed.
    Answer(String),
    Choose(usize),
    Hint,
    /// On to the next step, done or not; from an earlier step, back to the latest.
    Next,
    /// Back to a step that has been left, counted from 1.
    Back(usize),
    /// Starts a finished step afresh. It keeps its points, and a goal can win back half of the rest.
    Retry,
}

/// A stored game. The first release stored only the moves and the score, and a file written by hand needs no more.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Moves {
    pub(super) format: u32,
    /// The lab's name in the library, or its file's.
    pub lab: String,
    /// The lab's edition; the first, where it is left out.
    pub edition: Option<u32>,
    /// The class seed.
    pub class: u64,
    #[serde(default)]
    pub student: String,
    /// In a save, the score once the lab is finished; in a report, the score so far. A replay never relies on it.
    pub score: Option<u32>,
    pub(super) revisions: Option<Revisions>,
    pub moves: Vec<Move>,
    pub(super) progress: Option<SavedProgress>,
}

/// What the moves came to, for a release whose model or lab would make something else of them.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct SavedProgress {
    /// So far, from 0 to 100.
    pub score: u32,
    pub is_finished: bool,
    /// Whether some of the moves were made under other revisions, so that no replay can check them all.
    pub is_carried_over: bool,
    /// Each step begun.
    pub steps: Vec<SavedStep>,
    /// Steps with readings that the lab no longer has.
    pub retired: Vec<SavedStep>,
}

/// A step's record, with enough of the step to find it again in a changed lab.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub struct SavedStep {
    pub title: String,
    /// The kind of task, as a lab's file spells it.
    pub task: String,
    /// The headings of its notebook.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<String>,
    /// The text of the option predicted, since options may be moved.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub predicted: String,
    pub record: StepRecord,
}

fn as_ron(value: &impl Serialize) -> String {
    ron::to_string(value).expect("plain data can be written")
}

/// A list with a line for each item.
fn list(items: &[impl Serialize], indent: &str) -> String {
    let mut text = "[\n".to_owned();
    for item in items {
        let _ = writeln!(text, "{indent}    {},", as_ron(item));
    }
    text + indent + "]"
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

    /// Also gives the file, by whose lines a refused move is named.
    pub fn read(path: &Path) -> Result<(Self, Document)> {
        let document = Document {
            text: Text::read(path, MAX_SIZE_MB)?,
            path: Some(path.to_owned()),
        };
        Ok((Self::parse(&document)?, document))
    }

    /// Checks the file's form. Whether its moves can be made shows only in a replay.
    pub fn parse(document: &Document) -> Result<Self> {
        let moves: Self = document.parse()?;
        document.require_format(moves.format)?;
        let count = moves.moves.len();
        document.field("moves").within(count, 0..=MOST_MOVES)?;
        Ok(moves)
    }

    /// How many steps have been left. A return from an earlier step leaves no new one.
    pub fn steps_left(&self) -> usize {
        let mut is_back = false;
        let leaves = |made: &&Move| match made {
            Move::Back(_) => {
                is_back = true;
                false
            }
            Move::Next => !std::mem::take(&mut is_back),
            _ => false,
        };
        self.moves.iter().filter(leaves).count()
    }

    /// See [`SavedProgress::is_carried_over`].
    pub(super) fn is_carried_over(&self) -> bool {
        let progress = self.progress.as_ref();
        progress.is_some_and(|progress| progress.is_carried_over)
    }

    /// The file, with a line for each move and each step.
    pub fn text(&self) -> String {
        let mut fields = vec![
            ("format", "1".to_owned()),
            ("lab", quoted(&self.lab)),
            ("class", self.class.to_string()),
            ("student", quoted(&self.student)),
        ];
        fields.extend(self.edition.map(|edition| ("edition", edition.to_string())));
        fields.extend(self.score.map(|score| ("score", score.to_string())));
        fields.extend(
            self.revisions
                .iter()
                .map(|both| ("revisions", as_ron(both))),
        );
        fields.push(("moves", list(&self.moves, "    ")));
        fields.extend(
            self.progress
                .iter()
                .map(|progress| ("progress", progress.text())),
        );
        format!("Moves{}\n", structure(&fields, ""))
    }
}

impl SavedProgress {
    fn text(&self) -> String {
        let mut fields = vec![
            ("score", self.score.to_string()),
            ("is_finished", self.is_finished.to_string()),
            ("steps", list(&self.steps, "        ")),
        ];
        if self.is_carried_over {
            fields.push(("is_carried_over", "true".to_owned()));
            fields.push(("retired", list(&self.retired, "        ")));
        }
        structure(&fields, "    ")
    }
}

/// Brackets with a line for each field.
fn structure(fields: &[(&str, String)], indent: &str) -> String {
    let mut text = "(\n".to_owned();
    for (name, value) in fields {
        let _ = writeln!(text, "{indent}    {name}: {value},");
    }
    text + indent + ")"
}
