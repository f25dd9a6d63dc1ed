//! A lab with its class seed: grows trials, and works out formulas on them. Nothing is grown twice.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use super::figures::Outcome;
use super::file::{Goal, Lab, Measure, Settings, Step, Task};
use super::notebook::{Fitted, Reading};
use super::template::{Style, fill, flowed};
use crate::input::tasks::in_parallel;
use crate::input::{Document, Problem, Result, Text};
use crate::math::Key;
use crate::model::lsystem::{Formula, Grammar};
use crate::model::scenario::Scenario;
use crate::model::simulation::Simulation;
use crate::model::tree::TreeModel;

/// Formulas that speak of one another deeper than this are taken to go round in a circle.
const DEEPEST: u8 = 24;

/// Values by the name of their control.
pub type Values = BTreeMap<String, f64>;

/// One setting of everything that a student can change.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trial {
    /// Every control; one that is set by turns has their sum.
    pub values: Values,
    /// The day and the values of each turn.
    pub turns: Vec<(i64, Values)>,
    /// The shoot's grammar, in place of the cultivar's.
    pub rules: Option<String>,
}

impl Trial {
    /// Adds a turn.
    pub fn play(&mut self, day: i64, values: Values) {
        self.turns.push((day, values));
        for name in self.turns[self.turns.len() - 1].1.keys() {
            self.values.insert(
                name.clone(),
                self.turns
                    .iter()
                    .filter_map(|(_, turn)| turn.get(name))
                    .sum(),
            );
        }
    }
}

/// What a trial grows.
#[derive(Clone, Debug)]
pub enum Subject {
    Crop(Arc<Scenario>),
    Tree(Arc<TreeModel>),
}

/// What the names of a formula stand for.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    trial: &'a Trial,
    /// With `day` among them, figures are of that day.
    local: &'a [(&'a str, f64)],
    depth: u8,
}

impl Trial {
    /// Formulas then speak of this trial.
    pub fn with<'a>(&'a self, local: &'a [(&'a str, f64)]) -> Scope<'a> {
        Scope {
            trial: self,
            local,
            depth: 0,
        }
    }
}

/// One planned reading: the trial, the day and the aim.
pub type Planned = (Trial, i64, [f64; 2]);

/// Values that are kept once worked out.
struct Memo<T>(Mutex<HashMap<String, T>>);

impl<T: Clone> Memo<T> {
    fn get(&self, key: String, make: impl FnOnce() -> Result<T>) -> Result<T> {
        let kept = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = kept().get(&key).cloned();
        known.map_or_else(
            || make().inspect(|made| drop(kept().insert(key, made.clone()))),
            Ok,
        )
    }
}

/// A lab, for one class.
pub struct LabEvaluator {
    /// The lab.
    pub lab: Arc<Lab>,
    /// The class seed.
    pub class: u64,
    outcomes: Memo<Arc<Outcome>>,
    bests: Memo<Trial>,
    fits: Memo<Fitted>,
    readings: Memo<Reading>,
    /// The crop that was last measured, since the next reading is often of the same.
    measured: Mutex<Option<(Trial, Simulation)>>,
}

impl LabEvaluator {
    /// Fails if the lab's subject cannot be grown.
    pub fn new(lab: Arc<Lab>, class: u64) -> Result<Self> {
        let evaluator = Self {
            lab,
            class,
            outcomes: Memo(Mutex::default()),
            bests: Memo(Mutex::default()),
            fits: Memo(Mutex::default()),
            readings: Memo(Mutex::default()),
            measured: Mutex::default(),
        };
        evaluator
            .subject(&evaluator.start(None, 0)?)
            .map(|_| evaluator)
    }

    /// The root of the class's draws.
    pub fn key(&self) -> Key {
        Key::new(self.class).named(&self.lab.title)
    }

