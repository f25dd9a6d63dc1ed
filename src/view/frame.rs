//! All that one picture draws, as plain data.

use std::ops::Range;
use std::sync::Arc;

use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};

use super::bake::BakedMesh;
use super::camera::Eye;
use super::canopy::Canopies;
use super::cutaway::Pit;
use super::foliage::Foliage;
use super::held_plant::HeldPlant;
use super::instances::Instance;
use super::look::Look;
use super::signs::Signs;
use crate::math::ease;

/// `Globals` in `shaders/common.wgsl`; each vector's fourth number is the scalar that follows it there.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Globals {
    pub(super) view_projection: [f32; 16],
    pub(super) shadow_projection: [f32; 16],
    pub(super) vectors: [[f32; 4]; 14],
}

/// A copy of a substructure: `PlacedCopy` in `shaders/trees.wgsl`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct PlacedCopy {
    pub origin: [f32; 3],
    pub scale: f32,
    pub rotation: [f32; 4],
    /// X and Z of its tree's foot, and that tree's size.
    pub tree: [f32; 3],
}

impl PlacedCopy {
    /// The `tree` of a piece of the plant in the hand.
    pub const IN_HAND: [f32; 3] = [0.0; 3];
}

/// The soil of a plot: `Bed` in `shaders/ground.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Bed {
    apron: [f32; 4],
    area: [f32; 4],
    rows: [f32; 4],
    canopy: [f32; 3],
    /// The height at which the water of a deep flood is drawn; 0 for a paddy's, which is painted on the soil.
    flood_m: f32,
}

impl Bed {
    pub(super) fn new(apron: Rect, area: Rect, foliage: &Foliage, pond_mm: f64) -> Self {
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
            flood_m: ease(140.0, 200.0, pond_mm as f32) * pond_mm as f32 / 1000.0,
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

    pub(super) fn is_deep_under_water(&self) -> bool {
        self.flood_m > 0.0
    }

    /// How far an eye opens at a point: more, the more foliage is over it.
    pub(super) fn exposure(&self, eye: Vec3) -> f32 {
        let [west, north, east, south] = self.area;
        let [area_index, height_m, _] = self.canopy;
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
    pub plot: usize,
    /// The index of their sample plant in the plot.
    pub plant: usize,
    pub mesh: Arc<BakedMesh>,
    /// The mesh that casts their shadows.
    pub caster: Arc<BakedMesh>,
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
    Grove,
}

/// All that is drawn in one picture.
pub struct Frame {
    /// In pixels.
    pub size: UVec2,

    pub eye: Eye,
    /// Where the plant in the hand is drawn, if there is one.
    pub held: Option<HeldPlant>,
    pub(super) samples: u32,
    pub(super) shadow_texels: u32,
    pub(super) globals: Globals,
    pub(super) instances: Vec<Instance>,
    /// Meshes that stand at `instances`.
    pub(super) batches: Vec<Batch>,
    pub(super) copies: Vec<PlacedCopy>,
    /// Meshes that stand at `copies`.
    pub(super) tree_batches: Vec<Batch>,
    /// The height, the reach and the area index of a tree's crown.
    pub(super) crown: Vec3,
    /// Where the ground is left out, so that what is under it shows.
    pub(super) holes: Vec<Rect>,
    pub(super) beds: Vec<Bed>,
    pub(super) canopies: Canopies,
    pub(super) signs: Option<Arc<Signs>>,
    pub(super) scenery: Scenery,
}

impl Frame {
    /// The samples in each pixel that its quality asks for.
    pub fn samples(&self) -> u32 {
        self.samples
    }

    /// Whether level ground at a height of 0 hides what is under it.
    pub(super) fn has_ground(&self) -> bool {
        !self.beds.is_empty() && !matches!(self.scenery, Scenery::Cutaway(_))
    }

    pub(super) fn empty(eye: Eye, size: UVec2, look: &Look) -> Self {
        Self {
            size,
            eye,
            held: None,
            samples: look.quality.samples(),
            shadow_texels: 0,
            globals: Globals::zeroed(),
            instances: Vec::new(),
            copies: Vec::new(),
            batches: Vec::new(),
            tree_batches: Vec::new(),
            crown: Vec3::ONE,
            holes: Vec::new(),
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

    /// Those of crops, and then those of trees.
    pub(super) fn all_batches(&self) -> impl Iterator<Item = &Batch> {
        self.batches.iter().chain(&self.tree_batches)
    }

    pub fn plants(&self) -> usize {
        self.all_batches().map(|batch| batch.seen.len()).sum()
    }

    /// How many triangles are drawn, those of shadows included.
    pub fn triangles(&self) -> usize {
        let plants = self.all_batches().map(|batch| {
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
