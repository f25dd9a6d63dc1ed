//! Finding the best trial for a goal, by growing every combination that the lab lists.

use super::LabEvaluator;
use crate::input::tasks::in_parallel;
use crate::input::{Problem, Result};
use crate::lab::file::{ControlFormulas, Goal, LabStep};
use crate::lab::trial::Trial;

/// The last control changes fastest.
fn combinations(goal: &Goal) -> Vec<ControlFormulas> {
    let mut combinations = vec![ControlFormulas::new()];
    for (name, formulas) in &goal.search {
        for earlier in std::mem::take(&mut combinations) {
            for formula in formulas {
                let mut combination = earlier.clone();
                combination.insert(name.clone(), formula.clone());
                combinations.push(combination);
            }
        }
    }
    combinations
}

impl LabEvaluator {
    /// The best trial that the lab knows for a step's goal. Of equally good ones, the first.
    pub fn best(&self, step: &LabStep, goal: &Goal) -> Result<Trial> {
        self.best_at(step, goal, 0)
    }

    pub(super) fn best_at(&self, step: &LabStep, goal: &Goal, depth: u8) -> Result<Trial> {
        if goal.best.is_some() {
            return self.start(goal.best.as_deref(), depth);
        }
        let search = || self.search(step, goal, depth);
        self.best_trials.get(step.index, search)
    }

    fn search(&self, step: &LabStep, goal: &Goal, depth: u8) -> Result<Trial> {
        let combinations = combinations(goal);
        let tried = in_parallel(combinations.len(), |index| {
            let trial = self.candidate(step, &combinations[index], depth)?;
            let scope = trial.scope().at_depth(depth);
            if !self.is_affordable(step, scope)? {
                return Ok(None);
            }
            Ok(self.attained(goal, scope)?.map(|value| (value, trial)))
        });
        let tried = tried.into_iter().collect::<Result<Vec<_>>>()?;
        let best = tried
            .into_iter()
            .flatten()
            .reduce(|best, next| if next.0 > best.0 { next } else { best });
        best.map(|(_, trial)| trial).ok_or_else(|| {
            let class = self.class;
            let cause =
                format!("for class {class}, no trial of the search meets this goal's conditions");
            let problem = Problem::new(cause, "widen the search");
            self.lab.blame(&goal.goal, problem)
        })
    }

    /// The trial of a step with these formulas, which for one in turns may speak of `turn`.
    fn candidate(&self, step: &LabStep, formulas: &ControlFormulas, depth: u8) -> Result<Trial> {
        let mut trial = self.start(step.from.as_deref(), depth)?;
        for turn in 0..step.turns.as_ref().map_or(1, |turns| turns.count) {
            let locals = [("turn", turn as f64)];
            let mut values = self.values(formulas, trial.with(&locals).at_depth(depth))?;
            for (name, value) in &mut values {
                *value = self.lab.control(name).snapped(*value);
            }
            match &step.turns {
                Some(turns) => trial.play(turns.day(turn), values),
                None => trial = self.with_values(step, trial, values)?,
            }
        }
        Ok(trial)
    }
}
