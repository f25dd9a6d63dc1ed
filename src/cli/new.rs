//! `phytomer new`

use std::path::PathBuf;

use super::terminal::say;

use crate::input::{EntryKind, Problem, Result, storage, suggest, write_file};

const COPIED_KINDS: [EntryKind; 6] = [
    EntryKind::Soils,
    EntryKind::Scenarios,
    EntryKind::Trees,
    EntryKind::Cultivars,
    EntryKind::Grammars,
    EntryKind::Labs,
];

/// Copies a built-in scenario, tree, cultivar, soil, grammar or lab, with its comments, for editing
#[derive(clap::Args)]
pub struct New {
    /// Its name (see `phytomer list`)
    name: String,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Replaces the file if it exists
    #[arg(long)]
    force: bool,
}

impl New {
    pub fn execute(self) -> Result<()> {
        let (entry_kind, document) = COPIED_KINDS
            .into_iter()
            .find_map(|entry_kind| Some((entry_kind, entry_kind.get(&self.name).ok()?)))
            .ok_or_else(|| {
                let known = COPIED_KINDS.into_iter().flat_map(EntryKind::names);
                Problem::new(
                    format_args!("nothing built in is called `{}`", self.name),
                    suggest(&self.name, known),
                )
            })?;
        if storage().is_file(&self.out) && !self.force {
            return Err(Problem::new(
                "this file exists",
                "choose another name, or add --force to replace it",
            )
            .at(self.out.display()));
        }
        write_file(&self.out, document.text.body.as_bytes())?;
        say(format_args!(
            "Wrote the {} {} to {}",
            entry_kind.noun(),
            self.name,
            self.out.display()
        ));
        Ok(())
    }
}
