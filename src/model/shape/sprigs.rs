//! A tree's leaves, flowers and cones, each meshed once at every size that it is seen at.

use std::f32::consts::TAU;

use bevy::math::{Quat, Vec2, Vec3};

use super::mesh::{Detail, Mesh, Tissue, Vertex};
use super::{LaminaForm, Placement};
use crate::math::{Key, turn};
use crate::model::species::{Outline, Rgb};
use crate::model::tree::{FruitKind, LeafKind, TreeModel};

/// One kind of organ. It starts at the origin and runs along Y; a leaf's upper face is towards Z.
pub struct Sprig {
    /// Its meshes, from the finest, each with the grain up to which it serves. The last is as plain as can be.
    meshes: Vec<(f32, Mesh)>,
    /// Its length, without its stalk.
    pub length_m: f32,
    /// How far it reaches from its stem.
    pub reach_m: f32,
    /// The area that it covers.
    pub area_m2: f32,
    /// Its angle to its stem.
    pub angle_rad: f32,
    pub cycles: u16,
    /// Its two colours.
    pub colours: (Rgb, Rgb),
}

/// A flat shape through points, as a fan from the first.
fn fan(points: &[(Vec3, Vec2)], tissue: Tissue) -> Mesh {
    let vertex = |&(position, uv): &(Vec3, Vec2)| Vertex {
        position,
        normal: Vec3::Z,
        spine: position,
        uv,
        tissue,
    };
    let triangles = (2..points.len() as u32)
        .map(|corner| [0, corner - 1, corner])
        .collect();
    let mut mesh = Mesh {
        vertices: points.iter().map(vertex).collect(),
        triangles,
    };
    mesh.smooth_normals();
    mesh
}

/// A diamond of an area, some way out along Y.
fn diamond(from_m: f32, length_m: f32, area_m2: f32, tissue: Tissue) -> Mesh {
    let corner = |(x, y): (f32, f32)| {
        (
            Vec3::new(x * area_m2 / length_m, from_m + y * length_m, 0.0),
            Vec2::new(0.9, 0.8),
        )
    };
    fan(
        &[(0.0, 0.0), (1.0, 0.5), (0.0, 1.0), (-1.0, 0.5)].map(corner),
        tissue,
    )
}

/// An organ on the end of a stalk.
fn stalked(mut organ: Mesh, stalk_m: f32, radius_m: f32) -> Mesh {
    for vertex in &mut organ.vertices {
        vertex.position.y += stalk_m;
    }
    if stalk_m > 0.0 {
        organ.add_solid(
            Placement::default(),
            stalk_m,
            Vec2::splat(radius_m),
            (&[(0.0, 1.0), (1.02, 0.8)], 2),
            Tissue::Stem,
        );
    }
    organ
}

fn flower(size_m: f32, outline: &[(f32, f32)]) -> Mesh {
    let mut mesh = Mesh::default();
    for petal in 0..5u8 {
        // Each petal rises from the throat, and is pitched like a vane.
        let point = |&(out, across): &(f32, f32)| {
            let local = Vec3::new(out, 0.4 * out.sqrt() + 0.25 * across, across) * size_m / 2.0;
            (
                turn(Vec3::Y, TAU * f32::from(petal) / 5.0) * local,
                Vec2::new(0.9, out),
            )
        };
        mesh.append(fan(
            &outline.iter().map(point).collect::<Vec<_>>(),
            Tissue::Petal,
        ));
    }
    mesh
}

/// The same from close by, with round, cupped petals.
fn smooth_flower(size_m: f32) -> Mesh {
    let mut mesh = Mesh::default();
    for petal in 0..5u8 {
        let frame = Placement::default().along(0.0, turn(Vec3::Y, TAU * f32::from(petal) / 5.0));
        let rows = [0.0, 0.15, 0.4, 0.62, 0.8, 0.93, 1.0];
        mesh.add_patch(frame, (3, rows), Tissue::Petal, |across, out| {
            let aside = 0.68 * across * out * (1.02 - out * out).sqrt();
            let rise = 0.4 * out.sqrt() + 0.25 * aside + 0.5 * aside * aside;
            Vec3::new(out, rise, -aside) * size_m / 2.0
        });
    }
    mesh
}

/// An egg with a point, whose scales stand out in rings.
fn cone(length_m: f32, scales: u8) -> Mesh {
    let girth = |v: f32| 2.1 * v.max(0.0).sqrt() * (1.0 - v) + 0.12;
    let ring = |step: u8| {
        let v = f32::from(step) / f32::from(2 * scales);
        (
            v,
            girth(v)
                * if step.is_multiple_of(2) && scales > 2 {
                    0.78
                } else {
                    1.1
                },
        )
    };
    let mut mesh = Mesh::default();
    let outline = (0..=2 * scales).map(ring).collect::<Vec<_>>();
    mesh.add_solid(
        Placement::default(),
        length_m,
        Vec2::splat(0.3 * length_m),
        (&outline, usize::from(scales) + 3),
        Tissue::Fruit,
    );
    mesh
}

