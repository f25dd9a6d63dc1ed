//! Lengthening, branching and death. Every event has its exact thermal time, so the step's length changes nothing.

use std::collections::VecDeque;

use super::sprouting::{RootBud, RootZone};
use crate::model::lsystem::{Grammar, GrammarError, Unfolding};
use crate::model::plant::{ELONGATION, Root, RootProgress, RootSystem};

/// A lateral emerges this long after the tip has passed its site (assumed).
const LATERAL_DELAY_GDD: f64 = 35.0;
/// The last share of a root, which has no sites (assumed).
const BARE_TIP: f64 = 0.08;
/// The paper's highest order of lateral.
const HIGHEST_ORDER: u8 = 6;
/// A plant with more roots than this is taken for an explosion.
const MOST_ROOTS: usize = 150_000;

/// Grows one root system up to a thermal time.
pub struct RootGrower<'a> {
    pub system: &'a mut RootSystem,
    layers: &'a [RootZone],
    buds: VecDeque<RootBud>,
    gdd: f64,
}

impl<'a> RootGrower<'a> {
    /// With the buds that the shoot has brought.
    pub fn new(
        system: &'a mut RootSystem,
        layers: &'a [RootZone],
        buds: Vec<RootBud>,
        gdd: f64,
    ) -> Self {
        system.by_slice_cm.resize(layers.len(), 0.0);
        Self {
            system,
            layers,
            buds: buds.into(),
            gdd,
        }
    }

    fn slice(&self, height_cm: f32) -> usize {
        // Most roots are near the top.
        self.layers
            .iter()
            .position(|layer| layer.bottom_cm >= f64::from(-height_cm))
            .unwrap_or(self.layers.len() - 1)
    }

    /// Lengthens a root, and notes the sites that fall due. It stays among the growing if it has more to do.
    pub fn advance(&mut self, root: &mut Root) {
        let before = root.progress;
        let until_gdd = self.gdd.min(root.dies_gdd).max(root.progress.until_gdd);
        let from_cm = before.length_cm;
        let pace = self.layers[self.slice(root.path.corner(from_cm as f32).y)].pace;
        let grown_gdd = before.grown_gdd + pace * (until_gdd - before.until_gdd);
        root.progress = RootProgress {
            until_gdd,
            grown_gdd,
            pace,
            ..before
        };
        let to_cm = root.length_cm(until_gdd);
        root.progress.length_cm = to_cm;
        self.credit(root, (from_cm, to_cm), 1.0);
        if root.order < 2 && f64::from(-root.path.lowest_near(to_cm as f32)) > self.system.depth_cm
        {
            self.system.depth_cm = self
                .system
                .depth_cm
                .max(f64::from(-root.path.at(to_cm as f32).0.y));
        }
        let mut has_sites = false;
        while let Some(site_cm) = next_site_cm(root) {
            let due_gdd = root.growth_gdd * ELONGATION.time_of_share(site_cm / root.final_cm)
                + LATERAL_DELAY_GDD;
            if due_gdd > grown_gdd {
                has_sites = true;
                break;
            }
            let layer = &self.layers[self.slice(root.path.corner(site_cm as f32).y)];
            self.buds.push_back(RootBud::site(
                root,
                site_cm,
                layer,
                until_gdd - (grown_gdd - due_gdd) / pace,
            ));
            root.progress.sites += 1;
        }
        if self.gdd < root.dies_gdd && (has_sites || grown_gdd < root.growth_gdd) {
            self.system.growing.push(root.number);
        }
    }

    /// Adds a part of a root to the slices that it lies in, or with a `sign` of -1 takes it away.
    fn credit(&mut self, root: &Root, (from_cm, to_cm): (f64, f64), sign: f64) {
        for span in root
            .path
            .spans_from(from_cm as f32)
            .take_while(|span| f64::from(span.from) < to_cm)
        {
            let length_cm = to_cm.min(span.to.into()) - from_cm.max(span.from.into());
            if length_cm > 0.0 {
                let slice = self.slice(span.corner.y);
                self.system.by_slice_cm[slice] += sign * length_cm;
            }
        }
    }

    /// Takes a dead root out of the sums.
    pub fn bury(&mut self, root: &Root) {
        self.credit(root, (0.0, root.length_cm(root.dies_gdd)), -1.0);
    }

    /// Makes and grows the roots of every bud that is due, and of the buds on those.
    pub fn sprout(
        mut self,
        grammar: &Grammar,
        settings: &[f64],
    ) -> Result<Vec<Root>, GrammarError> {
        let mut born = Vec::with_capacity(self.buds.len());
        let floor_cm = self.layers[self.layers.len() - 1].bottom_cm as f32;
        let mut unfolding = Unfolding::default();
        while let Some(bud) = self.buds.pop_front() {
            let first = born.len();
            bud.sprout(grammar, (settings, &mut unfolding), floor_cm, &mut born)?;
            for root in &mut born[first..] {
                root.number = self.system.made;
                self.system.made += 1;
                self.advance(root);
                match root.dies_gdd > self.gdd {
                    true => self.system.deaths.file(root),
                    false => self.bury(root),
                }
            }
            if self.system.made + self.buds.len() > MOST_ROOTS {
                return Err(
                    grammar.explosion(&format!("a plant has over {MOST_ROOTS} roots and sites"))
                );
            }
        }
        Ok(born)
    }
}

/// How far along a root its next site is, if it has another. Each lies at random in its own stretch.
fn next_site_cm(root: &Root) -> Option<f64> {
    if root.spacing_cm == 0.0 {
        return None;
    }
    let sites = root.progress.sites;
    let site_cm =
        root.spacing_cm * (f64::from(sites) + 0.2 + 0.8 * root.key.child(u64::from(sites)).unit());
    (root.order < HIGHEST_ORDER && site_cm > 0.0 && site_cm < (1.0 - BARE_TIP) * root.final_cm)
        .then_some(site_cm)
}
