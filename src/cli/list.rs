//! `phytomer list`

use std::path::Path;

use super::say;
use crate::input::{Result, Shelf, printable};
use crate::model::environment::Soil;
use crate::model::environment::weather::Climate;
use crate::model::scenario::Scenario;
use crate::model::species::Cultivar;
use crate::model::tree::TreeModel;

const SHELVES: [Shelf; 7] = [
    Shelf::Scenarios,
    Shelf::Trees,
    Shelf::Cultivars,
    Shelf::Climates,
    Shelf::Soils,
    Shelf::Grammars,
    Shelf::Labs,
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
            let lists = SHELVES.map(|shelf| {
                (
                    format!("{}s", shelf.noun()),
                    serde_json::Value::from(shelf.names()),
                )
            });
            say(format_args!("{:#}", serde_json::Value::from_iter(lists)));
            return Ok(());
        }
        for shelf in SHELVES
            .into_iter()
            .filter(|shelf| !shelf.names().is_empty())
        {
            say(format_args!("{}s", shelf.noun()));
            for name in shelf.names() {
                say(format_args!("  {name:22}{}", describe(shelf, name)?));
            }
        }
        for shelf in SHELVES
            .into_iter()
            .chain([Shelf::Weather])
            .filter(|shelf| !shelf.own_names().is_empty())
        {
            say(format_args!(
                "your own, in {}",
                shelf.own_folder().display()
            ));
            shelf
                .own_names()
                .iter()
                .for_each(|name| say(format_args!("  {}", printable(name))));
        }
        Ok(())
    }
}

fn describe(shelf: Shelf, name: &str) -> Result<String> {
    Ok(match shelf {
        Shelf::Scenarios => Scenario::load(name)?.name,
        Shelf::Cultivars => Cultivar::load(name, Path::new(""))
            .map(|cultivar| format!("{}, {}", cultivar.name, cultivar.species.name))?,
        Shelf::Climates => Climate::load(name)
            .map(|climate| format!("generated from monthly figures. {}", climate.source))?,
        Shelf::Soils => {
            let soil = Soil::parse(&shelf.find(name)?)?;
            format!(
                "{} cm deep, holding {:.0} mm of water for plants",
                soil.depth_cm(),
                soil.available_mm()
            )
        }
        Shelf::Grammars => shelf
            .get(name)?
            .text
            .body
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches("# ")
            .to_owned(),
        Shelf::Trees => TreeModel::load(name)?.name().to_owned(),
        Shelf::Labs => {
            crate::lab::Lab::load(name).map(|lab| format!("{}. {}", lab.number, lab.title))?
        }
        Shelf::Species | Shelf::Weather => String::new(),
    })
}
