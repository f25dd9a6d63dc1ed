//! `phytomer tree`

use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

use super::substructure::SubstructureArgument;
use super::terminal::{say, warn};
use crate::input::{Problem, Result, agreed, printable};
use crate::model::tree::{
    FirstSubstructure, MOST_CYCLES, OrganCounts, SubstructureLibrary, TreeModel, TreeSnapshot,
    internode_by_internode, substructures,
};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Method {
    /// Builds each substructure once, and places its copies
    Substructure,
    /// Lays every internode, one by one
    Internode,
}

impl Method {
    /// The organs counted one by one, if this method lays them all, and the seconds that it took.
    fn build(self, model: &Arc<TreeModel>, cycles: u32) -> Result<(Option<OrganCounts>, f64)> {
        let began = Instant::now();
        let snapshot = TreeSnapshot::new(model.clone(), cycles as f32);
        if self == Self::Internode {
            let internodes = internode_by_internode(&snapshot?)?;
            let seconds = began.elapsed().as_secs_f64();
            return Ok((Some(OrganCounts::tally(model, &internodes)), seconds));
        }
        let library = black_box(snapshot.and_then(|tree| SubstructureLibrary::new(&tree, 1)));
        let seconds = began.elapsed().as_secs_f64();
        if let Err(problem) = library {
            warn(format_args!("counted, but not built: {problem}"));
        }
        Ok((None, seconds))
    }
}

/// Builds a tree, and counts its organs
#[derive(clap::Args)]
pub struct Tree {
    /// A built-in tree (see `phytomer list`), or the path of a tree file
    model: String,
    /// Its age in growth cycles [default: the file's `cycles`]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=i64::from(MOST_CYCLES)))]
    age: Option<u32>,
    #[command(flatten)]
    substructure: SubstructureArgument,
    /// How it is built
    #[arg(long, value_enum, ignore_case = true, default_value = "substructure")]
    method: Method,
    /// Prints the figures as JSON
    #[arg(long)]
    json: bool,
}

impl Tree {
    pub fn execute(self) -> Result<()> {
        let model = Arc::new(TreeModel::load(&self.model)?);
        match self.substructure.of_tree(&model)? {
            Some(alone) => self.count_substructure(&model, alone),
            None => self.build_tree(&model),
        }
    }

    fn build_tree(&self, model: &Arc<TreeModel>) -> Result<()> {
        let cycles = self.age.unwrap_or_else(|| model.last_cycle());
        let counted = OrganCounts::of(model, 0, cycles)?;
        let (tallied, build_seconds) = self.method.build(model, cycles)?;
        let counts = tallied.unwrap_or(counted);
        let substructures = substructures(&model.ages, cycles).len();
        if self.json {
            let mut figures = as_json(&counts);
            figures["substructures"] = substructures.into();
            figures["build_seconds"] = build_seconds.into();
            say(format_args!("{figures:#}"));
            return Ok(());
        }
        say(agreed(format!(
            "{}, after {cycles} cycles",
            printable(model.name())
        )));
        say_counts(&counts);
        say(format_args!(
            "It holds {substructures} different substructures, and took {:.3} ms to build.",
            1e3 * build_seconds
        ));
        Ok(())
    }

    fn count_substructure(&self, model: &TreeModel, alone: FirstSubstructure) -> Result<()> {
        if self.method == Method::Internode {
            return Err(Problem::new(
                "a substructure alone is counted by the recurrence, and is not laid",
                "leave out `--method`, or `--substructure`",
            )
            .at("--method"));
        }
        let cycles = self.age.unwrap_or_else(|| alone.last_cycle(model));
        let counts = alone.counts(model, cycles)?;
        if self.json {
            say(format_args!("{:#}", as_json(&counts)));
            return Ok(());
        }
        let name = printable(model.name());
        say(format_args!("S({}, {cycles}) of {name}", alone.age + 1));
        say_counts(&counts);
        Ok(())
    }
}

fn as_json(counts: &OrganCounts) -> serde_json::Value {
    serde_json::json!({
        "metamers_by_age": counts.metamers_by_age,
        "metamers": counts.metamers,
        "leaves": counts.leaves,
        "fruits": counts.fruits,
    })
}

fn say_counts(counts: &OrganCounts) {
    for (age, count) in (1..).zip(&counts.metamers_by_age) {
        say(format_args!("  age {age:<3}{count:>14} metamers"));
    }
    say(agreed(format!(
        "It has made {} metamers, {} leaves and {} flowers or fruits.",
        counts.metamers, counts.leaves, counts.fruits
    )));
}
