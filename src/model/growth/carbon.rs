//! A crop's day of carbon: production from light, shared by sink strength, with reserves and grain.

use bevy::prelude::*;

use crate::model::plant::{
    Calendar, Carbon, Crop, Fruit, InSeason, Interception, Mass, Organ, OrganBody, OrganList,
    Phase, Plot, Sufficiency, ThermalTime,
};
use crate::model::species::Cultivar;

/// The thermal time over which a shortage of dry matter is remembered.
const SHORTAGE_MEMORY_GDD: f64 = 50.0;
/// The thermal time over which growth is remembered, as tillers compete.
const VIGOUR_MEMORY_GDD: f64 = 130.0;

type Growing<'a> = (
    &'a Plot,
    &'a Crop,
    &'a ThermalTime,
    &'a Phase,
    &'a Interception,
    &'a OrganList,
    &'a mut Carbon,
    &'a mut Sufficiency,
);

/// The day's dry matter, in g per m². Diffuse light is used better, because it reaches shaded leaves.
fn production(
    cultivar: &Cultivar,
    light: &Interception,
    mean_c: f64,
    sufficiency: &Sufficiency,
) -> f64 {
    let rules = &cultivar.species.carbon;
    let nitrogen = &cultivar.species.nitrogen;
    let efficiency = cultivar.traits.light_use_g_mj
        * rules.by_diffuse_share.at(light.diffuse_share)
        * rules.by_temperature.at(mean_c);
    efficiency
        * light.green_share
        * light.par_mj_m2
        * sufficiency
            .water
            .min(nitrogen.production.at(sufficiency.nitrogen))
}

/// What an organ asks of the day, in g.
struct Sink {
    entity: Entity,
    /// To reach the least mass of its present size, for as long as it grows.
    wanted_g: f64,
    /// Its claim on any surplus: its green mass.
    weight_g: f64,
}

/// What the sample plants' organs ask of the day and give up in it, in g.
#[derive(Default)]
struct Needs {
    sinks: Vec<Sink>,
    /// Taken back from what has senesced.
    returned_g: f64,
    /// In what has fallen.
    fallen_g: f64,
    /// What fruits want, in whole fruits' worth of seed.
    fruits: f64,
}

type Fed<'a> = (
    &'a Organ,
    &'a OrganBody,
    &'a mut Mass,
    Option<&'a mut Fruit>,
);

/// Takes back part of what has senesced, drops what has fallen, and finds each organ's needs.
fn needs(cultivar: &Cultivar, census: &OrganList, organs: &mut Query<Fed>) -> Result<Needs> {
    let species = &cultivar.species;
    let mut needs = Needs::default();
    for &(entity, _) in &census.0 {
        let (organ, body, mut mass, fruit) = organs.get_mut(entity)?;
        if let Some(mut fruit) = fruit {
            needs.fruits += fruit.due - fruit.asked;
            fruit.asked = fruit.due;
        }
        let mass = mass.bypass_change_detection();
        let given_g =
            mass.dry_g * species.carbon.remobilised * f64::from(body.senesced - mass.returned);
        let fallen_g = if body.fallen > 0.0 {
            mass.dry_g - given_g
        } else {
            0.0
        };
        *mass = Mass {
            dry_g: mass.dry_g - given_g - fallen_g,
            returned: body.senesced,
        };
        needs.returned_g = needs.returned_g + given_g;
        needs.fallen_g = needs.fallen_g + fallen_g;
        if body.senesced < 1.0 && body.fallen == 0.0 {
            let plan = &species.organs[organ.plan];
            let least_g = plan.area_cm2(body.length_cm, body.width_cm) / 1e4 * plan.least_g_m2;
            let wanted_g = if body.senesced > 0.0 || body.grown == 1.0 {
                0.0
            } else {
                (least_g - mass.dry_g).max(0.0)
            };
            needs.sinks.push(Sink {
                entity,
                wanted_g,
                weight_g: least_g * f64::from(1.0 - body.senesced),
            });
        }
    }
    Ok(needs)
}

