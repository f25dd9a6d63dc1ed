//! A tree file as checked values.

use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::form::{Bark, Fruit, Leaf, Stand, Supply, check};
use super::stem::MOST_DRAWN_CYCLES;
use crate::input::{Document, EntryKind, Field, Problem, Result, Revision};
use crate::model::scenario::{CameraPlan, check_cameras};

const MOST_AGES: usize = 32;
const MOST_MICROSTATES: usize = 32;
const MOST_COUNT: u32 = 1_000_000;
/// The timeline of a tree that names no length of its own, unless it stops growing sooner.
const USUAL_CYCLES: u32 = 12;

/// A run of like metamers in a growth unit. Buds, leaves and fruits are those of each.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields, rename = "Metamer")]
pub struct Microstate {
    /// How many metamers.
    pub count: u32,
    /// Lateral buds.
    #[serde(default)]
    pub buds: u32,
    /// The physiological age of those buds, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bud_age: Option<usize>,
    /// Leaves.
    #[serde(default = "one")]
    pub leaves: u32,
    /// Flowers, fruits or cones.
    #[serde(default)]
    pub fruits: u32,
    /// The factor on the length of its internodes.
    #[serde(default = "one")]
    pub length: f32,
}

impl Microstate {
    /// So many metamers, with a leaf each and nothing else.
    pub fn bare(count: u32) -> Self {
        Self {
            count,
            buds: 0,
            bud_age: None,
            leaves: 1,
            fruits: 0,
            length: 1.0,
        }
    }
}

fn one<T: From<u8>>() -> T {
    1.into()
}

/// The shape of the axes of one physiological age.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields, default)]
pub struct Shape {
    /// The length of an internode that lacks nothing.
    pub internode_cm: f32,
    /// Its diameter before any pipe is added.
    pub diameter_mm: f32,
    /// The length of the last growth unit over that of the first.
    pub last_unit: f32,
    /// The branching angle of a new axis, and of one that has made all its growth units.
    pub angle_deg: (f32, f32),
    /// The turn about the stem from one metamer to the next.
    pub phyllotaxy_deg: f32,
    /// The same before the first; 0 is on the side away from the bearer's tip.
    pub roll_deg: f32,
    /// How far a growth unit bends towards its bearer's tip: at the base of an axis, and at its end.
    pub bend_deg: (f32, f32),
    /// With variants: how far a growth unit strays.
    pub wander_deg: f32,
    /// The age in cycles at which such a branch has dropped off. It is still counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shed_after: Option<u32>,
}

impl Default for Shape {
    fn default() -> Self {
        Self {
            internode_cm: 10.0,
            diameter_mm: 3.0,
            last_unit: 1.0,
            angle_deg: (50.0, 50.0),
            phyllotaxy_deg: 137.5,
            roll_deg: 0.0,
            bend_deg: (0.0, 0.0),
            wander_deg: 8.0,
            shed_after: None,
        }
    }
}

/// One physiological age: a macrostate, and how often it is repeated.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Age {
    /// How many growth units an axis makes, one in each cycle.
    pub cycles: u32,
    /// The age, from 1, that the apex takes afterwards; without it the apex dies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub then: Option<usize>,
    /// A growth unit, from its base.
    pub metamers: Vec<Microstate>,
    /// Its geometry.
    #[serde(default)]
    pub shape: Shape,
}

impl Age {
    /// The sum over a growth unit's metamers of something that each has.
    pub fn per_unit(&self, each: impl Fn(&Microstate) -> u32) -> u64 {
        self.metamers
            .iter()
            .map(|state| u64::from(state.count) * u64::from(each(state)))
            .sum()
    }

    /// The buds of a growth unit: for each microstate that has any, their age from 0 and their number.
    pub fn buds(&self) -> impl Iterator<Item = (usize, u64)> {
        let buds = self.metamers.iter().filter_map(|state| {
            Some((
                state.bud_age? - 1,
                u64::from(state.count) * u64::from(state.buds),
            ))
        });
        buds.filter(|(_, count)| *count > 0)
    }

