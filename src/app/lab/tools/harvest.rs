//! The sickle and the scale: a square is cut, and its sheaf is threshed into the scale's bowl.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{Align2, FontId};

use super::hands::Hands;
use super::harvest_props::{BENCH_M, BOWL, DIAL, DIAL_RADIUS_M, HarvestProps, dial_turn};
use super::quadrat::frame;
use super::sampling::{
    SampledPlot, Shot, Viewfinder, next_square, open_area, progress, raised, readings_taken,
    show_way,
};
use crate::app::widgets::theme;
use crate::lab::{ControlValues, Instrument, MeasureTask};
use crate::math::ease;
use crate::view::{BakedMesh, Clearing, PropLight, Swath};

const PARTING_S: f64 = 0.8;
/// How long the blade takes to cross the square by itself, which is also the pace at which plants fall.
const STROKE_S: f64 = 0.8;
const TIPPING_S: f64 = 2.0;
const SHOWN_S: f64 = 1.8;
/// The height at which the sickle is swung.
const BLADE_M: f32 = 0.16;

#[derive(Default)]
pub struct Harvest {
    props: Option<(HarvestProps, Arc<BakedMesh>)>,
    viewfinder: Viewfinder,
    /// The step, the settings and the day of the crop on show.
    crop: CropKey,
    /// The centre and the grain per m² of each square that has been weighed, with its crop.
    weighed: Vec<(CropKey, Vec2, f64)>,
    square: Option<Square>,
    was_refused: bool,
}

type CropKey = (usize, ControlValues, i64);

/// The square being harvested.
#[derive(Clone, Copy)]
struct Square {
    centre: Vec2,
    grain_g_m2: f64,
    stage: Stage,
    since_s: f64,
    /// As a [`Swath`] has it, when the stage began or by hand since.
    swept: f32,
    /// Whether the student has asked for all the rest to be done for them.
    is_hurried: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Cutting,
    Falling,
    Carrying,
    Tipping,
    Weighed,
}

/// What each stage works with.
struct Work<'a, 'w, 's> {
    hands: &'a mut Hands<'w, 's>,
    task: &'a MeasureTask,
    plot: SampledPlot,
    props: &'a HarvestProps,
}

pub fn use_sickle(mut hands: Hands, mut harvest: Local<Harvest>) {
    let task = hands.measuring(Instrument::Scale);
    let page = hands.session.page().zip(hands.day());
    let crop = page.map(|((step, page), day)| (step.index, page.trial.values.clone(), day));
    let crop = crop.unwrap_or_default();
    if hands.is_afresh() || task.is_none() || harvest.crop != crop {
        if harvest.square.take().is_some() {
            hands.field.visitor.clearing = None;
        }
        if readings_taken(&hands) == 0 {
            harvest.weighed.clear();
        }
        harvest.props = None;
        harvest.crop = crop;
    }
    let (Some(task), Some(plot)) = (task, SampledPlot::of(&hands)) else {
        return;
    };
    let kept = harvest.props.take();
    let (props, marker) = kept.unwrap_or_else(|| (default(), frame(task.size_m())));
    let gathered = harvest
        .cuts()
        .map(|(centre, _)| Swath::gathered(task.square(centre)));
    hands.field.visitor.cut = gathered.collect();
    let mut work = Work {
        hands: &mut hands,
        task: &task,
        plot,
        props: &props,
    };
    let marked = match harvest.square {
        Some(square) => Some(harvest.follow(&mut work, square)),
        None => harvest.choose(&mut work),
    };
    if let Some(at) = marked {
        hands.put(&marker, Transform::from_translation(at), PropLight::Lamp);
    }
    harvest.props = Some((props, marker));
}

impl Harvest {
    /// Those of the crop on show.
    fn cuts(&self) -> impl Iterator<Item = (Vec2, f64)> {
        let own = self.weighed.iter().filter(|(crop, ..)| *crop == self.crop);
        own.map(|(_, centre, grain_g_m2)| (*centre, *grain_g_m2))
    }

    /// The nearest square to a place that has none of an earlier cut in it.
    fn uncut_near(&self, work: &Work, wanted: Vec2) -> Option<Vec2> {
        let steps = (-25..=25_i8).map(|step| 0.1 * f32::from(step));
        let around = steps
            .clone()
            .flat_map(|x| steps.clone().map(move |z| Vec2::new(x, z)));
        around
            .map(|off| work.plot.fit(work.task, wanted + off))
            .filter(|centre| {
                self.cuts()
                    .all(|(cut, _)| !work.task.overlaps(*centre, cut))
            })
            .min_by(|a, b| a.distance(wanted).total_cmp(&b.distance(wanted)))
    }

