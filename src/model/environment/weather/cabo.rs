//! CABO files, of WOFOST and PCSE: `*` comments, a line about the site, and nine numbers for each
//! day.

use super::reading::{ParsedWeather, WeatherRow, present};
use crate::input::{Problem, Result, Text, day_of_year};
use crate::model::environment::Site;

/// The station number of a row of quality flags.
const FLAGS: f64 = -999.0;

fn rows(text: &Text) -> impl Iterator<Item = (usize, Option<Vec<f64>>)> {
    let number = |word: &str| {
        word.replace(',', ".")
            .parse::<f64>()
            .ok()
            .filter(|number| number.is_finite())
    };
    let lines = (1..)
        .zip(text.body.lines())
        .filter(|(_, line)| !line.trim().is_empty() && !line.trim_start().starts_with(['*', '#']));
    lines
        .map(move |(line, content)| (line, content.split_whitespace().map(number).collect()))
        .skip_while(|(_, numbers): &(_, Option<Vec<f64>>)| numbers.is_none())
}

/// Whether the first rows of numbers are a site's and a day's.
pub fn recognises(text: &Text) -> bool {
    rows(text)
        .take(2)
        .map(|(_, numbers)| numbers.map_or(0, |numbers| numbers.len()))
        .eq([5, 9])
}

pub fn read(text: &Text) -> Result<ParsedWeather> {
    let mut reading = ParsedWeather::empty("CABO");
    // Angstrom coefficients above 0 say that the fourth column is sunshine, and not radiation.
    let mut is_sunshine = false;
    for (line, numbers) in rows(text) {
        let refuse = |cause: &str, mend: &str| text.blame(line, Problem::new(cause, mend));
        match numbers.as_deref() {
            Some(&[longitude, latitude, _, a, b]) if latitude.abs() <= 90.0 => {
                reading.site = Site::possible(latitude, longitude);
                is_sunshine = a > 0.0 && b > 0.0;
            }
            Some(&[FLAGS, ..]) => {}
            Some(&[_, year, day, light, tmin, tmax, _, _, rain]) => {
                let date = day_of_year(year as i16, day as i16).ok_or_else(|| {
                    refuse(
                        "this is not a possible date",
                        "give a year of four digits, and a day from 1 to 366",
                    )
                })?;
                let (sunshine_h, radiation_kj) = if is_sunshine {
                    (present(light), None)
                } else {
                    (None, present(light))
                };
                reading.entries.push(WeatherRow {
                    line,
                    date,
                    values: [
                        present(tmin),
                        present(tmax),
                        present(rain),
                        radiation_kj.map(|kj| kj / 1000.0),
                        sunshine_h,
                    ],
                });
            }
            _ => {
                return Err(refuse(
                    "this row is not nine numbers",
                    "give station, year, day, radiation, both temperatures, vapour, wind and rain, with -99 for missing",
                ));
            }
        }
    }
    Ok(reading)
}
