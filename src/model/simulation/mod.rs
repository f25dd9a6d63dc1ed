//! One season of one scenario: a world of plant entities, and the schedules that grow and shape them.

#[cfg(test)]
mod cotton_tests;
mod inspect;
mod playback;
#[cfg(test)]
mod responses;
#[cfg(test)]
mod rice_tests;
#[cfg(test)]
mod root_tests;
mod roots;
mod season;
#[cfg(test)]
mod soybean_tests;
mod survey;
#[cfg(test)]
mod tests;
mod variables;
mod when;

use std::sync::Arc;

use bevy::ecs::schedule::{
    LogLevel, ScheduleBuildSettings, ScheduleConfigs, SingleThreadedExecutor,
};
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;
use jiff::civil::Date;

pub(crate) use inspect::{OrganAddress, OrganRef};
pub(crate) use playback::{Forecast, Playback, PlaybackPlugin};
pub(crate) use roots::RootProfile;
pub(crate) use season::{DayRecord, Ending, PlotRecord, Season};
pub(crate) use survey::LONGEST_SEASON_DAYS;
pub(crate) use variables::{VARIABLES, Variable};
pub(crate) use when::When;

use crate::input::{Problem, Result};
use crate::math::Key;
use crate::model::environment::calendar::{STEPS_PER_DAY, add_days};
use crate::model::environment::{Nitrogen, Water};
use crate::model::growth;
use crate::model::light::{LastProjection, LightEffort};
use crate::model::lsystem::GrammarError;
use crate::model::plant::{Calendar, Crop, GrammarFailure, Plot, PlotSoil, SeasonEnded, Watched};
use crate::model::scenario::{Scenario, Supply};
use crate::model::shape::{self, Blend, Detail, PlantShape};

/// A scenario being grown. The same scenario and seed give the same plants, however it is stepped.
pub struct Simulation {
    scenario: Arc<Scenario>,
    world: World,
    plots: Vec<Entity>,
    growing: Schedule,
    posing: Schedule,
    meshing: Schedule,
    /// The step and blend that the forms stand for.
    posed: Option<(u32, f32)>,
}

/// Steps are too small to gain from threads; an ambiguous order would make results depend on them.
fn schedule(systems: ScheduleConfigs<ScheduleSystem>) -> Schedule {
    let mut schedule = Schedule::default();
    schedule.set_executor(SingleThreadedExecutor::new());
    schedule.set_build_settings(ScheduleBuildSettings {
        ambiguity_detection: LogLevel::Error,
        ..default()
    });
    schedule.add_systems(systems);
    schedule
}

impl Simulation {
    /// The scenario on the morning of its first sowing or event.
    pub fn new(scenario: &Scenario) -> Self {
        let mut world = World::new();
        shape::install(&mut world);
        world.insert_resource(Calendar {
            start: scenario.start(),
            step: 0,
            latitude: scenario.site.latitude,
            weather: None,
        });
        world.insert_resource(Season::new(scenario));
        world.insert_resource(LightEffort::usual(scenario.light));
        let soil: Arc<[_]> = scenario.soil.slices().into();
        let key = Key::new(scenario.seed).named("plants");
        let plots = scenario.plots.iter().enumerate().map(|(index, plan)| {
            let plot = Plot {
                index,
                sown: plan.sown,
                nursery_days: plan.nursery_days,
                plants_per_m2: plan.plants_per_m2,
                sample_plants: plan.sample_plants,
                rooted_plants: plan.rooted_plants,
                key,
                row_spacing_m: plan.row_spacing_m,
                plants_per_hill: plan.plants_per_hill,
                thinning_since_gdd: None,
            };
            let ground = PlotSoil {
                water: Water::new(&soil),
                nitrogen: Nitrogen::new(&soil),
                soil: soil.clone(),
                events: plan.events.clone(),
                unlimited_water: plan.unlimited.contains(&Supply::Water),
                unlimited_nitrogen: plan.unlimited.contains(&Supply::Nitrogen),
                root_depth_cm: 0.0,
                root_cm_per_cm2: Vec::new(),
            };
            world
                .spawn((
                    plot,
                    ground,
                    Crop(plan.cultivar.clone()),
                    LastProjection::default(),
                ))
                .id()
        });
        Self {
            scenario: Arc::new(scenario.clone()),
            plots: plots.collect(),
            world,
            growing: schedule((growth::step(), survey::end_of_day()).chain()),
            posing: schedule(shape::posing()),
            meshing: schedule(shape::build_meshes.into_configs()),
            posed: None,
        }
    }

    /// Works out light with another effort from now on, to check the usual one against.
    #[cfg(test)]
    pub(crate) fn set_effort(&mut self, effort: LightEffort) {
        self.world.insert_resource(effort);
    }

    /// Grows the rest of the season. Fails where it needs a day that the weather lacks, or a grammar fails.
    pub fn run(&mut self) -> Result<()> {
        self.run_to(u32::MAX);
        self.failure().map_or(Ok(()), Err)
    }

    /// Grows until `steps` are done. Returns false if the season ended before that.
    pub(crate) fn run_to(&mut self, steps: u32) -> bool {
        while self.steps() < steps {
            if !self.step_towards(steps) {
                return false;
            }
        }
        true
    }

    /// Grows three hours. Returns false, and does nothing, once the season has ended.
    pub(crate) fn step(&mut self) -> bool {
        self.step_towards(0)
    }

