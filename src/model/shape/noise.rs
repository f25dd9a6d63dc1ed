//! Smooth random functions, which make each organ a little its own.

use bevy::math::Vec3;

use crate::math::{Key, ease, mix};

/// A key's own number `draw`, from -1 to 1.
pub fn signed(key: Key, draw: u64) -> f32 {
    2.0 * key.child(draw).unit() as f32 - 1.0
}

/// Passes smoothly through a random value at each whole number.
fn blended(at: f32, value: impl Fn(u64) -> f32) -> f32 {
    let whole = at.floor();
    let index = whole as i64;
    mix(
        value(index as u64),
        value((index + 1) as u64),
        ease(0.0, 1.0, at - whole),
    )
}

/// Wanders between -1 and 1, and turns about once in each unit of `at`.
pub fn wander(key: Key, at: f32) -> f32 {
    blended(at, |index| signed(key, index))
}

/// The same in space.
pub fn lumps(key: Key, at: Vec3) -> f32 {
    blended(at.x, |x| {
        blended(at.y, |y| wander(key.child(x).child(y), at.z))
    })
}
