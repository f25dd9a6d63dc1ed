//! Making a link to what is on show.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::{EguiContext, PrimaryEguiContext};
use bevy_panorbit_camera::PanOrbitCamera;

use super::address::{Link, Target};
use super::display::Display;
use crate::app::explore::Changes;
use crate::app::lab::LabSession;
use crate::app::notice::Notice;
use crate::app::opened::{CopyLink, SiteAddress};
use crate::app::scene::{CameraRig, ViewMode};
use crate::app::screen::Screen;
use crate::app::selection::Selection;
use crate::input::Result;
use crate::lab::Lab;
use crate::library::Bundle;
use crate::model::scenario::Keyframe;
use crate::model::subject::{GrownPlants, Playback};
use crate::view::FieldCamera;

pub fn plugin(app: &mut App) {
    app.add_observer(copy);
}

fn lab_link(lab: &Lab, class: u64) -> Result<Link> {
    let target = match lab.document.path {
        None => Target::Lab(lab.name.clone()),
        Some(_) => Target::Files(Bundle::of_lab(&lab.document)?),
    };
    Ok(Link {
        target,
        class: Some(class),
        ..default()
    })
}

/// The query and the fragment that open a lab for a class.
pub fn lab_address(lab: &Lab, class: u64) -> Result<String> {
    lab_link(lab, class)?.text()
}

#[derive(SystemParam)]
pub struct OnShow<'w, 's> {
    screen: Res<'w, State<Screen>>,
    session: Option<Res<'w, LabSession>>,
    playback: Option<Res<'w, Playback>>,
    changes: Changes<'w>,
    rig: Res<'w, CameraRig>,
    orbits: Query<'w, 's, &'static PanOrbitCamera>,
    fields: Query<'w, 's, &'static FieldCamera>,
    selection: Res<'w, Selection>,
}

impl OnShow<'_, '_> {
    fn lab(&self) -> Option<Result<Link>> {
        let session = self
            .session
            .as_ref()
            .filter(|_| *self.screen == Screen::Lab)?;
        Some(lab_link(&session.evaluator.lab, session.evaluator.class))
    }

    /// The subject with the user's changes, at the moment and from the place on show.
    fn subject(&self) -> Option<Result<Link>> {
        let (now, opened) = self.changes.subjects()?;
        let is_built_in = opened.document().path.is_none()
            && !self.changes.is_subject_changed()
            && self.changes.cameras.all() == now.cameras();
        let target = match is_built_in {
            true => Ok(Target::Subject(opened.document().stem())),
            false => self.changes.bundle()?.map(Target::Files),
        };
        let at = match self.playback.as_ref()?.shown() {
            GrownPlants::Crop(simulation) => simulation.date().to_string(),
            GrownPlants::Trees(grove) => format!("{:.2}", grove.plan.now),
            GrownPlants::Grammar(plant) => format!("{:.2}", plant.now),
        };
        let (camera, view) = self.camera();
        let is_lone = !self.rig.mode().shows_field();
        let display = Display::of(now, self.fields.single().ok()?, &self.selection);
        Some(target.map(|target| Link {
            target,
            at: Some(at),
            camera: Some(camera.to_owned()),
            view,
            follows: self.rig.follows && is_lone && view.is_some(),
            display,
            ..default()
        }))
    }

    fn camera(&self) -> (&'static str, Option<Keyframe>) {
        let view = self.rig.last_eye().map(|eye| eye.keyframe());
        let around = |(view, orbit): (Keyframe, &PanOrbitCamera)| Keyframe {
            look_at: orbit.focus.into(),
            ..view
        };
        let orbit = view.zip(self.orbits.single().ok()).map(around);
        match self.rig.mode() {
            ViewMode::Organ => ("plant", None),
            ViewMode::Plant => ("plant", orbit),
            ViewMode::Roots if self.rig.is_diving() => ("roots", None),
            ViewMode::Roots => ("roots", orbit),
            ViewMode::Walk => ("eye", view.map(above_ground)),
            ViewMode::Field => ("overview", orbit),
        }
    }
}

/// A link's eye must be above the ground, so one in a soil pit is raised to its rim.
fn above_ground(mut view: Keyframe) -> Keyframe {
    let rise_m = (0.02 - view.position[1]).max(0.0);
    view.position[1] += rise_m;
    view.look_at[1] += rise_m;
    view
}

fn copy(
    _: On<CopyLink>,
    shown: OnShow,
    site: Res<SiteAddress>,
    mut context: Single<&mut EguiContext, With<PrimaryEguiContext>>,
    mut notice: ResMut<Notice>,
) {
    let Some(link) = shown.lab().or_else(|| shown.subject()) else {
        return;
    };
    notice.report(link.and_then(|link| link.text()).map(|text| {
        context.get_mut().copy_text(site.0.clone() + &text);
        "The link is copied. Paste it into a message or a course page.".to_owned()
    }));
}

/// The query and the fragment that would bring the open lab or subject back after a reload. Changes
/// are left out, since they are kept as unsaved work.
#[cfg(target_family = "wasm")]
pub fn address_to_reload(shown: OnShow) -> String {
    let opened = || {
        let (_, opened) = shown
            .changes
            .subjects()
            .filter(|_| *shown.screen == Screen::Explore)?;
        let target = match opened.document().path {
            None => Ok(Target::Subject(opened.document().stem())),
            Some(_) => Bundle::of_subject(opened, opened, opened.cameras()).map(Target::Files),
        };
        Some(target.map(|target| Link {
            target,
            ..default()
        }))
    };
    let desk = (*shown.screen == Screen::Teacher).then(|| {
        Ok(Link {
            target: Target::TeachersDesk,
            ..default()
        })
    });
    let link = desk.or_else(|| shown.lab()).or_else(opened);
    let text = link.map(|link| link?.text());
    text.and_then(Result::ok).unwrap_or_default()
}
