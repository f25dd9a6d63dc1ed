//! The meshes of the sickle, the sheaf and the scale. Sizes are in metres.

use std::f32::consts::TAU;
use std::sync::Arc;

use bevy::prelude::*;

use super::close_up::{INK, RED, WHITE};
use crate::view::{BakedMesh, Finish, Material, TIMBER};

pub const STEEL: Finish = (Material::Paint, Vec3::new(0.5, 0.53, 0.57));
pub const HANDLE: Finish = (Material::Timber, Vec3::new(0.66, 0.38, 0.18));
const ENAMEL: Finish = (Material::Paint, Vec3::new(0.16, 0.42, 0.55));
const STRAW: Finish = (Material::Paint, Vec3::new(0.84, 0.72, 0.42));
const GRAIN: Finish = (Material::Paint, Vec3::new(0.8, 0.56, 0.24));

/// The height of the bench on which the scale stands, and a core is washed.
pub const BENCH_M: f32 = 0.45;
/// The middle of the scale's dial and of its bowl's floor, from its foot.
pub const DIAL: Vec3 = Vec3::new(0.0, 0.135, 0.086);
pub const DIAL_RADIUS_M: f32 = 0.115;
pub const BOWL: Vec3 = Vec3::new(0.0, 0.305, 0.0);

pub struct HarvestProps {
    pub sickle: Arc<BakedMesh>,
    pub straw: Arc<BakedMesh>,
    pub ears: Arc<BakedMesh>,
    pub bench: Arc<BakedMesh>,
    pub scale: Arc<BakedMesh>,
    pub needle: Arc<BakedMesh>,
    pub heap: Arc<BakedMesh>,
    pub kernels: Arc<BakedMesh>,
}

pub fn built(build: impl FnOnce(&mut BakedMesh)) -> Arc<BakedMesh> {
    let mut mesh = BakedMesh::default();
    build(&mut mesh);
    Arc::new(mesh)
}

/// The turn of the needle at a share of the dial's range.
pub fn dial_turn(share: f32) -> Quat {
    Quat::from_rotation_z(0.8 * TAU * (0.5 - share))
}

/// Points that fill a level disc evenly, from its middle outwards.
fn sunflower(count: u16, radius_m: f32) -> impl Iterator<Item = Vec3> {
    (0..count).map(move |index| {
        let out_m = radius_m * ((f32::from(index) + 0.5) / f32::from(count)).sqrt();
        Quat::from_rotation_y(2.4 * f32::from(index)) * Vec3::X * out_m
    })
}

impl Default for HarvestProps {
    fn default() -> Self {
        Self {
            sickle: built(sickle),
            straw: built(straw),
            ears: built(ears),
            bench: built(bench),
            scale: built(scale),
            needle: built(|mesh| {
                let size = Vec3::new(0.006, 0.11, 0.002);
                mesh.add_block(Vec3::new(0.0, 0.035, 0.004), size, Quat::IDENTITY, RED);
                mesh.add_lump(Vec3::Z * 0.003, 0.008, INK);
            }),
            heap: built(heap),
            kernels: built(|mesh| {
                for (index, at) in (0_u8..).zip(sunflower(24, 0.03)) {
                    mesh.add_lump(at.with_y(0.002 * f32::from(index * 7 % 24)), 0.004, GRAIN);
                }
            }),
        }
    }
}

/// It lies flat, with its handle to the south and its hook open to the east.
fn sickle(mesh: &mut BakedMesh) {
    let across = |step: u8| {
        let share = f32::from(step) / 16.0;
        let out = Quat::from_rotation_y(-3.9 * share) * Vec3::Z;
        let width_m = 0.05 * (1.0 - share).sqrt() * (0.5 + 3.0 * share).min(1.0);
        let point = |radius_m: f32, shade: f32| (out * radius_m - Vec3::Z * 0.07, STEEL.1 * shade);
        vec![point(0.14, 0.75), point(0.14 - width_m - 0.001, 1.2)]
    };
    mesh.add_sheet(
        &Vec::from_iter((0..=16).map(across)),
        Vec3::Y,
        Material::Paint,
    );
    let grip = [
        (0.0, 0.0),
        (0.0, 0.016),
        (0.08, 0.022),
        (0.16, 0.02),
        (0.17, 0.0),
    ];
    mesh.add_turned(Vec3::Z * 0.05, Vec3::Z, &grip, HANDLE);
}

