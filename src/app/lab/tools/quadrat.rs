//! The quadrat: it is thrown into the plot, and the ears of the plants in it are tapped.

use std::f32::consts::PI;
use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, FontId, Pos2};

use super::framing::room;
use super::hands::Hands;
use super::sampling::{
    SampledPlot, Shot, Stroke, Viewfinder, compares_crops, next_square, progress, raised,
    readings_taken, show_way,
};
use crate::app::widgets::theme;
use crate::lab::{Instrument, MeasureTask};
use crate::math::ease;
use crate::view::{BakedMesh, Clearing, Material, PropLight};

const FLIGHT_S: f64 = 0.7;
const SETTLING_S: f64 = 0.8;
/// How long it takes to count the rest, and how long the count then stays on show.
const COUNTING_S: f64 = 0.9;
const SHOWN_S: f64 = 3.0;
/// The frame comes to rest among the stems, at this share of their height, so that it is seen around their ears.
const RESTING: f32 = 0.5;
/// A tap counts the nearest ear within so many points, and a drag those that it passes within so many.
const TAP_REACH: f32 = 44.0;
const DRAG_REACH: f32 = 20.0;
/// With more ears than this, marks are too small to bear numbers.
const MOST_NUMBERED: usize = 60;

#[derive(Default)]
pub struct Quadrat {
    mesh: Option<Arc<BakedMesh>>,
    viewfinder: Viewfinder,
    day: Option<i64>,
    throw: Option<Throw>,
    /// The place and the sum of each count of this crop.
    counts: Vec<(Vec2, String)>,
}

struct Throw {
    from: Vec3,
    centre: Vec2,
    since_s: f64,
    ears: Vec<Vec3>,
    /// How its ears come to so many per m².
    sum: String,
    /// Indices of `ears`, in the order in which they were counted.
    counted: Vec<usize>,
    stroke: Stroke,
    /// When the student asked for the rest to be counted, and when the last ear was.
    hurried_s: Option<f64>,
    finished_s: Option<f64>,
}

pub fn use_quadrat(mut hands: Hands, mut quadrat: Local<Quadrat>) {
    let task = hands.measuring(Instrument::Quadrat);
    let is_stale = hands.is_afresh() || task.is_none() || quadrat.day != hands.day();
    if is_stale && let Some(throw) = quadrat.throw.take() {
        hands.field.visitor.clearing = None;
        quadrat.note(&throw);
    }
    // A question that keeps the scene keeps the counts in it.
    let keeps_scene = hands
        .session
        .page()
        .is_some_and(|(step, _)| step.look.is_none());
    if keeps_scene && !quadrat.counts.is_empty() && quadrat.day == hands.day() {
        if let Some(plot) = SampledPlot::of(&hands) {
            quadrat.show_counts(&mut hands, plot);
        }
    } else if is_stale {
        *quadrat = Quadrat {
            day: hands.day(),
            ..default()
        };
    }
    let (Some(task), Some(plot)) = (task, SampledPlot::of(&hands)) else {
        return;
    };
    let pose = match quadrat.throw.take() {
        Some(throw) => quadrat.follow(&mut hands, &task, plot, throw),
        None => quadrat.aim(&mut hands, &task, plot),
    };
    let mesh = quadrat.mesh.get_or_insert_with(|| frame(task.size_m()));
    hands.put(mesh, pose, PropLight::Lamp);
}

impl Quadrat {
    fn note(&mut self, throw: &Throw) {
        if throw.finished_s.is_some() {
            self.counts.push((throw.centre, throw.sum.clone()));
        }
    }

    fn show_counts(&mut self, hands: &mut Hands, plot: SampledPlot) {
        self.viewfinder.show(hands, plot.overview());
        for (centre, sum) in &self.counts {
            if let Some(at) = hands.project(raised(*centre, plot.height_m)) {
                hands
                    .painter()
                    .circle(at, 5.0, theme::GOLD, (2.0_f32, theme::WELL));
                hands.tag(at, Align2::CENTER_BOTTOM, sum);
            }
        }
    }