    fn check(&self, (own, ages): (usize, usize), field: &Field) -> Result<()> {
        let later = |field: Field, name: &str, age: usize| match (own..=ages).contains(&age) {
            true => Ok(()),
            false => Err(field.get(name).refuse(
                format_args!(
                    "`{name}` is {age} in physiological age {own}, and the tree has {ages} ages"
                ),
                format_args!(
                    "give an age from {own} to {ages}: a bud is never younger than what bears it"
                ),
            )),
        };
        field.get("cycles").within(self.cycles, 1..=MOST_COUNT)?;
        self.then
            .map_or(Ok(()), |age| later(field.clone(), "then", age))?;
        if self.metamers.len() > MOST_MICROSTATES || self.per_unit(|_| 1) == 0 {
            let mend =
                format!("give 1 to {MOST_MICROSTATES} kinds, as in `metamers: [(count: 2)]`");
            return Err(field
                .get("metamers")
                .refuse("this growth unit has no metamer, or too many kinds", mend));
        }
        for (index, state) in self.metamers.iter().enumerate() {
            let field = field.get("metamers").item(index);
            for (name, count) in [
                ("count", state.count),
                ("buds", state.buds),
                ("leaves", state.leaves),
                ("fruits", state.fruits),
            ] {
                field.get(name).within(count, 0..=MOST_COUNT)?;
            }
            field.get("length").within(state.length, 0.01..=100.0)?;
            match state.bud_age {
                Some(age) => later(field, "bud_age", age)?,
                None if state.buds > 0 => {
                    return Err(field.refuse("these buds have no age", "add `bud_age`"));
                }
                None => {}
            }
        }
        let shape = &self.shape;
        check(
            &field.get("shape"),
            [
                ("internode_cm", shape.internode_cm.into(), 0.01, 1000.0),
                ("diameter_mm", shape.diameter_mm.into(), 0.05, 1000.0),
                ("last_unit", shape.last_unit.into(), 0.01, 10.0),
                ("angle_deg", shape.angle_deg.0.into(), 0.0, 180.0),
                ("angle_deg", shape.angle_deg.1.into(), 0.0, 180.0),
                ("phyllotaxy_deg", shape.phyllotaxy_deg.into(), -360.0, 360.0),
                ("roll_deg", shape.roll_deg.into(), -360.0, 360.0),
                ("bend_deg", shape.bend_deg.0.into(), -90.0, 90.0),
                ("bend_deg", shape.bend_deg.1.into(), -90.0, 90.0),
                ("wander_deg", shape.wander_deg.into(), 0.0, 90.0),
                (
                    "shed_after",
                    shape.shed_after.unwrap_or(2).into(),
                    2.0,
                    MOST_COUNT.into(),
                ),
            ],
        )
    }
}

/// What a tree file says.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename = "Tree")]
pub struct TreeFile {
    format: u32,
    name: Option<String>,
    /// How long its timeline runs.
    pub cycles: Option<u32>,
    /// Decides the variants and the grove.
    #[serde(default)]
    pub seed: u64,
    /// How many random variants each substructure has; with 1, nothing is random.
    #[serde(default = "one")]
    pub variants: u8,
    /// The automaton.
    pub ages: Vec<Age>,
    /// Its leaves.
    #[serde(default)]
    pub leaf: Leaf,
    /// Its flowers or cones.
    #[serde(default)]
    pub fruit: Fruit,
    /// Its bark.
    #[serde(default)]
    pub bark: Bark,
    /// What it builds with.
    #[serde(default)]
    pub supply: Supply,
    /// How its copies stand.
    #[serde(default)]
    pub grove: Stand,
    /// Its viewpoints and paths.
    #[serde(default)]
    pub cameras: Vec<CameraPlan>,
}

/// A checked tree file.
#[derive(Clone, Debug)]
pub struct TreeModel {
    file: TreeFile,
    revision: Revision,
    /// What it was read from.
    pub document: Arc<Document>,
}

impl Deref for TreeModel {
    type Target = TreeFile;

    fn deref(&self) -> &TreeFile {
        &self.file
    }
}

impl TreeModel {
    /// Loads a built-in tree by its name, or a tree file by its path.
    pub fn load(name_or_path: &str) -> Result<Self> {
        Self::parse(EntryKind::Trees.open(name_or_path, Path::new(""))?)
    }

    /// Loads what may be a tree or a scenario, if it is a tree.
    pub fn find(name_or_path: &str) -> Result<Option<Self>> {
        let document = EntryKind::Trees.open(name_or_path, Path::new("")).ok();
        document
            .filter(|document| document.has("ages"))
            .map(Self::parse)
            .transpose()
    }

    /// Parses and checks a file.
    pub fn parse(document: Document) -> Result<Self> {
        let file: TreeFile = document.parse()?;
        document.require_format(file.format)?;
        Self::checked(file, Arc::new(document))
    }

    /// The same tree with something changed, if it is still a tree.
    pub fn edited(&self, edit: impl FnOnce(&mut TreeFile)) -> Result<Self> {
        let mut file = self.file.clone();
        edit(&mut file);
        Self::checked(file, self.document.clone())
    }

