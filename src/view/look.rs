//! How a subject is to be shown.

use bevy::prelude::*;
use clap::ValueEnum;

use super::colouring::ColourBy;
use super::visitor::Visitor;
use crate::input::{Problem, Result};
use crate::model::field::FieldLayout;
use crate::model::species::OrganKind;
use crate::model::subject::Subject;

/// The most plants that `reference` draws: at a few thousand triangles each, devices give up on more.
pub const MOST_REFERENCE_PLANTS: u64 = 60_000;

/// How much is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
#[non_exhaustive]
pub enum Quality {
    /// For weak laptops: shade is estimated
    Low,
    /// More plants, and shadows
    Medium,
    /// Many more plants, finer shadows and smooth edges
    High,
    /// Every plant in full, to check the others against
    Reference,
    /// For stills and recordings: `high`, with many samples of sun, sky and lens
    Photo,
}

/// Which weather the sky and the ground show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum WeatherShown {
    /// Sunshine on every day
    Fair,
    /// Each day's own cloud, rain, frost and snow
    #[default]
    Daily,
    /// The mean of the days around, so that a time-lapse does not flicker
    Smoothed,
}

impl Quality {
    /// The one of four values, from `low` to `reference`, that belongs to it. `photo` takes that of `high`.
    pub(crate) fn pick<T: Copy>(self, values: [T; 4]) -> T {
        match self {
            Self::Photo => values[Self::High as usize],
            other => values[other as usize],
        }
    }

    /// How many times `low`'s triangles may be drawn.
    pub(super) fn budget(self) -> f32 {
        self.pick([1.0, 3.0, 10.0, f32::INFINITY])
    }

    /// Samples in each pixel.
    pub(super) fn samples(self) -> u32 {
        self.pick([1, 1, 4, 4])
    }
}

/// The parts of each plant that are drawn: the displays of the cotton paper, for any crop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Parts {
    /// The whole plant
    #[default]
    All,
    /// The main stem and its leaves; of a tree, the wood alone
    MainStem,
    /// The main stem bare, and the branches or tillers with their leaves
    Branches,
    /// Stems, and bolls, pods or spikes
    Fruit,
}

impl Parts {
    /// Its name in a panel.
    pub fn title(self) -> &'static str {
        [
            "Whole plant",
            "Main stem, leaves",
            "Branches, leaves",
            "Stems and fruit",
        ][self as usize]
    }

    /// Whether it has an organ of this kind, on the main stem or off it.
    pub(super) fn has(self, kind: OrganKind, is_on_main: bool) -> bool {
        match self {
            Self::All => true,
            Self::MainStem => is_on_main && !kind.is_fruit(),
            Self::Branches => kind.is_stem() || !(is_on_main || kind.is_fruit()),
            Self::Fruit => !kind.is_leaf() || kind == OrganKind::Sheath,
        }
    }
}

/// What is in the picture. `plot` and `plant` are indices of a plot and of its sample plant.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Framing {
    /// Every plot, or the whole grove.
    #[default]
    Field,
    /// One sample plant or tree, alone at the origin.
    Plant { plot: usize, plant: usize },
    /// A sample plant at the origin, with the soil cut away from its roots.
    Roots { plot: usize, plant: usize },
    /// One substructure of a tree, by its physiological age and its birth, against a plain ground.
    Substructure((u8, u16)),
    /// Some organs of a sample plant, against a plain ground.
    Organs {
        plot: usize,
        plant: usize,
        organs: Vec<Entity>,
    },
}

/// The choices that change a plant's baked mesh.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Paint {
    pub colour_by: ColourBy,

    pub parts: Parts,
    /// The kinds of organ that are left out.
    pub hidden: [bool; OrganKind::COUNT],
    /// Single organs that are left out, as one that a lab's tool has taken off.
    pub removed: Vec<Entity>,
    /// The organ that is picked out.
    pub highlight: Option<Entity>,
    /// The substructure whose copies are picked out: its physiological age and its birth.
    pub lit: Option<(u8, u16)>,
    pub framing: Framing,
}

/// All the choices of how to show a subject.
#[derive(Clone, Debug, PartialEq)]
pub struct Look {
    pub quality: Quality,
    pub paint: Paint,
    /// The solar hour at which the sun is held; noon is 12.
    pub hour: f32,
    pub weather: WeatherShown,
    pub visitor: Visitor,
    /// The wind's clock, if it blows.
    pub wind_seconds: Option<f32>,
    /// Whether each plot has a sign with its name.
    pub has_signs: bool,
    /// The longest side that the device allows a texture. WebGL2 promises only 2048.
    pub largest_texture_px: u32,
}

impl Look {
    /// Mid-morning light shows form better than noon's.
    pub const DEFAULT_HOUR: f32 = 10.0;

    /// The whole field in its natural colours, in still air.
    pub fn new(quality: Quality) -> Self {
        Self {
            quality,
            paint: Paint::default(),
            hour: Self::DEFAULT_HOUR,
            weather: WeatherShown::default(),
            visitor: Visitor::default(),
            wind_seconds: None,
            has_signs: true,
            largest_texture_px: u32::MAX,
        }
    }

    /// The side of the shadow map in texels, or 0 for none.
    pub(super) fn shadow_texels(&self) -> u32 {
        self.quality
            .pick([0, 2048, 4096, 4096])
            .min(self.largest_texture_px)
    }

    /// Refuses a look that a subject cannot be drawn with, naming the flag that asked for it.
    pub fn require_suits(&self, subject: &Subject) -> Result<()> {
        let refuse = |cause: &str, mend, flag| Err(Problem::new(cause, mend).at(flag));
        match (&self.paint.framing, subject.scenario()) {
            (Framing::Roots { .. }, None) => refuse(
                "trees grow no roots, nor does a grammar drawn alone",
                "use another camera, such as `plant`",
                "--camera",
            ),
            (Framing::Roots { plot, .. }, Some(scenario))
                if scenario.plots[*plot].rooted_plants == 0 =>
            {
                refuse(
                    "the plot grows no 3D roots",
                    "give it `rooted_plants: 2`",
                    "--camera",
                )
            }
            _ if !self.paint.colour_by.suits(subject) => refuse(
                "a tree cannot be coloured by that, nor can a grammar drawn alone",
                "use natural, organ, age or order",
                "--color-by",
            ),
            (Framing::Field, Some(scenario))
                if self.quality == Quality::Reference
                    && let plants = FieldLayout::new(scenario).plants()
                    && plants > MOST_REFERENCE_PLANTS =>
            {
                let cause = format!(
                    "`reference` draws every plant in full, and {plants} plants are over its limit of {MOST_REFERENCE_PLANTS}"
                );
                refuse(&cause, "use `high`, or smaller plots", "--quality")
            }
            _ => Ok(()),
        }
    }
}
