//! What the day's shortages, frost, shade and sprays do to organs.

use bevy::prelude::*;
use jiff::civil::Date;

use crate::model::environment::Action;
use crate::model::environment::calendar::days_between;
use crate::model::plant::{
    Calendar, Carbon, Crop, ExtraAgeing, InSeason, OrganBody, OrganLight, OrganList, PlotSoil,
    StressEffects, Sufficiency, ThermalTime,
};
use crate::model::species::OrganKind;
use crate::model::species::cotton::{self, Responses};

/// Turns the day's shortages into what they do to organs through the next.
pub fn feel_shortage(
    calendar: Res<Calendar>,
    mut plots: Query<(&Crop, &Carbon, &PlotSoil, &Sufficiency, &mut StressEffects), With<InSeason>>,
) {
    for (crop, carbon, ground, sufficiency, mut stress) in &mut plots {
        let water = &crop.species.water;
        let nitrogen = &crop.species.nitrogen;
        let (expansion, fruit, regulated) = match crop.species.responses {
            Some(responses) => (
                own_expansion(responses, sufficiency),
                own_fruit(responses, sufficiency),
                regulation(ground, calendar.date()),
            ),
            None => (
                sufficiency
                    .turgor
                    .min(nitrogen.expansion.at(sufficiency.nitrogen)),
                [sufficiency.water; 2],
                1.0,
            ),
        };
        // Looks go in steps, so that a slight change does not mesh every blade again.
        let stepped = |share: f64| (share * 32.0).round() as f32 / 32.0;
        *stress = StressEffects {
            expansion,
            fed: crop.species.carbon.expansion.at(sufficiency.carbon),
            regulated,
            fruit,
            ageing: water
                .ageing
                .at(sufficiency.water)
                .max(nitrogen.ageing.at(sufficiency.nitrogen)),
            rolling: stepped(water.rolling.at(sufficiency.recent_water)),
            pallor: stepped(nitrogen.pallor.at(sufficiency.nitrogen)),
            plumpness: if carbon.grain_wanted > 0.0 {
                (carbon.grain / carbon.grain_wanted) as f32
            } else {
                1.0
            },
        };
    }
}

/// The cotton paper's eqs. 1, 5, 7 and 9.
fn own_expansion(responses: Responses, sufficiency: &Sufficiency) -> f64 {
    let water = sufficiency.soil_water.map_or(1.0, |water| {
        cotton::water_factor(water, responses.best_water)
    });
    responses.combine.of(sufficiency.nitrogen, water)
}

/// Its eqs. 13 to 16.
fn own_fruit(responses: Responses, sufficiency: &Sufficiency) -> [f64; 2] {
    let (sum, days) = sufficiency.boll_water;
    let water = if days == 0 || sufficiency.soil_water.is_none() {
        1.0
    } else {
        cotton::boll_water_factor(sum / f64::from(days))
    };
    let nitrogen = sufficiency
        .nitrogen_content
        .map_or(1.0, cotton::boll_nitrogen_factor);
    [nitrogen.min(water), responses.combine.of(nitrogen, water)]
}

/// Its eq. 6, for the day after `date`. The effects of several sprays multiply.
fn regulation(ground: &PlotSoil, date: Date) -> f64 {
    let sprays = ground
        .events
        .iter()
        .filter(|event| event.date <= date)
        .map(|event| match event.action {
            Action::Regulator { g_ha } => {
                cotton::regulator_factor(g_ha, (days_between(event.date, date) + 1) as f64)
            }
            _ => 1.0,
        });
    sprays.product()
}

/// Lets a hard frost age the organs that are out in it, and deep shade age blades.
pub fn feel_frost_and_shade(
    calendar: Res<Calendar>,
    plots: Query<(&Crop, &ThermalTime, &OrganList), With<InSeason>>,
    mut organs: Query<(&OrganBody, &OrganLight, &mut ExtraAgeing)>,
) -> Result {
    for (crop, time, census) in &plots {
        let responses = &crop.species.development;
        let frost_gdd = calendar
            .weather
            .map_or(0.0, |day| responses.frost_wear_gdd.at(day.tmin_c));
        let feels_shade = responses.shade_ageing.at(0.0) > 0.0;
        for &(organ, kind) in census
            .0
            .iter()
            .filter(|(_, kind)| frost_gdd > 0.0 || feels_shade && *kind == OrganKind::Blade)
        {
            let (body, light, mut wear) = organs.get_mut(organ)?;
            let shade_gdd = if kind == OrganKind::Blade {
                responses.shade_ageing.at(light.total()) * time.day_gdd
            } else {
                0.0
            };
            wear.0 += (frost_gdd + shade_gdd) * f64::from(body.grown);
        }
    }
    Ok(())
}
