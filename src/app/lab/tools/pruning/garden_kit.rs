//! A gardener's glove, shears and sprayer, and how they are held before the plants.
//!
//! Each mesh has its working end at the origin, faces +Z, and is about 1 long.

use std::sync::{Arc, LazyLock};

use bevy::prelude::*;
use bevy_egui::egui::{Align2, Color32, Pos2, vec2};

use crate::app::lab::tools::hands::Hands;
use crate::view::{BakedMesh, Finish, Material, PropLight};

/// A tool is drawn this share of the way to the plants, so that no leaf hides it.
const NEARNESS: f32 = 0.55;

pub const fn paint(red: f32, green: f32, blue: f32) -> Finish {
    (Material::Paint, Vec3::new(red, green, blue))
}

pub const RUBBER: Finish = paint(0.1, 0.1, 0.11);
pub const STEEL: Finish = paint(0.78, 0.8, 0.83);
pub const BLUE: Finish = paint(0.18, 0.36, 0.68);
pub const YELLOW: Finish = paint(0.96, 0.74, 0.16);
pub const RED: Finish = paint(0.82, 0.14, 0.1);

/// Open, and closed.
pub static GLOVE: LazyLock<[Arc<BakedMesh>; 2]> = LazyLock::new(|| [0.2, 0.06].map(glove));
/// One of the two halves, which turn about the origin.
pub static SHEARS_HALF: LazyLock<Arc<BakedMesh>> = LazyLock::new(shears_half);
pub static SPRAYER: LazyLock<Arc<BakedMesh>> = LazyLock::new(sprayer);

/// Adds rods with round ends along a line in the plane `z`.
pub fn add_bent_rod(mesh: &mut BakedMesh, line: &[[f32; 2]], z: f32, radius: f32, finish: Finish) {
    for ends in line.windows(2) {
        let [from, to] = [ends[0], ends[1]].map(|end| Vec2::from(end).extend(z));
        let length = from.distance(to);
        let outline = [
            (-radius, 0.02 * radius),
            (-0.7 * radius, 0.7 * radius),
            (0.0, radius),
            (length, radius),
            (length + 0.7 * radius, 0.7 * radius),
            (length + radius, 0.02 * radius),
        ];
        mesh.add_turned(from, (to - from) / length, &outline, finish);
    }
}

/// Its thumb and its forefinger end `gap` below and above the origin.
fn glove(gap: f32) -> Arc<BakedMesh> {
    let mut mesh = BakedMesh::default();
    let finger = [
        [0.7, 0.2],
        [0.42, 0.3 + gap],
        [0.17, 0.2 + gap],
        [0.02, gap],
    ];
    add_bent_rod(&mut mesh, &finger, 0.0, 0.068, YELLOW);
    let thumb = [[0.8, -0.12], [0.5, -0.2], [0.24, -0.1 - gap], [0.02, -gap]];
    add_bent_rod(&mut mesh, &thumb, 0.05, 0.078, YELLOW);
    for behind in [1.0, 2.0, 3.0] {
        let [x, y] = [0.07 * behind, 0.075 * behind];
        let finger = [
            [0.7 + x, 0.2],
            [0.47 + x, 0.46 + y],
            [0.2 + 1.3 * x, 0.44 + 1.7 * y],
        ];
        add_bent_rod(&mut mesh, &finger, -0.06 * behind, 0.06, YELLOW);
    }
    add_bent_rod(&mut mesh, &[[0.76, 0.08], [0.98, 0.0]], -0.05, 0.23, YELLOW);
    let cuff = [(0.0, 0.01), (0.0, 0.21), (0.3, 0.24), (0.3, 0.01)];
    let arm = Vec3::new(0.94, -0.34, 0.0);
    mesh.add_turned(Vec3::new(1.12, -0.06, -0.05), arm, &cuff, BLUE);
    Arc::new(mesh)
}

