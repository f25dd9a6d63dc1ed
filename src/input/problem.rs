//! The one error type: where, what, and how to mend it.

use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};

/// The result of anything that reads or checks a user's input.
pub type Result<T, E = Problem> = std::result::Result<T, E>;

const LONGEST_LINE: usize = 400;
pub(super) const BACKSLASH_MEND: &str = "write a path with `/`, or double each backslash";

/// A refusal, with its place, its cause and its mend.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem(Box<ProblemParts>);

/// A [`Problem`] as plain data, which can pass from one Web Worker to another.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct ProblemParts {
    cause: String,
    mend: String,
    place: Option<String>,
    excerpt: Option<String>,
}

impl Problem {
    pub(crate) fn new(cause: impl fmt::Display, mend: impl fmt::Display) -> Self {
        Self(Box::new(ProblemParts {
            cause: cause.to_string(),
            mend: mend.to_string(),
            place: None,
            excerpt: None,
        }))
    }

    /// Names the file, line or flag at fault, unless one is named already.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.0.place.get_or_insert_with(|| place.to_string());
        self
    }

    /// Names the line at fault and quotes it, unless a place is named already.
    pub(crate) fn at_line(mut self, file: &str, line: usize, text: &str) -> Self {
        if self.0.place.is_none() {
            self.0.excerpt = Some(text.trim().to_owned()).filter(|text| !text.is_empty());
        }
        self.at(format_args!("{file}, line {line}"))
    }

    #[cfg(feature = "viewer")]
    pub(crate) fn with_mend(mut self, mend: String) -> Self {
        self.0.mend = mend;
        self
    }

    /// What is wrong, without its place.
    pub(crate) fn cause(&self) -> &str {
        &self.0.cause
    }

    /// The line at fault, if it is in the file of this name.
    #[cfg(feature = "viewer")]
    pub(crate) fn line_in(&self, file: &str) -> Option<usize> {
        let after = self.0.place.as_ref()?.strip_prefix(file)?;
        after.strip_prefix(", line ")?.parse().ok()
    }

    pub(crate) fn mend(&self) -> &str {
        &self.0.mend
    }

    #[cfg(feature = "viewer")]
    pub(crate) fn into_parts(self) -> ProblemParts {
        *self.0
    }

    #[cfg(feature = "viewer")]
    pub(crate) fn from_parts(parts: ProblemParts) -> Self {
        Self(Box::new(parts))
    }

    /// A file that is not there. `mend` is for a path that backslashes have not spoiled:
    /// `"data\rain.csv"` is valid RON, but has a carriage return in it.
    pub(crate) fn no_file(noun: &str, path: &Path, mend: impl fmt::Display) -> Self {
        let path = path.display().to_string();
        let as_typed = |c: char| match c.is_control() {
            true => c.escape_debug().to_string(),
            false => c.to_string(),
        };
        let typed: String = path.chars().map(as_typed).collect();
        let cause = format!("there is no {noun} file {typed}");
        if typed != path {
            Self::new(
                cause + ", in which a backslash starts an escape",
                BACKSLASH_MEND,
            )
        } else if path.contains('\\') && !cfg!(windows) {
            Self::new(
                cause,
                "write the path with `/`: only Windows takes backslashes",
            )
        } else {
            Self::new(cause, mend)
        }
    }

    /// A file or folder that could not be written.
    pub(crate) fn unwritable(path: &Path, error: impl fmt::Display) -> Self {
        let mend = "choose a place that you may write to, on a disk with free space";
        Self::new(format_args!("cannot write here: {error}"), mend).at(path.display())
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ProblemParts {
            cause,
            mend,
            place,
            excerpt,
        } = &*self.0;
        if let Some(place) = place {
            write!(f, "{}: ", printable(place))?;
        }
        writeln!(f, "{}", printable(cause))?;
        if let Some(excerpt) = excerpt {
            writeln!(f, "  | {}", printable(excerpt))?;
        }
        write!(f, "  to mend it: {}", printable(mend))
    }
}

impl std::error::Error for Problem {}

/// A user's text as one line of bounded length, with nothing in it that a terminal would obey.
pub fn printable(text: &str) -> String {
    let mut line: String = text
        .chars()
        .take(LONGEST_LINE)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    if text.chars().nth(LONGEST_LINE).is_some() {
        line.push('…');
    }
    line
}

/// A count with its digits in threes.
pub fn grouped(count: u64) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), count % 1000),
    }
}

/// A count with its noun, as in "1 day" and "2 days".
pub fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// The mend for an unknown name: the nearest known one, or else all of them.
pub fn suggest<S: AsRef<str>>(unknown: &str, known: impl IntoIterator<Item = S>) -> String {
    let known: Vec<String> = known
        .into_iter()
        .map(|name| name.as_ref().to_owned())
        .collect();
    let typed: String = unknown.chars().take(80).collect::<String>().to_lowercase();
    let nearest = known
        .iter()
        .map(|name| (strsim::jaro_winkler(&typed, &name.to_lowercase()), name))
        .max_by(|a, b| a.0.total_cmp(&b.0));
    match nearest {
        Some((likeness, name)) if likeness > 0.8 => format!("did you mean `{name}`?"),
        _ => format!("use one of: {}", known.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_near_name_is_suggested_and_a_far_one_gets_the_list() {
        assert_eq!(
            suggest("Sowng", ["sowing", "name"]),
            "did you mean `sowing`?"
        );
        assert_eq!(
            suggest("xyz", ["sowing", "name"]),
            "use one of: sowing, name"
        );
    }

    #[test]
    fn a_message_carries_no_terminal_codes_and_stays_short() {
        let message = Problem::new("bad", "fix")
            .at_line("f", 3, &"\u{1b}[2Jx".repeat(9000))
            .to_string();
        assert!(message.starts_with("f, line 3: bad"));
        assert!(!message.contains('\u{1b}') && message.len() < 500);
    }
}
