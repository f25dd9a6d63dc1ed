//! `NAME.observed.csv`, which stands beside the scenario `NAME.ron`.

use std::path::PathBuf;

use jiff::civil::Date;

use crate::input::{Problem, Result, Row, Table, Text, parse_date_column, storage, suggest};
use crate::model::environment::calendar::days_between;
use crate::model::scenario::Scenario;
use crate::model::simulation::{LONGEST_SEASON_DAYS, Season, VARIABLES, Variable};

const MAX_SIZE_MB: u64 = 20;

/// What was measured.
#[derive(Clone)]
pub enum Observed {
    /// A figure on a day or, with none, at the end.
    Figure(&'static Variable, Option<Date>, f64),
    /// The day on which a stage was reached: its name and its index.
    Stage(String, usize, Date),
}

/// One measurement of one plot.
#[derive(Clone)]
pub struct Observation {
    /// The index of the plot.
    pub plot: usize,
    pub measure: Observed,
}

impl Observation {
    /// The variable or the stage.
    pub fn name(&self) -> &str {
        match &self.measure {
            Observed::Figure(variable, ..) => variable.name,
            Observed::Stage(name, ..) => name,
        }
    }

    /// The observed and the simulated value; for a stage, in days since the season's start. A date outside
    /// the season takes its nearest day, and a stage never reached takes the last.
    pub fn compare(&self, season: &Season) -> Option<(f64, f64)> {
        let record = &season.plots[self.plot];
        let first = record.days.first()?;
        let last = record.days.last()?;
        Some(match &self.measure {
            Observed::Figure(variable, date, value) => (
                *value,
                (variable.of)(date.map_or(last, |date| record.on(date).unwrap_or(first))),
            ),
            Observed::Stage(_, stage, date) => {
                let reached = record
                    .stages
                    .iter()
                    .find(|(known, _)| known == stage)
                    .map_or(last.date, |(_, date)| *date);
                (
                    days_between(season.start, *date) as f64,
                    days_between(season.start, reached) as f64,
                )
            }
        })
    }
}

/// Where a scenario's observations would be; a built-in one has none.
pub fn path(scenario: &Scenario) -> Option<PathBuf> {
    let csv = scenario
        .document
        .path
        .as_ref()?
        .with_extension("observed.csv");
    let workbook = csv.with_extension("xlsx");
    let has_only_workbook = storage().exists(&workbook) && !storage().exists(&csv);
    Some(if has_only_workbook { workbook } else { csv })
}

/// The observations beside a scenario; none if there is no such file.
pub fn observations(scenario: &Scenario) -> Result<Vec<Observation>> {
    path(scenario)
        .filter(|path| storage().exists(path))
        .map_or(Ok(Vec::new()), |path| {
            parse(&Text::read(&path, MAX_SIZE_MB)?, scenario)
        })
}

fn parse(text: &Text, scenario: &Scenario) -> Result<Vec<Observation>> {
    let (table, [plot, date, variable, value]) = Table::with_columns(
        text,
        ["plot", "date", "variable", "value"],
        "plot,date,variable,value",
    )?;
    let dated: Vec<&Row> = table
        .rows
        .iter()
        .filter(|row| !row.text(date).is_empty())
        .collect();
    let dates = parse_date_column(
        &dated.iter().map(|row| row.text(date)).collect::<Vec<_>>(),
        scenario.read_as.dates,
    );
    let mut dates = dates
        .map_err(|(row, problem)| text.blame(dated[row].line, problem))?
        .into_iter();
    let mut found = Vec::new();
    for row in &table.rows {
        let day = if row.text(date).is_empty() {
            None
        } else {
            dates.next()
        };
        let read = row.number(value).and_then(|value| {
            observation(scenario, row.text(plot), day, row.text(variable), value)
        });
        found.push(read.map_err(|problem| text.blame(row.line, problem))?);
    }
    Ok(found)
}

fn observation(
    scenario: &Scenario,
    plot: &str,
    date: Option<Date>,
    name: &str,
    value: Option<f64>,
) -> Result<Observation> {
    let names = || scenario.plots.iter().map(|plan| plan.name.trim());
    // Tables put an apostrophe before a name that looks like a formula.
    let index = names().position(|known| known == plot || plot.strip_prefix('\'') == Some(known));
    let plot = index.ok_or_else(|| {
        Problem::new(
            format_args!("the scenario has no plot called `{plot}`"),
            suggest(plot, names()),
        )
    })?;
    let plan = &scenario.plots[plot];
    if let Some(date) =
        date.filter(|&date| !(0..=LONGEST_SEASON_DAYS).contains(&days_between(plan.sown, date)))
    {
        return Err(Problem::new(
            format_args!("{date} is not in the season sown on {}", plan.sown),
            "check the year",
        ));
    }
    let measure = observed(name, date, value, &plan.cultivar.species.stages.names())?;
    Ok(Observation { plot, measure })
}

/// `name` is a column of daily.csv, or one of the species' `stages`.
fn observed(
    name: &str,
    date: Option<Date>,
    value: Option<f64>,
    stages: &[String],
) -> Result<Observed> {
    if let Some(variable) = Variable::named(name) {
        let Some(value) = value.filter(|value| (0.0..1e7).contains(value)) else {
            return Err(Problem::new(
                format_args!("{name} has no value, or an impossible one"),
                "give a value of 0 or more, or remove the row",
            ));
        };
        return Ok(Observed::Figure(variable, date, value));
    }
    let Some(stage) = stages
        .iter()
        .position(|stage| stage.eq_ignore_ascii_case(name))
    else {
        let variables = VARIABLES.iter().map(|variable| variable.name);
        return Err(Problem::new(
            format_args!("`{name}` is neither a column of daily.csv nor a stage"),
            suggest(name, variables.chain(stages.iter().map(String::as_str))),
        ));
    };
    match (date, value) {
        (Some(date), None) => Ok(Observed::Stage(stages[stage].clone(), stage, date)),
        _ => Err(Problem::new(
            format_args!("{name} is a stage"),
            "give it a date, and no value",
        )),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{damage, paper_example, seeded};

    const TABLE: &str = "plot,date,variable,value\nA,2009-04-01,lai,3.5\nA,,yield_g_m2,640\nA,2009-04-27,flowering,\n";

    fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<Observation>> {
        static SCENARIO: std::sync::LazyLock<Scenario> = std::sync::LazyLock::new(paper_example);
        parse(&Text::decode("o.csv".into(), bytes.as_ref())?, &SCENARIO)
    }

    #[test]
    fn series_final_values_and_stages_are_read_and_mistakes_named() {
        assert_eq!(
            read(TABLE)
                .unwrap()
                .iter()
                .map(Observation::name)
                .collect::<Vec<_>>(),
            ["lai", "yield_g_m2", "flowering"]
        );
        let cases = [
            ("lai", "lia", "line 2"),
            ("A,,", "B,,", "no plot called `B`"),
            ("2009-04-27", "", "is a stage"),
            ("640", "-99", "impossible"),
            ("2009-04-01", "2019-04-01", "check the year"),
        ];
        for (from, to, expected) in cases {
            assert!(
                read(TABLE.replace(from, to))
                    .err()
                    .unwrap()
                    .to_string()
                    .contains(expected),
                "{to}"
            );
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_damaged_table_is_refused_by_name_or_is_sound(bytes in damage(TABLE)) {
            match read(bytes) {
                Ok(found) => prop_assert!(found.len() <= 3 && found.iter().all(|observation| observation.plot == 0)),
                Err(problem) => prop_assert!(problem.to_string().starts_with("o.csv")),
            }
        }
    }
}
