//! L-systems: parametric, conditional, stochastic and context-sensitive. Nothing here knows about
//! plants.

mod context;
mod cursor;
mod derive;
mod error;
mod expression;
mod formula;
mod grammar;
mod parse;
mod rewrite;
#[cfg(test)]
mod tests;
mod turtle;
mod unfold;

pub use derive::Derivation;
pub use error::GrammarError;
pub use formula::Formula;
pub use grammar::{Grammar, Module};
pub use unfold::Unfolding;
