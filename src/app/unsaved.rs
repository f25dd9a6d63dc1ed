//! Work that the user has not saved. A copy is kept through a quit or a crash, and the user is
//! warned before something else takes its place.

use std::path::PathBuf;
use std::time::Duration;

use bevy::ecs::system::SystemId;
use bevy::prelude::*;
use bevy::time::common_conditions::on_real_timer;
use bevy::window::{WindowCloseRequested, WindowOccluded};
use rand::TryRng;
use serde::{Deserialize, Serialize};

use super::notice::{Notice, attempt};
use crate::input::{EntryKind, Problem, Result, data_folder, storage, write_file};
use crate::library::Bundle;

/// macOS's Quit, a crash and a flat battery give no warning, so the copy is never older than this.
const KEEP_EVERY: Duration = Duration::from_millis(400);

pub fn plugin(app: &mut App) {
    let is_due = on_real_timer(KEEP_EVERY).or_else(on_message::<WindowOccluded>);
    app.init_resource::<LossChecks>()
        .init_resource::<Autosave>()
        .add_systems(Update, close)
        .add_systems(Last, keep_and_report.run_if(is_due));
}

/// One piece of unsaved work.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub enum Work {
    /// A scenario or a tree, with the changes made in the panels.
    Subject { name: String, files: Bundle },
    /// What was open in the library. It need not be sound.
    Entry {
        kind: EntryKind,
        name: String,
        text: String,
    },
    /// Text that can only be handed back as a file.
    File { name: String, text: String },
}

/// A file of [`folder`]. Each window writes its own.
#[derive(Debug, Deserialize, Serialize)]
pub struct UnsavedWork {
    pub format: u32,
    pub work: Vec<Work>,
}

impl UnsavedWork {
    /// Writes the file, or removes it if there is no work.
    pub fn store(work: &[Work], path: &std::path::Path) -> Result<()> {
        if work.is_empty() {
            let removed = storage().exists(path).then(|| storage().remove(path));
            return (removed.unwrap_or(Ok(()))).map_err(|error| Problem::unwritable(path, error));
        }
        let file = Self {
            format: 1,
            work: work.to_vec(),
        };
        let style = ron::ser::PrettyConfig::new();
        let text = ron::ser::to_string_pretty(&file, style).expect("text can be written");
        write_file(path, text.as_bytes())
    }
}

pub fn folder() -> PathBuf {
    data_folder().join("unsaved")
}

/// This window's own copy.
#[derive(Resource)]
pub struct Autosave {
    sources: Vec<SystemId<(), Vec<Work>>>,
    pub path: PathBuf,
    /// What the file holds.
    kept: Vec<Work>,
    /// Whether the user has heard that the file cannot be written.
    has_warned: bool,
}

impl Default for Autosave {
    fn default() -> Self {
        let number = rand::rngs::SysRng.try_next_u32().unwrap_or_default();
        Self {
            sources: Vec::new(),
            path: folder().join(format!("{number:08x}.ron")),
            kept: Vec::new(),
            has_warned: false,
        }
    }
}

/// Brings the copy of the unsaved work up to date.
pub fn keep(world: &mut World) -> Result<()> {
    let mut work = Vec::new();
    for source in world.resource::<Autosave>().sources.clone() {
        work.extend(world.run_system(source).expect("its resources exist"));
    }
    let mut autosave = world.resource_mut::<Autosave>();
    // Another window may have offered the copy to its user, who threw it away.
    if work != autosave.kept || !work.is_empty() && !storage().exists(&autosave.path) {
        UnsavedWork::store(&work, &autosave.path)?;
        autosave.kept = work;
    }
    Ok(())
}

fn keep_and_report(world: &mut World) {
    let outcome = keep(world);
    let mut autosave = world.resource_mut::<Autosave>();
    if !std::mem::replace(&mut autosave.has_warned, outcome.is_err()) {
        world.resource_mut::<Notice>().check(outcome);
    }
}

