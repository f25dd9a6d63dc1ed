//! From a posed simulation to everything that one frame draws.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};

use super::bake::Baked;
use super::canopy::Canopies;
use super::cutaway::{Pit, bake_roots};
use super::foliage::Foliage;
use super::grove::Placed;
use super::instances::{Chooser, Chosen, Frustum, Instance, Levels};
use super::look::Paint;
use super::signs::Signs;
use super::sky::{Daylight, Globals, ShadowView};
use super::{Eye, Framing, Look};
use crate::math::ease;
use crate::model::environment::sun;
use crate::model::field::Field;
use crate::model::plant::{Plot, PlotSoil};
use crate::model::scenario::Scenario;
use crate::model::shape::{Detail, Form, PlantShape};
use crate::model::simulation::Simulation;

/// Shadows are cast this many times as far as the stand is whole.
const SHADOW_REACH: f32 = 1.5;
/// How far a coarse mesh strays from a finer one.
const COARSE_SLACK_M: f32 = 0.014;

/// The soil of a plot: `Bed` in `shaders/ground.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Bed {
    apron: [f32; 4],
    area: [f32; 4],
    rows: [f32; 4],
    canopy: [f32; 3],
}

impl Bed {
    fn new(apron: Rect, area: Rect, foliage: &Foliage, pond_mm: f64) -> Self {
        let [apron, area] =
            [apron, area].map(|rect| [rect.min.x, rect.min.y, rect.max.x, rect.max.y]);
        Self {
            apron,
            area,
            rows: foliage.rows,
            canopy: [
                foliage.area_index,
                foliage.height_m,
                ease(0.0, 10.0, pond_mm as f32),
            ],
        }
    }

    /// The grass under a grove, which has no rows.
    pub(super) fn under_trees(area: Rect, area_index: f32, height_m: f32) -> Self {
        Self::new(
            area.inflate(6.0 * height_m),
            area,
            &Foliage {
                rows: [0.0, 1e-6, 0.0, 0.0],
                area_index,
                height_m,
                ..default()
            },
            0.0,
        )
    }

    /// How far an eye opens at a point: more, the more foliage is over it.
    fn exposure(&self, eye: Vec3) -> f32 {
        let ([west, north, east, south], [area_index, height_m, _]) = (self.area, self.canopy);
        let inside_m = (eye.x - west)
            .min(east - eye.x)
            .min(eye.z - north)
            .min(south - eye.z);
        1.0 + 0.5
            * area_index.min(6.0)
            * ease(0.0, 1.0, inside_m)
            * ease(1.0, 0.1, eye.y / height_m.max(0.01))
    }
}

/// Standing plants that show the same mesh.
pub struct Batch {
    /// Their plot.
    pub plot: usize,
    /// Their sample plant.
    pub plant: usize,
    /// The mesh.
    pub mesh: Arc<Baked>,
    /// The mesh that casts their shadows.
    pub caster: Arc<Baked>,
    /// Those in the picture, among the frame's instances.
    pub seen: Range<u32>,
    /// Those that cast shadows.
    pub casting: Range<u32>,
}

/// The kind of scene, which decides the shaders.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scenery {
    Crops,
    Cutaway(Pit),
    /// With the height, the reach and the area index of a crown.
    Grove(Vec4),
}

/// All that is drawn in one picture.
pub struct Frame {
    /// Its size in pixels.
    pub size: UVec2,
    /// Its point of view.
    pub eye: Eye,
    pub(super) samples: u32,
    pub(super) shadow_texels: u32,
    pub(super) globals: Globals,
    pub(super) instances: Vec<Instance>,
    pub(super) copies: Vec<Placed>,
    pub(super) batches: Vec<Batch>,
    pub(super) beds: Vec<Bed>,
    pub(super) canopies: Canopies,
    pub(super) signs: Option<Arc<Signs>>,
    pub(super) scenery: Scenery,
}

impl Frame {
    /// Takes the plots' names out.
    pub fn hide_signs(&mut self) {
        self.signs = None;
    }

