//! A root as a tapering tube along its B-spline, and its colour.

use bevy::math::{Quat, Vec2, Vec3};

use super::mesh::{Mesh, Ring, Tissue};
use crate::math::ease;
use crate::model::plant::Root;

/// A root's tissue from new to old, and then dead, in sRGB (assumed).
const TISSUE: [Vec3; 4] = [
    Vec3::new(0.98, 0.96, 0.88),
    Vec3::new(0.9, 0.79, 0.58),
    Vec3::new(0.66, 0.45, 0.25),
    Vec3::new(0.2, 0.14, 0.1),
];
/// The age by which tissue has all its colour.
const BROWN_GDD: f32 = 1500.0;
/// A dead root rots away in this time.
const ROTTING_GDD: f64 = 250.0;

/// A root at one moment.
#[derive(Clone, Copy)]
pub struct RootForm<'a> {
    root: &'a Root,
    length_cm: f32,
    age_gdd: f32,
    /// From 0 while it lives to 1 when nothing is left of it.
    pub rotted: f32,
}

impl<'a> RootForm<'a> {
    /// A root at a thermal time, if any of it shows.
    pub fn new(root: &'a Root, gdd: f64) -> Option<Self> {
        let length_cm = root.length_cm(gdd) as f32;
        let rotted = ((gdd - root.dies_gdd) / ROTTING_GDD).max(0.0) as f32;
        (length_cm > 0.01 && rotted < 1.0).then_some(Self {
            root,
            length_cm,
            age_gdd: (gdd - root.born_gdd) as f32,
            rotted,
        })
    }

    /// Adds its tube, in metres.
    pub fn add_to(&self, mesh: &mut Mesh) {
        let root = self.root;
        let length_cm = self.length_cm;
        let (per_span, sides) = match root.diameter_mm {
            ..0.3 => (1, 3),
            ..1.5 => (2, 4),
            _ => (3, 8),
        };
        let steps = (per_span
            * root
                .path
                .spans()
                .take_while(|span| span.from < length_cm)
                .count())
        .max(2);
        let mut rotation = Quat::IDENTITY;
        let ring = |step: usize| {
            let v = step as f32 / steps as f32;
            let (point, heading) = root.path.at(v * length_cm);
            rotation =
                (Quat::from_rotation_arc(rotation * Vec3::Y, heading) * rotation).normalize();
            let girth = (1.0 - self.rotted) * if step == steps { 0.45 } else { 1.0 };
            let radius_m = girth * root.diameter_mm_at(v * length_cm, length_cm) / 2000.0;
            Ring {
                centre: point / 100.0,
                rotation,
                radii: Vec2::splat(radius_m),
                v,
                tissue: Tissue::Stem,
            }
        };
        mesh.add_tube(sides, &(0..=steps).map(ring).collect::<Vec<_>>());
    }

    /// About the age of its tissue at a share of its length: the tip is the youngest part.
    pub fn age_gdd(&self, along: f32) -> f32 {
        self.age_gdd - along * self.age_gdd.min(self.root.growth_gdd as f32)
    }

    /// Its colour there, in sRGB from 0 to 1.
    pub fn colour(&self, along: f32) -> Vec3 {
        let age = self.age_gdd(along) / BROWN_GDD * (0.8 + 0.4 * self.root.key.unit() as f32);
        let living = TISSUE[0]
            .lerp(TISSUE[1], ease(0.0, 0.3, age))
            .lerp(TISSUE[2], ease(0.2, 1.0, age));
        living.lerp(TISSUE[3], ease(0.0, 0.4, self.rotted))
    }
}
