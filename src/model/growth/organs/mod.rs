//! Shoot organs: their birth, and their life from expansion to death.
//!
//! `life` and `sizing` hold the biology. `cache` and `coasting` only choose which organs need working out.

mod cache;
mod coasting;
mod life;
mod sizing;

use bevy::ecs::lifecycle::HookContext;
use bevy::ecs::world::DeferredWorld;
use bevy::prelude::*;
use jiff::civil::Date;

use super::automaton::start;
use super::{GrowthStep, StepSystems};
use crate::model::plant::{
    Alive, Blades, Calendar, Fruit, Organ, OrganBorn, OrganDied, OrganLife, OrganOf, Plot,
};
use crate::model::species::{OrganKind, Species};

pub use cache::Watched;
#[cfg(feature = "viewer")]
pub use sizing::planned_cm;

/// Runs each organ's automaton, whose states expand, flower, fill, senesce and shed it.
///
/// An organ's final size comes from its position, and it gets there along a logistic curve.
/// Shortage takes a share off each step's growth, and brings senescence forward.
///
/// | parameter | unit | meaning |
/// |---|---|---|
/// | `organs[].life` | | The automaton: states, what each does, and their exits |
/// | `organs[].length_cm`, `width_cm` | cm | Final size by position, its curve, and its sensitivity to shortage |
/// | `organs[].posture.opening` | share, by °C d | How a petiole's angle opens with age |
/// | `expansion_rate` | per expansion | The logistic rate of organs with no curve of their own |
/// | `development.ripening_delay` | share of `filling_gdd`, by rank from the top | When ripening reaches an organ |
/// | `topology.tillering.size_by_rank` | share, by rank | A tiller's organs beside the main stem's |
/// | traits `leaf_life_gdd`, `filling_gdd` | °C d | The times that exits refer to |
/// | traits `*_scale` | factor | The cultivar's organ sizes |
#[derive(Clone, Copy, Debug, Default)]
pub struct OrgansPlugin;

impl Plugin for OrgansPlugin {
    fn build(&self, app: &mut App) {
        app.register_required_components::<Organ, cache::NextTransition>();
        let advance = (coasting::forget_outlooks, coasting::advance_organs).chain();
        app.add_systems(
            GrowthStep,
            (
                coasting::remember_bodies.before(StepSystems::Sowing),
                advance.in_set(StepSystems::Organs),
            ),
        );
    }
}

/// Spawns an organ of a metamer, born at `gdd`.
pub fn spawn_organ(
    commands: &mut Commands,
    species: &Species,
    organ: Organ,
    metamer: Entity,
    gdd: f64,
) -> Entity {
    if organ.kind == OrganKind::Blade {
        commands
            .entity(metamer)
            .entry::<Blades>()
            .and_modify(|mut blades| blades.left += 1);
    }
    let life = OrganLife(start(&species.organs[organ.plan].life, organ.key, gdd));
    let parts = (organ, life, OrganOf(metamer));
    if organ.kind.is_fruit() {
        commands.spawn((parts, Fruit::default())).id()
    } else {
        commands.spawn(parts).id()
    }
}

/// Has every organ announced as it is spawned and as it stops being alive, by whatever process.
pub fn announce_births_and_deaths(app: &mut App) {
    app.add_message::<OrganBorn>().add_message::<OrganDied>();
    let hooks = app.world_mut().register_component_hooks::<Alive>();
    hooks.on_add(announce_birth).on_remove(announce_death);
}

fn announce_birth(mut world: DeferredWorld, context: HookContext) {
    if let Some((kind, plot_index, date)) = circumstances(&world, context.entity) {
        world.write_message(OrganBorn {
            organ: context.entity,
            kind,
            plot_index,
            date,
        });
    }
}

fn announce_death(mut world: DeferredWorld, context: HookContext) {
    if let Some((kind, plot_index, date)) = circumstances(&world, context.entity) {
        world.write_message(OrganDied {
            organ: context.entity,
            kind,
            plot_index,
            date,
        });
    }
}

fn circumstances(world: &World, organ: Entity) -> Option<(OrganKind, usize, Date)> {
    let organ = world.get::<Organ>(organ)?;
    let plot = world.get::<Plot>(organ.plot)?;
    Some((organ.kind, plot.index, world.resource::<Calendar>().date()))
}
