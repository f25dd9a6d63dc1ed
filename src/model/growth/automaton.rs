//! Runs an automaton. Every condition answers *when* it is met, so a transition happens at its exact
//! thermal time and the rest of the step carries over into the next state.

use crate::math::Key;
use crate::model::plant::{AutomatonState, LeafClock, Stages};
use crate::model::species::{Automaton, Clock, Condition, Count, Cultivar, Link, State, TRAITS};

/// What conditions can ask about.
#[derive(Clone, Copy)]
pub struct Signals<'a> {
    pub cultivar: &'a Cultivar,
    /// The clock of the axis; for a plant, of its main stem.
    pub leaves: &'a LeafClock,
    /// The stages that it has been through.
    pub stages: &'a Stages,
    /// The organ's rank; 0 for an axis or a plant.
    pub rank: u16,
    /// How much earlier than usual the organ senesces.
    pub wear_gdd: f64,
    /// When the plant chose to keep the fruit.
    pub kept_gdd: Option<f64>,
    /// When the last blade of the organ's metamer fell.
    pub blades_fell_gdd: Option<f64>,
    /// When the last killing frost came; known to the plant alone.
    pub frost_gdd: Option<f64>,
}

/// A state whose length is what is left of some time lasts at least this long.
const SHORTEST_GDD: f64 = 30.0;

/// Draws the first state by the initial probabilities.
pub fn start<Does: Default>(automaton: &Automaton<Does>, key: Key, gdd: f64) -> AutomatonState {
    let mut draw = key.named("initial state").unit();
    let chosen = automaton.initial.iter().find(|(_, chance)| {
        draw -= chance;
        draw < 0.0
    });
    AutomatonState {
        state: chosen.unwrap_or(&automaton.initial[0]).0.index,
        entered_gdd: gdd,
    }
}

impl<'a> Signals<'a> {
    /// Those of an axis.
    pub fn new(cultivar: &'a Cultivar, leaves: &'a LeafClock, stages: &'a Stages) -> Self {
        Self {
            cultivar,
            leaves,
            stages,
            rank: 0,
            wear_gdd: 0.0,
            kept_gdd: None,
            blades_fell_gdd: None,
            frost_gdd: None,
        }
    }

    /// The thermal time of one cycle of a state.
    pub fn cycle_gdd<Does: Default>(
        &self,
        automaton: &Automaton<Does>,
        state: &State<Does>,
    ) -> f64 {
        match state.clock.unwrap_or(automaton.clock) {
            Clock::Phyllochron => self.leaves.phyllochron_gdd,
            Clock::DegreeDay => 1.0,
        }
    }

    /// The cycle count of a state, where it is known.
    pub fn cycles<Does: Default>(
        &self,
        state: &State<Does>,
        machine: AutomatonState,
    ) -> Option<f64> {
        let traits = &self.cultivar.traits;
        let entered_gdd = |stage: &Link| self.stages.entered_gdd[stage.index];
        match state.cycles.as_ref()? {
            Count::Of(cycles) => Some(*cycles),
            Count::Trait(link, share) => Some((TRAITS[link.index].get)(traits) * share),
            Count::FinalLeaves => self.leaves.final_leaves.map(f64::from),
            Count::Squaring(stage, less) => {
                Some((traits.boll_start_gdd - entered_gdd(stage)? - less).max(SHORTEST_GDD))
            }
            Count::UntilFilled(stage, share) => Some(
                (entered_gdd(stage)? + share * traits.filling_gdd - machine.entered_gdd)
                    .max(SHORTEST_GDD),
            ),
        }
    }

    /// The thermal time that a state's cycles take, where it is known.
    pub fn duration_gdd<Does: Default>(
        &self,
        automaton: &Automaton<Does>,
        machine: AutomatonState,
    ) -> Option<f64> {
        let state = &automaton.states[machine.state];
        Some(self.cycles(state, machine)? * self.cycle_gdd(automaton, state))
    }

    /// The next transition as far as it can be foreseen; it may lie in the future.
    pub fn foresee<Does: Default>(
        &self,
        automaton: &Automaton<Does>,
        machine: AutomatonState,
    ) -> Option<AutomatonState> {
        let exits = automaton.states[machine.state]
            .exits
            .iter()
            .filter_map(|exit| {
                let latest = |gdd: f64, condition| {
                    Some(gdd.max(self.time_of(condition, automaton, machine)?))
                };
                Some(AutomatonState {
                    state: exit.to.index,
                    entered_gdd: exit.when.iter().try_fold(machine.entered_gdd, latest)?,
                })
            });
        exits.min_by(|a, b| a.entered_gdd.total_cmp(&b.entered_gdd))
    }

