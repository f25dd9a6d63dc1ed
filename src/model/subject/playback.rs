//! Playing a subject against the clock: growth runs from `FixedUpdate`, under a budget for each frame.

use std::sync::Arc;
use std::time::Duration;

use bevy::platform::time::Instant;
use bevy::prelude::*;

use super::Subject;
use super::plants::GrownPlants;
use super::replay::{Forecast, Replays};
use super::timeline::Timeline;
use crate::input::{Problem, Result};
use crate::model::environment::calendar::{STEPS_PER_DAY, days_between};
use crate::model::scenario::Scenario;
use crate::model::simulation::{Ending, PlotRecord, Simulation};

/// Growth may take half as long as the last frame did, within these bounds.
const BUDGET: (Duration, Duration) = (Duration::from_millis(12), Duration::from_millis(100));
/// A subject opens this far through its life, when there is most to see.
const OPENING_SHARE: f64 = 0.66;
const STEPS: f64 = STEPS_PER_DAY as f64;

/// Grows the plants of the [`Playback`] resource, whenever there is one. It needs no window.
#[derive(Default)]
pub struct PlaybackPlugin;

impl Plugin for PlaybackPlugin {
    fn build(&self, app: &mut App) {
        app.add_systems(PreUpdate, renew_budget)
            .add_systems(FixedUpdate, advance)
            .add_systems(PostUpdate, pose);
    }
}

fn renew_budget(time: Res<Time<Real>>, mut playback: If<ResMut<Playback>>) {
    playback.budget = (time.delta() / 2).clamp(BUDGET.0, BUDGET.1);
}

fn advance(time: Res<Time>, mut playback: If<ResMut<Playback>>) {
    playback.advance(time.delta_secs_f64());
}

fn pose(mut playback: If<ResMut<Playback>>) {
    playback.posed();
}

/// The crop or the trees on show, and the moment of their life that is wanted.
///
/// A *moment* counts days since the season began for a crop, and growth cycles for trees. Time
/// waits for growth, so a slow machine plays slowly and never falls behind. To go back or far
/// ahead, a crop is grown again in the background, with the scenario's own model plugins.
#[derive(Resource)]
pub struct Playback {
    /// Whether time runs.
    pub playing: bool,
    /// Whether it starts again at the end.
    pub looping: bool,
    /// Days, or a tree's cycles, in a second.
    pub speed: f64,
    /// The last moment that may be seen, where a lab hides what is to come.
    pub(crate) horizon: Option<f64>,
    /// The latest subject, which the plants on show may still be catching up with.
    subject: Subject,
    shown: GrownPlants,
    moment: f64,
    /// Whether it is to go to [`OPENING_SHARE`] and play, once the end is known.
    is_opening: bool,
    replays: Replays,
    /// The moment that was wanted when a grammar failed short of it, to go back to once that is mended.
    interrupted: Option<f64>,
    /// Why trees or a grammar could not be grown to the moment wanted.
    growth_failure: Option<Problem>,
    /// What is left of this frame's time for growth.
    budget: Duration,
}

impl Playback {
    /// A scenario, paused on the morning of its first day.
    pub fn new(scenario: Scenario) -> Self {
        let plants = GrownPlants::Crop(Box::new(Simulation::new(&scenario)));
        Self::of(plants, 0.0)
    }

    /// Loads a scenario or a tree, by its name in the library or by its path, and plays it from
    /// two thirds of the way through its life. A grammar is played from its axiom, and a scenario
    /// that has `opens_on` is paused on that day.
    pub fn open(name_or_path: &str) -> Result<Self> {
        Self::opening(&Subject::load(name_or_path)?)
    }

    /// See [`Self::open`].
    pub(crate) fn opening(subject: &Subject) -> Result<Self> {
        if let Some(moment) = subject.scenario().and_then(|own| own.opening_moment()) {
            return Self::paused_at(subject, moment);
        }
        let mut playback = Self::paused_at(subject, 0.0)?;
        match subject {
            Subject::Grammar(_) => playback.play_from_start(),
            _ => playback.is_opening = true,
        }
        Ok(playback)
    }

    pub(crate) fn paused_at(subject: &Subject, moment: f64) -> Result<Self> {
        Ok(Self::of(ready_for(subject, moment)?, moment))
    }

