//! The chips along the top of a lab: the way back, its steps or its tools, the score and the menu.

use std::collections::BTreeMap;

use bevy::prelude::{NextState, Res, ResMut};
use bevy_egui::egui::{self, Align2, Color32, RichText, Ui, WidgetInfo, WidgetType, vec2};

use super::card::meanings;
use super::notebook::NotebookState;
use super::report::ReportWish;
use super::room::{CardRoom, GAP, float};
use super::session::LabSession;
use crate::app::help::Help;
use crate::app::layout::RootUi;
use crate::app::opened::LinkButton;
use crate::app::screen::Screen;
use crate::app::settings::Settings;
use crate::app::widgets::theme;
use crate::input::printable;
use crate::lab::{GameView, LabStep, Move, Request, Round};

/// In points. A narrower window has no room for the lab's title and the student's name.
const WIDE_WINDOW: f32 = 1000.0;
const MARGIN: egui::Margin = egui::Margin::symmetric(8, 4);

pub fn show(
    ui: Res<RootUi>,
    settings: Res<Settings>,
    mut session: ResMut<LabSession>,
    mut next: ResMut<NextState<Screen>>,
    (mut room, mut notebook): (ResMut<CardRoom>, ResMut<NotebookState>),
    (mut help, mut report): (ResMut<Help>, ResMut<ReportWish>),
    mut link: LinkButton,
) {
    let window = ui.ctx().content_rect().shrink(GAP);
    let is_wide = window.width() >= WIDE_WINDOW;
    let place = (Align2::RIGHT_TOP, window.right_top());
    let right = float(&ui, "score chip", place, MARGIN, |ui| {
        ui.horizontal(|ui| {
            score(ui, &session);
            notebook.button(ui);
            if is_wide {
                player(ui, &mut session, &settings);
            }
            ui.menu_button("Menu", |ui| {
                if !is_wide {
                    player(ui, &mut session, &settings);
                }
                link.show(ui, "A link to this lab, for this class");
                menu(ui, &mut session, &mut report);
            });
            help.button(ui);
        });
    });
    let place = (Align2::LEFT_TOP, window.left_top());
    let left = float(&ui, "steps chip", place, MARGIN, |ui| {
        ui.set_max_width((window.width() - right.width() - 3.0 * GAP).max(80.0));
        ui.horizontal_wrapped(|ui| {
            let back = ui.button("⏴ Labs");
            if back
                .on_hover_text("Your progress is saved at every move")
                .clicked()
            {
                next.set(Screen::LabList);
            }
            if session.state.free.is_some() {
                return tools(ui, &mut session);
            }
            if is_wide {
                let title: String = session.evaluator.lab.title.chars().take(36).collect();
                ui.label(
                    RichText::new(printable(&title))
                        .size(15.0)
                        .color(theme::GOLD),
                );
            }
            steps(ui, &mut session);
        });
    });
    room.top = left.bottom().max(right.bottom());
}

/// It counts up to what has been won.
fn score(ui: &mut Ui, session: &LabSession) {
    let id = egui::Id::new((
        "score",
        &session.evaluator.lab.name,
        session.state.pages.is_empty(),
    ));
    let score = session.state.score as f32;
    let shown = ui.ctx().animate_value_with_time(id, score, 0.9);
    let colour = if shown < score {
        theme::GOLD
    } else {
        Color32::WHITE
    };
    ui.label(
        RichText::new(format!("Score {shown:.0} "))
            .size(16.0)
            .color(colour),
    );
}

/// Says who is playing, and lets them change it.
fn player(ui: &mut Ui, session: &mut LabSession, settings: &Settings) {
    let name: String = match settings.student.trim() {
        "" => "No name".to_owned(),
        name => printable(name).chars().take(20).collect(),
    };
    let button = ui.button(format!("{name}, class {}", session.evaluator.class));
    let help = "Give your name, or hand over to another student";
    if button.on_hover_text(help).clicked() {
        session.new_name = Some(settings.student.clone());
    }
}

/// The steps of free play.
fn tools(ui: &mut Ui, session: &mut LabSession) {
    let lab = session.evaluator.lab.clone();
    let in_use = session.state.free.as_ref().map(|(index, _)| *index);
    for (index, step) in lab.free_play.iter().enumerate() {
        let button =
            ui.add(egui::Button::new(printable(&step.title)).selected(in_use == Some(index)));
        if button.clicked() && !session.is_busy() {
            button.surrender_focus();
            session.send(Request::FreePlay(Some(index)));
        }
    }
}

