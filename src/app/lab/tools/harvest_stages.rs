//! The stages by which one square is harvested, from the sickle to the scale.

use bevy::prelude::*;
use bevy_egui::egui::{Align2, FontId};

use super::close_up;
use super::framing::room;
use super::hands::Hands;
use super::harvest_props::{BENCH_M, BOWL, DIAL, DIAL_RADIUS_M, HarvestProps, dial_turn};
use super::sampling::{SampledPlot, progress, raised, show_way};
use crate::app::widgets::theme;
use crate::lab::MeasureTask;
use crate::math::ease;
use crate::view::{PropLight, Swath};

pub const PARTING_S: f64 = 0.8;
/// How long the blade takes to cross the square by itself, which is also the pace at which plants fall.
const STROKE_S: f64 = 0.8;
const TIPPING_S: f64 = 2.0;
const SHOWN_S: f64 = 2.5;
/// The height at which the sickle is swung.
const BLADE_M: f32 = 0.16;

/// The square being harvested.
#[derive(Clone, Copy)]
pub struct Square {
    pub centre: Vec2,
    pub grain_g_m2: f64,
    pub stage: Stage,
    pub since_s: f64,
    /// As a [`Swath`] has it, when the stage began or by hand since.
    pub swept: f32,
    /// Whether the student has asked for all the rest to be done for them.
    pub is_hurried: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    Cutting,
    Falling,
    Carrying,
    Tipping,
    Weighed,
}

/// What each stage works with.
pub struct Work<'a, 'w, 's> {
    pub hands: &'a mut Hands<'w, 's>,
    pub task: &'a MeasureTask,
    pub plot: SampledPlot,
    pub props: &'a HarvestProps,
}

