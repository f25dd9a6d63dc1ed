//! Texts with formulas in braces: `{price}`, `{profit:0}`, `{date sown + 7}` and, for a RON field, `{day sown}`.

use crate::input::{Problem, Result};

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
        filled += &(write(formula, style)? + after);
    }
    Ok(filled)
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