    /// A frame with nothing in it yet.
    pub(super) fn empty(eye: Eye, size: UVec2, look: &Look) -> Self {
        Self {
            size,
            eye,
            samples: look.quality.samples(),
            shadow_texels: 0,
            globals: Globals::zeroed(),
            instances: Vec::new(),
            copies: Vec::new(),
            batches: Vec::new(),
            beds: Vec::new(),
            canopies: Canopies::default(),
            signs: None,
            scenery: Scenery::Crops,
        }
    }

    /// The figures of its depth scale, if it has one, at their places from -1 to 1.
    pub fn depth_labels(&self) -> Vec<(Vec2, String)> {
        if let Scenery::Cutaway(pit) = self.scenery {
            pit.labels(&self.eye, self.aspect())
        } else {
            Vec::new()
        }
    }

    /// Its width over its height.
    pub fn aspect(&self) -> f32 {
        self.size.x as f32 / self.size.y as f32
    }

    /// How many plants are drawn.
    pub fn plants(&self) -> usize {
        self.batches.iter().map(|batch| batch.seen.len()).sum()
    }

    /// How many triangles are drawn, those of shadows included.
    pub fn triangles(&self) -> usize {
        let plants = self.batches.iter().map(|batch| {
            batch.seen.len() * batch.mesh.triangles.len()
                + batch.casting.len() * batch.caster.triangles.len()
        });
        plants.sum::<usize>()
            + self.canopies.triangles.len()
            + 2 * (self.beds.len() + 1)
            + self
                .signs
                .as_ref()
                .map_or(0, |signs| signs.corners.len() / 3)
    }
}

/// A plot, a sample plant and a detail.
type MeshKey = (usize, usize, Detail);

/// Composes frames, and keeps what has not changed from one to the next.
#[derive(Default)]
pub struct Composer {
    paint: Paint,
    /// The growth step at which the paint was chosen.
    painted_at: u32,
    baked: HashMap<MeshKey, (u64, Arc<Baked>)>,
    /// Each plot's foliage, and the newest revision among its plants when that was measured.
    foliage: HashMap<usize, (u64, Foliage)>,
    layout: Option<(Arc<Scenario>, Arc<Field>, Arc<Signs>)>,
    /// The roots on show, with their scenario and their moment.
    roots: Option<((usize, f64), Arc<Baked>)>,
}

impl Composer {
    /// The frame of a posed simulation.
    pub fn compose(
        &mut self,
        simulation: &mut Simulation,
        eye: Eye,
        size: UVec2,
        look: &Look,
    ) -> Frame {
        self.repaint(&look.paint, simulation.steps());
        let (field, signs) = self.layout(simulation.scenario());
        let sun = match look.paint.framing {
            Framing::Organs { .. } => eye.lamp(),
            _ => sun::direction(
                simulation.scenario().site.latitude,
                simulation.day_of_year(),
                look.hour.into(),
            ),
        };
        let mut frame = Frame::empty(eye, size, look);
        let (shadows, tilled) = match look.paint.framing {
            Framing::Field | Framing::Substructure(_) => {
                frame.signs = Some(signs);
                (
                    self.add_field(&mut frame, simulation, &field, look, sun),
                    field.tilled(),
                )
            }
            Framing::Roots { plot, plant } => {
                let shadows = self.add_plant(&mut frame, simulation, (plot, plant), look);
                let mesh = self.roots(simulation, plot, plant);
                let ground = simulation
                    .plot(plot)
                    .get::<PlotSoil>()
                    .expect("a plot has soil");
                frame.scenery = Scenery::Cutaway(Pit::new(mesh.bounds, ground, &eye));
                frame.batches.push(Batch {
                    plot,
                    plant,
                    caster: default(),
                    mesh,
                    seen: 0..1,
                    casting: 0..0,
                });
                (shadows, Rect::new(-9.0, -9.0, 9.0, 9.0))
            }
            Framing::Plant { plot, plant } | Framing::Organs { plot, plant, .. } => (
                self.add_plant(&mut frame, simulation, (plot, plant), look),
                Rect::new(-2.5, -2.5, 2.5, 2.5),
            ),
        };
        let exposure = frame
            .beds
            .iter()
            .map(|bed| bed.exposure(eye.position))
            .fold(1.0, f32::max);
        frame.shadow_texels = shadows.map_or(0, |view| view.texels);
        frame.globals = Globals::new(
            &frame,
            look,
            Daylight {
                sun,
                exposure,
                shadows,
            },
            tilled,
        );
        frame
    }

