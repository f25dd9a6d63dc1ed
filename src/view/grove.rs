//! From a grove to a frame. Each tree is taken apart only as far as the eye can tell, and the parts are instanced.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};

use super::bake::{Baked, Corner, HIGHLIGHT};
use super::compose::{Batch, Bed, Scenery};
use super::instances::Frustum;
use super::look::{ColourBy, Paint, Parts};
use super::sky::{Daylight, Globals, ShadowView};
use super::{Eye, Frame, Framing, Look, Setting};
use crate::math::ease;
use crate::model::environment::sun;
use crate::model::shape::{Crown, Order, Tissue, Vertex};
use crate::model::tree::{Grove, Name, TreeModel};

/// The latitude and the day of the year whose sun a grove stands in.
const SUMMER: (f64, f64) = (46.0, 140.0);
/// By quality: the finest that is drawn, in pixels of a picture 720 high.
const GRAIN_PX: [f32; 4] = [4.0, 2.7, 1.7, 1.0];
/// A substructure with more organs to show than this is taken apart, unless it is far enough to have one grain.
const MOST_ORGANS: f32 = 1500.0;
/// By quality: the organs that a frame may show before its grain is made coarser.
const FRAME_ORGANS: [f32; 4] = [2.2e5, 6e5, 1.6e6, 6e6];

/// A copy of a substructure: `Placed` in `shaders/trees.wgsl`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Placed {
    origin: [f32; 3],
    scale: f32,
    rotation: [f32; 4],
    /// X and Z of its tree's foot, and that tree's size.
    tree: [f32; 3],
}

/// A place in the library, a grain as a power of √2, whether all that it bears is in it, and whether it is lit.
type MeshKey = (usize, i16, bool, bool);

fn level(grain_m: f32) -> i16 {
    (2.0 * grain_m.max(1e-4).log2()).round() as i16
}

fn grain_m(level: i16) -> f32 {
    (f32::from(level) / 2.0).exp2()
}

/// Composes the frames of a grove, and keeps its meshes for as long as it does not change.
#[derive(Default)]
pub struct GroveComposer {
    of: Option<(Arc<TreeModel>, f32, Paint)>,
    meshes: HashMap<MeshKey, Arc<Baked>>,
}

/// Chooses the copies that one eye sees.
struct Chooser<'a> {
    crown: &'a Crown<'a>,
    frustum: Frustum,
    eye: Vec3,
    /// The grain, one metre away.
    grain_rad: f32,
    chosen: BTreeMap<MeshKey, Vec<Placed>>,
    organs: f32,
    most_organs: f32,
}

fn placed(transform: Transform, tree: &Transform) -> Placed {
    let tree = [tree.translation.x, tree.translation.z, tree.scale.x];
    Placed {
        origin: transform.translation.into(),
        scale: transform.scale.x,
        rotation: transform.rotation.into(),
        tree,
    }
}

impl Chooser<'_> {
    fn choose(&mut self, place: usize, transform: Transform, tree: &Transform, is_lit: bool) {
        let bulk = self.crown.bulks[place];
        let (centre, radius_m) = (transform * bulk.centre, bulk.radius_m * transform.scale.x);
        if self.organs > self.most_organs || !self.frustum.meets_sphere(centre, radius_m) {
            return;
        }
        let distance_m = centre.distance(self.eye);
        let level =
            level(self.grain_rad * (distance_m - 0.5 * radius_m).max(0.25 * radius_m).max(0.3));
        let organs = (bulk.area_m2 / grain_m(level).powi(2)).min(bulk.organs);
        let is_whole =
            organs < MOST_ORGANS * (0.25 * distance_m / radius_m).powi(2).min(6.0) || organs < 60.0;
        self.chosen
            .entry((place, level, is_whole, is_lit))
            .or_default()
            .push(placed(transform, tree));
        self.organs += if is_whole { organs + 4.0 } else { 30.0 };
        for (borne, own) in self.crown.borne(place).take_while(|_| !is_whole) {
            self.choose(
                borne,
                transform * own,
                tree,
                is_lit || self.crown.is_lit(place),
            );
        }
    }
}

