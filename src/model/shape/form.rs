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

    /// About how many triangles it has in full and in medium detail, without meshing it.
    #[cfg(feature = "viewer")]
    pub fn usual_triangles(&self) -> Vec2 {
        match self {
            Self::Hidden => Vec2::ZERO,
            Self::Spike(panicle) if panicle.is_branched => Vec2::new(2400.0, 206.0),
            // The mean over a shoot of wheat, whose spike has most of them.
            Self::Blade(_) | Self::Sheath(_) | Self::Stem(_) | Self::Spike(_) => {
                Vec2::new(170.0, 16.0)
            }
            Self::Lamina(lamina) => {
                Vec2::new(88.0, 14.0) * f32::from(2 * lamina.outline.side_lobes + 1)
            }
            Self::Stalk(stalk) => Vec2::new(if stalk.is_wood { 42.0 } else { 10.0 }, 7.0),
            Self::Boll(boll) => Vec2::new(450.0, 50.0) + Vec2::new(400.0, 60.0) * boll.opened,
            Self::Pod(_) => Vec2::new(100.0, 20.0),
        }
    }

    /// Whether it is a blade of either kind.
    pub fn is_blade(&self) -> bool {
        matches!(self, Self::Blade(_) | Self::Lamina(_))
    }
}
