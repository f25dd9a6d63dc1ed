//! The desktop's window, and the parts of Bevy that it needs.

use std::panic::{self, AssertUnwindSafe};

use bevy::app::{PanicHandlerPlugin, TerminalCtrlCHandlerPlugin};
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::window::WindowResizeConstraints;
use bevy::winit::WinitPlugin;

use crate::input::{Problem, Result};
use crate::view::OffscreenRenderer;

/// Whether the processor does the drawing. Fails where nothing can.
pub fn draws_in_software() -> Result<bool> {
    Ok(OffscreenRenderer::adapter()?.get_info().device_type == wgpu::DeviceType::Cpu)
}

/// An app that is connected to the display. Bevy panics where there is none, which becomes a message here.
pub fn connect() -> Result<App> {
    let mut app = App::new();
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let connected = panic::catch_unwind(AssertUnwindSafe(|| add_bevy(&mut app)));
    panic::set_hook(hook);
    let mend = "run it on a desktop with X11 or XWayland (and libxkbcommon-x11, libXcursor and libXi); \
        with no display, use `phytomer render` or `phytomer record`";
    connected
        .map(|()| app)
        .map_err(|_| Problem::new("a window could not be opened", mend).at("display"))
}

/// These are listed one by one, since `DefaultPlugins` would link and run Bevy's lit meshes, and
/// would draw each frame a frame late.
fn add_bevy(app: &mut App) {
    let window = Window {
        title: "Phytomer".to_owned(),
        resolution: (1280, 720).into(),
        resize_constraints: WindowResizeConstraints {
            min_width: 960.0,
            min_height: 540.0,
            ..default()
        },
        ..default()
    };
    app.add_plugins((
        PanicHandlerPlugin,
        LogPlugin {
            level: Level::ERROR,
            ..default()
        },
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
        TerminalCtrlCHandlerPlugin,
        AssetPlugin::default(),
    ));
    app.add_plugins((
        WinitPlugin::default(),
        RenderPlugin {
            synchronous_pipeline_compilation: true,
            ..default()
        },
        ImagePlugin::default(),
        bevy::mesh::MeshPlugin,
        bevy::camera::CameraPlugin,
        bevy::core_pipeline::CorePipelinePlugin,
        bevy::state::app::StatesPlugin,
    ));
}
