//! The app in a desktop's window.

use std::panic::{self, AssertUnwindSafe};

use bevy::app::TerminalCtrlCHandlerPlugin;
use bevy::ecs::system::NonSendMarker;
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::error_handler::{RenderErrorHandler, RenderErrorPolicy};
use bevy::tasks::block_on;
use bevy::window::{Monitor, PrimaryMonitor, WindowResizeConstraints};
use bevy::winit::{DisplayHandleWrapper, UpdateMode, WINIT_WINDOWS, WinitPlugin, WinitSettings};
use wgpu::{DeviceType, InstanceDescriptor};

use super::pace::{ChooseRest, Pace};
use super::setup::{Opening, add_base, add_screens};
use super::unsaved;
use crate::input::{Problem, Result};
use crate::view::{Graphics, Quality};

/// In logical pixels: the first window on a large screen, and the least that the panels fit into.
const USUAL_SIZE: Vec2 = Vec2::new(1280.0, 720.0);
const LEAST_SIZE: Vec2 = Vec2::new(600.0, 420.0);
/// What a title bar, borders and a task bar or a dock may take of the screen.
const DESKTOPS_SHARE: Vec2 = Vec2::new(20.0, 110.0);

/// Opens the window, and returns when it is closed. Without a quality, it follows the frame time.
pub fn open(opening: Opening, quality: Option<Quality>) -> Result<()> {
    let mut app = connect()?;
    let display = app.world().resource::<DisplayHandleWrapper>().0.clone();
    let descriptor = || InstanceDescriptor::new_with_display_handle(Box::new(display.clone()));
    let graphics = block_on(Graphics::find(descriptor))?;
    let device = graphics.adapter.get_info().device_type;
    if device == DeviceType::Cpu {
        eprintln!("warning: no graphics chip is in use, so drawing is slow");
    }
    let renderer = block_on(graphics.for_bevy())?;
    add_screens(&mut app, (renderer, device), opening, quality)?;
    app.insert_resource(RenderErrorHandler(|_, world, _| {
        drop(unsaved::keep(world));
        world.write_message(AppExit::error());
        RenderErrorPolicy::StopRendering
    }))
    .add_systems(Startup, fit_to_screen)
    .add_systems(First, notice_minimising)
    .add_systems(Last, set_update_mode.after(ChooseRest));
    // A lost device may also show as a panic inside the renderer.
    match panic::catch_unwind(AssertUnwindSafe(|| app.run())) {
        Ok(AppExit::Success) => Ok(()),
        _ => Err(Problem::new(
            "the window has stopped, perhaps because the graphics device was lost; your progress and unsaved work are kept",
            "start Phytomer again; if it recurs, try `--quality low` or update the graphics driver",
        )),
    }
}

/// An app that is connected to the display. Bevy panics where there is none, which becomes a message here.
fn connect() -> Result<App> {
    let mut app = App::new();
    let window = Window {
        title: "Phytomer".to_owned(),
        resolution: USUAL_SIZE.as_uvec2().into(),
        resize_constraints: WindowResizeConstraints {
            min_width: LEAST_SIZE.x,
            min_height: LEAST_SIZE.y,
            ..default()
        },
        ..default()
    };
    let log = LogPlugin {
        level: Level::ERROR,
        ..default()
    };
    add_base(app.add_plugins((log, TerminalCtrlCHandlerPlugin)), window);
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let add_display = || _ = app.add_plugins(WinitPlugin::default());
    let connected = panic::catch_unwind(AssertUnwindSafe(add_display));
    panic::set_hook(hook);
    let desktop = match std::env::consts::OS {
        "windows" | "macos" => "run it while logged in at the computer's own screen",
        _ => {
            "run it on a desktop with X11 or XWayland (and libxkbcommon-x11, libXcursor and libXi)"
        }
    };
    let mend = format!("{desktop}; with no display, use `phytomer render` or `phytomer record`");
    connected
        .map(|()| app)
        .map_err(|_| Problem::new("a window could not be opened", mend).at("display"))
}

/// On a small or scaled screen the window is maximised, since only the desktop knows how much
/// room its bars leave. Its size when restored also fits.
fn fit_to_screen(
    monitors: Query<(&Monitor, Has<PrimaryMonitor>)>,
    mut window: Single<&mut Window>,
) {
    let Some((monitor, _)) = monitors.iter().max_by_key(|(_, is_primary)| *is_primary) else {
        return;
    };
    let room = monitor.physical_size().as_vec2() / window.scale_factor() - DESKTOPS_SHARE;
    let size = USUAL_SIZE.min(room).max(LEAST_SIZE);
    if size != USUAL_SIZE {
        window.resolution.set(size.x, size.y);
        window.set_maximized(true);
    }
}

/// Windows and most X11 desktops send no event when a window is minimised.
fn notice_minimising(window: Single<(Entity, &Window)>, mut pace: ResMut<Pace>, _: NonSendMarker) {
    let (entity, window) = *window;
    let is_minimised = || WINIT_WINDOWS.with_borrow(|all| all.get_window(entity)?.is_minimized());
    pace.is_minimised = !window.focused && is_minimised() == Some(true);
}

fn set_update_mode(pace: Res<Pace>, mut settings: ResMut<WinitSettings>) {
    let mode = match pace.rest.is_zero() {
        true => UpdateMode::Continuous,
        false => UpdateMode::reactive(pace.rest),
    };
    settings.focused_mode = mode;
    settings.unfocused_mode = mode;
}
