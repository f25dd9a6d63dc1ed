//! Lays what a species file states over the species that it is based on. docs/species.md has the rules.

use super::ron_tree::{Brackets, RonNode, blame};
use crate::input::{Document, Problem, Result, agreed, suggest};

/// The most that one pair of brackets may hold, so that no list makes a step slow.
pub const LONGEST_LIST: usize = 64;

/// The whole species that `own`, the tree of `file`, makes of `base`.
pub fn inherit(mut base: RonNode, mut own: RonNode, file: &Document) -> Result<RonNode> {
    check_lengths(&own, file)?;
    base.forget_lines();
    own.items.retain(|item| item.field != "based_on");
    settle_traits(&mut base, &mut own);
    let merger = Merger { file, own: &own };
    merger.merge(&mut base, &own)?;
    Ok(base)
}

fn check_lengths(node: &RonNode, file: &Document) -> Result<()> {
    if node.items.len() > LONGEST_LIST {
        let cause = agreed(format!("these brackets hold {} entries", node.items.len()));
        let problem = Problem::new(cause, format_args!("give at most {LONGEST_LIST}"));
        return Err(blame(file, node.line, problem));
    }
    node.items
        .iter()
        .try_for_each(|item| check_lengths(item, file))
}

/// A trait is in `traits` or in `fixed`, wherever it was last stated. A bare number in `traits`
/// changes the value alone, and keeps the base's bounds or its lack of them.
fn settle_traits(base: &mut RonNode, own: &mut RonNode) {
    let mut now_fixed = Vec::new();
    for stated in own.get_mut("traits").into_iter().flat_map(|t| &mut t.items) {
        let inherited = base.get("traits").and_then(|t| t.get(&stated.field));
        match inherited {
            _ if stated.brackets.is_some() || stated.is_none() => {}
            Some(bounded) if bounded.items.len() == 3 => {
                stated.brackets = Some(Brackets::Round);
                stated.items = bounded.items.clone();
                stated.items[0].text = std::mem::take(&mut stated.text);
                stated.items[0].line = stated.line;
            }
            _ => now_fixed.push(std::mem::take(stated)),
        }
    }
    if let Some(traits) = own.get_mut("traits") {
        (traits.items).retain(|stated| stated.line.is_some());
    }
    if !now_fixed.is_empty() {
        if own.get("fixed").is_none() {
            own.items.push(RonNode {
                field: "fixed".to_owned(),
                brackets: Some(Brackets::Round),
                ..RonNode::default()
            });
        }
        if let Some(fixed) = own.get_mut("fixed") {
            fixed.items.extend(now_fixed);
        }
    }
    for (here, other) in [("traits", "fixed"), ("fixed", "traits")] {
        if let Some(stated) = own.get(here)
            && let Some(inherited) = base.get_mut(other)
        {
            (inherited.items).retain(|item| stated.get(&item.field).is_none());
        }
    }
}

struct Merger<'a> {
    file: &'a Document,
    /// All that the file states.
    own: &'a RonNode,
}

