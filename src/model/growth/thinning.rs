//! Which axes die. A plot's tillers compete as one stand, and the youngest lose.

use bevy::prelude::*;

use super::{DaySystems, EndOfDay};
use crate::model::plant::{
    Axes, Axis, Crop, InSeason, LeafClock, Plant, Plants, Plot, Stages, Sufficiency, ThermalTime,
};
use crate::model::species::{AxisActivity, Cultivar, Tillering};

/// Stops the tillers that a stand's growth cannot carry to an ear, the youngest first, and every axis
/// of a plant that is withering.
///
/// | parameter | unit | meaning |
/// |---|---|---|
/// | `stages.states[].does.axes` | | The stages of `Thinning` and of `Withering` |
/// | `topology.tillering.thinning` | share, by phyllochrons | Of the surplus tillers that have stopped |
/// | `topology.tillering.ears_by_vigour` | factor, by vigour | On the ears that the stand can carry |
/// | `topology.tillering.half_capacity_plants_per_m2` | plants per m² | The density that carries half of them |
/// | `topology.tillering.min_leaves` | leaves | A tiller with room for fewer bears no ear |
/// | `topology.tillering.losing_size` | factor | On the organs that a losing tiller still makes |
/// | trait `ear_capacity_per_m2` | ears per m² | What a dense, vigorous stand can carry |
#[derive(Clone, Copy, Debug, Default)]
pub struct ThinningPlugin;

impl Plugin for ThinningPlugin {
    fn build(&self, app: &mut App) {
        app.add_systems(
            EndOfDay,
            (wither, thin).chain().in_set(DaySystems::Thinning),
        );
    }
}

/// Once a day, stops every axis of a withering plant.
fn wither(
    plots: Query<(&Crop, &ThermalTime, &Plants), With<InSeason>>,
    plants: Query<(&Stages, &Axes), With<Plant>>,
    mut clocks: Query<&mut LeafClock>,
) -> Result {
    for (crop, time, members) in &plots {
        for (stages, axes) in plants.iter_many(&members[..]) {
            let is_withering = crop.species.stages.states[stages.machine.state].does.axes
                == AxisActivity::Withering;
            for axis in axes.iter().take_while(|_| is_withering) {
                clocks.get_mut(axis)?.stop_gdd.get_or_insert(time.gdd);
            }
        }
    }
    Ok(())
}

/// Once a day, stops the tillers that the stand's growth cannot keep.
fn thin(
    mut plots: Query<(&mut Plot, &Crop, &ThermalTime, &Sufficiency, &Plants), With<InSeason>>,
    plants: Query<(&Stages, &Axes), With<Plant>>,
    mut axes: Query<(&mut Axis, &mut LeafClock)>,
) -> Result {
    for (mut plot, crop, time, sufficiency, members) in &mut plots {
        let Some(rules) = crop.species.topology.tillering() else {
            continue;
        };
        let mut tillers = Vec::new();
        let mut is_thinning = true;
        for (stages, own_axes) in plants.iter_many(&members[..]) {
            let activity = crop.species.stages.states[stages.machine.state].does.axes;
            is_thinning &= activity == AxisActivity::Thinning;
            for &entity in &own_axes[..] {
                let (axis, clock) = axes.get(entity)?;
                if !axis.is_main() && clock.final_leaves.is_some() {
                    tillers.push((entity, *clock));
                }
            }
        }
        if !is_thinning {
            continue;
        }
        // A tiller is younger than its parent, so none outlives it.
        tillers.sort_by(|a, b| a.1.first_leaf_gdd.total_cmp(&b.1.first_leaf_gdd));
        let has_room = tillers
            .iter()
            .take_while(|(_, clock)| clock.final_leaves >= Some(rules.min_leaves))
            .count();
        let is_first_day = plot.thinning_since_gdd.is_none();
        let phyllochrons = (time.gdd - *plot.thinning_since_gdd.get_or_insert(time.gdd))
            / crop.traits.phyllochron_gdd;
        let kept = places(&plot, crop, rules, sufficiency.vigour).min(has_room as f64);
        let alive = (tillers.len() as f64
            + (kept - tillers.len() as f64) * rules.thinning.at(phyllochrons))
        .round() as usize;
        for (place, (entity, _)) in tillers.into_iter().enumerate() {
            let (mut axis, mut clock) = axes.get_mut(entity)?;
            if is_first_day && place as f64 >= places(&plot, crop, rules, 1.0).min(has_room as f64)
            {
                axis.size *= rules.losing_size;
            }
            if place >= alive && clock.stop_gdd.is_none() {
                clock.stop_gdd = Some(time.gdd);
            }
        }
    }
    Ok(())
}

/// How many of the sample plants' tillers a stand of this vigour can carry to an ear.
fn places(plot: &Plot, cultivar: &Cultivar, rules: &Tillering, vigour: f64) -> f64 {
    let ears_per_m2 = cultivar.traits.ear_capacity_per_m2 * rules.ears_by_vigour.at(vigour);
    (ears_per_m2 / (plot.plants_per_m2 + rules.half_capacity_plants_per_m2) - 1.0).max(0.0)
        * plot.sample_plants as f64
}
