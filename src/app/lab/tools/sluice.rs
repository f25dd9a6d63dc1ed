//! The canal in front of the plot, and the gate by which the student shuts the plot's share off.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::Align2;

use super::close_up::RED;
use super::hands::Hands;
use super::harvest_props::{HANDLE, STEEL, built};
use super::sampling::{Shot, Viewfinder, progress, show_way};
use crate::app::lab::session::Phase;
use crate::lab::{Control, Handle};
use crate::view::{BakedMesh, Finish, Material, PropLight, TIMBER};

const CONCRETE: Finish = (Material::Gravel, Vec3::new(0.62, 0.6, 0.56));
const WATER: Finish = (Material::Paint, Vec3::new(0.16, 0.33, 0.42));
/// The gate's foot is the origin of each mesh. It is this far west of the plot's middle, and in front of its edge.
const GATE_M: Vec2 = Vec2::new(-0.68, 0.85);
/// From the gate to the middle of the canal.
const CANAL_M: f32 = 0.55;
const WALL_M: f32 = 0.27;
const WIDTH_M: f32 = 0.3;
/// How far the gate is raised when it is open, and the height of its handle when it is shut.
const LIFT_M: f32 = 0.3;
const HANDLE_M: f32 = 0.62;
const SHUTTING_S: f64 = 0.7;

#[derive(Default)]
pub struct Sluice {
    meshes: Option<CanalMeshes>,
    viewfinder: Viewfinder,
    /// When the gate began to drop, and how far it was shut by then.
    shutting: Option<(f64, f32)>,
}

struct CanalMeshes {
    canal: Arc<BakedMesh>,
    gate: Arc<BakedMesh>,
    to_plot: Arc<BakedMesh>,
}

pub fn use_sluice(mut hands: Hands, mut sluice: Local<Sluice>) {
    if hands.is_afresh() {
        sluice.shutting = None;
    }
    let Some((control, size_m)) = gate_of_step(&hands) else {
        return;
    };
    let foot = Vec3::new(GATE_M.x, 0.0, size_m.y / 2.0 + GATE_M.y);
    let shut = if hands.session.phase() == Phase::Setting {
        let shot = Shot {
            low: Vec3::new(GATE_M.x - 0.25, WALL_M, 0.0),
            high: Vec3::new(0.3 * size_m.x, 1.05, foot.z + CANAL_M - 0.15),
            pitch_deg: 24.0,
        };
        sluice.viewfinder.show(&mut hands, shot);
        sluice.operate(&mut hands, &control, foot)
    } else {
        f32::from(is_shut(&hands, &control))
    };
    let meshes = sluice.meshes.get_or_insert_with(CanalMeshes::new);
    let at = |height_m: f32| Transform::from_translation(foot.with_y(height_m));
    hands.put(&meshes.canal, at(0.0), PropLight::Day);
    hands.put(&meshes.gate, at(LIFT_M * (1.0 - shut)), PropLight::Lamp);
    if shut < 1.0 {
        hands.put(&meshes.to_plot, at(-0.03 * shut), PropLight::Day);
    }
}

/// The control of the step's gate, if it has one and the field is on show, and the size of the plot.
fn gate_of_step(hands: &Hands) -> Option<(Control, Vec2)> {
    let (step, _) = hands
        .session
        .page()
        .filter(|_| hands.rig.mode().shows_field())?;
    let mut handles = hands.session.evaluator.lab.handles(step);
    let (control, _) = handles.find(|(_, handle)| *handle == Handle::Sluice)?;
    let (width_m, length_m) = hands.playback.as_deref()?.scenario()?.plots[0].size_m;
    Some((control.clone(), Vec2::new(width_m as f32, length_m as f32)))
}

/// Whether the try on show has shut it by the day on show.
fn is_shut(hands: &Hands, control: &Control) -> bool {
    let scene = hands.session.stage.as_ref();
    let shut_on = scene.map(|scene| scene.trials[0].1.values[&control.name]);
    let mut days = shut_on.zip(hands.day()).into_iter();
    days.any(|(shut_on, today)| (control.range.0..=today as f64).contains(&shut_on))
}

