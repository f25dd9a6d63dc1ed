//! A lab in the window: what the student has set but not yet played, and keeping the scene in step with the game.

use std::path::Path;
use std::sync::mpsc::{Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};

use bevy::math::Vec3;

use super::worker::{self, Order, Paper, Reply, State};
use crate::app::trees::Arboretum;
use crate::app::viewer::{View, Viewer};
use crate::input::{Result, printable};
use crate::lab::{
    Glossary, Instrument, InstrumentReading, LabEvaluator, Look, Move, Page, Stage, Step, Subject,
    Task, Values,
};
use crate::model::environment::calendar::{STEPS_PER_DAY, days_between};
use crate::model::simulation::Playback;
use crate::view::{Eye, Parts};

/// A try grows before the student's eyes in about this time.
const GROWING_S: f64 = 5.0;
const DAY: f64 = STEPS_PER_DAY as f64;

/// A step of growth, and an aim.
type Aimed = (u32, [f64; 2]);

/// A lab being played.
pub struct Session {
    pub(super) evaluator: Arc<LabEvaluator>,
    pub(super) glossary: Glossary,
    pub(super) state: State,
    /// The controls, the rules and the answer, as they are being set.
    pub(super) values: Values,
    pub(super) rules: String,
    pub(super) answer: String,
    /// How many replies have come.
    pub(super) answered: usize,
    pub(super) aim: [f64; 2],
    /// What the instrument shows, with what that is of.
    pub(super) sighting: Option<(Aimed, Option<InstrumentReading>)>,
    /// The column that the notebook plots against.
    pub(super) against: usize,
    /// What is on the stage, and which of its trees.
    pub(super) stage: Option<Stage>,
    pub(super) tree: usize,
    /// Why the last move was refused.
    pub(super) refusal: Option<String>,
    /// Whether the panel is to scroll to its end, where something new is.
    pub(super) has_news: bool,
    /// The results of a try, held back until it has grown on the stage to this moment.
    pub(super) held: Option<(State, f64)>,
    orders: Sender<Order>,
    replies: Mutex<Receiver<Reply>>,
    /// Orders not yet answered.
    pending: usize,
    /// Whether the last order was a try.
    is_trying: bool,
}

impl Session {
    /// Starts or resumes a student's game.
    pub fn new(evaluator: LabEvaluator, student: &str) -> Self {
        let evaluator = Arc::new(evaluator);
        let ((orders, replies), glossary) = (
            worker::start(evaluator.clone(), student.trim().to_owned()),
            Glossary::of(&evaluator.lab),
        );
        let (state, values, rules, answer, aim, sighting, stage, refusal, held) =
            Default::default();
        Self {
            evaluator,
            glossary,
            state,
            values,
            rules,
            answer,
            aim,
            sighting,
            against: 0,
            answered: 0,
            stage,
            tree: 0,
            refusal,
            has_news: false,
            held,
            orders,
            replies: Mutex::new(replies),
            pending: 1,
            is_trying: false,
        }
    }

    /// Whether a move is being worked out, or a try is growing.
    pub fn is_busy(&self) -> bool {
        self.pending > 0 || self.held.is_some()
    }

    /// What the title bar says of it.
    pub fn status(&self) -> String {
        let step = match self.page() {
            Some((_, page)) => format!(
                "step {}{}",
                self.state.step + 1,
                if page.is_done { " done" } else { "" }
            ),
            None => if self.state.pages.is_empty() {
                "opening"
            } else {
                "finished"
            }
            .to_owned(),
        };
        format!(
            "{}: {step}, score {}, {}",
            printable(&self.evaluator.lab.title),
            self.state.score,
            if self.is_busy() { "busy" } else { "ready" }
        )
    }

    /// The present step, unless the lab is finished.
    pub(super) fn page(&self) -> Option<(&Step, &Page)> {
        self.evaluator
            .lab
            .steps
            .get(self.state.step)
            .zip(self.state.pages.get(self.state.step))
    }

