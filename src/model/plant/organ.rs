//! Organs.

use bevy::prelude::*;

use super::{AutomatonState, Mass, OrganLight};
use crate::math::{Key, mix};
use crate::model::species::{OrganKind, Process};

/// An organ of any kind.
#[derive(Component, Clone, Copy, Debug)]
#[require(
    NextTransition,
    OrganBody,
    EarlierBody,
    Expansion,
    FinalSize,
    ExtraAgeing,
    Mass,
    OrganLight,
    Active
)]
pub struct Organ {
    /// Its kind.
    pub kind: OrganKind,
    /// The index of its plan in its species.
    pub plan: usize,
    /// The rank of its metamer.
    pub rank: u16,
    /// Its number among the organs of its kind in that metamer, from 0.
    pub nth: u16,
    /// The factor that a grammar puts on its size.
    pub size: f64,
    /// Its axis.
    pub axis: Entity,
    /// Its random stream.
    pub key: Key,
}

/// The micro automaton of an organ.
#[derive(Component, Clone, Copy, Debug)]
pub struct OrganLife(pub AutomatonState);

/// What an organ's automaton is known to do next. Working that out takes its axis, and is most of a step's cost.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct NextTransition {
    /// Its plot, unless its axis or its state has changed since this was worked out.
    pub plot: Option<Entity>,
    /// The wear that it was worked out for.
    pub wear_gdd: f64,
    /// Its next transition, as far as that can be foreseen.
    pub next: Option<AutomatonState>,
    /// What its state does, and in how long.
    pub process: Option<(Process, f64)>,
    /// What its body does until then, without shortage.
    pub pace: Pace,
}

/// How an organ's body changes between transitions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pace {
    /// Not at all.
    #[default]
    Still,
    /// By a closed form of thermal time, so it need be worked out only when it is looked at.
    Coasting,
    /// In a way that takes every step.
    Stepping,
}

impl NextTransition {
    /// Its pace up to a thermal time.
    pub fn pace_until(&self, gdd: f64, wear: &ExtraAgeing) -> Pace {
        let holds = self.plot.is_some()
            && self.wear_gdd == wear.0
            && self.next.is_none_or(|next| next.entered_gdd > gdd);
        if holds { self.pace } else { Pace::Stepping }
    }
}

/// Where an organ's expansion stands. While it coasts, growth counts from one base, and so is the same in any number of parts.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Expansion {
    /// The shares of its final length and width that were due when it was last worked out.
    pub shares: [f64; 2],
    /// The shares that growth counts from.
    pub base_shares: [f64; 2],
    /// Its length and width then.
    pub base_cm: [f32; 2],
    /// The day of the season on which they were taken.
    pub day: u32,
}

impl Expansion {
    /// Counts from where a body now stands.
    pub fn rebase(&mut self, body: &OrganBody, day: u32) {
        *self = Self {
            shares: self.shares,
            base_shares: self.shares,
            base_cm: [body.length_cm, body.width_cm],
            day,
        };
    }
}

/// Whether bodies may be looked at after this step. They always are at the end of a day.
#[derive(Resource, Clone, Copy)]
pub struct Watched(pub bool);

/// Marks an organ whose automaton has not ended. The others cost growth nothing.
#[derive(Component, Default)]
pub struct Active;

/// The degree-days by which shortage has brought an organ's senescence forward.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct ExtraAgeing(pub f64);

/// The size that an organ reaches without shortage, and when; all 0 until it starts.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
pub struct FinalSize {
    /// Its length.
    pub length_cm: f64,
    /// Its width or diameter.
    pub width_cm: f64,
    /// When expansion starts.
    pub start_gdd: f64,
    /// How long expansion lasts.
    pub duration_gdd: f64,
    /// How much of that passes before an organ with a curve of its own is on that curve, and is said to appear.
    pub lead_gdd: f64,
}

/// A boll or a pod.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Fruit {
    /// When the plant chose to keep it.
    pub kept_gdd: Option<f64>,
    /// The share of its filling that is due by now.
    pub due: f64,
    /// The share that it has asked the plant for.
    pub asked: f64,
}

/// All that can be seen of an organ. Each share runs from 0 to 1; only the last two can fall.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
pub struct OrganBody {
    /// Its length.
    pub length_cm: f32,
    /// Its width or diameter.
    pub width_cm: f32,
    /// The share of its expansion that is done.
    pub grown: f32,
    /// How far a leaf has leant out, a stem has turned woody, or a square has swollen.
    pub settled: f32,
    /// How far flowering has gone.
    pub flowered: f32,
    /// How full its grains are.
    pub filled: f32,
    /// The share that has lost its green.
    pub senesced: f32,
    /// How far it has dried.
    pub shrivelled: f32,
    /// How far it has dropped off.
    pub fallen: f32,
    /// How tightly drought has rolled a blade, or how far it has wilted a leaf.
    pub rolled: f32,
    /// How pale it is for lack of nitrogen.
    pub pallor: f32,
}

impl OrganBody {
    /// The body a `share` of the way from this one to `later`.
    pub fn towards(&self, later: &Self, share: f32) -> Self {
        Self {
            length_cm: mix(self.length_cm, later.length_cm, share),
            width_cm: mix(self.width_cm, later.width_cm, share),
            grown: mix(self.grown, later.grown, share),
            settled: mix(self.settled, later.settled, share),
            flowered: mix(self.flowered, later.flowered, share),
            filled: mix(self.filled, later.filled, share),
            senesced: mix(self.senesced, later.senesced, share),
            shrivelled: mix(self.shrivelled, later.shrivelled, share),
            fallen: mix(self.fallen, later.fallen, share),
            rolled: mix(self.rolled, later.rolled, share),
            pallor: mix(self.pallor, later.pallor, share),
        }
    }
}

/// The body one step ago, so that a picture can fall between two steps.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
pub struct EarlierBody(pub OrganBody);
