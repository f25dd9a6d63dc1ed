//! The two computed textures, from which the shaders make soil, grass, bark and leaves.

use std::f32::consts::TAU;

use bevy::math::{IVec2, Vec2};

use crate::math::{Key, ease, mix};

/// In texels.
pub const SIDE: usize = 512;

fn lattice(cell: IVec2, cells: i32) -> Key {
    Key::new(cells as u64)
        .child((cell.y.rem_euclid(cells) * cells + cell.x.rem_euclid(cells)) as u64)
}

/// Smooth noise from 0 to 1 that repeats after `cells` cells.
fn billow(at: Vec2, cells: i32) -> f32 {
    let scaled = at * cells as f32;
    let value = |x, y| lattice(scaled.as_ivec2() + IVec2::new(x, y), cells).unit() as f32;
    let [x, y] = scaled.fract().to_array().map(|share| ease(0.0, 1.0, share));
    mix(
        mix(value(0, 0), value(1, 0), x),
        mix(value(0, 1), value(1, 1), x),
        y,
    )
}

/// The height of scattered rounded clods, from 0 to 1.
fn clods(at: Vec2, cells: i32) -> f32 {
    let scaled = at * cells as f32;
    let height = |cell: IVec2| {
        let [x, y, size] = [0, 1, 2].map(|draw| lattice(cell, cells).child(draw).unit() as f32);
        let radius = 0.1 + 0.6 * size * size;
        (radius * radius - scaled.distance_squared(cell.as_vec2() + Vec2::new(x, y)))
            .max(0.0)
            .sqrt()
            / 0.7
    };
    (0..9)
        .map(|index| height(scaled.as_ivec2() + IVec2::new(index % 3 - 1, index / 3 - 1)))
        .fold(0.0, f32::max)
}

/// A tile that repeats: crumbly relief in red, its slopes in green and blue, and cloudy patches in alpha.
/// Every channel's mean is one half.
pub fn noise() -> Vec<[u8; 4]> {
    let side = SIDE;
    let points = || {
        (0..side * side)
            .map(|index| Vec2::new((index % side) as f32, (index / side) as f32) / side as f32)
    };
    let relief = |at: Vec2| {
        let rough = at + (Vec2::new(billow(at, 61), billow(at, 67)) - 0.5) * 0.012 + 1.0;
        0.5 * clods(rough, 23)
            + 0.3 * clods(rough, 59)
            + 0.25 * billow(at, 31)
            + 0.2 * billow(at, 149)
    };
    let cloud = |at: Vec2| {
        [
            (5, 0.34),
            (11, 0.25),
            (23, 0.17),
            (47, 0.11),
            (97, 0.08),
            (199, 0.05),
        ]
        .iter()
        .map(|&(cells, weight)| weight * billow(at, cells))
        .sum()
    };
    let centred = |values: Vec<f32>, gain: f32| {
        let mean = values.iter().sum::<f32>() / values.len() as f32;
        values
            .into_iter()
            .map(|value| 0.5 + gain * (value - mean))
            .collect::<Vec<_>>()
    };
    let relief = centred(points().map(relief).collect(), 1.15);
    let cloud = centred(points().map(cloud).collect(), 1.7);
    let at = |x: usize, y: usize| relief[y % side * side + x % side];
    let pixel = |index: usize| {
        let x = index % side + side;
        let y = index / side + side;
        let slopes =
            [at(x + 1, y) - at(x - 1, y), at(x, y + 1) - at(x, y - 1)].map(|rise| 0.5 + 1.1 * rise);
        [relief[index], slopes[0], slopes[1], cloud[index]].map(|value| (value * 255.0) as u8)
    };
    (0..side * side).map(pixel).collect()
}

/// How far a point is from the borders of a net of irregular cells, from 0 to 1.
fn from_cracks(at: Vec2, seeds: &[Vec2], cells: i32) -> f32 {
    let scaled = at * cells as f32;
    let (mut nearest, mut second) = (f32::MAX, f32::MAX);
    for index in 0..9 {
        let cell = scaled.as_ivec2() + IVec2::new(index % 3 - 1, index / 3 - 1);
        let seed = seeds[(cell.y.rem_euclid(cells) * cells + cell.x.rem_euclid(cells)) as usize];
        let distance = scaled.distance(cell.as_vec2() + seed);
        second = second.min(nearest.max(distance));
        nearest = nearest.min(distance);
    }
    (1.6 * (second - nearest)).min(1.0)
}

/// Strews pointed marks over a channel, in every direction, each over the last. `size` is the greatest
/// half length and half width in texels, and `value` gives a mark's value from a random share.
fn strew(pixels: &mut [[u8; 4]], channel: usize, count: u64, size: Vec2, value: fn(f32) -> f32) {
    for mark in 0..count {
        let key = Key::new(channel as u64).child(mark);
        let [x, y, turn, scale, shade] = [0, 1, 2, 3, 4].map(|draw| key.child(draw).unit() as f32);
        let middle = Vec2::new(x, y) * SIDE as f32;
        let along = Vec2::from_angle(TAU * turn);
        let half = size * Vec2::new(0.25 + 0.75 * scale * scale, 0.55 + 0.45 * scale);
        let reach = (along.abs() * half.x + half.y + 1.0).as_ivec2();
        for offset in
            (-reach.y..=reach.y).flat_map(|y| (-reach.x..=reach.x).map(move |x| IVec2::new(x, y)))
        {
            let at = middle.as_ivec2() + offset;
            let local = along.with_y(-along.y).rotate(at.as_vec2() - middle);
            let width = (half.y + 0.5) * (1.0 - (local.x / half.x).powi(2));
            let cover = (width - local.y.abs()).clamp(0.0, 1.0);
            let at = at.rem_euclid(IVec2::splat(SIDE as i32));
            let byte = &mut pixels[at.y as usize * SIDE + at.x as usize][channel];
            *byte = mix(f32::from(*byte), 255.0 * value(shade), cover) as u8;
        }
    }
}

/// A tile that repeats: the distance from cracks in red, bits of straw in green, blades of grass in
/// blue, and in alpha fallen leaves, each with a number that says how early it falls.
pub fn marks() -> Vec<[u8; 4]> {
    const CELLS: i32 = 15;
    let seed = |cell: u64| {
        Vec2::from([0, 1].map(|draw| 0.12 + 0.76 * Key::new(cell).child(draw).unit() as f32))
    };
    let seeds: Vec<Vec2> = (0..(CELLS * CELLS) as u64).map(seed).collect();
    let pixel = |index: usize| {
        let at = Vec2::new((index % SIDE) as f32, (index / SIDE) as f32) / SIDE as f32;
        [(255.0 * from_cracks(at, &seeds, CELLS)) as u8, 0, 25, 0]
    };
    let mut pixels: Vec<_> = (0..SIDE * SIDE).map(pixel).collect();
    strew(&mut pixels, 1, 260, Vec2::new(24.0, 0.8), |shade| {
        0.35 + 0.65 * shade
    });
    strew(&mut pixels, 2, 15_000, Vec2::new(17.0, 1.0), |shade| {
        0.15 + 0.85 * shade * shade
    });
    strew(&mut pixels, 3, 1500, Vec2::new(21.0, 8.0), |shade| shade);
    pixels
}
