//! A cultivar: a species with a few traits of its own.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;

use super::traits::Given;
use super::{Species, Topology, Traits};
use crate::input::{Document, EntryKind, Field, Result, suggest};
use crate::model::lsystem::Grammar;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Cultivar")]
struct CultivarFile {
    format: u32,
    name: String,
    species: String,
    #[serde(default)]
    traits: Given<f64>,
    grammar: Option<String>,
    root_grammar: Option<String>,
}

/// A checked cultivar.
#[derive(Clone, Debug)]
pub struct Cultivar {
    /// The name to show.
    pub name: String,
    /// Its species.
    pub species: Arc<Species>,
    /// The species' traits, with the cultivar's in their place.
    pub traits: Traits,
    /// The grammar that it grows by, if its species has one.
    pub grammar: Option<Arc<Grammar>>,
    /// The grammar of its roots.
    pub root_grammar: Arc<Grammar>,
    /// The fields in which it names grammars of its own, each with the built-in name or the full path.
    pub own_grammars: Vec<(&'static str, String)>,
    /// The files that it was read from.
    pub inputs: Vec<PathBuf>,
}

impl Cultivar {
    /// Loads a built-in cultivar, or a file relative to `folder`.
    pub fn load(name_or_path: &str, folder: &Path) -> Result<Self> {
        Self::parse(&EntryKind::Cultivars.open(name_or_path, folder)?)
    }

    /// Parses and checks a cultivar file.
    pub fn parse(document: &Document) -> Result<Self> {
        let file: CultivarFile = document.parse()?;
        document.require_format(file.format)?;
        let species = EntryKind::Species
            .get(&file.species)
            .map_err(|problem| document.field("species").blame(problem))?;
        let species = Arc::new(Species::parse(&species)?);
        let traits = traits(
            &species,
            species.traits(),
            &file.traits,
            &document.field("traits"),
        )?;
        let mut own_grammars = Vec::new();
        let mut inputs = Vec::from_iter(document.path.clone());
        let mut open = |field: &'static str, own: &Option<String>, usual: &String| {
            let opened = EntryKind::Grammars.open(own.as_ref().unwrap_or(usual), document.folder());
            let Document { text, path } =
                opened.map_err(|problem| document.field(field).blame(problem))?;
            inputs.extend(path.clone());
            let path = path
                .and_then(|path| std::path::absolute(path).ok())
                .map(|path| path.display().to_string());
            own_grammars.extend(path.or(own.clone()).map(|name| (field, name)));
            Grammar::parse(text.clone())
                .map(Arc::new)
                .map_err(|fault| fault.problem(&text))
        };
        let grammar = match (&species.topology, &file.grammar) {
            (Topology::Grammar(usual, _), own) => Some(open("grammar", own, usual)?),
            (_, Some(_)) => {
                return Err(document.field("grammar").refuse(
                    format_args!("{} grows by no grammar", species.name),
                    "remove `grammar`",
                ));
            }
            _ => None,
        };
        let root_grammar = open("root_grammar", &file.root_grammar, &species.roots.grammar)?;
        Ok(Self {
            name: file.name,
            species,
            traits,
            grammar,
            root_grammar,
            own_grammars,
            inputs,
        })
    }

    /// The same cultivar with some traits changed.
    pub fn with_traits(&self, given: &Given<f64>, field: &Field) -> Result<Self> {
        Ok(Self {
            traits: traits(&self.species, self.traits.clone(), given, field)?,
            ..self.clone()
        })
    }

    /// The chance that a bud grows out, in a stand of this leaf area index whose organs expand by this share.
    pub fn bud_chance(&self, lai: f64, expansion: f64) -> f64 {
        self.traits.bud_chance
            * expansion
            * self
                .species
                .development
                .bud_by_shade
                .at(lai / self.traits.closure_lai)
    }
}

/// Traits, with those given in their place.
fn traits(
    species: &Species,
    mut traits: Traits,
    given: &Given<f64>,
    field: &Field,
) -> Result<Traits> {
    for (about, value) in given.each() {
        let field = field.get(about.name);
        let own = species
            .adjustable()
            .find(|own| own.about.name == about.name)
            .ok_or_else(|| {
                let known = species.adjustable().map(|own| own.about.name);
                field.refuse(
                    format_args!("{} has no trait `{}`", species.name, about.name),
                    suggest("", known),
                )
            })?;
        (about.set)(&mut traits, field.within(value, own.range)?);
    }
    Ok(traits)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_traits(traits: &str) -> Result<Cultivar> {
        let text =
            format!("Cultivar(format: 1, name: \"x\", species: \"wheat\",\ntraits: ({traits}))");
        Cultivar::parse(&Document::from_text("c.ron", text))
    }

    #[test]
    fn a_cultivar_changes_only_the_traits_that_it_names() {
        let cultivar = with_traits("phyllochron_gdd: 120").unwrap();
        assert_eq!(
            cultivar.traits,
            Traits {
                phyllochron_gdd: 120.0,
                ..cultivar.species.traits()
            }
        );
    }

    #[test]
    fn a_trait_out_of_range_or_of_another_species_is_refused_at_its_line() {
        assert!(
            with_traits("boll_start_gdd: 500")
                .unwrap_err()
                .to_string()
                .contains("line 2: wheat has no trait")
        );
        let message = with_traits("leaf_twist_deg: 200").unwrap_err().to_string();
        assert!(
            message.contains("c.ron, line 2") && message.contains("from 0 to 180"),
            "{message}"
        );
    }
}
