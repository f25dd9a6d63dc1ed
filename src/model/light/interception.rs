//! A plot's daily light: shares the day's PAR among its organs and the soil.

use std::sync::LazyLock;

use bevy::prelude::*;

use super::canopy::PosedPlants;
use super::sky::{self, DIRECTIONS, Weights};
use super::tile::{Catch, LightEffort, MeshCache};
use crate::model::environment::sun;
use crate::model::growth::{DaySystems, EndOfDay};
use crate::model::plant::{Calendar, Canopy, InSeason, Interception, OrganLight, Plot};
use crate::model::scenario::Light;
use crate::model::shape::Posed;

/// Shares the day's light among a plot's organs and its soil, and sets [`Interception`] and each
/// [`OrganLight`].
///
/// It projects the posed sample plants from the directions of the sun and the sky, or uses Beer's law
/// where the scenario says `light: Uniform`. It reads no species parameter.
#[derive(Clone, Copy, Debug, Default)]
pub struct LightPlugin;

impl Plugin for LightPlugin {
    fn build(&self, app: &mut App) {
        app.register_required_components::<Plot, LastProjection>();
        app.add_systems(EndOfDay, illuminate.in_set(DaySystems::Light));
    }
}

/// The share of global radiation that is photosynthetically active (assumed).
const PAR_SHARE: f64 = 0.48;

/// The last projection of a plot, and the canopy that it was of.
#[derive(Component, Default)]
struct LastProjection {
    catch: Catch,
    meshes: MeshCache,
    /// Its area, its green area and its height.
    canopy: [f64; 3],
}

type LitPlot<'a> = (
    &'a Plot,
    &'a PosedPlants,
    &'a Canopy,
    &'a mut LastProjection,
    &'a mut Interception,
);

fn illuminate(
    calendar: Res<Calendar>,
    effort: Res<LightEffort>,
    mut plots: Query<LitPlot, With<InSeason>>,
    mut organs: Query<&mut OrganLight>,
) {
    let Some(daylight) = DayPar::of(&calendar) else {
        return;
    };
    for (plot, PosedPlants(plants), canopy, mut projection, mut interception) in &mut plots {
        let stand = LitStand {
            plot,
            plants,
            canopy,
        };
        let growth = projection.refresh(stand, &effort);
        *interception = projection.share(stand, growth, &daylight, |organ, light| {
            if let Ok(mut known) = organs.get_mut(organ) {
                *known.bypass_change_detection() = light;
            }
        });
    }
}

/// A plot as it stands today.
#[derive(Clone, Copy)]
struct LitStand<'a> {
    plot: &'a Plot,
    plants: &'a [Vec<Posed>],
    canopy: &'a Canopy,
}

/// A day's PAR, and where it comes from.
struct DayPar {
    par_mj_m2: f64,
    diffuse_share: f64,
    direct: Weights,
    diffuse: Weights,
    noon: Weights,
}

impl DayPar {
    fn of(calendar: &Calendar) -> Option<Self> {
        static DIFFUSE: LazyLock<Weights> = LazyLock::new(sky::diffuse);
        let latitude = calendar.latitude;
        let day = f64::from(calendar.date().day_of_year());
        let radiation_mj = calendar.weather?.radiation_or_estimate_mj(latitude, day);
        let direct = sky::direct(latitude, day, (0..24).map(|hour| f64::from(hour) + 0.5));
        let has_sun = direct.iter().any(|&weight| weight > 0.0);
        let diffuse_share = if has_sun {
            sky::diffuse_share(radiation_mj / sun::extraterrestrial_mj(latitude, day))
        } else {
            1.0
        };
        Some(Self {
            par_mj_m2: PAR_SHARE * radiation_mj,
            diffuse_share,
            direct,
            diffuse: *DIFFUSE,
            noon: sky::direct(latitude, day, [12.0].into_iter()),
        })
    }

