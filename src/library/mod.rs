//! The user's own entries: checked before they are saved, written whole, and never removed for good.

mod rewrite;

use std::path::{Path, PathBuf};

pub use rewrite::{has_changes, portable, with_changes};

use crate::export::write_file;
use crate::input::{Document, EntryKind, Hints, Problem, Result, Text, data_folder};
use crate::model::environment::Soil;
use crate::model::environment::weather::Record;
use crate::model::scenario::Scenario;
use crate::model::species::Cultivar;

/// The shelves that a user can add to.
pub const USER_KINDS: [EntryKind; 4] = [
    EntryKind::Scenarios,
    EntryKind::Cultivars,
    EntryKind::Soils,
    EntryKind::Weather,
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
pub fn free_name(entry_kind: EntryKind, wanted: &str) -> String {
    let (stem, taken) = (slug(wanted), entry_kind.all_names());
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
pub fn read(entry_kind: EntryKind, name: &str) -> Result<Document> {
    match entry_kind
        .own(name)
        .filter(|_| entry_kind.get(name).is_err())
    {
        Some(path) => Ok(Document {
            text: Text::read(&path, MAX_SIZE_MB)?,
            path: Some(path),
        }),
        None => entry_kind.get(name),
    }
}

/// Refuses an entry that would not open.
pub fn check(entry_kind: EntryKind, document: &Document) -> Result<()> {
    match entry_kind {
        EntryKind::Scenarios => Scenario::parse(document.clone()).map(drop),
        EntryKind::Cultivars => Cultivar::parse(document).map(drop),
        EntryKind::Soils => Soil::parse(document).map(drop),
        _ => Record::parse([Ok(document.text.clone())], Hints::default()).map(drop),
    }
}

/// The shelf that a RON file belongs on.
pub fn entry_kind_of(document: &Document) -> Option<EntryKind> {
    USER_KINDS
        .into_iter()
        .zip(["plots", "species", "layers", "table"])
        .find(|(_, field)| document.has(field))
        .map(|(entry_kind, _)| entry_kind)
}

/// The user's scenarios that name an entry.
pub fn users(entry_kind: EntryKind, name: &str) -> Vec<String> {
    let uses = |scenario: &String| {
        EntryKind::Scenarios
            .find(scenario)
            .and_then(Scenario::parse)
            .is_ok_and(|scenario| scenario.inputs.contains(&entry_kind.own_path(name)))
    };
    EntryKind::Scenarios
        .own_names()
        .into_iter()
        .filter(|scenario| entry_kind != EntryKind::Scenarios && uses(scenario))
        .collect()
}

/// Makes changes to the library, and takes them back.
#[derive(Default)]
pub struct UndoHistory {
    /// Each entry that was changed, with its bytes before.
    earlier: Vec<(EntryKind, String, Option<Vec<u8>>)>,
}

fn require_own(entry_kind: EntryKind, name: &str) -> Result<PathBuf> {
    match entry_kind.get(name) {
        Ok(_) => Err(Problem::new(
            format_args!("`{name}` is built in, and stays as it is"),
            "save a copy under another name",
        )),
        Err(_) => Ok(entry_kind.own_path(name)),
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

impl UndoHistory {
    /// Saves an entry, if it is sound.
    pub fn save(&mut self, entry_kind: EntryKind, name: &str, text: &str) -> Result<()> {
        let path = require_own(entry_kind, name)?;
        check(
            entry_kind,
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
        self.earlier.push((entry_kind, name.to_owned(), before));
        Ok(())
    }

    /// Moves an entry to the trash.
    pub fn delete(&mut self, entry_kind: EntryKind, name: &str) -> Result<()> {
        let kept = discard(&require_own(entry_kind, name)?)?;
        self.earlier
            .push((entry_kind, name.to_owned(), std::fs::read(kept).ok()));
        Ok(())
    }

    /// Whether there is a change to take back.
    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    /// Takes back the last change, and names its entry. What was there meanwhile goes to the trash.
    pub fn undo(&mut self) -> Result<Option<(EntryKind, String)>> {
        let Some((entry_kind, name, before)) = self.earlier.last() else {
            return Ok(None);
        };
        let path = entry_kind.own_path(name);
        if path.exists() {
            discard(&path)?;
        }
        before
            .as_ref()
            .map_or(Ok(()), |bytes| write_file(&path, bytes))?;
        Ok(self
            .earlier
            .pop()
            .map(|(entry_kind, name, _)| (entry_kind, name)))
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
        assert!(free_name(EntryKind::Soils, "Loam").starts_with("loam-"));
        let mut journal = UndoHistory::default();
        assert!(
            journal
                .delete(EntryKind::Soils, "LOAM")
                .unwrap_err()
                .to_string()
                .contains("built in")
        );
        assert!(
            journal.save(EntryKind::Soils, "loam", "").is_err()
                && journal.save(EntryKind::Soils, "broken", "Soil(").is_err()
                && !journal.can_undo()
        );
    }
}
