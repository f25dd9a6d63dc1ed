//! Holding a ruler or a protractor to the organs of a lone plant.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Key, Pos2};

use super::close_up::{ease_to, organ_line, point_the_way, posed_crop, side_view};
use super::framing::{framing, room};
use super::gauge_face::GaugeFace;
use super::hands::Hands;
use super::{protractor, ruler};
use crate::app::scene::ViewMode;
use crate::lab::{Instrument, MeasureTask};
use crate::model::simulation::{OrganAddress, Simulation};
use crate::model::species::OrganKind;
use crate::view::{Eye, Parts};

/// An organ that may be measured, or the place where it is yet to come.
#[derive(Clone)]
struct Target {
    rank: f64,
    address: Option<OrganAddress>,
    line: Vec<Vec3>,
    reading: Option<f64>,
}

impl Target {
    fn middle(&self) -> Vec3 {
        self.line[0].midpoint(self.line[self.line.len() * 2 / 3])
    }
}

/// What the main stem has to be measured, and the lines of all its organs.
fn targets(simulation: &Simulation, measure: &MeasureTask) -> (Vec<Target>, Vec<Vec3>) {
    let plant = simulation.plants(0).first().into_iter();
    let organs = plant.flat_map(|plant| simulation.organs(*plant));
    let mut stem_top = Vec3::ZERO;
    let mut points = vec![Vec3::ZERO, Vec3::Y * 0.08];
    for found in organs.filter(|found| found.axis.is_main() && found.body.fallen == 0.0) {
        let line = organ_line(simulation, found.entity).unwrap_or_default();
        if let Some(end) = line.last().filter(|_| found.organ.kind.is_stem()) {
            stem_top = *end;
        }
        points.extend(line);
    }
    let target = |rank: f64| {
        let found = measure.organ(simulation, rank);
        let line = found.and_then(|found| organ_line(simulation, found.entity));
        let reading = measure.sight(simulation, [rank, 0.0]).ok();
        Target {
            rank,
            address: found.map(|found| found.address(0, 0)),
            line: line.unwrap_or_else(|| vec![stem_top; 2]),
            reading: reading.map(|reading| reading.value),
        }
    };
    let ranks = (measure.aim.0.ceil() as u16..=measure.aim.1 as u16).take(40);
    let mut targets: Vec<_> = ranks.map(|rank| target(rank.into())).collect();
    let existing = targets.iter().rposition(|target| target.address.is_some());
    targets.truncate(existing.unwrap_or(0) + 1);
    (targets, points)
}

#[derive(Default)]
pub struct Gauge {
    /// The rank of the organ that it is on; `None` until it is first put there.
    rank: Option<f64>,
    /// Whether a reading is to be taken as soon as the plant has grown to the day.
    is_due: bool,
    /// The day and the rank of each reading.
    taken: Vec<(i64, f64)>,
    /// The ruler is changed for a longer one if need be, and never back.
    length_mm: u16,
    view: Quat,
    /// Where it was last drawn in the window.
    outline: Option<egui::Rect>,
    face: Option<(MadeFor, GaugeFace)>,
}

/// The organ's line and the reading that a face was made for.
type MadeFor = (Vec<Vec2>, Option<f64>);

impl Gauge {
    fn face(&mut self, instrument: Instrument, on: Option<&Target>) -> &GaugeFace {
        let flat = |target: &Target| {
            let seen = |point: &Vec3| (self.view.inverse() * (*point - target.line[0])).xy();
            Vec::from_iter(target.line.iter().map(seen))
        };
        let wanted = (
            on.map(flat).unwrap_or_default(),
            on.and_then(|on| on.reading),
        );
        self.face.take_if(|(known, _)| *known != wanted);
        let (line, reading) = wanted.clone();
        self.length_mm = (self.length_mm).max(ruler::length_for_mm(reading.unwrap_or(0.0)));
        let make = || match instrument {
            Instrument::Ruler => ruler::face(&line, self.length_mm, reading),
            _ => {
                let side = line
                    .get(line.len() * 2 / 3)
                    .map_or(1.0, |point| point.x.signum());
                protractor::face(side, 180, reading)
            }
        };
        &self.face.get_or_insert_with(|| (wanted, make())).1
    }

    fn has_read(&self, day: Option<i64>, rank: f64) -> bool {
        day.is_some_and(|day| self.taken.contains(&(day, rank)))
    }

    fn put_on(&mut self, target: &Target) {
        self.rank = Some(target.rank);
        self.is_due = true;
    }
}

pub fn hold(mut hands: Hands, mut gauge: Local<Gauge>) {
    let measure = hands.measuring(Instrument::Ruler);
    let Some(measure) = measure.or_else(|| hands.measuring(Instrument::Protractor)) else {
        return;
    };
    if hands.is_afresh() {
        *gauge = Gauge::default();
    }
    if !hands.rig.mode().shows_field() {
        hands.field.paint.parts = Parts::MainStem;
    } else {
        hands.rig.switch(ViewMode::Plant);
    }
    // Close up, a leaf would hide the piece of stem that is measured.
    hands.field.paint.hidden[OrganKind::Blade as usize] =
        measure.organ == "internode" && gauge.rank.is_some();
    let Some((targets, stem)) = posed_crop(&mut hands).map(|crop| targets(crop, &measure)) else {
        return;
    };
    let mut bench = Bench {
        hands: &mut hands,
        gauge: &mut gauge,
        measure: &measure,
        targets: &targets,
    };
    if let Some(eye) = bench.look(stem) {
        bench.offer_organs();
        bench.carry(&eye);
        bench.prompt();
        bench.record();
    }
}

