//! Gathers reports into one table. A report of this model and lab is scored by replaying its moves, and not by
//! what it says. Any other keeps the score that it recorded.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::definition::Lab;
use super::evaluator::LabEvaluator;
use super::game::{Game, stars};
use super::moves::{Move, Moves};
use super::report_file::ReportFile;
use crate::export::{Csv, text_cell};
use crate::input::{EntryKind, Problem, Result};
use crate::model::revision::MODEL_REVISION;

const COLUMNS: [&str; 12] = [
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
];
const CHECKED: &str = "checked";

/// A row for each report, and how many need a look. `own_labs` are those that are not in the library; `class`
/// is the seed that was set.
pub fn gradebook(
    reports: &[PathBuf],
    own_labs: &[Arc<Lab>],
    class: Option<u64>,
) -> (Vec<u8>, usize) {
    let mut grader = Grader {
        own_labs,
        class,
        evaluators: HashMap::new(),
        seen: Vec::new(),
    };
    let mut table = Csv::new(COLUMNS);
    let mut unchecked = 0;
    for path in reports {
        let report = ReportFile::read(path);
        let grade = match &report {
            Ok(report) => grader.grade(report, path),
            Err(problem) => Grade::not_replayed(problem),
        };
        unchecked += usize::from(grade.status != CHECKED);
        let cells = grade.cells(report.as_ref().ok(), path);
        table.row(cells.map(|cell| text_cell(&cell)));
    }
    (table.bytes(), unchecked)
}

#[derive(Default)]
struct Grade {
    /// `None` if the report could be neither replayed nor taken at its word.
    score: Option<u32>,
    is_finished: bool,
    replayed_score: Option<u32>,
    status: String,
    /// For a report of an earlier release, what its status would otherwise have said.
    remarks: Vec<String>,
}

fn cell(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

impl Grade {
    fn not_replayed(problem: &Problem) -> Self {
        Self {
            status: format!("not replayed: {}", problem.cause()),
            ..Self::default()
        }
    }

    fn cells(self, report: Option<&ReportFile>, path: &Path) -> [String; COLUMNS.len()] {
        let stored = report.map(|report| &report.moves);
        let count = |kind: Move| {
            let scored = stored.filter(|_| self.score.is_some())?;
            Some(scored.moves.iter().filter(|made| **made == kind).count())
        };
        let stars = |score| usize::from(self.is_finished) * stars(score);
        [
            cell(stored.map(|stored| &stored.student)),
            cell(stored.map(|stored| &stored.lab)),
            cell(stored.map(|stored| stored.class)),
            cell(self.score),
            cell(self.score.map(stars)),
            cell(report.and_then(ReportFile::claimed_score)),
            cell(count(Move::Next)),
            cell(count(Move::Hint)),
            self.status,
            path.display().to_string(),
            cell(self.replayed_score),
            self.remarks.join("; "),
        ]
    }
}

struct Grader<'a> {
    own_labs: &'a [Arc<Lab>],
    class: Option<u64>,
    /// By lab and class.
    evaluators: HashMap<(String, u64), Result<Arc<LabEvaluator>>>,
    /// The reports that have been given a score.
    seen: Vec<(Moves, &'a Path)>,
}

impl<'a> Grader<'a> {
    fn grade(&mut self, report: &ReportFile, path: &'a Path) -> Grade {
        let stored = &report.moves;
        let evaluator = self.evaluator(stored);
        let is_earlier = match &evaluator {
            Ok(evaluator) => !evaluator.can_check(stored),
            Err(_) => stored
                .revisions
                .as_ref()
                .is_none_or(|both| both.model != MODEL_REVISION),
        };
        let recorded = stored.score.filter(|score| is_earlier && *score <= 100);
        let replayed =
            evaluator.and_then(|evaluator| Game::replay(evaluator, stored, &report.document));
        let grade = match (recorded, replayed) {
            (Some(score), replayed) => Grade {
                score: Some(score),
                is_finished: report.is_finished,
                replayed_score: replayed.ok().map(|game| game.score()),
                status: "earlier release".to_owned(),
                remarks: self.doubts(report, score, report.is_finished),
            },
            (None, Ok(game)) => {
                let doubts = self.doubts(report, game.score(), game.is_finished());
                Grade {
                    score: Some(game.score()),
                    is_finished: game.is_finished(),
                    replayed_score: Some(game.score()),
                    status: doubts.into_iter().next().unwrap_or(CHECKED.to_owned()),
                    remarks: Vec::new(),
                }
            }
            (None, Err(problem)) => return Grade::not_replayed(&problem),
        };
        self.seen.push((stored.clone(), path));
        grade
    }

    /// A report names its lab, and never a file to open.
    fn evaluator(&mut self, stored: &Moves) -> Result<Arc<LabEvaluator>> {
        let load = || {
            let lab = match self.own_labs.iter().find(|lab| lab.name == stored.lab) {
                Some(lab) => lab.clone(),
                None => Arc::new(Lab::parse(EntryKind::Labs.find(&stored.lab)?)?),
            };
            LabEvaluator::new(lab, stored.class).map(Arc::new)
        };
        let key = (stored.lab.clone(), stored.class);
        self.evaluators.entry(key).or_insert_with(load).clone()
    }

    /// The gravest first. None of these needs the model.
    fn doubts(&self, report: &ReportFile, score: u32, is_finished: bool) -> Vec<String> {
        let stored = &report.moves;
        let is_twin = |(other, _): &&(Moves, &Path)| {
            other.student != stored.student
                && other.lab == stored.lab
                && other.moves == stored.moves
        };
        let mut doubts = Vec::new();
        if report.claimed_score() != Some(score) {
            doubts.push("the claimed score differs".to_owned());
        }
        if self.class.is_some_and(|class| class != stored.class) {
            doubts.push("another class seed".to_owned());
        }
        if let Some((_, twin)) = self.seen.iter().find(is_twin) {
            doubts.push(format!("the same moves as {}", twin.display()));
        }
        if !is_finished {
            doubts.push("not finished".to_owned());
        }
        doubts
    }
}
