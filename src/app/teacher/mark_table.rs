//! The table of marks, in a teacher's words.

use bevy_egui::egui::{self, Color32, RichText, Ui};

use crate::app::widgets::theme;
use crate::input::{counted, printable};
use crate::lab::{Grades, Mark, MarkStatus};

/// More would slow the window. The saved table has them all.
pub const MOST_ROWS: usize = 500;

#[derive(Clone, Copy, Default, PartialEq)]
enum Column {
    #[default]
    Student,
    Lab,
    Class,
    Score,
    Status,
}

/// Each with its heading, and its share of the width.
const COLUMNS: [(Column, &str, f32); 5] = [
    (Column::Student, "Student", 0.24),
    (Column::Lab, "Lab", 0.17),
    (Column::Class, "Class", 0.11),
    (Column::Score, "Score", 0.13),
    (Column::Status, "Status", 0.35),
];

/// What the rows are sorted by.
#[derive(Clone, Copy, Default)]
pub struct Order {
    column: Column,
    is_reversed: bool,
}

impl Order {
    fn sorted(self, marks: &[Mark]) -> Vec<&Mark> {
        let mut sorted: Vec<_> = marks.iter().collect();
        let name = |mark: &Mark| mark.student.as_ref().map(|name| name.trim().to_lowercase());
        sorted.sort_by_cached_key(|mark| (mark.student.is_none(), name(mark), mark.is_repeat()));
        match self.column {
            Column::Student => {}
            Column::Lab => sorted.sort_by_key(|mark| &mark.lab),
            Column::Class => sorted.sort_by_key(|mark| mark.class),
            Column::Score => sorted.sort_by_key(|mark| mark.score),
            Column::Status => sorted.sort_by_cached_key(|mark| {
                (mark.status == MarkStatus::Checked, mark.status.to_string())
            }),
        }
        if self.is_reversed {
            sorted.reverse();
        }
        sorted
    }
}

/// The mean is of each student's best report of a lab.
pub fn summary(grades: &Grades) -> String {
    let best = grades.marks.iter().filter(|mark| !mark.is_repeat());
    let scores: Vec<_> = best.filter_map(|mark| mark.score).map(f64::from).collect();
    let mut parts = vec![counted(grades.marks.len(), "report")];
    if !scores.is_empty() {
        let mean = scores.iter().sum::<f64>() / scores.len() as f64;
        parts.push(format!("mean score {mean:.0}"));
    }
    parts.push(match grades.unchecked() {
        0 => "all checked".to_owned(),
        count => format!("{count} to look at"),
    });
    parts.join(" · ")
}

fn in_plain_words(status: &MarkStatus, mark: &Mark) -> String {
    let replayed = mark
        .replayed_score
        .filter(|score| Some(*score) != mark.score);
    match status {
        MarkStatus::Checked => "Checked".to_owned(),
        MarkStatus::ScoreDiffers => match mark.claimed_score {
            Some(claimed) => format!("Its page shows {claimed}, and may have been edited"),
            None => "Its page shows no score, and may have been edited".to_owned(),
        },
        MarkStatus::OtherClass => "Played with another class number".to_owned(),
        MarkStatus::SameMoves(file) => format!("Move for move the same as {file}"),
        MarkStatus::Unfinished => "Not finished: the score is of the steps done".to_owned(),
        MarkStatus::NotReplayed(cause) if cause.starts_with("there is no lab") => {
            "Its lab is not in your library: drop the lab's file here".to_owned()
        }
        MarkStatus::NotReplayed(cause) => format!("Not marked: {cause}"),
        MarkStatus::EarlierRelease => format!(
            "From an earlier version of Phytomer or of the lab, so the score is not checked{}",
            replayed.map_or(String::new(), |score| format!(
                ". Today it would earn {score}"
            ))
        ),
    }
}

fn cell(ui: &mut Ui, width: f32, contents: impl FnOnce(&mut Ui)) {
    let layout = egui::Layout::top_down(egui::Align::Min);
    ui.allocate_ui_with_layout(egui::vec2(width, 0.0), layout, |ui| {
        ui.set_width(width);
        ui.spacing_mut().item_spacing.y = 1.0;
        contents(ui);
    });
}