    /// Returns where the frame is.
    fn aim(&mut self, hands: &mut Hands, task: &MeasureTask, plot: SampledPlot) -> Transform {
        self.show_counts(hands, plot);
        let prompt = match self.counts.len() {
            0 => [
                "Drag the frame into the crop, or tap where it should land.",
                "Throw it",
            ],
            _ if compares_crops(hands, task) => [
                "Now try another crop, or count this one again.",
                "Throw it again",
            ],
            _ => ["Another place may give another count.", "Throw it again"],
        };
        let placing = plot.choose_place(hands, "Quadrat", prompt, |hands| next_square(hands, task));
        if !placing.is_held && self.counts.is_empty() {
            show_way(
                hands,
                placing.at,
                raised(0.3 * plot.ground.max, plot.height_m),
            );
        }
        let centre = placing.chosen.map(|centre| plot.fit(task, centre));
        self.throw = centre.and_then(|centre| Throw::new(hands, task, placing.at, centre));
        Transform::from_translation(placing.at + Vec3::Y * 0.08 * f32::from(placing.is_held))
    }

    /// Returns where the frame is.
    fn follow(
        &mut self,
        hands: &mut Hands,
        task: &MeasureTask,
        plot: SampledPlot,
        mut throw: Throw,
    ) -> Transform {
        let flown = progress(hands, throw.since_s, FLIGHT_S);
        let settled = ease(
            0.0,
            1.0,
            progress(hands, throw.since_s + FLIGHT_S, SETTLING_S),
        );
        let landing = raised(throw.centre, plot.height_m * 1.0_f32.lerp(RESTING, settled));
        let at = throw.from.lerp(landing, flown) + Vec3::Y * 0.6 * (PI * flown).sin().max(0.0);
        let ground = task.square(throw.centre);
        hands.field.visitor.clearing = Some(Clearing {
            ground,
            opened: settled,
        });
        if flown == 1.0 {
            self.viewfinder
                .show(hands, throw.shot(ground, plot.height_m));
        }
        if settled == 1.0 && !hands.rig.is_gliding() || !throw.counted.is_empty() {
            throw.count(hands, task);
        } else {
            hands.prompt("The frame falls where it will.", None);
            hands.animate();
        }
        if throw
            .finished_s
            .is_some_and(|since_s| progress(hands, since_s, SHOWN_S) == 1.0)
        {
            self.note(&throw);
            hands.field.visitor.clearing = None;
            hands.animate();
        } else {
            self.throw = Some(throw);
        }
        Transform::from_translation(at).with_rotation(Quat::from_rotation_y(2.0 * PI * flown))
    }
}

impl Throw {
    fn new(hands: &Hands, task: &MeasureTask, from: Vec3, centre: Vec2) -> Option<Self> {
        let sight = task.sight(hands.crop()?, centre.as_dvec2().into()).ok()?;
        hands.animate();
        Some(Self {
            from,
            centre,
            since_s: hands.now_s(),
            sum: format!(
                "{} × {} = {:.0} per m²",
                sight.points.len(),
                frames_per_m2(task),
                sight.value
            ),
            ears: sight.points,
            counted: Vec::new(),
            stroke: Stroke::default(),
            hurried_s: None,
            finished_s: None,
        })
    }

    fn shot(&self, ground: Rect, height_m: f32) -> Shot {
        let frame = (
            raised(ground.min, 0.5 * RESTING * height_m),
            raised(ground.max, RESTING * height_m),
        );
        let (low, high) =
            (self.ears.iter()).fold(frame, |(low, high), ear| (low.min(*ear), high.max(*ear)));
        Shot {
            low: low - Vec3::new(0.02, 0.0, 0.02),
            high: high + Vec3::new(0.02, 0.04, 0.0),
            pitch_deg: 56.0,
        }
    }

    fn count(&mut self, hands: &mut Hands, task: &MeasureTask) {
        let marks = Vec::from_iter(
            self.ears
                .iter()
                .map(|&ear| hands.project(ear).unwrap_or_default()),
        );
        let mut words = match self.counted.len() {
            1 => "1 ear".to_owned(),
            count => format!("{count} ears"),
        };
        if self.counted.len() < self.ears.len() {
            self.take_taps(hands, &marks);
        } else {
            words += &format!("\n{} frames cover 1 m²\n{}", frames_per_m2(task), self.sum);
            hands.prompt("Counted. It goes in your notebook.", None);
            if self.finished_s.is_none() && !hands.session.is_busy() {
                self.finished_s = Some(hands.now_s());
                hands.measure(self.centre.as_dvec2().into());
            }
        }
        self.draw_marks(hands, &marks);
        if let Some(area) = room(hands) {
            let around = egui::Rect::from_points(&marks).intersect(area);
            let beside = if around.is_positive() {
                around.right_top()
            } else {
                area.center()
            };
            hands.tag(beside + egui::vec2(24.0, 0.0), Align2::LEFT_TOP, &words);
        }
    }

