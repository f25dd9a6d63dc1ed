//! The stem of one substructure, and where its buds go. Both methods lay their stems with this.
//!
//! A stem starts along Y. A bud is tilted towards X by its branching angle, and then turned about Y by the phyllotaxy (eq. 3).

use std::f32::consts::{PI, TAU};

use bevy::math::{Isometry3d, Quat, Vec3, Vec3A};

use super::counts::{Counts, Units};
use super::model::TreeModel;
use super::supply::shares;
use crate::input::{Problem, Result};
use crate::math::{Key, ease, mix, turn};

/// The most cycles that are given a geometry.
pub const MOST_DRAWN_CYCLES: u32 = 500;
/// With variants: the most by which a stem's length differs, and a bud's angles, in radians (assumed).
const VARIATION: (f32, f32) = (0.28, 0.24);

/// Which substructure. At cycle t it is S(age, t - born + 1); this name stays the same as it grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name {
    /// Its physiological age, from 0.
    pub age: u8,
    /// Which of its variants.
    pub variant: u8,
    /// The cycle in which it made its first growth unit.
    pub born: u16,
}

impl Name {
    /// A whole tree.
    pub fn tree(variant: u8) -> Self {
        Self {
            age: 0,
            variant,
            born: 1,
        }
    }
}

/// One metamer's internode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Internode {
    /// Its frame: Y along it, and X towards its first bud or leaf.
    pub rotation: Quat,
    /// Its base.
    pub base: Vec3,
    /// Its length.
    pub length_m: f32,
    /// The section of the pipes of all the leaves that have been on it or above it.
    pub pipe_m2: f32,
    /// The cycle that made it.
    pub cycle: u16,
    /// Its physiological age, from 0.
    pub age: u8,
    /// The index of its microstate.
    pub state: u8,
}

/// A lateral or the terminal substructure of a stem.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bud {
    /// What grows from it.
    pub name: Name,
    /// The index in the stem of the internode that bears it.
    pub on: u32,
    /// Takes that substructure's frame to the one in which the stem was laid.
    pub place: Isometry3d,
}

/// What is the same for every organ that one cycle makes.
#[derive(Clone, Copy, Debug)]
pub struct Cohort {
    /// The share of their sinks that they got.
    pub share: f32,
    /// The share of their growth that is done.
    pub grown: f32,
    /// An internode's length over that of one that lacks nothing.
    length: f32,
    /// The pipe of one leaf.
    pipe_m2: f32,
}

/// The turns of one physiological age, worked out once.
struct Turns {
    roll: Quat,
    phyllotaxy: Quat,
    /// From one bud of a metamer to the next, for each microstate.
    whorls: Vec<Quat>,
    /// The tilt of a branch, by the cycle of its birth.
    tilts: Vec<Quat>,
    metamers: f32,
}

/// A tree model at one moment: all that its stems depend on.
pub struct Plan {
    /// The model.
    pub model: std::sync::Arc<TreeModel>,
    /// The cycles done, with the share of the one under way.
    pub now: f32,
    /// The organs of one tree, those of that cycle included.
    pub counts: Counts,
    /// By cycle, from 0.
    pub cohorts: Vec<Cohort>,
    turns: Vec<Turns>,
    key: Key,
}

/// A small turn, by about the length of a vector in radians, with no trigonometry.
fn nudge(radians: Vec3) -> Quat {
    Quat::from_vec4((radians / 2.0).extend(1.0)).normalize()
}

fn signed(key: Key, draw: u64) -> f32 {
    2.0 * key.child(draw).unit() as f32 - 1.0
}

impl Plan {
    /// Counts the organs up to a moment, and sizes them.
    pub fn new(model: std::sync::Arc<TreeModel>, now: f32) -> Result<Self> {
        let cycles = now.ceil() as u32;
        if cycles > MOST_DRAWN_CYCLES {
            return Err(Problem::new(
                format_args!("a tree of {cycles} cycles is too old to build"),
                format_args!("give at most {MOST_DRAWN_CYCLES}"),
            ));
        }
        let units = Units::new(&model.ages, cycles);
        let counts = units.whole(&model, cycles)?;
        let cohort = |(cycle, share): (u16, f64)| {
            let grown = ease(0.0, 1.0, now + 1.0 - f32::from(cycle));
            let pipe_m2 =
                (share * model.supply.pipe_cm2_m2 / 1e4) as f32 * model.leaf.area_m2() * grown;
            Cohort {
                share: share as f32,
                grown,
                length: libm::cbrt(share) as f32 * grown,
                pipe_m2,
            }
        };
        let turns = model.ages.iter().map(|age| {
            let shape = &age.shape;
            let about = |radians| turn(Vec3::Y, radians);
            let tilt = |born: u32| {
                let opened = ((now - born as f32) / age.cycles as f32).max(0.0);
                turn(
                    Vec3::NEG_Z,
                    mix(shape.angle_deg.0, shape.angle_deg.1, opened).to_radians(),
                )
            };
            Turns {
                roll: about(shape.roll_deg.to_radians()),
                phyllotaxy: about(shape.phyllotaxy_deg.to_radians()),
                whorls: age
                    .metamers
                    .iter()
                    .map(|state| about(TAU / state.buds.max(1) as f32))
                    .collect(),
                tilts: (0..=cycles).map(tilt).collect(),
                metamers: age.per_unit(|_| 1) as f32,
            }
        });
        let cohorts = (0..)
            .zip(shares(&model, &units, cycles))
            .map(cohort)
            .collect();
        let turns = turns.collect();
        Ok(Self {
            key: Key::new(model.seed).named("tree"),
            model,
            now,
            counts,
            cohorts,
            turns,
        })
    }

