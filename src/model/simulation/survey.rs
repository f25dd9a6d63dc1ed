//! The end of each day: lights the canopy, settles soil and carbon, records the plots, and closes those that are done.

use bevy::ecs::schedule::ScheduleConfigs;
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;

use super::{DayRecord, Season};
use crate::model::environment::calendar::{STEPS_PER_DAY, days_between};
use crate::model::growth::StageCode;
use crate::model::plant::{
    Axes, Calendar, Canopy, Carbon, Crop, CropNitrogen, DerivedString, InSeason, Induction,
    Interception, LeafClock, Plants, Plot, PlotSoil, SeasonEnded, Stages, Sufficiency, ThermalTime,
};
use crate::model::{growth, light};

/// An annual crop stands no longer than this after sowing.
pub const LONGEST_SEASON_DAYS: i64 = 400;

/// The systems, which run in the last step of a day.
pub fn end_of_day() -> ScheduleConfigs<ScheduleSystem> {
    (light::illuminate, growth::day(), record_plots, close_plots)
        .chain()
        .run_if(|calendar: Res<Calendar>| calendar.step_of_day() == STEPS_PER_DAY - 1)
}

type PlotState<'a> = (
    &'a Plot,
    &'a Crop,
    &'a Plants,
    &'a ThermalTime,
    &'a Induction,
    &'a PlotSoil,
);
type Measures<'a> = (
    &'a Canopy,
    &'a Interception,
    &'a Carbon,
    &'a CropNitrogen,
    &'a Sufficiency,
);

fn record_plots(
    calendar: Res<Calendar>,
    mut season: ResMut<Season>,
    plots: Query<(PlotState, Measures), With<InSeason>>,
    plants: Query<(&Stages, &Axes, Option<&DerivedString>)>,
    clocks: Query<&LeafClock>,
) -> Result {
    for ((plot, crop, members, &ThermalTime { gdd, .. }, induction, ground), measures) in &plots {
        let (&canopy, &light, &carbon, &crop_nitrogen, &sufficiency) = measures;
        let mut leaves = 0.0;
        let mut shoots = 0;
        let mut standings = Vec::new();
        let mut reached = vec![0; crop.species.stages.states.len()];
        for (stages, axes, sentence) in plants.iter_many(&members[..]) {
            let mut main = *clocks.get(axes[0])?;
            sentence
                .into_iter()
                .for_each(|sentence| main.end_at(sentence.main_stem_leaves()));
            let tillers = clocks
                .iter_many(&axes[1..])
                .filter(|clock| clock.first_leaf_gdd <= gdd)
                .count();
            leaves += main.leaves(gdd);
            let counted = if crop.species.topology.tillering().is_some() {
                &axes[..]
            } else {
                &axes[..1]
            };
            shoots += clocks
                .iter_many(counted)
                .filter(|clock| clock.is_counted(gdd, &crop.species))
                .count();
            standings.push((
                stages.machine.state,
                StageCode::of(crop, stages, &main, tillers, gdd),
            ));
            reached
                .iter_mut()
                .zip(&stages.entered_gdd)
                .for_each(|(count, entered)| *count += usize::from(entered.is_some()));
        }
        standings.sort_unstable();
        let (stage, code) = standings[standings.len() / 2];
        let date = calendar.date();
        let count = members.len() as f64;
        let record = &mut season.plots[plot.index];
        for (stage, &plants) in reached.iter().enumerate() {
            if 2 * plants >= members.len() && record.stages.iter().all(|&(known, _)| known != stage)
            {
                record.stages.push((stage, date));
            }
        }
        let shoots_per_m2 = shoots as f64 / count * plot.plants_per_m2;
        record.days.push(DayRecord {
            date,
            gdd,
            stage,
            code,
            main_stem_leaves: leaves / count,
            shoots_per_m2,
            vernal_days: induction.vernal_days,
            canopy,
            light,
            carbon,
            crop_nitrogen,
            sufficiency,
            root_depth_cm: ground.root_depth_cm,
            root_km_m2: ground
                .root_cm_per_cm2
                .iter()
                .fold(0.0, |km, cm| km + cm / 10.0),
            soil_water_mm: ground.water.stored_mm(),
            soil_nitrogen_kg_ha: ground.nitrogen.mineral_kg_ha(),
            water: ground.water.flows,
            nitrogen: ground.nitrogen.flows,
        });
    }
    Ok(())
}

/// A plot's last day is the scenario's `until` or, without one, the day on which all its plants have ended.
fn close_plots(
    mut commands: Commands,
    calendar: Res<Calendar>,
    season: Res<Season>,
    plots: Query<(Entity, &Plot, &Crop, &Plants), With<InSeason>>,
    plants: Query<&Stages>,
) {
    let date = calendar.date();
    for (entity, plot, crop, members) in &plots {
        let has_ended = || {
            plants
                .iter_many(&members[..])
                .all(|stages| crop.species.stages.ends_in(stages.machine.state))
        };
        if season.until.map_or_else(has_ended, |until| date >= until)
            || days_between(plot.sown, date) >= LONGEST_SEASON_DAYS
        {
            commands
                .entity(entity)
                .remove::<InSeason>()
                .insert(SeasonEnded);
        }
    }
}
