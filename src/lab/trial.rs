//! What a student has set.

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
}
