//! Colours, spacing and the small widgets that panels share.

use bevy_egui::egui::{
    self, Color32, CornerRadius, FontId, Margin, RichText, Stroke, TextStyle, Ui, vec2,
};

pub const PANEL: Color32 = Color32::from_rgb(24, 29, 27);
pub const WELL: Color32 = Color32::from_rgb(15, 19, 18);
pub const RAISED: Color32 = Color32::from_rgb(46, 55, 51);
pub const TEXT: Color32 = Color32::from_rgb(228, 233, 226);
pub const MUTED: Color32 = Color32::from_rgb(158, 170, 160);
pub const GREEN: Color32 = Color32::from_rgb(58, 112, 66);
pub const GOLD: Color32 = Color32::from_rgb(240, 196, 92);
pub const ALERT: Color32 = Color32::from_rgb(255, 150, 110);
pub const GOOD: Color32 = Color32::from_rgb(130, 215, 140);

/// In points. A lab is read by a whole class, so its text is a little larger.
pub const LAB_TEXT_SIZE: f32 = 15.0;

/// The least height of a control that is meant for a finger, in points.
const FINGER: f32 = 40.0;
/// The least height of a row that holds only text.
pub const TEXT_ROW: f32 = 18.0;

pub fn apply(context: &egui::Context, is_for_fingers: bool) {
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        for (text, size) in [
            (TextStyle::Body, 14.0),
            (TextStyle::Button, 14.0),
            (TextStyle::Small, 11.5),
            (TextStyle::Heading, 18.0),
        ] {
            style.text_styles.insert(text, FontId::proportional(size));
        }
        style.spacing.item_spacing = vec2(6.0, 5.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.slider_width = 84.0;
        style.spacing.tooltip_width = 320.0;
        if is_for_fingers {
            style.spacing.interact_size = vec2(FINGER, FINGER);
            style.spacing.button_padding = vec2(12.0, 3.0);
            style.spacing.icon_width = 22.0;
            style.spacing.icon_width_inner = 13.0;
        }
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        visuals.panel_fill = PANEL;
        visuals.window_fill = PANEL;
        visuals.extreme_bg_color = WELL;
        visuals.selection.bg_fill = GREEN;
        visuals.selection.stroke = Stroke::new(1.0_f32, Color32::WHITE);
        visuals.weak_text_color = Some(MUTED);
        // A blinking cursor would keep the window from resting.
        visuals.text_cursor.blink = false;
        visuals.slider_trailing_fill = true;
        visuals.indent_has_left_vline = false;
        let widgets = &mut visuals.widgets;
        widgets.inactive.bg_fill = RAISED;
        widgets.inactive.weak_bg_fill = RAISED;
        widgets.noninteractive.bg_stroke.color = RAISED;
        for widget in [
            &mut widgets.noninteractive,
            &mut widgets.inactive,
            &mut widgets.hovered,
            &mut widgets.active,
            &mut widgets.open,
        ] {
            widget.corner_radius = CornerRadius::same(4);
            widget.fg_stroke.color = TEXT;
        }
    });
}

pub fn panel() -> egui::Frame {
    egui::Frame::new()
        .fill(PANEL)
        .inner_margin(Margin::symmetric(10, 7))
}

/// The frame of something laid over the scene.
pub fn plate() -> egui::Frame {
    egui::Frame::new()
        .fill(WELL.gamma_multiply(0.86))
        .corner_radius(6)
        .inner_margin(Margin::symmetric(10, 6))
}

/// The frame of a card that asks for an answer.
pub fn card() -> egui::Frame {
    plate().fill(PANEL).stroke((1.5_f32, GOLD)).inner_margin(14)
}

/// Whether the controls have the size for fingers.
pub fn is_for_fingers(ui: &Ui) -> bool {
    ui.spacing().interact_size.y >= FINGER
}

/// A table of text, whose rows need no room for fingers.
pub fn table(id: impl std::hash::Hash) -> egui::Grid {
    egui::Grid::new(id).min_row_height(TEXT_ROW)
}

/// A button that is as small as the pointer allows.
pub fn small_button(ui: &mut Ui, text: &str) -> egui::Response {
    match is_for_fingers(ui) {
        true => ui.add(egui::Button::new(text).min_size(vec2(FINGER, FINGER))),
        false => ui.small_button(text),
    }
}

/// A box for one line of text, as tall as the buttons beside it.
pub fn text_box<'a>(ui: &Ui, text: &'a mut String) -> egui::TextEdit<'a> {
    let padding = if is_for_fingers(ui) { 11 } else { 2 };
    egui::TextEdit::singleline(text).margin(Margin::symmetric(4, padding))
}

/// The button that Enter stands for.
pub fn primary(text: &str) -> egui::Button<'_> {
    egui::Button::new(RichText::new(text).color(Color32::WHITE).size(15.0))
        .fill(GREEN)
        .min_size(vec2(84.0, 28.0))
}

/// So many of three stars.
pub fn stars(ui: &mut Ui, count: usize, size: f32) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 1.0;
        for star in 0..3 {
            ui.label(
                RichText::new("★")
                    .size(size)
                    .color(if star < count { GOLD } else { RAISED }),
            );
        }
    });
}

/// A colour of the scene's legends.
pub fn rgb([red, green, blue]: [u8; 3]) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// A part of a panel that folds.
pub fn section(ui: &mut Ui, title: &str, is_open: bool, contents: impl FnOnce(&mut Ui)) {
    egui::CollapsingHeader::new(RichText::new(title).color(GOLD))
        .default_open(is_open)
        .show_unindented(ui, contents);
    ui.add_space(2.0);
}

/// A control with its name before it, and a tooltip on both.
pub fn row(
    ui: &mut Ui,
    name: &str,
    help: &str,
    control: impl FnOnce(&mut Ui) -> egui::Response,
) -> egui::Response {
    let line = ui.horizontal(|ui| {
        let size = vec2(86.0, ui.spacing().interact_size.y);
        let label = ui.allocate_ui_with_layout(
            size,
            egui::Layout::left_to_right(egui::Align::Center),
            |ui| {
                ui.set_min_size(size);
                ui.weak(name).on_hover_text(help).id
            },
        );
        control(ui).labelled_by(label.inner).on_hover_text(help)
    });
    line.inner
}

/// A row that chooses one of several named values. Returns whether the choice changed.
pub fn choice<T: PartialEq + Clone>(
    ui: &mut Ui,
    name: &str,
    help: &str,
    value: &mut T,
    options: impl IntoIterator<Item = (T, String)>,
) -> bool {
    let (options, before): (Vec<_>, _) = (options.into_iter().collect(), value.clone());
    let shown = options
        .iter()
        .find(|(option, _)| option == value)
        .map_or("", |(_, label)| label);
    row(ui, name, help, |ui| {
        let list = egui::ComboBox::from_id_salt(name)
            .selected_text(shown)
            .width(ui.available_width())
            .truncate();
        list.show_ui(ui, |ui| {
            for (option, label) in options.iter() {
                ui.selectable_value(value, option.clone(), label);
            }
        })
        .response
    });
    *value != before
}

/// The text with its first letter a capital.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}