    pub(super) fn order(&mut self, order: Order) {
        self.is_trying = matches!(order, Order::Play(Move::Try(_) | Move::Rules(_)));
        self.pending += usize::from(self.orders.send(order).is_ok());
    }

    /// Writes a report, a worksheet or a key.
    pub fn write(&mut self, paper: Paper, path: &Path) {
        self.order(Order::Write(paper, path.to_owned()));
    }

    /// The end of a day, in the steps of what is playing.
    fn moment(&self, playback: &Playback, day: i64) -> f64 {
        DAY * (days_between(
            playback.scenario().start(),
            self.evaluator.lab.date(day as f64),
        ) + 1)
            .max(1) as f64
    }

    /// The day on show.
    pub(super) fn day(&self, playback: &Playback) -> i64 {
        days_between(self.evaluator.lab.origin, playback.shown().date())
    }

    /// Takes the worker's replies, and lets a try grow.
    pub(super) fn tend(&mut self, viewer: &mut Viewer, playback: &mut Playback) -> Result<()> {
        while let Ok((state, outcome)) = self
            .replies
            .get_mut()
            .unwrap_or_else(PoisonError::into_inner)
            .try_recv()
        {
            (self.pending, self.answered) = (self.pending - 1, self.answered + 1);
            if outcome.is_ok() {
                self.answer.clear();
            }
            self.refusal = outcome.as_ref().err().map(|problem| {
                format!(
                    "{}: {}.",
                    crate::app::theme::capitalised(problem.cause()),
                    problem.mend()
                )
            });
            match outcome {
                Ok(Some(message)) => viewer.tell(message),
                Err(problem)
                    if problem.to_string().contains(", line ")
                        || state.pages.is_empty()
                        || self.state.pages.is_empty() =>
                {
                    self.refusal = Some(problem.to_string())
                }
                _ => viewer.notice = None,
            }
            let (is_new_step, is_tried) = (
                state.step != self.state.step || self.state.pages.is_empty(),
                self.is_trying && self.refusal.is_none(),
            );
            if let Some(stage) = state.pages.iter().rev().find_map(|page| page.stage.clone()) {
                let has_own = state
                    .pages
                    .get(state.step)
                    .is_some_and(|page| page.stage.is_some());
                self.set_stage(stage, (is_new_step && has_own, is_tried), viewer, playback)?;
            }
            match &self.stage {
                Some(stage) if is_tried => {
                    self.held = Some((state, self.moment(playback, stage.day)))
                }
                _ => self.show(state, is_new_step, viewer),
            }
        }
        let has_grown = |moment: f64| {
            viewer.trees.as_ref().map_or(
                !playback.playing || playback.position() >= moment,
                |trees| !trees.playing,
            )
        };
        if let Some((state, moment)) = self.held.take_if(|(_, moment)| has_grown(*moment)) {
            playback.seek(moment);
            viewer
                .trees
                .iter_mut()
                .for_each(|trees| trees.pause_at(f32::MAX));
            (playback.playing, playback.days_per_second) = (false, 10.0);
            self.show(state, false, viewer);
        }
        if let Some(horizon) = viewer
            .horizon
            .filter(|horizon| playback.position() > *horizon)
        {
            playback.seek(horizon);
            playback.playing = false;
        }
        // Instruments read at the end of a day.
        if !playback.playing && playback.position() % DAY != 0.0 {
            playback.seek((playback.position() / DAY).ceil() * DAY);
        }
        Ok(())
    }

