//! The automata of Zhang and others as data: states, initial probabilities, a clock, cycle counts,
//! transition conditions and an end condition. `growth::automaton` runs them.

use std::fmt;

use serde::Deserialize;

/// A name in a species file, and the index of what it names.
#[derive(Clone, Debug, Deserialize)]
#[serde(from = "String")]
pub struct Link {
    pub name: String,
    /// The index of the state, organ or trait.
    pub index: usize,
}

impl From<String> for Link {
    fn from(name: String) -> Self {
        Self {
            name,
            index: usize::MAX,
        }
    }
}

/// The thermal time that one cycle takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum Clock {
    /// The time between two leaves of the axis.
    #[default]
    Phyllochron,
    /// One degree-day.
    DegreeDay,
}

/// How many cycles a state lasts.
#[derive(Clone, Debug, Deserialize)]
pub enum Count {
    /// This many.
    Of(f64),
    /// A trait's value times a share.
    Trait(Link, f64),
    /// One for each leaf of the axis; without end while the apex is vegetative.
    FinalLeaves,
    /// As many degree-days as lie between this stage and the start of bolls, less so many.
    Squaring(Link, f64),
    /// The degree-days left until this share of `filling_gdd` has passed since this stage.
    UntilFilled(Link, f64),
}

/// Something that becomes true at a known thermal time.
#[derive(Clone, Debug, Deserialize)]
pub enum Condition {
    /// The state's cycles are done.
    Cycles,
    /// The axis has this Haun stage.
    Leaves(f64),
    /// This many phyllochrons have passed since the flag leaf unfolded; negative for before.
    FlagLeaf(f64),
    /// The axis has unfolded this many leaves above the organ's own.
    LeavesAbove(f64),
    /// The organ is more than this many ranks under the flag leaf.
    BelowTop(u16),
    /// The apex has not turned to making the spike.
    Vegetative,
    /// The plant has entered this stage.
    Stage(Link),
    /// After this stage, the organ's ripening delay and this further share of `filling_gdd` have passed.
    Ripening(Link, f64),
    /// The axis stopped growing this many phyllochrons ago.
    Stopped(f64),
    /// The plant has been induced to flower.
    Induced,
    /// This many phyllochrons have passed since the leaf of the first fruiting node unfolded.
    FruitingNode(f64),
    /// A killing frost has come in this state.
    Frost,
    /// This share of `leaf_life_gdd` has passed in this state; less under shortage or shade.
    Aged(f64),
    /// The plant has chosen to keep this fruit.
    Kept,
    /// Every blade of the organ's metamer has fallen.
    BladesFallen,
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cycles => write!(f, "its cycles are done"),
            Self::Leaves(leaves) if *leaves < 0.0 => {
                write!(f, "the first leaf is {} phyllochrons away", -leaves)
            }
            Self::Leaves(1.0) => write!(f, "the axis has 1 leaf"),
            Self::Leaves(leaves) => write!(f, "the axis has {leaves} leaves"),
            Self::FlagLeaf(-1.0) => write!(f, "1 leaf is still to unfold"),
            Self::FlagLeaf(time) if *time < 0.0 => {
                write!(f, "{} leaves are still to unfold", -time)
            }
            Self::FlagLeaf(time) => write!(f, "the flag leaf is {time} phyllochrons old"),
            Self::LeavesAbove(leaves) if *leaves < 0.0 => write!(f, "its turn has come"),
            Self::LeavesAbove(1.0) => write!(f, "1 leaf stands above it"),
            Self::LeavesAbove(leaves) => write!(f, "{leaves} leaves stand above it"),
            Self::BelowTop(ranks) => write!(f, "it is over {ranks} ranks under the flag leaf"),
            Self::Vegetative => write!(f, "the apex is still vegetative"),
            Self::Stage(stage) => write!(f, "the plant is at {}", stage.name),
            Self::Ripening(stage, _) => write!(f, "ripening reaches it, after {}", stage.name),
            Self::Stopped(_) => write!(f, "its axis has stopped"),
            Self::Induced => write!(f, "the plant is ready to flower"),
            Self::FruitingNode(_) => write!(f, "the first fruiting branch shows"),
            Self::Frost => write!(f, "a frost kills it"),
            Self::Aged(_) => write!(f, "it is old, starved or shaded"),
            Self::Kept => write!(f, "the plant can feed it"),
            Self::BladesFallen => write!(f, "its blade has fallen"),
        }
    }
}

/// A transition. Of a state's exits, the one whose conditions are all met first is taken.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Exit {
    pub to: Link,
    /// What must be true.
    pub when: Vec<Condition>,
}

/// A state, with what the entity `Does` while in it.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct State<Does: Default> {
    /// Its name in tables and panels.
    pub name: String,
    /// A clock other than the automaton's.
    pub clock: Option<Clock>,
    pub cycles: Option<Count>,
    #[serde(default)]
    pub does: Does,
    #[serde(default)]
    pub exits: Vec<Exit>,
}

/// A state machine in thermal time. Growth is irreversible, so exits lead only to later states.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Automaton<Does: Default> {
    /// The length of a cycle.
    pub clock: Clock,
    /// The first state, with its probability.
    pub initial: Vec<(Link, f64)>,
    /// The states, in the order of life.
    pub states: Vec<State<Does>>,
    /// The states in which it has ended.
    pub end: Vec<Link>,
}

impl<Does: Default> Automaton<Does> {
    pub fn names(&self) -> Vec<String> {
        self.states.iter().map(|state| state.name.clone()).collect()
    }

    /// Whether the end condition holds in this state.
    pub fn ends_in(&self, state: usize) -> bool {
        self.end.iter().any(|link| link.index == state)
    }
}
