//! The light meter: a wand that is dragged down among the leaves, with the eye behind it.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, Key, Pos2, Stroke};

use super::close_up::{INK, RED, WHITE, YELLOW, in_front, point_the_way, print};
use super::framing::room;
use super::hands::Hands;
use crate::app::scene::ViewMode;
use crate::app::widgets::theme;
use crate::lab::{Instrument, METER_REACH_CM, MeasureTask};
use crate::view::{BakedMesh, Eye, Material, PropLight};

/// How far the sensor is from the eye.
const HELD_M: f32 = 0.3;
/// The middle of the display, from the sensor.
const DISPLAY: Vec3 = Vec3::new(0.085, 0.004, 0.012);
/// The room that is left for the notebook.
const NOTEBOOK_POINTS: f32 = 335.0;
/// What an arrow key moves it by.
const NUDGE_CM: f64 = 5.0;

/// With its sensor at the origin, seen from Z.
fn wand() -> BakedMesh {
    let mut mesh = BakedMesh::default();
    let steel = (Material::Paint, Vec3::splat(0.62));
    let screen = (Material::Paint, Vec3::new(0.74, 0.84, 0.66));
    let cup = [(0.0, 0.0), (0.0, 0.0105), (0.009, 0.012), (0.009, 0.0)];
    mesh.add_turned(Vec3::NEG_Y * 0.009, Vec3::Y, &cup, INK);
    let dome = [(0.0, 0.009), (0.004, 0.008), (0.007, 0.005), (0.0085, 0.0)];
    mesh.add_turned(Vec3::ZERO, Vec3::Y, &dome, WHITE);
    let body = DISPLAY - Vec3::new(0.0, 0.012, 0.007);
    mesh.add_rod([Vec3::NEG_Y * 0.005, body.with_y(-0.005)], 0.0025, steel);
    let mut block = |centre, [x, y, z]: [f32; 3], finish| {
        mesh.add_block(centre, Vec3::new(x, y, z), Quat::IDENTITY, finish);
    };
    block(body, [0.052, 0.056, 0.01], YELLOW);
    block(DISPLAY - Vec3::Z * 0.002, [0.046, 0.025, 0.002], INK);
    block(DISPLAY - Vec3::Z * 0.001, [0.043, 0.022, 0.002], screen);
    for (x, finish) in [(-0.013, INK), (0.0, INK), (0.013, RED)] {
        block(
            body + Vec3::new(x, -0.014, 0.005),
            [0.009, 0.006, 0.003],
            finish,
        );
    }
    block(body - Vec3::Y * 0.042, [0.022, 0.03, 0.009], INK);
    mesh
}

/// The part of the window in which the sensor moves, and the aims that it stands for.
struct Track {
    area: egui::Rect,
    heights_cm: (f64, f64),
    /// How far it goes to either side.
    reach_cm: f64,
}

impl Track {
    fn new(room: egui::Rect, picture: egui::Rect, measure: &MeasureTask) -> Self {
        // It stays where it is when the notebook comes out.
        let right = (picture.right() - NOTEBOOK_POINTS).max(room.left() + 300.0);
        let room = room.with_max_x(room.right().min(right));
        let corner = |x, y| room.lerp_inside(egui::vec2(x, y));
        // A narrow range of heights gets a short track.
        let half = ((measure.aim.1 - measure.aim.0) as f32 / 150.0).min(0.35);
        Self {
            area: egui::Rect::from_min_max(corner(0.1, 0.48 - half), corner(0.62, 0.48 + half)),
            heights_cm: measure.aim,
            reach_cm: if measure.patchy { METER_REACH_CM } else { 0.0 },
        }
    }

    fn within(&self, [height_cm, place_cm]: [f64; 2]) -> [f64; 2] {
        [
            height_cm
                .round()
                .clamp(self.heights_cm.0, self.heights_cm.1),
            place_cm.round().clamp(-self.reach_cm, self.reach_cm) + 0.0,
        ]
    }

