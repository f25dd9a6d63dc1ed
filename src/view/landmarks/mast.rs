//! A weather mast in its enclosure, with instruments of the usual kinds at their usual heights. Its
//! own Z points to the equator.

use std::f32::consts::TAU;

use bevy::prelude::*;

use super::paths::gravel;
use super::prop::{Finish, raised};
use crate::view::bake::BakedMesh;
use crate::view::material::Material;

const WHITE: Finish = (Material::Paint, Vec3::new(0.92, 0.92, 0.9));
const STEEL: Finish = (Material::Paint, Vec3::new(0.62, 0.64, 0.66));
const BLACK: Finish = (Material::Paint, Vec3::new(0.1, 0.1, 0.11));
const CELLS: Finish = (Material::Paint, Vec3::new(0.08, 0.13, 0.3));
const ARM_M: f32 = 3.0;
/// Where the anemometer's spindle stands, from the foot of the mast.
pub const SPINDLE: Vec2 = Vec2::new(-0.5, 0.0);

/// All that does not turn, in an enclosure of this size.
pub fn mast(enclosure: Vec2) -> BakedMesh {
    let mut mesh = BakedMesh::default();
    add_tripod(&mut mesh);
    add_instruments(&mut mesh);
    add_panel(&mut mesh);
    add_screen(&mut mesh, Vec3::new(-1.3, 0.0, -0.6));
    add_rain_gauge(&mut mesh, Vec3::new(1.35, 0.0, 0.7));
    let half = enclosure / 2.0;
    let line = [
        (0.15, 1.0),
        (1.0, 1.0),
        (1.0, -1.0),
        (-1.0, -1.0),
        (-1.0, 1.0),
        (-0.35, 1.0),
    ];
    mesh.add_fence(&line.map(|corner| Vec2::from(corner) * half), 0.6);
    let pad = line[1..5]
        .iter()
        .map(|&corner| gravel(Vec2::from(corner) * half));
    mesh.extend(pad, &[[0, 1, 2], [0, 2, 3]]);
    mesh
}

/// The anemometer's three cups, about their spindle.
pub fn cups() -> BakedMesh {
    let mut mesh = BakedMesh::default();
    let hub = Vec3::Y * (ARM_M + 0.24);
    for cup in [0.0, 1.0, 2.0] {
        let arm = raised(Vec2::from_angle(cup * TAU / 3.0), 0.0);
        mesh.add_rod([hub, hub + 0.1 * arm], 0.004, BLACK);
        let bowl = [(0.0, 0.04), (0.02, 0.035), (0.035, 0.02), (0.04, 0.0)];
        mesh.add_turned(hub + 0.135 * arm, arm.cross(Vec3::Y), &bowl, BLACK);
    }
    mesh
}

fn add_tripod(mesh: &mut BakedMesh) {
    mesh.add_rod([Vec3::Y * 0.3, Vec3::Y * (ARM_M + 0.05)], 0.024, STEEL);
    mesh.add_rod([Vec3::Y * ARM_M, Vec3::Y * (ARM_M + 0.7)], 0.005, STEEL);
    for leg in [0.25, 1.25, 2.25] {
        let foot = raised(Vec2::from_angle((leg + 0.5) * TAU / 3.0) * 0.8, 0.0);
        mesh.add_rod([foot, Vec3::Y * 0.95], 0.015, STEEL);
        mesh.add_rod([(0.6 * foot).with_y(0.38), Vec3::Y * 0.34], 0.009, STEEL);
        mesh.add_rod([foot, Vec3::Y * (ARM_M - 0.3)], 0.002, STEEL);
        mesh.add_block(foot, Vec3::new(0.16, 0.04, 0.16), Quat::IDENTITY, STEEL);
    }
}

