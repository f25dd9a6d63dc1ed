//! The first-person camera.

use bevy::prelude::*;

use super::grounds::Grounds;
use super::stance::Stance;
use crate::view::Eye;

/// From under the leaves to a drone's.
pub const HEIGHT_M: std::ops::RangeInclusive<f32> = 0.02..=400.0;
const TURN_RAD_PER_S: f32 = 1.3;

const RUN: f32 = 3.5;
const FARTHEST_DIVE_M: f32 = 12.0;
/// Eye height changes by a factor of e in this time.
const CLIMB_S: f32 = 0.8;
/// A change of stance, and the feet on a step, lose all but 1/e of their lag in these times.
const STANCE_LAG_S: f32 = 0.28;
const STEP_LAG_S: f32 = 0.09;
/// A greater rise or drop is a wall.
const HIGHEST_STEP_M: f32 = 0.25;
/// How near the eye comes to a wall.
const ELBOW_ROOM_M: f32 = 0.12;
/// The way is tried in pieces this long, so that a slow frame does not leap a wall.
const STRIDE_M: f32 = 0.05;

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
    /// The last place that [`Self::keep_to`] allowed, and the level of the feet there.
    feet: Option<Vec3>,
    /// The height and the pitch that a change of stance is making for.
    wanted_height_m: Option<f32>,
    wanted_pitch_rad: Option<f32>,
}

impl Walker {
    pub fn at(eye: Eye) -> Self {
        let (yaw_rad, pitch_rad, _) = eye.rotation.to_euler(EulerRot::YXZ);
        Self {
            position: eye.position,
            flies: false,
            holds_mouse: false,
            yaw_rad,
            pitch_rad,
            fov_rad: eye.fov_rad,
            dives: false,
            feet: None,
            wanted_height_m: None,
            wanted_pitch_rad: None,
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

    /// The eye's height above the ground, or above the floor of a pit.
    pub fn height_m(&self) -> f32 {
        self.position.y - self.feet.map_or(0.0, |feet| feet.y)
    }

    /// The stance that it has, or is changing to.
    pub fn stance(&self) -> Stance {
        Stance::at(self.wanted_height_m.unwrap_or(self.height_m()))
    }

    /// Begins to change its height and its gaze.
    pub fn take(&mut self, stance: Stance, grounds: &Grounds) {
        self.flies = false;
        self.wanted_height_m = Some(stance.height_m(grounds.station.size().max_element()));
        self.wanted_pitch_rad = Some(stance.pitch_rad());
    }

    /// Whether it has yet to come to rest by itself.
    pub fn is_settling(&self, grounds: &Grounds) -> bool {
        let is_stepping = |feet: Vec3| feet.y != grounds.level_m(feet.xz());
        self.wanted_height_m.is_some() || self.feet.is_some_and(is_stepping)
    }

    /// A walking pace at eye height; slower among the leaves, and faster high above them. A diver slows near the plant.
    pub fn speed_m_s(&self) -> f32 {
        if self.dives {
            0.05 + 0.6 * self.position.xz().length()
        } else {
            0.1 + self.height_m()
        }
    }

    /// Turns to the left and up.
    pub fn turn(&mut self, radians: Vec2) {
        self.wanted_pitch_rad.take_if(|_| radians.y != 0.0);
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
        if wish.y != 0.0 {
            self.wanted_height_m = None;
            self.set_height(self.height_m() * (wish.y * seconds / CLIMB_S).exp());
        }
    }

    fn set_height(&mut self, height_m: f32) {
        let level_m = self.feet.map_or(0.0, |feet| feet.y);
        self.position.y = level_m + height_m.clamp(*HEIGHT_M.start(), *HEIGHT_M.end());
    }

    /// Once in each frame: takes back as much of the frame's move as the grounds forbid, follows
    /// the ground up or down, and goes on changing the stance.
    pub fn keep_to(&mut self, grounds: &Grounds, seconds: f32) {
        let at = self.feet.map_or(self.position.xz(), |feet| {
            self.furthest_towards(feet.xz(), grounds)
        });
        let level_m = grounds.level_m(at);
        let feet_m = match self.feet.filter(|_| !self.is_airborne()) {
            Some(feet) if feet.y != level_m => {
                // The feet lag by less than the eye's height, or a beetle would be inside a step.
                let lowest_m = level_m - self.height_m() + HEIGHT_M.start();
                let feet_m = approach(feet.y, level_m, seconds / STEP_LAG_S).max(lowest_m);
                self.position.y += feet_m - feet.y;
                feet_m
            }
            _ => level_m,
        };
        self.feet = Some(Vec3::new(at.x, feet_m, at.y));
        self.position = Vec3::new(at.x, self.position.y, at.y);
        if !HEIGHT_M.contains(&self.height_m()) {
            self.set_height(self.height_m());
        }
        self.change_stance(seconds / STANCE_LAG_S);
    }

    fn change_stance(&mut self, lags: f32) {
        let Some(wanted_m) = self.wanted_height_m else {
            return;
        };
        // By ratios, since the last centimetres change a beetle's view as much as the first metre.
        let log_ratio = approach((self.height_m() / wanted_m).ln(), 0.0, lags);
        self.set_height(wanted_m * log_ratio.exp());
        if let Some(wanted_rad) = self.wanted_pitch_rad {
            self.pitch_rad = approach(self.pitch_rad, wanted_rad, lags);
        }
        self.wanted_pitch_rad.take_if(|rad| *rad == self.pitch_rad);
        self.wanted_height_m
            .take_if(|_| log_ratio == 0.0 && self.wanted_pitch_rad.is_none());
    }

    fn is_airborne(&self) -> bool {
        self.flies || Stance::at(self.height_m()) == Stance::Flying
    }

    /// How far it gets from a point towards its position. It slides along what stops it.
    fn furthest_towards(&self, from: Vec2, grounds: &Grounds) -> Vec2 {
        let way = self.position.xz() - from;
        let strides = (way.length() / STRIDE_M).ceil().min(400.0);
        let mut at = from;
        for _ in 0..strides as u32 {
            for axis in [Vec2::X, Vec2::Y] {
                let stride = axis * way / strides;
                if self.can_step(at, stride, grounds) {
                    at += stride;
                }
            }
        }
        at
    }

    fn can_step(&self, from: Vec2, stride: Vec2, grounds: &Grounds) -> bool {
        let ahead = from + stride + ELBOW_ROOM_M * stride.normalize_or_zero();
        let is_wall = match self.is_airborne() {
            true => grounds.level_m(ahead) > self.position.y,
            false => (grounds.level_m(ahead) - grounds.level_m(from)).abs() > HIGHEST_STEP_M,
        };
        // Whoever has landed in a hedge, or out of range, can still come back.
        let is_in_hedge = |at: Vec2| grounds.is_in_hedge(Vec3::new(at.x, self.position.y, at.y));
        let range = grounds.range(self.height_m());
        let outside_m = |at: Vec2| at.distance(at.clamp(range.min, range.max));
        !is_wall
            && (!is_in_hedge(ahead) || is_in_hedge(from))
            && outside_m(from + stride) <= outside_m(from)
    }
}

/// A value that has followed its goal for some times its lag. It arrives, and does not creep.
fn approach(value: f32, goal: f32, lags: f32) -> f32 {
    let rest = (value - goal) * (-lags).exp();
    if rest.abs() < 0.004 {
        goal
    } else {
        goal + rest
    }
}
