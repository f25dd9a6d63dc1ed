//! The dates of a weather table's rows.

use jiff::civil::Date;

use super::columns::named;
use crate::input::{Hints, Problem, Result, Row, Text, day_of_year, parse_date, parse_date_column};

/// The columns that give a row's date.
#[derive(Clone, Copy)]
pub enum DateColumns {
    Whole(usize),
    Parts([usize; 3]),
    DayOfYear([usize; 2]),
}

impl DateColumns {
    pub fn of(header: &[String]) -> Option<Self> {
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

    pub fn columns(&self) -> &[usize] {
        match self {
            Self::Whole(column) => std::slice::from_ref(column),
            Self::Parts(columns) => columns,
            Self::DayOfYear(columns) => columns,
        }
    }

    pub fn dates(self, text: &Text, rows: &[Row], hints: Hints) -> Result<Vec<Date>> {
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
