//! The user's changes to the model's plugins, in a form that can be applied to any number of worlds.

use std::any::type_name;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use bevy::app::PluginGroupBuilder;
use bevy::prelude::*;

type Edit = dyn Fn(PluginGroupBuilder) -> PluginGroupBuilder + Send + Sync;

/// Plugins to add to the model, and plugins to leave out of it.
///
/// A scenario carries one. Each seek, replay or run of a sweep grows the season in a new world, and
/// builds a fresh clone of each plugin there. So a plugin keeps its state in that world's resources
/// and components, and only its settings in its own fields.
#[derive(Resource, Clone, Default)]
pub struct ModelSetup {
    /// In the order given, each with a line that describes it.
    edits: Vec<(String, Arc<Edit>)>,
}

impl ModelSetup {
    /// Adds a plugin after the others. It takes the place of an earlier one of the same type.
    #[must_use]
    pub fn with_plugin<P: Plugin + Clone>(mut self, plugin: P) -> Self {
        let add =
            move |group: PluginGroupBuilder| disable::<P>(group).add(UsersPlugin(plugin.clone()));
        let description = format!("with {}", type_name::<P>());
        self.edits.push((description, Arc::new(add)));
        self
    }

    /// Leaves out a built-in plugin, or one that was added earlier.
    #[must_use]
    pub fn without_plugin<P: Plugin>(mut self) -> Self {
        let description = format!("without {}", type_name::<P>());
        self.edits.push((description, Arc::new(disable::<P>)));
        self
    }

    /// Whether the model is the built-in one.
    pub(crate) fn is_unchanged(&self) -> bool {
        self.edits.is_empty()
    }

    pub(crate) fn apply(&self, group: PluginGroupBuilder) -> PluginGroupBuilder {
        self.edits
            .iter()
            .fold(group, |group, (_, edit)| edit(group))
    }
}

fn disable<P: Plugin>(mut group: PluginGroupBuilder) -> PluginGroupBuilder {
    if group.contains::<P>() {
        group = group.disable::<P>();
    }
    if group.contains::<UsersPlugin<P>>() {
        group = group.disable::<UsersPlugin<P>>();
    }
    group
}

/// A user's plugin. Bevy refuses two plugins of one name, and all closures of a function share theirs.
struct UsersPlugin<P>(P);

impl<P: Plugin> Plugin for UsersPlugin<P> {
    fn build(&self, app: &mut App) {
        self.0.build(app);
    }

    fn finish(&self, app: &mut App) {
        self.0.finish(app);
    }

    fn cleanup(&self, app: &mut App) {
        self.0.cleanup(app);
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn is_unique(&self) -> bool {
        self.0.is_unique() && !self.name().ends_with("{{closure}}")
    }
}

impl fmt::Debug for ModelSetup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let descriptions = self.edits.iter().map(|(description, _)| description);
        f.debug_list().entries(descriptions).finish()
    }
}

// A `Scenario` may cross `catch_unwind`. The plugins held here are only ever cloned.
impl UnwindSafe for ModelSetup {}
impl RefUnwindSafe for ModelSetup {}
