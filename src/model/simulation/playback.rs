//! Playing a season against the clock: growth runs from `FixedUpdate`, under a budget for each frame.
//!
//! Going far, or back, or changing the scenario, replays from sowing in a background task, whose simulation takes
//! the place of the first when it has caught up. Another task runs ahead, so that the whole season can be charted.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use bevy::platform::time::Instant;
use bevy::prelude::*;
use bevy::tasks::futures::check_ready;
use bevy::tasks::futures_lite::future::yield_now;
use bevy::tasks::{AsyncComputeTaskPool, Task, TaskPool};

use super::{Ending, PlotRecord, Season, Simulation};
use crate::input::Problem;
use crate::model::environment::calendar::STEPS_PER_DAY;
use crate::model::lsystem::GrammarError;
use crate::model::scenario::Scenario;

/// Growth may take half as long as the last frame did, within these bounds.
const BUDGET: (Duration, Duration) = (Duration::from_millis(12), Duration::from_millis(100));

/// A leap of more steps than this, and than are done, is quicker in the background.
const FAR_STEPS: u32 = 30 * STEPS_PER_DAY;

/// Grows a scenario in the background, for as long as it has done fewer steps than `goal`. Dropping the task stops it.
fn grow_aside(scenario: Arc<Scenario>, goal: Arc<AtomicU32>) -> Task<Simulation> {
    AsyncComputeTaskPool::get_or_init(TaskPool::default).spawn(async move {
        let mut simulation = Simulation::new(&scenario);
        let mut aim = 0;
        while let wanted = goal.load(Ordering::Relaxed)
            && simulation.steps() < wanted
            && simulation.step_towards(wanted)
        {
            aim = wanted;
            yield_now().await;
        }
        // If the goal has come nearer, the last steps were not fit to be looked at.
        simulation.run_to(aim.min(simulation.steps() + 2));
        simulation
    })
}

/// Runs the [`Playback`] resource.
pub struct PlaybackPlugin;

impl Plugin for PlaybackPlugin {
    fn build(&self, app: &mut App) {
        app.add_systems(
            PreUpdate,
            |time: Res<Time<Real>>, mut playback: ResMut<Playback>| {
                playback.budget = (time.delta() / 2).clamp(BUDGET.0, BUDGET.1);
            },
        );
        app.add_systems(
            FixedUpdate,
            |time: Res<Time>, mut playback: ResMut<Playback>| playback.tick(time.delta_secs_f64()),
        );
    }
}

/// The season on show, and the moment of it that is wanted.
#[derive(Resource)]
pub struct Playback {
    /// Whether time runs.
    pub playing: bool,
    /// Whether it starts again at the end.
    pub looping: bool,
    /// How fast time runs.
    pub days_per_second: f64,
    scenario: Arc<Scenario>,
    shown: Simulation,
    replay: Option<Task<Simulation>>,
    /// The steps that the replay is to do.
    goal: Arc<AtomicU32>,
    /// Whether `shown` grows an earlier scenario.
    is_outdated: bool,
    scout: Option<Task<Simulation>>,
    /// Whether the forecast is of an earlier scenario, or there is none.
    needs_forecast: bool,
    forecast: Option<Forecast>,
    /// The season as it was before the first change.
    unchanged: Option<Season>,
    /// The moment wanted, in steps since the start.
    position: f64,
    /// The moment that was wanted when a grammar failed short of it, to go back to once that is mended.
    interrupted: Option<f64>,
    budget: Duration,
}

/// The whole season of a scenario.
pub struct Forecast {
    /// The scenario.
    pub scenario: Arc<Scenario>,
    /// Its record.
    pub season: Season,
    /// Why it could not be finished, if it could not.
    pub failure: Option<Problem>,
    /// How the grammar of each plot failed, where one did.
    pub faults: Vec<Option<GrammarError>>,
}

impl Playback {
    /// Paused, at sowing.
    pub fn new(scenario: Scenario) -> Self {
        Self {
            playing: false,
            looping: false,
            days_per_second: 5.0,
            shown: Simulation::new(&scenario),
            replay: None,
            is_outdated: false,
            goal: Arc::default(),
            scout: None,
            needs_forecast: true,
            forecast: None,
            unchanged: None,
            position: 0.0,
            interrupted: None,
            budget: BUDGET.0,
            scenario: Arc::new(scenario),
        }
    }

    /// The latest scenario, which the plants on show may still be catching up with.
    pub fn scenario(&self) -> &Arc<Scenario> {
        &self.scenario
    }

    /// Regrows another scenario to the same date.
    pub fn regrow(&mut self, scenario: Scenario) {
        if self.unchanged.is_none() {
            self.unchanged = self
                .forecast
                .as_ref()
                .map(|forecast| forecast.season.clone());
        }
        let later_days = crate::model::environment::calendar::days_between(
            self.scenario.start(),
            scenario.start(),
        );
        self.position = (self.interrupted.take().unwrap_or(self.position)
            - later_days as f64 * f64::from(STEPS_PER_DAY))
        .max(0.0);
        (
            self.replay,
            self.scout,
            self.is_outdated,
            self.needs_forecast,
        ) = (None, None, true, true);
        self.scenario = Arc::new(scenario);
    }

