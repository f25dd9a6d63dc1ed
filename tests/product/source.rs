//! Reads just enough Rust to tell which paths a file names.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// A file of `src/`, without its comments, literals and tests.
pub struct Source {
    /// Such as `model/tree/stem`; a `mod.rs` has its folder's path.
    pub module: String,
    tokens: Vec<String>,
}

/// Every Rust file of `src/` that is not a test's.
pub fn product_sources() -> Vec<Source> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut sources = Vec::new();
    let mut pending = vec![root.clone()];
    while let Some(path) = pending.pop() {
        let name = path
            .strip_prefix(&root)
            .unwrap()
            .to_string_lossy()
            .replace('\\', "/");
        if path.is_dir() {
            pending.extend(
                fs::read_dir(&path)
                    .unwrap()
                    .map(|entry| entry.unwrap().path()),
            );
        } else if let Some(module) = name.strip_suffix(".rs")
            && !module
                .split('/')
                .any(|part| part.ends_with("tests") || part == "testing")
        {
            let text = fs::read_to_string(&path).unwrap();
            sources.push(Source::new(module.trim_end_matches("/mod"), &text));
        }
    }
    sources
}

fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// The length in bytes of the comment, string or character literal that the text starts with.
fn skipped_length(text: &str) -> Option<usize> {
    let after = |start: usize, end: &str| Some(start + text[start..].find(end)? + end.len());
    let mut is_escaped = false;
    let closes = |letter: char| {
        let closes = letter == '"' && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
        closes
    };
    match text.as_bytes() {
        [b'/', b'/', ..] => after(2, "\n"),
        [b'/', b'*', ..] => after(2, "*/"),
        [b'r', b'"', ..] => after(2, "\""),
        [b'r', b'#', b'"', ..] => after(3, "\"#"),
        [b'"', ..] => Some(text[1..].find(closes)? + 2),
        [b'\'', b'\\', ..] => after(3, "'"),
        [b'\'', _, b'\'', ..] => Some(3),
        _ => None,
    }
}

/// Words, `::` and single marks.
fn tokens(mut text: &str) -> Vec<String> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        if let Some(length) = skipped_length(text) {
            text = &text[length..];
            continue;
        }
        let length = match first {
            _ if is_word(first) => text.find(|letter| !is_word(letter)).unwrap_or(text.len()),
            _ if text.starts_with("::") => 2,
            _ => first.len_utf8(),
        };
        if !first.is_whitespace() {
            tokens.push(text[..length].to_owned());
        }
        text = &text[length..];
    }
    tokens
}

/// Takes a path, or a tree of them in braces, off the front of `rest`. Each comes with the name
/// that a `use` of it would bind.
fn take_paths(rest: &mut &[String], mut path: Vec<String>) -> Vec<(Vec<String>, String)> {
    let eat = |rest: &mut &[String], mark: &str| {
        rest.first().is_some_and(|next| next == mark) && rest.split_off_first().is_some()
    };
    while !eat(rest, "{") {
        path.extend(rest.split_off_first().cloned());
        if !eat(rest, "::") {
            let name = if eat(rest, "as") {
                rest.split_off_first()
            } else {
                path.last()
            };
            let name = name.cloned().unwrap_or_default();
            return vec![(path, name)];
        }
    }
    let mut paths = Vec::new();
    while !eat(rest, "}") {
        paths.extend(take_paths(rest, path.clone()));
        eat(rest, ",");
    }
    paths
}

impl Source {
    pub fn new(module: &str, text: &str) -> Self {
        let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        Self {
            module: module.to_owned(),
            tokens: tokens(product),
        }
    }

    /// Its tokens, with a space between each two.
    pub fn code(&self) -> String {
        self.tokens.join(" ")
    }

    /// Every path of two segments or more, as it is written but with its braces expanded.
    pub fn paths(&self) -> Vec<Vec<String>> {
        let mut paths = Vec::new();
        let mut rest = &self.tokens[..];
        while let [_, next, ..] = rest {
            if next == "::" {
                paths.extend(
                    take_paths(&mut rest, Vec::new())
                        .into_iter()
                        .map(|(path, _)| path),
                );
            } else {
                rest = &rest[1..];
            }
        }
        paths
    }

    /// Those that start at `crate` or `super`, as in `model/tree/stem/Internode`.
    pub fn imports(&self) -> Vec<String> {
        let absolute = |path: Vec<String>| {
            let mut module: Vec<&str> = self.module.split('/').collect();
            for segment in &path {
                match segment.as_str() {
                    "crate" => module.clear(),
                    "super" => _ = module.pop(),
                    "self" => {}
                    name => module.push(name),
                }
            }
            module.join("/")
        };
        self.paths()
            .into_iter()
            .filter(|path| path[0] == "crate" || path[0] == "super")
            .map(absolute)
            .collect()
    }

    /// Each name that a `use` binds, with the first segment of its path.
    pub fn bound_names(&self) -> BTreeMap<String, String> {
        let mut names = BTreeMap::new();
        for at in (0..self.tokens.len()).filter(|&at| self.tokens[at] == "use") {
            for (path, name) in take_paths(&mut &self.tokens[at + 1..], Vec::new()) {
                let first = &path[usize::from(path[0] == "self")];
                // `use Name as Alias` has the origin of `Name`.
                let origin = names.get(first).unwrap_or(first).clone();
                names.insert(name, origin);
            }
        }
        names
    }

    /// The names by which its code, apart from `use` and `mod`, may refer to another file:
    /// those that it has imported, and those that start a path.
    pub fn names_in_items(&self) -> Vec<String> {
        let bound = self.bound_names();
        let mut names = Vec::new();
        let mut is_declaration = false;
        for [before, token, after] in self.tokens.array_windows() {
            is_declaration =
                (is_declaration && before != ";") || before == "use" || before == "mod";
            let is_member = before == "::" || before == ".";
            if !is_declaration && !is_member && (after == "::" || bound.contains_key(token)) {
                names.push(token.clone());
            }
        }
        names
    }
}
