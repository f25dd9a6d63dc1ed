//! A step as plain data, with every formula worked out: what the window and the report show.

use std::sync::Arc;

use super::evaluator::{LabEvaluator, Subject, Trial};
use super::file::{Choice, Look, Step, Task};
use super::game::Game;
use super::notebook::Notebook;
use crate::export::{Chart, Mark, Series};
use crate::input::Result;
use crate::model::environment::calendar::days_between;
use crate::model::scenario::Scenario;
use crate::model::simulation::Variable;

/// So many earlier tries stand beside the latest.
const EARLIER_TRIES: usize = 2;

/// A question, and what has become of it.
#[derive(Clone, Debug, Default)]
pub struct Asked {
    pub ask: String,
    /// Each option's number and text, in the order to show; none for a number.
    pub options: Vec<(usize, String)>,
    pub unit: String,
    /// Each answer, whether it was right, and what was said to it.
    pub answers: Vec<(String, bool, String)>,
    /// The right answer, once there is no more to gain.
    pub solution: Option<String>,
}

/// The tries of a step, side by side.
#[derive(Clone, Debug, Default)]
pub struct Tries {
    /// The name of each column.
    pub names: Vec<String>,
    /// Each row's label, and its cells.
    pub rows: Vec<(String, Vec<String>)>,
    pub chart: Option<Chart>,
}

/// What the scene shows.
#[derive(Clone, Debug)]
pub struct Stage {
    /// Differs whenever what grows does.
    pub identity: String,
    /// One crop with all its plots; or trees, each with its name, of which the first is the student's.
    pub subjects: Vec<(String, Subject)>,
    pub look: Look,
    /// The day to go to, and the last that may be seen.
    pub day: i64,
    pub until: Option<i64>,
    /// The width and the height of the tree that stands beside.
    pub outline_m: Option<[f32; 2]>,
}

/// One step.
#[derive(Clone, Debug)]
pub struct Page {
    pub title: String,
    pub say: String,
    pub hints: Vec<String>,
    /// It has an answer once one is predicted, and is marked once the step is done.
    pub prediction: Option<Asked>,
    pub question: Option<Asked>,
    /// The goal, and what else must hold.
    pub goal: Vec<String>,
    /// The trial that the controls start from.
    pub trial: Trial,
    pub tries: Tries,
    pub tries_left: usize,
    /// In a step of turns: the turn, from 0, and how the crop stands.
    pub turn: Option<(usize, Vec<(String, String)>)>,
    pub notebook: Option<Notebook>,
    pub stage: Option<Stage>,
    /// The share of the step's points that is earned.
    pub share: f64,
    pub is_done: bool,
    /// The lesson, once it is done.
    pub then: String,
}

impl Page {
    /// Whether a prediction is still to be made.
    pub fn awaits_prediction(&self) -> bool {
        self.prediction
            .as_ref()
            .is_some_and(|asked| asked.answers.is_empty())
    }
}

impl LabEvaluator {
    /// A choice with its options in the class's order, and perhaps the one that is right.
    pub(super) fn asked(&self, choice: &Choice, trial: &Trial, is_solved: bool) -> Result<Asked> {
        let mut options = (1..)
            .zip(&choice.options)
            .map(|(number, option)| Ok((number, self.prose(&option.text, trial)?)))
            .collect::<Result<Vec<_>>>()?;
        let solution = if is_solved {
            self.right_option(choice, trial)?
                .map(|index| options[index].1.clone())
        } else {
            None
        };
        options.sort_by_key(|(number, _)| {
            self.key()
                .named(&choice.ask)
                .child(*number as u64)
                .unit()
                .to_bits()
        });
        Ok(Asked {
            ask: self.prose(&choice.ask, trial)?,
            options,
            solution,
            ..Asked::default()
        })
    }

