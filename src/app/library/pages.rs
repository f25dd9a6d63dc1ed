//! The forms of a cultivar, a soil and a scenario.

use bevy_egui::egui::{self, RichText, Ui};

use super::form::{self, Quantity};
use super::state::{Entry, Listed};
use crate::app::widgets::theme::{self, row};
use crate::app::widgets::traits::{GROUPS, trait_slider};
use crate::input::{Document, EntryKind, Hints, parse_date, printable, quoted};
use crate::model::environment::weather::Record;
use crate::model::scenario::{DENSITY_PER_M2, Supply};

const LAYER: [Quantity; 9] = [
    Quantity::new(
        "bottom_cm",
        ["Down to", "The depth of the layer's bottom"],
        " cm",
        1.0..=2000.0,
        1.0,
        30.0,
    ),
    Quantity::new(
        "wilting_point",
        [
            "Wilting point",
            "Water that roots cannot take, in m³ per m³",
        ],
        "",
        0.0..=0.9,
        0.002,
        0.1,
    ),
    Quantity::new(
        "field_capacity",
        ["Field capacity", "Water left after draining, in m³ per m³"],
        "",
        0.01..=0.95,
        0.002,
        0.3,
    ),
    Quantity::new(
        "saturation",
        ["Saturation", "Water with every pore full, in m³ per m³"],
        "",
        0.01..=1.0,
        0.002,
        0.45,
    ),
    Quantity::new(
        "water",
        [
            "Water at start",
            "In m³ per m³; field capacity unless you set it",
        ],
        "",
        0.0..=1.0,
        0.002,
        0.3,
    ),
    Quantity::new(
        "bulk_density_g_cm3",
        ["Density", "Dry bulk density"],
        " g/cm³",
        0.05..=2.65,
        0.01,
        1.35,
    ),
    Quantity::new(
        "organic_carbon_pct",
        ["Carbon", "Organic carbon"],
        " %",
        0.0..=60.0,
        0.02,
        1.0,
    ),
    Quantity::new(
        "nitrate_mg_kg",
        ["Nitrate", "Nitrate nitrogen at the start"],
        " mg/kg",
        0.0..=2000.0,
        0.2,
        5.0,
    ),
    Quantity::new(
        "ammonium_mg_kg",
        ["Ammonium", "Ammonium nitrogen at the start"],
        " mg/kg",
        0.0..=2000.0,
        0.2,
        1.5,
    ),
];
/// Where a field lies.
pub const SITE: [Quantity; 2] = [
    Quantity::new(
        "latitude",
        ["Latitude", "Degrees north; south is negative"],
        "°",
        -90.0..=90.0,
        0.05,
        0.0,
    ),
    Quantity::new(
        "longitude",
        ["Longitude", "Degrees east; west is negative"],
        "°",
        -180.0..=180.0,
        0.05,
        0.0,
    ),
];
const SOWING: [Quantity; 2] = [
    Quantity::new(
        "plants_per_m2",
        ["Density", "Plants that come up"],
        " per m²",
        DENSITY_PER_M2,
        0.5,
        100.0,
    ),
    Quantity::new(
        "row_spacing_m",
        ["Row spacing", "From one row to the next"],
        " m",
        0.02..=10.0,
        0.005,
        0.2,
    ),
];
const SIDE: Quantity = Quantity::new(
    "size_m",
    ["Size", "Across the rows, and along them"],
    " m",
    0.1..=2000.0,
    0.1,
    4.0,
);
const SAMPLES: Quantity = Quantity::new(
    "sample_plants",
    [
        "Sample plants",
        "Distinct plants grown, and repeated over the plot",
    ],
    "",
    1.0..=1024.0,
    1.0,
    16.0,
);
const EVENTS: [(&str, Option<Quantity>); 6] = [
    (
        "Nitrogen",
        Some(Quantity::new(
            "kg_ha",
            ["", "Nitrogen given"],
            " kg/ha",
            0.0..=2000.0,
            1.0,
            60.0,
        )),
    ),
    (
        "Irrigation",
        Some(Quantity::new(
            "mm",
            ["", "Water given"],
            " mm",
            0.0..=1000.0,
            1.0,
            50.0,
        )),
    ),
    (
        "Flood",
        Some(Quantity::new(
            "depth_mm",
            ["", "The depth that the water is held at"],
            " mm",
            0.0..=1000.0,
            1.0,
            50.0,
        )),
    ),
    (
        "Drought",
        Some(Quantity::new(
            "days",
            ["", "How long a roof keeps off the rain"],
            " days",
            1.0..=400.0,
            1.0,
            20.0,
        )),
    ),
    (
        "Regulator",
        Some(Quantity::new(
            "g_ha",
            ["", "The growth regulator DPC"],
            " g/ha",
            0.0..=1000.0,
            1.0,
            30.0,
        )),
    ),
    ("Topping", None),
];