    /// The value of a formula.
    pub fn value(&self, text: &str, scope: Scope) -> Result<f64> {
        let worked = || {
            if scope.depth > DEEPEST {
                return Err(Problem::new(
                    "this formula depends on itself",
                    "break the circle",
                ));
            }
            let (formula, scope) = (
                Formula::parse(text)?,
                Scope {
                    depth: scope.depth + 1,
                    ..scope
                },
            );
            formula.value(
                &formula
                    .names
                    .iter()
                    .map(|name| self.named(name, scope))
                    .collect::<Result<Vec<_>>>()?,
            )
        };
        worked().map_err(|problem| self.lab.blame(text, problem))
    }

    fn named(&self, name: &str, scope: Scope) -> Result<f64> {
        let local = |name: &str| {
            scope
                .local
                .iter()
                .find(|(known, _)| *known == name)
                .map(|(_, value)| *value)
        };
        if let Some((owner, name)) = name.split_once('.') {
            return self.owned(owner, name, scope.depth);
        }
        if let Some(number) = self.lab.numbers.iter().find(|number| number.name == name) {
            let steps = ((number.range.1 - number.range.0) / number.step).round() + 1.0;
            return Ok(((number.range.0
                + (self.key().named(name).unit() * steps).floor() * number.step)
                * 1e6)
                .round()
                / 1e6);
        }
        match (
            local(name).or(scope.trial.values.get(name).copied()),
            self.lab.figure(name).and_then(|figure| figure.is.as_ref()),
        ) {
            (Some(value), _) => Ok(value),
            (_, Some(formula)) => self.value(formula, scope),
            _ if scope.trial.values.len() < self.lab.controls.len() => Err(Problem::new(
                format_args!("`{name}` is not known before the controls have their values"),
                "use numbers of the class here",
            )),
            _ => {
                let figure = self.outcome(scope.trial, scope.depth)?.figure(
                    name,
                    local("day").map(|day| self.lab.date(day)),
                    self.lab.origin,
                );
                figure.ok_or_else(|| {
                    Problem::new(
                        format_args!("there is no figure `{name}` here"),
                        "docs/labs.md lists those of crops and of trees",
                    )
                })
            }
        }
    }

    /// A figure of a run, of a step's best trial, or of the curve through a step's planned readings.
    fn owned(&self, owner: &str, name: &str, depth: u8) -> Result<f64> {
        if let Some(run) = self.lab.runs.get(owner) {
            let trial = self.start(Some(owner), depth)?;
            let day = run
                .day
                .as_ref()
                .map(|day| {
                    self.value(
                        day,
                        Scope {
                            depth,
                            ..trial.with(&[])
                        },
                    )
                })
                .transpose()?;
            return self.named(
                name,
                Scope {
                    depth,
                    ..trial.with(&Vec::from_iter(day.map(|day| ("day", day))))
                },
            );
        }
        let step = self.lab.steps.iter().find(|step| step.name == owner);
        match (
            step.map(|step| (step, &step.task)),
            ["a", "b", "c"].iter().position(|known| *known == name),
        ) {
            (Some((step, Task::Reach(goal))), _) => self.named(
                name,
                Scope {
                    depth,
                    ..self.best_at(step, goal, depth)?.with(&[])
                },
            ),
            (Some((step, Task::Measure(measure))), Some(place)) => {
                Ok(self.fit(step, measure, depth)?.values[place])
            }
            _ => Err(Problem::new(
                format_args!("`{owner}` has no `{name}`"),
                "a step with a goal has figures, and one with a fit has a, b and c",
            )),
        }
    }

    /// A text with its formulas worked out.
    pub fn fill(&self, text: &str, scope: Scope) -> Result<String> {
        fill(text, |formula, style| {
            let value = self.value(formula, scope)?;
            Ok(match style {
                Style::Number(None) => ((value * 1e6).round() / 1e6 + 0.0).to_string(),
                Style::Number(Some(decimals)) => self.lab.shown(value, "", decimals),
                Style::Date => self.lab.date(value).strftime("%-d %B").to_string(),
                Style::Day => format!("\"{}\"", self.lab.date(value)),
            })
        })
        // A formula's own fault has its line already.
        .map_err(|problem| {
            fill(text, |_, _| Ok(String::new()))
                .map_or_else(|unclosed| self.lab.blame(text, unclosed), |_| problem)
        })
    }

