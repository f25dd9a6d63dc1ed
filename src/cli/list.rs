//! `phytomer list`

use std::path::Path;

use super::terminal::say;
use crate::input::{EntryKind, Result, printable};
use crate::model::environment::Soil;
use crate::model::environment::weather::Climate;
use crate::model::scenario::Scenario;
use crate::model::species::Cultivar;
use crate::model::tree::TreeModel;

const LISTED_KINDS: [EntryKind; 7] = [
    EntryKind::Scenarios,
    EntryKind::Trees,
    EntryKind::Cultivars,
    EntryKind::Climates,
    EntryKind::Soils,
    EntryKind::Grammars,
    EntryKind::Labs,
];

/// Lists what is built in, and your own library entries
#[derive(clap::Args)]
pub struct List {
    /// Prints the names as JSON
    #[arg(long)]
    json: bool,
}

impl List {
    pub fn execute(self) -> Result<()> {
        if self.json {
            let lists = LISTED_KINDS.map(|entry_kind| {
                (
                    format!("{}s", entry_kind.noun()),
                    serde_json::Value::from(entry_kind.names()),
                )
            });
            say(format_args!("{:#}", serde_json::Value::from_iter(lists)));
            return Ok(());
        }
        for entry_kind in LISTED_KINDS
            .into_iter()
            .filter(|entry_kind| !entry_kind.names().is_empty())
        {
            say(format_args!("{}s", entry_kind.noun()));
            for name in entry_kind.names() {
                say(format_args!("  {name:22}{}", describe(entry_kind, name)?));
            }
        }
        for entry_kind in LISTED_KINDS
            .into_iter()
            .chain([EntryKind::Species, EntryKind::Weather])
            .filter(|entry_kind| !entry_kind.own_names().is_empty())
        {
            say(format_args!(
                "your own, in {}",
                entry_kind.own_folder().display()
            ));
            for name in entry_kind.own_names().iter() {
                say(format_args!("  {}", printable(name)));
            }
        }
        Ok(())
    }
}

fn describe(entry_kind: EntryKind, name: &str) -> Result<String> {
    Ok(match entry_kind {
        EntryKind::Scenarios => Scenario::load(name)?.name,
        EntryKind::Cultivars => Cultivar::load(name, Path::new(""))
            .map(|cultivar| format!("{}, {}", cultivar.name, cultivar.species.name))?,
        EntryKind::Climates => Climate::load(name)
            .map(|climate| format!("generated from monthly figures. {}", climate.source))?,
        EntryKind::Soils => {
            let soil = Soil::parse(&entry_kind.find(name)?)?;
            format!(
                "{} cm deep, holding {:.0} mm of water for plants",
                soil.depth_cm(),
                soil.available_mm()
            )
        }
        EntryKind::Grammars => entry_kind
            .get(name)?
            .text
            .body
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches("# ")
            .to_owned(),
        EntryKind::Trees => TreeModel::load(name)?.name().to_owned(),
        EntryKind::Labs => {
            crate::lab::Lab::load(name).map(|lab| format!("{}. {}", lab.number, lab.title))?
        }
        EntryKind::Species | EntryKind::Weather => String::new(),
    })
}
