//! A visitor's way about the field: Go to, the map, the stances, hints, and the guided flight.

mod flight;
mod hints;
mod itinerary;
mod map;
mod navigator;
mod signposts;
mod stances;
mod travel;

use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.add_plugins((
        travel::plugin,
        flight::plugin,
        signposts::plugin,
        navigator::plugin,
        stances::plugin,
        hints::plugin,
    ));
}
