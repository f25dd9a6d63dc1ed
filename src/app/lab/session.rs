//! A lab in the window: the game as last heard of, and what the student has set but not yet played.

use std::sync::Arc;

use bevy::prelude::{Res, Resource, State};
use bevy_egui::egui;

use super::worker::LabWorker;
use crate::app::screen::Screen;
use crate::input::printable;
use crate::lab::{
    ControlValues, GameView, Glossary, LabEvaluator, LabScene, LabStep, Move, Page, Request, Task,
};
use crate::model::environment::calendar::{STEPS_PER_DAY, days_between};
use crate::model::simulation::Simulation;
use crate::model::subject::{Playback, Subject};

/// What the student is to do now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// No step is on: the lab is opening, has ended, or asks about an earlier save.
    Between,
    Predicting,
    /// Preparing a try, or the next turn of one.
    Setting,
    /// Watching that grow.
    Growing,
    /// Taking readings. It lasts when the step is done, since more may be taken.
    Measuring,
    Answering,
    /// Reading what came of a try or an answer.
    Reviewing,
}

/// What the tool in use asks the task card to show.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prompt {
    pub words: String,
    /// The button that does the same without a pointer.
    pub button: Option<String>,
}

/// What the scene has yet to catch up with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SceneCue {
    /// The student's plot is to show the controls as they are now set.
    Preview,
    /// The step's scene may have changed.
    Follow,
    /// It is to be set up anew, with its day and its camera.
    Reset,
}

/// The lab that is being played, while one is.
#[derive(Resource)]
pub struct LabSession {
    pub evaluator: Arc<LabEvaluator>,
    pub glossary: Glossary,
    pub state: GameView,
    /// The controls, the rules and the answer, as they are being set.
    pub values: ControlValues,
    pub rules: String,
    pub answer: String,
    /// How many replies have come.
    pub answered: usize,
    /// It rises whenever a step, a try or a round of readings begins.
    pub epoch: u64,
    /// Set by the tool in use, in each frame.
    pub prompt: Option<Prompt>,
    /// Set by the task card, for that tool to take.
    pub is_prompt_pressed: bool,
    /// The largest part of the window that no card covers.
    pub free_area: egui::Rect,
    /// The column that the notebook plots against.
    pub against: usize,
    /// What the 3D view shows, and the index of the subject in it.
    pub stage: Option<LabScene>,
    pub subject: usize,
    pub(super) cue: Option<SceneCue>,
    /// Why the last move was refused.
    pub refusal: Option<String>,
    /// The results of a try, held back until it has grown in the scene to this moment.
    pub held: Option<(GameView, f64)>,
    pub worker: LabWorker,
    pub(super) sent: Sent,
    is_setting: bool,
    /// The name being typed, while the student is asked for it.
    pub new_name: Option<String>,
}

/// The kind of the last request, which decides what its reply does to the scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sent {
    Try,
    Retry,
    Restart,
    Other,
}

/// Whether a lab is on the screen.
pub fn is_playing(screen: Res<State<Screen>>, session: Option<Res<LabSession>>) -> bool {
    *screen == Screen::Lab && session.is_some()
}

impl LabSession {
    /// Starts or resumes a student's game.
    pub fn new(evaluator: LabEvaluator, student: &str) -> Self {
        let evaluator = Arc::new(evaluator);
        Self {
            worker: LabWorker::start(evaluator.clone(), student.trim().to_owned()),
            glossary: Glossary::of(&evaluator.lab),
            evaluator,
            state: GameView::default(),
            values: ControlValues::default(),
            rules: String::new(),
            answer: String::new(),
            answered: 0,
            epoch: next_epoch(),
            prompt: None,
            is_prompt_pressed: false,
            free_area: egui::Rect::EVERYTHING,
            against: 0,
            stage: None,
            subject: 0,
            cue: None,
            refusal: None,
            held: None,
            sent: Sent::Other,
            is_setting: false,
            new_name: None,
        }
    }

    /// Whether a move is being worked out, or a try is growing.
    pub fn is_busy(&self) -> bool {
        self.worker.is_busy() || self.held.is_some()
    }

