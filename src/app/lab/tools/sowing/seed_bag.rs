//! The sack that pours seed for as long as it is held over the plot, and the count of what it has poured.

use std::sync::{Arc, LazyLock};

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, FontId, Key, StrokeKind, vec2};

use super::seedbed::{GRAIN, Seedbed, rain_seeds};
use crate::app::lab::tools::Hands;
use crate::app::widgets::theme;
use crate::lab::Control;
use crate::view::{BakedMesh, Material, PropLight};

/// A tap or a quick drag pours for this long.
const HANDFUL_S: f64 = 0.6;
/// The time that it takes to pour the most that a control allows.
const FULL_S: f64 = 6.0;
/// The sack's height, as a share of the plot's size.
const HEIGHT: f32 = 0.24;

/// An open hessian sack, 1 m high, with its rim rolled down.
static SACK: LazyLock<Arc<BakedMesh>> = LazyLock::new(|| {
    let mut mesh = BakedMesh::default();
    let mut turned = |outline: &[(f32, f32)], colour| {
        mesh.add_turned(Vec3::ZERO, Vec3::Y, outline, (Material::Paint, colour));
    };
    let hessian = Vec3::new(0.7, 0.56, 0.36);
    turned(
        &[(0.0, 0.0), (0.0, 0.3), (0.08, 0.39), (0.3, 0.42)],
        hessian,
    );
    turned(&[(0.3, 0.42), (0.42, 0.418)], Vec3::new(0.2, 0.42, 0.25));
    turned(&[(0.42, 0.418), (0.62, 0.38), (0.8, 0.31)], hessian);
    let rim = [
        (0.76, 0.31),
        (0.79, 0.38),
        (0.88, 0.39),
        (0.93, 0.35),
        (0.88, 0.3),
    ];
    turned(&rim, hessian * 0.8);
    turned(&[(0.87, 0.32), (0.96, 0.17), (1.0, 0.0)], GRAIN * 0.85);
    for seed in 0..70_u8 {
        let radius = 0.3 * (f32::from(seed) / 70.0).sqrt();
        let turn = Quat::from_rotation_y(2.4 * f32::from(seed));
        let at = turn * Vec3::new(radius, 1.01 - 1.3 * radius * radius, 0.0);
        mesh.add_block(
            at,
            Vec3::new(0.03, 0.025, 0.06),
            turn * turn,
            (Material::Paint, GRAIN),
        );
    }
    Arc::new(mesh)
});

/// The seeds per m² after so long a pour. It starts slowly, so that a thin sowing is as easy to hit as a thick one.
fn poured_per_m2(seconds: f64, most: f64) -> f64 {
    most * (3.0 * seconds / FULL_S).min(3.0).exp_m1() / 3.0_f64.exp_m1()
}

/// The reverse of [`poured_per_m2`].
fn pouring_s(per_m2: f64, most: f64) -> f64 {
    (per_m2 / most * 3.0_f64.exp_m1()).ln_1p() * FULL_S / 3.0
}

/// Where the sack stands.
pub fn rest(bed: &Seedbed) -> Vec3 {
    bed.beside(1.0, -0.2) + Vec3::X * 0.2 * bed.size_m
}

#[derive(Default)]
pub struct SeedBag {
    per_m2: f64,
    /// While it pours: where, the time up to which that is counted, and the time until which it goes on.
    pouring: Option<(Vec2, f64, f64)>,
    has_poured_in_this_drag: bool,
}

impl SeedBag {
    /// Has so many seeds per m² poured already.
    pub fn keep(&mut self, per_m2: f64) {
        self.per_m2 = per_m2;
    }

    /// Pours a handful at a point of the ground.
    pub fn toss(&mut self, hands: &Hands, at: Vec2) {
        let now_s = hands.now_s();
        let (from_s, until_s) = self
            .pouring
            .map_or((now_s, now_s), |(_, from, until)| (from, until));
        self.pouring = Some((at, from_s, until_s.max(now_s) + HANDFUL_S));
        hands.animate();
    }

    /// Returns the seeds per m² that lie in the plot. With no `rate` to set, one handful sows it all.
    pub fn pour(&mut self, hands: &mut Hands, bed: &Seedbed, rate: Option<&Control>) -> f64 {
        let rest = rest(bed);
        let carried = self.carry(hands, bed, rest);
        let now_s = hands.now_s();
        if let Some((_, from_s, until_s)) = &mut self.pouring {
            let seconds = now_s.min(*until_s) - *from_s;
            *from_s += seconds;
            self.per_m2 = rate.map_or(bed.plants_per_m2, |rate| {
                let (least, most) = rate.range;
                poured_per_m2(pouring_s(self.per_m2, most) + seconds, most).max(least)
            });
        }
        self.show(hands, bed, rest, carried);
        if self
            .pouring
            .take_if(|(.., until_s)| now_s > *until_s)
            .is_some()
        {
            hands.animate();
        }
        let Some(rate) = rate else {
            return self.per_m2;
        };
        self.adjust(hands, bed, rate);
        let sown = self.sown(rate);
        hands.session.values.insert(rate.name.clone(), sown);
        sown
    }

    fn sown(&self, rate: &Control) -> f64 {
        if self.per_m2 > 0.0 {
            rate.snapped(self.per_m2)
        } else {
            0.0
        }
    }

