//! Reading along a part of one line of a grammar.

use std::ops::Range;

use super::error::GrammarError;

/// What is left to read of a part of a line.
#[derive(Clone)]
pub struct LineCursor<'a> {
    /// The line's number, from 1.
    pub line: usize,
    text: &'a str,
    left: Range<usize>,
}

impl<'a> LineCursor<'a> {
    /// At the start of a line; its comment is left out.
    pub fn new(line: usize, text: &'a str) -> Self {
        let whole = Self {
            line,
            text,
            left: 0..text.len(),
        };
        whole.split("#").map_or(whole, |(code, _)| code)
    }

    /// What is left, without spaces around it.
    pub fn rest(&self) -> &'a str {
        self.text[self.left.clone()].trim()
    }

    /// The byte of the line at which the next thing starts.
    pub fn place(&self) -> usize {
        self.left.end - self.text[self.left.clone()].trim_start().len()
    }

    /// The parts before and after the first `mark` that is not in backquotes.
    pub fn split(&self, mark: &str) -> Option<(Self, Self)> {
        let text = &self.text[self.left.clone()];
        let mut is_quoted = false;
        let (at, _) = text.char_indices().find(|&(at, letter)| {
            is_quoted ^= letter == '`';
            !is_quoted && text[at..].starts_with(mark)
        })?;
        let at = self.left.start + at;
        let part = |left| Self { left, ..*self };
        Some((
            part(self.left.start..at),
            part(at + mark.len()..self.left.end),
        ))
    }

    /// Passes `mark`, if it comes next.
    pub fn eat(&mut self, mark: &str) -> bool {
        self.rest().starts_with(mark) && !self.take(mark.len()).is_empty()
    }

    /// Passes this many bytes, after any spaces, and returns them.
    pub fn take(&mut self, bytes: usize) -> &'a str {
        let start = self.place();
        self.left.start = start + bytes;
        &self.text[start..start + bytes]
    }

    /// Passes a name of letters, digits and underscores, if one comes next.
    pub fn name(&mut self) -> Option<&'a str> {
        let rest = Some(self.rest())
            .filter(|rest| rest.starts_with(|first: char| first.is_alphabetic() || first == '_'))?;
        Some(
            self.take(
                rest.find(|letter: char| !letter.is_alphanumeric() && letter != '_')
                    .unwrap_or(rest.len()),
            ),
        )
    }

    /// A fault from the byte `start` to here or, where that is empty, of the letter at or before
    /// it.
    pub fn fault(
        &self,
        start: usize,
        cause: impl Into<String>,
        mend: impl Into<String>,
    ) -> GrammarError {
        let span = if start < self.left.start {
            start..self.left.start
        } else if start < self.text.trim_end().len() {
            start..self.text.ceil_char_boundary(start + 1)
        } else {
            self.text
                .floor_char_boundary(self.text.trim_end().len().saturating_sub(1))
                ..self.text.trim_end().len()
        };
        GrammarError {
            line: self.line,
            span,
            cause: cause.into(),
            mend: mend.into(),
        }
    }

    /// A fault of what comes next.
    pub fn unexpected(&self, wanted: &str, mend: &str) -> GrammarError {
        let found = self
            .rest()
            .chars()
            .next()
            .map_or("nothing".to_owned(), |letter| format!("`{letter}`"));
        self.fault(
            self.place(),
            format!("{wanted} should come here, and there is {found}"),
            mend,
        )
    }
}
