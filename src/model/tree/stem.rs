//! The stem of one substructure, and where its buds go. Both methods lay their stems with this.
//!
//! A stem starts along Y. A bud is tilted towards X by its branching angle, and then turned about
//! Y by the phyllotaxy (eq. 3).

use std::f32::consts::PI;

use bevy::math::{Isometry3d, Quat, Vec3, Vec3A};

use super::automaton::PhysiologicalAge;
use super::snapshot::TreeSnapshot;
use crate::math::{Key, mix};

/// With variants: the largest share by which a stem's length differs (assumed).
const LENGTH_VARIATION: f32 = 0.28;
/// With variants: the most by which a bud's angles differ (assumed).
const ANGLE_VARIATION_RAD: f32 = 0.24;

/// Which substructure. At cycle t it is S(age, t - born + 1); this name stays the same as it grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SubstructureId {
    /// Its physiological age, from 0.
    pub age: u8,
    pub variant: u8,
    /// The cycle in which it made its first growth unit.
    pub born: u16,
}

impl SubstructureId {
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
    pub base: Vec3,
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
pub struct Attachment {
    /// What grows from it.
    pub name: SubstructureId,
    /// The index in the stem of the internode that bears it.
    pub on: u32,
    /// Takes that substructure's frame to the one in which the stem was laid.
    pub place: Isometry3d,
}

/// A small turn, by about the length of a vector in radians, with no trigonometry.
fn small_turn(radians: Vec3) -> Quat {
    Quat::from_vec4((radians / 2.0).extend(1.0)).normalize()
}

/// Uniform from -1 to 1.
fn signed(key: Key, draw: u64) -> f32 {
    2.0 * key.child(draw).unit() as f32 - 1.0
}

// Below, a key is `None` in a tree without variants, where nothing is random.
impl TreeSnapshot {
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
    pub fn key(&self, name: SubstructureId) -> Key {
        self.key
            .child(u64::from(name.age) << 24 | u64::from(name.variant) << 16 | u64::from(name.born))
    }

    /// Lays a stem from a frame. Each internode has the pipes of its own leaves only, until
    /// [`thicken`] adds the rest.
    pub fn lay(
        &self,
        name: SubstructureId,
        from: Isometry3d,
        internodes: &mut Vec<Internode>,
        buds: &mut Vec<Attachment>,
    ) {
        let age = &self.model.ages[usize::from(name.age)];
        let turns = &self.turns[usize::from(name.age)];
        let first = internodes.len();
        let key = (self.model.variants > 1).then(|| self.key(name));
        let last = u32::from(self.cycle()).min(u32::from(name.born) + age.cycles - 1) as u16;
        let mut tip = from.translation;
        let mut frame = from.rotation;
        let mut about = turns.roll;
        for cycle in name.born..=last {
            let unit_key = key.map(|key| key.child(cycle.into()));
            let unit_m = self.internode_m(age, name, cycle, key);
            let bend = self.bend(age, name, cycle, unit_key);
            let leaf_pipe_m2 = self.cohorts[usize::from(cycle)].pipe_m2;
            for ((state, microstate), &whorl) in (0..).zip(&age.metamers).zip(&turns.whorls) {
                let length_m = unit_m * microstate.length;
                let pipe_m2 = microstate.leaves as f32 * leaf_pipe_m2;
                let bud_age = microstate.bud_age.unwrap_or(1) - 1;
                // A bud opens in the cycle after the one that made it.
                let open_buds = if cycle < self.cycle() {
                    microstate.buds
                } else {
                    0
                };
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
                    for bud in 0..open_buds {
                        let position = u64::from(on) << 32 | u64::from(bud + 3);
                        let key = unit_key.map(|key| key.child(position));
                        let node = Isometry3d::new(tip, rotation);
                        buds.push(self.lateral(bud_age, cycle + 1, on, node, key));
                        rotation *= whorl;
                    }
                    frame *= bend;
                    about *= turns.phyllotaxy;
                }
            }
            frame = frame.normalize();
            about = about.normalize();
        }
        if let Some(then) = age.then.filter(|_| last < self.cycle()) {
            buds.push(Attachment {
                name: self.pick_variant(then - 1, last + 1, key),
                on: (internodes.len() - first - 1) as u32,
                place: Isometry3d::new(tip, frame),
            });
        }
    }

    /// The length of the internodes that a stem makes in a cycle, before their microstate's factor.
    #[inline]
    fn internode_m(
        &self,
        age: &PhysiologicalAge,
        name: SubstructureId,
        cycle: u16,
        key: Option<Key>,
    ) -> f32 {
        let trunk_factor = if name.born == 1 { 0.3 } else { 1.0 };
        let variation = key.map_or(1.0, |key| {
            1.0 + LENGTH_VARIATION * signed(key, 0) * trunk_factor
        });
        let along = f32::from(cycle - name.born) / (age.cycles - 1).max(1) as f32;
        age.shape.internode_cm / 100.0
            * variation
            * self.cohorts[usize::from(cycle)].length
            * mix(1.0, age.shape.last_unit, along)
    }

    /// The turn from one metamer to the next in the growth unit that a stem makes in a cycle.
    #[inline]
    fn bend(
        &self,
        age: &PhysiologicalAge,
        name: SubstructureId,
        cycle: u16,
        key: Option<Key>,
    ) -> Quat {
        let shape = &age.shape;
        let units = (self.now + 1.0 - f32::from(name.born)).clamp(1.0, age.cycles as f32);
        let along = (f32::from(cycle - name.born) + 0.5) / units;
        let wander_deg = key.map_or(Vec3::ZERO, |key| {
            Vec3::new(signed(key, 1), 0.0, signed(key, 2)) * shape.wander_deg
        });
        let bend_deg = wander_deg + Vec3::Z * mix(shape.bend_deg.0, shape.bend_deg.1, along);
        small_turn(bend_deg * (PI / 180.0 / self.turns[usize::from(name.age)].metamers))
    }

    /// The branch of a physiological age that grows from `node`, at the top of internode `on`.
    #[inline]
    fn lateral(
        &self,
        age: usize,
        born: u16,
        on: u32,
        node: Isometry3d,
        key: Option<Key>,
    ) -> Attachment {
        let mut rotation = node.rotation * self.turns[age].tilts[usize::from(born)];
        if let Some(key) = key {
            let stray = Vec3::new(signed(key, 0), signed(key, 1), 0.6 * signed(key, 2));
            rotation *= small_turn(stray * ANGLE_VARIATION_RAD);
        }
        Attachment {
            name: self.pick_variant(age, born, key),
            on,
            place: Isometry3d::new(node.translation, rotation),
        }
    }

    #[inline]
    fn pick_variant(&self, age: usize, born: u16, key: Option<Key>) -> SubstructureId {
        let variants = f64::from(self.model.variants);
        SubstructureId {
            age: age as u8,
            variant: key.map_or(0, |key| (key.unit() * variants) as u8),
            born,
        }
    }
}

/// The pipe model: carries each internode's pipes down its stem. Returns all that leave the stem's
/// base.
pub fn thicken(stem: &mut [Internode]) -> f32 {
    stem.iter_mut().rev().fold(0.0, |above_m2, internode| {
        internode.pipe_m2 += above_m2;
        internode.pipe_m2
    })
}
