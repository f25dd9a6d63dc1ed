//! Where the trees of a scenario's grove stand.

use std::sync::Arc;

#[cfg(feature = "viewer")]
use bevy::prelude::*;

use crate::input::Result;
#[cfg(feature = "viewer")]
use crate::math::{Key, turn};
use crate::model::scenario::{GrovePlan, Scenario};
use crate::model::tree::{Grove, TreeModel};

impl GrovePlan {
    /// Its trees at their age. Fails if the tree's file is unsound, or the tree too large to build.
    pub fn grow(&self) -> Result<Grove> {
        let model = TreeModel::parse(self.tree.clone())?;
        let model = model.edited(|file| file.grove.trees = self.trees)?;
        let age = self.age.unwrap_or(model.last_cycle());
        Grove::new(Arc::new(model), age as f32)
    }

    /// The ground of its trees, each with its share of the spacing.
    #[cfg(feature = "viewer")]
    pub fn area(&self) -> Rect {
        let columns = self.trees.div_ceil(self.rows);
        let places = UVec2::new(columns, self.trees.div_ceil(columns));
        Rect::from_center_size(self.centre, places.as_vec2() * self.spacing_m)
    }

    /// Each tree, a little off its place, and with a turn and a size of its own.
    #[cfg(feature = "viewer")]
    pub fn standing(&self) -> impl Iterator<Item = Transform> {
        let columns = self.trees.div_ceil(self.rows);
        (0..self.trees).map(move |tree| {
            let mut random = Key::new(self.item as u64).child(tree.into()).stream();
            let off =
                Vec2::new(random.signed(), random.signed()) * 0.18 * f32::from(self.trees > 1);
            let place = UVec2::new(tree % columns, tree / columns).as_vec2() + 0.5 + off;
            let at = self.area().min + place * self.spacing_m;
            Transform::from_xyz(at.x, 0.0, at.y)
                .with_rotation(turn(Vec3::Y, std::f32::consts::PI * random.signed()))
                .with_scale(Vec3::splat(1.0 + 0.14 * random.signed()))
        })
    }
}

/// Refuses a scenario with a grove that cannot be grown.
pub fn check_groves(scenario: &Scenario) -> Result<()> {
    for grove in &scenario.landmarks.groves {
        let field = scenario.document.field("landmarks").item(grove.item);
        grove.grow().map_err(|problem| field.blame(problem))?;
    }
    Ok(())
}
