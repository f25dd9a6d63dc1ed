//! What the quadrat, the sickle and the corer share: the student's plot, choosing a place in it, and the camera.

use bevy::prelude::*;
use bevy_egui::egui::{self, Pos2};

use super::close_up::point_the_way;
use super::framing::{corners, framing_box, room};
use super::hands::Hands;
use crate::lab::MeasureTask;
pub use crate::view::raised;

/// The camera is aimed again once an edge of the free area has moved by so many points.
const SLACK_POINTS: f32 = 40.0;

/// How far an animation has run, from 0 to 1. It asks for frames until it ends.
pub fn progress(hands: &Hands, since_s: f64, length_s: f64) -> f32 {
    let share = (hands.now_s() - since_s) / length_s;
    if share < 1.0 {
        hands.animate();
    }
    share.clamp(0.0, 1.0) as f32
}

/// The readings that this step has so far.
pub fn readings_taken(hands: &Hands) -> usize {
    let page = hands.session.page();
    page.map_or(0, |(_, page)| page.readings_taken())
}

/// Whether the step compares crops, so that a reading is best followed by growing another.
pub fn compares_crops(hands: &Hands, task: &MeasureTask) -> bool {
    let page = hands.session.page();
    page.is_some_and(|(step, page)| step.controls.contains(&task.vary) && page.tries_left > 0)
}

/// A box to be seen from the south, looking down by an angle.
#[derive(Clone, Copy, PartialEq)]
pub struct Shot {
    pub low: Vec3,
    pub high: Vec3,
    pub pitch_deg: f32,
}

/// Keeps a shot in the open area.
#[derive(Default)]
pub struct Viewfinder(Option<(Shot, egui::Rect)>);

impl Viewfinder {
    /// Glides to a shot, unless the camera is on it. It holds still under a finger.
    pub fn show(&mut self, hands: &mut Hands, shot: Shot) {
        let Some(area) = room(hands) else {
            return;
        };
        let is_pressed = hands.ui.input(|input| input.pointer.any_down());
        let is_kept = self.0.is_some_and(|(last, last_area)| {
            let moved = last_area.min.distance(area.min) + last_area.max.distance(area.max);
            last == shot && (is_pressed || moved < SLACK_POINTS)
        });
        if is_kept && hands.rig.guided.is_some() {
            return;
        }
        let facing_rad = (0.0, shot.pitch_deg.to_radians());
        let Some(eye) = framing_box(hands, [shot.low, shot.high], facing_rad) else {
            return;
        };
        self.0 = Some((shot, area));
        hands.rig.guided = None;
        hands.look_from(eye);
    }
}

/// The student's plot, on the day on show.
#[derive(Clone, Copy)]
pub struct SampledPlot {
    pub ground: Rect,
    pub height_m: f32,
}

/// Where a tool is while its place is being chosen, and the place once it is.
pub struct Placing {
    pub at: Vec3,
    pub is_held: bool,
    pub chosen: Option<Vec2>,
}

impl SampledPlot {
    /// `None` until the crop has grown to the day wanted.
    pub fn of(hands: &Hands) -> Option<Self> {
        let crop = hands.crop()?;
        let (width_m, length_m) = crop.scenario().plots[0].size_m;
        let today = crop.season().plots[0].days.last();
        Some(Self {
            ground: Rect::from_center_size(Vec2::ZERO, Vec2::new(width_m as f32, length_m as f32)),
            height_m: today.map_or(0.0, |day| day.canopy.height_m as f32).max(0.1),
        })
    }

    /// A point so far east of its middle, and so far in front of it.
    pub fn in_front(&self, east_m: f32, out_m: f32) -> Vec3 {
        Vec3::new(east_m, 0.0, self.ground.max.y + out_m)
    }

    /// All of it from above, with the ground in front of it.
    pub fn overview(&self) -> Shot {
        Shot {
            low: raised(self.ground.min, 0.0),
            high: raised(self.ground.max + Vec2::Y * 0.8, self.height_m),
            pitch_deg: 52.0,
        }
    }

