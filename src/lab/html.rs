//! The worksheet, the answer key and the report: each one HTML file that needs no other, and runs nothing.
//! Their wording and layout are in templates/.

use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use minijinja::syntax::SyntaxConfig;
use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior, Value, context};
use serde::Serialize;

use super::definition::Lab;
use super::evaluator::LabEvaluator;
use super::file::{LabStep, Round, Task};
use super::game::Game;
use super::moves::{Move, Moves};
use super::notebook::Reading;
use super::page::Page;
use super::scene::LabScene;
use super::solver::solve;
use super::tries::TryTable;
use crate::export::Chart;
use crate::input::Result;

/// A name that ends in .html has every value escaped.
const TEMPLATES: [(&str, &str); 6] = [
    ("base.html", include_str!("templates/base.html")),
    ("page.css", include_str!("templates/page.css")),
    ("parts.html", include_str!("templates/parts.html")),
    ("plan.html", include_str!("templates/plan.html")),
    ("report.html", include_str!("templates/report.html")),
    ("worksheet.html", include_str!("templates/worksheet.html")),
];
/// The most blank columns for tries on a worksheet.
const BLANK_TRIES: usize = 6;
/// So many readings fit across a printed page.
const READINGS_ACROSS: usize = 8;

pub(super) fn render(template: &str, values: Value) -> String {
    let rendered = || {
        let mut environment = Environment::new();
        let syntax = SyntaxConfig::builder()
            .trim_blocks(true)
            .lstrip_blocks(true)
            .build()?;
        environment.set_syntax(syntax);
        environment.set_undefined_behavior(UndefinedBehavior::Strict);
        for (name, source) in TEMPLATES {
            environment.add_template(name, source)?;
        }
        environment.get_template(template)?.render(values)
    };
    let page = rendered().expect("the templates are sound");
    // A NUL from a user's text would make the file unreadable as text.
    page.replace(|letter: char| letter.is_control() && letter != '\n', " ") + "\n"
}

pub(super) fn opens_second_round(steps: &[LabStep], step: &LabStep) -> bool {
    let first = steps.iter().position(|step| step.round == Round::Second);
    first == Some(step.index)
}

/// A step as the templates read it.
#[derive(Serialize)]
struct PrintedStep {
    page: Page,
    opens_second_round: bool,
    points: u32,
    /// In a report, the points earned.
    earned: Option<String>,
    tables: Vec<TryTable>,
    chart_svg: Option<String>,
    /// The student's grammar, in a step where they write it.
    rules: Option<String>,
    /// In a key, how far from the answer a number may be.
    margin: Option<String>,
    png_base64: Option<String>,
}

impl PrintedStep {
    fn new(game: &Game, step: &LabStep) -> Result<Self> {
        let page = game.page(step.index)?;
        let (tables, chart) = match &page.notebook {
            Some(notebook) => (
                reading_tables(
                    &notebook.columns,
                    notebook.readings.iter().map(Reading::cells),
                ),
                (!notebook.readings.is_empty()).then(|| notebook.chart(0)),
            ),
            None => (vec![page.tries.clone()], page.tries.chart.clone()),
        };
        // The step's heading serves as the chart's title.
        let untitled = |chart| {
            Chart {
                title: String::new(),
                ..chart
            }
            .svg()
        };
        Ok(Self {
            opens_second_round: opens_second_round(&game.evaluator.lab.steps, step),
            points: step.points,
            earned: None,
            tables,
            chart_svg: chart.map(untitled),
            rules: page.trial.rules.clone().filter(|_| step.edits_rules),
            margin: None,
            png_base64: None,
            page,
        })
    }
}

/// Readings as a table that lies on its side, in parts that fit a page.
fn reading_tables(
    columns: &[String],
    readings: impl Iterator<Item = Vec<String>>,
) -> Vec<TryTable> {
    let table = |readings: &[Vec<String>]| {
        let row = |(column, label): (usize, &String)| {
            let cells = readings.iter().map(|cells| cells.get(column).cloned());
            (
                label.clone(),
                cells.map(Option::unwrap_or_default).collect(),
            )
        };
        TryTable {
            rows: columns.iter().enumerate().map(row).collect(),
            ..TryTable::default()
        }
    };
    let readings: Vec<_> = readings.collect();
    readings.chunks(READINGS_ACROSS).map(table).collect()
}

