//! The words that a student may not know.

use std::collections::BTreeMap;

use super::definition::Lab;

/// Meanings by their word, in lower case.
pub struct Glossary(BTreeMap<String, String>);

impl Glossary {
    /// The built-in words, and a lab's own.
    pub fn of(lab: &Lab) -> Self {
        let mut words: BTreeMap<String, String> =
            ron::from_str(include_str!("../../assets/glossary.ron"))
                .expect("the glossary is sound");
        words.extend(
            lab.glossary
                .iter()
                .filter(|(word, _)| !word.is_empty())
                .map(|(word, meaning)| (word.to_ascii_lowercase(), meaning.clone())),
        );
        Self(words)
    }

    /// A text in pieces, of which each known word, in the singular or the plural, comes with its meaning.
    pub fn mark<'a>(&'a self, text: &'a str) -> Vec<(&'a str, Option<&'a str>)> {
        let lower = text.to_ascii_lowercase();
        let mut pieces = Vec::new();
        let mut done = 0;
        for (at, _) in lower
            .char_indices()
            .filter(|(at, _)| !lower[..*at].ends_with(char::is_alphanumeric))
        {
            let ends = self.0.iter().filter_map(|(word, meaning)| {
                let rest = lower[at..].strip_prefix(word)?;
                let rest = rest.strip_prefix('s').unwrap_or(rest);
                (!rest.starts_with(char::is_alphanumeric))
                    .then_some((lower.len() - rest.len(), meaning))
            });
            if let Some((end, meaning)) = ends.max().filter(|_| at >= done) {
                pieces.extend([(&text[done..at], None), (&text[at..end], Some(&**meaning))]);
                done = end;
            }
        }
        pieces.push((&text[done..], None));
        pieces.retain(|(piece, _)| !piece.is_empty());
        pieces
    }
}
