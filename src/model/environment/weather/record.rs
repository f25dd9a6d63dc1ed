//! Measured weather: the days of one or more files, joined, with short gaps filled.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use jiff::civil::Date;

use super::read_as::{ReadAs, Role, column_mend};
use super::reading::{
    DayValues, ParsedWeather, Place, RADIATION, RAIN, SUNSHINE, TMAX, TMIN, UsedColumn, VARIABLES,
    WeatherRow,
};
#[cfg(any(test, feature = "viewer"))]
use super::stored;
use super::{Day, checks, files};
#[cfg(any(test, feature = "viewer"))]
use crate::input::Text;
use crate::input::{Problem, Result, printable};
use crate::model::environment::Site;
use crate::model::environment::calendar::add_days;

/// The most files that make one record.
const MAX_FILES: usize = 500;

/// A run of days without a value is filled if it is no longer than this.
pub const SHORT_GAP_DAYS: i64 = 3;

/// A file that went into a record, and how it was read.
#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The path as the user gave it, and then the name in a zip.
    pub name: String,
    pub format: &'static str,
    pub used_columns: Vec<UsedColumn>,
    /// The names of its columns that were not used.
    pub unused_columns: Vec<String>,
    /// What was taken for granted in reading it.
    pub notes: Vec<String>,
    /// What was left out, or may be wrong.
    pub warnings: Vec<String>,
}

impl SourceFile {
    /// Its name without its folders.
    pub fn file_name(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    /// Sentences that say which columns were read, in which units, and what was taken for granted.
    pub fn account(&self) -> Vec<String> {
        let used = |used: &UsedColumn| {
            let unit = used
                .unit
                .map_or(String::new(), |unit| format!(" in {unit}"));
            format!("{} from `{}`{unit}", used.holds, used.column)
        };
        let used: Vec<String> = self.used_columns.iter().map(used).collect();
        let unused = (!self.unused_columns.is_empty())
            .then(|| format!("columns not used: {}", self.unused_columns.join(", ")));
        let lines = [used.join(", ")]
            .into_iter()
            .chain(unused)
            .chain(self.notes.clone());
        lines.map(|line| printable(&line)).collect()
    }
}

/// The days of one or more files; never empty. Where a date is repeated, the last row counts, for
/// the variables that its file has.
#[derive(Clone, Debug)]
pub struct WeatherRecord {
    /// The days that have a row.
    pub days: BTreeMap<Date, DayValues>,
    /// The place of the first file that names one.
    pub place: Option<Place>,
    /// The files that were opened.
    pub paths: Vec<PathBuf>,
    pub sources: Vec<SourceFile>,
    /// How many rows replaced an earlier one.
    pub repeated_dates: usize,
}

impl WeatherRecord {
    /// Reads files of any known format as one record.
    pub fn read(paths: &[impl AsRef<Path>], read_as: &ReadAs) -> Result<Self> {
        if paths.len() > MAX_FILES {
            let cause = format!(
                "{} weather files are over the limit of {MAX_FILES}",
                paths.len()
            );
            return Err(Problem::new(cause, "name only the years needed"));
        }
        let mut record = Self::join(paths, read_as, |path, read_as| {
            files::read_path(path.as_ref(), read_as)
        })?;
        record.paths = paths.iter().map(|path| path.as_ref().to_owned()).collect();
        Ok(record)
    }

    /// Reads one text of any known format.
    #[cfg(any(test, feature = "viewer"))]
    pub fn parse(text: &Text, read_as: &ReadAs) -> Result<Self> {
        Self::join(&[text], read_as, |text, read_as| {
            Ok(vec![(text.name.clone(), files::read_text(text, read_as)?)])
        })
    }

    fn join<T>(
        inputs: &[T],
        read_as: &ReadAs,
        read: impl Fn(&T, &ReadAs) -> Result<Vec<(String, ParsedWeather)>>,
    ) -> Result<Self> {
        read_as.check()?;
        let mut record = Self {
            days: BTreeMap::new(),
            place: None,
            paths: Vec::new(),
            sources: Vec::new(),
            repeated_dates: 0,
        };
        let mut read_as = read_as.clone();
        for input in inputs {
            for (name, reading) in read(input, &read_as)? {
                // The years of the next file are most likely near those of this one.
                read_as.expected_year = read_as
                    .expected_year
                    .or(reading.entries.last().map(|day| day.date.year()));
                record.add(name, reading);
            }
        }
        if record.days.is_empty() {
            return Err(Problem::new(
                "no weather file is named",
                "name at least one",
            ));
        }
        Ok(record)
    }

