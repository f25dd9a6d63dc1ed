//! Weather in a table with a header, from any provider: a row for each day or for each hour.

use jiff::civil::Date;

use super::columns::{self, Column, Scale, named};
use super::hourly;
use super::providers::{self, Provider};
use super::record::{Entry, RADIATION, RAIN, Reading, SUNSHINE, TMAX, TMIN, VARIABLES, Values};
use crate::input::{
    Hints, Problem, Result, Row, Table, Text, Units, day_of_year, parse_date, parse_date_column,
};

/// The columns that give a row's date.
#[derive(Clone, Copy)]
enum Dating {
    Whole(usize),
    Parts([usize; 3]),
    DayOfYear([usize; 2]),
}

impl Dating {
    fn of(header: &[String]) -> Option<Self> {
        let year = named(header, "year yr yyyy 年 年份");
        let day = named(header, "day dy dd 日");
        let parts = || {
            Some(Self::Parts([
                year?,
                named(header, "month mo mon mm 月 月份")?,
                day?,
            ]))
        };
        let by_number = || {
            Some(Self::DayOfYear([
                year?,
                named(header, "doy dayofyear yday jday").or(day)?,
            ]))
        };
        let whole = || {
            let spelled = header.iter().position(|name| {
                name.starts_with("date") && name[4..].chars().all(|c| "ymd".contains(c))
            });
            spelled
                .or(named(
                    header,
                    "日期 datetime time timestamp jour datum fecha day 时间",
                ))
                .map(Self::Whole)
        };
        parts().or_else(by_number).or_else(whole)
    }

    fn columns(&self) -> &[usize] {
        match self {
            Self::Whole(column) => std::slice::from_ref(column),
            Self::Parts(columns) => columns,
            Self::DayOfYear(columns) => columns,
        }
    }

    fn dates(self, text: &Text, rows: &[Row], hints: Hints) -> Result<Vec<Date>> {
        let each = |date: &dyn Fn(&Row) -> Result<Date>| {
            rows.iter()
                .map(|row| date(row).map_err(|problem| text.blame(row.line, problem)))
                .collect()
        };
        let whole = |row: &Row, column: usize| {
            row.text(column)
                .trim_end_matches(".0")
                .trim_end_matches(",0")
                .to_owned()
        };
        match self {
            Self::Whole(column) => {
                let cells: Vec<&str> = rows.iter().map(|row| row.text(column)).collect();
                parse_date_column(&cells, hints.dates)
                    .map_err(|(row, problem)| text.blame(rows[row].line, problem))
            }
            Self::Parts(columns) => {
                each(&|row| parse_date(&columns.map(|column| whole(row, column)).join("-")))
            }
            Self::DayOfYear(columns) => each(&|row| {
                let [year, day] = columns.map(|column| whole(row, column));
                year.parse()
                    .ok()
                    .zip(day.parse().ok())
                    .and_then(|(year, day)| day_of_year(year, day))
                    .ok_or_else(|| {
                        Problem::new(
                            format_args!("day `{day}` of `{year}` is not a possible date"),
                            "give a year of four digits, and a day from 1 to 366",
                        )
                    })
            }),
        }
    }
}

/// Where each variable is, and how its cells are read.
struct Layout {
    provider: Provider,
    columns: [Option<Column>; VARIABLES.len()],
    /// Whether both temperatures are to come from one column of air temperature.
    is_air: bool,
    units: Units,
}

