//! Counting the main stem's leaves by tagging them. Tags stay on, so a later count needs only the new leaves.

use std::collections::BTreeSet;
use std::f32::consts::{FRAC_PI_2, PI};
use std::iter::once;
use std::sync::{Arc, LazyLock};

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, FontId, Pos2};

use super::Hands;
use super::close_up::point_the_way;
use crate::app::lab::session::Phase;
use crate::lab::{Instrument, MeasureTask, StepView};
use crate::model::shape::{Form, Placement};
use crate::model::simulation::Simulation;
use crate::model::species::OrganKind;
use crate::view::{BakedMesh, Material, Parts, PropLight};

/// A touch that comes this near a leaf, in points, tags it.
const REACH_POINTS: f32 = 24.0;
/// The height of a tag with its loop, in points.
const TAG_POINTS: f32 = 40.0;

/// A plastic label that hangs from a loop at the origin, and is 1 m long.
static TAG: LazyLock<Arc<BakedMesh>> = LazyLock::new(|| {
    let mut mesh = BakedMesh::default();
    let plastic = (Material::Paint, Vec3::new(1.0, 0.95, 0.7));
    let wire = (Material::Paint, Vec3::new(0.85, 0.15, 0.1));
    let on_loop = |step: u8| (Vec2::from_angle(f32::from(step) * 0.786) * 0.12).extend(0.0);
    for step in 0..8 {
        mesh.add_rod([on_loop(step), on_loop(step + 1)], 0.025, wire);
    }
    mesh.add_rod([Vec3::Y * -0.12, Vec3::Y * -0.42], 0.025, wire);
    let size = Vec3::new(0.85, 0.6, 0.02);
    mesh.add_block(Vec3::Y * -0.7, size, Quat::IDENTITY, plastic);
    Arc::new(mesh)
});

/// A leaf of the main stem.
struct Leaf {
    rank: u16,
    /// How much of it has unfolded, up to 1.
    share: f64,
    /// From its base to its tip.
    midrib: Vec<Vec3>,
}

impl Leaf {
    /// Where its tag hangs: far out, where leaves are well apart.
    fn spot(&self) -> Vec3 {
        self.midrib[self.midrib.len().saturating_sub(2)]
    }
}

/// The leaves that make up a count of `total`, from the oldest.
fn leaves(crop: &Simulation, total: f64) -> Vec<Leaf> {
    let organs = crop
        .plants(0)
        .first()
        .into_iter()
        .flat_map(|&plant| crop.organs(plant));
    let blades =
        organs.filter(|found| found.axis.is_main() && found.organ.kind == OrganKind::Blade);
    let mut leaves: Vec<Leaf> = blades
        .filter_map(|found| {
            let rank = found.organ.rank;
            let share = (total + 1.0 - f64::from(rank)).min(1.0);
            let placement = crop.world().get::<Placement>(found.entity)?;
            let points = match crop.world().get::<Form>(found.entity)? {
                Form::Blade(blade) => blade.midrib_points().to_vec(),
                _ => vec![Vec3::ZERO],
            };
            // A withered leaf droops through the soil, where it cannot be seen.
            let placed = points.into_iter().map(|at| placement.point(at));
            let midrib = once(placement.origin)
                .chain(placed.take_while(|at| at.y > 0.0))
                .collect();
            (share >= 0.05).then_some(Leaf {
                rank,
                share,
                midrib,
            })
        })
        .collect();
    leaves.dedup_by_key(|leaf| leaf.rank);
    leaves
}

/// The bearing from which points are seen spread widest.
fn broadside_rad(points: &[Vec3]) -> f32 {
    let doubled: Vec2 = points.iter().map(|at| at.xz().rotate(at.xz())).sum();
    -doubled.to_angle() / 2.0
}

#[derive(Default)]
pub struct Tally {
    /// The ranks of the leaves that were tagged when fully out.
    tagged: BTreeSet<u16>,
    /// The day on which the youngest leaf was tagged. It grows, so it is judged anew each day.
    youngest_on: Option<i64>,
    counted_days: BTreeSet<i64>,
    bearing_rad: Option<f32>,
}

