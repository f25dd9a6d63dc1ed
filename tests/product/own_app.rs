//! A user's own Bevy app, made of public items only.

use std::process::Command;
use std::time::{Duration, Instant};

use phytomer::bevy::camera::RenderTarget;
use phytomer::bevy::log::LogPlugin;
use phytomer::bevy::prelude::*;
use phytomer::bevy::render::RenderPlugin;
use phytomer::bevy::render::error_handler::RenderErrorHandler;
use phytomer::bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use phytomer::bevy::render::render_resource::TextureFormat;
use phytomer::bevy::render::settings::{WgpuLimits, WgpuSettings, WgpuSettingsPriority};
use phytomer::bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use phytomer::bevy::window::ExitCondition;
use phytomer::bevy::winit::WinitPlugin;
use phytomer::prelude::*;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(180);
const SIZE: UVec2 = UVec2::new(320, 200);
/// A colour that no field has.
const BLUE: Color = Color::srgb(0.0, 0.0, 1.0);

fn update_until(app: &mut App, is_done: impl Fn(&World) -> bool) {
    let began = Instant::now();
    loop {
        app.update();
        if is_done(app.world()) {
            return;
        }
        assert!(app.should_exit().is_none(), "the app has failed");
        assert!(began.elapsed() < PATIENCE, "waited in vain");
        std::thread::sleep(Duration::from_millis(2));
    }
}

fn seek(app: &mut App, moment: f64) {
    app.world_mut().resource_mut::<Playback>().seek(moment);
    update_until(app, |world| world.resource::<Playback>().is_settled());
}

fn windowless(playback: Playback) -> App {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, PhytomerPlugins))
        .insert_resource(playback);
    app
}

/// Takes a tenth off every organ's area on the first day of each month.
fn graze(app: &mut App) {
    let bite =
        |mut commands: Commands, calendar: Res<Calendar>, organs: Query<Entity, With<Alive>>| {
            for organ in organs.iter().filter(|_| calendar.date().day() == 1) {
                commands.entity(organ).queue(Damage::RemoveArea(0.1));
            }
        };
    app.add_systems(EndOfDay, bite.in_set(DaySystems::Damage));
}

fn daily_table(simulation: &Simulation) -> String {
    let folder = tempfile::tempdir().unwrap();
    Tables::of(simulation).write(folder.path()).unwrap();
    std::fs::read_to_string(folder.path().join("daily.csv")).unwrap()
}

#[test]
fn a_users_plugin_takes_part_in_seeks_and_replays() {
    let healthy = Scenario::load("soybean").unwrap();
    let grazed = healthy.clone().with_plugin(graze);
    let [healthy_table, grazed_table] = [&healthy, &grazed].map(|scenario| {
        let mut simulation = Simulation::new(scenario);
        simulation.run().unwrap();
        daily_table(&simulation)
    });
    assert!(healthy_table != grazed_table);

    let mut app = windowless(Playback::new(grazed));
    for moment in [90.0, 20.5, 45.0, f64::INFINITY] {
        seek(&mut app, moment);
    }
    let playback = app.world().resource::<Playback>();
    assert_eq!(Some(playback.moment()), playback.end());
    assert!(daily_table(playback.simulation().unwrap()) == grazed_table);
}

#[test]
fn crops_and_trees_open_play_and_stop_alike() {
    for name in ["soybean", "leeuwenberg"] {
        let mut app = windowless(Playback::open(name).unwrap());
        app.world_mut().resource_mut::<Playback>().speed = 1000.0;
        update_until(&mut app, |world| {
            let playback = world.resource::<Playback>();
            playback.is_settled() && !playback.playing
        });
        let playback = app.world().resource::<Playback>();
        assert_eq!(Some(playback.moment()), playback.end(), "{name}");
        for odd in [-3.0, f64::NAN] {
            seek(&mut app, odd);
            assert_eq!(app.world().resource::<Playback>().moment(), 0.0, "{name}");
        }
    }
    assert!(Playback::open("whaet").is_err_and(|problem| problem.to_string().contains("wheat")));
}

