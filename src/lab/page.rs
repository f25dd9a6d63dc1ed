//! A step as plain data, with every formula worked out: what the window and the report show.

use serde::{Deserialize, Serialize};

use super::breeding::Nursery;
use super::evaluator::LabEvaluator;
use super::file::{Choice, LabStep, Round, Task};
use super::game::Game;
use super::notebook::Notebook;
use super::record::{GivenAnswer, StepRecord};
use super::scene::{LabScene, NamedTrial};
use super::scope::FormulaScope;
use super::season::SeasonPage;
use super::trial::Trial;
use super::tries::{TryResult, TryTable, figures};
use crate::input::Result;
use crate::math::Key;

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
    /// The student's own figures that settle it, from then on.
    pub evidence: String,
}

/// The index of a turn, and the label and the value of each gauge on its eve.
pub type TurnGauges = (usize, Vec<(String, String)>);

/// One step. The HTML templates read it, and in a browser it passes from one Web Worker to another.
#[derive(Clone, Deserialize, Serialize)]
pub struct Page {
    pub round: Round,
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
    /// What came of the last finished try.
    pub result: Option<TryResult>,
    /// Whether a try has turns left to play.
    pub is_playing: bool,
    /// The next turn, in a step of turns that has a try left.
    pub turn: Option<TurnGauges>,
    pub season: Option<SeasonPage>,
    pub notebook: Option<Notebook>,
    pub nursery: Option<Nursery>,
    pub stage: Option<LabScene>,
    /// The scene in which the next try is prepared, where that differs.
    pub setup: Option<LabScene>,
    /// The share of the step's points that is earned, from 0 to 1.
    pub share: f64,
    pub is_done: bool,
    /// Whether its goal is reached, its question rightly answered or its readings complete.
    pub is_won: bool,
    /// Whether it has been started afresh.
    pub is_retried: bool,
    /// The lesson, once it is done.
    pub then: String,
}

impl Page {
    #[cfg(feature = "viewer")]
    pub fn readings_taken(&self) -> usize {
        let notebook = self.notebook.as_ref();
        notebook.map_or(0, |notebook| notebook.readings.len())
    }

    /// Until the prediction is made, the step takes no other move but a hint or a skip.
    #[cfg(feature = "viewer")]
    pub fn awaits_prediction(&self) -> bool {
        self.prediction
            .as_ref()
            .is_some_and(|question| question.answers.is_empty())
    }
}

impl Game {
    /// Panics unless the step has been begun, or is one of free play.
    pub fn page(&self, index: usize) -> Result<Page> {
        let step = self
            .evaluator
            .lab
            .all_steps()
            .nth(index)
            .expect("a step of this lab");
        let record = self.record(step);
        let writer = PageWriter {
            game: self,
            evaluator: &self.evaluator,
            step,
            record,
            trial: self.trial(step)?,
            is_over: record.is_done || matches!(step.task, Task::Read),
        };
        writer.page()
    }
}

/// The order in which a class sees a choice's options, by their index. From class to class, the
/// lesson takes each place in turn.
pub fn shown_order(evaluator: &LabEvaluator, choice: &Choice) -> Vec<usize> {
    let count = choice.options.len();
    let lesson = choice.lesson as usize - 1;
    let shuffle = evaluator.key().named(&choice.ask);
    let mut order: Vec<usize> = (0..count).filter(|index| *index != lesson).collect();
    order.sort_by_key(|index| shuffle.child(*index as u64).unit().to_bits());
    let offset = (Key::new(0).named(&choice.ask).unit() * count as f64) as usize;
    order.insert(
        ((evaluator.class % count as u64) as usize + offset) % count,
        lesson,
    );
    order
}

