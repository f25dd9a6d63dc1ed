//! The form of a cultivar.

use bevy_egui::egui::Ui;

use super::form;
use super::state::Entry;
use crate::app::widgets::theme;
use crate::app::widgets::traits::{GROUPS, trait_slider};
use crate::input::{EntryKind, quoted};

pub fn show(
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
