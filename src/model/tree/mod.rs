//! Trees by substructure decomposition (Yan, de Reffye, Pan and Hu 2003). A tree's step is a growth cycle.
//!
//! Physiological ages count from 1 in files and on screen, and from 0 in the code.

mod counts;
mod form;
mod grove;
mod library;
mod model;
mod reference;
mod stem;
mod supply;
#[cfg(test)]
mod tests;

pub use counts::{Counts, MOST_CYCLES, substructures};
pub use form::{Bark, FruitKind, LeafKind};
pub use grove::Grove;
pub use library::{Library, Substructure};
pub use model::{Age, Microstate, TreeFile, TreeModel};
pub use reference::internode_by_internode;
pub use stem::{Internode, Name, Plan};
