//! Rewriting a string, all of its modules at once.

use std::fmt;
use std::sync::Arc;

use super::context::Neighbours;
use super::error::GrammarError;
use super::grammar::{Grammar, Module, Rule};
use super::rewrite::RewriteStep;
use crate::math::Key;

/// A derivation may try this many rules or modules for each module that its string may hold.
const WORK_PER_MODULE: usize = 60;
/// And no more than this in all, so that a refusal comes within seconds.
const MOST_WORK: usize = 20_000_000;

/// A string as it is rewritten, step by step.
#[derive(Clone, Debug)]
pub struct Derivation {
    pub grammar: Arc<Grammar>,
    /// The string, with brackets as modules.
    pub modules: Vec<Module>,
    /// Rewriting steps since the axiom.
    pub steps: u32,
    most_modules: usize,
    /// Modules and patterns tried so far.
    work: usize,
}

impl Derivation {
    /// The axiom. `settings` has a value for each of the grammar's, and `key` decides every random
    /// draw.
    pub fn new(
        grammar: Arc<Grammar>,
        settings: &[f64],
        key: Key,
        most_modules: usize,
    ) -> Result<Self, GrammarError> {
        let mut modules = Vec::new();
        RewriteStep::without_context(&grammar, &[], settings, 0).axiom(key, &mut modules)?;
        Ok(Self {
            grammar,
            modules,
            steps: 0,
            most_modules,
            work: 0,
        })
    }

    /// Rewrites every module by the first rule that matches it. On a fault, the string stays as it
    /// was.
    pub fn step(&mut self, settings: &[f64]) -> Result<(), GrammarError> {
        let grammar = &*self.grammar;
        let mut step =
            RewriteStep::without_context(grammar, &self.modules, settings, self.steps + 1);
        if grammar.rules.iter().any(Rule::has_context) {
            step.neighbours = Neighbours::new(&self.modules, &grammar.ignored);
        }
        let mut rules_by_symbol = vec![Vec::new(); grammar.symbols.len()];
        for rule in &grammar.rules {
            rules_by_symbol[rule.module.symbol].push(rule);
        }
        let mut next = Vec::with_capacity(self.modules.len());
        let mut growing_line = grammar.axiom.0;
        for (at, module) in self.modules.iter().enumerate() {
            let rules = rules_by_symbol[module.symbol].iter().copied();
            let patterns = |rule: &Rule| 1 + rule.left.len() + rule.right.len();
            self.work += 1 + rules.clone().map(patterns).sum::<usize>();
            match step.choose(at, rules)? {
                Some((rule, parameters)) => {
                    if rule.successor.len() > 1 {
                        growing_line = rule.line;
                    }
                    step.expand(module, (rule.line, &rule.successor), &parameters, &mut next)?;
                }
                None => next.push(module.clone()),
            }
            self.require_no_explosion(next.len(), growing_line)?;
        }
        self.modules = next;
        self.steps += 1;
        Ok(())
    }

    /// Stops the step under way once it is too large or too slow, and blames a line.
    #[inline]
    fn require_no_explosion(&self, modules: usize, line: usize) -> Result<(), GrammarError> {
        let number = self.steps + 1;
        if modules > self.most_modules {
            let most = self.most_modules;
            let cause = format!("the grammar explodes: step {number} makes over {most} modules");
            let mend = "take fewer steps, or give the rules a condition that ends them";
            return Err(self.grammar.fault(line, cause, mend));
        }
        if self.work > MOST_WORK.min(WORK_PER_MODULE * self.most_modules) {
            let work = self.work;
            let cause =
                format!("the grammar explodes: by step {number} it has taken {work} rewritings");
            let mend = "take fewer steps, or keep the string shorter";
            return Err(self.grammar.fault(line, cause, mend));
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
                // Twelve digits hide the noise of binary fractions, and adding 0 takes the sign off
                // zero.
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
