//! The soil corer. A core is taken around a plant.

use bevy::prelude::*;

use super::task::MeasureTask;
use crate::model::field::StandingPlant;
use crate::model::plant::Root;
#[cfg(feature = "viewer")]
use crate::model::shape::RootForm;
use crate::model::simulation::Simulation;

/// The longest piece of root that is counted as lying at one place.
const PIECE_CM: f32 = 0.25;
/// The roots of a plant that stands further from a core's wall than this are not looked for in it.
const NEIGHBOURS_M: f32 = 0.35;
/// A strand is drawn with a joint after so many pieces.
#[cfg(feature = "viewer")]
const PIECES_PER_JOINT: usize = 4;

/// An unbroken length of root in a core.
#[cfg(feature = "viewer")]
pub struct RootStrand {
    /// In metres from the middle of the core's top.
    pub points: Vec<Vec3>,
    pub diameter_mm: f32,
    /// In sRGB, from 0 to 1.
    pub colour: Vec3,
}

/// A living root near a core.
struct NearRoot<'a> {
    root: &'a Root,
    length_cm: f32,
    /// Its plant, with its position in cm from the core's axis.
    plant: StandingPlant,
}

impl NearRoot<'_> {
    fn pieces(&self) -> f32 {
        (self.length_cm / PIECE_CM).ceil().max(1.0)
    }

    /// The point so many pieces along it, in cm from the middle of the core's top.
    fn point_cm(&self, pieces: f32) -> Vec3 {
        let along_cm = self.length_cm * pieces / self.pieces();
        self.plant.point(self.root.path.at(along_cm).0)
    }

    /// The numbers of its pieces that a core holds.
    fn within(&self, task: &MeasureTask, depth_cm: f64) -> impl Iterator<Item = u32> {
        let radius_cm = (500.0 * task.size_m()).round() / 10.0;
        (0..self.pieces() as u32).filter(move |&piece| {
            let point = self.point_cm(piece as f32 + 0.5);
            -point.y < depth_cm as f32 && point.xz().length() < radius_cm
        })
    }
}

/// Where cores are patchy, the standing plant of this number and its neighbours; otherwise the first sample plant alone.
fn plants_near(task: &MeasureTask, simulation: &Simulation, number: usize) -> Vec<StandingPlant> {
    if !task.patchy {
        return vec![StandingPlant::default()];
    }
    let plants = task.standing_plants(simulation);
    let cored = plants.get(number).or(plants.last());
    let centre = cored.map_or(Vec2::ZERO, |plant| plant.position);
    let reach_m = NEIGHBOURS_M + task.size_m() / 2.0;
    let near = plants
        .iter()
        .filter(|plant| plant.position.distance(centre) < reach_m);
    near.map(|plant| StandingPlant {
        position: 100.0 * (plant.position - centre),
        ..*plant
    })
    .collect()
}

/// A sample plant that grows no roots borrows those of one that does.
fn roots_near<'a>(
    task: &MeasureTask,
    simulation: &'a Simulation,
    aim: [f64; 2],
) -> Vec<NearRoot<'a>> {
    let gdd = simulation.posed_gdd(0);
    let rooted = simulation.rooted_plants(0);
    let mut roots = Vec::new();
    for plant in plants_near(task, simulation, aim[1] as usize) {
        if let Some(&sample) = rooted.get(plant.sample % rooted.len().max(1)) {
            let living = simulation.roots(sample).filter(|root| root.dies_gdd > gdd);
            roots.extend(living.map(|root| NearRoot {
                root,
                length_cm: root.length_cm(gdd) as f32,
                plant,
            }));
        }
    }
    roots
}

/// The living root that a core holds. Its aim is its depth in cm, and the number of its plant.
pub fn core_cm(task: &MeasureTask, simulation: &Simulation, aim: [f64; 2]) -> f64 {
    let held_cm = |near: &NearRoot| {
        f64::from(near.within(task, aim[0]).count() as f32 * near.length_cm / near.pieces())
    };
    let roots = roots_near(task, simulation, aim);
    roots.iter().map(held_cm).fold(0.0, |sum, cm| sum + cm)
}

#[cfg(feature = "viewer")]
impl MeasureTask {
    /// The very roots whose length a core reads.
    pub fn roots_in_core(&self, simulation: &Simulation, aim: [f64; 2]) -> Vec<RootStrand> {
        let aim = self.reachable(simulation, aim);
        let mut strands = Vec::new();
        for near in roots_near(self, simulation, aim) {
            let Some(form) = RootForm::new(near.root, simulation.posed_gdd(0)) else {
                continue;
            };
            let pieces = Vec::from_iter(near.within(self, aim[0]));
            for run in pieces.chunk_by(|piece, next| piece + 1 == *next) {
                let end = run[run.len() - 1] + 1;
                let joints = run.iter().copied().step_by(PIECES_PER_JOINT).chain([end]);
                strands.push(RootStrand {
                    points: joints.map(|at| near.point_cm(at as f32) / 100.0).collect(),
                    diameter_mm: near.root.diameter_mm,
                    colour: form.colour(run[0] as f32 / near.pieces()),
                });
            }
        }
        strands
    }
}
