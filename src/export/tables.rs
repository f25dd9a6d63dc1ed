//! The CSV tables.

use std::path::Path;

use super::{Csv, text_cell};
use crate::input::{PendingFile, Result};
use crate::model::growth::StageCode;
use crate::model::simulation::{Simulation, VARIABLES};

const DAILY_START: [&str; 4] = ["plot", "date", "gdd", "stage"];
const DAILY_END: [&str; 2] = ["zadoks", "stage_code"];

/// The three tables of a season, as far as it has been grown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tables {
    daily: Vec<u8>,
    stages: Vec<u8>,
    organs: Vec<u8>,
}

impl Tables {
    /// Has a row of `daily.csv` for each day completed, and the organs as they now are.
    pub fn of(simulation: &Simulation) -> Self {
        Self {
            daily: daily_table(simulation),
            stages: stage_table(simulation),
            organs: organ_table(simulation),
        }
    }

    /// The name and the bytes of each.
    pub(crate) fn files(&self) -> [(&'static str, &[u8]); 3] {
        [
            ("daily.csv", &self.daily),
            ("stages.csv", &self.stages),
            ("organs.csv", &self.organs),
        ]
    }

    /// Writes `daily.csv`, `stages.csv` and `organs.csv`. No file is replaced until all three are
    /// written.
    pub fn write(&self, folder: &Path) -> Result<()> {
        PendingFile::all(self.files().map(|(name, bytes)| (folder.join(name), bytes)))?
            .into_iter()
            .try_for_each(PendingFile::finish)
    }
}

/// Each plot at the end of each day.
fn daily_table(simulation: &Simulation) -> Vec<u8> {
    let variables = VARIABLES.iter().map(|variable| variable.name);
    let mut table = Csv::new(DAILY_START.into_iter().chain(variables).chain(DAILY_END));
    let plans = &simulation.scenario().plots;
    for (plan, record) in plans.iter().zip(&simulation.season().plots) {
        let stages = &plan.cultivar.species.stages.states;
        for day in &record.days {
            let start = [
                text_cell(&plan.name),
                day.date.to_string(),
                format!("{:.1}", day.gdd),
                stages[day.stage].name.clone(),
            ];
            let figures = VARIABLES
                .iter()
                .map(|variable| format!("{:.*}", variable.decimals, (variable.of)(day)));
            let zadoks = day.code.and_then(StageCode::zadoks);
            let codes = [
                zadoks.map(|code| code.to_string()),
                day.code.map(|code| code.to_string()),
            ];
            let end = codes.map(Option::unwrap_or_default);
            table.row(start.into_iter().chain(figures).chain(end));
        }
    }
    table.bytes()
}

/// The date on which each plot reached each stage.
fn stage_table(simulation: &Simulation) -> Vec<u8> {
    let mut table = Csv::new(["plot", "stage", "date"]);
    let plans = &simulation.scenario().plots;
    for (plan, record) in plans.iter().zip(&simulation.season().plots) {
        for (stage, date) in &record.stages {
            let stage = &plan.cultivar.species.stages.states[*stage].name;
            table.row([&text_cell(&plan.name), stage, &date.to_string()]);
        }
    }
    table.bytes()
}

/// Each shoot organ of each sample plant, with its label.
pub fn organ_table(simulation: &Simulation) -> Vec<u8> {
    let mut table = Csv::new([
        "plot",
        "plant",
        "axis",
        "rank",
        "organ",
        "state",
        "length_cm",
        "width_cm",
        "area_cm2",
        "label",
    ]);
    for (label, (plot, sample, found)) in (1u32..).zip(simulation.all_organs()) {
        let plan = &simulation.scenario().plots[plot];
        let species = &plan.cultivar.species;
        let body = found.body;
        let identity = [
            text_cell(&plan.name),
            (sample + 1).to_string(),
            found.axis.path.to_string(),
            found.organ.rank.to_string(),
        ];
        let names = [found.organ.kind.name(), found.state(species)].map(str::to_owned);
        let sizes = [
            body.length_cm.into(),
            body.width_cm.into(),
            found.area_cm2(species),
        ]
        .map(|size| format!("{size:.3}"));
        table.row(
            identity
                .into_iter()
                .chain(names)
                .chain(sizes)
                .chain([label.to_string()]),
        );
    }
    table.bytes()
}

/// The light on the groups of a mesh.
pub fn light_table(names: &[String], areas_m2: &[f64], intercepted_m2: &[f64]) -> Vec<u8> {
    let mut table = Csv::new(["group", "area_m2", "intercepted_m2"]);
    for ((name, area), intercepted) in names.iter().zip(areas_m2).zip(intercepted_m2) {
        table.row([
            text_cell(name),
            (*area as f32).to_string(),
            (*intercepted as f32).to_string(),
        ]);
    }
    table.bytes()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::paper_example;

    #[test]
    fn a_plot_name_stays_text_in_a_spreadsheet() {
        let mut scenario = paper_example();
        scenario.plots[0].name = "=SUM(1,\"2\")".to_owned();
        let mut simulation = Simulation::new(&scenario);
        simulation.run_to(8);
        let stages = String::from_utf8(Tables::of(&simulation).stages).unwrap();
        assert_eq!(
            stages,
            "plot,stage,date\n\"'=SUM(1,\"\"2\"\")\",sowing,2008-10-15\n"
        );
    }
}