impl Merger<'_> {
    fn merge(&self, base: &mut RonNode, own: &RonNode) -> Result<()> {
        let is_same_variant = own.text.is_empty() || base.text.is_empty() || own.text == base.text;
        let are_lists = [base.brackets, own.brackets] == [Some(Brackets::Square); 2];
        base.line = own.line;
        match own.field.as_str() {
            _ if base.is_struct() && own.is_struct() && is_same_variant => {
                self.merge_fields(base, own)?;
            }
            "organs" | "states" | "branches" if are_lists => self.merge_by_name(base, own)?,
            "exits" if are_lists && !own.items.is_empty() => self.merge_exits(base, own)?,
            _ => *base = own.clone(),
        }
        Ok(())
    }

    fn merge_fields(&self, base: &mut RonNode, own: &RonNode) -> Result<()> {
        if let Some(life) = own.get("life")
            && let Some(other) = base.string("lives_as")
            && !own.get("lives_as").is_some_and(RonNode::is_none)
        {
            let cause = format!("this organ shares the life of `{other}`");
            let mend =
                "change the life of that organ, or write `lives_as: None` and a whole `life`";
            return Err(self.refuse(life, cause, mend));
        }
        if own.string("lives_as").is_some() {
            base.items.retain(|item| item.field != "life");
        }
        for (index, stated) in own.items.iter().enumerate() {
            let field = &stated.field;
            if own.items[..index].iter().any(|item| item.field == *field) {
                let cause = format!("`{field}` is given twice");
                return Err(self.refuse(stated, cause, format_args!("keep one `{field}`")));
            }
            match base.get_mut(field) {
                Some(inherited) => self.merge(inherited, stated)?,
                None => base.items.push(stated.clone()),
            }
        }
        Ok(())
    }

    /// An entry with a new name goes after the one listed before it, or else last.
    fn merge_by_name(&self, base: &mut RonNode, own: &RonNode) -> Result<()> {
        let mut next = base.items.len();
        for (index, stated) in own.items.iter().enumerate() {
            let names = || base.items.iter().filter_map(name_of);
            let Some(name) = name_of(stated) else {
                let cause = format!("this entry of `{}` does not say which it is", own.field);
                let mend = format!("give it a `name` in quotes; {}", suggest("", names()));
                return Err(self.refuse(stated, cause, mend));
            };
            let is_named = |item: &RonNode| name_of(item).as_ref() == Some(&name);
            if own.items[..index].iter().any(is_named) {
                let cause = format!("`{name}` is listed twice");
                return Err(self.refuse(stated, cause, "state all its changes in one entry"));
            }
            if let Some(place) = base.items.iter().position(is_named) {
                self.merge(&mut base.items[place], stated)?;
                next = place + 1;
            } else if self.is_put_to_use(stated, &name) {
                base.items.insert(next, stated.clone());
                next += 1;
            } else {
                let cause = format!(
                    "the base has no `{name}` among its `{}`, and nothing here uses a new one",
                    own.field
                );
                return Err(self.refuse(stated, cause, suggest(&name, names())));
            }
        }
        Ok(())
    }

    /// Tells a new entry from a misspelt one.
    fn is_put_to_use(&self, entry: &RonNode, name: &str) -> bool {
        entry.get("symbols").or(entry.get("starts")).is_some() || refers_to(self.own, name)
    }

    /// The exits stated take the place of the base's exits to the same states.
    fn merge_exits(&self, base: &mut RonNode, own: &RonNode) -> Result<()> {
        let inherited = std::mem::take(&mut base.items);
        let is_removal = |exit: &RonNode| exit.get("when").is_some_and(RonNode::is_none);
        let leads_like = |one: &RonNode, other: &RonNode| one.string("to") == other.string("to");
        let is_new = |exit: &&RonNode| !inherited.iter().any(|old| leads_like(old, exit));
        if let Some(stray) = own.items.iter().filter(is_new).find(|e| is_removal(e)) {
            let to = stray.string("to").unwrap_or_default();
            let known = inherited.iter().filter_map(|exit| exit.string("to"));
            let cause = format!("the base has no exit to `{to}` here to remove");
            return Err(self.refuse(stray, cause, suggest(&to, known)));
        }
        for (index, old) in inherited.iter().enumerate() {
            let mut stated = own.items.iter().filter(|e| leads_like(e, old)).peekable();
            if stated.peek().is_none() {
                base.items.push(old.clone());
            } else if !inherited[..index].iter().any(|e| leads_like(e, old)) {
                base.items.extend(stated.cloned());
            }
        }
        base.items.extend(own.items.iter().filter(is_new).cloned());
        base.items.retain(|exit| !is_removal(exit));
        Ok(())
    }

    fn refuse(
        &self,
        node: &RonNode,
        cause: impl std::fmt::Display,
        mend: impl std::fmt::Display,
    ) -> Problem {
        blame(self.file, node.line, Problem::new(cause, mend))
    }
}

/// An organ with no name goes by its kind.
fn name_of(entry: &RonNode) -> Option<String> {
    let by_kind = || Some(entry.get("kind")?.text.to_lowercase());
    entry.string("name").or_else(by_kind)
}

/// Whether a name stands anywhere but in a `name` field.
fn refers_to(node: &RonNode, name: &str) -> bool {
    let is_reference = node.field != "name" && node.text.trim_matches('"') == name;
    is_reference || node.items.iter().any(|item| refers_to(item, name))
}
