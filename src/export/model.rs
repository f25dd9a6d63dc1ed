//! Plants as coloured triangles with named parts, and where their copies stand: what every mesh format is written from.

use std::ops::Range;

use bevy::ecs::entity::EntityHashMap;
use bevy::prelude::*;

use super::text::word;
use crate::input::tasks::in_parallel;
use crate::model::field::Field;
use crate::model::shape::{
    Crown, Detail, Form, Mesh, Order, Placement, PlantShape, RootForm, ShownBody, Tissue, Vertex,
    tissue_colour,
};
use crate::model::simulation::Simulation;
use crate::model::tree::Grove;

/// By detail: about how many organs a tree keeps, the rest being thinned out and their area made up.
const TREE_ORGANS: [f32; 3] = [150_000.0, 30_000.0, 5_000.0];

/// What goes into a mesh file.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct Scope {
    /// Writes each sample plant once, side by side, in place of the whole plots
    #[arg(long)]
    pub samples_only: bool,
    /// Adds the roots of the plants that have them
    #[arg(long)]
    pub roots: bool,
    /// How fine the meshes are [default: full; for OBJ and PLY, the finest that keeps to 3 million triangles]
    #[arg(long, value_enum, ignore_case = true)]
    pub detail: Option<Detail>,
}

/// An organ or, of roots and trees, all of one kind.
pub struct Part {
    /// Its name within its plant.
    pub name: String,
    /// Its kind.
    pub kind: &'static str,
    /// Its row in the organ table; 0 if it has none.
    pub label: u32,
    /// Its vertices.
    pub corners: Range<usize>,
    /// Its triangles.
    pub triangles: Range<usize>,
}

/// A vertex.
#[derive(Clone, Copy)]
pub struct Corner {
    /// Where it is.
    pub position: Vec3,
    /// A unit vector.
    pub normal: Vec3,
    /// In sRGB.
    pub colour: [u8; 3],
}

/// One distinct plant.
#[derive(Default)]
pub struct Shape {
    /// Its plot's name and its number.
    pub name: String,
    /// The vertices.
    pub corners: Vec<Corner>,
    /// The triangles.
    pub triangles: Vec<[u32; 3]>,
    /// Its parts; those of one kind follow one another.
    pub parts: Vec<Part>,
}

fn in_place(vertex: &Vertex) -> (Vec3A, Vec3A) {
    (vertex.position.into(), vertex.normal.into())
}

impl Shape {
    /// Empties it for another plant.
    fn begin(&mut self, name: String) {
        self.name = name;
        self.corners.clear();
        self.triangles.clear();
        self.parts.clear();
    }

    /// How far it reaches from its foot.
    pub fn reach_m(&self) -> f32 {
        self.corners
            .iter()
            .map(|corner| corner.position.xz().length_squared())
            .fold(0.0, f32::max)
            .sqrt()
    }

