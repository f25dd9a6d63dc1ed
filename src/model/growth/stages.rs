//! The macro automaton, and its synchrony between axes.

use bevy::prelude::*;

use super::automaton::Signals;
use super::{DaySystems, EndOfDay, GrowthStep, StepSystems};
use crate::model::plant::{
    Axes, Axis, BranchOf, Calendar, Crop, InSeason, LeafClock, Phase, Plant, Plants, Plot,
    ReachedStage, ReachedStages, StageReached, Stages, ThermalTime,
};
use crate::model::species::GrainActivity;

/// Takes each plant through its stages by its main stem's clock, and gives every axis its plant's
/// stage. Each evening it updates a plot's [`ReachedStages`], and writes [`StageReached`].
///
/// | parameter | unit | meaning |
/// |---|---|---|
/// | `stages` | | The automaton: each stage, its length in cycles, and its exits |
/// | `stages.states[].does.root_share` | share | Of growth that goes to roots in that stage |
/// | `stages.states[].does.grain` | | Whether grain is then set, in flower or filling |
/// | traits that `cycles` name, such as `filling_gdd` | °C d | The lengths of stages |
#[derive(Clone, Copy, Debug, Default)]
pub struct StagesPlugin;

impl Plugin for StagesPlugin {
    fn build(&self, app: &mut App) {
        let step = (advance_plants, synchronise_axes).chain();
        app.add_systems(GrowthStep, step.in_set(StepSystems::Stages));
        let day = (take_phase, announce_stages).chain();
        app.add_systems(EndOfDay, day.in_set(DaySystems::Stages));
    }
}

fn advance_plants(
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
fn synchronise_axes(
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
fn take_phase(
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

/// A plot has reached a stage once half of its plants have entered it.
fn announce_stages(
    calendar: Res<Calendar>,
    mut plots: Query<(Entity, &Plot, &Crop, &Plants, &mut ReachedStages), With<InSeason>>,
    plants: Query<&Stages>,
    mut messages: MessageWriter<StageReached>,
) {
    for (entity, plot, crop, members, mut reached) in &mut plots {
        for (index, stage) in crop.species.stages.states.iter().enumerate() {
            if reached.0.iter().any(|known| known.index == index) {
                continue;
            }
            let has_entered = |stages: &&Stages| stages.entered_gdd[index].is_some();
            if 2 * plants.iter_many(&members[..]).filter(has_entered).count() >= members.len() {
                reached.0.push(ReachedStage {
                    index,
                    name: stage.name.clone(),
                    date: calendar.date(),
                });
                messages.write(StageReached {
                    plot: entity,
                    plot_index: plot.index,
                    stage: stage.name.clone(),
                    date: calendar.date(),
                });
            }
        }
    }
}