    fn of(shown: GrownPlants, moment: f64) -> Self {
        let subject = shown.subject();
        Self {
            playing: false,
            looping: false,
            speed: usual_speed(&subject),
            horizon: None,
            subject,
            shown,
            moment,
            is_opening: false,
            replays: Replays::default(),
            interrupted: None,
            growth_failure: None,
            budget: BUDGET.0,
        }
    }

    /// The moment wanted. The plants show it once [`Self::is_settled`].
    pub fn moment(&self) -> f64 {
        self.moment
    }

    /// Asks for a moment, earlier or later. One outside the plants' life becomes its start or its end.
    pub fn seek(&mut self, moment: f64) {
        let last = self.end().unwrap_or(f64::from(u32::MAX) / STEPS);
        self.moment = moment.max(0.0).min(last).min(self.horizon.unwrap_or(last));
        self.interrupted = None;
        self.is_opening = false;
    }

    /// The last moment, once it is known: a crop's season is first grown in the background.
    pub fn end(&self) -> Option<f64> {
        match &self.subject {
            Subject::Crop(_) => {
                Some(f64::from(self.replays.current_forecast()?.season.steps) / STEPS)
            }
            subject => subject.last_moment(),
        }
    }

    /// Whether the plants show the moment wanted, and there is no growing left to do.
    pub fn is_settled(&self) -> bool {
        self.is_current() && self.end().is_some() && !self.is_opening
    }

    /// The crop as far as it has been grown, with its results so far; `None` for trees.
    pub fn simulation(&self) -> Option<&Simulation> {
        self.shown.simulation()
    }

    /// Why the plants cannot be grown to their end, if that is known: a gap in the weather, say.
    pub fn failure(&self) -> Option<&Problem> {
        let of_crop = || self.replays.current_forecast()?.failure.as_ref();
        self.growth_failure.as_ref().or_else(of_crop)
    }

    pub(crate) fn subject(&self) -> &Subject {
        &self.subject
    }

    /// The latest scenario, if this is a crop.
    pub(crate) fn scenario(&self) -> Option<&Arc<Scenario>> {
        self.subject.scenario()
    }

    pub(crate) fn shown(&self) -> &GrownPlants {
        &self.shown
    }

    /// While the crop on show is not the one wanted: the moment that growth has reached, and its
    /// share of the way, if the end of that is known.
    pub(crate) fn progress(&self) -> Option<(f64, Option<f32>)> {
        let shown = self.simulation()?;
        let done = match self.replays.is_idle() && !self.is_opening {
            true => shown.steps(),
            false => self.replays.steps_done(),
        };
        let share = (done as f32 / self.wanted_steps().max(1) as f32).min(1.0);
        let share = (!self.is_opening).then_some(share);
        (self.is_opening || !self.is_current()).then_some((f64::from(done) / STEPS, share))
    }

    /// A crop's last whole season; of an earlier scenario while the latest is under way.
    pub(crate) fn forecast(&self) -> Option<&Forecast> {
        self.replays.forecast()
    }

    /// A plot's season before the first change, where it now has another.
    pub(crate) fn unchanged(&self, plot: usize) -> Option<&PlotRecord> {
        self.replays.unchanged(plot)
    }

    /// The subject's whole life, once it is known.
    pub(crate) fn timeline(&self) -> Option<Timeline> {
        Some(match &self.subject {
            Subject::Crop(scenario) => Timeline::Crop(
                scenario.clone(),
                self.replays.current_forecast()?.season.clone(),
            ),
            Subject::Trees(model) => Timeline::Trees(model.clone()),
            Subject::Grammar(model) => Timeline::Grammar(model.clone()),
        })
    }

    /// Grows a changed subject to the same date or cycle. If that fails, what is on show stays.
    pub(crate) fn regrow(&mut self, changed: impl Into<Subject>) -> Result<()> {
        let changed = changed.into();
        match (&self.subject, &changed) {
            (Subject::Crop(before), Subject::Crop(after)) => {
                let later_days = days_between(before.start(), after.start()) as f64;
                self.moment =
                    (self.interrupted.take().unwrap_or(self.moment) - later_days).max(0.0);
                self.replays.start_again();
            }
            _ => {
                let last = changed.last_moment().unwrap_or(0.0);
                let is_at_end = self.end().is_some_and(|end| self.moment >= end);
                let moment = if is_at_end {
                    last
                } else {
                    self.moment.min(last)
                };
                self.shown = ready_for(&changed, moment)?;
                self.moment = moment;
                self.replays = Replays::default();
                self.growth_failure = None;
            }
        }
        self.subject = changed;
        Ok(())
    }

