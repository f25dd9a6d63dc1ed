//! The part of a link that says how the plants are shown: the Show panel, the sun and the chosen plant.

use clap::ValueEnum;

use super::values::{choice, choice_name, number};
use crate::app::selection::Selection;
use crate::input::{Problem, Result, suggest};
use crate::model::species::OrganKind;
use crate::model::subject::Subject;
use crate::view::{ColourBy, FieldCamera, Look, Parts};

/// `None` and an empty list leave a thing as it is when a subject opens.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Display {
    colour_by: Option<ColourBy>,
    parts: Option<Parts>,
    /// Names of organ kinds.
    hidden: Vec<String>,
    hour: Option<f32>,
    /// A plot and one of its sample plants, both counted from 1.
    plot: Option<usize>,
    plant: Option<usize>,
}

impl Display {
    /// What the user has changed.
    pub fn of(subject: &Subject, field: &FieldCamera, selection: &Selection) -> Self {
        let paint = &field.paint;
        let hidden = organ_kinds(subject).filter(|kind| paint.hidden[*kind as usize]);
        let unless_first = |index: usize| (index > 0).then_some(index + 1);
        Self {
            colour_by: Some(paint.colour_by).filter(|by| *by != ColourBy::default()),
            parts: Some(paint.parts).filter(|parts| *parts != Parts::default()),
            hidden: hidden.map(|kind| kind.name().to_owned()).collect(),
            hour: Some(field.hour).filter(|hour| *hour != Look::DEFAULT_HOUR),
            plot: unless_first(selection.plot),
            plant: unless_first(selection.plant),
        }
    }

    /// Takes one key of a link, if it is one of its own.
    pub fn read(&mut self, key: &str, value: &str) -> Result<()> {
        let from_one = |what| number(value, 1..=usize::MAX, what, "count from 1");
        match key {
            "color-by" | "colour-by" => self.colour_by = Some(choice(value, "a colouring")?),
            "parts" => self.parts = Some(choice(value, "a choice of parts")?),
            "hide" => self.hidden = value.split([' ', ',']).map(str::to_owned).collect(),
            "hour" => self.hour = Some(number(value, 0.0..=24.0, "an hour", "give 0 to 24")?),
            "plot" => self.plot = Some(from_one("a plot's number")?),
            "plant" => self.plant = Some(from_one("a plant's number")?),
            _ => {}
        }
        Ok(())
    }

    pub fn options(&self) -> [(&'static str, Option<String>); 6] {
        let hidden = Some(self.hidden.join(" ")).filter(|names| !names.is_empty());
        [
            ("color-by", self.colour_by.as_ref().map(choice_name)),
            ("parts", self.parts.as_ref().map(choice_name)),
            ("hide", hidden),
            ("hour", self.hour.map(|hour| hour.to_string())),
            ("plot", self.plot.map(|plot| plot.to_string())),
            ("plant", self.plant.map(|plant| plant.to_string())),
        ]
    }

    /// Refuses what the subject does not have.
    pub fn require_suits(&self, subject: &Subject) -> Result<()> {
        let refuse = |key: &str, cause: String, mend: &str| {
            Err(Problem::new(cause, mend).at(format_args!("the link's `{key}`")))
        };
        if self.colour_by.is_some_and(|by| !by.suits(subject)) {
            let all = ColourBy::value_variants().iter();
            let suited = all.filter(|by| by.suits(subject)).map(choice_name);
            let cause = "these plants cannot be coloured by that".to_owned();
            return refuse("color-by", cause, &suggest("", suited));
        }
        let kinds: Vec<_> = organ_kinds(subject).map(|kind| kind.name()).collect();
        if let Some(name) = self.hidden.iter().find(|name| !kinds.contains(&&***name)) {
            let cause = format!("these plants have no `{name}` to hide");
            return refuse("hide", cause, "leave it out");
        }
        let sample_plants: Vec<usize> = match subject.scenario() {
            Some(scenario) => scenario
                .plots
                .iter()
                .map(|plot| plot.sample_plants)
                .collect(),
            None => vec![1],
        };
        let (plot, plant) = (self.plot.unwrap_or(1), self.plant.unwrap_or(1));
        let up_to = |count: usize| format!("give 1 to {count}");
        match sample_plants.get(plot - 1) {
            None => refuse(
                "plot",
                format!("there is no plot {plot}"),
                &up_to(sample_plants.len()),
            ),
            Some(&count) if plant > count => refuse(
                "plant",
                format!("there is no sample plant {plant}"),
                &up_to(count),
            ),
            Some(_) => Ok(()),
        }
    }

    /// Sets it for a subject that it suits, and that has just opened.
    pub fn apply(&self, subject: &Subject, field: &mut FieldCamera, selection: &mut Selection) {
        field.paint.colour_by = self.colour_by.unwrap_or_default();
        field.paint.parts = self.parts.unwrap_or_default();
        for kind in organ_kinds(subject) {
            field.paint.hidden[kind as usize] = self.hidden.iter().any(|name| name == kind.name());
        }
        field.hour = self.hour.unwrap_or(Look::DEFAULT_HOUR);
        selection.plot = self.plot.map_or(0, |number| number - 1);
        selection.plant = self.plant.map_or(0, |number| number - 1);
    }
}

/// The kinds of organ that can be hidden. A tree has none.
fn organ_kinds(subject: &Subject) -> impl Iterator<Item = OrganKind> {
    subject.scenario().into_iter().flat_map(|own| own.kinds())
}