    /// Adds a mesh to the last part if that has the same name, and else as a new one.
    fn add(
        &mut self,
        (name, kind, label): (&str, &'static str, u32),
        mesh: &Mesh,
        place: impl Fn(&Vertex) -> (Vec3A, Vec3A),
        colour: impl Fn(&Vertex) -> Vec3,
    ) {
        if mesh.triangles.is_empty() {
            return;
        }
        let first = self.corners.len();
        let start = self.triangles.len();
        let mut last = (None, [0; 3]);
        self.corners.extend(mesh.vertices.iter().map(|vertex| {
            // Only a leaf's colour changes from side to side.
            let ring = Some((vertex.tissue, vertex.uv.y))
                .filter(|_| !matches!(vertex.tissue, Tissue::Blade | Tissue::Lamina));
            if ring.is_none() || ring != last.0 {
                last = (
                    ring,
                    (colour(vertex) * 255.0 + 0.5)
                        .to_array()
                        .map(|part| part as u8),
                );
            }
            let (position, normal) = place(vertex);
            Corner {
                position: position.into(),
                normal: normal.normalize_or(Vec3A::Y).into(),
                colour: last.1,
            }
        }));
        self.triangles.extend(
            mesh.triangles
                .iter()
                .map(|triangle| triangle.map(|index| first as u32 + index)),
        );
        let corners = first..self.corners.len();
        let triangles = start..self.triangles.len();
        match self
            .parts
            .last_mut()
            .filter(|part| label == 0 && part.name == name)
        {
            Some(part) => {
                part.corners.end = corners.end;
                part.triangles.end = triangles.end;
            }
            None => self.parts.push(Part {
                name: name.to_owned(),
                kind,
                label,
                corners,
                triangles,
            }),
        }
    }

    fn become_plant(
        &mut self,
        simulation: &Simulation,
        (plot, sample): (usize, usize),
        labels: &EntityHashMap<u32>,
        detail: Detail,
        has_roots: bool,
    ) {
        let plan = &simulation.scenario().plots[plot];
        let plant = simulation.plants(plot)[sample];
        let world = simulation.world();
        self.begin(format!("{}_{}", word(&plan.name), sample + 1));
        let posed = world
            .get::<PlantShape>(plant)
            .into_iter()
            .flat_map(|posed| &posed.organs);
        let mut organs: Vec<_> = posed.filter_map(|&organ| simulation.organ(organ)).collect();
        organs.sort_by_key(|found| found.organ.kind);
        for found in organs {
            let Ok((form, placement, ShownBody(body))) = world
                .entity(found.entity)
                .get_components::<(&Form, &Placement, &ShownBody)>()
            else {
                continue;
            };
            let quirk = 2.0 * found.organ.key.named("colour").unit() as f32 - 1.0;
            let turn = Mat3A::from_quat(placement.rotation);
            let name = word(&found.address(plot, sample).to_string());
            let place = |vertex: &Vertex| {
                // A blade that hangs to the ground lies on it.
                let lift_m = if form.is_blade() {
                    (0.003 - placement.origin.y - turn.row(1).dot(vertex.spine.into())).max(0.0)
                } else {
                    0.0
                };
                let origin = Vec3A::from(placement.origin) + Vec3A::Y * lift_m;
                (
                    origin + turn * Vec3A::from(vertex.position),
                    turn * Vec3A::from(vertex.normal),
                )
            };
            let colour = |vertex: &Vertex| {
                tissue_colour(&plan.cultivar.species.colours, body, vertex, quirk)
            };
            self.add(
                (&name, found.organ.kind.name(), labels[&found.entity]),
                &form.mesh(detail),
                place,
                colour,
            );
        }
        let mut mesh = Mesh::default();
        for form in simulation
            .roots(plant)
            .take_while(|_| has_roots)
            .filter_map(|root| RootForm::new(root, simulation.posed_gdd(plot)))
        {
            mesh.clear();
            form.add_to(&mut mesh);
            self.add(("roots", "root", 0), &mesh, in_place, |vertex| {
                form.colour(vertex.uv.y)
            });
        }
    }

    fn become_tree(&mut self, crown: &Crown, grove: &Grove, place: usize, detail: Detail) {
        self.begin(format!(
            "{}_{}",
            word(grove.plan.model.name()),
            crown.entries[place].name.variant + 1
        ));
        let order = Order {
            grain_m: (crown.bulks[place].area_m2 / detail.pick(TREE_ORGANS))
                .sqrt()
                .max(1e-3),
            is_whole: true,
            is_lit: false,
        };
        for kind in ["wood", "leaf", "fruit"] {
            crown.mesh(place, order, &mut |mesh, piece| {
                let has = |tissues: &[Tissue]| {
                    mesh.vertices
                        .last()
                        .is_some_and(|vertex| tissues.contains(&vertex.tissue))
                };
                let own = if has(&[Tissue::Wood]) {
                    "wood"
                } else if has(&[Tissue::Petal, Tissue::Fruit]) {
                    "fruit"
                } else {
                    "leaf"
                };
                if own == kind {
                    self.add((kind, kind, 0), mesh, in_place, |vertex| {
                        piece.colour(&grove.plan.model.bark, vertex)
                    });
                }
            });
        }
    }
}

type Maker<'a> = Box<dyn Fn(usize, &mut Shape) + Sync + 'a>;

/// Distinct plants that are meshed one at a time, and their copies.
pub struct PlantMeshes<'a> {
    /// Makes a shape into the plant of a number.
    pub make: Maker<'a>,
    /// Where the copies of each stand in the field.
    pub copies: Vec<Vec<Transform>>,
    /// At most how many parts they have in all.
    pub parts: usize,
}

