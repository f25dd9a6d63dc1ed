//! What is checked of a lab before it is played, so that a mistake is named by its line.

use super::figures;
use super::file::{Choice, Lab, Step, Task};
use super::instruments::Instrument;
use super::template::fill;
use crate::input::{Field, Problem, Result, suggest};
use crate::model::lsystem::Formula;
use crate::model::simulation::{VARIABLES, Variable};

const MOST_SEARCHED: usize = 200;
/// The fields that hold a formula, and not a text.
const FORMULAS: [&str; 13] = [
    "start", "is", "day", "at", "until", "amount", "cost", "value", "poor", "good", "answer",
    "within", "when",
];
/// The names that a measurement, a turn or a fit brings with it.
const LOCAL: [&str; 8] = ["day", "turn", "aim", "extra", "reading", "a", "b", "c"];

/// Refuses a lab that could not be played.
pub fn check(lab: &Lab) -> Result<()> {
    let field = |name: &str, index: usize| lab.document.field(name).item(index);
    for (index, number) in lab.numbers.iter().enumerate() {
        range(number.range, number.step, &field("numbers", index))?;
    }
    for (index, control) in lab.controls.iter().enumerate() {
        range(control.range, control.step, &field("controls", index))?;
    }
    for (name, run) in &lab.runs {
        controls(
            lab,
            run.set.keys(),
            &lab.document.field("runs").get(&format!("\"{name}\"")),
        )?;
    }
    if lab.steps.iter().all(|step| step.points == 0) || lab.steps[0].look.is_none() {
        return Err(lab.document.field("steps").refuse(
            "no step has points, or the first has no `look`",
            "give a step `points: 10`, and the first `look: Field`",
        ));
    }
    lab.steps
        .iter()
        .enumerate()
        .try_for_each(|(index, own)| step(lab, own, &field("steps", index)))?;
    for (path, text) in lab
        .document
        .strings()
        .into_iter()
        .filter(|(path, _)| !path.starts_with("subject"))
    {
        let is_formula = FORMULAS.contains(&path.rsplit('.').next().unwrap_or_default())
            || path.contains(".set.")
            || path.contains(".search.");
        let checked = if is_formula {
            formula(lab, &text)
        } else {
            fill(&text, |inside, _| {
                formula(lab, inside).map(|()| String::new())
            })
            .map(drop)
        };
        checked.map_err(|problem| lab.document.field(&path).blame(problem))?;
    }
    Ok(())
}

fn range((low, high): (f64, f64), step: f64, field: &Field) -> Result<()> {
    field.get("range").within(low, -1e9..=1e9)?;
    field.get("range").within(high, low..=1e9)?;
    field.get("step").within(step, 1e-6..=1e9).map(drop)
}

fn known<'a>(what: &str, name: &str, names: impl Iterator<Item = &'a str> + Clone) -> Result<()> {
    if names.clone().any(|known| known == name) {
        Ok(())
    } else {
        Err(Problem::new(
            format_args!("there is no {what} called `{name}`"),
            suggest(name, names),
        ))
    }
}

fn controls<'a>(
    lab: &Lab,
    names: impl IntoIterator<Item = &'a String>,
    field: &Field,
) -> Result<()> {
    names
        .into_iter()
        .try_for_each(|name| {
            known(
                "control",
                name,
                lab.controls.iter().map(|control| &*control.name),
            )
        })
        .map_err(|problem| field.blame(problem))
}

fn formula(lab: &Lab, text: &str) -> Result<()> {
    let owners = lab
        .runs
        .keys()
        .chain(lab.steps.iter().map(|step| &step.name))
        .map(String::as_str)
        .filter(|name| !name.is_empty());
    let own = lab
        .numbers
        .iter()
        .map(|own| &own.name)
        .chain(lab.controls.iter().map(|own| &own.name))
        .chain(lab.figures.iter().map(|own| &own.name));
    let names = own
        .map(String::as_str)
        .chain(LOCAL)
        .chain(figures::NAMES)
        .chain(VARIABLES.iter().map(|variable| variable.name));
    Formula::parse(text)?.names.iter().try_for_each(|name| {
        let name = name.split_once('.').map_or(Ok(&**name), |(owner, name)| {
            known("run or step", owner, owners.clone()).map(|()| name)
        })?;
        if name.ends_with("_day") || name.ends_with("_gdd") {
            Ok(())
        } else {
            known("figure", name, names.clone())
        }
    })
}

