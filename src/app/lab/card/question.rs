//! A prediction or a question, while it is open.

use bevy_egui::egui::{self, AtomExt, Color32, Key, RichText, Ui};

use super::text::{aside, prose};
use crate::app::lab::keys::StepKeys;
use crate::app::lab::session::LabSession;
use crate::app::widgets::theme::{self, LAB_TEXT_SIZE};
use crate::lab::{Move, Page, ShownQuestion};

pub fn predict(ui: &mut Ui, session: &mut LabSession, page: &Page, keys: StepKeys) {
    let Some(asked) = &page.prediction else {
        return;
    };
    ui.separator();
    let title = RichText::new("Guess first. A wrong guess costs nothing.");
    ui.label(title.size(12.5).color(theme::GOLD));
    prose(ui, &session.glossary, &asked.ask, Color32::WHITE);
    if let Some(number) = options(ui, session, asked, keys) {
        session.play(Move::Predict(number));
    }
}

pub fn ask(ui: &mut Ui, session: &mut LabSession, page: &Page, keys: StepKeys) {
    let Some(asked) = &page.question else { return };
    ui.separator();
    prose(ui, &session.glossary, &asked.ask, Color32::WHITE);
    let before = session
        .state
        .step
        .checked_sub(1)
        .map(|step| &session.state.pages[step]);
    if before.is_some_and(|page| page.notebook.is_some() && !page.is_done) {
        let advice =
            "Your readings are not complete. The last step's dot, at the top, leads back to them.";
        aside(ui, &session.glossary, advice, theme::GOLD);
    }
    if asked.options.is_empty() {
        number_box(ui, session, &asked.unit);
    } else if let Some(number) = options(ui, session, asked, keys) {
        session.play(Move::Choose(number));
    }
    if let Some((given, _, reply)) = asked.answers.last() {
        let verdict = match asked.options.is_empty() {
            true => format!("✖ Not {given}. {reply} Try once more."),
            false => format!("✖ Not that one. {reply} Try once more."),
        };
        aside(ui, &session.glossary, &verdict, theme::ALERT);
    }
}

/// The number of the option that was chosen.
fn options(
    ui: &mut Ui,
    session: &LabSession,
    asked: &ShownQuestion,
    keys: StepKeys,
) -> Option<usize> {
    let mut chosen = None;
    for (place, (number, text)) in asked.options.iter().enumerate() {
        let is_open = !session.is_busy() && asked.answers.iter().all(|(given, ..)| given != text);
        let button = egui::Button::new((
            RichText::new((place + 1).to_string()).color(theme::GOLD),
            RichText::new(text).size(LAB_TEXT_SIZE).atom_shrink(true),
            egui::Atom::grow(),
        ));
        let size = egui::vec2(ui.available_width(), 40.0);
        let button = button.wrap().gap(10.0).corner_radius(8).min_size(size);
        if ui.add_enabled(is_open, button).clicked() || is_open && keys.number == Some(place) {
            chosen = Some(*number);
        }
    }
    chosen
}

fn number_box(ui: &mut Ui, session: &mut LabSession, unit: &str) {
    let line = ui.horizontal(|ui| {
        let field = theme::text_box(ui, &mut session.answer)
            .font(egui::FontId::proportional(20.0))
            .hint_text(RichText::new("Your answer").size(18.0))
            .char_limit(20)
            .desired_width(130.0)
            .background_color(theme::RAISED);
        let field = ui.add(field);
        ui.label(unit);
        field
    });
    let is_entered = line.inner.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    // The field takes the keys once for each answer, and Esc gives them back.
    let memory = ui.id().with((session.epoch, session.answered));
    let take_keys = |data: &mut egui::util::IdTypeMap| {
        !std::mem::replace(data.get_temp_mut_or_default::<bool>(memory), true)
    };
    let is_empty = session.answer.trim().is_empty();
    if ui.is_enabled() && ui.data_mut(take_keys) || is_entered && is_empty {
        line.inner.request_focus();
    }
    if is_entered && !is_empty {
        session.play(Move::Answer(session.answer.clone()));
    }
}
