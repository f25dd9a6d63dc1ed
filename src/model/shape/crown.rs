//! A tree's substructures as triangles, with nothing in them finer than a grain.
//!
//! Organs smaller than the grain are thinned out at random and the rest enlarged, which keeps their area (Cook, Halstead,
//! Planck and Ryu 2007). Whole substructures are thinned in the same way, so the cost follows the area seen, and never
//! the number of metamers.

use bevy::prelude::*;

use super::mesh::{Mesh, Ring, Tissue};
use super::sprigs::Sprig;
use super::trunk::{FOOT_RINGS, flare};
use crate::math::{Key, ease};
use crate::model::species::Rgb;
use crate::model::tree::{Bark, Grove, Internode, Substructure, SubstructureId, TreeSnapshot};

const GOLDEN_RAD: f32 = 2.399_963;
/// Wood thinner than this share of the grain is thinned out.
const THINNEST: f32 = 0.14;
/// The most organs that one metamer shows; more are thinned out.
const MOST_ON_A_METAMER: f32 = 400.0;

/// What a substructure amounts to, with all that it bears.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bulk {
    /// The middle of a sphere around it.
    pub centre: Vec3,
    /// That sphere's radius.
    pub radius_m: f32,
    pub area_m2: f32,
    /// How many organs it shows.
    pub organs: f32,
}

/// What a piece of mesh is, for whoever colours it.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(
    not(feature = "viewer"),
    expect(dead_code, reason = "only the window shows it")
)]
pub struct Piece {
    /// The substructure whose stem it is on.
    pub name: SubstructureId,
    /// The cycles since it was made.
    pub age_cycles: f32,
    /// Whether it is in a copy of the substructure that is picked out.
    pub is_lit: bool,
    /// The two colours of a leaf or a fruit.
    colours: Option<(Rgb, Rgb)>,
    quirk: f32,
}

fn rgb((r, g, b): Rgb) -> Vec3 {
    Vec3::new(r.into(), g.into(), b.into()) / 255.0
}

impl Piece {
    /// The natural colour of one of its vertices, in sRGB from 0 to 1.
    pub fn colour(&self, bark: &Bark, vertex: &super::Vertex) -> Vec3 {
        let [first, second] = self
            .colours
            .map_or([Vec3::ZERO; 2], |(first, second)| [first, second].map(rgb));
        let colour = match vertex.tissue {
            Tissue::Wood => {
                let radius_m = vertex.position.distance(vertex.spine);
                let limb =
                    rgb(bark.colours.0).lerp(rgb(bark.colours.1), ease(0.003, 0.035, radius_m));
                return limb.lerp(rgb(bark.colours.2), ease(0.07, 0.13, radius_m));
            }
            Tissue::Stem => rgb(bark.colours.0).midpoint(Vec3::new(0.45, 0.55, 0.25)),
            Tissue::Petal | Tissue::Fruit => first.lerp(second, ease(0.0, 0.6, vertex.uv.y)),
            _ => first.lerp(second, ease(0.0, 1.9, self.age_cycles + 0.45 * self.quirk)),
        };
        (colour * (1.0 + 0.07 * self.quirk)).min(Vec3::ONE)
    }
}

/// What is asked of one mesh.
#[derive(Clone, Copy, Debug)]
pub struct Order {
    /// The finest that can be seen.
    pub grain_m: f32,
    /// Whether all that the stem bears is wanted too.
    pub is_whole: bool,
    /// Whether it is inside a copy of the substructure that is picked out.
    pub is_lit: bool,
}

/// A copy of a substructure on its way into a mesh.
#[derive(Clone, Copy)]
struct Copy {
    place: Transform,
    key: Key,
    /// How many like it it stands for.
    weight: f32,
    is_lit: bool,
}

/// A grove's library, ready to be meshed.
pub struct Crown<'a> {
    grove: &'a Grove,
    /// The substructures, in the grove's order.
    pub entries: Vec<&'a Substructure>,
    /// What each amounts to.
    pub bulks: Vec<Bulk>,
    /// The leaf and the fruit, unless they are hidden.
    sprigs: [Option<Sprig>; 2],
    /// The physiological age and the birth of the substructure that is picked out.
    lit: Option<(u8, u16)>,
}

impl<'a> Crown<'a> {
    /// Measures a grove, with or without its leaves and its fruits.
    pub fn new(
        grove: &'a Grove,
        [has_leaves, has_fruits]: [bool; 2],
        lit: Option<(u8, u16)>,
    ) -> Self {
        let model = &grove.plan.model;
        let sprigs = [
            has_leaves.then(|| Sprig::leaf(model)),
            has_fruits.then(|| Sprig::fruit(model)),
        ];
        let mut crown = Self {
            grove,
            entries: grove.substructures().collect(),
            bulks: Vec::new(),
            sprigs,
            lit,
        };
        for place in 0..crown.entries.len() {
            crown.bulks.push(crown.bulk(place));
        }
        crown
    }

    fn plan(&self) -> &TreeSnapshot {
        &self.grove.plan
    }

