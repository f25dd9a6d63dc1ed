//! A plot's daily light: measures the 3D canopy, and shares the day's PAR among its organs and the soil.

use std::sync::LazyLock;

use bevy::prelude::*;

use super::sky::{self, DIRECTIONS, Weights};
use super::tile::{Catch, MeshCache};
use crate::model::environment::sun;
use crate::model::plant::{
    Calendar, Canopy, InSeason, Interception, OrganLight, OrganList, Plants, Plot,
};
use crate::model::scenario::Light;
use crate::model::shape::{Detail, Form, Posed, Poser};

/// The share of global radiation that is photosynthetically active (assumed).
const PAR_SHARE: f64 = 0.48;

/// How closely light is worked out.
#[derive(Resource, Clone, Copy, Debug)]
pub struct LightEffort {
    /// On the organs, or by Beer's law.
    pub light: Light,
    /// The detail of the meshes.
    pub detail: Detail,
    /// Sets the rays for each direction: twice the crossings of leaves for each plant.
    pub crossings: f64,
    /// The canopy is projected again when its area or height has changed by this share.
    pub tolerance: f64,
}

impl LightEffort {
    /// What a season uses.
    pub fn usual(light: Light) -> Self {
        Self {
            light,
            detail: Detail::Coarse,
            crossings: 400.0,
            tolerance: 0.16,
        }
    }
}

/// The last projection of a plot, and the canopy that it was of.
#[derive(Component, Default)]
pub struct LastProjection {
    catch: Catch,
    meshes: MeshCache,
    /// Its area, its green area and its height.
    canopy: [f64; 3],
    plants: Vec<Vec<Posed>>,
}

type LitPlot<'a> = (
    &'a Plot,
    &'a Plants,
    &'a mut LastProjection,
    &'a mut Canopy,
    &'a mut Interception,
    &'a mut OrganList,
);

/// Measures each standing plot, and lights its organs.
pub fn illuminate(
    (calendar, effort): (Res<Calendar>, Res<LightEffort>),
    poser: Poser,
    mut plots: Query<LitPlot, With<InSeason>>,
    mut organs: Query<&mut OrganLight>,
) -> Result {
    let Some(daylight) = Daylight::of(&calendar) else {
        return Ok(());
    };
    let moment = poser.at(1.0);
    for (plot, members, exposure, mut canopy, mut interception, mut census) in &mut plots {
        let exposure = exposure.into_inner();
        exposure.plants.resize_with(members.len(), Vec::new);
        for (&plant, posed) in members[..].iter().zip(&mut exposure.plants) {
            moment.pose(plant, posed)?;
        }
        census.0.clear();
        let counted = exposure
            .plants
            .iter()
            .flatten()
            .filter(|organ| organ.body.length_cm > 0.0 || organ.kind.is_fruit());
        census
            .0
            .extend(counted.map(|organ| (organ.entity, organ.kind)));
        *canopy = measure(plot, &exposure.plants);
        let growth = exposure.refresh(plot, &canopy, &effort);
        *interception = exposure.share(plot, &canopy, growth, &daylight, |organ, light| {
            organs
                .get_mut(organ)
                .into_iter()
                .for_each(|mut known| *known.bypass_change_detection() = light);
        });
    }
    Ok(())
}

fn measure(plot: &Plot, plants: &[Vec<Posed>]) -> Canopy {
    let mut canopy = Canopy::default();
    let per_m2 = plot.plants_per_m2 / plants.len() as f64;
    let mut ears = 0.0;
    for plant in plants {
        canopy.height_m += f64::from(Posed::highest_m(plant)) / plants.len() as f64;
        for organ in plant {
            let area_index = f64::from(organ.form.area_m2()) * per_m2;
            canopy.area_index += area_index;
            match organ.form {
                Form::Blade(_) | Form::Lamina(_) => {
                    canopy.lai += area_index * f64::from(1.0 - organ.body.senesced)
                }
                Form::Spike(spike) if spike.sheathed_m <= spike.length_m / 2.0 => ears += 1.0,
                _ => {}
            }
        }
    }
    Canopy {
        ears_per_m2: ears / plants.len() as f64 * plot.plants_per_m2,
        ..canopy
    }
}

/// A day's PAR, and where it comes from.
struct Daylight {
    par_mj_m2: f64,
    diffuse_share: f64,
    direct: Weights,
    diffuse: Weights,
    noon: Weights,
}

impl Daylight {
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
    fn refresh(&mut self, plot: &Plot, canopy: &Canopy, effort: &LightEffort) -> f64 {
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
            Light::Geometry => Catch::projected(plot, &self.plants, effort, &mut self.meshes),
            Light::Uniform => Catch::uniform(plot, &self.plants),
        };
        1.0
    }

    /// Shares what each direction loses in the canopy among the organs, by their catch and their area today.
    fn share(
        &self,
        plot: &Plot,
        canopy: &Canopy,
        growth: f64,
        daylight: &Daylight,
        mut tell: impl FnMut(Entity, OrganLight),
    ) -> Interception {
        let per_m2 = plot.plants_per_m2 / self.plants.len() as f64;
        let shown = self
            .plants
            .iter()
            .flatten()
            .map(|organ| (organ, f64::from(organ.form.area_m2()) * per_m2))
            .filter(|(_, area_index)| *area_index > 0.0);
        let mut catch_of = self.catch.reader();
        let organs: Vec<_> = shown
            .map(|(organ, area_index)| (organ, area_index, catch_of(organ.entity)))
            .collect();
        let mut totals = [0.0; DIRECTIONS];
        for (_, area_index, catch) in &organs {
            totals
                .iter_mut()
                .zip(*catch)
                .for_each(|(total, &catch)| *total += area_index * f64::from(catch));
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
            let sums = |[sun, sky]: [f64; 2], at: usize| {
                [
                    sun + direct[at] * f64::from(catch[at]),
                    sky + diffuse[at] * f64::from(catch[at]),
                ]
            };
            let [direct, diffuse] = (0..DIRECTIONS).fold([0.0; 2], sums);
            tell(organ.entity, OrganLight { direct, diffuse });
            let share = (direct + diffuse) * area_index;
            interception.green_share += share * f64::from(1.0 - organ.body.senesced);
            let layer = f64::from(organ.middle_m()) / canopy.height_m.max(1e-6)
                * interception.by_layer.len() as f64;
            interception.by_layer[(layer as usize).min(interception.by_layer.len() - 1)] += share;
        }
        interception
    }
}
