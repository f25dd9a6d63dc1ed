//! The window's title, which says what is on show, for task bars and screen readers.

use bevy::ecs::system::SystemId;
use bevy::prelude::*;
use bevy_egui::EguiPostUpdateSet;

use crate::input::{agreed, printable};
use crate::model::subject::{GrownPlants, Playback};

pub fn plugin(app: &mut App) {
    app.init_resource::<TitleParts>()
        .add_title_part(name_plants)
        // Not in `Last`, where Bevy passes changes on to the window: a title that is set after that
        // is lost if any window event comes before the next frame.
        .add_systems(PostUpdate, name_window.after(EguiPostUpdateSet::EndPass));
}

#[derive(Resource, Default, Clone)]
struct TitleParts(Vec<SystemId<(), Option<String>>>);

pub trait AppTitleExt {
    /// Adds a system that may have a few words for the title. They stand in the order of adding.
    fn add_title_part<M>(
        &mut self,
        part: impl IntoSystem<(), Option<String>, M> + 'static,
    ) -> &mut Self;
}

impl AppTitleExt for App {
    fn add_title_part<M>(
        &mut self,
        part: impl IntoSystem<(), Option<String>, M> + 'static,
    ) -> &mut Self {
        let part = self.register_system(part);
        self.world_mut().resource_mut::<TitleParts>().0.push(part);
        self
    }
}

fn name_plants(playback: Option<Res<Playback>>) -> Option<String> {
    let playback = playback?;
    let moment = match playback.shown() {
        GrownPlants::Crop(simulation) => simulation.date().to_string(),
        GrownPlants::Trees(grove) => agreed(format!(
            "cycle {}, {} metamers",
            grove.plan.cycle(),
            grove.plan.counts.metamers
        )),
        GrownPlants::Grammar(plant) => agreed(format!(
            "step {}, {} modules",
            plant.step(),
            plant.string().modules.len()
        )),
    };
    let state = match (playback.playing, playback.is_settled()) {
        (true, _) => "playing",
        (false, true) => "paused",
        (false, false) => "growing",
    };
    Some(format!(
        "{}, {moment}, {state}",
        printable(playback.subject().name())
    ))
}

fn name_window(world: &mut World, windows: &mut QueryState<&mut Window>) -> Result {
    let mut parts = Vec::new();
    for part in world.resource::<TitleParts>().clone().0 {
        parts.extend(world.run_system(part)?);
    }
    let title = parts.join(", ") + " - Phytomer";
    for mut window in windows.iter_mut(world) {
        if window.title != title {
            window.title.clone_from(&title);
        }
    }
    Ok(())
}
