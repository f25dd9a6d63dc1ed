//! RON text as a tree that keeps its lines, so that files can be merged and their faults placed.
//! Serde's own trees lose the names of enum variants.

use crate::input::{Document, Problem};

/// Brackets deeper than this are read as words, which no species has. It bounds the recursion.
const DEEPEST: usize = 32;

/// Places a problem at a node's line, or else in the file as a whole.
pub fn blame(document: &Document, line: Option<usize>, problem: Problem) -> Problem {
    match line {
        Some(line) => document.text.blame(line, problem),
        None => problem.at(&document.text.name),
    }
}

/// A value, with the name of the field that holds it.
#[derive(Clone, Debug, Default)]
pub struct RonNode {
    /// Empty for an item of a list or a tuple.
    pub field: String,
    /// A number, a string with its quotes, or the word before any brackets.
    pub text: String,
    pub brackets: Option<Brackets>,
    pub items: Vec<RonNode>,
    /// Its line in the file being read; `None` for what is inherited from a base.
    pub line: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Brackets {
    Round,
    Square,
}

impl RonNode {
    /// Reads text that RON has accepted.
    pub fn parse(text: &str) -> Self {
        let mut tokens = Tokens {
            rest: text,
            line: 1,
            depth: 0,
        };
        // Attributes, such as `#![enable(implicit_some)]`.
        while tokens.peek() == "#" {
            while !matches!(tokens.take(), "]" | "") {}
        }
        tokens.value()
    }

    pub fn get(&self, field: &str) -> Option<&Self> {
        self.items.iter().find(|item| item.field == field)
    }

    pub fn get_mut(&mut self, field: &str) -> Option<&mut Self> {
        self.items.iter_mut().find(|item| item.field == field)
    }

    /// Whether it is in round brackets and names all that it holds, as `()` does.
    pub fn is_struct(&self) -> bool {
        self.brackets == Some(Brackets::Round) && self.items.iter().all(|i| !i.field.is_empty())
    }

    pub fn is_none(&self) -> bool {
        self.text == "None"
    }

    /// The string in a field, if it holds one.
    pub fn string(&self, field: &str) -> Option<String> {
        ron::from_str(&self.get(field)?.text).ok()
    }

    /// The line of the value at a path such as `organs.2.life` or, where that is inherited or
    /// absent, of the nearest value around it.
    pub fn line_of(&self, path: &str) -> Option<usize> {
        let (step, rest) = path.split_once('.').unwrap_or((path, ""));
        let inner = match step.parse::<usize>() {
            Ok(index) => self.items.get(index),
            Err(_) => self.get(step).filter(|_| !step.is_empty()),
        };
        inner.and_then(|inner| inner.line_of(rest)).or(self.line)
    }

    pub fn forget_lines(&mut self) {
        self.line = None;
        for item in &mut self.items {
            item.forget_lines();
        }
    }

    /// RON text with one value on each line, and for each of those lines the nearest original one.
    pub fn print(&self) -> (String, Vec<usize>) {
        let mut text = String::new();
        let mut lines = Vec::new();
        self.print_into(&mut text, &mut lines, 1);
        (text, lines)
    }

    fn print_into(&self, text: &mut String, lines: &mut Vec<usize>, outer_line: usize) {
        let line = self.line.unwrap_or(outer_line);
        if !self.field.is_empty() {
            text.extend([&self.field, ": "]);
        }
        text.push_str(&self.text);
        lines.extend(std::iter::repeat_n(
            line,
            1 + self.text.matches('\n').count(),
        ));
        let (open, close) = match self.brackets {
            Some(Brackets::Round) => ("(\n", ')'),
            Some(Brackets::Square) => ("[\n", ']'),
            None => return,
        };
        text.push_str(open);
        for item in &self.items {
            item.print_into(text, lines, line);
            text.push_str(",\n");
        }
        text.push(close);
        lines.push(line);
    }
}

struct Tokens<'a> {
    rest: &'a str,
    line: usize,
    depth: usize,
}

