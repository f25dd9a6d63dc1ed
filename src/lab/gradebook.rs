//! Gathers reports into one table. A report of this model and lab is scored by replaying its moves, and not by
//! what it says. Any other keeps the score that it recorded.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::definition::Lab;
use super::evaluator::LabEvaluator;
use super::game::{Game, stars};
use super::hand_ins::{Search, find_reports};
use super::marks::{Mark, MarkStatus, Repeat};
use super::mistakes::{ItemAnswer, ItemTally, answers_of};
use super::moves::{Move, Moves};
use super::report_file::ReportFile;
use crate::input::{EntryKind, Problem, Result};
use crate::model::revision::MODEL_REVISION;

/// The gradebook of a class.
#[derive(Deserialize, Serialize)]
pub struct Grades {
    /// One for each report.
    pub marks: Vec<Mark>,
    /// How the class did on each question, prediction and goal.
    pub items: Vec<ItemTally>,
    /// How many reports those count: each student's best of a lab, unless it is of an earlier release.
    pub tallied: usize,
    pub search: Search,
}

impl Grades {
    /// Grades the reports in these files, folders and zips.
    pub fn gather(paths: &[PathBuf], mut grader: Grader) -> Result<Self> {
        let search = find_reports(paths, &mut |file, report| grader.add(file, &report))?;
        Ok(grader.finish(search))
    }

    /// How many have another status than `checked`.
    pub fn unchecked(&self) -> usize {
        let is_unchecked = |mark: &&Mark| mark.status != MarkStatus::Checked;
        self.marks.iter().filter(is_unchecked).count()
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
            Reverse((grade.score, grade.status == MarkStatus::Checked))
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
    fn mark(self) -> Mark {
        let grade = self.grade;
        let stored = self.claim.as_ref().map(|claim| &claim.moves);
        let scored = stored.filter(|_| grade.score.is_some());
        let hints = |stored: &Moves| {
            stored
                .moves
                .iter()
                .filter(|made| **made == Move::Hint)
                .count()
        };
        let stars = |score| usize::from(grade.is_finished) * stars(score);
        Mark {
            student: stored.map(|stored| stored.student.clone()),
            lab: stored.map(|stored| stored.lab.clone()),
            class: stored.map(|stored| stored.class),
            score: grade.score,
            stars: grade.score.map(stars),
            claimed_score: self.claim.as_ref().and_then(|claim| claim.score),
            steps_done: scored.map(Moves::steps_left),
            hints: scored.map(hints),
            status: grade.status,
            file: self.file,
            replayed_score: grade.replayed_score,
            remarks: grade.remarks,
            repeat: self.repeat,
        }
    }
}

#[derive(Default)]
struct Grade {
    /// `None` if the report could be neither replayed nor taken at its word.
    score: Option<u32>,
    is_finished: bool,
    replayed_score: Option<u32>,
    status: MarkStatus,
    /// For a report of an earlier release, what its status would otherwise have said.
    remarks: Vec<MarkStatus>,
    /// `None` unless the replay marks them as they were marked for the student.
    answers: Option<Vec<ItemAnswer>>,
}

impl Grade {
    fn not_replayed(problem: &Problem) -> Self {
        Self {
            status: MarkStatus::NotReplayed(problem.cause().to_owned()),
            ..Self::default()
        }
    }
}

/// Grades reports one by one.
#[derive(Default)]
pub struct Grader {
    own_labs: Vec<Arc<Lab>>,
    class: Option<u64>,
    /// By lab, edition and class.
    evaluators: HashMap<(String, Option<u32>, u64), Result<Arc<LabEvaluator>>>,
    /// By lab and moves: the first two students whose reports were scored, each with a file.
    players: HashMap<(String, String), Vec<(String, String)>>,
    rows: Vec<GradeRow>,
}

impl Grader {
    /// `own_labs` are those that are not in the library; `class` is the seed that was set.
    pub fn new(own_labs: Vec<Arc<Lab>>, class: Option<u64>) -> Self {
        Self {
            own_labs,
            class,
            ..Self::default()
        }
    }

    /// Gives a file its row, whether or not it is a report.
    pub fn add(&mut self, file: String, report: &Result<ReportFile>) {
        let grade = match report {
            Ok(report) => self.grade(report, &file),
            Err(problem) => Grade::not_replayed(problem),
        };
        self.rows.push(GradeRow {
            file,
            claim: report.as_ref().ok().map(Claim::of),
            grade,
            repeat: None,
        });
    }

    pub fn finish(mut self, search: Search) -> Grades {
        mark_repeats(&mut self.rows);
        let is_best = |row: &&GradeRow| row.repeat.as_ref().is_some_and(|own| own.is_best);
        let best = self.rows.iter().filter(is_best);
        let answers: Vec<_> = best.filter_map(|row| row.grade.answers.as_ref()).collect();
        Grades {
            tallied: answers.len(),
            items: ItemTally::of(answers.into_iter().flatten()),
            marks: self.rows.into_iter().map(GradeRow::mark).collect(),
            search,
        }
    }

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
                status: MarkStatus::EarlierRelease,
                answers: None,
                remarks: self.doubts(report, score, report.is_finished),
            },
            (None, Ok(game)) => {
                let doubts = self.doubts(report, game.score(), game.is_finished());
                Grade {
                    score: Some(game.score()),
                    is_finished: game.is_finished(),
                    replayed_score: Some(game.score()),
                    status: doubts.into_iter().next().unwrap_or(MarkStatus::Checked),
                    answers: answers_of(&game).ok(),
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
            LabEvaluator::new(lab.in_edition(stored.edition)?, stored.class).map(Arc::new)
        };
        let key = (stored.lab.clone(), stored.edition, stored.class);
        self.evaluators.entry(key).or_insert_with(load).clone()
    }

    /// The gravest first. None of these needs the model.
    fn doubts(&self, report: &ReportFile, score: u32, is_finished: bool) -> Vec<MarkStatus> {
        let stored = &report.moves;
        let student = student_key(stored);
        let mut players = self.players.get(&game_key(stored)).into_iter().flatten();
        let mut doubts = Vec::new();
        if report.claimed_score() != Some(score) {
            doubts.push(MarkStatus::ScoreDiffers);
        }
        if self.class.is_some_and(|class| class != stored.class) {
            doubts.push(MarkStatus::OtherClass);
        }
        if let Some((_, twin)) = players.find(|(other, _)| *other != student) {
            doubts.push(MarkStatus::SameMoves(twin.clone()));
        }
        if !is_finished {
            doubts.push(MarkStatus::Unfinished);
        }
        doubts
    }
}
