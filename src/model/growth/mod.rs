//! The fixed-step systems. They read species data and never ask which species they serve.

mod automaton;
mod branching;
mod carbon;
mod code;
mod development;
mod fruiting;
mod grammar;
mod metamers;
mod organs;
mod roots;
mod sizing;
mod soil;
mod sowing;
mod stages;
mod stress;
mod thinning;
mod tillering;

use bevy::ecs::schedule::ScheduleConfigs;
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;

pub use code::StageCode;
pub use sizing::planned_cm;

/// One three-hour step of growth, in order. Entities spawned by one system are seen by the next.
pub fn step() -> ScheduleConfigs<ScheduleSystem> {
    (
        organs::remember_bodies,
        sowing::sow,
        development::feel_weather,
        development::induce_flowering,
        stages::advance_plants,
        tillering::grow_buds,
        branching::top,
        branching::grow_branches,
        stages::synchronise_axes,
        metamers::advance_apices,
        grammar::rewrite,
        organs::cancel_agendas,
        organs::advance_organs,
    )
        .chain()
}

/// What is settled once a day, after the day's light is known.
pub fn day() -> ScheduleConfigs<ScheduleSystem> {
    (
        stages::take_phase,
        roots::grow,
        soil::settle_water,
        carbon::settle_carbon,
        fruiting::keep_fruits,
        soil::settle_nitrogen,
        stress::feel_shortage,
        stress::feel_frost_and_shade,
        thinning::wither,
        thinning::thin,
    )
        .chain()
}
