//! Growth by an L-system. The string is rewritten once in each phyllochron, and its modules become entities.
//!
//! An internode opens a metamer, and the first internode inside a pair of brackets opens an axis.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use bevy::prelude::*;

use super::organs::spawn_organ;
use super::sowing::{seed_turn, spawn_axis};
use crate::model::lsystem::{Derivation, Grammar, GrammarError, Module};
use crate::model::plant::{
    Active, AutomatonState, Axes, Axis, BranchOf, Canopy, Crop, DerivedString, FinalSize,
    GrammarFailure, InSeason, Joint, LeafClock, Metamer, MetamerOf, Node, Organ, OrganBody,
    OrganLife, Plant, Plants, Shoot, Skeleton, Sprouted, Stages, StressEffects, ThermalTime,
};
use crate::model::species::{Cultivar, OrganKind, TRAITS, Topology};

/// A plant's string longer than this is taken for an explosion.
const MOST_MODULES: usize = 8000;
/// The factors on an organ's size that a module may ask for.
const SIZES: (f64, f64) = (0.01, 5.0);
/// The value of `last_leaf` until induction has settled it.
const UNSETTLED: f64 = 999.0;

type Rewritten<'a> = (
    &'a Plant,
    &'a Stages,
    &'a Axes,
    &'a mut Skeleton,
    Option<&'a mut DerivedString>,
);
type Field<'a> = (
    Entity,
    &'a Crop,
    &'a ThermalTime,
    &'a Canopy,
    &'a StressEffects,
    &'a Plants,
);

/// Takes each plant's next step of derivation, if it has fallen due.
pub fn rewrite(
    mut commands: Commands,
    plots: Query<Field, (With<InSeason>, Without<GrammarFailure>)>,
    mut plants: Query<Rewritten>,
    axes: Query<(&Axis, &LeafClock)>,
) -> Result {
    for (plot, crop, time, canopy, stress, members) in &plots {
        let (Topology::Grammar(_, lead), Some(grammar)) = (&crop.species.topology, &crop.grammar)
        else {
            continue;
        };
        for &entity in &members[..] {
            let (plant, stages, own_axes, mut skeleton, sentence) = plants.get_mut(entity)?;
            let (main, clock) = axes.get(own_axes[0])?;
            let steps = sentence
                .as_ref()
                .map_or(0, |sentence| sentence.derivation.steps + 1);
            let gdd = clock.time_of(f64::from(steps) - lead).max(0.0);
            if gdd > time.gdd || clock.stop_gdd.is_some() {
                continue;
            }
            let settings = settings(crop, grammar, plant, canopy, stress);
            let mut builder = Builder {
                commands: &mut commands,
                cultivar: crop,
                plant: (entity, plant),
                stages,
                clock,
                gdd,
            };
            let grown = match sentence {
                Some(mut sentence) => sentence
                    .derivation
                    .step(&settings)
                    .and_then(|()| builder.build(&mut sentence)),
                None => builder.begin(
                    grammar,
                    &settings,
                    Shoot {
                        entity: own_axes[0],
                        axis: main.clone(),
                        nodes: 0,
                    },
                ),
            };
            match grown {
                Ok(joints) => skeleton.0 = joints,
                Err(fault) => {
                    commands.entity(plot).insert(GrammarFailure {
                        fault,
                        grammar: grammar.clone(),
                    });
                    break;
                }
            }
        }
    }
    Ok(())
}

/// The values of a grammar's `let` names: those that the plant knows of, and else the grammar's own.
fn settings(
    cultivar: &Cultivar,
    grammar: &Grammar,
    plant: &Plant,
    canopy: &Canopy,
    stress: &StressEffects,
) -> Vec<f64> {
    let value = |(name, own): &(String, f64)| match name.as_str() {
        "induction" => (plant.induced_gdd / cultivar.traits.induction_gdd).min(1.0),
        "last_leaf" => plant.last_leaf.map_or(UNSETTLED, f64::from),
        "room" => cultivar.bud_chance(canopy.lai, stress.vigour()),
        "vigour" => stress.vigour(),
        name => TRAITS
            .iter()
            .find(|about| about.name == name)
            .map_or(*own, |about| (about.get)(&cultivar.traits)),
    };
    grammar.settings.iter().map(value).collect()
}

