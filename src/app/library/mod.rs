//! The library page: the shelves and their entries on the left, and one entry's form on the right.

mod form;
mod pages;
mod state;
mod weather;

use bevy_egui::egui::{self, Key, Panel, RichText, Ui};
pub use state::Library;

use super::dialog::Purpose;
use super::viewer::Viewer;
use super::{files, overlay, theme};
use crate::input::{EntryKind, printable};
use crate::library::{USER_KINDS, free_name, portable};
use crate::model::simulation::Playback;

/// Undo keeps this much text.
const HISTORY_BYTES: usize = 20_000_000;

/// What the user asks of the open entry.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wish {
    Save,
    Copy,
    Delete,
    Undo,
    Grow,
    WriteOut,
}

/// Draws the page over the whole window.
pub fn draw(ui: &mut Ui, is_command: bool, viewer: &mut Viewer, playback: &mut Playback) {
    Panel::top("library bar")
        .frame(theme::panel())
        .show_inside(ui, |ui| ui.horizontal(|ui| bar(ui, viewer)));
    Panel::left("entries")
        .exact_size(262.0)
        .resizable(false)
        .frame(theme::panel())
        .show_inside(ui, |ui| list(ui, viewer));
    let area = ui.available_rect_before_wrap();
    let keys = [(Key::S, Wish::Save), (Key::Z, Wish::Undo)]
        .into_iter()
        .filter(|(key, _)| is_command && (*key == Key::S || viewer.has_keys));
    let typed = keys
        .into_iter()
        .find(|(key, _)| ui.input(|input| input.key_pressed(*key)))
        .map(|(_, wish)| wish);
    let page = egui::CentralPanel::default()
        .frame(theme::panel().inner_margin(16))
        .show_inside(ui, |ui| entry(ui, &mut viewer.library));
    page.inner
        .or(typed)
        .into_iter()
        .for_each(|wish| obey(wish, viewer, playback));
    overlay::notice(ui, area, egui::Align2::CENTER_BOTTOM, viewer);
}

fn bar(ui: &mut Ui, viewer: &mut Viewer) {
    viewer.library.is_open &= !ui
        .button("⏴ Back to the field")
        .on_hover_text("Close the library; what is open in it waits (Ctrl+L)")
        .clicked();
    ui.separator();
    for entry_kind in USER_KINDS {
        if ui
            .selectable_label(
                viewer.library.entry_kind == entry_kind,
                format!("{entry_kind:?}"),
            )
            .on_hover_text(format!("Each {} of the library", entry_kind.noun()))
            .clicked()
        {
            viewer.notice = None;
            viewer
                .library
                .leave(entry_kind)
                .unwrap_or_else(|problem| viewer.report(Err(problem)));
        }
    }
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        ui.toggle_value(&mut viewer.show_help, "?")
            .on_hover_text("Help (F1)");
        ui.weak("Drop a weather, cultivar or soil file here to add it");
    });
}

fn list(ui: &mut Ui, viewer: &mut Viewer) {
    let entry_kind = viewer.library.entry_kind;
    let mut outcome = Ok(());
    ui.horizontal(|ui| {
        if entry_kind != EntryKind::Weather
            && ui
                .button("New")
                .on_hover_text(format!("Start a {}", entry_kind.noun()))
                .clicked()
        {
            outcome = viewer.library.add_new();
        }
        if ui
            .button("Import a file…")
            .on_hover_text("Weather as it was downloaded, or a .ron file (Ctrl+O)")
            .clicked()
        {
            viewer.dialog.open();
        }
    });
    let library = &mut viewer.library;
    ui.add(
        egui::TextEdit::singleline(&mut library.search)
            .hint_text("Search")
            .desired_width(f32::INFINITY),
    )
    .on_hover_text("By name, title or species");
    let (search, open) = (
        library.search.trim().to_lowercase(),
        library.entry.as_ref().and_then(|entry| entry.name.clone()),
    );
    let found: Vec<_> = library
        .listed
        .iter()
        .filter(|listed| {
            listed.entry_kind == entry_kind
                && format!("{} {}", listed.name, listed.about.join(" "))
                    .to_lowercase()
                    .contains(&search)
        })
        .collect();
    let mut chosen = None;
    egui::ScrollArea::vertical()
        .auto_shrink(false)
        .show(ui, |ui| {
            for group in found.chunk_by(|a, b| a.is_own == b.is_own) {
                ui.label(
                    RichText::new(if group[0].is_own { "Yours" } else { "Built in" })
                        .color(theme::GOLD),
                );
                for listed in group {
                    let button = egui::Button::selectable(
                        open.as_ref() == Some(&listed.name),
                        printable(&listed.name),
                    )
                    .right_text(RichText::new(printable(&listed.about[1])).weak());
                    if ui
                        .add(
                            button
                                .truncate()
                                .min_size(egui::vec2(ui.available_width(), 0.0)),
                        )
                        .on_hover_text(printable(if listed.about[0].is_empty() {
                            &listed.name
                        } else {
                            &listed.about[0]
                        }))
                        .clicked()
                    {
                        chosen = Some(listed.name.clone());
                    }
                }
            }
            if found.is_empty() {
                ui.weak(if search.is_empty() {
                    "Nothing here yet."
                } else {
                    "Nothing matches."
                });
            }
        });
    if let Some(name) = chosen {
        viewer.notice = None;
        outcome = viewer.library.select(entry_kind, &name);
    }
    outcome.unwrap_or_else(|problem| viewer.report(Err(problem)));
}