    /// The mean of a value over the directions of the sun's `beam` and of the sky, by their light.
    fn mean(&self, beam: &Weights, value: &[f64; DIRECTIONS]) -> f64 {
        (0..DIRECTIONS)
            .map(|at| {
                value[at]
                    * ((1.0 - self.diffuse_share) * beam[at]
                        + self.diffuse_share * self.diffuse[at])
            })
            .sum()
    }
}

impl LastProjection {
    /// Projects the canopy again if it has changed enough. Returns its area over the area last projected.
    fn refresh(&mut self, stand: LitStand, effort: &LightEffort) -> f64 {
        let LitStand {
            plot,
            plants,
            canopy,
        } = stand;
        // The small constants keep a seedling's every leaf from counting as a great change.
        let now = [
            canopy.area_index + 0.1,
            canopy.lai + 1.0,
            canopy.height_m + 0.15,
        ];
        let has_changed = now
            .iter()
            .zip(self.canopy)
            .any(|(now, then)| (now - then).abs() >= effort.tolerance * then);
        let growth = canopy.area_index / (self.canopy[0] - 0.1).max(1e-9);
        if !has_changed && (growth < 2.0 || canopy.area_index == 0.0) {
            return growth;
        }
        self.canopy = now;
        self.catch = match effort.light {
            Light::Geometry => Catch::projected(plot, plants, effort, &mut self.meshes),
            Light::Uniform => Catch::uniform(plot, plants),
        };
        1.0
    }

    /// Shares what each direction loses in the canopy among the organs, by their catch and their area today.
    fn share(
        &self,
        stand: LitStand,
        growth: f64,
        daylight: &DayPar,
        mut tell: impl FnMut(Entity, OrganLight),
    ) -> Interception {
        let shown = stand
            .plants
            .iter()
            .flatten()
            .map(|organ| (organ, stand.plot.per_m2(organ.form.area_m2().into())))
            .filter(|(_, area_index)| *area_index > 0.0);
        let mut catch_of = self.catch.reader();
        let organs: Vec<_> = shown
            .map(|(organ, area_index)| (organ, area_index, catch_of(organ.entity)))
            .collect();
        let mut totals = [0.0; DIRECTIONS];
        for (_, area_index, catch) in &organs {
            for (total, &catch) in totals.iter_mut().zip(*catch) {
                *total += area_index * f64::from(catch);
            }
        }
        let caught: Weights = std::array::from_fn(|at| {
            if totals[at] > 0.0 {
                1.0 - libm::exp(-self.catch.depth[at] * growth)
            } else {
                0.0
            }
        });
        let per_catch = |weights: &Weights, share: f64| -> Weights {
            std::array::from_fn(|at| share * weights[at] * caught[at] / totals[at].max(1e-300))
        };
        let direct = per_catch(&daylight.direct, 1.0 - daylight.diffuse_share);
        let diffuse = per_catch(&daylight.diffuse, daylight.diffuse_share);
        let mut interception = Interception {
            par_mj_m2: daylight.par_mj_m2,
            diffuse_share: daylight.diffuse_share,
            share: daylight.mean(&daylight.direct, &caught),
            noon_share: daylight.mean(&daylight.noon, &caught),
            ..default()
        };
        for (organ, area_index, catch) in organs {
            let mut light = OrganLight::default();
            for at in 0..DIRECTIONS {
                light.direct += direct[at] * f64::from(catch[at]);
                light.diffuse += diffuse[at] * f64::from(catch[at]);
            }
            tell(organ.entity, light);
            let share = light.total() * area_index;
            interception.green_share += share * f64::from(1.0 - organ.body.senesced);
            let layer = f64::from(organ.middle_m()) / stand.canopy.height_m.max(1e-6)
                * interception.by_layer.len() as f64;
            interception.by_layer[(layer as usize).min(interception.by_layer.len() - 1)] += share;
        }
        interception
    }
}
