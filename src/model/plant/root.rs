//! Roots. A root is one entity, since it has no nodes; its lengths are in cm, in its plant's frame.

use std::sync::LazyLock;

use bevy::prelude::*;

use super::Roots;
use crate::math::{Key, Logistic, Ramp, Spline};

/// The curve of a root's length, over a growth that lasts 1: eq. 5 of the rice-root paper, at an assumed rate.
pub static ELONGATION: LazyLock<Ramp> = LazyLock::new(|| {
    Logistic {
        a: 1.0,
        b: 6.0,
        c: 5.0,
    }
    .ramp()
});

/// What a root springs from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The seed: a seminal root, or a taproot.
    Seed,
    /// This metamer of the shoot.
    Node(Entity),
    /// The root of this number in its plant's list.
    Root(usize),
}

/// One root.
#[derive(Component, Clone, Debug)]
pub struct Root {
    pub origin: Origin,
    /// 0 for a seminal or a nodal root, and 1 to 6 for laterals.
    pub order: u8,
    /// Its number in its plant's list.
    pub number: usize,
    pub key: Key,
    /// The whole of the way that it will go.
    pub path: Spline,
    /// How far along its parent it springs.
    pub base_cm: f32,
    pub final_cm: f64,
    /// The diameter that its base reaches.
    pub diameter_mm: f32,
    /// How long it grows in moist soil.
    pub growth_gdd: f64,
    /// The distance between the sites of its laterals; 0 if it has none.
    pub spacing_cm: f64,
    pub born_gdd: f64,
    /// When it dies, which is no later than its parent does.
    pub dies_gdd: f64,
    pub progress: RootProgress,
}

/// The part of a root that changes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RootProgress {
    /// The thermal time up to which it has been grown.
    pub until_gdd: f64,
    /// The part of its age that has counted towards its length.
    pub grown_gdd: f64,
    /// The share of thermal time that counted when it was last grown.
    pub pace: f64,
    /// How many of its sites have had their chance.
    pub sites: u32,
    /// Its length at `until_gdd`.
    pub length_cm: f64,
}

impl Root {
    /// Its length at a thermal time at or soon after that up to which it has been grown.
    pub fn length_cm(&self, gdd: f64) -> f64 {
        let RootProgress {
            until_gdd,
            grown_gdd,
            pace,
            ..
        } = self.progress;
        self.final_cm
            * ELONGATION
                .share((grown_gdd + pace * (gdd.min(self.dies_gdd) - until_gdd)) / self.growth_gdd)
    }

    /// Its diameter at a distance along it, when it has a length. A root thickens as it lengthens, and most at its base.
    pub fn diameter_mm_at(&self, distance_cm: f32, length_cm: f32) -> f32 {
        let tip_mm = (0.6 * self.diameter_mm).min(0.8);
        let beyond = (length_cm - distance_cm) / self.final_cm as f32;
        let thickening = if self.diameter_mm > 2.0 {
            0.15 * beyond + 0.85 * beyond.powi(9)
        } else {
            beyond
        };
        tip_mm + (self.diameter_mm - tip_mm) * thickening
    }

    /// What botanists call it.
    pub fn kind(&self) -> &'static str {
        match self.origin {
            Origin::Seed => "seminal",
            Origin::Node(_) => "nodal",
            Origin::Root(_) => "lateral",
        }
    }
}

/// The sums and the schedule of a plant that grows 3D roots.
#[derive(Component, Clone, Debug, Default)]
#[require(Roots)]
pub struct RootSystem {
    /// Whether its seed has put out its roots.
    pub has_germinated: bool,
    pub made: usize,
    /// The living length in each slice of soil.
    pub by_slice_cm: Vec<f64>,
    /// The deepest that a root has gone.
    pub depth_cm: f64,
    /// The numbers of the roots that are still growing or branching. The others cost growth nothing.
    pub growing: Vec<usize>,
    /// When its living roots die.
    pub deaths: Deaths,
    /// For each of its axes, how many nodes have had their chance to root.
    pub nodes_tried: Vec<u16>,
}

/// The whole degree-day in which each living root dies, and its number, filed by stretches of thermal time.
#[derive(Clone, Debug, Default)]
pub struct Deaths(Vec<Vec<(u32, u32)>>);

impl Deaths {
    const STRETCH_GDD: usize = 256;

    pub fn file(&mut self, root: &Root) {
        let stretch = root.dies_gdd as usize / Self::STRETCH_GDD;
        if stretch >= self.0.len() {
            self.0.resize(stretch + 1, Vec::new());
        }
        self.0[stretch].push((root.dies_gdd as u32, root.number as u32));
    }

    /// Takes out the numbers of those that have died by a thermal time, the earliest first.
    pub fn take_until(&mut self, gdd: f64) -> Vec<usize> {
        let stretches = self.0.iter_mut().take(gdd as usize / Self::STRETCH_GDD + 1);
        let mut dead: Vec<_> = stretches
            .flat_map(|filed| filed.extract_if(.., |root| root.0 <= gdd as u32))
            .collect();
        dead.sort_unstable();
        dead.into_iter()
            .map(|(_, number)| number as usize)
            .collect()
    }
}
