//! The open entry: its buttons, and its form or its text.

use bevy_egui::egui::{self, Panel, RichText, Ui};

use super::state::LibraryPage;
use super::{pages, weather};
use crate::app::widgets::theme;
use crate::input::{EntryKind, printable};

/// Undo keeps this much text.
const HISTORY_BYTES: usize = 20_000_000;

/// What the user asks of the open entry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EntryAction {
    Save,
    Copy,
    Delete,
    Undo,
    Grow,
    WriteOut,
}

fn welcome(kind: EntryKind) -> &'static str {
    match kind {
        EntryKind::Weather => {
            "Import a weather file just as you downloaded it: DSSAT, APSIM, CABO, NASA POWER, EPW, Open-Meteo, NOAA, Meteostat, CMA, or any CSV or .xlsx table. Drop several files at once to join their years."
        }
        EntryKind::Cultivars => {
            "A cultivar is a species with a few traits of its own. Choose one on the left and change it: it is saved as a copy."
        }
        EntryKind::Soils => {
            "A soil is a stack of layers, each with the water and the nitrogen that it holds. Choose one on the left."
        }
        _ => {
            "A scenario is a site with its weather and its soil, and the plots that grow there. Choose one on the left, to grow it or to change a copy."
        }
    }
}

/// Draws the entry, and returns what the user asks of it.
pub fn show(ui: &mut Ui, library: &mut LibraryPage) -> Option<EntryAction> {
    let kind = library.kind;
    let can_undo = library.can_undo();
    let mut action = None;
    let mut button = |ui: &mut Ui, is_enabled: bool, name: &str, help: &str, own: EntryAction| {
        if ui
            .add_enabled(is_enabled, egui::Button::new(name))
            .on_hover_text(help)
            .on_disabled_hover_text(help)
            .clicked()
        {
            action = Some(own);
        }
    };
    let undo = "Take back the last edit, save or deletion (Ctrl+Z)";
    let Some(entry) = &mut library.entry else {
        ui.set_max_width(560.0);
        ui.heading(format!("{kind:?}"));
        ui.label(welcome(kind));
        if can_undo {
            button(ui, true, "Undo", undo, EntryAction::Undo);
        }
        return action;
    };
    let is_own = entry
        .name
        .as_ref()
        .is_some_and(|name| kind.get(name).is_err());
    ui.horizontal_wrapped(|ui| {
        if let Some(name) = &entry.name {
            ui.heading(printable(name));
        }
        if !is_own && entry.is_unsaved() {
            ui.weak("Save as");
            ui.add(
                egui::TextEdit::singleline(&mut entry.new_name)
                    .char_limit(60)
                    .desired_width(170.0),
            )
            .on_hover_text("The name that scenarios will know it by");
        }
        let is_sound = entry.fault.is_none();
        button(
            ui,
            is_sound && entry.is_unsaved(),
            "Save",
            "Keep it in your library; a built-in one is saved as a copy (Ctrl+S)",
            EntryAction::Save,
        );
        button(ui, can_undo, "Undo", undo, EntryAction::Undo);
        button(
            ui,
            entry.name.is_some(),
            "Copy",
            "Make a new entry of it",
            EntryAction::Copy,
        );
        button(
            ui,
            is_own || entry.name.is_none(),
            "Delete",
            "Move it to the trash; built-in entries stay",
            EntryAction::Delete,
        );
        button(
            ui,
            is_sound,
            "Save to a file…",
            "Write it elsewhere, to share it",
            EntryAction::WriteOut,
        );
        if kind == EntryKind::Scenarios {
            button(
                ui,
                is_sound,
                "▶ Grow it",
                "Open it in the field",
                EntryAction::Grow,
            );
        }
        if kind != EntryKind::Weather {
            ui.toggle_value(&mut library.shows_text, "As text")
                .on_hover_text("Edit the file itself, with its comments and every field");
        }
    });
    ui.separator();
    let before = entry.document.text.body.clone();
    Panel::bottom("fault")
        .frame(egui::Frame::NONE)
        .show_separator_line(false)
        .show_inside(ui, |ui| {
            if let Some(fault) = &entry.fault {
                ui.label(RichText::new(fault.to_string()).color(theme::ALERT));
            }
        });
    egui::ScrollArea::vertical()
        .id_salt(&entry.document.text.name)
        .auto_shrink(false)
        .show(ui, |ui| match kind {
            EntryKind::Weather => weather::show(ui, entry),
            _ if library.shows_text => drop(
                ui.add(
                    egui::TextEdit::multiline(&mut entry.document.text.body)
                        .code_editor()
                        .lock_focus(false)
                        .desired_width(f32::INFINITY),
                ),
            ),
            EntryKind::Cultivars => pages::cultivar(ui, entry),
            EntryKind::Soils => pages::soil(ui, &mut entry.document),
            _ => pages::scenario(ui, entry, &library.listed),
        });
    // One drag, or one run of typing in a field, is one edit.
    let gesture = ui
        .ctx()
        .dragged_id()
        .or(ui.memory(|memory| memory.focused()));
    let memory = ui.id().with("gesture");
    let earlier = ui
        .data(|data| data.get_temp::<Option<egui::Id>>(memory))
        .flatten()
        .filter(|id| Some(*id) == gesture);
    let is_changed = entry.document.text.body != before && !entry.document.text.body.is_empty();
    ui.data_mut(|data| data.insert_temp(memory, if is_changed { gesture } else { earlier }));
    if is_changed {
        entry.history.drain(
            ..entry
                .history
                .len()
                .saturating_sub(HISTORY_BYTES / before.len().max(1)),
        );
        entry
            .history
            .extend(Some(before).filter(|before| earlier.is_none() && !before.is_empty()));
        entry.review(kind);
    }
    action
}
