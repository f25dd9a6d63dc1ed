//! The page on which a lab is changed: its form beside its text, under what the check has found.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, FontId, Key, Rect, RichText, Ui};

use super::desk::{Desk, DeskPage, central, scrolled, text_field, try_lab};
use super::draft::Editor;
use super::form::Form;
use crate::app::keyboard::Keyboard;
use crate::app::layout::RootUi;
use crate::app::notice::{Notice, attempt};
use crate::app::widgets::theme;
use crate::input::{Problem, printable};
use crate::lab::ClassFaults;

/// As many as the built-in labs are checked for.
const CLASSES: u64 = 20;
const MOST_LETTERS: usize = 200_000;
/// In points: the room for the verdict, which stays the same so that nothing moves under the typing.
const VERDICT_HEIGHT: f32 = 62.0;
const LINE_NUMBERS_WIDTH: i8 = 40;
/// In a narrower window, the form and the text take turns.
const WIDTH_FOR_BOTH: f32 = 800.0;

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Save,
    Try,
    HandOut,
    Close,
}

pub fn show(
    mut ui: ResMut<RootUi>,
    keyboard: Res<Keyboard>,
    mut desk: ResMut<Desk>,
    editor: Option<ResMut<Editor>>,
    mut commands: Commands,
    mut shows_text: Local<bool>,
) {
    let Some(mut editor) = editor else {
        return central(&mut ui, |ui| {
            ui.add_space(10.0);
            ui.label("No lab is open. Choose one, and press Change a copy.");
            if ui.add(theme::primary("Choose a lab")).clicked() {
                desk.page = DeskPage::HandOut;
            }
        });
    };
    let mut action = keyboard.command(Key::S).then_some(Action::Save);
    central(&mut ui, |ui| {
        let has_room = ui.available_width() >= WIDTH_FOR_BOTH;
        ui.horizontal_wrapped(|ui| {
            action = buttons(ui, &mut editor, desk.class().unwrap_or(1)).or(action);
            if !has_room {
                ui.checkbox(&mut shows_text, "Show the whole file");
            }
        });
        let size = egui::vec2(ui.available_width(), VERDICT_HEIGHT);
        let mut goes_to_fault = false;
        ui.allocate_ui(size, |ui| {
            scrolled(ui, "verdict", |ui| goes_to_fault = verdict(ui, &editor));
        });
        ui.separator();
        *shows_text |= goes_to_fault;
        if has_room {
            ui.columns(2, |columns| {
                form(&mut columns[0], &mut editor);
                file_text(&mut columns[1], &mut editor, goes_to_fault);
            });
        } else if *shows_text {
            file_text(ui, &mut editor, goes_to_fault);
        } else {
            form(ui, &mut editor);
        }
    });
    if let Some(action) = action {
        commands.queue(attempt(move |world| obey(world, action)));
    }
}

fn buttons(ui: &mut Ui, editor: &mut Editor, class: u64) -> Option<Action> {
    text_field(ui, "Name", &mut editor.name, 170.0);
    let is_sound = editor.fault.is_none();
    let is_unsaved = editor.is_unsaved();
    let mut chosen = None;
    for (action, button, is_enabled) in [
        (Action::Save, theme::primary("Save"), is_sound && is_unsaved),
        (Action::Try, egui::Button::new("Save and try"), is_sound),
        (
            Action::HandOut,
            egui::Button::new("Save and hand out"),
            is_sound,
        ),
    ] {
        if ui.add_enabled(is_enabled, button).clicked() {
            chosen = Some(action);
        }
    }
    let check = egui::Button::new(format!("Check for {CLASSES} classes"));
    if ui.add_enabled(is_sound, check).clicked() {
        editor.play(class, CLASSES);
    }
    let close = ui.button(if is_unsaved { "Discard" } else { "Close" });
    chosen.or(close.clicked().then_some(Action::Close))
}

fn obey(world: &mut World, action: Action) -> Result<(), Problem> {
    let mut editor = world.resource_mut::<Editor>();
    if action == Action::Close {
        if editor.is_unsaved() {
            editor.discard()?;
            (world.resource_mut::<Notice>()).tell("The unsaved text is in the trash.");
        }
        world.remove_resource::<Editor>();
        world.resource_mut::<Desk>().page = DeskPage::HandOut;
        return Ok(());
    }
    let lab = editor.save()?;
    let name = editor.name.clone();
    world.resource_mut::<Desk>().choose(&name);
    world.resource_mut::<Notice>().clear();
    match action {
        Action::Try => try_lab(lab)(world),
        Action::HandOut => world.resource_mut::<Desk>().page = DeskPage::HandOut,
        _ => (world.resource_mut::<Notice>()).tell(format!("Saved in your library, as {name}.")),
    }
    Ok(())
}