/// Room to write a step's readings or tries in.
fn blank_tables(lab: &Lab, step: &LabStep) -> Vec<TryTable> {
    if let (Task::Measure(measure), Some(notebook)) = (&step.task, step.notebook(&[])) {
        let blanks = std::iter::repeat_n(Vec::new(), measure.count);
        return reading_tables(&notebook.columns, blanks);
    }
    let count = step.tries.min(BLANK_TRIES);
    let controls = step.controls.iter().map(|name| &lab.control(name).label);
    let figures = step.show.iter().filter_map(|name| lab.figure(name));
    let labels = controls.chain(figures.map(|figure| &figure.label));
    vec![TryTable {
        names: (1..=count).map(|number| format!("Try {number}")).collect(),
        rows: labels
            .map(|label| (label.clone(), vec![String::new(); count]))
            .collect(),
        chart: None,
    }]
}

/// The sheet for a class to write on or, with `is_key`, the same as a careful student would fill it in.
pub fn worksheet(evaluator: Arc<LabEvaluator>, is_key: bool) -> Result<String> {
    let lab = &evaluator.lab;
    let mut game = match is_key {
        true => solve(evaluator.clone())?,
        false => Game::new(evaluator.clone(), ""),
    };
    let mut steps = Vec::new();
    for step in &lab.steps {
        let mut printed = PrintedStep::new(&game, step)?;
        if !is_key {
            printed.tables = blank_tables(lab, step);
            game.play(Move::Next)?;
        } else if let Task::Number(question) = &step.task {
            let margin = evaluator.value(&question.within, printed.page.trial.scope())?;
            printed.margin = Some(lab.shown(margin, &question.unit, question.decimals.max(1)));
        }
        steps.push(printed);
    }
    let values = context! {
        kind => if is_key { "answer key" } else { "worksheet" },
        is_key,
        title => lab.title.clone(),
        class => evaluator.class,
        minutes => lab.minutes,
        goals => lab.goals.clone(),
        steps => Serde(steps),
    };
    Ok(render("worksheet.html", values))
}

/// A student's report, with their game inside. `picture` gives a PNG file of a scene, if it can.
pub async fn report<Png: Future<Output = Option<Vec<u8>>>>(
    game: &Game,
    picture: impl Fn(LabScene) -> Png,
) -> Result<String> {
    let lab = &game.evaluator.lab;
    let mut steps = Vec::new();
    for step in lab.steps.iter().take(game.furthest_step() + 1) {
        let mut printed = PrintedStep::new(game, step)?;
        let page = &printed.page;
        let shows_tries = page.tries_left < step.tries && page.notebook.is_none();
        let png = match page.stage.clone().filter(|_| shows_tries) {
            Some(scene) => picture(scene).await,
            None => None,
        };
        printed.earned = Some(format!("{:.0}", page.share * f64::from(step.points)));
        printed.png_base64 = png.map(|png| BASE64_STANDARD.encode(png));
        steps.push(printed);
    }
    let retired = game.retired_steps().iter().map(|step| {
        let readings = step.record.readings.iter().map(Reading::cells);
        (&step.title, reading_tables(&step.columns, readings))
    });
    let stored = Moves {
        score: Some(game.score()),
        ..game.stored()
    };
    let values = context! {
        kind => "report",
        title => lab.title.clone(),
        student => stored.student.trim(),
        class => stored.class,
        score => game.score(),
        stars => game.stars(),
        is_carried_over => game.is_from_earlier_release(),
        steps => Serde(steps),
        retired => Serde(retired.collect::<Vec<_>>()),
        moves_base64 => Value::from_safe_string(BASE64_STANDARD.encode(stored.text())),
    };
    Ok(render("report.html", values))
}
