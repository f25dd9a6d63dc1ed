//! The season's calendar, with what fell and what was given in each turn; the forecast; and the news.

use bevy_egui::egui::{self, Align2, Color32, Rect, RichText, Sense, Ui, vec2};

use super::farm::Farm;
use super::icons::{self, words};
use crate::app::lab::session::Phase;
use crate::app::lab::tools::Hands;
use crate::app::widgets::theme;
use crate::input::printable;

const WIDEST: f32 = 620.0;
const ROW_HEIGHT: f32 = 62.0;
/// The width of the turn that is on, with its forecast.
const FORECAST_WIDTH: f32 = 168.0;

pub fn show(hands: &Hands, farm: &Farm, room: Rect) {
    let width = room.width().min(WIDEST) - 20.0;
    let area = egui::Area::new("season calendar".into())
        .fixed_pos(room.center_top() - vec2(width / 2.0 + 10.0, 0.0))
        .fade_in(false);
    area.show(hands.ui.ctx(), |ui| {
        theme::plate().fill(theme::PANEL).show(ui, |ui| {
            ui.set_width(width);
            show_turns(ui, hands, farm);
            if farm.phase == Phase::Setting {
                for (news, colour) in farm.page.news.iter().zip([Color32::WHITE, theme::MUTED]) {
                    ui.label(
                        RichText::new(printable(news))
                            .size(theme::LAB_TEXT_SIZE)
                            .color(colour),
                    );
                }
            }
        })
    });
}

fn show_turns(ui: &mut Ui, hands: &Hands, farm: &Farm) {
    let (row, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
    let others = (farm.turns.count - 1).max(1) as f32;
    let narrow = (row.width() - FORECAST_WIDTH).max(0.0) / others;
    let mut left = row.left();
    for (turn, rain) in farm.page.rain.iter().enumerate() {
        let width = if turn == farm.turn {
            FORECAST_WIDTH
        } else {
            narrow
        };
        let cell = Rect::from_x_y_ranges(left + 1.0..=left + width - 1.0, row.y_range());
        left += width;
        let painter = ui.painter_at(cell);
        painter.rect_filled(cell, 5, theme::WELL);
        if turn == farm.turn {
            let said = show_forecast(&painter, farm, cell, rain.forecast_mm);
            response
                .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, &said));
            continue;
        }
        let date = farm.date(farm.turns.day(turn));
        words(
            &painter,
            cell.center_top() + vec2(0.0, 2.0),
            Align2::CENTER_TOP,
            &date,
            11.5,
            theme::MUTED,
        );
        if turn < farm.turn {
            icons::weather(&painter, cell.center() - vec2(0.0, 1.0), 12.0, rain.fell_mm);
            let fell = format!("{:.0} mm", rain.fell_mm.abs());
            words(
                &painter,
                cell.center_bottom() - vec2(0.0, 3.0),
                Align2::CENTER_BOTTOM,
                &fell,
                12.0,
                theme::TEXT,
            );
            mark_doses(&painter, hands, farm, turn, cell);
        }
    }
}

/// Returns what it shows, in words.
fn show_forecast(painter: &egui::Painter, farm: &Farm, cell: Rect, forecast_mm: f64) -> String {
    let passed = (farm.day + 1 - farm.turns.day(farm.turn)) as f32 / farm.turns.days as f32;
    let gone = cell.split_left_right_at_fraction(passed.clamp(0.0, 1.0)).0;
    painter.rect_filled(gone, 5, theme::RAISED);
    painter.rect_stroke(cell, 5, (1.5_f32, theme::GOLD), egui::StrokeKind::Inside);
    icons::weather(
        painter,
        cell.left_center() + vec2(30.0, 0.0),
        21.0,
        forecast_mm,
    );
    let date = format!("From {}", farm.date(farm.turns.day(farm.turn)));
    let rain = match forecast_mm > 0.0 {
        true => format!("{forecast_mm:.0} mm of rain"),
        false => "Dry".to_owned(),
    };
    let lines = [
        (&*date, 12.0, theme::MUTED),
        ("Forecast", 13.0, theme::GOLD),
        (&rain, 15.0, Color32::WHITE),
    ];
    let mut at = cell.left_top() + vec2(58.0, 6.0);
    for (text, size, colour) in lines {
        at.y = words(painter, at, Align2::LEFT_TOP, text, size, colour).bottom() + 1.0;
    }
    format!("{date}, forecast: {rain}")
}

/// A drop or a granule beside the weather, for what the student gave.
fn mark_doses(painter: &egui::Painter, hands: &Hands, farm: &Farm, turn: usize, cell: Rect) {
    let played = hands
        .session
        .page()
        .and_then(|(_, page)| page.trial.turns.get(turn));
    let given = played
        .iter()
        .flat_map(|(_, doses)| doses)
        .filter(|(_, dose)| **dose > 0.0);
    for ((name, _), down) in given.zip([-7.0, 6.0]) {
        let handle = farm.evaluator.lab.control(name).handle;
        icons::dose(painter, handle, cell.right_center() + vec2(-5.0, down), 3.2);
    }
}
