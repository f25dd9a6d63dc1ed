//! `phytomer sweep`

use std::path::PathBuf;

use super::terminal::{note, progress_bar, say};
use crate::input::tasks::in_parallel;
use crate::input::{Result, agreed, write_file};
use crate::study::{self, SweepFolder};

/// Grows every combination of factors and seeds, on all cores, into sweep.csv. Run it again to resume
#[derive(clap::Args)]
pub struct SweepCommand {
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

impl SweepCommand {
    pub fn execute(self) -> Result<()> {
        let sweep = study::Sweep::load(&self.sweep)?;
        let runs = sweep.runs();
        let shards = self
            .merge
            .iter()
            .map(|path| SweepFolder::open(&sweep, path));
        let shards = shards.collect::<Result<Vec<_>>>()?;
        let folder = SweepFolder::claim(&sweep, &self.out)?;
        for shard in &shards {
            folder.take_over(shard)?;
        }
        let mut wanted = folder.missing_runs();
        let done = runs - wanted.len();
        if let Some((part, parts)) = self.shard {
            wanted.retain(|run| (run + 1) % parts == part % parts);
        }
        note(agreed(format!(
            "Growing {} of {runs} runs; {done} are done already",
            wanted.len()
        )));
        grow(&folder, &wanted)?;
        let left = folder.missing_runs().len();
        if left > 0 {
            say(format_args!(
                "This part is done; {left} runs of other parts are not in {} yet",
                self.out.display()
            ));
            return Ok(());
        }
        let out = self.out.join("sweep.csv");
        write_file(&out, &folder.table()?)?;
        say(agreed(format!("Wrote {runs} runs to {}", out.display())));
        Ok(())
    }
}

/// A run that fails does not stop the others.
fn grow(folder: &SweepFolder, runs: &[usize]) -> Result<()> {
    let bar = progress_bar(runs.len() as u64);
    let outcomes = in_parallel(runs.len(), |job| {
        let outcome = folder.grow(runs[job]);
        bar.inc(1);
        outcome.err().map(|problem| (runs[job], problem))
    });
    bar.finish_and_clear();
    let failures: Vec<_> = outcomes.into_iter().flatten().collect();
    let Some((run, problem)) = failures.first() else {
        return Ok(());
    };
    note(agreed(format!(
        "{} runs failed, and the others are kept. The first is run {}:",
        failures.len(),
        run + 1
    )));
    Err(problem.clone())
}
