//! Pieces that several panels draw. None of them has any state.

pub mod axes;
pub mod grammar_text;
pub mod theme;
pub mod traits;

use std::ops::RangeInclusive;

use bevy_egui::egui::emath::Numeric;
use bevy_egui::egui::{self, Align2, DragValue, Panel, Rect, Slider, Ui, vec2};

use crate::input::parse_number;

/// Whether the window is an upright tablet's, with more room under the scene than beside it.
pub fn is_upright(ui: &Ui) -> bool {
    let size = ui.ctx().content_rect().size();
    size.x < 1000.0 && size.y > size.x
}

/// A side panel that scrolls. Each `page` remembers its own place.
pub fn side_panel<R>(
    ui: &mut Ui,
    panel: Panel,
    page: impl std::hash::Hash,
    contents: impl FnOnce(&mut Ui) -> R,
) -> R {
    let scrolled = egui::ScrollArea::vertical()
        .id_salt(page)
        .auto_shrink(false);
    panel
        .resizable(false)
        .frame(theme::panel())
        .show_inside(ui, |ui| scrolled.show(ui, contents).inner)
        .inner
}

/// Draws parts 0 and 1 side by side or, where each would not get `least_width` points, one under the other.
pub fn two_columns(ui: &mut Ui, least_width: f32, mut part: impl FnMut(&mut Ui, usize)) {
    if ui.available_width() >= 2.0 * least_width {
        ui.columns(2, |columns| {
            (0..2).for_each(|index| part(&mut columns[index], index))
        });
    } else {
        part(ui, 0);
        ui.separator();
        part(ui, 1);
    }
}

/// A bar of controls along the top.
pub fn top_bar(ui: &mut Ui, id: &'static str, contents: impl FnOnce(&mut Ui)) {
    Panel::top(id)
        .frame(theme::panel())
        .show_inside(ui, |ui| ui.horizontal(contents));
}

/// A floating window with a close button. It is not given to egui once it is closed, since egui would
/// keep it for the time of a fade, in which it takes the clicks meant for what is under it.
pub fn closable_window<'a>(
    ui: &Ui,
    window: egui::Window<'a>,
    is_open: &'a mut bool,
    contents: impl FnOnce(&mut Ui),
) {
    if *is_open {
        window
            .open(is_open)
            .collapsible(false)
            .show(ui.ctx(), contents);
    }
}

/// Lays something in a corner of the scene. Only a message, in the middle, takes the pointer.
pub fn plate(ui: &Ui, area: Rect, corner: Align2, contents: impl FnOnce(&mut Ui)) {
    let is_message = corner.x() == egui::Align::Center;
    let inwards = if is_message {
        -38.0 * corner.y().to_sign()
    } else {
        0.0
    };
    let place = egui::Area::new(ui.id().with(corner))
        .pivot(corner)
        .fixed_pos(corner.pos_in_rect(&area.shrink(10.0)) + vec2(0.0, inwards))
        .interactable(is_message)
        .constrain_to(area)
        .fade_in(false);
    place.show(ui.ctx(), |ui| {
        ui.set_max_width((area.width() - 40.0).min(640.0));
        theme::plate().show(ui, contents)
    });
}

/// Lays controls over the scene, with their `pivot` at a point.
pub fn over_scene(
    ui: &Ui,
    id: &str,
    (pivot, at): (Align2, egui::Pos2),
    contents: impl FnOnce(&mut Ui),
) {
    let area = egui::Area::new(egui::Id::new(id))
        .pivot(pivot)
        .fixed_pos(at);
    area.fade_in(false).show(ui.ctx(), |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        contents(ui);
    });
}

/// A slider whose number may also be typed with a decimal comma, or in full-width digits.
pub fn number_slider<N: Numeric>(value: &mut N, range: RangeInclusive<N>) -> Slider<'_> {
    Slider::new(value, range).custom_parser(parse_number)
}

/// The same without the rail.
pub fn number_box<N: Numeric>(value: &mut N) -> DragValue<'_> {
    DragValue::new(value).custom_parser(parse_number)
}

/// A message that ends with a command's flags, with the `place` of the window's controls instead.
pub fn without_flags(message: &str, place: &str) -> String {
    const LEAD_INS: [&str; 8] = [
        " ",
        ":",
        " with",
        " as",
        " see",
        ",",
        ", by its name or number",
        ", by name or number",
    ];
    let Some((before, _)) = message.split_once("`--") else {
        return message.to_owned();
    };
    let before = LEAD_INS.into_iter().fold(before, str::trim_end_matches);
    format!("{before}, {place}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_names_the_windows_controls_and_not_flags() {
        let shown = |message| without_flags(message, "above");
        for message in [
            "choose one, as with `--where \"a=b\"`",
            "choose one, by name or number: `--x COLUMN`",
        ] {
            assert_eq!(shown(message), "choose one, above");
        }
        assert_eq!(shown("choose one"), "choose one");
    }

    /// Whether a click gets through to the scene, one frame after the window over it is told whether to stay open.
    fn click_reaches_scene(stays_open: bool) -> bool {
        let context = egui::Context::default();
        let pos = egui::pos2(100.0, 100.0);
        let frame = |mut is_open: bool, events: Vec<egui::Event>| {
            let input = egui::RawInput {
                events,
                ..Default::default()
            };
            let mut is_clicked = false;
            _ = context.run_ui(input, |ui| {
                is_clicked |= ui
                    .allocate_rect(ui.max_rect(), egui::Sense::CLICK)
                    .clicked();
                let window = egui::Window::new("Over the scene").fixed_pos([0.0, 0.0]);
                closable_window(ui, window, &mut is_open, |ui| {
                    ui.allocate_space(vec2(200.0, 200.0));
                });
            });
            is_clicked
        };
        for is_open in [true, true, stays_open] {
            frame(is_open, vec![egui::Event::PointerMoved(pos)]);
        }
        let click = [true, false].map(|pressed| egui::Event::PointerButton {
            pos,
            button: egui::PointerButton::Primary,
            pressed,
            modifiers: egui::Modifiers::NONE,
        });
        frame(stays_open, click.to_vec())
    }

    #[test]
    fn a_window_takes_clicks_only_while_it_is_open() {
        assert!(!click_reaches_scene(true));
        assert!(click_reaches_scene(false));
    }
}
