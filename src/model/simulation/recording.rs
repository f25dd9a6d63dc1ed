//! Adds each day to the season's record.

use bevy::prelude::*;

use super::{DayRecord, Season};
use crate::model::growth::{DaySystems, EndOfDay, StageCode};
use crate::model::plant::{
    Axes, Calendar, Canopy, Carbon, Crop, CropNitrogen, DerivedString, InSeason, Induction,
    Interception, LeafClock, Plants, Plot, PlotSoil, ReachedStages, Stages, Sufficiency,
    ThermalTime,
};

/// Records each standing plot at the end of the day, for the results, the tables and the charts.
///
/// | parameter | unit | meaning |
/// |---|---|---|
/// | `stages.states[].does.code` | | How the growth-stage code is read in each stage |
/// | `development.first_leaf_delay` | phyllochrons | A shoot is counted from this long before its first leaf |
#[derive(Clone, Copy, Debug, Default)]
pub struct RecordingPlugin;

impl Plugin for RecordingPlugin {
    fn build(&self, app: &mut App) {
        app.add_systems(EndOfDay, record_plots.in_set(DaySystems::Recording));
    }
}

type RecordedPlot<'a> = (
    &'a Plot,
    &'a Crop,
    &'a Plants,
    &'a ThermalTime,
    &'a Induction,
    &'a PlotSoil,
    &'a ReachedStages,
);
type Measures<'a> = (
    &'a Canopy,
    &'a Interception,
    &'a Carbon,
    &'a CropNitrogen,
    &'a Sufficiency,
);
type RecordedPlant<'a> = (&'a Stages, &'a Axes, Option<&'a DerivedString>);

fn record_plots(
    calendar: Res<Calendar>,
    mut season: ResMut<Season>,
    plots: Query<(RecordedPlot, Measures), With<InSeason>>,
    plants: Query<RecordedPlant>,
    clocks: Query<&LeafClock>,
) -> Result {
    for ((plot, crop, members, time, induction, ground, reached), measures) in &plots {
        let (&canopy, &light, &carbon, &crop_nitrogen, &sufficiency) = measures;
        let mut counts = plants
            .iter_many(&members[..])
            .map(|plant| PlantCounts::of(plant, crop, &clocks, time.gdd))
            .collect::<Result<Vec<_>>>()?;
        let leaves = counts.iter().fold(0.0, |sum, plant| sum + plant.leaves);
        let shoots: usize = counts.iter().map(|plant| plant.shoots).sum();
        counts.sort_unstable_by_key(|plant| (plant.stage, plant.code));
        let middle = &counts[counts.len() / 2];
        let record = &mut season.plots[plot.index];
        for stage in &reached.0[record.stages.len()..] {
            record.stages.push((stage.index, stage.date));
        }
        record.days.push(DayRecord {
            date: calendar.date(),
            gdd: time.gdd,
            stage: middle.stage,
            code: middle.code,
            main_stem_leaves: leaves / counts.len() as f64,
            shoots_per_m2: shoots as f64 / counts.len() as f64 * plot.plants_per_m2,
            vernal_days: induction.vernal_days,
            canopy,
            light,
            carbon,
            crop_nitrogen,
            sufficiency,
            root_depth_cm: ground.root_depth_cm,
            root_km_m2: (ground.root_cm_per_cm2.iter()).fold(0.0, |km, cm| km + cm / 10.0),
            soil_water_mm: ground.water.stored_mm(),
            soil_nitrogen_kg_ha: ground.nitrogen.mineral_kg_ha(),
            water: ground.water.flows,
            nitrogen: ground.nitrogen.flows,
        });
    }
    Ok(())
}

/// What an observer would note of one plant.
struct PlantCounts {
    stage: usize,
    code: Option<StageCode>,
    /// The main stem's Haun stage.
    leaves: f64,
    /// A cereal's main stem and tillers; any other plant's main stem.
    shoots: usize,
}

impl PlantCounts {
    fn of(
        (stages, axes, string): RecordedPlant,
        crop: &Crop,
        clocks: &Query<&LeafClock>,
        gdd: f64,
    ) -> Result<Self> {
        let mut main = *clocks.get(axes[0])?;
        if let Some(string) = string {
            main.end_at(string.main_stem_leaves());
        }
        let has_appeared = |clock: &&LeafClock| clock.first_leaf_gdd <= gdd;
        let tillers = clocks.iter_many(&axes[1..]).filter(has_appeared).count();
        let shoots = match crop.species.topology.tillering() {
            Some(_) => &axes[..],
            None => &axes[..1],
        };
        let is_counted = |clock: &&LeafClock| clock.is_counted(gdd, &crop.species);
        Ok(Self {
            stage: stages.machine.state,
            code: StageCode::of(crop, stages, &main, tillers, gdd),
            leaves: main.leaves(gdd),
            shoots: clocks.iter_many(shoots).filter(is_counted).count(),
        })
    }
}
