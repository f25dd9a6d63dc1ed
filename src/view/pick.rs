//! Which organ a ray meets, among the triangles that a frame draws.

use bevy::math::bounding::{Aabb3d, RayCast3d};
use bevy::prelude::*;

use super::Frame;
use super::frame::Batch;
use super::instances::Instance;

/// An organ that was pointed at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    pub plot: usize,
    pub plant: usize,
    pub organ: Entity,
    pub distance_m: f32,
}

impl Frame {
    /// The organ at a point of the picture, from (-1, -1) at its bottom left to (1, 1). Organs are
    /// thin, so one within `slack_px` will do where none is exactly there.
    pub fn pick(&self, screen: Vec2, slack_px: f32) -> Option<Hit> {
        let around = [0.5, 1.0].into_iter().flat_map(|share| {
            [Vec2::X, Vec2::NEG_X, Vec2::Y, Vec2::NEG_Y].map(|way| way * share * slack_px)
        });
        let mut offsets = [Vec2::ZERO]
            .into_iter()
            .chain(around.filter(|_| slack_px > 0.0));
        offsets.find_map(|offset| {
            self.cast(
                self.eye
                    .ray(screen + 2.0 * offset / self.size.as_vec2(), self.aspect()),
            )
        })
    }

    fn cast(&self, direction: Vec3) -> Option<Hit> {
        // Nothing is seen under the ground.
        let ground_m = if direction.y < 0.0 && !self.beds.is_empty() {
            self.eye.position.y / -direction.y
        } else {
            f32::MAX
        };
        let ray = RayCast3d::new(self.eye.position, Dir3::new(direction).ok()?, ground_m);
        let mut near: Vec<(f32, &Batch, &Instance)> = Vec::new();
        for batch in &self.batches {
            let (low, high) = batch.mesh.bounds;
            let reach = 1.1 * low.abs().max(high.abs()).xz().length() + 0.1 * high.y;
            for instance in &self.instances[batch.seen.start as usize..batch.seen.end as usize] {
                let bounds = Aabb3d::new(
                    instance.foot(),
                    Vec3::new(reach, 1.1 * high.y.max(-low.y), reach),
                );
                near.extend(
                    ray.aabb_intersection_at(&bounds)
                        .map(|distance_m| (distance_m, batch, instance)),
                );
            }
        }
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut best: Option<Hit> = None;
        for (entry_m, batch, instance) in near {
            if best.is_some_and(|hit| hit.distance_m < entry_m) {
                break;
            }
            let points: Vec<Vec3> = batch
                .mesh
                .corners
                .iter()
                .map(|corner| {
                    instance.point(corner.position(instance.widening)) - self.eye.position
                })
                .collect();
            for organ in &batch.mesh.organs {
                let triangles = batch.mesh.triangles[organ.triangles.clone()].iter();
                for distance_m in triangles.filter_map(|triangle| {
                    crossing(direction, triangle.map(|index| points[index as usize]))
                }) {
                    if distance_m < best.map_or(ground_m, |hit| hit.distance_m) {
                        best = Some(Hit {
                            plot: batch.plot,
                            plant: batch.plant,
                            organ: organ.entity,
                            distance_m,
                        });
                    }
                }
            }
        }
        best
    }
}

/// How far along a ray from the origin it crosses a triangle (Möller and Trumbore).
fn crossing(direction: Vec3, [a, b, c]: [Vec3; 3]) -> Option<f32> {
    let ab = b - a;
    let ac = c - a;
    let p = direction.cross(ac);
    let q = ab.cross(a);
    let determinant = ab.dot(p);
    let u = -a.dot(p) / determinant;
    let v = direction.dot(q) / determinant;
    let distance = ac.dot(q) / determinant;
    (u >= 0.0 && v >= 0.0 && u + v <= 1.0 && distance > 0.0).then_some(distance)
}
