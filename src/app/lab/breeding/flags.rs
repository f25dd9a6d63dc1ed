//! The two flags that mark the parents.

use std::sync::{Arc, LazyLock};

use bevy::prelude::*;
use bevy_egui::egui::{self, Color32, Key};

use super::row::{HEIGHT_M, Row};
use crate::app::lab::tools::Hands;
use crate::app::widgets::theme;
use crate::lab::NurseryPlot;
use crate::view::{BakedMesh, Material, PropLight};

const NAMES: [&str; 2] = ["Pink flag", "Blue flag"];
const COLOURS: [[u8; 3]; 2] = [[255, 90, 160], [70, 170, 255]];
/// Where along the row each waits until it is used, and how tall it is there.
const SPARE: [(f32, f32); 2] = [(-1.02, 1.0), (-0.9, 0.58)];
const CLOTH_M: Vec2 = Vec2::new(0.3, 0.22);
const KEYS: [Key; 9] = [
    Key::Num1,
    Key::Num2,
    Key::Num3,
    Key::Num4,
    Key::Num5,
    Key::Num6,
    Key::Num7,
    Key::Num8,
    Key::Num9,
];

static MESHES: LazyLock<[Arc<BakedMesh>; 2]> = LazyLock::new(|| COLOURS.map(pennant));

/// A cane with a rippled pennant, whose origin is its top.
fn pennant(colour: [u8; 3]) -> Arc<BakedMesh> {
    let mut mesh = BakedMesh::default();
    let cane = (Material::Paint, Vec3::new(0.93, 0.9, 0.8));
    mesh.add_rod([Vec3::NEG_Y * HEIGHT_M, Vec3::ZERO], 0.012, cane);
    let colour = Vec3::from(colour.map(|part| f32::from(part) / 255.0));
    let edge = |side: f32| {
        let point = |step: u8| {
            let along = f32::from(step) / 8.0;
            let y = CLOTH_M.y / 2.0 * (side * (1.0 - 0.95 * along) - 1.0);
            let ripple = 0.02 * (7.0 * along).sin();
            (Vec3::new(ripple, y, -CLOTH_M.x * along), colour)
        };
        Vec::from_iter((0..=8).map(point))
    };
    mesh.add_sheet(&[edge(1.0), edge(-1.0)], Vec3::X, Material::Paint);
    Arc::new(mesh)
}

/// Where the flags stand.
#[derive(Default)]
pub struct Flags {
    places: [Option<usize>; 2],
    /// The flag that was planted last, and so stays when a third plot is tapped.
    newest: usize,
}

impl Flags {
    pub fn places(&self) -> impl Iterator<Item = usize> {
        self.places.into_iter().flatten()
    }

    fn flag_on(&self, place: usize) -> Option<usize> {
        self.places.iter().position(|own| *own == Some(place))
    }

    pub fn colour_on(&self, place: usize) -> Option<Color32> {
        self.flag_on(place).map(|flag| theme::rgb(COLOURS[flag]))
    }

    /// Flags a plot, or takes its flag away.
    fn toggle(&mut self, place: usize) {
        let free = self.places.iter().position(Option::is_none);
        match self.flag_on(place) {
            Some(flag) => self.places[flag] = None,
            None => self.plant(free.unwrap_or(1 - self.newest), Some(place)),
        }
    }

    /// A flag that is there already changes places with this one.
    fn plant(&mut self, flag: usize, place: Option<usize>) {
        if place.is_some() && self.places[1 - flag] == place {
            self.places[1 - flag] = self.places[flag];
        }
        self.places[flag] = place;
        self.newest = flag;
    }

    fn top(&self, row: &Row, flag: usize) -> Vec3 {
        let planted = self.places[flag].map(|place| (place as f32 - 0.1, HEIGHT_M));
        let (place, height_m) = planted.unwrap_or(SPARE[flag]);
        row.foot(place).with_y(height_m)
    }

