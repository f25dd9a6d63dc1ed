//! Warning before work is lost, when something else is opened or the window is closed.

use bevy::ecs::system::SystemId;
use bevy::prelude::*;
use bevy::window::WindowCloseRequested;

use super::notice::attempt;
use crate::input::{Problem, Result};

pub fn plugin(app: &mut App) {
    app.init_resource::<LossChecks>().add_systems(Update, close);
}

/// What would make a panel lose its work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LostBy {
    /// Opening another subject or a lab, or closing the window.
    Opening,
    /// Only closing the window.
    Closing,
}

#[derive(Resource, Default, Clone)]
struct LossChecks(Vec<(LostBy, SystemId<(), Option<Problem>>)>);

pub trait AppUnsavedExt {
    /// Adds a system that objects if work would be lost. It should object only once to the same
    /// work, so that asking again lets that go.
    fn add_loss_check<M>(
        &mut self,
        lost_by: LostBy,
        check: impl IntoSystem<(), Option<Problem>, M> + 'static,
    ) -> &mut Self;
}

impl AppUnsavedExt for App {
    fn add_loss_check<M>(
        &mut self,
        lost_by: LostBy,
        check: impl IntoSystem<(), Option<Problem>, M> + 'static,
    ) -> &mut Self {
        let check = self.register_system(check);
        self.world_mut()
            .resource_mut::<LossChecks>()
            .0
            .push((lost_by, check));
        self
    }
}

/// The usual objection. `how` finishes the sentence "save them".
pub fn not_saved(what: &str, how: &str) -> Problem {
    Problem::new(
        format_args!("your {what} are not saved"),
        format_args!("save them {how}, or ask again to let them go"),
    )
}

/// Refuses with the first objection to an action.
pub fn require_nothing_lost(world: &mut World, action: LostBy) -> Result<()> {
    for (lost_by, check) in world.resource::<LossChecks>().clone().0 {
        if action == LostBy::Closing || lost_by == LostBy::Opening {
            let objection = world
                .run_system(check)
                .expect("a check's resources always exist");
            objection.map_or(Ok(()), Err)?;
        }
    }
    Ok(())
}

fn close(mut requests: MessageReader<WindowCloseRequested>, mut commands: Commands) {
    for _ in requests.read() {
        commands.queue(attempt(|world| {
            require_nothing_lost(world, LostBy::Closing)?;
            world.write_message(AppExit::Success);
            Ok(())
        }));
    }
}
