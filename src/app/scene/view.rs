//! The scene's camera, its image, and where in the window that is shown.

use std::sync::Arc;

use bevy::camera::RenderTarget;
use bevy::camera::visibility::VisibilitySystems;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;
use bevy::window::RequestRedraw;
use bevy_egui::egui::{self, Color32, Pos2};
use bevy_egui::{
    EguiGlobalSettings, EguiPostUpdateSet, EguiPrimaryContextPass, EguiTextureHandle,
    EguiUserTextures, PrimaryEguiContext,
};
use bevy_panorbit_camera::{PanOrbitCamera, PanOrbitCameraPlugin};

use super::auto_quality::AutoQuality;
use super::grounds::Grounds;
use super::rig::{CameraRig, ViewMode};
use crate::app::layout::{RootUi, UiSystems};
use crate::app::opened::SubjectOpened;
use crate::app::pace::{ChooseRest, Pace};
use crate::app::screen::Screen;
use crate::app::widgets::theme;
use crate::model::subject::Playback;
use crate::view::{CameraFrame, ComposeFrames, FieldCamera, Frame};

const SMALLEST_SIDE_PX: f32 = 16.0;
/// In a paused scene, the wind has died this long after the last key, click or touch.
const CALM_AFTER_S: f32 = 3.0;

pub fn plugin(app: &mut App) {
    app.world_mut()
        .resource_mut::<EguiGlobalSettings>()
        .auto_create_primary_context = false;
    let present = present
        .after(ComposeFrames)
        .before(VisibilitySystems::CheckVisibility)
        .before(EguiPostUpdateSet::EndPass);
    app.add_plugins(PanOrbitCameraPlugin)
        .init_resource::<SceneView>()
        .configure_sets(
            PostUpdate,
            ComposeFrames.run_if(|view: Res<SceneView>, pace: Res<Pace>| {
                view.area.is_some() && !pace.is_hidden()
            }),
        )
        .add_systems(Startup, spawn_cameras)
        .add_systems(PostUpdate, present)
        .add_systems(EguiPrimaryContextPass, show.in_set(UiSystems::Scene))
        .add_systems(Update, calm_wind)
        .add_systems(Last, keep_drawing.before(ChooseRest))
        .add_observer(|_: On<SubjectOpened>, mut view: ResMut<SceneView>| view.frame = None);
}

/// Where the scene is in the window, and what it shows.
#[derive(Resource)]
pub struct SceneView {
    /// In egui's points; `None` where the scene is hidden or has no room.
    pub(super) area: Option<egui::Rect>,
    /// Whether a page shows something else in its place.
    pub is_covered: bool,
    /// Whether the guided flight is showing it, so that its captions are the only words over it.
    pub is_guided: bool,
    /// The shares of it, at its left and at its bottom, that a card lies over in this frame.
    pub hidden: Vec2,
    pub(super) pixels_per_point: f32,
    pub(super) image: Handle<Image>,
    frame: Option<Arc<Frame>>,
    texture: egui::TextureId,
}

impl FromWorld for SceneView {
    fn from_world(world: &mut World) -> Self {
        let image = world.add_asset(target_image(UVec2::splat(SMALLEST_SIDE_PX as u32)));
        let handle = EguiTextureHandle::Weak(image.id());
        Self {
            area: None,
            is_covered: false,
            is_guided: false,
            hidden: Vec2::ZERO,
            pixels_per_point: 1.0,
            frame: None,
            texture: world.resource_mut::<EguiUserTextures>().add_image(handle),
            image,
        }
    }
}

/// A frame, and the part of the window that it fills.
#[derive(Clone, Copy)]
pub struct ShownFrame<'a> {
    pub frame: &'a Frame,
    pub area: egui::Rect,
}

impl SceneView {
    pub fn shown(&self) -> Option<ShownFrame<'_>> {
        Some(ShownFrame {
            frame: self.frame.as_ref()?,
            area: self.area?,
        })
    }
}

impl ShownFrame<'_> {
    /// Where a point of the scene is in the window, unless it is behind the eye.
    pub fn project(self, point: Vec3) -> Option<Pos2> {
        Some(self.in_window(self.frame.eye.screen(point, self.frame.aspect())?))
    }

    /// From the picture's coordinates, (-1, -1) at its bottom left to (1, 1), to the window's.
    pub fn in_window(self, screen: Vec2) -> Pos2 {
        self.area.center() + self.area.size() / 2.0 * egui::vec2(screen.x, -screen.y)
    }

    /// The reverse of [`Self::in_window`].
    pub fn in_picture(self, at: Pos2) -> Vec2 {
        let offset = 2.0 * (at - self.area.center()) / self.area.size();
        Vec2::new(offset.x, -offset.y)
    }
}

pub(super) fn target_image(size: UVec2) -> Image {
    Image::new_target_texture(size.x, size.y, TextureFormat::Rgba8UnormSrgb, None)
}