    fn show(&mut self, state: State, is_new_step: bool, viewer: &mut Viewer) {
        (self.state, self.has_news) = (state, !is_new_step);
        let Some((step, page)) = self
            .evaluator
            .lab
            .steps
            .get(self.state.step)
            .zip(self.state.pages.get(self.state.step))
        else {
            return;
        };
        if is_new_step || step.turns.is_some() {
            self.values = step
                .controls
                .iter()
                .map(|name| {
                    (
                        name.clone(),
                        if step.turns.is_some() {
                            0.0
                        } else {
                            page.trial.values[name]
                        },
                    )
                })
                .collect();
        }
        if is_new_step {
            (self.rules, self.answer) =
                (page.trial.rules.clone().unwrap_or_default(), String::new());
            // Later steps use the curve, which is fitted against the first column.
            self.against = 0;
            if let Task::Measure(measure) = &step.task {
                (self.aim, self.against) = (
                    [
                        if measure.instrument == Instrument::Corer {
                            measure.aim.0
                        } else {
                            measure.aim.1
                        },
                        0.0,
                    ],
                    measure.against.len() - 1,
                );
                viewer.look.paint.parts = if measure.instrument == Instrument::Protractor {
                    Parts::MainStem
                } else {
                    Parts::All
                };
            } else if step.look.is_some() {
                viewer.look.paint.parts = Parts::All;
            }
        }
    }

    /// Puts one of the stage's trees on show.
    pub(super) fn plant(
        &mut self,
        index: usize,
        is_growing: bool,
        viewer: &mut Viewer,
    ) -> Result<()> {
        if let Some((_, Subject::Trees(model))) = self
            .stage
            .as_ref()
            .and_then(|stage| stage.subjects.get(index))
        {
            let mut trees = Arboretum::new(
                crate::model::tree::TreeModel::clone(model),
                Some(if is_growing {
                    0.0
                } else {
                    model.last_cycle() as f32
                }),
            )?;
            trees.play_in(GROWING_S / 2.0, is_growing);
            viewer.plant_trees(trees);
            self.tree = index;
        }
        Ok(())
    }

    fn set_stage(
        &mut self,
        stage: Stage,
        (is_new_step, is_tried): (bool, bool),
        viewer: &mut Viewer,
        playback: &mut Playback,
    ) -> Result<()> {
        let earlier = self.stage.replace(stage.clone());
        let is_changed = earlier
            .as_ref()
            .is_none_or(|earlier| earlier.identity != stage.identity);
        let Subject::Crop(scenario) = &stage.subjects[0].1 else {
            return if is_changed {
                self.plant(0, is_tried, viewer)
            } else {
                Ok(())
            };
        };
        // A turn grows on from where the last one stopped.
        let goes_on = is_tried && self.page().is_some_and(|(_, page)| page.turn.is_some());
        if goes_on {
            playback.regrow(scenario.as_ref().clone());
        } else if is_changed {
            *playback = Playback::new(scenario.as_ref().clone());
        }
        (
            viewer.original,
            viewer.trees,
            viewer.is_opening,
            self.sighting,
        ) = (scenario.as_ref().clone(), None, false, None);
        viewer.horizon = stage.until.map(|until| self.moment(playback, until));
        if is_tried {
            let from = if goes_on {
                playback
                    .position()
                    .min(self.moment(playback, stage.day) - DAY)
            } else {
                0.0
            };
            playback.seek(from);
            (playback.playing, playback.days_per_second) = (
                true,
                ((self.moment(playback, stage.day) - from) / DAY).min(240.0) / GROWING_S + 8.0,
            );
        } else if is_new_step || is_changed {
            playback.seek(self.moment(playback, stage.day));
            playback.playing = false;
        }
        if is_new_step || earlier.is_none() || (is_changed && !goes_on) {
            viewer.rig = Default::default();
            match stage.look {
                Look::Field => {}
                Look::Plant => viewer.rig.switch(View::Plant),
                Look::Roots => viewer.rig.switch(View::Roots),
                Look::Inside => viewer.rig.go_to(Eye::looking(
                    Vec3::new(0.0, 1.0, 0.6),
                    Vec3::new(0.0, 0.9, -0.4),
                    60.0,
                )),
            }
        }
        Ok(())
    }
}