    /// Plays its whole life, at the speed that suits it.
    pub(crate) fn play_from_start(&mut self) {
        self.seek(0.0);
        self.speed = usual_speed(&self.subject);
        self.playing = true;
    }

    /// The plants, posed for the moment wanted or for as near it as they have grown.
    pub(crate) fn posed(&mut self) -> &mut GrownPlants {
        let is_current = self.is_current();
        match &mut self.shown {
            GrownPlants::Crop(simulation) => {
                let blend = self.moment * STEPS + 1.0 - f64::from(simulation.steps());
                simulation.pose(if is_current { blend as f32 } else { 1.0 });
            }
            GrownPlants::Trees(grove) => {
                if let Err(problem) = grove.grow_to(self.moment as f32) {
                    self.moment = grove.plan.now.into();
                    self.playing = false;
                    self.growth_failure = Some(problem);
                }
            }
            GrownPlants::Grammar(plant) => {
                if let Err(problem) = plant.grow_to(self.moment) {
                    self.moment = plant.now;
                    self.playing = false;
                    self.growth_failure = Some(problem);
                }
            }
        }
        &mut self.shown
    }

    fn wanted_steps(&self) -> u32 {
        (self.moment * STEPS).ceil() as u32
    }

    /// Whether growth has caught up. Trees always have: any cycle is built directly, when posed.
    fn is_current(&self) -> bool {
        self.simulation()
            .is_none_or(|shown| self.replays.is_idle() && shown.steps() == self.wanted_steps())
    }

    fn advance(&mut self, seconds: f64) {
        if let Some(end) = self.end().filter(|_| self.is_opening) {
            self.seek((OPENING_SHARE * end * STEPS).round() / STEPS);
            self.playing = true;
        } else if self.playing && self.is_current() {
            self.run_clock(seconds);
        }
        self.grow_crop();
    }

    fn run_clock(&mut self, seconds: f64) {
        let has_reached = |limit: Option<f64>| limit.is_some_and(|limit| self.moment >= limit);
        if has_reached(self.end()) && self.looping {
            self.moment = 0.0;
        } else if has_reached(self.end()) || has_reached(self.horizon) {
            self.playing = false;
        } else {
            self.seek(self.moment + seconds * self.speed);
        }
    }

    /// Takes a finished replay, and steps on for as long as the budget lasts.
    fn grow_crop(&mut self) {
        let wanted = self.wanted_steps();
        let (GrownPlants::Crop(shown), Subject::Crop(scenario)) = (&mut self.shown, &self.subject)
        else {
            return;
        };
        self.replays.update(scenario, shown, wanted);
        let began = Instant::now();
        while began.elapsed() < self.budget
            && self.replays.is_idle()
            && shown.steps() < wanted
            && shown.step()
        {}
        self.budget = self.budget.saturating_sub(began.elapsed());
        // A moment past the end of the season on show is given up.
        if let Some(ending) = shown
            .season()
            .ending
            .filter(|_| self.replays.is_idle() && shown.steps() < wanted)
        {
            if matches!(ending, Ending::Grammar(_)) {
                self.interrupted.get_or_insert(self.moment);
            }
            self.moment = f64::from(shown.steps()) / STEPS;
        }
    }
}

/// In moments a second.
fn usual_speed(subject: &Subject) -> f64 {
    match subject {
        Subject::Crop(_) => 5.0,
        Subject::Trees(model) => (f64::from(model.last_cycle()) / 20.0).max(0.1),
        Subject::Grammar(model) => (f64::from(model.last_step()) / 8.0).clamp(1.0, 60.0),
    }
}

/// Trees or a grammar at a moment, or a crop at its start, from which it grows there over the next frames.
fn ready_for(subject: &Subject, moment: f64) -> Result<GrownPlants> {
    let mut plants = GrownPlants::new(subject)?;
    if subject.scenario().is_none() {
        plants.grow_to(moment)?;
    }
    Ok(plants)
}
