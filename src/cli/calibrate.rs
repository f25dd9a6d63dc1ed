//! `phytomer calibrate`

use std::path::PathBuf;

use super::terminal::{note, progress_bar, say};
use crate::input::{PendingFile, Result, printable, require_distinct, write_file};
use crate::model::scenario::Scenario;
use crate::model::species::{Adjustable, Traits};
use crate::study::{Calibration, FieldTrial};

/// Fits a cultivar to the NAME.observed.csv beside each scenario
#[derive(clap::Args)]
pub struct Calibrate {
    /// The scenario files
    #[arg(required = true, value_name = "SCENARIO")]
    scenarios: Vec<String>,
    /// The cultivar file to write
    #[arg(long, value_name = "CULTIVAR.ron")]
    out: PathBuf,
    /// The traits to fit, with commas between [default: those that the observations can tell about]
    #[arg(long, value_name = "TRAITS", value_delimiter = ',')]
    fit: Vec<String>,
    /// The cultivar to fit, as the scenarios name it, where they observe several
    #[arg(long, value_name = "NAME")]
    cultivar: Option<String>,
}

impl Calibrate {
    pub fn execute(self) -> Result<()> {
        let trials = self
            .scenarios
            .iter()
            .map(|name| FieldTrial::new(Scenario::load(name)?))
            .collect::<Result<_>>()?;
        let calibration = Calibration::new(trials, self.cultivar.as_deref(), &self.fit)?;
        let inputs: Vec<PathBuf> = self
            .scenarios
            .iter()
            .map(PathBuf::from)
            .flat_map(|path| [path.with_extension("observed.csv"), path])
            .collect();
        require_distinct(&self.out, &inputs)?;
        // Fails now if it would fail at the end, and leaves nothing behind if the fit is interrupted.
        drop(PendingFile::new(&self.out)?);
        let start = &calibration.cultivar.traits;
        let before = calibration.errors(start)?;
        note(format_args!(
            "Fitting {} traits of {}",
            calibration.fitted.len(),
            printable(&calibration.cultivar.name)
        ));
        let bar = progress_bar(calibration.most_seasons() as u64);
        let fitted = calibration.fit(&|| bar.inc(1));
        bar.finish_and_clear();
        let fitted = fitted?;
        write_file(&self.out, calibration.file(&fitted).as_bytes())?;

        print_traits(&calibration, &fitted);
        say(format_args!(
            "\n{:26}{:>10}{:>10}   observations",
            "RMSE (stages in days)", "before", "after"
        ));
        for ((name, (count, before)), (_, after)) in before
            .into_iter()
            .zip(calibration.errors(&fitted)?.into_values())
        {
            say(format_args!(
                "{name:26}{before:>10.2}{after:>10.2}   {count}"
            ));
        }
        say(format_args!("\nWrote {}", self.out.display()));
        Ok(())
    }
}

fn print_traits(calibration: &Calibration, fitted: &Traits) {
    say(format_args!(
        "{:26}{:>10}{:>10}   bounds",
        "trait", "before", "after"
    ));
    for Adjustable { about, range } in &calibration.fitted {
        let value = (about.get)(fitted);
        let low = range.start();
        let high = range.end();
        let remark = if value == *low || value == *high {
            ", and it is at one"
        } else {
            ""
        };
        say(format_args!(
            "{:26}{:>10}{value:>10}   {low} to {high}{remark}",
            about.name,
            (about.get)(&calibration.cultivar.traits)
        ));
    }
}