/// The cross-arm with the vane, the radiation shield, the pyranometer and the logger.
fn add_instruments(mesh: &mut BakedMesh) {
    let ends = [SPINDLE, -SPINDLE].map(|end| raised(end, ARM_M));
    mesh.add_rod(ends, 0.014, STEEL);
    for end in ends {
        let body = [
            (-0.03, 0.0),
            (-0.03, 0.024),
            (0.1, 0.024),
            (0.14, 0.011),
            (0.25, 0.011),
            (0.26, 0.0),
        ];
        mesh.add_turned(end, Vec3::Y, &body, WHITE);
    }
    // The drawn wind is from the west.
    let pivot = ends[1] + Vec3::Y * 0.24;
    let turn = Quat::from_rotation_y(-0.37);
    let nose = [(-0.26, 0.005), (0.12, 0.005), (0.13, 0.016), (0.22, 0.0)];
    mesh.add_turned(pivot, turn * Vec3::NEG_X, &nose, BLACK);
    mesh.add_block(
        pivot + turn * Vec3::new(0.25, 0.03, 0.0),
        Vec3::new(0.15, 0.15, 0.004),
        turn,
        BLACK,
    );

    let shield = Vec3::new(0.38, 2.0, 0.0);
    mesh.add_rod([Vec3::Y * 1.95, shield.with_y(1.95)], 0.011, STEEL);
    mesh.add_rod([shield.with_y(1.95), shield.with_y(2.17)], 0.035, BLACK);
    for plate in 0..8u8 {
        let saucer = [(0.0, 0.075), (0.014, 0.058), (0.016, 0.0)];
        mesh.add_turned(
            shield + Vec3::Y * 0.024 * f32::from(plate),
            Vec3::Y,
            &saucer,
            WHITE,
        );
    }
    let pyranometer = Vec3::new(0.0, 2.5, 0.65);
    mesh.add_rod([Vec3::Y * 2.5, pyranometer], 0.011, STEEL);
    mesh.add_turned(
        pyranometer,
        Vec3::Y,
        &[(0.0, 0.0), (0.01, 0.07), (0.05, 0.045), (0.052, 0.0)],
        WHITE,
    );
    mesh.add_turned(
        pyranometer,
        Vec3::Y,
        &[(0.05, 0.025), (0.068, 0.018), (0.076, 0.0)],
        CELLS,
    );

    let logger = Vec3::new(0.0, 1.22, 0.11);
    mesh.add_block(logger, Vec3::new(0.32, 0.38, 0.17), Quat::IDENTITY, WHITE);
    mesh.add_block(
        logger + Vec3::new(0.12, 0.0, 0.09),
        Vec3::new(0.02, 0.07, 0.012),
        Quat::IDENTITY,
        BLACK,
    );
    mesh.add_rod(
        [Vec3::new(0.03, 1.0, 0.01), Vec3::new(0.03, ARM_M, 0.01)],
        0.005,
        BLACK,
    );
}

fn add_panel(mesh: &mut BakedMesh) {
    let centre = Vec3::new(0.0, 1.68, 0.2);
    let tilt = Quat::from_rotation_x(-0.75);
    mesh.add_block(centre, Vec3::new(0.54, 0.42, 0.025), tilt, STEEL);
    mesh.add_rod([Vec3::Y * 1.55, centre - Vec3::Z * 0.02], 0.012, STEEL);
    for cell in 0..12u8 {
        let place = Vec3::new(f32::from(cell % 4) - 1.5, f32::from(cell / 4) - 1.0, 0.1) * 0.128;
        mesh.add_block(
            centre + tilt * place,
            Vec3::new(0.122, 0.122, 0.004),
            tilt,
            CELLS,
        );
    }
}

/// A Stevenson screen: a louvred box on legs.
fn add_screen(mesh: &mut BakedMesh, foot: Vec3) {
    let centre = foot + Vec3::Y * 1.45;
    mesh.add_block(
        centre,
        Vec3::splat(0.42),
        Quat::IDENTITY,
        (WHITE.0, 0.45 * WHITE.1),
    );
    let roof = Vec3::new(0.64, 0.03, 0.64);
    mesh.add_block(
        centre + Vec3::Y * 0.28,
        roof,
        Quat::from_rotation_x(0.07),
        WHITE,
    );
    for side in [0.0, 1.0, 2.0, 3.0] {
        let turn = Quat::from_rotation_y(side * TAU / 4.0);
        let leg = foot + turn * Vec3::new(0.24, 0.0, 0.24);
        mesh.add_beam([leg, leg.with_y(1.71)], 0.045, WHITE);
        let next = foot + turn * Vec3::new(-0.24, 0.0, 0.24);
        mesh.add_beam([leg.with_y(0.45), next.with_y(0.45)], 0.03, WHITE);
        for slat in -4..=4i8 {
            let place = centre + turn * Vec3::new(0.0, 0.052 * f32::from(slat), 0.235);
            let slant = turn * Quat::from_rotation_x(-0.7);
            mesh.add_block(place, Vec3::new(0.46, 0.052, 0.006), slant, WHITE);
        }
    }
}

fn add_rain_gauge(mesh: &mut BakedMesh, foot: Vec3) {
    mesh.add_rod([foot, foot.with_y(0.6)], 0.022, STEEL);
    mesh.add_turned(
        foot,
        Vec3::Y,
        &[(0.58, 0.0), (0.6, 0.1), (0.62, 0.1), (0.9, 0.1)],
        WHITE,
    );
    mesh.add_turned(
        foot,
        Vec3::Y,
        &[(0.9, 0.102), (0.95, 0.102), (0.949, 0.096), (0.82, 0.0)],
        BLACK,
    );
}
