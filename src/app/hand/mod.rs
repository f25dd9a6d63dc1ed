//! Touching the plants: their organs are named, they part for the walker, and one can be pulled up,
//! turned and taken apart.

mod card;
mod gaze;
mod holding;
mod labels;
mod sights;
mod turning;
mod visit;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use super::layout::UiSystems;
use super::opened::SubjectOpened;
use super::screen::{Screen, is_exploring};
use super::title::AppTitleExt;
use crate::view::ComposeFrames;
use holding::Hand;

pub fn plugin(app: &mut App) {
    let overlays = (
        turning::turn,
        labels::draw,
        gaze::look,
        gaze::show,
        card::show,
    );
    // In a lab, its tools say what the visitor does.
    let visit = visit::update.run_if(not(in_state(Screen::Lab)));
    app.init_resource::<Hand>()
        .init_resource::<gaze::Gaze>()
        .add_title_part(|hand: Res<Hand>| hand.0.as_ref().map(|holding| holding.title()))
        .add_observer(|_: On<SubjectOpened>, mut hand: ResMut<Hand>| hand.0 = None)
        .add_systems(PostUpdate, visit.before(ComposeFrames))
        .add_systems(
            EguiPrimaryContextPass,
            (overlays.chain().run_if(is_exploring)).in_set(UiSystems::Overlays),
        );
}
