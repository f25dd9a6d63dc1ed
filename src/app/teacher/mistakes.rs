//! The questions that a class got wrong, the worst first.

use bevy_egui::egui::{self, RichText, Ui};

use super::desk::heading;
use crate::app::widgets::theme;
use crate::input::{counted, printable};
use crate::lab::{Grades, ItemKind, ItemTally};

pub const TITLE: &str = "What the class got wrong";

pub fn show(ui: &mut Ui, grades: &Grades) {
    heading(ui, TITLE);
    ui.weak(format!(
        "First answers in {}: each student's best, if it could be replayed and checked.",
        counted(grades.tallied, "report")
    ));
    let is_missed = |tally: &&ItemTally| tally.wrong + tally.skipped > 0;
    let missed: Vec<_> = grades.items.iter().filter(is_missed).collect();
    let names_lab = (missed.iter()).any(|tally| tally.item.lab != missed[0].item.lab);
    for tally in &missed {
        let frame = theme::plate().fill(theme::WELL);
        frame.show(ui, |ui| item(ui, tally, names_lab));
    }
    if missed.is_empty() && grades.tallied > 0 {
        ui.colored_label(theme::GOOD, "Nothing was wrong at first.");
    }
}

fn item(ui: &mut Ui, tally: &ItemTally, names_lab: bool) {
    ui.set_width(ui.available_width());
    ui.spacing_mut().interact_size.y = theme::TEXT_ROW;
    ui.spacing_mut().item_spacing.y = 3.0;
    let item = &tally.item;
    let lab = if names_lab {
        format!("{}, ", item.lab)
    } else {
        String::new()
    };
    let place = format!(
        "{lab}step {}, {}: {}",
        item.step,
        item.kind.noun(),
        item.title
    );
    ui.label(
        RichText::new(theme::capitalised(&printable(&place)))
            .small()
            .weak(),
    );
    ui.strong(printable(&tally.asked));
    let outcome = if item.kind == ItemKind::Goal {
        "missed it"
    } else {
        "wrong"
    };
    let counts = [
        (tally.attempted > 0).then(|| format!("{} of {} {outcome}", tally.wrong, tally.attempted)),
        (tally.skipped > 0).then(|| format!("{} skipped it", tally.skipped)),
    ];
    ui.horizontal(|ui| {
        let bar = egui::ProgressBar::new(tally.wrong as f32 / tally.attempted.max(1) as f32);
        if tally.wrong > 0 {
            let bar = bar
                .desired_width(110.0)
                .desired_height(8.0)
                .fill(theme::ALERT);
            ui.visuals_mut().extreme_bg_color = theme::RAISED;
            ui.add(bar);
        }
        ui.label(counts.into_iter().flatten().collect::<Vec<_>>().join(", "));
    });
    if let Some((answer, students)) = &tally.commonest {
        ui.colored_label(
            theme::ALERT,
            format!("{students} said: {}", printable(answer)),
        );
    }
    if tally.wrong > 0 && !tally.solution.is_empty() {
        ui.colored_label(
            theme::GOOD,
            format!("Right: {}", printable(&tally.solution)),
        );
    }
}
