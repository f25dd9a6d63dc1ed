//! Plants lean away from a walker, and spring back behind.
//!
//! Each plant is a damped spring. Its lean is the sum of its answers to the pushes along the
//! walker's trail, so no plant keeps any state. All the values are assumed.

use bevy::prelude::*;

use crate::math::ease;
use crate::view::frame::Frame;
use crate::view::visitor::Trail;

/// The spring's angular frequency and its rate of decay, per second: it overshoots by a third.
const SWING: f32 = 8.0;
const DECAY: f32 = 2.9;
/// No walker moves a plant that stands further off than this.
const LONGEST_REACH_M: f32 = 0.95;
/// A plant's top moves by at most this share of its height.
const MOST_LEAN: f32 = 0.6;

/// Leans a frame's standing plants away from a trail.
pub fn part(frame: &mut Frame, trail: &Trail) {
    let pushes = pushes(trail);
    let trodden = pushes
        .iter()
        .fold(Rect::EMPTY, |area, (eye, _)| area.union_point(eye.xz()));
    let trodden = trodden.inflate(LONGEST_REACH_M);
    if pushes.is_empty() {
        return;
    }
    let batches = frame.standing_batches().map(|batch| {
        let all = batch.casting.start.min(batch.seen.start)..batch.casting.end.max(batch.seen.end);
        (all, batch.mesh.bounds.1.y.max(0.01))
    });
    for (all, height_m) in batches.collect::<Vec<_>>() {
        for plant in &mut frame.instances[all.start as usize..all.end as usize] {
            let foot = plant.foot().xz();
            if trodden.contains(foot) {
                let lean = lean(&pushes, trail[0].eye, foot, height_m);
                plant.lean = (Vec2::from(plant.lean) + lean).into();
                // Leaning alone would stretch it.
                plant.size /= (1.0 + 0.5 * (height_m * lean).length_squared()).sqrt();
            }
        }
    }
}

/// Each place of the walker's eye, with the share of its push that the plants show by now.
fn pushes(trail: &Trail) -> Vec<(Vec3, f32)> {
    let mut newer = 0.0;
    let shares = trail.iter().filter_map(|step| {
        let answered = step_response(step.age_s);
        let share = answered - std::mem::replace(&mut newer, answered);
        Some((step.eye?, share))
    });
    shares.collect()
}

/// How far a spring has followed a steady push that began so long ago.
fn step_response(age_s: f32) -> f32 {
    if age_s >= Trail::SETTLED_S {
        return 1.0;
    }
    let (sin, cos) = (SWING * age_s).sin_cos();
    1.0 - (-DECAY * age_s).exp() * (cos + DECAY / SWING * sin)
}

/// The lean of a plant. It may lag as it springs back, but it is never in the walker's way.
fn lean(pushes: &[(Vec3, f32)], walker: Option<Vec3>, foot: Vec2, height_m: f32) -> Vec2 {
    let answers = pushes
        .iter()
        .map(|&(eye, share)| share * push(eye, foot, height_m));
    let sprung: Vec2 = answers.sum();
    let pushed = walker.map_or(Vec2::ZERO, |eye| push(eye, foot, height_m));
    let away = pushed.normalize_or_zero();
    // At the edge of the walker's reach, the spring takes over by degrees.
    let firmness = ease(0.0, 0.1, pushed.length() * height_m);
    let lacking = firmness * (pushed.length() - sprung.dot(away)).max(0.0);
    (sprung + away * lacking).clamp_length_max(MOST_LEAN / height_m)
}

/// The lean that a walker at rest gives a plant: a point of it moves by this times its height squared.
fn push(eye: Vec3, foot: Vec2, height_m: f32) -> Vec2 {
    let away = foot - eye.xz();
    let reach_m = (0.4 + 0.35 * eye.y)
        .min(0.15 + height_m)
        .min(LONGEST_REACH_M);
    let nearness = (1.0 - away.length() / reach_m).max(0.0);
    // A beetle walks between the stems.
    let bulk = ease(0.12, 0.4, eye.y);
    let moved_m = 0.5 * reach_m * bulk * nearness * nearness.sqrt();
    let touched_at_m = height_m.min(eye.y.max(0.12));
    (away.normalize_or(Vec2::X) * moved_m / touched_at_m.powi(2))
        .clamp_length_max(MOST_LEAN / height_m)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How far east the top of a plant 80 cm tall is, frame by frame, while a walker passes 20 cm to
    /// its west and stops 2 m further on.
    fn top_as_one_passes(eye_m: f32, frame_s: f32) -> Vec<f32> {
        let mut trail = Trail::default();
        let top = |frame: u16| {
            let north_m = (1.4 * f32::from(frame) * frame_s - 2.0).min(2.0);
            trail.follow(Some(Vec3::new(-0.2, eye_m, -north_m)), frame_s);
            lean(&pushes(&trail), trail[0].eye, Vec2::ZERO, 0.8).x * 0.64
        };
        (0..(6.0 / frame_s) as u16).map(top).collect()
    }

    #[test]
    fn a_plant_gives_way_swings_a_little_past_upright_and_comes_to_rest_at_any_frame_rate() {
        for frame_s in [1.0 / 120.0, 1.0 / 30.0, 0.15] {
            let tops = top_as_one_passes(1.6, frame_s);
            let most = tops.iter().copied().fold(0.0, f32::max);
            let least = tops.iter().copied().fold(0.0, f32::min);
            assert!((0.25..0.5).contains(&most), "{most}");
            assert!((-0.4 * most..-0.005).contains(&least), "{least}");
            assert_eq!([tops[0], tops[tops.len() - 1]], [0.0; 2]);
        }
    }

    #[test]
    fn a_beetle_parts_nothing() {
        assert!(top_as_one_passes(0.03, 0.02).iter().all(|&top| top == 0.0));
    }

    #[test]
    fn the_trail_of_one_who_stands_still_stops_changing() {
        let mut trail = Trail::default();
        for step in 0..200_u8 {
            trail.follow(Some(Vec3::new(f32::from(step.min(50)), 1.6, 0.0)), 0.02);
        }
        let settled = trail.clone();
        trail.follow(settled[0].eye, 0.02);
        assert!(trail == settled && trail.len() == 1);
    }
}
