//! The window: a plugin for each screen and each panel, which owns its state.
//!
//! Panels draw in [`layout::UiSystems`], into the room that earlier ones have left. They share only
//! what is at this level: the [`Screen`], the selection, the notice, the dialog and the settings.

mod dialog;
mod explore;
mod help;
mod home;
mod host;
mod keyboard;
mod lab;
mod layout;
mod library;
mod notice;
mod opened;
mod opening;
mod scene;
mod screen;
mod selection;
mod settings;
mod timeline;
mod title;
mod unsaved;
mod watch;
mod widgets;

use std::sync::Arc;

use bevy::prelude::*;

use crate::input::{Problem, Result};
use crate::lab::{Lab, LabEvaluator};
use crate::model::subject::Playback;
use crate::plugins::PhytomerPlugins;
use crate::view::Quality;
use notice::Notice;
use scene::AutoQuality;
use screen::Screen;
use settings::Settings;

pub enum Opening {
    /// The start screen, over these plants.
    Home(Playback),
    Explore(Playback),
    /// A lab, perhaps with its class seed.
    Lab(Arc<Lab>, Option<u64>),
}

/// Opens the window, and returns when it is closed. Without a quality, it follows the frame time.
pub fn open(opening: Opening, quality: Option<Quality>) -> Result<()> {
    let auto_quality = AutoQuality::new(quality, host::draws_in_software()?);
    let loaded = Settings::load();
    let mut settings = loaded.clone().unwrap_or_default();
    let (screen, playback, evaluator) = match opening {
        Opening::Home(playback) => (Screen::Home, Some(playback), None),
        Opening::Explore(playback) => (Screen::Explore, Some(playback), None),
        Opening::Lab(lab, class) => {
            settings.class = class.unwrap_or(settings.class);
            (
                Screen::Lab,
                None,
                Some(LabEvaluator::new(lab, settings.class)?),
            )
        }
    };
    let mut first = Some((playback, evaluator, loaded.map(drop)));
    let show_first = move |world: &mut World| {
        let Some((playback, evaluator, loaded)) = first.take() else {
            return;
        };
        if let Some(playback) = playback {
            opened::show(world, playback);
        }
        if let Some(evaluator) = evaluator {
            lab::play(world, evaluator);
        }
        world.resource_mut::<Notice>().check(loaded);
    };
    let mut app = host::connect()?;
    app.insert_state(screen)
        .insert_resource(settings)
        .insert_resource(auto_quality)
        .add_plugins((PhytomerPlugins, shared_plugins, screen_plugins))
        .add_systems(PostStartup, show_first);
    match app.run() {
        AppExit::Success => Ok(()),
        AppExit::Error(_) => Err(Problem::new(
            "the window stopped on the error above",
            "try `--quality low`, or update the graphics driver",
        )),
    }
}

fn shared_plugins(app: &mut App) {
    app.add_plugins((
        layout::plugin,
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
        lab::plugin,
        library::plugin,
        help::plugin,
    ));
}