struct PageWriter<'a> {
    game: &'a Game,
    evaluator: &'a LabEvaluator,
    step: &'a LabStep,
    record: &'a StepRecord,
    /// The one that the step's texts speak of.
    trial: Trial,
    /// Whether answers and the lesson may be given away. A step that was skipped can still be gone back to.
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
        let bred = self
            .game
            .programme(step)
            .map(|programme| programme.nursery(record));
        let (nursery, stage) = match bred.transpose()? {
            Some((nursery, scene)) => (Some(nursery), Some(scene)),
            None => (
                None,
                LabScene::of(evaluator, step, record, &self.trial, &beside)?,
            ),
        };
        Ok(Page {
            round: step.round,
            title: step.title.clone(),
            say: self.prose(&step.say)?,
            hints: hints.map(|hint| self.prose(hint)).collect::<Result<_>>()?,
            prediction: prediction.transpose()?,
            question: self.question(&next_trial)?,
            goal: self.goal()?,
            tries: TryTable::of(evaluator, step, record, &beside)?,
            tries_left: step.tries.saturating_sub(record.tries.len()),
            result: self.result()?,
            is_playing: record.playing.is_some(),
            turn: self.turn(&next_trial)?,
            season: evaluator.season_page(step, record, &next_trial)?,
            notebook: step.notebook(&record.readings),
            nursery,
            stage,
            setup: LabScene::setup(evaluator, step, record, &self.trial, &beside)?,
            share: record.share,
            is_done: self.is_over,
            is_won: self.is_won(),
            is_retried: record.first_go.is_some(),
            then: self.prose_once_over(&step.then)?,
            trial: next_trial,
        })
    }

    fn scope(&self) -> FormulaScope<'_> {
        self.game.scope(&self.trial)
    }

    fn prose(&self, text: &str) -> Result<String> {
        self.evaluator.prose(text, self.scope())
    }

    fn is_won(&self) -> bool {
        let record = self.record;
        match self.step.task {
            Task::Read | Task::Watch => false,
            Task::Measure(_) => record.is_done,
            Task::Reach(_) => record.tries.iter().any(|(_, share)| *share == 1.0),
            Task::Number(_) | Task::Choose(_) => {
                record.answers.iter().any(|(_, is_right, _)| *is_right)
            }
        }
    }

    fn result(&self) -> Result<Option<TryResult>> {
        let last = self.record.tries.last();
        let last = last.filter(|_| !matches!(self.step.task, Task::Measure(_)));
        last.map(|(trial, share)| {
            TryResult::of(self.evaluator, self.step, self.game.scope(trial), *share)
        })
        .transpose()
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
        let Some(turns) = self
            .step
            .turns
            .as_ref()
            .filter(|_| self.record.tries.len() < self.step.tries)
        else {
            return Ok(None);
        };
        let turn = trial.turns.len();
        let eve = [("day", (turns.day(turn) - 1) as f64)];
        let gauges = figures(self.evaluator, &turns.gauges, trial.with(&eve))?;
        Ok(Some((turn, gauges)))
    }

    /// With its options in the order that the class draws.
    fn choice(&self, choice: &Choice, trial: &Trial, is_marked: bool) -> Result<ShownQuestion> {
        let prose = |text| self.evaluator.prose(text, self.game.scope(trial));
        let option = |index: usize| Ok((index + 1, prose(&choice.options[index].text)?));
        let order = shown_order(self.evaluator, choice).into_iter();
        let mut shown = ShownQuestion {
            ask: prose(&choice.ask)?,
            options: order.map(option).collect::<Result<_>>()?,
            ..ShownQuestion::default()
        };
        if is_marked {
            let scope = self.game.marking_scope(choice, trial)?;
            let right = self.evaluator.right_option(choice, scope)?;
            shown.solution = right.map(option).transpose()?.map(|(_, text)| text);
            shown.evidence = prose(&choice.evidence)?;
        }
        Ok(shown)
    }

    /// It is marked once the step is done, or has been left with some data.
    fn prediction(&self, choice: &Choice) -> Result<ShownQuestion> {
        let has_data = !self.record.tries.is_empty() || !self.record.readings.is_empty();
        let is_marked = self.is_over || has_data && self.step.index < self.game.furthest_step();
        let mut shown = self.choice(choice, &self.trial, is_marked)?;
        if let Some(option) = self.record.prediction.map(|index| &choice.options[index]) {
            let text = self.prose(&option.text)?;
            let is_right = shown.solution.as_ref() == Some(&text);
            let reply = self.prose(if is_marked { &option.reply } else { "" })?;
            shown.answers.push((text, is_right, reply));
        }
        Ok(shown)
    }

    fn question(&self, trial: &Trial) -> Result<Option<ShownQuestion>> {
        let mut shown = ShownQuestion::default();
        match &self.step.task {
            Task::Choose(choice) => shown = self.choice(choice, trial, self.is_over)?,
            Task::Number(question) => {
                shown.ask = self
                    .evaluator
                    .prose(&question.ask, self.game.scope(trial))?;
                shown.unit = question.unit.clone();
                if self.is_over {
                    let answer = self
                        .evaluator
                        .value(&question.answer, self.game.scope(trial))?;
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
