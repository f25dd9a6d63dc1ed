//! A plot's day underground: management, water, nitrogen, and what the roots take of them.

use bevy::prelude::*;

use crate::model::environment::{Action, SoilSlice, reference_mm};
use crate::model::plant::{
    Calendar, Carbon, Crop, CropNitrogen, Interception, Phase, Plot, PlotSoil, SeasonEnded,
    Sufficiency, ThermalTime,
};
use crate::model::species::{NitrogenNeeds, RootRules, Uptake};

/// Evaporation from wet soil, over the reference (FAO-56 gives about this).
const WET_SOIL_COEFFICIENT: f64 = 1.1;
/// The weight of today in "recent days".
const RECENT: f64 = 0.3;
const KG_HA_PER_G_M2: f64 = 10.0;

type Watered<'a> = (
    &'a Plot,
    &'a Crop,
    &'a ThermalTime,
    &'a Phase,
    &'a Carbon,
    &'a Interception,
    &'a mut PlotSoil,
    &'a mut Sufficiency,
);

/// Applies the day's events and weather to each soil, and lets its crop transpire.
pub fn settle_water(calendar: Res<Calendar>, mut plots: Query<Watered, Without<SeasonEnded>>) {
    let (Some(day), date) = (calendar.weather, calendar.date()) else {
        return;
    };
    let reference_mm = reference_mm(&day, calendar.latitude, f64::from(date.day_of_year()));
    for (plot, crop, time, phase, carbon, light, ground, mut sufficiency) in &mut plots {
        let PlotSoil {
            soil,
            water,
            nitrogen,
            events,
            unlimited_water,
            root_depth_cm,
            root_cm_per_cm2,
            ..
        } = ground.into_inner();
        let mut irrigation_mm = 0.0;
        let mut fertiliser_kg_ha = 0.0;
        for event in events.iter().filter(|event| event.date == date) {
            match event.action {
                Action::Irrigation { mm } => irrigation_mm += mm,
                Action::Nitrogen { kg_ha } => fertiliser_kg_ha += kg_ha,
                Action::Flood { depth_mm } => water.flood_mm = depth_mm,
                Action::Regulator { .. } | Action::Topping | Action::Drought { .. } => {}
            }
        }
        let is_roofed = events.iter().any(|event| event.keeps_rain_off(date));
        nitrogen.fertilise(fertiliser_kg_ha, water.flood_mm > 0.0);
        let passed_mm = water.infiltrate(
            soil,
            day.rain_mm.filter(|_| !is_roofed).unwrap_or(0.0),
            irrigation_mm,
        );
        nitrogen.leach(water, &passed_mm);
        nitrogen.transform(soil, water, day.mean_c());
        water.evaporate(
            soil,
            WET_SOIL_COEFFICIENT * reference_mm * (1.0 - light.share),
        );

        let roots = &crop.species.roots;
        let needs = &crop.species.water;
        let deepest_cm = roots.max_depth_cm.min(soil[soil.len() - 1].bottom_cm);
        let is_in_field = !plot.is_in_nursery(date);
        if phase.root_share > 0.0 && is_in_field && plot.rooted_plants == 0 {
            *root_depth_cm = (root_depth_cm.max(roots.sowing_depth_cm)
                + roots.descent_cm_per_gdd * time.day_gdd)
                .min(deepest_cm);
        }
        let demand_mm =
            needs.crop_coefficient * reference_mm * light.green_share * f64::from(is_in_field);
        let reach = match plot.rooted_plants {
            0 => reach_of_profile(roots, soil, *root_depth_cm, roots.water_uptake_per_day),
            _ => reach_of_length(roots.water_by_length, soil, root_cm_per_cm2),
        };
        let supply_mm = water.transpire(soil, &reach, demand_mm);
        let mut ratio = if demand_mm > 0.0 {
            supply_mm / demand_mm
        } else {
            f64::MAX
        };
        let is_kept_moist = *unlimited_water && !is_roofed;
        if is_kept_moist {
            let given_mm = (demand_mm - supply_mm).max(0.0);
            water.flows.irrigation = water.flows.irrigation + given_mm;
            water.flows.transpiration = water.flows.transpiration + given_mm;
            ratio = f64::MAX;
            water.refill(soil);
        }
        sufficiency.water = ratio.min(1.0);
        sufficiency.turgor = needs.expansion.at(ratio);
        sufficiency.soil_water = (!is_kept_moist && *root_depth_cm > 0.0)
            .then(|| water.over_capacity(soil, *root_depth_cm));
        if let Some(moisture) = sufficiency
            .soil_water
            .filter(|_| carbon.grains_per_m2 > 0.0)
        {
            sufficiency.boll_water = (
                sufficiency.boll_water.0 + moisture,
                sufficiency.boll_water.1 + 1,
            );
        }
        sufficiency.recent_water += RECENT * (sufficiency.water - sufficiency.recent_water);
    }
}

