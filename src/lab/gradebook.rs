//! Gathers reports into one table. A report of this model and lab is scored by replaying its moves, and not by
//! what it says. Any other keeps the score that it recorded.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::definition::Lab;
use super::evaluator::LabEvaluator;
use super::game::{Game, stars};
use super::hand_ins::{Search, find_reports};
use super::moves::{Move, Moves};
use super::report_file::ReportFile;
use crate::export::{Cell, Sheet};
use crate::input::{EntryKind, Problem, Result};
use crate::model::revision::MODEL_REVISION;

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
const CHECKED: &str = "checked";

/// The gradebook of a class.
pub struct Grades {
    /// A row for each report.
    pub sheet: Sheet<{ COLUMNS.len() }>,
    /// How many have another status than `checked`.
    pub unchecked: usize,
    /// How many are not their student's best of the lab.
    pub repeats: usize,
    pub search: Search,
}

impl Grades {
    /// Grades the reports in these files, folders and zips. `own_labs` are those that are not in the
    /// library; `class` is the seed that was set.
    pub fn gather(paths: &[PathBuf], own_labs: &[Arc<Lab>], class: Option<u64>) -> Result<Self> {
        let mut grader = Grader {
            own_labs,
            class,
            evaluators: HashMap::new(),
            players: HashMap::new(),
        };
        let mut rows = Vec::new();
        let search = find_reports(paths, &mut |file, report| {
            let grade = match &report {
                Ok(report) => grader.grade(report, &file),
                Err(problem) => Grade::not_replayed(problem),
            };
            rows.push(GradeRow {
                file,
                claim: report.as_ref().ok().map(Claim::of),
                grade,
                repeat: None,
            });
        })?;
        mark_repeats(&mut rows);
        let count = |is_counted: fn(&&GradeRow) -> bool| rows.iter().filter(is_counted).count();
        Ok(Self {
            unchecked: count(|row| row.grade.status != CHECKED),
            repeats: count(|row| row.repeat.as_ref().is_some_and(|repeat| !repeat.is_best)),
            sheet: Sheet {
                header: COLUMNS,
                rows: rows.into_iter().map(GradeRow::cells).collect(),
            },
            search,
        })
    }
}

/// A name is the same whatever its letter case and blanks.
fn student_key(stored: &Moves) -> String {
    stored.student.to_lowercase().split_whitespace().collect()
}

/// The lab and the moves.
fn game_key(stored: &Moves) -> (String, String) {
    (stored.lab.clone(), format!("{:?}", stored.moves))
}

/// What a report says of itself.
struct Claim {
    moves: Moves,
    score: Option<u32>,
}

impl Claim {
    fn of(report: &ReportFile) -> Self {
        Self {
            moves: Moves {
                progress: None,
                ..report.moves.clone()
            },
            score: report.claimed_score(),
        }
    }
}

/// A report's place among its student's reports of the lab.
struct Repeat {
    reports: usize,
    is_best: bool,
    /// How it stands to the best; empty for that one.
    remark: String,
}

struct GradeRow {
    file: String,
    /// `None` if the file is no report.
    claim: Option<Claim>,
    grade: Grade,
    repeat: Option<Repeat>,
}

/// Reports carry no time, so the best stands for a student, and not the latest. Those without a
/// name stand alone.
fn mark_repeats(rows: &mut [GradeRow]) {
    let mut by_student: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, row) in rows.iter().enumerate() {
        if let Some(Claim { moves, .. }) = &row.claim {
            let student = student_key(moves);
            let nameless = student.is_empty().then_some(index);
            let key = (student, nameless, moves.lab.clone());
            by_student.entry(key).or_default().push(index);
        }
    }
    for mut own in by_student.into_values() {
        own.sort_by_key(|&index| {
            let grade = &rows[index].grade;
            Reverse((grade.score, grade.status == CHECKED))
        });
        let best = own[0];
        for &index in &own {
            let [this, other] = [index, best].map(|at| rows[at].claim.as_ref().map(|c| &c.moves));
            let remark = match (index == best, this == other) {
                (true, _) => String::new(),
                (_, true) => format!("a copy of {}", rows[best].file),
                (_, false) => format!("another try; the best is {}", rows[best].file),
            };
            rows[index].repeat = Some(Repeat {
                reports: own.len(),
                is_best: index == best,
                remark,
            });
        }
    }
}