    fn take_taps(&mut self, hands: &mut Hands, marks: &[Pos2]) {
        let before = self.counted.len();
        let is_practised = before >= 5 || readings_taken(hands) > 0 || marks.len() > MOST_NUMBERED;
        let button = if is_practised {
            "Count the rest"
        } else {
            "Count one ear"
        };
        let is_pressed = hands.prompt(
            "The ringed ears grow from inside the frame. Tap each, or sweep across them.",
            Some(button),
        );
        let grab = room(hands).map(|area| hands.grab_within("Ears in the quadrat", area));
        let grab = grab.unwrap_or_default();
        let pointer = hands.ui.input(|input| input.pointer.interact_pos());
        let mut left = Vec::from_iter((0..marks.len()).filter(|ear| !self.counted.contains(ear)));
        if let Some(at) = pointer.filter(|_| grab.is_tapped) {
            left.retain(|&ear| marks[ear].distance(at) < TAP_REACH);
            left.sort_by(|&a, &b| marks[a].distance(at).total_cmp(&marks[b].distance(at)));
            left.truncate(1);
        } else if let Some(stroke) = self.stroke.follow(hands, grab.held_at) {
            left.retain(|&ear| Stroke::distance(stroke, marks[ear]) < DRAG_REACH);
        } else if let Some(since_s) = self.hurried_s {
            let due = (progress(hands, since_s, COUNTING_S) * marks.len() as f32) as usize;
            left.truncate(due.saturating_sub(before));
        } else {
            left.truncate(usize::from(is_pressed || grab.is_tapped));
        }
        self.counted.extend(left);
        if is_pressed && is_practised {
            self.hurried_s.get_or_insert(hands.now_s());
        }
        if self.counted.len() > before || self.hurried_s.is_some() {
            hands.animate();
        }
    }

    fn draw_marks(&self, hands: &Hands, marks: &[Pos2]) {
        let painter = hands.painter();
        let is_numbered = marks.len() <= MOST_NUMBERED;
        let radius = if is_numbered { 12.0 } else { 4.0 };
        for ear in (0..marks.len()).filter(|ear| !self.counted.contains(ear)) {
            painter.circle_stroke(
                marks[ear],
                radius,
                (3.5_f32, Color32::from_black_alpha(110)),
            );
            painter.circle_stroke(marks[ear], radius, (1.5_f32, Color32::WHITE));
        }
        for (number, &ear) in (1..).zip(&self.counted) {
            painter.circle(marks[ear], radius, theme::GOLD, (1.5_f32, theme::WELL));
            if is_numbered {
                let font = FontId::proportional(13.0);
                painter.text(marks[ear], Align2::CENTER_CENTER, number, font, theme::WELL);
            }
        }
    }
}

/// To two decimals.
fn frames_per_m2(task: &MeasureTask) -> f32 {
    (100.0 / task.size_m().powi(2)).round() / 100.0
}

/// A square frame, striped red and white as a surveyor's pole is.
pub fn frame(side_m: f32) -> Arc<BakedMesh> {
    let mut mesh = BakedMesh::default();
    let bar_m = 0.016 + 0.012 * side_m;
    let half_m = (side_m + bar_m) / 2.0;
    for stripe in 0..16_u8 {
        let turn = Quat::from_rotation_y(f32::from(stripe / 4) * PI / 2.0);
        let along_m = half_m * (f32::from(stripe % 4) / 2.0 - 0.75) + bar_m / 2.0;
        let colour = [Vec3::new(0.9, 0.16, 0.1), Vec3::splat(0.95)][usize::from(stripe % 2)];
        let size = Vec3::new(half_m / 2.0, bar_m, bar_m);
        mesh.add_block(
            turn * Vec3::new(along_m, 0.0, half_m),
            size,
            turn,
            (Material::Paint, colour),
        );
    }
    Arc::new(mesh)
}