/// The last picture taken: its pixels as sRGB with alpha.
#[derive(Resource)]
struct Taken(Vec<[u8; 4]>);

fn within_webgl2() -> WgpuSettings {
    WgpuSettings {
        priority: WgpuSettingsPriority::WebGL2,
        limits: WgpuLimits::downlevel_webgl2_defaults(),
        features: default(),
        ..default()
    }
}

/// An app that draws into an image.
fn drawing_app(
    device: WgpuSettings,
    playback: Playback,
    field: FieldCamera,
    view: Transform,
) -> (App, Handle<Image>) {
    let plugins = DefaultPlugins
        .set(WindowPlugin {
            primary_window: None,
            exit_condition: ExitCondition::DontExit,
            ..default()
        })
        .set(RenderPlugin {
            render_creation: device.into(),
            synchronous_pipeline_compilation: true,
            ..default()
        })
        .disable::<WinitPlugin>()
        .disable::<LogPlugin>()
        .disable::<phytomer::bevy::app::TerminalCtrlCHandlerPlugin>()
        .disable::<PipelinedRenderingPlugin>();
    let mut app = App::new();
    app.add_plugins((plugins, PhytomerPlugins))
        .insert_resource(playback)
        .insert_resource(RenderErrorHandler(|error, _, _| panic!("{error:?}")));
    app.finish();
    app.cleanup();
    let image = Image::new_target_texture(SIZE.x, SIZE.y, TextureFormat::Rgba8UnormSrgb, None);
    let image = app.world_mut().add_asset(image);
    app.world_mut().spawn((
        Camera3d::default(),
        field,
        view,
        RenderTarget::from(image.clone()),
    ));
    (app, image)
}

fn take_picture(app: &mut App, image: &Handle<Image>) -> Vec<[u8; 4]> {
    app.world_mut().remove_resource::<Taken>();
    // Meshes and materials reach the device over a few frames.
    for _ in 0..4 {
        app.update();
    }
    let keep = |captured: On<ScreenshotCaptured>, mut commands: Commands| {
        let bytes = captured.image.data.as_ref().unwrap();
        commands.insert_resource(Taken(bytes.as_chunks().0.to_vec()));
    };
    app.world_mut()
        .spawn(Screenshot::image(image.clone()))
        .observe(keep);
    update_until(app, World::contains_resource::<Taken>);
    app.world_mut().remove_resource::<Taken>().unwrap().0
}

fn blue_pixels(pixels: &[[u8; 4]]) -> usize {
    pixels
        .iter()
        .filter(|[red, green, blue, _]| *red < 70 && *green < 70 && *blue > 180)
        .count()
}

/// Bevy draws nothing of a new kind until its shaders have loaded.
fn wait_for_blue(app: &mut App, image: &Handle<Image>) {
    let began = Instant::now();
    while blue_pixels(&take_picture(app, image)) == 0 {
        assert!(began.elapsed() < PATIENCE, "nothing blue is drawn");
    }
}

fn spawn_board(app: &mut App, size: Vec2, at: Vec3) -> Entity {
    let world = app.world_mut();
    let mesh = world.add_asset(Mesh::from(Rectangle::from_size(size)));
    let material = world.add_asset(StandardMaterial {
        base_color: BLUE,
        unlit: true,
        ..default()
    });
    world
        .spawn((
            Mesh3d(mesh),
            MeshMaterial3d::<StandardMaterial>(material),
            Transform::from_translation(at),
        ))
        .id()
}

/// An app that looks at a plot of wheat from just outside it.
fn beside_wheat(device: WgpuSettings) -> (App, Handle<Image>) {
    let view = Transform::from_xyz(0.0, 0.9, 4.5).looking_at(Vec3::Y * 0.4, Vec3::Y);
    let playback = Playback::new(Scenario::load("wheat").unwrap());
    drawing_app(device, playback, FieldCamera::default(), view)
}

fn blue_on_bare_soil_and_in_wheat(app: &mut App, image: &Handle<Image>) -> [usize; 2] {
    seek(app, 0.0);
    wait_for_blue(app, image);
    // No rain falls on these days, whose streaks would cover some of the blue.
    [0.0, 196.0].map(|day| {
        seek(app, day);
        blue_pixels(&take_picture(app, image))
    })
}

