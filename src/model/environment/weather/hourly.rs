//! Days from their hours.

use super::reading::{RADIATION, TMAX, TMIN, WeatherRow};

/// Extremes need this share of a day's readings; sums need them all.
const ENOUGH: f64 = 0.8;

/// Joins the rows of each date. Radiation is a mean if it was given as a flux, and else a sum.
pub fn days(hours: &[WeatherRow], radiation_is_flux: bool) -> Vec<WeatherRow> {
    let by_day = || hours.chunk_by(|a, b| a.date == b.date);
    let mut lengths: Vec<usize> = by_day().map(<[WeatherRow]>::len).collect();
    lengths.sort_unstable();
    let usual = lengths.get(lengths.len() / 2).copied().unwrap_or_default() as f64;
    let day = |rows: &[WeatherRow]| {
        let values = std::array::from_fn(|variable| {
            let present = || rows.iter().filter_map(|row| row.values[variable]);
            let count = present().count() as f64;
            // A clock that goes forward takes an hour from the day.
            let is_whole = count == rows.len() as f64 && count >= 0.95 * usual;
            let rounded = |sum: f64| (sum * 1e4).round() / 1e4;
            match variable {
                TMIN => present()
                    .reduce(f64::min)
                    .filter(|_| count >= ENOUGH * usual),
                TMAX => present()
                    .reduce(f64::max)
                    .filter(|_| count >= ENOUGH * usual),
                RADIATION if radiation_is_flux => {
                    is_whole.then(|| rounded(present().sum::<f64>() / count))
                }
                _ => is_whole.then(|| rounded(present().sum())),
            }
        });
        WeatherRow {
            line: rows[0].line,
            date: rows[0].date,
            values,
        }
    };
    by_day().map(day).collect()
}
