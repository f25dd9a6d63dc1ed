//! The form of any organ.

use bevy::prelude::*;

use super::boll::BollForm;
use super::lamina::LaminaForm;
use super::leaf::{BladeForm, SheathForm};
use super::mesh::{Detail, Mesh};
use super::pod::PodForm;
use super::spike::SpikeForm;
use super::stem::{StalkForm, StemForm};

/// Everything that an organ's mesh depends on.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
pub enum Form {
    /// Nothing shows yet.
    #[default]
    Hidden,
    Blade(BladeForm),
    Sheath(SheathForm),
    Stem(StemForm),
    Spike(SpikeForm),
    Lamina(LaminaForm),
    Stalk(StalkForm),
    Boll(BollForm),
    Pod(PodForm),
}

impl Form {
    /// One face of what shows of a blade, or half the surface of what shows of anything else.
    pub fn area_m2(&self) -> f32 {
        use std::f32::consts::PI;
        match self {
            Self::Hidden => 0.0,
            Self::Blade(blade) => blade.area_m2,
            Self::Sheath(sheath) => PI * sheath.radius_m * sheath.length_m,
            Self::Stem(stem) => PI * stem.radius_m * (stem.length_m - stem.sheathed_m),
            // An ear is narrower than its greatest width for most of its length.
            Self::Spike(spike) => PI * 0.4 * spike.width_m * (spike.length_m - spike.sheathed_m),
            Self::Lamina(lamina) => lamina.area_m2,
            Self::Stalk(stalk) => PI * stalk.radii_m[0].midpoint(stalk.radii_m[1]) * stalk.length_m,
            Self::Boll(boll) => boll.area_m2(),
            Self::Pod(pod) => pod.area_m2(),
        }
    }

    /// The triangles, in the organ's own frame.
    pub fn mesh(&self, detail: Detail) -> Mesh {
        match self {
            Self::Hidden => Mesh::default(),
            Self::Blade(blade) => blade.mesh(detail),
            Self::Sheath(sheath) => sheath.mesh(detail),
            Self::Stem(stem) => stem.mesh(detail),
            Self::Spike(spike) if spike.is_branched => spike.panicle(detail),
            Self::Spike(spike) => spike.mesh(detail),
            Self::Lamina(lamina) => lamina.mesh(detail),
            Self::Stalk(stalk) => stalk.mesh(detail),
            Self::Boll(boll) => boll.mesh(detail),
            Self::Pod(pod) => pod.mesh(detail),
        }
    }

    /// About how many triangles it has in full and in medium detail, without meshing it. It errs on the high side.
    #[cfg(any(test, feature = "viewer"))]
    pub fn usual_triangles(&self) -> Vec2 {
        match self {
            Self::Hidden => Vec2::ZERO,
            Self::Blade(blade) => Vec2::new(49.0 * (blade.full_columns() - 1) as f32, 25.0),
            Self::Sheath(_) => Vec2::new(108.0, 8.0),
            Self::Stem(_) => Vec2::new(66.0, 6.0),
            Self::Spike(panicle) if panicle.is_branched => {
                Vec2::new(4600.0, 240.0) * (1.0 - 0.85 * panicle.sheathed_m / panicle.length_m)
            }
            Self::Spike(spike) => spike.usual_triangles(),
            Self::Lamina(lamina) => match lamina.outline.side_lobes {
                0 => Vec2::new(155.0, 18.0),
                lobes => Vec2::new(128.0, 15.5) * f32::from(2 * lobes + 1),
            },
            Self::Stalk(stalk) => stalk.usual_triangles(),
            Self::Boll(boll) => boll.usual_triangles(),
            Self::Pod(pod) => pod.usual_triangles(),
        }
    }

    /// Whether it is a blade of either kind.
    pub fn is_blade(&self) -> bool {
        matches!(self, Self::Blade(_) | Self::Lamina(_))
    }
}
