//! The notebook, which slides out when there are readings or tries to look at, and keeps those of every step.

mod chart;
mod sheets;

use bevy::prelude::{Res, ResMut, Resource};
use bevy_egui::egui::{self, Align2, Color32, Key, RichText, Ui, pos2};

use super::keys::StepKeys;
use super::room::{CardRoom, GAP, float};
use super::session::{LabSession, Phase};
use crate::app::dialog::Dialog;
use crate::app::keyboard::Keyboard;
use crate::app::layout::RootUi;
use crate::app::widgets::{is_upright, theme};
use crate::input::printable;
use crate::lab::{LabStep, Page, Round};

/// In points, as are the next two.
const WIDTH: f32 = 300.0;
const USUAL_HEIGHT: f32 = 290.0;
/// Where it would leave less of the scene's width than this, it comes out by itself only for a question.
const LEAST_SCENE_WIDTH: f32 = 330.0;

/// What the student has chosen to see of it.
#[derive(Resource, Default)]
pub struct NotebookState {
    /// The index of the step in which they chose.
    step: Option<usize>,
    has_sheets: bool,
    is_out: bool,
    wants_it_out: Option<bool>,
    /// The index of the step whose sheet they turned to.
    sheet: Option<usize>,
    shows_table: Option<bool>,
}

impl NotebookState {
    /// Draws the button that takes it out and puts it away, once there is something in it.
    pub fn button(&mut self, ui: &mut Ui) {
        if self.has_sheets {
            let button = ui.add(egui::Button::new("Notebook").selected(self.is_out));
            if button
                .on_hover_text("Your readings and tries (B)")
                .clicked()
            {
                self.wants_it_out = Some(!self.is_out);
            }
        }
    }
}

fn has_data(page: &Page) -> bool {
    match &page.notebook {
        Some(notebook) => !notebook.readings.is_empty(),
        None => !page.tries.rows.is_empty() && !page.awaits_prediction(),
    }
}

/// Whether the student needs the notebook for what they are doing now.
fn is_needed(session: &LabSession, has_room_for_tries: bool) -> bool {
    let Some((step, page)) = session.page() else {
        return false;
    };
    let is_hands_on = session.evaluator.lab.is_hands_on(step);
    match session.phase() {
        Phase::Between | Phase::Predicting => false,
        _ if page.nursery.is_some() => false,
        _ if page.question.is_some() => {
            let latest = session.state.pages[..session.state.step]
                .iter()
                .rfind(|page| has_data(page));
            // A lab of sliders asks about its table of tries, and one of tools says their figures itself.
            let lab = &session.evaluator.lab;
            let has_handles = lab.controls.iter().any(|control| control.handle.is_some());
            let wants_tries = has_room_for_tries && !has_handles;
            latest.is_some_and(|page| page.notebook.is_some() || wants_tries)
        }
        _ if page.notebook.is_some() => has_data(page),
        _ if step.turns.is_some() || !has_data(page) || !has_room_for_tries => false,
        // It would push aside what the student is about to take hold of.
        Phase::Setting => !is_hands_on,
        Phase::Reviewing => page.tries.names.len() > 1 || page.tries.chart.is_some(),
        _ => false,
    }
}

pub fn show(
    ui: Res<RootUi>,
    keyboard: Res<Keyboard>,
    mut session: ResMut<LabSession>,
    mut state: ResMut<NotebookState>,
    mut room: ResMut<CardRoom>,
    mut dialog: ResMut<Dialog>,
) {
    let lab = &session.evaluator.lab;
    let present = session.page().map(|(step, _)| step.index);
    if state.step != present || session.state.pages.is_empty() {
        *state = NotebookState {
            step: present,
            ..NotebookState::default()
        };
    }
    let free = session.page().filter(|_| session.state.free.is_some());
    let pages = lab.steps.iter().zip(&session.state.pages).chain(free);
    let sheets: Vec<_> = pages.filter(|(_, page)| has_data(page)).collect();
    let area = room.beside_card(&ui).shrink(GAP);
    let allowance = room.card_allowance(ui.ctx().content_rect(), WIDTH * USUAL_HEIGHT);
    let is_asked = session.phase() == Phase::Answering && area.width() >= WIDTH;
    let fits = match is_upright(&ui) {
        true => is_asked || session.page().is_some_and(|(_, page)| page.is_done),
        false => is_asked || area.width() - WIDTH >= LEAST_SCENE_WIDTH,
    };
    if StepKeys::read(&ui, &keyboard).pressed(&ui, Key::B) {
        state.wants_it_out = Some(!state.is_out);
    }
    let is_needed = fits && is_needed(&session, room.card_needs <= allowance.max(420.0));
    state.has_sheets = !sheets.is_empty();
    state.is_out = state.has_sheets && state.wants_it_out.unwrap_or(is_needed);
    let out = ui
        .ctx()
        .animate_bool_with_time("notebook out".into(), state.is_out, 0.2);
    room.notebook = None;
    let wanted = state.sheet.or(present).unwrap_or(usize::MAX);
    let latest = sheets.iter().rposition(|(step, _)| step.index <= wanted);
    if !state.has_sheets || out == 0.0 {
        return;
    }
    let shown = latest.unwrap_or(0);
    let mut against = session.against;
    let corner = pos2(area.right() + (1.0 - out) * (WIDTH + GAP), area.top());
    let floor = room.strip.map_or(area.bottom(), |strip| strip.top() - GAP);
    let covered = float(&ui, "notebook", (Align2::RIGHT_TOP, corner), 10, |ui| {
        ui.set_width(WIDTH.min(area.width()) - 20.0);
        ui.spacing_mut().item_spacing.y = 3.0;
        let height = (floor - area.top() - 20.0).clamp(60.0, 340.0);
        let scrolled = egui::ScrollArea::vertical().id_salt(sheets[shown].0.index);
        scrolled
            .max_height(height)
            .min_scrolled_height(height)
            .show(ui, |ui| {
                tabs(ui, &sheets, shown, &mut state);
                let choices = (&mut against, &mut state.shows_table);
                sheets::show(ui, lab, &sheets[..=shown], choices, &mut dialog);
            });
    });
    room.notebook = Some(covered);
    session.against = against;
}

/// The sheet's title, and a tab for each step that has one.
fn tabs(ui: &mut Ui, sheets: &[(&LabStep, &Page)], shown: usize, state: &mut NotebookState) {
    let title = RichText::new(printable(&sheets[shown].1.title)).color(Color32::WHITE);
    let (_, is_folded) = egui::Sides::new().shrink_left().wrap().show(
        ui,
        |ui| ui.label(title),
        |ui| {
            theme::small_button(ui, "×")
                .on_hover_text("Put it away (B)")
                .clicked()
        },
    );
    if is_folded {
        state.wants_it_out = Some(false);
    }
    if sheets.len() > 1 {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.weak("Step ");
            for (place, (step, page)) in sheets.iter().enumerate() {
                let name = match page.round {
                    Round::Free => "now".to_owned(),
                    _ => (step.index + 1).to_string(),
                };
                let tab = ui.selectable_label(place == shown, name);
                if tab.on_hover_text(printable(&page.title)).clicked() {
                    state.sheet = Some(step.index);
                }
            }
        });
    }
}
