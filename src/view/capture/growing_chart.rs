//! A chart under a picture, whose lines reach as far as the date on show.

use bevy::prelude::*;

use crate::export::Chart;
use crate::model::environment::calendar::days_between;
use crate::model::scenario::Scenario;
use crate::model::simulation::{Season, Variable};
use crate::study::season_chart;
use crate::view::caption::WHITE;
use crate::view::lettering::TextLine;
use crate::view::{ColourBy, Picture};

const MUTED: [u8; 3] = [170, 182, 172];
const GRID: [u8; 3] = [52, 62, 56];

/// The colour of a panel's plot and of its line: Okabe and Ito's, with the most unlike first.
pub fn plot_colour(index: usize) -> [u8; 3] {
    ColourBy::class_colour([6, 1, 0, 3, 4, 2, 5][index % 7])
}

/// One variable of each plot. X counts days from the season's first.
pub struct GrowingChart {
    chart: Chart,
    decimals: usize,
}

impl GrowingChart {
    /// Over the moments of a `span`.
    pub fn new(
        scenario: &Scenario,
        season: &Season,
        variable: &Variable,
        span: (f64, f64),
    ) -> Self {
        let mut chart = season_chart(scenario, season, variable, &[]);
        let sown = days_between(season.start, scenario.first_sowing()) as f64;
        for series in &mut chart.series {
            (series.points).retain(|[day, _]| (sown..span.1).contains(day));
        }
        let ([_, top], _) = chart.scale(1);
        Self {
            decimals: variable.decimals.min((2.9 - top.max(0.1).log10()) as usize),
            chart,
        }
    }

    /// Draws it within an area, as far as a moment, in letters of a size.
    pub fn draw(&self, picture: &mut Picture, area: Rect, moment: f64, letter_px: f32) {
        let title = TextLine::within(&self.chart.axes[1], letter_px, 0.5 * area.width());
        picture.write(&title, area.min, Vec2::ZERO, WHITE);
        let small_px = 0.85 * letter_px;
        let plot = Rect::from_corners(
            area.min + Vec2::new(3.0, 1.9) * letter_px,
            area.max - Vec2::new(3.4, 1.2) * letter_px,
        );
        let [([west, east], across), ([low, high], up)] = [0, 1].map(|axis| self.chart.scale(axis));
        let place = |[day, value]: [f64; 2]| {
            let share = [(day - west) / (east - west), (high - value) / (high - low)];
            plot.min + plot.size() * Vec2::from(share.map(|share| share as f32))
        };
        let every = (1.3 * small_px * up.len() as f32 / plot.height().max(1.0)).ceil() as usize;
        for (value, label) in up.iter().step_by(every.max(1)) {
            let left = place([west, *value]).floor() + 0.5;
            picture.line(left, left.with_x(plot.max.x), 1.0, GRID);
            let label = TextLine::new(label, small_px);
            picture.write(
                &label,
                left - Vec2::X * 0.4 * small_px,
                Vec2::new(1.0, 0.5),
                MUTED,
            );
        }
        let mut free_from = f32::MIN;
        for (day, label) in &across {
            let foot = place([*day, low]).floor() + 0.5;
            let label = TextLine::new(label, small_px);
            picture.line(foot, foot + Vec2::Y * 0.2 * small_px, 1.0, MUTED);
            if foot.x - label.width / 2.0 > free_from {
                picture.write(
                    &label,
                    foot + Vec2::Y * 0.3 * small_px,
                    Vec2::X / 2.0,
                    MUTED,
                );
                free_from = foot.x + label.width / 2.0 + small_px;
            }
        }
        let mut heads = Vec::new();
        for series in &self.chart.series {
            let points = so_far(&series.points, moment - 1.0);
            let colour = plot_colour(series.colour);
            for pair in points.windows(2) {
                picture.line(place(pair[0]), place(pair[1]), 0.14 * letter_px, colour);
            }
            heads.extend(points.last().map(|&head| (place(head), head[1], colour)));
        }
        self.draw_heads(picture, heads, plot.max.y, small_px);
    }

    /// A dot at the end of each line, and beside it the value. Values that would overlap move up.
    fn draw_heads(
        &self,
        picture: &mut Picture,
        mut heads: Vec<(Vec2, f64, [u8; 3])>,
        foot_px: f32,
        letter_px: f32,
    ) {
        heads.sort_by(|a, b| a.0.y.total_cmp(&b.0.y));
        let mut free_from = f32::MIN;
        for (below, &(at, value, colour)) in (0..heads.len()).rev().zip(&heads) {
            picture.line(at, at, 0.55 * letter_px, colour);
            let y = (at.y.max(free_from)).min(foot_px - (below as f32 + 0.4) * letter_px);
            let label = TextLine::new(&format!("{value:.*}", self.decimals), letter_px);
            picture.write(
                &label,
                Vec2::new(at.x + 0.6 * letter_px, y),
                Vec2::Y / 2.0,
                colour,
            );
            free_from = y + letter_px;
        }
    }
}

/// The points up to a day, and one on the way to the next.
fn so_far(points: &[[f64; 2]], day: f64) -> Vec<[f64; 2]> {
    let mut shown = points[..points.partition_point(|point| point[0] <= day)].to_vec();
    if let (Some(&[last_day, value]), Some([_, next])) = (shown.last(), points.get(shown.len())) {
        shown.push([day, value + (next - value) * (day - last_day)]);
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_ends_at_the_day_on_show_and_never_shows_what_is_to_come() {
        let points = [[3.0, 0.0], [4.0, 10.0], [5.0, 50.0]];
        assert!(so_far(&points, 2.5).is_empty());
        assert_eq!(so_far(&points, 4.25), [points[0], points[1], [4.25, 20.0]]);
        assert_eq!(so_far(&points, 9.0), points);
    }
}
