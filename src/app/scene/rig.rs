//! The window's eye: an orbit, a walker in the field, a diver among the roots, and glides between them.

use bevy::prelude::*;
use bevy_panorbit_camera::PanOrbitCamera;

use super::glide::Glide;
use super::grounds::Grounds;
use super::walker::Walker;
use crate::model::scenario::Keyframe;
use crate::model::subject::Subject;
use crate::view::{CameraPreset, Eye, SceneExtent};

/// The ways to look. For trees, `Organ` shows a substructure, and there is no `Roots`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ViewMode {
    Organ,
    Plant,
    Field,
    Walk,
    Roots,
}

impl ViewMode {
    /// Whether it shows all the plants, and not one alone.
    pub fn shows_field(self) -> bool {
        matches!(self, Self::Field | Self::Walk)
    }
}

/// The view mode, and where its eye is.
#[derive(Resource, Clone)]
pub struct CameraRig {
    mode: ViewMode,
    /// The first-person camera, from the first time that it is used.
    pub walker: Option<Walker>,
    /// The first-person camera of the Roots view, once the user has flown off.
    diver: Option<Walker>,
    /// Whether the orbit keeps a growing plant or organ in frame, as it does until the user zooms or pans.
    pub follows: bool,
    /// Whether the orbit is still to be pointed at its subject.
    needs_framing: bool,
    /// An eye that takes the place of the mode's own, until the mode is next chosen.
    pub guided: Option<Eye>,
    /// The scenario's own first view of the field.
    overview: Option<Keyframe>,
    glide: Option<Glide>,
    last: Option<Eye>,
    /// The bearing and the pitch from which a lone plant or organ is first seen.
    pub(super) facing_rad: (f32, f32),
    /// The width and the height to leave room for around a lone plant, however small that is.
    pub room_m: Option<[f32; 2]>,
    /// The shares of the picture, at its left and at its bottom, that the orbit keeps its subject out of.
    pub(super) hidden: Vec2,
    /// The shape of the picture that the field was last fitted into.
    aspect: f32,
    /// A camera to take up once the plants' size is known, and perhaps an exact view for it.
    wanted: Option<(CameraPreset, Option<Keyframe>)>,
}

impl Default for CameraRig {
    fn default() -> Self {
        Self {
            mode: ViewMode::Field,
            walker: None,
            diver: None,
            follows: true,
            needs_framing: true,
            guided: None,
            overview: None,
            glide: None,
            last: None,
            facing_rad: (0.0, 0.0),
            room_m: None,
            hidden: Vec2::ZERO,
            aspect: 0.0,
            wanted: None,
        }
    }
}

impl CameraRig {
    /// On the whole field of a crop, and on one tree of a grove.
    pub fn for_subject(subject: &Subject) -> Self {
        let mode = match subject {
            Subject::Crop(_) => ViewMode::Field,
            Subject::Trees(_) | Subject::Grammar(_) => ViewMode::Plant,
        };
        let own = subject.cameras().iter().find(|own| own.name == "overview");
        Self {
            mode,
            overview: own.map(|camera| camera.keyframes[0]),
            ..default()
        }
    }

    pub fn mode(&self) -> ViewMode {
        self.mode
    }

    /// Whether the eye is on its way to another view.
    pub fn is_gliding(&self) -> bool {
        self.glide.is_some()
    }

    /// The eye of the last frame.
    pub fn last_eye(&self) -> Option<Eye> {
        self.last
    }

    /// Changes the view; asking for the same one frames it again.
    pub fn switch(&mut self, mode: ViewMode) {
        let is_same_scene = self.mode.shows_field() && mode.shows_field();
        if let Some(walker) = &mut self.walker {
            walker.holds_mouse &= mode == ViewMode::Walk;
        }
        // The orbit waits where it was while the user walks.
        self.needs_framing |= !is_same_scene || mode == self.mode;
        self.glide = self.last.filter(|_| is_same_scene).map(Glide::from);
        self.mode = mode;
        self.follows = true;
        self.diver = None;
        self.guided = None;
    }

