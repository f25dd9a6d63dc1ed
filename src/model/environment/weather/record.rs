//! Measured weather: the days of one or more files, joined, with short gaps filled.

use std::collections::BTreeMap;

use std::path::Path;

use jiff::civil::Date;

use super::reading::{DayValues, RADIATION, RAIN, SUNSHINE, TMAX, TMIN, VARIABLES};
use super::{Day, cabo, dssat, epw, stored, tabular};
use crate::input::{Hints, Problem, Result, Text};
use crate::model::environment::Site;
use crate::model::environment::calendar::add_days;

const MAX_SIZE_MB: u64 = 50;
/// The most files that make one record.
const MAX_FILES: usize = 500;

/// A run of days without a value is filled if it is no longer than this.
pub const SHORT_GAP_DAYS: i64 = 3;

/// A file that went into a record.
#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The path as the user gave it.
    pub name: String,
    pub format: &'static str,
    /// The names of its columns that were not used.
    pub unused_columns: Vec<String>,
    /// What was taken for granted in reading it.
    pub notes: Vec<String>,
}

/// The days of one or more files; never empty. Where a date is repeated, the last row counts.
#[derive(Clone, Debug)]
pub struct WeatherRecord {
    /// The days that have a row.
    pub days: BTreeMap<Date, DayValues>,
    /// The site of the first file that names one.
    pub site: Option<Site>,
    pub sources: Vec<SourceFile>,
    /// How many rows replaced an earlier one.
    pub repeated_dates: usize,
}

impl WeatherRecord {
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
        let reading = if stored::recognises(text) {
            stored::read(text)?
        } else if dssat::recognises(text) {
            dssat::read(text)?
        } else if epw::recognises(text) {
            epw::read(text)?
        } else if cabo::recognises(text) {
            cabo::read(text)?
        } else {
            tabular::read(text, hints)?
        };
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
        self.sources.push(SourceFile {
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

    /// A value or, in a short gap, the straight line between its neighbours. Rain in such a gap is
    /// 0.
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

    /// The days as one clean table, which reads back as it is. Sunshine is left out if unknown.
    pub fn table(&self) -> String {
        let has_sunshine = self.days.values().any(|values| values[SUNSHINE].is_some());
        let count = if has_sunshine {
            VARIABLES.len()
        } else {
            SUNSHINE
        };
        let mut table = format!("date,{}\n", Self::columns()[..count].join(","));
        for (date, values) in &self.days {
            let cells = values.map(|value| value.map_or(String::new(), |value| value.to_string()));
            table += &format!("{date},{}\n", cells[..count].join(","));
        }
        table
    }

    /// The record as a library entry.
    #[cfg(any(test, feature = "viewer"))]
    pub fn entry(&self, name: &str) -> String {
        stored::write(name, &self.file_names(), self.site, &self.table())
    }

    /// The header of a clean table.
    pub fn columns() -> [&'static str; VARIABLES.len()] {
        VARIABLES.map(|variable| variable.column)
    }
}
