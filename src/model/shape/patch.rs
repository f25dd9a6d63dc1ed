//! Curved surfaces from functions, and the hairs that stand on them.

use std::ops::Range;

use bevy::math::{Vec2, Vec3};

use super::Placement;
use super::mesh::{Mesh, Tissue, Vertex};
use super::noise::signed;
use crate::math::Key;

/// `count` positions, evenly from 0 to 1.
pub fn evenly(count: usize) -> impl Iterator<Item = f32> + Clone {
    (0..count).map(move |step| step as f32 / (count - 1) as f32)
}

/// The point at an angle about Y, from X towards Z.
pub fn around(angle_rad: f32, radius_m: f32, height_m: f32) -> Vec3 {
    let (sin, cos) = libm::sincosf(angle_rad);
    Vec3::new(radius_m * cos, height_m, radius_m * sin)
}

impl Mesh {
    /// Adds a smooth sheet in a frame, with a row of `columns` vertices at each position `along`.
    /// `point` takes the position across, from -1 to 1, and that along. The sheet is closed if its edges meet.
    pub fn add_patch(
        &mut self,
        frame: Placement,
        (columns, along): (usize, impl IntoIterator<Item = f32>),
        tissue: Tissue,
        point: impl Fn(f32, f32) -> Vec3,
    ) {
        let first = self.vertices.len();
        for v in along {
            self.vertices.extend(evenly(columns).map(|u| {
                let local = point(2.0 * u - 1.0, v);
                Vertex {
                    position: frame.point(local),
                    normal: Vec3::Y,
                    spine: frame.point(Vec3::Y * local.y),
                    uv: Vec2::new(u, v),
                    tissue,
                }
            }));
        }
        self.join_grid(first, columns);
        self.shade_grid(first, columns);
    }

    /// Sets the normals of the vertices from `first` on, in rows of `columns`, from their neighbours.
    /// No crease shows where a row's ends meet, or where it shrinks to a point.
    pub fn shade_grid(&mut self, first: usize, columns: usize) {
        let grid = &mut self.vertices[first..];
        let last_row = grid.len() / columns - 1;
        let last = columns - 1;
        for index in 0..grid.len() {
            let (row, column) = (index / columns, index % columns);
            let at = |row: usize, column: usize| grid[row * columns + column].position;
            let across = |row: usize| {
                let is_seam = column % last == 0
                    && last > 2
                    && at(row, 0).distance_squared(at(row, last)) < 1e-12;
                if is_seam {
                    at(row, 1) - at(row, last - 1)
                } else {
                    at(row, (column + 1).min(last)) - at(row, column.saturating_sub(1))
                }
            };
            let (below, above) = (row.saturating_sub(1), (row + 1).min(last_row));
            let across = Some(across(row))
                .filter(|across| across.length_squared() > 1e-13)
                .unwrap_or_else(|| across(below) + across(above));
            let along = at(above, column) - at(below, column);
            grid[index].normal = (1e6 * along.cross(across)).normalize_or(Vec3::Y);
        }
    }

    /// Stands hairs of about a length on a range of the triangles. Each is a sliver, lit like the surface under it.
    pub fn add_hairs(&mut self, on: Range<usize>, (count, length_m): (u8, f32), key: Key) {
        if on.is_empty() || length_m <= 0.0 {
            return;
        }
        for hair in 0..count {
            let key = key.named("hair").child(hair.into());
            let place = on.start + usize::from(hair) * on.len() / usize::from(count);
            let [a, b, c] = self.triangles[place].map(|index| self.vertices[index as usize]);
            let draws = Vec3::from([0, 1, 2].map(|draw| signed(key, draw)));
            let between = |part: fn(&Vertex) -> Vec3| {
                part(&a)
                    .lerp(part(&c), draws.x.abs())
                    .lerp(part(&b), signed(key, 3).abs())
            };
            let foot = between(|vertex| vertex.position);
            let normal = between(|vertex| vertex.normal).normalize_or(a.normal);
            let heading = (normal + 0.7 * draws).normalize_or(normal);
            let side = heading.cross(draws + Vec3::X).normalize_or(Vec3::Y)
                * (0.06 * length_m).min(0.000_2);
            let tip = heading * length_m * (1.0 + 0.4 * draws.y);
            let first = self.vertices.len() as u32;
            self.vertices
                .extend([side, -side, tip].map(|offset| Vertex {
                    position: foot + offset,
                    normal,
                    spine: foot,
                    uv: Vec2::new(0.5, 1.0),
                    tissue: match a.tissue {
                        Tissue::Lint => Tissue::Lint,
                        _ => Tissue::Hair,
                    },
                }));
            self.triangles.push([first, first + 1, first + 2]);
        }
    }
}
