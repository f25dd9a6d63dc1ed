//! The screen on which a lab is played: the scene, with the task card and the notebook over it.

mod breeding;
mod card;
mod cheer;
mod chips;
mod day_strip;
mod double_click;
mod keys;
mod notebook;
mod player;
mod report;
mod room;
mod season;
mod session;
mod staging;
mod tools;
mod worker;

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2};

use super::layout::{RootUi, UiSystems};
use super::notice::{Notice, attempt};
use super::opened::{Opened, SubjectOpened};
use super::screen::Screen;
use super::selection::Selection;
use super::settings::Settings;
use super::title::AppTitleExt;
use super::unsaved::{AppUnsavedExt, Work, require_nothing_lost};
use super::widgets::theme;
use crate::input::{Result, printable};
use crate::lab::{Lab, LabEvaluator, SavedGame};
use crate::model::subject::Playback;
use crate::view::FieldCamera;
pub use session::LabSession;
use session::is_playing;
use staging::{EditionLeft, Stage};

pub fn plugin(app: &mut App) {
    let drawing = (
        card::show,
        day_strip::show,
        notebook::show,
        chips::show,
        show_over_scene,
        player::ask.pipe(rename),
        report::save,
        room::measure,
        cheer::show,
        double_click::guard,
    )
        .chain()
        .after(tools::ToolSystems)
        .in_set(UiSystems::Overlays);
    app.add_plugins(tools::plugin)
        .add_plugins(breeding::plugin)
        .init_resource::<room::CardRoom>()
        .init_resource::<notebook::NotebookState>()
        .init_resource::<double_click::ClickGuard>()
        .init_resource::<report::ReportWish>()
        .add_plugins(season::plugin)
        .add_observer(take_up_newer_edition)
        .add_title_part(|session: Option<Res<LabSession>>| Some(session?.status()))
        .add_title_part(room::title_part)
        .add_title_part(double_click::title_part)
        .add_unsaved_work(untried_rules)
        .add_systems(
            Update,
            (
                staging::take_reply,
                staging::follow_cue,
                staging::finish_try,
            )
                .chain()
                .distributive_run_if(is_playing),
        )
        .add_systems(
            EguiPrimaryContextPass,
            drawing.distributive_run_if(is_playing),
        )
        .add_observer(|_: On<SubjectOpened>, mut commands: Commands| {
            commands.remove_resource::<LabSession>()
        });
}

/// Starts or resumes a lab, for the student and the class of the settings.
pub fn begin(world: &mut World, lab: Arc<Lab>) -> Result<()> {
    let evaluator = evaluator_for(lab, world.resource())?;
    require_nothing_lost(world)?;
    play(world, evaluator);
    Ok(())
}

/// A lab for the class of the settings, in the edition of the student's save if they have one.
pub fn evaluator_for(lab: Arc<Lab>, settings: &Settings) -> Result<LabEvaluator> {
    let saved = SavedGame::peek(&lab.name, settings.class, &settings.student);
    let lab = saved.map_or(Ok(lab.clone()), |saved| lab.in_edition(saved.edition))?;
    LabEvaluator::new(lab, settings.class)
}

fn take_up_newer_edition(_: On<EditionLeft>, mut commands: Commands) {
    commands.queue(attempt(|world| {
        let left = world.resource::<LabSession>().evaluator.clone();
        if let Some(lab) = left.lab.newer_edition() {
            play(world, LabEvaluator::new(Arc::new(lab), left.class)?);
        }
        Ok(())
    }));
}

/// Clears the scene, which the lab fills once its first step is ready.
pub fn play(world: &mut World, evaluator: LabEvaluator) {
    let settings = world.resource::<Settings>();
    let saved = settings.save();
    world.insert_resource(LabSession::new(evaluator, &settings.student));
    world.insert_resource(Selection::default());
    world.remove_resource::<Playback>();
    world.remove_resource::<Opened>();
    for mut field in world.query::<&mut FieldCamera>().iter_mut(world) {
        field.paint = default();
    }
    world.resource_mut::<Notice>().check(saved);
    world.resource_mut::<NextState<Screen>>().set(Screen::Lab);
}

/// Moves are saved as they are played, but rules may be typed for minutes before that.
fn untried_rules(session: Option<Res<LabSession>>) -> Vec<Work> {
    let untried = session.filter(|session| {
        session.page().is_some_and(|(step, page)| {
            step.edits_rules
                && !page.is_done
                && page.trial.rules.as_deref().unwrap_or("") != session.rules
        })
    });
    Vec::from_iter(untried.map(|session| Work::File {
        name: format!("rules-for-{}.txt", session.evaluator.lab.name),
        text: session.rules.clone(),
    }))
}

/// Takes the lab up again under another name, with the moves that were made without one.
fn rename(In(name): In<Option<String>>, mut commands: Commands) {
    let Some(name) = name else { return };
    commands.queue(attempt(move |world| {
        let evaluator = world.resource::<LabSession>().evaluator.clone();
        let mut settings = world.resource_mut::<Settings>();
        if settings.student.trim().is_empty() {
            SavedGame::adopt_guest(&name)?;
        }
        settings.student = name;
        let latest = evaluator.lab.newer_edition().map(Arc::new);
        begin(world, latest.unwrap_or_else(|| evaluator.lab.clone()))
    }));
}

/// The latest message, and a switch between the scene's subjects where it has several.
fn show_over_scene(
    ui: Res<RootUi>,
    mut session: ResMut<LabSession>,
    mut stage: Stage,
    mut notice: ResMut<Notice>,
) {
    let area = session.free_area.intersect(ui.max_rect());
    notice.show(&ui, area, Align2::CENTER_TOP);
    // A crop's trials stand side by side in one field, but trees are looked at one by one.
    let Some(scene) = session
        .stage
        .as_ref()
        .filter(|scene| scene.subjects.len() > 1 && scene.subjects[0].1.tree().is_some())
    else {
        return;
    };
    let mut chosen = None;
    let switch = egui::Area::new("trees".into())
        .pivot(Align2::CENTER_BOTTOM)
        .fixed_pos(area.center_bottom() - egui::vec2(0.0, 12.0));
    switch.show(ui.ctx(), |ui| {
        theme::plate().show(ui, |ui| {
            ui.horizontal(|ui| {
                for (index, (name, _)) in scene.subjects.iter().enumerate() {
                    let button = ui.selectable_label(session.subject == index, printable(name));
                    if button.on_hover_text("Look at this tree").clicked() {
                        chosen = Some(index);
                    }
                }
            })
        })
    });
    if let Some(index) = chosen {
        notice.check(stage.switch_subject(&mut session, index));
    }
}
