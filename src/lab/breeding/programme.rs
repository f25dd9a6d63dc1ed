//! The lines of each generation, which follow from the class and the crosses alone.

use super::inheritance::{offspring, shuffled};
use crate::input::{Problem, Result};
use crate::lab::evaluator::LabEvaluator;
use crate::lab::file::{Breeding, Goal, LabStep};
use crate::lab::record::StepRecord;
use crate::lab::scene::NamedTrial;
use crate::lab::trial::Trial;

/// A step of breeding, for one class.
pub struct Programme<'a> {
    pub(super) evaluator: &'a LabEvaluator,
    pub(super) step: &'a LabStep,
    pub(super) breeding: &'a Breeding,
    pub(super) goal: &'a Goal,
    /// What the student has done in each step, from which a founder may come.
    own: &'a [StepRecord],
}

impl<'a> Programme<'a> {
    /// `None` unless the step is one of breeding.
    pub fn of(
        evaluator: &'a LabEvaluator,
        step: &'a LabStep,
        own: &'a [StepRecord],
    ) -> Option<Self> {
        Some(Self {
            evaluator,
            step,
            breeding: step.breeding.as_ref()?,
            goal: step.goal()?,
            own,
        })
    }

    /// A run's traits, in the step's own field.
    fn line_of(&self, run: &str) -> Result<NamedTrial> {
        let mut values = self.evaluator.own_start(Some(run), self.own, 0)?.values;
        values.retain(|name, _| self.breeding.traits.contains_key(name));
        let mut trial = self.evaluator.step_start(self.step)?;
        trial.values.extend(values);
        Ok((self.evaluator.lab.runs[run].label.clone(), trial))
    }

    /// How many plots of a nursery are its own lines. The step's runs `beside` come after them.
    pub(super) fn lines(&self) -> usize {
        self.breeding.founders.len()
    }

    /// The plots of the founders, and then those after each cross.
    pub(super) fn generations(&self, crosses: &[[usize; 2]]) -> Result<Vec<Vec<NamedTrial>>> {
        let key = self.evaluator.key().named(&self.step.title);
        let order = shuffled(key, self.lines()).into_iter();
        let runs = order.map(|index| &self.breeding.founders[index]);
        let founders = runs.chain(&self.step.beside).map(|run| self.line_of(run));
        let mut generations = vec![founders.collect::<Result<Vec<_>>>()?];
        for (generation, &[a, b]) in (1..).zip(crosses) {
            let mut plots = generations[generation - 1].clone();
            let family = offspring(
                self.breeding,
                &self.evaluator.lab.controls,
                [a, b].map(|parent| &plots[parent].1.values),
                key.child(generation as u64).child(a as u64).child(b as u64),
            );
            for ((traits, (name, trial)), letter) in family.into_iter().zip(&mut plots).zip('A'..) {
                *name = format!("Line {generation}{letter}");
                trial.values.extend(traits);
            }
            generations.push(plots);
        }
        Ok(generations)
    }

    fn latest(&self, crosses: &[[usize; 2]]) -> Result<Vec<NamedTrial>> {
        Ok(self.generations(crosses)?.pop().unwrap_or_default())
    }

    /// Whether a line meets the goal's conditions, and its value for the goal.
    pub(super) fn merit(&self, line: &Trial) -> Result<(bool, f64)> {
        let counts = self.evaluator.attained(self.goal, line.scope())?.is_some();
        Ok((
            counts,
            self.evaluator.value(&self.goal.value, line.scope())?,
        ))
    }

    /// The index of the line that is best for the goal.
    pub(super) fn best(&self, plots: &[NamedTrial]) -> Result<usize> {
        let mut best = (0, self.merit(&plots[0].1)?);
        for (index, (_, line)) in plots.iter().enumerate().take(self.lines()) {
            let merit = self.merit(line)?;
            if merit > best.1 {
                best = (index, merit);
            }
        }
        Ok(best.0)
    }

    /// Crosses two plots, counted from 1, and grows their offspring. Returns the best of those.
    pub fn cross(&self, record: &mut StepRecord, [a, b]: [usize; 2]) -> Result<Trial> {
        if record.tries.len() >= self.step.tries {
            let cause = "there is no generation left";
            return Err(Problem::new(cause, "go on to the next step"));
        }
        let plots = 1..=self.step.nursery_plots();
        if a == b || !plots.contains(&a) || !plots.contains(&b) {
            return Err(Problem::new(
                "a cross needs two different plots",
                format_args!("count them from 1 to {}", plots.end()),
            ));
        }
        record.crosses.push([a.min(b) - 1, a.max(b) - 1]);
        let mut plots = self.latest(&record.crosses)?;
        let best = self.best(&plots)?;
        Ok(plots.swap_remove(best).1)
    }

    /// The crosses of a careful breeder, at most so many, with their plots counted from 1. They have the
    /// goal's `best` run in mind, take the pair whose mean is nearest to it, and stop at the goal.
    pub fn careful_crosses(&self, most: usize) -> Result<Vec<[usize; 2]>> {
        let ideal = self.evaluator.best(self.step, self.goal)?;
        let mut record = StepRecord::default();
        let mut made = Vec::new();
        while made.len() < most {
            let pair = self.nearest_pair(&self.latest(&record.crosses)?, &ideal);
            made.push(pair);
            let line = self.cross(&mut record, pair)?;
            let good = self.evaluator.value(&self.goal.good, line.scope())?;
            if self.merit(&line)? >= (true, good) {
                break;
            }
        }
        Ok(made)
    }

    /// Only the traits that the ideal's run sets count, each in units of its spread.
    fn nearest_pair(&self, plots: &[NamedTrial], ideal: &Trial) -> [usize; 2] {
        let run = self
            .goal
            .best
            .iter()
            .map(|run| &self.evaluator.lab.runs[run]);
        let wanted: Vec<&String> = run.flat_map(|run| run.set.keys()).collect();
        let distance = |pair: &[usize; 2]| -> f64 {
            let traits = self.breeding.traits.iter();
            let gaps = traits.filter(|(name, _)| wanted.contains(name));
            gaps.map(|(name, spread)| {
                let [a, b] = pair.map(|plot| plots[plot - 1].1.values[name]);
                (a.midpoint(b) - ideal.values[name]).abs() / spread
            })
            .sum()
        };
        let pairs = (1..=plots.len()).flat_map(|b| (1..b).map(move |a| [a, b]));
        pairs
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .expect("a nursery is checked to have two plots")
    }
}
