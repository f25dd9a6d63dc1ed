//! `--preset` and its choices, for `render` and `record`.

use super::terminal::warn;
use crate::input::{Problem, Result, suggest};
use crate::model::simulation::{VARIABLES, Variable};
use crate::model::subject::Subject;
use crate::view::capture::{PanelView, Preset, Staging, plots_named};

#[derive(clap::Args)]
pub struct PresetArguments {
    /// A ready-made time-lapse, with its own cameras, captions and dates
    #[arg(long, value_enum, ignore_case = true)]
    preset: Option<Preset>,
    /// The preset's plots, with commas between: names, numbers from 1, or a crop [default: those of
    /// the first crop that has several]
    #[arg(long, value_name = "PLOTS", value_delimiter = ',', requires = "preset")]
    plots: Vec<String>,
    /// What each panel of side-by-side shows [default: canopy]
    #[arg(long, value_enum, ignore_case = true, requires = "preset")]
    view: Option<PanelView>,
    /// A column of daily.csv to chart under the preset, or `none` [default: biomass_g_m2 for
    /// side-by-side]
    #[arg(long, value_name = "COLUMN", requires = "preset")]
    chart: Option<String>,
}

impl PresetArguments {
    pub fn staging(&self, subject: &Subject) -> Result<Option<Staging>> {
        let Some(preset) = self.preset else {
            return Ok(None);
        };
        let mut staging = Staging::new(preset, subject, None);
        if !self.plots.is_empty() {
            let no_plots = || Problem::new("only crops have plots", "leave it out");
            let scenario = subject.scenario().ok_or_else(no_plots);
            let plots = scenario.and_then(|scenario| plots_named(scenario, &self.plots));
            let plots = plots.map_err(|problem| problem.at("--plots"))?;
            // One word may be a whole crop, of which a lone plant needs a single plot.
            staging.plots = match (preset, &self.plots[..], &plots[..]) {
                (Preset::Plant, [_], [first, _, ..]) => {
                    Staging::new(preset, subject, Some(*first)).plots
                }
                _ => plots,
            };
        }
        if self.view.is_some() && preset != Preset::SideBySide {
            let cause = "only the panels of `side-by-side` have a choice of view";
            return Err(Problem::new(cause, "leave it out").at("--view"));
        }
        staging.view = self.view.unwrap_or_default();
        if let Some(name) = &self.chart {
            staging.chart = column(name)?;
        }
        staging
            .check(subject)
            .map_err(|problem| problem.at("--preset"))?;
        staging.notice(subject).iter().for_each(warn);
        Ok(Some(staging))
    }
}

fn column(name: &str) -> Result<Option<&'static str>> {
    match Variable::named(name) {
        None if !name.eq_ignore_ascii_case("none") => Err(Problem::new(
            format_args!("daily.csv has no figure called `{name}`"),
            suggest(name, VARIABLES.iter().map(|variable| variable.name)),
        )
        .at("--chart")),
        found => Ok(found.map(|variable| variable.name)),
    }
}
