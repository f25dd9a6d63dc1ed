//! A soil core on the bench. A hose washes its mud away, and leaves its roots.

use std::f32::consts::TAU;
use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, Pos2};

use super::close_up::INK;
use super::framing::room;
use super::hands::Hands;
use super::harvest_props::{BENCH_M, STEEL, bench, built};
use super::sampling::{SampledPlot, Shot, Stroke, progress, show_way};
use crate::lab::{MeasureTask, RootStrand};
use crate::view::{BakedMesh, Finish, Material, PropLight};

const MUD: Finish = (Material::Earth, Vec3::new(0.36, 0.27, 0.19));
const HOSE: Finish = (Material::Paint, Vec3::new(0.1, 0.55, 0.3));
const BRASS: Finish = (Material::Paint, Vec3::new(0.95, 0.72, 0.2));
const SHOOT: Finish = (Material::Paint, Vec3::new(0.5, 0.66, 0.28));
/// The mud comes away in clods: so many to a layer, of about this thickness.
const SECTORS: u8 = 8;
const LAYER_M: f32 = 0.025;
/// The room between the bench and the foot of the core.
const GAP_M: f32 = 0.07;
/// How far from the pointer mud is washed away, in points.
const SPRAY_REACH: f32 = 55.0;
/// Once this share of the clods has gone, the rest follow.
const MOSTLY: f32 = 0.7;
const FALLING_S: f64 = 0.5;
const RINSING_S: f64 = 1.0;

pub struct Washing {
    aim: [f64; 2],
    root_cm: f64,
    radius_m: f32,
    /// The middle of the core's top.
    top: Vec3,
    /// The bench, the stand and the roots, about that point.
    fixed: Arc<BakedMesh>,
    clod: Arc<BakedMesh>,
    hose: Arc<BakedMesh>,
    /// Each clod's place, and when it falls.
    clods: Vec<(Transform, Option<f64>)>,
    stroke: Stroke,
    /// When the last clod falls, once that is settled.
    clean_s: Option<f64>,
    is_noted: bool,
}

impl Washing {
    pub fn new(
        hands: &Hands,
        task: &MeasureTask,
        plot: SampledPlot,
        aim: [f64; 2],
    ) -> Option<Self> {
        let crop = hands.crop()?;
        let (radius_m, depth_m) = (task.size_m() / 2.0, aim[0] as f32 / 100.0);
        let top = plot
            .in_front(plot.ground.max.x + 0.1, 1.3)
            .with_y(BENCH_M + GAP_M + depth_m);
        let layers = (depth_m / LAYER_M).ceil() as u16;
        let layer_m = depth_m / f32::from(layers);
        let place = |clod: u16| {
            let (layer, sector) = (clod / u16::from(SECTORS), clod % u16::from(SECTORS));
            let turns = (f32::from(sector) + 0.5 * f32::from(layer)) / f32::from(SECTORS);
            Transform::from_translation(top - Vec3::Y * layer_m * (f32::from(layer) + 0.5))
                .with_rotation(Quat::from_rotation_y(TAU * turns))
        };
        Some(Self {
            aim,
            root_cm: task.sight(crop, aim).ok()?.value,
            radius_m,
            top,
            fixed: built(|mesh| {
                bench(mesh);
                stand(mesh, radius_m, top.y);
                roots(mesh, &task.roots_in_core(crop, aim), top.y);
            }),
            clod: built(|mesh| clod(mesh, radius_m + 0.004, layer_m + 0.003)),
            hose: built(hose),
            clods: (0..layers * u16::from(SECTORS))
                .map(|clod| (place(clod), None))
                .collect(),
            stroke: Stroke::default(),
            clean_s: None,
            is_noted: false,
        })
    }

    /// The camera comes closer once the roots are clean.
    pub fn shot(&self) -> Shot {
        let [hose_m, margin_m] = if self.is_noted {
            [0.0, 0.01]
        } else {
            [0.13, 0.05]
        };
        Shot {
            low: (self.top - Vec3::X * (self.radius_m + margin_m + hose_m)).with_y(BENCH_M),
            high: self.top + Vec3::new(self.radius_m + margin_m, 0.08, self.radius_m),
            pitch_deg: 12.0,
        }
    }

