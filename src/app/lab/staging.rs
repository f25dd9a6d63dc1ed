//! Keeps the 3D view in step with the game: a try grows before its results are shown.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy::window::RequestRedraw;

use super::session::{LabSession, SceneCue, Sent};
use crate::app::notice::Notice;
use crate::app::scene::{CameraRig, ViewMode};
use crate::app::widgets::theme;
use crate::input::{Problem, Result};
use crate::lab::{GameView, Handle, LabScene, LabStep, Page, Reply, StepView};
use crate::model::subject::{Playback, Subject};
use crate::view::{Eye, FieldCamera, Parts, WeatherShown};

/// A whole season grows before the student's eyes in about this time, and a tree in half of it.
const GROWING_S: f64 = 5.0;
/// The slowest that days pass, so that a week's weather can be seen.
const SLOWEST_DAYS_PER_S: f64 = 2.5;

/// The student has given up the game of an earlier edition, and is to have today's.
#[derive(Event)]
pub struct EditionLeft;

/// What a lab changes of the 3D view.
#[derive(SystemParam)]
pub struct Stage<'w, 's> {
    commands: Commands<'w, 's>,
    playback: Option<ResMut<'w, Playback>>,
    field: Single<'w, 's, &'static mut FieldCamera>,
    rig: ResMut<'w, CameraRig>,
}

/// The step, and the tool of free play.
fn place(state: &GameView) -> (usize, Option<usize>) {
    (state.step, state.free.as_ref().map(|(index, _)| *index))
}

/// What became of the guess in a step that was left before it was over.
fn unseen_verdict(page: &Page) -> Option<String> {
    let asked = page.prediction.as_ref().filter(|_| !page.is_done)?;
    let (_, is_right, _) = asked.answers.last()?;
    let verdict = match is_right {
        true => "Your last guess was right",
        false => "Your last guess missed. The plants say",
    };
    Some(format!(
        "{verdict}: \"{}\". {}",
        asked.solution.as_ref()?,
        asked.evidence
    ))
}

pub fn take_reply(mut session: ResMut<LabSession>, mut stage: Stage, mut notice: ResMut<Notice>) {
    let Some(Reply { view, outcome }) = session.worker.take_reply() else {
        return;
    };
    let is_opening = view.pages.is_empty() || session.state.pages.is_empty();
    let sent = if outcome.is_ok() {
        session.sent
    } else {
        Sent::Other
    };
    tell(
        &mut session,
        &mut notice,
        outcome.map_err(Problem::from_parts),
        is_opening,
    );
    if sent == Sent::Restart && session.evaluator.lab.newer_edition().is_some() {
        stage.commands.trigger(EditionLeft);
    }
    let page = view
        .free
        .as_ref()
        .map(|(_, page)| page)
        .or(view.pages.get(view.step));
    let own_scene = page.and_then(|page| page.stage.clone());
    let is_new_step = is_opening
        || place(&view) != place(&session.state)
        || matches!(sent, Sent::Retry | Sent::Restart);
    match own_scene {
        Some(scene) if sent == Sent::Try => match stage.grow(&mut session, scene) {
            Ok(grown) => session.held = Some((view, grown)),
            Err(problem) => {
                notice.check(Err(problem));
                session.end_try(view);
            }
        },
        _ if is_new_step => {
            let left = view
                .pages
                .get(session.state.step)
                .filter(|_| view.step > session.state.step);
            if let Some(verdict) = left.filter(|_| !is_opening).and_then(unseen_verdict) {
                notice.tell(verdict);
            }
            session.begin_step(view);
            session.cue = Some(own_scene.map_or(SceneCue::Follow, |_| SceneCue::Reset));
        }
        _ => {
            session.state = view;
            session.cue = session.cue.max(Some(SceneCue::Follow));
        }
    }
}

fn tell(
    session: &mut LabSession,
    notice: &mut Notice,
    outcome: Result<Option<String>>,
    is_opening: bool,
) {
    session.answered += 1;
    session.refusal = outcome.as_ref().err().map(|problem| {
        // A file's fault needs its place, and a student's slip does not.
        if is_opening || problem.to_string().contains(", line ") {
            problem.to_string()
        } else {
            format!(
                "{}: {}.",
                theme::capitalised(problem.cause()),
                problem.mend()
            )
        }
    });
    if outcome.is_ok() {
        session.answer.clear();
    }
    match outcome {
        Ok(Some(message)) => notice.tell(message),
        _ if is_opening => {}
        _ => notice.clear(),
    }
}

/// Brings the scene up to what the step calls for.
pub fn follow_cue(mut session: ResMut<LabSession>, mut stage: Stage, mut notice: ResMut<Notice>) {
    if session.held.is_some() {
        session.cue = None;
    }
    if let Some(cue) = session.cue.take() {
        notice.check(match cue {
            SceneCue::Preview => stage.preview(&session),
            _ => stage.follow(&mut session, cue == SceneCue::Reset),
        });
    }
}

/// Shows a try's results once it has grown.
pub fn finish_try(
    mut session: ResMut<LabSession>,
    mut stage: Stage,
    mut redraw: MessageWriter<RequestRedraw>,
) {
    if session.is_busy() || session.cue.is_some() {
        redraw.write(RequestRedraw);
    }
    let Some(playback) = &mut stage.playback else {
        return;
    };
    let grown = session
        .held
        .take_if(|(_, moment)| !playback.playing || playback.moment() >= *moment);
    if let Some((state, moment)) = grown {
        playback.seek(moment);
        playback.playing = false;
        playback.speed = 10.0;
        session.end_try(state);
    }
    // Instruments read at the end of a day.
    if !playback.playing && playback.moment().fract() != 0.0 {
        let end_of_day = playback.moment().ceil();
        playback.seek(end_of_day);
    }
}

