//! The commands, one to a file.

mod calibrate;
mod chart;
mod completions;
mod export;
mod fit;
mod gradebook;
#[cfg(feature = "viewer")]
mod icon;
mod lab;
mod light;
mod list;
mod lsystem;
mod new;
#[cfg(feature = "viewer")]
mod preset;
#[cfg(feature = "viewer")]
mod record;
mod refit;
#[cfg(feature = "viewer")]
mod render;
mod run;
mod scenario;
#[cfg(feature = "viewer")]
mod shot;
mod substructure;
mod sweep;
#[cfg(feature = "viewer")]
mod teacher;
mod terminal;
mod tree;
mod weather;
mod wide_digits;
#[cfg(feature = "viewer")]
mod window;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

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
    #[cfg(feature = "viewer")]
    Teacher(teacher::Teacher),
    Gradebook(gradebook::Gradebook),
    Export(export::Export),
    Chart(chart::ChartCommand),
    Sweep(sweep::SweepCommand),
    Weather(weather::WeatherCommand),
    Light(light::LightCommand),
    Calibrate(calibrate::Calibrate),
    Refit(refit::RefitCommand),
    Fit(fit::Fit),
    Lsystem(lsystem::Lsystem),
    Tree(tree::Tree),
    Completions(completions::Completions),
}

/// Runs the `phytomer` program on this process's arguments.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse_from(wide_digits::narrowed(
        &Arguments::command(),
        std::env::args_os(),
    ));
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
        Some(Command::Completions(command)) => command.execute(Arguments::command()),
        Some(Command::Lab(command)) => command.execute(),
        #[cfg(feature = "viewer")]
        Some(Command::Teacher(command)) => command.execute(),
        Some(Command::Gradebook(command)) => command.execute(),
        Some(Command::Light(command)) => command.execute(),
        Some(Command::Calibrate(command)) => command.execute(),
        Some(Command::Refit(command)) => command.execute(),
        Some(Command::Fit(command)) => command.execute(),
        Some(Command::Lsystem(command)) => command.execute(),
        Some(Command::Tree(command)) => command.execute(),
        Some(Command::Weather(command)) => command.execute(),
        #[cfg(feature = "viewer")]
        None => {
            let launch = icon::Launch::detect();
            let outcome = arguments.window.execute();
            outcome.inspect_err(|problem| launch.show_failure(problem))
        }
        #[cfg(not(feature = "viewer"))]
        None => Err(crate::input::Problem::new(
            "this build has no window",
            "give a command: see `phytomer --help`",
        )),
    };
    result.map_or_else(
        |problem| {
            terminal::note(format_args!("error: {problem}"));
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
