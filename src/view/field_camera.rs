//! The camera that shows the plants of a [`Playback`].

use bevy::camera::CameraUpdateSystems;
use bevy::camera::visibility::VisibilitySystems;
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;
use bevy::render::renderer::RenderDevice;

use super::camera::Eye;
use super::compose::Composer;
use super::gpu::{CameraFrame, CameraPassesPlugin};
use super::look::{Framing, Look, Paint, Quality, WeatherShown};
use super::props::CarriedProp;
use super::visitor::Visitor;
use crate::model::subject::{Appearance, GrownPlants, Playback};

/// When a season plays faster than this, its weather is smoothed.
const FLICKERING_DAYS_PER_S: f64 = 0.4;

/// Draws the crop or the trees of the [`Playback`] for every [`FieldCamera`].
///
/// It is part of [`PhytomerPlugins`](crate::PhytomerPlugins), and goes after Bevy's
/// `DefaultPlugins`. In an app with no renderer it does nothing.
#[derive(Default)]
pub struct FieldViewPlugin;

impl Plugin for FieldViewPlugin {
    fn build(&self, app: &mut App) {
        let compose = compose_frames
            .in_set(ComposeFrames)
            .after(TransformSystems::Propagate)
            .after(CameraUpdateSystems)
            .before(VisibilitySystems::CheckVisibility);
        app.add_plugins(CameraPassesPlugin)
            .add_systems(PostUpdate, compose)
            .add_observer(turn_off_default_tonemapping)
            .add_observer(forget_frame);
    }
}

/// Gives each [`FieldCamera`] its frame, in `PostUpdate`.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct ComposeFrames;

/// Makes a 3D camera show the plants of the [`Playback`], with their soil and sky.
///
/// They are drawn into the camera's own colour and depth, so your meshes and gizmos stand among
/// them. The ground is at a height of 0, the first plot is centred on the origin, -Z is north, and
/// a unit is a metre. The camera's projection must be a perspective one.
///
/// The plants have their own sun: Bevy's lights do not reach them, and neither they nor your meshes
/// cast shadows on the other. They also have their own tone curve, so adding this turns Bevy's default
/// `Tonemapping` off. Any other curve that the camera has, or is given later, is kept.
#[derive(Component, Clone, Debug)]
#[require(Camera3d, CameraFrame, CameraComposer)]
pub struct FieldCamera {
    /// How much is drawn: `Low` by default. Edges are smoothed by the camera's own `Msaa`.
    pub quality: Quality,
    /// The solar hour at which the sun is held, from 0 to 24: 10 by default.
    pub hour: f32,
    /// Whether the plants sway: no by default.
    pub wind: bool,
    /// Whether each plot has a sign with its name: yes by default.
    pub signs: bool,
    pub(crate) paint: Paint,
    pub(crate) weather: WeatherShown,
    pub(crate) visitor: Visitor,
    pub(crate) props: Vec<CarriedProp>,
    /// How fast the wind's clock runs. At 0 the plants stand as they are, and nothing is drawn anew.
    pub(crate) wind_rate: f32,
}

impl Default for FieldCamera {
    fn default() -> Self {
        Self {
            quality: Quality::Low,
            hour: Look::DEFAULT_HOUR,
            wind: false,
            signs: true,
            paint: Paint::default(),
            weather: WeatherShown::default(),
            visitor: Visitor::default(),
            props: Vec::new(),
            wind_rate: 1.0,
        }
    }
}

impl FieldCamera {
    /// The same camera at another quality.
    #[must_use]
    pub fn with_quality(self, quality: Quality) -> Self {
        Self { quality, ..self }
    }

