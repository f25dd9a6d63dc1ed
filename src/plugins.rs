//! The plugin group for a Bevy app of your own.

use bevy::app::{PluginGroup, PluginGroupBuilder};

use crate::model::subject::PlaybackPlugin;
use crate::view::FieldViewPlugin;

/// Grows a [`Playback`](crate::Playback) in your app, and draws it for each
/// [`FieldCamera`](crate::FieldCamera). Add it after Bevy's `DefaultPlugins`. With
/// `MinimalPlugins` the plants grow and nothing is drawn.
///
/// The model runs in a world of its own, so that it can be replayed. Plugins that change how
/// plants grow therefore go on the [`Scenario`](crate::Scenario), and not on your app.
///
/// ```no_run
/// use phytomer::bevy::prelude::*;
/// use phytomer::{FieldCamera, PhytomerPlugins, Playback};
///
/// App::new()
///     .add_plugins((DefaultPlugins, PhytomerPlugins))
///     .insert_resource(Playback::open("wheat")?)
///     .add_systems(Startup, |mut commands: Commands| {
///         let view = Transform::from_xyz(0.0, 1.6, 4.0).looking_at(Vec3::ZERO, Vec3::Y);
///         commands.spawn((FieldCamera::default(), view));
///     })
///     .run();
/// # Ok::<(), phytomer::Problem>(())
/// ```
pub struct PhytomerPlugins;

impl PluginGroup for PhytomerPlugins {
    fn build(self) -> PluginGroupBuilder {
        PluginGroupBuilder::start::<Self>()
            .add(PlaybackPlugin)
            .add(FieldViewPlugin)
    }
}
