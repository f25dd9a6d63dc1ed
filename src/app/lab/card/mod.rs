//! The task card: the one thing that a student is to do now, with its control and its button.

mod buttons;
mod controls;
mod ending;
mod question;
mod result;
mod step;
mod text;

use bevy::prelude::{Local, NextState, Res, ResMut};
use bevy_egui::egui::scroll_area::ScrollBarVisibility;
use bevy_egui::egui::{self, Align2, Key, Ui, vec2};
pub use text::meanings;

use super::keys::StepKeys;
use super::report::ReportWish;
use super::room::{CardRoom, GAP, float};
use super::session::LabSession;
use crate::app::keyboard::Keyboard;
use crate::app::layout::RootUi;
use crate::app::screen::Screen;
use crate::app::widgets::{is_upright, theme};
use crate::model::subject::Playback;

/// In points, as are the next two.
const WIDTH: f32 = 340.0;
const MARGIN: f32 = 12.0;
/// It may always be this tall, where the window is.
const USUAL_HEIGHT: f32 = 420.0;

/// What the card keeps from frame to frame.
#[derive(Default)]
pub struct CardMemory {
    epoch: u64,
    /// Whether the student has unfolded the story.
    shows_story: bool,
    /// How many readings there were when the plot was last set.
    earlier_readings: usize,
    /// The height of the buttons, which never scroll away.
    foot_height: f32,
}

pub fn show(
    ui: Res<RootUi>,
    keyboard: Res<Keyboard>,
    mut session: ResMut<LabSession>,
    mut playback: Option<ResMut<Playback>>,
    mut room: ResMut<CardRoom>,
    (mut report, mut next): (ResMut<ReportWish>, ResMut<NextState<Screen>>),
    mut memory: Local<CardMemory>,
) {
    let session = &mut *session;
    let keys = StepKeys::read(&ui, &keyboard);
    let lab = session.evaluator.lab.clone();
    let shown = session.page().filter(|_| !session.state.awaits_choice);
    let shown =
        shown.and_then(|(step, page)| Some((lab.all_steps().nth(step.index)?, page.clone())));
    let shown = shown.as_ref().map(|(step, page)| (*step, page));
    if std::mem::replace(&mut memory.epoch, session.epoch) != session.epoch {
        memory.shows_story = false;
        memory.earlier_readings = shown.map_or(0, |(_, page)| page.readings_taken());
    }
    let (place, size) = place(&ui, &room);
    let mut hidden_height = 0.0;
    let card = float(&ui, "task card", place, MARGIN, |ui| {
        ui.set_width(size.x - 2.0 * MARGIN);
        ui.spacing_mut().item_spacing.y = 6.0;
        let height = (size.y - 2.0 * MARGIN - memory.foot_height).max(40.0);
        let page = (
            session.epoch,
            session.phase() as u8,
            shown.map(|(_, page)| page.is_done),
        );
        hidden_height = scrolled(ui, page, height, |ui| match shown {
            Some(shown) => step::show(ui, session, shown, keys, &mut memory.shows_story),
            None => ending::show(ui, session),
        });
        let top = ui.min_rect().bottom();
        if let Some(refusal) = &session.refusal {
            ui.colored_label(theme::ALERT, refusal);
        }
        match shown {
            Some(shown) => {
                let is_read = shown.1.readings_taken() > memory.earlier_readings;
                buttons::show(ui, session, shown, keys, playback.as_deref_mut(), is_read);
            }
            None => ending::buttons(ui, session, keys, &mut report, &mut next),
        }
        memory.foot_height = ui.min_rect().bottom() - top;
    });
    room.card = Some(card);
    room.card_needs = card.height() + hidden_height;
}

/// Its corner, and the most room that it may take.
fn place(ui: &Ui, room: &CardRoom) -> ((Align2, egui::Pos2), egui::Vec2) {
    let window = ui.ctx().content_rect();
    let inside = window.shrink(GAP);
    if is_upright(ui) {
        let size = vec2(inside.width(), 0.42 * window.height());
        return ((Align2::LEFT_BOTTOM, inside.left_bottom()), size);
    }
    let corner = egui::pos2(inside.left(), room.top + GAP);
    let notebook_area = room.notebook.map_or(0.0, |notebook| notebook.area());
    let height = room.card_allowance(window, notebook_area).max(USUAL_HEIGHT);
    let size = vec2(WIDTH.min(0.46 * window.width()), height.floor());
    ((Align2::LEFT_TOP, corner), size.min(inside.max - corner))
}

/// As tall as its contents, up to a height. Returns the height of what is out of sight.
fn scrolled(
    ui: &mut Ui,
    page: impl std::hash::Hash,
    height: f32,
    contents: impl FnOnce(&mut Ui),
) -> f32 {
    let bar = &mut ui.spacing_mut().scroll;
    // The bar lies in the card's margin, and shows without a pointer that there is more.
    bar.bar_outer_margin = -9.0;
    bar.floating_width = 5.0;
    bar.bar_width = 7.0;
    bar.dormant_handle_opacity = 0.7;
    let area = egui::ScrollArea::vertical()
        .id_salt(page)
        .scroll_bar_visibility(ScrollBarVisibility::VisibleWhenNeeded)
        .auto_shrink([false, true])
        .max_height(height)
        .min_scrolled_height(height);
    let shown = area.show(ui, |ui| {
        contents(ui);
        follow_keys(ui, height);
    });
    (shown.content_size.y - shown.inner_rect.height()).max(0.0)
}

/// Page Up and Page Down scroll the card, and so does Tab to a control that is out of sight.
fn follow_keys(ui: &Ui, height: f32) {
    let presses = |key| ui.input(|input| input.num_presses(key)) as f32;
    let pages = presses(Key::PageUp) - presses(Key::PageDown);
    if pages != 0.0 {
        ui.scroll_with_delta(vec2(0.0, 0.8 * height * pages));
    }
    let focused = ui.memory(|memory| memory.focused());
    let focused = focused.and_then(|id| ui.ctx().read_response(id));
    if let Some(control) = focused.filter(|own| own.gained_focus() && own.layer_id == ui.layer_id())
    {
        ui.scroll_to_rect(control.rect, None);
    }
}
