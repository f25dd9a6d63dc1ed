//! Things that are built and not grown: making their meshes, and standing them in a frame.

use std::sync::Arc;

use bevy::prelude::*;

use crate::math::{Key, ease, mix};
use crate::model::shape::{Mesh, Ring, Tissue, Vertex};
use crate::view::bake::{BakedMesh, PackedVertex};
use crate::view::frame::{Batch, Frame};
use crate::view::grove::{add_batch, placed};
use crate::view::instances::{Frustum, Instance};
use crate::view::material::Material;

/// A material and its colour in sRGB. All colours of landmarks are assumed.
pub type Finish = (Material, Vec3);

pub const TIMBER: Finish = (Material::Timber, Vec3::new(0.42, 0.36, 0.29));
pub const GRASS: Vec3 = Vec3::new(0.3, 0.39, 0.17);

/// A point of the ground, raised to a height.
pub fn raised(at: Vec2, height_m: f32) -> Vec3 {
    Vec3::new(at.x, height_m, at.y)
}

/// Smooth random bumps from -1 to 1, about `size_m` across.
pub fn bumps(at: Vec2, size_m: f32) -> f32 {
    let scaled = at / size_m;
    let cell = scaled.floor();
    let height = |x: f32, y: f32| {
        let key = Key::new((cell.x + x) as i64 as u64).child((cell.y + y) as i64 as u64);
        2.0 * key.unit() as f32 - 1.0
    };
    let share = (scaled - cell).map(|share| ease(0.0, 1.0, share));
    let row = |y| mix(height(0.0, y), height(1.0, y), share.x);
    mix(row(0.0), row(1.0), share.y)
}

/// A vertex that is never widened.
pub fn fixed(position: Vec3, normal: Vec3) -> Vertex {
    Vertex {
        position,
        normal,
        spine: position,
        uv: Vec2::new(0.5, 0.0),
        tissue: Tissue::Stem,
    }
}

impl BakedMesh {
    /// Adds a smooth sheet through a grid of points, each with its colour, whose front is towards `front`.
    pub fn add_sheet(&mut self, rows: &[Vec<(Vec3, Vec3)>], front: Vec3, material: Material) {
        let points = rows.iter().flatten();
        let mut mesh = Mesh {
            vertices: points.clone().map(|(at, _)| fixed(*at, front)).collect(),
            triangles: Vec::new(),
        };
        mesh.join_grid(0, rows[0].len());
        mesh.smooth_normals();
        let normals = mesh.vertices.iter().map(|vertex| vertex.normal);
        let sign = normals.sum::<Vec3>().dot(front).signum();
        let corners = (mesh.vertices.iter().zip(points)).map(|(vertex, (at, colour))| {
            PackedVertex::new(&fixed(*at, sign * vertex.normal), material, *colour)
        });
        self.extend(corners, &mesh.triangles);
    }

