//! Grows a scenario without a window, and prints a table of its stages.
//!
//! `cargo run --release --example season_table -- [SCENARIO]`

use phytomer::{Problem, Scenario, Simulation};

fn main() {
    let name = std::env::args().nth(1).unwrap_or("wheat".into());
    if let Err(problem) = print_season(&name) {
        eprintln!("{problem}");
        std::process::exit(1);
    }
}

fn print_season(name: &str) -> Result<(), Problem> {
    let mut simulation = Simulation::new(&Scenario::load(name)?);
    simulation.run()?;
    for plot in simulation.results().plots() {
        println!("{}: {}", plot.name(), plot.cultivar().name());
        println!("stage               date         gdd   LAI  height, m  shoot, g/m²");
        for (stage, date) in plot.stages() {
            let Some(day) = plot.day(date) else { continue };
            println!(
                "{stage:20}{date}{:6.0}{:6.2}{:11.2}{:13.0}",
                day.gdd(),
                day.canopy().lai,
                day.canopy().height_m,
                day.carbon().shoot_g_m2(),
            );
        }
        println!("yield: {:.0} g/m²\n", plot.yield_g_m2());
    }
    Ok(())
}
