//! Axes and their metamers.

use std::fmt;

use bevy::prelude::*;

use super::{AutomatonState, Branches, Metamers, Organs};
use crate::math::Key;
use crate::model::species::Species;

/// An axis's identity: the ranks that bear it, from the main stem outwards.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct AxisPath(pub Vec<u16>);

impl fmt::Display for AxisPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "main")?;
        self.0.iter().try_for_each(|rank| write!(f, "/{rank}"))
    }
}

/// A main stem, a tiller or a branch.
#[derive(Component, Clone, Debug)]
#[require(Metamers, Branches)]
pub struct Axis {
    pub(crate) path: AxisPath,
    pub(crate) plot: Entity,
    pub(crate) key: Key,
    /// Its leaf n grows with the main stem's leaf n plus this.
    pub(crate) rank_offset: u16,
    /// Its organs' size, relative to the cultivar's.
    pub(crate) size: f64,
    /// The way that it leans, in X and Z; a length of 1 is the cultivar's tiller angle.
    pub(crate) lean: Vec2,
    /// The bearing of its first leaf about the vertical.
    pub(crate) leaf_plane_rad: f32,
    /// How many of its buds have had their chance to grow out.
    pub(crate) buds_tried: u16,
    /// The index of the branch rule that made it, if one did.
    pub(crate) rule: Option<usize>,
    /// Its number among the branches that this rule made on its parent, from 1.
    pub(crate) ordinal: u16,
}

impl Axis {
    /// Whether it is its plant's main stem.
    pub fn is_main(&self) -> bool {
        self.path.0.is_empty()
    }

    /// The ranks of the nodes that bear it, from the main stem outwards. `[2, 1]` is the first
    /// tiller of the second tiller, which the tables call `main/2/1`.
    pub fn path(&self) -> &[u16] {
        &self.path.0
    }

    /// The axis that springs from one of its nodes, and runs `lag` leaves behind it; else the same as it.
    pub(crate) fn child(&self, node: u16, lag: u16, key: Key) -> Self {
        let path = AxisPath([&self.path.0[..], &[node]].concat());
        Self {
            path,
            key,
            rank_offset: self.rank_offset + lag,
            buds_tried: 0,
            ..*self
        }
    }
}

/// When an axis unfolds its leaves.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
pub struct LeafClock {
    /// The thermal time at which its first leaf shows.
    pub first_leaf_gdd: f64,
    /// The thermal time from one leaf to the next.
    pub phyllochron_gdd: f64,
    /// How many leaves it will have, once that is settled.
    pub final_leaves: Option<u16>,
    /// When the plant was induced to flower; known to the main stem alone.
    pub induced_gdd: Option<f64>,
    /// When it stops growing, if it is to die without a spike; perhaps in the future.
    pub stop_gdd: Option<f64>,
}

impl LeafClock {
    /// The thermal time of a Haun stage.
    pub fn time_of(&self, leaves: f64) -> f64 {
        self.first_leaf_gdd + leaves * self.phyllochron_gdd
    }

    /// The Haun stage: leaves unfolded, and the share of the next.
    pub fn leaves(&self, gdd: f64) -> f64 {
        let until_gdd = self.stop_gdd.map_or(gdd, |stop| stop.min(gdd));
        ((until_gdd - self.first_leaf_gdd) / self.phyllochron_gdd)
            .clamp(0.0, self.final_leaves.map_or(f64::MAX, f64::from))
    }

    /// Settles its leaves at so many, unless they are settled at fewer.
    pub fn end_at(&mut self, leaves: u16) {
        self.final_leaves = Some(self.final_leaves.map_or(leaves, |known| known.min(leaves)));
    }

    /// Makes a side axis, which runs `rank_offset` leaves behind, end when the main stem has `last_leaf` leaves.
    pub fn end_with(&mut self, main: &Self, last_leaf: u16, rank_offset: u16) {
        self.end_at(
            (f64::from(last_leaf.saturating_sub(rank_offset))
                * (main.phyllochron_gdd / self.phyllochron_gdd))
                .ceil() as u16,
        );
    }

    /// Whether the shoot can be counted: it shows and, if it is a cereal's, has not been stopped for a phyllochron.
    pub fn is_counted(&self, gdd: f64, species: &Species) -> bool {
        let is_lost = |stop: f64| {
            species.topology.tillering().is_some() && gdd >= stop + self.phyllochron_gdd
        };
        gdd >= self.time_of(-species.development.first_leaf_delay)
            && !self.stop_gdd.is_some_and(is_lost)
    }
}

/// The macro automaton. A plant runs it, and each axis takes it from its parent.
#[derive(Component, Clone, Debug, PartialEq)]
pub struct Stages {
    pub machine: AutomatonState,
    /// When each stage was entered.
    pub entered_gdd: Vec<Option<f64>>,
}

/// The child automaton of an axis.
#[derive(Component, Debug)]
pub struct Apex {
    pub machine: AutomatonState,
    /// The metamers made in its present state.
    pub cycles_done: u16,
    /// On a jointed plant: the joint that its next internode springs from.
    pub tip: Option<usize>,
    /// The turn of its first internode.
    pub first_turn: Quat,
}

/// A node of an axis, with the organs that were made with it: a phytomer.
#[derive(Component, Clone, Copy, Debug)]
#[require(Organs, Blades)]
pub struct Metamer {
    pub(crate) rank: u16,
    /// The stage, or growth unit, in which it was made.
    #[cfg_attr(
        not(feature = "viewer"),
        expect(dead_code, reason = "only the window shows it")
    )]
    pub(crate) stage: usize,
    /// On a jointed plant with a child automaton: the joint of its internode.
    pub(crate) node: Option<usize>,
}

impl Metamer {
    /// From 1 at the base of its axis.
    pub fn rank(&self) -> u16 {
        self.rank
    }
}

/// The blades of a metamer, which its stalks outlast.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Blades {
    /// How many have not yet fallen.
    pub left: u16,
    /// When the last of the others fell.
    pub fell_gdd: Option<f64>,
}

impl Blades {
    /// Notes that one has ended its life at a thermal time.
    pub fn lose_one(&mut self, gdd: f64) {
        self.left -= 1;
        self.fell_gdd = Some(self.fell_gdd.map_or(gdd, |last| last.max(gdd)));
    }
}
