//! A season's news, and its receipt, for which it is grown again without each choice.

use super::LabEvaluator;
use crate::input::Result;
use crate::input::tasks::in_parallel;
use crate::lab::file::LabStep;
use crate::lab::record::StepRecord;
use crate::lab::scope::FormulaScope;
use crate::lab::season::{Receipt, SeasonPage, SeasonRules, ValuedChoice};
use crate::lab::trial::Trial;

/// The most lines that one control has on a receipt. Each is a season to grow.
const MOST_CHOICES: usize = 4;

impl LabEvaluator {
    /// `next` is the trial to which the next turn will be added. `None` for a step with no season.
    pub(in crate::lab) fn season_page(
        &self,
        step: &LabStep,
        record: &StepRecord,
        next: &Trial,
    ) -> Result<Option<SeasonPage>> {
        let (Some(rules), Some(turns)) = (&step.season, &step.turns) else {
            return Ok(None);
        };
        let rival = step.beside.first().map(|run| self.start(Some(run), 0));
        let rival = rival.transpose()?;
        let eve = self.eve(step, turns, next.turns.len(), 0)?;
        let mut news = Vec::from_iter(self.first_news(&rules.news, next.with(&eve))?);
        if let Some(rival) = &rival {
            news.extend(self.first_news(&rules.rival_news, rival.with(&eve))?);
        }
        let finished = record.tries.last().filter(|_| record.playing.is_none());
        let receipt = finished.map(|(trial, _)| self.receipt(step, rules, trial, rival.as_ref()));
        Ok(Some(SeasonPage {
            rain: self.rain(step, turns, 0)?,
            news,
            receipt: receipt.transpose()?,
        }))
    }

    fn first_news(&self, news: &[(String, String)], scope: FormulaScope) -> Result<Option<String>> {
        for (text, formula) in news {
            if self.holds(formula, scope)? {
                return self.prose(text, scope).map(Some);
            }
        }
        Ok(None)
    }

    fn receipt(
        &self,
        step: &LabStep,
        rules: &SeasonRules,
        trial: &Trial,
        rival: Option<&Trial>,
    ) -> Result<Receipt> {
        let mut accounts = Vec::new();
        for figure in rules
            .accounts
            .iter()
            .filter_map(|name| self.lab.figure(name))
        {
            let cell = |trial: &Trial| {
                let value = self.value(&figure.name, trial.scope())?;
                Ok(self.lab.shown(value, &figure.unit, figure.decimals))
            };
            let cells = [trial].into_iter().chain(rival).map(cell);
            accounts.push((figure.label.clone(), cells.collect::<Result<_>>()?));
        }
        let worth = rules.accounts.last().expect("the accounts are checked");
        let whole = self.value(worth, trial.scope())?;
        let mut choices: Vec<_> = step
            .controls
            .iter()
            .flat_map(|name| choices(trial, name))
            .collect();
        choices.sort_by_key(|choice| choice.days);
        let lacking = in_parallel(choices.len(), |index| {
            self.value(worth, without(trial, &choices[index]).scope())
        });
        for (choice, lacking) in choices.iter_mut().zip(lacking) {
            choice.gain = whole - lacking?;
        }
        Ok(Receipt { accounts, choices })
    }
}

/// A control's doses, not yet valued. Where there are many, neighbours are taken together.
fn choices(trial: &Trial, control: &str) -> Vec<ValuedChoice> {
    let turns = trial.turns.iter();
    let doses: Vec<(i64, f64)> = turns
        .filter_map(|(day, doses)| Some((*day, *doses.get(control)?)))
        .filter(|(_, dose)| *dose > 0.0)
        .collect();
    let choice = |doses: &[(i64, f64)]| ValuedChoice {
        control: control.to_owned(),
        days: (doses[0].0, doses[doses.len() - 1].0),
        amount: doses.iter().map(|(_, dose)| dose).sum(),
        gain: 0.0,
    };
    let together = doses.len().div_ceil(MOST_CHOICES).max(1);
    doses.chunks(together).map(choice).collect()
}

fn without(trial: &Trial, choice: &ValuedChoice) -> Trial {
    let mut other = Trial {
        turns: Vec::new(),
        ..trial.clone()
    };
    for (day, mut doses) in trial.turns.iter().cloned() {
        if (choice.days.0..=choice.days.1).contains(&day) {
            doses.insert(choice.control.clone(), 0.0);
        }
        other.play(day, doses);
    }
    other
}
