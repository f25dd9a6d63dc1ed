//! A program runs a sweep, with a process of its own.

use phytomer::bevy::prelude::*;
use phytomer::prelude::*;
use phytomer::{ModelSetup, Sweep};

use crate::released::{column, released};

/// Takes a twentieth of every blade each day.
#[derive(Clone)]
struct Grazing;

impl Plugin for Grazing {
    fn build(&self, app: &mut App) {
        app.add_systems(EndOfDay, graze.in_set(DaySystems::Damage));
    }
}

fn graze(mut commands: Commands, organs: Query<(Entity, &Organ), With<Alive>>) {
    for (entity, organ) in &organs {
        if organ.kind() == OrganKind::Blade {
            commands.entity(entity).queue(Damage::RemoveArea(0.05));
        }
    }
}

#[test]
fn a_program_s_sweep_gives_the_command_s_table_and_its_plugin_acts_in_every_run() {
    let folder = released();
    folder.succeed("sweep sweep.ron --out plain");
    let sweep = Sweep::load(folder.path("sweep.ron")).unwrap();
    assert!(sweep.run().unwrap() == folder.read("plain/sweep.csv"));

    let grazed = sweep.with_model(ModelSetup::default().with_plugin(Grazing));
    folder.write("grazed.csv", &grazed.run().unwrap());
    let [plain, grazed] =
        ["plain/sweep.csv", "grazed.csv"].map(|table| column(&folder, table, "lai"));
    assert_eq!(grazed.len(), 4);
    for (plain, grazed) in plain.iter().zip(&grazed) {
        let share = grazed.parse::<f64>().unwrap() / plain.parse::<f64>().unwrap();
        assert!(share < 0.8, "{grazed} of {plain}");
    }
}
