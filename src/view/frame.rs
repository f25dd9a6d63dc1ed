//! All that one picture draws, as plain data.

use std::ops::Range;
use std::sync::Arc;

use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};

use super::bake::BakedMesh;
use super::bed::Bed;
use super::camera::Eye;
use super::canopy::Canopies;
use super::cutaway::Pit;
use super::globals::Globals;
use super::held_plant::HeldPlant;
use super::instances::Instance;
use super::look::Look;
use super::shadows::ShadowView;
use super::signs::Signs;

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

impl Scenery {
    pub fn is_above_ground(self) -> bool {
        !matches!(self, Self::Cutaway(_))
    }
}

/// All that is drawn in one picture.
pub struct Frame {
    /// In pixels.
    pub size: UVec2,

    pub eye: Eye,
    /// Where the plant in the hand is drawn, if there is one.
    pub held: Option<HeldPlant>,
    pub(super) samples: u32,
    pub(super) is_lit_by_pixel: bool,
    /// What the maps hold: of the sun's shadows near by, and of the sky's.
    pub(super) shadows: Option<ShadowView>,
    pub(super) occlusion: Option<ShadowView>,
    /// What a coarser map holds, of the shadows of `tree_batches` over a whole station.
    pub(super) station_shadows: Option<ShadowView>,
    /// Whether plants cast the shadows of the meshes that are seen, and not those of coarse ones.
    pub(super) casts_as_seen: bool,
    pub(super) globals: Globals,
    /// What takes the place of `globals` in each exposure of a photo; empty at other qualities.
    pub(super) exposures: Vec<Globals>,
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
        let is_outdoors = self.globals.studio == 0.0;
        (is_outdoors || !self.beds.is_empty()) && self.scenery.is_above_ground()
    }

    pub(super) fn empty(eye: Eye, size: UVec2, look: &Look) -> Self {
        Self {
            size,
            eye,
            held: None,
            samples: look.quality.samples(),
            is_lit_by_pixel: false,
            shadows: None,
            occlusion: None,
            station_shadows: None,
            casts_as_seen: false,
            exposures: Vec::new(),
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