/// What would make a panel lose its work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LostBy {
    /// Opening another subject or a lab. Closing the window keeps a copy.
    Opening,
    /// That, or closing the window.
    Leaving,
}

#[derive(Resource, Default, Clone)]
struct LossChecks(Vec<(LostBy, SystemId<(), Option<Problem>>)>);

pub trait AppUnsavedExt {
    /// Adds a system that objects if work would be lost. It should object only once to the same
    /// work, so that asking again lets that go.
    fn add_loss_check<M>(
        &mut self,
        lost_by: LostBy,
        check: impl IntoSystem<(), Option<Problem>, M> + 'static,
    ) -> &mut Self;

    /// Adds a system that gives the work that is not saved, if there is any. It runs often.
    fn add_unsaved_work<M>(
        &mut self,
        source: impl IntoSystem<(), Vec<Work>, M> + 'static,
    ) -> &mut Self;
}

impl AppUnsavedExt for App {
    fn add_loss_check<M>(
        &mut self,
        lost_by: LostBy,
        check: impl IntoSystem<(), Option<Problem>, M> + 'static,
    ) -> &mut Self {
        let check = self.register_system(check);
        let mut checks = self.world_mut().resource_mut::<LossChecks>();
        checks.0.push((lost_by, check));
        self
    }

    fn add_unsaved_work<M>(
        &mut self,
        source: impl IntoSystem<(), Vec<Work>, M> + 'static,
    ) -> &mut Self {
        let source = self.register_system(source);
        let mut autosave = self.world_mut().resource_mut::<Autosave>();
        autosave.sources.push(source);
        self
    }
}

/// The usual objection. `how` finishes the sentence "save them".
pub fn not_saved(what: &str, how: &str) -> Problem {
    Problem::new(
        format_args!("your {what} are not saved"),
        format_args!("save them {how}, or ask again to let them go"),
    )
}

/// Refuses with the first objection to something else being opened.
pub fn require_nothing_lost(world: &mut World) -> Result<()> {
    first_objection(world, &[LostBy::Opening, LostBy::Leaving]).map_or(Ok(()), Err)
}

/// What closing the window would lose, of which no copy can be kept.
pub fn objection_to_closing(world: &mut World) -> Option<Problem> {
    first_objection(world, &[LostBy::Leaving])
}

/// Keeps the unsaved work, and refuses if closing the window would still lose something.
fn prepare_to_close(world: &mut World) -> Result<()> {
    objection_to_closing(world).map_or(Ok(()), Err)?;
    keep(world).map_err(|problem| {
        let cause = format!("your unsaved work cannot be kept: {}", problem.cause());
        Problem::new(cause, "save it elsewhere, or close again to let it go")
    })
}

fn first_objection(world: &mut World, kinds: &[LostBy]) -> Option<Problem> {
    let checks = world.resource::<LossChecks>().clone().0.into_iter();
    let mut checks = checks.filter(|(lost_by, _)| kinds.contains(lost_by));
    checks.find_map(|(_, check)| world.run_system(check).expect("its resources exist"))
}

/// Closing a second time overrules any objection.
fn close(
    mut requests: MessageReader<WindowCloseRequested>,
    time: Res<Time<Real>>,
    mut commands: Commands,
    mut last_asked: Local<Option<Duration>>,
) {
    const MEANT_AGAIN_WITHIN: Duration = Duration::from_secs(30);
    for _ in requests.read() {
        let before = last_asked.replace(time.elapsed());
        let is_insisted = before.is_some_and(|before| time.elapsed() - before < MEANT_AGAIN_WITHIN);
        commands.queue(attempt(move |world| {
            if is_insisted {
                drop(keep(world));
            } else {
                prepare_to_close(world)?;
            }
            world.write_message(AppExit::Success);
            Ok(())
        }));
    }
}
