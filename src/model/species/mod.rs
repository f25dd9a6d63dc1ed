//! What a kind of plant is, as data: its automata, its sizes, and the traits that a cultivar may change.

mod automaton;
pub mod cotton;
mod cultivar;
mod needs;
mod organ;
mod stages;
mod topology;
mod traits;

use serde::Deserialize;

pub use automaton::{Automaton, Clock, Condition, Count, Link, State};
pub use cultivar::Cultivar;
pub use needs::{CarbonRules, NitrogenNeeds, PrintedCurve, RootRules, Uptake, WaterNeeds};
pub use organ::{Dimension, OrganKind, OrganPlan, Outline, Process};
pub use stages::{AxisActivity, Development, GrainActivity, GrowthUnit, Scale};
pub use topology::{BranchRule, Tillering, Topology};
pub use traits::{Adjustable, Given, TRAITS, TraitGroup, Traits};

use crate::input::{Document, Problem, Result};
use crate::math::{Logistic, Ramp};

/// A species file.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Species {
    format: u32,
    /// The common name.
    pub name: String,
    /// The traits in which cultivars may differ: the species' own value, the least and the most.
    traits: Given<(f64, f64, f64)>,
    /// The traits that are the same in all of them.
    #[serde(default)]
    fixed: Given<f64>,
    /// How temperature and day length drive the plant.
    pub development: Development,
    /// How it makes and shares dry matter.
    pub carbon: CarbonRules,
    /// Its roots.
    pub roots: RootRules,
    /// Its need for water.
    pub water: WaterNeeds,
    /// Its need for nitrogen.
    pub nitrogen: NitrogenNeeds,
    /// The cotton paper's responses, for a species that has them. It then answers to a regulator and to topping.
    pub responses: Option<cotton::Responses>,
    /// How much plants and organs differ.
    pub variation: Variation,
    /// The macro automaton: the stages of a plant.
    pub stages: Automaton<GrowthUnit>,
    /// How it adds axes and metamers.
    pub topology: Topology,
    /// Its organs.
    pub organs: Vec<OrganPlan>,
    /// For organs with no curve of their own: the relative rate of the Logistic curve, over an expansion that lasts 1.
    #[serde(default)]
    expansion_rate: f64,
    /// That curve.
    #[serde(skip)]
    pub expansion: Ramp,
    /// Tissue colours.
    pub colours: Colours,
}

/// Coefficients of variation.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Variation {
    /// Of a plant's time to emergence.
    pub emergence: f64,
    /// Of a plant's phyllochron.
    pub phyllochron: f64,
    /// Of the size of all of a plant's organs.
    pub plant_size: f64,
    /// Of the size of all of a tiller's or a branch's organs.
    pub axis_size: f64,
}

/// A colour in sRGB.
pub type Rgb = (u8, u8, u8);

/// The colours of a species' tissues.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Colours {
    /// A blade as it emerges.
    pub young: Rgb,
    /// A grown blade.
    pub leaf: Rgb,
    /// Green tissue that lacks nitrogen.
    pub starved: Rgb,
    /// Sheaths and internodes.
    pub stem: Rgb,
    /// Green spikes, bolls and pods.
    pub fruit: Rgb,
    /// Anthers.
    pub flower: Rgb,
    /// Tissue that is losing its green.
    pub yellowing: Rgb,
    /// Dry stems and leaves.
    pub straw: Rgb,
    /// Ripe spikes, bolls and pods.
    pub ripe: Rgb,
    /// Leaves long dead.
    pub litter: Rgb,
    /// Old internodes of a jointed plant.
    #[serde(default)]
    pub bark: Rgb,
    /// Petals as they open, and as they wither.
    #[serde(default)]
    pub petals: (Rgb, Rgb),
}

impl Species {
    /// Parses a species file and resolves the names in it.
    pub fn parse(document: &Document) -> Result<Self> {
        let mut species: Self = document.parse()?;
        document.require_format(species.format)?;
        for (about, (value, low, high)) in species.traits.each() {
            document
                .field("traits")
                .get(about.name)
                .within(value, low..=high)?;
        }
        species
            .link()
            .map_err(|problem| problem.at(&document.text.name))?;
        Ok(species)
    }

    fn link(&mut self) -> Result<()> {
        self.expansion = Logistic::centred(self.expansion_rate).ramp();
        let stages = self.stages.names();
        let organs: Vec<String> = self
            .organs
            .iter()
            .map(|plan| plan.name().to_owned())
            .collect();
        self.stages.link(&stages)?;
        if let Topology::Tillers(metamers, _) | Topology::Branches(metamers, _) = &mut self.topology
        {
            metamers.link(&stages)?;
            metamers
                .states
                .iter_mut()
                .flat_map(|state| &mut state.does)
                .try_for_each(|organ| organ.resolve(&organs))?;
        }
        if let Topology::Branches(metamers, rules) = &mut self.topology {
            rules
                .iter_mut()
                .try_for_each(|rule| rule.starts.resolve(&metamers.names()))?;
        }
        for index in 0..self.organs.len() {
            if let Some(mut other) = self.organs[index].lives_as.take() {
                other.resolve(&organs[..index])?;
                self.organs[index].life = self.organs[other.index].life.clone();
            }
            let OrganPlan {
                life,
                length_cm,
                width_cm,
                ..
            } = &mut self.organs[index];
            life.link(&stages)?;
            if length_cm.curve.is_some() != width_cm.curve.is_some() {
                return Err(Problem::new(
                    format_args!("{} has one curve", organs[index]),
                    "give both sizes one, or neither",
                ));
            }
            [&mut length_cm.scale, &mut width_cm.scale]
                .into_iter()
                .flatten()
                .try_for_each(Link::resolve_trait)?;
        }
        Ok(())
    }

    /// The values that a cultivar keeps unless it gives its own.
    pub fn traits(&self) -> Traits {
        let mut traits = Traits::default();
        let given = self
            .traits
            .each()
            .map(|(about, (value, ..))| (about, value))
            .chain(self.fixed.each());
        given.for_each(|(about, value)| (about.set)(&mut traits, value));
        traits
    }

    /// The traits in which its cultivars may differ.
    pub fn adjustable(&self) -> impl Iterator<Item = Adjustable> + use<> {
        self.traits
            .each()
            .map(|(about, (_, low, high))| Adjustable {
                about,
                range: low..=high,
            })
    }

    /// The kinds of organ that it makes, in order.
    pub fn kinds(&self) -> std::collections::BTreeSet<OrganKind> {
        self.organs.iter().map(|plan| plan.kind).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::EntryKind;

    fn refusal(from: &str, to: &str) -> String {
        let wheat = EntryKind::Species.get("wheat").unwrap().text.body;
        assert!(wheat.contains(from));
        Species::parse(&Document::from_text("s", wheat.replacen(from, to, 1)))
            .unwrap_err()
            .to_string()
    }

    #[test]
    fn a_faulty_automaton_is_refused_with_its_cause() {
        assert!(refusal("to: \"jointing\"", "to: \"jointng\"").contains("did you mean `jointing`"));
        assert!(refusal("to: \"jointing\"", "to: \"sowing\"").contains("leads back"));
        assert!(refusal("(\"sowing\", 1.0)", "(\"sowing\", 0.5)").contains("sum to 1"));
    }
}
