//! A module's neighbours in a branching string.

use super::grammar::{CLOSE, Module, OPEN, Pattern, Symbol};

const NONE: u32 = u32::MAX;

/// Each module's way to its neighbours, found in two passes so that no rule has to search.
#[derive(Default)]
pub struct Neighbours {
    /// The module that bears it: out of its branch, and past closed ones.
    before: Vec<u32>,
    /// The first module from it on that is not ignored; it may be a bracket.
    onward: Vec<u32>,
    /// The end of the branch that it opens or lies in.
    branch_end: Vec<u32>,
}

impl Neighbours {
    /// Of the modules of a string.
    pub fn new(modules: &[Module], ignored: &[Symbol]) -> Self {
        let count = modules.len();
        let mut found = Self {
            before: vec![NONE; count],
            onward: vec![NONE; count + 1],
            branch_end: vec![NONE; count],
        };
        let mut last = NONE;
        let mut outer = Vec::new();
        for (at, module) in modules.iter().enumerate() {
            found.before[at] = last;
            match module.symbol {
                OPEN => outer.push(last),
                CLOSE => last = outer.pop().unwrap_or(NONE),
                symbol if ignored.contains(&symbol) => {}
                _ => last = at as u32,
            }
        }
        for (at, module) in modules.iter().enumerate().rev() {
            outer.extend((module.symbol == CLOSE).then_some(at as u32));
            found.branch_end[at] = outer.last().copied().unwrap_or(NONE);
            outer.truncate(outer.len() - usize::from(module.symbol == OPEN));
            found.onward[at] = if ignored.contains(&module.symbol) {
                found.onward[at + 1]
            } else {
                at as u32
            };
        }
        found
    }

    /// Adds the places of a left context to `places`, in its own order; `None` if it is not there.
    pub fn left(
        &self,
        modules: &[Module],
        mut at: usize,
        context: &[Pattern],
        places: &mut Vec<usize>,
    ) -> Option<()> {
        let first = places.len();
        for pattern in context.iter().rev() {
            at = self.before[at] as usize;
            modules.get(at).filter(|module| module.fits(pattern))?;
            places.push(at);
        }
        places[first..].reverse();
        Some(())
    }

    /// The same for a right context, which skips side branches unless it names them, and ends with
    /// its branch.
    pub fn right(
        &self,
        modules: &[Module],
        mut at: usize,
        context: &[Pattern],
        places: &mut Vec<usize>,
    ) -> Option<()> {
        for pattern in context {
            at = self.onward[at + 1] as usize;
            while pattern.symbol > CLOSE && modules.get(at)?.symbol == OPEN {
                at = self.onward[self.branch_end[at] as usize + 1] as usize;
            }
            while pattern.symbol == CLOSE && modules.get(at)?.symbol != CLOSE {
                at = *self.branch_end.get(at)? as usize + usize::from(modules[at].symbol == OPEN);
            }
            modules.get(at).filter(|module| module.fits(pattern))?;
            places.push(at);
        }
        Some(())
    }
}