    /// What the title bar says of it.
    pub fn status(&self) -> String {
        let step = match self.page() {
            _ if self.state.awaits_choice => "earlier release".to_owned(),
            _ if self.state.free.is_some() => "free play".to_owned(),
            Some((_, page)) if page.is_done => format!("step {} done", self.state.step + 1),
            Some(_) => format!("step {}", self.state.step + 1),
            None if self.state.pages.is_empty() => "opening".to_owned(),
            None => "finished".to_owned(),
        };
        let title = printable(&self.evaluator.lab.title);
        let state = if self.is_busy() { "busy" } else { "ready" };
        format!("{title}: {step}, score {}, {state}", self.state.score)
    }

    /// The step that the student is at, which may be one of free play; `None` at the lab's end.
    pub fn page(&self) -> Option<(&LabStep, &Page)> {
        let lab = &self.evaluator.lab;
        match &self.state.free {
            Some((index, page)) => Some((&lab.free_play[*index], page)),
            None => lab
                .steps
                .get(self.state.step)
                .zip(self.state.pages.get(self.state.step)),
        }
    }

    pub fn phase(&self) -> Phase {
        let Some((step, page)) = self.page().filter(|_| !self.state.awaits_choice) else {
            return Phase::Between;
        };
        match step.task {
            _ if self.is_busy() && self.sent == Sent::Try => Phase::Growing,
            _ if page.awaits_prediction() => Phase::Predicting,
            _ if self.is_setting => Phase::Setting,
            Task::Measure(_) => Phase::Measuring,
            Task::Number(_) | Task::Choose(_) if !page.is_done => Phase::Answering,
            _ => Phase::Reviewing,
        }
    }

    pub fn send(&mut self, request: Request) {
        self.sent = match request {
            Request::Play(Move::Try(_) | Move::Rules(_) | Move::Cross(..)) => Sent::Try,
            Request::Play(Move::Retry) => Sent::Retry,
            Request::Restart => Sent::Restart,
            _ => Sent::Other,
        };
        self.is_prompt_pressed = false;
        self.worker.send(request);
    }

    /// Makes a move, unless the last one is still being worked out.
    pub fn play(&mut self, made: Move) {
        if !self.is_busy() {
            self.send(Request::Play(made));
        }
    }

    /// Grows a try, or plays a turn, with the controls or the rules as they are set.
    pub fn grow(&mut self) {
        let Some((step, _)) = self.page() else { return };
        self.play(match step.edits_rules {
            true => Move::Rules(self.rules.clone()),
            false => Move::Try(self.values_set()),
        });
    }

    /// A control may start outside its range, to stand for "not done". It is left out until it is set.
    pub(super) fn values_set(&self) -> ControlValues {
        let mut values = self.values.clone();
        values.retain(|name, value| {
            let (low, high) = self.evaluator.lab.control(name).range;
            (low..=high).contains(value)
        });
        values
    }

    /// Sets a control to the nearest value that it can take. Returns whether that has changed it.
    pub fn set(&mut self, control: &str, value: f64) -> bool {
        let value = self.evaluator.lab.control(control).snapped(value);
        self.values.insert(control.to_owned(), value) != Some(value)
    }

    /// Has the student's plot grown again with the controls as they are set. This is no try.
    pub fn preview(&mut self) {
        self.cue = self.cue.max(Some(SceneCue::Preview));
    }

    /// Goes from the results of one try to preparing the next.
    pub fn set_again(&mut self) {
        if !self.is_busy() && self.page().is_some_and(|(_, page)| page.tries_left > 0) {
            self.is_setting = true;
            self.refusal = None;
            self.begin_epoch();
            self.reset_controls();
            self.cue = Some(SceneCue::Reset);
        }
    }

    /// The scene that the step calls for now. One without its own keeps the last.
    pub(super) fn wanted_scene(&self) -> Option<&LabScene> {
        let own = self.page().and_then(|(_, page)| {
            let setup = page.setup.as_ref().filter(|_| self.is_setting);
            setup.or(page.stage.as_ref())
        });
        let mut earlier = self.state.pages.iter().take(self.state.step + 1).rev();
        own.or_else(|| earlier.find_map(|page| page.stage.as_ref()))
    }