/// The form of a cultivar.
pub fn cultivar(
    ui: &mut Ui,
    Entry {
        document, species, ..
    }: &mut Entry,
) {
    form::text(ui, document, "name", ["Title", "The name that is shown"]);
    let options = EntryKind::Species
        .all_names()
        .into_iter()
        .map(|name| (quoted(&name), theme::capitalised(&name)))
        .collect();
    if form::pick(
        ui,
        document,
        "species",
        [
            "Species",
            "Another species starts again from its own traits",
        ],
        options,
    ) {
        for field in ["traits", "grammar", "root_grammar"] {
            document.remove(field);
        }
        return;
    }
    let Some(species) = species else { return };
    let usual = species.traits();
    ui.spacing_mut().slider_width = 150.0;
    ui.columns(
        if ui.available_width() > 700.0 { 2 } else { 1 },
        |columns| {
            for (index, (group, title)) in GROUPS.into_iter().enumerate() {
                let column = [0, 1, 0, 1][index] % columns.len();
                theme::section(&mut columns[column], title, true, |ui| {
                    for own in species.adjustable().filter(|own| own.about.group == group) {
                        let path = format!("traits.{}", own.about.name);
                        trait_slider(
                            ui,
                            &own,
                            document.value(&path).unwrap_or((own.about.get)(&usual)),
                        )
                        .inspect(|value| _ = document.set(&path, &value.to_string()));
                    }
                });
            }
        },
    );
}

/// The form of a soil.
pub fn soil(ui: &mut Ui, document: &mut Document) {
    let layers = document.items("layers");
    egui::Grid::new("layers")
        .spacing([10.0, 6.0])
        .show(ui, |ui| {
            for quantity in &LAYER {
                ui.weak(quantity.words[0]).on_hover_text(quantity.help());
            }
            ui.end_row();
            for layer in &layers {
                for quantity in &LAYER {
                    quantity.cell(ui, document, layer);
                }
                form::remove(ui, document, layer, "Remove this layer");
                ui.end_row();
            }
        });
    if ui
        .button("Add a layer")
        .on_hover_text("Like the lowest, and 30 cm under it")
        .clicked()
    {
        let last = layers.last().and_then(|last| {
            Some((
                document.source(last)?.to_owned(),
                document.value::<f64>(&format!("{last}.bottom_cm"))?,
            ))
        });
        let (layer, bottom_cm) = last.unwrap_or((
            "(wilting_point: 0.1, field_capacity: 0.3, saturation: 0.45)".to_owned(),
            0.0,
        ));
        document.push("layers", &layer);
        document.set(
            &format!("layers[{}].bottom_cm", layers.len()),
            &(bottom_cm + 30.0).to_string(),
        );
    }
    if let Ok(soil) = crate::model::environment::Soil::parse(document) {
        ui.weak(format!(
            "{} cm deep, holding {:.0} mm of water for plants. A faint value is left to the model.",
            soil.depth_cm(),
            soil.available_mm()
        ));
    }
}

