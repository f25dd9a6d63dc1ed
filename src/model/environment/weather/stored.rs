//! Weather as the library keeps it: a RON file with a name, a site and a clean table.

use serde::Deserialize;

use super::record::{Reading, Record};
use super::tabular;
use crate::input::{Document, Hints, Result, Text, quoted};
use crate::model::environment::Site;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Weather")]
struct WeatherFile {
    format: u32,
    #[serde(rename = "name")]
    _name: String,
    site: Option<Site>,
    table: String,
}

/// Whether the text is a library entry.
pub fn recognises(text: &Text) -> bool {
    text.body
        .lines()
        .map(str::trim)
        .find(|line| !line.is_empty() && !line.starts_with("//"))
        .is_some_and(|line| line.starts_with("Weather("))
}

/// Reads the site and the days.
pub fn read(text: &Text) -> Result<Reading> {
    let document = Document {
        text: text.clone(),
        path: None,
    };
    let file: WeatherFile = document.parse()?;
    document.require_format(file.format)?;
    let site = file
        .site
        .map(|site| site.checked(&document.field("site")))
        .transpose()?;
    // Blank lines keep each day on its line of the file.
    let above = text
        .body
        .lines()
        .position(|line| line.trim_start().starts_with("table"))
        .unwrap_or_default();
    let table = Text {
        name: text.name.clone(),
        body: "\n".repeat(above) + &file.table,
    };
    Ok(Reading {
        format: "library weather",
        site,
        ..tabular::read(&table, Hints::default())?
    })
}

impl Record {
    /// The days as one clean table, which reads back as it is.
    pub fn table(&self) -> String {
        let count = Self::columns().len()
            - usize::from(
                self.days
                    .values()
                    .all(|values| values[super::record::SUNSHINE].is_none()),
            );
        let row =
            |first: String, cells: &[String]| format!("{first},{}\n", cells[..count].join(","));
        let days = self.days.iter().map(|(date, values)| {
            row(
                date.to_string(),
                &values.map(|value| value.map_or(String::new(), |value| value.to_string())),
            )
        });
        [row("date".to_owned(), &Self::columns().map(str::to_owned))]
            .into_iter()
            .chain(days)
            .collect()
    }

    /// The record as a library entry.
    pub fn entry(&self, name: &str) -> String {
        let site = self.site.map_or(String::new(), |site| {
            format!(
                "    site: (latitude: {:?}, longitude: {:?}),\n",
                site.latitude, site.longitude
            )
        });
        let from = crate::input::printable(&self.file_names());
        format!(
            "// Imported from {from}\nWeather(\n    format: 1,\n    name: {},\n{site}    table: \"\n{}\",\n)\n",
            quoted(name),
            self.table()
        )
    }
}
