//! Pointing the camera so that what is to be grabbed is clear of the cards.

use bevy::prelude::*;

use super::hands::Hands;
use crate::view::Eye;

impl Hands<'_, '_> {
    /// Fits a box, seen from a bearing and a pitch, into the part of the window that no card covers.
    pub fn look_at_box(&mut self, [low, high]: [Vec3; 2], facing_rad: (f32, f32)) {
        let Some(picture) = self.shown().map(|shown| shown.area) else {
            return;
        };
        let free = self.session.free_area.intersect(picture);
        let free = if free.is_positive() { free } else { picture };
        let mut eye = Eye::framing(low, high, facing_rad, free.aspect_ratio());
        let half_height = (eye.fov_rad / 2.0).tan() * picture.height() / free.height();
        eye.fov_rad = 2.0 * half_height.atan();
        let off = (picture.center() - free.center()) * 2.0 * half_height / picture.height();
        let distance_m = eye.position.distance(low.midpoint(high));
        eye.position += eye.rotation * Vec3::new(off.x, -off.y, 0.0) * distance_m;
        self.look_from(eye);
    }
}
