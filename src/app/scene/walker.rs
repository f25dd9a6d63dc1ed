//! The first-person camera.

use bevy::prelude::*;

use crate::view::{EYE_HEIGHT_M, Eye};

/// From under the leaves to a drone's.
pub const HEIGHT_M: std::ops::RangeInclusive<f32> = 0.02..=400.0;
const TURN_RAD_PER_S: f32 = 1.3;

const RUN: f32 = 3.5;
const FARTHEST_DIVE_M: f32 = 12.0;
/// Eye height changes by a factor of e in this time.
const CLIMB_S: f32 = 0.8;

/// Where the user stands and looks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Walker {
    pub position: Vec3,
    /// Whether moving follows the gaze up and down, and not the ground.
    pub flies: bool,
    /// Whether the mouse is held for looking around.
    pub holds_mouse: bool,
    yaw_rad: f32,
    pitch_rad: f32,
    fov_rad: f32,
    /// Whether it is among the roots, where the ground does not stop it.
    dives: bool,
}

impl Walker {
    /// At a view; in flight if that is higher than a person stands.
    pub fn at(eye: Eye) -> Self {
        let (yaw_rad, pitch_rad, _) = eye.rotation.to_euler(EulerRot::YXZ);
        Self {
            position: eye.position,
            flies: eye.position.y > 1.5 * EYE_HEIGHT_M,
            holds_mouse: false,
            yaw_rad,
            pitch_rad,
            fov_rad: eye.fov_rad,
            dives: false,
        }
    }

    /// In flight among the roots, from a view.
    pub fn diving(eye: Eye) -> Self {
        Self {
            flies: true,
            dives: true,
            ..Self::at(eye)
        }
    }

    pub fn eye(&self) -> Eye {
        Eye {
            position: self.position,
            rotation: Quat::from_euler(EulerRot::YXZ, self.yaw_rad, self.pitch_rad, 0.0),
            fov_rad: self.fov_rad,
        }
    }

    /// A walking pace at eye height; slower among the leaves, and faster high above them. A diver slows near the plant.
    pub fn speed_m_s(&self) -> f32 {
        if self.dives {
            0.05 + 0.6 * self.position.xz().length()
        } else {
            0.08 + 0.8 * self.position.y
        }
    }

    /// Turns to the left and up.
    pub fn turn(&mut self, radians: Vec2) {
        self.yaw_rad += radians.x;
        self.pitch_rad = (self.pitch_rad + radians.y).clamp(-1.57, 1.57);
    }

    /// Turns and moves as the keys that are held say, for a frame of this length.
    pub fn obey(&mut self, keys: &ButtonInput<KeyCode>, frame_s: f32) {
        use KeyCode::*;
        // A tap shorter than a frame still counts, but only for a moment.
        let held = |key| f32::from(keys.pressed(key) || keys.just_pressed(key));
        let seconds = frame_s.min(if keys.get_just_pressed().len() > 0 {
            0.04
        } else {
            0.4
        });
        let turn = Vec2::new(
            held(ArrowLeft) - held(ArrowRight),
            held(ArrowUp) - held(ArrowDown),
        );
        self.turn(turn * TURN_RAD_PER_S * seconds);
        let pace = if keys.any_pressed([ShiftLeft, ShiftRight]) {
            RUN
        } else {
            1.0
        };
        self.advance(
            Vec3::new(
                held(KeyD) - held(KeyA),
                held(KeyE) - held(KeyQ),
                held(KeyW) - held(KeyS),
            ),
            pace * seconds,
        );
    }

    /// Moves for some seconds: to the right, up and forwards, each from -1 to 1.
    pub fn advance(&mut self, wish: Vec3, seconds: f32) {
        let heading = if self.flies {
            self.eye().rotation
        } else {
            Quat::from_rotation_y(self.yaw_rad)
        };
        self.position += heading
            * Vec3::new(wish.x, 0.0, -wish.z).clamp_length_max(1.0)
            * self.speed_m_s()
            * seconds;
        if self.dives {
            self.position = (self.position + Vec3::Y * wish.y * self.speed_m_s() * seconds)
                .clamp_length_max(FARTHEST_DIVE_M);
            return;
        }
        self.position.y = (self.position.y * (wish.y * seconds / CLIMB_S).exp())
            .clamp(*HEIGHT_M.start(), *HEIGHT_M.end());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn looking_down_at(height_m: f32) -> Walker {
        Walker {
            flies: false,
            ..Walker::at(Eye::looking(
                Vec3::Y * height_m,
                Vec3::NEG_Z * height_m,
                50.0,
            ))
        }
    }

    #[test]
    fn walking_keeps_its_height_and_flying_follows_the_gaze() {
        let mut walking = looking_down_at(1.6);
        let mut flying = Walker {
            flies: true,
            ..looking_down_at(1.6)
        };
        walking.advance(Vec3::Z, 1.0);
        flying.advance(Vec3::Z, 1.0);
        assert!(
            walking
                .position
                .abs_diff_eq(Vec3::new(0.0, 1.6, -1.36), 1e-4)
                && flying.position.y < 0.7
        );
    }

    #[test]
    fn speed_follows_height_which_stays_within_its_bounds() {
        let mut walker = looking_down_at(1.6);
        walker.advance(Vec3::NEG_Y, 60.0);
        assert!(walker.position.y == 0.02 && walker.speed_m_s() < 0.1);
        walker.advance(Vec3::Y, 60.0);
        assert!(walker.position.y == 400.0 && walker.speed_m_s() > 100.0);
    }
}