    /// The cycle under way, or just done.
    pub fn cycle(&self) -> u16 {
        self.cohorts.len() as u16 - 1
    }

    /// The radius of an internode: its pith, and its pipes.
    pub fn radius_m(&self, internode: &Internode) -> f32 {
        let cohort = &self.cohorts[usize::from(internode.cycle)];
        let pith_m = self.model.ages[usize::from(internode.age)]
            .shape
            .diameter_mm
            / 2000.0
            * cohort.length.sqrt();
        (pith_m * pith_m + internode.pipe_m2 / PI).sqrt()
    }

    /// The random stream of a substructure.
    pub fn key(&self, name: Name) -> Key {
        self.key
            .child(u64::from(name.age) << 24 | u64::from(name.variant) << 16 | u64::from(name.born))
    }

    /// Lays a stem from a frame. Each internode has the pipes of its own leaves only, until [`thicken`] adds the rest.
    pub fn lay(
        &self,
        name: Name,
        from: Isometry3d,
        internodes: &mut Vec<Internode>,
        buds: &mut Vec<Bud>,
    ) {
        let age = &self.model.ages[usize::from(name.age)];
        let turns = &self.turns[usize::from(name.age)];
        let shape = &age.shape;
        let first = internodes.len();
        let variants = self.model.variants;
        let key = (variants > 1).then(|| self.key(name));
        let variant =
            |key: Option<Key>| key.map_or(0, |key| (key.unit() * f64::from(variants)) as u8);
        let internode_m = shape.internode_cm / 100.0
            * key.map_or(1.0, |key| {
                1.0 + VARIATION.0 * signed(key, 0) * if name.born == 1 { 0.3 } else { 1.0 }
            });
        let last = u32::from(self.cycle()).min(u32::from(name.born) + age.cycles - 1) as u16;
        let units = (self.now + 1.0 - f32::from(name.born)).clamp(1.0, age.cycles as f32);
        let mut tip = from.translation;
        let mut frame = from.rotation;
        let mut about = turns.roll;
        for cycle in name.born..=last {
            let cohort = &self.cohorts[usize::from(cycle)];
            let unit = f32::from(cycle - name.born);
            let key = key.map(|key| key.child(cycle.into()));
            let unit_m = internode_m
                * cohort.length
                * mix(1.0, shape.last_unit, unit / (age.cycles - 1).max(1) as f32);
            let stray = key.map_or(Vec3::ZERO, |key| {
                Vec3::new(signed(key, 1), 0.0, signed(key, 2)) * shape.wander_deg
            });
            let bend_deg =
                stray + Vec3::Z * mix(shape.bend_deg.0, shape.bend_deg.1, (unit + 0.5) / units);
            let bend = nudge(bend_deg * (PI / 180.0 / turns.metamers));
            for ((state, microstate), &whorl) in (0..).zip(&age.metamers).zip(&turns.whorls) {
                let length_m = unit_m * microstate.length;
                let pipe_m2 = microstate.leaves as f32 * cohort.pipe_m2;
                for _ in 0..microstate.count {
                    let on = (internodes.len() - first) as u32;
                    let mut rotation = frame * about;
                    internodes.push(Internode {
                        rotation,
                        base: tip.into(),
                        length_m,
                        pipe_m2,
                        cycle,
                        age: name.age,
                        state,
                    });
                    tip += frame * (Vec3A::Y * length_m);
                    for bud in 0..if cycle < self.cycle() {
                        microstate.buds
                    } else {
                        0
                    } {
                        let age = microstate.bud_age.unwrap_or(1) - 1;
                        let key =
                            key.map(|key| key.child(u64::from(on) << 32 | u64::from(bud + 3)));
                        let tilted = rotation * self.turns[age].tilts[usize::from(cycle) + 1];
                        let stray = |key| {
                            nudge(
                                Vec3::new(signed(key, 0), signed(key, 1), 0.6 * signed(key, 2))
                                    * VARIATION.1,
                            )
                        };
                        let place =
                            Isometry3d::new(tip, key.map_or(tilted, |key| tilted * stray(key)));
                        buds.push(Bud {
                            name: Name {
                                age: age as u8,
                                variant: variant(key),
                                born: cycle + 1,
                            },
                            on,
                            place,
                        });
                        rotation *= whorl;
                    }
                    frame = frame * bend;
                    about = about * turns.phyllotaxy;
                }
            }
            frame = frame.normalize();
            about = about.normalize();
        }
        if let Some(then) = age.then.filter(|_| last < self.cycle()) {
            let name = Name {
                age: then as u8 - 1,
                variant: variant(key),
                born: last + 1,
            };
            buds.push(Bud {
                name,
                on: (internodes.len() - first - 1) as u32,
                place: Isometry3d::new(tip, frame),
            });
        }
    }
}

/// The pipe model: carries each internode's pipes down its stem. Returns all that leave the stem's base.
pub fn thicken(stem: &mut [Internode]) -> f32 {
    stem.iter_mut().rev().fold(0.0, |above_m2, internode| {
        internode.pipe_m2 += above_m2;
        internode.pipe_m2
    })
}
