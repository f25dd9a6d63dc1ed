//! Waking the buds of a main stem. They wake from the lowest up, since one number in the rules says how many.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::Key;

use super::close_up::posed_crop;
use super::hands::Hands;
use super::shoot_bench::{Joint, joints, rewrite};
use crate::lab::Handle;
use crate::view::{BakedMesh, Material, PropLight};

/// A bud that points along Y, larger than life.
pub fn bud_mesh() -> BakedMesh {
    let mut mesh = BakedMesh::default();
    let outline = [(0.0, 0.002), (0.005, 0.0055), (0.011, 0.005), (0.021, 0.0)];
    let finish = (Material::Paint, Vec3::new(0.72, 0.9, 0.3));
    mesh.add_turned(Vec3::ZERO, Vec3::Y, &outline, finish);
    mesh
}

/// How many buds are awake after a tap on that of a node, counted from 1.
fn awake_after_tap(awake: f64, node: f64) -> f64 {
    if node > awake { node } else { node - 1.0 }
}

#[derive(Default)]
pub struct Buds {
    /// The main stem's metamers, kept while the plant is grown again.
    stem: Vec<Joint>,
    mesh: Option<Arc<BakedMesh>>,
}

pub fn wake(mut hands: Hands, mut buds: Local<Buds>) {
    let Some(control) = hands.control(Handle::Buds) else {
        return;
    };
    if hands.is_afresh() {
        buds.stem.clear();
    }
    if hands.crop().is_some() {
        buds.stem = posed_crop(&mut hands).map_or(Vec::new(), |crop| joints(crop, 0));
        buds.stem.retain(|joint| joint.branch.is_none());
    }
    if hands.control(Handle::Tip).is_none() {
        hands.prompt("Tap a bud to wake it. Tap again to undo.", None);
    }
    let mesh = buds.mesh.get_or_insert_with(|| bud_mesh().into()).clone();
    let awake = (hands.session.values.get(&control.name).copied()).unwrap_or_default();
    let keys = f64::from(hands.pressed(Key::ArrowRight)) - f64::from(hands.pressed(Key::ArrowLeft));
    let mut wanted = awake + keys;
    for (node, joint) in (1..=control.range.1 as u16).zip(&buds.stem) {
        // A bud sits in the angle between its leaf and the stem.
        let out = joint
            .leaf
            .unwrap_or(Vec3::X)
            .with_y(0.0)
            .normalize_or(Vec3::X);
        let way = (out + 0.8 * Vec3::Y).normalize();
        let is_awake = f64::from(node) <= awake;
        if !is_awake {
            let place = Transform::from_translation(joint.node);
            hands.put(
                &mesh,
                place.with_rotation(Quat::from_rotation_arc(Vec3::Y, way)),
                PropLight::Lamp,
            );
        }
        let (Some(at), Some(beyond)) = (
            hands.project(joint.node),
            hands.project(joint.node + 0.01 * out),
        ) else {
            continue;
        };
        let name = format!("Bud {node}");
        let grab = hands.grab(&name, at + 28.0 * (beyond - at).normalized(), 0.0);
        if grab.is_tapped || grab.is_dropped {
            wanted = awake_after_tap(awake, node.into());
        }
    }
    if wanted != awake {
        rewrite(&mut hands, &control, wanted);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tap_wakes_the_buds_below_too_and_a_second_puts_one_back_to_sleep() {
        assert_eq!(awake_after_tap(1.0, 4.0), 4.0);
        assert_eq!(awake_after_tap(4.0, 4.0), 3.0);
    }
}
