//! `phytomer fit`

use std::path::PathBuf;

use super::terminal::{say, warn};
use crate::input::{Result, Text};
use crate::study::{CurveFit, CurveKind, Points};

/// Fits a growth curve to the first two columns of a table
#[derive(clap::Args)]
pub struct Fit {
    /// The table: time or distance, and then size
    #[arg(value_name = "DATA.csv")]
    data: PathBuf,
    /// The kind of curve
    #[arg(long, value_enum, default_value_t = CurveKind::Logistic)]
    curve: CurveKind,
    /// Prints a, b, c and rmse as JSON
    #[arg(long)]
    json: bool,
}

impl Fit {
    pub fn execute(self) -> Result<()> {
        let text = Text::read(&self.data, Points::MAX_SIZE_MB)?;
        let Points { points, incomplete } = Points::parse(&text)?;
        if incomplete > 0 {
            warn(format_args!(
                "{incomplete} rows lack a value, and are left out"
            ));
        }
        let fit = CurveFit::new(self.curve, &points).map_err(|problem| problem.at(&text.name))?;
        if self.json {
            say(format_args!(
                "{:#}",
                serde_json::json!({"a": fit.a, "b": fit.b, "c": fit.c, "rmse": fit.rmse})
            ));
        } else {
            say(format_args!(
                "{}\nRMSE {} over {} points",
                fit.equation(),
                CurveFit::figure(fit.rmse),
                points.len()
            ));
        }
        Ok(())
    }
}
