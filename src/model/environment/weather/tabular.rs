//! Weather in a table with a header, from any provider: a row for each day or for each hour.

use jiff::civil::Date;

use super::columns::{self, Column, UnitConversion, named};
use super::date_columns::DateColumns;
use super::hourly;
use super::providers::{self, Provider};
use super::reading::{
    DayValues, ParsedWeather, RADIATION, RAIN, SUNSHINE, TMAX, TMIN, VARIABLES, WeatherRow,
};
use crate::input::{Hints, Problem, Result, Row, Table, Text, UnitSystem};

/// Where each variable is, and how its cells are read.
struct ColumnLayout {
    provider: Provider,
    columns: [Option<Column>; VARIABLES.len()],
    /// Whether both temperatures are to come from one column of air temperature.
    is_air: bool,
    units: UnitSystem,
}

/// The most fitting column of each variable, unless two fit as well.
fn best_columns(header: &[String]) -> Result<[Option<Column>; VARIABLES.len()]> {
    let mut best = [None; VARIABLES.len()];
    for (variable, column) in best.iter_mut().enumerate() {
        let found = columns::of(variable, header);
        if let [first, second, ..] = found[..]
            && (variable <= TMAX || second.rank == first.rank)
        {
            let cause = format!("two columns hold {}", VARIABLES[variable].column);
            return Err(Problem::new(cause, "remove or rename one of them"));
        }
        *column = found.first().copied();
    }
    Ok(best)
}

impl ColumnLayout {
    fn of(text: &Text, table: &Table, hints: Hints) -> Result<Self> {
        let provider = Provider::of(&table.columns);
        let mut columns = best_columns(&table.columns)?;
        if let Some(radiation) = &mut columns[RADIATION] {
            radiation.scale = radiation
                .scale
                .or_else(|| providers::declared_radiation(text, table));
        }
        let air = columns::air(&table.columns)
            .filter(|_| columns[TMIN].is_none() && columns[TMAX].is_none());
        if air.is_some() {
            columns[TMIN] = air;
            columns[TMAX] = air;
        }
        let temperatures: Vec<Column> = columns[..=TMAX].iter().flatten().copied().collect();
        let units = hints
            .units
            .map_or_else(|| provider.units(table, &temperatures, columns[RAIN]), Ok)?;
        let is_fahrenheit = |column: &Column| {
            column.scale == Some(UnitConversion::assumed(TMIN, UnitSystem::Imperial))
        };
        if hints.units.is_none()
            && temperatures.iter().any(is_fahrenheit)
            && columns[RAIN].is_some_and(|rain| rain.scale.is_none())
        {
            let mend = "say which, with `--units metric` or `imperial`, or in a scenario with `read_as: (units: Imperial)`";
            return Err(Problem::new(
                "the temperatures are in °F, and the rain may be in mm or in inches",
                mend,
            ));
        }
        Ok(Self {
            provider,
            columns,
            is_air: air.is_some(),
            units,
        })
    }

    fn value(&self, row: &Row, variable: usize, cell: &str) -> Result<Option<f64>> {
        let named = self.columns[variable].and_then(|column| column.scale);
        let (cell, scale) = match cell
            .strip_suffix('℃')
            .or(cell.strip_suffix("°C"))
            .or(cell.strip_suffix('°'))
        {
            Some(degrees) if variable <= TMAX => (
                degrees.trim(),
                named.unwrap_or(UnitConversion::assumed(variable, self.units)),
            ),
            _ if variable == RAIN
                && ["t", "trace", "微量"].contains(&cell.to_lowercase().as_str()) =>
            {
                return Ok(Some(0.0));
            }
            _ => (
                cell,
                named.unwrap_or(UnitConversion::assumed(variable, self.units)),
            ),
        };
        let provider = if self.units == UnitSystem::Tenths && self.provider == Provider::Unknown {
            Provider::Cma
        } else {
            self.provider
        };
        Ok(row
            .number_in(cell)?
            .and_then(|number| provider.decode(number))
            .map(|number| scale.apply(number)))
    }

    fn values(&self, row: &Row) -> Result<DayValues> {
        let mut values = [None; VARIABLES.len()];
        let pair = self.pair(row);
        for (variable, column) in self.columns.iter().enumerate() {
            let cell = pair
                .filter(|_| variable <= TMAX)
                .map(|pair| pair[variable])
                .or(column.map(|column| row.text(column.index)));
            values[variable] = cell.map_or(Ok(None), |cell| self.value(row, variable, cell))?;
        }
        if pair.is_some()
            && values[TMIN]
                .zip(values[TMAX])
                .is_some_and(|(first, second)| first > second)
        {
            values.swap(TMIN, TMAX);
        }
        Ok(values)
    }

    /// The two halves of a cell such as `8℃ / 6℃`.
    fn pair<'a>(&self, row: &'a Row) -> Option<[&'a str; 2]> {
        let cell = row.text(self.columns[TMIN].filter(|_| self.is_air)?.index);
        cell.split_once(['/', '~', '～'])
            .filter(|_| cell.contains(|c: char| c.is_ascii_digit()))
            .map(|(high, low)| [low.trim(), high.trim()])
    }

    /// What was taken for granted.
    fn note(&self) -> Option<String> {
        let is_unnamed = self.columns[..=RAIN]
            .iter()
            .flatten()
            .any(|column| column.scale.is_none());
        let units = match self.units {
            UnitSystem::Metric
                if !matches!(
                    self.provider,
                    Provider::Unknown | Provider::Noaa | Provider::Cma
                ) =>
            {
                return None;
            }
            UnitSystem::Metric => "°C and mm",
            UnitSystem::Imperial => "°F and inches",
            UnitSystem::Tenths => "tenths of a °C and of a mm",
        };
        is_unnamed.then(|| format!("columns that name no unit are read as {units}"))
    }
}