    fn aim_at(&self, at: Pos2) -> [f64; 2] {
        let share = (at - self.area.min) / self.area.size().max(egui::Vec2::splat(1.0));
        let (low, high) = self.heights_cm;
        self.within([
            high - (high - low) * f64::from(share.y),
            self.reach_cm * f64::from(2.0 * share.x - 1.0),
        ])
    }

    fn place_of(&self, [height_cm, place_cm]: [f64; 2]) -> Pos2 {
        let (low, high) = self.heights_cm;
        let across = 0.5 + 0.5 * place_cm / self.reach_cm.max(1.0);
        let down = (high - height_cm) / (high - low).max(1.0);
        self.area
            .lerp_inside(egui::vec2(across as f32, down as f32))
    }

    /// Where the next of `count` readings goes: lower down or, where the height hardly changes, further across.
    fn after(&self, [height_cm, place_cm]: [f64; 2], count: usize) -> [f64; 2] {
        let (low, high) = self.heights_cm;
        let gaps = (count.max(2) - 1) as f64;
        if self.reach_cm == 0.0 || high - low > 20.0 {
            let lower = height_cm - (0.8 * (high - low) / gaps).floor().max(1.0);
            return self.within([
                if height_cm <= low {
                    high - NUDGE_CM
                } else {
                    lower
                },
                place_cm,
            ]);
        }
        let further = place_cm + self.reach_cm + (2.0 * self.reach_cm / gaps).floor();
        self.within([
            height_cm,
            further % (2.0 * self.reach_cm + 1.0) - self.reach_cm,
        ])
    }
}

#[derive(Default)]
pub struct Meter {
    /// The height and the place, in cm.
    aim: [f64; 2],
    is_due: bool,
    /// The aim and the light of each reading.
    taken: Vec<([f64; 2], f64)>,
    /// Likewise of each spot that it has passed through.
    swept: Vec<([f64; 2], f64)>,
    /// The light in per cent, with the aim and the day that it is of.
    sighted: Option<(([f64; 2], i64), f64)>,
    mesh: Option<Arc<BakedMesh>>,
    /// Where the display is in the picture on show, which is a frame behind.
    display: Option<Vec3>,
}

pub fn lower(mut hands: Hands, mut meter: Local<Meter>) {
    let (Some(measure), Some(room)) = (hands.measuring(Instrument::LightMeter), room(&hands))
    else {
        return;
    };
    let track = Track::new(room, hands.ui.max_rect(), &measure);
    if hands.is_afresh() {
        *meter = Meter {
            aim: [measure.aim.1, 0.0],
            ..default()
        };
    }
    if !hands.rig.mode().shows_field() {
        hands.rig.switch(ViewMode::Field);
    }
    draw_track(&hands, &track, &meter);
    meter.steer(&mut hands, &track, room);
    meter.prompt(&mut hands, &track, &measure);
    meter.read(&mut hands, &measure);
    meter.show(&mut hands, &track);
}

impl Meter {
    fn has_read(&self) -> bool {
        self.taken.iter().any(|(aim, _)| *aim == self.aim)
    }

    /// It goes to wherever the scene is pressed, and letting go takes the reading.
    fn steer(&mut self, hands: &mut Hands, track: &Track, room: egui::Rect) {
        let sensor = track.place_of(self.aim);
        let anywhere = hands.grab_within("Put the light meter here", room);
        let mut grabs = vec![(anywhere, egui::Vec2::ZERO)];
        let body = body_beside(hands, sensor);
        let to_body = body.center() - sensor;
        grabs.push((hands.grab_within("Light meter's display", body), to_body));
        grabs.push((hands.grab("Light meter", sensor, 36.0), egui::Vec2::ZERO));
        let key = |key| f32::from(hands.pressed(key));
        let mut nudge = Vec2::new(
            key(Key::ArrowRight) - key(Key::ArrowLeft),
            key(Key::ArrowUp) - key(Key::ArrowDown),
        );
        let click = hands.ui.input(|input| {
            let pointer = &input.pointer;
            pointer
                .interact_pos()
                .filter(|_| anywhere.is_tapped && pointer.any_released())
        });
        for (grab, offset) in grabs {
            if let Some(at) = click.or(grab.held_at.map(|at| at - offset)) {
                self.aim = track.aim_at(at);
            }
            self.is_due |= grab.is_dropped || grab.is_tapped;
            nudge += grab.nudge;
        }
        let by_cm = nudge.clamp(Vec2::NEG_ONE, Vec2::ONE).as_dvec2() * NUDGE_CM;
        self.aim = track.within([self.aim[0] + by_cm.y, self.aim[1] + by_cm.x]);
    }

