//! What is known of the services whose tables users download: their names, sites, units and codes.

use super::columns::{self, Column, UnitConversion, named};
use crate::input::{Problem, Result, Table, Text, UnitSystem};
use crate::model::environment::Site;

/// Who made a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provider {
    Apsim,
    Power,
    OpenMeteo,
    Noaa,
    Meteostat,
    Cma,
    Unknown,
}

impl Provider {
    /// Recognises one by its column names.
    pub fn of(header: &[String]) -> Self {
        let has = |prefix: &str| header.iter().any(|column| column.starts_with(prefix));
        let has_any = |names: &str| named(header, names).is_some();
        if has("t2m") || has("prectot") {
            Self::Power
        } else if has("temperature2m") {
            Self::OpenMeteo
        } else if has("tairm") || has("prcp2020") || has("区站号") || has("2020时") {
            Self::Cma
        } else if has("radn") && has("maxt") {
            Self::Apsim
        } else if has("wspd") && has("tmin") {
            Self::Meteostat
        } else if has_any("station") && has_any("prcp tobs tavg name tmaxattributes") {
            Self::Noaa
        } else {
            Self::Unknown
        }
    }

    pub fn format(self) -> &'static str {
        match self {
            Self::Apsim => "APSIM",
            Self::Power => "NASA POWER",
            Self::OpenMeteo => "Open-Meteo",
            Self::Noaa => "NOAA Climate Data Online",
            Self::Meteostat => "Meteostat",
            Self::Cma => "China Meteorological Administration",
            Self::Unknown => "daily CSV",
        }
    }

    /// The units of the temperature and rain columns that name none. NOAA and CMA each have
    /// several, which their digits tell apart.
    pub fn units(
        self,
        table: &Table,
        temperatures: &[Column],
        rain: Option<Column>,
    ) -> Result<UnitSystem> {
        let values = |column: &Column| -> Vec<f64> {
            table
                .rows
                .iter()
                .filter_map(|row| self.decode(row.number(column.index).ok()??))
                .collect()
        };
        let degrees: Vec<f64> = temperatures
            .iter()
            .filter(|column| column.scale.is_none())
            .flat_map(values)
            .collect();
        let rain: Vec<f64> = rain.iter().flat_map(values).collect();
        let are_whole = |values: &[f64]| values.iter().all(|value| value.fract() == 0.0);
        let hottest = degrees
            .iter()
            .fold(0.0, |hottest: f64, degrees| hottest.max(degrees.abs()));
        let mean = degrees.iter().sum::<f64>() / degrees.len() as f64;
        match self {
            Self::Cma if are_whole(&degrees) && are_whole(&rain) => Ok(UnitSystem::Tenths),
            Self::Noaa if !are_whole(&degrees) => Ok(UnitSystem::Metric),
            Self::Noaa
                if !degrees.is_empty()
                    && rain
                        .iter()
                        .any(|depth| (depth * 10.0 - (depth * 10.0).round()).abs() > 0.01) =>
            {
                Ok(UnitSystem::Imperial)
            }
            Self::Noaa if hottest > 135.0 && are_whole(&rain) => Ok(UnitSystem::Tenths),
            Self::Noaa => Err(unnamed_units()),
            // No place is this warm for weeks on end.
            _ if degrees.len() > 20 && mean > 42.0 => Err(unnamed_units()),
            _ => Ok(UnitSystem::Metric),
        }
    }

    /// A cell's number with codes taken out: missing values and, from CMA, traces and kinds of
    /// precipitation.
    pub fn decode(self, value: f64) -> Option<f64> {
        match self {
            Self::Cma if value == 32_700.0 || value == 999_990.0 => Some(0.0),
            Self::Cma if value > 32_700.0 => None,
            Self::Cma if value >= 30_000.0 => Some(value % 1000.0),
            // In tenths, -99 is a cold night.
            Self::Cma | Self::Noaa => (value != -9999.0).then_some(value),
            _ => super::reading::present(value),
        }
    }
}