    /// Whether a substructure is the one that is picked out.
    pub fn is_lit(&self, place: usize) -> bool {
        self.lit == Some((self.entries[place].name.age, self.entries[place].name.born))
    }

    /// What a substructure bears, each with its place in the library and its transform. A branch shrinks as it is shed.
    pub fn borne(&self, place: usize) -> impl Iterator<Item = (usize, Transform)> {
        self.entries[place].buds.iter().filter_map(|bud| {
            let shed_after = self.plan().model.ages[usize::from(bud.name.age)]
                .shape
                .shed_after;
            let left = shed_after.map_or(1.0, |cycles| {
                ease(
                    0.0,
                    1.0,
                    cycles as f32 - 1.0 + f32::from(bud.name.born) - self.plan().now,
                )
            });
            let transform = Transform::from_isometry(bud.place).with_scale(Vec3::splat(left));
            Some((
                self.grove.place_of(bud.name).filter(|_| left > 0.0)?,
                transform,
            ))
        })
    }

    /// The leaves and the fruits that an internode has now: each kind with its number and its size.
    fn organs(&self, internode: &Internode) -> impl Iterator<Item = (&Sprig, f32, f32)> {
        let plan = self.plan();
        let age_cycles = self.plan().now + 1.0 - f32::from(internode.cycle);
        let state =
            &plan.model.ages[usize::from(internode.age)].metamers[usize::from(internode.state)];
        let cohort = plan.cohorts[usize::from(internode.cycle)];
        self.sprigs
            .iter()
            .zip([state.leaves, state.fruits])
            .filter_map(move |(sprig, count)| {
                let sprig = sprig.as_ref().filter(|_| count > 0)?;
                let size = cohort.share.sqrt()
                    * cohort.grown.sqrt()
                    * ease(1.0, 0.2, age_cycles - f32::from(sprig.cycles));
                (size > 0.0).then_some((sprig, count as f32, size))
            })
    }

    fn bulk(&self, place: usize) -> Bulk {
        let mut bulk = Bulk::default();
        let mut spheres = Vec::new();
        for internode in &self.entries[place].stem {
            let mut reach_m = self.plan().radius_m(internode);
            bulk.area_m2 += 2.0 * reach_m * internode.length_m;
            bulk.organs += 1.0;
            for (sprig, count, size) in self.organs(internode) {
                bulk.area_m2 += count * size * size * sprig.area_m2;
                bulk.organs += count;
                reach_m = reach_m.max(size * sprig.reach_m);
            }
            spheres.push((internode.base, reach_m + internode.length_m));
        }
        for (borne, transform) in self.borne(place) {
            let own = self.bulks[borne];
            bulk.area_m2 += own.area_m2;
            bulk.organs += own.organs;
            spheres.push((transform * own.centre, own.radius_m));
        }
        let (low, high) = spheres
            .iter()
            .fold((Vec3::MAX, Vec3::MIN), |(low, high), &(at, radius)| {
                (low.min(at - radius), high.max(at + radius))
            });
        bulk.centre = low.midpoint(high);
        bulk.radius_m = spheres
            .iter()
            .map(|(at, radius_m)| at.distance(bulk.centre) + radius_m)
            .fold(0.0, f32::max);
        bulk
    }

    /// Shows `emit` the pieces of a substructure, in its own frame.
    pub fn mesh(&self, place: usize, order: Order, emit: &mut impl FnMut(&Mesh, Piece)) {
        let copy = Copy {
            place: Transform::IDENTITY,
            key: self.plan().key(self.entries[place].name),
            weight: 1.0,
            is_lit: order.is_lit,
        };
        self.add(place, copy, order, &mut Mesh::default(), emit);
    }

    fn add(
        &self,
        place: usize,
        mut copy: Copy,
        order: Order,
        scratch: &mut Mesh,
        emit: &mut impl FnMut(&Mesh, Piece),
    ) {
        copy.is_lit |= self.is_lit(place);
        let entry = self.entries[place];
        let age_cycles = self.plan().now + 1.0 - f32::from(entry.name.born);
        let piece = Piece {
            name: entry.name,
            age_cycles,
            is_lit: copy.is_lit,
            colours: None,
            quirk: 0.0,
        };
        if self.wood(entry, copy, order.grain_m, scratch).is_some() {
            emit(scratch, piece);
        }
        self.foliage(entry, (copy, piece), order.grain_m, scratch, emit);
        for (index, (borne, transform)) in
            (0..).zip(self.borne(place)).take_while(|_| order.is_whole)
        {
            let key = copy.key.child(index);
            let chance =
                (2.0 * copy.weight * self.bulks[borne].area_m2 / order.grain_m.powi(2)).min(1.0);
            if (key.unit() as f32) < chance {
                self.add(
                    borne,
                    Copy {
                        place: copy.place * transform,
                        key,
                        weight: copy.weight / chance,
                        ..copy
                    },
                    order,
                    scratch,
                    emit,
                );
            }
        }
    }

