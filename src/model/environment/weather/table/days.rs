//! From the rows of a table to its days: parts of days are joined, and totals taken apart.

use std::collections::HashSet;

use super::header::Header;
use super::layout::Layout;
use super::scales::split_unit;
use super::sheet::Sheet;
use super::stamps::Stamp;
use crate::input::{Problem, Result, Row, counted};
use crate::model::environment::calendar::add_days;
use crate::model::environment::sun::daylight_h;
use crate::model::environment::weather::hourly::Joining;
use crate::model::environment::weather::read_as::{Role, column_mend, unit_mend};
use crate::model::environment::weather::reading::{
    Flaw, ParsedWeather, RADIATION, RAIN, SUNSHINE, TMAX, VARIABLES, WeatherRow,
};
use crate::model::environment::weather::units::{Quantity, Unit};
use crate::model::environment::weather::{hourly, nights, running_totals};

/// With fewer readings of the air a day, its extremes are not known.
const LEAST_READINGS: usize = 4;
/// Rows of one date without times may be parts of the day if there are this many.
const LEAST_UNTIMED_PARTS: usize = 8;
/// The most rows that are taken for a logger's events, as a share of all. More are blank nights.
const MOST_EVENTS: f64 = 0.15;
/// The most days over which one total of rain is spread.
const MOST_DAYS_IN_TOTAL: f64 = 31.0;

/// Whether most days have several rows, at different times. Without times, the rows of a day must
/// stand together and have no extremes: else they may be stations, or days of different months.
pub fn are_parts_of_days(dated: &[(&Row, Stamp)], has_extremes: bool) -> bool {
    let mut stamps: Vec<Stamp> = dated.iter().map(|(_, stamp)| *stamp).collect();
    let count_days = |stamps: &[Stamp]| stamps.chunk_by(|a, b| a.0 == b.0).count();
    let runs = count_days(&stamps);
    stamps.sort_unstable();
    stamps.dedup();
    let days = count_days(&stamps);
    let are_untimed_parts =
        stamps.len() == days && runs == days && dated.len() >= LEAST_UNTIMED_PARTS * days.max(1);
    2 * stamps.len() > 3 * days || (are_untimed_parts && !has_extremes)
}

/// Refuses parts of days of which over a third bear a time that another has.
fn require_own_times(parts: &[WeatherRow]) -> Result<(), Flaw> {
    let repeats = || {
        parts.windows(2).filter(|pair| {
            pair[0].minute.is_some_and(|minute| minute > 0)
                && (pair[0].date, pair[0].minute) == (pair[1].date, pair[1].minute)
        })
    };
    match repeats()
        .next()
        .filter(|_| 3 * repeats().count() > parts.len())
    {
        Some(pair) => {
            let cause = format!(
                "{} of {} rows repeat a time with other values",
                repeats().count(),
                parts.len()
            );
            let mend = format!(
                "keep the rows of one station; if they are minutes apart, {}",
                column_mend(Role::Minute, "3")
            );
            Err(Flaw {
                line: pair[1].line,
                problem: Problem::new(cause, mend),
            })
        }
        None => Ok(()),
    }
}

/// Joins the entries, which are parts of days.
pub fn join_parts(reading: &mut ParsedWeather, layout: &Layout) -> Result<(), Flaw> {
    let mut parts = std::mem::take(&mut reading.entries);
    parts.sort_by_key(|row| (row.date, row.minute));
    drop_events(&mut parts, reading);
    count_midnight_as_end(&mut parts);
    // Downloads that overlap repeat rows, and the hour that summer time gives back comes twice.
    let count = parts.len();
    parts.dedup_by(|row, before| {
        row.minute.is_some()
            && (row.date, row.minute, row.values) == (before.date, before.minute, before.values)
    });
    if parts.len() < count {
        reading.notes.push(match count - parts.len() {
            1 => "1 row repeats another, and counts once".to_owned(),
            rows => format!("{rows} rows repeat another, and count once"),
        });
    }
    require_own_times(&parts)?;
    let joining: [Joining; VARIABLES.len()] =
        std::array::from_fn(|variable| match layout.unit(variable) {
            Some(unit) if unit.is_rate => Joining::Rates,
            _ if layout.is_air && variable <= TMAX => Joining::Readings,
            _ => Joining::Periods,
        });
    for variable in [RAIN, RADIATION, SUNSHINE] {
        if joining[variable] != Joining::Rates
            && running_totals::undo_in_parts(&mut parts, variable, layout.is_called_total[variable])
        {
            note_running(reading, variable);
        }
    }
    for variable in [RADIATION, SUNSHINE] {
        if nights::fill_blanks(&mut parts, variable) {
            let name = Role::VARIABLES[variable].name();
            let note = format!("its {name} is blank at night, which is taken for 0");
            reading.notes.push(note);
        }
    }
    let usual = hourly::rows_a_day(&parts);
    reading.joined_rows = count;
    reading.entries = hourly::days(&parts, joining);
    reading.notes.push(format!(
        "its rows are parts of days, {usual} to a day, and were joined"
    ));
    note_days_cut_short(reading, &parts);
    if joining[RAIN] == Joining::Rates {
        reading
            .notes
            .push("its rain is a rate, and was averaged over each day".to_owned());
    }
    if layout.is_air && usual < LEAST_READINGS {
        drop_temperatures(reading, &format!("{usual} temperatures"));
    }
    Ok(())
}

