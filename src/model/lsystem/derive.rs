//! Rewriting a string, all of its modules at once.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use super::context::Neighbours;
use super::expression::{Expression, Scope};
use super::{Grammar, GrammarError, Pattern, Rule, Symbol, Template};
use crate::math::Key;

/// A derivation may try this many rules or modules for each module that its string may hold.
const WORK_PER_MODULE: usize = 60;
/// And no more than this in all, so that a refusal comes within seconds.
const MOST_WORK: usize = 20_000_000;
/// The most modules that the unfolding of one may pass through.
const MOST_UNFOLDING: u32 = 2000;

/// The parameters of a module or a rule, which are seldom more than a few.
type Parameters = SmallVec<[f64; 8]>;

/// One module of a string.
#[derive(Clone, Debug, PartialEq)]
pub struct Module {
    /// Its name.
    pub symbol: Symbol,
    /// Its parameters.
    pub parameters: Parameters,
    /// Its identity, which it keeps for as long as no rule drops it.
    pub key: Key,
    /// The step that made it; 0 for the axiom's.
    pub born: u32,
}

impl Module {
    pub(super) fn fits(&self, pattern: &Pattern) -> bool {
        self.symbol == pattern.symbol && self.parameters.len() == pattern.arity
    }
}

/// A string as it is rewritten, step by step.
#[derive(Clone, Debug)]
pub struct Derivation {
    /// Its grammar.
    pub grammar: Arc<Grammar>,
    /// The string.
    pub modules: Vec<Module>,
    /// The steps done.
    pub steps: u32,
    most_modules: usize,
    work: usize,
}

/// A rule, with the values of its parameters.
type Match<'r, 'a> = (&'r Rule, Cow<'a, [f64]>);

/// One step under way.
struct Step<'a> {
    grammar: &'a Grammar,
    modules: &'a [Module],
    neighbours: Neighbours,
    settings: &'a [f64],
    number: u32,
}

impl Derivation {
    /// The axiom. `settings` has a value for each of the grammar's, and `key` decides every random draw.
    pub fn new(
        grammar: Arc<Grammar>,
        settings: &[f64],
        key: Key,
        most_modules: usize,
    ) -> Result<Self, GrammarError> {
        let step = Step {
            grammar: &grammar,
            modules: &[],
            neighbours: Neighbours::default(),
            settings,
            number: 0,
        };
        let origin = Module {
            symbol: Symbol::MAX,
            parameters: Parameters::new(),
            key,
            born: 0,
        };
        let mut modules = Vec::new();
        step.expand(
            &origin,
            (grammar.axiom.0, &grammar.axiom.1),
            &[],
            &mut modules,
        )?;
        Ok(Self {
            grammar,
            modules,
            steps: 0,
            most_modules,
            work: 0,
        })
    }

    /// Rewrites every module by the first rule that matches it. On a fault, the string stays as it was.
    pub fn step(&mut self, settings: &[f64]) -> Result<(), GrammarError> {
        let grammar = &*self.grammar;
        let modules = &self.modules[..];
        let number = self.steps + 1;
        let has_contexts = grammar.rules.iter().any(Rule::has_context);
        let neighbours = if has_contexts {
            Neighbours::new(modules, &grammar.ignored)
        } else {
            Neighbours::default()
        };
        let mut rules = vec![Vec::new(); grammar.symbols.len()];
        for rule in grammar.rules.iter() {
            rules[rule.module.symbol].push(rule);
        }
        let step = Step {
            grammar,
            modules,
            neighbours,
            settings,
            number,
        };
        let mut next = Vec::with_capacity(modules.len());
        let mut growing_line = grammar.axiom.0;
        for (at, module) in modules.iter().enumerate() {
            self.work += 1 + rules[module.symbol]
                .iter()
                .map(|rule| 1 + rule.left.len() + rule.right.len())
                .sum::<usize>();
            match step.choose(at, rules[module.symbol].iter().copied())? {
                Some((rule, parameters)) => {
                    growing_line = if rule.successor.len() > 1 {
                        rule.line
                    } else {
                        growing_line
                    };
                    step.expand(module, (rule.line, &rule.successor), &parameters, &mut next)?;
                }
                None => next.push(module.clone()),
            }
            if next.len() > self.most_modules {
                let cause = format!(
                    "the grammar explodes: step {number} makes over {} modules",
                    self.most_modules
                );
                return Err(grammar.fault(
                    growing_line,
                    cause,
                    "take fewer steps, or give the rules a condition that ends them",
                ));
            }
            if self.work > MOST_WORK.min(WORK_PER_MODULE * self.most_modules) {
                let cause = format!(
                    "the grammar explodes: by step {number} it has taken {} rewritings",
                    self.work
                );
                return Err(grammar.fault(
                    growing_line,
                    cause,
                    "take fewer steps, or keep the string shorter",
                ));
            }
        }
        self.modules = next;
        self.steps = number;
        Ok(())
    }
}

