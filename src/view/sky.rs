//! The colours of the sun and the sky, by the sun's height and the cloud. They are assumed.

use bevy::prelude::*;

use super::weather::Conditions;
use crate::math::ease;

/// In linear light, before exposure. A white surface that faces a light has its colour.
#[derive(Clone, Copy, Debug)]
pub struct SkyColours {
    pub sunlight: Vec3,
    pub skylight: Vec3,
    /// The sky as it is drawn, which is dimmer than it is, so that it keeps its colour.
    pub zenith: Vec3,
    pub horizon: Vec3,
}

impl SkyColours {
    /// With the sun in a direction. Night keeps enough light to work by.
    pub fn under(sun: Vec3, conditions: &Conditions) -> Self {
        let day = ease(-0.16, 0.08, sun.y);
        let high = ease(0.0, 0.36, sun.y);
        let by_day = |night: [f32; 3], low: [f32; 3], noon: [f32; 3]| {
            Vec3::from(night).lerp(Vec3::from(low).lerp(noon.into(), high), day)
        };
        let beam = Vec3::new(2.6, 1.15, 0.38).lerp(Vec3::new(3.15, 2.9, 2.5), high);
        let clear = by_day([0.05, 0.07, 0.12], [0.3, 0.29, 0.36], [0.36, 0.45, 0.62]);
        let grey = by_day([0.05, 0.06, 0.09], [0.5, 0.5, 0.56], [1.55, 1.62, 1.72]);
        // Through broken cloud, the picture is of a moment when the sun is out.
        let overcast = 0.15 * conditions.cloud + 0.72 * ease(0.62, 0.98, conditions.cloud);
        let gloom = 1.0 - 0.3 * conditions.rain;
        let zenith = by_day([0.003, 0.006, 0.02], [0.07, 0.13, 0.32], [0.06, 0.22, 0.62]);
        let horizon = by_day([0.015, 0.02, 0.045], [0.9, 0.55, 0.28], [0.72, 0.95, 1.35]);
        Self {
            sunlight: beam * ease(-0.015, 0.07, sun.y) * (1.0 - overcast),
            skylight: clear.lerp(grey * gloom, overcast),
            zenith: zenith.lerp(0.45 * grey * gloom, overcast * overcast),
            horizon: horizon.lerp(0.55 * grey * gloom, overcast),
        }
    }

    /// Soft white light, in which false colours match their legend.
    pub fn flattened(self) -> Self {
        Self {
            sunlight: 0.5 * self.sunlight,
            skylight: Vec3::splat(2.0 * self.skylight.y),
            ..self
        }
    }

    /// The light on open, level ground, in its green.
    pub fn on_ground(&self, sun: Vec3) -> f32 {
        self.skylight.y + self.sunlight.y * sun.y.max(0.0)
    }
}
