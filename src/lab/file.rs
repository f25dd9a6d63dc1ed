//! What a lab file says. A formula is arithmetic on named figures; a text may hold formulas in braces.
//!
//! A file may write a type's name before its brackets, so each `rename` is part of the format.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::instrument::Instrument;
use super::notebook::{CurveShape, Notebook, Reading};
use crate::input::{Document, Problem};

/// Formulas by the name of the control that each sets.
pub type ControlFormulas = BTreeMap<String, String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Lab")]
pub struct LabFile {
    pub(super) format: u32,
    /// Its place in a course.
    #[serde(default)]
    pub number: u32,
    pub title: String,
    /// One line that draws a student in.
    #[cfg_attr(
        not(feature = "viewer"),
        expect(dead_code, reason = "only the window shows it")
    )]
    pub teaser: String,
    pub minutes: u32,
    /// The learning goals.
    pub goals: Vec<String>,
    #[serde(default)]
    #[cfg_attr(
        not(feature = "viewer"),
        expect(dead_code, reason = "only the window shows it")
    )]
    pub glossary: BTreeMap<String, String>,
    /// The date of day 0.
    pub(super) origin: Option<String>,
    /// What the class seed draws.
    #[serde(default)]
    pub numbers: Vec<ClassNumber>,
    /// A scenario of one plot, or a tree.
    #[serde(rename = "subject")]
    _subject: IgnoredAny,
    /// Fields of the subject, each with the text that it is set to.
    #[serde(default)]
    pub sets: Vec<(String, String)>,
    #[serde(default)]
    pub controls: Vec<Control>,
    #[serde(default)]
    pub figures: Vec<Figure>,
    /// Trials that formulas can speak of.
    #[serde(default)]
    pub runs: BTreeMap<String, NamedRun>,
    pub steps: Vec<LabStep>,
}

/// A number that differs from class to class.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Number")]
pub struct ClassNumber {
    pub name: String,
    pub range: (f64, f64),
    pub step: f64,
}

impl ClassNumber {
    /// The value for a random draw from 0 up to 1. Each step of the range is as likely as any other.
    pub fn drawn(&self, draw: f64) -> f64 {
        let (low, high) = self.range;
        let steps = ((high - low) / self.step).round() + 1.0;
        without_noise(low + (draw * steps).floor() * self.step)
    }
}

/// Rounds to six decimals, so that three steps of 0.1 make 0.3.
pub fn without_noise(value: f64) -> f64 {
    (value * 1e6).round() / 1e6
}

/// Something that a student can set.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Control {
    pub name: String,
    pub label: String,
    /// With `date`, the value is a day, and is shown as its date.
    #[serde(default)]
    pub unit: String,
    #[serde(default)]
    #[cfg_attr(
        not(feature = "viewer"),
        expect(dead_code, reason = "only the window shows it")
    )]
    pub help: String,
    pub range: (f64, f64),
    pub step: f64,
    /// The formula of its value before a student sets it.
    pub start: String,
    /// The event that it adds when it is above 0.
    pub event: Option<String>,
}

impl Control {
    /// The nearest value that it can take.
    pub fn snapped(&self, value: f64) -> f64 {
        let (low, high) = self.range;
        let steps = ((value - low) / self.step).round();
        without_noise(low + steps * self.step).clamp(low, high)
    }
}

/// A figure with a name to show.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Figure {
    pub name: String,
    pub label: String,
    /// As for a control; a date before day 0 is shown as "never".
    #[serde(default)]
    pub unit: String,
    #[serde(default)]
    pub decimals: usize,
    /// A formula; without one, it is the simulation's figure of this name.
    pub is: Option<String>,
}

/// A trial that formulas can speak of, as in `thin.ears_per_m2`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Run")]
pub struct NamedRun {
    #[serde(default)]
    pub label: String,
    #[serde(default)]
    pub set: ControlFormulas,
    /// The day that its figures are of; by default the last.
    pub day: Option<String>,
    /// The shoot's grammar.
    pub rules: Option<String>,
}

/// Where the camera is during a step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, serde::Serialize)]
#[serde(rename = "Look")]
pub enum StepView {
    #[default]
    Field,
    Plant,
    Roots,
    /// Among the leaves.
    Inside,
}

