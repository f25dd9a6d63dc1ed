//! The arch of a picking machine, under which a crop must pass.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::Align2;

use super::garden_kit::{RED, RUBBER, STEEL, YELLOW, paint};
use crate::app::lab::session::Phase;
use crate::app::lab::tools::hands::Hands;
use crate::lab::Limit;
use crate::math::ease;
use crate::model::field::FieldLayout;
use crate::view::{BakedMesh, Finish, PropLight};

const GREEN: Finish = paint(0.16, 0.45, 0.18);
/// The width of the arch over a plant that is shown alone.
const LONE_WIDTH_M: f32 = 0.9;
/// The camera leaves room for a crop of this height.
const TALL_CROP_M: f32 = 1.5;
/// How long it takes to drive over a plot.
const DRIVE_S: f32 = 2.5;

#[derive(Default)]
pub struct Picker {
    /// With the width and the height that it was made for.
    mesh: Option<(Vec2, Arc<BakedMesh>)>,
    set_off_s: Option<f64>,
}

/// A striped bar between two wheeled legs. Its parts are of a size with its width.
fn arch(size_m: Vec2) -> Arc<BakedMesh> {
    let mut mesh = BakedMesh::default();
    let [width_m, height_m] = size_m.into();
    let beam_m = 0.03 * width_m.min(3.0);
    let mut block = |centre, size, finish| mesh.add_block(centre, size, Quat::IDENTITY, finish);
    for stripe in 0..12u8 {
        let x = width_m * (f32::from(stripe) - 5.5) / 12.0;
        let finish = if stripe % 2 == 0 { RED } else { STEEL };
        let size = Vec3::new(width_m / 12.0, beam_m, beam_m);
        block(Vec3::new(x, height_m + beam_m / 2.0, 0.0), size, finish);
    }
    let wheel_m = (3.2 * beam_m).min(0.4 * height_m);
    let sides = [-0.5, 0.5].map(|side| side * (width_m + beam_m));
    for x in sides {
        let leg = Vec3::new(beam_m, height_m - wheel_m, 2.0 * beam_m);
        block(Vec3::new(x, wheel_m.midpoint(height_m), 0.0), leg, GREEN);
        let hood = Vec3::new(2.5, 2.0, 7.0) * beam_m;
        block(Vec3::new(x, height_m + beam_m, 0.0), hood, GREEN);
    }
    for x in sides {
        for (radius_m, half_m, finish) in [(wheel_m, 0.9, RUBBER), (0.55 * wheel_m, 1.0, YELLOW)] {
            let disc = [(-1.0, 0.01), (-1.0, 1.0), (1.0, 1.0), (1.0, 0.01)];
            let disc = disc.map(|(along, out)| (along * half_m * beam_m, out * radius_m));
            mesh.add_turned(Vec3::new(x, wheel_m, 0.0), Vec3::X, &disc, finish);
        }
    }
    Arc::new(mesh)
}

/// By how many whole centimetres a crop is too tall, if it is.
fn excess_cm(crop_m: f64, arch_m: f32) -> Option<f64> {
    let excess_cm = (100.0 * crop_m).floor() - (100.0 * f64::from(arch_m)).round();
    (excess_cm > 0.0).then_some(excess_cm)
}

pub fn show_picker(mut hands: Hands, mut picker: Local<Picker>) {
    show(&mut hands, &mut picker);
}

/// It waits at the student's plot and, once that has grown, drives over it if it can.
fn show(hands: &mut Hands, picker: &mut Picker) -> Option<()> {
    let limits = &hands.session.stage.as_ref()?.limits;
    let height_m = limits.iter().find_map(|limit| match limit {
        Limit::Picker(height_m) => Some(*height_m),
        _ => None,
    })?;
    let crop = hands.playback.as_deref()?.simulation()?;
    let crop_m = crop.season().plots[0].days.last()?.canopy.height_m;
    let is_in_field = hands.rig.mode().shows_field();
    let field = FieldLayout::new(crop.scenario());
    let ground = match is_in_field {
        true => field.stands[0].area.inflate(0.25),
        false => Rect::from_center_size(Vec2::ZERO, Vec2::X * LONE_WIDTH_M),
    };
    if is_in_field {
        // From low down, the crop's height can be judged against the bar.
        let all = field.bounds.inflate(0.35);
        let high = Vec3::new(all.max.x, height_m.max(TALL_CROP_M), all.max.y);
        hands.look_at_box([Vec3::new(all.min.x, 0.0, all.min.y), high], (0.1, 0.13));
    }
    let has_result = hands
        .session
        .page()
        .is_some_and(|(_, page)| page.result.is_some());
    let is_judged = has_result && hands.session.phase() == Phase::Reviewing;
    let excess_cm = excess_cm(crop_m, height_m);
    let now_s = hands.now_s();
    picker.set_off_s =
        (is_judged && excess_cm.is_none()).then(|| picker.set_off_s.unwrap_or(now_s));
    let driven_s = picker.set_off_s.map(|since_s| (now_s - since_s) as f32);
    if driven_s.is_some_and(|seconds| seconds < DRIVE_S) {
        hands.animate();
    }
    let share = ease(0.0, DRIVE_S, driven_s.unwrap_or(0.0));
    let foot = Vec3::new(
        ground.center().x,
        0.0,
        ground.max.y.lerp(ground.center().y, share),
    );
    let size_m = Vec2::new(ground.width(), height_m);
    picker.mesh.take_if(|(made_for, _)| *made_for != size_m);
    let (_, mesh) = picker.mesh.get_or_insert_with(|| (size_m, arch(size_m)));
    hands.put(mesh, Transform::from_translation(foot), PropLight::Lamp);
    hands.rig.room_m = Some([0.6 * LONE_WIDTH_M, 1.1 * height_m]);
    let words = match (is_judged, excess_cm) {
        (true, Some(excess_cm)) => format!("Stuck! {excess_cm} cm too tall"),
        (true, None) => "The picker fits".to_owned(),
        _ => format!("Picker: {:.0} cm", 100.0 * height_m),
    };
    let at = hands.project(foot + Vec3::new(-0.3 * size_m.x, 1.06 * height_m, 0.0))?;
    hands.tag(at, Align2::CENTER_BOTTOM, &words);
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crop_fits_until_it_is_a_whole_centimetre_over_the_bar() {
        assert_eq!(excess_cm(0.729, 0.72), None);
        assert_eq!(excess_cm(0.731, 0.72), Some(1.0));
    }
}
