//! The NURBS nets that leaves are made of, and meshes from nets.

use bevy::math::{Vec2, Vec3, Vec3A};
use smallvec::SmallVec;

use super::mesh::{Mesh, Vertex};
use crate::math::{Basis, Surface};

/// A surface with seven points in each row; the fourth is on the midrib.
pub type Net = Surface<7>;

/// The column of the midrib.
pub const MIDRIB: usize = 3;
/// With these knots and weights, seven points on a square make an exact circle.
const ACROSS: Basis = Basis {
    degree: 2,
    knots: &[0.0, 0.0, 0.0, 0.25, 0.5, 0.5, 0.75, 1.0, 1.0, 1.0],
};
const WEIGHTS: [f32; 7] = [1.0, 0.5, 0.5, 1.0, 0.5, 0.5, 1.0];
/// A cubic through five rows.
pub const ALONG: Basis = Basis {
    degree: 3,
    knots: &[0.0, 0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0, 1.0],
};

pub fn net(rows: Vec<[Vec3; 7]>, along: Basis) -> Net {
    Net {
        rows,
        weights: WEIGHTS,
        along,
        across: ACROSS,
    }
}

/// Samples a net at the positions `along`, with `columns` points across.
pub fn sheet<const COLUMNS: usize>(
    net: &Surface<COLUMNS>,
    along: &[f32],
    columns: usize,
    vertex: impl Fn(Vec3, Vec3, Vec2) -> Vertex,
) -> Mesh {
    let mut mesh = Mesh::default();
    let across = |u: f32| (u, net.across.at(u));
    let middle = across(0.5).1;
    let across: SmallVec<[_; 12]> = (0..columns)
        .map(|column| across(column as f32 / (columns - 1) as f32))
        .collect();
    mesh.vertices.reserve(along.len() * columns);
    for &v in along {
        let row = net.row(v);
        let midrib = Surface::point(&row, middle.clone());
        mesh.vertices.extend(across.iter().map(|(u, shares)| {
            vertex(
                Surface::point(&row, shares.clone()),
                midrib,
                Vec2::new(*u, v),
            )
        }));
    }
    mesh.join_grid(0, columns);
    mesh.smooth_normals();
    mesh
}

/// The area of the sheet that these samples would give.
pub fn sheet_area_m2<const COLUMNS: usize, const ACROSS: usize>(
    net: &Surface<COLUMNS>,
    along: &[f32],
) -> f32 {
    let across: [_; ACROSS] =
        std::array::from_fn(|column| net.across.at(column as f32 / (ACROSS - 1) as f32));
    let section = |v: f32| -> [Vec3A; ACROSS] {
        let row = net.row(v);
        std::array::from_fn(|column| Surface::point(&row, across[column].clone()).into())
    };
    let mut below = section(along[0]);
    let mut doubled_m2 = 0.0;
    for above in along[1..].iter().copied().map(section) {
        for (&[a, b], &[c, d]) in below.array_windows().zip(above.array_windows()) {
            doubled_m2 += (c - a).cross(b - a).length() + (c - b).cross(d - b).length();
        }
        below = above;
    }
    doubled_m2 / 2.0
}