fn welcome(entry_kind: EntryKind) -> &'static str {
    match entry_kind {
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

fn entry(ui: &mut Ui, library: &mut Library) -> Option<Wish> {
    let (entry_kind, can_undo, mut wish) = (library.entry_kind, library.can_undo(), None);
    let mut button = |ui: &mut Ui, is_enabled: bool, name: &str, help: &str, own: Wish| {
        if ui
            .add_enabled(is_enabled, egui::Button::new(name))
            .on_hover_text(help)
            .on_disabled_hover_text(help)
            .clicked()
        {
            wish = Some(own);
        }
    };
    let undo = "Take back the last edit, save or deletion (Ctrl+Z)";
    let Some(entry) = &mut library.entry else {
        ui.set_max_width(560.0);
        ui.heading(format!("{entry_kind:?}"));
        ui.label(welcome(entry_kind));
        if can_undo {
            button(ui, true, "Undo", undo, Wish::Undo);
        }
        return wish;
    };
    let is_own = entry
        .name
        .as_ref()
        .is_some_and(|name| entry_kind.get(name).is_err());
    ui.horizontal_wrapped(|ui| {
        entry
            .name
            .iter()
            .for_each(|name| drop(ui.heading(printable(name))));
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
            Wish::Save,
        );
        button(ui, can_undo, "Undo", undo, Wish::Undo);
        button(
            ui,
            entry.name.is_some(),
            "Copy",
            "Make a new entry of it",
            Wish::Copy,
        );
        button(
            ui,
            is_own || entry.name.is_none(),
            "Delete",
            "Move it to the trash; built-in entries stay",
            Wish::Delete,
        );
        button(
            ui,
            is_sound,
            "Save to a file…",
            "Write it elsewhere, to share it",
            Wish::WriteOut,
        );
        if entry_kind == EntryKind::Scenarios {
            button(
                ui,
                is_sound,
                "▶ Grow it",
                "Open it in the field",
                Wish::Grow,
            );
        }
        if entry_kind != EntryKind::Weather {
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
            entry.fault.iter().for_each(|fault| {
                drop(ui.label(RichText::new(fault.to_string()).color(theme::ALERT)))
            })
        });
    egui::ScrollArea::vertical()
        .id_salt(&entry.document.text.name)
        .auto_shrink(false)
        .show(ui, |ui| match entry_kind {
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
    let (gesture, memory) = (
        ui.ctx()
            .dragged_id()
            .or(ui.memory(|memory| memory.focused())),
        ui.id().with("gesture"),
    );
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
        entry.review(entry_kind);
    }
    wish
}

fn obey(wish: Wish, viewer: &mut Viewer, playback: &mut Playback) {
    let library = &mut viewer.library;
    let outcome = match (wish, &library.entry) {
        (Wish::Undo, _) => library.undo(),
        (Wish::Save, Some(entry)) if entry.is_unsaved() => library.save(),
        (Wish::Delete, _) => library.delete(),
        (Wish::Copy, _) => return library.copy(),
        (Wish::WriteOut, Some(entry)) => {
            let name = entry
                .name
                .clone()
                .unwrap_or_else(|| free_name(library.entry_kind, &entry.new_name));
            return viewer.dialog.save(
                &format!("{name}.ron"),
                Purpose::Text(portable(&entry.document).text.body + "\n"),
            );
        }
        (Wish::Grow, Some(entry)) => {
            let saved = if entry.is_unsaved() {
                library.save().map(drop)
            } else {
                Ok(())
            };
            match saved.map(|()| {
                library
                    .entry
                    .as_ref()
                    .and_then(|entry| entry.name.clone())
                    .unwrap_or_default()
            }) {
                Ok(name) => return files::open(&name, viewer, playback),
                Err(problem) => Err(problem),
            }
        }
        _ => return,
    };
    viewer.report(outcome);
}
