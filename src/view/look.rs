//! How a simulation is to be shown.

use bevy::prelude::*;
use clap::ValueEnum;

use crate::model::scenario::Scenario;
use crate::model::species::OrganKind;

/// How much is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Quality {
    /// For weak laptops: shade is estimated
    Low,
    /// More plants, and shadows
    Medium,
    /// Many more plants, finer shadows and smooth edges
    High,
    /// Every plant in full, to check the others against
    Reference,
}

impl Quality {
    /// How many times `low`'s triangles may be drawn.
    pub(super) fn budget(self) -> f32 {
        [1.0, 3.0, 10.0, f32::INFINITY][self as usize]
    }

    /// The side of the shadow map in texels, or 0 for none.
    pub(super) fn shadow_texels(self) -> u32 {
        [0, 2048, 4096, 4096][self as usize]
    }

    /// Samples in each pixel.
    pub(super) fn samples(self) -> u32 {
        [1, 1, 4, 4][self as usize]
    }
}

/// What the plants' colours stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum ColourBy {
    /// As they look
    #[default]
    Natural,
    /// The kind of organ
    #[value(alias = "kind", alias = "organ-kind")]
    Organ,
    /// Degree-days since an organ began to grow
    Age,
    /// The main stem, and each tiller or branch by the bud that it comes from
    Axis,
    /// Height above the ground
    Height,
    /// The day's light on an organ, as a share of that above the crop
    Light,
    /// How well green tissue is supplied with nitrogen
    Nitrogen,
    /// The order of branching, in shoots and in roots
    Order,
}

/// What a colour can stand for, at one point of an organ.
#[derive(Clone, Copy, Default)]
pub(super) struct Facts {
    /// `None` for a root.
    pub kind: Option<OrganKind>,
    /// How many branchings lie between it and the seed.
    pub order: usize,
    pub age_gdd: f32,
    /// The main-stem bud that its axis comes from; 0 on the main stem.
    pub bud: usize,
    pub height_m: f32,
    /// Its light for its area, over that on level ground above the crop.
    pub light: f32,
    /// From 0 where it is starved to 1 where it is well fed; `None` where it is dead.
    pub nitrogen: Option<f32>,
}

/// Okabe and Ito's palette, which colour-blind users can tell apart.
const CLASSES: [[u8; 3]; 7] = [
    [0, 158, 115],
    [86, 180, 233],
    [213, 94, 0],
    [204, 121, 167],
    [240, 228, 66],
    [0, 114, 178],
    [230, 159, 0],
];
/// The same colours, in an order that sets main axes off from what they bear.
const ORDERS: [[u8; 3]; 7] = [
    CLASSES[4], CLASSES[1], CLASSES[2], CLASSES[0], CLASSES[3], CLASSES[5], CLASSES[6],
];
/// Five stops of viridis.
const RAMP: [[u8; 3]; 5] = [
    [68, 1, 84],
    [59, 82, 139],
    [33, 145, 140],
    [94, 201, 98],
    [253, 231, 37],
];
const OLDEST_GDD: f32 = 1200.0;
const HIGHEST_M: f32 = 1.0;
const AXES_NAMED: usize = 6;
/// Each stop of the ramp has this many times the light of the one below.
const LIGHT_STEP: f32 = 3.0;
const BRIGHTEST: f32 = 0.81;
const DEAD: [u8; 3] = [150, 150, 150];

/// Kinds that one species has both of never share a colour.
fn kind_colour(kind: OrganKind) -> [u8; 3] {
    const COLOURS: [usize; OrganKind::COUNT] = [0, 1, 2, 3, 4, 4, 1, 3, 5, 6, 4, 4];
    CLASSES[COLOURS[kind as usize]]
}

