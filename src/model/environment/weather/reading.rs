//! What the readers of all weather formats give: days of five variables, in the model's units.

use std::ops::RangeInclusive;

use jiff::civil::Date;

use crate::input::{Problem, Result};
use crate::model::environment::Site;

/// The values of one day, in the order of [`VARIABLES`].
pub type DayValues = [Option<f64>; VARIABLES.len()];

// Indices into a day's values.
pub const TMIN: usize = 0;
pub const TMAX: usize = 1;
pub const RAIN: usize = 2;
pub const RADIATION: usize = 3;
pub const SUNSHINE: usize = 4;

/// A number, unless it is one of the usual marks for "missing".
pub fn present(value: f64) -> Option<f64> {
    (![-99.0, -99.9, -999.0, -999.9, -9999.0, 9999.9, 32_766.0].contains(&value)).then_some(value)
}

/// One of the things that a weather file may hold.
pub struct WeatherVariable {
    /// Its column in a clean table.
    pub column: &'static str,
    unit: &'static str,
    /// What has been seen on Earth, with a margin.
    possible: RangeInclusive<f64>,
}

impl WeatherVariable {
    fn refusal(&self, value: f64, date: Date) -> Problem {
        let cause = format!(
            "{} is {value} on {date}, which is not possible",
            self.column
        );
        let mend = format!(
            "give it in {}, from {} to {}, or leave it blank; for a whole column in another unit, \
             name that in its header, or see `--units`",
            self.unit,
            self.possible.start(),
            self.possible.end()
        );
        Problem::new(cause, mend)
    }
}

/// Minimum and maximum temperature, rain, radiation and sunshine.
pub const VARIABLES: [WeatherVariable; 5] = [
    WeatherVariable {
        column: "tmin_c",
        unit: "°C",
        possible: -90.0..=45.0,
    },
    WeatherVariable {
        column: "tmax_c",
        unit: "°C",
        possible: -90.0..=60.0,
    },
    WeatherVariable {
        column: "rain_mm",
        unit: "mm",
        possible: 0.0..=2000.0,
    },
    WeatherVariable {
        column: "radiation_mj",
        unit: "MJ/m² per day",
        possible: 0.0..=50.0,
    },
    WeatherVariable {
        column: "sunshine_h",
        unit: "hours",
        possible: 0.0..=24.0,
    },
];

/// A day, or an hour, as a reader found it.
pub struct WeatherRow {
    /// Its line in the file, from 1.
    pub line: usize,
    pub date: Date,
    pub values: DayValues,
}

impl WeatherRow {
    /// The values, unless one is impossible.
    pub fn checked(&self) -> Result<DayValues> {
        for (value, variable) in self.values.iter().zip(&VARIABLES) {
            if let Some(value) = value.filter(|value| !variable.possible.contains(value)) {
                return Err(variable.refusal(value, self.date));
            }
        }
        match self.values {
            [Some(tmin), Some(tmax), ..] if tmin > tmax => Err(Problem::new(
                format_args!(
                    "the minimum temperature, {tmin}, is above the maximum, {tmax}, on {}",
                    self.date
                ),
                "correct the day, or check that the two columns are not swapped",
            )),
            values => Ok(values),
        }
    }
}

/// What a reader found in one file.
pub struct ParsedWeather {
    /// As shown to the user.
    pub format: &'static str,
    /// The site, where the file names it.
    pub site: Option<Site>,
    /// The days, in the file's order.
    pub entries: Vec<WeatherRow>,
    /// The names of columns that were not used.
    pub unused_columns: Vec<String>,
    /// What was taken for granted.
    pub notes: Vec<String>,
}

impl ParsedWeather {
    pub fn empty(format: &'static str) -> Self {
        Self {
            format,
            site: None,
            entries: Vec::new(),
            unused_columns: Vec::new(),
            notes: Vec::new(),
        }
    }
}