/// The memory of one unfolding, which the next can use again.
#[derive(Default)]
pub struct Unfolding {
    pending: Vec<Module>,
    done: Vec<Module>,
}

impl Grammar {
    /// Rewrites one module, given by its name and parameters, until no rule applies; with `None`, the axiom.
    /// Each module is rewritten alone, so no context matches.
    pub fn unfold<'u>(
        &self,
        start: Option<(&str, &[f64])>,
        settings: &[f64],
        key: Key,
        Unfolding { pending, done }: &'u mut Unfolding,
    ) -> Result<&'u [Module], GrammarError> {
        pending.clear();
        done.clear();
        let step = Step {
            grammar: self,
            modules: &[],
            neighbours: Neighbours::default(),
            settings,
            number: 0,
        };
        let origin = Module {
            symbol: Symbol::MAX,
            parameters: Parameters::new(),
            key,
            born: 0,
        };
        match start {
            None => step.expand(&origin, (self.axiom.0, &self.axiom.1), &[], pending)?,
            Some((name, parameters)) => {
                let symbol = self.symbols.iter().position(|known| known == name);
                pending.extend(symbol.map(|symbol| Module {
                    symbol,
                    parameters: Parameters::from_slice(parameters),
                    ..origin
                }));
            }
        }
        pending.reverse();
        for number in 1..MOST_UNFOLDING {
            let Some(module) = pending.pop() else {
                return Ok(done);
            };
            let Some(first_rule) = self.first_rules[module.symbol] else {
                done.push(module);
                continue;
            };
            let step = Step {
                modules: std::slice::from_ref(&module),
                neighbours: Neighbours::default(),
                number,
                ..step
            };
            let rules = self.rules[first_rule..]
                .iter()
                .filter(|rule| rule.module.symbol == module.symbol && !rule.has_context());
            let Some((rule, parameters)) = step.choose(0, rules)? else {
                done.push(module.clone());
                continue;
            };
            let first = pending.len();
            step.expand(&module, (rule.line, &rule.successor), &parameters, pending)?;
            pending[first..].reverse();
        }
        Err(self.explosion(&format!("one module becomes over {MOST_UNFOLDING}")))
    }
}

impl<'a> Step<'a> {
    fn scope<'s>(&'s self, module: &Module, parameters: &'s [f64], key: Key) -> Scope<'s> {
        let age = f64::from(self.number.saturating_sub(module.born + 1));
        Scope {
            parameters,
            settings: self.settings,
            age,
            key: key.child(u64::from(self.number)),
        }
    }

    #[inline(always)]
    fn value(
        &self,
        expression: &Expression,
        scope: &mut Scope,
        line: usize,
    ) -> Result<f64, GrammarError> {
        expression.value(scope).map_err(|cause| {
            let mend = "change the expression, or guard it with a condition after a colon";
            self.grammar.fault(
                line,
                format!("in step {} this line {cause}", self.number),
                mend,
            )
        })
    }

