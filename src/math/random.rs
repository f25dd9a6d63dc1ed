//! Random numbers addressed by what they are for, so that the order of drawing never matters.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

/// The address of a random stream: the seed, then a path such as plant, axis and rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key(u64);

impl Key {
    /// The root of all streams of one seed.
    pub fn new(seed: u64) -> Self {
        Self(0).child(seed)
    }

    /// The key one numbered step further down the path (the SplitMix64 finaliser).
    pub fn child(self, index: u64) -> Self {
        let mut z =
            self.0.rotate_left(23) ^ index.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        Self(z ^ (z >> 31))
    }

    /// The key one named step further down the path.
    #[inline(always)]
    pub fn named(self, purpose: &str) -> Self {
        let fnv = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
        self.child(purpose.bytes().fold(0xCBF2_9CE4_8422_2325, fnv))
    }

    /// One number from 0 to 1, where a whole stream is not needed.
    pub fn unit(self) -> f64 {
        unit_from(self.0)
    }

    /// The stream at this address.
    pub fn stream(self) -> Stream {
        Stream(Xoshiro256PlusPlus::seed_from_u64(self.0))
    }
}

fn unit_from(bits: u64) -> f64 {
    (bits >> 11) as f64 / (1u64 << 53) as f64
}

/// A sequence of draws that is the same on every platform.
pub struct Stream(Xoshiro256PlusPlus);

impl Stream {
    /// Uniform from 0 up to 1.
    pub fn unit(&mut self) -> f64 {
        unit_from(self.0.next_u64())
    }

    /// Uniform from -1 to 1.
    pub fn signed(&mut self) -> f32 {
        (2.0 * self.unit() - 1.0) as f32
    }

    /// A standard normal deviate (Box and Muller).
    pub fn normal(&mut self) -> f64 {
        let radius = libm::sqrt(-2.0 * libm::log(1.0 - self.unit()));
        radius * libm::cos(std::f64::consts::TAU * self.unit())
    }

    /// A factor about 1 with the given coefficient of variation, cut at 2.5 deviations.
    pub fn factor(&mut self, variation: f64) -> f64 {
        1.0 + variation * self.normal().clamp(-2.5, 2.5)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_always_gives_the_same_stream_and_other_paths_do_not() {
        let draw = |a, b| Key::new(7).child(a).child(b).stream().unit();
        assert_eq!(draw(1, 2), draw(1, 2));
        assert_ne!(draw(1, 2), draw(2, 1));
        assert_ne!(Key::new(7).named("rain"), Key::new(8).named("rain"));
    }

    #[test]
    fn normal_deviates_have_mean_zero_and_variance_one() {
        let mut stream = Key::new(1).stream();
        let draws: Vec<f64> = (0..20_000).map(|_| stream.normal()).collect();
        assert!((draws.iter().sum::<f64>() / 20_000.0).abs() < 0.03);
        assert!((draws.iter().map(|x| x * x).sum::<f64>() / 20_000.0 - 1.0).abs() < 0.03);
    }
}
