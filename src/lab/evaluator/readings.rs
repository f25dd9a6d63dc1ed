//! Taking readings: a student's, and those that a careful student would take.

use super::{LabEvaluator, locked};
use crate::input::Result;
use crate::lab::file::LabStep;
use crate::lab::measuring::MeasureTask;
use crate::lab::notebook::Reading;
use crate::lab::trial::Trial;
use crate::model::simulation::Simulation;
use crate::model::subject::Subject;

/// Of what, when and where a reading is taken.
#[derive(Debug)]
pub struct Sampling {
    pub trial: Trial,
    /// It is taken at the end of this day.
    pub day: i64,
    /// A rank, a height in cm or a depth in cm, and 0; or the X and Z of a frame, in metres.
    pub aim: [f64; 2],
}

impl LabEvaluator {
    /// The readings that a careful student takes: `count` of them, evenly spaced `over` the range.
    /// Patchy ones are each taken in another place.
    pub fn plan(&self, step: &LabStep, measure: &MeasureTask, depth: u8) -> Result<Vec<Sampling>> {
        let start = self.start(step.from.as_deref(), depth)?;
        let from = self.value(&measure.over.0, start.scope().at_depth(depth))?;
        let to = self.value(&measure.over.1, start.scope().at_depth(depth))?;
        let sampling = |reading: usize| {
            let value = from + (to - from) * reading as f64 / (measure.count - 1).max(1) as f64;
            let mut trial = start.clone();
            if let Some(setting) = trial.values.get_mut(&measure.vary) {
                *setting = self.lab.control(&measure.vary).snapped(value);
            }
            let day = match &*measure.vary {
                "day" => value.round() as i64,
                _ => self.first_day(step, &trial, depth)?,
            };
            let aim = match &*measure.vary {
                "aim" => [value.round(), 0.0],
                "place" => [measure.aim.1, value.round()],
                _ => [measure.aim.1, 0.0],
            };
            let aim = match measure
                .patchy
                .then(|| self.subject(&trial, depth))
                .transpose()?
            {
                Some(Subject::Crop(scenario)) => measure.scattered(&scenario, aim, reading),
                _ => aim,
            };
            Ok(Sampling { trial, day, aim })
        };
        (0..measure.count).map(sampling).collect()
    }

    /// The reading, to the instrument's decimals.
    pub fn read(
        &self,
        step: &LabStep,
        measure: &MeasureTask,
        sampling: &Sampling,
        depth: u8,
    ) -> Result<Reading> {
        let key = (step.index, format!("{sampling:?}"));
        self.readings
            .get(key, || self.take_reading(measure, sampling, depth))
    }

    fn take_reading(
        &self,
        measure: &MeasureTask,
        sampling: &Sampling,
        depth: u8,
    ) -> Result<Reading> {
        let simulation = self.grown_for(sampling, depth)?;
        let sighting = measure.sight(&simulation, sampling.aim);
        let aim = measure.reachable(&simulation, sampling.aim);
        *locked(&self.measured) = Some((sampling.trial.clone(), simulation));
        let sighting = sighting?;
        let locals = [
            ("day", sampling.day as f64),
            ("aim", aim[0]),
            ("place", aim[1]),
            ("extra", sighting.extra),
            ("reading", sighting.value),
        ];
        let scope = sampling.trial.with(&locals).at_depth(depth);
        let formulas = measure.against.iter().map(|(_, formula)| formula);
        let against = formulas.map(|formula| self.value(formula, scope));
        let (.., decimals) = measure.instrument.about();
        let precision = 10f64.powi(decimals as i32);
        Ok(Reading {
            against: against.collect::<Result<_>>()?,
            value: (sighting.value * precision).round() / precision,
            place: measure.patchy.then_some(aim),
        })
    }

    /// The posed crop, grown on from the last one measured where it can be.
    fn grown_for(&self, sampling: &Sampling, depth: u8) -> Result<Simulation> {
        let date = self.lab.date(sampling.day as f64);
        let steps =
            |simulation: &Simulation| simulation.season().steps_at_end_of(date).max(0) as u32;
        let last = locked(&self.measured).take();
        let mut simulation = match last {
            Some((trial, last)) if trial == sampling.trial && last.steps() <= steps(&last) => last,
            _ => match self.subject(&sampling.trial, depth)? {
                Subject::Crop(scenario) => Simulation::new(&scenario),
                _ => {
                    unreachable!("a lab with instruments is checked to grow a crop")
                }
            },
        };
        simulation.run_to(steps(&simulation));
        simulation.pose(1.0);
        Ok(simulation)
    }
}