    /// The same for prose.
    pub fn prose(&self, text: &str, trial: &Trial) -> Result<String> {
        self.fill(text, trial.with(&[])).map(|text| flowed(&text))
    }

    fn values(&self, settings: &Settings, scope: Scope) -> Result<Values> {
        settings
            .iter()
            .map(|(name, formula)| Ok((name.clone(), self.value(formula, scope)?)))
            .collect()
    }

    /// The trial of a run, or that in which every control is at its start.
    pub fn start(&self, run: Option<&str>, depth: u8) -> Result<Trial> {
        let starts = self
            .lab
            .controls
            .iter()
            .map(|control| (control.name.clone(), control.start.clone()))
            .collect();
        let mut trial = Trial {
            values: self.values(
                &starts,
                Scope {
                    depth,
                    ..Trial::default().with(&[])
                },
            )?,
            ..Trial::default()
        };
        if let Some(run) = run.and_then(|name| self.lab.runs.get(name)) {
            let values = self.values(
                &run.set,
                Scope {
                    depth,
                    ..trial.with(&[])
                },
            )?;
            trial.values.extend(values);
            trial.rules = run
                .rules
                .as_ref()
                .map(|rules| {
                    self.fill(
                        rules,
                        Scope {
                            depth,
                            ..trial.with(&[])
                        },
                    )
                })
                .transpose()?;
            trial.rules = trial.rules.map(|rules| {
                rules
                    .trim()
                    .lines()
                    .map(str::trim)
                    .collect::<Vec<_>>()
                    .join("\n")
            });
        }
        Ok(trial)
    }

    /// The subject's file with a trial's values in it. Its lines are those of the lab's file.
    fn document(&self, trial: &Trial, depth: u8) -> Result<Document> {
        let (whole, source) = (
            &self.lab.document,
            self.lab.document.source("subject").unwrap_or_default(),
        );
        let above = whole.text.body[..whole.text.body.find(source).unwrap_or_default()]
            .matches('\n')
            .count();
        let mut document = Document {
            text: Text {
                name: whole.text.name.clone(),
                body: "\n".repeat(above) + source,
            },
            path: whole.path.clone(),
        };
        document.set("seed", &self.class.to_string());
        for (field, text) in &self.lab.sets {
            if !document.set(
                field,
                &self.fill(
                    text,
                    Scope {
                        depth,
                        ..trial.with(&[])
                    },
                )?,
            ) {
                return Err(self.lab.blame(
                    field,
                    Problem::new(
                        format_args!("the subject has no `{field}`"),
                        "give a path such as `plots[0].sowing.date`",
                    ),
                ));
            }
        }
        for (control, event) in self
            .lab
            .controls
            .iter()
            .filter_map(|control| Some((control, control.event.as_ref()?)))
        {
            let mut doses: Vec<_> = trial
                .turns
                .iter()
                .filter_map(|(day, turn)| Some((*day, *turn.get(&control.name)?)))
                .collect();
            doses.extend(doses.is_empty().then_some((0, trial.values[&control.name])));
            for (day, dose) in doses.into_iter().filter(|(_, dose)| *dose > 0.0) {
                document.push(
                    "plots[0].events",
                    &self.fill(
                        event,
                        Scope {
                            depth,
                            ..trial.with(&[("day", day as f64), (&control.name, dose)])
                        },
                    )?,
                );
            }
        }
        Ok(document)
    }

    /// What a trial grows.
    pub fn subject(&self, trial: &Trial) -> Result<Subject> {
        let document = self.document(trial, 0)?;
        if document.has("ages") {
            return Ok(Subject::Tree(Arc::new(TreeModel::parse(document)?)));
        }
        let mut scenario = Scenario::parse(document)?;
        scenario.plots.truncate(1);
        if let Some(body) = trial.rules.clone() {
            let text = Text {
                name: "your rules".to_owned(),
                body,
            };
            Arc::make_mut(&mut scenario.plots[0].cultivar).grammar = Some(Arc::new(
                Grammar::parse(text.clone()).map_err(|fault| fault.problem(&text))?,
            ));
        }
        Ok(Subject::Crop(Arc::new(scenario)))
    }

