//! `phytomer gradebook`

use std::path::PathBuf;
use std::sync::Arc;

use super::terminal::{say, warn};
use crate::input::{Problem, Result, counted, ending, require_distinct, storage, write_file};
use crate::lab::{Grader, Grades, ItemTally, Lab, Mark, no_reports};

/// Gathers students' lab reports into one table, and replays their moves to check the scores
#[derive(clap::Args)]
pub struct Gradebook {
    /// Reports, or folders and zips of them
    #[arg(required = true, value_name = "REPORT")]
    reports: Vec<PathBuf>,
    /// The table to write: .csv, or .xlsx for Excel
    #[arg(long, value_name = "F")]
    out: PathBuf,
    /// Also writes how the class did on each question, prediction and goal: .csv or .xlsx
    #[arg(long, value_name = "F")]
    questions: Option<PathBuf>,
    /// The file of a lab of your own that reports are of; may be given several times
    #[arg(long, value_name = "LAB.ron")]
    lab: Vec<String>,
    /// Marks the reports that were played with another class seed
    #[arg(long, value_name = "N")]
    class: Option<u64>,
}

impl Gradebook {
    pub fn execute(self) -> Result<()> {
        let labs = self
            .lab
            .iter()
            .map(|name| Lab::load(name).map(Arc::new))
            .collect::<Result<Vec<_>>>()?;
        if self.questions.as_ref().map(|path| storage().absolute(path))
            == Some(storage().absolute(&self.out))
        {
            let cause = "--out and --questions name the same file";
            return Err(Problem::new(cause, "give each a file of its own").at(self.out.display()));
        }
        let grades = Grades::gather(&self.reports, Grader::new(labs, self.class))?;
        grades.search.passed_over.iter().for_each(warn);
        let sources = &grades.search.sources;
        if grades.marks.is_empty() || !sources.iter().any(|path| storage().is_file(path)) {
            return Err(no_reports().at(self.reports[0].display()));
        }
        for out in self.questions.iter().chain([&self.out]) {
            require_distinct(out, sources)?;
        }
        let table = Mark::sheet(&grades.marks).bytes_for(&self.out, "Grades")?;
        write_file(&self.out, &table)?;
        say(format_args!(
            "Wrote {} to {}; {} of them need a look: see `status`",
            counted(grades.marks.len(), "report"),
            self.out.display(),
            grades.unchecked()
        ));
        let repeats = grades.marks.iter().filter(|mark| mark.is_repeat()).count();
        if repeats > 0 {
            say(format_args!(
                "{repeats} of them are a student's further reports of a lab: see `is_best` and `repeat`"
            ));
        }
        if let Some(out) = &self.questions {
            write_file(
                out,
                &ItemTally::sheet(&grades.items).bytes_for(out, "Questions")?,
            )?;
            let reports = counted(grades.tallied, "report");
            say(format_args!(
                "Wrote the first answers of {reports} to {}",
                out.display()
            ));
        }
        if ending(&self.out) != "xlsx" && !table.is_ascii() {
            say(
                "Excel garbles accents and Chinese in a .csv file: for Excel, end `--out` in .xlsx",
            );
        }
        Ok(())
    }
}
