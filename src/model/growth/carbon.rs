//! A crop's day of carbon: dry matter shared by sink strength, with reserves and grain.

use bevy::prelude::*;

use super::{DaySystems, EndOfDay};
use crate::model::plant::{
    Assimilation, Carbon, Crop, Fruit, InSeason, Mass, Organ, OrganBody, OrganList, Phase, Plot,
    Sufficiency, ThermalTime,
};
use crate::model::species::Cultivar;

/// Shares each plot's [`Assimilation`] out. Roots take their share first. Growing organs and grain
/// then share the rest by demand, and draw on the seed and the reserves for what it lacks. A surplus
/// fills the reserves, and then thickens green organs.
///
/// | parameter | unit | meaning |
/// |---|---|---|
/// | `organs[].least_g_m2` | g per m² of organ | What a growing organ asks for |
/// | `organs[].form_factor` | factor | A flat organ's area over its length times its width |
/// | `carbon.reserve_capacity` | share of the green organs' least mass | The most that reserves hold |
/// | `carbon.reserve_use_per_gdd` | share per °C d | How fast they can be drawn on |
/// | `carbon.remobilised` | share | Of an organ's mass, taken back as it senesces |
/// | `carbon.filling_share` | share of `filling_gdd` | In which a cereal's grains fill |
/// | `carbon.seeds_per_fruit` | seeds | In a boll or a pod |
/// | `carbon.sterility_per_gdd` | share per °C d | Of grains lost without water in flower |
/// | `carbon.full_growth_g_m2_gdd` | g per m² and °C d | The growth that counts as a vigour of 1 |
/// | trait `grains_per_g` | per g | Grains set by the shoot's growth |
/// | traits `grain_mg`, `filling_gdd` | mg, °C d | A full grain, and the time to fill it |
#[derive(Clone, Copy, Debug, Default)]
pub struct CarbonPlugin;

impl Plugin for CarbonPlugin {
    fn build(&self, app: &mut App) {
        app.add_systems(EndOfDay, settle_carbon.in_set(DaySystems::Carbon));
    }
}

/// The thermal time over which a shortage of dry matter is remembered.
const SHORTAGE_MEMORY_GDD: f64 = 50.0;
/// The thermal time over which growth is remembered, as tillers compete.
const VIGOUR_MEMORY_GDD: f64 = 130.0;

type GrowingPlot<'a> = (
    &'a Plot,
    &'a Crop,
    &'a ThermalTime,
    &'a Phase,
    &'a Assimilation,
    &'a OrganList,
    &'a mut Carbon,
    &'a mut Sufficiency,
);

/// What an organ asks of the day, in g.
struct OrganSink {
    entity: Entity,
    /// To reach the least mass of its present size, for as long as it grows.
    wanted_g: f64,
    /// Its claim on any surplus: its green mass.
    weight_g: f64,
}

/// What the sample plants' organs ask of the day and give up in it, in g.
#[derive(Default)]
struct Needs {
    sinks: Vec<OrganSink>,
    /// Taken back from what has senesced.
    returned_g: f64,
    /// In what has fallen.
    fallen_g: f64,
    /// What fruits want, in whole fruits' worth of seed.
    fruits: f64,
}

type FedOrgan<'a> = (
    &'a Organ,
    &'a OrganBody,
    &'a mut Mass,
    Option<&'a mut Fruit>,
);

