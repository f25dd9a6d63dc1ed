//! The window's eye: an orbit, a walker in the field, a diver among the roots, and glides between them.

use bevy::prelude::*;
use bevy_panorbit_camera::PanOrbitCamera;

use super::viewer::View;
use super::walker::Walker;

use crate::math::ease;
use crate::view::{Camera, Eye, Setting};

const GLIDE_S: f32 = 0.9;

/// The view, and where its eye is.
#[derive(Clone)]
pub struct Rig {
    view: View,
    /// The first-person camera, from the first time that it is used.
    pub walker: Option<Walker>,
    /// The first-person camera of the Roots view, once the user has flown off.
    diver: Option<Walker>,
    /// Whether the orbit keeps a growing plant or organ in frame, as it does until the user zooms or pans.
    pub follows: bool,
    /// Whether the orbit is still to be pointed at its subject.
    needs_framing: bool,
    /// The eye that a glide began at, and its seconds so far.
    glide: Option<(Eye, f32)>,
    last: Option<Eye>,
    facing_rad: (f32, f32),
    /// The shape of the picture that the field was last fitted into.
    aspect: f32,
}

impl Default for Rig {
    fn default() -> Self {
        Self {
            view: View::Field,
            walker: None,
            diver: None,
            follows: true,
            needs_framing: true,
            glide: None,
            last: None,
            facing_rad: (0.0, 0.0),
            aspect: 0.0,
        }
    }
}

impl Rig {
    /// The view.
    pub fn view(&self) -> View {
        self.view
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
    pub fn switch(&mut self, view: View) {
        let outdoors = |view| matches!(view, View::Field | View::Walk);
        let is_same_scene = outdoors(self.view) && outdoors(view);
        self.walker
            .iter_mut()
            .for_each(|walker| walker.holds_mouse &= view == View::Walk);
        // The orbit waits where it was while the user walks.
        self.needs_framing |= !is_same_scene || view == self.view;
        self.glide = self.last.filter(|_| is_same_scene).map(|eye| (eye, 0.0));
        (self.view, self.follows, self.diver) = (view, true, None);
    }

    /// The first-person camera, if one has the eye.
    pub fn first_person(&mut self) -> Option<&mut Walker> {
        if self.view == View::Walk {
            self.walker.as_mut()
        } else {
            self.diver.as_mut()
        }
    }

    /// In the Roots view, leaves the orbit and flies on from where it is.
    pub fn dive(&mut self) {
        if self.view == View::Roots && self.diver.is_none() {
            self.diver = self.last.map(Walker::diving);
        }
    }

    /// Sets the bearing and the pitch from which a lone plant or organ is first seen.
    pub fn face(&mut self, yaw_rad: f32, pitch_rad: f32) {
        self.facing_rad = (yaw_rad, pitch_rad);
    }

    /// Glides to a view, and stays there in first person.
    pub fn go_to(&mut self, eye: Eye) {
        self.switch(View::Walk);
        self.walker = Some(Walker::at(eye));
    }

    /// This frame's eye. `subject` is the box around a lone plant or organ.
    pub fn eye(
        &mut self,
        orbit: &mut PanOrbitCamera,
        setting: &Setting,
        subject: Option<(Vec3, Vec3)>,
        aspect: f32,
        seconds: f32,
    ) -> Eye {
        if self.view == View::Walk {
            self.walker
                .get_or_insert_with(|| Walker::at(Camera::Eye.eye(0.0, setting, aspect)));
        }
        let mut eye = if let Some(walker) = self.first_person() {
            walker.eye()
        } else {
            self.frame(orbit, setting, subject, aspect);
            let (yaw, pitch, radius) = (
                orbit.yaw.unwrap_or(0.0),
                orbit.pitch.unwrap_or(0.0),
                orbit.radius.unwrap_or(1.0),
            );
            let rotation = Quat::from_euler(EulerRot::YXZ, yaw, -pitch, 0.0);
            let position = orbit.focus + rotation * Vec3::Z * radius;
            let floor_m = if matches!(self.view, View::Organ | View::Roots) {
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
        if let Some((from, elapsed_s)) = self.glide.take() {
            eye = from.towards(&eye, ease(0.0, GLIDE_S, elapsed_s));
            self.glide =
                (elapsed_s < GLIDE_S).then_some((from, elapsed_s + seconds.clamp(0.001, 0.25)));
        }
        *self.last.insert(eye)
    }

    fn frame(
        &mut self,
        orbit: &mut PanOrbitCamera,
        setting: &Setting,
        subject: Option<(Vec3, Vec3)>,
        aspect: f32,
    ) {
        orbit.pitch_lower_limit = Some(match self.view {
            View::Organ => -1.5,
            View::Roots => -0.6,
            _ => -0.05,
        });
        if self.view == View::Field {
            let is_resized = std::mem::replace(&mut self.aspect, aspect) != aspect && self.follows;
            if self.needs_framing || is_resized {
                let eye = Camera::Overview.eye(0.0, setting, aspect);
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
            let (low, high) = subject.unwrap_or((Vec3::splat(-0.02), Vec3::splat(0.04)));
            // A sphere, so that the distance holds while the user turns the view.
            let half_fov = (Eye::FRAMING_FOV_DEG.to_radians() / 2.0).tan() * aspect.min(1.0);
            let flat_m = 0.56 * (high.y - low.y).max((high.x - low.x) / aspect.max(1.0));
            let radius_m = if self.view == View::Roots {
                flat_m
            } else {
                0.56 * low.distance(high)
            };
            centre_on(orbit, (low + high) / 2.0, radius_m.max(0.02) / half_fov);
        }
    }
}

fn turn_to(orbit: &mut PanOrbitCamera, (yaw, pitch): (f32, f32)) {
    (orbit.yaw, orbit.target_yaw, orbit.pitch, orbit.target_pitch) =
        (Some(yaw), yaw, Some(pitch), pitch);
}

fn centre_on(orbit: &mut PanOrbitCamera, focus: Vec3, radius: f32) {
    (
        orbit.focus,
        orbit.target_focus,
        orbit.radius,
        orbit.target_radius,
        orbit.force_update,
    ) = (focus, focus, Some(radius), radius, true);
}
