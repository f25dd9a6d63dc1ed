//! A step as plain data, with every formula worked out: what the window and the report show.

use serde::{Deserialize, Serialize};

use super::evaluator::LabEvaluator;
use super::file::{Choice, LabStep, Task};
use super::game::Game;
use super::notebook::Notebook;
use super::record::{GivenAnswer, StepRecord};
use super::scene::{LabScene, NamedTrial};
use super::trial::Trial;
use super::tries::{TryTable, figures};
use crate::input::Result;

/// A question, and what has become of it.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct ShownQuestion {
    pub ask: String,
    /// Each option's number and text, in the order to show; none for a number.
    pub options: Vec<(usize, String)>,
    pub unit: String,
    pub answers: Vec<GivenAnswer>,
    /// The right answer, once there is no more to gain.
    pub solution: Option<String>,
}

/// The index of a turn, and the label and the value of each gauge on its eve.
pub type TurnGauges = (usize, Vec<(String, String)>);

/// One step. The HTML templates read it, and in a browser it passes from one Web Worker to another.
#[derive(Clone, Deserialize, Serialize)]
pub struct Page {
    pub title: String,
    pub say: String,
    /// Those that have been asked for.
    pub hints: Vec<String>,
    /// It has an answer once one is predicted, and is marked once the step is done.
    pub prediction: Option<ShownQuestion>,
    pub question: Option<ShownQuestion>,
    /// The goal, and what else must hold.
    pub goal: Vec<String>,
    /// The trial that the controls start from.
    pub trial: Trial,
    pub tries: TryTable,
    pub tries_left: usize,
    /// The next turn, in a step of turns that is not done.
    pub turn: Option<TurnGauges>,
    pub notebook: Option<Notebook>,
    pub stage: Option<LabScene>,
    /// The share of the step's points that is earned, from 0 to 1.
    pub share: f64,
    pub is_done: bool,
    /// The lesson, once it is done.
    pub then: String,
}

impl Page {
    /// Until the prediction is made, the step takes no other move but a hint or a skip.
    #[cfg(feature = "viewer")]
    pub fn awaits_prediction(&self) -> bool {
        self.prediction
            .as_ref()
            .is_some_and(|question| question.answers.is_empty())
    }
}

impl Game {
    /// Panics unless the step has been begun.
    pub fn page(&self, index: usize) -> Result<Page> {
        let step = &self.evaluator.lab.steps[index];
        let record = &self.records[index];
        let writer = PageWriter {
            evaluator: &self.evaluator,
            step,
            record,
            trial: self.trial(step)?,
            is_over: record.is_done || index < self.step(),
        };
        writer.page()
    }
}

struct PageWriter<'a> {
    evaluator: &'a LabEvaluator,
    step: &'a LabStep,
    record: &'a StepRecord,
    /// The one that the step's texts speak of.
    trial: Trial,
    /// Whether answers and the lesson may be given away.
    is_over: bool,
}

impl PageWriter<'_> {
    fn page(&self) -> Result<Page> {
        let Self {
            evaluator,
            step,
            record,
            ..
        } = *self;
        let beside = self.runs_beside()?;
        // A try in turns starts from nothing, and not from the doses of the last one.
        let next_trial = match step.turns.is_some() && record.playing.is_none() {
            true => evaluator.step_start(step)?,
            false => self.trial.clone(),
        };
        let hints = step.hints.iter().take(record.hints);
        let prediction = step.predict.as_ref().map(|choice| self.prediction(choice));
        Ok(Page {
            title: step.title.clone(),
            say: self.prose(&step.say)?,
            hints: hints.map(|hint| self.prose(hint)).collect::<Result<_>>()?,
            prediction: prediction.transpose()?,
            question: self.question(&next_trial)?,
            goal: self.goal()?,
            tries: TryTable::of(evaluator, step, record, &beside)?,
            tries_left: step.tries.saturating_sub(record.tries.len()),
            turn: self.turn(&next_trial)?,
            notebook: step.notebook(&record.readings),
            stage: LabScene::of(evaluator, step, record, &self.trial, &beside)?,
            share: record.share,
            is_done: record.is_done || matches!(step.task, Task::Read),
            then: self.prose_once_over(&step.then)?,
            trial: next_trial,
        })
    }

    fn prose(&self, text: &str) -> Result<String> {
        self.evaluator.prose(text, &self.trial)
    }

    fn prose_once_over(&self, text: &str) -> Result<String> {
        self.prose(if self.is_over { text } else { "" })
    }

    fn runs_beside(&self) -> Result<Vec<NamedTrial>> {
        let run = |name: &String| {
            let label = self.evaluator.lab.runs[name].label.clone();
            Ok((label, self.evaluator.start(Some(name), 0)?))
        };
        self.step.beside.iter().map(run).collect()
    }

    fn goal(&self) -> Result<Vec<String>> {
        let Some(goal) = self.step.goal() else {
            return Ok(Vec::new());
        };
        let conditions = goal.provided.iter().map(|(text, _)| text);
        let texts = [&goal.goal].into_iter().chain(conditions);
        texts.map(|text| self.prose(text)).collect()
    }

    fn turn(&self, trial: &Trial) -> Result<Option<TurnGauges>> {
        let Some(turns) = self.step.turns.as_ref().filter(|_| !self.record.is_done) else {
            return Ok(None);
        };
        let turn = trial.turns.len();
        let eve = [("day", (turns.day(turn) - 1) as f64)];
        let gauges = figures(self.evaluator, &turns.gauges, trial.with(&eve))?;
        Ok(Some((turn, gauges)))
    }

    /// With its options in the order that the class draws.
    fn choice(&self, choice: &Choice, trial: &Trial) -> Result<ShownQuestion> {
        let mut options = Vec::new();
        for (number, option) in (1..).zip(&choice.options) {
            options.push((number, self.evaluator.prose(&option.text, trial)?));
        }
        let mut solution = None;
        if self.is_over {
            let right = self.evaluator.right_option(choice, trial)?;
            solution = right.map(|index| options[index].1.clone());
        }
        let order = self.evaluator.key().named(&choice.ask);
        options.sort_by_key(|(number, _)| order.child(*number as u64).unit().to_bits());
        Ok(ShownQuestion {
            ask: self.evaluator.prose(&choice.ask, trial)?,
            options,
            solution,
            ..ShownQuestion::default()
        })
    }

    fn prediction(&self, choice: &Choice) -> Result<ShownQuestion> {
        let mut shown = self.choice(choice, &self.trial)?;
        if let Some(option) = self.record.prediction.map(|index| &choice.options[index]) {
            let text = self.prose(&option.text)?;
            let is_right = shown.solution.as_ref() == Some(&text);
            let reply = self.prose_once_over(&option.reply)?;
            shown.answers.push((text, is_right, reply));
        }
        Ok(shown)
    }

    fn question(&self, trial: &Trial) -> Result<Option<ShownQuestion>> {
        let mut shown = ShownQuestion::default();
        match &self.step.task {
            Task::Choose(choice) => shown = self.choice(choice, trial)?,
            Task::Number(question) => {
                shown.ask = self.evaluator.prose(&question.ask, trial)?;
                shown.unit = question.unit.clone();
                if self.is_over {
                    let answer = self.evaluator.value(&question.answer, trial.scope())?;
                    let lab = &self.evaluator.lab;
                    shown.solution = Some(lab.shown(answer, &question.unit, question.decimals));
                }
            }
            _ => return Ok(None),
        }
        shown.answers = self.record.answers.clone();
        Ok(Some(shown))
    }
}