    /// The first option that the simulation bears out.
    pub(super) fn right_option(&self, choice: &Choice, trial: &Trial) -> Result<Option<usize>> {
        let truths = choice
            .options
            .iter()
            .map(|option| self.value(&option.when, trial.with(&[])))
            .collect::<Result<Vec<_>>>()?;
        Ok(truths.iter().position(|truth| *truth != 0.0))
    }

    /// A step's question, if it has one.
    pub(super) fn question(
        &self,
        step: &Step,
        trial: &Trial,
        is_solved: bool,
    ) -> Result<Option<Asked>> {
        Ok(match &step.task {
            Task::Choose(choice) => Some(self.asked(choice, trial, is_solved)?),
            Task::Number(question) => {
                let answer = is_solved
                    .then(|| self.value(&question.answer, trial.with(&[])))
                    .transpose()?;
                let solution =
                    answer.map(|answer| self.lab.shown(answer, &question.unit, question.decimals));
                Some(Asked {
                    ask: self.prose(&question.ask, trial)?,
                    unit: question.unit.clone(),
                    solution,
                    ..Asked::default()
                })
            }
            _ => None,
        })
    }

    /// The labels and the values of figures, on a day or at the end.
    pub(super) fn figures(
        &self,
        names: &[String],
        trial: &Trial,
        day: Option<i64>,
    ) -> Result<Vec<(String, String)>> {
        let local = Vec::from_iter(day.map(|day| ("day", day as f64)));
        let figures = names.iter().filter_map(|name| self.lab.figure(name));
        figures
            .map(|figure| {
                Ok((
                    figure.label.clone(),
                    self.lab.shown(
                        self.value(&figure.name, trial.with(&local))?,
                        &figure.unit,
                        figure.decimals,
                    ),
                ))
            })
            .collect()
    }

    /// A trial's controls and figures, as a step shows them.
    pub(super) fn column(&self, step: &Step, trial: &Trial) -> Result<Vec<(String, String)>> {
        let controls = step
            .controls
            .iter()
            .map(|name| self.lab.control(name))
            .map(|control| {
                let setting = self.lab.setting(control, trial.values[&control.name]);
                // A long unit stands once, with the label.
                setting.strip_suffix(&format!(" {}", control.unit)).map_or(
                    (control.label.clone(), setting.clone()),
                    |number| {
                        (
                            format!("{}, {}", control.label, control.unit),
                            number.to_owned(),
                        )
                    },
                )
            });
        Ok(controls
            .chain(self.figures(&step.show, trial, None)?)
            .collect())
    }

    fn beside(&self, step: &Step) -> Result<Vec<(String, Trial)>> {
        step.beside
            .iter()
            .map(|name| {
                Ok((
                    self.lab.runs[name].label.clone(),
                    self.start(Some(name), 0)?,
                ))
            })
            .collect()
    }

    /// Trials side by side. The controls of the first `others`, which are not the student's, are not given away.
    fn tries(&self, step: &Step, trials: &[(String, Trial)], others: usize) -> Result<Tries> {
        let mut tries = Tries {
            names: trials.iter().map(|(name, _)| name.clone()).collect(),
            ..Tries::default()
        };
        let (variable, mut series) = (step.chart.as_deref().and_then(Variable::named), Vec::new());
        for (colour, (name, trial)) in trials.iter().enumerate() {
            for (row, (label, cell)) in self.column(step, trial)?.into_iter().enumerate() {
                tries
                    .rows
                    .extend((colour == 0).then(|| (label, Vec::new())));
                tries.rows[row]
                    .1
                    .push(if colour < others && row < step.controls.len() {
                        "–".to_owned()
                    } else {
                        cell
                    });
            }
            if let Some(variable) = variable {
                let points = self
                    .outcome(trial, 0)?
                    .record
                    .days
                    .iter()
                    .map(|day| {
                        [
                            days_between(self.lab.origin, day.date) as f64,
                            (variable.of)(day),
                        ]
                    })
                    .collect();
                series.push(Series {
                    name: name.clone(),
                    colour,
                    mark: Mark::Line,
                    points,
                });
            }
        }
        let chart = |variable: &Variable| Chart {
            title: step.title.clone(),
            axes: ["date", variable.title].map(str::to_owned),
            start: Some(self.lab.origin),
            series,
        };
        tries.chart = variable.filter(|_| !trials.is_empty()).map(chart);
        Ok(tries)
    }

