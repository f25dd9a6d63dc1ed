//! Leafy things in many copies: the clumps of a hedge, and tufts of grass.
//!
//! A copy's leaves are in tiers, each with its reach. A tier narrows to nothing towards its reach
//! while the leaves that are left are widened, so that nothing pops.

use std::f32::consts::PI;
use std::sync::Arc;

use bevy::prelude::*;

use super::prop::{GRASS, bumps, cast, fixed, raised, show};
use crate::math::{Key, Stream, ease, mix};
use crate::model::scenario::Strip;
use crate::model::shape::Vertex;
use crate::view::Look;
use crate::view::bake::{BakedMesh, PackedVertex};
use crate::view::frame::Frame;
use crate::view::instances::{Frustum, Instance};
use crate::view::material::Material;

/// Half the length, the height and half the width of a hedge's clump of size 1.
const CLUMP_M: Vec3 = Vec3::new(0.85, 1.6, 0.56);
/// The leaves of each of its tiers, and how far the tier reaches at `low`.
const HEDGE_TIERS: [(u16, f32); 3] = [(150, f32::INFINITY), (380, 22.0), (1000, 8.0)];
const TUFT_REACH_M: f32 = 11.0;

pub struct Scatter {
    copies: Vec<Instance>,
    /// Meshes, each with how far it reaches at `low`; the last reaches least.
    tiers: Vec<(Arc<BakedMesh>, f32)>,
    most_widening: f32,
}

impl Scatter {
    pub fn hedges(hedges: &[Strip]) -> Self {
        let mut random = Key::new(0).named("hedge").stream();
        let mut copies = Vec::new();
        for hedge in hedges {
            let size = hedge.height_m / CLUMP_M.y;
            for (at, along) in spaced(hedge.stretches(), 1.05 * size) {
                let turn =
                    Vec2::from_angle(0.22 * random.signed() + PI * random.unit().round() as f32);
                let foot = at + along.perp() * 0.07 * size * random.signed();
                let size = size * (1.0 + 0.05 * random.signed() + 0.08 * bumps(at, 4.0));
                copies.push(
                    Instance::landmark(foot, turn.rotate(along.perp()), size)
                        .tinted(bumps(at, 2.0)),
                );
            }
        }
        let tier = |(index, (leaves, reach_m))| {
            let mut mesh = if index == 0 { hedge_core() } else { default() };
            (0..leaves).for_each(|_| add_hedge_leaf(&mut mesh, index > 0, &mut random));
            (Arc::new(mesh), reach_m)
        };
        let tiers = HEDGE_TIERS
            .into_iter()
            .enumerate()
            .filter(|_| !hedges.is_empty());
        Self {
            tiers: tiers.map(tier).collect(),
            copies,
            most_widening: 2.8,
        }
    }

    /// Tufts that grow from a height, along lines and where `is_clear` allows.
    pub fn grass(
        lines: impl Iterator<Item = (Vec2, Vec2)>,
        base_m: f32,
        is_clear: impl Fn(Vec2) -> bool,
    ) -> Self {
        let mut random = Key::new(0).named("grass").stream();
        let mut mesh = BakedMesh::default();
        (0..40).for_each(|_| add_grass_blade(&mut mesh, base_m, &mut random));
        let tuft = |(at, along): (Vec2, Vec2)| {
            let foot = at + along.perp() * 0.03 * random.signed();
            // A raised tuft keeps its size, or it would leave its bank.
            let size =
                1.0 + f32::from(base_m == 0.0) * (0.4 * bumps(at, 0.9) + 0.2 * random.signed());
            let facing = Vec2::from_angle(PI * random.signed());
            Instance::landmark(foot, facing, size).tinted(bumps(at, 1.7) + 0.5 * random.signed())
        };
        Self {
            copies: spaced(lines, 0.16)
                .filter(|(at, _)| is_clear(*at))
                .map(tuft)
                .collect(),
            tiers: vec![(Arc::new(mesh), TUFT_REACH_M)],
            most_widening: 2.0,
        }
    }

    /// Adds the copies that are in sight.
    pub fn show(&self, frame: &mut Frame, frustum: &Frustum, look: &Look) {
        let Some((_, least_m)) = self.tiers.last() else {
            return;
        };
        let farther = look.quality.pick([1.0, 1.6, 2.6, 4.0]);
        let (low, high) = self.tiers[0].0.bounds;
        let eye = frame.eye.position;
        let sighted = |copy: &Instance| {
            let centre = copy.point(low.midpoint(high));
            let is_seen = frustum.meets_sphere(centre, centre.distance(copy.point(high)) + 0.2);
            is_seen.then(|| (centre.distance(eye) / farther, *copy))
        };
        let mut seen: Vec<_> = self.copies.iter().filter_map(sighted).collect();
        seen.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (mesh, reach_m) in &self.tiers {
            let within = seen
                .iter()
                .take_while(|(distance_m, _)| distance_m < reach_m);
            let widened = |&(distance_m, mut copy): &(f32, Instance)| {
                copy.widening = (1.5 * distance_m / least_m).clamp(1.0, self.most_widening)
                    * ease(1.0, 0.6, distance_m / reach_m);
                copy
            };
            show(frame, mesh, within.map(widened));
        }
    }

    /// Adds the shadows of all copies, which their first tier casts.
    pub fn cast(&self, frame: &mut Frame) {
        for (mesh, _) in self.tiers.iter().take(1) {
            cast(frame, mesh, self.copies.iter().copied());
        }
    }
}

