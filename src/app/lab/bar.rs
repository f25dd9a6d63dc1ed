//! The bar over a lab: its steps, the score, the glossary and the teacher's pages.

use bevy::prelude::{NextState, Res, ResMut, World};
use bevy_egui::egui::{self, Color32, RichText, Ui};

use super::session::LabSession;
use super::worker::{Paper, Request};
use crate::app::dialog::Dialog;
use crate::app::help::Help;
use crate::app::layout::RootUi;
use crate::app::screen::Screen;
use crate::app::settings::Settings;
use crate::app::widgets::{theme, top_bar};
use crate::input::printable;
use crate::library::slug;

const PAPERS: [(Paper, &str); 3] = [
    (Paper::Report, "Save my report so far…"),
    (Paper::Worksheet, "Teacher: the worksheet…"),
    (Paper::Key, "Teacher: the answer key…"),
];

pub fn show(
    mut ui: ResMut<RootUi>,
    settings: Res<Settings>,
    mut session: ResMut<LabSession>,
    mut next: ResMut<NextState<Screen>>,
    mut dialog: ResMut<Dialog>,
    mut help: ResMut<Help>,
) {
    top_bar(&mut ui, "lab bar", |ui| {
        if ui
            .button("⏴ Labs")
            .on_hover_text("Your progress is saved at every move")
            .clicked()
        {
            next.set(Screen::LabList);
        }
        progress(ui, &session);
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            help.button(ui);
            text_size(ui);
            ui.menu_button("More", |ui| more(ui, &mut session, &settings, &mut dialog));
            ui.menu_button("Words", |ui| words(ui, &session))
                .response
                .on_hover_text("What the underlined words of this lab mean");
            ui.label(
                RichText::new(format!("Score {}  ", session.state.score))
                    .size(17.0)
                    .color(Color32::WHITE),
            );
            let player = format!(
                "{}   class {}   ",
                printable(&settings.student),
                session.evaluator.class
            );
            ui.add(egui::Label::new(RichText::new(player).weak()).truncate());
        });
    });
}

/// The lab's title, and a dot for each step.
fn progress(ui: &mut Ui, session: &LabSession) {
    let lab = &session.evaluator.lab;
    ui.label(
        RichText::new(printable(&lab.title))
            .size(17.0)
            .color(theme::GOLD),
    );
    for (index, step) in lab.steps.iter().enumerate().take(20) {
        let (dot, response) = ui.allocate_exact_size(egui::vec2(12.0, 12.0), egui::Sense::hover());
        let colour = match index.cmp(&session.state.step) {
            std::cmp::Ordering::Less => theme::GREEN,
            std::cmp::Ordering::Equal => Color32::WHITE,
            std::cmp::Ordering::Greater => theme::RAISED,
        };
        ui.painter().circle_filled(dot.center(), 5.0, colour);
        response.on_hover_text(printable(&step.title));
    }
}

fn text_size(ui: &mut Ui) {
    for (name, help, factor) in [
        ("A+", "Larger text (Ctrl+plus)", 1.1),
        ("A-", "Smaller text (Ctrl+minus)", 1.0 / 1.1),
    ] {
        if ui.button(name).on_hover_text(help).clicked() {
            ui.ctx()
                .set_zoom_factor((ui.ctx().zoom_factor() * factor).clamp(0.7, 3.0));
        }
    }
}

fn more(ui: &mut Ui, session: &mut LabSession, settings: &Settings, dialog: &mut Dialog) {
    for (paper, name) in PAPERS {
        if ui.button(name).clicked() {
            save_paper(paper, session, settings, dialog);
        }
    }
    ui.menu_button("Start this lab again", |ui| {
        if ui.button("Yes, from the first step").clicked() {
            session.send(Request::Restart);
        }
    });
}

/// The glossary of the steps so far, for those who use no pointer.
fn words(ui: &mut Ui, session: &LabSession) {
    ui.set_width(420.0);
    let texts = session.state.pages.iter().flat_map(|page| {
        [&page.say, &page.then]
            .into_iter()
            .chain(&page.goal)
            .chain(&page.hints)
    });
    let words: std::collections::BTreeMap<_, _> = texts
        .flat_map(|text| session.glossary.mark(text))
        .filter_map(|(word, meaning)| Some((meaning?, word)))
        .collect();
    for (meaning, word) in &words {
        ui.label(RichText::new(theme::capitalised(word)).color(theme::GOLD));
        ui.add(egui::Label::new(*meaning).wrap());
    }
    if words.is_empty() {
        ui.weak("No hard words so far.");
    }
}

/// Asks where a page is to go, and has it written there.
pub fn save_paper(paper: Paper, session: &LabSession, settings: &Settings, dialog: &mut Dialog) {
    let whose = match paper {
        Paper::Report => settings.student.clone(),
        Paper::Worksheet | Paper::Key => format!("class {}", session.evaluator.class),
    };
    let name = slug(&format!("{} {whose} {paper:?}", session.evaluator.lab.name));
    dialog.ask_where(&format!("{name}.html"), move |world: &mut World, path| {
        if let Some(mut session) = world.get_resource_mut::<LabSession>() {
            session.send(Request::Write(paper, path));
        }
    });
}
