//! Every combination of factors and seeds. Each run is kept in a file of its own, so that work can be resumed and shared.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::export::{Csv, text_cell, write_file};
use crate::input::{Document, EntryKind, Problem, Result};
use crate::math::Key;
use crate::model::scenario::Scenario;
use crate::model::simulation::{Simulation, VARIABLES};

const MOST_RUNS: usize = 1_000_000;
const STAGES: [&str; 3] = ["emergence", "flowering", "maturity"];
/// The file that says which sweep a folder's runs are of.
const MANIFEST: &str = "manifest.ron";

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Sweep")]
struct SweepFile {
    format: u32,
    scenario: String,
    seeds: Option<Vec<u64>>,
    #[serde(default)]
    factors: Vec<FactorFile>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Factor")]
struct FactorFile {
    name: String,
    field: String,
    levels: Vec<IgnoredAny>,
}

struct Factor {
    name: String,
    field: String,
    /// Each level as RON text, and as a cell.
    levels: Vec<(String, String)>,
}

/// A checked sweep.
pub struct Sweep {
    base: Document,
    factors: Vec<Factor>,
    seeds: Vec<u64>,
    /// Differs whenever anything that the results depend on does.
    fingerprint: Key,
}

impl Sweep {
    /// Reads a sweep, and checks each level of each factor in its scenario.
    pub fn read(path: &Path) -> Result<Self> {
        let document = Document::read(path)?;
        let file: SweepFile = document.parse()?;
        document.require_format(file.format)?;
        let base = EntryKind::Scenarios
            .open(&file.scenario, document.folder())
            .map_err(|problem| document.field("scenario").blame(problem))?;
        let scenario = Scenario::parse(base.clone())?;
        let fingerprint = Key::new(0)
            .named(env!("CARGO_PKG_VERSION"))
            .named(&document.text.body)
            .named(&base.text.body);
        let mut sweep = Self {
            base,
            factors: Vec::new(),
            seeds: file.seeds.unwrap_or(vec![scenario.seed]),
            fingerprint,
        };
        let mut inputs = scenario.inputs;
        for (
            index,
            FactorFile {
                name,
                field,
                levels,
            },
        ) in file.factors.into_iter().enumerate()
        {
            let place = document.field("factors").item(index);
            if name.trim().is_empty()
                || sweep.header().contains(&text_cell(&name))
                || field == "seed"
            {
                return Err(place.refuse(
                    "this factor's name is empty or another column's, or its field is `seed`",
                    "give it a name of its own; seeds go in `seeds`",
                ));
            }
            let level = |level: usize| {
                let path = format!("factors[{index}].levels[{level}]");
                let source = document.source(&path).unwrap_or_default().to_owned();
                let text = document
                    .value::<String>(&path)
                    .unwrap_or_else(|| source.split_whitespace().collect::<Vec<_>>().join(" "));
                let cell = if source.parse::<f64>().is_ok() {
                    text
                } else {
                    text_cell(&text)
                };
                (source, cell)
            };
            sweep.factors.push(Factor {
                name,
                field,
                levels: (0..levels.len()).map(level).collect(),
            });
            for level in 0..levels.len() {
                let mut chosen = vec![0; index];
                chosen.push(level);
                let tried = sweep.scenario(&chosen).map_err(|problem| {
                    place
                        .get("levels")
                        .item(level)
                        .refuse(problem.cause(), problem.mend())
                })?;
                inputs.extend(tried.inputs);
            }
            if levels.is_empty() {
                return Err(place.refuse("this factor has no levels", "give at least one"));
            }
        }
        if !(1..=MOST_RUNS).contains(&sweep.runs()) {
            return Err(document.field("seeds").refuse(
                format_args!("the sweep has {} runs", sweep.runs()),
                format_args!("give 1 to {MOST_RUNS}"),
            ));
        }
        inputs.sort();
        inputs.dedup();
        let contents = inputs.iter().flat_map(std::fs::read);
        sweep.fingerprint = contents.fold(sweep.fingerprint, |key, bytes| {
            bytes
                .iter()
                .fold(key, |key, byte| key.child((*byte).into()))
        });
        Ok(sweep)
    }

    /// How many seasons it has.
    pub fn runs(&self) -> usize {
        self.factors.iter().fold(self.seeds.len(), |runs, factor| {
            runs.saturating_mul(factor.levels.len())
        })
    }

