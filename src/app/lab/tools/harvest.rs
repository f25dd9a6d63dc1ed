//! The sickle and the scale: a square is cut, and its sheaf is threshed into the scale's bowl.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::Align2;

use super::hands::Hands;
use super::harvest_props::HarvestProps;
use super::harvest_stages::{PARTING_S, Square, Stage, Work};
use super::quadrat::frame;
use super::sampling::{
    SampledPlot, Shot, Viewfinder, compares_crops, next_square, progress, raised, readings_taken,
    show_way,
};
use crate::lab::{ControlValues, Instrument};
use crate::math::ease;
use crate::view::{BakedMesh, Clearing, PropLight, Swath};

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
        let is_sampled = self.cuts().next().is_some() && compares_crops(work.hands, task);
        let words = match self.was_refused {
            true => "Only stubble is left there. Choose standing plants.",
            false if is_sampled => "Now try another crop, or cut this one again.",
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
        work.hands.field.visitor.cut.push(Swath {
            swept,
            ..Swath::gathered(ground)
        });
        self.square = Some(square);
        if is_over && !work.hands.session.is_busy() {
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