impl GradeRow {
    fn cells(self) -> [Cell; COLUMNS.len()] {
        let text = |text: Option<&str>| text.map_or(Cell::Empty, |text| Cell::Text(text.into()));
        let score = |score: Option<u32>| score.map_or(Cell::Empty, |n| Cell::Count(n.into()));
        let count = |count: Option<usize>| count.map_or(Cell::Empty, |n| Cell::Count(n as u64));
        let grade = self.grade;
        let repeat = self.repeat.as_ref();
        let stored = self.claim.as_ref().map(|claim| &claim.moves);
        let made = |kind: Move| {
            let scored = stored.filter(|_| grade.score.is_some())?;
            Some(scored.moves.iter().filter(|made| **made == kind).count())
        };
        let stars = |score| usize::from(grade.is_finished) * stars(score);
        [
            text(stored.map(|stored| &*stored.student)),
            text(stored.map(|stored| &*stored.lab)),
            stored.map_or(Cell::Empty, |stored| Cell::Count(stored.class)),
            score(grade.score),
            count(grade.score.map(stars)),
            score(self.claim.as_ref().and_then(|claim| claim.score)),
            count(stored.map(Moves::steps_left)),
            count(made(Move::Hint)),
            Cell::Text(grade.status),
            Cell::Text(self.file),
            score(grade.replayed_score),
            Cell::Text(grade.remarks.join("; ")),
            count(repeat.map(|repeat| repeat.reports)),
            text(repeat.map(|repeat| if repeat.is_best { "yes" } else { "no" })),
            text(repeat.map(|repeat| &*repeat.remark)),
        ]
    }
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

impl Grade {
    fn not_replayed(problem: &Problem) -> Self {
        Self {
            status: format!("not replayed: {}", problem.cause()),
            ..Self::default()
        }
    }
}

struct Grader<'a> {
    own_labs: &'a [Arc<Lab>],
    class: Option<u64>,
    /// By lab, edition and class.
    evaluators: HashMap<(String, Option<u32>, u64), Result<Arc<LabEvaluator>>>,
    /// By lab and moves: the first two students whose reports were scored, each with a file.
    players: HashMap<(String, String), Vec<(String, String)>>,
}

impl Grader<'_> {
    fn grade(&mut self, report: &ReportFile, file: &str) -> Grade {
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
        let players = self.players.entry(game_key(stored)).or_default();
        let student = student_key(stored);
        if players.len() < 2 && players.iter().all(|(other, _)| *other != student) {
            players.push((student, file.to_owned()));
        }
        grade
    }

    /// A report names its lab, and never a file to open.
    fn evaluator(&mut self, stored: &Moves) -> Result<Arc<LabEvaluator>> {
        let load = || {
            let lab = match self.own_labs.iter().find(|lab| lab.name == stored.lab) {
                Some(lab) => lab.clone(),
                None => Arc::new(Lab::parse(EntryKind::Labs.find(&stored.lab)?)?),
            };
            LabEvaluator::new(lab.for_moves(stored)?, stored.class).map(Arc::new)
        };
        let key = (stored.lab.clone(), stored.edition, stored.class);
        self.evaluators.entry(key).or_insert_with(load).clone()
    }

    /// The gravest first. None of these needs the model.
    fn doubts(&self, report: &ReportFile, score: u32, is_finished: bool) -> Vec<String> {
        let stored = &report.moves;
        let student = student_key(stored);
        let mut players = self.players.get(&game_key(stored)).into_iter().flatten();
        let mut doubts = Vec::new();
        if report.claimed_score() != Some(score) {
            doubts.push("the claimed score differs".to_owned());
        }
        if self.class.is_some_and(|class| class != stored.class) {
            doubts.push("another class seed".to_owned());
        }
        if let Some((_, twin)) = players.find(|(other, _)| *other != student) {
            doubts.push(format!("the same moves as {twin}"));
        }
        if !is_finished {
            doubts.push("not finished".to_owned());
        }
        doubts
    }
}
