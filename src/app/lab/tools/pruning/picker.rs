//! The arch of a picking machine, under which a crop must pass.

use std::sync::{Arc, LazyLock};

use bevy::prelude::*;
use bevy_egui::egui::Align2;

use super::garden_kit::{RED, RUBBER, STEEL, YELLOW, paint};
use crate::app::lab::session::Phase;
use crate::app::lab::tools::hands::Hands;
use crate::lab::Limit;
use crate::math::{Key, ease};
use crate::model::field::FieldLayout;
use crate::model::simulation::Simulation;
use crate::model::species::OrganKind;
use crate::view::{BakedMesh, Finish, PropLight};

const GREEN: Finish = paint(0.16, 0.45, 0.18);
const LINT: Finish = paint(0.95, 0.94, 0.9);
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
    /// Whether the student's plot is shown without its bolls.
    has_picked: bool,
}

/// A heap of cotton, a metre wide.
static LOAD: LazyLock<Arc<BakedMesh>> = LazyLock::new(|| {
    let mut mesh = BakedMesh::default();
    for lump in 0..90 {
        let draw = |which| Key::new(lump).child(which).unit() as f32;
        let x = 0.8 * (draw(0) - 0.5);
        let y = 0.03 + (0.16 - x * x) * draw(1);
        mesh.add_lump(Vec3::new(x, y, 0.2 * (draw(2) - 0.5)), 0.05, LINT);
    }
    let tray = Vec3::new(0.94, 0.04, 0.3);
    mesh.add_block(Vec3::Y * 0.02, tray, Quat::IDENTITY, GREEN);
    Arc::new(mesh)
});

/// The bolls of the student's plot.
fn bolls(crop: &Simulation) -> Vec<Entity> {
    let plants = crop.plants(0);
    let organs = plants.iter().flat_map(|plant| crop.organs(*plant));
    let bolls = organs.filter(|found| found.organ.kind == OrganKind::Boll);
    bolls.map(|found| found.entity).collect()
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
    let picked = show(&mut hands, &mut picker);
    if std::mem::replace(&mut picker.has_picked, picked.is_some()) || picker.has_picked {
        hands.field.paint.removed = picked.unwrap_or_default();
    }
}

/// Whether a try's crop is on show, at the end of its season.
fn is_harvest(hands: &Hands) -> bool {
    let page = hands.session.page();
    let playback = hands.playback.as_deref();
    page.is_some_and(|(_, page)| page.result.is_some())
        && hands.session.phase() == Phase::Reviewing
        && playback.is_some_and(|shown| {
            let last = shown.end().map(|end| end.min(shown.horizon.unwrap_or(end)));
            last.is_some_and(|last| shown.moment() > last - 1.0)
        })
}

/// It waits at the student's plot and, once that has grown, drives over it if it can.
/// Returns the bolls that it has picked.
fn show(hands: &mut Hands, picker: &mut Picker) -> Option<Vec<Entity>> {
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
    let is_judged = is_harvest(hands);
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
        ground.max.y.lerp(ground.min.y, share),
    );
    let size_m = Vec2::new(ground.width(), height_m);
    picker.mesh.take_if(|(made_for, _)| *made_for != size_m);
    let (_, mesh) = picker.mesh.get_or_insert_with(|| (size_m, arch(size_m)));
    hands.put(mesh, Transform::from_translation(foot), PropLight::Lamp);
    let has_picked = share > 0.5;
    if has_picked {
        let on_bar = Transform::from_translation(foot.with_y(height_m + 0.03 * size_m.x));
        let scale = Vec3::splat(size_m.x);
        hands.put(&LOAD, on_bar.with_scale(scale), PropLight::Lamp);
    }
    hands.rig.room_m = Some([0.6 * LONE_WIDTH_M, 1.1 * height_m]);
    let words = match (is_judged, excess_cm) {
        (true, Some(excess_cm)) => format!("Stuck! {excess_cm} cm too tall"),
        (true, None) => "It fits. Picked!".to_owned(),
        _ => format!("Picker: {:.0} cm", 100.0 * height_m),
    };
    if let Some(at) = hands.project(foot + Vec3::new(-0.4 * size_m.x, height_m + 0.1, 0.0)) {
        hands.tag(at, Align2::CENTER_BOTTOM, &words);
    }
    let crop = hands.playback.as_deref()?.simulation()?;
    has_picked.then(|| bolls(crop))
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