    /// Lets plots be tapped and flags be dragged.
    pub fn handle(&mut self, hands: &mut Hands, row: &Row, plots: &[NurseryPlot]) {
        for (place, plot) in plots.iter().enumerate() {
            let name = format!("Flag plot {}: {}", place + 1, plot.name);
            let room = hands.session.free_area;
            // Its drawing above and its tag below belong to it.
            let column = |area: egui::Rect| area.with_min_y(room.top()).with_max_y(room.bottom());
            let area = row
                .area(hands, place)
                .map(|area| column(area).intersect(room));
            let area = area.filter(egui::Rect::is_positive);
            let grab = area.map(|area| hands.grab_within(&name, area));
            let is_touched = grab.is_some_and(|grab| grab.is_tapped || grab.is_dropped);
            if is_touched || KEYS.get(place).is_some_and(|key| hands.pressed(*key)) {
                self.toggle(place);
            }
        }
        for flag in 0..2 {
            self.carry(hands, row, flag);
        }
    }

    fn carry(&mut self, hands: &mut Hands, row: &Row, flag: usize) {
        let to_cloth = Vec3::new(0.0, -CLOTH_M.y / 2.0, -CLOTH_M.x / 3.0);
        let Some(at) = hands.project(self.top(row, flag) + to_cloth) else {
            return;
        };
        let grab = hands.grab(NAMES[flag], at, 26.0);
        let under = grab.held_at.and_then(|at| row.place_at(hands, at));
        let under = under.map(f32::round).filter(|place| *place >= 0.0);
        let under = under.map(|place| (place as usize).min(row.count - 1));
        if grab.is_dropped {
            self.plant(flag, under);
        } else if grab.is_tapped {
            // A spare flag goes to the first free plot, from where it can be dragged on.
            let free = (0..row.count).find(|place| self.flag_on(*place).is_none());
            self.plant(flag, free.filter(|_| self.places[flag].is_none()));
        } else if grab.nudge.x != 0.0 {
            let from = self.places[flag].map_or(-1.0, |place| place as f32);
            let to = ((from + grab.nudge.x) as usize).min(row.count - 1);
            self.plant(flag, Some(to));
        } else if let Some(area) = under.and_then(|place| row.area(hands, place)) {
            let glow = theme::rgb(COLOURS[flag]).gamma_multiply(0.22);
            hands.painter().rect_filled(area, 8, glow);
        }
        let held = grab.held_at.filter(|_| !grab.is_dropped);
        let held = held.and_then(|at| hands.on_plane(at, row.foot(0.0) + Vec3::X * 0.1, Vec3::X));
        let top = held.map_or(self.top(row, flag), |cloth| cloth - to_cloth);
        put(hands, flag, top);
    }

    /// Pollen flies from one parent to the other, while their offspring are worked out.
    pub fn show_pollen(&self, hands: &mut Hands, row: &Row) {
        let tops = [0, 1].map(|flag| self.top(row, flag));
        for (flag, top) in tops.into_iter().enumerate() {
            put(hands, flag, top);
        }
        for grain in 0..14 {
            let along = (hands.now_s() + f64::from(grain) / 14.0).fract() as f32;
            let rise_m = (1.4 + 0.1 * (grain % 4) as f32) * along * (1.0 - along) - 0.3;
            if let Some(at) = hands.project(tops[0].lerp(tops[1], along) + Vec3::Y * rise_m) {
                hands.painter().circle_filled(at, 3.5, theme::GOLD);
            }
        }
        hands.animate();
    }
}

fn put(hands: &mut Hands, flag: usize, top: Vec3) {
    let transform = Transform::from_translation(top);
    hands.put(&MESHES[flag], transform, PropLight::Lamp);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_third_tap_moves_the_older_flag_and_no_plot_gets_both() {
        let mut flags = Flags::default();
        for place in [4, 1, 2] {
            flags.toggle(place);
        }
        assert_eq!(flags.places, [Some(2), Some(1)]);
        flags.plant(0, Some(1));
        assert_eq!(flags.places, [Some(1), Some(2)]);
        flags.toggle(1);
        assert_eq!(flags.places, [None, Some(2)]);
    }
}
