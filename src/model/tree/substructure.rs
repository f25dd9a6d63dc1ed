//! The paper's method: each substructure is built once, and its copies are transforms.

use bevy::prelude::*;

use super::snapshot::TreeSnapshot;
use super::stem::{Attachment, Internode, SubstructureId, thicken};
use crate::input::{Problem, Result};

/// The most internodes and buds in a library, which then takes some 200 MB.
const MOST_PARTS: u64 = 4_000_000;

/// A stem, and the substructures that it bears.
#[derive(Component, Clone, Debug, PartialEq)]
pub struct Substructure {
    pub name: SubstructureId,
    /// Its stem, from its base.
    pub stem: Vec<Internode>,
    /// Its laterals from the base, and then its terminal substructure.
    pub buds: Vec<Attachment>,
}

/// The substructures of one moment.
pub struct SubstructureLibrary {
    /// Each after all that it bears.
    pub entries: Vec<Substructure>,
    /// Where each is among them.
    pub index: SubstructureIndex,
    parts: u64,
}

/// The place of each substructure in a library.
#[derive(Clone, Debug, Default)]
pub struct SubstructureIndex {
    places: Vec<Option<u32>>,
    ages: usize,
    variants: usize,
}

impl SubstructureIndex {
    fn slot(&self, name: SubstructureId) -> usize {
        (usize::from(name.born) * self.ages + usize::from(name.age)) * self.variants
            + usize::from(name.variant)
    }

    /// The place of a substructure, if the library has it.
    pub fn of(&self, name: SubstructureId) -> Option<usize> {
        let is_known =
            usize::from(name.age) < self.ages && usize::from(name.variant) < self.variants;
        self.places
            .get(self.slot(name))
            .copied()
            .flatten()
            .filter(|_| is_known)
            .map(|place| place as usize)
    }
}

impl SubstructureLibrary {
    /// Builds so many variants of the whole tree, and all that they are made of.
    pub fn new(snapshot: &TreeSnapshot, trees: u8) -> Result<Self> {
        let ages = snapshot.model.ages.len();
        let variants = usize::from(snapshot.model.variants);
        let places = vec![None; snapshot.cohorts.len() * ages * variants];
        let mut library = Self {
            entries: Vec::with_capacity(places.len()),
            index: SubstructureIndex {
                places,
                ages,
                variants,
            },
            parts: 0,
        };
        for variant in (0..trees).filter(|_| snapshot.cycle() > 0) {
            library.pipe_m2(snapshot, SubstructureId::tree(variant))?;
        }
        Ok(library)
    }

    /// The pipes at the base of a substructure, which is built if it is not yet there.
    fn pipe_m2(&mut self, snapshot: &TreeSnapshot, name: SubstructureId) -> Result<f32> {
        if let Some(place) = self.index.of(name) {
            return Ok(self.entries[place].stem[0].pipe_m2);
        }
        let age = &snapshot.model.ages[usize::from(name.age)];
        let units = u64::from(age.cycles.min(u32::from(snapshot.cycle() + 1 - name.born)));
        let internodes = units * age.per_unit(|_| 1);
        let buds = units * age.per_unit(|state| state.buds) + 1;
        self.parts += internodes + buds;
        if self.parts > MOST_PARTS {
            let cause = format!(
                "by cycle {} the tree's substructures have over {MOST_PARTS} internodes and buds of their own",
                snapshot.cycle()
            );
            return Err(
                Problem::new(cause, "give it fewer cycles, metamers or variants").at(&snapshot
                    .model
                    .document
                    .text
                    .name),
            );
        }
        let mut entry = Substructure {
            name,
            stem: Vec::with_capacity(internodes as usize),
            buds: Vec::with_capacity(buds as usize),
        };
        snapshot.lay(name, Isometry3d::IDENTITY, &mut entry.stem, &mut entry.buds);
        for bud in &entry.buds {
            entry.stem[bud.on as usize].pipe_m2 += self.pipe_m2(snapshot, bud.name)?;
        }
        let pipe_m2 = thicken(&mut entry.stem);
        let slot = self.index.slot(name);
        self.index.places[slot] = Some(self.entries.len() as u32);
        self.entries.push(entry);
        Ok(pipe_m2)
    }
}