fn spawn_cameras(mut commands: Commands, view: Res<SceneView>, quality: Res<AutoQuality>) {
    let field = FieldCamera {
        wind: !quality.is_software,
        ..default()
    };
    commands.spawn((
        field,
        Camera {
            order: -1,
            is_active: false,
            ..default()
        },
        RenderTarget::from(view.image.clone()),
        Msaa::Off,
    ));
    // The window's own camera draws the panels, and carries the orbit that the pointer turns.
    let orbit = PanOrbitCamera {
        use_real_time: true,
        trackpad_pinch_to_zoom_enabled: true,
        zoom_lower_limit: 0.02,
        zoom_upper_limit: Some(5000.0),
        pitch_upper_limit: Some(1.57),
        ..default()
    };
    commands.spawn((
        PrimaryEguiContext,
        orbit,
        Transform::from_xyz(0.0, 1.0, 1.0),
        Msaa::Off,
        Tonemapping::None,
        DebandDither::Disabled,
    ));
}

/// Wakes the camera for a new frame, and lets the frame time tell of the quality.
fn present(
    camera: Single<(&CameraFrame, &mut Camera, &mut Msaa)>,
    playback: Option<Res<Playback>>,
    rig: Res<CameraRig>,
    time: Res<Time<Real>>,
    mut view: ResMut<SceneView>,
    mut quality: ResMut<AutoQuality>,
) {
    let (shown, mut camera, mut msaa) = camera.into_inner();
    camera.is_active = shown.is_waiting();
    view.frame = shown.get().filter(|_| view.area.is_some()).cloned();
    if let Some(frame) = shown.get() {
        msaa.set_if_neq(Msaa::from_samples(frame.samples()));
    }
    let is_steady = playback.is_some_and(|playback| playback.is_settled() || playback.playing);
    let is_telling = is_steady && rig.mode().shows_field();
    quality.observe(camera.is_active, is_telling.then(|| time.delta_secs()));
}

/// Shows the camera's image in the room that the panels have left.
pub(super) fn show(
    ui: Res<RootUi>,
    screen: Res<State<Screen>>,
    playback: Option<Res<Playback>>,
    mut view: ResMut<SceneView>,
) {
    let area = ui.available_rect_before_wrap();
    view.hidden = Vec2::ZERO;
    view.pixels_per_point = ui.pixels_per_point();
    let has_room =
        !view.is_covered && area.size().min_elem() * view.pixels_per_point >= SMALLEST_SIDE_PX;
    let drawn_for = std::mem::replace(
        &mut view.area,
        (has_room && !matches!(**screen, Screen::Library | Screen::Teacher)).then_some(area),
    );
    if view.area.is_none() {
        return;
    }
    let painter = ui.painter_at(area);
    // When a panel opens, the image has its old shape for one more frame, and is not stretched.
    let Some(drawn_for) = drawn_for.filter(|_| playback.is_some()) else {
        painter.rect_filled(area, 0, theme::WELL);
        return;
    };
    if drawn_for != area {
        painter.rect_filled(area, 0, theme::WELL);
    }
    let size = egui::vec2(area.height() * drawn_for.aspect_ratio(), area.height());
    let whole = egui::Rect::from_x_y_ranges(0.0..=1.0, 0.0..=1.0);
    painter.image(
        view.texture,
        egui::Rect::from_center_size(area.center(), size),
        whole,
        Color32::WHITE,
    );
}

/// Lets the wind die down in a paused scene that is left alone, so that the window can rest.
fn calm_wind(
    playback: Option<Res<Playback>>,
    held: (
        Res<ButtonInput<KeyCode>>,
        Res<ButtonInput<MouseButton>>,
        Res<Touches>,
    ),
    time: Res<Time<Real>>,
    mut field: Single<&mut FieldCamera>,
    mut alone_s: Local<f32>,
) {
    let (keys, buttons, touches) = held;
    let is_handled =
        keys.get_pressed().len() + buttons.get_pressed().len() + touches.iter().count() > 0;
    let is_playing = playback.is_some_and(|playback| playback.playing);
    *alone_s = match is_handled || is_playing {
        true => 0.0,
        false => *alone_s + time.delta_secs(),
    };
    field.wind_rate = (CALM_AFTER_S - *alone_s).clamp(0.0, 1.0);
}

fn keep_drawing(
    playback: Option<Res<Playback>>,
    (rig, view): (Res<CameraRig>, Res<SceneView>),
    grounds: Res<Grounds>,
    quality: Res<AutoQuality>,
    keys: Res<ButtonInput<KeyCode>>,
    touches: Res<Touches>,
    mut redraw: MessageWriter<RequestRedraw>,
) {
    let is_shown = view.shown().is_some();
    let is_held = keys.get_pressed().len() + touches.iter().count() > 0;
    let is_walking = matches!(rig.mode(), ViewMode::Walk | ViewMode::Roots) && is_held;
    let walker = rig.walker.filter(|_| rig.mode() == ViewMode::Walk);
    let is_moved = rig.is_gliding() || walker.is_some_and(|own| own.is_settling(&grounds));
    let is_growing = playback.is_some_and(|playback| playback.playing || !playback.is_settled());
    if is_growing || is_walking || (is_moved && is_shown) || quality.is_drawing() {
        redraw.write(RequestRedraw);
    }
}
