//! The eye's way from one view to another.

use bevy::prelude::*;

use crate::math::ease;
use crate::view::{EYE_HEIGHT_M, Eye};

/// The seconds of the shortest glide and of the longest.
const LENGTH_S: (f32, f32) = (0.9, 3.2);
/// The top of the arc, for each metre of the way over the ground.
const RISE: f32 = 0.25;

/// A glide under way. A far one rises over the crops and hedges, and looks down on the way.
#[derive(Clone, Copy)]
pub struct Glide {
    from: Eye,
    /// From 0 to 1.
    progress: f32,
}

impl Glide {
    pub fn from(from: Eye) -> Self {
        Self {
            from,
            progress: 0.0,
        }
    }

    /// The eye now, on its way to a goal that may itself be moving.
    pub fn eye(&self, goal: &Eye) -> Eye {
        let (start, end) = (self.from.position, goal.position);
        let share = ease(0.0, 1.0, self.progress);
        let top_m = RISE * start.xz().distance(end.xz());
        let lift_m = (top_m + EYE_HEIGHT_M - start.y.max(end.y)).clamp(0.0, 2.0 * top_m);
        let arc = 4.0 * share * (1.0 - share);
        // It rises before it sets off, and so clears the walls of a pit.
        let along = share.lerp(ease(0.0, 1.0, share), ease(0.0, 1.0, lift_m));
        let mut eye = self.from.towards(goal, share);
        eye.position = start.lerp(end, along).with_y(eye.position.y + arc * lift_m);
        eye.rotation *= Quat::from_rotation_x(-0.25 * arc * ease(1.0, 6.0, lift_m));
        eye
    }

    /// The same glide some seconds later, unless it had ended.
    pub fn after(self, seconds: f32, goal: &Eye) -> Option<Self> {
        let way_m = self.from.position.distance(goal.position);
        let length_s = (0.45 * way_m.sqrt()).clamp(LENGTH_S.0, LENGTH_S.1);
        (self.progress < 1.0).then_some(Self {
            progress: self.progress + seconds.clamp(0.001, 0.5) / length_s,
            ..self
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::grounds::Grounds;
    use super::*;

    #[test]
    fn a_glide_between_any_two_places_of_the_farm_stays_above_the_ground_and_ends_in_time() {
        let (grounds, _) = Grounds::of_farm();
        let views = || grounds.destinations.iter().map(|place| place.view);
        for (from, goal) in views().flat_map(|from| views().map(move |goal| (from, goal))) {
            let glides =
                std::iter::successors(Some(Glide::from(from)), |glide| glide.after(0.02, &goal));
            let way = Vec::from_iter(glides.map(|glide| glide.eye(&goal).position));
            assert!(way.iter().all(|at| at.y > grounds.level_m(at.xz())));
            assert!(way[0].distance(from.position) < 1e-4 && way.len() < 170);
            assert!(way[way.len() - 1].distance(goal.position) < 1e-4);
        }
    }
}