/// Each stage returns whether it is over.
impl Work<'_, '_, '_> {
    pub fn mark_out(&self, centre: Vec2, is_hurried: bool) -> Option<Square> {
        let sight = self
            .task
            .sight(self.hands.crop()?, centre.as_dvec2().into());
        self.hands.animate();
        Some(Square {
            centre,
            grain_g_m2: sight.ok()?.value,
            stage: Stage::Cutting,
            since_s: self.hands.now_s(),
            swept: -0.25,
            is_hurried,
        })
    }

    /// The middle of the bench's top.
    pub fn bench(&self) -> Vec3 {
        self.plot
            .in_front(0.75 * self.plot.ground.max.x, 0.6)
            .with_y(BENCH_M)
    }

    fn scale(&self) -> Vec3 {
        self.bench() + Vec3::X * 0.2
    }

    fn blade(&self, square: &Square, swept: f32) -> Vec3 {
        let off = Vec2::new(swept - 0.5, 0.5) * self.task.size_m();
        raised(square.centre + off, BLADE_M)
    }

    pub fn cut(&mut self, square: &mut Square, swept: &mut f32) -> bool {
        let is_pressed = self.hands.prompt(
            "Drag the sickle across the foot of the square.",
            Some("Cut it"),
        );
        let blade = self.blade(square, square.swept);
        let grab = self
            .hands
            .project(blade)
            .map(|at| self.hands.grab("Sickle", at, 56.0));
        let grab = grab.unwrap_or_default();
        match grab
            .held_at
            .and_then(|at| self.hands.on_plane(at, blade, Vec3::Y))
        {
            Some(at) => {
                let reached = (at.x - square.centre.x) / self.task.size_m() + 0.5;
                square.swept = reached.clamp(square.swept, 1.0);
            }
            None => show_way(self.hands, blade, self.blade(square, 1.15)),
        }
        *swept = square.swept;
        self.show_sickle(square, square.swept);
        self.show_scale(0.0, 0.0);
        let is_due = square.is_hurried && progress(self.hands, square.since_s, PARTING_S) == 1.0;
        is_pressed
            || is_due
            || grab.is_tapped
            || square.swept >= 1.0
            || grab.is_dropped && square.swept > 0.4
    }

    pub fn fell(&mut self, square: &Square, swept: &mut f32) -> bool {
        let length_s = STROKE_S * f64::from(Swath::GATHERED - square.swept);
        let fallen = progress(self.hands, square.since_s, length_s + 0.7);
        // The stubble is on show for a moment, before the camera leaves.
        *swept =
            (square.swept + fallen * ((length_s + 0.7) / STROKE_S) as f32).min(Swath::GATHERED);
        self.hands
            .prompt("The cut plants are tied into a sheaf.", None);
        self.show_sickle(square, swept.min(1.25));
        self.show_scale(0.0, 0.0);
        fallen == 1.0
    }

    fn show_sickle(&mut self, square: &Square, swept: f32) {
        let swing = Quat::from_rotation_y(0.35 - 0.7 * swept) * Quat::from_rotation_x(0.3);
        let pose = Transform::from_translation(self.blade(square, swept)).with_rotation(swing);
        if let Some(eye) = self.hands.shown().map(|shown| shown.frame.eye) {
            let pose = close_up::in_front(&eye, pose);
            self.hands.put(&self.props.sickle, pose, PropLight::Lamp);
        }
    }

    pub fn carry(&mut self, square: &Square) -> bool {
        let is_pressed = self.hands.prompt(
            "Drag the sheaf to the bowl, to shake its grain out.",
            Some("Weigh it"),
        );
        let waist = self.bench() + Vec3::new(-0.25, 0.2, 0.0);
        let grab = self
            .hands
            .project(waist)
            .map(|at| self.hands.grab("Sheaf", at, 60.0));
        let grab = grab.unwrap_or_default();
        let held = grab
            .held_at
            .and_then(|at| self.hands.on_plane(at, waist, Vec3::Z));
        if held.is_none() {
            show_way(
                self.hands,
                waist,
                self.scale() + BOWL + Vec3::new(-0.1, 0.1, 0.0),
            );
        }
        let at = held.unwrap_or(waist);
        let near = ease(waist.x, self.scale().x, at.x);
        self.show_sheaf(square, at, 1.4 * near, true);
        self.show_scale(0.0, square.grain_g_m2);
        let is_due = square.is_hurried && progress(self.hands, square.since_s, 1.0) == 1.0;
        is_pressed || is_due || grab.is_tapped || grab.is_dropped && near > 0.25
    }

    pub fn weigh(&mut self, square: &Square) -> bool {
        let is_tipping = square.stage == Stage::Tipping;
        let share = progress(
            self.hands,
            square.since_s,
            if is_tipping { TIPPING_S } else { SHOWN_S },
        );
        let tipped = if is_tipping { share } else { 1.0 };
        let poured = ease(0.05, 0.7, tipped);
        let mouth = self.scale() + BOWL + Vec3::Y * 0.2;
        let shake = 0.12 * (40.0 * tipped).sin() * (1.0 - poured);
        self.show_sheaf(
            square,
            mouth + Vec3::new(-0.17, 0.08, 0.0),
            2.0 + shake,
            poured < 1.0,
        );
        for stream in (0..4_u8).filter(|_| poured < 1.0 && square.grain_g_m2 > 0.0) {
            let fall = (5.0 * tipped + f32::from(stream) / 4.0).fract();
            let pose = Transform::from_translation(mouth - Vec3::Y * 0.19 * fall);
            self.hands.put(&self.props.kernels, pose, PropLight::Lamp);
        }
        let swing = 0.25 * (22.0 * tipped).sin() * poured * (1.0 - tipped);
        self.show_scale(poured + swing, square.grain_g_m2);
        self.hands.prompt("Only the grain is weighed.", None);
        let area_m2 = f64::from(self.task.size_m()).powi(2);
        let mut words = format!(
            "{:.0} g",
            square.grain_g_m2 * area_m2 * f64::from(poured + swing)
        );
        if !is_tipping {
            words += &format!(
                " from {area_m2:.2} m²\nThat is {:.0} g/m²",
                square.grain_g_m2
            );
        }
        if let Some(at) = self.hands.project(self.scale() + DIAL - Vec3::X * 0.15) {
            self.hands.tag(at, Align2::RIGHT_CENTER, &words);
        }
        share == 1.0
    }

    /// A heavier harvest makes a larger sheaf.
    fn show_sheaf(&mut self, square: &Square, waist: Vec3, tilt_rad: f32, has_grain: bool) {
        let size = (0.7 + square.grain_g_m2 as f32 / 2000.0).min(1.15);
        let turn = Quat::from_rotation_z(-tilt_rad);
        let pose = Transform::from_translation(waist - turn * Vec3::Y * 0.2)
            .with_rotation(turn)
            .with_scale(Vec3::splat(size));
        self.hands.put(&self.props.straw, pose, PropLight::Lamp);
        if has_grain {
            self.hands.put(&self.props.ears, pose, PropLight::Lamp);
        }
    }

    /// With a share of a harvest in its bowl. The dial runs to a round weight that holds all of it.
    pub fn show_scale(&mut self, share: f32, grain_g_m2: f64) {
        let area_m2 = self.task.size_m().powi(2);
        let range_g = (area_m2 * (grain_g_m2 as f32).max(1000.0) / 250.0).ceil() * 250.0;
        let load = share * grain_g_m2 as f32 * area_m2 / range_g;
        let foot = self.scale();
        let at = Transform::from_translation;
        let parts = [
            (&self.props.bench, at(self.bench().with_y(0.0))),
            (&self.props.scale, at(foot)),
            (
                &self.props.needle,
                at(foot + DIAL).with_rotation(dial_turn(load)),
            ),
            (
                &self.props.heap,
                at(foot + BOWL).with_scale(Vec3::splat(1.2 * load.cbrt())),
            ),
        ];
        for (mesh, pose) in parts.into_iter().filter(|(_, pose)| pose.scale.x > 0.0) {
            self.hands.put(mesh, pose, PropLight::Lamp);
        }
        self.number_dial(range_g);
    }

    /// Only when the dial is near enough to be read.
    fn number_dial(&self, range_g: f32) -> Option<()> {
        let dial = self.scale() + DIAL;
        let rim = self.hands.project(dial + Vec3::X * DIAL_RADIUS_M)?;
        let radius = rim.distance(self.hands.project(dial)?);
        let is_legible = radius > 45.0 && room(self.hands)?.contains(rim);
        for share in (0..=5_u8)
            .filter(|_| is_legible)
            .map(|mark| f32::from(mark) / 5.0)
        {
            let at = self
                .hands
                .project(dial + dial_turn(share) * Vec3::Y * 0.6 * DIAL_RADIUS_M)?;
            let (font, figure) = (
                FontId::proportional((0.17 * radius).round()),
                format!("{:.0}", share * range_g),
            );
            self.hands
                .painter()
                .text(at, Align2::CENTER_CENTER, figure, font, theme::WELL);
        }
        Some(())
    }
}