    /// Its look, when the wind's clock shows `seconds`. The visitor is left out, as from a recording.
    pub(crate) fn look(&self, plants: &GrownPlants, seconds: f32) -> Look {
        // A crop's lone plant stands indoors, and a lone tree does not.
        let is_outdoors = self.paint.framing == Framing::Field || plants.simulation().is_none();
        Look {
            paint: self.paint.clone(),
            hour: self.hour,
            weather: self.weather,
            wind_seconds: (self.wind && is_outdoors).then_some(seconds),
            has_signs: self.signs,
            ..Look::new(self.quality)
        }
    }
}

/// All that a frame depends on.
#[derive(PartialEq)]
struct FrameInputs {
    eye: Eye,
    clip_from_view: Mat4,
    size: UVec2,
    look: Look,
    plants: Appearance,
    props: Vec<CarriedProp>,
}

/// A camera's composer, which makes a new frame only when something has changed.
#[derive(Component, Default)]
pub struct CameraComposer {
    pub composer: Composer,
    last: Option<FrameInputs>,
    wind_seconds: f32,
}

type CameraParts<'a> = (
    &'a FieldCamera,
    &'a Camera,
    &'a Projection,
    &'a GlobalTransform,
    &'a mut CameraComposer,
    &'a mut CameraFrame,
);

fn compose_frames(
    mut cameras: Query<CameraParts>,
    mut playback: Option<ResMut<Playback>>,
    device: If<Res<RenderDevice>>,
    time: Res<Time<Real>>,
) {
    for (field, camera, projection, transform, mut composer, mut shown) in &mut cameras {
        let eye = eye_of(transform, projection);
        let size = camera
            .physical_viewport_size()
            .filter(|size| size.min_element() > 0);
        let (Some(playback), Some(eye), Some(size)) = (&mut playback, eye, size) else {
            composer.last = None;
            *shown = CameraFrame::default();
            continue;
        };
        let is_racing = playback.playing && playback.speed > FLICKERING_DAYS_PER_S;
        let plants = playback.posed();
        composer.wind_seconds += field.wind_rate * time.delta_secs().min(0.5);
        composer.wind_seconds %= time.wrap_period().as_secs_f32();
        let mut look = field.look(plants, composer.wind_seconds);
        look.quality = match look.quality {
            Quality::Photo => Quality::High,
            quality => quality.min(composer.composer.best_quality(plants)),
        };
        look.visitor = field.visitor.clone();
        if is_racing && look.weather == WeatherShown::Daily {
            look.weather = WeatherShown::Smoothed;
        }
        look.largest_texture_px = device.limits().max_texture_dimension_2d;
        let inputs = FrameInputs {
            eye,
            clip_from_view: camera.clip_from_view(),
            size,
            look,
            plants: plants.appearance(),
            props: field.props.clone(),
        };
        if composer.last.as_ref() != Some(&inputs) {
            let mut frame = composer.composer.compose(plants, eye, size, &inputs.look);
            for prop in &inputs.props {
                prop.add_to(&mut frame);
            }
            frame
                .globals
                .project_as(inputs.clip_from_view, eye.rotation);
            *shown = CameraFrame::new(frame);
            composer.last = Some(inputs);
        }
    }
}

fn eye_of(transform: &GlobalTransform, projection: &Projection) -> Option<Eye> {
    let Projection::Perspective(perspective) = projection else {
        error_once!("a FieldCamera draws nothing unless its projection is a perspective one");
        return None;
    };
    Some(Eye {
        position: transform.translation(),
        rotation: transform.rotation(),
        fov_rad: perspective.fov,
    })
}

/// Bevy's default curve also needs a Cargo feature that is off here, and without it paints meshes magenta.
fn turn_off_default_tonemapping(added: On<Add, FieldCamera>, mut cameras: Query<&mut Tonemapping>) {
    if let Ok(mut curve) = cameras.get_mut(added.entity)
        && *curve == Tonemapping::default()
    {
        *curve = Tonemapping::None;
    }
}

fn forget_frame(removed: On<Remove, FieldCamera>, mut commands: Commands) {
    commands
        .entity(removed.entity)
        .try_insert((CameraFrame::default(), CameraComposer::default()));
}