#[test]
fn a_users_meshes_stand_among_the_plants() {
    let (mut app, image) = beside_wheat(within_webgl2());
    // The plot reaches 2 m from the origin, and the wheat grows to about 0.8 m, and more in its better patches.
    let board = spawn_board(&mut app, Vec2::new(0.6, 1.2), Vec3::new(0.0, 0.7, 0.0));
    let [whole, above_the_crop] = blue_on_bare_soil_and_in_wheat(&mut app, &image);
    assert!(whole > 1500, "{whole}");
    assert!(
        above_the_crop > whole / 5 && above_the_crop < whole * 2 / 3,
        "{above_the_crop} of {whole}"
    );

    let mut seen_at = |at: Vec3| {
        app.world_mut()
            .entity_mut(board)
            .insert(Transform::from_translation(at));
        blue_pixels(&take_picture(&mut app, &image))
    };
    assert!(
        seen_at(Vec3::new(0.0, 0.6, 2.7)) > 4 * whole,
        "in front of the plants, it hides them"
    );
    assert_eq!(
        seen_at(Vec3::new(0.0, -0.61, 2.7)),
        0,
        "it is under the plot's soil"
    );
    assert_eq!(
        seen_at(Vec3::new(6.0, -0.61, -5.0)),
        0,
        "it is under the land around"
    );
    assert!(
        seen_at(Vec3::new(6.0, 0.6, -5.0)) > 100,
        "it stands on that land"
    );
}

/// Bevy remembers the limits of a process's first device, so a test with other limits than WebGL2's
/// starts this program again, to run alone.
fn in_own_process(name: &str, test: fn()) {
    const IS_ALONE: &str = "PHYTOMER_TEST_IS_ALONE";
    if std::env::var_os(IS_ALONE).is_some() {
        return test();
    }
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["--exact", name]).env(IS_ALONE, "1");
    let output = command.output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(printed.contains("ok. 1 passed"), "{output:?}");
}

#[test]
fn a_users_gizmos_stand_among_the_plants() {
    let name = "own_app::a_users_gizmos_stand_among_the_plants";
    in_own_process(name, check_gizmo_in_wheat);
}

fn check_gizmo_in_wheat() {
    // Under WebGL2's limits, Bevy's gizmos crash Mesa 22's software driver, even in an app with no plants.
    let (mut app, image) = beside_wheat(default());
    app.add_systems(Update, |mut gizmos: Gizmos| {
        gizmos.line(Vec3::ZERO, Vec3::Y * 1.2, BLUE)
    });
    let [whole, above_the_crop] = blue_on_bare_soil_and_in_wheat(&mut app, &image);
    assert!(
        whole > 30 && above_the_crop > 0 && above_the_crop < whole * 2 / 3,
        "{above_the_crop} of {whole}"
    );
}

#[test]
fn far_plants_and_shadows_are_drawn_within_the_limits_of_webgl2() {
    // From this far, the hectare is a canopy surface. `high` asks for more shadow map than WebGL2 has.
    for (name, moment, quality, distance_m) in [
        ("wheat-hectare", 170.0, Quality::Low, 150.0),
        ("leeuwenberg", 5.0, Quality::High, 25.0),
        ("soybean", 70.0, Quality::High, 6.0),
    ] {
        let view =
            Transform::from_xyz(0.0, 0.6 * distance_m, distance_m).looking_at(Vec3::ZERO, Vec3::Y);
        let field = FieldCamera::default().with_quality(quality);
        let (mut app, image) =
            drawing_app(within_webgl2(), Playback::open(name).unwrap(), field, view);
        let [bare, grown] = [0.0, moment].map(|moment| {
            seek(&mut app, moment);
            take_picture(&mut app, &image)
        });
        let differs = |(a, b): &(&[u8; 4], &[u8; 4])| a[0].abs_diff(b[0]) > 20;
        let changed = bare.iter().zip(&grown).filter(differs).count();
        assert!(changed > 2000, "{name}: {changed} pixels changed");
    }
}
