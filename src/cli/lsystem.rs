//! `phytomer lsystem`

use std::path::Path;
use std::sync::Arc;

use super::terminal::say;
use crate::input::{EntryKind, Result};
use crate::math::Key;
use crate::model::lsystem::{Derivation, Grammar};

/// A string longer than this is taken for an explosion.
const MOST_MODULES: usize = 2_000_000;

/// Prints the string that an L-system derives
#[derive(clap::Args)]
pub struct Lsystem {
    /// A grammar file, or a built-in grammar (see `phytomer list`)
    #[arg(value_name = "FILE")]
    grammar: String,
    /// How many times to rewrite the axiom
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=100_000))]
    steps: u32,
    /// Decides the random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl Lsystem {
    pub fn execute(self) -> Result<()> {
        let text = EntryKind::Grammars.open(&self.grammar, Path::new(""))?.text;
        let derived = Grammar::parse(text.clone()).and_then(|grammar| {
            let settings: Vec<f64> = grammar.settings.iter().map(|(_, value)| *value).collect();
            let mut derivation = Derivation::new(
                Arc::new(grammar),
                &settings,
                Key::new(self.seed),
                MOST_MODULES,
            )?;
            (0..self.steps)
                .try_for_each(|_| derivation.step(&settings))
                .map(|()| derivation.to_string())
        });
        derived.map(say).map_err(|fault| fault.problem(&text))
    }
}
