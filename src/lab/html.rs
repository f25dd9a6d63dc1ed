//! The worksheet, the answer key and the report: each one HTML file that needs no other, and runs nothing.

use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::definition::Lab;
use super::evaluator::LabEvaluator;
use super::file::{LabStep as Step, Task};
use super::game::{Game, stars};
use super::page::{Page, ShownQuestion as Asked};
use super::scene::LabScene as Stage;
use super::solver::solve;
use super::tries::TryTable as Tries;
use crate::export::{Chart, escaped};
use crate::input::Result;

/// What comes before the moves that a report holds, in base 64.
pub const MOVES_MARK: &str = "<meta name=\"phytomer-moves\" content=\"";
/// The most blank columns for tries on a worksheet.
const BLANK_TRIES: usize = 6;

fn tag(name: &str, text: &str) -> String {
    format!(
        "<{name}>{}</{}>\n",
        escaped(text),
        name.split(' ').next().unwrap_or_default()
    )
}

fn paragraphs(text: &str) -> String {
    text.lines().map(|line| tag("p", line)).collect()
}

fn list(name: &str, items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    format!(
        "<{name}>\n{}</ul>\n",
        items
            .into_iter()
            .map(|item| tag("li", item.as_ref()))
            .collect::<String>()
    )
}

fn figure(chart: &Chart) -> String {
    format!(
        "<figure>{}</figure>\n",
        Chart {
            title: String::new(),
            ..chart.clone()
        }
        .svg()
    )
}

fn table(Tries { names, rows, .. }: &Tries) -> String {
    let cells =
        |name: &str, cells: &[String]| cells.iter().map(|cell| tag(name, cell)).collect::<String>();
    let header = if names.is_empty() {
        String::new()
    } else {
        format!("<tr><th></th>{}</tr>", cells("th", names))
    };
    let body: String = rows
        .iter()
        .map(|(label, row)| {
            format!(
                "<tr>{}{}</tr>",
                tag("th scope=row", label),
                cells("td", row)
            )
        })
        .collect();
    if rows.is_empty() {
        String::new()
    } else {
        format!("<table>{header}{body}</table>\n")
    }
}

fn document(lab: &Lab, kind: &str, head: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n\
         <meta name=\"phytomer-format\" content=\"1\">\n{head}{}<style>\n{}</style>\n{}{body}</html>\n",
        tag("title", &format!("{}: {kind}", lab.title)),
        include_str!("page.css"),
        tag("h1", &lab.title),
    )
}

fn heading(number: usize, page: &Page, points: &str) -> String {
    let goal = page
        .goal
        .split_first()
        .map_or(String::new(), |(goal, conditions)| {
            format!(
                "<p><b>Goal.</b> {}</p>{}",
                escaped(goal),
                list("ul", conditions)
            )
        });
    format!(
        "<h2><span>{number}. {}</span>{}</h2>\n{}{goal}",
        escaped(&page.title),
        tag("small", points),
        paragraphs(&page.say)
    )
}

fn ask(lead: &str, asked: &Asked, rest: &str) -> String {
    format!(
        "<div class=ask><p><b>{lead}.</b> {}</p>{rest}</div>\n",
        escaped(&asked.ask)
    )
}

/// Readings as a table that lies on its side, in parts that fit a page.
fn readings(columns: &[String], rows: &[Vec<String>]) -> String {
    let part = |rows: &[Vec<String>]| {
        let rows = columns
            .iter()
            .enumerate()
            .map(|(column, label)| {
                (
                    label.clone(),
                    rows.iter().map(|row| row[column].clone()).collect(),
                )
            })
            .collect();
        table(&Tries {
            rows,
            ..Tries::default()
        })
    };
    rows.chunks(8).map(part).collect()
}

/// A step with room to write in.
fn blank(lab: &Lab, step: &Step, page: &Page) -> String {
    let room = |asked: &Asked| match asked.options.is_empty() {
        true => format!("<p><span class=blank></span>{}</p>", escaped(&asked.unit)),
        false => list(
            "ul class=options",
            asked.options.iter().map(|(_, text)| text),
        ),
    };
    let mut body: String = page
        .prediction
        .iter()
        .map(|asked| ask("Predict", asked, &room(asked)))
        .collect();
    if let (Task::Measure(measure), Some(notebook)) = (&step.task, &page.notebook) {
        body += &readings(
            &notebook.columns,
            &vec![vec![String::new(); notebook.columns.len()]; measure.count],
        );
    } else {
        let count = step.tries.min(BLANK_TRIES);
        let labels = step
            .controls
            .iter()
            .map(|name| &lab.control(name).label)
            .chain(
                step.show
                    .iter()
                    .filter_map(|name| Some(&lab.figure(name)?.label)),
            );
        let rows = labels
            .map(|label| (label.clone(), vec![String::new(); count]))
            .collect();
        body += &table(&Tries {
            names: (1..=count).map(|number| format!("Try {number}")).collect(),
            rows,
            chart: None,
        });
    }
    body + &page
        .question
        .iter()
        .map(|asked| ask("Question", asked, &room(asked)))
        .collect::<String>()
}