/// A logger notes events, such as a download, in rows of their own. They hold no weather and lie
/// between its times of reading, and must not count as readings that are missing.
fn drop_events(parts: &mut Vec<WeatherRow>, reading: &mut ParsedWeather) {
    let is_blank = |row: &WeatherRow| row.values.iter().all(Option::is_none);
    let times: HashSet<_> = (parts.iter().filter(|row| !is_blank(row)))
        .map(|row| row.minute)
        .collect();
    let is_event = |row: &WeatherRow| !times.contains(&row.minute);
    let events = parts.iter().filter(|row| is_event(row)).count();
    if events > 0 && events as f64 <= MOST_EVENTS * parts.len() as f64 {
        parts.retain(|row| !is_event(row));
        let rows = counted(events, "row");
        let note = format!("left out for holding no weather: {rows} between the readings");
        reading.notes.push(note);
    }
}

/// Says which variables have values on a day, but too few to give the day's own. The first and the
/// last day are often cut short, so this is a warning only where most days are.
fn note_days_cut_short(reading: &mut ParsedWeather, parts: &[WeatherRow]) {
    let (mut lost, mut most_days) = (Vec::new(), 0);
    for (variable, role) in Role::VARIABLES.into_iter().enumerate() {
        let is_lost = |(rows, day): &(&[WeatherRow], &WeatherRow)| {
            day.values[variable].is_none() && rows.iter().any(|row| row.values[variable].is_some())
        };
        let days = hourly::by_day(parts).zip(&reading.entries);
        let days = days.filter(is_lost).count();
        lost.extend((days > 0).then(|| format!("{} on {}", role.name(), counted(days, "day"))));
        most_days = most_days.max(days);
    }
    let message = format!("left out for too few rows: {}", lost.join(", "));
    if 2 * most_days > reading.entries.len() {
        reading.warnings.push(message);
    } else if most_days > 0 {
        reading.notes.push(message);
    }
}

/// Rows that run from just after one midnight to another are stamped at their ends, so each row of
/// midnight belongs to the day before.
fn count_midnight_as_end(parts: &mut [WeatherRow]) {
    let [first, second, .., last] = *parts else {
        return;
    };
    let is_one_step_in = first
        .minute
        .is_some_and(|minute| minute > 0 && second.minute == Some(2 * minute));
    if is_one_step_in && last.minute == Some(0) {
        for row in parts.iter_mut().filter(|row| row.minute == Some(0)) {
            (row.date, row.minute) = (add_days(row.date, -1), Some(24 * 60));
        }
    }
}

fn note_running(reading: &mut ParsedWeather, variable: usize) {
    let name = Role::VARIABLES[variable].name();
    reading.notes.push(format!(
        "its {name} is a running total, and each row's own amount was taken from it"
    ));
}

fn drop_temperatures(reading: &mut ParsedWeather, count: &str) {
    for entry in &mut reading.entries {
        entry.values[..=TMAX].fill(None);
    }
    reading.warnings.push(format!(
        "it has {count} for each day, and a crop needs the minimum and the maximum"
    ));
}

/// The headers that the length of the day may have, if radiation is the mean of its hours.
fn daylight_names(layout: &Layout, header: &Header) -> Option<&'static str> {
    let is_flux = layout.unit(RADIATION) == Some(Unit::WATT);
    header.provider.daylight.as_deref().filter(|_| is_flux)
}

/// The columns of a total of rain over several days, and of the number of those days.
fn total_columns(header: &Header) -> Option<(usize, usize)> {
    let (total, days) = header.provider.rain_of_days.as_ref()?;
    header.names.find(total).zip(header.names.find(days))
}

/// The columns that [`finish_days`] reads besides those of the weather.
pub fn aiding_columns(layout: &Layout, header: &Header) -> Vec<usize> {
    let daylight = daylight_names(layout, header).and_then(|names| header.names.find(names));
    let totals = total_columns(header).filter(|_| layout.unit(RAIN).is_some());
    let totals = totals.into_iter().flat_map(<[usize; 2]>::from);
    totals.chain(daylight).collect()
}

