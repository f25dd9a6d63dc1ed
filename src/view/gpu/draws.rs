//! Which of a frame's meshes each pass draws, and with which program.

use std::ops::Range;

use bevy::prelude::*;

use super::pipelines::Program;
use crate::view::bake::BakedMesh;
use crate::view::frame::{Batch, Frame};

/// A software driver holds a pass's triangles in memory, and a system resets a card that is busy too long.
const PASS_TRIANGLES: usize = 2_500_000;

/// A mesh, at a range of the frame's instances or copies.
#[derive(Clone)]
pub struct Draw<'a> {
    pub program: Program,
    pub mesh: &'a BakedMesh,
    pub which: Range<u32>,
}

impl<'a> Draw<'a> {
    pub fn new(program: Program, mesh: &'a BakedMesh, which: Range<u32>) -> Self {
        Self {
            program,
            mesh,
            which,
        }
    }

    pub fn triangles(&self) -> usize {
        self.which.len() * self.mesh.triangles.len()
    }
}

/// Those of a batch that are seen, and near enough to cast shadows.
fn near(batch: &Batch) -> Range<u32> {
    batch.seen.start..batch.casting.end.min(batch.seen.end).max(batch.seen.start)
}

/// What is in the picture, from near to far, so that what is hidden is not shaded. Plants beyond
/// the shadows are too small for light by the pixel to show.
pub fn seen(frame: &Frame) -> impl Iterator<Item = Draw<'_>> {
    let plants = frame.batches.iter().flat_map(|batch| {
        let first_plain = match (frame.is_lit_by_pixel, frame.shadows) {
            _ if batch.mesh.has_solids => batch.seen.end,
            (true, Some(_)) => near(batch).end,
            (true, None) => batch.seen.end,
            (false, _) => batch.seen.start,
        };
        [
            Draw::new(Program::Plants, &batch.mesh, batch.seen.start..first_plain),
            Draw::new(
                Program::PlainPlants,
                &batch.mesh,
                first_plain..batch.seen.end,
            ),
        ]
    });
    let trees = frame.tree_batches.iter();
    plants.chain(trees.map(|batch| Draw::new(Program::Trees, &batch.mesh, batch.seen.clone())))
}

/// What casts shadows near by. Trees do too, unless a station's map holds them.
pub fn casters(frame: &Frame) -> impl Iterator<Item = Draw<'_>> {
    let plants = frame.batches.iter().map(|batch| {
        let mesh = if frame.casts_as_seen {
            &batch.mesh
        } else {
            &batch.caster
        };
        Draw::new(Program::PlantShadows, mesh, batch.casting.clone())
    });
    plants.chain(tree_casters(frame).filter(|_| frame.station_shadows.is_none()))
}

pub fn tree_casters(frame: &Frame) -> impl Iterator<Item = Draw<'_>> {
    let trees = frame.tree_batches.iter();
    trees.map(|batch| Draw::new(Program::TreeShadows, &batch.caster, batch.casting.clone()))
}

/// The near plants that stand in some water.
pub fn reflected(frame: &Frame, water: Rect) -> impl Iterator<Item = Draw<'_>> {
    let stands_there = move |batch: &&Batch| {
        !batch.mesh.has_solids
            && !near(batch).is_empty()
            && water.contains(frame.instances[batch.seen.start as usize].foot().xz())
    };
    let batches = frame.batches.iter().filter(stands_there);
    batches.map(|batch| Draw::new(Program::Reflections, &batch.caster, near(batch)))
}

/// Shares draws out among one or more passes of about [`PASS_TRIANGLES`].
pub fn split_into_passes<'a>(draws: impl Iterator<Item = Draw<'a>>) -> Vec<Vec<Draw<'a>>> {
    let mut passes = Vec::new();
    let mut pass = Vec::new();
    let mut triangles = 0;
    for mut draw in draws {
        while draw.triangles() > 0 {
            let count = (PASS_TRIANGLES - triangles)
                .div_ceil(draw.mesh.triangles.len())
                .min(draw.which.len());
            let end = draw.which.start + count as u32;
            pass.push(Draw::new(draw.program, draw.mesh, draw.which.start..end));
            draw.which.start = end;
            triangles += count * draw.mesh.triangles.len();
            if triangles >= PASS_TRIANGLES {
                passes.push(std::mem::take(&mut pass));
                triangles = 0;
            }
        }
    }
    passes.push(pass);
    passes
}