pub fn count(mut hands: Hands, mut tally: Local<Tally>) {
    let Some(measure) = hands.measuring(Instrument::Tally) else {
        return;
    };
    if hands.is_afresh() {
        *tally = default();
    }
    hands.field.paint.parts = Parts::MainStem;
    let Some((crop, day)) = hands.crop().zip(hands.day()) else {
        hands.prompt("The plant is growing.", None);
        return;
    };
    let total = measure
        .sight(crop, [0.0; 2])
        .map_or(0.0, |reading| reading.value);
    let leaves = leaves(crop, total);
    if leaves.is_empty() {
        return go_on(&mut hands, &measure, day, "No leaf is up yet.");
    }
    tally.look_at(&mut hands, &leaves);
    let mut touched = tally.touched(&hands, &leaves, day);
    if tally.counted_days.contains(&day) {
        let words = format!("{total:.1} leaves. A leaf that is partly out counts in part.");
        go_on(&mut hands, &measure, day, &words);
    } else if tally.counted_days.is_empty() {
        let words = "Tap each leaf to tag it. Only the main stem is shown.";
        if hands.prompt(words, Some("Tag a leaf")) {
            touched.extend(
                leaves
                    .iter()
                    .find(|leaf| !tally.has_tag(leaf, &leaves, day)),
            );
        }
    } else if hands.prompt(
        "The old tags stay on. Tap the new leaves.",
        Some("Tag them all"),
    ) {
        touched.extend(&leaves);
    }
    for leaf in &touched {
        if leaves.last().is_some_and(|last| last.rank == leaf.rank) {
            tally.youngest_on = Some(day);
        } else {
            tally.tagged.insert(leaf.rank);
        }
        hands.animate();
    }
    let is_complete = leaves.iter().all(|leaf| tally.has_tag(leaf, &leaves, day));
    if is_complete && !hands.session.is_busy() && tally.counted_days.insert(day) {
        hands.measure([0.0; 2]);
    }
    let tagged = leaves
        .iter()
        .filter(|leaf| tally.has_tag(leaf, &leaves, day));
    hang_tags(&mut hands, tagged);
}

/// Points out, on the lone plant of a try, the leaves or the tiller by which it is judged.
pub fn mark_result(mut hands: Hands) {
    let judged = hands.session.page().filter(|(step, _)| {
        step.look == Some(StepView::Plant) && hands.session.phase() == Phase::Reviewing
    });
    let [by_leaves, by_tiller] = ["main_stem_leaves", "tillering_day"]
        .map(|figure| judged.is_some_and(|(step, _)| step.show.iter().any(|name| name == figure)));
    if by_tiller
        && let Some(at) = hands
            .crop()
            .and_then(first_tiller)
            .and_then(|at| hands.project(at))
    {
        let label = at + egui::vec2(90.0, 60.0);
        point_the_way(&hands, label, at);
        hands.tag(label, Align2::LEFT_TOP, "First tiller");
    }
    if by_leaves {
        hands.field.paint.parts = Parts::MainStem;
        let leaves = hands.crop().and_then(|crop| {
            let today = crop.results().plots().next()?.days().next_back()?;
            Some(leaves(crop, today.value("main_stem_leaves")?))
        });
        hang_tags(&mut hands, leaves.iter().flatten());
    }
}

/// Where the first leaf of the first side shoot begins.
fn first_tiller(crop: &Simulation) -> Option<Vec3> {
    let plant = *crop.plants(0).first()?;
    let mut organs = crop.organs(plant);
    let blade =
        organs.find(|found| !found.axis.is_main() && found.organ.kind == OrganKind::Blade)?;
    Some(crop.world().get::<Placement>(blade.entity)?.origin)
}

/// Offers a later day, far enough on for the readings to span the days that there are.
fn go_on(hands: &mut Hands, measure: &MeasureTask, day: i64, words: &str) {
    let days = hands
        .playback
        .as_deref()
        .and_then(|playback| hands.session.days_to_choose(playback));
    let is_done = hands.session.page().is_some_and(|(_, page)| page.is_done);
    let later = days
        .filter(|(_, last)| day < *last && !is_done)
        .map(|(first, last)| (day + ((last - first) / measure.count as i64).max(1)).min(last));
    let button = later.map(|later| {
        let date = hands.session.evaluator.lab.shown(later as f64, "date", 0);
        format!("Come back on {date}")
    });
    if hands.prompt(words, button.as_deref())
        && let Some((later, playback)) = later.zip(hands.playback.as_deref_mut())
    {
        hands.session.go_to_day(playback, later);
    }
}

impl Tally {
    fn has_tag(&self, leaf: &Leaf, leaves: &[Leaf], day: i64) -> bool {
        let is_youngest = leaves.last().is_some_and(|last| last.rank == leaf.rank);
        self.counted_days.contains(&day)
            || if is_youngest {
                self.youngest_on == Some(day)
            } else {
                self.tagged.contains(&leaf.rank)
            }
    }

    fn look_at(&mut self, hands: &mut Hands, leaves: &[Leaf]) {
        let points: Vec<Vec3> = leaves.iter().flat_map(|leaf| leaf.midrib.clone()).collect();
        let bearing_rad = *self
            .bearing_rad
            .get_or_insert_with(|| broadside_rad(&points));
        let low = points.iter().copied().fold(Vec3::ZERO, Vec3::min);
        let high = points.iter().copied().fold(Vec3::Y * 0.04, Vec3::max);
        let margin = Vec3::splat(0.04 * low.distance(high));
        hands.look_at_box([low - margin, high + margin], (bearing_rad, 0.25));
    }

