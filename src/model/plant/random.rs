//! Random numbers for users' plugins.

use jiff::civil::Date;

use crate::math::Key;
use crate::model::environment::calendar::days_between;

/// The address of a random number: the scenario's seed, a plot, plant or organ, a purpose, and any
/// further steps.
///
/// The same address always gives the same number, whatever else has been drawn, so a replay repeats
/// itself and one plugin cannot disturb another. For a new number, make a new address with
/// [`on`](Self::on) or [`child`](Self::child).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Random(Key);

impl Random {
    /// The first step keeps a user's purposes apart from the model's own.
    pub(super) fn new(owner: Key, purpose: &str) -> Self {
        Self(owner.named("plugins").named(purpose))
    }

    /// Another address for each day.
    #[must_use]
    pub fn on(self, date: Date) -> Self {
        let days = days_between(Date::ZERO, date);
        Self(self.0.named("date").child(days as u64))
    }

    /// Another address for each index.
    #[must_use]
    pub fn child(self, index: u64) -> Self {
        Self(self.0.child(index))
    }

    /// The number at this address, uniform from 0 up to 1.
    pub fn uniform(self) -> f64 {
        self.0.unit()
    }

    /// A normal deviate at this address, with mean 0 and standard deviation 1.
    pub fn normal(self) -> f64 {
        self.0.stream().normal()
    }
}
