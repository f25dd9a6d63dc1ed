//! What the model announces. Messages are kept for the whole season, so no reader misses one.

use bevy::prelude::*;
use jiff::civil::Date;

use crate::model::species::OrganKind;

/// Half of a plot's plants have entered a stage. There is one for each row of `stages.csv`.
#[derive(Message, Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StageReached {
    /// The plot, in the model's world.
    pub plot: Entity,
    /// The plot's position in the scenario, from 0.
    pub plot_index: usize,
    /// As the species names it, such as `"flowering"`.
    pub stage: String,
    /// The day at whose end this was so.
    pub date: Date,
}

/// A shoot organ has been initiated. It has no size yet, and may never get one.
#[derive(Message, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OrganBorn {
    /// The organ, in the model's world.
    pub organ: Entity,
    /// As [`Organ::kind`](super::Organ::kind) gives it.
    pub kind: OrganKind,
    /// Its plot's position in the scenario, from 0.
    pub plot_index: usize,
    /// The day of the step that made it.
    pub date: Date,
}

/// A shoot organ is no longer [`Alive`](super::Alive). Its entity stays.
#[derive(Message, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OrganDied {
    /// The organ, in the model's world.
    pub organ: Entity,
    /// As [`Organ::kind`](super::Organ::kind) gives it.
    pub kind: OrganKind,
    /// Its plot's position in the scenario, from 0.
    pub plot_index: usize,
    /// The day of the step in which its life ended.
    pub date: Date,
}
