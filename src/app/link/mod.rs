//! Links: the address of a lab, or of a subject with its day and view.

mod address;
mod arrival;
mod display;
mod sharing;
#[cfg(test)]
mod tests;
mod values;

pub use arrival::follow;
use bevy::prelude::*;
pub use sharing::lab_address;
#[cfg(target_family = "wasm")]
pub use {arrival::Arrival, sharing::address_to_reload};

pub fn plugin(app: &mut App) {
    app.add_plugins((arrival::plugin, sharing::plugin));
}
