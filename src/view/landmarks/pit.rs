//! A soil pit: walls that show the plot's horizons and water, steps, rails and a depth tape. It is
//! made in its own frame, with the middle of the top of its face at the origin and Z towards its steps.

use std::sync::Arc;

use bevy::prelude::*;

use super::prop::{Prop, TIMBER, bumps};
use crate::math::{Key, ease, mix};
use crate::model::plant::PlotSoil;
use crate::model::scenario::SoilPit;
use crate::view::bake::BakedMesh;
use crate::view::material::Material;
use crate::view::signs::TAPE_SHARE;

/// Dry soil: humus, a weathered subsoil, and the parent material (assumed).
const HUMUS: Vec3 = Vec3::new(0.26, 0.215, 0.175);
const SUBSOIL: Vec3 = Vec3::new(0.51, 0.39, 0.27);
const PARENT: Vec3 = Vec3::new(0.62, 0.54, 0.42);
/// The organic nitrogen of a soil that is all humus in colour, in kg per hectare and cm: about 1.2% of carbon.
const DARKEST_KG_HA_CM: f32 = 160.0;
/// The walls are cut back from the edge by up to this.
const RELIEF_M: f32 = 0.035;

/// The colour of the soil at a depth: darker with organic matter, and with water.
pub fn soil_colour(ground: &PlotSoil, depth_m: f32) -> Vec3 {
    let depth_cm = 100.0 * f64::from(depth_m);
    let index = (ground
        .soil
        .partition_point(|slice| slice.bottom_cm < depth_cm))
    .min(ground.soil.len() - 1);
    let slice = &ground.soil[index];
    let organic =
        (slice.nitrogen.organic / (slice.bottom_cm - slice.top_cm)) as f32 / DARKEST_KG_HA_CM;
    let dry = PARENT
        .lerp(SUBSOIL, ease(0.12, 0.45, organic))
        .lerp(HUMUS, ease(0.3, 1.0, organic));
    let wetness = ground.water.wetness(&ground.soil, index) as f32;
    dry * mix(1.1, 0.72, wetness / 1.2)
}

fn in_frame(pit: &SoilPit, mesh: BakedMesh) -> Prop {
    Prop {
        mesh: Arc::new(mesh),
        foot: pit.face,
        facing: pit.outward,
    }
}

/// Its walls, its floor and its treads, as the soil now is.
pub fn earth(pit: &SoilPit, ground: &PlotSoil) -> Prop {
    let mut mesh = BakedMesh::default();
    let half_m = pit.width_m / 2.0;
    let walls = [
        (Vec3::NEG_X * half_m, Vec3::X * pit.width_m, Vec3::Z, 0.04),
        (
            Vec3::NEG_X * half_m,
            Vec3::Z * pit.length_m(),
            Vec3::X,
            0.08,
        ),
        (
            Vec3::X * half_m,
            Vec3::Z * pit.length_m(),
            Vec3::NEG_X,
            0.08,
        ),
    ];
    for (start, along, front, cell_m) in walls {
        // Walls run on past the corners, where they are cut back.
        let beyond = along.normalize() * 2.0 * RELIEF_M;
        let [columns, rows] = [along.length(), pit.depth_m].map(|metres| (metres / cell_m).ceil());
        let row = |row: u16| {
            let point = |column: u16| {
                let top = start - beyond + (along + 2.0 * beyond) * f32::from(column) / columns;
                wall_point(
                    ground,
                    top,
                    (pit.depth_m + 0.03) * f32::from(row) / rows,
                    front,
                )
            };
            (0..=columns as u16).map(point).collect()
        };
        mesh.add_sheet(
            &Vec::from_iter((0..=rows as u16).map(row)),
            front,
            Material::Earth,
        );
    }
    for step in 0..pit.risers() {
        let far_m = SoilPit::FLOOR_M + SoilPit::TREAD_M * f32::from(step);
        let near_m = if step == 0 {
            -2.0 * RELIEF_M
        } else {
            far_m - SoilPit::TREAD_M
        };
        let height_m = pit.floor_m(far_m - 0.01);
        let colour = soil_colour(ground, -height_m).lerp(SUBSOIL, 0.3) * (0.9 + 0.1 * height_m);
        let row = |(share, shade): (f32, f32)| {
            let point = |(side, dim): (f32, f32)| {
                let at = Vec3::new(
                    side * (half_m + RELIEF_M),
                    height_m,
                    mix(near_m, far_m + 0.02, share),
                );
                (at, colour * shade * dim)
            };
            [(-1.0, 0.7), (-0.75, 1.0), (0.75, 1.0), (1.0, 0.7)]
                .map(point)
                .to_vec()
        };
        let first = if step == 0 { 0.7 } else { 1.0 };
        mesh.add_sheet(
            &[(0.0, first), (0.25, 1.0), (0.7, 1.0), (1.0, 0.75)].map(row),
            Vec3::Y,
            Material::Earth,
        );
    }
    add_lumps(&mut mesh, pit, ground);
    in_frame(pit, mesh)
}