fn choice(choice: &Choice, field: &Field) -> Result<()> {
    field
        .get("options")
        .within(choice.options.len(), 2..=6)
        .map(drop)
}

fn step(lab: &Lab, step: &Step, field: &Field) -> Result<()> {
    let run = |name: &String| {
        known("run", name, lab.runs.keys().map(String::as_str))
            .map_err(|problem| lab.blame(name, problem))
    };
    step.from.iter().chain(&step.beside).try_for_each(run)?;
    controls(lab, &step.controls, &field.get("controls"))?;
    for name in step
        .show
        .iter()
        .chain(step.turns.iter().flat_map(|turns| &turns.gauges))
    {
        known(
            "entry of `figures`",
            name,
            lab.figures.iter().map(|figure| &*figure.name),
        )
        .map_err(|problem| field.get("show").blame(problem))?;
    }
    if let Some(name) = step
        .chart
        .as_ref()
        .filter(|name| Variable::named(name).is_none())
    {
        return Err(field.get("chart").refuse(
            format_args!("`{name}` is no column of daily.csv"),
            suggest(name, VARIABLES.iter().map(|variable| variable.name)),
        ));
    }
    field.get("points").within(step.points, 0..=1000)?;
    step.predict
        .iter()
        .try_for_each(|predict| choice(predict, &field.get("predict")))?;
    if let Some(turns) = &step.turns {
        field
            .get("turns")
            .get("count")
            .within(turns.count, 1..=100)?;
        field.get("turns").get("days").within(turns.days, 1..=100)?;
        field
            .get("turns")
            .get("first_day")
            .within(turns.first_day, 0..=1000)?;
    }
    let is_experiment =
        matches!(step.task, Task::Watch | Task::Reach(_)) || !step.controls.is_empty();
    field
        .get("tries")
        .within(step.tries, if is_experiment { 1..=100 } else { 0..=0 })?;
    if is_experiment && (step.predict.is_none() || step.look.is_none()) {
        return Err(field.refuse(
            "an experiment needs a prediction before it, and a place",
            "add `predict: (ask: ..., options: [...])` and `look`",
        ));
    }
    let field = field.get("task");
    match &step.task {
        Task::Read | Task::Watch | Task::Number(_) => Ok(()),
        Task::Choose(own) => choice(own, &field),
        Task::Reach(goal) => {
            controls(lab, goal.search.keys(), &field.get("search"))?;
            goal.best.iter().try_for_each(run)?;
            goal.provided.iter().try_for_each(|(_, text)| {
                formula(lab, text).map_err(|problem| lab.blame(text, problem))
            })?;
            field
                .get("search")
                .within(
                    goal.search
                        .values()
                        .fold(1, |count: usize, values| count.saturating_mul(values.len())),
                    1..=MOST_SEARCHED,
                )
                .map(drop)
        }
        Task::Measure(measure) => {
            let varied = ["day", "aim"]
                .into_iter()
                .chain(step.controls.iter().map(String::as_str));
            known("thing to vary", &measure.vary, varied)
                .map_err(|problem| field.get("vary").blame(problem))?;
            field.get("count").within(measure.count, 1..=50)?;
            field.get("against").within(measure.against.len(), 1..=4)?;
            range(measure.aim, 1.0, &field.get("aim"))?;
            if step.look.is_none()
                || lab.document.has("subject.ages")
                || (matches!(
                    measure.instrument,
                    Instrument::Ruler | Instrument::Protractor
                ) && measure.organ.is_empty())
            {
                return Err(field.refuse(
                    "this instrument has nothing to measure",
                    "give the step a `look` at a crop, and a ruler or a protractor an `organ`",
                ));
            }
            let texts = measure
                .against
                .iter()
                .map(|(_, text)| text)
                .chain([&measure.over.0, &measure.over.1]);
            texts
                .into_iter()
                .try_for_each(|text| formula(lab, text).map_err(|problem| lab.blame(text, problem)))
        }
    }
}
