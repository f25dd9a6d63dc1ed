//! Marking the answer to a question.

use super::state::{Game, option_index, refuse};
use crate::input::{Result, half_width, parse_number};
use crate::lab::file::{Choice, LabStep, NumberQuestion};
use crate::lab::record::GivenAnswer;
use crate::lab::scope::FormulaScope;
use crate::lab::trial::Trial;

const LONGEST_ANSWER_BYTES: usize = 40;

impl Game {
    pub(super) fn mark_number(
        &self,
        step: &LabStep,
        question: &NumberQuestion,
        text: &str,
    ) -> Result<GivenAnswer> {
        let typed = half_width(text);
        let bare = typed
            .trim()
            .trim_end_matches(&*half_width(&question.unit))
            .trim();
        let Some(given) = parse_number(bare).filter(|_| text.len() <= LONGEST_ANSWER_BYTES) else {
            return refuse("that is not a number", "write one such as 12.5 or 12,5");
        };
        let trial = self.trial(step)?;
        let answer = self.evaluator.value(&question.answer, self.scope(&trial))?;
        let margin = self.evaluator.value(&question.within, self.scope(&trial))?;
        let is_right = (given - answer).abs() <= margin;
        let reply = match is_right {
            true => "",
            false if given < answer => "That is too low.",
            false => "That is too high.",
        };
        let shown = format!("{bare} {}", question.unit).trim().to_owned();
        Ok((shown, is_right, reply.to_owned()))
    }

    /// A choice is marked by the student's own data, unless those bear out none of its options.
    pub(in crate::lab) fn marking_scope<'a>(
        &'a self,
        choice: &Choice,
        trial: &'a Trial,
    ) -> Result<FormulaScope<'a>> {
        let own = self.scope(trial);
        let is_settled = self.evaluator.right_option(choice, own)?.is_some();
        Ok(if is_settled { own } else { trial.scope() })
    }

    pub(super) fn mark_option(
        &self,
        step: &LabStep,
        choice: &Choice,
        number: usize,
    ) -> Result<GivenAnswer> {
        let option = &choice.options[option_index(choice, number)?];
        let trial = self.trial(step)?;
        let scope = self.scope(&trial);
        let is_right = self
            .evaluator
            .holds(&option.when, self.marking_scope(choice, &trial)?)?;
        let shown = self.evaluator.prose(&option.text, scope)?;
        let reply = self.evaluator.prose(&option.reply, scope)?;
        Ok((shown, is_right, reply))
    }
}
