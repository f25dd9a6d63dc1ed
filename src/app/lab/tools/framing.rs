//! Pointing the camera so that what is to be grabbed is clear of the cards.

use bevy::prelude::*;
use bevy_egui::egui;

use super::hands::Hands;
use crate::view::Eye;

/// The eye comes no nearer than this to what it frames.
const NEAREST_M: f32 = 0.08;
/// A box in the field is seen through a wider lens than a lone plant, so that fewer plants stand between.
const FIELD_FOV_DEG: f32 = 42.0;

/// The part of the picture that no card covers.
pub fn room(hands: &Hands) -> Option<egui::Rect> {
    let room = hands.session.free_area.intersect(hands.shown()?.area);
    (room.size().min_elem() > 60.0).then_some(room)
}

/// The eye, turned so, that sees these points fill a part of the window.
pub fn framing(hands: &Hands, part: egui::Rect, points: &[Vec3], rotation: Quat) -> Option<Eye> {
    through_lens(hands, part, points, (rotation, Eye::FRAMING_FOV_DEG))
}

fn through_lens(
    hands: &Hands,
    part: egui::Rect,
    points: &[Vec3],
    lens: (Quat, f32),
) -> Option<Eye> {
    let shown = hands.shown()?;
    let part = Rect::from_corners(shown.in_picture(part.min), shown.in_picture(part.max));
    fitted(part, shown.frame.aspect(), points, lens)
}

pub fn corners([low, high]: [Vec3; 2]) -> [Vec3; 8] {
    std::array::from_fn(|bits| {
        Vec3::select(
            BVec3::new(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0),
            low,
            high,
        )
    })
}

/// The eye that sees a box, from a bearing and a pitch, in the part of the picture that no card covers.
pub fn framing_box(
    hands: &Hands,
    bounds: [Vec3; 2],
    (bearing_rad, pitch_rad): (f32, f32),
) -> Option<Eye> {
    let rotation = Quat::from_euler(EulerRot::YXZ, bearing_rad, -pitch_rad, 0.0);
    let room = room(hands)?;
    through_lens(
        hands,
        room.shrink2(0.06 * room.size()),
        &corners(bounds),
        (rotation, FIELD_FOV_DEG),
    )
}

/// `part` is in the picture's coordinates, which run from -1 to 1.
fn fitted(
    part: Rect,
    aspect: f32,
    points: &[Vec3],
    (rotation, fov_deg): (Quat, f32),
) -> Option<Eye> {
    let mut eye = Eye {
        position: Vec3::ZERO,
        rotation,
        fov_rad: fov_deg.to_radians(),
    };
    let [least, most] = [part.min, part.max].map(|edge| edge * eye.half_extent(aspect));
    let seen = || points.iter().map(|point| rotation.inverse() * *point);
    // Where the sides of the view cross the plane z = 0, when each just touches the points.
    let crossings = |slope: Vec2| seen().map(move |at| at.xy() + slope * at.z);
    let upper = crossings(most).reduce(Vec2::max)?;
    let lower = crossings(least).reduce(Vec2::min)?;
    let nearest_m = seen().map(|at| at.z).reduce(f32::max)? + NEAREST_M;
    let back_m = ((upper - lower) / (most - least))
        .max_element()
        .max(nearest_m);
    let across = (upper - most * back_m).midpoint(lower - least * back_m);
    eye.position = rotation * across.extend(back_m);
    Some(eye)
}

impl Hands<'_, '_> {
    /// Holds the camera on a box. See [`framing_box`].
    pub fn look_at_box(&mut self, bounds: [Vec3; 2], facing_rad: (f32, f32)) {
        if let Some(eye) = framing_box(self, bounds, facing_rad) {
            self.look_from(eye);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_framed_fills_the_free_part_of_the_picture() {
        let part = Rect::new(-0.3, -0.7, 0.9, 0.8);
        let points = [Vec3::new(1.0, 0.1, 0.0), Vec3::new(1.0, 0.5, 0.0)];
        let eye = fitted(part, 1.8, &points, (Quat::from_rotation_y(0.6), 32.0)).unwrap();
        let [foot, top] = points.map(|point| eye.screen(point, 1.8).unwrap());
        assert!(foot.distance(Vec2::new(0.3, -0.7)) < 1e-3, "{foot}");
        assert!(top.distance(Vec2::new(0.3, 0.8)) < 1e-3, "{top}");
    }

    #[test]
    fn points_at_many_depths_all_stay_within_the_free_part() {
        let part = Rect::new(-0.4, -0.8, 0.9, 0.9);
        let points = [
            Vec3::new(0.5, 0.0, -1.0),
            Vec3::new(1.1, 0.8, -0.2),
            Vec3::new(0.5, 0.8, -1.0),
        ];
        for pitch_rad in [0.2, 0.9, 1.4] {
            let eye = fitted(
                part,
                1.8,
                &points,
                (Quat::from_rotation_x(-pitch_rad), 42.0),
            )
            .unwrap();
            let seen = points.map(|point| eye.screen(point, 1.8).unwrap());
            let bounds = seen
                .into_iter()
                .fold(Rect::EMPTY, |all, at| all.union_point(at));
            assert!(seen.iter().all(|at| part.inflate(1e-3).contains(*at)));
            assert!((bounds.size() / part.size()).max_element() > 0.99);
        }
    }
}