impl ColourBy {
    /// Its name in a panel or a legend.
    pub fn title(self) -> &'static str {
        [
            "Natural",
            "Organ kind",
            "Age",
            "Axis",
            "Height",
            "Light",
            "Nitrogen",
            "Order",
        ][self as usize]
    }

    /// Whether an organ's colour can change while its shape and look do not.
    pub(super) fn changes_by_itself(self) -> bool {
        matches!(self, Self::Age | Self::Light)
    }

    /// The colour of class `index`, in sRGB.
    pub fn class_colour(index: usize) -> [u8; 3] {
        CLASSES[index % CLASSES.len()]
    }

    /// The colour of a share from 0 to 1, in sRGB from 0 to 1.
    pub(super) fn ramp(share: f32) -> Vec3 {
        let at = share.clamp(0.0, 1.0) * 3.999;
        let [below, above] =
            [0, 1].map(|next| Vec3::from(RAMP[at as usize + next].map(f32::from)) / 255.0);
        below.lerp(above, at.fract())
    }

    /// The colour in sRGB from 0 to 1, unless it is the natural one.
    pub(super) fn colour(
        self,
        Facts {
            kind,
            order,
            age_gdd,
            bud,
            height_m,
            light,
            nitrogen,
        }: Facts,
    ) -> Option<Vec3> {
        let unit = |rgb: [u8; 3]| Vec3::from(rgb.map(f32::from)) / 255.0;
        let ramp = Self::ramp;
        match self {
            Self::Natural => None,
            Self::Organ => kind.map(kind_colour).map(unit),
            Self::Order => Some(unit(ORDERS[order.min(ORDERS.len() - 1)])),
            Self::Age => Some(ramp(age_gdd / OLDEST_GDD)),
            Self::Axis => Some(unit(
                CLASSES[if bud == 0 {
                    0
                } else {
                    1 + (bud - 1) % AXES_NAMED
                }],
            )),
            Self::Height => Some(ramp(height_m / HIGHEST_M)),
            Self::Light => Some(ramp(
                1.0 + (light.max(1e-6) / BRIGHTEST).log(LIGHT_STEP) / 4.0,
            )),
            Self::Nitrogen => Some(nitrogen.map_or(unit(DEAD), ramp)),
        }
    }

    /// What each colour means.
    pub fn legend(self, scenario: &Scenario) -> Vec<([u8; 3], String)> {
        let stops = |label: &dyn Fn(f32) -> String| {
            (0u8..5)
                .rev()
                .map(|stop| {
                    (
                        RAMP[usize::from(stop)],
                        label(f32::from(stop) / 4.0) + if stop == 4 { " or more" } else { "" },
                    )
                })
                .collect()
        };
        let axis = |bud: usize| match bud {
            0 => "main stem".to_owned(),
            _ => format!("from bud {bud}, {}, …", bud + AXES_NAMED),
        };
        match self {
            Self::Natural => Vec::new(),
            Self::Organ => scenario
                .kinds()
                .into_iter()
                .map(|kind| (kind_colour(kind), kind.name().to_owned()))
                .collect(),
            Self::Age => stops(&|share| format!("{} °C·d", share * OLDEST_GDD)),
            Self::Axis => (0..=AXES_NAMED)
                .map(|bud| (CLASSES[bud], axis(bud)))
                .collect(),
            Self::Order => (0..)
                .zip(ORDERS)
                .map(|(order, colour)| (colour, format!("order {order}")))
                .collect(),
            Self::Height => stops(&|share| format!("{} m", share * HIGHEST_M)),
            Self::Light => stops(&|share| {
                format!(
                    "{:.0}% of full light",
                    100.0 * BRIGHTEST * LIGHT_STEP.powf(4.0 * share - 4.0)
                )
            }),
            Self::Nitrogen => {
                let words = [
                    "well fed",
                    "a little short",
                    "short",
                    "very short",
                    "starved",
                    "dead",
                ];
                RAMP.into_iter()
                    .rev()
                    .chain([DEAD])
                    .zip(words.map(str::to_owned))
                    .collect()
            }
        }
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

/// What is in the picture.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Framing {
    /// Every plot.
    #[default]
    Field,
    /// One sample plant, alone at the origin.
    Plant {
        /// The index of its plot.
        plot: usize,
        /// Its index in that plot.
        plant: usize,
    },
    /// A sample plant at the origin, with the soil cut away from its roots.
    Roots {
        /// The index of its plot.
        plot: usize,
        /// Its index in that plot.
        plant: usize,
    },
    /// One substructure of a tree, by its physiological age and its birth, against a plain ground.
    Substructure((u8, u16)),
    /// Some organs of a sample plant, against a plain ground.
    Organs {
        /// The index of its plot.
        plot: usize,
        /// Its index in that plot.
        plant: usize,
        /// The organs.
        organs: Vec<Entity>,
    },
}

/// The choices that change a plant's baked mesh.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Paint {
    /// What colours stand for.
    pub colour_by: ColourBy,
    /// The parts that are drawn.
    pub parts: Parts,
    /// The kinds of organ that are left out.
    pub hidden: [bool; OrganKind::COUNT],
    /// The organ that is picked out.
    pub highlight: Option<Entity>,
    /// The substructure whose copies are picked out: its physiological age and its birth.
    pub lit: Option<(u8, u16)>,
    /// What is in the picture.
    pub framing: Framing,
}

/// All the choices of how to show a simulation.
#[derive(Clone, Debug, PartialEq)]
pub struct Look {
    /// How much is drawn.
    pub quality: Quality,
    /// How plants are painted.
    pub paint: Paint,
    /// The solar hour at which the sun is held.
    pub hour: f32,
    /// The wind's clock, if it blows.
    pub wind_seconds: Option<f32>,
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
            wind_seconds: None,
        }
    }
}
