//! Keeps the second half of a double click off the page that the first half brought up.

use bevy::prelude::{Res, ResMut, Resource};
use bevy_egui::egui::{self, LayerId, Order, Pos2, Rect, Sense, Ui, UiBuilder, Vec2};

use super::session::{LabSession, Phase};
use crate::app::layout::RootUi;

/// For so long after a change of page, the place of the last click takes no other.
const DEAF_S: f64 = 0.5;
/// The same in frames, since a slow window hands out one press or release in each.
const DEAF_FRAMES: u64 = 3;
/// The side of that place, in points.
const DEAF_SIDE: f32 = 44.0;

/// What tells one page from the next: the epoch, the phase, the answers given, and whether it is done.
type PageKey = (u64, Phase, usize, bool);

#[derive(Resource, Default)]
pub struct ClickGuard {
    page: Option<PageKey>,
    /// The last click, if that was on a card.
    click: Option<Pos2>,
    /// Whether it made a move that is still being worked out.
    awaits_reply: bool,
    /// The time and the frame of the last change.
    changed: Option<(f64, u64)>,
}

pub fn guard(ui: Res<RootUi>, session: Res<LabSession>, mut guard: ResMut<ClickGuard>) {
    let page = session.page().map(|(_, page)| page);
    let question = page.and_then(|page| page.question.as_ref());
    let key = (
        session.epoch,
        session.phase(),
        question.map_or(0, |question| question.answers.len()),
        page.is_some_and(|page| page.is_done),
    );
    guard.run(&ui, key, session.worker.is_busy());
}

/// Says while a click may go unheard.
pub fn title_part(guard: Res<ClickGuard>, session: Option<Res<LabSession>>) -> Option<String> {
    session
        .and(guard.deaf_place())
        .map(|_| "turning".to_owned())
}

impl ClickGuard {
    /// Runs after all else has been drawn.
    fn run(&mut self, ui: &Ui, page: PageKey, is_busy: bool) {
        let now = (ui.input(|input| input.time), ui.ctx().cumulative_frame_nr());
        let clicked = ui.input(|input| {
            let at = input.pointer.interact_pos();
            at.filter(|_| input.pointer.any_click())
        });
        if let Some(at) = clicked.filter(|at| !self.deafens(*at)) {
            let layer = ui.ctx().layer_id_at(at);
            self.click = layer
                .filter(|own| own.order != Order::Background)
                .map(|_| at);
            self.awaits_reply = true;
            self.changed = None;
        }
        self.awaits_reply &= is_busy;
        if self.page.replace(page) != Some(page) || self.awaits_reply {
            self.changed = Some(now);
        }
        self.changed
            .take_if(|(time, frame)| now.0 > *time + DEAF_S && now.1 > *frame + DEAF_FRAMES);
        if let Some(place) = self.deaf_place() {
            let id = egui::Id::new("deaf place");
            let layer = UiBuilder::new().layer_id(LayerId::new(Order::Foreground, id));
            let over_all = Ui::new(ui.ctx().clone(), id, layer.max_rect(place));
            over_all.interact(place, id.with(0), Sense::CLICK | Sense::DRAG);
            ui.ctx().request_repaint();
        }
    }

    fn deaf_place(&self) -> Option<Rect> {
        let at = self.changed.and(self.click)?;
        Some(Rect::from_center_size(at, Vec2::splat(DEAF_SIDE)))
    }

    fn deafens(&self, at: Pos2) -> bool {
        self.deaf_place().is_some_and(|place| place.contains(at))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many pages two clicks on a button turn, with so many idle frames between them.
    fn pages_turned(frame_s: f64, idle_frames: usize) -> u64 {
        let context = egui::Context::default();
        let pos = egui::pos2(20.0, 10.0);
        let button = |pressed| egui::Event::PointerButton {
            pos,
            button: egui::PointerButton::Primary,
            pressed,
            modifiers: egui::Modifiers::NONE,
        };
        context.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
        let idle = |count| vec![egui::Event::PointerMoved(pos); count];
        let click = || vec![button(true), button(false)];
        let events = [idle(3), click(), idle(idle_frames), click(), idle(1)].concat();
        let mut guard = ClickGuard::default();
        let mut page = 0;
        for (frame, event) in events.into_iter().enumerate() {
            let input = egui::RawInput {
                time: Some(frame as f64 * frame_s),
                events: vec![event],
                ..Default::default()
            };
            _ = context.run_ui(input, |ui| {
                let card = egui::Area::new("card".into()).fixed_pos(Pos2::ZERO);
                let next = card.show(ui.ctx(), |ui| ui.button("Next page"));
                page += u64::from(next.inner.clicked());
                guard.run(ui, (page, Phase::Reviewing, 0, true), false);
            });
        }
        page
    }

    #[test]
    fn a_double_click_turns_one_page_however_slow_the_frames() {
        assert_eq!(pages_turned(0.016, 12), 1);
        assert_eq!(pages_turned(1.0, 1), 1);
    }

    #[test]
    fn a_later_click_turns_another() {
        assert_eq!(pages_turned(0.016, 40), 2);
        assert_eq!(pages_turned(1.0, 5), 2);
    }
}
