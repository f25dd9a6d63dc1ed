//! The files built into the program.

use std::path::Path;

use include_dir::{Dir, include_dir};

use super::{Document, Problem, Result, suggest};

static ASSETS: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets");
static SCENARIOS: Dir = include_dir!("$CARGO_MANIFEST_DIR/scenarios");

/// One kind of built-in file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shelf {
    Scenarios,
    Species,
    Cultivars,
    Climates,
    Soils,
    Grammars,
    Trees,
    Labs,
}

impl Shelf {
    /// What one entry is called.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Scenarios => "scenario",
            Self::Species => "species",
            Self::Cultivars => "cultivar",
            Self::Climates => "climate",
            Self::Soils => "soil",
            Self::Grammars => "grammar",
            Self::Trees => "tree",
            Self::Labs => "lab",
        }
    }

    fn entries(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let folder = match self {
            Self::Scenarios => Some(&SCENARIOS),
            Self::Labs => SCENARIOS.get_dir("labs"),
            Self::Species => ASSETS.get_dir("species"),
            Self::Cultivars => ASSETS.get_dir("cultivars"),
            Self::Climates => ASSETS.get_dir("climates"),
            Self::Soils => ASSETS.get_dir("soils"),
            Self::Grammars => ASSETS.get_dir("grammars"),
            Self::Trees => ASSETS.get_dir("trees"),
        };
        let files = folder.into_iter().flat_map(Dir::files);
        files.filter_map(|file| Some((file.path().file_stem()?.to_str()?, file.contents_utf8()?)))
    }

    /// The names on this shelf, in order.
    pub fn names(self) -> Vec<&'static str> {
        let mut names: Vec<_> = self.entries().map(|(name, _)| name).collect();
        names.sort_unstable();
        names
    }

    /// The built-in file of this name, in any letter case.
    pub fn get(self, name: &str) -> Result<Document> {
        let noun = self.noun();
        let (name, body) =
            self.entries().find(|(known, _)| known.eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
                Problem::new(format_args!("there is no built-in {noun} called `{name}`"), suggest(name, self.names()))
            })?;
        Ok(Document::from_text(format!("built-in {noun} {name}"), body))
    }

    /// The built-in file of this name or else, relative to `folder`, the file at this path.
    pub fn open(self, name_or_path: &str, folder: &Path) -> Result<Document> {
        let path = folder.join(name_or_path);
        let is_path = name_or_path.contains(['/', '\\', '.']) || path.is_file();
        self.get(name_or_path).or_else(|unknown| match path.exists() {
            true if is_path => Document::read(&path),
            false if is_path => Err(Problem::new(
                format_args!("there is no {} file {}", self.noun(), path.display()),
                format_args!("check the path, or for a built-in one {}", suggest("", self.names())),
            )),
            _ => Err(unknown),
        })
    }
}
