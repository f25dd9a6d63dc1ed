//! What a visitor does to the plants that are drawn.

/// Where the visitor is, and what they hold.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Visitor {}
