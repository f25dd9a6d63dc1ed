//! The places of the first plot at which a sample can be taken.

use bevy::prelude::*;

use super::task::MeasureTask;
use crate::lab::instrument::Instrument;
use crate::lab::notebook::Reading;
use crate::model::field::{FieldLayout, LodgedPatches, StandingPlant};
use crate::model::scenario::Scenario;
use crate::model::simulation::Simulation;

/// The plants that stand in the plot, gaps and all.
pub fn plant_count(scenario: &Scenario) -> usize {
    FieldLayout::new(scenario).stands[0].whole().plants() as usize
}

/// The index of the next of `count` places, so that successive ones lie far apart and none comes twice.
fn scattered_index(taken: usize, count: usize) -> usize {
    let visits_all = |stride: &usize| {
        (2..=*stride).all(|by| !stride.is_multiple_of(by) || !count.is_multiple_of(by))
    };
    let stride = (count * 38 / 100..).find(|stride| *stride > 0 && visits_all(stride));
    (count * 41 / 100 + taken * stride.unwrap_or(1)) % count
}

impl MeasureTask {
    /// The plants among which it samples, row by row. Patchy samples find gaps and lodged patches as they are drawn.
    pub fn standing_plants(&self, simulation: &Simulation) -> Vec<StandingPlant> {
        let stand = &FieldLayout::new(simulation.scenario()).stands[0];
        let all = stand.spots(&stand.whole(), 1.0);
        if !self.patchy {
            return all.collect();
        }
        let lodged = LodgedPatches::new(&simulation.lodged(0));
        let standing = all.filter(|spot| !stand.is_in_gap(spot));
        standing.map(|spot| lodged.arrange(spot)).collect()
    }

    /// An aim, moved to where a careful student would sample after taking so many others. Their squares never overlap.
    pub fn scattered(&self, scenario: &Scenario, aim: [f64; 2], taken: usize) -> [f64; 2] {
        if self.instrument == Instrument::Corer {
            return [aim[0], scattered_index(taken, plant_count(scenario)) as f64];
        }
        if !self.instrument.is_placed() {
            return aim;
        }
        let side_m = f64::from(self.size_m());
        let plot_m: [f64; 2] = scenario.plots[0].size_m.into();
        let [columns, rows] = plot_m.map(|plot_m| ((plot_m / side_m + 1e-3) as usize).max(1));
        let cell = scattered_index(taken, columns * rows);
        [(cell % columns, columns), (cell / columns, rows)]
            .map(|(index, count)| (index as f64 - (count - 1) as f64 / 2.0) * side_m)
            .map(|at_m| (at_m * 100.0).round() / 100.0)
    }

    /// Its square, or that around its core.
    pub fn square(&self, centre: Vec2) -> Rect {
        Rect::from_center_size(centre, Vec2::splat(self.size_m()))
    }

    /// Whether two of its squares share more ground than rounding their places to a centimetre explains.
    pub fn overlaps(&self, centre: Vec2, other: Vec2) -> bool {
        (centre - other).abs().max_element() < self.size_m() - 0.015
    }

    /// Whether an earlier reading of the same crop has cut some of the square of a later one.
    pub fn is_taken_by(&self, earlier: &Reading, later: &Reading) -> bool {
        let centre = |reading: &Reading| reading.place.map(|[x, z]| Vec2::new(x as f32, z as f32));
        let mut centres = centre(earlier).zip(centre(later)).into_iter();
        self.instrument == Instrument::Scale
            && earlier.against[0] == later.against[0]
            && centres.any(|(first, second)| self.overlaps(first, second))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scattered_places_use_up_the_plot_before_any_comes_again() {
        for count in 1..150 {
            let mut visited = Vec::from_iter((0..count).map(|taken| scattered_index(taken, count)));
            visited.sort_unstable();
            assert_eq!(visited, Vec::from_iter(0..count));
        }
    }
}