fn unnamed_units() -> Problem {
    Problem::new(
        "the table names no units, and its values do not show which they are",
        "say which, with `--units metric`, `imperial` or `tenths`, or in a scenario with `read_as: (units: Imperial)`",
    )
}

fn preamble(text: &Text, table: &Table) -> String {
    text.body
        .lines()
        .take(table.header_line - 1)
        .collect::<Vec<_>>()
        .join("\n")
        .to_lowercase()
}

/// The unit of radiation that NASA POWER gives above its table, where it depends on the community
/// chosen.
pub fn declared_radiation(text: &Text, table: &Table) -> Option<UnitConversion> {
    let above = preamble(text, table);
    let (_, unit) = above
        .lines()
        .find(|line| {
            line.trim_start_matches('"')
                .starts_with("allsky_sfc_sw_dwn")
        })?
        .rsplit_once('(')?;
    columns::energy(&unit.replace(|c: char| !c.is_alphanumeric(), ""))
}

/// The site, from columns of the table, a small table above it, or words above it.
pub fn site(text: &Text, table: &Table) -> Option<Site> {
    let above = preamble(text, table);
    site_in_columns(table)
        .or_else(|| site_in_small_table(&above))
        .or_else(|| {
            let latitude = number_after("latitude", &above)?;
            Site::possible(latitude, number_after("longitude", &above).unwrap_or(0.0))
        })
}

/// The columns of latitude and longitude.
fn site_columns(header: &[String]) -> Option<[usize; 2]> {
    Some([
        named(header, "latitude lat 纬度")?,
        named(header, "longitude lon long 经度")?,
    ])
}

fn site_in_columns(table: &Table) -> Option<Site> {
    let row = table.rows.first()?;
    let [north, east] = site_columns(&table.columns)?;
    Site::possible(row.number(north).ok()??, row.number(east).ok()??)
}

fn site_in_small_table(preamble: &str) -> Option<Site> {
    let lines: Vec<_> = preamble
        .lines()
        .skip_while(|line| !line.contains("latitude"))
        .filter(|line| line.contains(char::is_alphanumeric))
        .take(2)
        .collect();
    let text = Text {
        name: String::new(),
        body: lines.join("\n"),
    };
    site_in_columns(&Table::find(&text, |header| site_columns(header).is_some()).ok()??)
}

/// The first number that follows the word, as in `latitude = -27,5`.
fn number_after(word: &str, text: &str) -> Option<f64> {
    text.match_indices(word).find_map(|(at, _)| {
        let rest = text[at + word.len()..].trim_start_matches([' ', '=', ':', '\t']);
        let digits = rest.split(|c: char| !"0123456789.,-".contains(c)).next()?;
        digits.trim_end_matches(',').replace(',', ".").parse().ok()
    })
}

/// Open-Meteo puts an hourly table above a daily one. Gives the text with all but its best table
/// blanked.
pub fn best_section(text: &Text) -> Option<Text> {
    let is_header = |line: &str| {
        line.len() < 10_000
            && line
                .to_lowercase()
                .trim_start_matches(['"', ' '])
                .starts_with("time")
            && line.contains('(')
    };
    let headers: Vec<(usize, &str)> = text
        .body
        .lines()
        .enumerate()
        .filter(|(_, line)| is_header(line))
        .collect();
    if headers.iter().all(|(_, header)| *header == headers[0].1) {
        return None;
    }
    let with = |name: &str| {
        headers
            .iter()
            .rposition(|(_, header)| header.to_lowercase().contains(name))
    };
    let best = with("temperature_2m_max").or(with("temperature_2m"))?;
    let kept = headers[best].0..headers.get(best + 1).map_or(usize::MAX, |(line, _)| *line);
    let lines = text.body.lines().enumerate().map(|(line, content)| {
        if line < headers[0].0 || kept.contains(&line) {
            content
        } else {
            ""
        }
    });
    Some(Text {
        name: text.name.clone(),
        body: lines.collect::<Vec<_>>().join("\n"),
    })
}
