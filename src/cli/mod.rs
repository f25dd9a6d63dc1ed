//! The commands, one to a file. Results go to standard output; progress and warnings to standard error.

mod calibrate;
mod chart;
mod completions;
mod export;
mod fit;
mod gradebook;
mod lab;
mod light;
mod list;
mod lsystem;
mod new;
#[cfg(feature = "viewer")]
mod record;
#[cfg(feature = "viewer")]
mod render;
mod run;
#[cfg(feature = "viewer")]
mod shot;
mod sweep;
mod tree;
mod weather;
#[cfg(feature = "viewer")]
mod window;

use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use indicatif::{ProgressBar, ProgressStyle};

use crate::input::{Result, printable};
use crate::model::scenario::Scenario;
use crate::model::simulation::Simulation;
use crate::model::subject::Subject;

/// A virtual crop laboratory: plants grown organ by organ in 3D, from weather and management.
#[derive(Parser)]
#[command(name = "phytomer", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[cfg(feature = "viewer")]
    #[command(flatten)]
    window: window::Window,
}

#[derive(Subcommand)]
enum Command {
    List(list::List),
    New(new::New),
    Run(run::Run),
    #[cfg(feature = "viewer")]
    Render(render::Render),
    #[cfg(feature = "viewer")]
    Record(record::Record),
    Lab(lab::LabCommand),
    Gradebook(gradebook::Gradebook),
    Export(export::Export),
    Chart(chart::ChartCommand),
    Sweep(sweep::SweepCommand),
    Weather(weather::WeatherCommand),
    Light(light::LightCommand),
    Calibrate(calibrate::Calibrate),
    Fit(fit::Fit),
    Lsystem(lsystem::Lsystem),
    Tree(tree::Tree),
    Completions(completions::Completions),
}

/// Runs the `phytomer` program on this process's arguments.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let result = match arguments.command {
        Some(Command::List(command)) => command.execute(),
        Some(Command::New(command)) => command.execute(),
        Some(Command::Run(command)) => command.execute(),
        #[cfg(feature = "viewer")]
        Some(Command::Render(command)) => command.execute(),
        #[cfg(feature = "viewer")]
        Some(Command::Record(command)) => command.execute(),
        Some(Command::Export(command)) => command.execute(),
        Some(Command::Chart(command)) => command.execute(),
        Some(Command::Sweep(command)) => command.execute(),
        Some(Command::Completions(command)) => command.execute(),
        Some(Command::Lab(command)) => command.execute(),
        Some(Command::Gradebook(command)) => command.execute(),
        Some(Command::Light(command)) => command.execute(),
        Some(Command::Calibrate(command)) => command.execute(),
        Some(Command::Fit(command)) => command.execute(),
        Some(Command::Lsystem(command)) => command.execute(),
        Some(Command::Tree(command)) => command.execute(),
        Some(Command::Weather(command)) => command.execute(),
        #[cfg(feature = "viewer")]
        None => arguments.window.execute(),
        #[cfg(not(feature = "viewer"))]
        None => Err(crate::input::Problem::new(
            "this build has no window",
            "give a command: see `phytomer --help`",
        )),
    };
    result.map_or_else(
        |problem| {
            note(format_args!("error: {problem}"));
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

/// Prints a result. A reader that has gone, as `head` does, is no error.
fn say(text: impl Display) {
    let _ = writeln!(std::io::stdout(), "{text}");
}

/// Prints progress or a message.
fn note(text: impl Display) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

fn warn(text: impl Display) {
    note(format_args!("warning: {}", printable(&text.to_string())));
}

/// A progress bar on standard error, which shows only on a terminal.
fn progress_bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}, {eta} left")
        .expect("the template is valid");
    ProgressBar::new(length).with_style(style)
}

/// The scenario that a command works on.
#[derive(clap::Args)]
struct ScenarioArguments {
    /// A built-in scenario (see `phytomer list`), or the path of a scenario file
    scenario: String,
    /// Replaces the scenario's seed
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl ScenarioArguments {
    fn load(&self) -> Result<Scenario> {
        let scenario = Scenario::load(&self.scenario)?;
        scenario.notices().iter().for_each(warn);
        let seed = self.seed.unwrap_or(scenario.seed);
        Ok(scenario.with_seed(seed))
    }

    /// The crop or the trees that are named.
    fn subject(&self) -> Result<Subject> {
        let subject = Subject::load(&self.scenario)?;
        subject.notices().iter().for_each(warn);
        match self.seed {
            Some(seed) => subject.with_seed(seed),
            None => Ok(subject),
        }
    }
}

/// A subject's whole life, with its warnings passed on.
#[cfg(feature = "viewer")]
fn timeline(subject: &Subject) -> Result<crate::model::subject::Timeline> {
    let timeline = crate::model::subject::Timeline::of(subject)?;
    timeline.warnings().iter().for_each(warn);
    Ok(timeline)
}

/// Grows a whole season, and passes on its warnings.
fn grow(scenario: &Scenario) -> Result<Simulation> {
    let mut simulation = Simulation::new(scenario);
    simulation.run()?;
    simulation.season().warnings().iter().for_each(warn);
    Ok(simulation)
}
