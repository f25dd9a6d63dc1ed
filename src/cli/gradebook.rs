//! `phytomer gradebook`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::terminal::say;
use crate::input::{Problem, Result, ending, require_distinct, storage, write_file};
use crate::lab::{Lab, gradebook};

/// Gathers students' lab reports into one table, and replays their moves to check the scores
#[derive(clap::Args)]
pub struct Gradebook {
    /// Reports, or folders of them
    #[arg(required = true, value_name = "REPORT")]
    reports: Vec<PathBuf>,
    /// The table to write
    #[arg(long, value_name = "F.csv")]
    out: PathBuf,
    /// The file of a lab of your own that reports are of; may be given several times
    #[arg(long, value_name = "LAB.ron")]
    lab: Vec<String>,
    /// Marks the reports that were played with another class seed
    #[arg(long, value_name = "N")]
    class: Option<u64>,
}

/// The pages in a folder, or else the path itself.
fn reports_at(path: &Path) -> Vec<PathBuf> {
    let Ok(mut files) = storage().list(path) else {
        return vec![path.to_owned()];
    };
    files.retain(|file| ending(file).starts_with("htm"));
    files
}

impl Gradebook {
    pub fn execute(self) -> Result<()> {
        let mut reports: Vec<PathBuf> = self
            .reports
            .iter()
            .flat_map(|path| reports_at(path))
            .collect();
        reports.sort();
        reports.dedup();
        if !reports.iter().any(|path| storage().is_file(path)) {
            return Err(Problem::new(
                "there is no report here",
                "name the .html files that the students saved, or their folder",
            )
            .at(self.reports[0].display()));
        }
        require_distinct(&self.out, &reports)?;
        let labs = self
            .lab
            .iter()
            .map(|name| Lab::load(name).map(Arc::new))
            .collect::<Result<Vec<_>>>()?;
        let (table, unchecked) = gradebook(&reports, &labs, self.class);
        write_file(&self.out, &table)?;
        say(format_args!(
            "Wrote {} reports to {}; {unchecked} of them need a look: see `status`",
            reports.len(),
            self.out.display()
        ));
        Ok(())
    }
}