impl<'a> PlantMeshes<'a> {
    /// The posed plants of a simulation.
    pub fn of_crop(simulation: &'a Simulation, scope: Scope, detail: Detail) -> Self {
        let labels = simulation.labels();
        let stands = Field::new(simulation.scenario()).stands;
        let samples: Vec<_> = (0..stands.len())
            .flat_map(|plot| (0..simulation.plants(plot).len()).map(move |sample| (plot, sample)))
            .collect();
        let mut copies = vec![Vec::new(); samples.len()];
        for (plot, stand) in stands
            .iter()
            .enumerate()
            .filter(|(plot, _)| !scope.samples_only && !simulation.plants(*plot).is_empty())
        {
            let first = samples.partition_point(|sample| sample.0 < plot);
            for spot in stand.spots(&stand.whole(), 1.0) {
                copies[first + spot.sample].push(
                    Transform::from_xyz(spot.position.x, 0.0, spot.position.y)
                        .with_rotation(crate::math::turn(Vec3::Y, spot.bearing_rad)),
                );
            }
        }
        let parts = labels.len() + samples.len();
        let make = move |index: usize, shape: &mut Shape| {
            shape.become_plant(simulation, samples[index], &labels, detail, scope.roots)
        };
        Self {
            make: Box::new(make),
            copies,
            parts,
        }
    }

    /// The trees of a grove.
    pub fn of_trees(grove: &'a Grove, detail: Detail) -> Self {
        let mut by_place = std::collections::BTreeMap::<usize, Vec<Transform>>::new();
        for (place, tree) in grove
            .trees()
            .filter_map(|(name, tree)| Some((grove.place_of(name)?, tree)))
        {
            by_place.entry(place).or_default().push(tree);
        }
        let (crown, (places, copies)): (_, (Vec<_>, Vec<_>)) = (
            Crown::new(grove, [true; 2], None),
            by_place.into_iter().unzip(),
        );
        let parts = 3 * places.len();
        Self {
            make: Box::new(move |index, shape| {
                shape.become_tree(&crown, grove, places[index], detail)
            }),
            copies,
            parts,
        }
    }
}

/// Places for plants side by side, none of which reaches further than `reach_m`.
pub fn side_by_side(plants: usize, reach_m: f32) -> impl Iterator<Item = Vec3> {
    let gap_m = 2.0 * reach_m.max(0.05);
    let columns = (plants as f32).sqrt().ceil() as usize;
    (0..plants).map(move |index| {
        Vec3::new((index % columns) as f32, 0.0, -((index / columns) as f32)) * gap_m
    })
}

/// Distinct plants, all meshed, and their copies.
pub struct Model {
    /// The plants.
    pub shapes: Vec<Shape>,
    copies: Vec<Vec<Transform>>,
}

impl Model {
    /// Meshes them on all cores.
    pub fn new(
        PlantMeshes {
            make, mut copies, ..
        }: PlantMeshes,
        scope: Scope,
    ) -> Self {
        let shapes = in_parallel(copies.len(), |index| {
            let mut shape = Shape::default();
            make(index, &mut shape);
            shape
        });
        if scope.samples_only {
            let reach_m = shapes.iter().map(Shape::reach_m).fold(0.0, f32::max);
            copies = side_by_side(shapes.len(), reach_m)
                .map(|place| vec![Transform::from_translation(place)])
                .collect();
        }
        let (shapes, copies) = shapes
            .into_iter()
            .zip(copies)
            .filter(|(shape, _)| !shape.parts.is_empty())
            .unzip();
        Self { shapes, copies }
    }

    /// Each standing plant.
    pub fn standing(&self) -> impl Iterator<Item = (&Shape, &Transform)> {
        self.shapes
            .iter()
            .zip(&self.copies)
            .flat_map(|(shape, copies)| copies.iter().map(move |copy| (shape, copy)))
    }

    /// The sum of something over the standing plants.
    pub fn total(&self, each: impl Fn(&Shape) -> usize) -> usize {
        self.shapes
            .iter()
            .zip(&self.copies)
            .map(|(shape, copies)| each(shape) * copies.len())
            .sum()
    }

    /// What it holds.
    pub fn tally(&self) -> Tally {
        Tally {
            plants: self.total(|_| 1),
            distinct: self.shapes.len(),
            triangles: self.total(|shape| shape.triangles.len()),
        }
    }

    /// The kinds of part, in order of name.
    pub fn kinds(&self) -> Vec<&'static str> {
        let kinds: std::collections::BTreeSet<_> = self
            .shapes
            .iter()
            .flat_map(|shape| &shape.parts)
            .map(|part| part.kind)
            .collect();
        kinds.into_iter().collect()
    }
}

/// What a mesh file holds.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// Standing plants.
    pub plants: usize,
    /// Distinct plants.
    pub distinct: usize,
    /// The triangles of the standing plants.
    pub triangles: usize,
}
