//! The 3D view: a [`FieldCamera`](crate::view::FieldCamera), the rig that moves it, and the pointer over it.
//!
//! The camera draws into an image, which egui shows in the room that the panels leave. So it can
//! rest while nothing in it changes, and a large view can be drawn with fewer pixels.

mod aim;
mod auto_quality;
mod glide;
mod grounds;
mod nets;
mod overlay;
mod pointer;
mod rig;
mod stance;
mod touch;
mod view;
mod walker;
#[cfg(test)]
mod walker_tests;

pub use auto_quality::AutoQuality;
use bevy::prelude::*;
pub use grounds::{Destination, Grounds, WALKING_FOV_DEG};
pub use overlay::{ShowNets, depth_scale};
pub use pointer::{PICK_SLACK_PX, is_holding};
pub use rig::{CameraRig, ViewMode};
pub use stance::Stance;
pub use view::{SceneView, ShownFrame};
pub use walker::{HEIGHT_M, Walker};

pub fn plugin(app: &mut App) {
    app.add_plugins((
        view::plugin,
        aim::plugin,
        pointer::plugin,
        touch::plugin,
        overlay::plugin,
    ));
}