/// Takes back part of what has senesced, drops what has fallen, and finds each organ's needs.
fn needs(cultivar: &Cultivar, census: &OrganList, organs: &mut Query<FedOrgan>) -> Result<Needs> {
    let species = &cultivar.species;
    let mut needs = Needs::default();
    for &(entity, _) in &census.0 {
        let (organ, body, mut mass, fruit) = organs.get_mut(entity)?;
        if let Some(mut fruit) = fruit {
            needs.fruits += (fruit.due - fruit.asked) * (1.0 - fruit.lost);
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
        needs.returned_g += given_g;
        needs.fallen_g += fallen_g;
        if body.senesced < 1.0 && body.fallen == 0.0 {
            let plan = &species.organs[organ.plan];
            let least_g = plan.area_cm2(body.length_cm, body.width_cm) / 1e4 * plan.least_g_m2;
            let wanted_g = if body.senesced > 0.0 || body.grown == 1.0 {
                0.0
            } else {
                (least_g - mass.dry_g).max(0.0)
            };
            needs.sinks.push(OrganSink {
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

fn settle_carbon(
    mut plots: Query<GrowingPlot, With<InSeason>>,
    mut organs: Query<FedOrgan>,
) -> Result {
    for (plot, crop, time, phase, made, census, mut carbon, mut sufficiency) in &mut plots {
        let produced = made.dry_g_m2.max(0.0);
        let needs = needs(crop, census, &mut organs)?;
        let to_roots = phase.root_share * produced;
        let to_shoots = produced - to_roots;
        carbon.produced += produced;
        carbon.roots += to_roots;
        carbon.organs -= plot.per_m2(needs.returned_g + needs.fallen_g);
        carbon.litter += plot.per_m2(needs.fallen_g);
        carbon.reserves += plot.per_m2(needs.returned_g);
        set_grains(&mut carbon, crop, phase, to_shoots);
        sterilise(&mut carbon, crop, phase, time, &sufficiency);

        let organs_want = plot.per_m2(needs.sinks.iter().map(|sink| sink.wanted_g).sum());
        let filling_gdd = phase.filling * time.day_gdd;
        let grain_wants = grain_demand(crop, &carbon, plot.per_m2(needs.fruits), filling_gdd);
        let rules = &crop.species.carbon;
        let reserve_share = rules.reserve_use_per_gdd * time.day_gdd;
        let (met, surplus) = carbon_for(
            &mut carbon,
            to_shoots,
            organs_want + grain_wants,
            reserve_share,
        );
        carbon.grain += met * grain_wants;
        carbon.grain_wanted += grain_wants;

        // Reserves fill first; what they cannot hold thickens the green organs.
        let green = plot.per_m2(needs.sinks.iter().map(|sink| sink.weight_g).sum());
        let room = (rules.reserve_capacity * green - carbon.reserves).max(0.0);
        let thickening = if green > 0.0 {
            (surplus - room).max(0.0)
        } else {
            0.0
        };
        carbon.reserves += surplus - thickening;
        carbon.organs += met * organs_want + thickening;
        for sink in needs.sinks {
            let (_, _, mut mass, _) = organs.get_mut(sink.entity)?;
            mass.bypass_change_detection().dry_g +=
                met * sink.wanted_g + thickening * sink.weight_g / green.max(1e-12);
        }

        let organs_met = if organs_want > 1e-9 { met } else { 1.0 };
        remember(&mut sufficiency, crop, time.day_gdd, organs_met, produced);
    }
    Ok(())
}

/// Grains are set by the shoot's growth before and at flowering.
fn set_grains(carbon: &mut Carbon, cultivar: &Cultivar, phase: &Phase, to_shoots: f64) {
    let in_whole_ears = phase.setting * cultivar.traits.grains_per_g * to_shoots;
    carbon.grains_per_m2 += in_whole_ears * (1.0 - carbon.ears_lost);
}

/// Drought makes florets sterile.
fn sterilise(
    carbon: &mut Carbon,
    cultivar: &Cultivar,
    phase: &Phase,
    time: &ThermalTime,
    sufficiency: &Sufficiency,
) {
    let without_water = (cultivar.species.carbon.sterility_per_gdd * time.day_gdd).min(1.0);
    carbon.grains_per_m2 *= 1.0 - phase.flowering * without_water * (1.0 - sufficiency.water);
}

/// Adds the day to the running means of how well organs were fed, and of how fast the crop grew.
fn remember(
    sufficiency: &mut Sufficiency,
    cultivar: &Cultivar,
    day_gdd: f64,
    organs_met: f64,
    produced: f64,
) {
    let add = |mean: &mut f64, today: f64, memory_gdd: f64| {
        *mean += (today - *mean * day_gdd) / memory_gdd.max(day_gdd);
    };
    add(
        &mut sufficiency.carbon,
        organs_met * day_gdd,
        SHORTAGE_MEMORY_GDD,
    );
    if let Some(full_growth) = cultivar.species.carbon.full_growth_g_m2_gdd {
        add(
            &mut sufficiency.vigour,
            produced / full_growth,
            VIGOUR_MEMORY_GDD,
        );
    }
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
