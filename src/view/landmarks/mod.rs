//! All that stands among a field's plots: trees, pits, masts, paths, hedges, bunds and the posts of signs.

mod bund;
mod mast;
mod paths;
mod pit;
mod pit_roots;
mod prop;
mod scatter;
mod station;
#[cfg(test)]
mod tests;
mod trees;

pub use prop::{Finish, TIMBER, raised};
pub use station::Station;
pub use trees::StationTrees;
