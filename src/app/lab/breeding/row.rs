//! Where a nursery's plots are, in the field and in the window. They are seen from the east.

use std::ops::RangeInclusive;

use bevy::prelude::*;
use bevy_egui::egui::{self, Pos2};

use crate::app::lab::tools::Hands;
use crate::model::species::Cultivar;
use crate::view::Eye;

/// The room that is left above the ground for a plot and its flag.
pub const HEIGHT_M: f32 = 1.45;
const FOV_DEG: f32 = 26.0;
const PITCH_RAD: f32 = 0.2;
/// The share of the window's height that is left under the plots, for their tags and the day strip.
const TAG_SHARE: f32 = 0.25;
/// The room to the left of the whole row for the spare flags, in plots.
const SPARE_ROOM: f32 = 0.6;

/// The plots on show, which run from the origin to the north.
pub struct Row {
    pub count: usize,
    /// From one plot's centre to the next.
    pitch_m: f32,
    /// The X of their eastern edge.
    front_m: f32,
}

impl Row {
    /// `None` until the scene is a nursery of so many plots.
    pub fn on_show(hands: &Hands, count: usize) -> Option<Self> {
        let plots = &hands.playback.as_deref()?.scenario()?.plots;
        Some(Self {
            count,
            pitch_m: -plots.get(1).filter(|_| plots.len() == count)?.position_m?.y,
            front_m: plots[0].size_m.0 as f32 / 2.0,
        })
    }

    /// The cultivar of a plot.
    pub fn cultivar<'a>(&self, hands: &'a Hands, place: usize) -> Option<&'a Cultivar> {
        Some(
            &hands
                .playback
                .as_deref()?
                .scenario()?
                .plots
                .get(place)?
                .cultivar,
        )
    }

    /// The ground at the front of a plot, or of a place between two.
    pub fn foot(&self, place: f32) -> Vec3 {
        Vec3::new(self.front_m, 0.0, -place * self.pitch_m)
    }

    /// The place along the row that is seen at a point of the window.
    pub fn place_at(&self, hands: &Hands, at: Pos2) -> Option<f32> {
        Some(-hands.on_plane(at, self.foot(0.0), Vec3::X)?.z / self.pitch_m)
    }

    /// The part of the window that a plot takes, with half of each alley.
    pub fn area(&self, hands: &Hands, place: usize) -> Option<egui::Rect> {
        let [left, right] = [-0.5, 0.5].map(|side| hands.project(self.foot(place as f32 + side)));
        let top = hands.project(self.foot(place as f32).with_y(HEIGHT_M))?;
        Some(egui::Rect::from_two_pos(egui::pos2(left?.x, top.y), right?))
    }

    /// Holds the camera so that these plots fill the part of the window that no card covers.
    pub fn look_at(&self, hands: &mut Hands, seen: &RangeInclusive<usize>) {
        let Some(window) = hands.shown().map(|shown| shown.area) else {
            return;
        };
        let room = hands.session.free_area.intersect(window).shrink(8.0);
        if !room.is_positive() {
            return;
        }
        let is_whole = seen.clone().count() == self.count;
        let left = *seen.start() as f32 - 0.5 - if is_whole { SPARE_ROOM } else { 0.0 };
        let right = *seen.end() as f32 + 0.5;
        let floor = room
            .bottom()
            .min(window.bottom() - TAG_SHARE * window.height());
        let points_per_m = f32::min(
            room.width() / ((right - left) * self.pitch_m),
            (floor - room.top()) / HEIGHT_M,
        );
        let half_height_m = window.height() / 2.0 / points_per_m;
        let offset_m = (egui::pos2(room.center().x, floor) - window.center()) / points_per_m;
        let distance_m = half_height_m / (FOV_DEG.to_radians() / 2.0).tan();
        let way = Vec3::new(-PITCH_RAD.cos(), -PITCH_RAD.sin(), 0.0);
        let mut eye = Eye::looking(Vec3::ZERO, way, FOV_DEG);
        let to_foot = eye.rotation * Vec3::new(offset_m.x, -offset_m.y, -distance_m);
        eye.position = self.foot(left.midpoint(right)) - to_foot;
        if hands.rig.guided != Some(eye) {
            // So that it glides.
            hands.rig.guided = None;
            hands.look_from(eye);
            hands.animate();
        }
    }
}