    /// The low and high corners of a box around a lone plant, its organs or its roots, if any show.
    pub fn framing_bounds(
        &mut self,
        simulation: &mut Simulation,
        look: &Look,
    ) -> Option<(Vec3, Vec3)> {
        let (Framing::Plant { plot, plant }
        | Framing::Organs { plot, plant, .. }
        | Framing::Roots { plot, plant }) = look.paint.framing
        else {
            return None;
        };
        self.repaint(&look.paint, simulation.steps());
        if matches!(look.paint.framing, Framing::Roots { .. }) {
            let shoot_m = shape(simulation, plot, plant).map_or(0.0, |shape| shape.height_m);
            return Some(Pit::frame(
                self.roots(simulation, plot, plant).bounds,
                shoot_m,
            ));
        }
        Some(self.lone_mesh(simulation, plot, plant))
            .filter(|mesh| !mesh.corners.is_empty())
            .map(|mesh| mesh.bounds)
    }

    fn repaint(&mut self, paint: &Paint, steps: u32) {
        if self.paint != *paint || (paint.colour_by.changes_by_itself() && self.painted_at != steps)
        {
            *self = Self {
                paint: paint.clone(),
                painted_at: steps,
                layout: self.layout.take(),
                ..default()
            };
        }
    }

    fn lone_mesh(&mut self, simulation: &mut Simulation, plot: usize, plant: usize) -> Arc<Baked> {
        simulation.mesh(|other_plot, other| [(other_plot, other) == (plot, plant), false, false]);
        self.mesh(simulation, (plot, plant, Detail::Full))
    }

    fn roots(&mut self, simulation: &Simulation, plot: usize, plant: usize) -> Arc<Baked> {
        let moment = (
            Arc::as_ptr(simulation.scenario()).addr(),
            simulation.day_of_year(),
        );
        self.roots.take_if(|(known, _)| *known != moment);
        let bake = || {
            (
                moment,
                Arc::new(bake_roots(simulation, plot, plant, self.paint.colour_by)),
            )
        };
        self.roots.get_or_insert_with(bake).1.clone()
    }

    /// Where a scenario's plots stand.
    pub fn field(&mut self, scenario: &Arc<Scenario>) -> Arc<Field> {
        self.layout(scenario).0
    }

    fn layout(&mut self, scenario: &Arc<Scenario>) -> (Arc<Field>, Arc<Signs>) {
        if self
            .layout
            .as_ref()
            .is_some_and(|(known, ..)| !Arc::ptr_eq(known, scenario))
        {
            *self = Self {
                paint: self.paint.clone(),
                ..default()
            };
        }
        let (_, field, signs) = self.layout.get_or_insert_with(|| {
            let field = Field::new(scenario);
            let signs = Signs::new(scenario, &field);
            (scenario.clone(), Arc::new(field), Arc::new(signs))
        });
        (field.clone(), signs.clone())
    }

    /// A plant's mesh, baked anew if the plant has changed. Its organs must have been meshed.
    fn mesh(
        &mut self,
        simulation: &Simulation,
        key @ (plot, plant, detail): MeshKey,
    ) -> Arc<Baked> {
        let Some(shape) = shape(simulation, plot, plant) else {
            return default();
        };
        let (revision, baked) = self.baked.entry(key).or_default();
        if *revision != shape.revision {
            (*revision, *baked) = (
                shape.revision,
                Arc::new(Baked::new(simulation, plot, shape, detail, &self.paint)),
            );
        }
        baked.clone()
    }

