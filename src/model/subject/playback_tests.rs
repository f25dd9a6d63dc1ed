//! The same bytes, however a season is played.

use std::time::Duration;

use bevy::prelude::*;
use bevy::time::{TimePlugin, TimeUpdateStrategy};

use super::{GrownPlants, Playback, PlaybackPlugin};
use crate::export::Tables;
use crate::model::environment::calendar::STEPS_PER_DAY;
use crate::model::simulation::Simulation;
use crate::testing::{grown, paper_example, wheat};

/// The window's growth, without the window.
struct Player(App);

impl Player {
    fn new(frames_per_second: f64, days_per_second: f64) -> Self {
        let mut app = App::new();
        app.add_plugins((TimePlugin, PlaybackPlugin));
        app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs_f64(
            1.0 / frames_per_second,
        )));
        let mut playback = Playback::new(paper_example());
        playback.speed = days_per_second;
        app.insert_resource(playback);
        Self(app)
    }

    fn playback(&mut self) -> &mut Playback {
        self.0.world_mut().resource_mut::<Playback>().into_inner()
    }

    fn settle(&mut self) -> Tables {
        while self.playback().playing || !self.playback().is_settled() {
            self.0.update();
            if let GrownPlants::Crop(simulation) = self.playback().posed() {
                simulation.mesh(|_, plant| [false, false, plant == 0]);
            }
        }
        Tables::of(self.playback().simulation().unwrap())
    }
}

#[test]
fn the_same_bytes_come_at_any_frame_rate_and_speed() {
    let expected = Tables::of(&grown(&paper_example()));
    for (frames_per_second, days_per_second) in [(144.0, 60.0), (30.0, 17.3), (3.0, 5.0)] {
        let mut player = Player::new(frames_per_second, days_per_second);
        player.playback().playing = true;
        assert!(
            player.settle() == expected,
            "at {frames_per_second} frames a second"
        );
    }
    assert!(Tables::of(&grown(&paper_example().with_seed(2))) != expected);
}

#[test]
fn the_same_bytes_come_after_seeking_back_and_forth_and_after_regrowing() {
    let mut player = Player::new(60.0, 1.0);
    for steps in [1500, 300, 1700, 1699, 0, 900] {
        let mut direct = Simulation::new(&paper_example());
        direct.run_to(steps);
        player
            .playback()
            .seek(f64::from(steps) / f64::from(STEPS_PER_DAY));
        assert!(player.settle() == Tables::of(&direct), "at step {steps}");
    }
    let before = player.settle();
    player.playback().regrow(wheat("2008-10-25", 90.0)).unwrap();
    assert!(player.settle() != before);
    player.playback().regrow(paper_example()).unwrap();
    assert!(player.settle() == before);
}

#[test]
fn progress_is_told_until_the_crop_has_grown_to_the_day_wanted() {
    let mut player = Player::new(60.0, 1.0);
    player.playback().seek(150.0);
    let mut shares = Vec::new();
    while let Some((_, share)) = player.playback().progress() {
        shares.push(share.unwrap());
        player.0.update();
    }
    assert!(shares.is_sorted() && shares.iter().any(|share| (0.1..0.9).contains(share)));
    assert_eq!(player.playback().simulation().unwrap().steps(), 1200);
}

#[test]
fn a_scenario_with_an_opening_day_is_paused_on_it() {
    let playback = Playback::open("farm").unwrap();
    let wanted = playback.scenario().unwrap().opening_moment();
    assert!(!playback.playing && Some(playback.moment()) == wanted);
}
