//! The trunk, branches and twigs of the tree on show, where they stand.

use bevy::prelude::*;

use crate::app::lab::tools::hands::Hands;
use crate::model::tree::{Grove, Substructure, SubstructureId};

/// One copy of a substructure.
#[derive(Clone, Copy)]
pub struct Limb<'a> {
    pub grove: &'a Grove,
    pub own: &'a Substructure,
    /// From its own frame to the tree's.
    pub place: Transform,
}

impl<'a> Limb<'a> {
    /// `None` unless a tree is on show.
    pub fn shown_trunk(hands: &'a Hands) -> Option<Self> {
        Self::trunk(hands.playback.as_deref()?.shown().grove()?)
    }

    fn trunk(grove: &'a Grove) -> Option<Self> {
        Self::named(grove, SubstructureId::tree(0), Transform::IDENTITY)
    }

    fn named(grove: &'a Grove, name: SubstructureId, place: Transform) -> Option<Self> {
        let own = grove.substructures().nth(grove.place_of(name)?)?;
        Some(Self { grove, own, place })
    }

    /// The shoots at each node that has some, from the base. The first of each keeps its place whatever their number.
    pub fn whorls(&self) -> Vec<Vec<Self>> {
        let whorls = self.own.buds.chunk_by(|a, b| a.on == b.on).map(|whorl| {
            Vec::from_iter(whorl.iter().filter_map(|bud| {
                let place = self.place * Transform::from_isometry(bud.place);
                Self::named(self.grove, bud.name, place)
            }))
        });
        whorls.filter(|whorl| !whorl.is_empty()).collect()
    }

    /// The first shoot of a whorl, counted from 0; of the last whorl if there are too few.
    pub fn shoot(&self, whorl: usize) -> Option<Self> {
        let whorls = self.whorls();
        Some(whorls.get(whorl).or(whorls.last())?[0])
    }

    /// The point a share of the way along its stem, by internodes.
    pub fn point(&self, share: f32) -> Vec3 {
        let stem = &self.own.stem;
        let along = share * stem.len() as f32;
        let index = (along as usize).min(stem.len() - 1);
        let internode = stem[index];
        let rest = Vec3::Y * internode.length_m * (along - index as f32);
        self.place * (internode.base + internode.rotation * rest)
    }

    /// The cycles in which it has grown.
    pub fn years(&self) -> f32 {
        let last = self.own.stem[self.own.stem.len() - 1];
        f32::from(last.cycle + 1 - self.own.name.born)
    }

    /// The level direction in which its first bud points, awake or not.
    pub fn side(&self) -> Option<Vec3> {
        let states = &self.grove.plan.model.ages[usize::from(self.own.name.age)].metamers;
        let mut stem = self.own.stem.iter();
        let node = stem.find(|internode| states[usize::from(internode.state)].bud_age.is_some())?;
        let way = self.place.rotation * node.rotation * Vec3::X;
        way.with_y(0.0).try_normalize()
    }

    /// The width and the height that a trunk and its branches take up.
    pub fn size_m(&self) -> Vec2 {
        let limbs = self.whorls().into_iter().flatten().chain([*self]);
        let tips = limbs.map(|limb| limb.point(1.0));
        tips.fold(Vec2::ZERO, |size, tip| {
            size.max(Vec2::new(2.0 * tip.xz().length(), tip.y))
        })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::model::tree::TreeModel;

    fn grove(buds: u32) -> Grove {
        let pine = TreeModel::load("pine").unwrap();
        let model = pine.edited(|file| {
            file.variants = 1;
            let states = file.ages[0].metamers.iter_mut();
            for state in states.filter(|state| state.buds > 0) {
                state.buds = buds;
            }
        });
        Grove::new(Arc::new(model.unwrap()), 4.0).unwrap()
    }

    #[test]
    fn the_first_branch_stays_at_the_trees_side_however_many_there_are() {
        for buds in [2, 5] {
            let grove = grove(buds);
            let trunk = Limb::trunk(&grove).unwrap();
            assert_eq!(trunk.whorls()[0].len(), buds as usize);
            assert_eq!(trunk.years(), 4.0);
            let branch = trunk.shoot(0).unwrap();
            let way = (branch.point(1.0) - branch.point(0.0)).with_y(0.0);
            assert!(way.normalize().dot(trunk.side().unwrap()) > 0.99);
            assert!(trunk.size_m().y >= trunk.point(1.0).y);
        }
    }
}
