//! The camera's light meter, its focus and its film.

use bevy::prelude::*;

use super::bed::Bed;
use super::camera::Eye;
use crate::math::ease;

/// The light that the meter brings a scene's mean towards.
const MIDDLE_GREY: f32 = 0.235;
/// What the meter takes the sky's light for, and the share of light that grass reflects.
const SKY_LIGHT: f32 = 0.37;
const GRASS_REFLECTANCE: f32 = 0.098;

/// The film's response to one colour: the last line of `tone` in `shaders/common.wgsl`.
pub fn tone(light: f32) -> f32 {
    light / (1.0 + light * light).sqrt()
}

/// The light that gives a response. White is taken for a light that is only very bright.
pub fn light_of(response: f32) -> f32 {
    response / (1.0 - response * response).max(0.01).sqrt()
}

/// The mean of something over the beds that an eye looks at, and `elsewhere` for the ground around
/// them. It changes smoothly as the eye moves and turns.
fn looked_at(eye: &Eye, beds: &[Bed], elsewhere: f32, of_bed: impl Fn(&Bed) -> f32) -> f32 {
    let distance_m = eye.position.y.max(0.1) / (-eye.forward().y).max(0.3);
    let spot = (eye.position + distance_m * eye.forward()).xz();
    let spread_m = 0.6 * distance_m;
    let weight = |bed: &Bed| ease(-spread_m, spread_m, bed.inside_m(spot));
    let covered: f32 = beds.iter().map(weight).sum();
    let sum: f32 = beds.iter().map(|bed| weight(bed) * of_bed(bed)).sum();
    (sum + (1.0 - covered).max(0.0) * elsewhere) / covered.max(1.0)
}

/// The factor on all light that a camera's meter would choose, with `on_ground` falling on open ground.
pub fn metered(eye: &Eye, beds: &[Bed], on_ground: f32) -> f32 {
    // From the side, an eye sees the faces of upright leaves, and not the gaps between them.
    let slant = ease(-0.95, -0.5, eye.forward().y);
    let reflectance = looked_at(eye, beds, GRASS_REFLECTANCE, |bed| {
        bed.reflectance.lerp(0.07 + 0.7 * bed.reflectance, slant)
    });
    let sky_share = ease(-0.7, 0.5, eye.forward().y / eye.fov_rad.min(1.0));
    let mean = (reflectance * on_ground).lerp(SKY_LIGHT * on_ground.min(2.5) / 2.5, sky_share);
    (MIDDLE_GREY / mean).powf(0.85).clamp(0.4, 2.4)
}

/// How far an eye opens besides, in the shade of a canopy or down in a pit.
pub fn adaptation(eye: Vec3, beds: &[Bed]) -> f32 {
    let under = |bed: &Bed| {
        let depth = ease(1.0, 0.1, eye.y / bed.height_m.max(0.01));
        0.7 * bed.area_index.min(6.0) * ease(0.0, 1.0, bed.inside_m(eye.xz())) * depth
    };
    1.0 + beds
        .iter()
        .map(under)
        .fold(ease(0.0, -0.5, eye.y), f32::max)
}

/// The distance at which a lens is focused on a field: where its gaze meets the top of the crop.
/// It takes no notice of single leaves, which would make a recording's focus hunt.
pub fn focus_m(eye: &Eye, beds: &[Bed]) -> f32 {
    let top_m = 0.75 * looked_at(eye, beds, 0.0, |bed| bed.height_m);
    (eye.position.y - top_m).abs().max(0.12) / eye.forward().y.abs().max(0.15)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_meter_opens_over_a_dark_bed_and_never_jumps_on_the_way_there() {
        let mut bed = Bed::under_trees(Rect::new(0.0, -9.0, 9.0, 9.0), 4.0, 0.8);
        bed.reflectance = 0.04;
        let readings: Vec<f32> = (-40..40i8)
            .map(|step| {
                let position = Vec3::new(0.1 * f32::from(step), 1.6, 0.0);
                metered(
                    &Eye::looking(position, position.with_y(0.0), 50.0),
                    &[bed],
                    2.8,
                )
            })
            .collect();
        assert!(readings[79] > 1.5 * readings[0]);
        assert!(readings.windows(2).all(|pair| pair[1] / pair[0] < 1.08));
    }

    #[test]
    fn the_tone_curve_can_be_undone() {
        for light in [0.0, 0.02, 0.5, 4.0] {
            assert!((light_of(tone(light)) - light).abs() < 1e-4);
        }
    }
}
