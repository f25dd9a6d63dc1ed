//! What lets growth skip an organ that is not changing. None of it is biology, or alters a result.

use bevy::prelude::*;

use crate::model::plant::{ExtraAgeing, Outlook};

/// An organ's [`Outlook`], kept from step to step: working it out is most of a step's cost.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct NextTransition {
    /// `None` until the organ's first step.
    pub outlook: Option<Outlook>,
    /// Whether the organ's axis has changed since, which may have changed the outlook.
    pub is_stale: bool,
    /// The extra ageing that the outlook assumes.
    pub ageing_gdd: f64,
    /// What the body does until the transition, without shortage.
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
    /// The pace holds until the transition, unless the outlook is out of date.
    pub fn pace_until(&self, gdd: f64, ageing: &ExtraAgeing) -> Pace {
        let is_ahead = |outlook: &Outlook| outlook.next.is_none_or(|next| next.entered_gdd > gdd);
        let is_current = !self.is_stale && self.ageing_gdd == ageing.0;
        if is_current && self.outlook.as_ref().is_some_and(is_ahead) {
            self.pace
        } else {
            Pace::Stepping
        }
    }
}

/// Whether bodies may be looked at after this step. They always are at the end of a day.
#[derive(Resource, Clone, Copy)]
pub struct Watched(pub bool);
