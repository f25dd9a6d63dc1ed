//! What the maps of shadows hold, and how they are laid over the scene.
//!
//! One map has to show a blade's shadow at arm's length and a plant's twenty metres off. So it is
//! warped: a point `r` from its focus is drawn at `r / (1 + r / L)`, and texels grow with distance.

use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};

/// `L` for an eye that is among the plants.
const NEAR_WARP_M: f32 = 2.2;

/// The part of the scene that a map holds.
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

/// `ShadowMap` in `shaders/common.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct MapProjection {
    /// From positions relative to the eye, to metres from the focus as the light sees them.
    view: [f32; 16],
    warp_per_m: f32,
    clip_per_m: f32,
    depth_per_m: f32,
    /// The width of a texel at the focus.
    texel_m: f32,
    reach_m: f32,
    slack_m: f32,
    /// The width of a texel, as a share of the map's.
    texel: f32,
    /// The width of a shadow's soft edge.
    blur_m: f32,
}

impl ShadowView {
    /// For light from a direction. Its sizes go in steps, so that shadows do not crawl as plants grow.
    pub fn projection(&self, light: Vec3, eye: Vec3, blur_m: f32) -> MapProjection {
        let stepped = |metres: f32| ((2.0 * metres.max(0.05).log2()).ceil() / 2.0).exp2();
        let radius_m = stepped(self.radius_m);
        let nearest = self.centre.xz()
            + (eye - self.centre)
                .xz()
                .clamp_length_max(0.7 * self.radius_m);
        let focus = if radius_m < NEAR_WARP_M {
            self.centre
        } else {
            Vec3::new(
                nearest.x,
                eye.y.clamp(0.0, 1.5 * self.centre.y.max(0.0)),
                nearest.y,
            )
        };
        let warp_m = stepped(NEAR_WARP_M + 1.5 * focus.distance(eye) + 0.5 * self.centre.y.abs());
        let extent_m = stepped(self.radius_m + focus.distance(self.centre));
        let clip_per_m = 1.0 / extent_m + 1.0 / warp_m;
        let texel_m = 2.0 / (clip_per_m * self.texels as f32);
        let up = if light.y > 0.999 { Vec3::Z } else { Vec3::Y };
        let turn = Mat4::look_to_rh(Vec3::ZERO, -light, up);
        let origin =
            (turn.transform_point3(focus) / texel_m).round() * texel_m - turn.transform_point3(eye);
        MapProjection {
            view: (Mat4::from_translation(-origin) * turn).to_cols_array(),
            warp_per_m: 1.0 / warp_m,
            clip_per_m,
            depth_per_m: 0.25 / extent_m,
            texel_m,
            reach_m: self.reach_m,
            slack_m: self.slack_m,
            texel: 1.0 / self.texels as f32,
            blur_m,
        }
    }
}
