//! From the day's light to dry matter.

use bevy::prelude::*;

use super::{DaySystems, EndOfDay};
use crate::model::plant::{Assimilation, Calendar, Crop, InSeason, Interception, Sufficiency};

/// Makes each plot's [`Assimilation`] from the light on its green tissue, by a light-use efficiency
/// that temperature and the worse of the shortages of water and nitrogen reduce.
///
/// | parameter | unit | meaning |
/// |---|---|---|
/// | trait `light_use_g_mj` | g per MJ of PAR | The efficiency, roots included |
/// | `carbon.by_diffuse_share` | factor, by diffuse share | Diffuse light reaches shaded leaves, and is used better |
/// | `carbon.by_temperature` | factor, by daily mean °C | The effect of temperature |
/// | `nitrogen.production` | factor, by nitrogen factor | The effect of a lack of nitrogen |
#[derive(Clone, Copy, Debug, Default)]
pub struct PhotosynthesisPlugin;

impl Plugin for PhotosynthesisPlugin {
    fn build(&self, app: &mut App) {
        app.add_systems(EndOfDay, assimilate.in_set(DaySystems::Photosynthesis));
    }
}

fn assimilate(
    calendar: Res<Calendar>,
    mut plots: Query<(&Crop, &Interception, &Sufficiency, &mut Assimilation), With<InSeason>>,
) {
    let Some(day) = calendar.weather else { return };
    for (crop, light, sufficiency, mut assimilation) in &mut plots {
        let rules = &crop.species.carbon;
        let efficiency_g_mj = crop.traits.light_use_g_mj
            * rules.by_diffuse_share.at(light.diffuse_share)
            * rules.by_temperature.at(day.mean_c());
        let by_nitrogen = crop.species.nitrogen.production.at(sufficiency.nitrogen);
        let supply = sufficiency.water.min(by_nitrogen);
        assimilation.dry_g_m2 = efficiency_g_mj * light.green_share * light.par_mj_m2 * supply;
    }
}
