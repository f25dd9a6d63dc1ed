//! Rain, a sprinkler's spray and scattered fertiliser. Days pass too fast for one day's to be seen, so each lingers.

use bevy::prelude::*;
use bevy_egui::egui::{self, Color32, Pos2, vec2};

use super::farm::{Farm, FarmPlot};
use super::icons::{self, scatter};
use crate::app::lab::session::Phase;
use crate::app::lab::tools::Hands;
use crate::lab::Handle;

const LINGERS_S: f64 = 1.3;
/// The rain that is drawn as the heaviest.
const DOWNPOUR_MM: f32 = 25.0;

/// A total of the season, and its last rise.
#[derive(Clone, Copy, Default)]
struct Shower {
    total: f64,
    amount: f64,
    until_s: f64,
}

impl Shower {
    /// The amount that is being shown, and how strongly: from 1, as it begins, to 0.
    fn follow(&mut self, total: f64, is_passing: bool, now_s: f64) -> Option<(f32, f32)> {
        let rise = total - std::mem::replace(&mut self.total, total);
        if is_passing && rise > 0.5 {
            self.amount = rise + self.amount * f64::from(now_s < self.until_s);
            self.until_s = now_s + LINGERS_S;
        }
        let left = (self.until_s - now_s) / LINGERS_S;
        (left > 0.0).then_some((self.amount as f32, (3.0 * left).min(1.0) as f32))
    }
}

#[derive(Default)]
pub struct Falling {
    rain: Shower,
    /// For each plot, its irrigation and its fertiliser.
    doses: [[Shower; 2]; 2],
}

impl Falling {
    pub fn show(&mut self, hands: &Hands, farm: &Farm) {
        let (now_s, is_passing) = (hands.now_s(), farm.phase == Phase::Growing);
        let rain_mm = farm.plots[0].ground.water.flows.rain;
        if let Some((rain_mm, strength)) = self.rain.follow(rain_mm, is_passing, now_s) {
            rain(hands, (rain_mm / DOWNPOUR_MM).min(1.0).sqrt() * strength);
        }
        for (plot, showers) in farm.plots.iter().zip(&mut self.doses) {
            let totals = [
                (Handle::WateringCan, plot.ground.water.flows.irrigation),
                (Handle::Sack, plot.ground.nitrogen.flows.fertiliser),
            ];
            for ((handle, total), shower) in totals.into_iter().zip(showers) {
                let seen = shower.follow(total, is_passing, now_s);
                let source = plot.seen_at(hands, Vec2::splat(0.5), plot.height_m + 0.15);
                if let Some(((_, strength), source)) = seen.zip(source) {
                    sprinkler(hands, plot, source);
                    spray(hands, plot, handle, source, strength);
                }
            }
        }
    }
}

/// Streaks over the whole scene, which dims. `heaviness` is from 0 to 1.
fn rain(hands: &Hands, heaviness: f32) {
    let (painter, area) = (hands.painter(), hands.ui.max_rect());
    let gloom = Color32::from_rgb(35, 48, 66).gamma_multiply(0.3 * heaviness);
    painter.rect_filled(area, 0, gloom);
    for streak in 0..(600.0 * heaviness) as usize {
        let nearness = 0.5 + scatter(streak, 0);
        let fallen = (f64::from(scatter(streak, 1)) + hands.now_s() * f64::from(nearness)).fract();
        let top = area.lerp_inside([
            1.1 * scatter(streak, 2) - 0.1 * fallen as f32,
            fallen as f32,
        ]);
        let colour = Color32::from_rgb(205, 225, 250).gamma_multiply(0.45 * nearness);
        painter.line_segment(
            [top, top + vec2(-4.0, 24.0) * nearness],
            (1.2 * nearness, colour),
        );
    }
    hands.animate();
}

fn sprinkler(hands: &Hands, plot: &FarmPlot, head: Pos2) {
    if let Some(foot) = plot.seen_at(hands, Vec2::splat(0.5), 0.7 * plot.height_m) {
        let painter = hands.painter();
        painter.line_segment([foot, head], (4.0_f32, Color32::from_gray(70)));
        painter.rect_filled(
            egui::Rect::from_center_size(head, vec2(18.0, 7.0)),
            3,
            Color32::from_gray(200),
        );
    }
}

/// Drops or granules that arc from a point of the window to all parts of a plot.
pub fn spray(hands: &Hands, plot: &FarmPlot, handle: Handle, source: Pos2, strength: f32) {
    let painter = hands.painter();
    for item in 0..(220.0 * strength) as usize {
        let place = Vec2::new(
            scatter(item, u64::from(handle == Handle::Sack)),
            scatter(item, 99),
        );
        let Some(end) = plot.seen_at(hands, place, 0.6 * plot.height_m) else {
            continue;
        };
        let flown = (f64::from(scatter(item, 98)) + 1.4 * hands.now_s()).fract() as f32;
        let arc = |share: f32| {
            source.lerp(end, share)
                - vec2(0.0, 0.9 * (end.x - source.x).abs() * share * (1.0 - share))
        };
        match handle {
            Handle::Sack => icons::granule(&painter, arc(flown), 2.2),
            _ => {
                let colour = icons::WATER.lerp_to_gamma(Color32::WHITE, 0.45);
                painter.line_segment([arc(flown), arc(flown + 0.06)], (2.0_f32, colour));
            }
        }
    }
    hands.animate();
}
