//! Saved viewpoints and the flythrough's keyframes, which are the scenario's cameras.

use std::path::PathBuf;
use std::sync::Arc;

use bevy_egui::egui::{self, Ui};

use super::files::{shown_path, unused_path};
use super::viewer::{View, Viewer};
use crate::export::write_file;
use crate::input::{Document, Problem, Result, printable};
use crate::model::scenario::{CameraPlan, Keyframe, Scenario, with_cameras};
use crate::model::tree::TreeModel;

/// The camera that dropped keyframes go to.
pub const FLYTHROUGH: &str = "flythrough";

/// The scenario's cameras, as the user has changed them.
pub struct Viewpoints {
    /// The cameras.
    pub cameras: Vec<CameraPlan>,
    saved: Vec<CameraPlan>,
    /// The scenario's file; a built-in one gets a file when first saved.
    path: Option<PathBuf>,
    original: Arc<Document>,
    visited: usize,
    has_warned: bool,
}

impl Viewpoints {
    /// Those of a scenario's or a tree's file.
    pub fn new(document: &Arc<Document>, cameras: &[CameraPlan]) -> Self {
        Self {
            cameras: cameras.to_vec(),
            saved: cameras.to_vec(),
            path: document.path.clone(),
            original: document.clone(),
            visited: 0,
            has_warned: false,
        }
    }

    /// Whether to warn that there are unsaved changes; true only once for each.
    pub fn warns_of_loss(&mut self) -> bool {
        self.cameras != self.saved && !std::mem::replace(&mut self.has_warned, true)
    }

    /// Adds a keyframe to a camera, which is made if need be. Returns how many it then has.
    fn add(&mut self, name: &str, keyframe: Keyframe) -> usize {
        let index = self
            .cameras
            .iter()
            .position(|camera| camera.name == name)
            .unwrap_or_else(|| {
                self.cameras.push(CameraPlan {
                    name: name.to_owned(),
                    keyframes: Vec::new(),
                });
                self.cameras.len() - 1
            });
        self.has_warned = false;
        self.cameras[index].keyframes.push(keyframe);
        self.cameras[index].keyframes.len()
    }

    /// Writes the cameras into the file as it is now, so that edits made to it meanwhile are kept.
    fn save(&mut self) -> Result<String> {
        let document = self
            .path
            .as_deref()
            .map_or_else(|| Ok(Document::clone(&self.original)), Document::read)?;
        let path = self
            .path
            .clone()
            .unwrap_or_else(|| unused_path(&self.original, "", ".ron"));
        let edited = with_cameras(&document, &self.cameras)?;
        // What is saved must open again.
        if edited.has("ages") {
            TreeModel::parse(edited.clone()).map(drop)
        } else {
            Scenario::parse(edited.clone()).map(drop)
        }?;
        write_file(&path, edited.text.body.as_bytes())?;
        self.saved = self.cameras.clone();
        Ok(format!(
            "Saved the cameras in {}",
            shown_path(self.path.insert(path))
        ))
    }
}

fn here(viewer: &Viewer) -> Result<Keyframe> {
    let eye = viewer
        .rig
        .last_eye()
        .filter(|_| matches!(viewer.rig.view(), View::Field | View::Walk));
    eye.map(|eye| eye.keyframe()).ok_or_else(|| {
        Problem::new(
            "viewpoints and keyframes are places in the field",
            "switch to Field (3) or Walk (4)",
        )
    })
}

/// Adds the present view to the flythrough.
pub fn drop_keyframe(viewer: &mut Viewer) {
    let count = here(viewer).map(|keyframe| viewer.viewpoints.add(FLYTHROUGH, keyframe));
    viewer.recorder.camera = Some(FLYTHROUGH.to_owned());
    viewer.report(count.map(|count| {
        format!("Keyframe {count} of the flythrough. R opens the Record panel; Ctrl+S saves it in the scenario.")
    }));
}

/// Keeps the present view under a new name.
pub fn remember(viewer: &mut Viewer) {
    let is_free = |name: &String| {
        viewer
            .viewpoints
            .cameras
            .iter()
            .all(|camera| camera.name != *name)
    };
    let name = (1..)
        .map(|number| format!("view-{number}"))
        .find(is_free)
        .expect("some number is free");
    let added = here(viewer).map(|keyframe| viewer.viewpoints.add(&name, keyframe));
    viewer.report(
        added.map(|_| format!("Kept as {name}. G returns to it; Ctrl+S saves it in the scenario.")),
    );
}

/// Glides to the next camera's first view.
pub fn go_to_next(viewer: &mut Viewer) {
    let Viewpoints {
        cameras, visited, ..
    } = &mut viewer.viewpoints;
    let Some(camera) = visited
        .checked_rem(cameras.len())
        .map(|index| &cameras[index])
    else {
        return viewer.tell("There is no viewpoint yet. V keeps the present view.");
    };
    *visited += 1;
    viewer.rig.go_to((&camera.keyframes[0]).into());
}

/// Saves the cameras in the scenario's file.
pub fn save(viewer: &mut Viewer) {
    let outcome = viewer.viewpoints.save();
    viewer.watch = super::watch::Watch::of(viewer);
    viewer.report(outcome);
}

/// Lists the cameras.
pub fn show(ui: &mut Ui, viewer: &mut Viewer) {
    let rig = &mut viewer.rig;
    viewer.viewpoints.cameras.retain_mut(|camera| {
        ui.horizontal(|ui| {
            if ui
                .button("×")
                .on_hover_text("Remove its last keyframe")
                .clicked()
            {
                camera.keyframes.pop();
            }
            let count = if camera.keyframes.len() > 1 {
                format!(", {} keyframes", camera.keyframes.len())
            } else {
                String::new()
            };
            let is_chosen = ui
                .add(egui::Button::new(printable(&camera.name) + &count).truncate())
                .on_hover_text("Go there")
                .clicked();
            camera
                .keyframes
                .first()
                .filter(|_| is_chosen)
                .inspect(|&first| rig.go_to(first.into()));
        });
        !camera.keyframes.is_empty()
    });
    ui.horizontal_wrapped(|ui| {
        if ui
            .button("Keep this view")
            .on_hover_text("Add a viewpoint here (V)")
            .clicked()
        {
            remember(viewer);
        }
        if ui
            .button("Drop keyframe")
            .on_hover_text("Add this view to the flythrough (K)")
            .clicked()
        {
            drop_keyframe(viewer);
        }
        let is_changed = viewer.viewpoints.cameras != viewer.viewpoints.saved;
        if ui
            .add_enabled(is_changed, egui::Button::new("Save in the scenario"))
            .on_hover_text("Write the cameras into the scenario's file (Ctrl+S)")
            .clicked()
        {
            save(viewer);
        }
    });
}