fn shears_half() -> Arc<BakedMesh> {
    let mut mesh = BakedMesh::default();
    // Each row runs from the blade's edge to its back.
    let row = |(x, width): (f32, f32)| {
        let edge = (Vec3::new(x, 0.0, 0.0), Vec3::ONE);
        vec![edge, (Vec3::new(x, width, 0.02), 0.7 * STEEL.1)]
    };
    let outline = [
        (0.06, 0.06),
        (-0.1, 0.13),
        (-0.26, 0.12),
        (-0.4, 0.07),
        (-0.48, 0.005),
    ];
    mesh.add_sheet(&outline.map(row), Vec3::Z, Material::Paint);
    add_bent_rod(&mut mesh, &[[0.0, 0.0], [0.22, -0.07]], 0.0, 0.035, STEEL);
    let handle = [[0.22, -0.07], [0.5, -0.13], [0.82, -0.1]];
    add_bent_rod(&mut mesh, &handle, 0.0, 0.052, RED);
    let bolt = [(-0.05, 0.001), (-0.05, 0.04), (0.05, 0.04), (0.05, 0.001)];
    mesh.add_turned(Vec3::ZERO, Vec3::Z, &bolt, RUBBER);
    Arc::new(mesh)
}

fn sprayer() -> Arc<BakedMesh> {
    let mut mesh = BakedMesh::default();
    let nozzle = [(0.0, 0.001), (0.0, 0.06), (0.12, 0.025)];
    mesh.add_turned(Vec3::ZERO, Vec3::new(0.6, 0.8, 0.0), &nozzle, RED);
    let lance = [[0.06, 0.08], [0.15, 0.17], [0.7, 0.17]];
    add_bent_rod(&mut mesh, &lance, 0.0, 0.022, STEEL);
    let grip = [[0.62, 0.17], [1.05, 0.17], [1.14, -0.08]];
    add_bent_rod(&mut mesh, &grip, 0.0, 0.05, RUBBER);
    let pump = [[0.82, 0.2], [0.82, 0.36], [0.73, 0.36], [0.91, 0.36]];
    add_bent_rod(&mut mesh, &pump, 0.0, 0.025, RED);
    let foot = Vec3::new(0.82, -0.66, 0.0);
    let tank = [
        (0.0, 0.01),
        (0.0, 0.22),
        (0.05, 0.25),
        (0.52, 0.25),
        (0.66, 0.1),
        (0.8, 0.09),
    ];
    mesh.add_turned(foot, Vec3::Y, &tank, YELLOW);
    mesh.add_turned(foot, Vec3::Y, &[(0.18, 0.255), (0.38, 0.255)], BLUE);
    Arc::new(mesh)
}

/// Draws a tool `points` long at a place in the window, in front of a point of the scene.
pub fn hold(
    hands: &mut Hands,
    mesh: &Arc<BakedMesh>,
    (at, before): (Pos2, Vec3),
    points: f32,
    turn: Quat,
) {
    let Some(shown) = hands.shown() else { return };
    let eye = shown.frame.eye;
    let half = eye.half_extent(shown.frame.aspect());
    let depth_m = NEARNESS * eye.position.distance(before);
    let seen = (shown.in_picture(at) * half).extend(-1.0) * depth_m;
    let transform = Transform {
        translation: eye.position + eye.rotation * seen,
        rotation: eye.rotation * turn,
        scale: Vec3::splat(points * 2.0 * half.y * depth_m / shown.area.height()),
    };
    hands.put(mesh, transform, PropLight::Lamp);
}

/// The part of the scene that no card covers.
pub fn open_area(hands: &Hands) -> Option<bevy_egui::egui::Rect> {
    Some(hands.shown()?.area.intersect(hands.session.free_area))
}

/// A ring with an arrow that points back, and its name at its left. Returns whether it was tapped.
pub fn undo_ring(hands: &Hands, name: &str, at: Pos2) -> bool {
    hands.tag(at - vec2(24.0, 0.0), Align2::RIGHT_CENTER, name);
    let painter = hands.painter();
    painter.circle_filled(at, 22.0, Color32::from_black_alpha(150));
    painter.arrow(
        at + vec2(12.0, 0.0),
        vec2(-24.0, 0.0),
        (3.0_f32, Color32::WHITE),
    );
    hands.grab(name, at, 0.0).is_tapped
}