/// A step with what was done in it.
fn filled(step: &Step, page: &Page) -> String {
    let outcome = |asked: &Asked| {
        let answer = |(text, is_right, _): &(String, bool, String)| match (
            is_right,
            asked.solution.is_some(),
        ) {
            (true, _) => tag("p class=right", &format!("✓ {text}")),
            (false, true) => tag("p class=wrong", &format!("✗ {text}")),
            (false, false) => tag("p", text),
        };
        let solution = asked
            .solution
            .iter()
            .filter(|_| asked.answers.iter().all(|(_, is_right, _)| !is_right))
            .map(|solution| tag("p", &format!("The simulation shows: {solution}")));
        asked
            .answers
            .iter()
            .map(answer)
            .chain(solution)
            .collect::<String>()
    };
    let mut body: String = page
        .prediction
        .iter()
        .map(|asked| ask("Predict", asked, &outcome(asked)))
        .collect();
    match &page.notebook {
        Some(notebook) if !notebook.readings.is_empty() => {
            body += &(readings(&notebook.columns, &notebook.rows()) + &figure(&notebook.chart(0)))
        }
        Some(_) => {}
        None => {
            body +=
                &(table(&page.tries) + &page.tries.chart.as_ref().map(figure).unwrap_or_default())
        }
    }
    body.extend(
        page.trial
            .rules
            .iter()
            .filter(|_| step.edits_rules)
            .map(|rules| {
                format!(
                    "<pre>{}</pre>",
                    rules.lines().map(escaped).collect::<Vec<_>>().join("\n")
                )
            }),
    );
    body.extend(
        page.question
            .iter()
            .map(|asked| ask("Question", asked, &outcome(asked))),
    );
    body + &if page.then.is_empty() {
        String::new()
    } else {
        format!("<div class=lesson>{}</div>\n", paragraphs(&page.then))
    }
}

fn points(step: &Step, earned: Option<f64>) -> String {
    let earned = earned.map_or(String::new(), |share| {
        format!("{:.0} of ", share * f64::from(step.points))
    });
    if step.points == 0 {
        String::new()
    } else {
        format!("{earned}{} points", step.points)
    }
}

/// The sheet for a class to write on or, with `is_key`, the same as a careful student would fill it in.
pub fn worksheet(evaluator: Arc<LabEvaluator>, is_key: bool) -> Result<String> {
    let (lab, kind) = (
        evaluator.lab.clone(),
        if is_key { "answer key" } else { "worksheet" },
    );
    let mut body = tag(
        "p class=meta",
        &format!(
            "Phytomer {kind} · class {} · about {} minutes",
            evaluator.class, lab.minutes
        ),
    );
    let mut game = if is_key {
        solve(evaluator)?
    } else {
        Game::new(evaluator, "")
    };
    body += &if is_key {
        format!("<p><b>Students learn to:</b></p>{}", list("ul", &lab.goals))
    } else {
        "<p>Name <span class=blank></span> Date <span class=blank></span></p>".to_owned()
    };
    for (index, step) in lab.steps.iter().enumerate() {
        let page = game.page(index)?;
        body += &(heading(index + 1, &page, &points(step, None))
            + &if is_key {
                filled(step, &page)
            } else {
                blank(&lab, step, &page)
            });
        match (&step.task, is_key) {
            (Task::Number(question), true) => {
                body += &tag(
                    "p class=meta",
                    &format!(
                        "Accepted within {}.",
                        lab.shown(
                            game.evaluator
                                .value(&question.within, page.trial.with(&[]))?,
                            &question.unit,
                            question.decimals.max(1)
                        )
                    ),
                )
            }
            (_, true) => {}
            (_, false) => game.play(super::moves::Move::Next)?,
        }
    }
    Ok(document(&lab, kind, "", &body))
}

/// A student's report, with their moves inside. `picture` gives a PNG file of a scene, if it can.
pub fn report(game: &Game, picture: impl Fn(&Stage) -> Option<Vec<u8>>) -> Result<String> {
    let (lab, score) = (&game.evaluator.lab, game.score());
    let mut body = tag(
        "p class=meta",
        format!(
            "{} · class {} · Phytomer lab report",
            game.moves.student, game.moves.class
        )
        .trim_start_matches([' ', '·']),
    );
    let stars = if game.is_finished() {
        format!("{:☆<3}", "★".repeat(stars(score)))
    } else {
        "not finished".to_owned()
    };
    body += &format!("<p class=score>{score} of 100 <span class=stars>{stars}</span></p>\n");
    for (index, step) in lab.steps.iter().enumerate().take(game.step() + 1) {
        let page = game.page(index)?;
        body +=
            &(heading(index + 1, &page, &points(step, Some(page.share))) + &filled(step, &page));
        for png in page
            .stage
            .iter()
            .filter(|_| page.tries_left < step.tries && page.notebook.is_none())
            .filter_map(&picture)
        {
            body += &format!(
                "<figure><img alt=\"The plants of the last tries\" src=\"data:image/png;base64,{}\"></figure>\n",
                BASE64_STANDARD.encode(png)
            );
        }
    }
    let moves = super::moves::Moves {
        score: Some(score),
        ..game.moves.clone()
    };
    Ok(document(
        lab,
        "report",
        &format!("{MOVES_MARK}{}\">\n", BASE64_STANDARD.encode(moves.text())),
        &body,
    ))
}
