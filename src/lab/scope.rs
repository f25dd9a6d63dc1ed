//! What the names of a formula stand for.

use super::record::StepRecord;
use super::trial::Trial;

/// What comes before a step's name for the student's own data.
pub const OWN: &str = "my_";
/// What can be asked of a step's readings. The first three are of the curve through them.
pub const SUMMARIES: [&str; 13] = [
    "a", "b", "c", "count", "mean", "least", "most", "first_x", "first_y", "middle_x", "middle_y",
    "last_x", "last_y",
];

/// A trial, some local names, and the student's own data.
#[derive(Clone, Copy)]
pub struct FormulaScope<'a> {
    pub(super) trial: &'a Trial,
    /// With `day` among them, figures are of that day.
    pub(super) locals: &'a [(&'a str, f64)],
    /// What the student has done in each step, for the names that start with `my_`.
    pub(super) own: &'a [StepRecord],
    /// How many formulas are waiting for this one, by which a circle is noticed.
    pub(super) depth: u8,
}

impl Trial {
    /// The scope in which formulas speak of this trial, and of these local names.
    pub fn with<'a>(&'a self, locals: &'a [(&'a str, f64)]) -> FormulaScope<'a> {
        FormulaScope {
            trial: self,
            locals,
            own: &[],
            depth: 0,
        }
    }

    /// The scope in which formulas speak of this trial at the end of its season.
    pub fn scope(&self) -> FormulaScope<'_> {
        self.with(&[])
    }
}

impl FormulaScope<'_> {
    pub(super) fn at_depth(self, depth: u8) -> Self {
        Self { depth, ..self }
    }

    pub(super) fn local(&self, name: &str) -> Option<f64> {
        let found = self.locals.iter().find(|(known, _)| *known == name);
        found.map(|(_, value)| *value)
    }
}
