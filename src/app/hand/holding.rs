//! The plant in the hand, and how it moves towards what the user has asked for.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_egui::egui::Key;

use crate::view::{Grip, Held, HeldPhytomer, HeldPlant, PhytomerAddress, StandingCopy};

/// Pulls a plant up, and puts it back.
pub const PULL_KEY: Key = Key::X;
/// Takes it apart, and puts it together.
pub const APART_KEY: Key = Key::Z;

const LIFT_S: f32 = 1.3;
const SPREAD_S: f32 = 1.4;
/// The grip covers all but 1/e of the way to its goal in this time.
const FOLLOW_S: f32 = 0.11;
const MOST_ZOOM: f32 = 40.0;

#[derive(Resource, Default)]
pub struct Hand(pub Option<Holding>);

pub struct Holding {
    /// As it is drawn.
    pub held: Held,
    /// The grip that it moves towards.
    goal: Grip,
    pub is_apart: bool,
    pub is_going_back: bool,
    /// Whether the grip keeps the chosen phytomer in frame, as it does until the user zooms or slides.
    follows: bool,
}

impl Holding {
    /// Begins to pull up a standing plant.
    pub fn new(copy: StandingCopy) -> Self {
        Self {
            held: Held {
                copy,
                lifted: 0.0,
                apart: 0.0,
                chosen: None,
                grip: Grip::AT_ARMS_LENGTH,
                room: Rect::new(-1.0, -1.0, 1.0, 1.0),
            },
            goal: Grip::AT_ARMS_LENGTH,
            is_apart: false,
            is_going_back: false,
            follows: false,
        }
    }

    /// Its part of the window's title.
    pub fn title(&self) -> String {
        match (self.held.chosen, self.held.apart, self.held.lifted) {
            (Some((_, rank)), ..) => format!("phytomer {rank} in hand"),
            (_, 1.0, _) => "plant taken apart".to_owned(),
            (_, 0.0, 1.0) => "plant in hand".to_owned(),
            _ => "moving a plant".to_owned(),
        }
    }

    /// Whether it is in the hand, and neither opening nor closing.
    pub fn is_still(&self) -> bool {
        self.held.lifted == 1.0 && self.held.apart.fract() == 0.0
    }

    /// Takes it apart or puts it together, and turns it to face the eye again.
    pub fn set_apart(&mut self, is_apart: bool) {
        self.is_apart = is_apart;
        self.choose(None);
    }

    pub fn put_back(&mut self) {
        self.set_apart(false);
        self.is_going_back = true;
    }

    /// Shows one phytomer close up, or the whole plant.
    pub fn choose(&mut self, phytomer: Option<PhytomerAddress>) {
        self.held.chosen = phytomer;
        self.follows = true;
        self.goal = Grip::AT_ARMS_LENGTH;
        // By the shortest way.
        let turn_rad = &mut self.held.grip.turn_rad.x;
        *turn_rad -= TAU * (*turn_rad / TAU).round();
    }

    /// The index of the phytomer that is shown close up, if it exists on this date.
    pub fn chosen(&self, plant: &HeldPlant) -> Option<usize> {
        let is_chosen = |phytomer: &HeldPhytomer| Some(phytomer.address) == self.held.chosen;
        plant.phytomers.iter().position(is_chosen)
    }

    /// Chooses the next phytomer up, or down. The first is one that is grown: well up the main stem.
    pub fn step(&mut self, plant: &HeldPlant, is_up: bool) {
        let all = &plant.phytomers;
        let is_on_main = |phytomer: &&HeldPhytomer| phytomer.address.0 == all[0].address.0;
        let index = match self.chosen(plant) {
            Some(index) if is_up => (index + 1) % all.len(),
            Some(index) => (index + all.len() - 1) % all.len(),
            None => 3 * all.iter().take_while(is_on_main).count() / 4,
        };
        self.choose(all.get(index).map(|phytomer| phytomer.address));
    }

    /// Turns it about its stem, and tilts its top towards the eye.
    pub fn turn(&mut self, radians: Vec2) {
        self.goal.turn_rad += radians;
        self.goal.turn_rad.y = self.goal.turn_rad.y.clamp(-1.5, 1.5);
    }