/// What grain or seed wants of the day, in g per m². Fruits fill one by one, and a cereal's grains all together.
fn grain_demand(cultivar: &Cultivar, carbon: &Carbon, fruits_per_m2: f64, filling_gdd: f64) -> f64 {
    let rules = &cultivar.species.carbon;
    let grain_g = cultivar.traits.grain_mg / 1000.0;
    if let Some(seeds) = rules.seeds_per_fruit {
        return fruits_per_m2 * seeds * grain_g;
    }
    let full_grain = carbon.grains_per_m2 * grain_g;
    (full_grain * filling_gdd / (rules.filling_share * cultivar.traits.filling_gdd))
        .min(full_grain - carbon.grain_wanted)
        .max(0.0)
}

/// Makes the day's dry matter, and shares it out.
pub fn settle_carbon(
    calendar: Res<Calendar>,
    mut plots: Query<Growing, With<InSeason>>,
    mut organs: Query<Fed>,
) -> Result {
    let Some(day) = calendar.weather else {
        return Ok(());
    };
    for (plot, crop, time, phase, light, census, mut carbon, mut sufficiency) in &mut plots {
        let rules = &crop.species.carbon;
        let per_m2 = plot.plants_per_m2 / plot.sample_plants as f64;
        let produced = production(crop, light, day.mean_c(), &sufficiency);
        let Needs {
            sinks,
            returned_g,
            fallen_g,
            fruits,
        } = needs(crop, census, &mut organs)?;
        let to_roots = phase.root_share * produced;
        carbon.produced += produced;
        carbon.roots += to_roots;
        carbon.organs -= (returned_g + fallen_g) * per_m2;
        carbon.litter += fallen_g * per_m2;
        carbon.reserves += returned_g * per_m2;
        // Grains are set by growth before and at flowering; drought then also makes florets sterile.
        carbon.grains_per_m2 += phase.setting * crop.traits.grains_per_g * (produced - to_roots);
        carbon.grains_per_m2 *= 1.0
            - phase.flowering
                * (rules.sterility_per_gdd * time.day_gdd).min(1.0)
                * (1.0 - sufficiency.water);

        let organs_want = sinks.iter().map(|sink| sink.wanted_g).sum::<f64>() * per_m2;
        let grain_wants =
            grain_demand(crop, &carbon, fruits * per_m2, phase.filling * time.day_gdd);
        let (met, surplus) = carbon_for(
            &mut carbon,
            produced - to_roots,
            organs_want + grain_wants,
            rules.reserve_use_per_gdd * time.day_gdd,
        );
        carbon.grain += met * grain_wants;
        carbon.grain_wanted += grain_wants;

        // Reserves fill first; what they cannot hold thickens the green organs.
        let green = sinks.iter().map(|sink| sink.weight_g).sum::<f64>() * per_m2;
        let thickening = if green > 0.0 {
            (surplus - (rules.reserve_capacity * green - carbon.reserves).max(0.0)).max(0.0)
        } else {
            0.0
        };
        carbon.reserves += surplus - thickening;
        carbon.organs += met * organs_want + thickening;
        for sink in sinks {
            organs
                .get_mut(sink.entity)?
                .2
                .bypass_change_detection()
                .dry_g += met * sink.wanted_g + thickening * sink.weight_g / green.max(1e-12);
        }

        let remember = |mean: f64, today: f64, memory_gdd: f64| {
            mean + (today - mean * time.day_gdd) / memory_gdd.max(time.day_gdd)
        };
        let organs_met = if organs_want > 1e-9 { met } else { 1.0 };
        sufficiency.carbon = remember(
            sufficiency.carbon,
            organs_met * time.day_gdd,
            SHORTAGE_MEMORY_GDD,
        );
        if let Some(full_growth) = rules.full_growth_g_m2_gdd {
            sufficiency.vigour = remember(
                sufficiency.vigour,
                produced / full_growth,
                VIGOUR_MEMORY_GDD,
            );
        }
    }
    Ok(())
}

/// Meets a demand from the day's supply, then the seed, then a share of the reserves.
/// Returns the share of it that was met, and what is left of the supply.
fn carbon_for(carbon: &mut Carbon, supply: f64, demand: f64, reserve_share: f64) -> (f64, f64) {
    if supply >= demand {
        return (1.0, supply - demand);
    }
    let from_seed = carbon.seed.min(demand - supply);
    let from_reserves = (carbon.reserves * reserve_share.min(1.0)).min(demand - supply - from_seed);
    carbon.seed -= from_seed;
    carbon.reserves -= from_reserves;
    ((supply + from_seed + from_reserves) / demand, 0.0)
}
