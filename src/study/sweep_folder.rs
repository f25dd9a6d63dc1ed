//! A folder of a sweep's runs. Each is a file of its own, so that work can be resumed and shared.

use std::path::{Path, PathBuf};

use super::sweep::Sweep;
use crate::input::{Problem, Result, storage, write_file};
use crate::model::revision::MODEL_REVISION;

/// The file that says which sweep and which model a folder's runs are of.
const MANIFEST: &str = "manifest.ron";
/// The model of the first release, whose manifests name none.
const UNNAMED_MODEL: &str = "3e75c8068e929597";

/// A folder that is known to be this sweep's.
pub struct SweepFolder<'a> {
    sweep: &'a Sweep,
    path: &'a Path,
}

fn manifest(sweep: &Sweep, model: &str) -> String {
    let model = match model {
        UNNAMED_MODEL => String::new(),
        _ => format!(", model: \"{model}\""),
    };
    let runs = sweep.runs();
    let fingerprint = sweep.fingerprint();
    format!("SweepRuns(format: 1, runs: {runs}, fingerprint: \"{fingerprint:016x}\"{model})\n")
}

impl<'a> SweepFolder<'a> {
    /// Refuses a folder that does not hold runs of this sweep.
    pub fn open(sweep: &'a Sweep, path: &'a Path) -> Result<Self> {
        let found = storage().read(&path.join(MANIFEST));
        if found.is_ok_and(|found| found == manifest(sweep, MODEL_REVISION).as_bytes()) {
            return Ok(Self { sweep, path });
        }
        let cause = "this folder does not hold runs of this sweep: the sweep, its scenario, their files or the program differ";
        Err(Problem::new(cause, "choose another folder, or remove this one").at(path.display()))
    }

    /// Takes a folder for this sweep's runs, unless it holds another's.
    pub fn claim(sweep: &'a Sweep, path: &'a Path) -> Result<Self> {
        if storage().exists(&path.join(MANIFEST)) || storage().exists(&path.join("runs")) {
            return Self::open(sweep, path);
        }
        write_file(
            &path.join(MANIFEST),
            manifest(sweep, MODEL_REVISION).as_bytes(),
        )?;
        Ok(Self { sweep, path })
    }

    fn run_path(&self, run: usize) -> PathBuf {
        self.path.join("runs").join(format!("{:07}.csv", run + 1))
    }

    /// The runs that have no file yet, counted from 0.
    pub fn missing_runs(&self) -> Vec<usize> {
        let is_missing = |run: &usize| !storage().exists(&self.run_path(*run));
        (0..self.sweep.runs()).filter(is_missing).collect()
    }

    /// Copies the runs that another folder has and this one lacks.
    pub fn take_over(&self, other: &SweepFolder) -> Result<()> {
        for run in self.missing_runs() {
            if let Ok(table) = storage().read(&other.run_path(run)) {
                write_file(&self.run_path(run), &table)?;
            }
        }
        Ok(())
    }

    /// Grows a run into its file.
    pub fn grow(&self, run: usize) -> Result<()> {
        let table = [self.sweep.header(), self.sweep.grow(run)?].concat();
        write_file(&self.run_path(run), &table)
    }

    /// All the runs as one table. Fails unless each is there, as it was written.
    pub fn table(&self) -> Result<Vec<u8>> {
        let header = self.sweep.header();
        let mut table = header.clone();
        for path in (0..self.sweep.runs()).map(|run| self.run_path(run)) {
            let file = storage().read(&path).unwrap_or_default();
            let Some(rows) = file.strip_prefix(&header[..]) else {
                let mend = "remove the changed file, and run the sweep again";
                return Err(
                    Problem::new("a file of one run has been changed", mend).at(path.display())
                );
            };
            table.extend(rows);
        }
        Ok(table)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_runs_of_another_model_are_refused() {
        let sweep = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/sweep.ron");
        let sweep = Sweep::load(sweep).unwrap();
        let folder = tempfile::tempdir().unwrap();
        for (model, is_taken) in [(MODEL_REVISION, true), ("another", false)] {
            let text = manifest(&sweep, model);
            write_file(&folder.path().join(MANIFEST), text.as_bytes()).unwrap();
            assert_eq!(SweepFolder::claim(&sweep, folder.path()).is_ok(), is_taken);
        }
    }
}
