//! The quality `photo`: many exposures of one frame, each through another part of the lens and the
//! pixel and lit by another part of the sun and the sky, gathered into one picture.

use std::f32::consts::TAU;

use bevy::color::{LinearRgba, Srgba};
use bevy::prelude::*;

use super::exposure::{light_of, tone};

/// Each costs a little more than a frame at `high`.
pub const EXPOSURES: u8 = 20;
/// The sun's radius, with some of the glare round it, and what thin cloud adds (assumed).
const SUN_RADIUS_RAD: (f32, f32) = (0.008, 0.09);
/// The radius of the lens's opening: that of a 35 mm lens at f/7.
const APERTURE_M: f32 = 0.0025;

/// Where one exposure looks from, and what lights it.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// From the middle of the pixel, in pixels.
    pub in_pixel: Vec2,
    /// From the middle of the lens, in metres.
    pub on_lens_m: Vec2,
    /// Unit vectors towards a point of the sun, and one of the sky.
    pub sun: Vec3,
    pub sky: Vec3,
}

/// A point of a sunflower's spiral, which fills the unit disc evenly. Each `stride` takes them in another order.
fn on_disc(index: u8, stride: u16) -> Vec2 {
    let place = f32::from(u16::from(index) * stride % u16::from(EXPOSURES));
    let golden_turn = 0.381_966;
    Vec2::from_angle(TAU * golden_turn * place + f32::from(stride))
        * ((place + 0.5) / f32::from(EXPOSURES)).sqrt()
}

impl Sample {
    /// The only sample of a frame that is no photo.
    pub fn central(sun: Vec3) -> Self {
        Self {
            in_pixel: Vec2::ZERO,
            on_lens_m: Vec2::ZERO,
            sun,
            sky: Vec3::Y,
        }
    }

    /// Those of a photo. They are the same in every frame, so that a recording does not shimmer.
    pub fn of_photo(sun: Vec3, cloud: f32, focus_m: f32) -> impl Iterator<Item = Self> {
        let (across, up) = sun.any_orthonormal_pair();
        let radius_rad = SUN_RADIUS_RAD.0 + SUN_RADIUS_RAD.1 * cloud.powi(4);
        (0..EXPOSURES).map(move |index| {
            let on_sun = radius_rad * on_disc(index, 3);
            // Lifting an even disc onto the dome weights the sky as level ground sees it.
            let under_sky = 0.9 * on_disc(index, 7);
            Self {
                in_pixel: 0.65 * on_disc(index, 1),
                on_lens_m: APERTURE_M.min(0.005 * focus_m) * on_disc(index, 9),
                sun: (sun + on_sun.x * across + on_sun.y * up).normalize(),
                sky: under_sky
                    .extend((1.0 - under_sky.length_squared()).sqrt())
                    .xzy(),
            }
        })
    }
}

/// The light of exposures, summed. Each is drawn as an ordinary picture, whose tone curve is
/// undone here, so that no device needs to draw in floating point.
pub struct Film {
    light: Vec<[f32; 3]>,
    exposures: f32,
}

impl Film {
    pub fn new(size: UVec2) -> Self {
        Self {
            light: vec![[0.0; 3]; size.element_product() as usize],
            exposures: 0.0,
        }
    }

    /// Adds a picture's sRGB pixels.
    pub fn expose(&mut self, pixels: &[[u8; 3]]) {
        let lights: [f32; 256] =
            std::array::from_fn(|byte| light_of(Srgba::gamma_function(byte as f32 / 255.0)));
        for (sum, byte) in self
            .light
            .as_flattened_mut()
            .iter_mut()
            .zip(pixels.as_flattened())
        {
            *sum += lights[usize::from(*byte)];
        }
        self.exposures += 1.0;
    }

    /// The sRGB pixels of their mean.
    pub fn develop(self) -> Vec<[u8; 3]> {
        let pixel = |sums: &[f32; 3]| {
            let [red, green, blue] = sums.map(|sum| tone(sum / self.exposures));
            Srgba::from(LinearRgba::rgb(red, green, blue)).to_u8_array_no_alpha()
        };
        self.light.iter().map(pixel).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn film_keeps_a_steady_colour_and_averages_light_rather_than_bytes() {
        let mut film = Film::new(UVec2::new(2, 1));
        film.expose(&[[12, 130, 240], [0; 3]]);
        film.expose(&[[12, 130, 240], [200; 3]]);
        let [steady, half_lit] = film.develop()[..] else {
            panic!("two pixels went in");
        };
        assert_eq!(steady, [12, 130, 240]);
        assert!((150..165).contains(&half_lit[0]), "{half_lit:?}");
    }

    #[test]
    fn a_photo_is_lit_from_all_over_the_sky_and_its_samples_centre_on_the_plain_frame() {
        let samples: Vec<Sample> = Sample::of_photo(Vec3::Y, 0.0, 2.0).collect();
        let mean = |part: fn(&Sample) -> Vec2| {
            samples.iter().map(part).sum::<Vec2>() / f32::from(EXPOSURES)
        };
        assert!(mean(|sample| sample.in_pixel).length() < 0.05);
        assert!(mean(|sample| sample.sky.xz()).length() < 0.05);
        assert!(samples.iter().any(|sample| sample.sky.y < 0.5));
        assert!(samples.iter().any(|sample| sample.sky.y > 0.95));
    }
}
