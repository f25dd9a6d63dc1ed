//! The small drawings of a season, and their colours.

use bevy_egui::egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};

use crate::app::widgets::theme;
use crate::lab::Handle;
use crate::math::Key;

pub const WATER: Color32 = Color32::from_rgb(96, 178, 255);
pub const NITROGEN: Color32 = Color32::from_rgb(255, 150, 40);

/// The rain of a turn, in mm, for one drop in its icon, and for two and three.
const DROPS_MM: [f64; 3] = [2.5, 17.5, 42.5];

/// A number from 0 to 1 that is always the same for one of many drops or grains.
pub fn scatter(item: usize, purpose: u64) -> f32 {
    Key::new(purpose).child(item as u64).unit() as f32
}

pub fn words(
    painter: &Painter,
    at: Pos2,
    side: Align2,
    text: &str,
    size: f32,
    colour: Color32,
) -> Rect {
    painter.text(at, side, text, FontId::proportional(size), colour)
}

pub fn drop(painter: &Painter, at: Pos2, radius: f32) {
    let tip = [vec2(0.0, -2.1), vec2(0.88, -0.45), vec2(-0.88, -0.45)];
    let tip = tip.map(|corner| at + corner * radius).to_vec();
    painter.add(Shape::convex_polygon(tip, WATER, Stroke::NONE));
    painter.circle_filled(at, radius, WATER);
}

pub fn granule(painter: &Painter, at: Pos2, radius: f32) {
    painter.circle(
        at,
        radius,
        NITROGEN,
        (0.7_f32, Color32::from_black_alpha(170)),
    );
}

/// What a tool gives.
pub fn dose(painter: &Painter, handle: Option<Handle>, at: Pos2, radius: f32) {
    match handle {
        Some(Handle::WateringCan) => drop(painter, at + vec2(0.0, 0.4 * radius), radius),
        Some(Handle::Sack) => granule(painter, at, 1.1 * radius),
        _ => {}
    }
}

pub fn coin(painter: &Painter, at: Pos2, radius: f32) {
    painter.circle_filled(at, radius, theme::GOLD);
    painter.circle_stroke(
        at,
        0.66 * radius,
        (1.5_f32, Color32::from_rgb(170, 125, 40)),
    );
}

/// A sun, or a cloud with as many drops as it has rain.
pub fn weather(painter: &Painter, at: Pos2, radius: f32, rain_mm: f64) {
    let drops = DROPS_MM.iter().filter(|least| rain_mm >= **least).count();
    let point = |x: f32, y: f32| at + vec2(x, y) * radius;
    match drops {
        0 => return sun(painter, at, radius),
        1 => sun(painter, point(-0.4, -0.45), 0.6 * radius),
        _ => {}
    }
    let grey = Color32::from_gray(255 - 38 * drops as u8);
    for (x, y, size) in [
        (-0.55, -0.05, 0.35),
        (-0.05, -0.25, 0.52),
        (0.52, -0.1, 0.4),
    ] {
        painter.circle_filled(point(x, y), size * radius, grey);
    }
    painter.rect_filled(
        Rect::from_min_max(point(-0.55, 0.0), point(0.52, 0.3)),
        0,
        grey,
    );
    for index in 0..drops {
        let across = 0.55 * (index as f32 - (drops - 1) as f32 / 2.0);
        drop(painter, point(across, 0.8), 0.17 * radius);
    }
}

fn sun(painter: &Painter, at: Pos2, radius: f32) {
    painter.circle_filled(at, 0.52 * radius, theme::GOLD);
    for ray in 0..8_u8 {
        let way = Vec2::angled(f32::from(ray) * std::f32::consts::FRAC_PI_4) * radius;
        painter.line_segment([at + 0.7 * way, at + way], (0.12 * radius, theme::GOLD));
    }
}