/// The headings, each of which sorts by its column. Returns the columns' widths.
pub fn header(ui: &mut Ui, order: &mut Order) -> [f32; COLUMNS.len()] {
    let gaps = COLUMNS.len() as f32 * ui.spacing().item_spacing.x;
    let widths = COLUMNS.map(|(.., share)| share * (ui.available_width() - gaps));
    ui.horizontal(|ui| {
        ui.spacing_mut().button_padding.x = 4.0;
        for ((column, heading, _), width) in COLUMNS.into_iter().zip(widths) {
            let is_sorted = order.column == column;
            let arrow = match (is_sorted, order.is_reversed) {
                (false, _) => "",
                (true, false) => "⏶",
                (true, true) => "⏷",
            };
            let button = egui::Button::new(heading).right_text(arrow).truncate();
            if ui
                .add_sized([width, ui.spacing().interact_size.y], button)
                .clicked()
            {
                *order = Order {
                    column,
                    is_reversed: is_sorted && !order.is_reversed,
                };
            }
        }
    });
    widths
}

pub fn rows(ui: &mut Ui, marks: &[Mark], order: Order, widths: [f32; COLUMNS.len()]) {
    ui.spacing_mut().interact_size.y = theme::TEXT_ROW;
    ui.spacing_mut().item_spacing.y = 0.0;
    for (index, mark) in order.sorted(marks).into_iter().take(MOST_ROWS).enumerate() {
        let stripe = [Color32::TRANSPARENT, theme::WELL][index % 2];
        let frame = egui::Frame::new().fill(stripe);
        frame
            .inner_margin(egui::Margin::symmetric(4, 4))
            .show(ui, |ui| {
                ui.horizontal_top(|ui| {
                    for ((column, ..), width) in COLUMNS.into_iter().zip(widths) {
                        cell(ui, width, |ui| show_cell(ui, column, mark));
                    }
                })
            });
    }
    if marks.len() > MOST_ROWS {
        ui.weak(format!(
            "These are the first {MOST_ROWS}. Save the table to see them all."
        ));
    }
}

fn show_cell(ui: &mut Ui, column: Column, mark: &Mark) {
    let line = |ui: &mut Ui, text: RichText| drop(ui.add(egui::Label::new(text).truncate()));
    let aside = |text: &str| RichText::new(printable(text)).small().weak();
    match column {
        Column::Student => {
            let name = mark.student.as_deref().map(str::trim);
            let name = name.filter(|name| !name.is_empty()).unwrap_or("No name");
            line(ui, RichText::new(printable(name)).strong());
            line(ui, aside(&mark.file));
        }
        Column::Lab => line(
            ui,
            printable(mark.lab.as_deref().unwrap_or_default()).into(),
        ),
        Column::Class => (mark.class.iter()).for_each(|class| line(ui, class.to_string().into())),
        Column::Score => {
            let Some(score) = mark.score else { return };
            ui.horizontal(|ui| {
                ui.strong(score.to_string());
                let stars = "★".repeat(mark.stars.unwrap_or(0));
                line(ui, RichText::new(stars).color(theme::GOLD));
            });
        }
        Column::Status => {
            for status in [&mark.status].into_iter().chain(&mark.remarks) {
                let colour = match status {
                    MarkStatus::Checked => theme::GOOD,
                    MarkStatus::Unfinished | MarkStatus::EarlierRelease => theme::GOLD,
                    _ => theme::ALERT,
                };
                ui.colored_label(colour, printable(&in_plain_words(status, mark)));
            }
            if let Some(repeat) = mark.repeat.as_ref().filter(|repeat| !repeat.is_best) {
                ui.label(aside(&theme::capitalised(&repeat.remark)));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_sort_by_name_in_any_case_and_by_score_as_a_number() {
        let mark = |student: Option<&str>, score| Mark {
            student: student.map(str::to_owned),
            score,
            ..Mark::default()
        };
        let marks = [
            mark(None, None),
            mark(Some("Bo"), Some(100)),
            mark(Some("ada"), Some(9)),
        ];
        let scores = |column, is_reversed| -> Vec<_> {
            let order = Order {
                column,
                is_reversed,
            };
            order.sorted(&marks).iter().map(|mark| mark.score).collect()
        };
        assert_eq!(scores(Column::Student, false), [Some(9), Some(100), None]);
        assert_eq!(scores(Column::Score, true), [Some(100), Some(9), None]);
    }
}
