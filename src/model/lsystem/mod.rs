//! L-systems: parametric, conditional, stochastic and context-sensitive. Nothing here knows about plants.

mod context;
mod cursor;
mod derive;
mod expression;
mod formula;
mod parse;
#[cfg(test)]
mod tests;
mod turtle;

use std::ops::Range;

pub use derive::{Derivation, Module, Unfolding};
pub use formula::Formula;

use crate::input::{Problem, Text};
use expression::Expression;

/// The index of a module's name in its grammar.
pub type Symbol = usize;

const OPEN: Symbol = 0;
const CLOSE: Symbol = 1;

/// A mistake in a grammar, with its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GrammarError {
    /// Its line, from 1.
    pub line: usize,
    /// The bytes of that line that are at fault.
    pub span: Range<usize>,
    /// What is wrong.
    pub cause: String,
    /// How to mend it.
    pub mend: String,
}

impl GrammarError {
    /// As a refusal of the text that it was found in.
    pub fn problem(&self, text: &Text) -> Problem {
        text.blame(self.line, Problem::new(&self.cause, &self.mend))
    }
}

/// A module of an axiom or a successor.
#[derive(Clone, Debug)]
struct Template {
    symbol: Symbol,
    arguments: Vec<Expression>,
}

/// A module that a rule looks for. Its parameters fill the next slots of the rule's scope.
#[derive(Clone, Copy, Debug)]
struct Pattern {
    symbol: Symbol,
    arity: usize,
}

#[derive(Clone, Debug)]
struct Rule {
    line: usize,
    left: Vec<Pattern>,
    module: Pattern,
    right: Vec<Pattern>,
    condition: Option<Expression>,
    weight: Option<Expression>,
    successor: Vec<Template>,
}

impl Rule {
    fn has_context(&self) -> bool {
        self.left.len() + self.right.len() > 0
    }
}

/// A checked grammar.
#[derive(Clone, Debug)]
pub struct Grammar {
    /// What it was read from.
    pub text: Text,
    /// The name of each symbol.
    pub symbols: Vec<String>,
    /// The names given by `let`, with their values. Whoever derives the grammar may give others.
    pub settings: Vec<(String, f64)>,
    /// The turn of a turtle command that names none.
    angle_deg: f64,
    /// The symbols that contexts look past.
    ignored: Vec<Symbol>,
    /// The axiom, and its line.
    axiom: (usize, Vec<Template>),
    rules: Vec<Rule>,
    /// For each symbol, the first rule that rewrites it.
    first_rules: Vec<Option<usize>>,
}

impl Grammar {
    /// An explosion that no one rule is to blame for.
    pub fn explosion(&self, sign: &str) -> GrammarError {
        self.fault(
            self.axiom.0,
            format!("the grammar explodes: {sign}"),
            "give the rules a condition that ends them",
        )
    }

    /// A fault of a whole line.
    fn fault(
        &self,
        line: usize,
        cause: impl Into<String>,
        mend: impl Into<String>,
    ) -> GrammarError {
        let length = self.text.body.lines().nth(line - 1).map_or(0, str::len);
        GrammarError {
            line,
            span: 0..length,
            cause: cause.into(),
            mend: mend.into(),
        }
    }
}
