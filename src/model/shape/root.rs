//! A root as a tapering tube along its B-spline, and its colour.

use bevy::math::{Quat, Vec2, Vec3};
use smallvec::SmallVec;

use super::mesh::{Mesh, Ring, Tissue};
use super::noise::signed;
use crate::math::{ease, mix};
use crate::model::plant::Root;

/// A root's tissue from new to old, and then dead, in sRGB (assumed).
const TISSUE: [Vec3; 4] = [
    Vec3::new(0.95, 0.92, 0.82),
    Vec3::new(0.84, 0.74, 0.56),
    Vec3::new(0.6, 0.44, 0.29),
    Vec3::new(0.2, 0.14, 0.1),
];
/// The age by which tissue has all its colour.
const BROWN_GDD: f32 = 1500.0;
/// A dead root rots away in this time.
const ROTTING_GDD: f64 = 250.0;

/// The most that the soil's crumbs push a root aside, along each axis (assumed).
const KINK_CM: f32 = 0.3;

/// Where a point of a root's path is drawn, in cm. All roots are pushed alike at one place, so that laterals stay on their parents.
fn deflected(point_cm: Vec3) -> Vec3 {
    let wave = |across: Vec3, bending: Vec3| {
        libm::sinf(point_cm.dot(across) + 1.6 * libm::sinf(point_cm.dot(bending)))
    };
    let push = Vec3::new(
        wave(Vec3::new(0.3, 0.9, 0.6), Vec3::new(0.5, 0.37, -0.4)),
        0.5 * wave(Vec3::new(0.9, 0.2, -0.7), Vec3::new(-0.3, 0.5, 0.45)),
        wave(Vec3::new(-0.7, 0.8, 0.2), Vec3::new(0.35, -0.43, 0.5)),
    );
    point_cm + push * KINK_CM * ease(0.5, 4.0, -point_cm.y)
}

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
            ..1.5 => (3, 4),
            _ => (5, 8),
        };
        // Rings keep their places as the root grows, so that its kinks do too.
        let spans = root.path.spans().take_while(|span| span.from < length_cm);
        let places = spans.flat_map(|span| {
            (0..per_span).map(move |step| mix(span.from, span.to, step as f32 / per_span as f32))
        });
        let neck_cm = length_cm - (0.4 * root.diameter_mm.min(1.0)).min(0.5 * length_cm);
        let mut places_cm: SmallVec<[f32; 8]> = places.filter(|&at_cm| at_cm < neck_cm).collect();
        if per_span > 1 || places_cm.len() < 2 {
            places_cm.push(neck_cm);
        }
        places_cm.push(length_cm);
        let centres: SmallVec<[Vec3; 8]> = places_cm
            .iter()
            .map(|&at_cm| deflected(root.path.at(at_cm).0) / 100.0)
            .collect();
        let last = centres.len() - 1;
        let mut rotation = Quat::IDENTITY;
        let ring = |(step, &at_cm): (usize, &f32)| {
            let heading = centres[(step + 1).min(last)] - centres[step.saturating_sub(1)];
            let heading = heading.normalize_or(Vec3::NEG_Y);
            rotation =
                (Quat::from_rotation_arc(rotation * Vec3::Y, heading) * rotation).normalize();
            let girth = if step == last {
                0.3
            } else {
                1.0 + 0.12 * signed(root.key, step as u64)
            };
            let radius_m = girth * root.diameter_mm_at(at_cm, length_cm) / 2000.0;
            Ring {
                centre: centres[step],
                rotation,
                radii: Vec2::splat(radius_m * (1.0 - self.rotted)),
                v: at_cm / length_cm,
                tissue: Tissue::Stem,
            }
        };
        let rings: SmallVec<[Ring; 8]> = places_cm.iter().enumerate().map(ring).collect();
        mesh.add_tube(sides, &rings);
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