/// One screen of a lab.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Step")]
pub struct LabStep {
    /// Its place in the lab, from 0, which is filled in once the file is read.
    #[serde(skip)]
    pub index: usize,
    /// By this, formulas speak of its best trial, or of the curve through its measurements.
    #[serde(default)]
    pub name: String,
    pub title: String,
    pub say: String,
    /// Without one, the scene stays as the last step left it.
    pub look: Option<StepView>,
    /// The day shown first.
    pub at: Option<String>,
    /// The last day that may be seen.
    pub until: Option<String>,
    /// The run that its trials start from.
    pub from: Option<String>,
    /// The runs that stand beside the student's plot.
    #[serde(default)]
    pub beside: Vec<String>,
    #[serde(default)]
    pub controls: Vec<String>,
    /// Whether the student writes the grammar.
    #[serde(default)]
    pub edits_rules: bool,
    #[serde(default)]
    pub tries: usize,
    /// The figures that are shown of each try.
    #[serde(default)]
    pub show: Vec<String>,
    /// The column of daily.csv on which tries are charted.
    pub chart: Option<String>,
    pub budget: Option<Budget>,
    pub turns: Option<TurnSchedule>,
    pub predict: Option<Choice>,
    #[serde(default)]
    pub hints: Vec<String>,
    pub task: Task,
    #[serde(default)]
    pub points: u32,
    /// What is said once it is done.
    #[serde(default)]
    pub then: String,
}

impl LabStep {
    /// `None` unless its task is `Reach`.
    pub fn goal(&self) -> Option<&Goal> {
        match &self.task {
            Task::Reach(goal) => Some(goal),
            _ => None,
        }
    }

    /// `None` unless its task is `Measure`.
    pub fn notebook(&self, readings: &[Reading]) -> Option<Notebook> {
        let Task::Measure(measure) = &self.task else {
            return None;
        };
        let labels = measure.against.iter().map(|(label, _)| label.clone());
        Some(Notebook {
            title: self.title.clone(),
            columns: labels.chain([measure.instrument.column()]).collect(),
            readings: readings.to_vec(),
            shape: measure.fit,
        })
    }
}

/// What one try may cost.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Budget {
    #[cfg_attr(
        not(feature = "viewer"),
        expect(dead_code, reason = "only the window shows it")
    )]
    pub unit: String,
    pub amount: String,
    pub cost: String,
}

/// A try that is played in turns, each of which sets the controls anew.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Turns")]
pub struct TurnSchedule {
    pub first_day: i64,
    pub days: i64,
    pub count: usize,
    /// The figures shown at each turn.
    pub gauges: Vec<String>,
}

impl TurnSchedule {
    /// The day of a turn, counted from 0.
    pub fn day(&self, turn: usize) -> i64 {
        self.first_day + self.days * turn as i64
    }
}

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

/// To take `count` readings that span enough of a range.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Measure")]
pub struct MeasureTask {
    pub instrument: Instrument,
    /// The kind of main-stem organ that a ruler or a protractor is held to.
    #[serde(default)]
    pub organ: String,
    /// The least and the most of the rank, the height in cm or the depth in cm.
    #[serde(default)]
    pub aim: (f64, f64),
    pub count: usize,
    /// What a careful student changes between readings: `day`, `aim` or a control; from what, and to what.
    pub vary: String,
    pub over: (String, String),
    /// What readings can be plotted against: a label, and a formula. The first is the one that counts.
    pub against: Vec<(String, String)>,
    pub fit: Option<CurveShape>,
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
    /// The first is the lesson. They are shown in an order that the class seed draws.
    pub options: Vec<ChoiceOption>,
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

/// Places a problem at the line of a lab that holds a formula or a text.
pub fn blame(document: &Document, text: &str, problem: Problem) -> Problem {
    let body = &document.text.body;
    let first_line = text.lines().next().unwrap_or_default();
    let whole = body.find(&format!("\"{first_line}\""));
    match whole.or_else(|| body.find(first_line)) {
        Some(at) => {
            let line = body[..at].matches('\n').count() + 1;
            document.text.blame(line, problem)
        }
        None => problem.at(&document.text.name),
    }
}