/// One frame's work with the gauge.
struct Bench<'a, 'w, 's> {
    hands: &'a mut Hands<'w, 's>,
    gauge: &'a mut Gauge,
    measure: &'a MeasureTask,
    targets: &'a [Target],
}

impl<'a> Bench<'a, '_, '_> {
    fn on(&self) -> Option<&'a Target> {
        let rank = self.gauge.rank?;
        self.targets.iter().rfind(|target| target.rank <= rank)
    }

    fn organ_name(&self) -> &'a str {
        match &*self.measure.organ {
            "blade" => "leaf",
            other => other,
        }
    }

    /// Shows the whole stem, and then the organs close up, square on to the one that is measured.
    fn look(&mut self, mut points: Vec<Vec3>) -> Option<Eye> {
        let on = self.on();
        let line = &on.or(self.targets.last())?.line;
        if line.len() > 2 || self.measure.instrument == Instrument::Protractor {
            let view = side_view(line[line.len() * 2 / 3] - line[0], self.gauge.view);
            if view.angle_between(self.gauge.view) > 0.01 {
                self.gauge.view = view;
            }
        }
        let room = room(self.hands)?;
        let mut part = room.shrink2(room.size() * 0.12);
        if let Some(on) = on {
            let place = Transform::from_translation(on.line[0]).with_rotation(self.gauge.view);
            let face = self.gauge.face(self.measure.instrument, Some(on));
            points = face.corners(place).to_vec();
            points.extend(self.targets.iter().flat_map(|target| target.line.clone()));
        } else {
            part.max.x -= 0.2 * room.width();
        }
        let goal = framing(self.hands, part, &points, self.gauge.view)?;
        Some(ease_to(self.hands, goal))
    }

    /// Rings the organs that the gauge is not on. A tap on one puts it there.
    fn offer_organs(&mut self) {
        let day = self.hands.day();
        let lit = self
            .on()
            .or(self.targets.first().filter(|_| self.targets.len() == 1));
        self.hands.selection.organ = lit.and_then(|target| target.address.clone());
        for target in self.targets {
            let is_on = self.on().is_some_and(|on| on.rank == target.rank);
            let Some(at) = self.hands.project(target.middle()).filter(|_| !is_on) else {
                continue;
            };
            let name = format!("{} {}", self.organ_name(), target.rank);
            let grab = self.hands.grab(&format!("Measure {name}"), at, 0.0);
            if grab.is_tapped || grab.is_dropped {
                self.gauge.put_on(target);
            }
            if let Some(value) = target
                .reading
                .filter(|_| self.gauge.has_read(day, target.rank))
            {
                self.hands.tag(
                    at - egui::vec2(0.0, 20.0),
                    Align2::CENTER_BOTTOM,
                    &self.shown(value),
                );
            }
        }
    }

    fn shown(&self, value: f64) -> String {
        let (_, _, unit, decimals) = self.measure.instrument.about();
        self.hands
            .session
            .evaluator
            .lab
            .shown(value, unit, decimals)
    }

    fn nearest(&self, to: Pos2) -> Option<(&'a Target, Pos2)> {
        let seen = |target: &'a Target| Some((target, self.hands.project(target.middle())?));
        let targets = self.targets.iter().filter_map(seen);
        targets.min_by(|a, b| a.1.distance(to).total_cmp(&b.1.distance(to)))
    }

    /// Draws the gauge where it waits, in the hand, or on its organ.
    fn carry(&mut self, eye: &Eye) -> Option<()> {
        let (instrument, view, on) = (self.measure.instrument, self.gauge.view, self.on());
        let room = room(self.hands)?;
        let base = on.or(self.targets.first())?.line[0];
        let waiting = room.lerp_inside(egui::vec2(0.82, 0.4));
        let mut place = Transform::from_translation(base).with_rotation(view);
        let outline = self.gauge.outline.unwrap_or(egui::Rect::ZERO);
        let face = self.gauge.face(instrument, on);
        let grip = face.grip.extend(0.0);
        let at = on.map_or(Some(waiting), |_| self.hands.project(place * grip))?;
        let mut grab = self.hands.grab(instrument.about().0, at, 26.0);
        // All of it can be taken hold of, unless that would cover the rings of other organs.
        if on.is_none() || self.targets.len() == 1 {
            let name = format!("{}'s scale", instrument.about().0);
            let scale = self.hands.grab_within(&name, outline);
            if scale.held_at.is_some() || scale.is_tapped {
                grab = scale;
            }
        }
        let is_moved = grab.held_at.is_some_and(|held| held.distance(at) > 26.0);
        if on.is_none() || is_moved {
            let held = self
                .hands
                .on_plane(grab.held_at.unwrap_or(at), base, eye.forward())?;
            if on.is_none() {
                // It waits at a size that can be seen, however large the plant is.
                let height_m =
                    2.0 * eye.half_extent(1.0).y * (base - eye.position).dot(eye.forward());
                place.scale =
                    Vec3::splat(0.3 * height_m / (face.mesh.bounds.1 - face.mesh.bounds.0).y);
            }
            place.translation = held - view * grip * place.scale;
        }
        face.show(self.hands, eye, place);
        let pointer = self.hands.project(place * face.pointer.extend(0.0))?;
        let corners = face.corners(place).map(|corner| self.hands.project(corner));
        self.gauge.outline = Some(egui::Rect::from_two_pos(corners[0]?, corners[1]?));
        let (nearest, goal) = self.nearest(grab.held_at.unwrap_or(at))?;
        match on {
            Some(on) if !is_moved => self.show_reading(on, pointer),
            _ if grab.held_at.is_some() => self.hands.selection.organ = nearest.address.clone(),
            _ => {
                let clear = (goal - at).normalized() * 36.0;
                point_the_way(self.hands, at + clear, goal - clear);
            }
        }
        if grab.is_dropped && (is_moved || on.is_none()) {
            self.gauge.put_on(nearest);
        } else if grab.is_tapped || grab.is_dropped {
            self.measure_next();
        }
        self.step_along(grab.nudge.y)
    }

    /// The arrow keys move it up and down the stem.
    fn step_along(&mut self, nudge: f32) -> Option<()> {
        let key = |key| f32::from(self.hands.pressed(key));
        let up = nudge + key(Key::ArrowUp) - key(Key::ArrowDown);
        let (lowest, highest) = (self.targets.first()?.rank, self.targets.last()?.rank);
        if let Some(on) = self.on().filter(|_| up != 0.0) {
            self.gauge.rank = Some((on.rank + f64::from(up.signum())).clamp(lowest, highest));
        }
        Some(())
    }

    fn show_reading(&self, on: &Target, at: Pos2) {
        let text = match (on.reading, &on.address) {
            (Some(value), Some(_)) => self.shown(value),
            _ => "It has not grown yet".to_owned(),
        };
        let is_left = self
            .hands
            .project(on.line[0])
            .is_some_and(|base| at.x < base.x);
        let side = if is_left {
            Align2::RIGHT_CENTER
        } else {
            Align2::LEFT_CENTER
        };
        self.hands.tag(at, side, &text);
    }

    /// The day of the next reading, if they are spread evenly from the step's first day to its last.
    fn later_day(&self) -> Option<i64> {
        let session = &self.hands.session;
        let (_, last) = session.days_to_choose(self.hands.playback.as_deref()?)?;
        let first = session.stage.as_ref()?.day;
        let gap = ((last - first) / (self.measure.count as i64 - 1).max(1)).max(1);
        let day = self.hands.day()?;
        (day < last).then_some((day + gap).min(last))
    }

    fn unread(&self) -> Option<&'a Target> {
        let is_unread = |target: &&Target| !self.gauge.has_read(self.hands.day(), target.rank);
        self.on().into_iter().chain(self.targets).find(is_unread)
    }

    /// Reads the organ that it is on, or else another, or else the same one on a later day.
    fn measure_next(&mut self) {
        if let Some(target) = self.unread() {
            self.gauge.put_on(target);
        } else if let (Some(day), Some(playback)) = (self.later_day(), &mut self.hands.playback) {
            self.hands.session.go_to_day(playback, day);
            self.gauge.is_due = true;
        }
    }

    fn prompt(&mut self) {
        let tool = self.measure.instrument.about().0.to_lowercase();
        let organ = self.organ_name();
        let words = match self.on() {
            None => format!("Drag the {tool} to a ring on the plant."),
            _ if self.measure.vary == "day" => format!("Choose a day, then tap the {tool}."),
            _ => format!("Tap a ring to move the {tool} there."),
        };
        let button = match self.unread() {
            Some(target) if self.targets.len() > 1 => {
                Some(format!("Measure {organ} {}", target.rank))
            }
            Some(_) => Some("Measure".to_owned()),
            None => self.later_day().map(|_| "Wait, then measure".to_owned()),
        };
        let is_done = self
            .hands
            .session
            .page()
            .is_some_and(|(_, page)| page.is_done);
        if self
            .hands
            .prompt(&words, button.as_deref().filter(|_| !is_done))
        {
            self.measure_next();
        }
    }

    fn record(&mut self) {
        let Some(on) = self.on().filter(|_| self.gauge.is_due) else {
            return;
        };
        self.hands.animate();
        let is_ready = self.hands.crop().is_some() && !self.hands.session.is_busy();
        if let Some(day) = self.hands.day().filter(|_| is_ready) {
            self.gauge.is_due = false;
            if !self.gauge.has_read(Some(day), on.rank) {
                self.gauge.taken.push((day, on.rank));
                self.hands.measure([on.rank, 0.0]);
            }
        }
    }
}
