//! DSSAT `.WTH` files: `@` headers over right-aligned columns, any of which may be blank.

use jiff::civil::Date;

use super::reading::{ParsedWeather, WeatherRow, present};
use crate::input::{Problem, Result, Text, day_of_year, full_year};
use crate::model::environment::Site;

/// The headers of the variables, in the order of a day's values.
const COLUMNS: [&str; 5] = ["TMIN", "TMAX", "RAIN", "SRAD", "SUNH"];
/// A word, and the columns of the line that it fills.
#[derive(Clone, Copy)]
struct Word<'a> {
    text: &'a str,
    start: usize,
    end: usize,
}

/// Splits at blanks, and where a full column runs into the minus sign of the next.
fn words(line: &str) -> Vec<Word<'_>> {
    let mut found = Vec::new();
    let mut start = None;
    let mut after_digit = false;
    for (index, c) in line.char_indices().chain([(line.len(), ' ')]) {
        let is_blank = c.is_whitespace() || c == '@';
        if (is_blank || (c == '-' && after_digit))
            && let Some(start) = start.take()
        {
            found.push(Word {
                text: &line[start..index],
                start,
                end: index,
            });
        }
        if !is_blank {
            start.get_or_insert(index);
        }
        after_digit = c.is_ascii_digit();
    }
    found
}

/// The names of a header line.
struct Header<'a>(Vec<Word<'a>>);

impl Header<'_> {
    fn column(&self, prefix: &str) -> Option<usize> {
        self.0
            .iter()
            .position(|word| word.text.to_uppercase().starts_with(prefix))
    }

    /// The text under each name. A full row is read in order; one with blanks, by position.
    fn cells<'l>(&self, line: &'l str) -> Result<Vec<&'l str>> {
        let words = words(line);
        if words.len() >= self.0.len() {
            return Ok(words.iter().map(|word| word.text).collect());
        }
        let mut cells = vec![""; self.0.len()];
        for word in words {
            let middle = (word.start + word.end) / 2;
            let column = self
                .0
                .iter()
                .position(|name| middle < name.end)
                .unwrap_or(self.0.len() - 1);
            if !std::mem::replace(&mut cells[column], word.text).is_empty() {
                return Err(Problem::new(
                    "a value is missing, and the rest do not line up with the header",
                    "write -99 for the missing value",
                ));
            }
        }
        Ok(cells)
    }
}

fn is_daily_header(line: &str) -> bool {
    line.trim_start().starts_with('@') && Header(words(line)).column("DATE") == Some(0)
}

/// Whether the text has a DSSAT header of daily data.
pub fn recognises(text: &Text) -> bool {
    text.body.lines().any(is_daily_header)
}

pub fn read(text: &Text) -> Result<ParsedWeather> {
    let mut reading = ParsedWeather::empty("DSSAT");
    let mut header = Header(Vec::new());
    let mut is_daily = false;
    for (line, content) in (1..).zip(text.body.lines()) {
        let content = content.split('!').next().unwrap_or_default();
        match content.trim_start().chars().next() {
            None | Some('*' | '$' | '#') => {}
            Some('@') => {
                header = Header(words(content));
                is_daily = is_daily_header(content);
                if is_daily {
                    let names = header.0[1..].iter().map(|word| word.text.to_uppercase());
                    reading.unused_columns = names
                        .filter(|name| !COLUMNS.contains(&name.as_str()))
                        .collect();
                }
            }
            Some(_) if is_daily => reading
                .entries
                .push(entry(&header, content, line).map_err(|problem| text.blame(line, problem))?),
            Some(_) => reading.site = reading.site.or_else(|| site(&header, content)),
        }
    }
    Ok(reading)
}

fn site(header: &Header, line: &str) -> Option<Site> {
    let columns = [header.column("LAT")?, header.column("LONG")?];
    let cells = header.cells(line).ok()?;
    let [latitude, longitude] = columns.map(|column| cells[column].parse::<f64>().ok());
    Site::possible(latitude?, longitude?)
}

fn entry(header: &Header, content: &str, line: usize) -> Result<WeatherRow> {
    let cells = header.cells(content)?;
    let mut values = [None; 5];
    let date = date(cells[0])?;
    for (value, name) in values.iter_mut().zip(COLUMNS) {
        let Some(cell) = header
            .column(name)
            .map(|column| cells[column])
            .filter(|cell| !cell.is_empty())
        else {
            continue;
        };
        // One letter after a value flags how it was obtained.
        let digits = cell
            .strip_suffix(|c: char| c.is_ascii_alphabetic())
            .unwrap_or(cell);
        let number = digits
            .parse::<f64>()
            .ok()
            .filter(|number| number.is_finite());
        *value = present(number.ok_or_else(|| {
            Problem::new(
                format_args!("{name} is `{cell}`, not a number"),
                "write a number with a decimal point, or -99 for missing",
            )
        })?);
    }
    Ok(WeatherRow { line, date, values })
}

/// Reads YYDDD or YYYYDDD.
fn date(cell: &str) -> Result<Date> {
    let parse = || {
        let number: u32 = cell.parse().ok()?;
        let year = i16::try_from(number / 1000).ok()?;
        let day = (number % 1000) as i16;
        day_of_year(full_year(year), day).filter(|_| matches!(cell.len(), 5 | 7))
    };
    parse().ok_or_else(|| {
        Problem::new(
            format_args!("`{cell}` is not a possible date"),
            "write the year and the day of the year, as 81274 or 1981274",
        )
    })
}