/// The form of a scenario.
pub fn scenario(ui: &mut Ui, Entry { document, plot, .. }: &mut Entry, listed: &[Listed]) {
    let of = |kind: EntryKind| listed.iter().filter(move |listed| listed.kind == kind);
    let named = |kind: EntryKind| {
        of(kind).map(|listed| {
            (
                format!("Named({})", quoted(&listed.name)),
                printable(&listed.name),
            )
        })
    };
    form::text(ui, document, "name", ["Title", "The name that is shown"]);
    let climates = EntryKind::Climates.names().into_iter().map(|name| {
        (
            format!("Climate({})", quoted(name)),
            format!("{}, generated", theme::capitalised(name)),
        )
    });
    if form::pick(
        ui,
        document,
        "weather",
        [
            "Weather",
            "Your own, with the dates moved to a year that it covers; or generated for any year",
        ],
        named(EntryKind::Weather).chain(climates).collect(),
    ) {
        follow_weather(document);
    }
    form::pick(
        ui,
        document,
        "soil",
        ["Soil", "The usual one is loam"],
        named(EntryKind::Soils).collect(),
    );
    site(
        ui,
        document,
        "Other than the weather's, or where it names none",
    );
    let mut seed = document.value::<u64>("seed").unwrap_or_default();
    if row(
        ui,
        "Seed",
        "Decides the random plants, and generated weather",
        |ui| ui.add(egui::DragValue::new(&mut seed)),
    )
    .changed()
    {
        document.set("seed", &seed.to_string());
    }
    ui.separator();
    let plots = document.items("plots");
    ui.horizontal_wrapped(|ui| {
        ui.label(RichText::new("Plots").color(theme::GOLD));
        for (index, path) in plots.iter().enumerate() {
            ui.selectable_value(
                plot,
                index,
                printable(
                    &document
                        .value::<String>(&format!("{path}.name"))
                        .unwrap_or_default(),
                ),
            )
            .on_hover_text("Edit this plot");
        }
        if ui
            .button("Add")
            .on_hover_text("A copy of this plot, to give another treatment")
            .clicked()
            && let Some(copy) = plots
                .get(*plot)
                .and_then(|path| document.source(path))
                .map(str::to_owned)
        {
            document.push("plots", &copy);
            *plot = plots.len();
            document.set(
                &format!("plots[{plot}].name"),
                &quoted(&format!("Plot {}", *plot + 1)),
            );
        }
        if plots.len() > 1 {
            form::remove(ui, document, &format!("plots[{plot}]"), "Remove this plot");
        }
    });
    *plot = (*plot).min(document.items("plots").len().saturating_sub(1));
    let path = format!("plots[{plot}]");
    let cultivars = of(EntryKind::Cultivars)
        .map(|listed| {
            (
                quoted(&listed.name),
                printable(&format!("{} ({})", listed.name, listed.about[1])),
            )
        })
        .collect();
    ui.columns(2, |columns| {
        sowing(&mut columns[0], document, &path, cultivars);
        events(&mut columns[1], document, &path);
    });
}

/// A site, which may be left out.
pub fn site(ui: &mut Ui, document: &mut Document, help: &str) {
    row(ui, "Site", help, |ui| {
        let mut has_site = document.has("site");
        let response = ui.checkbox(&mut has_site, "");
        if !has_site {
            document.remove("site");
        } else if response.changed() {
            document.set("site", "(latitude: 45.0, longitude: 0.0)");
        }
        for quantity in SITE.iter().filter(|_| has_site) {
            ui.weak(quantity.words[0]);
            quantity.cell(ui, document, "site");
        }
        response
    });
}

/// Moves every date by whole years, so that the first sowing falls in the weather just chosen.
fn follow_weather(document: &mut Document) -> Option<()> {
    let name = document
        .source("weather")?
        .strip_prefix("Named(")?
        .strip_suffix(')')
        .and_then(|name| ron::from_str::<String>(name).ok())?;
    let (first, last) = Record::read(&[EntryKind::Weather.own(&name)?], Hints::default())
        .ok()?
        .span();
    let date = |document: &Document, path: &str| parse_date(&document.value::<String>(path)?).ok();
    let sown =
        date(document, "plots[0].sowing.date").filter(|sown| !(first..=last).contains(sown))?;
    let years = jiff::Span::new().years(
        first.year() - sown.year()
            + i16::from((sown.month(), sown.day()) < (first.month(), first.day())),
    );
    for path in [
        "until",
        "plots[*].sowing.date",
        "plots[*].sowing.transplant.date",
        "plots[*].events[*].date",
    ]
    .map(|path| document.expand(path))
    .concat()
    {
        date(document, &path).inspect(|date| {
            _ = document.set(&path, &quoted(&date.saturating_add(years).to_string()))
        });
    }
    Some(())
}