    fn add(&mut self, name: String, mut reading: ParsedWeather) {
        let held: Vec<usize> = (0..VARIABLES.len())
            .filter(|&variable| reading.values_of(variable).next().is_some())
            .collect();
        let mut crossed = Vec::new();
        for entry in &reading.entries {
            let day = self.days.entry(entry.date).or_default();
            self.repeated_dates +=
                usize::from(held.iter().any(|&variable| day[variable].is_some()));
            for &variable in &held {
                day[variable] = entry.values[variable];
            }
            // Only files that each hold one of the extremes can have them cross here.
            if day[TMIN]
                .zip(day[TMAX])
                .is_some_and(|(tmin, tmax)| tmin > tmax)
            {
                day[..=TMAX].fill(None);
                crossed.push(entry.line);
            }
        }
        reading.warn_of_lines(
            &crossed,
            "with the other file, the minimum is above the maximum; both are set aside",
        );
        if let Some((first, own)) = self
            .place
            .zip(reading.place)
            .filter(|(first, own)| !first.site().is_near(own.site()))
        {
            reading.warnings.push(format!(
                "it is from latitude {}, longitude {}, and an earlier file from {}, {}, which is the site that is used",
                own.latitude, own.site().longitude, first.latitude, first.site().longitude
            ));
        }
        self.place = self.place.or(reading.place);
        self.sources.push(SourceFile {
            name,
            format: reading.format,
            used_columns: reading.used_columns,
            unused_columns: reading.unused_columns,
            notes: reading.notes,
            warnings: reading.warnings,
        });
    }

    /// The site, where a file names one.
    pub fn site(&self) -> Option<Site> {
        self.place.map(Place::site)
    }

    /// The warnings of all files, each with its file's name, and one if a temperature was not found.
    pub fn warnings(&self) -> Vec<String> {
        let of_source = |source: &SourceFile| -> Vec<String> {
            let named = |warning: &String| {
                let joint = if warning.starts_with("line") {
                    ","
                } else {
                    ":"
                };
                format!("{}{joint} {warning}", source.file_name())
            };
            source.warnings.iter().map(named).collect()
        };
        let mut warnings: Vec<String> = self.sources.iter().flat_map(of_source).collect();
        let lacks = |variable: &usize| {
            let roles = [Role::VARIABLES[*variable], Role::Temperature].map(Role::name);
            let mut used = self.sources.iter().flat_map(|source| &source.used_columns);
            used.all(|used| !roles.contains(&used.holds))
        };
        let has_others = self
            .sources
            .iter()
            .any(|source| !source.unused_columns.is_empty());
        if let Some(variable) = [TMIN, TMAX].into_iter().find(lacks).filter(|_| has_others) {
            let role = Role::VARIABLES[variable];
            warnings.push(format!(
                "no column of {} was recognised. If there is one, {}",
                role.name(),
                column_mend(role, "2")
            ));
        }
        warnings.iter().map(|warning| printable(warning)).collect()
    }

    /// The warning for radiation or sunshine that the sky at a latitude cannot give.
    pub fn over_the_sky(&self, latitude: f64) -> Option<String> {
        let problem = |(date, values): (&Date, &DayValues)| {
            let row = WeatherRow::day(0, *date, *values);
            [RADIATION, SUNSHINE]
                .into_iter()
                .find_map(|variable| checks::require_under_sky(&row, variable, latitude).err())
        };
        let mut problems = self.days.iter().filter_map(problem);
        let first = problems.next()?;
        Some(format!(
            "{}; {} over it in all. Check the latitude, its sign, and the unit",
            first.cause(),
            match 1 + problems.count() {
                1 => "1 day is".to_owned(),
                count => format!("{count} days are"),
            }
        ))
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
            .map(SourceFile::file_name)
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
        stored::write(name, &self.file_names(), self.site(), &self.table())
    }

    /// The header of a clean table.
    pub fn columns() -> [&'static str; VARIABLES.len()] {
        VARIABLES.map(|variable| variable.column)
    }
}
