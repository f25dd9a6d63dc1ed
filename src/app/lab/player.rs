//! Asking who is playing. A link opens a lab directly, and a report needs a name.

use bevy::prelude::{Res, ResMut};
use bevy_egui::egui::{self, Align2, Key, RichText, Ui};

use super::session::LabSession;
use crate::app::layout::RootUi;
use crate::app::settings::{LONGEST_NAME, Settings};
use crate::app::widgets::theme;

/// Returns the name, once another has been given.
pub fn ask(
    ui: Res<RootUi>,
    settings: Res<Settings>,
    mut session: ResMut<LabSession>,
) -> Option<String> {
    let mut name = session.new_name.take()?;
    let card = egui::Area::new("player".into())
        .order(egui::Order::Foreground)
        .pivot(Align2::CENTER_CENTER)
        .fixed_pos(ui.available_rect_before_wrap().center());
    let frame = theme::card();
    let is_busy = session.is_busy();
    let answer = card.show(ui.ctx(), |ui| {
        frame.show(ui, |ui| form(ui, &mut name, is_busy)).inner
    });
    let name = match answer.inner {
        Answer::Typing => {
            session.new_name = Some(name);
            return None;
        }
        Answer::Given => name.trim().to_owned(),
        Answer::Declined => return None,
    };
    (name != settings.student.trim()).then_some(name)
}

enum Answer {
    Typing,
    Given,
    Declined,
}

/// A name is not taken while a move is being saved under the old one.
fn form(ui: &mut Ui, name: &mut String, is_busy: bool) -> Answer {
    ui.set_width(270.0);
    ui.label(
        RichText::new("Who is playing?")
            .heading()
            .color(theme::GOLD),
    );
    ui.label("Your name goes on your report, and keeps your progress apart from others'. It stays on this computer.");
    let field = theme::text_box(ui, name)
        .hint_text("Your name")
        .char_limit(LONGEST_NAME);
    let field = ui.add(field);
    let is_pressed = |key| ui.input(|input| input.key_pressed(key));
    let (is_entered, is_escaped) = (
        field.lost_focus() && is_pressed(Key::Enter),
        is_pressed(Key::Escape),
    );
    // Letters are for the name, and not for the step behind.
    if !is_escaped
        && ui.memory(|memory| memory.focused().is_none())
        && !ui.input(|input| input.pointer.any_down())
    {
        field.request_focus();
    }
    let may_start = !name.trim().is_empty() && !is_busy;
    let buttons = ui.horizontal(|ui| {
        let start = ui.add_enabled(may_start, theme::primary("That's me"));
        if start.clicked() || is_entered && may_start {
            Answer::Given
        } else if ui.button("Not now").clicked() || is_escaped {
            Answer::Declined
        } else {
            Answer::Typing
        }
    });
    buttons.inner
}
