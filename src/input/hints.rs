//! What a user says of a table that cannot speak for itself.

use serde::Deserialize;

/// The order of day, month and year in dates that are all numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[allow(clippy::enum_variant_names, reason = "users write these names")]
pub enum DateOrder {
    /// 15/10/2008
    DayFirst,
    /// 10/15/2008
    MonthFirst,
    /// 08/10/15
    YearFirst,
}

/// The units of temperature and rain in columns that name none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename = "Units")]
pub enum UnitSystem {
    /// °C and mm
    Metric,
    /// °F and inches
    Imperial,
    /// Tenths of a °C, of a mm and of an hour
    Tenths,
}

/// The flags `--dates` and `--units`, or a scenario's `read_as`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, clap::Args)]
#[serde(deny_unknown_fields, rename = "ReadAs")]
pub struct Hints {
    /// Which comes first in dates such as 03/04/2008
    #[arg(long, value_enum, ignore_case = true)]
    pub dates: Option<DateOrder>,
    /// The units of columns that name none
    #[arg(long, value_enum, ignore_case = true)]
    pub units: Option<UnitSystem>,
}