    /// Follows the pointer. Returns the point of the ground over which the sack is held.
    fn carry(&mut self, hands: &Hands, bed: &Seedbed, rest: Vec3) -> Option<Vec2> {
        let height = Vec3::Y * HEIGHT * bed.size_m;
        let (foot, top) = (hands.project(rest)?, hands.project(rest + height)?);
        let plot = hands.grab_within("Pour seed on the plot", bed.in_window(hands));
        let (middle, radius) = (foot.lerp(top, 0.5), 0.8 * foot.distance(top));
        let sack = hands.grab("Sack of seed", middle, radius);
        let held = sack
            .held_at
            .or(plot.held_at)
            .and_then(|at| bed.under(hands, at));
        match held.filter(|at| bed.catches(*at)) {
            Some(at) if !self.has_poured_in_this_drag => {
                self.has_poured_in_this_drag = true;
                self.toss(hands, at);
            }
            Some(at) => {
                let now_s = hands.now_s();
                let (_, from_s, until_s) = self.pouring.unwrap_or((at, now_s, now_s));
                self.pouring = Some((at, from_s, until_s.max(now_s)));
            }
            None if (sack.is_tapped || plot.is_tapped) && !self.has_poured_in_this_drag => {
                self.toss(hands, bed.area.center());
            }
            None => {}
        }
        self.has_poured_in_this_drag &= held.is_some() && !sack.is_dropped && !plot.is_dropped;
        if sack.is_dropped || plot.is_dropped {
            hands.animate();
        }
        held
    }

    fn show(&self, hands: &mut Hands, bed: &Seedbed, rest: Vec3, carried: Option<Vec2>) {
        let height_m = HEIGHT * bed.size_m;
        let mut place = Transform::from_translation(rest).with_scale(Vec3::splat(height_m));
        if let Some((at, ..)) = self.pouring {
            let mouth = Vec3::new(at.x + 0.2 * height_m, 0.9 * height_m, at.y);
            place.rotation = Quat::from_rotation_y(0.4) * Quat::from_rotation_z(1.85);
            place.translation = mouth - place.rotation * Vec3::new(-0.25, 0.92, 0.0) * height_m;
            rain_seeds(hands, bed, mouth);
        } else if let Some(at) = carried {
            place.translation = Vec3::new(at.x, 0.0, at.y + 0.5 * height_m);
        }
        hands.put(&SACK, place, PropLight::Lamp);
    }

    /// The count behind the plot, between buttons for less and more, over a gauge that can be dragged.
    fn adjust(&mut self, hands: &Hands, bed: &Seedbed, rate: &Control) {
        let plot = bed.in_window(hands);
        if !plot.is_positive() {
            return;
        }
        let room = hands.session.free_area.intersect(hands.ui.max_rect());
        let centre = egui::pos2(plot.center().x, (plot.top() - 85.0).max(room.top() + 40.0));
        let plate = egui::Rect::from_center_size(centre, vec2(340.0, 60.0));
        let (painter, edge) = (hands.painter(), (1.5_f32, theme::GOLD));
        painter.rect(plate, 8, theme::WELL, edge, StrokeKind::Middle);
        let write = |at, text: &str, size| {
            painter.text(
                at,
                Align2::CENTER_CENTER,
                text,
                FontId::proportional(size),
                Color32::WHITE,
            );
        };
        let (least, most) = rate.range;
        let buttons = [
            ("Less seed", "-", -1.0, Key::ArrowDown, Key::PageDown),
            ("More seed", "+", 1.0, Key::ArrowUp, Key::PageUp),
        ];
        for (name, sign, way, key, far_key) in buttons {
            let area =
                egui::Rect::from_center_size(centre + vec2(140.0 * way, 0.0), vec2(44.0, 44.0));
            painter.rect_filled(area, 6, theme::RAISED);
            write(area.center(), sign, 26.0);
            let grab = hands.grab_within(name, area);
            let steps = f32::from(grab.is_tapped || hands.pressed(key))
                + 10.0 * f32::from(hands.pressed(far_key));
            let steps = way * steps + grab.nudge.y;
            if steps != 0.0 {
                self.per_m2 = (self.sown(rate) + f64::from(steps) * rate.step).clamp(least, most);
                hands.animate();
            }
        }
        let gauge = egui::Rect::from_center_size(centre + vec2(0.0, 16.0), vec2(210.0, 8.0));
        let grab = hands.grab_within("Seed poured", plate.shrink2(vec2(56.0, 0.0)));
        if let Some(at) = grab.held_at {
            let share = f64::from((at.x - gauge.left()) / gauge.width());
            self.per_m2 = poured_per_m2(share * FULL_S, most).max(least);
            hands.animate();
        }
        let share = (pouring_s(self.sown(rate), most) / FULL_S) as f32;
        let level = gauge.lerp_inside(vec2(share, 0.5));
        painter.rect_filled(gauge, 4, theme::RAISED);
        painter.rect_filled(gauge.with_max_x(level.x), 4, theme::GOLD);
        painter.circle_filled(level, 7.0, theme::GOLD);
        let count = hands.session.evaluator.lab.setting(rate, self.sown(rate));
        write(centre - vec2(0.0, 10.0), &count, 21.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_handful_is_a_thin_sowing_and_a_long_pour_stops_at_the_most() {
        assert!(poured_per_m2(HANDFUL_S, 600.0) < 20.0);
        assert!((poured_per_m2(FULL_S + 5.0, 600.0) - 600.0).abs() < 1e-9);
    }

    #[test]
    fn a_pour_comes_to_the_same_at_any_frame_rate() {
        let in_frames = |frames: u8| {
            let seconds = 4.0 / f64::from(frames);
            (0..frames).fold(0.0, |now, _| {
                poured_per_m2(pouring_s(now, 600.0) + seconds, 600.0)
            })
        };
        assert!((in_frames(12) - in_frames(240)).abs() < 1e-6);
    }
}
