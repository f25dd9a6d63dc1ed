//! The harvest's receipt: the accounts beside the rival's, and what each choice gained or lost.

use bevy_egui::egui::{self, Align, Color32, Layout, Rect, RichText, Sense, Ui, vec2};

use super::farm::Farm;
use super::icons;
use crate::app::lab::tools::Hands;
use crate::input::printable;
use crate::lab::Receipt;

/// In points, as is the next.
const WIDTH: f32 = 270.0;
const COLUMN_WIDTH: f32 = 58.0;
const PAPER: Color32 = Color32::from_rgb(246, 241, 226);
const INK: Color32 = Color32::from_rgb(38, 36, 32);
const FAINT: Color32 = Color32::from_rgb(100, 96, 86);
const GAIN: Color32 = Color32::from_rgb(20, 104, 60);
const LOSS: Color32 = Color32::from_rgb(182, 48, 20);

pub fn show(hands: &Hands, farm: &Farm, receipt: &Receipt, room: Rect) {
    let area = egui::Area::new("season receipt".into())
        .pivot(egui::Align2::RIGHT_TOP)
        .fixed_pos(room.right_top())
        .default_height(room.height())
        .fade_in(false);
    let paper = egui::Frame::new()
        .fill(PAPER)
        .corner_radius(3)
        .inner_margin(10);
    area.show(hands.ui.ctx(), |ui| {
        paper.show(ui, |ui| {
            ui.set_width(WIDTH);
            ui.spacing_mut().item_spacing = vec2(4.0, 1.0);
            ui.spacing_mut().interact_size.y = 17.0;
            let height = room.height() - 20.0;
            let scroll = egui::ScrollArea::vertical()
                .max_height(height)
                .min_scrolled_height(height);
            scroll.show(ui, |ui| {
                accounts(ui, farm, receipt);
                choices(ui, farm, receipt);
            });
        })
    });
}

fn ink(text: &str, colour: Color32) -> RichText {
    RichText::new(printable(text)).size(14.0).color(colour)
}

/// Words at the left, and figures in columns from the right.
fn line(ui: &mut Ui, figures: Vec<RichText>, words: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        words(ui);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for figure in figures.into_iter().rev() {
                let width = ui.label(figure).rect.width();
                ui.add_space((COLUMN_WIDTH - width).max(0.0));
            }
        });
    });
}

fn accounts(ui: &mut Ui, farm: &Farm, receipt: &Receipt) {
    let names = farm.plots.iter().map(|plot| ink(&plot.name, FAINT));
    line(ui, names.collect(), |ui| {
        ui.label(ink("Receipt", INK).size(17.0));
    });
    for (row, (label, cells)) in (1..).zip(&receipt.accounts) {
        let is_total = row == receipt.accounts.len();
        let size = if is_total { 16.0 } else { 14.0 };
        if is_total {
            ui.add(egui::Separator::default().spacing(4.0));
        }
        let cells = cells.iter().map(|cell| ink(cell, INK).size(size));
        line(ui, cells.collect(), |ui| {
            ui.label(ink(label, INK).size(size));
        });
    }
}

fn choices(ui: &mut Ui, farm: &Farm, receipt: &Receipt) {
    ui.add_space(8.0);
    if receipt.choices.is_empty() {
        ui.label(ink("You gave your plot nothing.", FAINT));
        return;
    }
    ui.label(ink("What each choice gained or lost", FAINT));
    let lab = &farm.evaluator.lab;
    for choice in &receipt.choices {
        let control = lab.control(&choice.control);
        let when = match choice.days {
            (first, last) if first == last => farm.date(first),
            (first, last) => format!("{} to {}", farm.date(first), farm.date(last)),
        };
        // Adding zero turns -0 into 0.
        let gain = choice.gain.round() + 0.0;
        let colour = if gain < 0.0 { LOSS } else { GAIN };
        line(
            ui,
            vec![ink(&format!("{gain:+.0}"), colour).size(15.0)],
            |ui| {
                let (icon, _) = ui.allocate_exact_size(vec2(12.0, 14.0), Sense::hover());
                icons::dose(ui.painter(), control.handle, icon.center(), 4.0);
                let amount = lab.setting(control, choice.amount);
                ui.label(ink(&format!("{amount}, {when}"), INK));
            },
        );
    }
    let note = "Each is found by growing the season again without it, so they need not add up.";
    ui.label(ink(note, FAINT).size(12.0));
}