impl GroveComposer {
    fn crown<'a>(&mut self, grove: &'a Grove, paint: &Paint) -> Crown<'a> {
        let plan = &grove.plan;
        if !self.of.as_ref().is_some_and(|(model, now, known)| {
            Arc::ptr_eq(model, &plan.model) && *now == plan.now && known == paint
        }) {
            *self = Self {
                of: Some((plan.model.clone(), plan.now, paint.clone())),
                ..default()
            };
        }
        let has_leaves = matches!(paint.parts, Parts::All | Parts::Branches);
        Crown::new(
            grove,
            [has_leaves, matches!(paint.parts, Parts::All | Parts::Fruit)],
            paint.lit,
        )
    }

    fn mesh(
        &mut self,
        grove: &Grove,
        crown: &Crown,
        key @ (place, level, is_whole, is_lit): MeshKey,
        paint: &Paint,
    ) -> Arc<Baked> {
        let bake = || {
            let (mut baked, model) = (Baked::default(), &grove.plan.model);
            crown.mesh(
                place,
                Order {
                    grain_m: grain_m(level),
                    is_whole,
                    is_lit,
                },
                &mut |mesh, piece| {
                    let corner = |vertex: &Vertex| {
                        let meant = paint.colour_by.of_tree(
                            vertex.tissue,
                            piece.name.age.into(),
                            piece.age_cycles / model.last_cycle() as f32,
                        );
                        let colour = meant.unwrap_or_else(|| piece.colour(&model.bark, vertex));
                        let (thinness, along) = match vertex.tissue {
                            Tissue::Wood => (
                                0.0,
                                model.bark.furrows
                                    * ease(0.005, 0.12, vertex.position.distance(vertex.spine))
                                        .max(0.2),
                            ),
                            Tissue::Lamina => (1.0, -vertex.uv.y.max(0.001)),
                            Tissue::Blade => (0.8, 0.0),
                            Tissue::Petal => (0.3, 0.0),
                            _ => (0.0, 0.0),
                        };
                        let colour = colour.lerp(HIGHLIGHT, 0.9 * f32::from(piece.is_lit));
                        Corner::new(
                            &Vertex {
                                spine: vertex.position,
                                ..*vertex
                            },
                            along,
                            colour.extend(thinness),
                        )
                    };
                    baked.extend(mesh.vertices.iter().map(corner), &mesh.triangles);
                },
            );
            Arc::new(baked)
        };
        self.meshes.entry(key).or_insert_with(bake).clone()
    }

    /// A whole substructure as one coarse mesh, which casts its shadow and gives its bounds.
    fn outline(
        &mut self,
        grove: &Grove,
        crown: &Crown,
        place: usize,
        look: &Look,
    ) -> (Arc<Baked>, f32) {
        let organs = [2500.0, 7000.0, 20_000.0, 60_000.0][look.quality as usize]
            / (grove.plan.model.grove.trees as f32 / 30.0).max(1.0);
        let level = level((crown.bulks[place].area_m2 / organs).sqrt());
        (
            self.mesh(grove, crown, (place, level, true, false), &look.paint),
            grain_m(level),
        )
    }

    /// What the cameras have to make room for.
    pub fn setting(&mut self, grove: &Grove, look: &Look) -> Setting {
        let crown = self.crown(grove, &look.paint);
        let lone = standing(grove, &look.paint.framing)
            .first()
            .map(|&(place, _)| self.outline(grove, &crown, place, look).0.bounds);
        let (low, high) = lone
            .filter(|(low, high)| low != high)
            .unwrap_or((Vec3::splat(-0.05), Vec3::splat(0.1)));
        let reach_m = low.abs().max(high.abs()).xz().max_element();
        let bounds = grove
            .trees()
            .fold(Rect::EMPTY, |bounds, (_, tree)| {
                bounds.union_point(tree.translation.xz())
            })
            .inflate(reach_m);
        // One stands back from a grove, and walks past a lone tree.
        let aside_m = if grove.plan.model.grove.trees == 1 {
            0.5 * reach_m
        } else {
            0.0
        };
        let first = Rect::new(aside_m, bounds.min.y, aside_m, bounds.max.y + 0.55 * high.y);
        let lone = (
            Vec3::new(low.x, low.y.min(0.0), 0.3 * low.z),
            Vec3::new(high.x, high.y, 0.3 * high.z),
        );
        Setting {
            bounds,
            first,
            height_m: 1.1 * high.y,
            lone,
            gaze: 0.24,
        }
    }

    /// The frame of a grove as it now is.
    pub fn compose(&mut self, grove: &Grove, eye: Eye, size: UVec2, look: &Look) -> Frame {
        let (crown, trees, mut frame) = (
            self.crown(grove, &look.paint),
            standing(grove, &look.paint.framing),
            Frame::empty(eye, size, look),
        );
        let (quality, mut coarsening) = (look.quality as usize, 1.0);
        let chosen = loop {
            let grain_rad = coarsening * GRAIN_PX[quality] * 2.0 * eye.half_extent(1.0).y
                / (size.y as f32).max(360.0);
            let frustum = Frustum::new(&eye, frame.aspect());
            let mut chooser = Chooser {
                crown: &crown,
                frustum,
                eye: eye.position,
                grain_rad,
                chosen: default(),
                organs: 0.0,
                most_organs: FRAME_ORGANS[quality],
            };
            trees
                .iter()
                .for_each(|(place, tree)| chooser.choose(*place, *tree, tree, false));
            if chooser.organs <= chooser.most_organs || coarsening > 1e3 {
                break chooser.chosen;
            }
            coarsening *= 1.25;
        };
        let mut add = |mesh: Arc<Baked>, copies: &[Placed], casts: bool| {
            let (range, none) = (
                frame.copies.len() as u32..(frame.copies.len() + copies.len()) as u32,
                0..0,
            );
            let (seen, casting) = if casts { (none, range) } else { (range, none) };
            frame.batches.push(Batch {
                plot: 0,
                plant: 0,
                caster: mesh.clone(),
                mesh,
                seen,
                casting,
            });
            frame.copies.extend(copies);
        };
        // A walker leaves meshes behind at every step.
        if self
            .meshes
            .values()
            .map(|mesh| mesh.triangles.len())
            .sum::<usize>()
            > 4 * FRAME_ORGANS[quality] as usize
        {
            self.meshes.retain(|key, _| chosen.contains_key(key));
        }
        // The finest are the nearest, and hide the rest early.
        let mut chosen: Vec<_> = chosen.into_iter().collect();
        chosen.sort_by_key(|((_, level, ..), _)| *level);
        chosen.iter().for_each(|(key, copies)| {
            add(self.mesh(grove, &crown, *key, &look.paint), copies, false)
        });
        let (mut ground, mut bounds, mut slack_m) =
            (Rect::EMPTY, (Vec3::ZERO, Vec3::splat(0.01)), 0.0);
        for (place, tree) in &trees {
            let (outline, grain_m) = self.outline(grove, &crown, *place, look);
            (bounds, slack_m) = (
                (
                    bounds.0.min(outline.bounds.0),
                    bounds.1.max(outline.bounds.1),
                ),
                0.9 * grain_m,
            );
            ground = ground.union_point(tree.translation.xz());
            add(outline, &[placed(*tree, tree)], true);
        }
        let area_m2 = trees
            .first()
            .map_or(0.0, |(place, _)| crown.bulks[*place].area_m2);
        surround(
            &mut frame,
            look,
            Extent {
                ground: if trees.is_empty() { default() } else { ground },
                bounds,
                area_m2,
                slack_m,
            },
        );
        frame
    }
}

