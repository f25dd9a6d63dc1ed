//! The groves of a scenario, drawn among its crops and in the crops' season.

use std::sync::Arc;

use bevy::prelude::*;

use crate::input::Document;
use crate::model::scenario::Scenario;
use crate::model::tree::{Grove, LeafKind, SubstructureId};
use crate::view::frame::Frame;
use crate::view::grove::GroveComposer;
use crate::view::tree_season::TreeSeason;
use crate::view::{Look, Parts};

/// The share of a grove's usual organs that all the trees of a field may show, beside its crops.
const ORGANS_SHARE: f32 = 0.3;

struct StandingGrove {
    grove: Grove,
    /// Each tree's place in the library, and its transform.
    trees: Vec<(usize, Transform)>,
    composer: GroveComposer,
}

/// Keeps its trees for as long as the scenario's file is the same, whatever is done to the plots.
#[derive(Default)]
pub struct StationTrees {
    document: Option<Arc<Document>>,
    groves: Vec<StandingGrove>,
}

impl StationTrees {
    fn grow(&mut self, scenario: &Scenario) {
        if (self.document.as_ref()).is_some_and(|known| Arc::ptr_eq(known, &scenario.document)) {
            return;
        }
        self.document = Some(scenario.document.clone());
        // A grove that cannot be grown is refused when its subject is opened.
        let groves = scenario.landmarks.groves.iter().filter_map(|plan| {
            let grove = plan.grow().ok()?;
            let variants = (0..grove.plan.model.variants).cycle();
            let placed =
                |(variant, tree)| Some((grove.place_of(SubstructureId::tree(variant))?, tree));
            Some(StandingGrove {
                trees: variants.zip(plan.standing()).filter_map(placed).collect(),
                grove,
                composer: default(),
            })
        });
        self.groves = groves.collect();
    }

    /// Adds the trees and their shadows. Broad leaves follow the season, and needles stay.
    pub fn add_to(
        &mut self,
        frame: &mut Frame,
        scenario: &Scenario,
        look: &Look,
        season: TreeSeason,
    ) {
        self.grow(scenario);
        let mut whole = look.clone();
        whole.paint = default();
        whole.paint.colour_by = look.paint.colour_by;
        let share = ORGANS_SHARE / (self.groves.len() as f32).sqrt();
        let mut added = Vec::new();
        for StandingGrove {
            grove,
            trees,
            composer,
        } in &mut self.groves
        {
            let is_broad = grove.plan.model.leaf.kind == LeafKind::Broad;
            composer.season = is_broad.then_some(season);
            // Cones are left out: from across a field, the few that stand for all would be blots.
            whole.paint.parts = if is_broad {
                Parts::All
            } else {
                Parts::Branches
            };
            let first = frame.copies.len();
            let crown = composer
                .add_trees(frame, grove, trees, &whole, share)
                .crown();
            added.push((first..frame.copies.len(), crown));
        }
        // A frame knows one crown: the tallest. The other trees count as smaller copies of it.
        let crowns = added.iter().map(|(_, crown)| *crown);
        frame.crown = crowns
            .max_by(|a, b| a.x.total_cmp(&b.x))
            .unwrap_or(frame.crown);
        for (copies, crown) in added {
            for copy in &mut frame.copies[copies] {
                copy.tree[2] *= crown.x / frame.crown.x;
            }
        }
    }
}