/// The share of each slice's store that roots can take in a day: less with depth, and none below them.
fn reach_of_profile(
    roots: &RootRules,
    soil: &[SoilSlice],
    depth_cm: f64,
    per_day: f64,
) -> Vec<f64> {
    soil.iter()
        .map(|slice| {
            per_day
                * slice.share_above(depth_cm)
                * libm::exp(-slice.middle_cm() / roots.thinning_depth_cm)
        })
        .collect()
}

/// The same for 3D roots: it rises with their length in each cm³ of the slice, and levels off.
fn reach_of_length(uptake: Uptake, soil: &[SoilSlice], cm_per_cm2: &[f64]) -> Vec<f64> {
    let density = |index: usize| {
        cm_per_cm2
            .get(index)
            .map_or(0.0, |cm| cm / (soil[index].bottom_cm - soil[index].top_cm))
    };
    (0..soil.len())
        .map(density)
        .map(|cm_cm3| uptake.per_day * cm_cm3 / (cm_cm3 + uptake.half_cm_cm3))
        .collect()
}

/// The least nitrogen, in kg per hectare, with which a crop of this mass grows freely: a dilution curve.
fn critical_kg_ha(needs: &NitrogenNeeds, carbon: &Carbon) -> f64 {
    let shoot_pct = needs
        .max_pct
        .min(needs.pct_at_1_t_ha * libm::pow(carbon.shoot() / 100.0, -needs.dilution));
    KG_HA_PER_G_M2 * (shoot_pct * carbon.shoot() + needs.root_pct * carbon.roots) / 100.0
}

type Fed<'a> = (
    &'a Plot,
    &'a Crop,
    &'a Carbon,
    &'a Interception,
    &'a mut PlotSoil,
    &'a mut CropNitrogen,
    &'a mut Sufficiency,
);

/// Feeds each crop from its soil and, for a legume, from the air.
pub fn settle_nitrogen(calendar: Res<Calendar>, mut plots: Query<Fed, Without<SeasonEnded>>) {
    for (plot, crop, carbon, light, ground, mut own, mut sufficiency) in &mut plots {
        let needs = &crop.species.nitrogen;
        let ground = ground.into_inner();
        let critical = critical_kg_ha(needs, carbon);
        let is_kept_fed = ground.unlimited_nitrogen || plot.is_in_nursery(calendar.date());
        // A dead crop takes up nothing, and lacks nothing more.
        if light.green_share == 0.0 && !is_kept_fed {
            continue;
        }
        let demand = (needs.luxury * critical - own.held).max(0.0);
        // Nitrogen moves slowly in soil, so a young crop's few roots reach little of it.
        let roots = &crop.species.roots;
        let per_day =
            roots.nitrogen_uptake_per_day * carbon.roots / (carbon.roots + roots.half_reach_g_m2);
        let reach = match plot.rooted_plants {
            0 => reach_of_profile(roots, &ground.soil, ground.root_depth_cm, per_day),
            _ if plot.is_in_nursery(calendar.date()) => vec![0.0; ground.soil.len()],
            _ => reach_of_length(
                roots.nitrogen_by_length,
                &ground.soil,
                &ground.root_cm_per_cm2,
            ),
        };
        let taken = ground
            .nitrogen
            .take_up(&ground.soil, &ground.water, &reach, demand);
        let lacking = (critical - own.held - taken).max(0.0);
        let fixed = needs.fixed_share * lacking * sufficiency.water;
        let given = if is_kept_fed { lacking - fixed } else { 0.0 };
        *own = CropNitrogen {
            held: own.held + taken + fixed + given,
            fixed: own.fixed + fixed,
            given: own.given + given,
            ..*own
        };
        sufficiency.nitrogen = if is_kept_fed || lacking == 0.0 {
            1.0
        } else {
            own.held / critical
        };
        sufficiency.nitrogen_content =
            (!is_kept_fed && critical > 0.0).then(|| own.held / critical);
    }
}
