//! Putting the app together, for either host.

use std::path::PathBuf;
use std::sync::Arc;

use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::settings::RenderCreation;

use super::notice::Notice;
use super::scene::AutoQuality;
use super::screen::Screen;
use super::settings::Settings;
use super::{
    dialog, explore, hand, help, home, input_queue, keyboard, lab, layout, library, link, notice,
    opened, opening, pace, progress, recovery, scene, screen, selection, teacher, title, unsaved,
    walk, watch,
};
use crate::input::Result;
use crate::lab::Lab;
use crate::model::subject::Playback;
use crate::plugins::PhytomerPlugins;
use crate::view::Quality;

/// What the window shows first.
pub enum Opening {
    /// The start screen, over these plants.
    Home(Playback),
    Explore(Playback),
    /// A lab, perhaps with its class seed.
    Lab(Arc<Lab>, Option<u64>),
    /// The teacher's desk, with any reports and labs.
    Desk(Vec<PathBuf>),
    /// Whatever an address of the site asks for.
    Link {
        address: String,
        /// Whether the same user has had it open just now.
        is_reload: bool,
    },
}

/// The parts of Bevy that come before the connection to a display. They are listed one by one, since
/// `DefaultPlugins` would link and run Bevy's lit meshes, and would draw each frame a frame late.
pub fn add_base(app: &mut App, window: Window) {
    app.add_plugins((
        TaskPoolPlugin::default(),
        bevy::diagnostic::FrameCountPlugin,
        bevy::time::TimePlugin,
        TransformPlugin,
        bevy::input::InputPlugin,
        WindowPlugin {
            primary_window: Some(window),
            close_when_requested: false,
            ..default()
        },
        bevy::a11y::AccessibilityPlugin,
        AssetPlugin::default(),
    ));
}

/// The renderer and every screen. Without a quality, it follows the frame time.
pub fn add_screens(
    app: &mut App,
    (renderer, device): (RenderCreation, wgpu::DeviceType),
    opening: Opening,
    quality: Option<Quality>,
) -> Result<()> {
    let loaded = Settings::load();
    let mut settings = loaded.clone().unwrap_or_default();
    let (screen, show_first) = first_screen(opening, &mut settings)?;
    let mut first = Some((show_first, loaded.map(drop)));
    app.add_plugins((
        RenderPlugin {
            render_creation: renderer,
            synchronous_pipeline_compilation: true,
            ..default()
        },
        ImagePlugin::default(),
        bevy::mesh::MeshPlugin,
        bevy::camera::CameraPlugin,
        bevy::core_pipeline::CorePipelinePlugin,
        bevy::state::app::StatesPlugin,
    ))
    .insert_state(screen)
    .insert_resource(settings)
    .insert_resource(AutoQuality::new(quality, device))
    .add_plugins((PhytomerPlugins, shared_plugins, screen_plugins))
    .add_systems(PostStartup, move |world: &mut World| {
        if let Some((show_first, loaded)) = first.take() {
            show_first(world);
            world.resource_mut::<Notice>().check(loaded);
        }
    });
    Ok(())
}

type ShowFirst = Box<dyn FnOnce(&mut World) + Send + Sync>;

/// Fails for a lab that cannot be played, so that no window opens for it.
fn first_screen(opening: Opening, settings: &mut Settings) -> Result<(Screen, ShowFirst)> {
    let show = |playback| Box::new(|world: &mut World| opened::show(world, playback));
    Ok(match opening {
        Opening::Home(playback) => (Screen::Home, show(playback)),
        Opening::Explore(playback) => (Screen::Explore, show(playback)),
        Opening::Lab(lab, class) => {
            settings.class = class.unwrap_or(settings.class);
            let evaluator = lab::evaluator_for(lab, settings)?;
            (Screen::Lab, Box::new(|world| lab::play(world, evaluator)))
        }
        Opening::Desk(paths) => (
            Screen::Teacher,
            Box::new(|world| {
                world.trigger(opening::OpenAtDesk(paths));
                world.flush();
            }),
        ),
        Opening::Link { address, is_reload } => (
            Screen::Home,
            Box::new(move |world| link::follow(world, &address, is_reload)),
        ),
    })
}

fn shared_plugins(app: &mut App) {
    app.add_plugins((
        layout::plugin,
        input_queue::plugin,
        pace::plugin,
        title::plugin,
        unsaved::plugin,
        notice::plugin,
        dialog::plugin,
        keyboard::plugin,
        screen::plugin,
        selection::plugin,
        scene::plugin,
        watch::plugin,
        opening::plugin,
    ));
}

fn screen_plugins(app: &mut App) {
    app.add_plugins((
        home::plugin,
        explore::plugin,
        hand::plugin,
        walk::plugin,
        progress::plugin,
        lab::plugin,
        library::plugin,
        teacher::plugin,
        help::plugin,
        link::plugin,
        recovery::plugin,
    ));
}
