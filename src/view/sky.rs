//! The frame's constants: the eye, the sun and sky, and the shadow map's view.

use bevy::prelude::*;

use super::frame::{Globals, Scenery};
use super::{ColourBy, Frame, Framing, Look};
use crate::math::ease;

/// The part of the scene that the shadow map holds.
#[derive(Clone, Copy, Debug)]
pub struct ShadowView {
    pub texels: u32,
    /// The middle of what casts shadows.
    pub centre: Vec3,
    /// How far from there they fall.
    pub radius_m: f32,
    /// The distance from the eye at which they give way to estimated shade.
    pub reach_m: f32,
    /// How far a caster's mesh may be from the mesh that is seen.
    pub slack_m: f32,
}

impl ShadowView {
    /// The projection from positions relative to the eye, and the width of a texel. The size goes in
    /// steps and the centre by whole texels, so that shadows do not crawl as the eye moves.
    fn projection(&self, sun: Vec3, eye: Vec3) -> (Mat4, f32) {
        let half_m = ((2.0 * self.radius_m.max(0.05).log2()).ceil() / 2.0).exp2();
        let texel_m = 2.0 * half_m / self.texels as f32;
        let view = Mat4::look_to_rh(
            Vec3::ZERO,
            -sun,
            if sun.y > 0.999 { Vec3::Z } else { Vec3::Y },
        );
        let centre = (view.transform_point3(self.centre) / texel_m).round() * texel_m
            - view.transform_point3(eye);
        let projection = Mat4::orthographic_rh(
            -half_m,
            half_m,
            -half_m,
            half_m,
            -2.0 * half_m,
            4.0 * half_m,
        );
        (projection * Mat4::from_translation(-centre) * view, texel_m)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Daylight {
    /// A unit vector towards the sun.
    pub sun: Vec3,
    /// How much brighter all is made, as eyes adapt to the shade of a canopy.
    pub exposure: f32,
    /// The part that has shadows, if any does.
    pub shadows: Option<ShadowView>,
}

/// In linear light.
struct SkyColours {
    sunlight: Vec3,
    skylight: Vec3,
    zenith: Vec3,
    horizon: Vec3,
}

impl SkyColours {
    fn under(sun: Vec3) -> Self {
        // The colours are assumed. Night keeps enough light to work by.
        let day = ease(-0.14, 0.1, sun.y);
        let high = ease(0.0, 0.42, sun.y);
        let sunlight = Vec3::new(2.4, 1.15, 0.42).lerp(Vec3::new(2.2, 1.98, 1.62), high)
            * ease(-0.01, 0.07, sun.y);
        let by_day = |night: Vec3, low: Vec3, noon: Vec3| night.lerp(low.lerp(noon, high), day);
        let skylight = by_day(
            Vec3::new(0.09, 0.12, 0.2),
            Vec3::new(0.5, 0.48, 0.54),
            Vec3::new(0.58, 0.64, 0.76),
        );
        let zenith = by_day(
            Vec3::new(0.004, 0.008, 0.03),
            Vec3::new(0.09, 0.17, 0.4),
            Vec3::new(0.08, 0.23, 0.6),
        );
        let horizon = by_day(
            Vec3::new(0.02, 0.03, 0.06),
            Vec3::new(0.8, 0.56, 0.4),
            Vec3::new(0.6, 0.71, 0.83),
        );
        Self {
            sunlight,
            skylight,
            zenith,
            horizon,
        }
    }
}

impl Globals {
    /// Projects as a Bevy camera does, so that the depths drawn agree with those of its meshes.
    pub fn project_as(&mut self, clip_from_view: Mat4, rotation: Quat) {
        self.view_projection =
            (clip_from_view * Mat4::from_quat(rotation.inverse())).to_cols_array();
    }

    pub fn new(frame: &Frame, look: &Look, daylight: Daylight, tilled: Rect) -> Self {
        let eye = &frame.eye;
        let aspect = frame.aspect();
        let [pit, upper, lower] = if let Scenery::Cutaway(pit) = frame.scenery {
            pit.vectors()
        } else {
            default()
        };
        let Daylight {
            sun,
            exposure,
            shadows,
        } = daylight;
        let is_indoors = match look.paint.framing {
            Framing::Field => false,
            Framing::Plant { .. } => frame.scenery != Scenery::Grove,
            _ => true,
        };
        let colours = SkyColours::under(sun);
        let (shadow_projection, texel_m) =
            shadows.map_or((Mat4::ZERO, 0.0), |view| view.projection(sun, eye.position));
        let half = eye.half_extent(aspect);
        let vectors = [
            (eye.rotation * Vec3::X * half.x).extend(look.wind_seconds.unwrap_or(0.0)),
            (eye.rotation * Vec3::Y * half.y).extend(f32::from(look.wind_seconds.is_some())),
            eye.forward().extend(f32::from(is_indoors)),
            eye.position
                .extend(f32::from(look.paint.colour_by != ColourBy::Natural)),
            sun.extend(shadows.map_or(1.0, |view| view.reach_m)),
            (colours.sunlight * exposure.sqrt())
                .extend(shadows.map_or(0.0, |view| 1.0 / view.texels as f32)),
            (colours.skylight * exposure)
                .extend(shadows.map_or(0.0, |view| view.slack_m + 2.0 * texel_m)),
            colours.zenith.extend(2.0 * half.y / frame.size.y as f32),
            colours.horizon.extend(0.0),
            Vec4::new(tilled.min.x, tilled.min.y, tilled.max.x, tilled.max.y),
            pit,
            upper,
            lower,
            frame.crown.extend(0.0),
        ];
        Self {
            view_projection: eye.projection(aspect).to_cols_array(),
            shadow_projection: shadow_projection.to_cols_array(),
            vectors: vectors.map(Into::into),
        }
    }
}
