//! The long jobs of the teacher's desk, in pieces. They run on another thread or, in a browser, in
//! another Web Worker, so calls and replies are plain data.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::definition::Lab;
use super::evaluator::LabEvaluator;
use super::gradebook::{Grader, Grades};
use super::hand_ins::{Search, find_reports, no_reports};
use super::html::worksheet;
use super::lesson_plan::lesson_plan;
use super::report_file::ReportFile;
use super::solver::verify;
use crate::input::{Document, Problem, ProblemParts, Result};

/// A page for the teacher to print.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub enum Printout {
    Plan,
    Worksheet,
    Key,
}

#[derive(Deserialize, Serialize)]
pub enum DeskCall {
    /// A page of a lab, for a class.
    Print(Document, u64, Printout),
    /// Plays a lab as well as it can, for each of these classes.
    Verify(Document, Vec<u64>),
    Mark {
        paths: Vec<PathBuf>,
        /// Labs that the library may lack.
        own_labs: Vec<Document>,
        /// The one that all reports should be of.
        class: Option<u64>,
    },
    /// Does the next piece of the job that was begun.
    Continue,
}

/// Each class, with the ways in which the lab fails it.
pub type ClassFaults = Vec<(u64, Vec<String>)>;

#[derive(Deserialize, Serialize)]
pub enum DeskReply {
    /// So many pieces are done, of so many.
    Progress(usize, usize),
    Printed(String),
    Verified(ClassFaults),
    Marked(Grades),
    Refused(ProblemParts),
}

/// The job that has been begun.
#[derive(Default)]
pub enum DeskServer {
    #[default]
    Idle,
    Verifying(Arc<Lab>, Vec<u64>, ClassFaults),
    Marking(Box<Marking>),
}

pub struct Marking {
    grader: Grader,
    waiting: VecDeque<(String, Result<ReportFile>)>,
    total: usize,
    search: Search,
}

/// A file's path from the dropped file or folder on, which is all that the teacher knows it by.
fn short_name(file: String, paths: &[PathBuf]) -> String {
    let path = Path::new(&file);
    let root = paths.iter().find(|root| path.starts_with(root));
    let short = root.and_then(|root| path.strip_prefix(root.parent()?).ok());
    short.map_or(file.clone(), |short| short.display().to_string())
}

impl Marking {
    fn begin(paths: &[PathBuf], grader: Grader) -> Result<Self> {
        let mut waiting = VecDeque::new();
        let search = find_reports(paths, &mut |file, report| {
            waiting.push_back((short_name(file, paths), report));
        })?;
        if waiting.is_empty() {
            return Err(no_reports());
        }
        Ok(Self {
            grader,
            total: waiting.len(),
            waiting,
            search,
        })
    }
}

impl DeskServer {
    pub fn answer(&mut self, call: DeskCall) -> DeskReply {
        let refuse = |problem: Problem| DeskReply::Refused(problem.into_parts());
        self.obey(call).unwrap_or_else(refuse)
    }

    fn obey(&mut self, call: DeskCall) -> Result<DeskReply> {
        let parse = |document| Lab::parse(document).map(Arc::new);
        match call {
            DeskCall::Print(lab, class, printout) => {
                let evaluator = Arc::new(LabEvaluator::new(parse(lab)?, class)?);
                let page = match printout {
                    Printout::Plan => lesson_plan(evaluator),
                    _ => worksheet(evaluator, printout == Printout::Key),
                };
                page.map(DeskReply::Printed)
            }
            DeskCall::Verify(lab, classes) => {
                let count = classes.len();
                *self = Self::Verifying(parse(lab)?, classes, Vec::new());
                Ok(DeskReply::Progress(0, count))
            }
            DeskCall::Mark {
                paths,
                own_labs,
                class,
            } => {
                let own_labs = own_labs.into_iter().map(parse).collect::<Result<_>>()?;
                let marking = Marking::begin(&paths, Grader::new(own_labs, class))?;
                let count = marking.total;
                *self = Self::Marking(Box::new(marking));
                Ok(DeskReply::Progress(0, count))
            }
            DeskCall::Continue => self.next_piece(),
        }
    }

    fn next_piece(&mut self) -> Result<DeskReply> {
        match std::mem::take(self) {
            Self::Idle => Err(Problem::new("no job has been begun", "ask for it again")),
            Self::Verifying(lab, classes, mut found) => {
                let Some(&class) = classes.get(found.len()) else {
                    return Ok(DeskReply::Verified(found));
                };
                let verdict = verify(Arc::new(LabEvaluator::new(lab.clone(), class)?))?;
                found.push((class, verdict.faults));
                let progress = DeskReply::Progress(found.len(), classes.len());
                *self = Self::Verifying(lab, classes, found);
                Ok(progress)
            }
            Self::Marking(mut marking) => {
                let Some((file, report)) = marking.waiting.pop_front() else {
                    return Ok(DeskReply::Marked(marking.grader.finish(marking.search)));
                };
                marking.grader.add(file, &report);
                let done = marking.total - marking.waiting.len();
                let progress = DeskReply::Progress(done, marking.total);
                *self = Self::Marking(marking);
                Ok(progress)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::{EntryKind, write_file};
    use crate::lab::marks::MarkStatus;
    use crate::testing::zipped;

    /// Each reply passes through RON, as between Web Workers. Returns the progress and the last reply.
    fn run(mut call: DeskCall) -> (Vec<(usize, usize)>, DeskReply) {
        let mut server = DeskServer::default();
        let mut progress = Vec::new();
        loop {
            let sent = ron::from_str(&ron::to_string(&call).unwrap()).unwrap();
            match ron::from_str(&ron::to_string(&server.answer(sent)).unwrap()).unwrap() {
                DeskReply::Progress(done, total) => progress.push((done, total)),
                last => return (progress, last),
            }
            call = DeskCall::Continue;
        }
    }

    #[test]
    fn reports_are_marked_one_by_one_and_named_from_the_dropped_zip_on() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("7b.zip");
        let earlier = include_bytes!("../../tests/released/report-unfinished.html");
        let zip = zipped(&[("ada/r.html", earlier), ("bo/r.html", b"<p>Sorry")]);
        write_file(&path, &zip).unwrap();
        let (progress, reply) = run(DeskCall::Mark {
            paths: vec![path],
            own_labs: Vec::new(),
            class: None,
        });
        assert_eq!(progress, [(0, 2), (1, 2), (2, 2)]);
        let DeskReply::Marked(grades) = reply else {
            panic!("no marks came");
        };
        let [ada, bo] = &grades.marks[..] else {
            panic!("{:?}", grades.marks);
        };
        assert_eq!((&*ada.file, ada.score), ("7b.zip/ada/r.html", Some(39)));
        assert!(matches!(bo.status, MarkStatus::NotReplayed(_)));
        assert!(grades.items.is_empty(), "an earlier release is not tallied");
    }

    #[test]
    fn a_lab_is_verified_class_by_class() {
        let lab = EntryKind::Labs.get("tree-architect").unwrap();
        let (progress, reply) = run(DeskCall::Verify(lab, vec![3, 4]));
        assert_eq!(progress, [(0, 2), (1, 2), (2, 2)]);
        assert!(matches!(reply, DeskReply::Verified(all) if all == [(3, vec![]), (4, vec![])]));
    }
}
