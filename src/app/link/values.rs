//! The values of a link's keys: choices and numbers.

use std::ops::RangeInclusive;
use std::str::FromStr;

use clap::ValueEnum;

use crate::input::{Problem, Result, suggest};

/// Reads a choice by its name on the command line. `what` names it for a refusal: "a quality".
pub fn choice<T: ValueEnum>(value: &str, what: &str) -> Result<T> {
    T::from_str(value, true).map_err(|_| {
        let mend = suggest(value, T::value_variants().iter().map(choice_name));
        Problem::new(format_args!("`{value}` is not {what}"), mend)
    })
}

pub fn choice_name(choice: &impl ValueEnum) -> String {
    let named = choice.to_possible_value().expect("no choice is skipped");
    named.get_name().to_owned()
}

pub fn number<T: FromStr + PartialOrd>(
    value: &str,
    range: RangeInclusive<T>,
    what: &str,
    mend: &str,
) -> Result<T> {
    let number = value.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| Problem::new(format_args!("`{value}` is not {what}"), mend))
}