    /// Rings each leaf that has no tag. Returns those that are tapped or stroked, on the ring or off it.
    fn touched<'a>(&self, hands: &Hands, leaves: &'a [Leaf], day: i64) -> Vec<&'a Leaf> {
        let in_window = |leaf: &Leaf| -> Vec<Pos2> {
            leaf.midrib
                .iter()
                .filter_map(|&at| hands.project(at))
                .collect()
        };
        let all: Vec<Pos2> = leaves.iter().flat_map(in_window).collect();
        let area = egui::Rect::from_points(&all).expand(REACH_POINTS);
        let plant = hands.grab_within("The main stem", area);
        let tap = hands.ui.input(|input| input.pointer.interact_pos());
        let mut touch = plant.held_at.or(tap.filter(|_| plant.is_tapped));
        let untagged = leaves
            .iter()
            .filter(|leaf| !self.has_tag(leaf, leaves, day));
        let mut touched = Vec::new();
        for leaf in untagged.clone() {
            let Some(at) = hands.project(leaf.spot()) else {
                continue;
            };
            let ring = hands.grab(&format!("Leaf {}", leaf.rank), at, 0.0);
            touched.extend(ring.is_tapped.then_some(leaf));
            touch = touch.or(ring
                .held_at
                .filter(|held| held.distance(at) > REACH_POINTS || ring.is_dropped));
        }
        let near = |leaf: &'a Leaf| Some((distance_to_line(touch?, &in_window(leaf)), leaf));
        let nearest = untagged.filter_map(near).min_by(|a, b| a.0.total_cmp(&b.0));
        touched.extend(
            nearest
                .filter(|(points, _)| *points < REACH_POINTS)
                .map(|(_, leaf)| leaf),
        );
        touched
    }
}

/// Tags are numbered among themselves, so that a high leaf's does not give the count away.
fn hang_tags<'a>(hands: &mut Hands, tagged: impl Iterator<Item = &'a Leaf>) {
    let Some((eye, area)) = hands.shown().map(|shown| (shown.frame.eye, shown.area)) else {
        return;
    };
    let mut taken: Vec<Pos2> = Vec::new();
    for (index, leaf) in tagged.enumerate() {
        let depth_m = (leaf.spot() - eye.position).dot(eye.forward());
        let length_m = TAG_POINTS * 2.0 * eye.half_extent(1.0).y * depth_m / area.height();
        let swung = |swing_rad: f32| {
            // It is brought towards the eye, so that no leaf hides it.
            let place = Transform::from_translation(eye.position.lerp(leaf.spot(), 0.5))
                .with_rotation(eye.rotation * Quat::from_rotation_z(swing_rad))
                .with_scale(Vec3::splat(0.5 * length_m));
            Some((place, hands.project(place * (Vec3::Y * -0.7))?))
        };
        // It hangs down, unless it has to swing clear of another.
        let overlap = |at: Pos2| -> f32 {
            let depths = taken
                .iter()
                .map(|other| 0.9 * TAG_POINTS - other.distance(at));
            depths.fold(0.0, f32::max)
        };
        let places = [0.0, FRAC_PI_2, -FRAC_PI_2, PI]
            .into_iter()
            .filter_map(swung);
        let Some((place, at)) = places.min_by(|a, b| overlap(a.1).total_cmp(&overlap(b.1))) else {
            continue;
        };
        taken.push(at);
        hands.put(&TAG, place, PropLight::Lamp);
        let number = match leaf.share {
            share if share < 0.95 => format!("+{share:.1}"),
            _ => (index + 1).to_string(),
        };
        let font = FontId::proportional(15.0);
        hands
            .painter()
            .text(at, Align2::CENTER_CENTER, number, font, Color32::BLACK);
    }
}

fn distance_to_line(at: Pos2, line: &[Pos2]) -> f32 {
    let to_piece = |ends: &[Pos2]| {
        let way = ends[1] - ends[0];
        let share = (at - ends[0]).dot(way) / way.length_sq().max(1e-6);
        at.distance(ends[0] + way * share.clamp(0.0, 1.0))
    };
    line.windows(2).map(to_piece).fold(f32::MAX, f32::min)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::scenario::Scenario;

    #[test]
    fn the_leaves_to_tag_add_up_to_the_reading() {
        let text = r#"(instrument: Tally, count: 2, vary: "day", over: ("0", "1"), against: [])"#;
        let measure: MeasureTask = ron::from_str(&format!("Measure{text}")).unwrap();
        let mut crop = Simulation::new(&Scenario::load("wheat").unwrap());
        for _ in 0..3 {
            for _ in 0..30 {
                crop.step_day();
            }
            crop.pose(1.0);
            let total = measure.sight(&crop, [0.0; 2]).unwrap().value;
            let tagged: f64 = leaves(&crop, total).iter().map(|leaf| leaf.share).sum();
            assert!(
                total > 1.0 && (tagged - total).abs() < 0.05,
                "{tagged} of {total}"
            );
        }
    }

    #[test]
    fn a_fan_of_leaves_is_seen_from_the_side() {
        let way = Vec3::new(0.6, 0.0, -0.8);
        let right = Quat::from_rotation_y(broadside_rad(&[way, -0.5 * way])) * Vec3::X;
        assert!(right.dot(way).abs() > 0.999);
    }
}
