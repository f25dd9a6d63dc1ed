//! Root systems in 3D, grown once a day. The root grammar says which roots there are; each then follows a closed form.

mod elongation;
mod sprouting;
#[cfg(test)]
mod tests;

use bevy::prelude::*;

use crate::math::{ease, mix};
use crate::model::lsystem::Grammar;
use crate::model::plant::{
    Axes, Axis, Calendar, Carbon, Crop, GrammarFailure, InSeason, LeafClock, Metamers, Plants,
    Plot, PlotSoil, Root, RootOf, RootSystem, Roots, Stages, ThermalTime,
};
use crate::model::species::Species;
use elongation::{Grower, Layer};
use sprouting::Bud;

/// A root keeps this share of its pace at the wilting point, and all of it from this wetness up (assumed).
const DRY_PACE: (f32, f32) = (0.25, 0.4);
/// Added to the nitrogen of layers that are compared, so that traces make no difference (assumed).
const TRACE_MG_KG: f64 = 8.0;

type Rooted<'a> = (
    Entity,
    &'a Plot,
    &'a Crop,
    &'a ThermalTime,
    &'a Carbon,
    &'a Plants,
    &'a mut PlotSoil,
);

/// Grows the roots of each rooted plant up to the end of the day, and sums them for its plot.
pub fn grow(
    mut commands: Commands,
    calendar: Res<Calendar>,
    mut plots: Query<Rooted, (With<InSeason>, Without<GrammarFailure>)>,
    mut plants: Query<(&mut RootSystem, &Roots, &Stages, &Axes)>,
    axes: Query<(&Axis, &LeafClock, &Metamers)>,
    mut roots: Query<&mut Root>,
) -> Result {
    for (entity, plot, crop, time, carbon, members, mut ground) in &mut plots {
        let layers = layers(&ground, plot.is_in_nursery(calendar.date()));
        let mut by_slice_cm = vec![0.0; layers.len()];
        let mut depth_cm = 0.0;
        for &plant in &members[..plot.rooted_plants] {
            let (system, own_roots, stages, own_axes) = plants.get_mut(plant)?;
            let system = system.into_inner();
            let buds = shoot_buds(
                &crop.species,
                system,
                axes.iter_many(&own_axes[..]),
                time.gdd,
            );
            let settings = settings(
                &crop.root_grammar,
                &crop.species,
                stages,
                system,
                carbon.roots / plot.plants_per_m2,
            );
            let mut grower = Grower::new(system, &layers, buds, time.gdd);
            for number in std::mem::take(&mut grower.system.growing) {
                grower.advance(&mut *roots.get_mut(own_roots[number])?);
            }
            for number in grower.system.deaths.take_until(time.gdd) {
                grower.bury(roots.get(own_roots[number])?);
            }
            match grower.sprout(&crop.root_grammar, &settings) {
                Ok(born) => {
                    commands.spawn_batch(born.into_iter().map(move |root| (root, RootOf(plant))))
                }
                Err(fault) => {
                    _ = commands.entity(entity).insert(GrammarFailure {
                        fault,
                        grammar: crop.root_grammar.clone(),
                    })
                }
            }
            by_slice_cm
                .iter_mut()
                .zip(&system.by_slice_cm)
                .for_each(|(sum, own)| *sum += own.max(0.0));
            depth_cm += system.depth_cm;
        }
        if plot.rooted_plants > 0 {
            let count = plot.rooted_plants as f64;
            ground.root_depth_cm = depth_cm / count;
            ground.root_cm_per_cm2 = by_slice_cm
                .iter()
                .map(|cm| cm / count * plot.plants_per_m2 / 1e4)
                .collect();
        }
    }
    Ok(())
}

/// The soil as roots feel it. A nursery is moist and even, and so is a soil that is kept from any lack.
fn layers(ground: &PlotSoil, is_in_nursery: bool) -> Vec<Layer> {
    let soil = &ground.soil;
    let mg_kg = |index: usize| {
        let pools = ground.nitrogen.pools[index];
        TRACE_MG_KG + (pools.nitrate + pools.ammonium) / soil[index].kg_ha(1.0)
    };
    let rooted = soil.partition_point(|slice| slice.top_cm <= ground.root_depth_cm);
    let mean_mg_kg = (0..rooted).map(mg_kg).sum::<f64>() / rooted as f64;
    let layer = |index: usize| {
        let wet = if is_in_nursery {
            1.0
        } else {
            ground.water.wetness(soil, index).min(1.0)
        };
        Layer {
            bottom_cm: soil[index].bottom_cm,
            pace: mix(DRY_PACE.0, 1.0, ease(0.0, DRY_PACE.1, wet as f32)).into(),
            wet,
            rich: if is_in_nursery || ground.unlimited_nitrogen {
                1.0
            } else {
                mg_kg(index) / mean_mg_kg
            },
        }
    };
    (0..soil.len()).map(layer).collect()
}

/// The seed, if it has not rooted yet, and the shoot's nodes that have come of age.
fn shoot_buds<'a>(
    species: &Species,
    system: &mut RootSystem,
    axes: impl Iterator<Item = (&'a Axis, &'a LeafClock, &'a Metamers)>,
    gdd: f64,
) -> Vec<Bud> {
    let mut buds = Vec::new();
    for (index, (axis, clock, metamers)) in axes.enumerate() {
        if !std::mem::replace(&mut system.has_germinated, true) {
            buds.push(Bud::seed(
                axis.key.named("roots"),
                species.roots.germination * clock.first_leaf_gdd,
            ));
        }
        system
            .nodes_tried
            .resize(system.nodes_tried.len().max(index + 1), 0);
        let tried = &mut system.nodes_tried[index];
        for &metamer in &metamers[usize::from(*tried)..] {
            let leaves = f64::from(*tried + 1) + species.roots.nodal_lag;
            if clock.leaves(gdd) < leaves {
                break;
            }
            *tried += 1;
            buds.push(Bud::node(axis, (metamer, *tried), clock.time_of(leaves)));
        }
    }
    buds
}

/// The values of a root grammar's `let` names: those that the plant knows of, and else the grammar's own.
fn settings(
    grammar: &Grammar,
    species: &Species,
    stages: &Stages,
    system: &RootSystem,
    root_g: f64,
) -> Vec<f64> {
    let value = |(name, own): &(String, f64)| match name.as_str() {
        "root_g" => root_g,
        "length_m" => system.by_slice_cm.iter().sum::<f64>() / 100.0,
        name => {
            let stage = species
                .stages
                .states
                .iter()
                .position(|state| state.name == name);
            stage.map_or(*own, |stage| f64::from(stages.entered_gdd[stage].is_some()))
        }
    };
    grammar.settings.iter().map(value).collect()
}
