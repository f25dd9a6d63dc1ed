//! The user's own entries: checked before they are saved, written whole, and never removed for good.

mod rewrite;

use std::path::{Path, PathBuf};

pub use rewrite::{has_changes, portable, with_changes};

use crate::export::write_file;
use crate::input::{Document, Hints, Problem, Result, Shelf, Text, data_folder};
use crate::model::environment::Soil;
use crate::model::environment::weather::Record;
use crate::model::scenario::Scenario;
use crate::model::species::Cultivar;

/// The shelves that a user can add to.
pub const SHELVES: [Shelf; 4] = [
    Shelf::Scenarios,
    Shelf::Cultivars,
    Shelf::Soils,
    Shelf::Weather,
];
const LONGEST_NAME: usize = 60;
const MAX_SIZE_MB: u64 = 50;

/// A name as a file's on any system: lower case, with hyphens between its words.
pub fn slug(name: &str) -> String {
    let lower = name.to_lowercase();
    let slug: String = lower
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("-")
        .chars()
        .take(LONGEST_NAME)
        .collect();
    // Windows keeps these names for devices.
    let is_device = ["con", "prn", "aux", "nul", "com", "lpt"]
        .contains(&slug.trim_end_matches(|c: char| c.is_ascii_digit()));
    if slug.is_empty() || is_device {
        format!("my-{slug}").trim_end_matches('-').to_owned()
    } else {
        slug
    }
}

/// A name like this one that no entry of the shelf has.
pub fn free_name(shelf: Shelf, wanted: &str) -> String {
    let (stem, taken) = (slug(wanted), shelf.all_names());
    let numbered = (1..).map(|number| {
        if number == 1 {
            stem.clone()
        } else {
            format!("{stem}-{number}")
        }
    });
    numbered
        .into_iter()
        .find(|name| taken.iter().all(|known| !known.eq_ignore_ascii_case(name)))
        .expect("some number is free")
}

/// An entry's file, sound or not.
pub fn read(shelf: Shelf, name: &str) -> Result<Document> {
    match shelf.own(name).filter(|_| shelf.get(name).is_err()) {
        Some(path) => Ok(Document {
            text: Text::read(&path, MAX_SIZE_MB)?,
            path: Some(path),
        }),
        None => shelf.get(name),
    }
}

/// Refuses an entry that would not open.
pub fn check(shelf: Shelf, document: &Document) -> Result<()> {
    match shelf {
        Shelf::Scenarios => Scenario::parse(document.clone()).map(drop),
        Shelf::Cultivars => Cultivar::parse(document).map(drop),
        Shelf::Soils => Soil::parse(document).map(drop),
        _ => Record::parse([Ok(document.text.clone())], Hints::default()).map(drop),
    }
}

/// The shelf that a RON file belongs on.
pub fn shelf_of(document: &Document) -> Option<Shelf> {
    SHELVES
        .into_iter()
        .zip(["plots", "species", "layers", "table"])
        .find(|(_, field)| document.has(field))
        .map(|(shelf, _)| shelf)
}

/// The user's scenarios that name an entry.
pub fn users(shelf: Shelf, name: &str) -> Vec<String> {
    let uses = |scenario: &String| {
        Shelf::Scenarios
            .find(scenario)
            .and_then(Scenario::parse)
            .is_ok_and(|scenario| scenario.inputs.contains(&shelf.own_path(name)))
    };
    Shelf::Scenarios
        .own_names()
        .into_iter()
        .filter(|scenario| shelf != Shelf::Scenarios && uses(scenario))
        .collect()
}

/// Makes changes to the library, and takes them back.
#[derive(Default)]
pub struct Journal {
    /// Each entry that was changed, with its bytes before.
    earlier: Vec<(Shelf, String, Option<Vec<u8>>)>,
}

fn require_own(shelf: Shelf, name: &str) -> Result<PathBuf> {
    match shelf.get(name) {
        Ok(_) => Err(Problem::new(
            format_args!("`{name}` is built in, and stays as it is"),
            "save a copy under another name",
        )),
        Err(_) => Ok(shelf.own_path(name)),
    }
}

/// Moves a file to the data folder's `trash`.
pub fn discard(path: &Path) -> Result<PathBuf> {
    let (trash, name) = (
        data_folder().join("trash"),
        path.file_name().unwrap_or_default().to_string_lossy(),
    );
    let free = (1..)
        .map(|number| trash.join(format!("{number}-{name}")))
        .find(|path| !path.exists())
        .expect("some number is free");
    std::fs::create_dir_all(&trash)
        .and_then(|()| std::fs::rename(path, &free))
        .map_err(|error| Problem::unwritable(path, error.kind()))?;
    Ok(free)
}

/// Renames a file that cannot be read, so that nothing is written over it, and says so.
pub fn set_aside(path: &Path, why: &Problem) -> Problem {
    let free = (1..)
        .map(|number| path.with_extension(format!("damaged-{number}")))
        .find(|path| !path.exists())
        .expect("some number is free");
    match std::fs::rename(path, &free) {
        Ok(()) => Problem::new(
            format_args!("a saved file could not be read: {}", why.cause()),
            format_args!("nothing is lost: it is kept as {}", free.display()),
        ),
        Err(error) => Problem::unwritable(path, error.kind()),
    }
}

impl Journal {
    /// Saves an entry, if it is sound.
    pub fn save(&mut self, shelf: Shelf, name: &str, text: &str) -> Result<()> {
        let path = require_own(shelf, name)?;
        check(
            shelf,
            &Document {
                text: Text {
                    name: name.to_owned(),
                    body: text.to_owned(),
                },
                path: Some(path.clone()),
            },
        )?;
        let before = std::fs::read(&path).ok();
        write_file(&path, format!("{}\n", text.trim_end()).as_bytes())?;
        self.earlier.push((shelf, name.to_owned(), before));
        Ok(())
    }

    /// Moves an entry to the trash.
    pub fn delete(&mut self, shelf: Shelf, name: &str) -> Result<()> {
        let kept = discard(&require_own(shelf, name)?)?;
        self.earlier
            .push((shelf, name.to_owned(), std::fs::read(kept).ok()));
        Ok(())
    }

    /// Whether there is a change to take back.
    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    /// Takes back the last change, and names its entry. What was there meanwhile goes to the trash.
    pub fn undo(&mut self) -> Result<Option<(Shelf, String)>> {
        let Some((shelf, name, before)) = self.earlier.last() else {
            return Ok(None);
        };
        let path = shelf.own_path(name);
        if path.exists() {
            discard(&path)?;
        }
        before
            .as_ref()
            .map_or(Ok(()), |bytes| write_file(&path, bytes))?;
        Ok(self.earlier.pop().map(|(shelf, name, _)| (shelf, name)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_becomes_a_plain_file_name_and_built_in_ones_are_kept() {
        assert_eq!(
            ["../My  Wheat!", "", "NUL", "小麦 1"].map(slug),
            ["my-wheat", "my", "my-nul", "小麦-1"]
        );
        assert!(free_name(Shelf::Soils, "Loam").starts_with("loam-"));
        let mut journal = Journal::default();
        assert!(
            journal
                .delete(Shelf::Soils, "LOAM")
                .unwrap_err()
                .to_string()
                .contains("built in")
        );
        assert!(
            journal.save(Shelf::Soils, "loam", "").is_err()
                && journal.save(Shelf::Soils, "broken", "Soil(").is_err()
                && !journal.can_undo()
        );
    }
}
