//! Measured weather: what the readers of all formats have in common.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::Path;

use jiff::civil::Date;

use super::{Day, cabo, dssat, epw, stored, tabular};
use crate::input::{Hints, Problem, Result, Text};
use crate::model::environment::Site;
use crate::model::environment::calendar::add_days;

const MAX_SIZE_MB: u64 = 50;
/// The most files that make one record.
const MAX_FILES: usize = 500;

/// The values of one day, in the order of [`VARIABLES`].
pub type Values = [Option<f64>; VARIABLES.len()];
/// The place of the minimum temperature.
pub const TMIN: usize = 0;
/// The place of the maximum temperature.
pub const TMAX: usize = 1;
/// The place of rain.
pub const RAIN: usize = 2;
/// The place of radiation.
pub const RADIATION: usize = 3;
/// The place of sunshine.
pub const SUNSHINE: usize = 4;
/// A run of days without a value is filled if it is no longer than this.
pub const SHORT_GAP_DAYS: i64 = 3;

/// A number, unless it is one of the usual marks for "missing".
pub fn present(value: f64) -> Option<f64> {
    (![-99.0, -99.9, -999.0, -999.9, -9999.0, 9999.9, 32_766.0].contains(&value)).then_some(value)
}

/// One of the things that a weather file may hold.
pub struct Variable {
    /// Its column in a clean table.
    pub column: &'static str,
    unit: &'static str,
    /// What has been seen on Earth, with a margin.
    possible: RangeInclusive<f64>,
}

/// Minimum and maximum temperature, rain, radiation and sunshine.
pub const VARIABLES: [Variable; 5] = [
    Variable {
        column: "tmin_c",
        unit: "°C",
        possible: -90.0..=45.0,
    },
    Variable {
        column: "tmax_c",
        unit: "°C",
        possible: -90.0..=60.0,
    },
    Variable {
        column: "rain_mm",
        unit: "mm",
        possible: 0.0..=2000.0,
    },
    Variable {
        column: "radiation_mj",
        unit: "MJ/m² per day",
        possible: 0.0..=50.0,
    },
    Variable {
        column: "sunshine_h",
        unit: "hours",
        possible: 0.0..=24.0,
    },
];

/// A day as a reader found it.
pub struct Entry {
    /// Its line in the file, from 1.
    pub line: usize,
    /// Its date.
    pub date: Date,
    /// Its values.
    pub values: Values,
}

impl Entry {
    /// The values, unless one is impossible.
    fn checked(&self) -> Result<Values> {
        let values = self.values;
        for (
            value,
            Variable {
                column,
                unit,
                possible,
            },
        ) in values.iter().zip(&VARIABLES)
        {
            if let Some(value) = value.filter(|value| !possible.contains(value)) {
                let mend = format!(
                    "give it in {unit}, from {} to {}, or leave it blank; for a whole column in another unit, name that in its header, or see `--units`",
                    possible.start(),
                    possible.end()
                );
                return Err(Problem::new(
                    format_args!(
                        "{column} is {value} on {}, which is not possible",
                        self.date
                    ),
                    mend,
                ));
            }
        }
        match values {
            [Some(tmin), Some(tmax), ..] if tmin > tmax => Err(Problem::new(
                format_args!(
                    "the minimum temperature, {tmin}, is above the maximum, {tmax}, on {}",
                    self.date
                ),
                "correct the day, or check that the two columns are not swapped",
            )),
            _ => Ok(values),
        }
    }
}

/// What a reader found in one file.
pub struct Reading {
    /// The name of the format.
    pub format: &'static str,
    /// The site, where the file names it.
    pub site: Option<Site>,
    /// The days, in the file's order.
    pub entries: Vec<Entry>,
    /// The names of columns that were not used.
    pub unused_columns: Vec<String>,
    /// What was taken for granted.
    pub notes: Vec<String>,
}

/// A file that went into a record.
#[derive(Clone, Debug)]
pub struct Source {
    /// Its path.
    pub name: String,
    /// The format that it was read as.
    pub format: &'static str,
    /// The names of its columns that were not used.
    pub unused_columns: Vec<String>,
    /// What was taken for granted in reading it.
    pub notes: Vec<String>,
}

/// The days of one or more files; never empty. Where a date is repeated, the last row counts.
#[derive(Clone, Debug)]
pub struct Record {
    /// The days that have a row.
    pub days: BTreeMap<Date, Values>,
    /// The site of the first file that names one.
    pub site: Option<Site>,
    /// The files.
    pub sources: Vec<Source>,
    /// How many rows replaced an earlier one.
    pub repeated_dates: usize,
}

