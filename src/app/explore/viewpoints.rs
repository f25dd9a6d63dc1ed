//! Saved viewpoints and the flythrough's keyframes, which are the cameras of the subject's file.

use std::cmp::Ordering;
use std::path::PathBuf;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Key, Ui};

use super::panels::{AppPanelsExt, ExploreSystems};
use crate::app::keyboard::Keyboard;
use crate::app::notice::Notice;
use crate::app::opened::{Opened, SubjectOpened, shown_path, unused_path};
use crate::app::scene::CameraRig;
use crate::app::unsaved::{AppUnsavedExt, LostBy, not_saved};
use crate::app::watch::WatchedFiles;
use crate::app::widgets::theme;
use crate::input::{Document, Problem, Result, printable, storage, write_file};
use crate::model::scenario::{CameraPlan, Keyframe, KeyframeDate, with_cameras};
use crate::model::subject::{Playback, Subject};
use crate::view::Eye;
use crate::view::capture::{keyframe_date, keyframe_moment};

/// The camera that dropped keyframes go to at first,
const FLYTHROUGH: &str = "flythrough";
/// and in a built-in scenario that has a flight of that name.
const OWN_FLIGHT: &str = "my-flight";

pub fn plugin(app: &mut App) {
    app.init_resource::<Viewpoints>()
        .add_section(show)
        .add_loss_check(LostBy::Opening, warn_of_loss)
        .add_systems(
            EguiPrimaryContextPass,
            shortcuts.in_set(ExploreSystems::Shortcuts),
        )
        .add_observer(
            |opened: On<SubjectOpened>, mut viewpoints: ResMut<Viewpoints>| {
                *viewpoints = Viewpoints::of(&opened.0)
            },
        );
}

/// The user has added a view to a camera's path.
#[derive(Event)]
pub struct KeyframeDropped {
    pub camera: String,
}

/// The subject's cameras, as the user has changed them.
#[derive(Resource, Default)]
struct Viewpoints {
    cameras: Vec<CameraPlan>,
    saved: Vec<CameraPlan>,
    /// The subject's file; a built-in one gets a file when first saved.
    path: Option<PathBuf>,
    /// How often the user has gone to the next one.
    visits: usize,
    has_warned: bool,
    /// The camera whose keyframes are on the timeline. It need not exist yet.
    edited: String,
    /// The index of one of those.
    selected: Option<usize>,
}

impl Viewpoints {
    fn of(subject: &Subject) -> Self {
        let has = |name: &str| subject.cameras().iter().any(|own| own.name == name);
        let is_taken = has(OWN_FLIGHT) || has(FLYTHROUGH) && subject.document().path.is_none();
        Self {
            edited: if is_taken { OWN_FLIGHT } else { FLYTHROUGH }.to_owned(),
            cameras: subject.cameras().to_vec(),
            saved: subject.cameras().to_vec(),
            path: subject.document().path.clone(),
            ..default()
        }
    }

    /// A camera's keyframes, to change. It is made if need be, and must not be left without any.
    fn keyframes_of(&mut self, name: &str) -> &mut Vec<Keyframe> {
        let known = self.cameras.iter().position(|camera| camera.name == name);
        let index = known.unwrap_or_else(|| {
            self.cameras.push(CameraPlan {
                name: name.to_owned(),
                keyframes: Vec::new(),
            });
            self.cameras.len() - 1
        });
        self.has_warned = false;
        &mut self.cameras[index].keyframes
    }

    fn keyframes(&self) -> &[Keyframe] {
        let edited = self.cameras.iter().find(|own| own.name == self.edited);
        edited.map_or(&[], |camera| &camera.keyframes)
    }

    fn selected(&self) -> Option<usize> {
        self.selected
            .filter(|&index| index < self.keyframes().len())
    }

    /// Puts a keyframe into the edited camera, as near to `place` as the order of dates allows, and
    /// selects it. Returns its index.
    fn insert(&mut self, subject: &Subject, keyframe: Keyframe, place: usize) -> usize {
        let moment = keyframe_moment(subject, &keyframe);
        let order = |other: &Keyframe| keyframe_moment(subject, other)?.partial_cmp(&moment?);
        let keyframes = self.keyframes_of(&self.edited.clone());
        let earlier = keyframes
            .iter()
            .rposition(|own| order(own) == Some(Ordering::Less));
        let later = keyframes
            .iter()
            .position(|own| order(own) == Some(Ordering::Greater));
        let index = place.max(earlier.map_or(0, |index| index + 1));
        let index = index.min(later.unwrap_or(keyframes.len()));
        keyframes.insert(index, keyframe);
        *self.selected.insert(index)
    }

    /// Takes out the selected keyframe, and returns it with its index.
    fn take_selected(&mut self) -> Option<(usize, Keyframe)> {
        let index = self.selected()?;
        let keyframe = self.keyframes_of(&self.edited.clone()).remove(index);
        self.cameras.retain(|camera| !camera.keyframes.is_empty());
        self.selected = None;
        Some((index, keyframe))
    }

