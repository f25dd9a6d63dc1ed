//! Reloading what is on show when its files change on disk, and warning before the window closes on unsaved work.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use bevy::prelude::*;
use bevy::window::WindowCloseRequested;

use super::files;
use super::viewer::Viewer;
use crate::input::Problem;
use crate::model::simulation::Playback;

const PERIOD: Duration = Duration::from_secs(1);

/// When a file was last changed, if it is there.
pub fn stamp(path: &Path) -> Option<SystemTime> {
    path.metadata()
        .and_then(|metadata| metadata.modified())
        .ok()
}

/// The files of what is on show, each with when it was from.
#[derive(Default, PartialEq)]
pub struct Watch(Vec<(PathBuf, Option<SystemTime>)>);

impl Watch {
    /// The files as they are now.
    pub fn of(viewer: &Viewer) -> Self {
        let files = if viewer.trees.is_some() {
            Vec::from_iter(viewer.document().path.clone())
        } else {
            viewer.original.inputs.clone()
        };
        Self(
            files
                .into_iter()
                .map(|path| (path.clone(), stamp(&path)))
                .collect(),
        )
    }
}

/// Looks at the files once a second.
pub fn reload(
    time: Res<Time<Real>>,
    mut last: Local<Duration>,
    mut viewer: ResMut<Viewer>,
    mut playback: ResMut<Playback>,
) {
    if time.elapsed() < *last + PERIOD {
        return;
    }
    *last = time.elapsed();
    viewer.library.refresh();
    if viewer.lab.is_some() {
        return;
    }
    let now = Watch::of(&viewer);
    let before = std::mem::replace(&mut viewer.watch, now);
    if before == viewer.watch
        || !before
            .0
            .iter()
            .map(|(path, _)| path)
            .eq(viewer.watch.0.iter().map(|(path, _)| path))
    {
        return;
    }
    let outcome =
        match crate::library::has_changes(&playback.scenario().plots, &viewer.original.plots) {
            true => Err(Problem::new(
                "a file of this scenario has changed on disk, and so have you in the panels",
                "save yours as a scenario, or open the file again",
            )),
            false => files::reload(&mut viewer, &mut playback),
        };
    viewer.report(outcome.map(|()| "Reloaded: a file has changed on disk.".to_owned()));
}

/// Closes the window when asked to, after one warning for each kind of unsaved work.
pub fn close(
    mut requests: MessageReader<WindowCloseRequested>,
    mut viewer: ResMut<Viewer>,
    mut exit: MessageWriter<AppExit>,
) {
    for _ in requests.read() {
        let is_unsaved = viewer.library.warns_of_loss();
        viewer.library.is_open |= is_unsaved;
        let entry = if is_unsaved {
            Err(Problem::new(
                "your changes to this entry are not saved",
                "save them, or close again to let them go",
            ))
        } else {
            Ok(())
        };
        match entry.and_then(|()| files::require_nothing_lost(&mut viewer)) {
            Ok(()) => _ = exit.write(AppExit::Success),
            Err(problem) => viewer.report(Err(problem)),
        }
    }
}