/// Points about `step_m` apart along lines, each with its line's direction.
fn spaced(
    lines: impl Iterator<Item = (Vec2, Vec2)>,
    step_m: f32,
) -> impl Iterator<Item = (Vec2, Vec2)> {
    lines.flat_map(move |(from, to)| {
        let steps = (from.distance(to) / step_m).ceil();
        let along = (to - from).normalize_or(Vec2::X);
        (0..=steps as u32).map(move |step| (from.lerp(to, step as f32 / steps.max(1.0)), along))
    })
}

/// The point of a clump's outline at a bearing and a share of its height: a lumpy box with round shoulders.
fn clump_outline(bearing_rad: f32, height_share: f32) -> Vec3 {
    let way = Vec2::from_angle(bearing_rad);
    let squared = way / (way.x.powi(4) + way.y.powi(4)).powf(0.25);
    let girth = (1.0 - height_share.powi(6)).sqrt() * mix(0.85, 1.0, ease(0.0, 0.3, height_share));
    let lumpy = 1.0 + 0.14 * bumps(way + 2.5 * height_share, 0.6);
    raised(squared * girth * lumpy, height_share) * CLUMP_M
}

/// The dark inside of a clump, which stops the light.
fn hedge_core() -> BakedMesh {
    let row = |height_share: f32| {
        let point = |side: u8| {
            let at = clump_outline(f32::from(side % 12) * PI / 6.0, height_share)
                * Vec3::new(0.9, 0.93, 0.82);
            (at, Vec3::new(0.13, 0.2, 0.08) * (0.5 + 0.8 * height_share))
        };
        (0..=12).map(point).collect()
    };
    let mut mesh = BakedMesh::default();
    mesh.add_sheet(&[0.0, 0.72, 0.93, 1.0].map(row), Vec3::Y, Material::Turf);
    mesh
}

/// Adds a leaf 10 cm long near a clump's outline: an oval or, more cheaply, a diamond.
fn add_hedge_leaf(mesh: &mut BakedMesh, is_oval: bool, random: &mut Stream) {
    let height_share = 1.0 - (random.unit() as f32).powf(1.25) * 0.97;
    let on_outline = clump_outline(PI * random.signed(), height_share);
    let depth = random.unit() as f32;
    let mut any = || Vec3::new(random.signed(), random.signed(), random.signed());
    let outward =
        ((on_outline / CLUMP_M).with_y(0.0) + Vec3::Y * (0.35 + height_share.powi(6))).normalize();
    let centre = on_outline + outward * (0.1 - 0.2 * depth) + 0.04 * any();
    let normal = (outward + 0.3 * Vec3::Y + 0.65 * any()).normalize();
    let across = normal.cross(any() - 0.6 * Vec3::Y).normalize_or(Vec3::X);
    let colour = Vec3::new(0.33, 0.45, 0.17).lerp(Vec3::new(0.17, 0.31, 0.12), depth.sqrt())
        * mix(0.72, 1.05, height_share);
    let outline: &[(f32, f32)] = match is_oval {
        true => &[
            (0.0, 0.0),
            (0.9, 0.25),
            (0.85, 0.62),
            (0.0, 1.0),
            (-0.85, 0.62),
            (-0.9, 0.25),
        ],
        false => &[(0.0, 0.0), (1.15, 0.42), (0.0, 1.0), (-1.15, 0.42)],
    };
    let corner = |&(x, y): &(f32, f32)| {
        let offset =
            0.032 * (across * x + 0.3 * normal * x.abs()) + across.cross(normal) * 0.1 * (y - 0.5);
        let vertex = Vertex {
            spine: centre,
            uv: Vec2::new(0.5 + 0.43 * x, y),
            ..fixed(centre + offset, (normal - 0.3 * across * x).normalize())
        };
        PackedVertex::new(&vertex, Material::Lamina, colour)
    };
    let fan = [[0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 5]];
    mesh.extend(outline.iter().map(corner), &fan[..outline.len() - 2]);
}

/// Adds a bent blade. It is lit as turf is, so that it takes the season's colour.
fn add_grass_blade(mesh: &mut BakedMesh, base_m: f32, random: &mut Stream) {
    let foot = raised(
        Vec2::new(random.signed(), random.signed()) * 0.09,
        base_m - 0.03,
    );
    let way = raised(Vec2::from_angle(PI * random.signed()), 0.0);
    let length_m = 0.13 + 0.06 * random.signed();
    let lean = 0.55 + 0.45 * random.signed();
    let colour = GRASS * (1.1 + 0.2 * random.signed()) + Vec3::X * 0.05 * random.unit() as f32;
    let corner = |(side, share): (f32, f32)| {
        let spine =
            foot + (Vec3::Y * (1.0 - 0.3 * lean * share) + way * lean * share) * length_m * share;
        let vertex = Vertex {
            spine,
            ..fixed(
                spine + way.cross(Vec3::Y) * 0.0028 * side,
                (Vec3::Y - 0.5 * way).normalize(),
            )
        };
        PackedVertex::new(&vertex, Material::Turf, colour * mix(0.85, 1.15, share))
    };
    let outline = [(-1.0, 0.0), (1.0, 0.0), (-0.9, 0.6), (0.9, 0.6), (0.0, 1.0)];
    mesh.extend(
        outline.map(corner).into_iter(),
        &[[0, 1, 2], [1, 3, 2], [2, 3, 4]],
    );
}