/// The size of what a frame holds.
struct Extent {
    /// The feet of the trees.
    ground: Rect,
    /// A box around any one of them.
    bounds: (Vec3, Vec3),
    /// The area of the organs of one.
    area_m2: f32,
    /// How far the meshes that cast shadows stray from those seen.
    slack_m: f32,
}

/// Gives a frame its ground, its sun and its shadows.
fn surround(
    frame: &mut Frame,
    look: &Look,
    Extent {
        ground,
        bounds: (low, high),
        area_m2,
        slack_m,
    }: Extent,
) {
    let (reach_m, is_alone) = (
        low.abs().max(high.abs()).xz().max_element(),
        matches!(look.paint.framing, Framing::Substructure(_)),
    );
    let sun = if is_alone {
        frame.eye.lamp()
    } else {
        sun::direction(SUMMER.0, SUMMER.1, look.hour.into())
    };
    let area_index = (area_m2 / (2.0 * reach_m * reach_m)).min(5.0);
    if !is_alone {
        frame.beds.push(Bed::under_trees(
            ground.inflate(reach_m),
            0.3 * area_index,
            high.y,
        ));
    }
    frame.scenery = Scenery::Grove(Vec4::new(high.y, reach_m, area_index, 0.0));
    frame.shadow_texels = look.quality.shadow_texels().max(1024);
    let radius_m = 1.15
        * (ground.half_size() + reach_m)
            .extend((high.y - low.y) / 2.0)
            .length();
    let centre = Vec3::new(ground.center().x, high.y.midpoint(low.y), ground.center().y);
    let shadows = Some(ShadowView {
        texels: frame.shadow_texels,
        centre,
        radius_m,
        reach_m: f32::MAX,
        slack_m,
    });
    frame.globals = Globals::new(
        frame,
        look,
        Daylight {
            sun,
            exposure: 1.15,
            shadows,
        },
        Rect::from_center_size(Vec2::splat(1e5), Vec2::ZERO),
    );
}