    /// The same, on the way to a number of steps before which no one will look. That spares work, and changes no result.
    pub(crate) fn step_towards(&mut self, steps: u32) -> bool {
        // Posing blends the last two.
        self.world
            .insert_resource(Watched(self.steps() + 2 >= steps));
        if self.steps().is_multiple_of(STEPS_PER_DAY) && self.season().ending.is_none() {
            self.begin_day();
        }
        if self.season().ending.is_some() {
            return false;
        }
        self.growing.run(&mut self.world);
        self.world.resource_mut::<Calendar>().step += 1;
        self.world.resource_mut::<Season>().steps += 1;
        true
    }

    /// Looks up the day's weather, or ends the season.
    fn begin_day(&mut self) {
        let date = self.world.resource::<Calendar>().date();
        let open = || {
            self.plots
                .iter()
                .map(|&plot| self.world.entity(plot))
                .filter(|plot| !plot.contains::<SeasonEnded>())
        };
        let needs_rain = open().any(|plot| {
            plot.get::<PlotSoil>()
                .is_some_and(|ground| !ground.unlimited_water)
        });
        let weather = self.scenario.weather.day(date, self.scenario.seed);
        let ending = match (weather, self.scenario.weather.span()) {
            _ if let Some(plot) = (0..self.plots.len())
                .find(|&plot| self.plot(plot).contains::<GrammarFailure>()) =>
            {
                Some(Ending::Grammar(plot))
            }
            _ if open().next().is_none() => Some(Ending::Complete),
            (None, Some((_, last))) if date > last => Some(Ending::WeatherEnded(last)),
            (None, _) => Some(Ending::NoTemperature(date)),
            (Some(day), _) if needs_rain && day.rain_mm.is_none() => Some(Ending::NoRain(date)),
            _ => None,
        };
        self.world.resource_mut::<Calendar>().weather = weather;
        let mut season = self.world.resource_mut::<Season>();
        season.ending = ending;
        season.weather.extend(weather.filter(|_| ending.is_none()));
    }

    /// Why the season could not go on, if it could not.
    pub(crate) fn failure(&self) -> Option<Problem> {
        let (date, lacking, mend) = match self.season().ending? {
            Ending::NoTemperature(date) => (
                date,
                "minimum and maximum temperature",
                "or stop before them with `until`",
            ),
            Ending::NoRain(date) => (
                date,
                "rain value",
                "with 0 for a dry one, or give each plot `unlimited: [Water]`",
            ),
            Ending::Grammar(plot) => {
                return self
                    .plot(plot)
                    .get::<GrammarFailure>()
                    .map(|GrammarFailure { fault, grammar }| fault.problem(&grammar.text));
            }
            Ending::Complete | Ending::WeatherEnded(_) => return None,
        };
        let cause =
            format!("the crop is growing on {date}, and the weather has no {lacking} for that day");
        let mend = format!("add the missing days (`phytomer weather FILE` counts them), {mend}");
        Some(self.scenario.document.field("weather").refuse(cause, mend))
    }

    /// How the grammar of a plot's shoots has failed, if it has.
    pub(crate) fn fault(&self, plot: usize) -> Option<&GrammarError> {
        let is_shoots = |failure: &&GrammarFailure| {
            !Arc::ptr_eq(
                &failure.grammar,
                &self.scenario.plots[plot].cultivar.root_grammar,
            )
        };
        self.plot(plot)
            .get::<GrammarFailure>()
            .filter(is_shoots)
            .map(|failure| &failure.fault)
    }

    pub(crate) fn scenario(&self) -> &Arc<Scenario> {
        &self.scenario
    }

    /// The record so far.
    pub(crate) fn season(&self) -> &Season {
        self.world.resource()
    }

    /// The record, without the plants.
    pub(crate) fn into_season(self) -> Season {
        self.season().clone()
    }

    /// The day of the year at the moment posed, with its fraction, so that the sun moves smoothly.
    pub(crate) fn day_of_year(&self) -> f64 {
        let steps = f64::from(self.steps()) - 1.0 + f64::from(self.world.resource::<Blend>().0);
        f64::from(self.season().start.day_of_year()) + steps / f64::from(STEPS_PER_DAY) - 0.5
    }

    /// Steps done.
    pub(crate) fn steps(&self) -> u32 {
        self.season().steps
    }

    /// The day of the last step done.
    pub(crate) fn date(&self) -> Date {
        add_days(
            self.season().start,
            i64::from(self.steps().saturating_sub(1) / STEPS_PER_DAY),
        )
    }

    pub(crate) fn world(&self) -> &World {
        &self.world
    }

    #[cfg(test)]
    pub(crate) fn world_mut(&mut self) -> &mut World {
        &mut self.world
    }

    /// Poses the plants a share `blend` of the way through the last step.
    pub(crate) fn pose(&mut self, blend: f32) {
        if self.posed.replace((self.steps(), blend)) != self.posed {
            self.world.insert_resource(Blend(blend));
            self.posing.run(&mut self.world);
        }
    }

    /// Meshes the posed organs at the details that `wanted` gives for each plot and sample plant.
    pub(crate) fn mesh(&mut self, wanted: impl Fn(usize, usize) -> [bool; Detail::ALL.len()]) {
        for plot in 0..self.plots.len() {
            for (sample, plant) in self.plants(plot).to_vec().into_iter().enumerate() {
                let wanted = wanted(plot, sample);
                if let Some(mut shape) = self.world.get_mut::<PlantShape>(plant) {
                    shape.wanted = wanted;
                }
            }
        }
        self.meshing.run(&mut self.world);
    }
}
