//! `phytomer weather`

use std::path::PathBuf;

use super::terminal::{note, say};
use crate::input::{Hints, Result, printable, require_distinct, write_file};
use crate::model::environment::weather::{WeatherRecord, WeatherSummary};

/// Says how weather files were read, and writes them as one clean table
#[derive(clap::Args)]
pub struct WeatherCommand {
    /// DSSAT, APSIM, CABO, NASA POWER, EPW, Open-Meteo, NOAA, Meteostat or CMA files, or any table;
    /// several are joined
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Prints the summary as JSON
    #[arg(long)]
    json: bool,
    /// Writes the days as date,tmin_c,tmax_c,rain_mm,radiation_mj
    #[arg(long, value_name = "F.csv")]
    out: Option<PathBuf>,
    #[command(flatten)]
    hints: Hints,
}

impl WeatherCommand {
    pub fn execute(self) -> Result<()> {
        let record = WeatherRecord::read(&self.files, self.hints)?;
        if let Some(out) = &self.out {
            require_distinct(out, &self.files)?;
            write_file(out, record.table().as_bytes())?;
            note(format_args!("Wrote {}", out.display()));
        }
        let summary = WeatherSummary::of(&record);
        if self.json {
            say(format_args!("{:#}", serde_json::json!(summary)));
            return Ok(());
        }
        for source in &record.sources {
            let unused = if source.unused_columns.is_empty() {
                String::new()
            } else {
                format!("; columns not used: {}", source.unused_columns.join(", "))
            };
            say(printable(&format!(
                "{}: read as {}{unused}",
                source.name, source.format
            )));
            for note in source.notes.iter() {
                say(format_args!("  {note}"));
            }
        }
        say(summary);
        Ok(())
    }
}
