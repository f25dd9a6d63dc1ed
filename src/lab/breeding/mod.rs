//! Breeding: a goal that is reached by crossing two plots of a nursery, generation after generation.
//!
//! A line's genotype is the values of some controls. Each cross is a try, whose trial is the best offspring.

mod inheritance;
mod nursery;
mod programme;

pub use nursery::Nursery;
#[cfg(feature = "viewer")]
pub use nursery::{Generation, NurseryPlot};
pub use programme::Programme;