    /// Returns whether the student has done with looking at the roots.
    pub fn wash(&mut self, hands: &mut Hands) -> bool {
        hands.put(
            &self.fixed,
            Transform::from_translation(self.top.with_y(0.0)),
            PropLight::Lamp,
        );
        self.show_clods(hands);
        let Some(clean_s) = self.clean_s else {
            self.use_hose(hands);
            return false;
        };
        if progress(hands, clean_s, FALLING_S) < 1.0 {
            let share = progress(hands, clean_s - RINSING_S, RINSING_S);
            self.spray(
                hands,
                self.top.with_y(self.top.y.lerp(BENCH_M + GAP_M, share)),
            );
            hands.prompt("The mud runs off, and the roots are left.", None);
            return false;
        }
        if !self.is_noted && !hands.session.is_busy() {
            self.is_noted = true;
            hands.measure(self.aim);
        }
        if let Some(at) = hands.project(self.top.with_y(BENCH_M + 0.8 * GAP_M)) {
            let (depth_cm, root_m) = (self.aim[0], self.root_cm / 100.0);
            let words = format!(
                "{:.0} cm of root in the top {depth_cm} cm\nThat is {root_m:.1} metres",
                self.root_cm
            );
            hands.tag(at, Align2::CENTER_TOP, &words);
        }
        let is_pressed = hands.prompt(
            "These roots are measured end to end.",
            Some("Take another core"),
        );
        let scene = room(hands).map(|area| hands.grab_within("Washed roots", area));
        let is_seen = is_pressed || scene.is_some_and(|scene| scene.is_tapped);
        if is_seen {
            hands.animate();
        }
        is_seen && self.is_noted
    }

    fn middle(&self, clod: &Transform) -> Vec3 {
        *clod * (Vec3::X * 0.6 * self.radius_m)
    }

    fn use_hose(&mut self, hands: &mut Hands) {
        let is_pressed = hands.prompt(
            "Drag the hose over the core to wash the mud off.",
            Some("Wash it all"),
        );
        let middle = self.top.with_y(self.top.y.midpoint(BENCH_M + GAP_M));
        let rest = middle + Vec3::new(-self.radius_m - 0.12, 0.0, self.radius_m);
        let rub = room(hands).map(|area| hands.grab_within("Soil core", area));
        let nozzle = hands.project(rest).map(|at| hands.grab("Hose", at, 44.0));
        let (rub, nozzle) = (rub.unwrap_or_default(), nozzle.unwrap_or_default());
        let held_at = nozzle.held_at.or(rub.held_at);
        let tapped_at = hands
            .ui
            .input(|input| input.pointer.interact_pos())
            .filter(|_| rub.is_tapped);
        let stroke = self
            .stroke
            .follow(hands, held_at)
            .or(held_at.or(tapped_at).map(|at| [at; 2]));
        match held_at.and_then(|at| hands.on_plane(at, rest, Vec3::Z)) {
            Some(at) => self.spray(hands, at),
            None => {
                hands.put(
                    &self.hose,
                    Transform::from_translation(rest),
                    PropLight::Lamp,
                );
                let left = self.clods.iter().filter(|(_, falls_s)| falls_s.is_none());
                let highest_m = left.map(|(clod, _)| clod.translation.y).next();
                show_way(
                    hands,
                    rest,
                    Vec3::new(middle.x, highest_m.unwrap_or(rest.y), rest.z),
                );
            }
        }
        let now_s = hands.now_s();
        for index in 0..self.clods.len() {
            let seen = hands.project(self.middle(&self.clods[index].0)).zip(stroke);
            if seen.is_some_and(|(at, stroke)| Stroke::distance(stroke, at) < SPRAY_REACH) {
                self.clods[index].1.get_or_insert(now_s);
            }
        }
        let gone = self
            .clods
            .iter()
            .filter(|(_, falls_s)| falls_s.is_some())
            .count();
        if is_pressed || nozzle.is_tapped || gone as f32 >= MOSTLY * self.clods.len() as f32 {
            let count = self.clods.len() as f64;
            for (index, (_, falls_s)) in self.clods.iter_mut().enumerate() {
                falls_s.get_or_insert(now_s + RINSING_S * index as f64 / count);
            }
            self.clean_s = Some(now_s + RINSING_S);
        }
        if stroke.is_some() || self.clean_s.is_some() {
            hands.animate();
        }
    }

