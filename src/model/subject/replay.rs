//! Growing a crop in the background while another simulation of it is on show.
//!
//! Going far, or back, or changing the scenario, replays from sowing; the replay takes the place of
//! the simulation on show when it has caught up. A forecast runs ahead, so that the whole season
//! can be charted.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::input::Problem;
use crate::input::tasks::{Background, pause};
use crate::model::environment::calendar::STEPS_PER_DAY;
use crate::model::lsystem::GrammarError;
use crate::model::scenario::Scenario;
use crate::model::simulation::{PlotRecord, Season, Simulation};

/// A leap of more steps than this, and than are done, is quicker in the background.
const FAR_STEPS: u32 = 30 * STEPS_PER_DAY;

/// The whole season of a scenario.
pub struct Forecast {
    pub scenario: Arc<Scenario>,
    pub season: Season,
    /// Why it could not be finished, if it could not.
    pub failure: Option<Problem>,
    /// How the grammar of each plot failed, where one did.
    pub faults: Vec<Option<GrammarError>>,
}

impl Forecast {
    fn of(grown: &Simulation) -> Self {
        let plots = 0..grown.scenario().plots.len();
        Self {
            scenario: grown.scenario().clone(),
            season: grown.season().clone(),
            failure: grown.failure(),
            faults: plots.map(|plot| grown.fault(plot).cloned()).collect(),
        }
    }
}

/// The background work of one crop on show.
#[derive(Default)]
pub struct Replays {
    replay: Option<Background<Simulation>>,
    /// The steps that the replay is to do. It may change while the replay runs.
    goal: Arc<AtomicU32>,
    /// The steps that the latest job, a replay or a forecast, has done.
    done: Arc<AtomicU32>,
    /// Whether the simulation on show grows an earlier scenario.
    is_outdated: bool,
    forecasting: Option<Background<Simulation>>,
    forecast: Option<Forecast>,
    /// Whether `forecast` is of the latest scenario.
    is_forecast_current: bool,
    /// The season as it was before the first change.
    unchanged: Option<Season>,
}

impl Replays {
    /// Drops the work in hand, because the scenario has changed.
    pub fn start_again(&mut self) {
        if self.unchanged.is_none() {
            self.unchanged = self
                .forecast
                .as_ref()
                .map(|forecast| forecast.season.clone());
        }
        self.replay = None;
        self.forecasting = None;
        self.is_outdated = true;
        self.is_forecast_current = false;
    }

    /// Whether the simulation on show is not about to be replaced.
    pub fn is_idle(&self) -> bool {
        !self.is_outdated && self.replay.is_none()
    }

    /// How many steps the job in hand has done.
    pub fn steps_done(&self) -> u32 {
        self.done.load(Ordering::Relaxed)
    }

    /// The last whole season worked out, of whichever scenario.
    pub fn forecast(&self) -> Option<&Forecast> {
        self.forecast.as_ref()
    }

    /// The whole season of the latest scenario.
    pub fn current_forecast(&self) -> Option<&Forecast> {
        self.forecast().filter(|_| self.is_forecast_current)
    }

    /// A plot's season before the first change, where it now has another.
    pub fn unchanged(&self, plot: usize) -> Option<&PlotRecord> {
        let now = &self.forecast.as_ref()?.season.plots[plot];
        Some(&self.unchanged.as_ref()?.plots[plot]).filter(|before| *before != now)
    }

    /// Takes what the background has finished, and starts what is needed to show `wanted` steps.
    pub fn update(&mut self, scenario: &Arc<Scenario>, shown: &mut Simulation, wanted: u32) {
        self.goal.store(wanted, Ordering::Relaxed);
        // A replay that a drag has overtaken is still shown, so that the plants follow the pointer.
        if let Some(replayed) = self.replay.as_mut().and_then(Background::take_result) {
            *shown = replayed;
            self.replay = None;
            self.is_outdated = false;
        }
        if let Some(grown) = self.forecasting.as_mut().and_then(Background::take_result) {
            self.forecast = Some(Forecast::of(&grown));
            self.forecasting = None;
            self.is_forecast_current = true;
        }
        let done = shown.steps();
        let is_far = wanted > done + done.max(FAR_STEPS) && shown.season().ending.is_none();
        if self.replay.is_none() && (self.is_outdated || done > wanted || is_far) {
            self.replay = Some(self.grow(scenario.clone(), self.goal.clone()));
        }
        if !self.is_forecast_current && self.forecasting.is_none() && self.replay.is_none() {
            self.forecasting = Some(self.grow(scenario.clone(), Arc::new(u32::MAX.into())));
        }
    }

    /// Grows a scenario for as long as it has done fewer steps than `goal`.
    fn grow(&mut self, scenario: Arc<Scenario>, goal: Arc<AtomicU32>) -> Background<Simulation> {
        self.done = Arc::default();
        let done = self.done.clone();
        Background::start(async move {
            let mut simulation = Simulation::new(&scenario);
            let mut aim = 0;
            while let wanted = goal.load(Ordering::Relaxed)
                && simulation.steps() < wanted
                && simulation.step_towards(wanted)
            {
                aim = wanted;
                done.store(simulation.steps(), Ordering::Relaxed);
                pause().await;
            }
            // If the goal has come nearer, the last steps were not fit to be looked at.
            simulation.run_to(aim.min(simulation.steps() + 2));
            simulation
        })
    }
}