    /// What a trial comes to.
    pub fn outcome(&self, trial: &Trial, depth: u8) -> Result<Arc<Outcome>> {
        let key =
            self.document(trial, depth)?.text.body + trial.rules.as_deref().unwrap_or_default();
        self.outcomes
            .get(key, || Outcome::of(&self.subject(trial)?).map(Arc::new))
    }

    /// A goal's value for a trial, unless one of its conditions fails.
    pub fn attained(&self, goal: &Goal, scope: Scope) -> Result<Option<f64>> {
        let held = goal
            .provided
            .iter()
            .map(|(_, formula)| self.value(formula, scope))
            .collect::<Result<Vec<_>>>()?;
        Ok(Some(self.value(&goal.value, scope)?).filter(|_| !held.contains(&0.0)))
    }

    /// The best trial that the lab knows for a goal.
    pub fn best(&self, step: &Step, goal: &Goal) -> Result<Trial> {
        self.best_at(step, goal, 0)
    }

    fn best_at(&self, step: &Step, goal: &Goal, depth: u8) -> Result<Trial> {
        if goal.best.is_some() {
            return self.start(goal.best.as_deref(), depth);
        }
        self.bests.get(format!("{step:p}"), || {
            let mut candidates = vec![Settings::new()];
            for (name, formulas) in &goal.search {
                let with = |chosen: Settings| {
                    formulas.iter().map(move |formula| {
                        chosen
                            .clone()
                            .into_iter()
                            .chain([(name.clone(), formula.clone())])
                            .collect()
                    })
                };
                candidates = candidates.into_iter().flat_map(with).collect();
            }
            let tried = in_parallel(candidates.len(), |index| {
                let trial = self.candidate(step, &candidates[index], depth)?;
                let scope = Scope {
                    depth,
                    ..trial.with(&[])
                };
                let is_affordable = step.budget.as_ref().map_or(Ok(true), |budget| {
                    Ok::<_, Problem>(
                        self.value(&budget.cost, scope)? <= self.value(&budget.amount, scope)?,
                    )
                })?;
                Ok(if is_affordable {
                    self.attained(goal, scope)?.map(|value| (value, trial))
                } else {
                    None
                })
            });
            let best = tried
                .into_iter()
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .flatten()
                .reduce(|best, next| if next.0 > best.0 { next } else { best });
            best.map(|(_, trial)| trial).ok_or_else(|| {
                self.lab.blame(
                    &goal.goal,
                    Problem::new(
                        format_args!(
                            "for class {}, no trial of the search meets this goal's conditions",
                            self.class
                        ),
                        "widen the search",
                    ),
                )
            })
        })
    }

    /// The trial of a step with these settings, which for one in turns may speak of `turn`.
    fn candidate(&self, step: &Step, settings: &Settings, depth: u8) -> Result<Trial> {
        let mut trial = self.start(step.from.as_deref(), depth)?;
        for turn in 0..step.turns.as_ref().map_or(1, |turns| turns.count) {
            let mut values = self.values(
                settings,
                Scope {
                    depth,
                    ..trial.with(&[("turn", turn as f64)])
                },
            )?;
            values
                .iter_mut()
                .for_each(|(name, value)| *value = self.lab.control(name).snapped(*value));
            match &step.turns {
                Some(turns) => trial.play(turns.day(turn), values),
                None => trial.values.extend(values),
            }
        }
        Ok(trial)
    }

    /// The day that a step shows first.
    pub fn first_day(&self, step: &Step, trial: &Trial, depth: u8) -> Result<i64> {
        step.at.as_ref().map_or(Ok(0), |at| {
            self.value(
                at,
                Scope {
                    depth,
                    ..trial.with(&[])
                },
            )
            .map(|day| day.clamp(-1e5, 1e5) as i64)
        })
    }

