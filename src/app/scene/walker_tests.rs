//! Walking on the farm's ground.

use bevy::prelude::*;

use super::grounds::Grounds;
use super::stance::Stance;
use super::walker::Walker;
use crate::view::Eye;

fn looking_down_at(height_m: f32) -> Walker {
    Walker::at(Eye::looking(
        Vec3::Y * height_m,
        Vec3::NEG_Z * height_m,
        50.0,
    ))
}

/// Goes on as wished for some frames, and returns the eye's place after each.
fn go(walker: &mut Walker, grounds: &Grounds, wish: Vec3, frames: (usize, f32)) -> Vec<Vec3> {
    let (count, seconds) = frames;
    walker.keep_to(grounds, 0.0);
    let frame = |_| {
        walker.advance(wish, seconds);
        walker.keep_to(grounds, seconds);
        walker.position
    };
    (0..count).map(frame).collect()
}

/// Facing north, west, south and east.
fn facing_each_way(position: Vec3) -> [Walker; 4] {
    [Vec3::NEG_Z, Vec3::NEG_X, Vec3::Z, Vec3::X]
        .map(|way| Walker::at(Eye::looking(position, position + way, 50.0)))
}

#[test]
fn walking_keeps_its_height_and_flying_follows_the_gaze() {
    let [mut walking, mut flying] = [looking_down_at(1.6); 2];
    flying.flies = true;
    walking.advance(Vec3::Z, 1.0);
    flying.advance(Vec3::Z, 1.0);
    assert!(walking.position.distance(Vec3::new(0.0, 1.6, -1.7)) < 1e-4);
    assert!(flying.position.y < 0.7);
}

#[test]
fn speed_follows_height_which_stays_within_its_bounds() {
    let mut walker = looking_down_at(1.6);
    walker.advance(Vec3::NEG_Y, 60.0);
    assert!(walker.position.y == 0.02 && walker.speed_m_s() < 0.15);
    walker.advance(Vec3::Y, 60.0);
    assert!(walker.position.y == 400.0 && walker.speed_m_s() > 100.0);
}

#[test]
fn each_stance_is_reached_smoothly_on_the_spot_within_three_seconds() {
    let (grounds, _) = Grounds::of_farm();
    let mut walker = Walker::at(grounds.arrival.unwrap());
    let spot = walker.position.xz();
    use Stance::*;
    for stance in [Crouching, Beetle, Flying, Standing] {
        walker.take(stance, &grounds);
        let way = go(&mut walker, &grounds, Vec3::ZERO, (180, 1.0 / 60.0));
        assert!(
            way.windows(2)
                .all(|two| (two[1].y / two[0].y).ln().abs() < 0.4)
        );
        assert_eq!(Stance::at(walker.height_m()), stance);
        assert!(!walker.is_settling(&grounds) && walker.position.xz() == spot);
    }
}

#[test]
fn the_only_way_out_of_the_pit_is_up_its_steps_however_slow_the_frames() {
    let (grounds, _) = Grounds::of_farm();
    let pit = grounds.pit();
    let middle = pit.area.center();
    let start = Vec3::new(middle.x, grounds.level_m(middle) + 0.65, middle.y);
    for frames in [(1200, 0.02), (60, 0.4)] {
        let ends = facing_each_way(start).map(|mut walker| {
            let way = go(&mut walker, &grounds, Vec3::Z, frames);
            assert!(way.iter().all(|at| at.y > grounds.level_m(at.xz())));
            assert!((walker.height_m() - 0.65).abs() < 1e-3);
            walker
        });
        let (out, inside): (Vec<Walker>, _) = ends.iter().partition(|end| end.position.y > 0.6);
        assert!(
            inside
                .iter()
                .all(|end| pit.area.contains(end.position.xz()))
        );
        let [mut back] = out[..] else {
            panic!("{} ways lead out", out.len())
        };
        go(&mut back, &grounds, Vec3::NEG_Z, (2 * frames.0, frames.1));
        assert!(back.position.y < -0.5, "the steps lead down again");
    }
}

#[test]
fn nobody_walks_through_a_hedge_or_out_of_sight_of_the_farm() {
    let (grounds, _) = Grounds::of_farm();
    for place in &grounds.destinations {
        for mut walker in facing_each_way(place.view.position) {
            let way = go(&mut walker, &grounds, Vec3::Z, (500, 0.4));
            assert!(way.iter().all(|at| !grounds.is_in_hedge(*at)));
            assert!(grounds.range(1.7).contains(walker.position.xz()));
        }
    }
}

#[test]
fn whoever_is_put_out_of_range_can_walk_back() {
    let (grounds, _) = Grounds::of_farm();
    let [mut walker, ..] = facing_each_way(Vec3::new(0.0, 1.6, 900.0));
    go(&mut walker, &grounds, Vec3::NEG_Z, (10, 0.1));
    assert_eq!(walker.position.z, 900.0);
    go(&mut walker, &grounds, Vec3::Z, (10, 0.1));
    assert!(walker.position.z < 899.0);
}
