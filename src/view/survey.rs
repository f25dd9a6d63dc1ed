//! What each pixel of a frame shows, and how far away: for training and testing machine vision.

use bevy::ecs::entity::EntityHashMap;
use bevy::prelude::*;

use super::bake::BakedMesh;

use super::picture::png;
use super::{Frame, Picture};

/// A label and a depth for the middle of each pixel, row by row from the top.
pub struct PixelSurvey {
    size: UVec2,
    /// The label is 0 where there is no organ. The depth is in metres along the line of sight, and 0 for the sky.
    pixels: Vec<(u32, f32)>,
}

impl BakedMesh {
    /// The same mesh with each organ's label for its colour, and 0 for what is no organ.
    pub(super) fn labelled(&self, labels: &EntityHashMap<u32>) -> Self {
        let mut corners = self.corners.clone();
        for corner in &mut corners {
            corner.colour[..3].fill(0);
        }
        for organ in &self.organs {
            let [_, high, middle, low] = labels
                .get(&organ.entity)
                .copied()
                .unwrap_or_default()
                .to_be_bytes();
            for &index in self.triangles[organ.triangles.clone()].as_flattened() {
                corners[index as usize].colour[..3].copy_from_slice(&[high, middle, low]);
            }
        }
        Self {
            corners,
            triangles: self.triangles.clone(),
            ..default()
        }
    }
}

impl PixelSurvey {
    /// From what was drawn of the plants and the signs; the ground is added here.
    pub(super) fn new(frame: &Frame, drawn: impl Iterator<Item = [f32; 2]>) -> Self {
        let has_ground = frame.has_ground();
        let pixel = |(index, [label, depth_m]): (u32, [f32; 2])| {
            let at = (UVec2::new(index % frame.size.x, index / frame.size.x).as_vec2() + 0.5)
                / frame.size.as_vec2();
            let ray = frame.eye.ray(
                Vec2::new(2.0 * at.x - 1.0, 1.0 - 2.0 * at.y),
                frame.aspect(),
            );
            let ground_m = frame.eye.position.y / -ray.y * ray.dot(frame.eye.forward());
            if has_ground && ray.y < 0.0 && (depth_m == 0.0 || ground_m < depth_m) {
                (0, ground_m)
            } else {
                (label as u32, depth_m)
            }
        };
        Self {
            size: frame.size,
            pixels: (0..).zip(drawn).map(pixel).collect(),
        }
    }

    /// A PNG file in which a label is 65536 red + 256 green + blue.
    pub fn labels_png(&self) -> Vec<u8> {
        let colour = |(label, _): &(u32, f32)| [16, 8, 0].map(|shift| (label >> shift) as u8);
        Picture {
            size: self.size,
            pixels: self.pixels.iter().map(colour).collect(),
        }
        .png()
    }

    /// A 16-bit PNG file of millimetres, with 0 for what is beyond them.
    pub fn depth_png(&self) -> Vec<u8> {
        let millimetres = self.pixels.iter().flat_map(|(_, depth_m)| {
            u16::try_from((1000.0 * depth_m).round() as u32)
                .unwrap_or(0)
                .to_be_bytes()
        });
        png(
            self.size,
            (png::ColorType::Grayscale, png::BitDepth::Sixteen),
            &millimetres.collect::<Vec<_>>(),
        )
    }

    /// A portable float map of metres.
    pub fn depth_pfm(&self) -> Vec<u8> {
        let metres = self
            .pixels
            .chunks(self.size.x as usize)
            .rev()
            .flatten()
            .flat_map(|(_, depth_m)| depth_m.to_le_bytes());
        format!("Pf\n{} {}\n-1.0\n", self.size.x, self.size.y)
            .bytes()
            .chain(metres)
            .collect()
    }
}