    /// Glides from this view of the field, whatever was on show.
    pub fn set_off_from(&mut self, eye: Eye) {
        self.glide = Some(Glide::from(eye));
    }

    pub fn is_diving(&self) -> bool {
        self.diver.is_some()
    }

    /// The first-person camera, if one has the eye.
    pub fn first_person(&mut self) -> Option<&mut Walker> {
        if self.mode == ViewMode::Walk {
            self.walker.as_mut()
        } else {
            self.diver.as_mut()
        }
    }

    /// In the Roots view, leaves the orbit and flies on from where it is.
    pub fn dive(&mut self) {
        if self.mode == ViewMode::Roots && self.diver.is_none() {
            self.diver = self.last.map(Walker::diving);
        }
    }

    /// Glides to a view, and stays there in first person.
    pub fn go_to(&mut self, eye: Eye) {
        self.switch(ViewMode::Walk);
        self.walker = Some(Walker::at(eye));
    }

    /// Jumps to the view mode that is nearest to a camera. One that moves gives its first view.
    pub fn take_up(&mut self, camera: CameraPreset, view: Option<Keyframe>) {
        self.switch(match camera {
            CameraPreset::Overview | CameraPreset::Turntable => ViewMode::Field,
            CameraPreset::Plant { .. } => ViewMode::Plant,
            CameraPreset::Roots { .. } => ViewMode::Roots,
            _ => ViewMode::Walk,
        });
        self.glide = None;
        self.follows = view.is_none();
        self.wanted = Some((camera, view));
    }

    fn settle_wanted(&mut self, orbit: &mut PanOrbitCamera, extent: &SceneExtent, aspect: f32) {
        let Some((camera, view)) = self.wanted.take() else {
            return;
        };
        let eye = view.map_or_else(|| camera.eye(0.0, extent, aspect), |view| Eye::from(&view));
        match (self.mode, view) {
            (ViewMode::Walk, _) => self.walker = Some(Walker::at(eye)),
            (_, Some(view)) => {
                orbit_from(orbit, &view, 1.0);
                self.needs_framing = false;
            }
            _ => {}
        }
    }

    /// This frame's eye, `seconds` after the last.
    pub fn eye(
        &mut self,
        orbit: &mut PanOrbitCamera,
        mut extent: SceneExtent,
        grounds: &Grounds,
        aspect: f32,
        seconds: f32,
    ) -> Eye {
        if let Some([width_m, height_m]) = self.room_m {
            let corner = Vec3::new(0.55 * width_m, 1.05 * height_m, 0.0);
            extent.lone.0 = extent.lone.0.min(-corner.with_y(0.0));
            extent.lone.1 = extent.lone.1.max(corner);
        }
        let extent = &extent;
        self.settle_wanted(orbit, extent, aspect);
        if self.mode == ViewMode::Walk {
            self.walker = self.walker.or(grounds.arrival.map(Walker::at));
            if let Some(walker) = &mut self.walker {
                walker.keep_to(grounds, seconds.min(0.25));
            }
        }
        let mut eye = if let Some(guided) = self.guided {
            guided
        } else if let Some(walker) = self.first_person() {
            walker.eye()
        } else {
            // A lone plant is narrow, and clear of a card at the left as it is.
            let left = f32::from(self.mode == ViewMode::Field) * self.hidden.x;
            self.frame(orbit, extent, aspect * (1.0 - left));
            let yaw = orbit.yaw.unwrap_or(0.0);
            let pitch = orbit.pitch.unwrap_or(0.0);
            let radius = orbit.radius.unwrap_or(1.0);
            let rotation = Quat::from_euler(EulerRot::YXZ, yaw, -pitch, 0.0);
            let half_height = (Eye::FRAMING_FOV_DEG.to_radians() / 2.0).tan();
            let back = Vec3::new(-left * aspect * half_height, 0.0, 1.0);
            let position = orbit.focus + rotation * back * radius;
            let rotation = rotation * Quat::from_rotation_x(-(self.hidden.y * half_height).atan());
            let floor_m = if matches!(self.mode, ViewMode::Organ | ViewMode::Roots) {
                f32::MIN
            } else {
                0.01
            };
            Eye {
                position: position.with_y(position.y.max(floor_m)),
                rotation,
                fov_rad: Eye::FRAMING_FOV_DEG.to_radians(),
            }
        };
        if let Some(glide) = self.glide {
            self.glide = glide.after(seconds, &eye);
            eye = glide.eye(&eye);
        }
        *self.last.insert(eye)
    }

