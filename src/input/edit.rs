//! Reading and changing single fields of a RON file, with its comments and layout kept.

use serde::de::DeserializeOwned;

use super::Document;
use super::outline::{FieldSpan, field_spans};

/// A user's text as a RON string.
pub fn quoted(text: &str) -> String {
    ron::to_string(text).expect("any text can be written")
}

/// The path of the value that holds this one.
fn parent(path: &str) -> &str {
    &path[..path.rfind(['.', '[']).unwrap_or(0)]
}

impl Document {
    fn part(&self, path: &str) -> Option<FieldSpan> {
        field_spans(&self.text.body)
            .into_iter()
            .find(|part| part.path == path)
    }

    fn inside(&self, path: &str) -> impl Iterator<Item = FieldSpan> {
        field_spans(&self.text.body)
            .into_iter()
            .filter(move |part| parent(&part.path) == path)
    }

    /// Whether it has a field, named by a path such as `plots[0].sowing.date`.
    pub fn has(&self, path: &str) -> bool {
        self.part(path).is_some()
    }

    /// A field's value as it is written.
    pub fn source(&self, path: &str) -> Option<&str> {
        self.part(path).map(|part| &self.text.body[part.value])
    }

    /// A field's value, if it is there and of this type.
    pub fn value<T: DeserializeOwned>(&self, path: &str) -> Option<T> {
        super::document::options().from_str(self.source(path)?).ok()
    }

    /// The paths of a list's items, or of a value's fields.
    pub fn items(&self, path: &str) -> Vec<String> {
        self.inside(path).map(|part| part.path).collect()
    }

    /// Every text in the file, with its path.
    pub fn strings(&self) -> Vec<(String, String)> {
        let text =
            |part: FieldSpan| Some((part.path, ron::from_str(&self.text.body[part.value]).ok()?));
        field_spans(&self.text.body)
            .into_iter()
            .filter(|part| self.text.body[part.value.start..].starts_with('"'))
            .filter_map(text)
            .collect()
    }

    /// The paths that one with `[*]` in it stands for.
    pub fn expand(&self, path: &str) -> Vec<String> {
        match path.split_once("[*]") {
            Some((list, rest)) => self
                .items(list)
                .into_iter()
                .flat_map(|item| self.expand(&(item + rest)))
                .collect(),
            None => vec![path.to_owned()],
        }
    }

    /// Gives a field some RON text as its value, and adds it if it is absent. Returns false if
    /// there is no such list item.
    pub fn set(&mut self, path: &str, value: &str) -> bool {
        if let Some(part) = self.part(path) {
            self.text.body.replace_range(part.value, value);
            return true;
        }
        let (holder, name) = path.rsplit_once('.').unwrap_or(("", path));
        !name.contains('[') && self.append(holder, &format!("{name}: {value}"), ["(", ")"])
    }

    /// Adds an item to a list, and the list if it is absent.
    pub fn push(&mut self, list: &str, value: &str) -> bool {
        self.append(list, value, ["[", "]"])
    }

    fn append(&mut self, holder: &str, item: &str, [open, close]: [&str; 2]) -> bool {
        let Some(last) = self.inside(holder).last() else {
            return !holder.is_empty() && self.set(holder, &[open, item, close].concat());
        };
        let body = &mut self.text.body;
        let before = body[..last.start].rsplit('\n').next().unwrap_or_default();
        let indent = if before.trim().is_empty() {
            format!("\n{before}")
        } else {
            " ".to_owned()
        };
        let rest_of_line = body[last.value.end..].lines().next().unwrap_or_default();
        // A comment beside the last item stays beside it.
        match rest_of_line
            .strip_prefix(',')
            .filter(|rest| rest.trim_start().starts_with("//"))
        {
            Some(_) => body.insert_str(
                last.value.end + rest_of_line.len(),
                &format!("\n{}{item},", &indent[1..]),
            ),
            None => body.insert_str(last.value.end, &format!(",{indent}{item}")),
        }
        true
    }

    /// Takes out a field or an item, if it is there.
    #[cfg(any(test, feature = "viewer"))]
    pub fn remove(&mut self, path: &str) {
        let Some(part) = self.part(path) else { return };
        let body = &mut self.text.body;
        let after = body[part.value.end..]
            .trim_start()
            .strip_prefix(',')
            .unwrap_or(&body[part.value.end..]);
        let before = body[..part.start].trim_end_matches([' ', '\t']);
        let before = before
            .strip_suffix('\n')
            .filter(|_| after.starts_with('\n'))
            .unwrap_or(before);
        body.replace_range(before.len()..body.len() - after.len(), "");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_change_one_value_and_keep_the_comments() {
        let mut file = Document::from_text(
            "f",
            "File(\n  a: 1, // why\n  plots: [(b: \"x,]\"), (b: \"y\")], // two\n)",
        );
        assert_eq!(file.value::<String>("plots[0].b").unwrap(), "x,]");
        for path in file.expand("plots[*].traits.c") {
            assert!(file.set(&path, "2"));
        }
        assert!(
            file.set("a", "3")
                && file.push("list", "Big(4)")
                && file.push("list", "5")
                && !file.set("plots[2].b", "0")
        );
        file.remove("plots[0]");
        assert_eq!(
            file.text.body,
            "File(\n  a: 3, // why\n  plots: [ (b: \"y\", traits: (c: 2))], // two\n  list: [Big(4), 5],\n)"
        );
    }
}