    /// Crops become the plots of one scenario.
    fn subjects(&self, trials: &[(String, Trial)]) -> Result<Vec<(String, Subject)>> {
        let subjects = trials
            .iter()
            .map(|(name, trial)| Ok((name.clone(), self.subject(trial)?)))
            .collect::<Result<Vec<_>>>()?;
        let Subject::Crop(first) = &subjects[0].1 else {
            return Ok(subjects);
        };
        let plots = subjects.iter().filter_map(|(name, subject)| match subject {
            Subject::Crop(scenario) => Some(crate::model::scenario::PlotPlan {
                name: name.clone(),
                ..scenario.plots[0].clone()
            }),
            Subject::Tree(_) => None,
        });
        Ok(vec![(
            String::new(),
            Subject::Crop(Arc::new(Scenario {
                plots: plots.collect(),
                ..Scenario::clone(first)
            })),
        )])
    }
}

impl Game {
    /// A step that has been begun.
    pub fn page(&self, index: usize) -> Result<Page> {
        let (evaluator, step, record, trial) = (
            &*self.evaluator,
            &self.evaluator.lab.steps[index],
            &self.records[index],
            self.trial(index)?,
        );
        let (is_over, prose) = (record.is_done || index < self.step(), |text: &String| {
            evaluator.prose(text, &trial)
        });
        let mut prediction = step
            .predict
            .as_ref()
            .map(|predict| evaluator.asked(predict, &trial, is_over))
            .transpose()?;
        for ((asked, predict), chosen) in prediction
            .iter_mut()
            .zip(&step.predict)
            .zip(record.prediction)
        {
            let (text, reply) = (
                prose(&predict.options[chosen].text)?,
                if is_over {
                    prose(&predict.options[chosen].reply)?
                } else {
                    String::new()
                },
            );
            asked
                .answers
                .push((text.clone(), asked.solution == Some(text), reply));
        }
        let (beside, own) = (
            evaluator.beside(step)?,
            (1..)
                .zip(&record.tries)
                .map(|(number, (trial, _))| (format!("Try {number}"), trial.clone())),
        );
        let mut tries = evaluator.tries(
            step,
            &beside.iter().cloned().chain(own).collect::<Vec<_>>(),
            beside.len(),
        )?;
        let goal = if let Task::Reach(goal) = &step.task {
            Some(goal)
        } else {
            None
        };
        if goal.is_some() && !record.tries.is_empty() {
            let shares = record
                .tries
                .iter()
                .map(|(_, share)| format!("{:.0}%", 100.0 * share));
            tries.rows.push((
                "Goal reached".to_owned(),
                beside.iter().map(|_| String::new()).chain(shares).collect(),
            ));
        }
        let trial = if step.turns.is_some() && record.playing.is_none() {
            evaluator.start(step.from.as_deref(), 0)?
        } else {
            trial.clone()
        };
        let turn = step
            .turns
            .as_ref()
            .filter(|_| !record.is_done)
            .map(|turns| (turns, trial.turns.len()));
        Ok(Page {
            title: step.title.clone(),
            say: prose(&step.say)?,
            hints: step.hints[..record.hints]
                .iter()
                .map(prose)
                .collect::<Result<_>>()?,
            question: evaluator
                .question(step, &trial, is_over)?
                .map(|asked| Asked {
                    answers: record.answers.clone(),
                    ..asked
                }),
            goal: goal
                .into_iter()
                .flat_map(|goal| {
                    [&goal.goal]
                        .into_iter()
                        .chain(goal.provided.iter().map(|(text, _)| text))
                })
                .map(prose)
                .collect::<Result<_>>()?,
            tries,
            tries_left: step.tries - record.tries.len(),
            turn: turn
                .map(|(turns, turn)| {
                    evaluator
                        .figures(&turns.gauges, &trial, Some(turns.day(turn) - 1))
                        .map(|gauges| (turn, gauges))
                })
                .transpose()?,
            notebook: self.notebook(index),
            stage: step
                .look
                .map(|look| self.stage(index, look, beside))
                .transpose()?,
            share: record.share,
            is_done: record.is_done || matches!(step.task, Task::Read),
            then: if is_over {
                prose(&step.then)?
            } else {
                String::new()
            },
            prediction,
            trial,
        })
    }