/// A point of a wall with its colour. Horizons wave and are mottled, and less sky reaches the depths.
fn wall_point(ground: &PlotSoil, top: Vec3, depth_m: f32, front: Vec3) -> (Vec3, Vec3) {
    let at = Vec2::new(top.x + top.z * top.x.signum(), depth_m);
    // Crumbs in the topsoil, and upright prisms below it.
    let peds = bumps(
        at * Vec2::new(1.0, mix(1.0, 0.4, ease(0.2, 0.5, depth_m))),
        0.075,
    );
    let hollow = (0.5 + 0.3 * peds + 0.2 * bumps(at, 0.4)) * ease(0.0, 0.04, depth_m);
    let wave_m =
        (0.05 * bumps(at, 0.55) + 0.035 * bumps(at * Vec2::new(1.0, 0.4), 0.09)) * (0.5 + depth_m);
    let colours = [-0.03, 0.0, 0.03].map(|blur_m| soil_colour(ground, depth_m + wave_m + blur_m));
    let shade = (1.1 - 0.25 * hollow + 0.05 * bumps(at, 0.23)) * (1.0 - 0.08 * depth_m);
    (
        top.with_y(-depth_m) - front * RELIEF_M * hollow,
        colours.iter().sum::<Vec3>() * shade / 3.0,
    )
}

/// Stones in the face, crumbs at its foot, and clods along the rim.
fn add_lumps(mesh: &mut BakedMesh, pit: &SoilPit, ground: &PlotSoil) {
    let mut random = Key::new(0).named("pit").stream();
    let half_m = pit.width_m / 2.0;
    for lump in 0..200u8 {
        let across_m = half_m * random.signed();
        let share = random.unit() as f32;
        let radius_m = 0.012 + 0.03 * (random.unit() as f32).powi(3);
        let earth = |depth_m| (Material::Earth, 1.1 * soil_colour(ground, depth_m));
        let (centre, finish) = match lump {
            ..26 => {
                let depth_m = pit.depth_m * mix(0.25, 1.0, share.sqrt());
                (
                    Vec3::new(across_m, -depth_m, -0.5 * RELIEF_M),
                    (Material::Gravel, Vec3::new(0.6, 0.57, 0.52)),
                )
            }
            26..80 => (
                Vec3::new(across_m, -pit.depth_m, 0.35 * share * share),
                earth(random.unit() as f32),
            ),
            80..130 => (Vec3::new(across_m, 0.0, -0.02 * share), earth(0.0)),
            _ => (
                Vec3::new(
                    (half_m + 0.02).copysign(across_m),
                    0.0,
                    share * pit.length_m(),
                ),
                earth(0.0),
            ),
        };
        mesh.add_lump(centre, radius_m, finish);
    }
}

/// The boards of its steps, its rails and its tape.
pub fn fittings(pit: &SoilPit) -> Prop {
    let mut mesh = BakedMesh::default();
    let riser_m = pit.depth_m / f32::from(pit.risers());
    for step in 0..pit.risers() {
        let from_face_m = SoilPit::FLOOR_M + SoilPit::TREAD_M * f32::from(step);
        let centre = Vec3::new(
            0.0,
            pit.floor_m(from_face_m - 0.01) + riser_m / 2.0,
            from_face_m + 0.02,
        );
        let size = Vec3::new(pit.width_m + 2.0 * RELIEF_M, riser_m + 0.02, 0.05);
        let weathered = TIMBER.1 * (0.95 + 0.1 * bumps(centre.yz(), 0.1));
        mesh.add_block(centre, size, Quat::IDENTITY, (TIMBER.0, weathered));
    }
    for side in [-1.0, 1.0] {
        let line = [0.3, pit.length_m()].map(|z| Vec2::new(side * (pit.width_m / 2.0 + 0.16), z));
        mesh.add_fence(&line, 0.85);
    }
    for band in 0..(10.0 * pit.depth_m).ceil() as u8 {
        let centre = Vec3::new(
            TAPE_SHARE * pit.width_m,
            -0.1 * f32::from(band) - 0.05,
            0.05,
        );
        let colour =
            [Vec3::new(0.93, 0.92, 0.88), Vec3::new(0.78, 0.14, 0.1)][usize::from(band % 2)];
        mesh.add_block(
            centre,
            Vec3::new(0.05, 0.1, 0.004),
            Quat::IDENTITY,
            (Material::Paint, colour),
        );
    }
    in_frame(pit, mesh)
}