/// A sheaf stands on its foot, and is tied at its waist.
fn straw(mesh: &mut BakedMesh) {
    for (index, out) in (0_u8..).zip(sunflower(60, 1.0)) {
        let waist = (0.028 * out).with_y(0.15);
        mesh.add_rod([0.06 * out, waist], 0.003, STRAW);
        mesh.add_rod([waist, ear_base(index, out)], 0.0025, STRAW);
    }
    mesh.add_turned(
        Vec3::Y * 0.135,
        Vec3::Y,
        &[(0.0, 0.035), (0.025, 0.035)],
        RED,
    );
}

fn ear_base(index: u8, out: Vec3) -> Vec3 {
    (0.075 * out).with_y(0.32 + 0.006 * f32::from(index % 7) - 0.03 * out.length())
}

fn ears(mesh: &mut BakedMesh) {
    let outline = [
        (0.0, 0.002),
        (0.012, 0.007),
        (0.045, 0.007),
        (0.07, 0.001),
        (0.1, 0.0003),
    ];
    for (index, out) in (0_u8..).zip(sunflower(60, 1.0)) {
        let shade = (
            Material::Husk,
            GRAIN.1 * (0.95 + 0.05 * f32::from(index % 5)),
        );
        mesh.add_turned(
            ear_base(index, out),
            (0.45 * out + Vec3::Y).normalize(),
            &outline,
            shade,
        );
    }
}

pub fn bench(mesh: &mut BakedMesh) {
    for plank in [-0.14, 0.0, 0.14] {
        let centre = Vec3::new(0.0, BENCH_M - 0.015, plank);
        mesh.add_block(centre, Vec3::new(0.95, 0.03, 0.13), Quat::IDENTITY, TIMBER);
    }
    for (x, z) in [(-0.4, -0.15), (0.4, -0.15), (-0.4, 0.15), (0.4, 0.15)] {
        mesh.add_beam(
            [0.0, BENCH_M - 0.03].map(|y| Vec3::new(x, y, z)),
            0.045,
            TIMBER,
        );
    }
}

fn scale(mesh: &mut BakedMesh) {
    mesh.add_block(
        Vec3::Y * 0.135,
        Vec3::new(0.26, 0.27, 0.15),
        Quat::IDENTITY,
        ENAMEL,
    );
    let face = |step: u8| {
        let rim = Quat::from_rotation_z(TAU * f32::from(step) / 32.0) * Vec3::Y * DIAL_RADIUS_M;
        vec![(DIAL + 0.001 * rim, WHITE.1), (DIAL + rim, WHITE.1)]
    };
    mesh.add_sheet(&Vec::from_iter((0..=32).map(face)), Vec3::Z, WHITE.0);
    for tick in 0..=20_u8 {
        let turn = dial_turn(f32::from(tick) / 20.0);
        let length_m = if tick % 4 == 0 { 0.02 } else { 0.01 };
        let centre = DIAL + turn * Vec3::Y * (DIAL_RADIUS_M - 0.003 - length_m / 2.0);
        mesh.add_block(centre, Vec3::new(0.0025, length_m, 0.002), turn, INK);
    }
    mesh.add_rod([Vec3::Y * 0.27, BOWL], 0.022, STEEL);
    let bowl = [(-0.004, 0.0), (-0.004, 0.08), (0.012, 0.125), (0.035, 0.15)];
    mesh.add_turned(BOWL, Vec3::Y, &bowl, STEEL);
}

fn heap(mesh: &mut BakedMesh) {
    let height_m = |out_m: f32| 0.1 - 0.65 * out_m;
    let outline = [(0.0, 0.09), (height_m(0.125), 0.125), (0.098, 0.0)];
    mesh.add_turned(Vec3::ZERO, Vec3::Y, &outline, (GRAIN.0, 0.8 * GRAIN.1));
    for (index, at) in (0_u16..).zip(sunflower(420, 0.125)) {
        let shade = (GRAIN.0, GRAIN.1 * (0.95 + 0.07 * f32::from(index % 4)));
        mesh.add_lump(at.with_y(height_m(at.length())), 0.0055, shade);
    }
}