    /// The values of a rule's parameters, if it matches the module at a place.
    fn bind(&self, at: usize, rule: &Rule) -> Option<Cow<'a, [f64]>> {
        let module = Some(&self.modules[at]).filter(|module| module.fits(&rule.module))?;
        if !rule.has_context() {
            return Some(Cow::Borrowed(&module.parameters));
        }
        let mut places = Vec::new();
        self.neighbours
            .left(self.modules, at, &rule.left, &mut places)?;
        places.push(at);
        self.neighbours
            .right(self.modules, at, &rule.right, &mut places)?;
        Some(
            places
                .into_iter()
                .flat_map(|place| &self.modules[place].parameters)
                .copied()
                .collect(),
        )
    }

    /// The first rule that matches or, if that has a weight, one drawn among all that match and have one.
    fn choose<'r>(
        &self,
        at: usize,
        rules: impl Iterator<Item = &'r Rule>,
    ) -> Result<Option<Match<'r, 'a>>, GrammarError> {
        let module = &self.modules[at];
        let mut total = 0.0;
        let mut chosen = None;
        for (index, rule) in (0..).zip(rules) {
            let Some(parameters) = self
                .bind(at, rule)
                .filter(|_| total == 0.0 || rule.weight.is_some())
            else {
                continue;
            };
            let mut scope =
                self.scope(module, &parameters, module.key.named("choice").child(index));
            let mut value = |expression| self.value(expression, &mut scope, rule.line);
            if rule.condition.as_ref().map(&mut value).transpose()? == Some(0.0) {
                continue;
            }
            let Some(weight) = rule.weight.as_ref().map(value).transpose()? else {
                return Ok(Some((rule, parameters)));
            };
            if weight < 0.0 {
                let cause = format!("in step {} this rule's weight is {weight}", self.number);
                return Err(self
                    .grammar
                    .fault(rule.line, cause, "keep weights at 0 or more"));
            }
            // Each takes the place of the choice so far by its share of the weight so far.
            total += weight;
            if scope.key.named("draw").unit() * total < weight {
                chosen = Some((rule, parameters));
            }
        }
        Ok(chosen)
    }

    /// Adds a successor to the next string. Its first module of the old one's name is the old one, grown on.
    fn expand(
        &self,
        old: &Module,
        (line, successor): (usize, &[Template]),
        parameters: &[f64],
        next: &mut Vec<Module>,
    ) -> Result<(), GrammarError> {
        let mut scope = self.scope(old, parameters, old.key.named("successor"));
        let family = scope.key.named("modules");
        let heir = successor.iter().position(|new| new.symbol == old.symbol);
        for (index, new) in successor.iter().enumerate() {
            let (key, born) = if heir == Some(index) {
                (old.key, old.born)
            } else {
                (family.child(index as u64), self.number)
            };
            let module = next.push_mut(Module {
                symbol: new.symbol,
                parameters: Parameters::new(),
                key,
                born,
            });
            for argument in &new.arguments {
                module
                    .parameters
                    .push(self.value(argument, &mut scope, line)?);
            }
        }
        Ok(())
    }
}

impl fmt::Display for Derivation {
    /// Without spaces, and with whole numbers without a decimal point.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for module in &self.modules {
            let name = &self.grammar.symbols[module.symbol];
            let is_bare = name.chars().count() == 1 && !"(),# ".contains(name.as_str());
            if is_bare {
                write!(f, "{name}")
            } else {
                write!(f, "`{name}`")
            }?;
            for (index, parameter) in module.parameters.iter().enumerate() {
                // Twelve digits hide the noise of binary fractions, and adding 0 takes the sign off zero.
                let shown = if parameter.fract() == 0.0 {
                    *parameter
                } else {
                    format!("{parameter:.11e}").parse().unwrap_or(*parameter)
                };
                write!(f, "{}{}", if index == 0 { '(' } else { ',' }, shown + 0.0)?;
            }
            f.write_str(if module.parameters.is_empty() {
                ""
            } else {
                ")"
            })?;
        }
        Ok(())
    }
}