    /// Water fans out from the nozzle to a point.
    fn spray(&self, hands: &mut Hands, target: Vec3) {
        let target = target.with_z(self.top.z + self.radius_m);
        let nozzle = target - Vec3::X * 0.07;
        hands.put(
            &self.hose,
            Transform::from_translation(nozzle),
            PropLight::Lamp,
        );
        let (Some(from), Some(to)) = (
            hands.project(nozzle + Vec3::X * 0.025),
            hands.project(target),
        ) else {
            return;
        };
        let painter = hands.painter();
        for jet in -4..=4_i8 {
            let end: Pos2 = to + egui::vec2(45.0, 9.0 * f32::from(jet));
            let skipped = (5.0 * hands.now_s() + 0.37 * f64::from(jet)).rem_euclid(1.0) as f32;
            let stroke = (2.0_f32, Color32::from_rgba_unmultiplied(190, 225, 255, 190));
            painter.extend(egui::Shape::dashed_line(
                &[from.lerp(end, 0.2 * skipped), end],
                stroke,
                12.0,
                7.0,
            ));
        }
    }

    fn show_clods(&self, hands: &mut Hands) {
        for (place, falls_s) in &self.clods {
            let fallen = falls_s.map_or(0.0, |since_s| progress(hands, since_s, FALLING_S));
            let mut pose = place.with_scale(Vec3::splat(1.0 - 0.8 * fallen));
            pose.translation += place.rotation * Vec3::X * 1.3 * self.radius_m * fallen;
            pose.translation.y = place.translation.y.lerp(BENCH_M, fallen * fallen);
            if fallen < 1.0 {
                hands.put(&self.clod, pose, PropLight::Lamp);
            }
        }
    }
}

/// A slice of a layer, with its point on the core's axis and its rim towards +X.
fn clod(mesh: &mut BakedMesh, radius_m: f32, thickness_m: f32) {
    let rim = |step: i8| {
        Quat::from_rotation_y(f32::from(step) * TAU / f32::from(2 * SECTORS)) * Vec3::X * radius_m
    };
    let half = Vec3::Y * thickness_m / 2.0;
    let mut sheet = |rows: [[Vec3; 2]; 3], front: Vec3| {
        let rows = rows.map(|row| row.map(|at| (at, MUD.1)).to_vec());
        mesh.add_sheet(&rows, front, MUD.0);
    };
    sheet(
        [-1, 0, 1].map(|step| [rim(step) - half, rim(step) + half]),
        Vec3::X,
    );
    for lid in [half, -half] {
        sheet(
            [-1, 0, 1].map(|step| [lid + 0.001 * rim(step), lid + rim(step)]),
            lid,
        );
    }
    for side in [rim(-1), rim(1)] {
        sheet(
            [0.0, 0.5, 1.0].map(|out| [out * side - half, out * side + half]),
            Vec3::Z * side.z,
        );
    }
}

/// It holds the plant by its stubble, in front of a dark board against which fine roots show.
fn stand(mesh: &mut BakedMesh, radius_m: f32, top_m: f32) {
    let size = Vec3::new(2.0 * radius_m + 0.12, top_m + 0.06 - BENCH_M, 0.01);
    let board = Vec3::new(0.0, BENCH_M + size.y / 2.0, -radius_m - 0.03);
    mesh.add_block(board, size, Quat::IDENTITY, INK);
    let clamp = Vec3::Y * (top_m + 0.03);
    mesh.add_rod([clamp.with_z(board.z), clamp], 0.005, STEEL);
    mesh.add_turned(clamp, Vec3::Y, &[(-0.005, 0.02), (0.005, 0.02)], STEEL);
    for stem in 0..9_u8 {
        let out =
            Quat::from_rotation_y(2.4 * f32::from(stem)) * Vec3::X * 0.004 * f32::from(stem).sqrt();
        mesh.add_rod(
            [
                (0.6 * out).with_y(top_m - 0.004),
                (1.6 * out).with_y(top_m + 0.07),
            ],
            0.003,
            SHOOT,
        );
    }
}

fn roots(mesh: &mut BakedMesh, strands: &[RootStrand], top_m: f32) {
    for strand in strands {
        let points = Vec::from_iter(strand.points.iter().map(|at| *at + Vec3::Y * top_m));
        mesh.add_root(&points, strand.diameter_mm / 2000.0, strand.colour);
    }
}

/// Its nozzle points east, and it hangs clear of the front of the bench.
fn hose(mesh: &mut BakedMesh) {
    let nozzle = [(-0.03, 0.009), (0.0, 0.012), (0.02, 0.007), (0.028, 0.011)];
    mesh.add_turned(Vec3::ZERO, Vec3::X, &nozzle, BRASS);
    let along = |step: u8| {
        let share = f32::from(step) / 12.0;
        Vec3::new(
            -0.028 - 0.3 * share,
            -0.8 * share.powi(3),
            0.25 * share * (2.0 - share),
        )
    };
    for step in 0..12 {
        mesh.add_rod([along(step), along(step + 1)], 0.008, HOSE);
    }
}