    /// The next transition, if it has happened by `gdd`.
    pub fn next<Does: Default>(
        &self,
        automaton: &Automaton<Does>,
        machine: AutomatonState,
        gdd: f64,
    ) -> Option<AutomatonState> {
        self.foresee(automaton, machine)
            .filter(|next| next.entered_gdd <= gdd)
    }

    /// When a condition is met; `None` if it never is, as things stand.
    fn time_of<Does: Default>(
        &self,
        condition: &Condition,
        automaton: &Automaton<Does>,
        machine: AutomatonState,
    ) -> Option<f64> {
        let clock = self.leaves;
        let under_flag = || {
            clock
                .final_leaves
                .map(|leaves| leaves.saturating_sub(self.rank))
        };
        match condition {
            Condition::Cycles => Some(machine.entered_gdd + self.duration_gdd(automaton, machine)?),
            Condition::Leaves(leaves) => Some(clock.time_of(*leaves)),
            Condition::FlagLeaf(after) => {
                Some(clock.time_of(f64::from(clock.final_leaves?) + after))
            }
            Condition::LeavesAbove(above) => under_flag()
                .is_none_or(|ranks| f64::from(ranks) >= *above)
                .then(|| clock.time_of(f64::from(self.rank) + above) - self.wear_gdd),
            Condition::BelowTop(top) => under_flag()
                .is_none_or(|ranks| ranks > *top)
                .then_some(machine.entered_gdd),
            Condition::Vegetative => clock.final_leaves.is_none().then_some(machine.entered_gdd),
            Condition::Stage(stage) => self.stages.entered_gdd[stage.index],
            Condition::Ripening(stage, later) => {
                let entered_gdd = self.stages.entered_gdd[stage.index]?;
                let delay = self
                    .cultivar
                    .species
                    .development
                    .ripening_delay
                    .at(f64::from(under_flag()?));
                Some(
                    entered_gdd
                        + ((delay + later) * self.cultivar.traits.filling_gdd - self.wear_gdd)
                            .max(0.0),
                )
            }
            Condition::Stopped(after) => Some(clock.stop_gdd? + after * clock.phyllochron_gdd),
            Condition::Induced => clock.induced_gdd,
            Condition::FruitingNode(after) => {
                let node = self.cultivar.traits.first_fruiting_node.round();
                clock
                    .final_leaves
                    .is_none_or(|leaves| f64::from(leaves) >= node)
                    .then(|| clock.time_of(node + after))
            }
            Condition::Frost => self.frost_gdd.filter(|&gdd| gdd >= machine.entered_gdd),
            Condition::Aged(share) => Some(
                machine.entered_gdd + share * self.cultivar.traits.leaf_life_gdd - self.wear_gdd,
            ),
            Condition::Kept => self.kept_gdd,
            Condition::BladesFallen => self.blades_fell_gdd,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::paper_example;

    #[test]
    fn transitions_fall_at_the_same_thermal_times_whatever_the_step() {
        let cultivar = &paper_example().plots[0].cultivar;
        let leaves = LeafClock {
            first_leaf_gdd: 100.0,
            phyllochron_gdd: 100.0,
            final_leaves: None,
            induced_gdd: None,
            stop_gdd: None,
        };
        let stages = Stages {
            machine: AutomatonState {
                state: 0,
                entered_gdd: 0.0,
            },
            entered_gdd: vec![None; 20],
        };
        let signals = Signals {
            rank: 2,
            ..Signals::new(cultivar, &leaves, &stages)
        };
        let life = &cultivar.species.organs[0].life;
        let times = |steps: u32| {
            let mut seen = vec![start(life, Key::new(0), 130.0)];
            for step in 1..=steps {
                while let Some(next) = signals.next(
                    life,
                    seen[seen.len() - 1],
                    2000.0 * f64::from(step) / f64::from(steps),
                ) {
                    seen.push(next);
                }
            }
            seen.iter()
                .map(|machine| machine.entered_gdd.round())
                .collect::<Vec<_>>()
        };
        assert_eq!(times(1), [130.0, 280.0, 520.0, 530.0, 690.0, 890.0]);
        assert_eq!(times(1000), times(1));
    }

    #[test]
    fn first_states_follow_the_initial_probabilities() {
        let mut automaton = paper_example().plots[0]
            .cultivar
            .species
            .topology
            .metamers()
            .unwrap()
            .clone();
        automaton.initial = [(0, 0.3), (2, 0.7)]
            .map(|(index, chance)| {
                (
                    Link {
                        name: String::new(),
                        index,
                    },
                    chance,
                )
            })
            .to_vec();
        let second = (0..4000)
            .filter(|&seed| start(&automaton, Key::new(seed), 0.0).state == 2)
            .count();
        assert!((2700..2900).contains(&second), "{second}");
    }
}