    fn checked(file: TreeFile, document: Arc<Document>) -> Result<Self> {
        let TreeFile {
            ages,
            leaf,
            fruit,
            bark,
            supply,
            grove,
            ..
        } = &file;
        if !(1..=MOST_AGES).contains(&ages.len()) {
            let cause = format!("the tree has {} physiological ages", ages.len());
            return Err(document
                .field("ages")
                .refuse(cause, format_args!("give 1 to {MOST_AGES}")));
        }
        (0..).zip(ages).try_for_each(|(index, age)| {
            age.check((index + 1, ages.len()), &document.field("ages").item(index))
        })?;
        document
            .field("cycles")
            .within(file.cycles.unwrap_or(1), 1..=MOST_DRAWN_CYCLES)?;
        document.field("variants").within(file.variants, 1..=16)?;
        check(
            &document.field("leaf"),
            [
                ("length_cm", leaf.length_cm.into(), 0.1, 500.0),
                ("width_cm", leaf.width_cm.into(), 0.02, 500.0),
                ("stalk_cm", leaf.stalk_cm.into(), 0.0, 200.0),
                ("angle_deg", leaf.angle_deg.into(), 0.0, 180.0),
                ("cycles", leaf.cycles.into(), 1.0, 1000.0),
                ("g_m2", leaf.g_m2.into(), 1.0, 2000.0),
            ],
        )?;
        check(
            &document.field("fruit"),
            [
                ("size_cm", fruit.size_cm.into(), 0.1, 100.0),
                ("stalk_cm", fruit.stalk_cm.into(), 0.0, 200.0),
                ("angle_deg", fruit.angle_deg.into(), 0.0, 180.0),
                ("cycles", fruit.cycles.into(), 1.0, 1000.0),
                ("g", fruit.g.into(), 0.0, 1e4),
            ],
        )?;
        check(
            &document.field("bark"),
            [("furrows", bark.furrows.into(), 0.0, 1.0)],
        )?;
        check(
            &document.field("supply"),
            [
                ("seed_g", supply.seed_g, 0.001, 1e6),
                ("g_per_m2", supply.g_per_m2, 1.0, 1e6),
                ("crown_m2", supply.crown_m2, 0.01, 1e6),
                ("wood_g_m2", supply.wood_g_m2, 0.0, 1e5),
                ("pipe_cm2_m2", supply.pipe_cm2_m2, 0.0, 1000.0),
            ],
        )?;
        check(
            &document.field("grove"),
            [
                ("trees", grove.trees.into(), 1.0, 400.0),
                ("spacing_m", grove.spacing_m.into(), 0.1, 100.0),
            ],
        )?;
        check_cameras(&file.cameras, &document.field("cameras"))?;
        Ok(Self {
            file,
            revision: Revision::next(),
            document,
        })
    }

    /// Differs whenever a tree is parsed or edited.
    pub fn revision(&self) -> Revision {
        self.revision
    }

    /// The name to show.
    pub fn name(&self) -> &str {
        self.file.name.as_deref().unwrap_or("A tree")
    }

    /// How long its timeline runs.
    pub fn last_cycle(&self) -> u32 {
        // An axis lasts as long as its own units and the longest of what they bear; one that repeats itself has no end.
        let mut lasts = vec![USUAL_CYCLES; self.ages.len()];
        for (index, age) in self.ages.iter().enumerate().rev() {
            let borne = age
                .buds()
                .map(|(age, _)| age)
                .chain(age.then.map(|age| age - 1));
            lasts[index] =
                (age.cycles + borne.map(|age| lasts[age]).max().unwrap_or(0)).min(USUAL_CYCLES);
        }
        self.file.cycles.unwrap_or(lasts[0])
    }

    /// Reads a moment of its life, in cycles.
    pub fn moment(&self, text: &str) -> Result<f32> {
        let cycles = text
            .trim()
            .replace(',', ".")
            .parse()
            .ok()
            .filter(|cycles| (0.0..=MOST_DRAWN_CYCLES as f32).contains(cycles));
        let mend = format!(
            "give its age in growth cycles, from 0 to {MOST_DRAWN_CYCLES}; its timeline ends at {}",
            self.last_cycle()
        );
        cycles.ok_or_else(|| {
            Problem::new(
                format_args!("`{text}` is not a moment of a tree's life"),
                mend,
            )
        })
    }

    /// Its file with its automaton, timeline, variants and grove as they now are. All else stays as it was written.
    pub fn text(&self) -> String {
        let options = ron::Options::default()
            .with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
        let line = |age| {
            format!(
                "        {},\n",
                options
                    .to_string(age)
                    .expect("numbers can be written")
                    .replace(',', ", ")
                    .replace(':', ": ")
            )
        };
        let fields = [
            (
                "ages",
                format!("[\n{}    ]", self.ages.iter().map(line).collect::<String>()),
            ),
            ("cycles", self.last_cycle().to_string()),
            ("seed", self.seed.to_string()),
            ("variants", self.variants.to_string()),
            (
                "grove",
                format!(
                    "(trees: {}, spacing_m: {})",
                    self.grove.trees, self.grove.spacing_m
                ),
            ),
        ];
        let mut document = Document::clone(&self.document);
        for (name, value) in fields {
            document.set(name, &value);
        }
        document.text.body
    }
}