fn sowing(ui: &mut Ui, document: &mut Document, plot: &str, cultivars: Vec<(String, String)>) {
    form::text(
        ui,
        document,
        &format!("{plot}.name"),
        ["Name", "The plot's name, on its sign and in tables"],
    );
    form::pick(
        ui,
        document,
        &format!("{plot}.cultivar"),
        ["Cultivar", "What it is sown with"],
        cultivars,
    );
    form::text(
        ui,
        document,
        &format!("{plot}.sowing.date"),
        ["Sown on", "As year-month-day"],
    );
    let transplant = format!("{plot}.sowing.transplant");
    if document.has(&transplant) {
        row(ui, "Transplanted", "As year-month-day", |ui| {
            let response = form::line(ui, document, &format!("{transplant}.date"), 90.0);
            form::remove(ui, document, &transplant, "Sow it in place");
            response
        });
    }
    for quantity in &SOWING {
        quantity.row(ui, document, &format!("{plot}.sowing"));
    }
    let (mut across, mut along) = document
        .value(&format!("{plot}.size_m"))
        .unwrap_or((SIDE.usual, SIDE.usual));
    if row(ui, SIDE.words[0], &SIDE.help(), |ui| {
        SIDE.drag(ui, &mut across) | SIDE.drag(ui, &mut along)
    })
    .changed()
    {
        document.set(
            &format!("{plot}.size_m"),
            &format!("({across:?}, {along:?})"),
        );
    }
    SAMPLES.row(ui, document, plot);
    let unlimited: Vec<Supply> = document
        .value(&format!("{plot}.unlimited"))
        .unwrap_or_default();
    let mut supplies =
        [Supply::Water, Supply::Nitrogen].map(|supply| (supply, unlimited.contains(&supply)));
    let [water, nitrogen] = &mut supplies;
    if row(
        ui,
        "Never short",
        "What the crop is kept from lacking",
        |ui| ui.checkbox(&mut water.1, "Water") | ui.checkbox(&mut nitrogen.1, "Nitrogen"),
    )
    .changed()
    {
        document.set(
            &format!("{plot}.unlimited"),
            &format!(
                "{:?}",
                supplies
                    .iter()
                    .filter(|(_, is_on)| *is_on)
                    .map(|(supply, _)| supply)
                    .collect::<Vec<_>>()
            ),
        );
    }
}

fn events(ui: &mut Ui, document: &mut Document, plot: &str) {
    let list = format!("{plot}.events");
    for event in document.items(&list).iter().take(100) {
        let Some((name, amount)) = EVENTS.iter().find(|(name, _)| {
            document
                .source(event)
                .is_some_and(|source| source.starts_with(name))
        }) else {
            continue;
        };
        row(ui, name, "The date, as year-month-day", |ui| {
            let response = form::line(ui, document, &format!("{event}.date"), 90.0);
            for amount in amount.iter() {
                amount.cell(ui, document, event);
            }
            form::remove(ui, document, event, "Remove this event");
            response
        });
    }
    let menu = ui.menu_button("Add an event", |ui| {
        for (name, amount) in EVENTS
            .iter()
            .filter(|(name, _)| ui.button(*name).clicked())
            .collect::<Vec<_>>()
        {
            let date = document
                .source(&format!("{plot}.sowing.date"))
                .unwrap_or("\"\"")
                .to_owned();
            document.push(
                &list,
                &format!(
                    "{name}(date: {date}{})",
                    amount.as_ref().map_or(String::new(), |amount| format!(
                        ", {}: {}",
                        amount.field, amount.usual
                    ))
                ),
            );
        }
    });
    menu.response
        .on_hover_text("Fertiliser, water, a roof, a regulator or topping");
}
