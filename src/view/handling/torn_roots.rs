//! The roots that come out of the ground with a plant.

use bevy::prelude::*;

use crate::model::plant::{Origin, Root, Roots};
use crate::model::shape::{Mesh, RootForm};
use crate::model::simulation::Simulation;
use crate::view::bake::{BakedMesh, BakedOrgan, PackedVertex};
use crate::view::material::Material;

/// Bakes what is left of a sample plant's roots. A plant that grows none borrows those of a rooted
/// sample of its plot.
pub fn bake(simulation: &Simulation, plot: usize, plant: usize) -> BakedMesh {
    let mut baked = BakedMesh::default();
    let rooted = simulation.rooted_plants(plot);
    let Some(&plant) = rooted.get(plant % rooted.len().max(1)) else {
        return baked;
    };
    let gdd = simulation.posed_gdd(plot);
    let entities = simulation.children::<Roots>(plant);
    let mut kept_cm = vec![0.0; entities.len()];
    let mut mesh = Mesh::default();
    for (&entity, root) in entities.iter().zip(simulation.roots(plant)) {
        let is_attached = match root.origin {
            Origin::Root(parent) => root.base_cm < kept_cm[parent],
            _ => true,
        };
        if !is_attached {
            continue;
        }
        let length_cm = root.length_cm(gdd).max(1e-6);
        let share = (f64::from(tears_at_cm(root)) / length_cm).min(1.0);
        let stump = Root {
            final_cm: share * root.final_cm,
            ..root.clone()
        };
        let Some(form) = RootForm::new(&stump, gdd) else {
            continue;
        };
        kept_cm[root.number] = (share * length_cm) as f32;
        mesh.clear();
        form.add_to(&mut mesh);
        let corners = mesh.vertices.iter().map(|vertex| {
            let colour = form.colour(share as f32 * vertex.uv.y);
            PackedVertex::new(vertex, Material::Root, colour)
        });
        let first = baked.triangles.len();
        baked.extend(corners, &mesh.triangles);
        baked.organs.push(BakedOrgan {
            entity,
            triangles: first..baked.triangles.len(),
            is_solid: true,
        });
    }
    baked
}

/// The length at which a root breaks: a thick one holds for longer (assumed).
fn tears_at_cm(root: &Root) -> f32 {
    let usual_cm = match root.order {
        0 => (11.0 + 1.5 * root.diameter_mm).min(26.0),
        _ => (0.5 + 6.0 * root.diameter_mm).min(11.0),
    };
    usual_cm * (0.6 + 0.7 * root.key.named("tear").unit() as f32)
}
