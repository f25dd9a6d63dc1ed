//! The bank of earth that holds the water in a flooded plot.

use bevy::prelude::*;

use super::prop::{GRASS, Prop, bumps, raised};
use super::scatter::Scatter;
use crate::model::field::FieldLayout;
use crate::view::bake::BakedMesh;
use crate::view::material::Material;

const WET_EARTH: Vec3 = Vec3::new(0.2, 0.165, 0.13);
const DRY_EARTH: Vec3 = Vec3::new(0.33, 0.28, 0.22);
/// From the plot's edge to the middle of the crest.
const CREST_M: f32 = 0.33;
/// The most cross-sections on one side of a plot.
const MOST_SECTIONS: f32 = 300.0;

pub struct Bund {
    pub height_m: f32,
    pub bank: Prop,
    pub grass: Scatter,
}

impl Bund {
    /// The height that holds a pond, in steps of 2 cm (assumed).
    pub fn height_for(pond_mm: f64) -> f32 {
        ((pond_mm as f32 + 80.0) / 20.0).ceil().max(9.0) * 0.02
    }

    /// Around a plot, but for where a pit is dug.
    pub fn new(field: &FieldLayout, plot: usize, height_m: f32) -> Self {
        let area = field.stands[plot].area;
        let is_clear = |at: Vec2| field.ground_m(at) == 0.0;
        // The distance from the plot, the share of the height, and the colour.
        let inner = [
            (0.05, -0.1, WET_EARTH),
            (0.14, 0.55, WET_EARTH),
            (0.21, 0.93, DRY_EARTH),
        ];
        let crest = [
            (0.21, 0.93, GRASS.midpoint(DRY_EARTH)),
            (CREST_M, 1.05, GRASS),
            (0.46, 0.9, GRASS),
        ];
        let outer = [
            (0.46, 0.9, GRASS.midpoint(DRY_EARTH)),
            (0.55 + 0.05 * height_m, 0.45, DRY_EARTH),
            (0.66 + 0.12 * height_m, -0.1, DRY_EARTH),
        ];
        let mut mesh = BakedMesh::default();
        let sections = sections(area);
        let runs = sections.split(|&(edge, way)| !is_clear(edge + way * CREST_M));
        for run in runs.filter(|run| run.len() > 1) {
            for (outline, material) in [
                (inner, Material::Earth),
                (crest, Material::Turf),
                (outer, Material::Earth),
            ] {
                let section = |&(edge, way): &(Vec2, Vec2)| {
                    let point = |(out_m, share, colour): (f32, f32, Vec3)| {
                        let at = edge + way * out_m;
                        let astray_m = 0.025 * bumps(at, 0.21) + 0.03 * bumps(edge, 1.3);
                        let top_m = height_m + 0.014 * bumps(at, 0.33) + 0.018 * bumps(edge, 1.9);
                        (
                            raised(at + way * astray_m, share * top_m),
                            colour * (1.0 + 0.12 * bumps(at, 0.6)),
                        )
                    };
                    outline.map(point).to_vec()
                };
                mesh.add_sheet(&Vec::from_iter(run.iter().map(section)), Vec3::Y, material);
            }
        }
        let lines = [CREST_M - 0.02, CREST_M + 0.07]
            .into_iter()
            .flat_map(|out_m| sides(area.inflate(out_m)));
        Self {
            height_m,
            bank: Prop::in_place(mesh),
            grass: Scatter::grass(lines, height_m, is_clear),
        }
    }
}

/// The ends of each side, in order round an area.
fn sides(Rect { min, max }: Rect) -> [(Vec2, Vec2); 4] {
    let corners = [min, Vec2::new(max.x, min.y), max, Vec2::new(min.x, max.y)];
    [0, 1, 2, 3].map(|side| (corners[side], corners[(side + 1) % 4]))
}

/// Points once round the edge of an area, each with the way outwards, which at a corner is its mitre.
fn sections(area: Rect) -> Vec<(Vec2, Vec2)> {
    let mut sections = Vec::new();
    for (from, to) in sides(area) {
        let along = (to - from).normalize();
        let outward = -along.perp();
        let steps = (from.distance(to) / 0.2).ceil().min(MOST_SECTIONS);
        sections.push((from, 0.88 * (outward - along)));
        sections.extend(
            (0..=steps as u16).map(|step| (from.lerp(to, f32::from(step) / steps), outward)),
        );
    }
    sections.push(sections[0]);
    sections
}