    /// Writes the cameras into the file as it is now, so that edits made to it meanwhile are kept.
    fn save(&mut self, subject: &Subject) -> Result<String> {
        if subject.grammar().is_some() {
            let cause = "a grammar's file has no place for cameras";
            return Err(crate::input::Problem::new(
                cause,
                "record with them before you close it",
            ));
        }
        let document = match self.path.as_ref().filter(|path| storage().exists(path)) {
            Some(path) => Document::read(path)?,
            None => Document::clone(subject.document()),
        };
        let path = self
            .path
            .clone()
            .unwrap_or_else(|| unused_path(subject, "", ".ron"));
        let edited = with_cameras(&document, &self.cameras)?;
        // What is saved must open again.
        Subject::parse(edited.clone())?;
        write_file(&path, edited.text.body.as_bytes())?;
        self.saved = self.cameras.clone();
        Ok(format!(
            "Saved the cameras in {}",
            shown_path(self.path.insert(path))
        ))
    }
}

fn warn_of_loss(mut viewpoints: ResMut<Viewpoints>) -> Option<Problem> {
    let is_news = viewpoints.cameras != viewpoints.saved
        && !std::mem::replace(&mut viewpoints.has_warned, true);
    is_news.then(|| not_saved("viewpoints and keyframes", "with Ctrl+S"))
}

fn show(InMut(ui): InMut<Ui>, mut editor: ViewpointEditor) {
    theme::section(ui, "Viewpoints", false, |ui| editor.show(ui));
}

fn shortcuts(keyboard: Res<Keyboard>, mut editor: ViewpointEditor) {
    if keyboard.command(Key::S) {
        editor.save();
    }
    if keyboard.shortcut(Key::K) {
        editor.drop_keyframe();
    }
    if keyboard.shortcut(Key::V) {
        editor.keep_view();
    }
    if keyboard.shortcut(Key::G) {
        editor.go_to_next();
    }
}

/// Lists and changes the cameras, in whichever panel.
#[derive(SystemParam)]
pub struct ViewpointEditor<'w, 's> {
    commands: Commands<'w, 's>,
    opened: Res<'w, Opened>,
    playback: Res<'w, Playback>,
    viewpoints: ResMut<'w, Viewpoints>,
    rig: ResMut<'w, CameraRig>,
    files: ResMut<'w, WatchedFiles>,
    notice: ResMut<'w, Notice>,
}

/// The cameras, to read.
#[derive(SystemParam)]
pub struct Cameras<'w>(Res<'w, Viewpoints>);

impl Cameras<'_> {
    pub fn all(&self) -> &[CameraPlan] {
        &self.0.cameras
    }

    /// Whether they are as their file has them.
    pub fn are_saved(&self) -> bool {
        self.0.cameras == self.0.saved
    }
}

impl ViewpointEditor<'_, '_> {
    pub fn cameras(&self) -> &[CameraPlan] {
        &self.viewpoints.cameras
    }

    fn here(&self) -> Result<Keyframe> {
        let eye = self
            .rig
            .last_eye()
            .filter(|_| self.rig.mode().shows_field());
        // A stored camera stays above the ground, which a walker in a pit does not.
        let raised = |eye: Eye| Eye {
            position: eye.position.with_y(eye.position.y.max(0.02)),
            ..eye
        };
        eye.map(|eye| raised(eye).keyframe()).ok_or_else(|| {
            Problem::new(
                "viewpoints and keyframes are places in the field",
                "switch to Field (3) or Walk (4)",
            )
        })
    }

    /// Those of the camera that is being edited.
    pub fn keyframes(&self) -> &[Keyframe] {
        self.viewpoints.keyframes()
    }

    /// Puts the keyframes of another of the scenario's cameras on the timeline.
    pub fn edit(&mut self, name: &str) {
        if self.cameras().iter().any(|camera| camera.name == name) {
            self.viewpoints.edited = name.to_owned();
            self.viewpoints.selected = None;
        }
    }

    pub fn selected(&self) -> Option<usize> {
        self.viewpoints.selected()
    }

    pub fn select(&mut self, index: usize) {
        self.viewpoints.selected = Some(index);
    }

    /// Selects a keyframe, glides to its view, and pauses at its moment.
    pub fn go_to_keyframe(&mut self, index: usize, moment: f64) {
        let Some(eye) = self.keyframes().get(index).map(Into::into) else {
            return;
        };
        self.select(index);
        self.rig.go_to(eye);
        self.commands.queue(move |world: &mut World| {
            if let Some(mut playback) = world.get_resource_mut::<Playback>() {
                playback.seek(moment);
                playback.playing = false;
            }
        });
    }

    /// Adds the present view and date to the camera that is being edited.
    pub fn drop_keyframe(&mut self) {
        let subject = self.playback.subject();
        let date = Some(keyframe_date(subject, self.playback.moment()));
        let camera = self.viewpoints.edited.clone();
        let outcome = self.here().map(|view| {
            let index = (self.viewpoints).insert(subject, Keyframe { date, ..view }, usize::MAX);
            let name = printable(&camera);
            self.commands.trigger(KeyframeDropped { camera });
            format!(
                "Keyframe {} of {name}. R opens Time-lapse; Ctrl+S saves it in the scenario.",
                index + 1
            )
        });
        self.notice.report(outcome);
    }

