//! The soil corer: it is pushed in around a plant, pulled out, and its core is washed.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{Align2, Key};

use super::close_up::{INK, RED};
use super::corer_washing::Washing;
use super::hands::Hands;
use super::harvest_props::{HANDLE, STEEL, built};
use super::sampling::{SampledPlot, Shot, Viewfinder, progress, raised, readings_taken, show_way};
use crate::app::scene::ViewMode;
use crate::lab::{Instrument, MeasureTask};
use crate::math::ease;
use crate::view::{BakedMesh, Clearing, PropLight, Swath};

const PARTING_S: f64 = 0.8;
const PULLING_S: f64 = 0.8;
/// The tube is this much longer than the deepest core, and the handle this much higher still.
const SPARE_M: f32 = 0.04;
const SHAFT_M: f32 = 0.14;
/// Raising the handle by this much pulls the core out.
const TUG_M: f32 = 0.045;
/// The depths that are offered in turn, as shares of the deepest.
const OFFERED: [f64; 6] = [0.33, 0.9, 0.1, 0.2, 0.5, 0.05];

#[derive(Default)]
pub struct Corer {
    mesh: Option<Arc<BakedMesh>>,
    flag: Option<Arc<BakedMesh>>,
    viewfinder: Viewfinder,
    day: Option<i64>,
    /// Where the plants stood that have been cored.
    holes: Vec<Vec2>,
    stage: Stage,
}

#[derive(Default)]
enum Stage {
    #[default]
    Placing,
    Pushing(Hole),
    Pulling(Hole, f64),
    Washing(Washing),
}

#[derive(Clone, Copy)]
struct Hole {
    centre: Vec2,
    /// The number of its plant.
    plant: usize,
    depth_cm: f64,
    since_s: f64,
    /// How far above the handle the pointer took hold.
    grip_m: Option<f32>,
}

pub fn use_corer(mut hands: Hands, mut corer: Local<Corer>) {
    let task = hands.measuring(Instrument::Corer);
    if hands.is_afresh() || task.is_none() || corer.day != hands.day() {
        if !corer.holes.is_empty() {
            hands.field.visitor.clearing = None;
            hands.field.visitor.cut.clear();
        }
        *corer = Corer {
            day: hands.day(),
            ..default()
        };
    }
    let (Some(task), Some(plot)) = (task, SampledPlot::of(&hands)) else {
        return;
    };
    // Roots are not on show until they are dug.
    if !hands.rig.mode().shows_field() {
        hands.rig.switch(ViewMode::Field);
    }
    hands.field.visitor.clearing = None;
    corer.stage = match std::mem::take(&mut corer.stage) {
        Stage::Placing => corer.place(&mut hands, &task, plot),
        Stage::Pushing(hole) => corer.push(&mut hands, &task, hole),
        Stage::Pulling(hole, since_s) => corer.pull(&mut hands, &task, plot, hole, since_s),
        Stage::Washing(mut washing) => {
            corer.viewfinder.show(&mut hands, washing.shot());
            match washing.wash(&mut hands) {
                true => Stage::Placing,
                false => Stage::Washing(washing),
            }
        }
    };
    corer.show_holes(&mut hands, &task);
}

/// The height of the handle above the cutting edge.
fn handle_m(task: &MeasureTask) -> f32 {
    task.aim.1 as f32 / 100.0 + SPARE_M + SHAFT_M
}

impl Corer {
    /// A cored plant is gone, and a flag stands in its place.
    fn show_holes(&mut self, hands: &mut Hands, task: &MeasureTask) {
        let dug = |&centre: &Vec2| Swath {
            leaves_stubble: false,
            ..Swath::gathered(task.square(centre))
        };
        hands.field.visitor.cut = self.holes.iter().map(dug).collect();
        let flag = self.flag.get_or_insert_with(|| {
            built(|mesh| {
                mesh.add_rod([Vec3::ZERO, Vec3::Y * 0.3], 0.004, STEEL);
                mesh.add_block(
                    Vec3::new(0.035, 0.275, 0.0),
                    Vec3::new(0.07, 0.05, 0.003),
                    Quat::IDENTITY,
                    RED,
                );
            })
        });
        let in_use = usize::from(matches!(self.stage, Stage::Pushing(_) | Stage::Pulling(..)));
        for &centre in self.holes.iter().rev().skip(in_use) {
            hands.put(
                flag,
                Transform::from_translation(raised(centre, 0.0)),
                PropLight::Lamp,
            );
        }
    }