    /// Makes a mesh the tube of a stem, unless that is thinned out.
    fn wood(&self, entry: &Substructure, copy: Copy, grain_m: f32, mesh: &mut Mesh) -> Option<()> {
        let base_m = self.plan().radius_m(&entry.stem[0]);
        let last = entry.stem.last()?;
        let chance = copy.weight * base_m / (THINNEST * grain_m);
        Some(()).filter(|()| (copy.key.named("wood").unit() as f32) < chance)?;
        let widening = (THINNEST * grain_m / base_m).max(1.0);
        let scale = copy.place.scale.x;
        let mut rings = Vec::new();
        let mut rotation = copy.place.rotation;
        let mut since_m = f32::MAX;
        let is_trunk = entry.name.born == 1;
        let length_m: f32 = entry.stem.iter().map(|internode| internode.length_m).sum();
        let mut heights = Vec::new();
        let mut ring = |internode: &Internode, along_m: f32, girth: f32| {
            let heading = internode.rotation * Vec3::Y;
            let radius_m = self.plan().radius_m(internode);
            let centre = internode.base + heading * along_m;
            rotation = (Quat::from_rotation_arc(
                rotation * Vec3::Y,
                (copy.place.rotation * heading).normalize(),
            ) * rotation)
                .normalize();
            if is_trunk {
                heights.push(centre.y.max(0.0) / base_m);
            }
            rings.push(Ring {
                centre: copy.place * centre,
                rotation,
                radii: Vec2::splat(radius_m * girth * widening * scale),
                v: (centre.distance(entry.stem[0].base) / length_m.max(1e-6)).min(1.0),
                tissue: Tissue::Wood,
            });
        };
        // Where a trunk's foot can be made out, it has rings of its own.
        let foot: &[f32] = if is_trunk && base_m > grain_m {
            &FOOT_RINGS
        } else {
            &[]
        };
        let mut start_m = 0.0;
        for internode in &entry.stem {
            if since_m > 7.0 * grain_m {
                ring(internode, 0.0, 1.0);
                since_m = 0.0;
            }
            for along_m in foot.iter().map(|radii| radii * base_m - start_m) {
                if along_m > 0.0 && along_m < internode.length_m {
                    ring(internode, along_m, 1.0);
                }
            }
            since_m += internode.length_m;
            start_m += internode.length_m;
        }
        ring(last, last.length_m, 1.0);
        if self.plan().radius_m(last) > 0.5 * grain_m {
            // A thick end narrows into the limbs that spring from it.
            let radius_m = self.plan().radius_m(last);
            if radius_m > 2.0 * grain_m {
                ring(last, last.length_m + 0.5 * radius_m, 0.88);
                ring(last, last.length_m + radius_m, 0.55);
            }
            ring(last, last.length_m + 1.25 * radius_m, 0.0);
        }
        mesh.clear();
        let fineness = base_m / grain_m;
        let sides = (3.0 + 2.0 * fineness.sqrt() + 0.5 * fineness * f32::from(is_trunk)).min(32.0);
        mesh.add_tube(sides as usize, &rings);
        if is_trunk {
            flare(mesh, &heights, copy.key);
        }
        Some(())
    }

    fn foliage(
        &self,
        entry: &Substructure,
        (copy, piece): (Copy, Piece),
        grain_m: f32,
        mesh: &mut Mesh,
        emit: &mut impl FnMut(&Mesh, Piece),
    ) {
        for (index, internode) in (0..).zip(&entry.stem) {
            let key = copy.key.named("organs").child(index);
            for (sprig, count, size) in self.organs(internode) {
                let area_m2 = sprig.area_m2 * size * size;
                let wanted = (count * (copy.weight * area_m2 / grain_m.powi(2)).min(1.0))
                    .min(MOST_ON_A_METAMER);
                let shown = (wanted + key.unit() as f32) as u32;
                let template = sprig.mesh(grain_m / size);
                let scale = sprig.enlarged(copy.weight * count / wanted) * size;
                for organ in 0..shown {
                    let key = key.child(u64::from(organ) << 8 | sprig.cycles as u64 & 0xff);
                    let along_m = internode.length_m * (organ + 1) as f32 / shown as f32;
                    let rotation =
                        internode.rotation * sprig.rotation(GOLDEN_RAD * organ as f32, key);
                    let bark = internode.rotation
                        * Quat::from_rotation_y(GOLDEN_RAD * organ as f32)
                        * Vec3::X
                        * self.plan().radius_m(internode);
                    let translation =
                        internode.base + internode.rotation * Vec3::Y * along_m + 0.8 * bark;
                    let place = copy.place
                        * Transform {
                            translation,
                            rotation,
                            scale,
                        };
                    mesh.clone_from(template);
                    for vertex in &mut mesh.vertices {
                        vertex.position = place * vertex.position;
                        vertex.normal = place.rotation * vertex.normal;
                    }
                    let age_cycles = self.plan().now + 1.0 - f32::from(internode.cycle);
                    emit(
                        mesh,
                        Piece {
                            age_cycles,
                            colours: Some(sprig.colours),
                            quirk: 2.0 * key.unit() as f32 - 1.0,
                            ..piece
                        },
                    );
                }
            }
        }
    }
}