    fn notebook(&self, index: usize) -> Option<Notebook> {
        let step = &self.evaluator.lab.steps[index];
        let Task::Measure(measure) = &step.task else {
            return None;
        };
        let (_, what, unit, _) = measure.instrument.about();
        let columns = measure
            .against
            .iter()
            .map(|(label, _)| label.clone())
            .chain([format!("{what}, {unit}")
                .trim_end_matches([',', ' '])
                .to_owned()]);
        Some(Notebook {
            title: step.title.clone(),
            columns: columns.collect(),
            readings: self.records[index].readings.clone(),
            shape: measure.fit,
        })
    }

    fn stage(&self, index: usize, look: Look, beside: Vec<(String, Trial)>) -> Result<Stage> {
        let (evaluator, step, record, trial) = (
            &*self.evaluator,
            &self.evaluator.lab.steps[index],
            &self.records[index],
            self.trial(index)?,
        );
        let tried = record.tries.len() + usize::from(record.playing.is_some());
        let earlier = record.tries[..tried.saturating_sub(1)]
            .iter()
            .zip(1..tried.max(1))
            .rev()
            .map(|((trial, _), number)| (format!("Try {number}"), trial.clone()));
        let room = if evaluator.lab.document.has("subject.ages") {
            EARLIER_TRIES
        } else if look == Look::Field
            && step.turns.is_none()
            && !step.edits_rules
            && !matches!(step.task, Task::Measure(_))
        {
            EARLIER_TRIES.saturating_sub(beside.len())
        } else {
            0
        };
        let own = (
            if tried == 0 {
                "Yours".to_owned()
            } else {
                format!("Try {tried}")
            },
            trial.clone(),
        );
        let size_m = |trial: &Trial| {
            ["width_m", "height_m"].map(|name| {
                evaluator
                    .outcome(trial, 0)
                    .ok()?
                    .figure(name, None, evaluator.lab.origin)
            })
        };
        let outline_m = beside.first().and_then(|(_, trial)| {
            if let [Some(width_m), Some(height_m)] = size_m(trial) {
                Some([width_m as f32, height_m as f32])
            } else {
                None
            }
        });
        let trials: Vec<_> = [own]
            .into_iter()
            .chain(beside)
            .chain(earlier.take(room))
            .collect();
        let (first_day, is_measuring) = (
            evaluator.first_day(step, &trial, 0)?,
            matches!(step.task, Task::Measure(_)),
        );
        let until = step
            .until
            .as_ref()
            .map(|until| {
                evaluator
                    .value(until, trial.with(&[]))
                    .map(|day| day.clamp(-1e5, 1e5) as i64)
            })
            .transpose()?;
        let (day, until) = match &step.turns {
            Some(turns) if record.playing.is_some() || tried == 0 => (
                turns.day(trial.turns.len()) - 1,
                Some(turns.day(trial.turns.len()) - 1),
            ),
            _ if tried == 0
                && (!is_measuring || (step.predict.is_some() && record.prediction.is_none())) =>
            {
                (first_day, Some(first_day))
            }
            _ if is_measuring => (first_day, until),
            _ => (until.unwrap_or(1000), until),
        };
        Ok(Stage {
            identity: format!("{trials:?}"),
            subjects: evaluator.subjects(&trials)?,
            look,
            day,
            until,
            outline_m,
        })
    }
}
