//! When the next frame is drawn. The window rests unless something is going on, which spares a
//! laptop's battery. A system that has more to show writes a `RequestRedraw`.

use std::time::Duration;

use bevy::prelude::*;
use bevy::window::{RequestRedraw, WindowOccluded};

/// Timers and background jobs are looked in on this often at first,
const SHORT_REST: Duration = Duration::from_millis(250);
/// for this long after the last thing that happened,
const WATCHFUL_FOR: Duration = Duration::from_secs(2);
/// and then only this often, which is enough to notice a changed file.
const LONG_REST: Duration = Duration::from_secs(2);

pub fn plugin(app: &mut App) {
    app.init_resource::<Pace>()
        .add_systems(PreUpdate, notice_occlusion)
        .add_systems(Last, choose_rest.in_set(ChooseRest));
}

/// Sets [`Pace::rest`], in `Last`. The host reads it afterwards.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct ChooseRest;

#[derive(Resource, Default)]
pub struct Pace {
    /// How long to wait for input before the next frame. It is zero while something moves.
    pub rest: Duration,
    /// Whether other windows cover it all, or its tab is in the background.
    is_covered: bool,
    pub is_minimised: bool,
    quiet_for: Duration,
}

impl Pace {
    /// While nobody can see the window, time stands still and the scene is not drawn.
    pub fn is_hidden(&self) -> bool {
        self.is_covered || self.is_minimised
    }

    /// Keeps the rests short, for a job whose progress is on show.
    pub fn stay_watchful(&mut self) {
        self.quiet_for = Duration::ZERO;
    }
}

fn notice_occlusion(
    mut changes: MessageReader<WindowOccluded>,
    mut pace: ResMut<Pace>,
    mut time: ResMut<Time<Virtual>>,
) {
    if let Some(change) = changes.read().last() {
        pace.is_covered = change.occluded;
    }
    match pace.is_hidden() {
        true => time.pause(),
        false => time.unpause(),
    }
}

fn choose_rest(
    mut requests: ResMut<Messages<RequestRedraw>>,
    time: Res<Time<Real>>,
    mut pace: ResMut<Pace>,
) {
    let is_moving = requests.drain().count() > 0 && !pace.is_hidden();
    pace.rest = match pace.quiet_for {
        _ if is_moving => Duration::ZERO,
        quiet_for if quiet_for < WATCHFUL_FOR => SHORT_REST,
        _ => LONG_REST,
    };
    pace.quiet_for = match is_moving {
        true => Duration::ZERO,
        false => pace.quiet_for + time.delta(),
    };
}

#[cfg(test)]
mod tests {
    use bevy::time::{TimePlugin, TimeUpdateStrategy};

    use super::*;

    #[test]
    fn it_rests_ever_longer_when_nothing_moves_and_always_when_hidden() {
        let mut app = App::new();
        app.add_plugins((TimePlugin, plugin))
            .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs(1)))
            .add_message::<RequestRedraw>()
            .add_message::<WindowOccluded>();
        let frame = |app: &mut App, is_moving: bool| {
            if is_moving {
                app.world_mut().write_message(RequestRedraw);
            }
            app.update();
            app.world().resource::<Pace>().rest
        };
        let rests = [true, false, false, false, true].map(|is_moving| frame(&mut app, is_moving));
        let none = Duration::ZERO;
        assert_eq!(rests, [none, SHORT_REST, SHORT_REST, LONG_REST, none]);
        for occluded in [true, false] {
            let window = Entity::PLACEHOLDER;
            app.world_mut()
                .write_message(WindowOccluded { window, occluded });
            assert_eq!(frame(&mut app, true) != none, occluded);
            assert_eq!(
                app.world().resource::<Time<Virtual>>().is_paused(),
                occluded
            );
        }
    }
}