/// The ways to each step that has been begun: dots or, where those would be too small to hit, a menu.
fn steps(ui: &mut Ui, session: &mut LabSession) {
    let lab = session.evaluator.lab.clone();
    let state = &session.state;
    let side = ui.spacing().interact_size.y.max(22.0);
    let width = (ui.available_size_before_wrap().x / lab.steps.len() as f32)
        .min(side)
        .floor();
    let mut chosen = None;
    let mut each = |ui: &mut Ui, has_dots: bool| {
        for (index, step) in lab.steps.iter().enumerate() {
            let name = format!("Step {}: {}", index + 1, printable(&step.title));
            let is_open = index < state.pages.len() && index != state.step && !state.awaits_choice;
            let response = match has_dots {
                true => dot(ui, state, step, vec2(width, side), is_open),
                false => ui.add_enabled(is_open, egui::Button::new(&name)),
            };
            response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, is_open, &name));
            if response.on_hover_text(name).clicked() {
                chosen = Some(index + 1);
            }
        }
    };
    if width >= 0.8 * side {
        ui.spacing_mut().item_spacing.x = 0.0;
        each(ui, true);
    } else {
        ui.menu_button("Steps", |ui| scrolled(ui, |ui| each(ui, false)));
    }
    match chosen {
        Some(number) if number == state.pages.len() && !state.is_finished => {
            session.play(Move::Next)
        }
        Some(number) => session.play(Move::Back(number)),
        None => {}
    }
}

/// It is gold for a step that is won, green for one with some points, and hollow for one that was skipped.
fn dot(
    ui: &mut Ui,
    state: &GameView,
    step: &LabStep,
    size: egui::Vec2,
    is_open: bool,
) -> egui::Response {
    let sense = if is_open {
        egui::Sense::click()
    } else {
        egui::Sense::hover()
    };
    let (area, response) = ui.allocate_exact_size(size, sense);
    let (fill, edge) = match state.pages.get(step.index) {
        Some(page) if page.is_won || page.share == 1.0 => (theme::GOLD, theme::GOLD),
        Some(page) if page.is_done || page.share > 0.0 => (theme::GOOD, theme::GOOD),
        Some(_) => (Color32::TRANSPARENT, theme::TEXT),
        None if step.round == Round::Second => (theme::RAISED, theme::GOLD.gamma_multiply(0.6)),
        None => (theme::RAISED, theme::MUTED.gamma_multiply(0.5)),
    };
    let painter = ui.painter();
    painter.circle(area.center(), 4.5, fill, (1.5_f32, edge));
    let is_lit = response.has_focus() || is_open && response.hovered();
    if step.index == state.step || is_lit {
        let ring = if is_lit { theme::GOLD } else { Color32::WHITE };
        painter.circle_stroke(area.center(), 8.5, (1.5_f32, ring));
    }
    response
}

/// A long menu.
fn scrolled(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let height = 0.7 * ui.ctx().content_rect().height();
    egui::ScrollArea::vertical()
        .max_height(height)
        .show(ui, contents);
}

fn menu(ui: &mut Ui, session: &mut LabSession, report: &mut ReportWish) {
    if ui.button("Save my report so far…").clicked() {
        report.make();
    }
    ui.menu_button("Words", |ui| scrolled(ui, |ui| words(ui, session)));
    for (name, keys, factor) in [
        ("Larger text", "Ctrl+plus", 1.1),
        ("Smaller text", "Ctrl+minus", 1.0 / 1.1),
    ] {
        if ui.button(name).on_hover_text(keys).clicked() {
            let zoom = ui.ctx().zoom_factor() * factor;
            ui.ctx().set_zoom_factor(zoom.clamp(0.7, 3.0));
        }
    }
    ui.menu_button("Start this lab again", |ui| {
        if ui.button("Yes, from the first step").clicked() {
            session.send(Request::Restart);
        }
    });
}

/// The glossary of the steps so far.
fn words(ui: &mut Ui, session: &LabSession) {
    let texts = session.state.pages.iter().flat_map(|page| {
        [&page.say, &page.then]
            .into_iter()
            .chain(&page.goal)
            .chain(&page.hints)
    });
    let words: BTreeMap<_, _> = texts
        .flat_map(|text| session.glossary.mark(text))
        .filter_map(|(word, meaning)| Some((meaning?, word)))
        .collect();
    meanings(ui, words.iter().map(|(meaning, word)| (*word, *meaning)));
    if words.is_empty() {
        ui.weak("No hard words so far.");
    }
}