    /// Returns where the square's frame is, while the sickle is over the crop.
    fn choose(&mut self, work: &mut Work) -> Option<Vec3> {
        let (task, plot) = (work.task, work.plot);
        self.viewfinder.show(work.hands, plot.overview());
        work.show_scale(0.0, 0.0);
        for (centre, grain_g_m2) in self.cuts() {
            if let Some(at) = work.hands.project(raised(
                centre - Vec2::Y * task.size_m() / 2.0,
                plot.height_m,
            )) {
                work.hands
                    .tag(at, Align2::CENTER_BOTTOM, &format!("{grain_g_m2:.0} g/m²"));
            }
        }
        let is_practised = readings_taken(work.hands) > 0;
        let words = match self.was_refused {
            true => "Only stubble is left there. Choose standing plants.",
            false => "Drag the sickle into the crop, or tap where to cut.",
        };
        let button = if is_practised {
            "Cut and weigh a square"
        } else {
            "Mark out a square"
        };
        let mut is_suggested = false;
        let placing = plot.choose_place(work.hands, "Sickle", [words, button], |hands| {
            is_suggested = true;
            next_square(hands, task)
        });
        if !placing.is_held && !is_practised {
            show_way(
                work.hands,
                placing.at,
                raised(0.3 * plot.ground.max, plot.height_m),
            );
        }
        let sickle =
            Transform::from_translation(placing.at + Vec3::Y * 0.1 * f32::from(placing.is_held));
        work.hands.put(&work.props.sickle, sickle, PropLight::Lamp);
        if let Some(wanted) = placing.chosen {
            let is_stubble = !is_suggested
                && self
                    .cuts()
                    .any(|(cut, _)| task.square(cut).contains(wanted));
            let centre = self.uncut_near(work, wanted).filter(|_| !is_stubble);
            self.was_refused = centre.is_none();
            self.square =
                centre.and_then(|centre| work.mark_out(centre, is_suggested && is_practised));
        }
        placing
            .is_held
            .then(|| raised(plot.fit(task, placing.at.xz()), plot.height_m + 0.04))
    }

    /// Returns where the square's frame is.
    fn follow(&mut self, work: &mut Work, mut square: Square) -> Vec3 {
        let ground = work.task.square(square.centre);
        let is_in_crop = matches!(square.stage, Stage::Cutting | Stage::Falling);
        let shot = match is_in_crop {
            true => Shot {
                low: raised(ground.min - Vec2::X * 0.3, 0.0),
                high: raised(ground.max + Vec2::splat(0.2), work.plot.height_m),
                pitch_deg: 48.0,
            },
            false => Shot {
                low: work.bench() + Vec3::new(-0.45, -0.08, -0.1),
                high: work.bench() + Vec3::new(0.45, 0.72, 0.1),
                pitch_deg: 17.0,
            },
        };
        self.viewfinder.show(work.hands, shot);
        let opened = match square.stage {
            Stage::Cutting => ease(0.0, 1.0, progress(work.hands, square.since_s, PARTING_S)),
            _ => 1.0,
        };
        let mut swept = Swath::GATHERED;
        let is_over = match square.stage {
            Stage::Cutting => work.cut(&mut square, &mut swept),
            Stage::Falling => work.fell(&square, &mut swept),
            Stage::Carrying => work.carry(&square),
            Stage::Tipping | Stage::Weighed => work.weigh(&square),
        };
        work.hands.field.visitor.clearing = is_in_crop.then_some(Clearing { ground, opened });
        work.hands.field.visitor.cut.push(Swath { ground, swept });
        self.square = Some(square);
        if is_over {
            self.advance(work.hands, square);
        }
        raised(square.centre, work.plot.height_m.lerp(0.03, opened))
    }

    fn advance(&mut self, hands: &mut Hands, square: Square) {
        let stage = match square.stage {
            Stage::Cutting => Some(Stage::Falling),
            Stage::Falling => Some(Stage::Carrying),
            Stage::Carrying => Some(Stage::Tipping),
            Stage::Tipping => {
                hands.measure(square.centre.as_dvec2().into());
                self.weighed
                    .push((self.crop.clone(), square.centre, square.grain_g_m2));
                Some(Stage::Weighed)
            }
            Stage::Weighed => None,
        };
        let since_s = hands.now_s();
        self.square = stage.map(|stage| Square {
            stage,
            since_s,
            ..square
        });
        hands.animate();
    }
}

/// Each stage returns whether it is over.
impl Work<'_, '_, '_> {
    fn mark_out(&self, centre: Vec2, is_hurried: bool) -> Option<Square> {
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
    fn bench(&self) -> Vec3 {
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

    fn cut(&mut self, square: &mut Square, swept: &mut f32) -> bool {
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

    fn fell(&mut self, square: &Square, swept: &mut f32) -> bool {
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
        self.hands.put(&self.props.sickle, pose, PropLight::Lamp);
    }

    fn carry(&mut self, square: &Square) -> bool {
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

    fn weigh(&mut self, square: &Square) -> bool {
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
    fn show_scale(&mut self, share: f32, grain_g_m2: f64) {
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
        let is_legible = radius > 45.0 && open_area(self.hands)?.contains(rim);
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
