//! A pest as a plugin: larvae eat green leaves on warm days. Prints the yield without and with them.
//!
//! `cargo run --release --example leaf_beetle`

use phytomer::bevy::prelude::*;
use phytomer::prelude::*;

/// The figures in `main` are made up for the example.
#[derive(Resource, Clone)]
struct LeafBeetle {
    /// The stage of the crop at which the larvae hatch.
    hatches_at: &'static str,
    /// The chance that a green blade is fed on, each day that is warm enough.
    chance: f64,
    /// The share of a blade that one meal takes.
    meal: f64,
}

impl Plugin for LeafBeetle {
    fn build(&self, app: &mut App) {
        app.insert_resource(self.clone())
            .add_systems(EndOfDay, feed.in_set(DaySystems::Damage));
    }
}

fn feed(
    mut commands: Commands,
    beetle: Res<LeafBeetle>,
    calendar: Res<Calendar>,
    plots: Query<&ReachedStages, With<InSeason>>,
    organs: Query<(Entity, &Organ, &OrganBody), With<Alive>>,
) {
    if calendar.weather().is_none_or(|day| day.mean_c < 10.0) {
        return;
    }
    for (entity, organ, body) in &organs {
        let stages = plots.get(organ.plot());
        let has_larvae = stages.is_ok_and(|stages| stages.contains(beetle.hatches_at));
        let is_green_blade = organ.kind() == OrganKind::Blade && body.senesced == 0.0;
        let draw = organ.random("leaf beetle").on(calendar.date()).uniform();
        if has_larvae && is_green_blade && draw < beetle.chance {
            let meal = Damage::RemoveArea(beetle.meal);
            commands.entity(entity).queue(meal);
        }
    }
}

fn main() -> Result<(), Problem> {
    let healthy = Scenario::load("wheat")?;
    let infested = healthy.clone().with_plugin(LeafBeetle {
        hatches_at: "booting",
        chance: 0.4,
        meal: 0.15,
    });
    for (label, scenario) in [("without", healthy), ("with", infested)] {
        let mut simulation = Simulation::new(&scenario);
        simulation.run()?;
        for plot in simulation.results().plots() {
            println!("yield {label} the beetle: {:.0} g/m²", plot.yield_g_m2());
        }
    }
    Ok(())
}
