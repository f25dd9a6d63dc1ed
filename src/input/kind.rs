//! Telling what kind of entry a RON file holds, whatever its name.

use super::{Document, EntryKind};

/// For each kind, a top-level field that the kinds after it lack. RON makes the name before
/// the first bracket optional, so that cannot be relied on.
const TELLING_FIELDS: [(&str, EntryKind); 7] = [
    ("steps", EntryKind::Labs),
    ("ages", EntryKind::Trees),
    ("plots", EntryKind::Scenarios),
    ("based_on", EntryKind::Species),
    ("species", EntryKind::Cultivars),
    ("layers", EntryKind::Soils),
    ("table", EntryKind::Weather),
];

impl EntryKind {
    /// The kind of a file, or `None` if it has none of the fields that tell.
    pub fn of(document: &Document) -> Option<Self> {
        TELLING_FIELDS
            .into_iter()
            .find(|(field, _)| document.has(field))
            .map(|(_, kind)| kind)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_file_is_told_by_its_fields() {
        use EntryKind::*;
        for kind in [Labs, Trees, Scenarios, Cultivars, Soils] {
            assert!(!kind.names().is_empty());
            for name in kind.names() {
                assert_eq!(
                    EntryKind::of(&kind.get(name).unwrap()),
                    Some(kind),
                    "{name}"
                );
            }
        }
        assert_eq!(EntryKind::of(&Document::from_text("", "(a: 1)")), None);
    }
}
