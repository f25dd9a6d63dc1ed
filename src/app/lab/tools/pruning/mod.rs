//! The tools that shape a cotton crop or a tree, and the things that these must fit.

mod day_control;
mod garden_kit;
mod limb;
mod picker;
mod pinch;
mod shears;
mod sprayer;
mod sprout;
mod street;
mod stretch;

use bevy::ecs::schedule::ScheduleConfigs;
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;

/// Each is drawn over those before it.
pub fn systems() -> ScheduleConfigs<ScheduleSystem> {
    (
        picker::show_picker,
        street::show_street,
        pinch::pinch,
        sprayer::spray,
        stretch::stretch,
        sprout::sprout,
        shears::prune,
    )
        .chain()
}
