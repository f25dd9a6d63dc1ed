//! A lab's lesson plan, which fits one page of A4 or Letter. Its wording is in templates/plan.html.

use std::sync::Arc;

use minijinja::context;
use minijinja::value::Serde;
use serde::Serialize;

use super::evaluator::LabEvaluator;
use super::file::{Choice, LabStep, Task};
use super::game::Game;
use super::html::{opens_second_round, render};
use super::pace::step_minutes;
use super::page::{Page, ShownQuestion};
use super::solver::solve;
use super::text::flowed;
use crate::input::{Result, counted};

/// Before the lab and after it.
const INTRODUCTION_MINUTES: u32 = 5;
const DISCUSSION_MINUTES: u32 = 10;
/// The sizes of type in points, each with the lines that a page holds beside the template's own, and the letters in a line.
/// The numbers allow for a wide font, on the shorter and on the narrower paper.
const TYPE_SIZES: [(f64, usize, usize); 4] = [
    (10.0, 33, 88),
    (9.0, 39, 98),
    (8.0, 47, 110),
    (7.0, 57, 126),
];

#[derive(Serialize)]
struct PlannedStep {
    title: String,
    /// From the start of the lesson.
    minute: u32,
    activity: String,
    opens_second_round: bool,
}

/// A question, with the wrong options that students choose from.
#[derive(Serialize)]
struct Misconceptions {
    step: usize,
    ask: String,
    wrong: Vec<String>,
    right: String,
}

impl Misconceptions {
    fn of(step: &LabStep, choice: &Choice, shown: &ShownQuestion) -> Self {
        let texts = |is_lesson: bool| {
            let options = shown.options.iter();
            options
                .filter(move |(number, _)| (*number == choice.lesson as usize) == is_lesson)
                .map(|(_, text)| text.clone())
        };
        Self {
            step: step.index + 1,
            ask: shown.ask.clone(),
            wrong: texts(false).collect(),
            right: texts(true).collect(),
        }
    }

    fn letters(&self) -> usize {
        let texts = self.wrong.iter().chain([&self.ask, &self.right]);
        texts.map(|text| text.chars().count() + 5).sum()
    }
}

impl LabStep {
    /// What students do in it, in a few words and with no formula.
    pub fn activity(&self) -> String {
        let task = match &self.task {
            Task::Read => "read".to_owned(),
            Task::Watch => "watch it grow".to_owned(),
            Task::Measure(measure) => {
                let tool = measure.instrument.about().0.to_lowercase();
                format!("take {} with the {tool}", counted(measure.count, "reading"))
            }
            Task::Number(_) => "work out a number".to_owned(),
            Task::Choose(_) => "answer a question".to_owned(),
            _ if self.tries > 1 => format!("reach a goal in {} tries", self.tries),
            _ => "reach a goal".to_owned(),
        };
        match self.predict {
            Some(_) => format!("Predict, then {task}"),
            None => task[..1].to_uppercase() + &task[1..],
        }
    }
}

/// The minutes that the lab says it takes are shared out as those of a careful student's game are.
fn planned_steps(solved: &Game, pages: &[Page]) -> Result<Vec<PlannedStep>> {
    let lab = &solved.evaluator.lab;
    let minutes = step_minutes(solved)?;
    let scale = f64::from(lab.minutes) / minutes.iter().sum::<f64>();
    let planned = |(step, page): (&LabStep, &Page)| {
        let begun = scale * minutes[..step.index].iter().sum::<f64>();
        // A question with options is among the misconceptions.
        let number = page.question.as_ref().filter(|own| own.options.is_empty());
        let task = page.goal.first().or(number.map(|own| &own.ask));
        PlannedStep {
            title: step.title.clone(),
            opens_second_round: opens_second_round(&lab.steps, step),
            minute: INTRODUCTION_MINUTES.saturating_add(begun.round() as u32),
            activity: step.activity() + &task.map_or(String::new(), |task| format!(": {task}")),
        }
    };
    Ok(lab.steps.iter().zip(pages).map(planned).collect())
}

impl PlannedStep {
    /// As a paragraph of the page's width that is as high as its row, whose columns are narrower.
    fn letters(&self) -> usize {
        (self.activity.chars().count() * 17 / 10).max((self.title.chars().count() + 4) * 7 / 2)
    }
}

/// The largest type in which all fits, and how many of the misconceptions do. `others` and
/// `misconceptions` are the letters of each paragraph.
fn fitted(others: &[usize], misconceptions: &[usize]) -> (f64, usize) {
    let mut fit = (0.0, 0);
    for (points, most_lines, width) in TYPE_SIZES {
        let lines = |letters: &usize| letters.div_ceil(width).max(1);
        let mut used: usize = others.iter().map(lines).sum();
        let is_within = |letters: &&usize| {
            used += lines(letters);
            used <= most_lines
        };
        let shown = misconceptions.iter().take_while(is_within).count();
        fit = (points, shown);
        if shown == misconceptions.len() && used <= most_lines {
            break;
        }
    }
    fit
}

/// The goals, the timing, the misconceptions and the questions to discuss, with a class's numbers.
pub fn lesson_plan(evaluator: Arc<LabEvaluator>) -> Result<String> {
    let lab = &evaluator.lab;
    let game = solve(evaluator.clone())?;
    let mut pages = Vec::new();
    let mut misconceptions = Vec::new();
    for step in &lab.steps {
        let page = game.page(step.index)?;
        if let (Some(choice), Some(shown)) = (&step.predict, &page.prediction) {
            misconceptions.push(Misconceptions::of(step, choice, shown));
        }
        if let (Task::Choose(choice), Some(shown)) = (&step.task, &page.question) {
            misconceptions.push(Misconceptions::of(step, choice, shown));
        }
        pages.push(page);
    }
    let steps = planned_steps(&game, &pages)?;
    let texts = lab.goals.iter().chain([&lab.prior]).chain(&lab.discuss);
    let rows = steps.iter().map(PlannedStep::letters);
    let others: Vec<_> = texts.map(|text| text.chars().count()).chain(rows).collect();
    let letters: Vec<_> = misconceptions.iter().map(Misconceptions::letters).collect();
    let (type_points, shown) = fitted(&others, &letters);
    let discussion_minute = INTRODUCTION_MINUTES.saturating_add(lab.minutes);
    let values = context! {
        kind => "lesson plan",
        title => lab.title.clone(),
        teaser => lab.teaser.clone(),
        class => evaluator.class,
        minutes => lab.minutes,
        discussion_minute,
        lesson_minutes => discussion_minute.saturating_add(DISCUSSION_MINUTES),
        goals => lab.goals.clone(),
        prior => flowed(&lab.prior),
        discuss => lab.discuss.clone(),
        steps => Serde(steps),
        misconceptions => Serde(&misconceptions[..shown]),
        left_out => misconceptions.len() - shown,
        type_points,
    };
    Ok(render("plan.html", values))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_plan_gets_smaller_type_and_then_fewer_misconceptions() {
        assert_eq!(fitted(&[80; 10], &[250; 4]), (10.0, 4));
        assert_eq!(fitted(&[80; 20], &[250; 9]), (8.0, 9));
        let (points, shown) = fitted(&[80; 20], &[250; 100]);
        assert!(points == 7.0 && (10..30).contains(&shown));
    }
}
