//! The quadrat and the harvest scale.

use bevy::prelude::*;

use super::reading::InstrumentReading;
use crate::model::field::FieldLayout;
use crate::model::shape::Form;
use crate::model::simulation::{DayRecord, Simulation};

/// The side of the quadrat, and of the patch that is cut for the scale.
pub const QUADRAT_M: f32 = 1.0;

/// An ear counts once half of it is out of its sheath.
pub fn ears_in_frame(simulation: &Simulation, centre: Vec2) -> InstrumentReading {
    let is_ear = |form: &&Form| matches!(form, Form::Spike(spike) if spike.sheathed_m <= spike.length_m / 2.0);
    let ears_of = |&plant: &Entity| {
        let organs = simulation.organs(plant);
        let forms = organs.filter_map(|found| simulation.world().get::<Form>(found.entity));
        forms.filter(is_ear).count() as f64
    };
    let ears: Vec<f64> = simulation.plants(0).iter().map(ears_of).collect();
    let stand = FieldLayout::new(simulation.scenario())
        .stands
        .swap_remove(0);
    let frame = Rect::from_center_size(centre, Vec2::splat(QUADRAT_M));
    let mut reading = InstrumentReading::default();
    for spot in stand.spots(&stand.whole(), 1.0) {
        if frame.contains(spot.position) {
            let foot = Vec3::new(spot.position.x, 0.0, spot.position.y);
            reading.value += ears[spot.sample];
            reading.extra += 1.0;
            reading.points.push(foot);
        }
    }
    reading
}

/// The plot's grain is shared evenly among the ears or, where there are none, the plants.
pub fn grain_in_frame_g(simulation: &Simulation, centre: Vec2) -> InstrumentReading {
    let ears = ears_in_frame(simulation, centre);
    let share = |day: &DayRecord| match day.canopy.ears_per_m2 {
        0.0 => ears.extra / simulation.scenario().plots[0].plants_per_m2,
        usual => ears.value / usual,
    };
    let today = simulation.season().plots[0].days.last();
    InstrumentReading {
        value: today.map_or(0.0, |day| day.carbon.grain * share(day)),
        ..ears
    }
}