    /// The readings that a careful student takes.
    pub fn plan(&self, step: &Step, measure: &Measure, depth: u8) -> Result<Vec<Planned>> {
        let start = self.start(step.from.as_deref(), depth)?;
        let [from, to] = [&measure.over.0, &measure.over.1].map(|end| {
            self.value(
                end,
                Scope {
                    depth,
                    ..start.with(&[])
                },
            )
        });
        let (from, to) = (from?, to?);
        let planned = |reading: usize| {
            let (value, mut trial) = (
                from + (to - from) * reading as f64 / (measure.count - 1).max(1) as f64,
                start.clone(),
            );
            if let Some(setting) = trial.values.get_mut(&measure.vary) {
                *setting = self.lab.control(&measure.vary).snapped(value);
            }
            let day = if measure.vary == "day" {
                value.round() as i64
            } else {
                self.first_day(step, &trial, depth)?
            };
            Ok((
                trial,
                day,
                [
                    if measure.vary == "aim" {
                        value.round()
                    } else {
                        measure.aim.1
                    },
                    0.0,
                ],
            ))
        };
        (0..measure.count).map(planned).collect()
    }

    /// Takes a reading at the end of a day.
    pub fn read(&self, measure: &Measure, planned: &Planned, depth: u8) -> Result<Reading> {
        self.readings.get(format!("{measure:p} {planned:?}"), || {
            self.take_reading(measure, planned, depth)
        })
    }

    fn take_reading(
        &self,
        measure: &Measure,
        (trial, day, aim): &Planned,
        depth: u8,
    ) -> Result<Reading> {
        let steps = |simulation: &Simulation| {
            simulation
                .season()
                .steps_at_end_of(self.lab.date(*day as f64))
                .max(0) as u32
        };
        let kept = self
            .measured
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take();
        let mut simulation = match (kept, self.subject(trial)?) {
            (Some((known, simulation)), _)
                if known == *trial && simulation.steps() <= steps(&simulation) =>
            {
                simulation
            }
            (_, Subject::Crop(scenario)) => Simulation::new(&scenario),
            (_, Subject::Tree(_)) => {
                unreachable!("a lab with instruments is checked to grow a crop")
            }
        };
        simulation.run_to(steps(&simulation));
        simulation.pose(1.0);
        let (sighting, aim) = (
            measure.sight(&simulation, *aim),
            measure.reachable(&simulation, *aim),
        );
        *self.measured.lock().unwrap_or_else(PoisonError::into_inner) =
            Some((trial.clone(), simulation));
        let (sighting, precision) = (sighting?, 10f64.powi(measure.instrument.about().3 as i32));
        let local = [
            ("day", *day as f64),
            ("aim", aim[0]),
            ("extra", sighting.extra),
            ("reading", sighting.value),
        ];
        let against = measure
            .against
            .iter()
            .map(|(_, formula)| {
                self.value(
                    formula,
                    Scope {
                        depth,
                        ..trial.with(&local)
                    },
                )
            })
            .collect::<Result<_>>()?;
        Ok(Reading {
            against,
            value: (sighting.value * precision).round() / precision,
        })
    }

    fn fit(&self, step: &Step, measure: &Measure, depth: u8) -> Result<Fitted> {
        self.fits.get(format!("{step:p}"), || {
            let readings = self
                .plan(step, measure, depth)?
                .into_iter()
                .map(|planned| self.read(measure, &planned, depth));
            let points = readings
                .map(|reading| reading.map(|reading| [reading.against[0], reading.value]))
                .collect::<Result<Vec<_>>>()?;
            let fitted = measure.fit.and_then(|shape| Fitted::new(shape, &points));
            fitted.ok_or_else(|| {
                self.lab.blame(
                    &step.title,
                    Problem::new(
                        "no curve fits this step's planned readings",
                        "give it a `fit`, or change `over`",
                    ),
                )
            })
        })
    }
}
