//! What a student has set, and the scope in which formulas speak of it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Values by the name of their control.
pub type ControlValues = BTreeMap<String, f64>;

/// One setting of everything that a student can change.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Trial {
    /// Every control; one that is set by turns has their sum.
    pub values: ControlValues,
    /// The day and the values of each turn.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub turns: Vec<(i64, ControlValues)>,
    /// The shoot's grammar, in place of the cultivar's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rules: Option<String>,
}

/// What the names of a formula stand for.
#[derive(Clone, Copy)]
pub struct FormulaScope<'a> {
    pub(super) trial: &'a Trial,
    /// With `day` among them, figures are of that day.
    pub(super) locals: &'a [(&'a str, f64)],
    /// How many formulas are waiting for this one, by which a circle is noticed.
    pub(super) depth: u8,
}

impl Trial {
    /// Adds a turn.
    pub fn play(&mut self, day: i64, values: ControlValues) {
        let names: Vec<String> = values.keys().cloned().collect();
        self.turns.push((day, values));
        for name in names {
            let doses = self.turns.iter().filter_map(|(_, turn)| turn.get(&name));
            let total = doses.sum();
            self.values.insert(name, total);
        }
    }

    /// The scope in which formulas speak of this trial, and of these local names.
    pub fn with<'a>(&'a self, locals: &'a [(&'a str, f64)]) -> FormulaScope<'a> {
        FormulaScope {
            trial: self,
            locals,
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
