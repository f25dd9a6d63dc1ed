//! Which young bolls and pods a stand keeps.

use bevy::prelude::*;

use super::{DaySystems, EndOfDay};
use crate::model::plant::{
    Axis, Carbon, Crop, Fruit, InSeason, Organ, OrganLife, OrganList, Plot, ThermalTime,
};
use crate::model::species::Process;

/// Each day, keeps as many of the young bolls or pods as growth has made room for, those nearest the
/// main stem first. The automata of the others shed them.
///
/// | parameter | unit | meaning |
/// |---|---|---|
/// | `carbon.seeds_per_fruit` | seeds | The room that one fruit takes |
/// | `organs[].life` | | A fruit can be kept while its state does `Setting` |
#[derive(Clone, Copy, Debug, Default)]
pub struct FruitingPlugin;

impl Plugin for FruitingPlugin {
    fn build(&self, app: &mut App) {
        app.add_systems(EndOfDay, keep_fruits.in_set(DaySystems::Fruiting));
    }
}

/// How much less likely to be kept each node further out on a branch makes a fruit (assumed).
const BRANCH_NODE_HANDICAP: f64 = 0.3;

fn keep_fruits(
    mut plots: Query<(&Plot, &Crop, &ThermalTime, &OrganList, &mut Carbon), With<InSeason>>,
    mut fruits: Query<(&Organ, &OrganLife, &mut Fruit)>,
    axes: Query<&Axis>,
) -> Result {
    for (plot, crop, time, census, mut carbon) in &mut plots {
        let Some(seeds) = crop.species.carbon.seeds_per_fruit else {
            continue;
        };
        let per_m2 = plot.per_m2(1.0);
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