    fn show(&mut self, hands: &mut Hands, task: &MeasureTask, edge: Vec3) {
        let mesh = self
            .mesh
            .get_or_insert_with(|| built(|mesh| corer(mesh, task)));
        hands.put(mesh, Transform::from_translation(edge), PropLight::Lamp);
    }

    fn place(&mut self, hands: &mut Hands, task: &MeasureTask, plot: SampledPlot) -> Stage {
        self.viewfinder.show(hands, plot.overview());
        let taken = readings_taken(hands);
        let prompt = ["Drag the corer onto a plant, or tap one.", "Choose a plant"];
        let placing = plot.choose_place(hands, "Corer", prompt, |hands| {
            let crop = hands.crop()?;
            let [_, plant] = task.scattered(crop.scenario(), [0.0; 2], taken);
            let plants = task.standing_plants(crop);
            Some(plants.get(plant as usize).or(plants.last())?.position)
        });
        if !placing.is_held && taken == 0 {
            show_way(
                hands,
                placing.at,
                raised(0.3 * plot.ground.max, plot.height_m),
            );
        }
        let sunk_m = if placing.is_held {
            0.1
        } else {
            0.5 * handle_m(task)
        };
        self.show(hands, task, placing.at - Vec3::Y * sunk_m);
        let hole = placing
            .chosen
            .and_then(|wanted| self.nearest_hole(hands, task, wanted));
        self.holes.extend(hole.map(|hole| hole.centre));
        hole.map_or(Stage::Placing, Stage::Pushing)
    }

    /// Around the nearest plant that has not been cored, while there is one.
    fn nearest_hole(&self, hands: &Hands, task: &MeasureTask, wanted: Vec2) -> Option<Hole> {
        let plants = task.standing_plants(hands.crop()?);
        let rank = |at: Vec2| {
            let is_gone = self
                .holes
                .iter()
                .any(|hole| task.square(*hole).contains(at));
            (is_gone, at.distance(wanted).to_bits())
        };
        let plant = (0..plants.len()).min_by_key(|&plant| rank(plants[plant].position))?;
        hands.animate();
        Some(Hole {
            centre: plants[plant].position,
            plant,
            depth_cm: 0.0,
            since_s: hands.now_s(),
            grip_m: None,
        })
    }

    fn look_at(&mut self, hands: &mut Hands, task: &MeasureTask, hole: &Hole) {
        let reach = Vec2::splat(task.size_m());
        let shot = Shot {
            low: raised(hole.centre - reach, -0.05),
            high: raised(
                hole.centre + reach * Vec2::new(1.0, 0.5),
                handle_m(task) + 0.06,
            ),
            pitch_deg: 33.0,
        };
        self.viewfinder.show(hands, shot);
        hands.field.visitor.clearing = Some(Clearing {
            ground: task.square(hole.centre),
            opened: ease(0.0, 1.0, progress(hands, hole.since_s, PARTING_S)),
        });
    }

