//! What stands around a lab's tree: the frame that it must fit, a power line, and a person for scale.

use std::sync::{Arc, LazyLock};

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, Pos2, Stroke};

use super::garden_kit::{BLUE, RED, RUBBER, STEEL, add_bent_rod, open_area, paint};
use super::limb::Limb;
use crate::app::lab::session::Phase;
use crate::app::lab::tools::hands::Hands;
use crate::app::widgets::theme;
use crate::lab::Limit;
use crate::view::{BakedMesh, EYE_HEIGHT_M, Eye, PropLight, TIMBER};

/// A long lens, so that near branches do not seem to stick out of the frame.
const FOV_DEG: f32 = 20.0;
/// The points kept beside the tree for labels and tools, and above and below it.
const MARGIN: egui::Vec2 = egui::vec2(300.0, 130.0);
const LEAST_ROOM_M: Vec2 = Vec2::new(3.0, 4.0);

static PERSON: LazyLock<Arc<BakedMesh>> = LazyLock::new(|| {
    let mut mesh = BakedMesh::default();
    for side in [-1.0, 1.0] {
        let leg = [[0.12 * side, 0.07], [0.09 * side, 0.88]];
        add_bent_rod(&mut mesh, &leg, 0.0, 0.08, BLUE);
        let arm = [[0.17 * side, 1.36], [0.26 * side, 1.1], [0.27 * side, 0.86]];
        add_bent_rod(&mut mesh, &arm, 0.0, 0.05, RED);
    }
    add_bent_rod(&mut mesh, &[[0.0, 1.0], [0.0, 1.29]], 0.0, 0.175, RED);
    let skin = paint(0.72, 0.52, 0.38);
    add_bent_rod(&mut mesh, &[[0.0, 1.56], [0.0, 1.6]], 0.0, 0.1, skin);
    add_bent_rod(&mut mesh, &[[0.0, 1.6], [0.0, 1.62]], -0.02, 0.105, RUBBER);
    Arc::new(mesh)
});

/// Poles and wires, of which the lowest is 1 high.
static POWER_LINE: LazyLock<Arc<BakedMesh>> = LazyLock::new(|| {
    let mut mesh = BakedMesh::default();
    for x in [-0.85, 0.85] {
        mesh.add_rod([0.0, 1.08].map(|y| Vec3::new(x, y, -0.02)), 0.018, TIMBER);
        for y in [1.0, 1.05] {
            add_bent_rod(
                &mut mesh,
                &[[x, y - 0.008], [x, y + 0.008]],
                0.01,
                0.01,
                STEEL,
            );
        }
    }
    for y in [1.0, 1.05] {
        mesh.add_rod([-4.0, 4.0].map(|x| Vec3::new(x, y, 0.0)), 0.0025, RUBBER);
    }
    Arc::new(mesh)
});

/// The width and the height that the camera has room for, and the direction that is to its right.
type Standpoint = (Vec2, Vec3);

pub fn show_street(mut hands: Hands, mut standpoint: Local<Option<Standpoint>>) {
    let is_tree = (hands.playback.as_deref()).is_some_and(|own| own.subject().tree().is_some());
    let Some(scene) = hands.session.stage.as_ref().filter(|_| is_tree) else {
        return;
    };
    let mut limits = scene.limits.clone();
    limits.extend(
        scene
            .outline_m
            .map(|[width_m, height_m]| Limit::Frame(width_m, height_m)),
    );
    let room_m = limits
        .iter()
        .fold(LEAST_ROOM_M, |room_m, limit| match *limit {
            Limit::Frame(width_m, height_m) => room_m.max(Vec2::new(width_m, height_m)),
            Limit::Wire(height_m) | Limit::Picker(height_m) => {
                room_m.max(1.08 * height_m * Vec2::Y)
            }
        });
    if hands.is_afresh() {
        *standpoint = None;
    }
    stand_back(&mut hands, room_m, &mut standpoint);
    let Some(eye) = hands.shown().map(|shown| shown.frame.eye) else {
        return;
    };
    let facing = Quat::from_rotation_y(eye.rotation.to_euler(EulerRot::YXZ).0);
    let upright = Transform::from_rotation(facing);
    let width_m = standpoint.map_or(room_m.x, |(room_m, _)| room_m.x);
    // The counts of buds are at the left of the tree.
    let foot = facing * Vec3::new(0.5 * width_m + 1.0, 0.0, -0.5);
    hands.put(&PERSON, upright.with_translation(foot), PropLight::Day);
    for limit in limits {
        match limit {
            Limit::Frame(width_m, height_m) => show_frame(&hands, facing, width_m, height_m),
            Limit::Wire(height_m) => {
                let place = upright.with_scale(Vec3::splat(height_m));
                hands.put(&POWER_LINE, place, PropLight::Day);
            }
            Limit::Picker(_) => {}
        }
    }
}

/// In a step with handles, the camera sees the lowest branch from its side, and holds still while the tree is pulled or grows.
fn stand_back(hands: &mut Hands, room_m: Vec2, standpoint: &mut Option<Standpoint>) -> Option<()> {
    let (step, _) = hands.session.page()?;
    hands.session.evaluator.lab.handles(step).next()?;
    let is_pressed = hands.ui.input(|input| input.pointer.any_down());
    let is_shifting = is_pressed || hands.session.phase() == Phase::Growing;
    let trunk = Limb::shown_trunk(hands).filter(|_| !is_shifting);
    let wanted = trunk.and_then(|trunk| {
        let is_too_big = trunk.size_m().cmpgt(1.08 * room_m);
        Some((
            Vec2::select(is_too_big, trunk.size_m().ceil(), room_m),
            trunk.side()?,
        ))
    });
    *standpoint = wanted.or(*standpoint);
    let (room_m, right) = (*standpoint)?;
    let (whole, open) = (hands.shown()?.area, open_area(hands)?);
    let points = (open.size() - MARGIN).max(0.5 * open.size());
    let per_point_m = (room_m.x / points.x).max(room_m.y / points.y);
    let distance_m = per_point_m * whole.height() / 2.0 / (FOV_DEG / 2.0).to_radians().tan();
    let shift_m = (open.center() - whole.center()) * per_point_m;
    let target = Vec3::Y * (room_m.y / 2.0 + shift_m.y) - right * shift_m.x;
    let position = target.with_y(EYE_HEIGHT_M) + right.cross(Vec3::Y) * distance_m;
    let eye = Eye::looking(position, target, FOV_DEG);
    if hands.rig.guided.replace(eye) != Some(eye) {
        hands.animate();
    }
    Some(())
}

fn show_frame(hands: &Hands, facing: Quat, width_m: f32, height_m: f32) {
    let corners = [(-0.5, 0.0), (-0.5, 1.0), (0.5, 1.0), (0.5, 0.0)];
    let seen =
        |(x, y): (f32, f32)| hands.project(facing * Vec3::new(x * width_m, y * height_m, 0.0));
    let corners: Vec<Pos2> = corners.into_iter().filter_map(seen).collect();
    for (width, colour) in [
        (5.0_f32, Color32::from_black_alpha(110)),
        (2.5, theme::GOLD),
    ] {
        let dashes = egui::Shape::dashed_line(&corners, Stroke::new(width, colour), 10.0, 7.0);
        hands.painter().extend(dashes);
    }
    if let Some(corner) = seen((0.5, 0.85)) {
        let size = format!("{height_m:.1} m tall\n{width_m:.1} m wide");
        hands.tag(corner, Align2::LEFT_CENTER, &size);
    }
}