    fn prompt(&mut self, hands: &mut Hands, track: &Track, measure: &MeasureTask) {
        let words = match measure.patchy {
            true if measure.aim.0 == measure.aim.1 => "Drag it sideways. Let go to take a reading.",
            true => "Drag the meter about. Let go to take a reading.",
            false => "Drag the meter down. Let go to take a reading.",
        };
        let button = if self.has_read() {
            "Move on and read"
        } else {
            "Take a reading"
        };
        let is_done = hands.session.page().is_some_and(|(_, page)| page.is_done);
        if hands.prompt(words, Some(button).filter(|_| !is_done)) {
            if self.has_read() {
                self.aim = track.after(self.aim, measure.count);
            }
            self.is_due = true;
        }
    }

    fn read(&mut self, hands: &mut Hands, measure: &MeasureTask) -> Option<()> {
        if self.is_due {
            hands.animate();
        }
        let of = (self.aim, hands.day()?);
        if self.sighted.is_none_or(|((_, day), _)| day != of.1) {
            self.taken.clear();
            self.swept.clear();
        }
        if self.sighted.is_none_or(|(known, _)| known != of) {
            let light_pct = measure.sight(hands.crop()?, self.aim).ok()?.value;
            self.sighted = Some((of, light_pct));
            if measure.patchy && self.swept.iter().all(|(aim, _)| *aim != self.aim) {
                self.swept.push((self.aim, light_pct));
            }
        }
        if !hands.session.is_busy() && std::mem::take(&mut self.is_due) && !self.has_read() {
            self.taken.push((self.aim, self.sighted?.1));
            hands.measure(self.aim);
        }
        Some(())
    }

    /// Puts the eye where it sees the sensor at its place on the track.
    fn show(&mut self, hands: &mut Hands, track: &Track) -> Option<()> {
        let shown = hands.shown()?;
        let sensor = Vec3::new(self.aim[1] as f32, self.aim[0] as f32, 0.0) / 100.0;
        let at = shown.in_picture(track.place_of(self.aim));
        let mut eye = Eye {
            position: Vec3::ZERO,
            rotation: Quat::from_rotation_x(-0.3 - 0.45 * at.y.clamp(-0.6, 0.6)),
            fov_rad: 60f32.to_radians(),
        };
        let seen = (at * eye.half_extent(shown.frame.aspect())).extend(-1.0);
        eye.position = sensor - eye.rotation * seen * HELD_M;
        hands.look_from(eye);
        let light_pct = self.sighted.map_or(100.0, |(_, light_pct)| light_pct);
        hands.field.visitor.clearance_m = 0.2;
        hands.field.visitor.dimming = 0.5 * (1.0 - (light_pct as f32 / 100.0).sqrt());
        let place = Transform::from_translation(sensor).with_rotation(eye.rotation);
        if hands.rig.is_gliding() {
            return None;
        }
        let mesh = self.mesh.get_or_insert_with(|| wand().into());
        // Twice over, since stems pass within a hand's breadth of the eye.
        let near = in_front(&eye, in_front(&eye, place));
        hands.put(mesh, near, PropLight::Lamp);
        if self.display != Some(place * DISPLAY) {
            hands.animate();
        }
        let display = self.display.replace(place * DISPLAY)?;
        let size = hands.shown()?.area.height() / 32.0;
        print(
            hands,
            display,
            &format!("{light_pct:.1}%"),
            Color32::BLACK,
            size,
        );
        Some(())
    }
}

