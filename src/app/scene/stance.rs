//! The heights from which a visitor sees the field.

use crate::view::EYE_HEIGHT_M;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stance {
    Standing,
    Crouching,
    Beetle,
    Flying,
}

impl Stance {
    /// The one that is nearest to an eye so high above the ground.
    pub fn at(height_m: f32) -> Self {
        match height_m {
            ..0.2 => Self::Beetle,
            ..1.1 => Self::Crouching,
            ..2.4 => Self::Standing,
            _ => Self::Flying,
        }
    }

    /// The height of the eye, in a station whose longer side is `across_m`.
    pub fn height_m(self, across_m: f32) -> f32 {
        match self {
            Self::Standing => EYE_HEIGHT_M,
            Self::Crouching => 0.65,
            Self::Beetle => 0.04,
            Self::Flying => (0.15 * across_m).clamp(4.0, 20.0),
        }
    }

    /// How far the gaze is raised, so that it meets the plants.
    pub fn pitch_rad(self) -> f32 {
        match self {
            Self::Standing => -0.25,
            Self::Crouching => -0.05,
            Self::Beetle => 0.3,
            Self::Flying => -0.5,
        }
    }
}
