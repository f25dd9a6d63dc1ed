//! What a visitor does to the plants that are drawn. None of it reaches the model.

use bevy::prelude::*;

use crate::math::Key;
use crate::model::simulation::OrganAddress;

/// Where the visitor is, and what they hold.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Visitor {
    /// Standing plants narrow to nothing within this distance of the eye; 0 for none.
    pub clearance_m: f32,
    /// How far all but the plant in the hand is dimmed, from 0 to 1.
    pub dimming: f32,
    /// Where they have walked lately.
    pub trail: Trail,
    /// The organ that is lit up, and the one standing plant on which it is.
    pub picked: Option<(OrganAddress, StandingCopy)>,
    pub held: Option<Held>,
    /// Where plants have been cut, and left stubble.
    pub cut: Vec<Swath>,
    pub clearing: Option<Clearing>,
}

/// Ground that is cut from west to east.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Swath {
    pub ground: Rect,
    /// How far the blade has come: 1 at the east edge, and [`Self::GATHERED`] once the last plant is gone.
    pub swept: f32,
    /// Not where the plants were dug out.
    pub leaves_stubble: bool,
}

impl Swath {
    pub const GATHERED: f32 = 2.2;

    /// Ground on which only stubble is left.
    pub fn gathered(ground: Rect) -> Self {
        Self {
            ground,
            swept: Self::GATHERED,
            leaves_stubble: true,
        }
    }
}

/// Ground whose plants are held still, while those around are bent aside, so that they can be seen from the south.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clearing {
    pub ground: Rect,
    /// From 0 to 1.
    pub opened: f32,
}

/// One of the standing plants that show a sample plant.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StandingCopy {
    pub plot: usize,
    /// The index of its sample plant.
    pub plant: usize,
    /// Where it stands, as (X, Z), which tells it from the other copies.
    pub foot: Vec2,
    /// Its turn about the vertical.
    pub bearing_rad: f32,
}

/// The stream of a phytomer's axis, and its rank. Unlike its entity, this outlasts a replay.
pub type PhytomerAddress = (Key, u16);

/// A plant that has been pulled up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Held {
    pub copy: StandingCopy,
    /// From 0 in the ground to 1 in the hand.
    pub lifted: f32,
    /// From 0 while it is whole to 1 when its phytomers are spread out.
    pub apart: f32,
    /// The phytomer that is shown close up, with the rest dimmed.
    pub chosen: Option<PhytomerAddress>,
    pub grip: Grip,
    /// The part of the picture that it is fitted into; the whole runs from (-1, -1) to (1, 1).
    pub room: Rect,
}

/// How a plant is held.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grip {
    /// Its turn about its stem, and the tilt of its top towards the eye.
    pub turn_rad: Vec2,
    /// How many times nearer it is than where it just fits.
    pub zoom: f32,
    /// The point that it turns about: from its middle, in units of its size.
    pub pivot: Vec3,
}

impl Grip {
    /// Upright, with all of it in view.
    pub const AT_ARMS_LENGTH: Self = Self {
        turn_rad: Vec2::ZERO,
        zoom: 1.0,
        pivot: Vec3::ZERO,
    };

    /// From the plant's frame to the eye's.
    pub fn rotation(&self) -> Quat {
        Quat::from_rotation_x(self.turn_rad.y) * Quat::from_rotation_y(self.turn_rad.x)
    }
}

/// A place where a walker has been.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Footfall {
    /// The walker's eye, or `None` while nobody walked.
    pub eye: Option<Vec3>,
    /// The time since they got there.
    pub age_s: f32,
}

/// A walker's recent places, the newest first. Once they stand still, it stops changing.
#[derive(Clone, Debug, PartialEq, Deref)]
pub struct Trail(Vec<Footfall>);

impl Default for Trail {
    fn default() -> Self {
        Self(vec![Footfall {
            eye: None,
            age_s: Self::SETTLED_S,
        }])
    }
}

impl Trail {
    /// Plants are at rest again this long after a push.
    pub const SETTLED_S: f32 = 2.0;
    /// Footfalls are kept no closer in time than this.
    const SPACING_S: f32 = 0.04;

    /// Notes where the walker's eye is, `seconds` after the last time.
    pub fn follow(&mut self, eye: Option<Vec3>, seconds: f32) {
        let steps = &mut self.0;
        for step in steps.iter_mut() {
            step.age_s = (step.age_s + seconds).min(Self::SETTLED_S);
        }
        steps.truncate(1 + steps.partition_point(|step| step.age_s < Self::SETTLED_S));
        if steps[0].age_s < Self::SPACING_S {
            steps[0].eye = eye;
        } else if steps[0].eye != eye {
            steps.insert(0, Footfall { eye, age_s: 0.0 });
        }
    }
}
