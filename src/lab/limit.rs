//! The things in a step's scene that a plant must fit.

use serde::{Deserialize, Serialize};

use crate::input::Result;

/// Its sizes are in metres: formulas in a lab's file, and numbers in a scene.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub enum Limit<Size> {
    /// The height of a picking machine's arch, under which a crop must pass.
    Picker(Size),
    /// The height of a power line over a tree.
    Wire(Size),
    /// The width and the height of a frame around a tree.
    Frame(Size, Size),
}

impl<Size> Limit<Size> {
    /// The same thing with each of its sizes worked out.
    pub(super) fn try_map<To>(&self, to: impl Fn(&Size) -> Result<To>) -> Result<Limit<To>> {
        Ok(match self {
            Self::Picker(height) => Limit::Picker(to(height)?),
            Self::Wire(height) => Limit::Wire(to(height)?),
            Self::Frame(width, height) => Limit::Frame(to(width)?, to(height)?),
        })
    }
}