impl Stage<'_, '_> {
    /// Shows another of the scene's subjects, as it is on the scene's day.
    pub fn switch_subject(&mut self, session: &mut LabSession, index: usize) -> Result<()> {
        let Some(scene) = &session.stage else {
            return Ok(());
        };
        let subject = &scene.subjects[index].1;
        let playback = Playback::paused_at(subject, session.moment(subject, scene.day))?;
        self.commands.insert_resource(playback);
        self.point_camera(scene);
        session.subject = index;
        Ok(())
    }

    /// Shows the scene that the step calls for. Unless it `is_reset`, the same plants keep their day and their camera.
    fn follow(&mut self, session: &mut LabSession, is_reset: bool) -> Result<()> {
        let Some(mut scene) = session.wanted_scene().cloned() else {
            return Ok(());
        };
        scene.read_subjects(&session.evaluator)?;
        // Rain and gloom would only hide the plants, except where the student acts on the weather.
        let heeds_weather = |step: &LabStep| {
            let mut handles = session.evaluator.lab.handles(step);
            step.turns.is_some() || handles.any(|(_, handle)| handle == Handle::SowingDay)
        };
        self.field.weather = match session.page() {
            Some((step, _)) if heeds_weather(step) => WeatherShown::Daily,
            _ => WeatherShown::Fair,
        };
        let subject = &scene.subjects[0].1;
        let earlier = session.stage.as_ref();
        let is_replaced = is_reset || earlier.is_none_or(|earlier| earlier.trials != scene.trials);
        let horizon = scene.until.map(|until| session.moment(subject, until));
        if is_replaced || earlier.is_some_and(|earlier| earlier.look != scene.look) {
            self.point_camera(&scene);
        }
        match self.playback.as_deref_mut().filter(|_| !is_replaced) {
            Some(playback) => playback.horizon = horizon,
            None => {
                let mut playback =
                    Playback::paused_at(subject, session.moment(subject, scene.day))?;
                playback.horizon = horizon;
                self.commands.insert_resource(playback);
                session.subject = 0;
            }
        }
        session.stage = Some(scene);
        Ok(())
    }

    /// Gives the student's plot the controls as they are set, and keeps the day and the camera.
    fn preview(&mut self, session: &LabSession) -> Result<()> {
        let (Some((step, _)), Some(scene), Some(playback)) =
            (session.page(), &session.stage, &mut self.playback)
        else {
            return Ok(());
        };
        let mut scene = LabScene {
            subjects: Vec::new(),
            ..scene.clone()
        };
        let own = &mut scene.trials[0].1;
        *own = session
            .evaluator
            .with_values(step, own.clone(), session.values_set())?;
        scene.read_subjects(&session.evaluator)?;
        let subject = &scene.subjects[0].1;
        playback.horizon = scene.until.map(|until| session.moment(subject, until));
        playback.regrow(subject.clone())
    }

    /// Starts a try growing. Returns the moment at which it has grown.
    fn grow(&mut self, session: &mut LabSession, mut scene: LabScene) -> Result<f64> {
        scene.read_subjects(&session.evaluator)?;
        let subject = &scene.subjects[0].1;
        let step = session.page().map(|(step, _)| step);
        let is_turn = step.is_some_and(|step| step.turns.is_some());
        // A turn, and a crop that was handled on some day, grow on from there.
        let goes_on =
            is_turn || step.is_some_and(|step| session.evaluator.lab.days_to_act(step).is_some());
        let mut fresh = None;
        let playback = match self.playback.as_deref_mut().filter(|_| goes_on) {
            Some(playback) => playback.regrow(subject.clone()).map(|()| playback)?,
            None => fresh.insert(Playback::paused_at(subject, 0.0)?),
        };
        let moment = session.moment(subject, scene.day);
        let from = playback.moment().min(moment - 1.0).max(0.0);
        playback.horizon = scene.until.map(|until| session.moment(subject, until));
        playback.seek(from);
        playback.playing = true;
        playback.speed = match subject {
            Subject::Crop(_) => ((moment - from).min(260.0) / GROWING_S).max(SLOWEST_DAYS_PER_S),
            _ => 2.0 * moment / GROWING_S,
        };
        if let Some(fresh) = fresh {
            self.commands.insert_resource(fresh);
        }
        if !is_turn {
            self.point_camera(&scene);
        }
        session.subject = 0;
        session.stage = Some(scene);
        Ok(moment)
    }

    /// Also takes away what the last tool did to the plants on show.
    fn point_camera(&mut self, scene: &LabScene) {
        let last = self
            .rig
            .last_eye()
            .filter(|_| self.rig.mode().shows_field());
        *self.rig = CameraRig::for_subject(&scene.subjects[0].1);
        self.rig.room_m = scene.outline_m;
        match scene.look {
            StepView::Field => {}
            StepView::Plant => self.rig.switch(ViewMode::Plant),
            StepView::Roots => self.rig.switch(ViewMode::Roots),
            StepView::Inside => self.rig.go_to(Eye::looking(
                Vec3::new(0.0, 1.0, 0.6),
                Vec3::new(0.0, 0.9, -0.4),
                60.0,
            )),
        }
        if let Some(last) = last.filter(|_| self.rig.mode().shows_field()) {
            self.rig.set_off_from(last);
        }
        self.field.paint.parts = Parts::All;
        self.field.visitor = default();
    }
}
