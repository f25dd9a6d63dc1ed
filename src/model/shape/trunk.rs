//! What makes a tree's trunk more than a tube: a flared foot with buttresses, and shallow flutes above it.

use std::f32::consts::TAU;

use bevy::math::Vec3;

use super::mesh::Mesh;
use super::noise::lumps;
use super::patch::around;
use crate::math::Key;

/// The heights of the rings that shape the foot, in radii of the trunk.
pub const FOOT_RINGS: [f32; 7] = [0.15, 0.35, 0.6, 1.0, 1.6, 2.5, 4.0];

/// Shapes a tube whose rings are at these heights, in radii of the trunk. The proportions are assumed.
pub fn flare(mesh: &mut Mesh, heights: &[f32], key: Key) {
    let columns = mesh.vertices.len() / heights.len();
    for (ring, &height) in mesh.vertices.chunks_mut(columns).zip(heights) {
        let swell = 0.3 * libm::expf(-height / 2.5);
        let foot = libm::expf(-height / 0.7);
        for vertex in ring {
            let bearing = around(TAU * vertex.uv.x.fract(), 1.0, 0.0);
            let buttress = (0.5 + lumps(key, 1.9 * bearing)).max(0.0);
            let flute = lumps(key, 1.9 * bearing + Vec3::Y * 0.15 * height);
            let girth = 1.0 + swell + foot * (0.12 + 0.5 * buttress) + 0.06 * flute;
            vertex.position = vertex.spine + (vertex.position - vertex.spine) * girth;
        }
    }
    mesh.shade_grid(0, columns);
}
