//! The ground that each plot covers. Points are (X, Z): metres east and south.

use bevy::math::{Rect, Vec2};

use super::plot::PlotPlan;
use crate::input::{Field, Result};

/// The path between two plots.
const ALLEY_M: f32 = 0.8;
/// The path between two ranges of plots.
const RANGE_ALLEY_M: f32 = 2.0;
const PLOTS_PER_RANGE: usize = 8;
/// Two things that reach no further into each other than this only touch.
const TOUCH_M: f32 = 0.002;

/// Plots stand side by side from west to east with their south edges in line, and then in further
/// ranges to the north, with the first at the origin. One with a position moves there, and moves no other.
pub fn plot_areas(plots: &[PlotPlan]) -> Vec<Rect> {
    let size = |plan: &PlotPlan| Vec2::new(plan.size_m.0 as f32, plan.size_m.1 as f32);
    let first = size(&plots[0]);
    let mut areas = Vec::new();
    let mut south = first.y / 2.0;
    for range in plots.chunks(PLOTS_PER_RANGE) {
        let mut west = -first.x / 2.0;
        for plan in range {
            let usual = Rect::new(west, south - size(plan).y, west + size(plan).x, south);
            let moved = |centre| Rect::from_center_size(centre, size(plan));
            areas.push(plan.position_m.map_or(usual, moved));
            west = usual.max.x + ALLEY_M;
        }
        south -= range.iter().map(|plan| size(plan).y).fold(0.0, f32::max);
        south -= RANGE_ALLEY_M;
    }
    areas
}

pub fn overlap(a: Rect, b: Rect) -> bool {
    a.intersect(b).size().min_element() > TOUCH_M
}

/// Refuses two plots on the same ground, at the one that was moved there.
pub(super) fn check_apart(plots: &[PlotPlan], field: &Field) -> Result<()> {
    let areas = plot_areas(plots);
    for (index, area) in areas.iter().enumerate() {
        let is_met = |&other: &usize| other != index && overlap(*area, areas[other]);
        let met = (0..areas.len()).rev().find(is_met);
        if let Some(other) = met.filter(|_| plots[index].position_m.is_some()) {
            let Rect { min, max } = areas[other];
            return Err(field.item(index).get("position_m").refuse(
                format_args!(
                    "plot `{}` overlaps plot `{}`, which reaches from ({:.1}, {:.1}) to ({:.1}, {:.1})",
                    plots[index].name, plots[other].name, min.x, min.y, max.x, max.y
                ),
                "move one with `position_m`, which is a plot's centre, or make one smaller",
            ));
        }
    }
    Ok(())
}
