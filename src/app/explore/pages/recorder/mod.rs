//! The Record page. A recording and its preview each run in the background with their own
//! simulation, as `phytomer record` does.

#[cfg(target_family = "wasm")]
mod browser;
mod cards;
mod choices;
#[cfg(not(target_family = "wasm"))]
mod desktop;
mod job;
mod page;
mod plots;
mod preview;
mod reel;
mod settings;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Key};
#[cfg(target_family = "wasm")]
use browser as host;
use choices::{Choices, OnShow};
#[cfg(not(target_family = "wasm"))]
use desktop as host;
use job::Recordings;
use preview::Preview;
use reel::Reel;

use crate::app::explore::panels::{AppPanelsExt, ExploreSystems, SidePage, SidePanels};
use crate::app::explore::viewpoints::KeyframeDropped;
use crate::app::keyboard::Keyboard;
use crate::app::layout::{RootUi, UiSystems};
use crate::app::opened::SubjectOpened;
use crate::app::scene::{AutoQuality, SceneView};
use crate::app::screen::{Screen, is_exploring};
use crate::app::title::AppTitleExt;
use crate::app::unsaved::{AppUnsavedExt, LostBy};
use crate::app::widgets::theme;
use crate::model::subject::Playback;

pub const KEY: Key = Key::R;

pub fn plugin(app: &mut App) {
    let page = SidePage {
        name: "Record",
        help: "Record a time-lapse (R)",
        key: KEY,
        width: 400.0,
        ..SidePage::FOR_ALL
    };
    let in_pass = (
        shortcut.in_set(ExploreSystems::Shortcuts),
        (
            notice_opening,
            (follow_user.run_if(has_just_opened), fill_scene)
                .chain()
                .run_if(is_exploring),
        )
            .chain()
            .after(ExploreSystems::Sides)
            .in_set(UiSystems::Panels),
    );
    let in_update = (
        job::report_end,
        preview::keep_up.run_if(resource_exists::<Playback>),
        reel::advance,
    );
    app.init_resource::<Choices>()
        .init_resource::<Recordings>()
        .init_resource::<Preview>()
        .init_resource::<Reel>()
        .add_plugins(host::plugin)
        .add_page(page, page::show)
        .add_loss_check(LostBy::Leaving, job::object_while_recording)
        .add_title_part(|jobs: Res<Recordings>| jobs.running().map(|_| "recording".to_owned()))
        .add_systems(Update, in_update.chain())
        .add_systems(EguiPrimaryContextPass, in_pass)
        .add_observer(|_: On<OpenRecordPage>, mut panels: ResMut<SidePanels>| {
            panels.open_page = Some(KEY)
        })
        .add_observer(
            |dropped: On<KeyframeDropped>, mut choices: ResMut<Choices>| {
                choices.scene.choose(None);
                choices.scene.camera = Some(dropped.camera.clone());
            },
        )
        .add_observer(start_afresh);
}

/// Asks for this page to be opened.
#[derive(Event)]
pub struct OpenRecordPage;

fn start_afresh(opened: On<SubjectOpened>, quality: Res<AutoQuality>, mut commands: Commands) {
    commands.insert_resource(Choices::new(&opened.0, quality.is_software));
    commands.insert_resource(Recordings::default());
    commands.insert_resource(Reel::default());
    commands.run_system_cached(|mut preview: ResMut<Preview>| preview.stop());
}

fn shortcut(keyboard: Res<Keyboard>, mut commands: Commands) {
    if keyboard.command(Key::R) {
        commands.trigger(OpenRecordPage);
        commands.run_system_cached(follow_user);
        commands.run_system_cached(job::start);
    }
}

/// A preset's preview takes the scene's place, which then costs nothing. The user's own camera needs the scene.
fn notice_opening(
    panels: Res<SidePanels>,
    screen: Res<State<Screen>>,
    choices: Res<Choices>,
    mut preview: ResMut<Preview>,
    mut view: ResMut<SceneView>,
) {
    preview.is_wanted = panels.open_page == Some(KEY) && *screen == Screen::Explore;
    view.is_covered = preview.is_wanted && choices.scene.staging.is_some();
}

fn has_just_opened(preview: Res<Preview>, mut was_open: Local<bool>) -> bool {
    !std::mem::replace(&mut *was_open, preview.is_wanted) && preview.is_wanted
}

/// Turns a preset to the crop that the user has gone to since the page was last open.
fn follow_user(shown: OnShow, mut choices: ResMut<Choices>) {
    choices.scene.follow(shown.subject(), shown.plot_at_hand());
}

/// Shows the preview in the scene's place. The timeline under it then plays and scrubs the preview.
fn fill_scene(
    mut root: ResMut<RootUi>,
    view: Res<SceneView>,
    choices: Res<Choices>,
    mut reel: ResMut<Reel>,
    mut playback: ResMut<Playback>,
    mut last_moment: Local<Option<f64>>,
) {
    let before = std::mem::replace(
        &mut *last_moment,
        view.is_covered.then(|| playback.moment()),
    );
    if !view.is_covered {
        return;
    }
    match (before, std::mem::take(&mut playback.playing)) {
        (Some(_), true) => reel.toggle(),
        (Some(before), false) if before != playback.moment() => reel.seek(playback.moment()),
        _ => {}
    }
    let area = root.available_rect_before_wrap();
    root.painter().rect_filled(area, 0, theme::WELL);
    let mut ui = root.new_child(egui::UiBuilder::new().max_rect(area.shrink(12.0)));
    ui.shrink_clip_rect(area);
    let height = ui.available_height();
    reel.show(&mut ui, height, choices.output.seconds);
}
