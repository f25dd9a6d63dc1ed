//! One figure of a season, plot by plot, with what was observed of it.

use super::observations::{Observation, Observed};
use crate::export::{Chart, Mark, Series};
use crate::model::environment::calendar::days_between;
use crate::model::scenario::Scenario;
use crate::model::simulation::{Season, Variable};

/// A line for each plot, and dots in its colour for its observations of this variable.
pub fn season_chart(
    scenario: &Scenario,
    season: &Season,
    variable: &Variable,
    observations: &[Observation],
) -> Chart {
    let mut series = Vec::new();
    let x = |date| days_between(season.start, date) as f64;
    for (colour, (plan, record)) in scenario.plots.iter().zip(&season.plots).enumerate() {
        let points = record
            .days
            .iter()
            .map(|day| [x(day.date), (variable.of)(day)])
            .collect();
        series.push(Series {
            name: plan.name.clone(),
            colour,
            mark: Mark::Line,
            points,
        });
        let seen = observations
            .iter()
            .filter(|observation| observation.plot == colour)
            .filter_map(|observation| match observation.measure {
                Observed::Figure(observed, date, value) if observed.name == variable.name => {
                    Some([x(date.or(record.days.last().map(|day| day.date))?), value])
                }
                _ => None,
            });
        series.push(Series {
            name: format!("{}, observed", plan.name),
            colour,
            mark: Mark::Dots,
            points: seen.collect(),
        });
    }
    series.retain(|series| !series.points.is_empty());
    Chart {
        title: scenario.name.clone(),
        axes: ["date", variable.title].map(str::to_owned),
        start: Some(season.start),
        series,
    }
}
