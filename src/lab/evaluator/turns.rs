//! Seasons in turns: what is known on the eve of each, and the runs that play them by rule.

use super::LabEvaluator;
use crate::input::Result;
use crate::lab::file::{LabStep, NamedRun, TurnSchedule};
use crate::lab::scope::FormulaScope;
use crate::lab::season::TurnRain;
use crate::lab::trial::{ControlValues, Trial};
use crate::model::subject::Subject;

impl LabEvaluator {
    /// The rain that reaches the plot in each turn, and its forecast.
    pub(super) fn rain(
        &self,
        step: &LabStep,
        turns: &TurnSchedule,
        depth: u8,
    ) -> Result<Vec<TurnRain>> {
        self.rains.get(step.index, || {
            let subject = self.subject(&self.start(step.from.as_deref(), depth)?, depth)?;
            let of_day = |day: i64| {
                let Subject::Crop(scenario) = &subject else {
                    return None;
                };
                let date = self.lab.date(day as f64);
                let mut events = scenario.plots[0].events.iter();
                let is_open = !events.any(|event| event.keeps_rain_off(date));
                let weather = scenario.weather.day(date, scenario.seed)?;
                weather.rain_mm.filter(|_| is_open)
            };
            let of_turn = |turn| {
                (turns.day(turn)..turns.day(turn + 1))
                    .filter_map(of_day)
                    .sum()
            };
            let fell_mm: Vec<f64> = (0..turns.count).map(of_turn).collect();
            let (error, misses) = step.season.as_ref().map_or((0.0, 0.0), |season| {
                (season.forecast_error, season.forecast_misses)
            });
            let key = self.key().named("forecast").child(turns.first_day as u64);
            Ok(TurnRain::forecasts(&fell_mm, error, misses, key))
        })
    }

    /// The local names on the eve of a turn: all that a student knows then, and no more.
    pub(super) fn eve(
        &self,
        step: &LabStep,
        turns: &TurnSchedule,
        turn: usize,
        depth: u8,
    ) -> Result<[(&'static str, f64); 6]> {
        let rain = self.rain(step, turns, depth)?;
        let last = turn.checked_sub(1).map(|last| rain[last]);
        Ok([
            ("day", (turns.day(turn) - 1) as f64),
            ("turn", turn as f64),
            ("turn_days", turns.days as f64),
            ("forecast", rain[turn].forecast_mm),
            ("last_forecast", last.map_or(0.0, |last| last.forecast_mm)),
            ("last_rain", last.map_or(0.0, |last| last.fell_mm)),
        ])
    }

    /// `new.name` on the eve of a turn: a control's last dose, or a figure's gain over the last turn.
    pub(super) fn gain_in_turn(&self, name: &str, scope: FormulaScope) -> Option<Result<f64>> {
        let eve = scope.local("day")?;
        let earlier = eve - scope.local("turn_days")?;
        if scope.trial.values.contains_key(name) {
            let mut turns = scope.trial.turns.iter();
            let last = turns.find(|(day, _)| *day == earlier as i64 + 1);
            let dose = last.and_then(|(_, doses)| doses.get(name));
            return Some(Ok(dose.copied().unwrap_or(0.0)));
        }
        let on = |day: f64| {
            self.named(
                name,
                scope.trial.with(&[("day", day)]).at_depth(scope.depth),
            )
        };
        Some(on(eve).and_then(|now| Ok(now - on(earlier)?)))
    }

    /// The trial of a run that `plays` a step: its formulas are worked out anew on the eve of each turn.
    pub(super) fn played(&self, run: &NamedRun, step: &LabStep, depth: u8) -> Result<Trial> {
        let turns = step.turns.as_ref().expect("the step is checked");
        let mut trial = self.start(step.from.as_deref(), depth)?;
        for turn in 0..turns.count {
            let eve = self.eve(step, turns, turn, depth)?;
            let mut doses = self.values(&run.set, trial.with(&eve).at_depth(depth))?;
            for (name, dose) in &mut doses {
                *dose = self.lab.control(name).snapped(*dose);
            }
            while self.left_to_spend(step, &trial, &doses, depth)? < 0.0
                && self.cut_back(&mut doses)
            {}
            trial.play(turns.day(turn), doses);
        }
        Ok(trial)
    }

    /// Makes one of the doses smaller, unless all are at their least.
    fn cut_back(&self, doses: &mut ControlValues) -> bool {
        doses.iter_mut().rev().any(|(name, dose)| {
            let control = self.lab.control(name);
            let less = control.snapped(*dose - control.step.max(*dose / 8.0));
            std::mem::replace(dose, less) > less
        })
    }

    /// What would be left of a step's budget after one more turn with these doses. With no budget, there is no end to it.
    pub fn left_to_spend(
        &self,
        step: &LabStep,
        trial: &Trial,
        doses: &ControlValues,
        depth: u8,
    ) -> Result<f64> {
        let (Some(budget), Some(turns)) = (&step.budget, &step.turns) else {
            return Ok(f64::INFINITY);
        };
        let mut trial = trial.clone();
        trial.play(turns.day(trial.turns.len()), doses.clone());
        let scope = trial.scope().at_depth(depth);
        Ok(self.value(&budget.amount, scope)? - self.value(&budget.cost, scope)?)
    }
}
