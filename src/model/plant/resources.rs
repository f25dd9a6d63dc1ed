//! Light, water, nitrogen and carbon: what a plot has of each, and what it lacks.

use std::sync::Arc;

use bevy::prelude::*;

use crate::model::environment::{Event, Nitrogen, SoilSlice, Water};
use crate::model::species::OrganKind;

/// A plot's fruits, and its other organs that have begun to grow, at the end of the last day, plant by plant.
#[derive(Component, Debug, Default)]
pub struct OrganList(pub Vec<(Entity, OrganKind)>);

/// An organ's PAR on the last day, for its area, over the PAR on level ground above the crop.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
pub struct OrganLight {
    /// From the sun.
    pub direct: f64,
    /// From the sky.
    pub diffuse: f64,
}

impl OrganLight {
    /// From both.
    pub fn total(&self) -> f64 {
        self.direct + self.diffuse
    }
}

/// A plot's light on the last day. Shares are of the PAR above the crop.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
pub struct Interception {
    /// The PAR above the crop.
    pub par_mj_m2: f64,
    /// The share that came from the sky.
    pub diffuse_share: f64,
    /// The share that did not reach the soil.
    pub share: f64,
    /// The same at noon.
    pub noon_share: f64,
    /// The share that fell on green tissue.
    pub green_share: f64,
    /// The share that fell in each tenth of the canopy's height, from the ground.
    pub by_layer: [f64; 10],
}

impl Interception {
    /// The share that gets down to the ground, and to the top of each layer from there up.
    pub fn reaching(&self) -> [f64; 11] {
        std::array::from_fn(|level| 1.0 - self.by_layer[level..].iter().sum::<f64>())
    }
}

/// A plot's soil, and what is done to it.
#[derive(Component, Clone, Debug)]
pub struct PlotSoil {
    /// The profile.
    pub soil: Arc<[SoilSlice]>,
    /// Its water.
    pub water: Water,
    /// Its nitrogen.
    pub nitrogen: Nitrogen,
    /// The management, in order of date.
    pub events: Vec<Event>,
    /// Whether the crop is kept from drought.
    pub unlimited_water: bool,
    /// Whether it is kept from lacking nitrogen.
    pub unlimited_nitrogen: bool,
    /// How deep the roots have gone.
    pub root_depth_cm: f64,
    /// The living length of 3D roots in each slice, for each cm² of ground; empty where roots are a depth profile.
    pub root_cm_per_cm2: Vec<f64>,
}

/// The dry matter of one organ.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Mass {
    /// What it has.
    pub dry_g: f64,
    /// The share of it that had senesced when it last gave some back.
    pub returned: f32,
}

/// A crop's dry matter, in g per m² of ground.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
pub struct Carbon {
    /// Left in the seed.
    pub seed: f64,
    /// In the shoot organs that are on the plants, dead or alive, without grain.
    pub organs: f64,
    /// Stored in the shoot, and free to move.
    pub reserves: f64,
    /// In grain, seed or seed cotton.
    pub grain: f64,
    /// In roots.
    pub roots: f64,
    /// In organs that have fallen.
    pub litter: f64,
    /// Bolls or pods per m² that the plants have kept.
    pub fruits_per_m2: f64,
    /// All that light has made.
    pub produced: f64,
    /// The grains or seeds per m² that growth has made room for.
    pub grains_per_m2: f64,
    /// The grain that there would be, had it never lacked anything while filling.
    pub grain_wanted: f64,
}

impl Carbon {
    /// All that is above the ground.
    pub fn shoot(&self) -> f64 {
        self.organs + self.reserves + self.grain
    }
}

/// A crop's nitrogen, in kg per hectare.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
pub struct CropNitrogen {
    /// In the whole crop.
    pub held: f64,
    /// Of that, what came with the seed.
    pub sown: f64,
    /// What was fixed from the air.
    pub fixed: f64,
    /// What was given to keep it from lacking any.
    pub given: f64,
}

/// How well a crop is supplied, from 0 to 1; 1 is no shortage.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
pub struct Sufficiency {
    /// The day's transpiration over its demand.
    pub water: f64,
    /// How freely water lets organs expand, which suffers before transpiration does.
    pub turgor: f64,
    /// The crop's nitrogen over its critical amount.
    pub nitrogen: f64,
    /// Dry matter supplied over that wanted by growing organs, in recent days.
    pub carbon: f64,
    /// `water` in recent days.
    pub recent_water: f64,
    /// Growth for each degree-day in recent weeks, over that of a closed, well-fed canopy; may pass 1.
    pub vigour: f64,
    /// The water in reach of the roots over field capacity, unless the crop is being kept from drought.
    pub soil_water: Option<f64>,
    /// The crop's nitrogen over its critical amount, which may pass 1, unless it is kept from lacking any.
    pub nitrogen_content: Option<f64>,
    /// The sum of `soil_water` since flowering, and its days.
    pub boll_water: (f64, u32),
}

impl Default for Sufficiency {
    fn default() -> Self {
        Self {
            water: 1.0,
            turgor: 1.0,
            nitrogen: 1.0,
            carbon: 1.0,
            recent_water: 1.0,
            vigour: 0.0,
            soil_water: None,
            nitrogen_content: None,
            boll_water: (0.0, 0),
        }
    }
}

/// What the last day's shortages do to organs, step by step, through the next.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
pub struct StressEffects {
    /// The share of their growth that the most sensitive organs achieve, for all that water and nitrogen care.
    pub expansion: f64,
    /// The same for the length and the width of fruits.
    pub fruit: [f64; 2],
    /// The same, for all that carbon cares.
    pub fed: f64,
    /// The share of that growth that a regulator leaves to all but fruits.
    pub regulated: f64,
    /// The extra degree-days by which grown organs age for each one that passes.
    pub ageing: f64,
    /// How tightly blades roll, from 0 to 1.
    pub rolling: f32,
    /// How pale the lack of nitrogen makes the lowest leaves, from 0 to 1.
    pub pallor: f32,
    /// How plump grains are, from 0 to 1.
    pub plumpness: f32,
}

impl StressEffects {
    /// How freely buds grow, under the worst of the shortages.
    pub fn vigour(&self) -> f64 {
        self.expansion.min(self.fed)
    }
}

impl Default for StressEffects {
    fn default() -> Self {
        Self {
            expansion: 1.0,
            fruit: [1.0; 2],
            fed: 1.0,
            regulated: 1.0,
            ageing: 0.0,
            rolling: 0.0,
            pallor: 0.0,
            plumpness: 1.0,
        }
    }
}