    fn foliage(&mut self, simulation: &Simulation, field: &Field, plot: usize) -> Foliage {
        let shapes = || {
            (0..simulation.plants(plot).len()).filter_map(|plant| shape(simulation, plot, plant))
        };
        let newest = shapes().map(|shape| shape.revision).max().unwrap_or(0);
        if self
            .foliage
            .get(&plot)
            .is_none_or(|(revision, _)| *revision != newest)
        {
            let meshes: Vec<_> = (0..shapes().count())
                .map(|plant| self.mesh(simulation, (plot, plant, Detail::Coarse)))
                .collect();
            let forms = shapes()
                .flat_map(|shape| &shape.organs)
                .filter_map(|&organ| simulation.world().get::<Form>(organ));
            let meshes: Vec<_> = meshes.iter().map(|mesh| &**mesh).collect();
            let measured = Foliage::measure(
                &meshes,
                forms.map(Form::usual_triangles).sum(),
                &field.stands[plot],
            );
            self.foliage.insert(plot, (newest, measured));
        }
        self.foliage[&plot].1.clone()
    }

    fn add_plant(
        &mut self,
        frame: &mut Frame,
        simulation: &mut Simulation,
        (plot, plant): (usize, usize),
        look: &Look,
    ) -> Option<ShadowView> {
        let mesh = self.lone_mesh(simulation, plot, plant);
        let (low, high) = mesh.bounds;
        // One plant is cheap at any quality.
        frame.samples = 4;
        frame.instances.push(Instance::alone(high.y));
        frame.batches.push(Batch {
            plot,
            plant,
            caster: mesh.clone(),
            mesh,
            seen: 0..1,
            casting: 0..1,
        });
        if matches!(look.paint.framing, Framing::Plant { .. }) {
            let bare = Foliage {
                rows: [
                    0.0,
                    simulation.scenario().plots[plot].row_spacing_m as f32,
                    0.0,
                    0.0,
                ],
                ..default()
            };
            let disc = Rect::from_center_half_size(Vec2::ZERO, Vec2::splat(0.07 + 0.6 * high.y));
            frame.beds.push(Bed::new(disc, disc, &bare, 0.0));
        }
        Some(ShadowView {
            texels: 2048,
            centre: (low + high) / 2.0,
            radius_m: 0.55 * low.distance(high),
            reach_m: f32::MAX,
            slack_m: 0.001,
        })
    }