    /// Where a tool is held ready, in front of the crop.
    pub fn at_hand(&self) -> Vec3 {
        self.in_front(-0.6 * self.ground.max.x, 0.45).with_y(0.45)
    }

    /// The nearest centre for a square that lies within it, to a centimetre.
    pub fn fit(&self, task: &MeasureTask, centre: Vec2) -> Vec2 {
        let room = (self.ground.half_size() - task.size_m() / 2.0).max(Vec2::ZERO);
        (centre.clamp(-room, room) * 100.0).round() / 100.0
    }

    /// Lets a tool be dragged onto the crop, or the crop be tapped. Tapping the tool, or pressing the
    /// prompt's button, chooses the `suggested` place.
    pub fn choose_place(
        &self,
        hands: &mut Hands,
        name: &str,
        [words, button]: [&str; 2],
        suggested: impl FnOnce(&Hands) -> Option<Vec2>,
    ) -> Placing {
        let is_pressed = hands.prompt(words, Some(button));
        let top = corners([
            raised(self.ground.min, 0.0),
            raised(self.ground.max, self.height_m),
        ]);
        let outline = Vec::from_iter(top.iter().filter_map(|&at| hands.project(at)));
        let crop = hands.grab_within("Your plot", egui::Rect::from_points(&outline));
        let tool = hands
            .project(self.at_hand())
            .map(|at| hands.grab(name, at, 52.0));
        let tool = tool.unwrap_or_default();
        let on_crop = |at| hands.on_plane(at, Vec3::Y * self.height_m, Vec3::Y);
        let tapped = hands.ui.input(|input| input.pointer.interact_pos());
        let held = tool.held_at.or(crop.held_at).and_then(on_crop);
        let chosen = if tool.is_dropped || crop.is_dropped {
            held.map(|at| at.xz())
        } else if let Some(at) = tapped.filter(|_| crop.is_tapped) {
            on_crop(at).map(|at| at.xz())
        } else if is_pressed || tool.is_tapped || crop.is_tapped {
            suggested(hands)
        } else {
            None
        };
        Placing {
            at: held.unwrap_or(self.at_hand()),
            is_held: held.is_some(),
            chosen: chosen.filter(|_| !hands.session.is_busy()),
        }
    }
}

/// Where a careful student would put the next square.
pub fn next_square(hands: &Hands, task: &MeasureTask) -> Option<Vec2> {
    let [x, z] = task.scattered(hands.crop()?.scenario(), [0.0; 2], readings_taken(hands));
    Some(Vec2::new(x as f32, z as f32))
}

/// The path of a drag, piece by piece, so that nothing is passed over between two frames.
#[derive(Default)]
pub struct Stroke(Option<Pos2>);

impl Stroke {
    /// The piece since the last one. A finger that has hardly moved makes none, since it may yet tap.
    pub fn follow(&mut self, hands: &Hands, held_at: Option<Pos2>) -> Option<[Pos2; 2]> {
        let last = self.0.take();
        let to = held_at?;
        let origin = hands.ui.input(|input| input.pointer.press_origin());
        let from = last.or(origin).unwrap_or(to);
        let has_moved = from.distance(to) >= 10.0;
        self.0 = Some(if has_moved { to } else { from });
        has_moved.then_some([from, to])
    }

    pub fn distance([from, to]: [Pos2; 2], point: Pos2) -> f32 {
        let along = (point - from).dot(to - from) / from.distance_sq(to).max(1.0);
        point.distance(from.lerp(to, along.clamp(0.0, 1.0)))
    }
}

/// A dashed arrow that shows the way in which to drag.
pub fn show_way(hands: &Hands, from: Vec3, to: Vec3) {
    let (Some(from), Some(to)) = (hands.project(from), hands.project(to)) else {
        return;
    };
    let start = from + (to - from).normalized() * (0.4 * from.distance(to)).min(58.0);
    point_the_way(hands, start, to);
}