/// One triangle, at any distance.
fn needle(length_m: f32, area_m2: f32) -> Mesh {
    let corner = |(x, y): (f32, f32)| {
        let position = Vec3::new(x * area_m2 / length_m, y * length_m, 0.0);
        (position, Vec2::new(0.9, y))
    };
    fan(
        &[(-1.0, 0.1), (1.0, 0.1), (0.0, 1.1)].map(corner),
        Tissue::Blade,
    )
}

/// The meshes from the finest, each with the coarsest grain that it serves.
fn broad_leaf(length_m: f32, width_m: f32, stalk_m: f32, area_m2: f32) -> Vec<(f32, Mesh)> {
    let form = LaminaForm {
        outline: Outline {
            widest_at: 0.5,
            heart: -0.08,
            point: 0.17,
            ..Outline::default()
        },
        length_m,
        width_m,
        area_m2,
        fold_rad: 0.3,
        sag: 0.22,
        key: Key::new(1),
    };
    let at = |grains: f32, detail| {
        let mesh = stalked(form.mesh(detail), stalk_m, 0.012 * length_m);
        (length_m / grains, mesh)
    };
    let farthest = diamond(stalk_m, 1.1 * length_m, area_m2, Tissue::Blade);
    vec![
        at(45.0, Detail::Full),
        at(10.0, Detail::Medium),
        at(4.5, Detail::Coarse),
        (f32::MAX, farthest),
    ]
}

impl Sprig {
    pub fn leaf(model: &TreeModel) -> Self {
        let leaf = &model.leaf;
        let length_m = leaf.length_cm / 100.0;
        let width_m = leaf.width_cm / 100.0;
        let stalk_m = leaf.stalk_cm / 100.0;
        let area_m2 = leaf.area_m2();
        let meshes = match leaf.kind {
            LeafKind::Needle => vec![(f32::MAX, needle(length_m, area_m2))],
            _ => broad_leaf(length_m, width_m, stalk_m, area_m2),
        };
        let angle_rad = leaf.angle_deg.to_radians();
        let reach_m = stalk_m + length_m;
        Self {
            meshes,
            length_m,
            reach_m,
            area_m2,
            angle_rad,
            cycles: leaf.cycles,
            colours: leaf.colours,
        }
    }

    /// A model's flower or cone.
    pub fn fruit(model: &TreeModel) -> Self {
        let fruit = &model.fruit;
        let length_m = fruit.size_cm / 100.0;
        let stalk_m = fruit.stalk_cm / 100.0;
        let (share, tissue, finest, fine, plain) = match fruit.kind {
            FruitKind::Flower => {
                let petal = [
                    (0.0, 0.0),
                    (0.4, 0.24),
                    (0.78, 0.34),
                    (1.0, 0.12),
                    (0.97, -0.2),
                    (0.7, -0.34),
                    (0.35, -0.2),
                ];
                (
                    0.6,
                    Tissue::Petal,
                    smooth_flower(length_m),
                    flower(length_m, &petal),
                    flower(length_m, &[(0.0, 0.0), (1.0, 0.42), (1.0, -0.42)]),
                )
            }
            FruitKind::Cone => (
                0.45,
                Tissue::Fruit,
                cone(length_m, 11),
                cone(length_m, 7),
                cone(length_m, 2),
            ),
        };
        let area_m2 = share * length_m * length_m;
        let meshes = vec![
            (length_m / 30.0, stalked(finest, stalk_m, 0.025 * length_m)),
            (length_m / 7.0, stalked(fine, stalk_m, 0.025 * length_m)),
            (length_m / 2.0, stalked(plain, stalk_m, 0.025 * length_m)),
            (
                f32::MAX,
                diamond(stalk_m - 0.5 * length_m, 1.1 * length_m, area_m2, tissue),
            ),
        ];
        let angle_rad = fruit.angle_deg.to_radians();
        let reach_m = stalk_m + length_m;
        Self {
            meshes,
            length_m,
            reach_m,
            area_m2,
            angle_rad,
            cycles: fruit.cycles,
            colours: fruit.colours,
        }
    }

    /// Its mesh where nothing finer than `grain_m` can be seen.
    pub fn mesh(&self, grain_m: f32) -> &Mesh {
        &self.meshes[self
            .meshes
            .partition_point(|(coarsest_m, _)| *coarsest_m < grain_m)
            .min(self.meshes.len() - 1)]
        .1
    }

    /// The scale along each axis that multiplies its area: it widens until it is stout, and then grows all over.
    pub fn enlarged(&self, factor: f32) -> Vec3 {
        let widening = factor
            .min(0.2 * self.length_m * self.length_m / self.area_m2)
            .max(1.0);
        Vec3::new(widening, 1.0, 1.0) * (factor / widening).sqrt()
    }

    /// Its turn from its internode's frame, at a bearing about the stem. `key` makes it a little its own.
    pub fn rotation(&self, bearing_rad: f32, key: Key) -> Quat {
        let signed = |draw| 2.0 * key.child(draw).unit() as f32 - 1.0;
        Quat::from_rotation_y(bearing_rad + 0.25 * signed(0))
            * Quat::from_rotation_z(-self.angle_rad * (1.0 + 0.35 * signed(1)))
            * Quat::from_rotation_y(0.5 * signed(2) - TAU / 4.0)
    }
}
