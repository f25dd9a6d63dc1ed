//! What a lab file says. A formula is arithmetic on named figures; a text may hold formulas in braces.

use std::collections::BTreeMap;
use std::path::Path;

use jiff::civil::Date;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::instruments::Instrument;
use super::notebook::Shape;
use crate::input::{Document, EntryKind, Problem, Result};
use crate::model::environment::calendar::add_days;

/// Formulas by the name of the control that each sets.
pub type Settings = BTreeMap<String, String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Lab")]
pub struct LabFile {
    pub(super) format: u32,
    /// Its place in a course.
    #[serde(default)]
    pub number: u32,
    pub title: String,
    /// One line that draws a student in.
    pub teaser: String,
    pub minutes: u32,
    /// The learning goals.
    pub goals: Vec<String>,
    #[serde(default)]
    pub glossary: BTreeMap<String, String>,
    /// The date of day 0.
    pub(super) origin: Option<String>,
    /// What the class seed draws.
    #[serde(default)]
    pub numbers: Vec<Number>,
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
    pub runs: BTreeMap<String, Run>,
    pub steps: Vec<Step>,
}

/// A number that differs from class to class.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Number {
    pub name: String,
    pub range: (f64, f64),
    pub step: f64,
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
    pub help: String,
    pub range: (f64, f64),
    pub step: f64,
    /// A formula.
    pub start: String,
    /// The event that it adds when it is above 0.
    pub event: Option<String>,
}

impl Control {
    /// The nearest value that it can take.
    pub fn snapped(&self, value: f64) -> f64 {
        let (low, high) = self.range;
        (((low + ((value - low) / self.step).round() * self.step) * 1e6).round() / 1e6)
            .clamp(low, high)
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

/// A trial with a name.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Run {
    #[serde(default)]
    pub label: String,
    #[serde(default)]
    pub set: Settings,
    /// The day that its figures are of; by default the last.
    pub day: Option<String>,
    /// The shoot's grammar.
    pub rules: Option<String>,
}

/// Where the camera is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum Look {
    #[default]
    Field,
    Plant,
    Roots,
    /// Among the leaves.
    Inside,
}

/// One screen of a lab.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    /// By this, formulas speak of its best trial, or of the curve through its measurements.
    #[serde(default)]
    pub name: String,
    pub title: String,
    pub say: String,
    /// Without one, the scene stays as the last step left it.
    pub look: Option<Look>,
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
    pub turns: Option<Turns>,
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

/// What one try may cost.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Budget {
    pub unit: String,
    pub amount: String,
    pub cost: String,
}

/// A try that is played in turns, each of which sets the controls anew.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Turns {
    pub first_day: i64,
    pub days: i64,
    pub count: usize,
    /// The figures shown at each turn.
    pub gauges: Vec<String>,
}

impl Turns {
    /// The day of a turn, counted from 0.
    pub fn day(&self, turn: usize) -> i64 {
        self.first_day + self.days * turn as i64
    }
}

/// What a step asks.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Task {
    /// Nothing.
    Read,
    /// One try.
    Watch,
    Measure(Measure),
    Reach(Goal),
    Number(Question),
    Choose(Choice),
}

/// Readings to take.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Measure {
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
    pub fit: Option<Shape>,
}

/// Something to achieve.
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
#[serde(deny_unknown_fields)]
pub struct Question {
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
    pub options: Vec<Answer>,
}

/// One of them.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Answer {
    pub text: String,
    /// The formula that makes it right.
    pub when: String,
    /// What is said to a student who chose it.
    #[serde(default)]
    pub reply: String,
}

/// A checked lab.
pub struct Lab {
    /// Its name in the library, or its file's.
    pub name: String,
    /// What it was read from.
    pub document: Document,
    /// The date of day 0.
    pub origin: Date,
    file: LabFile,
}

impl std::ops::Deref for Lab {
    type Target = LabFile;

    fn deref(&self) -> &LabFile {
        &self.file
    }
}

impl Lab {
    /// Loads a lab of the library by its name, or a lab file by its path.
    pub fn load(name_or_path: &str) -> Result<Self> {
        Self::parse(EntryKind::Labs.open(name_or_path, Path::new(""))?)
    }

    /// Parses and checks a file.
    pub fn parse(document: Document) -> Result<Self> {
        let file: LabFile = document.parse()?;
        document.require_format(file.format)?;
        let origin = document
            .field("origin")
            .date(file.origin.as_deref().unwrap_or("2001-01-01"))?;
        let lab = Self {
            name: crate::library::slug(&document.stem()),
            document,
            origin,
            file,
        };
        super::checks::check(&lab).map(|()| lab)
    }

    /// The control of a name that has been checked.
    pub fn control(&self, name: &str) -> &Control {
        self.controls
            .iter()
            .find(|control| control.name == name)
            .expect("the names of controls are checked")
    }

    /// The figure of this name, if the file describes it.
    pub fn figure(&self, name: &str) -> Option<&Figure> {
        self.figures.iter().find(|figure| figure.name == name)
    }

    /// The date of a day.
    pub fn date(&self, day: f64) -> Date {
        add_days(self.origin, day.clamp(-1e5, 1e5).round() as i64)
    }

    /// A value with its unit.
    pub fn shown(&self, value: f64, unit: &str, decimals: usize) -> String {
        let number = format!("{:.*}", decimals.min(6), value)
            .trim_start_matches(|sign| sign == '-' && value > -0.5 * 0.1f64.powi(decimals as i32))
            .to_owned();
        match unit {
            "date" if value < 0.0 => "never".to_owned(),
            "date" => self.date(value).strftime("%-d %b").to_string(),
            "" | "%" | "°" => number + unit,
            _ => format!("{number} {unit}"),
        }
    }

    /// A control's value with its unit.
    pub fn setting(&self, control: &Control, value: f64) -> String {
        self.shown(
            value,
            &control.unit,
            control
                .step
                .to_string()
                .split_once('.')
                .map_or(0, |(_, decimals)| decimals.len()),
        )
    }

    /// Places a problem at the line that holds a formula or a text.
    pub fn blame(&self, text: &str, problem: Problem) -> Problem {
        let (body, first) = (
            &self.document.text.body,
            text.lines().next().unwrap_or_default(),
        );
        match body
            .find(&format!("\"{first}\""))
            .or_else(|| body.find(first))
        {
            Some(at) => self
                .document
                .text
                .blame(body[..at].matches('\n').count() + 1, problem),
            None => problem.at(&self.document.text.name),
        }
    }
}