impl Record {
    /// Reads files of any known format as one record.
    pub fn read(paths: &[impl AsRef<Path>], hints: Hints) -> Result<Self> {
        if paths.len() > MAX_FILES {
            return Err(Problem::new(
                format_args!(
                    "{} weather files are over the limit of {MAX_FILES}",
                    paths.len()
                ),
                "name only the years needed",
            ));
        }
        Self::parse(
            paths
                .iter()
                .map(|path| Text::read(path.as_ref(), MAX_SIZE_MB)),
            hints,
        )
    }

    /// Joins texts of any known format.
    pub fn parse(texts: impl IntoIterator<Item = Result<Text>>, hints: Hints) -> Result<Self> {
        let mut record = Self {
            days: BTreeMap::new(),
            site: None,
            sources: Vec::new(),
            repeated_dates: 0,
        };
        for text in texts {
            record.add(&text?, hints)?;
        }
        if record.days.is_empty() {
            return Err(Problem::new(
                "no weather file is named",
                "name at least one",
            ));
        }
        Ok(record)
    }

    fn add(&mut self, text: &Text, hints: Hints) -> Result<()> {
        let reading = match () {
            () if stored::recognises(text) => stored::read(text),
            () if dssat::recognises(text) => dssat::read(text),
            () if epw::recognises(text) => epw::read(text),
            () if cabo::recognises(text) => cabo::read(text),
            () => tabular::read(text, hints),
        }?;
        if reading.entries.is_empty() {
            return Err(Problem::new(
                "the file has a header and no days",
                "add one row for each day",
            )
            .at(&text.name));
        }
        for entry in &reading.entries {
            let values = entry
                .checked()
                .map_err(|problem| text.blame(entry.line, problem))?;
            self.repeated_dates += usize::from(self.days.insert(entry.date, values).is_some());
        }
        self.site = self.site.or(reading.site);
        self.sources.push(Source {
            name: text.name.clone(),
            format: reading.format,
            unused_columns: reading.unused_columns,
            notes: reading.notes,
        });
        Ok(())
    }

    /// A value as it was measured.
    pub fn measured(&self, date: Date, variable: usize) -> Option<f64> {
        self.days.get(&date)?[variable]
    }

    /// A value or, in a short gap, the straight line between its neighbours. Rain in such a gap is 0.
    pub fn filled(&self, date: Date, variable: usize) -> Option<f64> {
        self.measured(date, variable).or_else(|| {
            let nearest = |way: i64| {
                (1..=SHORT_GAP_DAYS).find_map(|days| {
                    Some((days, self.measured(add_days(date, way * days), variable)?))
                })
            };
            let (back, before) = nearest(-1)?;
            let (on, after) = nearest(1)?;
            let between = if variable == RAIN {
                0.0
            } else {
                before + (after - before) * back as f64 / (back + on) as f64
            };
            (back + on - 1 <= SHORT_GAP_DAYS).then_some(between)
        })
    }

    /// The day's weather, unless a temperature is missing for long.
    pub fn day(&self, date: Date) -> Option<Day> {
        let low_c = self.filled(date, TMIN)?;
        let high_c = self.filled(date, TMAX)?;
        let rain_mm = self.filled(date, RAIN);
        let is_filled = [TMIN, TMAX, RAIN]
            .into_iter()
            .any(|variable| self.measured(date, variable) != self.filled(date, variable));
        let [radiation_mj, sunshine_h] =
            [RADIATION, SUNSHINE].map(|variable| self.measured(date, variable));
        Some(Day {
            tmin_c: low_c.min(high_c),
            tmax_c: high_c.max(low_c),
            rain_mm,
            radiation_mj,
            sunshine_h,
            is_filled,
        })
    }

    /// The first and last dates.
    pub fn span(&self) -> (Date, Date) {
        let end = |date: Option<&Date>| *date.expect("a record is never empty");
        (
            end(self.days.keys().next()),
            end(self.days.keys().next_back()),
        )
    }

    /// The files' names, without their folders.
    pub fn file_names(&self) -> String {
        self.sources
            .iter()
            .filter_map(|source| source.name.rsplit(['/', '\\']).next())
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// The header of a clean table.
    pub fn columns() -> [&'static str; VARIABLES.len()] {
        VARIABLES.map(|variable| variable.column)
    }
}
