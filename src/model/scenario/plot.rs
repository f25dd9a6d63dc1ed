//! One plot of a scenario.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use jiff::civil::Date;
use serde::Deserialize;

use crate::input::{Field, Result};
use crate::model::environment::calendar::days_between;
use crate::model::environment::{Event, EventFile};
use crate::model::species::{Cultivar, Given};

/// The densities allowed.
pub const DENSITY_PER_M2: RangeInclusive<f64> = 0.01..=2000.0;
const ROW_SPACING_M: RangeInclusive<f64> = 0.02..=10.0;
const SIDE_M: RangeInclusive<f64> = 0.1..=2000.0;
const MAX_AREA_M2: f64 = 100_000.0;
const SAMPLE_PLANTS: RangeInclusive<usize> = 1..=1024;
const PLANTS_PER_HILL: RangeInclusive<u32> = 1..=50;
const NURSERY_DAYS: RangeInclusive<i64> = 1..=90;
const MAX_EVENTS: usize = 2000;
const MAX_NAME_CHARS: usize = 200;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Plot")]
pub struct PlotFile {
    name: String,
    cultivar: String,
    traits: Option<Given<f64>>,
    sowing: SowingFile,
    size_m: Option<(f64, f64)>,
    sample_plants: Option<usize>,
    rooted_plants: Option<usize>,
    #[serde(default)]
    unlimited: Vec<Supply>,
    #[serde(default)]
    events: Vec<EventFile>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Sowing")]
struct SowingFile {
    date: String,
    plants_per_m2: f64,
    row_spacing_m: f64,
    plants_per_hill: Option<u32>,
    transplant: Option<TransplantFile>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Transplant")]
struct TransplantFile {
    date: String,
    plants_per_hill: u32,
}

/// Something that a plot can be kept from ever lacking.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Supply {
    Water,
    Nitrogen,
}

/// A checked plot.
#[derive(Clone, Debug)]
pub struct PlotPlan {
    /// Its name, which no other plot has.
    pub name: String,
    /// The cultivar's built-in name or path, as written.
    pub cultivar_id: String,
    /// What it grows.
    pub cultivar: Arc<Cultivar>,
    /// Whether it changes traits of that cultivar.
    pub has_own_traits: bool,
    /// Its sowing date.
    pub sown: Date,
    /// The days from sowing to transplanting; 0 if it is sown in place.
    pub nursery_days: i64,
    /// Its density.
    pub plants_per_m2: f64,
    /// The distance between its rows.
    pub row_spacing_m: f64,
    /// How many plants stand together along a row; 1 for drilled rows.
    pub plants_per_hill: u32,
    /// Its width across the rows, west to east, and its length along them.
    pub size_m: (f64, f64),
    /// How many distinct plants it grows.
    pub sample_plants: usize,
    /// How many of those grow 3D roots.
    pub rooted_plants: usize,
    /// What it never lacks.
    pub unlimited: Vec<Supply>,
    /// Its management, in order of date.
    pub events: Vec<Event>,
}

impl PlotPlan {
    /// Checks a plot that follows `earlier` ones; paths are relative to `folder`.
    pub(super) fn checked(
        file: &PlotFile,
        earlier: &[Self],
        folder: &Path,
        field: &Field,
    ) -> Result<Self> {
        if !(1..=MAX_NAME_CHARS).contains(&file.name.trim().chars().count())
            || earlier.iter().any(|plot| plot.name == file.name)
        {
            let mend =
                format!("give each plot a name of its own, of 1 to {MAX_NAME_CHARS} characters");
            return Err(field.get("name").refuse(
                "this plot's name is empty, too long, or another plot's",
                mend,
            ));
        }
        let cultivar = match earlier
            .iter()
            .find(|plot| plot.cultivar_id == file.cultivar && !plot.has_own_traits)
        {
            Some(plot) => plot.cultivar.clone(),
            None => Arc::new(
                Cultivar::load(&file.cultivar, folder)
                    .map_err(|problem| field.get("cultivar").blame(problem))?,
            ),
        };
        let cultivar = match &file.traits {
            Some(given) => Arc::new(cultivar.with_traits(given, &field.get("traits"))?),
            None => cultivar,
        };
        let sowing = field.get("sowing");
        let sown = sowing.get("date").date(&file.sowing.date)?;
        let transplant = file
            .sowing
            .transplant
            .as_ref()
            .map(|own| transplant(own, sown, &cultivar, &sowing.get("transplant")))
            .transpose()?;
        let per_hill = sowing
            .get("plants_per_hill")
            .within(file.sowing.plants_per_hill.unwrap_or(1), PLANTS_PER_HILL)?;
        let sample_plants = field
            .get("sample_plants")
            .within(file.sample_plants.unwrap_or(16), SAMPLE_PLANTS)?;
        let rooted_plants = field
            .get("rooted_plants")
            .within(file.rooted_plants.unwrap_or(2), 0..=*SAMPLE_PLANTS.end())?;
        Ok(Self {
            name: file.name.clone(),
            cultivar_id: file.cultivar.clone(),
            cultivar,
            has_own_traits: file.traits.is_some(),
            sown,
            nursery_days: transplant.map_or(0, |(days, _)| days),
            plants_per_m2: sowing
                .get("plants_per_m2")
                .within(file.sowing.plants_per_m2, DENSITY_PER_M2)?,
            row_spacing_m: sowing
                .get("row_spacing_m")
                .within(file.sowing.row_spacing_m, ROW_SPACING_M)?,
            plants_per_hill: transplant.map_or(per_hill, |(_, plants)| plants),
            size_m: size(file.size_m.unwrap_or((4.0, 4.0)), &field.get("size_m"))?,
            sample_plants,
            rooted_plants: rooted_plants.min(sample_plants),
            unlimited: file.unlimited.clone(),
            events: events(&file.events, &field.get("events"))?,
        })
    }
}

/// The days in the nursery, and the plants in a hill.
fn transplant(
    file: &TransplantFile,
    sown: Date,
    cultivar: &Cultivar,
    field: &Field,
) -> Result<(i64, u32)> {
    if cultivar.species.development.transplant_shock.is_none() {
        return Err(field.refuse(
            format_args!(
                "{} is sown in place, and not transplanted",
                cultivar.species.name
            ),
            "remove `transplant`",
        ));
    }
    let days = days_between(sown, field.get("date").date(&file.date)?);
    if !NURSERY_DAYS.contains(&days) {
        let mend = format!(
            "give the nursery's date as `date`, and transplant {} to {} days later",
            NURSERY_DAYS.start(),
            NURSERY_DAYS.end()
        );
        return Err(field.get("date").refuse(
            format_args!("the transplanting is {days} days after the sowing"),
            mend,
        ));
    }
    Ok((
        days,
        field
            .get("plants_per_hill")
            .within(file.plants_per_hill, PLANTS_PER_HILL)?,
    ))
}

fn size((width_m, length_m): (f64, f64), field: &Field) -> Result<(f64, f64)> {
    let area_m2 = field.within(width_m, SIDE_M)? * field.within(length_m, SIDE_M)?;
    if area_m2 > MAX_AREA_M2 {
        return Err(field.refuse(
            format_args!("the plot covers {:.1} hectares", area_m2 / 1e4),
            "keep it to 10 hectares",
        ));
    }
    Ok((width_m, length_m))
}

fn events(files: &[EventFile], field: &Field) -> Result<Vec<Event>> {
    if files.len() > MAX_EVENTS {
        return Err(field.refuse(
            format_args!("the plot has {} events", files.len()),
            format_args!("give at most {MAX_EVENTS}"),
        ));
    }
    let mut events = files
        .iter()
        .enumerate()
        .map(|(index, file)| Event::checked(file, &field.item(index)))
        .collect::<Result<Vec<_>>>()?;
    events.sort_by_key(|event| event.date);
    Ok(events)
}