impl Sluice {
    /// Returns how far the gate is shut, from 0 to 1.
    fn operate(&mut self, hands: &mut Hands, control: &Control, foot: Vec3) -> f32 {
        if let Some((since_s, from)) = self.shutting {
            hands.prompt("The water goes on to the next village.", None);
            let dropped = progress(hands, since_s, SHUTTING_S);
            if dropped == 1.0 {
                self.shutting = None;
                hands.session.grow();
            }
            return from.lerp(1.0, (2.0 * dropped).min(1.0));
        }
        let words = "Choose a day on the strip below, then push the gate down.";
        let is_pressed = hands.prompt(words, Some("Shut the gate on this day"));
        let handle = foot.with_y(HANDLE_M + LIFT_M);
        let grab = hands
            .project(handle)
            .map(|at| hands.grab("Canal gate", at, 40.0));
        let grab = grab.unwrap_or_default();
        let held = grab
            .held_at
            .and_then(|at| hands.on_plane(at, handle, Vec3::Z));
        let shut = held.map_or(0.0, |at| ((handle.y - at.y) / LIFT_M).clamp(0.0, 1.0));
        if held.is_none() {
            show_way(hands, handle, foot.with_y(0.35));
        }
        let today = hands.playback.as_deref().and_then(|playback| {
            let start = hands
                .session
                .moment(playback.subject(), control.range.0 as i64);
            playback
                .scenario()
                .map(|_| control.range.0 + playback.moment().ceil() - start)
        });
        if let Some((at, today)) = hands.project(handle + Vec3::X * 0.2).zip(today) {
            let date = hands
                .session
                .evaluator
                .lab
                .setting(control, control.snapped(today));
            let crop = hands
                .crop()
                .and_then(|crop| crop.season().plots[0].days.last());
            let has_ears = crop.is_some_and(|day| day.canopy.ears_per_m2 > 0.0);
            let news = if has_ears { "\nThe ears are out" } else { "" };
            hands.tag(at, Align2::LEFT_BOTTOM, &format!("Shut on {date}?{news}"));
        }
        let is_shut = is_pressed || grab.is_tapped || grab.is_dropped && shut > 0.3;
        if let Some(today) = today.filter(|_| is_shut) {
            hands.session.set(&control.name, today);
            self.shutting = Some((hands.now_s(), shut));
            hands.animate();
        }
        shut
    }
}

/// A level box between two corners.
fn slab(mesh: &mut BakedMesh, from: Vec3, to: Vec3, finish: Finish) {
    mesh.add_block(from.midpoint(to), (to - from).abs(), Quat::IDENTITY, finish);
}

impl CanalMeshes {
    fn new() -> Self {
        let half_m = WIDTH_M / 2.0;
        let spout_m = -GATE_M.y;
        Self {
            canal: built(canal),
            gate: built(|mesh| {
                slab(
                    mesh,
                    Vec3::new(-half_m, 0.14, -0.015),
                    Vec3::new(half_m, 0.42, 0.015),
                    HANDLE,
                );
                let handle = Vec3::Y * HANDLE_M;
                mesh.add_rod([Vec3::Y * 0.4, handle], 0.012, STEEL);
                mesh.add_rod([handle - Vec3::X * 0.1, handle + Vec3::X * 0.1], 0.022, RED);
            }),
            to_plot: built(|mesh| {
                slab(
                    mesh,
                    Vec3::new(-half_m, 0.2, spout_m),
                    Vec3::new(half_m, 0.24, 0.0),
                    WATER,
                );
                slab(
                    mesh,
                    Vec3::new(-half_m, 0.0, spout_m - 0.04),
                    Vec3::new(half_m, 0.235, spout_m),
                    WATER,
                );
            }),
        }
    }
}

/// A raised channel from west to east, with a branch north to the plot, and the gate's frame.
fn canal(mesh: &mut BakedMesh) {
    let half_m = WIDTH_M / 2.0;
    let near_m = CANAL_M - 0.2;
    slab(
        mesh,
        Vec3::new(-30.0, 0.0, CANAL_M + 0.2),
        Vec3::new(30.0, WALL_M, CANAL_M + 0.26),
        CONCRETE,
    );
    slab(
        mesh,
        Vec3::new(-half_m, 0.0, -GATE_M.y),
        Vec3::new(half_m, 0.205, near_m),
        CONCRETE,
    );
    slab(
        mesh,
        Vec3::new(-30.0, 0.2, CANAL_M - 0.2),
        Vec3::new(30.0, 0.24, CANAL_M + 0.2),
        WATER,
    );
    slab(
        mesh,
        Vec3::new(-half_m, 0.2, 0.0),
        Vec3::new(half_m, 0.24, CANAL_M - 0.2),
        WATER,
    );
    // The branch is covered where it passes through the grassy bank.
    slab(
        mesh,
        Vec3::new(-half_m - 0.05, WALL_M, 0.2 - GATE_M.y),
        Vec3::new(half_m + 0.05, WALL_M + 0.07, 0.55 - GATE_M.y),
        CONCRETE,
    );
    for side in [-1.0, 1.0] {
        let (inner_m, outer_m) = (side * half_m, side * (half_m + 0.05));
        slab(
            mesh,
            Vec3::new(outer_m, 0.0, near_m - 0.06),
            Vec3::new(side * 30.0, WALL_M, near_m),
            CONCRETE,
        );
        slab(
            mesh,
            Vec3::new(inner_m, 0.0, -GATE_M.y),
            Vec3::new(outer_m, WALL_M, near_m),
            CONCRETE,
        );
        slab(
            mesh,
            Vec3::new(inner_m, WALL_M, -0.03),
            Vec3::new(outer_m, 0.76, 0.03),
            TIMBER,
        );
    }
}
