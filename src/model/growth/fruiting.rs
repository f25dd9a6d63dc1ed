//! Which young bolls and pods a stand keeps: as many as its growth has made room for. The rest are shed.

use bevy::prelude::*;

use crate::model::plant::{
    Axis, Carbon, Crop, Fruit, InSeason, Organ, OrganLife, OrganList, Plot, ThermalTime,
};
use crate::model::species::Process;

/// How much less likely to be kept each node further out on a branch makes a fruit (assumed).
const BRANCH_NODE_HANDICAP: f64 = 0.3;

/// Once a day, keeps the best-placed of the fruits that are waiting.
pub fn keep_fruits(
    mut plots: Query<(&Plot, &Crop, &ThermalTime, &OrganList, &mut Carbon), With<InSeason>>,
    mut fruits: Query<(&Organ, &OrganLife, &mut Fruit)>,
    axes: Query<&Axis>,
) -> Result {
    for (plot, crop, time, census, mut carbon) in &mut plots {
        let Some(seeds) = crop.species.carbon.seeds_per_fruit else {
            continue;
        };
        let per_m2 = plot.plants_per_m2 / plot.sample_plants as f64;
        let room = ((carbon.grains_per_m2 / seeds - carbon.fruits_per_m2) / per_m2).ceil() as usize;
        let mut waiting = Vec::new();
        for &(entity, _) in census
            .0
            .iter()
            .take_while(|_| room > 0)
            .filter(|(_, kind)| kind.is_fruit())
        {
            if let Ok((organ, life, Fruit { kept_gdd: None, .. })) = fruits.get(entity)
                && crop.species.organs[organ.plan].life.states[life.0.state].does
                    == Some(Process::Setting)
            {
                let outward = if axes.get(organ.axis)?.is_main() {
                    0.0
                } else {
                    BRANCH_NODE_HANDICAP * f64::from(organ.rank)
                };
                waiting.push((
                    f64::from(organ.nth) + outward + 1.5 * organ.key.named("vigour").unit(),
                    entity,
                ));
            }
        }
        waiting.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, entity) in waiting.into_iter().take(room) {
            fruits.get_mut(entity)?.2.kept_gdd = Some(time.gdd);
            carbon.fruits_per_m2 += per_m2;
        }
    }
    Ok(())
}