    fn push(&mut self, hands: &mut Hands, task: &MeasureTask, mut hole: Hole) -> Stage {
        self.look_at(hands, task, &hole);
        let (least_cm, most_cm) = (task.aim.0.max(1.0), task.aim.1.max(1.0));
        let offered_cm = (most_cm * OFFERED[readings_taken(hands) % OFFERED.len()])
            .round()
            .max(least_cm);
        let is_in = hole.depth_cm >= least_cm;
        let is_pressed = match is_in {
            true => hands.prompt(
                "Push it deeper, or drag the handle up.",
                Some("Pull it out"),
            ),
            false => hands.prompt(
                "Drag the handle down, or press the down arrow.",
                Some(&format!("Push it in {offered_cm} cm")),
            ),
        };
        let handle = |depth_cm: f64| raised(hole.centre, handle_m(task) - depth_cm as f32 / 100.0);
        let rest = handle(hole.depth_cm);
        let grab = hands
            .project(rest)
            .map(|at| hands.grab("Corer's handle", at, 46.0));
        let grab = grab.unwrap_or_default();
        let height_m = |at| Some(hands.on_plane(at, rest, Vec3::Z)?.y);
        let mut is_pulled = is_in && (is_pressed || grab.is_tapped);
        if let Some(held_m) = grab.held_at.and_then(height_m) {
            let origin = hands.ui.input(|input| input.pointer.press_origin());
            let taken_m = origin.and_then(height_m).unwrap_or(rest.y);
            let lowered_m = rest.y + *hole.grip_m.get_or_insert(taken_m - rest.y) - held_m;
            is_pulled |= is_in && lowered_m < -TUG_M;
            hole.depth_cm += f64::from(100.0 * lowered_m).round().max(0.0);
        } else {
            hole.grip_m = None;
            let way_m = if is_in { 0.16 } else { -0.2 };
            show_way(hands, rest, rest + Vec3::Y * way_m);
        }
        if !is_in && (is_pressed || grab.is_tapped) {
            hole.depth_cm = offered_cm;
        }
        let keyed =
            f32::from(hands.pressed(Key::ArrowDown)) - f32::from(hands.pressed(Key::ArrowUp));
        let stepped = if grab.nudge.y == 0.0 {
            keyed
        } else {
            -grab.nudge.y
        };
        hole.depth_cm = (hole.depth_cm + f64::from(stepped)).clamp(0.0, most_cm);
        if is_pulled || handle(hole.depth_cm) != rest {
            hands.animate();
        }
        self.show(
            hands,
            task,
            raised(hole.centre, -hole.depth_cm as f32 / 100.0),
        );
        if let Some(at) = hands.project(raised(hole.centre + Vec2::X * 0.6 * task.size_m(), 0.03)) {
            hands.tag(
                at,
                Align2::LEFT_CENTER,
                &format!("{} cm deep", hole.depth_cm),
            );
        }
        match is_pulled {
            true => Stage::Pulling(hole, hands.now_s()),
            false => Stage::Pushing(hole),
        }
    }

    fn pull(
        &mut self,
        hands: &mut Hands,
        task: &MeasureTask,
        plot: SampledPlot,
        hole: Hole,
        since_s: f64,
    ) -> Stage {
        self.look_at(hands, task, &hole);
        hands.prompt("Out it comes, full of mud.", None);
        let pulled = progress(hands, since_s, PULLING_S);
        let edge_m = (-hole.depth_cm as f32 / 100.0).lerp(0.3, pulled * pulled);
        self.show(hands, task, raised(hole.centre, edge_m));
        if pulled < 1.0 {
            return Stage::Pulling(hole, since_s);
        }
        hands.animate();
        let washing = Washing::new(hands, task, plot, [hole.depth_cm, hole.plant as f64]);
        washing.map_or(Stage::Placing, Stage::Washing)
    }
}

/// A steel tube with a band at every 5 cm from its cutting edge, under a handle like a T.
fn corer(mesh: &mut BakedMesh, task: &MeasureTask) {
    let radius_m = task.size_m() / 2.0;
    let top_m = handle_m(task) - SHAFT_M;
    let tube = [
        (0.0, radius_m),
        (top_m, radius_m),
        (top_m + 0.002, radius_m),
        (top_m + 0.03, 0.0),
    ];
    mesh.add_turned(Vec3::ZERO, Vec3::Y, &tube, STEEL);
    for band in 1..=(task.aim.1 / 5.0) as u16 {
        let finish = if band % 2 == 0 { RED } else { INK };
        let outline = [-0.002, 0.002].map(|along_m| (along_m, radius_m + 0.001));
        mesh.add_turned(Vec3::Y * 0.05 * f32::from(band), Vec3::Y, &outline, finish);
    }
    let handle = Vec3::Y * handle_m(task);
    mesh.add_rod([Vec3::Y * top_m, handle], 0.012, STEEL);
    mesh.add_rod(
        [handle - Vec3::X * 0.16, handle + Vec3::X * 0.16],
        0.02,
        HANDLE,
    );
}