    fn scenario(&self, levels: &[usize]) -> Result<Scenario> {
        let mut document = self.base.clone();
        for (factor, &level) in self.factors.iter().zip(levels) {
            let paths = document.expand(&factor.field);
            if paths.is_empty()
                || !paths
                    .iter()
                    .all(|path| document.set(path, &factor.levels[level].0))
            {
                return Err(Problem::new(
                    format_args!("the scenario has no `{}`", factor.field),
                    "give a path such as `plots[*].sowing.date`; lists count from 0",
                ));
            }
        }
        Scenario::parse(document)
    }

    fn header(&self) -> Vec<String> {
        let results = ["seed", "plot"]
            .into_iter()
            .chain(STAGES)
            .chain(["last_date", "peak_lai"])
            .chain(VARIABLES.iter().map(|variable| variable.name));
        ["run".to_owned()]
            .into_iter()
            .chain(self.factors.iter().map(|factor| text_cell(&factor.name)))
            .chain(results.map(str::to_owned))
            .collect()
    }

    /// The table of one run, counted from 0: a row for each plot. Seeds change fastest, and the first factor slowest.
    pub fn grow(&self, run: usize) -> Result<Vec<u8>> {
        let (seed, mut rest, mut levels) = (
            self.seeds[run % self.seeds.len()],
            run / self.seeds.len(),
            vec![0; self.factors.len()],
        );
        for (level, factor) in levels.iter_mut().zip(&self.factors).rev() {
            (*level, rest) = (rest % factor.levels.len(), rest / factor.levels.len());
        }
        let mut simulation = Simulation::new(&self.scenario(&levels)?.with_seed(seed));
        simulation.run()?;
        let mut table = Csv::new(self.header());
        for (plan, record) in simulation
            .scenario()
            .plots
            .iter()
            .zip(&simulation.season().plots)
        {
            let (states, last) = (&plan.cultivar.species.stages.states, record.days.last());
            let stages = STAGES.map(|name| {
                record
                    .stages
                    .iter()
                    .find(|(stage, _)| states[*stage].name == name)
                    .map(|(_, date)| date.to_string())
            });
            let peak_lai = record
                .days
                .iter()
                .map(|day| day.canopy.lai)
                .reduce(f64::max)
                .map(|lai| format!("{lai:.3}"));
            let figures = VARIABLES.iter().map(|variable| {
                last.map(|day| format!("{:.*}", variable.decimals, (variable.of)(day)))
            });
            let results = stages
                .into_iter()
                .chain([last.map(|day| day.date.to_string()), peak_lai])
                .chain(figures)
                .map(Option::unwrap_or_default);
            let cells = self
                .factors
                .iter()
                .zip(&levels)
                .map(|(factor, &level)| factor.levels[level].1.clone());
            table.row(
                [(run + 1).to_string()]
                    .into_iter()
                    .chain(cells)
                    .chain([seed.to_string(), text_cell(&plan.name)])
                    .chain(results),
            );
        }
        Ok(table.bytes())
    }

    /// Where a run is kept in a folder.
    pub fn run_path(folder: &Path, run: usize) -> PathBuf {
        folder.join("runs").join(format!("{:07}.csv", run + 1))
    }

    fn manifest(&self) -> String {
        format!(
            "SweepRuns(format: 1, runs: {}, fingerprint: \"{:016x}\")\n",
            self.runs(),
            self.fingerprint.unit().to_bits()
        )
    }

    /// Refuses a folder that does not hold runs of this sweep.
    pub fn require_own(&self, folder: &Path) -> Result<()> {
        if std::fs::read_to_string(folder.join(MANIFEST))
            .is_ok_and(|found| found == self.manifest())
        {
            return Ok(());
        }
        let cause = "this folder does not hold runs of this sweep: the sweep, its scenario, their files or the program differ";
        Err(Problem::new(cause, "choose another folder, or remove this one").at(folder.display()))
    }

    /// Takes a folder for this sweep's runs, unless it holds another's.
    pub fn claim(&self, folder: &Path) -> Result<()> {
        if folder.join(MANIFEST).exists() || folder.join("runs").exists() {
            self.require_own(folder)
        } else {
            write_file(&folder.join(MANIFEST), self.manifest().as_bytes())
        }
    }

    /// All the runs of a folder as one table, once they are all there.
    pub fn table(&self, folder: &Path) -> Option<Vec<u8>> {
        let header = Csv::new(self.header()).bytes();
        (0..self.runs()).try_fold(header.clone(), |mut table, run| {
            table.extend(
                std::fs::read(Self::run_path(folder, run))
                    .ok()?
                    .strip_prefix(&header[..])?,
            );
            Some(table)
        })
    }
}
