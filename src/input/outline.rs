//! Finds each field in RON text, so that checks made after parsing can point at it, and edits can
//! keep the rest.

use std::ops::Range;

/// How deeply brackets may nest, which bounds the recursion of parsing.
pub const MAX_DEPTH: usize = 24;

/// One level of brackets.
struct BracketLevel {
    /// The path of the value that the brackets enclose.
    path: String,
    is_list: bool,
    item: usize,
    /// The name of the field being read, once its colon is seen.
    field: Option<String>,
    item_started: bool,
    /// The bytes at which the present item, and its value, start.
    item_start: Option<usize>,
    value_start: Option<usize>,
}

impl BracketLevel {
    /// The level that a bracket opens within `outer`.
    fn open(outer: Option<&Self>, bracket: char) -> Self {
        Self {
            path: outer.map(Self::current).unwrap_or_default(),
            is_list: bracket == '[',
            item: 0,
            field: None,
            item_started: false,
            item_start: None,
            value_start: None,
        }
    }

    /// Ends the present item, whose value runs up to the byte `end`.
    fn end_item(&mut self, end: usize) -> Option<FieldSpan> {
        let starts = self.item_start.take().zip(self.value_start.take());
        let part = starts
            .filter(|_| self.is_list || self.field.is_some())
            .map(|(start, value)| FieldSpan {
                path: self.current(),
                start,
                value: value..end,
            });
        self.item += 1;
        self.field = None;
        part
    }

    /// The path of the present item.
    fn current(&self) -> String {
        match &self.field {
            Some(field) if self.path.is_empty() => field.clone(),
            Some(field) => format!("{}.{field}", self.path),
            None if self.is_list => format!("{}[{}]", self.path, self.item),
            None => self.path.clone(),
        }
    }
}

/// Calls `visit` with the path and the line of each field and list item, such as
/// `plots[0].sowing.date`.
/// Fails with the line at which brackets nest deeper than `max_depth`.
pub fn walk(text: &str, max_depth: usize, mut visit: impl FnMut(&str, usize)) -> Result<(), usize> {
    let mut levels: Vec<BracketLevel> = Vec::new();
    let mut rest = text;
    let mut line = 1;
    let mut word = "";
    while let Some(first) = rest.chars().next() {
        let (token, after) = rest.split_at(token_length(rest, first));
        let is_blank = first.is_whitespace() || first == '/';
        if let Some(level) = levels.last_mut()
            && level.is_list
            && !level.item_started
            && !is_blank
        {
            level.item_started = true;
            visit(&level.current(), line);
        }
        match (first, levels.last_mut()) {
            ('(' | '[' | '{', level) => {
                let inner = BracketLevel::open(level.as_deref(), first);
                levels.push(inner);
                if levels.len() > max_depth {
                    return Err(line);
                }
            }
            (')' | ']' | '}', _) => drop(levels.pop()),
            (',', Some(level)) => {
                level.item += 1;
                level.field = None;
                level.item_started = false;
            }
            (':', Some(level)) => {
                level.field = Some(word.chars().take(64).collect());
                visit(&level.current(), line);
            }
            _ if !is_blank => word = token,
            _ => {}
        }
        line += token.matches('\n').count();
        rest = after;
    }
    Ok(())
}

/// A field or a list item.
pub struct FieldSpan {
    /// Such as `plots[0].sowing`.
    pub path: String,
    /// Where it starts, with its name if it has one.
    pub start: usize,
    /// The bytes of its value.
    pub value: Range<usize>,
}

/// Every field and list item, each after those inside it.
pub fn field_spans(text: &str) -> Vec<FieldSpan> {
    let mut spans = Vec::new();
    let mut levels: Vec<BracketLevel> = Vec::new();
    let mut at = 0;
    // The last token that was not blank, and its end.
    let mut word = "";
    let mut end = 0;
    while let Some(first) = text[at..].chars().next() {
        let here = at;
        at += token_length(&text[at..], first);
        match (first, levels.last_mut()) {
            _ if first.is_whitespace() || first == '/' => continue,
            (',', Some(level)) => spans.extend(level.end_item(end)),
            (')' | ']' | '}', Some(level)) => {
                spans.extend(level.end_item(end));
                levels.pop();
            }
            (':', Some(level)) => {
                level.field = Some(word.chars().take(64).collect());
                level.value_start = None;
            }
            (_, Some(level)) => {
                level.item_start.get_or_insert(here);
                level.value_start.get_or_insert(here);
            }
            _ => {}
        }
        if "([{".contains(first) {
            if levels.len() > MAX_DEPTH {
                break;
            }
            levels.push(BracketLevel::open(levels.last(), first));
        }
        word = &text[here..at];
        end = at;
    }
    spans
}

/// The length in bytes of the comment, string, word or single character that `text` starts with.
fn token_length(text: &str, first: char) -> usize {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut escaped = false;
    let mut closes = |c: char| {
        let closing = c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        closing
    };
    let length = match first {
        '/' if text.starts_with("//") => text.find('\n'),
        '/' if text.starts_with("/*") => text.find("*/").map(|end| end + 2),
        '"' => text[1..].find(&mut closes).map(|end| end + 2),
        c if is_word(c) => text.find(|c| !is_word(c)),
        c => Some(c.len_utf8()),
    };
    length.unwrap_or(text.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_found_past_comments_and_strings() {
        let text = "S( // a: (\n name: \"x\\\" b: [\",\n plots: [\n (n: 1),\n /* c: */ P(\n n: F([\"w\"]))])";
        let mut found = Vec::new();
        walk(text, 9, |path, line| found.push(format!("{path}@{line}"))).unwrap();
        let expected =
            "name@2 plots@3 plots[0]@4 plots[0].n@4 plots[1]@5 plots[1].n@6 plots[1].n[0]@6";
        assert_eq!(found.join(" "), expected);
    }

    #[test]
    fn deep_nesting_is_reported_at_its_line() {
        assert_eq!(walk("(\n[[[", 3, |_, _| {}), Err(2));
    }
}
