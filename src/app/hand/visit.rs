//! Tells the scene's camera where the walker is, what is picked and what is held.

use bevy::prelude::*;
use bevy::window::RequestRedraw;

use super::holding::Hand;
use crate::app::scene::{CameraRig, SceneView, ViewMode};
use crate::app::screen::Screen;
use crate::app::selection::Selection;
use crate::math::ease;
use crate::view::{FieldCamera, StandingCopy, Visitor};

/// No leaf comes nearer than this to a walker's eye, or to the plant in the hand.
const CLEARANCE_M: f32 = 0.16;

pub fn update(
    (view, screen, time): (Res<SceneView>, Res<State<Screen>>, Res<Time<Real>>),
    mut rig: ResMut<CameraRig>,
    mut hand: ResMut<Hand>,
    mut selection: ResMut<Selection>,
    mut field: Single<&mut FieldCamera>,
    mut redraw: MessageWriter<RequestRedraw>,
) {
    let seconds = time.delta_secs().min(0.5);
    let frame = view.shown().map(|shown| shown.frame);
    let is_exploring = *screen == Screen::Explore;
    let can_hold = is_exploring && rig.mode().shows_field();
    let plant = frame.and_then(|frame| frame.held.as_ref());
    hand.0
        .take_if(|holding| !can_hold || !holding.advance(seconds, plant));
    let held = hand.0.as_ref().map(|holding| holding.held);

    // An organ that was picked in a panel lights up on a copy that is in view.
    let sample = (selection.plot, selection.plant);
    let is_its_copy = |copy: &StandingCopy| (copy.plot, copy.plant) == sample;
    if selection.organ.is_some() && rig.mode().shows_field() {
        selection.copy =
            (selection.copy.filter(is_its_copy)).or_else(|| frame?.handiest_copy(is_its_copy));
    }

    let is_walking = is_exploring && rig.mode() == ViewMode::Walk;
    let walker = rig.first_person().filter(|_| is_walking);
    let mut trail = field.visitor.trail.clone();
    let on_foot = walker.as_ref().filter(|walker| !walker.flies);
    trail.follow(
        on_foot.map(|walker| {
            walker
                .position
                .with_y(walker.position.y.min(walker.height_m()))
        }),
        seconds,
    );
    let brought = held.map_or(0.0, |held| ease(0.3, 1.0, held.lifted));
    // A beetle comes close to a leaf.
    let walkers_m = walker.as_ref().map_or(0.0, |walker| {
        (0.3 * walker.height_m()).clamp(0.012, CLEARANCE_M)
    });
    if let Some(walker) = walker {
        walker.holds_mouse &= held.is_none();
    }
    let visitor = Visitor {
        clearance_m: walkers_m.max(brought * CLEARANCE_M),
        dimming: brought,
        trail,
        picked: selection.organ.clone().zip(selection.copy),
        held,
        ..default()
    };
    if field.visitor != visitor {
        field.visitor = visitor;
        redraw.write(RequestRedraw);
    }
}
