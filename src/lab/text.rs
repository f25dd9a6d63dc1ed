//! Texts with formulas in braces: `{price}`, `{profit:0}`, `{date sown + 7}` and, for a RON field, `{day sown}`.

use crate::input::{Problem, Result, agreed};

/// How a formula's value is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueStyle {
    /// With so many decimals, or else as many as it has.
    Number(Option<usize>),
    /// As in 15 October.
    Date,
    /// As in "2008-10-15", with the quotes.
    Day,
}

/// The text with each formula replaced.
pub fn fill(
    text: &str,
    mut write: impl FnMut(&str, ValueStyle) -> Result<String>,
) -> Result<String> {
    let mut parts = text.split('{');
    let mut filled = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (inside, after) = part
            .split_once('}')
            .ok_or_else(|| Problem::new("a `{` is not closed", "close the formula with `}`"))?;
        if let Some(picking) = inside.strip_prefix("pick ") {
            filled += &(pick(picking, &mut write)?.to_owned() + after);
            continue;
        }
        let decimals = inside.rsplit_once(':').and_then(|(formula, decimals)| {
            Some((
                formula,
                ValueStyle::Number(Some(decimals.trim().parse::<usize>().ok()?.min(6))),
            ))
        });
        let dated = [("date ", ValueStyle::Date), ("day ", ValueStyle::Day)]
            .into_iter()
            .find_map(|(word, style)| Some((inside.strip_prefix(word)?, style)));
        let (formula, style) = dated
            .or(decimals)
            .unwrap_or((inside, ValueStyle::Number(None)));
        // Only the word that follows the value is made to agree with it.
        let (noun, rest) = after.split_at(
            after
                .match_indices(' ')
                .nth(1)
                .map_or(after.len(), |(at, _)| at),
        );
        filled += &(agreed(write(formula, style)? + noun) + rest);
    }
    Ok(filled)
}

/// Of `formula; text; text`, the text that the formula counts to from 0, or else the nearest.
fn pick<'a>(
    inside: &'a str,
    write: &mut impl FnMut(&str, ValueStyle) -> Result<String>,
) -> Result<&'a str> {
    let (formula, texts) = inside.split_once(';').ok_or_else(|| {
        Problem::new(
            "a `pick` has no texts to pick from",
            "write it as `{pick formula; first; second}`",
        )
    })?;
    let place = write(formula, ValueStyle::Number(Some(0)))?;
    let passed = texts
        .split(';')
        .take(place.parse::<usize>().unwrap_or(0).saturating_add(1));
    Ok(passed.last().unwrap_or_default().trim())
}

/// Prose with the line breaks of its file taken out. An empty line starts a paragraph.
pub fn flowed(text: &str) -> String {
    let lines: Vec<&str> = text.trim().lines().map(str::trim).collect();
    lines
        .split(|line| line.is_empty())
        .map(|lines| lines.join(" "))
        .collect::<Vec<_>>()
        .join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pick_gives_the_text_that_its_formula_counts_to_or_the_nearest() {
        let filled = |text: &str| fill(text, |formula, _| Ok(formula.to_owned()));
        for (place, crop) in [
            ("-1", "wheat"),
            ("0", "wheat"),
            ("1", "rice"),
            ("7", "rice"),
        ] {
            let text = format!("Sow {{pick {place}; wheat; rice}}.");
            assert_eq!(filled(&text).unwrap(), format!("Sow {crop}."));
        }
        assert!(filled("{pick 1}").is_err());
    }

    #[test]
    fn a_noun_agrees_with_the_value_before_it() {
        let filled = fill("{1} days on, leaf 1 points at {2} leaves", |formula, _| {
            Ok(formula.to_owned())
        });
        assert_eq!(filled.unwrap(), "1 day on, leaf 1 points at 2 leaves");
    }
}