impl<'a> Tokens<'a> {
    fn value(&mut self) -> RonNode {
        let mut node = RonNode::default();
        let is_opening = |token: &str| matches!(token, "(" | "[" | "{");
        let starts_with_word = !is_opening(self.peek()) || self.depth == DEEPEST;
        node.line = Some(self.line);
        if starts_with_word {
            node.text = self.take().to_owned();
        }
        if is_opening(self.peek()) && self.depth < DEEPEST {
            self.depth += 1;
            node.brackets = Some(match self.take() {
                "(" => Brackets::Round,
                _ => Brackets::Square,
            });
            while !matches!(self.peek(), ")" | "]" | "}" | "") {
                node.items.push(self.item());
            }
            self.take();
            self.depth -= 1;
        }
        // `Some(x)` is another way to write `x`.
        if node.text == "Some" && node.items.len() == 1 {
            return node.items.remove(0);
        }
        node
    }

    fn item(&mut self) -> RonNode {
        let mut item = self.value();
        if self.peek() == ":" {
            self.take();
            item = RonNode {
                field: item.text,
                line: item.line,
                ..self.value()
            };
        }
        if self.peek() == "," {
            self.take();
        }
        item
    }

    /// The next string, word or mark; empty at the end.
    fn peek(&mut self) -> &'a str {
        loop {
            let blank = match self.rest.as_bytes() {
                [b'/', b'/', ..] => self.rest.find('\n').unwrap_or(self.rest.len()),
                [b'/', b'*', ..] => block_comment_length(self.rest),
                _ => self.rest.len() - self.rest.trim_start_matches(is_blank).len(),
            };
            if blank == 0 {
                return &self.rest[..token_length(self.rest)];
            }
            self.skip(blank);
        }
    }

    fn take(&mut self) -> &'a str {
        let token = self.peek();
        self.skip(token.len());
        token
    }

    fn skip(&mut self, length: usize) {
        let (skipped, rest) = self.rest.split_at(length);
        self.line += skipped.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
    }
}

/// RON also skips the two marks of writing direction.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200e}' | '\u{200f}')
}

/// Block comments nest.
fn block_comment_length(text: &str) -> usize {
    let mut depth = 0;
    let mut at = 0;
    while at < text.len() {
        match text.as_bytes()[at..] {
            [b'/', b'*', ..] => depth += 1,
            [b'*', b'/', ..] => depth -= 1,
            _ => {
                at += 1;
                continue;
            }
        }
        at += 2;
        if depth == 0 {
            break;
        }
    }
    at
}

fn token_length(text: &str) -> usize {
    let is_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | '+' | '-');
    let length = match text.chars().next() {
        Some('"') => string_length(text),
        Some('r') if text[1..].trim_start_matches('#').starts_with('"') => raw_string_length(text),
        Some(first) if !is_word(first) => Some(first.len_utf8()),
        _ => text.find(|c| !is_word(c)),
    };
    length.unwrap_or(text.len())
}

fn string_length(text: &str) -> Option<usize> {
    let mut characters = text.char_indices().skip(1);
    loop {
        match characters.next()? {
            (at, '"') => return Some(at + 1),
            (_, '\\') => _ = characters.next(),
            _ => {}
        }
    }
}

fn raw_string_length(text: &str) -> Option<usize> {
    let (opening, rest) = text.split_once('"')?;
    let closing = opening.replace('r', "\"");
    Some(opening.len() + 1 + rest.find(&closing)? + closing.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_keep_their_lines_past_comments_and_strings() {
        let text = "#![enable(implicit_some)]\nS( // a: (\n name: \"x\\\" b: [\", /* /* ( */ */\n \
                    path: r#\"c:\\\"\"#, list: [\n Some(-1.5e+3),\n V(n: 2)])";
        let tree = RonNode::parse(text);
        assert_eq!(tree.string("name").unwrap(), "x\" b: [");
        assert_eq!(tree.string("path").unwrap(), "c:\\\"");
        let paths = ["name", "list.0", "list.1.n", "list.7", "absent"];
        assert_eq!(
            paths.map(|path| tree.line_of(path).unwrap()),
            [3, 5, 6, 4, 2]
        );
        let (printed, lines) = tree.get("list").unwrap().print();
        assert_eq!(printed, "list: [\n-1.5e+3,\nV(\nn: 2,\n),\n]");
        assert_eq!(lines, [4, 5, 6, 6, 6, 4]);
    }
}
