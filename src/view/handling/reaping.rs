//! Plants are bent aside from a sample, and fall to a sickle. All the values are assumed.

use std::collections::HashMap;
use std::f32::consts::FRAC_PI_2;
use std::sync::Arc;

use bevy::prelude::*;

use crate::view::bake::BakedMesh;
use crate::view::frame::{Batch, Frame, PlacedCopy};
use crate::view::grove::{add_batch, placed};
use crate::view::instances::Instance;
use crate::view::material::Material;
use crate::view::props::NO_TREE;
use crate::view::visitor::{Clearing, Swath};

const STUBBLE_M: f32 = 0.11;
const STRAW: Vec3 = Vec3::new(0.86, 0.75, 0.45);
/// Plants further than this from a clearing stand as they did.
const BENT_WITHIN_M: f32 = 0.6;
/// The top of the nearest plant moves aside by about this many times its height.
const MOST_LEAN: f32 = 1.9;

/// The index and the mesh of each standing plant of a frame.
fn standing(frame: &Frame) -> Vec<(u32, Arc<BakedMesh>)> {
    let mut plants = Vec::new();
    for batch in frame.standing_batches() {
        let all = batch.casting.start.min(batch.seen.start)..batch.casting.end.max(batch.seen.end);
        plants.extend(all.map(|index| (index, batch.mesh.clone())));
    }
    plants
}

/// Bends plants away from a clearing, and from the lane that leads to it from the south.
pub fn clear_around(frame: &mut Frame, Clearing { ground, opened }: Clearing) {
    for (index, mesh) in standing(frame) {
        let plant = &mut frame.instances[index as usize];
        let foot = plant.foot().xz();
        if ground.contains(foot) {
            plant.lean = [0.0; 2];
            continue;
        }
        let height_m = mesh.bounds.1.y.max(0.01);
        let lane = ground.union_point(ground.max + Vec2::Y * 0.8 * height_m);
        let away = foot - foot.clamp(lane.min, lane.max);
        let aside = Vec2::new((foot.x - ground.center().x).signum(), 0.5).normalize();
        let nearness = (1.0 - away.length() / BENT_WITHIN_M).max(0.0);
        let bend = MOST_LEAN * opened * nearness;
        let lean = Vec2::from(plant.lean) + away.normalize_or(aside) * bend / height_m;
        plant.lean = lean.into();
        // Leaning alone would stretch it.
        plant.size /= (1.0 + 0.3 * bend * bend).sqrt();
    }
}

/// The mesh of a cut plant's stubble, by the number of its stems.
#[derive(Default)]
pub struct Stubble(HashMap<usize, Arc<BakedMesh>>);

impl Stubble {
    /// Leaves stubble for each plant that a blade has passed. The plant topples, until it is gathered.
    pub fn cut(&mut self, frame: &mut Frame, swaths: &[Swath]) {
        if swaths.is_empty() {
            return;
        }
        let mut stubs: HashMap<usize, Vec<Instance>> = HashMap::new();
        let mut plants = standing(frame);
        plants.sort_by_key(|(index, _)| std::cmp::Reverse(*index));
        for (index, mesh) in plants {
            let foot = frame.instances[index as usize].foot().xz();
            let mut shares = swaths
                .iter()
                .map(|swath| (swath, fallen_share(swath, foot)));
            let Some((swath, Some(fallen))) = shares.find(|(_, fallen)| fallen.is_some()) else {
                continue;
            };
            let plant = remove(frame, index);
            let ears = mesh.organs.iter().filter(|organ| organ.is_solid).count();
            let stub = Instance::landmark(foot, plant.bearing.into(), plant.size);
            let stems = ears.max(1);
            if swath.leaves_stubble {
                stubs.entry(stems).or_default().push(stub);
            }
            if fallen < 1.0 {
                topple(frame, mesh, &plant, fallen);
            }
        }
        for (stems, copies) in stubs {
            let mesh = self.0.entry(stems).or_insert_with(|| stubble(stems));
            let first = frame.instances.len() as u32;
            frame.instances.extend(copies);
            frame.batches.push(Batch {
                plot: 0,
                plant: 0,
                mesh: mesh.clone(),
                caster: mesh.clone(),
                seen: first..frame.instances.len() as u32,
                casting: 0..0,
            });
        }
    }
}

/// From 0 as the blade meets a plant to 1 when it is gathered; `None` while it stands.
fn fallen_share(swath: &Swath, foot: Vec2) -> Option<f32> {
    let passed = swath.swept - (foot.x - swath.ground.min.x) / swath.ground.width();
    let is_cut = swath.ground.contains(foot) && passed > 0.0;
    is_cut.then(|| passed / (Swath::GATHERED - 1.01))
}

fn topple(frame: &mut Frame, mesh: Arc<BakedMesh>, plant: &Instance, fallen: f32) {
    let mut transform = plant.transform();
    let axis = Vec3::new(1.0, 0.0, 0.5 + 0.2 * plant.bearing[0]).normalize();
    transform.rotation = Quat::from_axis_angle(axis, FRAC_PI_2 * fallen) * transform.rotation;
    transform.translation.y = STUBBLE_M * fallen.sqrt();
    let copy = PlacedCopy {
        tree: NO_TREE,
        ..placed(transform, &transform)
    };
    add_batch(frame, mesh, &[copy], false);
}

fn stubble(stems: usize) -> Arc<BakedMesh> {
    let mut mesh = BakedMesh::default();
    for stem in 0..stems {
        let out = Vec2::from_angle(2.4 * stem as f32) * 0.009 * (stem as f32 + 1.0).sqrt();
        let out = Vec3::new(out.x, 0.0, out.y);
        let ends = [0.5 * out, (1.6 * out).with_y(STUBBLE_M)];
        mesh.add_rod(ends, 0.0032, (Material::Paint, STRAW));
    }
    Arc::new(mesh)
}

/// Takes one of a frame's instances out of it, and out of every batch.
pub fn remove(frame: &mut Frame, index: u32) -> Instance {
    for batch in &mut frame.batches {
        for range in [&mut batch.seen, &mut batch.casting] {
            range.start -= u32::from(range.start > index);
            range.end -= u32::from(range.end > index);
        }
    }
    frame.instances.remove(index as usize)
}