    /// Gives the selected keyframe another date, and with it perhaps another place among the rest.
    pub fn move_selected(&mut self, date: KeyframeDate) {
        if let Some((index, keyframe)) = self.viewpoints.take_selected() {
            let moved = Keyframe {
                date: Some(date),
                ..keyframe
            };
            self.viewpoints
                .insert(self.playback.subject(), moved, index);
        }
    }

    /// Gives the selected keyframe the present view.
    pub fn aim_selected(&mut self) {
        let aimed = self.here().map(|view| {
            if let Some((index, Keyframe { date, .. })) = self.viewpoints.take_selected() {
                (self.viewpoints).insert(self.playback.subject(), Keyframe { date, ..view }, index);
            }
        });
        self.notice.check(aimed);
    }

    pub fn delete_selected(&mut self) {
        self.viewpoints.take_selected();
    }

    /// Keeps the present view under a new name.
    fn keep_view(&mut self) {
        let is_free = |name: &String| self.cameras().iter().all(|camera| camera.name != *name);
        let name = (1..)
            .map(|number| format!("view-{number}"))
            .find(is_free)
            .expect("some number is free");
        let added = self
            .here()
            .map(|keyframe| self.viewpoints.keyframes_of(&name).push(keyframe));
        self.notice.report(
            added.map(|_| {
                format!("Kept as {name}. G returns to it; Ctrl+S saves it in the scenario.")
            }),
        );
    }

    /// Glides to the next camera's first view.
    fn go_to_next(&mut self) {
        let Viewpoints {
            cameras, visits, ..
        } = &mut *self.viewpoints;
        let Some(index) = visits.checked_rem(cameras.len()) else {
            return self
                .notice
                .tell("There is no viewpoint yet. V keeps the present view.");
        };
        *visits += 1;
        self.rig.go_to((&cameras[index].keyframes[0]).into());
    }

    fn save(&mut self) {
        let outcome = self.viewpoints.save(&self.opened);
        self.files.update();
        self.notice.report(outcome);
    }

    fn show(&mut self, ui: &mut Ui) {
        self.viewpoints.cameras.retain_mut(|camera| {
            ui.horizontal(|ui| camera_row(ui, camera, &mut self.rig));
            !camera.keyframes.is_empty()
        });
        ui.horizontal_wrapped(|ui| {
            if ui
                .button("Keep this view")
                .on_hover_text("Add a viewpoint here (V)")
                .clicked()
            {
                self.keep_view();
            }
            if ui
                .button("Drop keyframe")
                .on_hover_text("Add this view, at this date, to your camera's path (K)")
                .clicked()
            {
                self.drop_keyframe();
            }
            self.save_button(ui, "Save in the scenario");
        });
    }

    pub fn save_button(&mut self, ui: &mut Ui, text: &str) {
        let is_changed = self.viewpoints.cameras != self.viewpoints.saved;
        let save = ui.add_enabled(is_changed, egui::Button::new(text));
        if save
            .on_hover_text("Write the cameras into the scenario's file (Ctrl+S)")
            .clicked()
        {
            self.save();
        }
    }
}

fn camera_row(ui: &mut Ui, camera: &mut CameraPlan, rig: &mut CameraRig) {
    if ui
        .button("×")
        .on_hover_text("Remove its last keyframe")
        .clicked()
    {
        camera.keyframes.pop();
    }
    let text = match camera.keyframes.len() {
        0 | 1 => printable(&camera.name),
        count => format!("{}, {count} keyframes", printable(&camera.name)),
    };
    if ui
        .add(egui::Button::new(text).truncate())
        .on_hover_text("Go there")
        .clicked()
        && let Some(first) = camera.keyframes.first()
    {
        rig.go_to(first.into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keyframes_keep_the_order_of_their_dates_as_they_are_added_moved_and_deleted() {
        let subject = Subject::load("wheat").unwrap();
        let mut viewpoints = Viewpoints::of(&subject);
        let keyframe = |x: f32, days: Option<f32>| Keyframe {
            position: [x, 1.0, 1.0],
            look_at: [0.0; 3],
            fov_deg: None,
            date: days.map(KeyframeDate::Count),
        };
        let order =
            |own: &Viewpoints| Vec::from_iter(own.keyframes().iter().map(|own| own.position[0]));
        for (x, days) in [
            (1.0, None),
            (2.0, Some(90.0)),
            (3.0, Some(20.0)),
            (4.0, Some(20.0)),
        ] {
            viewpoints.insert(&subject, keyframe(x, days), usize::MAX);
        }
        assert_eq!(order(&viewpoints), [1.0, 3.0, 4.0, 2.0]);
        let (index, _) = viewpoints.take_selected().unwrap();
        assert_eq!(
            viewpoints.insert(&subject, keyframe(4.0, Some(91.0)), index),
            3
        );
        for _ in 0..4 {
            viewpoints.selected = Some(0);
            viewpoints.take_selected();
        }
        assert!(viewpoints.cameras.is_empty() && viewpoints.take_selected().is_none());
    }
}
