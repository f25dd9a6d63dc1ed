//! What holds a jointed plant together: its joints and, if it grows by a grammar, its string.

use std::collections::HashMap;
use std::sync::Arc;

use bevy::prelude::*;

use super::Axis;
use crate::math::Key;
use crate::model::lsystem::{Derivation, Grammar, GrammarError};
use crate::model::species::OrganKind;

/// Where an organ springs from.
#[derive(Clone, Copy, Debug)]
pub struct Joint {
    pub organ: Entity,
    /// The joint of the organ on whose end it stands; `None` for the seed.
    pub parent: Option<usize>,
    /// Its turn from that end, once it has opened.
    pub turn: Quat,
}

/// A plant's joints, each after its parent. A cereal has none.
#[derive(Component, Debug, Default)]
pub struct Skeleton(pub Vec<Joint>);

/// A plant's string, and the entities that its modules have become.
#[derive(Component, Debug)]
pub struct DerivedString {
    pub derivation: Derivation,
    /// The organs, by the identity of their modules.
    pub organs: HashMap<Key, GrammarOrgan>,
    /// The metamers, in order of birth.
    pub nodes: Vec<GrammarNode>,
    /// The axes, in order of birth.
    pub shoots: Vec<GrammarAxis>,
}

impl DerivedString {
    /// The nodes of the main stem that have been given a blade.
    pub fn main_stem_leaves(&self) -> u16 {
        self.nodes
            .iter()
            .filter(|node| node.shoot == 0 && node.organs[OrganKind::Blade as usize] > 0)
            .count() as u16
    }
}

/// The organ that a module has become.
#[derive(Clone, Copy, Debug)]
pub struct GrammarOrgan {
    pub entity: Entity,
    /// The index of its metamer.
    pub node: usize,
    /// The greatest size that its module has asked for.
    pub size: f64,
    /// The index of its plan in its species.
    pub plan: usize,
    /// How many organs the plant had before it.
    pub number: usize,
    /// The last step whose string held its module.
    pub seen: u32,
}

/// A metamer of a string.
#[derive(Clone, Copy, Debug)]
pub struct GrammarNode {
    pub entity: Entity,
    /// The index of its axis.
    pub shoot: usize,
    pub rank: u16,
    /// How many organs of each kind it has.
    pub organs: [u16; OrganKind::COUNT],
}

/// An axis of a string.
#[derive(Clone, Debug)]
pub struct GrammarAxis {
    pub entity: Entity,
    /// Its component as it was born.
    pub axis: Axis,
    pub nodes: u16,
}

/// Marks a plot whose grammar has failed.
#[derive(Component, Clone, Debug)]
pub struct GrammarFailure {
    pub fault: GrammarError,
    pub grammar: Arc<Grammar>,
    /// Whether that is the grammar of its roots, and not of its shoots.
    pub is_of_roots: bool,
}
