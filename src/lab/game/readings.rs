//! Taking a reading, and what readings earn.

use super::state::{Game, refuse};
use crate::input::Result;
use crate::lab::evaluator::Sampling;
use crate::lab::file::LabStep;
use crate::lab::measuring::MeasureTask;
use crate::lab::notebook::{Reading, extent};
use crate::lab::record::StepRecord;

const MOST_READINGS: usize = 60;
/// Readings earn all their points once they span this share of what a careful student's do.
const ENOUGH_SPAN: f64 = 0.5;

impl Game {
    pub(super) fn measure(
        &self,
        step: &LabStep,
        measure: &MeasureTask,
        record: &mut StepRecord,
        sampling: &Sampling,
    ) -> Result<()> {
        let last_day = match &step.until {
            Some(until) => self.evaluator.value(until, sampling.trial.scope())?,
            None => 1000.0,
        };
        if !(-1000.0..=last_day).contains(&(sampling.day as f64))
            || !sampling.aim.iter().all(|part| part.is_finite())
            || record.readings.len() >= MOST_READINGS
        {
            return refuse(
                "that day is out of reach, or the notebook is full",
                "choose a day on the strip of days, or go on",
            );
        }
        let reading = self.evaluator.read(step, measure, sampling, 0)?;
        if record.readings.contains(&reading) {
            return refuse("you have that reading already", "change something first");
        }
        if record
            .readings
            .iter()
            .any(|earlier| measure.is_taken_by(earlier, &reading))
        {
            return refuse(
                "that place has been harvested",
                "choose plants that still stand",
            );
        }
        record.readings.push(reading);
        let share = self.readings_share(step, measure, &record.readings)?;
        record.earn(share);
        record.is_done |= share == 1.0;
        Ok(())
    }

    /// In proportion to their number, and only 50% to 90% of that while they lie too close together.
    fn readings_share(
        &self,
        step: &LabStep,
        measure: &MeasureTask,
        readings: &[Reading],
    ) -> Result<f64> {
        let planned = self.evaluator.plan(step, measure, 0)?;
        let read = |sampling| self.evaluator.read(step, measure, sampling, 0);
        let first = read(&planned[0])?;
        let last = read(&planned[planned.len() - 1])?;
        let wanted = ENOUGH_SPAN * (last.against[0] - first.against[0]).abs();
        let (low, high) = extent(readings.iter().map(|reading| reading.against[0]));
        let spread = match high - low {
            span if span >= wanted => 1.0,
            span => 0.5 + 0.4 * span / wanted,
        };
        Ok((readings.len() as f64 / measure.count as f64).min(1.0) * spread)
    }
}
