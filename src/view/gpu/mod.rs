//! Drawing frames with short shaders of our own, for a Bevy camera or offscreen.
//!
//! Nothing here needs more than WebGL2 has: no storage buffer, no compute shader, and no texture
//! larger than the device allows. Only labels and depths, drawn offscreen, go beyond that.

mod adapter;
mod camera_passes;
mod draws;
mod offscreen;
mod painter;
mod passes;
mod patterns;
mod pipelines;
mod textures;

pub use adapter::Graphics;
pub use camera_passes::{CameraFrame, CameraPassesPlugin};
pub use offscreen::OffscreenRenderer;
