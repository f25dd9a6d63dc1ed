//! What a weather record holds and lacks.

use std::fmt;

use serde::Serialize;

use super::record::{RADIATION, RAIN, Record, SHORT_GAP_DAYS, SUNSHINE, TMAX, TMIN};
use crate::model::environment::calendar::{add_days, days_between};

/// A run of days without both temperatures.
#[derive(Debug, PartialEq, Serialize)]
pub struct Gap {
    first_date: String,
    last_date: String,
    /// Whether it is short enough to be filled.
    filled: bool,
}

/// The figures that `phytomer weather` prints. Means and totals are over the values present.
#[derive(Debug, PartialEq, Serialize)]
pub struct Summary {
    file: String,
    first_date: String,
    last_date: String,
    days: usize,
    missing_days: usize,
    mean_tmin_c: Option<f64>,
    mean_tmax_c: Option<f64>,
    total_rain_mm: Option<f64>,
    mean_radiation_mj: Option<f64>,
    days_without_rain_value: usize,
    days_without_radiation_value: usize,
    repeated_dates: usize,
    latitude: Option<f64>,
    longitude: Option<f64>,
    missing_columns: Vec<&'static str>,
    gaps: Vec<Gap>,
    days_filled: usize,
    days_without_rain_after_filling: usize,
    radiation_from_sunshine_days: usize,
    radiation_from_temperature_days: usize,
    formats: Vec<&'static str>,
    notes: Vec<String>,
}

impl Summary {
    /// Summarises a record.
    pub fn of(record: &Record) -> Self {
        let (first, last) = record.span();
        let days = days_between(first, last) as usize + 1;
        let present = |variable: usize| {
            record
                .days
                .values()
                .filter_map(move |values| values[variable])
        };
        let count = |variable| present(variable).count();
        let total = |variable| (count(variable) > 0).then(|| present(variable).sum::<f64>());
        let round = |value: f64| (value * 1000.0).round() / 1000.0;
        let mean = |variable| total(variable).map(|total| round(total / count(variable) as f64));
        let whole: Vec<_> = record
            .days
            .keys()
            .copied()
            .filter(|&date| {
                record
                    .measured(date, TMIN)
                    .and(record.measured(date, TMAX))
                    .is_some()
            })
            .collect();
        let usable: Vec<_> = (0..days as i64)
            .filter_map(|day| record.day(add_days(first, day)))
            .collect();
        let estimated = |from_sunshine: bool| {
            usable
                .iter()
                .filter(|day| {
                    day.radiation_mj.is_none() && day.sunshine_h.is_some() == from_sunshine
                })
                .count()
        };
        let edges = [&[add_days(first, -1)], &whole[..], &[add_days(last, 1)]].concat();
        let gaps = edges
            .windows(2)
            .filter(|pair| days_between(pair[0], pair[1]) > 1);
        Self {
            file: record.file_names(),
            first_date: first.to_string(),
            last_date: last.to_string(),
            days,
            missing_days: days - whole.len(),
            mean_tmin_c: mean(TMIN),
            mean_tmax_c: mean(TMAX),
            total_rain_mm: total(RAIN).map(round),
            mean_radiation_mj: mean(RADIATION),
            days_without_rain_value: days - count(RAIN),
            days_without_radiation_value: days - count(RADIATION),
            repeated_dates: record.repeated_dates,
            days_filled: usable.iter().filter(|day| day.is_filled).count(),
            days_without_rain_after_filling: (0..days as i64)
                .filter(|day| record.filled(add_days(first, *day), RAIN).is_none())
                .count(),
            radiation_from_sunshine_days: estimated(true),
            radiation_from_temperature_days: estimated(false),
            formats: record.sources.iter().map(|source| source.format).collect(),
            notes: record
                .sources
                .iter()
                .flat_map(|source| source.notes.clone())
                .collect(),
            latitude: record.site.map(|site| site.latitude),
            longitude: record.site.map(|site| site.longitude),
            missing_columns: (0..SUNSHINE)
                .zip(Record::columns())
                .filter(|(variable, _)| count(*variable) == 0)
                .map(|(_, name)| name)
                .collect(),
            gaps: gaps
                .map(|pair| Gap {
                    first_date: add_days(pair[0], 1).to_string(),
                    last_date: add_days(pair[1], -1).to_string(),
                    filled: record.day(add_days(pair[0], 1)).is_some(),
                })
                .collect(),
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const GAPS_SHOWN: usize = 10;
        let figure = |value: Option<f64>, unit: &str| {
            value.map_or("no values".to_owned(), |value| format!("{value:.1} {unit}"))
        };
        writeln!(
            f,
            "  dates           {} to {} ({} days)",
            self.first_date, self.last_date, self.days
        )?;
        match self.latitude.zip(self.longitude) {
            Some((latitude, longitude)) => writeln!(
                f,
                "  site            latitude {latitude}, longitude {longitude}"
            )?,
            None => writeln!(
                f,
                "  site            not named: a scenario must give `site`"
            )?,
        }
        writeln!(f, "  mean minimum    {}", figure(self.mean_tmin_c, "°C"))?;
        writeln!(f, "  mean maximum    {}", figure(self.mean_tmax_c, "°C"))?;
        writeln!(f, "  total rain      {}", figure(self.total_rain_mm, "mm"))?;
        writeln!(
            f,
            "  mean radiation  {}",
            figure(self.mean_radiation_mj, "MJ/m² per day")
        )?;
        let rain = self.days_without_rain_value;
        let radiation = self.days_without_radiation_value;
        write!(
            f,
            "  days without    temperature {}, rain {rain}, radiation {radiation}",
            self.missing_days
        )?;
        if self.repeated_dates > 0 {
            write!(
                f,
                "\n  repeated dates  {} (the last row counts)",
                self.repeated_dates
            )?;
        }
        if self.days_filled > 0 {
            write!(
                f,
                "\n  filled          {} days, in gaps of up to {SHORT_GAP_DAYS}: temperature from its neighbours, rain as 0",
                self.days_filled
            )?;
        }
        let sunny = self.radiation_from_sunshine_days;
        let ranged = self.radiation_from_temperature_days;
        if sunny + ranged > 0 {
            write!(
                f,
                "\n  estimated       radiation from sunshine on {sunny} days, and from the temperature range on {ranged}"
            )?;
        }
        if !self.missing_columns.is_empty() {
            write!(f, "\n  no column of    {}", self.missing_columns.join(", "))?;
        }
        if self.days_without_rain_after_filling > 0 {
            write!(
                f,
                "\n  rain unknown    on {} days: only a plot with `unlimited: [Water]` grows through them",
                self.days_without_rain_after_filling
            )?;
        }
        for gap in self.gaps.iter().take(GAPS_SHOWN) {
            write!(
                f,
                "\n  gap             {} to {}, {}",
                gap.first_date,
                gap.last_date,
                if gap.filled { "filled" } else { "not filled" }
            )?;
        }
        if self.gaps.len() > GAPS_SHOWN {
            write!(
                f,
                "\n  and {} more gaps: --json lists them",
                self.gaps.len() - GAPS_SHOWN
            )?;
        }
        Ok(())
    }
}
