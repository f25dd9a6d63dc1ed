//! Phytomer grows crops organ by organ in 3D, from weather and management.
//!
//! ```no_run
//! use phytomer::{Scenario, Simulation, Tables};
//!
//! let mut simulation = Simulation::new(&Scenario::load("wheat")?.with_seed(7));
//! simulation.run()?;
//! Tables::of(&simulation).write("results".as_ref())?;
//! # Ok::<(), phytomer::Problem>(())
//! ```
//!
//! | to | start from |
//! |---|---|
//! | Read a season's results as types | [`Simulation`] and [`results`] |
//! | Add a process, such as a pest | [`Scenario::with_plugin`], [`process`] and [`plant`] |
//! | Grow many combinations | [`Sweep`] |
//! | Put a field in a Bevy app of your own | `PhytomerPlugins`, with the feature `viewer` |
//!
//! `docs/extending.md` is the guide. Programs written against these items keep working in later releases.

#![cfg_attr(
    target_family = "wasm",
    allow(dead_code, unused_imports, reason = "the site has no commands")
)]

// In the order of docs/architecture.md: a module imports only from those above it.
mod math;

mod input;

mod model;

mod export;

mod library;
mod study;

#[cfg(feature = "viewer")]
mod view;

#[cfg(feature = "viewer")]
mod plugins;

mod lab;

#[cfg(feature = "viewer")]
mod app;

#[cfg(not(target_family = "wasm"))]
mod cli;
#[cfg(target_family = "wasm")]
#[warn(dead_code, unused_imports, reason = "the commands use none of this")]
mod web;

#[cfg(test)]
mod testing;

mod public;

pub use bevy;
pub use jiff::civil::Date;

#[cfg(not(target_family = "wasm"))]
pub use cli::main;
pub use export::Tables;
pub use input::Problem;
pub use model::plugins::ModelSetup;
pub use model::scenario::Scenario;
pub use model::simulation::Simulation;
pub use public::{plant, prelude, process, results};
pub use study::Sweep;
#[cfg(feature = "viewer")]
pub use {
    model::subject::{Playback, PlaybackPlugin},
    plugins::PhytomerPlugins,
    view::{FieldCamera, FieldViewPlugin, Quality},
};