/// Finishes entries that are whole days, one for each of the `rows`.
pub fn finish_days(
    reading: &mut ParsedWeather,
    layout: &Layout,
    sheet: &Sheet,
    rows: &[&Row],
) -> Result<()> {
    let provider = sheet.header.provider;
    if layout.is_air && rows.iter().all(|row| layout.pair(row).is_none()) {
        drop_temperatures(reading, "one temperature");
    }
    if let Some(names) = daylight_names(layout, &sheet.header) {
        over_daylight(reading, rows, sheet.header.names.find(names))?;
    }
    if let Some((columns, unit)) = total_columns(&sheet.header).zip(layout.unit(RAIN)) {
        spread_totals(reading, rows, columns, unit);
    }
    if running_totals::undo_in_days(&mut reading.entries, RAIN) {
        note_running(reading, RAIN);
    }
    if provider.stamps_end_days && reading.entries.iter().all(|day| day.minute == Some(0)) {
        for day in &mut reading.entries {
            day.date = add_days(day.date, -1);
        }
        reading.notes.push("a logger stamps a day with the midnight that ends it, so each row is of the day before its date".to_owned());
    }
    Ok(())
}

/// The entries hold a day's radiation as if its W/m² had lasted for 24 hours.
fn over_daylight(
    reading: &mut ParsedWeather,
    rows: &[&Row],
    seconds_column: Option<usize>,
) -> Result<()> {
    let latitude = reading.place.map(|place| place.latitude);
    if seconds_column.is_none() && latitude.is_none() {
        let cause = "its radiation is the mean of the daylight hours, and it gives neither their length nor a latitude";
        let mend = format!(
            "download it with the day length; if it is the mean of 24 hours, rename its column, or give {}",
            unit_mend(Role::Radiation, "MJ/m2")
        );
        return Err(Problem::new(cause, mend));
    }
    for (day, row) in reading.entries.iter_mut().zip(rows) {
        let seconds = seconds_column.and_then(|column| {
            row.number_in(split_unit(Quantity::Duration, row.text(column)).0)
                .ok()?
        });
        let computed =
            || latitude.map(|north| daylight_h(north, f64::from(day.date.day_of_year())));
        let hours = seconds.map(|seconds| seconds / 3600.0).or_else(computed);
        if hours.is_none() {
            let problem = Problem::new(
                "the length of the day is not a number",
                "give it in seconds",
            );
            reading.flaws.push(Flaw {
                line: row.line,
                problem,
            });
        }
        let mj = day.values[RADIATION]
            .zip(hours)
            .map(|(mj, hours)| mj * hours / 24.0);
        day.values[RADIATION] = mj.map(|mj| (mj * 1e4).round() / 1e4);
    }
    reading.notes.push(
        "its radiation is the mean of the daylight hours, and was multiplied by their length"
            .to_owned(),
    );
    Ok(())
}

/// Shares each total of several days evenly among those of them that have no rain of their own.
fn spread_totals(
    reading: &mut ParsedWeather,
    rows: &[&Row],
    (total, days): (usize, usize),
    unit: Unit,
) {
    let mut lines = Vec::new();
    for (last, row) in rows.iter().enumerate() {
        let number = |column| {
            row.number(column)
                .ok()
                .flatten()
                .filter(|&number| number >= 0.0)
        };
        let Some(total_mm) = number(total).map(|depth| unit.convert(depth)) else {
            continue;
        };
        let count = number(days).unwrap_or(1.0).clamp(1.0, MOST_DAYS_IN_TOTAL) as usize;
        let first_date = add_days(reading.entries[last].date, 1 - count as i64);
        let covered = &mut reading.entries[(last + 1).saturating_sub(count)..=last];
        let is_open = |day: &&mut WeatherRow| {
            day.date >= first_date && day.values[RAIN].is_none_or(|mm| mm == 0.0)
        };
        let open: Vec<&mut WeatherRow> = covered.iter_mut().filter(is_open).collect();
        let share_mm = (total_mm / open.len() as f64 * 1e6).round() / 1e6;
        for day in open {
            day.values[RAIN] = Some(share_mm);
        }
        lines.push(row.line);
    }
    reading.warn_of_lines(
        &lines,
        "the rain is a total of several days, and is spread evenly over them",
    );
}

/// The variables that cannot be right even for a part of a day: a temperature that no day has, and
/// an amount below zero.
pub fn is_impossible_in_part(variable: usize, value: f64) -> bool {
    if variable <= TMAX {
        !VARIABLES[TMAX].possible.contains(&value)
    } else {
        value < 0.0
    }
}
