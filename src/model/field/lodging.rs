//! Where a plot's lodged plants lie: in patches, and the same way as their neighbours.

use bevy::math::{Rect, Vec2};

use super::stand::StandingPlant;

/// Which of a plot's sample plants are lodged.
#[derive(Clone, Debug, Default)]
pub struct LodgedPatches {
    down: Vec<usize>,
    up: Vec<usize>,
    /// The ground of a plot that is smaller than a patch.
    small_plot: Option<Rect>,
}

impl LodgedPatches {
    /// From whether each sample plant is lodged.
    pub fn new(is_lodged: &[bool]) -> Self {
        let (down, up) = (0..is_lodged.len()).partition(|&sample| is_lodged[sample]);
        Self {
            down,
            up,
            small_plot: None,
        }
    }

    /// A plot under a metre across would lie within one patch, so it falls from its north end instead.
    #[cfg(any(test, feature = "viewer"))]
    pub fn fitted_to(self, area: Rect) -> Self {
        let is_small = area.size().max_element() < 1.0 && !self.down.is_empty();
        Self {
            small_plot: is_small.then_some(area),
            ..self
        }
    }

    /// Whether its fallen plants lie mostly outside their plot.
    #[cfg(feature = "viewer")]
    pub fn overhangs(&self) -> bool {
        self.small_plot.is_some()
    }

    /// The plant that shows at a spot. Patches cover the share of the plot that is lodged.
    pub fn arrange(&self, spot: StandingPlant) -> StandingPlant {
        if self.down.is_empty() {
            return spot;
        }
        let share = self.down.len() as f32 / (self.down.len() + self.up.len()) as f32;
        let Vec2 { x, y } = spot.position;
        let one_of = |samples: &[usize]| samples[spot.sample % samples.len()];
        let (shelter, swirl_rad) = match self.small_plot {
            Some(area) => ((y - area.min.y) / area.height(), 0.0),
            None => (shelter(spot.position), 0.6 * libm::sinf(0.9 * x - 1.3 * y)),
        };
        if !self.up.is_empty() && shelter + 0.04 * spot.quirks.x > share {
            return StandingPlant {
                sample: one_of(&self.up),
                ..spot
            };
        }
        StandingPlant {
            sample: one_of(&self.down),
            bearing_rad: swirl_rad + 0.15 * spot.quirks.y,
            ..spot
        }
    }
}

/// A smooth pattern, some metres across, whose values are spread about evenly from 0 to 1.
fn shelter(Vec2 { x, y }: Vec2) -> f32 {
    let wave = |along: f32, across: f32| libm::sinf(along + 1.2 * libm::sinf(across));
    let sum =
        wave(1.5 * x + 0.4 * y, 0.9 * y).midpoint(wave(1.3 * y - 0.5 * x + 2.0, 0.8 * x + 1.0));
    0.5 + 0.5 * (1.0 - libm::powf(1.0 - sum.abs(), 1.4)).copysign(sum)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plot_smaller_than_a_patch_still_shows_its_lodged_share() {
        let area = Rect::new(0.0, 0.0, 0.5, 0.5);
        let patches = LodgedPatches::new(&[false, true, false, false]).fitted_to(area);
        let spot = |index: u8| StandingPlant {
            position: Vec2::new(0.2, (f32::from(index) + 0.5) / 200.0),
            bearing_rad: 0.0,
            sample: 0,
            rank: 0.0,
            quirks: Vec2::ZERO,
        };
        let down = (0..100).filter(|index| patches.arrange(spot(*index)).sample == 1);
        assert_eq!(down.count(), 25);
    }

    #[test]
    fn lodged_plants_lie_together_and_cover_their_share_of_the_ground() {
        let patches = LodgedPatches::new(&[false, true, false, false]);
        let is_down = |index: u16| {
            let spot = StandingPlant {
                position: Vec2::new(f32::from(index % 200), f32::from(index / 200)) * 0.1,
                bearing_rad: 3.0,
                sample: usize::from(index % 4),
                rank: 0.0,
                quirks: Vec2::ZERO,
            };
            patches.arrange(spot).sample == 1
        };
        let down: Vec<bool> = (0..40_000).map(is_down).collect();
        let count = down.iter().filter(|&&is_down| is_down).count();
        assert!((8000..12_000).contains(&count), "{count}");
        let beside_another = down.windows(2).filter(|pair| pair[0] && pair[1]).count();
        assert!(beside_another > count * 8 / 10);
    }
}
