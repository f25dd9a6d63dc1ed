//! The page on which reports are taken in, and their marks are saved.

use std::path::{Path, PathBuf};

use bevy::prelude::*;
use bevy_egui::egui::{self, Panel, RichText, Ui};

use super::desk::{Desk, central, scrolled, show_problem};
use super::job::DeskJob;
use super::mark_table::{self, Order};
use super::mistakes;
use crate::app::dialog::{Choosing, Dialog};
use crate::app::layout::RootUi;
use crate::app::widgets::theme;
use crate::input::{Problem, Result, counted, printable, require_distinct, write_file};
use crate::lab::{DeskCall, DeskReply, Grades, ItemTally, Mark};

/// In a narrower window, the marks and the mistakes take turns.
const WIDTH_FOR_BOTH: f32 = 1150.0;
/// A browser writes no workbooks.
const ENDINGS: &[&str] = match cfg!(target_family = "wasm") {
    true => &["csv"],
    false => &["xlsx", "csv"],
};

/// The reports that have been dropped or chosen, and their marks.
#[derive(Resource, Default)]
pub struct Markbook {
    paths: Vec<PathBuf>,
    /// The class that all of them should be of.
    class: Option<u64>,
    job: Option<DeskJob>,
    grades: Option<Result<Grades>>,
    order: Order,
    shows_mistakes: bool,
}

impl Markbook {
    /// Marks these together with those that came before, of which they may be copies.
    pub fn add(&mut self, paths: Vec<PathBuf>, desk: &Desk) {
        if matches!(self.grades, Some(Err(_))) && !paths.is_empty() {
            self.paths.clear();
        }
        self.paths.extend(paths);
        self.grades = None;
        self.job = (!self.paths.is_empty()).then(|| {
            DeskJob::start(DeskCall::Mark {
                paths: self.paths.clone(),
                own_labs: desk.dropped_labs(),
                class: self.class,
            })
        });
    }

    pub fn has_reports(&self) -> bool {
        !self.paths.is_empty()
    }

    pub fn is_marking(&self) -> bool {
        self.job.is_some()
    }

    pub fn take_result(&mut self) {
        self.grades = match self.job.as_mut().and_then(DeskJob::take_result) {
            Some(DeskReply::Marked(grades)) => Some(Ok(grades)),
            Some(DeskReply::Refused(parts)) => Some(Err(Problem::from_parts(parts))),
            _ => return,
        };
        self.job = None;
    }

    /// What the title bar says of it.
    pub fn status(&self) -> String {
        match &self.grades {
            Some(Ok(grades)) => format!("marks of {}", counted(grades.marks.len(), "report")),
            None if self.is_marking() => "marks".to_owned(),
            _ => "no marks".to_owned(),
        }
    }
}

pub fn show(
    mut ui: ResMut<RootUi>,
    desk: Res<Desk>,
    mut book: ResMut<Markbook>,
    mut dialog: ResMut<Dialog>,
) {
    let book = &mut *book;
    let has_room = ui.available_width() >= WIDTH_FOR_BOTH;
    if let Some(Ok(grades)) = book.grades.as_ref().filter(|_| has_room) {
        Panel::right("mistakes")
            .exact_size(0.34 * ui.available_width())
            .resizable(false)
            .frame(theme::panel())
            .show_inside(&mut ui, |ui| mistakes_page(ui, grades, &mut dialog));
    }
    central(&mut ui, |ui| {
        if !book.has_reports() {
            return invitation(ui, &mut dialog);
        }
        ui.horizontal_wrapped(|ui| toolbar(ui, book, &desk, &mut dialog));
        ui.separator();
        match (&book.grades, &book.job) {
            (Some(Ok(grades)), _) => {
                if !has_room {
                    ui.horizontal(|ui| {
                        ui.selectable_value(&mut book.shows_mistakes, false, "Each student");
                        ui.selectable_value(&mut book.shows_mistakes, true, mistakes::TITLE);
                    });
                }
                match book.shows_mistakes && !has_room {
                    true => mistakes_page(ui, grades, &mut dialog),
                    false => marks_page(ui, grades, &mut book.order, &mut dialog),
                }
            }
            (Some(Err(problem)), _) => show_problem(ui, problem),
            (None, Some(job)) => job.show_progress(ui, "Replaying report"),
            (None, None) => {}
        }
    });
}

