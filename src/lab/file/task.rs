//! What a lab file says of a step's task.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::lab::measuring::MeasureTask;

/// What a step asks.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Task {
    /// Only to read what it says.
    Read,
    /// To watch one try grow.
    Watch,
    Measure(MeasureTask),
    Reach(Goal),
    Number(NumberQuestion),
    Choose(Choice),
}

/// A target for tries. Halfway from `poor` to `good` earns half of the points.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Goal {
    pub goal: String,
    /// The formula that is to be high; at `poor` it earns nothing, and at `good` all.
    pub value: String,
    pub poor: String,
    pub good: String,
    /// How a try stands to the goal, as in "{profit:0} of {target:0} coins".
    #[serde(default)]
    pub standing: String,
    /// Smaller wins on the way, which earn praise and no points: a text, and a formula.
    #[serde(default)]
    pub feats: Vec<(String, String)>,
    /// What must hold for a try to count: a text, and a formula.
    #[serde(default)]
    pub provided: Vec<(String, String)>,
    /// The values of the controls among which the best trial is sought.
    #[serde(default)]
    pub search: BTreeMap<String, Vec<String>>,
    /// Or else the run that is the best.
    pub best: Option<String>,
}

/// A question whose answer is a number.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Question")]
pub struct NumberQuestion {
    pub ask: String,
    #[serde(default)]
    pub unit: String,
    pub answer: String,
    pub within: String,
    #[serde(default)]
    pub decimals: usize,
}

/// A question with answers to choose from.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Choice {
    pub ask: String,
    /// They are shown in an order that the class seed draws.
    pub options: Vec<ChoiceOption>,
    /// The option that the simulation should bear out, counted from 1.
    #[serde(default = "first_option")]
    pub lesson: u32,
    /// The student's own figures that settle it, which are shown when it is marked.
    #[serde(default)]
    pub evidence: String,
}

fn first_option() -> u32 {
    1
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Answer")]
pub struct ChoiceOption {
    pub text: String,
    /// The formula that makes it right.
    pub when: String,
    /// What is said to a student who chose it.
    #[serde(default)]
    pub reply: String,
}