/// Returns whether the teacher wants to see the line at fault.
fn verdict(ui: &mut Ui, editor: &Editor) -> bool {
    if let Some(problem) = editor.problem() {
        let line = problem.line_in(&editor.document.text.name);
        let row = ui.horizontal_top(|ui| {
            let go = line.map(|line| ui.button(format!("Go to line {line}")));
            ui.vertical(|ui| {
                ui.colored_label(
                    theme::ALERT,
                    theme::capitalised(&printable(problem.cause())),
                );
                ui.label(format!("To mend it: {}", printable(problem.mend())));
            });
            go.is_some_and(|button| button.clicked())
        });
        return row.inner;
    }
    match (&editor.playing, &editor.played) {
        (Some((job, _)), _) => {
            ui.horizontal(|ui| job.show_progress(ui, "The file reads well. Playing class"));
        }
        (None, Some(Ok(found))) => faults(ui, found),
        _ => drop(ui.label("The file reads well. It is played through when you pause.")),
    }
    if editor.replaces_saved() && editor.is_unsaved() {
        ui.weak("If students have this lab, use a new name: their reports are checked against it.");
    }
    false
}

/// Each fault once, with the classes that meet it.
fn faults(ui: &mut Ui, found: &ClassFaults) {
    let mut seen = Vec::new();
    for fault in found.iter().flat_map(|(_, faults)| faults) {
        if !seen.contains(&fault) {
            seen.push(fault);
            let classes = found.iter().filter(|(_, faults)| faults.contains(fault));
            let classes: Vec<_> = classes.map(|(class, _)| class.to_string()).collect();
            let text = format!("{} (class {})", printable(fault), classes.join(", "));
            ui.colored_label(theme::ALERT, text);
        }
    }
    let classes = match &found[..] {
        _ if !seen.is_empty() => return,
        [(first, _), .., (last, _)] => format!("classes {first} to {last}"),
        [(class, _)] => format!("class {class}"),
        [] => return,
    };
    let text = format!("Every step can be won, and every lesson holds, for {classes}.");
    ui.colored_label(theme::GOOD, text);
}

fn form(ui: &mut Ui, editor: &mut Editor) {
    scrolled(ui, "form", |ui| {
        ui.vertical(|ui| {
            ui.set_max_width(ui.available_width() - 14.0);
            let Some(form) = &mut editor.form else {
                ui.weak("The boxes come back once the file's text is mended.");
                return;
            };
            ui.weak("Braces hold a number that the simulation fills in, such as {price}.");
            if form.show(ui, &mut editor.document) {
                editor.review();
            }
        });
    });
}

fn file_text(ui: &mut Ui, editor: &mut Editor, goes_to_fault: bool) {
    let label = ui.label(RichText::new("The whole file").color(theme::GOLD));
    let name = &editor.document.text.name;
    let faulty_line = editor.problem().and_then(|problem| problem.line_in(name));
    scrolled(ui, "file", |ui| {
        let margin = egui::Margin {
            left: LINE_NUMBERS_WIDTH,
            ..egui::Margin::same(4)
        };
        let shown = egui::TextEdit::multiline(&mut editor.document.text.body)
            .id_salt("the lab's file")
            .font(FontId::monospace(12.0))
            .char_limit(MOST_LETTERS)
            .desired_width(f32::INFINITY)
            .margin(margin)
            .show(ui);
        let at_fault = number_lines(ui, &shown, faulty_line);
        if let Some(row) = at_fault.filter(|_| goes_to_fault) {
            ui.scroll_to_rect(row, Some(egui::Align::Center));
        }
        if shown.response.response.labelled_by(label.id).changed() {
            editor.form = Form::of(&editor.document);
            editor.review();
        }
    });
}

/// Numbers the lines and tints the one at fault, whose place it returns.
fn number_lines(
    ui: &Ui,
    shown: &egui::text_edit::TextEditOutput,
    faulty_line: Option<usize>,
) -> Option<Rect> {
    let mut at_fault = None;
    let mut line = 1;
    let mut begins_line = true;
    for row in &shown.galley.rows {
        let rows = row.rect().translate(shown.galley_pos.to_vec2()).y_range();
        let area = Rect::from_x_y_ranges(shown.response.response.rect.x_range(), rows);
        if faulty_line == Some(line) {
            (ui.painter()).rect_filled(area, 0, theme::ALERT.gamma_multiply(0.25));
            at_fault.get_or_insert(area);
        }
        if begins_line && ui.is_rect_visible(area) {
            let place = egui::pos2(shown.galley_pos.x - 8.0, rows.min);
            let font = FontId::monospace(11.0);
            (ui.painter()).text(place, Align2::RIGHT_TOP, line, font, theme::MUTED);
        }
        begins_line = row.ends_with_newline;
        line += usize::from(begins_line);
    }
    at_fault
}