    /// Moves it to the right and up, by half heights of the picture.
    pub fn slide(&mut self, by: Vec2, plant: &HeldPlant) {
        let size = plant.size_in_picture * self.goal.zoom / self.held.grip.zoom;
        let moved = self.goal.rotation().inverse() * by.extend(0.0) / size;
        self.goal.pivot = (self.goal.pivot - moved).clamp_length_max(0.7);
        self.follows &= by == Vec2::ZERO;
    }

    /// Brings it nearer by a factor. What is at `towards`, in half heights of the picture from the
    /// middle of its room, stays there.
    pub fn zoom(&mut self, factor: f32, towards: Vec2, plant: &HeldPlant) {
        let before = self.goal.zoom;
        self.goal.zoom = (before * factor).clamp(1.0, MOST_ZOOM);
        if factor > 1.0 {
            self.slide(towards * (1.0 - self.goal.zoom / before), plant);
        } else if factor < 1.0 {
            // It is back in the middle by the time that all of it shows.
            self.goal.pivot *= (1.0 - 1.0 / self.goal.zoom) / (1.0 - 1.0 / before).max(1e-6);
        }
        self.follows &= factor == 1.0;
    }

    /// Moves on by some seconds. Returns false once it is back in the ground.
    pub fn advance(&mut self, seconds: f32, plant: Option<&HeldPlant>) -> bool {
        if self.follows
            && let Some(plant) = plant
        {
            let close_up = self.chosen(plant).map(|at| plant.phytomers[at].close_up);
            self.goal = Grip {
                turn_rad: self.goal.turn_rad,
                ..close_up.unwrap_or(Grip::AT_ARMS_LENGTH)
            };
        }
        let held = &mut self.held;
        let towards = |share: f32, rises: bool, lasts_s: f32| {
            (share + seconds / lasts_s * if rises { 1.0 } else { -1.0 }).clamp(0.0, 1.0)
        };
        let haste = if self.is_going_back { 0.5 } else { 1.0 };
        held.apart = towards(held.apart, self.is_apart, haste * SPREAD_S);
        held.lifted = towards(held.lifted, !self.is_going_back || held.apart > 0.3, LIFT_S);
        held.grip = approach(held.grip, self.goal, 1.0 - (-seconds / FOLLOW_S).exp());
        !self.is_going_back || held.lifted > 0.0
    }
}

/// A share of the way to a goal, and the goal itself once no eye could tell, so that the window can rest.
fn approach(grip: Grip, goal: Grip, share: f32) -> Grip {
    let off = grip.turn_rad.distance(goal.turn_rad)
        + grip.pivot.distance(goal.pivot) * grip.zoom
        + (grip.zoom / goal.zoom).ln().abs();
    if off < 0.003 {
        return goal;
    }
    Grip {
        turn_rad: grip.turn_rad.lerp(goal.turn_rad, share),
        zoom: 1.0 / (1.0 / grip.zoom).lerp(1.0 / goal.zoom, share),
        pivot: grip.pivot.lerp(goal.pivot, share),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(holding: &mut Holding, seconds: u16) -> bool {
        (0..30 * seconds).all(|_| holding.advance(1.0 / 30.0, None))
    }

    #[test]
    fn it_comes_to_rest_in_the_hand_and_is_whole_again_before_it_is_back_in_the_ground() {
        let mut holding = Holding::new(default());
        holding.turn(Vec2::new(20.0, 0.4));
        holding.set_apart(true);
        holding.turn(Vec2::X);
        assert!(run(&mut holding, 3));
        let rested = holding.held;
        assert!(run(&mut holding, 1) && holding.held == rested);
        assert_eq!((rested.lifted, rested.apart), (1.0, 1.0));
        assert_eq!(rested.grip.turn_rad, Vec2::X);
        holding.put_back();
        assert!(!run(&mut holding, 3));
        assert_eq!(holding.held.apart, 0.0);
    }

    #[test]
    fn zooming_keeps_the_point_under_the_pointer_and_zooming_out_centres_the_plant_again() {
        let plant = HeldPlant {
            phytomers: Vec::new(),
            roots: None,
            height_m: 1.0,
            size_in_picture: 1.6,
        };
        let mut holding = Holding::new(default());
        holding.zoom(4.0, Vec2::Y * 0.8, &plant);
        let top_in_picture = (0.5 - holding.goal.pivot.y) * 1.6 * 4.0;
        assert!((top_in_picture - 0.8).abs() < 1e-5);
        holding.zoom(0.1, Vec2::ZERO, &plant);
        assert_eq!(holding.goal, Grip::AT_ARMS_LENGTH);
    }
}
