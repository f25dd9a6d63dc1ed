//! The constants that all shaders read: `Globals` in `shaders/common.wgsl`, field for field.

use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};

use super::shadows::MapProjection;

/// Colours are linear light, after exposure. What is a yes or a no is 1 or 0.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Globals {
    /// From positions relative to the eye.
    pub view_projection: [f32; 16],
    /// The maps of the sun's shadows near by, of the sky's, and of the sun's over a whole station.
    pub maps: [MapProjection; 3],
    /// The ray through a point of the picture is `forward + x right + y up`.
    pub right: [f32; 3],
    pub wind_seconds: f32,
    pub up: [f32; 3],
    pub wind: f32,
    pub forward: [f32; 3],
    /// Whether a plain ground takes the place of the sky and the land.
    pub studio: f32,
    pub eye: [f32; 3],
    pub false_colour: f32,
    pub sun: [f32; 3],
    /// The width of a pixel, one metre away.
    pub pixel_m: f32,
    pub sunlight: [f32; 3],
    pub cloud: f32,
    pub skylight: [f32; 3],
    pub rain: f32,
    pub zenith: [f32; 3],
    pub wet: f32,
    pub horizon: [f32; 3],
    pub frost: f32,
    /// The colour of the far distance, after the tone curve.
    pub haze: [f32; 3],
    pub haze_per_m: f32,
    /// A tree's height, reach and area index.
    pub crown: [f32; 3],
    pub snow: f32,
    pub cloud_shift: [f32; 2],
    pub greenness: f32,
    pub autumn: f32,
    pub snowfall: f32,
    pub puddles: f32,
    pub clearance_m: f32,
    pub dimming: f32,
    /// The water that reflections are being drawn on.
    pub pond: [f32; 4],
    /// A cutaway's radius, depth, band of its scale and pond; and the soil's water down to that depth.
    pub pit: [[f32; 4]; 3],
}

impl Globals {
    /// Projects as a Bevy camera does, so that the depths drawn agree with those of its meshes.
    pub fn project_as(&mut self, clip_from_view: Mat4, rotation: Quat) {
        self.view_projection =
            (clip_from_view * Mat4::from_quat(rotation.inverse())).to_cols_array();
    }

    /// Whether anything is drawn over the whole picture: rain, snow, or the shade behind a plant in the hand.
    pub fn has_overlay(&self) -> bool {
        self.rain + self.snowfall + self.dimming > 0.0
    }
}
