//! Figures of a step: of a careful student's play or, after `my_`, of the student's own.

use super::LabEvaluator;
use crate::input::{Problem, Result};
use crate::lab::file::{LabStep, Task};
use crate::lab::measuring::MeasureTask;
use crate::lab::notebook::{CurveShape, FittedCurve, Reading, extent};
use crate::lab::scope::{FormulaScope, OWN, SUMMARIES};

/// One of [`SUMMARIES`]. X is the first thing that readings are plotted against, and Y their mean there.
fn summary(name: &str, shape: Option<CurveShape>, readings: &[Reading]) -> Option<f64> {
    let point = |reading: &Reading| [reading.against[0], reading.value];
    let mut points: Vec<_> = readings.iter().map(point).collect();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mean =
        |points: &[[f64; 2]]| points.iter().map(|[_, y]| y).sum::<f64>() / points.len() as f64;
    let groups: Vec<_> = points.chunk_by(|a, b| a[0] == b[0]).collect();
    let group = match name.split('_').next()? {
        "first" => groups.first()?,
        "middle" => groups.get(groups.len().checked_sub(1)? / 2)?,
        _ => groups.last()?,
    };
    let (least, most) = extent(points.iter().map(|[_, y]| *y));
    let parameter = |index: usize| Some(FittedCurve::new(shape?, &points)?.values[index]);
    match name {
        "a" => parameter(0),
        "b" => parameter(1),
        "c" => parameter(2),
        "count" => Some(points.len() as f64),
        "mean" => Some(mean(&points)),
        "least" => Some(least),
        "most" => Some(most),
        _ if name.ends_with("_x") => Some(group[0][0]),
        _ => Some(mean(group)),
    }
}

impl LabEvaluator {
    /// `owner.name`, where the owner is a step. A careful student's data stand in for any that the student lacks.
    pub(super) fn of_step(&self, owner: &str, name: &str, scope: FormulaScope) -> Result<f64> {
        let named = |name: &str| self.lab.all_steps().find(|step| step.name == name);
        let own_step = owner.strip_prefix(OWN).and_then(named);
        let record = own_step.and_then(|step| scope.own.get(step.index));
        let lacking = || {
            Problem::new(
                format_args!("`{owner}` has no `{name}`"),
                "a step with tries has figures, and one with readings has a, b, c, mean and the like",
            )
        };
        let step = own_step.or(named(owner)).ok_or_else(lacking)?;
        let depth = scope.depth;
        let trial = match (&step.task, record.and_then(|record| record.best_trial())) {
            (Task::Measure(measure), _) if SUMMARIES.contains(&name) => {
                let own = record.and_then(|record| summary(name, measure.fit, &record.readings));
                return own.map_or_else(|| self.careful_summary(step, measure, name, depth), Ok);
            }
            (_, Some(own)) => own.clone(),
            (Task::Reach(goal), None) => self.best_at(step, goal, depth)?,
            (_, None) if own_step.is_some() => self.start(step.from.as_deref(), depth)?,
            _ => return Err(lacking()),
        };
        self.named(name, trial.scope().at_depth(depth))
    }

    fn careful_summary(
        &self,
        step: &LabStep,
        measure: &MeasureTask,
        name: &str,
        depth: u8,
    ) -> Result<f64> {
        let planned = self.plan(step, measure, depth)?;
        let readings = planned
            .iter()
            .map(|sampling| self.read(step, measure, sampling, depth));
        summary(name, measure.fit, &readings.collect::<Result<Vec<_>>>()?).ok_or_else(|| {
            let cause = "no curve fits this step's planned readings";
            let problem = Problem::new(cause, "give it a `fit`, or change `over`");
            self.lab.blame(&step.title, problem)
        })
    }
}