    fn frame(&mut self, orbit: &mut PanOrbitCamera, extent: &SceneExtent, aspect: f32) {
        orbit.pitch_lower_limit = Some(match self.mode {
            ViewMode::Organ => -1.5,
            ViewMode::Roots => -0.6,
            _ => -0.05,
        });
        if self.mode == ViewMode::Field {
            let is_resized = std::mem::replace(&mut self.aspect, aspect) != aspect && self.follows;
            if let Some(view) = &self.overview {
                if std::mem::take(&mut self.needs_framing) {
                    // The orbit has a lens of its own, and stands back until it sees as much.
                    let half_height = (Eye::FRAMING_FOV_DEG.to_radians() / 2.0).tan();
                    orbit_from(
                        orbit,
                        view,
                        Eye::from(view).half_extent(1.0).y / half_height,
                    );
                }
            } else if self.needs_framing || is_resized {
                let eye = CameraPreset::Overview.eye(0.0, extent, aspect);
                let (yaw, pitch, _) = eye.rotation.to_euler(EulerRot::YXZ);
                if std::mem::take(&mut self.needs_framing) {
                    turn_to(orbit, (yaw, -pitch));
                }
                let radius = (eye.position.y - 0.4) / -eye.forward().y;
                centre_on(orbit, eye.position + eye.forward() * radius, radius);
            }
            return;
        }
        if std::mem::take(&mut self.needs_framing) {
            turn_to(orbit, self.facing_rad);
        }
        if self.follows {
            let (low, high) = extent.lone;
            // A sphere, so that the distance holds while the user turns the view.
            let half_fov = (Eye::FRAMING_FOV_DEG.to_radians() / 2.0).tan() * aspect.min(1.0);
            let flat_m = 0.56 * (high.y - low.y).max((high.x - low.x) / aspect.max(1.0));
            let radius_m = if self.mode == ViewMode::Roots {
                flat_m
            } else {
                0.56 * low.distance(high)
            };
            centre_on(orbit, (low + high) / 2.0, radius_m.max(0.02) / half_fov);
        }
    }
}

/// Puts the orbit's centre at what a view looks at, and its eye so many times as far from that.
fn orbit_from(orbit: &mut PanOrbitCamera, view: &Keyframe, times: f32) {
    let eye = Eye::from(view);
    let (yaw, pitch, _) = eye.rotation.to_euler(EulerRot::YXZ);
    let focus = Vec3::from(view.look_at);
    turn_to(orbit, (yaw, -pitch));
    centre_on(orbit, focus, times * focus.distance(eye.position));
}

fn turn_to(orbit: &mut PanOrbitCamera, (yaw, pitch): (f32, f32)) {
    orbit.yaw = Some(yaw);
    orbit.target_yaw = yaw;
    orbit.pitch = Some(pitch);
    orbit.target_pitch = pitch;
}

fn centre_on(orbit: &mut PanOrbitCamera, focus: Vec3, radius: f32) {
    orbit.focus = focus;
    orbit.target_focus = focus;
    orbit.radius = Some(radius);
    orbit.target_radius = radius;
    orbit.force_update = true;
}
