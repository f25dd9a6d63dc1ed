//! The bar over a lab: its steps, the score, the glossary and the teacher's pages.

use bevy::prelude::{NextState, Res, ResMut, World};
use bevy_egui::egui::{self, Color32, RichText, Ui};

use super::session::LabSession;
use crate::app::dialog::Dialog;
use crate::app::help::Help;
use crate::app::layout::RootUi;
use crate::app::opened::LinkButton;
use crate::app::screen::Screen;
use crate::app::settings::Settings;
use crate::app::widgets::{theme, top_bar};
use crate::input::printable;
use crate::lab::{Paper, Request};
use crate::library::slug;

/// In points. A narrower bar has no dots, and keeps the text size in its menu.
const WIDE_BAR: f32 = 900.0;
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
    mut link: LinkButton,
) {
    top_bar(&mut ui, "lab bar", |ui| {
        let is_narrow = ui.available_width() < WIDE_BAR;
        if ui
            .button("⏴ Labs")
            .on_hover_text("Your progress is saved at every move")
            .clicked()
        {
            next.set(Screen::LabList);
        }
        let title = RichText::new(printable(&session.evaluator.lab.title));
        let title = egui::Label::new(title.size(17.0).color(theme::GOLD)).truncate();
        ui.scope(|ui| {
            ui.set_max_width(0.3 * ui.available_width());
            ui.add(title);
        });
        if !is_narrow {
            progress(ui, &session);
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            help.button(ui);
            if !is_narrow {
                text_size(ui);
            }
            ui.menu_button("More", |ui| {
                if is_narrow {
                    ui.horizontal(text_size);
                }
                link.show(ui, "A link to this lab, for this class");
                more(ui, &mut session, &settings, &mut dialog)
            });
            ui.menu_button("Words", |ui| words(ui, &session))
                .response
                .on_hover_text("What the underlined words of this lab mean");
            ui.label(
                RichText::new(format!("Score {}  ", session.state.score))
                    .size(17.0)
                    .color(Color32::WHITE),
            );
            player(ui, &mut session, &settings);
        });
    });
}

/// Says who is playing, and lets them change it.
fn player(ui: &mut Ui, session: &mut LabSession, settings: &Settings) {
    let name = match settings.student.trim() {
        "" => "No name".to_owned(),
        name => printable(name),
    };
    let text = format!("{name}, class {}", session.evaluator.class);
    let button = egui::Button::new(text);
    let response = ui.add(button.truncate());
    if response
        .on_hover_text("Give your name, or hand over to another student")
        .clicked()
    {
        session.new_name = Some(settings.student.clone());
    }
}

/// A dot for each step.
fn progress(ui: &mut Ui, session: &LabSession) {
    let lab = &session.evaluator.lab;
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