    /// Adds a box.
    pub fn add_block(&mut self, centre: Vec3, size: Vec3, turn: Quat, (material, colour): Finish) {
        for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let [out, across, up] = [0, 1, 2].map(|next| Vec3::AXES[(axis + next) % 3]);
            let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(x, y)| {
                let own = (sign * out + sign * x * across + y * up) * size / 2.0;
                PackedVertex::new(
                    &fixed(centre + turn * own, turn * out * sign),
                    material,
                    colour,
                )
            });
            self.extend(corners.into_iter(), &[[0, 1, 2], [0, 2, 3]]);
        }
    }

    /// Adds a square beam from one point to another.
    pub fn add_beam(&mut self, [from, to]: [Vec3; 2], side_m: f32, finish: Finish) {
        let size = Vec3::new(side_m, from.distance(to), side_m);
        let turn = Quat::from_rotation_arc(Vec3::Y, (to - from).normalize());
        self.add_block(from.midpoint(to), size, turn, finish);
    }

    /// Adds a solid of revolution, from an outline of distances along a unit axis and radii.
    pub fn add_turned(
        &mut self,
        base: Vec3,
        axis: Vec3,
        outline: &[(f32, f32)],
        (material, colour): Finish,
    ) {
        let ring = |&(along_m, radius_m): &(f32, f32)| Ring {
            centre: base + axis * along_m,
            rotation: Quat::from_rotation_arc(Vec3::Y, axis),
            radii: Vec2::splat(radius_m),
            v: 0.0,
            tissue: Tissue::Stem,
        };
        let is_thin = outline.iter().all(|(_, radius_m)| *radius_m < 0.02);
        let mut mesh = Mesh::default();
        mesh.add_tube(
            if is_thin { 6 } else { 14 },
            &Vec::from_iter(outline.iter().map(ring)),
        );
        let corners = mesh.vertices.iter().map(|vertex| {
            PackedVertex::new(&fixed(vertex.position, vertex.normal), material, colour)
        });
        self.extend(corners, &mesh.triangles);
    }

    /// Adds a round rod from one point to another.
    pub fn add_rod(&mut self, [from, to]: [Vec3; 2], radius_m: f32, finish: Finish) {
        let outline = [(0.0, radius_m), (from.distance(to), radius_m)];
        self.add_turned(from, (to - from).normalize(), &outline, finish);
    }

    /// Adds a piece of root through two or more points, which is never drawn finer than a pixel.
    pub fn add_root(&mut self, points: &[Vec3], radius_m: f32, colour: Vec3) {
        let ring = |index: usize| {
            let way = points[(index + 1).min(points.len() - 1)] - points[index.saturating_sub(1)];
            Ring {
                centre: points[index],
                rotation: Quat::from_rotation_arc(Vec3::NEG_Y, way.normalize_or(Vec3::NEG_Y))
                    * Quat::from_rotation_x(std::f32::consts::PI),
                radii: Vec2::splat(radius_m),
                v: 0.0,
                tissue: Tissue::Stem,
            }
        };
        let mut mesh = Mesh::default();
        mesh.add_tube(3, &Vec::from_iter((0..points.len()).map(ring)));
        let packed = |vertex| PackedVertex::new(vertex, Material::Root, colour);
        self.extend(mesh.vertices.iter().map(packed), &mesh.triangles);
    }

    /// Adds a stone or a clod, whose shape follows from its place.
    pub fn add_lump(&mut self, centre: Vec3, radius_m: f32, (material, colour): Finish) {
        let point = |row: u8, column: u8| {
            let (girth, up) = (f32::from(row) * std::f32::consts::PI / 3.0).sin_cos();
            let way = raised(
                Vec2::from_angle(f32::from(column) * std::f32::consts::TAU / 5.0) * girth,
                up,
            );
            let swell = 1.0 + 0.35 * bumps(way.xz() + way.y + 37.0 * (centre.xy() + centre.z), 0.7);
            let vertex = fixed(centre + way.with_y(0.7 * up) * radius_m * swell, way);
            (vertex, colour * (0.85 + 0.15 * up))
        };
        let points = (0..4).flat_map(|row| (0..6).map(move |column| point(row, column % 5)));
        let mut mesh = Mesh::default();
        mesh.vertices
            .extend(points.clone().map(|(vertex, _)| vertex));
        mesh.join_grid(0, 6);
        let corners = points.map(|(vertex, colour)| PackedVertex::new(&vertex, material, colour));
        self.extend(corners, &mesh.triangles);
    }

    /// Adds a fence of posts and two rails along a line of the ground.
    pub fn add_fence(&mut self, line: &[Vec2], height_m: f32) {
        for (index, ends) in line.windows(2).enumerate() {
            let bays = (ends[0].distance(ends[1]) / 1.5).ceil() as u16;
            for post in u16::from(index > 0)..=bays {
                let at = ends[0].lerp(ends[1], f32::from(post) / f32::from(bays));
                let weathered = (TIMBER.0, TIMBER.1 * (0.9 + 0.1 * bumps(at, 0.3)));
                self.add_beam([raised(at, -0.05), raised(at, height_m)], 0.07, weathered);
            }
            for rail_m in [0.5 * height_m, height_m - 0.07] {
                self.add_rod(
                    [ends[0], ends[1]].map(|end| raised(end, rail_m)),
                    0.024,
                    TIMBER,
                );
            }
        }
    }
}

/// A mesh in its place.
#[derive(Clone)]
pub struct Prop {
    pub mesh: Arc<BakedMesh>,
    pub foot: Vec2,
    /// The unit vector that its own Z is turned to.
    pub facing: Vec2,
}

impl Prop {
    /// A mesh that was made where it stands.
    pub fn in_place(mesh: BakedMesh) -> Self {
        Self {
            mesh: Arc::new(mesh),
            foot: Vec2::ZERO,
            facing: Vec2::Y,
        }
    }

    fn instance(&self) -> Instance {
        Instance::landmark(self.foot, self.facing, 1.0)
    }

    pub fn is_seen(&self, frustum: &Frustum) -> bool {
        let (low, high) = self.mesh.bounds;
        frustum.meets_sphere(
            self.instance().point(low.midpoint(high)),
            low.distance(high) / 2.0,
        )
    }

    /// Adds it to a frame, if it is in sight.
    pub fn show(&self, frame: &mut Frame, frustum: &Frustum) {
        if self.is_seen(frustum) {
            show(frame, &self.mesh, [self.instance()]);
        }
    }

    /// Adds it to a frame, with its shadow.
    pub fn show_and_cast(&self, frame: &mut Frame, frustum: &Frustum) {
        self.show(frame, frustum);
        cast(frame, &self.mesh, [self.instance()]);
    }
}

/// Adds copies of a mesh to the picture.
pub fn show(frame: &mut Frame, mesh: &Arc<BakedMesh>, copies: impl IntoIterator<Item = Instance>) {
    let first = frame.instances.len() as u32;
    frame.instances.extend(copies);
    let seen = first..frame.instances.len() as u32;
    if !seen.is_empty() && !mesh.triangles.is_empty() {
        frame.batches.push(Batch {
            plot: 0,
            plant: 0,
            mesh: mesh.clone(),
            caster: mesh.clone(),
            seen,
            casting: 0..0,
        });
    }
}

/// Adds copies of a mesh to those that cast the station's shadows.
pub fn cast(frame: &mut Frame, mesh: &Arc<BakedMesh>, copies: impl IntoIterator<Item = Instance>) {
    let copy = |instance: Instance| placed(instance.transform(), &instance.transform());
    let copies: Vec<_> = copies.into_iter().map(copy).collect();
    if !copies.is_empty() {
        add_batch(frame, mesh.clone(), &copies, true);
    }
}
