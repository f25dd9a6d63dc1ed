//! The presets, as large buttons with a drawing each.

use bevy_egui::egui::{
    self, Align2, Color32, FontId, Painter, Rect, Sense, Stroke, StrokeKind, Ui, WidgetInfo,
    WidgetType, vec2,
};

use crate::app::widgets::theme;
use crate::model::subject::Subject;
use crate::view::capture::{Preset, plot_colour};

const HEIGHT: f32 = 50.0;

/// A line through points of a drawing, which is 100 wide and 100 high.
type Stroked = (&'static [[u8; 2]], Ink);

#[derive(Clone, Copy)]
enum Ink {
    Leaf,
    Plain,
    Plot(usize),
}

#[rustfmt::skip]
const DRAWINGS: [&[Stroked]; 4] = {
    use Ink::*;
    [
        &[
            (&[[14, 95], [14, 30]], Plain), (&[[2, 8], [32, 16], [28, 34], [0, 26], [2, 8]], Plain),
            (&[[44, 95], [46, 62]], Leaf), (&[[61, 95], [60, 55]], Leaf),
            (&[[77, 95], [79, 60]], Leaf), (&[[94, 95], [94, 52]], Leaf),
        ],
        &[
            (&[[50, 50], [50, 2]], Leaf), (&[[20, 18], [50, 42], [80, 10]], Leaf),
            (&[[8, 52], [92, 52]], Plain), (&[[50, 52], [52, 98]], Plot(0)),
            (&[[22, 92], [32, 66], [50, 54], [70, 68], [78, 90]], Plot(0)),
        ],
        &[
            (&[[0, 6], [18, 28], [48, 42], [94, 44]], Plain), (&[[78, 30], [96, 44], [78, 56]], Plain),
            (&[[14, 96], [14, 78]], Leaf), (&[[38, 96], [38, 72]], Leaf),
            (&[[62, 96], [62, 68]], Leaf), (&[[86, 96], [86, 68]], Leaf),
        ],
        &[
            (&[[16, 52], [16, 32]], Leaf), (&[[50, 52], [50, 18]], Leaf), (&[[84, 52], [84, 2]], Leaf),
            (&[[0, 96], [50, 93], [100, 86]], Plot(0)), (&[[0, 96], [50, 82], [100, 62]], Plot(1)),
        ],
    ]
};

/// Returns the one that was clicked. While none is chosen they are small, and leave room for keyframes.
pub fn show(ui: &mut Ui, subject: &Subject, chosen: Option<Preset>) -> Option<Preset> {
    let is_crop = subject.scenario().is_some();
    let cards = [
        (
            Preset::SideBySide,
            "Side by side",
            "Treatments, with a chart",
        ),
        (Preset::Field, "Field camera", "Fixed, on a mast"),
        (
            Preset::Plant,
            "One plant",
            if is_crop { "With its roots" } else { "Alone" },
        ),
        (Preset::Flythrough, "Fly-through", "From air to leaf"),
    ];
    if chosen.is_none() {
        let offered = cards
            .iter()
            .filter(|(own, ..)| is_crop || *own != Preset::SideBySide);
        let row = ui.horizontal_wrapped(|ui| {
            let clicked =
                offered.map(|(preset, title, _)| ui.button(*title).clicked().then_some(*preset));
            clicked.fold(None, Option::or)
        });
        return row.inner;
    }
    let width = (ui.available_width() - ui.spacing().item_spacing.x) / 2.0;
    let mut clicked = None;
    for row in cards.chunks(2) {
        ui.horizontal(|ui| {
            for &(preset, title, words) in row {
                ui.add_enabled_ui(is_crop || preset != Preset::SideBySide, |ui| {
                    let is_chosen = chosen == Some(preset);
                    let response = card(
                        ui,
                        width,
                        (title, words),
                        DRAWINGS[preset as usize],
                        is_chosen,
                    );
                    let response =
                        response.on_disabled_hover_text("Only crops have plots to compare");
                    clicked = clicked.or(response.clicked().then_some(preset));
                });
            }
        });
    }
    clicked
}

fn card(
    ui: &mut Ui,
    width: f32,
    (title, words): (&str, &str),
    drawing: &[Stroked],
    is_chosen: bool,
) -> egui::Response {
    let (area, response) = ui.allocate_exact_size(vec2(width, HEIGHT), Sense::click());
    response.widget_info(|| {
        WidgetInfo::selected(WidgetType::Button, ui.is_enabled(), is_chosen, title)
    });
    let outline = match (is_chosen, response.hovered() || response.has_focus()) {
        (true, _) => Stroke::new(2.0_f32, theme::GOLD),
        (false, true) => Stroke::new(1.0_f32, theme::TEXT),
        (false, false) => Stroke::NONE,
    };
    let painter = ui.painter_at(area);
    painter.rect(area, 6, theme::RAISED, outline, StrokeKind::Inside);
    draw(
        &painter,
        Rect::from_min_size(area.min + vec2(9.0, 9.0), vec2(32.0, 32.0)),
        drawing,
    );
    for (text, top, size, colour) in [
        (title, 7.0, 16.0, Color32::WHITE),
        (words, 28.0, 11.5, theme::MUTED),
    ] {
        let at = area.min + vec2(50.0, top);
        painter.text(
            at,
            Align2::LEFT_TOP,
            text,
            FontId::proportional(size),
            colour,
        );
    }
    response.on_hover_cursor(egui::CursorIcon::PointingHand)
}

fn draw(painter: &Painter, area: Rect, drawing: &[Stroked]) {
    for (points, ink) in drawing {
        let colour = match *ink {
            Ink::Leaf => theme::GOOD,
            Ink::Plain => theme::TEXT,
            Ink::Plot(index) => theme::rgb(plot_colour(index)),
        };
        let place = |&[x, y]: &[u8; 2]| area.lerp_inside(vec2(x.into(), y.into()) / 100.0);
        painter.line(
            points.iter().map(place).collect(),
            Stroke::new(1.8_f32, colour),
        );
    }
}
