//! The ruler, the protractor and the leaf tally.

use bevy::prelude::*;

use super::reading::InstrumentReading;
use crate::model::plant::{Axes, LeafClock, Organ};
use crate::model::shape::{Form, Placement, Posed, ShownBody};
use crate::model::simulation::Simulation;

pub fn posed(simulation: &Simulation, entity: Entity) -> Option<Posed> {
    let (organ, &form, &placement, &ShownBody(body)) = simulation
        .world()
        .entity(entity)
        .get_components::<(&Organ, &Form, &Placement, &ShownBody)>()
        .ok()?;
    Some(Posed {
        entity,
        kind: organ.kind,
        body,
        form,
        placement,
    })
}

pub fn length_mm(organ: Posed) -> InstrumentReading {
    let tip = organ
        .placement
        .point(Vec3::Y * organ.body.length_cm / 100.0);
    InstrumentReading {
        points: vec![organ.placement.origin, tip],
        ..InstrumentReading::of(f64::from(10.0 * organ.body.length_cm))
    }
}

/// From upright. A leaf arches, so its angle is that of the line from its base to its middle.
pub fn angle_deg(organ: Posed) -> InstrumentReading {
    let along = match organ.form {
        Form::Blade(blade) => blade.midrib_points()[blade.midrib_points().len() / 2],
        _ => Vec3::Y * 0.1,
    };
    let direction = organ.placement.rotation * along;
    let angle = libm::atan2(direction.xz().length().into(), direction.y.into());
    InstrumentReading {
        points: vec![organ.placement.origin, organ.placement.point(along)],
        ..InstrumentReading::of(angle.to_degrees())
    }
}

pub fn main_stem_leaves(simulation: &Simulation, plant: Entity) -> Option<f64> {
    let main_stem = *simulation.children::<Axes>(plant).first()?;
    let clock = simulation.world().get::<LeafClock>(main_stem)?;
    Some(clock.leaves(simulation.posed_gdd(0)))
}