/// The places in the library of what is in the picture, each with its transform.
fn standing(grove: &Grove, framing: &Framing) -> Vec<(usize, Transform)> {
    let alone = |name| {
        grove
            .place_of(name)
            .map(|place| (place, Transform::IDENTITY))
    };
    match *framing {
        Framing::Field => grove
            .trees()
            .filter_map(|(name, tree)| Some((grove.place_of(name)?, tree)))
            .collect(),
        Framing::Substructure((age, born)) => (0..grove.plan.model.variants)
            .find_map(|variant| alone(Name { age, variant, born }))
            .into_iter()
            .collect(),
        _ => alone(Name::tree(0)).into_iter().collect(),
    }
}

impl ColourBy {
    /// Whether it can colour a tree.
    pub fn suits_trees(self) -> bool {
        matches!(self, Self::Natural | Self::Organ | Self::Age | Self::Order)
    }

    fn of_tree(self, tissue: Tissue, physiological_age: usize, share_of_life: f32) -> Option<Vec3> {
        let class = match (self, tissue) {
            (Self::Age, _) => return Some(Self::ramp(share_of_life)),
            (Self::Order, _) => physiological_age,
            (Self::Organ, Tissue::Wood) => 2,
            (Self::Organ, Tissue::Petal | Tissue::Fruit) => 4,
            (Self::Organ, _) => 0,
            _ => return None,
        };
        Some(Vec3::from(Self::class_colour(class).map(f32::from)) / 255.0)
    }

    /// What each colour of a tree means.
    pub fn tree_legend(self, model: &TreeModel) -> Vec<([u8; 3], String)> {
        let ramp = |stop: u8| {
            let share = f32::from(stop) / 4.0;
            (
                (255.0 * Self::ramp(share))
                    .to_array()
                    .map(|part| part as u8),
                format!("{:.1} cycles old", share * model.last_cycle() as f32),
            )
        };
        match self {
            Self::Age => (0..5).rev().map(ramp).collect(),
            Self::Order => (0..model.ages.len())
                .map(|age| {
                    (
                        Self::class_colour(age),
                        format!("physiological age {}", age + 1),
                    )
                })
                .collect(),
            Self::Organ => [(2, "wood"), (0, "leaf"), (4, "flower or cone")]
                .map(|(class, name)| (Self::class_colour(class), name.to_owned()))
                .into(),
            _ => Vec::new(),
        }
    }
}
