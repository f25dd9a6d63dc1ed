//! A Bevy app of your own, with a wheat field in it: `cargo run --release --example field_in_a_game`.
//!
//! The camera, the light, the scarecrow and the measuring stick are this app's. Space pauses the
//! season, and the left and right arrows go back and on by ten days.

use phytomer::bevy::prelude::*;
use phytomer::{FieldCamera, PhytomerPlugins, Playback, Problem};

fn main() -> Result<(), Problem> {
    let mut playback = Playback::open("wheat")?;
    playback.speed = 2.0;
    playback.looping = true;
    App::new()
        .add_plugins((DefaultPlugins, PhytomerPlugins))
        .insert_resource(playback)
        .add_systems(Startup, (spawn_camera, spawn_scarecrow))
        .add_systems(Update, (circle_the_field, draw_stick, control_time))
        .run();
    Ok(())
}

fn spawn_camera(mut commands: Commands) {
    commands.spawn((Camera3d::default(), FieldCamera::default()));
    let sun = Transform::from_xyz(1.0, 2.0, 1.5).looking_at(Vec3::ZERO, Vec3::Y);
    commands.spawn((
        DirectionalLight {
            illuminance: 3000.0,
            ..default()
        },
        sun,
    ));
}

fn spawn_scarecrow(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let parts: [(Mesh, f32, Color); 5] = [
        (
            Cylinder::new(0.03, 1.2).into(),
            0.6,
            Color::srgb(0.4, 0.28, 0.15),
        ),
        (
            Cuboid::new(0.34, 0.7, 0.16).into(),
            0.85,
            Color::srgb(0.75, 0.15, 0.1),
        ),
        (
            Cuboid::new(1.1, 0.12, 0.12).into(),
            1.13,
            Color::srgb(0.75, 0.15, 0.1),
        ),
        (
            Sphere::new(0.12).into(),
            1.32,
            Color::srgb(0.85, 0.72, 0.45),
        ),
        (
            Cone::new(0.22, 0.2).into(),
            1.48,
            Color::srgb(0.25, 0.2, 0.15),
        ),
    ];
    for (mesh, height_m, colour) in parts {
        commands.spawn((
            Mesh3d(meshes.add(mesh)),
            MeshMaterial3d(materials.add(colour)),
            Transform::from_xyz(0.0, height_m, 0.5),
        ));
    }
}

fn circle_the_field(time: Res<Time>, mut camera: Single<&mut Transform, With<FieldCamera>>) {
    let place = Quat::from_rotation_y(0.1 * time.elapsed_secs()) * Vec3::new(0.0, 1.5, 4.5);
    **camera = Transform::from_translation(place).looking_at(Vec3::Y * 0.7, Vec3::Y);
}

/// A stick with a ring at the height of the crop.
fn draw_stick(playback: Res<Playback>, mut gizmos: Gizmos) {
    let plot = playback
        .simulation()
        .and_then(|crop| crop.results().plots().next());
    let today = plot.and_then(|plot| plot.days().next_back());
    let height_m = today.map_or(0.0, |day| day.canopy().height_m as f32);
    let foot = Vec3::new(1.0, 0.0, 1.2);
    gizmos.line(foot, foot + Vec3::Y * 1.3, Color::WHITE);
    let level = Quat::from_rotation_x(std::f32::consts::FRAC_PI_2);
    gizmos.circle(
        Isometry3d::new(foot + Vec3::Y * height_m, level),
        0.2,
        Color::WHITE,
    );
}

fn control_time(keys: Res<ButtonInput<KeyCode>>, mut playback: ResMut<Playback>) {
    playback.playing ^= keys.just_pressed(KeyCode::Space);
    for (key, days) in [(KeyCode::ArrowLeft, -10.0), (KeyCode::ArrowRight, 10.0)] {
        if keys.just_pressed(key) {
            let moment = playback.moment() + days;
            playback.seek(moment);
        }
    }
}
