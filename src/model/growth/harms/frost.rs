//! Frost kills a tender crop outright, and a hardy one as far as it is not hardened.

use bevy::prelude::*;

use super::{has_emerged, stage_of};
use crate::model::environment::weather::Day;
use crate::model::growth::{DaySystems, EndOfDay};
use crate::model::plant::{
    Calendar, Canopy, Carbon, Crop, HarmKind, Harms, InSeason, Phase, Plot, PlotAir, compound,
};
use crate::model::species::Hardening;

/// Hardens a hardy crop in the cold and softens it in the warm, and kills it where its crown, under
/// any snow, gets colder than it can bear. A tender crop dies in its first killing frost; if it has
/// seed by then, it is left to dry by its stages.
///
/// | parameter | unit | meaning |
/// |---|---|---|
/// | `harms.winter.hardening` | share per day, by mean °C | Hardiness gained or lost |
/// | `harms.winter.tender_c`, `hardened_c` | °C; °C by `vernalisation_days` | The crown temperature that kills |
/// | `harms.winter.killed_by_margin` | share per day, by °C above that | Of the plants that die |
/// | `development.killing_c` | °C | The night that kills a tender crop |
#[derive(Clone, Copy, Debug, Default)]
pub struct FrostPlugin;

impl Plugin for FrostPlugin {
    fn build(&self, app: &mut App) {
        app.register_required_components::<Plot, Wintering>();
        app.add_systems(
            EndOfDay,
            (overwinter, kill_tender).in_set(DaySystems::Damage),
        );
    }
}

/// How ready a plot is for frost.
#[derive(Component, Default)]
pub struct Wintering {
    /// From 0 to 1.
    pub hardiness: f64,
    snow_cm: f64,
    /// Whether a killing frost has been noted.
    is_frosted: bool,
}

impl Wintering {
    /// The soil evens out half of the night's dip (assumed). The shelter of soil and snow is that of CERES-Wheat.
    fn crown_c(&self, day: &Day) -> f64 {
        let air_c = day.tmin_c.midpoint(day.mean_c());
        let bare_cm = 15.0 - self.snow_cm.min(15.0);
        if air_c < 0.0 {
            2.0 + air_c * (0.4 + 0.0018 * bare_cm * bare_cm)
        } else {
            air_c
        }
    }

    fn killing_c(&self, rules: &Hardening, vernalisation_days: f64) -> f64 {
        rules.tender_c + self.hardiness * (rules.hardened_c.at(vernalisation_days) - rules.tender_c)
    }
}

type WinterPlot<'a> = (
    &'a Crop,
    &'a Phase,
    &'a PlotAir,
    &'a mut Wintering,
    &'a mut Harms,
);

fn overwinter(calendar: Res<Calendar>, mut plots: Query<WinterPlot, With<InSeason>>) {
    for (crop, phase, PlotAir(air), mut winter, mut harms) in &mut plots {
        let species = &crop.species;
        let Some(rules) = &species.harms.winter else {
            continue;
        };
        winter.snow_cm = air.day.snow_after_cm(winter.snow_cm);
        let stage = stage_of(species, phase);
        if has_emerged(species, phase) && stage.is_growing() {
            let killing_c = winter.killing_c(rules, crop.traits.vernalisation_days);
            let margin_c = winter.crown_c(&air.day) - killing_c;
            harms.kill(
                HarmKind::WinterKill,
                calendar.date(),
                rules.killed_by_margin.at(margin_c),
            );
        }
        // Once frost can reach the young ear, the plant hardens no more.
        let most = if stage.exposed.frost > 0.0 {
            winter.hardiness
        } else {
            1.0
        };
        winter.hardiness =
            (winter.hardiness + rules.hardening.at(air.day.mean_c())).clamp(0.0, most);
    }
}

type TenderPlot<'a> = (
    (&'a Crop, &'a Phase, &'a PlotAir),
    (&'a Canopy, &'a Carbon),
    &'a mut Wintering,
    &'a mut Harms,
);

fn kill_tender(calendar: Res<Calendar>, mut plots: Query<TenderPlot, With<InSeason>>) {
    /// A crop with less green leaf than this has ripened, and has nothing to lose.
    const LEAST_LAI: f64 = 0.2;
    for ((crop, phase, PlotAir(air)), (canopy, carbon), mut winter, mut harms) in &mut plots {
        let killing_c = crop.species.development.killing_c;
        let is_killing = killing_c.is_some_and(|celsius| air.day.tmin_c <= celsius);
        if !is_killing || winter.is_frosted || !has_emerged(&crop.species, phase) {
            continue;
        }
        winter.is_frosted = true;
        if carbon.grain == 0.0 {
            harms.kill(HarmKind::Frost, calendar.date(), 1.0);
        } else if canopy.lai > LEAST_LAI {
            compound(
                &mut harms
                    .spell(HarmKind::Frost, calendar.date())
                    .leaves_scorched,
                1.0,
            );
        }
    }
}
