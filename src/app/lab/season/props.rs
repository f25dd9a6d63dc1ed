//! The watering can and the sack of fertiliser. Each is about 1 m high, has its middle at the origin, and pours towards -X.

use std::sync::{Arc, LazyLock};

use bevy::prelude::*;

use crate::view::{BakedMesh, Material};

pub static CAN: LazyLock<Arc<BakedMesh>> = LazyLock::new(|| {
    let mut mesh = BakedMesh::default();
    let blue = (Material::Paint, Vec3::new(0.16, 0.45, 0.8));
    let zinc = (Material::Paint, Vec3::splat(0.78));
    let body = [(-0.42, 0.0), (-0.42, 0.3), (-0.38, 0.31), (0.2, 0.27)];
    mesh.add_turned(Vec3::X * 0.1, Vec3::Y, &body, blue);
    let rim = [
        (0.18, 0.27),
        (0.2, 0.29),
        (0.24, 0.29),
        (0.24, 0.24),
        (0.2, 0.0),
    ];
    mesh.add_turned(Vec3::X * 0.1, Vec3::Y, &rim, zinc);
    let (root, way) = (
        Vec3::new(-0.12, -0.3, 0.0),
        Vec3::new(-0.66, 0.75, 0.0).normalize(),
    );
    mesh.add_turned(root, way, &[(0.0, 0.08), (0.6, 0.04)], blue);
    mesh.add_turned(
        root,
        way,
        &[(0.58, 0.04), (0.7, 0.14), (0.73, 0.13), (0.74, 0.0)],
        zinc,
    );
    let on_handle = |index: u8| {
        let way = Vec2::from_angle(0.36 * f32::from(index) - 1.2);
        (Vec2::new(0.25, 0.12) + way * Vec2::new(0.36, 0.38)).extend(0.0)
    };
    for index in 0..11 {
        mesh.add_rod([on_handle(index), on_handle(index + 1)], 0.035, blue);
    }
    Arc::new(mesh)
});

pub static SACK: LazyLock<Arc<BakedMesh>> = LazyLock::new(|| {
    let mut mesh = BakedMesh::default();
    let white = (Material::Paint, Vec3::new(0.9, 0.89, 0.84));
    let orange = (Material::Paint, Vec3::new(1.0, 0.55, 0.13));
    let mut turned =
        |outline: &[(f32, f32)], finish| mesh.add_turned(Vec3::ZERO, Vec3::Y, outline, finish);
    turned(
        &[(-0.46, 0.0), (-0.46, 0.28), (-0.38, 0.36), (-0.28, 0.37)],
        white,
    );
    turned(&[(-0.28, 0.37), (0.12, 0.36)], orange);
    turned(
        &[
            (0.12, 0.36),
            (0.26, 0.3),
            (0.29, 0.36),
            (0.37, 0.36),
            (0.36, 0.28),
        ],
        white,
    );
    turned(&[(0.35, 0.3), (0.45, 0.15), (0.48, 0.0)], orange);
    // The letter N.
    let corners = [(-0.1, -0.21), (-0.1, 0.05), (0.1, -0.21), (0.1, 0.05)];
    for ends in corners.map(|(x, y)| Vec3::new(x, y, 0.375)).windows(2) {
        mesh.add_beam(
            [ends[0], ends[1]],
            0.05,
            (Material::Paint, Vec3::splat(0.08)),
        );
    }
    Arc::new(mesh)
});
