//! The macro automaton, and its synchrony between axes.

use bevy::prelude::*;

use super::automaton::Signals;
use crate::model::plant::{
    Axes, Axis, BranchOf, Crop, InSeason, LeafClock, Phase, Plant, Plants, Stages, ThermalTime,
};
use crate::model::species::GrainActivity;

/// Steps each plant through its stages, by its main stem's clock.
pub fn advance_plants(
    plots: Query<(&Crop, &ThermalTime, &Plants), With<InSeason>>,
    mut plants: Query<(&mut Stages, &Axes), With<Plant>>,
    clocks: Query<&LeafClock>,
) -> Result {
    for (crop, time, members) in &plots {
        for &plant in &members[..] {
            let (mut stages, axes) = plants.get_mut(plant)?;
            let leaves = clocks.get(axes[0])?;
            while let Some(next) = (Signals {
                frost_gdd: time.frost_gdd,
                ..Signals::new(crop, leaves, &stages)
            })
            .next(&crop.species.stages, stages.machine, time.gdd)
            {
                stages.machine = next;
                stages.entered_gdd[next.state] = Some(next.entered_gdd);
            }
        }
    }
    Ok(())
}

type PlantInNewStage = (Changed<Stages>, Without<Axis>);

/// Gives a main stem its plant's new stage, and each tiller its parent's.
pub fn synchronise_axes(
    plants: Query<(&Stages, &Axes), PlantInNewStage>,
    mut axes: Query<(&mut Stages, Option<&BranchOf>), With<Axis>>,
) -> Result {
    for (plant_stages, members) in &plants {
        // In order of birth, a parent comes before its tillers.
        for &axis in &members[..] {
            let stages = match axes.get(axis)?.1 {
                Some(parent) => axes.get(parent.0)?.0.clone(),
                None => plant_stages.clone(),
            };
            *axes.get_mut(axis)?.0 = stages;
        }
    }
    Ok(())
}

/// Sums up what each plot's plants are doing.
pub fn take_phase(
    mut plots: Query<(&Crop, &Plants, &mut Phase), With<InSeason>>,
    plants: Query<&Stages>,
) {
    for (crop, members, mut phase) in &mut plots {
        let units = || {
            plants
                .iter_many(&members[..])
                .map(|stages| &crop.species.stages.states[stages.machine.state].does)
        };
        let share = |activity| {
            units().filter(|unit| unit.grain == activity).count() as f64 / members.len() as f64
        };
        let mut stages: Vec<usize> = plants
            .iter_many(&members[..])
            .map(|stages| stages.machine.state)
            .collect();
        *phase = Phase {
            stage: *stages.select_nth_unstable(members.len() / 2).1,
            root_share: units().map(|unit| unit.root_share).sum::<f64>() / members.len() as f64,
            setting: share(GrainActivity::Setting) + share(GrainActivity::Flowering),
            flowering: share(GrainActivity::Flowering),
            filling: share(GrainActivity::Filling),
        };
    }
}