fn invitation(ui: &mut Ui, dialog: &mut Dialog) {
    let area = ui.available_rect_before_wrap().shrink(12.0);
    let outline = (2.0_f32, theme::GREEN);
    (ui.painter()).rect(area, 12, theme::WELL, outline, egui::StrokeKind::Inside);
    ui.vertical_centered(|ui| {
        ui.set_max_width((area.width() - 40.0).min(560.0));
        ui.add_space((area.height() / 2.0 - 120.0).max(20.0));
        ui.label(RichText::new("Drop the reports here").size(28.0).strong());
        ui.label("A folder, the zip from your course page, or the files themselves.");
        ui.add_space(12.0);
        choosers(ui, dialog, ["Choose files…", "Choose a folder…"]);
        ui.add_space(12.0);
        ui.weak("Each report is replayed to check its score. Nothing leaves this computer.");
    });
}

fn choosers(ui: &mut Ui, dialog: &mut Dialog, buttons: [&str; 2]) {
    for (choosing, button) in [Choosing::Files, Choosing::Folder].into_iter().zip(buttons) {
        if ui.button(button).clicked() {
            dialog.open_some(choosing);
        }
    }
}

fn toolbar(ui: &mut Ui, book: &mut Markbook, desk: &Desk, dialog: &mut Dialog) {
    choosers(ui, dialog, ["Add files…", "Add a folder…"]);
    if ui.button("Clear the table").clicked() {
        *book = default();
    }
    if let Some(class) = book.class.or(desk.class().ok()) {
        let mut is_wanted = book.class.is_some();
        let label = format!("Flag any that is not of class {class}");
        if ui.checkbox(&mut is_wanted, label).changed() {
            book.class = is_wanted.then_some(class);
            book.add(Vec::new(), desk);
        }
    }
}

/// A button for each kind of file. `table` gives a table's writer, once one is pressed.
fn save_buttons<Writer>(
    ui: &mut Ui,
    (what, grades): (&str, &Grades),
    dialog: &mut Dialog,
    table: impl Fn() -> Writer,
) where
    Writer: FnOnce(&Path) -> Result<Vec<u8>> + Send + Sync + 'static,
{
    for ending in ENDINGS {
        let text = format!("Save the {what} as .{ending}");
        if ui.button(text).clicked() {
            let (bytes, sources) = (table(), grades.search.sources.clone());
            dialog.save(&format!("{what}.{ending}"), move |path| {
                require_distinct(path, &sources)?;
                write_file(path, &bytes(path)?)
            });
        }
    }
}

fn marks_page(ui: &mut Ui, grades: &Grades, order: &mut Order, dialog: &mut Dialog) {
    ui.label(
        RichText::new(mark_table::summary(grades))
            .size(17.0)
            .color(theme::GOLD),
    );
    ui.horizontal_wrapped(|ui| {
        save_buttons(ui, ("marks", grades), dialog, || {
            let sheet = Mark::sheet(&grades.marks);
            move |path: &Path| sheet.bytes_for(path, "Grades")
        });
    });
    let widths = mark_table::header(ui, order);
    scrolled(ui, "marks", |ui| {
        mark_table::rows(ui, &grades.marks, *order, widths);
        let others = &grades.search.passed_over;
        if !others.is_empty() {
            let title = format!("{} passed over", counted(others.len(), "other file"));
            egui::CollapsingHeader::new(title).show(ui, |ui| {
                for sentence in others.iter().take(mark_table::MOST_ROWS) {
                    ui.weak(printable(sentence));
                }
            });
        }
    });
}

fn mistakes_page(ui: &mut Ui, grades: &Grades, dialog: &mut Dialog) {
    scrolled(ui, "mistakes", |ui| {
        mistakes::show(ui, grades);
        ui.add_space(8.0);
        ui.horizontal_wrapped(|ui| {
            save_buttons(ui, ("questions", grades), dialog, || {
                let sheet = ItemTally::sheet(&grades.items);
                move |path: &Path| sheet.bytes_for(path, "Questions")
            });
        });
    });
}
