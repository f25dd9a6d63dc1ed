//! The window: a 3D view, a timeline, and panels that fold away.

mod automata;
mod axes;
mod charts;
mod controls;
mod dialog;
mod display;
mod files;
mod fitting;
mod help;
mod inspector;
mod labs;
mod layout;
mod library;
mod management;
mod nets;
mod overlay;
mod pace;
mod profiles;
mod recorder;
mod rig;
mod roots;
mod rules;
mod scene;
mod screen;
mod settings;
mod start;
mod theme;
mod timeline;
mod tour;
mod transport;
mod tree;
mod trees;
mod viewer;
mod viewpoints;
mod walker;
mod watch;

use std::panic::{self, AssertUnwindSafe};

use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::window::WindowResizeConstraints;
use bevy_egui::{EguiPlugin, EguiPrimaryContextPass};
use bevy_panorbit_camera::{PanOrbitCamera, PanOrbitCameraPlugin};

use crate::input::Problem;
use crate::model::scenario::{DEFAULT, Scenario};
use crate::model::simulation::{Playback, PlaybackPlugin};
use crate::model::tree::TreeModel;
use crate::view::{OffscreenRenderer, Quality};
use viewer::Viewer;

/// What the window opens on: paused at a moment, in steps or in cycles, or else playing.
pub enum Opening {
    Crop(Scenario, Option<u32>),
    Trees(TreeModel, Option<f32>),
    /// The start screen, over a crop.
    Start(Scenario),
    /// A lab, perhaps with its class seed.
    Lab(std::sync::Arc<crate::lab::Lab>, Option<u64>),
}

/// Opens the window, and returns when it is closed.
pub fn open(opening: Opening, quality: Option<Quality>) -> Result<(), Problem> {
    let is_software = OffscreenRenderer::adapter()?.get_info().device_type == wgpu::DeviceType::Cpu;
    let (is_start, lab) = (
        matches!(opening, Opening::Start(_)),
        if let Opening::Lab(lab, class) = &opening {
            Some((lab.clone(), *class))
        } else {
            None
        },
    );
    let (scenario, steps, trees) = match opening {
        Opening::Start(scenario) => (scenario, None, None),
        Opening::Lab(..) => (Scenario::load(DEFAULT)?, None, None),
        Opening::Crop(scenario, steps) => (scenario, steps, None),
        Opening::Trees(model, cycles) => (
            Scenario::load(DEFAULT)?,
            None,
            Some(trees::Arboretum::new(model, cycles)?),
        ),
    };
    let mut viewer = Viewer::new(&scenario, pace::Pace::new(quality, is_software));
    let mut playback = Playback::new(scenario);
    if let Some(steps) = steps {
        playback.seek(f64::from(steps));
        viewer.is_opening = false;
    }
    trees
        .into_iter()
        .for_each(|trees| viewer.plant_trees(trees));
    viewer.settings = settings::Settings::load().unwrap_or_else(|problem| {
        viewer.report(Err(problem));
        default()
    });
    viewer.start = is_start.then(start::Start::default);
    if let Some((lab, class)) = lab {
        viewer.settings.class = class.unwrap_or(viewer.settings.class);
        labs::begin(lab, &mut viewer)?;
    }
    let mut app = connect()?;
    app.add_plugins((
        EguiPlugin::default(),
        PanOrbitCameraPlugin,
        PlaybackPlugin,
        screen::ScreenPlugin,
    ))
    .insert_resource(playback)
    .insert_resource(viewer)
    .add_systems(Startup, spawn_camera)
    .add_systems(FixedUpdate, trees::play)
    .add_systems(
        Update,
        (
            files::open_dropped,
            watch::reload,
            watch::close,
            walker::steer,
            pace::idle,
            help::name_window,
        )
            .chain(),
    )
    .add_systems(EguiPrimaryContextPass, layout::draw);
    match app.run() {
        AppExit::Success => Ok(()),
        AppExit::Error(_) => Err(Problem::new(
            "the window stopped on the error above",
            "try `--quality low`, or update the graphics driver",
        )),
    }
}

/// An app that is connected to the display. Bevy panics where there is none, which becomes a message here.
fn connect() -> Result<App, Problem> {
    let resize_constraints = WindowResizeConstraints {
        min_width: 960.0,
        min_height: 540.0,
        ..default()
    };
    let window = Window {
        title: "Phytomer".to_owned(),
        resolution: (1280, 720).into(),
        resize_constraints,
        ..default()
    };
    let plugins = DefaultPlugins
        .set(WindowPlugin {
            primary_window: Some(window),
            close_when_requested: false,
            ..default()
        })
        .set(LogPlugin {
            level: Level::ERROR,
            ..default()
        })
        .set(RenderPlugin {
            synchronous_pipeline_compilation: true,
            ..default()
        })
        .disable::<PipelinedRenderingPlugin>();
    let (mut app, hook) = (App::new(), panic::take_hook());
    panic::set_hook(Box::new(|_| {}));
    let connected = panic::catch_unwind(AssertUnwindSafe(|| _ = app.add_plugins(plugins)));
    panic::set_hook(hook);
    let mend = "run it on a desktop with X11 or XWayland (and libxkbcommon-x11, libXcursor and libXi); \
        with no display, use `phytomer render` or `phytomer record`";
    connected
        .map(|()| app)
        .map_err(|_| Problem::new("a window could not be opened", mend).at("display"))
}

/// Bevy's camera carries the orbit and draws the panels; the scene reaches it as a picture.
fn spawn_camera(mut commands: Commands) {
    let orbit = PanOrbitCamera {
        use_real_time: true,
        zoom_lower_limit: 0.02,
        zoom_upper_limit: Some(5000.0),
        pitch_upper_limit: Some(1.57),
        ..default()
    };
    commands.spawn((
        orbit,
        Transform::from_xyz(0.0, 1.0, 1.0),
        Msaa::Off,
        Tonemapping::None,
        DebandDither::Disabled,
    ));
}