    fn add_field(
        &mut self,
        frame: &mut Frame,
        simulation: &mut Simulation,
        field: &Field,
        look: &Look,
        sun: Vec3,
    ) -> Option<ShadowView> {
        simulation.mesh(|_, _| [false, false, true]);
        let frustum = Frustum::new(&frame.eye, frame.aspect());
        let has_shadows = look.quality.shadow_texels() > 0 && sun.y > 0.02;
        let shadow_m = has_shadows.then(|| -sun.xz() / sun.y.max(0.3));
        let mut plots: Vec<usize> = (0..field.stands.len()).collect();
        plots.sort_by_key(|&plot| {
            std::cmp::Reverse(frustum.distance_m(field.stands[plot].area, 0.0).to_bits())
        });
        let foliage: Vec<Foliage> = plots
            .iter()
            .map(|&plot| self.foliage(simulation, field, plot))
            .collect();
        let stands = plots.iter().map(|&plot| &field.stands[plot]).zip(&foliage);
        let mut stands: Vec<_> = stands
            .map(|(stand, foliage)| (stand, foliage, Levels::new(look, stand, foliage)))
            .collect();
        Levels::stretch(&mut stands, look, &frustum);
        let (mut chosen, mut reach_m, mut top_m) = (Vec::new(), f32::MAX, 0.0f32);
        for (plot, (stand, foliage, levels)) in plots.into_iter().zip(stands) {
            let pond_mm = simulation
                .plot(plot)
                .get::<PlotSoil>()
                .map_or(0.0, |ground| ground.water.pond_mm);
            frame
                .beds
                .push(Bed::new(field.aprons[plot], stand.area, foliage, pond_mm));
            let is_in_nursery = simulation
                .plot(plot)
                .get::<Plot>()
                .is_some_and(|plot| plot.is_in_nursery(simulation.date()));
            if foliage.coarse_triangles > 0.0 && !is_in_nursery {
                let mut plants = Vec::new();
                Chooser {
                    stand,
                    foliage,
                    levels,
                    frustum: &frustum,
                    shadow_m,
                    wind_seconds: look.wind_seconds,
                }
                .choose(&stand.whole(), &mut plants);
                frame
                    .canopies
                    .add(stand.area, foliage, &levels, &frustum, frame.eye.position);
                (reach_m, top_m) = (
                    reach_m.min(SHADOW_REACH * levels.reach_m[2]),
                    top_m.max(foliage.top_m),
                );
                chosen.push((plot, plants));
            }
        }
        let mut wanted: HashMap<(usize, usize), [bool; 3]> = HashMap::new();
        for (plot, plant) in chosen
            .iter()
            .flat_map(|(plot, plants)| plants.iter().map(|plant| (*plot, plant)))
        {
            wanted.entry((plot, plant.sample)).or_default()[plant.detail as usize] = true;
        }
        simulation.mesh(|plot, plant| wanted.get(&(plot, plant)).copied().unwrap_or_default());
        for (plot, plants) in chosen.into_iter().rev() {
            self.add_batches(
                frame,
                simulation,
                plot,
                plants,
                if has_shadows { reach_m + top_m } else { -1.0 },
            );
        }
        let casters = frame
            .batches
            .iter()
            .flat_map(|batch| batch.casting.clone())
            .map(|index| frame.instances[index as usize].foot());
        let (low, high) = casters.fold(None, |bounds, foot| {
            Some(bounds.map_or((foot, foot), |(low, high): (Vec3, Vec3)| {
                (low.min(foot), high.max(foot))
            }))
        })?;
        let (centre, radius_m) = (
            ((low + high) / 2.0).with_y(top_m / 2.0),
            low.distance(high) / 2.0 + top_m,
        );
        Some(ShadowView {
            texels: look.quality.shadow_texels(),
            centre,
            radius_m,
            reach_m,
            slack_m: COARSE_SLACK_M * top_m.min(1.0),
        })
    }

    /// Groups plants by mesh, nearest first so that they hide the rest early.
    fn add_batches(
        &mut self,
        frame: &mut Frame,
        simulation: &Simulation,
        plot: usize,
        mut plants: Vec<Chosen>,
        casting_within_m: f32,
    ) {
        plants.retain(|plant| plant.is_seen || plant.distance_m < casting_within_m);
        plants.sort_by_key(|plant| {
            (
                plant.detail,
                plant.sample,
                plant.is_seen,
                plant.distance_m.to_bits(),
            )
        });
        for group in plants.chunk_by(|a, b| (a.detail, a.sample) == (b.detail, b.sample)) {
            let first = frame.instances.len() as u32;
            let after = |is_before: &dyn Fn(&Chosen) -> bool| {
                first + group.partition_point(is_before) as u32
            };
            frame
                .instances
                .extend(group.iter().map(|plant| plant.instance));
            frame.batches.push(Batch {
                plot,
                plant: group[0].sample,
                mesh: self.mesh(simulation, (plot, group[0].sample, group[0].detail)),
                caster: self.mesh(simulation, (plot, group[0].sample, Detail::Coarse)),
                seen: after(&|plant| !plant.is_seen)..after(&|_| true),
                casting: first..after(&|plant| plant.distance_m < casting_within_m),
            });
        }
    }
}

fn shape(simulation: &Simulation, plot: usize, plant: usize) -> Option<&PlantShape> {
    simulation.world().get(*simulation.plants(plot).get(plant)?)
}