/// Where the turtle is: the indices of its metamer and of its joint.
#[derive(Clone, Copy, Default)]
struct Place {
    node: Option<usize>,
    joint: Option<usize>,
}

/// Brings one plant's entities up to date with its string.
struct Builder<'a, 'w, 's> {
    commands: &'a mut Commands<'w, 's>,
    cultivar: &'a Cultivar,
    plant: (Entity, &'a Plant),
    stages: &'a Stages,
    /// The main stem's.
    clock: &'a LeafClock,
    gdd: f64,
}

impl Builder<'_, '_, '_> {
    fn begin(
        &mut self,
        grammar: &Arc<Grammar>,
        settings: &[f64],
        main: Shoot,
    ) -> Result<Vec<Joint>, GrammarError> {
        let derivation = Derivation::new(
            grammar.clone(),
            settings,
            main.axis.key.named("grammar"),
            MOST_MODULES,
        )?;
        let mut sentence = DerivedString {
            derivation,
            organs: HashMap::new(),
            nodes: Vec::new(),
            shoots: vec![main],
        };
        let joints = self.build(&mut sentence)?;
        self.commands.entity(self.plant.0).insert(sentence);
        Ok(joints)
    }

    /// Spawns what is new in the string, drops what has gone from it, and returns the joints of all.
    fn build(
        &mut self,
        DerivedString {
            derivation,
            organs,
            nodes,
            shoots,
        }: &mut DerivedString,
    ) -> Result<Vec<Joint>, GrammarError> {
        let plans = &self.cultivar.species.organs;
        let mut joints = Vec::new();
        let plan_of = |name| plans.iter().position(|plan| plan.symbols.contains(name));
        let by_symbol: Vec<_> = derivation.grammar.symbols.iter().map(plan_of).collect();
        derivation
            .grammar
            .walk(&derivation.modules, Place::default(), |module, turtle| {
                let Some(plan) = by_symbol[module.symbol] else {
                    return;
                };
                let is_stem = plans[plan].kind.is_stem();
                let size = module
                    .parameters
                    .first()
                    .map_or(1.0, |size| size.clamp(SIZES.0, SIZES.1));
                let number = organs.len();
                let sprouted = match organs.entry(module.key) {
                    Entry::Occupied(known) => {
                        self.enlarge(known.into_mut(), plans[plan].kind, size)
                    }
                    Entry::Vacant(vacant) => {
                        let node = turtle.state.node.filter(|_| !is_stem).unwrap_or_else(|| {
                            let bearer = turtle.state.node.map(|node| nodes[node]);
                            nodes.push(self.node(shoots, bearer, turtle.has_branched, module));
                            nodes.len() - 1
                        });
                        let axis = shoots[nodes[node].shoot].entity;
                        vacant.insert(Sprouted {
                            plan,
                            number,
                            seen: 0,
                            entity: self.organ(&mut nodes[node], axis, plan, module, size),
                            node,
                            size,
                        })
                    }
                };
                sprouted.seen = derivation.steps;
                let at_seed = if turtle.state.joint.is_none() {
                    seed_turn(&shoots[0].axis)
                } else {
                    Quat::IDENTITY
                };
                let turn = at_seed * std::mem::take(&mut turtle.turned);
                joints.push(Joint {
                    organ: sprouted.entity,
                    parent: turtle.state.joint,
                    turn,
                });
                turtle.state = Place {
                    node: Some(sprouted.node),
                    joint: Some(joints.len() - 1),
                };
                turtle.has_branched &= !is_stem;
            });
        if organs.len() > MOST_MODULES {
            return Err(derivation.grammar.explosion(&format!(
                "by step {} the plant has made over {MOST_MODULES} organs",
                derivation.steps
            )));
        }
        let mut gone: Vec<&Sprouted> = organs
            .values()
            .filter(|organ| organ.seen < derivation.steps)
            .collect();
        gone.sort_unstable_by_key(|organ| organ.number);
        gone.iter()
            .filter(|organ| organ.seen + 1 == derivation.steps)
            .for_each(|organ| self.drop(organ));
        joints.extend(gone.iter().map(|organ| Joint {
            organ: organ.entity,
            parent: None,
            turn: Quat::IDENTITY,
        }));
        Ok(joints)
    }

    /// Ends the life of an organ whose module has gone. It counts as fallen, so its mass goes to the litter.
    fn drop(&mut self, sprouted: &Sprouted) {
        let last = AutomatonState {
            state: self.cultivar.species.organs[sprouted.plan]
                .life
                .states
                .len()
                - 1,
            entered_gdd: self.gdd,
        };
        let mut organ = self.commands.entity(sprouted.entity);
        organ.remove::<Active>().insert(OrganLife(last));
        organ
            .entry::<OrganBody>()
            .and_modify(|mut body| (body.fallen, body.flowered) = (1.0, body.flowered.ceil()));
    }

    /// A new metamer above `bearer`: on its axis or, if the turtle has branched since, on a new one.
    fn node(
        &mut self,
        shoots: &mut Vec<Shoot>,
        bearer: Option<Node>,
        has_branched: bool,
        module: &Module,
    ) -> Node {
        let mut shoot = bearer.map_or(0, |bearer| bearer.shoot);
        if let Some(bearer) = bearer.filter(|_| has_branched) {
            let axis = shoots[shoot]
                .axis
                .child(bearer.rank, bearer.rank, module.key);
            let mut clock = LeafClock {
                first_leaf_gdd: self.gdd,
                final_leaves: None,
                induced_gdd: None,
                ..*self.clock
            };
            self.plant
                .1
                .last_leaf
                .into_iter()
                .for_each(|last| clock.end_with(self.clock, last, axis.rank_offset));
            let mut spawned = spawn_axis(
                self.commands,
                (axis.clone(), clock, self.stages.clone()),
                None,
                self.plant.0,
            );
            let entity = spawned.insert(BranchOf(shoots[shoot].entity)).id();
            shoot = shoots.len();
            shoots.push(Shoot {
                entity,
                axis,
                nodes: 0,
            });
        }
        shoots[shoot].nodes += 1;
        let rank = shoots[shoot].nodes;
        let stage = self.stages.machine.state;
        let entity = self
            .commands
            .spawn((
                Metamer {
                    rank,
                    stage,
                    node: None,
                },
                MetamerOf(shoots[shoot].entity),
            ))
            .id();
        Node {
            entity,
            shoot,
            rank,
            organs: [0; OrganKind::COUNT],
        }
    }

    fn organ(
        &mut self,
        node: &mut Node,
        axis: Entity,
        plan: usize,
        module: &Module,
        size: f64,
    ) -> Entity {
        let kind = self.cultivar.species.organs[plan].kind;
        let organ = Organ {
            kind,
            plan,
            rank: node.rank,
            nth: node.organs[kind as usize],
            size,
            axis,
            key: module.key,
        };
        node.organs[kind as usize] = organ.nth.saturating_add(1);
        spawn_organ(
            self.commands,
            &self.cultivar.species,
            organ,
            node.entity,
            self.gdd,
        )
    }

    /// A rule may make an organ larger, and never smaller.
    fn enlarge<'a>(
        &mut self,
        sprouted: &'a mut Sprouted,
        kind: OrganKind,
        size: f64,
    ) -> &'a mut Sprouted {
        let factor = size / sprouted.size;
        if factor > 1.0 {
            sprouted.size = size;
            let widening = if kind.keeps_its_shape() { factor } else { 1.0 };
            let mut organ = self.commands.entity(sprouted.entity);
            organ
                .entry::<Organ>()
                .and_modify(move |mut organ| organ.size = size);
            organ.entry::<FinalSize>().and_modify(move |mut last| {
                last.length_cm = last.length_cm * factor;
                last.width_cm = last.width_cm * widening;
            });
            let factor = factor as f32;
            let widening = widening as f32;
            organ.entry::<OrganBody>().and_modify(move |mut body| {
                body.length_cm = body.length_cm * factor;
                body.width_cm = body.width_cm * widening;
            });
        }
        sprouted
    }
}
