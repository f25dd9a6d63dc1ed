//! How a broadleaved tree looks at a time of year. This is for the eye alone, and all of it is assumed.

use bevy::prelude::*;

use super::weather::Conditions;
use crate::math::{Key, ease};
use crate::model::shape::{Mesh, Vertex};

/// The season goes in this many steps from bare to full leaf, since each step has meshes of its own.
const STEPS: f32 = 12.0;
const FRESH: Vec3 = Vec3::new(0.56, 0.66, 0.25);
const YELLOW: Vec3 = Vec3::new(0.84, 0.66, 0.2);
const RED: Vec3 = Vec3::new(0.72, 0.3, 0.13);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TreeSeason {
    /// From 0 in winter to 1 in summer.
    greenness: f32,
    /// How far the leaves have turned, from 0 to 1.
    autumn: f32,
    is_spring: bool,
}

/// One leaf in its season.
#[derive(Clone, Copy)]
pub struct SeasonalLeaf {
    base: Vec3,
    /// From 0, when it has fallen, to 1.
    pub size: f32,
    /// A colour, and how far it has taken the place of summer's.
    hue: (Vec3, f32),
}

impl TreeSeason {
    /// As the land around is, on a day of the year and at a latitude.
    pub fn new(land: &Conditions, day_of_year: f64, latitude: f64) -> Self {
        let [greenness, autumn] =
            [land.greenness, land.autumn].map(|share| (share * STEPS).round() / STEPS);
        let is_warming =
            (20.0..205.0).contains(&day_of_year.rem_euclid(365.25)) == (latitude >= 0.0);
        Self {
            greenness,
            autumn: autumn * f32::from(!is_warming),
            is_spring: is_warming && greenness < 1.0,
        }
    }

    /// Whether it has leaves, and flowers.
    pub fn organs(self) -> [bool; 2] {
        [self.greenness > 0.1, self.is_spring && self.greenness > 0.4]
    }

    /// Leaves expand together in spring. In autumn each turns and falls at a time of its own.
    pub fn leaf(self, mesh: &Mesh) -> SeasonalLeaf {
        let base = mesh.vertices[0].position;
        let key = Key::new(base.element_sum().to_bits().into());
        let [early, redness] = [0, 1].map(|draw| key.child(draw).unit() as f32);
        let (size, hue) = if self.is_spring {
            (
                self.greenness.powi(2),
                (FRESH, 1.0 - self.greenness.powi(2)),
            )
        } else {
            let turned = ease(
                0.0,
                0.6,
                self.autumn.max(2.0 - 2.0 * self.greenness) - 0.4 * (1.0 - early),
            );
            (
                f32::from(self.greenness > 0.1 + 0.5 * early),
                (YELLOW.lerp(RED, redness * redness), turned),
            )
        };
        SeasonalLeaf { base, size, hue }
    }
}

impl SeasonalLeaf {
    /// One of its vertices and that vertex's colour, from those of summer.
    pub fn dress(self, vertex: &Vertex, green: Vec3) -> (Vertex, Vec3) {
        let position = self.base.lerp(vertex.position, self.size);
        (
            Vertex {
                position,
                ..*vertex
            },
            green.lerp(self.hue.0, self.hue.1),
        )
    }
}
