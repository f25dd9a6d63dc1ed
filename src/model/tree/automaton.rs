//! A tree's dual-scale automaton: physiological ages (macrostates) made of metamers (microstates).

use serde::{Deserialize, Serialize};

use super::traits::check_ranges;
use crate::input::{Field, Result};

const MOST_MICROSTATES: usize = 32;
const MOST_COUNT: u32 = 1_000_000;

/// A run of like metamers in a growth unit. Buds, leaves and fruits are those of each.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields, rename = "Metamer")]
pub struct Microstate {
    pub count: u32,
    /// Lateral buds, in a whorl.
    #[serde(default)]
    pub buds: u32,
    /// The physiological age of those buds, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bud_age: Option<usize>,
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
    #[cfg(feature = "viewer")]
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

    fn check(&self, own: usize, ages: usize, field: &Field) -> Result<()> {
        let counts = [
            ("count", self.count),
            ("buds", self.buds),
            ("leaves", self.leaves),
            ("fruits", self.fruits),
        ];
        for (name, count) in counts {
            field.get(name).within(count, 0..=MOST_COUNT)?;
        }
        field.get("length").within(self.length, 0.01..=100.0)?;
        match self.bud_age {
            Some(age) => require_no_younger(field, "bud_age", age, own, ages),
            None if self.buds > 0 => Err(field.refuse("these buds have no age", "add `bud_age`")),
            None => Ok(()),
        }
    }
}

/// Refuses a transition from the age `own` to an earlier one, or to one past the last of `ages`.
fn require_no_younger(
    field: &Field,
    name: &str,
    age: usize,
    own: usize,
    ages: usize,
) -> Result<()> {
    if (own..=ages).contains(&age) {
        return Ok(());
    }
    let cause =
        format!("`{name}` is {age} in physiological age {own}, and the tree has {ages} ages");
    let mend =
        format!("give an age from {own} to {ages}: a bud is never younger than what bears it");
    Err(field.get(name).refuse(cause, mend))
}

/// A default for serde.
pub fn one<T: From<u8>>() -> T {
    1.into()
}

/// The shape of the axes of one physiological age.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields, default, rename = "Shape")]
pub struct AxisShape {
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
    /// How far a growth unit bends towards its bearer's tip: at the base of an axis, and at its
    /// end.
    pub bend_deg: (f32, f32),
    /// With variants: how far a growth unit strays.
    pub wander_deg: f32,
    /// The age in cycles at which such a branch has dropped off. It is still counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shed_after: Option<u32>,
}

impl Default for AxisShape {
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

impl AxisShape {
    fn check(&self, field: &Field) -> Result<()> {
        let shed_after = self.shed_after.unwrap_or(2) as f32;
        let ranges = [
            ("internode_cm", self.internode_cm, 0.01..=1000.0),
            ("diameter_mm", self.diameter_mm, 0.05..=1000.0),
            ("last_unit", self.last_unit, 0.01..=10.0),
            ("angle_deg", self.angle_deg.0, 0.0..=180.0),
            ("angle_deg", self.angle_deg.1, 0.0..=180.0),
            ("phyllotaxy_deg", self.phyllotaxy_deg, -360.0..=360.0),
            ("roll_deg", self.roll_deg, -360.0..=360.0),
            ("bend_deg", self.bend_deg.0, -90.0..=90.0),
            ("bend_deg", self.bend_deg.1, -90.0..=90.0),
            ("wander_deg", self.wander_deg, 0.0..=90.0),
            ("shed_after", shed_after, 2.0..=MOST_COUNT as f32),
        ];
        check_ranges(field, ranges)
    }
}

/// One physiological age: a macrostate, and how often it is repeated.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields, rename = "Age")]
pub struct PhysiologicalAge {
    /// How many growth units an axis makes, one in each cycle.
    pub cycles: u32,
    /// The age, from 1, that the apex takes afterwards; without it the apex dies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub then: Option<usize>,
    /// A growth unit, from its base.
    pub metamers: Vec<Microstate>,
    #[serde(default)]
    pub shape: AxisShape,
}

impl PhysiologicalAge {
    /// The sum over a growth unit's metamers of something that each has.
    pub fn per_unit(&self, each: impl Fn(&Microstate) -> u32) -> u64 {
        self.metamers
            .iter()
            .map(|state| u64::from(state.count) * u64::from(each(state)))
            .sum()
    }

    /// The buds of a growth unit: for each microstate that has any, their age from 0 and their
    /// number.
    pub fn buds(&self) -> impl Iterator<Item = (usize, u64)> {
        let buds = self.metamers.iter().filter_map(|state| {
            Some((
                state.bud_age? - 1,
                u64::from(state.count) * u64::from(state.buds),
            ))
        });
        buds.filter(|(_, count)| *count > 0)
    }

    /// `own` is this age, from 1, and `ages` how many the tree has.
    pub(super) fn check(&self, own: usize, ages: usize, field: &Field) -> Result<()> {
        field.get("cycles").within(self.cycles, 1..=MOST_COUNT)?;
        if let Some(then) = self.then {
            require_no_younger(field, "then", then, own, ages)?;
        }
        let metamers = field.get("metamers");
        if self.metamers.len() > MOST_MICROSTATES || self.per_unit(|_| 1) == 0 {
            let mend =
                format!("give 1 to {MOST_MICROSTATES} kinds, as in `metamers: [(count: 2)]`");
            return Err(metamers.refuse("this growth unit has no metamer, or too many kinds", mend));
        }
        for (index, state) in self.metamers.iter().enumerate() {
            state.check(own, ages, &metamers.item(index))?;
        }
        self.shape.check(&field.get("shape"))
    }
}
