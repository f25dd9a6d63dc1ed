//! What came of a try, and the table and the chart that set a step's tries side by side.

use serde::{Deserialize, Serialize};

use super::evaluator::LabEvaluator;
use super::file::LabStep;
use super::record::StepRecord;
use super::scene::NamedTrial;
use super::scope::FormulaScope;
use super::trial::Trial;
use crate::export::{Chart, Mark, Series};
use crate::input::Result;
use crate::model::environment::calendar::days_between;
use crate::model::simulation::Variable;

/// What happened in a try, and why.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct TryResult {
    /// The label and the value of each figure that the step shows.
    pub figures: Vec<(String, String)>,
    /// How it stands to the goal, in the goal's own units; it may be empty.
    pub standing: String,
    /// The smaller wins that it has earned.
    pub feats: Vec<String>,
    /// The conditions that it fails, and so earns nothing.
    pub unmet: Vec<String>,
    /// It may be empty.
    pub why: String,
    /// The share of the step's points that it is worth, from 0 to 1.
    pub share: f64,
}

impl TryResult {
    pub(super) fn of(
        evaluator: &LabEvaluator,
        step: &LabStep,
        scope: FormulaScope,
        share: f64,
    ) -> Result<Self> {
        let texts = |pairs: &[(String, String)], wanted: bool| -> Result<Vec<String>> {
            let mut texts = Vec::new();
            for (text, formula) in pairs {
                if evaluator.holds(formula, scope)? == wanted {
                    texts.push(evaluator.prose(text, scope)?);
                }
            }
            Ok(texts)
        };
        let mut result = Self {
            figures: figures(evaluator, &step.show, scope)?,
            why: texts(&step.why, true)?
                .into_iter()
                .next()
                .unwrap_or_default(),
            share,
            ..Self::default()
        };
        if let Some(goal) = step.goal() {
            result.standing = evaluator.prose(&goal.standing, scope)?;
            result.feats = texts(&goal.feats, true)?;
            result.unmet = texts(&goal.provided, false)?;
        }
        Ok(result)
    }
}

/// A column for each run that stands beside the student's plot, and then for each try.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct TryTable {
    /// The name of each column.
    pub names: Vec<String>,
    /// Each row's label, and its cells.
    pub rows: Vec<(String, Vec<String>)>,
    pub chart: Option<Chart>,
}

impl TryTable {
    /// The controls of the runs `beside` are not given away.
    pub(super) fn of(
        evaluator: &LabEvaluator,
        step: &LabStep,
        record: &StepRecord,
        beside: &[NamedTrial],
    ) -> Result<Self> {
        let mut trials = beside.to_vec();
        for (number, (trial, _)) in (1..).zip(&record.tries) {
            let kind = step.breeding.as_ref().map_or("Try", |_| "Cross");
            trials.push((format!("{kind} {number}"), trial.clone()));
        }
        let mut rows = Vec::new();
        for (column, (_, trial)) in trials.iter().enumerate() {
            let mut cells = settings(evaluator, step, trial);
            if column < beside.len() {
                for (_, cell) in &mut cells {
                    *cell = "–".to_owned();
                }
            }
            cells.extend(figures(evaluator, &step.show, trial.scope())?);
            for (row, (label, cell)) in cells.into_iter().enumerate() {
                if column == 0 {
                    rows.push((label, Vec::new()));
                }
                rows[row].1.push(cell);
            }
        }
        if step.goal().is_some() && step.points > 0 && !record.tries.is_empty() {
            let shares = record.tries.iter().map(|(_, share)| share);
            let mut cells = vec![String::new(); beside.len()];
            cells.extend(shares.map(|share| format!("{:.0}%", 100.0 * share)));
            rows.push(("Points earned".to_owned(), cells));
        }
        Ok(Self {
            chart: chart(evaluator, step, &trials)?,
            names: trials.into_iter().map(|(name, _)| name).collect(),
            rows,
        })
    }
}

/// The label and the value of each of a step's controls. A long unit stands once, with the label.
fn settings(evaluator: &LabEvaluator, step: &LabStep, trial: &Trial) -> Vec<(String, String)> {
    let cell = |name: &String| {
        let control = evaluator.lab.control(name);
        let value = trial.values[name];
        if control.unit == "date" && value < control.range.0 {
            return (control.label.clone(), "never".to_owned());
        }
        let setting = evaluator.lab.setting(control, value);
        match setting.strip_suffix(&format!(" {}", control.unit)) {
            Some(number) => (
                format!("{}, {}", control.label, control.unit),
                number.to_owned(),
            ),
            None => (control.label.clone(), setting),
        }
    };
    step.controls.iter().map(cell).collect()
}

/// The label and the value of each of these figures.
pub fn figures(
    evaluator: &LabEvaluator,
    names: &[String],
    scope: FormulaScope,
) -> Result<Vec<(String, String)>> {
    let lab = &evaluator.lab;
    let mut cells = Vec::new();
    for figure in names.iter().filter_map(|name| lab.figure(name)) {
        let value = evaluator.value(&figure.name, scope)?;
        let shown = lab.shown(value, &figure.unit, figure.decimals);
        cells.push((figure.label.clone(), shown));
    }
    Ok(cells)
}

fn chart(evaluator: &LabEvaluator, step: &LabStep, trials: &[NamedTrial]) -> Result<Option<Chart>> {
    let variable = step.chart.as_deref().and_then(Variable::named);
    let Some(variable) = variable.filter(|_| !trials.is_empty()) else {
        return Ok(None);
    };
    let origin = evaluator.lab.origin;
    let mut series = Vec::new();
    for (colour, (name, trial)) in trials.iter().enumerate() {
        let outcome = evaluator.outcome(trial, 0)?;
        let days = outcome.record.days.iter();
        let points = days.map(|day| [days_between(origin, day.date) as f64, (variable.of)(day)]);
        series.push(Series {
            name: name.clone(),
            colour,
            mark: Mark::Line,
            points: points.collect(),
        });
    }
    Ok(Some(Chart {
        title: step.title.clone(),
        axes: ["date", variable.title].map(str::to_owned),
        start: Some(origin),
        series,
    }))
}
