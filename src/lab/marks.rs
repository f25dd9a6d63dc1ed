//! A report's row of the gradebook, as plain data.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::export::{Cell, Sheet};

const COLUMNS: [&str; 15] = [
    "student",
    "lab",
    "class",
    "score",
    "stars",
    "claimed_score",
    "steps_done",
    "hints",
    "status",
    "file",
    "replayed_score",
    "remark",
    "reports_by_student",
    "is_best",
    "repeat",
];

/// How far a report's score can be trusted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
pub enum MarkStatus {
    #[default]
    Checked,
    ScoreDiffers,
    OtherClass,
    /// With the other student's file.
    SameMoves(String),
    Unfinished,
    /// With the cause.
    NotReplayed(String),
    EarlierRelease,
}

/// The words of the column `status`.
impl fmt::Display for MarkStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Checked => write!(f, "checked"),
            Self::ScoreDiffers => write!(f, "the claimed score differs"),
            Self::OtherClass => write!(f, "another class seed"),
            Self::SameMoves(file) => write!(f, "the same moves as {file}"),
            Self::Unfinished => write!(f, "not finished"),
            Self::NotReplayed(cause) => write!(f, "not replayed: {cause}"),
            Self::EarlierRelease => write!(f, "earlier release"),
        }
    }
}

/// A report's place among its student's reports of the lab.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Repeat {
    pub reports: usize,
    pub is_best: bool,
    /// How it stands to the best; empty for that one.
    pub remark: String,
}

/// One file's row. What a file does not say, or what could not be worked out, is `None`.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Mark {
    pub student: Option<String>,
    pub lab: Option<String>,
    pub class: Option<u64>,
    pub score: Option<u32>,
    pub stars: Option<usize>,
    pub claimed_score: Option<u32>,
    pub steps_done: Option<usize>,
    pub hints: Option<usize>,
    pub status: MarkStatus,
    pub file: String,
    pub replayed_score: Option<u32>,
    /// For a report of an earlier release, what its status would otherwise have said.
    pub remarks: Vec<MarkStatus>,
    pub repeat: Option<Repeat>,
}

impl Mark {
    /// Whether its student has a better report of the lab, or one as good.
    pub fn is_repeat(&self) -> bool {
        self.repeat.as_ref().is_some_and(|repeat| !repeat.is_best)
    }

    pub fn sheet(marks: &[Self]) -> Sheet<{ COLUMNS.len() }> {
        Sheet {
            header: COLUMNS,
            rows: marks.iter().map(Self::cells).collect(),
        }
    }

    fn cells(&self) -> [Cell; COLUMNS.len()] {
        let text = |text: Option<&str>| text.map_or(Cell::Empty, |text| Cell::Text(text.into()));
        let score = |score: Option<u32>| score.map_or(Cell::Empty, |n| Cell::Count(n.into()));
        let count = |count: Option<usize>| count.map_or(Cell::Empty, |n| Cell::Count(n as u64));
        let repeat = self.repeat.as_ref();
        let remarks: Vec<_> = self.remarks.iter().map(MarkStatus::to_string).collect();
        [
            text(self.student.as_deref()),
            text(self.lab.as_deref()),
            self.class.map_or(Cell::Empty, Cell::Count),
            score(self.score),
            count(self.stars),
            score(self.claimed_score),
            count(self.steps_done),
            count(self.hints),
            Cell::Text(self.status.to_string()),
            Cell::Text(self.file.clone()),
            score(self.replayed_score),
            Cell::Text(remarks.join("; ")),
            count(repeat.map(|repeat| repeat.reports)),
            text(repeat.map(|repeat| if repeat.is_best { "yes" } else { "no" })),
            text(repeat.map(|repeat| &*repeat.remark)),
        ]
    }
}