/// The part of the window that the meter's case covers.
fn body_beside(hands: &Hands, sensor: Pos2) -> egui::Rect {
    let span = hands.shown().map_or(0.0, |shown| shown.area.height()) / 0.346;
    let middle = sensor + egui::vec2(DISPLAY.x, 0.015) * span;
    egui::Rect::from_center_size(middle, egui::vec2(0.06, 0.09) * span)
}

/// A scale of heights, a glow where light was found, a dot for each reading, and before the first the way to go.
fn draw_track(hands: &Hands, track: &Track, meter: &Meter) {
    let painter = hands.painter();
    let sensor = track.place_of(meter.aim);
    let x = track.place_of([0.0, -track.reach_cm]).x - 64.0;
    let stroke = Stroke::new(2.0_f32, Color32::WHITE);
    painter.vline(x, track.area.y_range(), stroke);
    let (low, high) = track.heights_cm;
    for tens in (low / 10.0).ceil() as i32..=(high.min(1000.0) / 10.0) as i32 {
        let y = track.place_of([10.0 * f64::from(tens), 0.0]).y;
        painter.hline(x..=x + 10.0, y, stroke);
    }
    let body = body_beside(hands, sensor).expand(12.0);
    for (aim, light_pct) in &meter.swept {
        let (at, share) = (track.place_of(*aim), *light_pct as f32 / 100.0);
        if !body.contains(at) {
            painter.circle_filled(
                at,
                4.0 + 30.0 * share,
                theme::GOLD.gamma_multiply(0.6 * share),
            );
        }
    }
    // Along a level track the dots stand above the meter, which would hide them.
    let lift = egui::vec2(0.0, if low == high { 90.0 } else { 0.0 });
    for (aim, light_pct) in &meter.taken {
        let at = track.place_of(*aim) - lift;
        if at == sensor || body.contains(at) {
            continue;
        }
        let colour = Color32::BLACK.lerp_to_gamma(theme::GOLD, (*light_pct as f32 / 100.0).sqrt());
        painter.circle(at, 15.0, colour, stroke);
        let ink = if *light_pct > 30.0 {
            Color32::BLACK
        } else {
            Color32::WHITE
        };
        let font = egui::FontId::monospace(13.0);
        painter.text(
            at,
            Align2::CENTER_CENTER,
            format!("{light_pct:.0}"),
            font,
            ink,
        );
    }
    let height = format!("{} cm up", meter.aim[0]);
    hands.tag(
        sensor - egui::vec2(0.0, 34.0),
        Align2::CENTER_BOTTOM,
        &height,
    );
    if meter.taken.is_empty() {
        let way = if high - low > 20.0 {
            egui::Vec2::DOWN
        } else {
            egui::Vec2::LEFT
        };
        point_the_way(hands, sensor + 46.0 * way, sensor + 150.0 * way);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn track(heights_cm: (f64, f64), reach_cm: f64) -> Track {
        Track {
            area: egui::Rect::from_x_y_ranges(400.0..=900.0, 100.0..=600.0),
            heights_cm,
            reach_cm,
        }
    }

    #[test]
    fn the_sensor_stays_under_the_pointer_and_within_reach() {
        let track = track((2.0, 80.0), 40.0);
        assert_eq!(track.aim_at(track.place_of([31.0, -12.0])), [31.0, -12.0]);
        assert_eq!(track.aim_at(egui::pos2(5000.0, 5000.0)), [2.0, 40.0]);
    }

    #[test]
    fn the_button_alone_takes_the_meter_to_enough_different_places() {
        for track in [track((2.0, 80.0), 0.0), track((25.0, 25.0), 40.0)] {
            let first = [track.heights_cm.1, 0.0];
            let aims = std::iter::successors(Some(first), |aim| Some(track.after(*aim, 7)));
            let aims: Vec<_> = aims.take(7).collect();
            assert!(
                (1..7).all(|next| !aims[..next].contains(&aims[next])),
                "{aims:?}"
            );
        }
    }
}
