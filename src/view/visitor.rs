//! What a visitor does to the plants that are drawn.

/// Where the visitor is, and what they hold.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Visitor {
    /// Standing plants narrow to nothing within this distance of the eye; 0 for none.
    pub clearance_m: f32,
    /// How far all but the plant in the hand is dimmed, from 0 to 1.
    pub dimming: f32,
}
