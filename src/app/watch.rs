//! Reloading what is on show when its files change on disk.

use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use bevy::prelude::*;
use bevy::time::common_conditions::on_real_timer;

use super::notice::{Notice, attempt};
use super::opened::{self, Opened, SubjectOpened};
use super::scene::CameraRig;
use super::unsaved::require_nothing_lost;
use crate::input::{Problem, Result, storage};
use crate::library::has_changes;
use crate::model::subject::{Playback, Subject};

/// How often files are looked at.
pub const PERIOD: Duration = Duration::from_secs(1);

pub fn plugin(app: &mut App) {
    app.init_resource::<WatchedFiles>()
        .add_systems(
            Update,
            look.run_if(resource_exists::<Opened>)
                .run_if(on_real_timer(PERIOD)),
        )
        .add_observer(
            |opened: On<SubjectOpened>, mut files: ResMut<WatchedFiles>| {
                files.0 = opened
                    .0
                    .inputs()
                    .into_iter()
                    .map(|path| (path, None))
                    .collect();
                files.update();
            },
        );
}

/// The files of what is on show, each with when it was last changed.
#[derive(Resource, Default)]
pub struct WatchedFiles(Vec<(PathBuf, Option<SystemTime>)>);

impl WatchedFiles {
    /// Notes the files as they are now, and returns whether any had changed. A panel calls this
    /// after it writes one, so that its own change causes no reload.
    pub fn update(&mut self) -> bool {
        let mut has_changed = false;
        for (path, known) in &mut self.0 {
            let now = storage().modified(path);
            has_changed |= std::mem::replace(known, now) != now;
        }
        has_changed
    }
}

fn look(mut files: ResMut<WatchedFiles>, mut commands: Commands) {
    if files.update() {
        commands.queue(attempt(reload));
    }
}

/// Reads what is on show again, and keeps the moment and the view.
fn reload(world: &mut World) -> Result<()> {
    let Some(original) = world.get_resource::<Opened>() else {
        return Ok(());
    };
    let playback = world.resource::<Playback>();
    let scenarios = playback.scenario().zip(original.scenario());
    if scenarios.is_some_and(|(now, original)| has_changes(&now.plots, &original.plots)) {
        return Err(Problem::new(
            "a file of this scenario has changed on disk, and so have you in the panels",
            "save yours as a scenario, or open the file again",
        ));
    }
    let document = original.document();
    let name = document
        .path
        .as_ref()
        .map_or(document.stem(), |path| path.to_string_lossy().into_owned());
    let reloaded = Playback::paused_at(&Subject::load(&name)?, playback.moment())?;
    require_nothing_lost(world)?;
    let rig = world.resource::<CameraRig>().clone();
    opened::show(world, reloaded);
    world.insert_resource(rig);
    world
        .resource_mut::<Notice>()
        .tell("Reloaded: a file has changed on disk.");
    Ok(())
}