/// Joins a row of units under the header to the names.
fn take_units(text: &Text, table: &mut Table, dating: DateColumns) -> Result<()> {
    let is_units = |row: &Row| {
        !row.text(dating.columns()[0])
            .contains(|c: char| c.is_ascii_digit())
            && (0..table.columns.len()).all(|column| !matches!(row.number(column), Ok(Some(_))))
    };
    if !table.rows.first().is_some_and(is_units) {
        return Ok(());
    }
    let row = table.rows.remove(0);
    for (column, (name, unit)) in table.columns.iter_mut().zip(row.names()).enumerate() {
        let with_unit = [format!("{name}{unit}")];
        match (
            columns::any(std::slice::from_ref(name)),
            columns::any(&with_unit),
        ) {
            (true, false) if !name.ends_with(&unit) => {
                return Err(text.blame(
                    row.line,
                    Problem::new(
                        format_args!("`{}` is no known unit of {name}", row.text(column)),
                        "give °C, °F, mm, in, MJ/m² or W/m², or remove this row",
                    ),
                ));
            }
            (true, true) => [*name] = with_unit,
            _ if !columns::of(SUNSHINE, std::slice::from_ref(name)).is_empty() => {
                [*name] = with_unit
            }
            _ => {}
        }
    }
    Ok(())
}

fn require_one_station(text: &Text, table: &Table, dates: &[Date]) -> Result<()> {
    let Some(column) = named(
        &table.columns,
        "station stationno stationid site locationid 区站号 站号",
    ) else {
        return Ok(());
    };
    let mut seen = std::collections::HashMap::new();
    match table
        .rows
        .iter()
        .zip(dates)
        .find(|(row, date)| *seen.entry(*date).or_insert(row.text(column)) != row.text(column))
    {
        Some((row, date)) => Err(text.blame(
            row.line,
            Problem::new(
                format_args!("a second station has a row for {date}"),
                "keep the rows of one station",
            ),
        )),
        None => Ok(()),
    }
}

pub fn read(text: &Text, hints: Hints) -> Result<ParsedWeather> {
    let section = providers::best_section(text);
    let text = section.as_ref().unwrap_or(text);
    let (dating, mut table) = find_table(text)?;
    take_units(text, &mut table, dating)?;
    let layout = ColumnLayout::of(text, &table, hints)
        .map_err(|problem| text.blame(table.header_line, problem))?;
    let dates = dating.dates(text, &table.rows, hints)?;
    require_one_station(text, &table, &dates)?;
    let mut reading = ParsedWeather::empty(layout.provider.format());
    for (row, date) in table.rows.iter().zip(dates) {
        let line = row.line;
        let values = layout
            .values(row)
            .map_err(|problem| text.blame(line, problem))?;
        reading.entries.push(WeatherRow { line, date, values });
    }
    reading.notes.extend(layout.note());
    make_daily(&mut reading, &layout, &table);
    if section.is_some() {
        let note = format!("of its tables, that at line {} is used", table.header_line);
        reading.notes.push(note);
    }
    reading.site = providers::site(text, &table);
    reading.unused_columns = unused_columns(&table, dating, &layout);
    Ok(reading)
}

fn find_table(text: &Text) -> Result<(DateColumns, Table)> {
    let is_header = |header: &[String]| DateColumns::of(header).is_some() && columns::any(header);
    let found = Table::find(text, is_header)?
        .and_then(|table| Some((DateColumns::of(&table.columns)?, table)));
    found.ok_or_else(|| {
        let mend = "give the file as it was downloaded, or a table with the header \
                    date,tmin_c,tmax_c,rain_mm,radiation_mj";
        Problem::new("no header of daily weather was found", mend).at(&text.name)
    })
}

/// Joins hours into days, and drops a daily mean that would pass for both extremes.
fn make_daily(reading: &mut ParsedWeather, layout: &ColumnLayout, table: &Table) {
    let days = reading.entries.chunk_by(|a, b| a.date == b.date).count();
    if reading.entries.len() >= 4 * days.max(1) {
        let radiation_is_flux = layout.columns[RADIATION]
            .and_then(|column| column.scale)
            .is_some_and(UnitConversion::is_flux);
        reading.entries = hourly::days(&reading.entries, radiation_is_flux);
        let note = "its rows are parts of days, and were joined";
        reading.notes.push(note.to_owned());
    } else if layout.is_air && !table.rows.iter().any(|row| layout.pair(row).is_some()) {
        for entry in &mut reading.entries {
            entry.values[..=TMAX].fill(None);
        }
        let note =
            "it has one temperature for each day, and a crop needs the minimum and the maximum";
        reading.notes.push(note.to_owned());
    }
}

fn unused_columns(table: &Table, dating: DateColumns, layout: &ColumnLayout) -> Vec<String> {
    let is_used = |index: usize| {
        let mut variables = layout.columns.iter().flatten();
        dating.columns().contains(&index) || variables.any(|column| column.index == index)
    };
    table
        .columns
        .iter()
        .enumerate()
        .filter(|(index, name)| !is_used(*index) && !name.is_empty())
        .map(|(_, name)| name.clone())
        .collect()
}