    /// The moment wanted, in steps since the start.
    pub fn position(&self) -> f64 {
        self.position
    }

    /// Asks for a moment, in steps since the start.
    pub fn seek(&mut self, position: f64) {
        self.interrupted = None;
        self.position = position.clamp(0.0, self.end().unwrap_or(f64::from(u32::MAX)));
    }

    /// The season's length in steps, once it is known.
    pub fn end(&self) -> Option<f64> {
        self.forecast
            .as_ref()
            .filter(|_| !self.needs_forecast)
            .map(|forecast| f64::from(forecast.season.steps))
    }

    /// The last whole season worked out; of an earlier scenario while the latest is under way.
    pub fn forecast(&self) -> Option<&Forecast> {
        self.forecast.as_ref()
    }

    /// A plot's season before the first change, where it now has another.
    pub fn unchanged(&self, plot: usize) -> Option<&PlotRecord> {
        let now = &self.forecast.as_ref()?.season.plots[plot];
        Some(&self.unchanged.as_ref()?.plots[plot]).filter(|before| *before != now)
    }

    /// The simulation on show.
    pub fn shown(&self) -> &Simulation {
        &self.shown
    }

    /// The simulation on show, posed for the moment wanted.
    pub fn posed(&mut self) -> &mut Simulation {
        let blend = if self.is_current() {
            self.position + 1.0 - f64::from(self.shown.steps())
        } else {
            1.0
        };
        self.shown.pose(blend as f32);
        &mut self.shown
    }

    /// Whether there is no growing left to do.
    pub fn is_settled(&self) -> bool {
        self.is_current() && !self.needs_forecast
    }

    fn wanted_steps(&self) -> u32 {
        self.position.ceil() as u32
    }

    fn is_current(&self) -> bool {
        !self.is_outdated && self.replay.is_none() && self.shown.steps() == self.wanted_steps()
    }

    fn tick(&mut self, seconds: f64) {
        // Time waits for growth, so that a slow machine plays slowly and never falls behind.
        if self.playing && self.is_current() {
            if self.end() == Some(self.position) {
                (self.playing, self.position) = if self.looping {
                    (true, 0.0)
                } else {
                    (false, self.position)
                };
            } else {
                self.seek(
                    self.position + seconds * self.days_per_second * f64::from(STEPS_PER_DAY),
                );
            }
        }
        self.tend_tasks();
        let began = Instant::now();
        while began.elapsed() < self.budget
            && self.replay.is_none()
            && self.shown.steps() < self.wanted_steps()
        {
            if !self.shown.step() {
                self.stop_at_the_end();
            }
        }
        self.budget = self.budget.saturating_sub(began.elapsed());
    }

    /// Gives up a moment that lies past the end of the season on show.
    fn stop_at_the_end(&mut self) {
        let Some(ending) = self.shown.season().ending else {
            return;
        };
        if matches!(ending, Ending::Grammar(_)) {
            self.interrupted.get_or_insert(self.position);
        }
        self.position = self.position.min(f64::from(self.shown.steps()));
    }

    /// Takes what the background has finished, and starts what is needed next.
    fn tend_tasks(&mut self) {
        let wanted = self.wanted_steps();
        self.goal.store(wanted, Ordering::Relaxed);
        // A replay that a drag has overtaken is still shown, so that the plants follow the pointer.
        if let Some(replayed) = self.replay.as_mut().and_then(check_ready) {
            (self.shown, self.replay, self.is_outdated) = (replayed, None, false);
            self.stop_at_the_end();
        }
        if let Some(scout) = self.scout.as_mut().and_then(check_ready) {
            (self.forecast, self.scout, self.needs_forecast) =
                (Some(Forecast::of(&scout)), None, false);
        }
        let (wanted, done) = (self.wanted_steps(), self.shown.steps());
        if self.replay.is_none()
            && (self.is_outdated || done > wanted || wanted - done > done.max(FAR_STEPS))
        {
            self.replay = Some(grow_aside(self.scenario.clone(), self.goal.clone()));
        }
        if self.needs_forecast && self.scout.is_none() && self.replay.is_none() {
            self.scout = Some(grow_aside(self.scenario.clone(), Arc::new(u32::MAX.into())));
        }
    }
}

impl Forecast {
    fn of(grown: &Simulation) -> Self {
        Self {
            scenario: grown.scenario().clone(),
            season: grown.season().clone(),
            failure: grown.failure(),
            faults: (0..grown.scenario().plots.len())
                .map(|plot| grown.fault(plot).cloned())
                .collect(),
        }
    }
}
