//! A drawing of one shoot over each plot, from its cultivar's traits, since a crowd hides its members' form.

use bevy_egui::egui::{self, Color32, Pos2, Rect, Shape, Stroke, vec2};

use crate::app::widgets::theme;
use crate::model::species::Cultivar;

/// Its sizes, as shares of its box's height. They show differences, and are to no scale.
const STEM: f32 = 0.38;
const LEAF: f32 = 0.33;
const EAR: f32 = 0.13;
const AWN_BY_CM: f32 = 0.014;
const LEAF_JOINTS: u8 = 6;
const LEAF_GREEN: Color32 = Color32::from_rgb(205, 250, 180);

/// Draws nothing for a crop that is no cereal with awns.
pub fn shoot(painter: &egui::Painter, area: Rect, cultivar: &Cultivar) {
    let names = [
        "stem_length_scale",
        "leaf_angle_deg",
        "leaf_droop_deg",
        "awn_length_cm",
    ];
    let [Some(stem), Some(angle_deg), Some(droop_deg), Some(awn_cm)] =
        names.map(|name| cultivar.trait_value(name).map(|value| value as f32))
    else {
        return;
    };
    let unit = area.height();
    let foot = area.center_bottom();
    let neck = foot - vec2(0.0, STEM * stem * unit);
    let mut lines = vec![(vec![foot, neck], 2.0, LEAF_GREEN)];
    for (share, side) in [(0.3, 1.0), (0.52, -1.0), (0.74, 1.0)] {
        let turn = [angle_deg, 0.6 * droop_deg].map(|degrees| side * degrees.to_radians());
        let leaf = arch(foot.lerp(neck, share), LEAF * unit, turn);
        lines.push((leaf, 3.0, LEAF_GREEN));
    }
    let tip = neck - vec2(0.0, EAR * unit);
    for (share, side) in [(0.4, 0.5), (0.4, -0.5), (0.9, 0.25), (0.9, -0.25)] {
        let from = neck.lerp(tip, share);
        let awn = vec![from, from + vec2(side, -1.0) * AWN_BY_CM * awn_cm * unit];
        lines.push((awn, 1.0, theme::GOLD));
    }
    lines.push((vec![neck, tip], 6.0, theme::GOLD));
    for (points, width, _) in &lines {
        let shade = Stroke::new(width + 2.5_f32, Color32::from_black_alpha(140));
        painter.add(Shape::line(points.clone(), shade));
    }
    for (points, width, colour) in lines {
        painter.add(Shape::line(points, (width, colour)));
    }
}

/// A line that leaves at an angle from upright, and bends on by another.
fn arch(base: Pos2, length: f32, [from_rad, by_rad]: [f32; 2]) -> Vec<Pos2> {
    let mut points = vec![base];
    for joint in 0..LEAF_JOINTS {
        let (across, up) =
            (from_rad + by_rad * f32::from(joint) / f32::from(LEAF_JOINTS)).sin_cos();
        points
            .push(points[usize::from(joint)] + vec2(across, -up) * length / f32::from(LEAF_JOINTS));
    }
    points
}
