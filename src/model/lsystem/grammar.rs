//! A checked grammar, and the modules that it rewrites.

use smallvec::SmallVec;

use super::error::GrammarError;
use super::expression::Expression;
use crate::input::Text;
use crate::math::Key;

/// The index of a module's name in its grammar.
pub type Symbol = usize;

/// `[`, which starts a branch.
pub const OPEN: Symbol = 0;
/// `]`, which ends one.
pub const CLOSE: Symbol = 1;

/// The parameters of a module or a rule, which are seldom more than a few.
pub type Parameters = SmallVec<[f64; 8]>;

/// One module of a string.
#[derive(Clone, Debug, PartialEq)]
pub struct Module {
    /// An index into [`Grammar::symbols`].
    pub symbol: Symbol,
    /// In the order of its round brackets.
    pub parameters: Parameters,
    /// Its identity, which it keeps for as long as no rule drops it.
    pub key: Key,
    /// The step that made it; 0 for the axiom's.
    pub born: u32,
}

impl Module {
    /// What the axiom is the successor of: it has no name, and only hands on its key.
    pub(super) fn origin(key: Key) -> Self {
        Self {
            symbol: Symbol::MAX,
            parameters: Parameters::new(),
            key,
            born: 0,
        }
    }

    pub(super) fn fits(&self, pattern: &Pattern) -> bool {
        self.symbol == pattern.symbol && self.parameters.len() == pattern.arity
    }
}

/// A module of an axiom or a successor.
#[derive(Clone, Debug)]
pub struct Template {
    pub(super) symbol: Symbol,
    pub(super) arguments: Vec<Expression>,
}

/// A module that a rule looks for. Its parameters fill the next slots of the rule's scope.
#[derive(Clone, Copy, Debug)]
pub struct Pattern {
    pub(super) symbol: Symbol,
    pub(super) arity: usize,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub(super) line: usize,
    pub(super) left: Vec<Pattern>,
    pub(super) module: Pattern,
    pub(super) right: Vec<Pattern>,
    pub(super) condition: Option<Expression>,
    pub(super) weight: Option<Expression>,
    pub(super) successor: Vec<Template>,
}

impl Rule {
    pub(super) fn has_context(&self) -> bool {
        self.left.len() + self.right.len() > 0
    }
}

/// A checked grammar.
#[derive(Clone, Debug)]
pub struct Grammar {
    /// Kept for quoting the line at fault.
    pub text: Text,
    /// The name of each symbol.
    pub symbols: Vec<String>,
    /// The names given by `let`, with their values. Whoever derives the grammar may give others.
    pub settings: Vec<(String, f64)>,
    /// The turn of a turtle command that names none.
    pub(super) angle_deg: f64,
    /// The symbols that contexts look past.
    pub(super) ignored: Vec<Symbol>,
    /// The axiom, and its line.
    pub(super) axiom: (usize, Vec<Template>),
    pub(super) rules: Vec<Rule>,
    /// For each symbol, the first rule that rewrites it.
    pub(super) first_rules: Vec<Option<usize>>,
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
    pub(super) fn fault(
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
