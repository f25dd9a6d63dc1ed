//! EnergyPlus `.epw` files: a typical year, hour by hour, made of months of different years.

use super::hourly;
use super::reading::{ParsedWeather, RAIN, WeatherRow};
use crate::input::{Problem, Result, Text, parse_date};
use crate::model::environment::Site;

/// The year that a typical one is given; with a 29 February, the leap year before it.
const YEAR: i16 = 2001;

// An hour's fields, from 0.
const DRY_BULB_FIELD: usize = 6;
const RADIATION_FIELD: usize = 13;
const RAIN_FIELD: usize = 33;

fn cells(line: &str) -> Vec<String> {
    let separator = [';', '\t']
        .into_iter()
        .find(|separator| line.matches(*separator).count() > 8)
        .unwrap_or(',');
    line.split(separator)
        .map(|cell| cell.trim().trim_matches('"').replace(',', "."))
        .collect()
}

fn location(text: &Text) -> Option<Vec<String>> {
    text.body
        .lines()
        .take(10)
        .map(cells)
        .find(|cells| cells.len() > 8 && cells[0].eq_ignore_ascii_case("location"))
}

/// Whether the text starts as an EPW file does.
pub fn recognises(text: &Text) -> bool {
    location(text).is_some_and(|cells| cells[6].parse::<f64>().is_ok())
}

/// One row. Each field has its own mark for "missing", at or above which it is no value.
fn hour(year: i16, line: usize, cells: &[String]) -> Result<WeatherRow> {
    let value = |field: usize, missing: f64| match cells.get(field).map(|cell| cell.parse::<f64>())
    {
        None if field > RADIATION_FIELD => Ok(None),
        Some(Ok(number)) if number.is_finite() => Ok((number < missing).then_some(number)),
        _ => Err(Problem::new(
            format_args!("field {} is not a number", field + 1),
            "download the file again",
        )),
    };
    let air_c = value(DRY_BULB_FIELD, 99.9)?;
    let radiation_mj = value(RADIATION_FIELD, 9999.0)?.map(|wh| 0.0036 * wh);
    let date = parse_date(&format!("{year}-{}-{}", cells[1], cells[2]))?;
    let rain_mm = value(RAIN_FIELD, 999.0)?;
    Ok(WeatherRow {
        line,
        date,
        values: [air_c, air_c, rain_mm, radiation_mj, None],
    })
}

pub fn read(text: &Text) -> Result<ParsedWeather> {
    let site = location(text)
        .and_then(|cells| Site::possible(cells[6].parse().ok()?, cells[7].parse().ok()?));
    let rows = || {
        (1..)
            .zip(text.body.lines())
            .filter(|(_, line)| {
                line.trim_start_matches([' ', '"'])
                    .starts_with(|c: char| c.is_ascii_digit())
            })
            .map(|(line, content)| (line, cells(content)))
    };
    let year = YEAR
        - i16::from(rows().any(|(_, cells)| cells.get(1..3).is_some_and(|day| day == ["2", "29"])));
    let hours: Vec<WeatherRow> = rows()
        .map(|(line, cells)| hour(year, line, &cells).map_err(|problem| text.blame(line, problem)))
        .collect::<Result<_>>()?;
    let mut entries = hourly::days(&hours, false);
    let mut notes = vec![format!(
        "it is a typical year, and is given the dates of {year}"
    )];
    if entries
        .iter()
        .all(|day| day.values[RAIN].is_none_or(|mm| mm == 0.0))
    {
        for day in entries.iter_mut() {
            day.values[RAIN] = None;
        }
        notes.push("it records no rain, which is not taken for a dry year".to_owned());
    }
    Ok(ParsedWeather {
        format: "EnergyPlus",
        site,
        entries,
        unused_columns: Vec::new(),
        notes,
    })
}
