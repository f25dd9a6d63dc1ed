//! The rules of play: what each move does, and what it earns.

mod answers;
mod readings;
mod state;

pub(super) use state::CarriedOver;
pub use state::{Game, stars};
