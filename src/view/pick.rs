//! Which organ a ray meets, among the triangles that a frame draws.

use bevy::math::bounding::{Aabb3d, RayCast3d};
use bevy::prelude::*;

use super::bake::BakedMesh;
use super::frame::{Batch, Frame, PlacedCopy};
use super::instances::Instance;
use super::visitor::StandingCopy;

/// An organ that was pointed at; on the plant in the hand, perhaps a root.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    pub copy: StandingCopy,
    pub organ: Entity,
    pub distance_m: f32,
}

impl Frame {
    /// The organ at a point of the picture, from (-1, -1) at its bottom left to (1, 1). Organs are
    /// thin, so one within `slack_px` will do where none is exactly there. While a plant is in the
    /// hand, no other is picked.
    pub fn pick(&self, screen: Vec2, slack_px: f32) -> Option<Hit> {
        let around = [0.5, 1.0].into_iter().flat_map(|share| {
            [Vec2::X, Vec2::NEG_X, Vec2::Y, Vec2::NEG_Y].map(|way| way * share * slack_px)
        });
        let mut offsets = [Vec2::ZERO]
            .into_iter()
            .chain(around.filter(|_| slack_px > 0.0));
        offsets.find_map(|offset| {
            let screen = screen + 2.0 * offset / self.size.as_vec2();
            let direction = Dir3::new(self.eye.ray(screen, self.aspect())).ok()?;
            match self.held {
                Some(_) => self.cast_at_held(direction),
                None => self.cast(direction),
            }
        })
    }

    /// The batches of a crop's plants. Those of landmarks have no organs.
    pub(super) fn standing_batches(&self) -> impl Iterator<Item = &Batch> {
        let batches = self.batches.iter();
        batches.filter(|batch| !batch.mesh.organs.is_empty())
    }

    /// The height of the tallest of its trees.
    pub fn tree_height_m(&self) -> f32 {
        self.crown.x
    }

    fn seen_plants(&self) -> impl Iterator<Item = (&Batch, &Instance)> {
        self.standing_batches().flat_map(|batch| {
            let seen = &self.instances[batch.seen.start as usize..batch.seen.end as usize];
            seen.iter().map(move |instance| (batch, instance))
        })
    }

    /// Of the standing plants in the picture that are wanted, one that is near its middle and near the eye.
    pub fn handiest_copy(&self, is_wanted: impl Fn(&StandingCopy) -> bool) -> Option<StandingCopy> {
        let copies = self.seen_plants().filter_map(|(batch, instance)| {
            let top = instance.point(Vec3::Y * batch.mesh.bounds.1.y);
            let off_centre = self.eye.screen(top, self.aspect())?.length();
            let cost = (0.3 + off_centre) * top.distance(self.eye.position);
            Some((standing_copy(batch, instance), cost)).filter(|(copy, _)| is_wanted(copy))
        });
        Some(copies.min_by(|a, b| a.1.total_cmp(&b.1))?.0)
    }

    fn cast(&self, direction: Dir3) -> Option<Hit> {
        // Nothing is seen under the ground.
        let ground_m = if direction.y < 0.0 && !self.beds.is_empty() {
            self.eye.position.y / -direction.y
        } else {
            f32::MAX
        };
        let ray = RayCast3d::new(self.eye.position, direction, ground_m);
        let near = self.seen_plants().filter_map(|(batch, instance)| {
            let (low, high) = batch.mesh.bounds;
            let leaning_m = (0.1 + Vec2::from(instance.lean).length() * high.y) * high.y;
            let reach = 1.1 * low.abs().max(high.abs()).xz().length() + leaning_m;
            let half = Vec3::new(reach, 1.1 * high.y.max(-low.y), reach);
            let entry_m = ray.aabb_intersection_at(&Aabb3d::new(instance.foot(), half))?;
            Some((entry_m, batch, instance))
        });
        let mut near: Vec<_> = near.collect();
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut best: Option<Hit> = None;
        for (entry_m, batch, instance) in near {
            let within_m = best.map_or(ground_m, |hit| hit.distance_m);
            if within_m < entry_m {
                break;
            }
            let corners = batch.mesh.corners.iter();
            let points = corners.map(|corner| {
                instance.point(corner.position(instance.widening)) - self.eye.position
            });
            let met = first_organ(&batch.mesh, points, *direction);
            if let Some((organ, distance_m)) = met.filter(|met| met.1 < within_m) {
                best = Some(Hit {
                    copy: standing_copy(batch, instance),
                    organ,
                    distance_m,
                });
            }
        }
        best
    }

    fn cast_at_held(&self, direction: Dir3) -> Option<Hit> {
        let hits = self.tree_batches.iter().filter_map(|batch| {
            let copy = self.copies.get(batch.seen.start as usize);
            let copy = copy.filter(|copy| copy.tree == PlacedCopy::IN_HAND)?;
            // In the piece's own frame, whose lengths are the plant's.
            let back = Quat::from_array(copy.rotation).inverse();
            let eye = back * (self.eye.position - Vec3::from(copy.origin)) / copy.scale;
            let direction = back * direction;
            let (low, high) = batch.mesh.bounds;
            let bounds = Aabb3d::new(low.midpoint(high), (high - low) / 2.0);
            RayCast3d::new(eye, direction, f32::MAX).aabb_intersection_at(&bounds)?;
            let corners = batch.mesh.corners.iter();
            let points = corners.map(|corner| corner.position(1.0) - eye);
            let (organ, distance_m) = first_organ(&batch.mesh, points, *direction)?;
            Some(Hit {
                copy: StandingCopy {
                    plot: batch.plot,
                    plant: batch.plant,
                    ..default()
                },
                organ,
                distance_m,
            })
        });
        hits.min_by(|a, b| a.distance_m.total_cmp(&b.distance_m))
    }
}

fn standing_copy(batch: &Batch, instance: &Instance) -> StandingCopy {
    StandingCopy {
        plot: batch.plot,
        plant: batch.plant,
        foot: instance.foot().xz(),
        bearing_rad: Vec2::from(instance.bearing).to_angle(),
    }
}

/// The organ that a ray from the origin meets first, and how far off, with a mesh's corners at `points`.
fn first_organ(
    mesh: &BakedMesh,
    points: impl Iterator<Item = Vec3>,
    direction: Vec3,
) -> Option<(Entity, f32)> {
    let points: Vec<Vec3> = points.collect();
    let crossings = mesh.organs.iter().flat_map(|organ| {
        let triangles = mesh.triangles[organ.triangles.clone()].iter();
        triangles.filter_map(|triangle| {
            let corners = triangle.map(|index| points[index as usize]);
            Some((organ.entity, crossing(direction, corners)?))
        })
    });
    crossings.min_by(|a, b| a.1.total_cmp(&b.1))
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
