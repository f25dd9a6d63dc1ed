//! Changes a composed frame by what its [`Visitor`](super::Visitor) does: one plant is lit up, one
//! is in the hand, some are cut, and those beside the walker lean away.

mod dissection;
mod in_hand;
mod parting;
mod reaping;
#[cfg(test)]
mod tests;
mod torn_roots;

use std::sync::Arc;

use bevy::prelude::*;

use super::bake::BakedMesh;
use super::frame::{Batch, Frame};
use super::instances::Instance;
use super::look::{Framing, Look, Paint};
use super::visitor::StandingCopy;
use crate::model::shape::{Detail, PlantShape};
use crate::model::simulation::{OrganAddress, Simulation};
use dissection::Dissection;
use reaping::remove;

/// What a bake depends on: the revision of the plant's shape, the day and the paint.
type BakedFor = (u64, f64, Paint);

/// Keeps the meshes of the lit plant and of the one in the hand for as long as they do not change.
#[derive(Default)]
pub struct Handling {
    lit: Option<(BakedFor, Arc<BakedMesh>)>,
    held: Option<(BakedFor, Dissection)>,
    stubble: reaping::Stubble,
}

impl Handling {
    /// Changes the frame of a field. That of a lone plant stays as it is.
    pub fn add_to(&mut self, frame: &mut Frame, simulation: &mut Simulation, look: &Look) {
        if look.paint.framing != Framing::Field {
            return;
        }
        let visitor = &look.visitor;
        if let Some(held) = &visitor.held {
            take_out(frame, &held.copy);
            let bake = |simulation: &Simulation, _: &PlantShape| {
                Dissection::new(simulation, &held.copy, &look.paint)
            };
            if let Some(plant) = baked(&mut self.held, simulation, &held.copy, &look.paint, bake) {
                in_hand::add_to(frame, plant, held);
            }
        } else if let Some((address, copy)) = &visitor.picked {
            self.light_up(frame, simulation, address, copy, &look.paint);
        }
        parting::part(frame, &visitor.trail);
        if let Some(clearing) = visitor.clearing {
            reaping::clear_around(frame, clearing);
        }
        self.stubble.cut(frame, &visitor.cut);
    }

    /// Gives one standing plant a mesh of its own, with an organ picked out.
    fn light_up(
        &mut self,
        frame: &mut Frame,
        simulation: &mut Simulation,
        address: &OrganAddress,
        copy: &StandingCopy,
        paint: &Paint,
    ) -> Option<()> {
        let paint = Paint {
            highlight: Some(simulation.find(address)?.entity),
            ..paint.clone()
        };
        let bake = |simulation: &Simulation, shape: &PlantShape| {
            let mesh = BakedMesh::new(simulation, copy.plot, shape, Detail::Full, &paint);
            Arc::new(mesh)
        };
        let mesh = baked(&mut self.lit, simulation, copy, &paint, bake)?.clone();
        let (instance, caster) = take_out(frame, copy)?;
        let first = frame.instances.len() as u32;
        frame.instances.push(instance);
        frame.batches.push(Batch {
            plot: copy.plot,
            plant: copy.plant,
            mesh,
            caster,
            seen: first..first + 1,
            casting: first..first + u32::from(frame.shadows.is_some()),
        });
        Some(())
    }
}

/// What `bake` makes of a copy's sample plant in full detail, made anew if the plant has changed.
fn baked<'a, T>(
    kept: &'a mut Option<(BakedFor, T)>,
    simulation: &mut Simulation,
    copy: &StandingCopy,
    paint: &Paint,
    bake: impl FnOnce(&Simulation, &PlantShape) -> T,
) -> Option<&'a T> {
    simulation.scenario().plots.get(copy.plot)?;
    let plant = *simulation.plants(copy.plot).get(copy.plant)?;
    let revision = simulation.world().get::<PlantShape>(plant)?.revision;
    let wanted = (revision, simulation.day_of_year(), paint.clone());
    if kept.as_ref().is_none_or(|(known, _)| *known != wanted) {
        simulation.mesh(|plot, plant| [(plot, plant) == (copy.plot, copy.plant), false, false]);
        *kept = Some((wanted, bake(simulation, simulation.world().get(plant)?)));
    }
    kept.as_ref().map(|(_, made)| made)
}

/// Takes a standing plant out of a frame. Returns it with the mesh of its shadow, if it was there.
fn take_out(frame: &mut Frame, copy: &StandingCopy) -> Option<(Instance, Arc<BakedMesh>)> {
    let mut batches = frame.standing_batches();
    let (index, caster) = batches.find_map(|batch| {
        let mut indices = batch.casting.clone().chain(batch.seen.clone());
        let is_it = |&index: &u32| frame.instances[index as usize].foot().xz() == copy.foot;
        Some((indices.find(is_it)?, batch.caster.clone()))
    })?;
    drop(batches);
    Some((remove(frame, index), caster))
}
