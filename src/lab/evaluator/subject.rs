//! From a trial to the crop or tree that it grows.

use std::sync::Arc;

use super::LabEvaluator;
use crate::input::{Document, Result, Text};
use crate::lab::outcome::Outcome;
use crate::lab::trial::Trial;
use crate::model::lsystem::Grammar;
use crate::model::scenario::FieldChange;
use crate::model::subject::Subject;

impl LabEvaluator {
    /// The class's seed, the lab's `sets`, and an event for each dose of a control.
    fn changes(&self, trial: &Trial, depth: u8) -> Result<Vec<FieldChange<'_>>> {
        let field = |name: &str| self.lab.document.field(name);
        let seed = FieldChange::set("seed", self.class.to_string(), field("subject"));
        let mut changes = vec![seed];
        for (index, (path, text)) in self.lab.sets.iter().enumerate() {
            let value = self.fill(text, trial.scope().at_depth(depth))?;
            changes.push(FieldChange::set(path, value, field("sets").item(index)));
        }
        for (index, control) in self.lab.controls.iter().enumerate() {
            let Some(event) = &control.event else {
                continue;
            };
            for (day, dose) in doses(trial, &control.name) {
                let locals = [("day", day as f64), (&*control.name, dose)];
                let value = self.fill(event, trial.with(&locals).at_depth(depth))?;
                let source = field("controls").item(index).get("event");
                changes.push(FieldChange::append("plots[0].events", value, source));
            }
        }
        Ok(changes)
    }

    /// The lab's `subject`, or the first of its `other_subjects` that is called for.
    fn subject_file(&self, trial: &Trial, depth: u8) -> Result<&Document> {
        for (other, file) in self.lab.other_subjects.iter().zip(&self.lab.others) {
            if self.holds(&other.when, trial.scope().at_depth(depth))? {
                return Ok(file);
            }
        }
        Ok(&self.lab.subject)
    }

    /// What a trial grows: a tree, or a scenario of one plot.
    pub fn subject(&self, trial: &Trial, depth: u8) -> Result<Subject> {
        let changes = self.changes(trial, depth)?;
        let subject =
            FieldChange::parse(self.subject_file(trial, depth)?, &changes, Subject::parse)?;
        let Subject::Crop(scenario) = &subject else {
            return Ok(subject);
        };
        let mut plot = scenario.plots[0].clone();
        if let Some(rules) = &trial.rules {
            let text = Text {
                name: "your rules".to_owned(),
                body: rules.clone(),
            };
            let grammar = Grammar::parse(text.clone()).map_err(|fault| fault.problem(&text))?;
            Arc::make_mut(&mut plot.cultivar).grammar = Some(Arc::new(grammar));
        }
        scenario.with_plots(vec![plot]).map(Subject::from)
    }

    /// Trials that give the same subject share one outcome.
    pub fn outcome(&self, trial: &Trial, depth: u8) -> Result<Arc<Outcome>> {
        let file = FieldChange::applied(
            self.subject_file(trial, depth)?,
            &self.changes(trial, depth)?,
        )?;
        let grow = || Outcome::of(&self.subject(trial, depth)?).map(Arc::new);
        self.outcomes
            .get((file.text.body, trial.rules.clone()), grow)
    }
}

/// The day and the amount of each dose above 0. A control that no turn has set is given whole on day 0.
fn doses(trial: &Trial, control: &str) -> Vec<(i64, f64)> {
    let turns = trial.turns.iter();
    let mut doses: Vec<_> = turns
        .filter_map(|(day, turn)| Some((*day, *turn.get(control)?)))
        .collect();
    if doses.is_empty() {
        doses.push((0, trial.values[control]));
    }
    doses.retain(|(_, dose)| *dose > 0.0);
    doses
}