impl Layout {
    fn of(text: &Text, table: &Table, hints: Hints) -> Result<Self> {
        let provider = Provider::of(&table.columns);
        let mut columns = [None; VARIABLES.len()];
        for (variable, column) in columns.iter_mut().enumerate() {
            let found = columns::of(variable, &table.columns);
            if found
                .get(1)
                .is_some_and(|second| variable <= TMAX || second.rank == found[0].rank)
            {
                return Err(Problem::new(
                    format_args!("two columns hold {}", VARIABLES[variable].column),
                    "remove or rename one of them",
                ));
            }
            *column = found.first().copied();
        }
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
        let is_fahrenheit =
            |column: &Column| column.scale == Some(Scale::assumed(TMIN, Units::Imperial));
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
                named.unwrap_or(Scale::assumed(variable, self.units)),
            ),
            _ if variable == RAIN
                && ["t", "trace", "微量"].contains(&cell.to_lowercase().as_str()) =>
            {
                return Ok(Some(0.0));
            }
            _ => (cell, named.unwrap_or(Scale::assumed(variable, self.units))),
        };
        let provider = if self.units == Units::Tenths && self.provider == Provider::Unknown {
            Provider::Cma
        } else {
            self.provider
        };
        Ok(row
            .number_in(cell)?
            .and_then(|number| provider.decode(number))
            .map(|number| scale.apply(number)))
    }

    fn values(&self, row: &Row) -> Result<Values> {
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
            Units::Metric
                if !matches!(
                    self.provider,
                    Provider::Unknown | Provider::Noaa | Provider::Cma
                ) =>
            {
                return None;
            }
            Units::Metric => "°C and mm",
            Units::Imperial => "°F and inches",
            Units::Tenths => "tenths of a °C and of a mm",
        };
        is_unnamed.then(|| format!("columns that name no unit are read as {units}"))
    }
}

/// Joins a row of units under the header to the names.
fn take_units(text: &Text, table: &mut Table, dating: Dating) -> Result<()> {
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

/// Reads the site and the days.
pub fn read(text: &Text, hints: Hints) -> Result<Reading> {
    let section = providers::best_section(text);
    let text = section.as_ref().unwrap_or(text);
    let found = Table::find(text, |header| {
        Dating::of(header).is_some() && columns::any(header)
    })?;
    let (dating, mut table) = found.and_then(|table| Some((Dating::of(&table.columns)?, table))).ok_or_else(|| {
        let mend =
            "give the file as it was downloaded, or a table with the header date,tmin_c,tmax_c,rain_mm,radiation_mj";
        Problem::new("no header of daily weather was found", mend).at(&text.name)
    })?;
    take_units(text, &mut table, dating)?;
    let layout = Layout::of(text, &table, hints)
        .map_err(|problem| text.blame(table.header_line, problem))?;
    let dates = dating.dates(text, &table.rows, hints)?;
    require_one_station(text, &table, &dates)?;
    let entry = |(row, date): (&Row, Date)| {
        Ok(Entry {
            line: row.line,
            date,
            values: layout
                .values(row)
                .map_err(|problem| text.blame(row.line, problem))?,
        })
    };
    let mut entries: Vec<Entry> = table
        .rows
        .iter()
        .zip(dates)
        .map(entry)
        .collect::<Result<_>>()?;
    let mut notes = Vec::from_iter(layout.note());
    let is_hourly = entries.len() >= 4 * entries.chunk_by(|a, b| a.date == b.date).count().max(1);
    if is_hourly {
        let radiation_is_flux = layout.columns[RADIATION]
            .and_then(|column| column.scale)
            .is_some_and(Scale::is_flux);
        entries = hourly::days(&entries, radiation_is_flux);
        notes.push("its rows are parts of days, and were joined".to_owned());
    } else if layout.is_air && !table.rows.iter().any(|row| layout.pair(row).is_some()) {
        for entry in entries.iter_mut() {
            entry.values[..=TMAX].fill(None);
        }
        notes.push(
            "it has one temperature for each day, and a crop needs the minimum and the maximum"
                .to_owned(),
        );
    }
    if section.is_some() {
        notes.push(format!(
            "of its tables, that at line {} is used",
            table.header_line
        ));
    }
    let is_used = |index: usize| {
        dating.columns().contains(&index)
            || layout
                .columns
                .iter()
                .flatten()
                .any(|column| column.index == index)
    };
    let unused = table
        .columns
        .iter()
        .enumerate()
        .filter(|(index, name)| !is_used(*index) && !name.is_empty());
    Ok(Reading {
        format: layout.provider.format(),
        site: providers::site(text, &table),
        entries,
        unused_columns: unused.map(|(_, name)| name.clone()).collect(),
        notes,
    })
}
