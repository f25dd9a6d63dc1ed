//! Measures a plot's stand on its 3D organs.

use bevy::prelude::*;

use crate::model::growth::{DaySystems, EndOfDay};
use crate::model::plant::{Canopy, InSeason, OrganList, Plants, Plot};
use crate::model::shape::{Form, Posed, Poser};

/// Poses each plot's sample plants every evening, and measures its [`Canopy`] on them. Light, carbon
/// and stress reach only the organs that it has found.
///
/// | parameter | unit | meaning |
/// |---|---|---|
/// | `organs[].form_factor` | factor | A flat organ's area over its length times its width |
/// | `organs[].posture.rise`, `opening` | share | How an organ of a broad-leaved plant is held |
/// | traits `leaf_angle_deg`, `leaf_droop_deg`, `leaf_twist_deg`, `leaf_fold_deg` | degrees | How leaves are held |
/// | trait `branch_angle_deg` | degrees | How far tillers lean |
#[derive(Clone, Copy, Debug, Default)]
pub struct CanopyPlugin;

impl Plugin for CanopyPlugin {
    fn build(&self, app: &mut App) {
        app.register_required_components::<Plot, PosedPlants>();
        app.add_systems(EndOfDay, survey.in_set(DaySystems::Canopy));
    }
}

/// A plot's organs as they stood at the last dusk, plant by plant.
#[derive(Component, Default)]
pub struct PosedPlants(pub Vec<Vec<Posed>>);

type SurveyedPlot<'a> = (
    &'a Plot,
    &'a Plants,
    &'a mut PosedPlants,
    &'a mut Canopy,
    &'a mut OrganList,
);

fn survey(poser: Poser, mut plots: Query<SurveyedPlot, With<InSeason>>) -> Result {
    let moment = poser.at(1.0);
    for (plot, members, mut plants, mut canopy, mut census) in &mut plots {
        plants.0.resize_with(members.len(), Vec::new);
        for (plant, posed) in members.iter().zip(&mut plants.0) {
            moment.pose(plant, posed)?;
        }
        let organs = plants.0.iter().flatten();
        let counted = organs.filter(|organ| organ.body.length_cm > 0.0 || organ.kind.is_fruit());
        census.0.clear();
        census
            .0
            .extend(counted.map(|organ| (organ.entity, organ.kind)));
        *canopy = measure(plot, &plants.0);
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
