//! `phytomer sweep`

use std::path::PathBuf;

use super::{note, progress_bar, say};
use crate::export::write_file;
use crate::input::Result;
use crate::input::tasks::in_parallel;
use crate::study::Sweep as Plan;

/// Grows every combination of factors and seeds, on all cores, into sweep.csv. Run it again to resume
#[derive(clap::Args)]
pub struct Sweep {
    /// The sweep file
    #[arg(value_name = "SWEEP.ron")]
    sweep: PathBuf,
    /// The folder for the runs and the table
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Grows only part I of N, from 1; the last part to end in a folder writes the table
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    shard: Option<(usize, usize)>,
    /// First takes over the runs that shards left in other folders
    #[arg(long, value_name = "DIR", num_args = 1..)]
    merge: Vec<PathBuf>,
}

fn parse_shard(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers = text
        .split_once('/')
        .and_then(|(part, parts)| Some((part.parse().ok()?, parts.parse().ok()?)));
    numbers
        .filter(|(part, parts)| part <= parts && *parts > 0)
        .ok_or("write a part and the number of parts, as in 2/8")
}

impl Sweep {
    pub fn execute(self) -> Result<()> {
        let plan = Plan::read(&self.sweep)?;
        self.merge
            .iter()
            .try_for_each(|folder| plan.require_own(folder))?;
        plan.claim(&self.out)?;
        let missing = || (0..plan.runs()).filter(|&run| !Plan::run_path(&self.out, run).exists());
        for run in missing() {
            let found = self
                .merge
                .iter()
                .find_map(|folder| std::fs::read(Plan::run_path(folder, run)).ok());
            found.map_or(Ok(()), |bytes| {
                write_file(&Plan::run_path(&self.out, run), &bytes)
            })?;
        }
        let (part, parts) = self.shard.unwrap_or((1, 1));
        let wanted: Vec<usize> = missing()
            .filter(|run| (run + 1) % parts == part % parts)
            .collect();
        note(format_args!(
            "Growing {} of {} runs; {} are done already",
            wanted.len(),
            plan.runs(),
            plan.runs() - missing().count()
        ));
        let bar = progress_bar(wanted.len() as u64);
        let outcomes = in_parallel(wanted.len(), |job| {
            let written = plan
                .grow(wanted[job])
                .and_then(|table| write_file(&Plan::run_path(&self.out, wanted[job]), &table));
            bar.inc(1);
            written.map_err(|problem| (wanted[job], problem))
        });
        bar.finish_and_clear();
        if let Some((run, problem)) = outcomes.iter().find_map(|outcome| outcome.clone().err()) {
            note(format_args!(
                "{} runs failed, and the others are kept. The first is run {}:",
                outcomes.iter().filter(|outcome| outcome.is_err()).count(),
                run + 1
            ));
            return Err(problem);
        }
        let out = self.out.join("sweep.csv");
        match (missing().count(), plan.table(&self.out)) {
            (_, Some(table)) => write_file(&out, &table).map(|()| {
                say(format_args!(
                    "Wrote {} runs to {}",
                    plan.runs(),
                    out.display()
                ))
            }),
            (0, None) => Err(crate::input::Problem::new(
                "a file of one run has been changed",
                "remove the changed file, and run the sweep again",
            )
            .at(self.out.join("runs").display())),
            (left, None) => {
                say(format_args!(
                    "This part is done; {left} runs of other parts are not in {} yet",
                    self.out.display()
                ));
                Ok(())
            }
        }
    }
}