    /// The first and the last day among which the student is to choose now, if they are to.
    pub fn days_to_choose(&self, playback: &Playback) -> Option<(i64, i64)> {
        let (step, _) = self.page()?;
        let lab = &self.evaluator.lab;
        match (self.phase(), &step.task) {
            (Phase::Setting, _) => lab.days_to_act(step),
            (Phase::Measuring, Task::Measure(measure)) if measure.vary == "day" => {
                let first = days_between(lab.origin, playback.scenario()?.start());
                let last = self.stage.as_ref()?.until;
                Some((
                    first,
                    last.or(playback.end().map(|end| first + end as i64 - 1))?,
                ))
            }
            _ => None,
        }
    }

    /// Shows one of the lab's days.
    pub fn go_to_day(&self, playback: &mut Playback, day: i64) {
        playback.seek(self.moment(playback.subject(), day));
        playback.playing = false;
    }

    /// Whether the crop on show is the one wanted, at the end of the day wanted.
    pub fn is_grown(&self, playback: &Playback) -> bool {
        let wanted_steps = playback.moment() * f64::from(STEPS_PER_DAY);
        let is_there = |crop: &Simulation| {
            let wanted = playback.scenario().map(|scenario| scenario.revision());
            f64::from(crop.steps()) == wanted_steps && wanted == Some(crop.scenario().revision())
        };
        self.cue.is_none() && !playback.playing && playback.simulation().is_none_or(is_there)
    }

    /// The end of one of the lab's days as a subject's moment. Trees are shown full grown.
    pub fn moment(&self, subject: &Subject, day: i64) -> f64 {
        match subject {
            Subject::Crop(scenario) => {
                let date = self.evaluator.lab.date(day as f64);
                (days_between(scenario.start(), date) + 1).max(1) as f64
            }
            _ => subject.last_moment().unwrap_or(0.0),
        }
    }

    /// The lab's day that a crop has been grown to.
    pub fn day(&self, simulation: &Simulation) -> i64 {
        days_between(self.evaluator.lab.origin, simulation.date())
    }

    /// Takes up a step that has begun, or has been started afresh.
    pub(super) fn begin_step(&mut self, state: GameView) {
        self.state = state;
        self.answer.clear();
        self.begin_epoch();
        self.is_setting = self.page().is_some_and(|(step, page)| {
            page.is_playing || step.tries > 0 && page.tries_left == step.tries
        });
        self.reset_controls();
        // Later steps use the curve, which is fitted against the first column.
        self.against = match self.page().map(|(step, _)| &step.task) {
            Some(Task::Measure(measure)) => measure.against.len() - 1,
            _ => 0,
        };
    }

    /// Takes up the results of a try or a turn that has grown.
    pub(super) fn end_try(&mut self, state: GameView) {
        self.state = state;
        self.begin_epoch();
        self.is_setting = self.page().is_some_and(|(_, page)| page.is_playing);
        if self.is_setting {
            self.reset_controls();
        }
    }

    fn begin_epoch(&mut self) {
        self.epoch = next_epoch();
        self.is_prompt_pressed = false;
    }

    /// Sets the controls and the rules to those of the plot in which a try is prepared.
    fn reset_controls(&mut self) {
        let Some((step, page)) = self.page() else {
            return;
        };
        let trial = page
            .setup
            .as_ref()
            .map_or(&page.trial, |scene| &scene.trials[0].1);
        let value = |name: &String| match step.turns {
            Some(_) => (name.clone(), 0.0),
            None => (name.clone(), trial.values[name]),
        };
        (self.values, self.rules) = (
            step.controls.iter().map(value).collect(),
            trial.rules.clone().unwrap_or_default(),
        );
    }
}

/// No two sessions share an epoch, so that a tool keeps nothing from one lab to the next.
fn next_epoch() -> u64 {
    use std::sync::atomic::{AtomicU64, Ordering};

    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}
