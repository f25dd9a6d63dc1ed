//! The can and the sack, which are carried to the plot a dose at a time, and the purse that pays for them.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, Key, Pos2, RichText, pos2, vec2};

use super::falling::spray;
use super::farm::Farm;
use super::icons;
use super::props::{CAN, SACK};
use crate::app::lab::tools::Hands;
use crate::app::widgets::theme;
use crate::input::printable;
use crate::lab::{Control, ControlValues, Handle};
use crate::view::PropLight;

/// Each tool with its key, and its name for a screen reader.
const TOOLS: [(Handle, Key, &str); 2] = [
    (Handle::WateringCan, Key::W, "Watering can"),
    (Handle::Sack, Key::F, "Sack of fertiliser"),
];
const POURING_S: f64 = 0.9;
const PAID_S: f64 = 1.25;
const REMARK_S: f64 = 5.0;
/// A tool's height in the window, in points, and its distance from the eye.
const TOOL_POINTS: f32 = 66.0;
const TOOL_DISTANCE_M: f32 = 0.8;
const PURSE_HEIGHT: f32 = 44.0;

/// What has been given in this turn.
#[derive(Default)]
pub struct Doses {
    /// The name of each dose's control, in order.
    given: Vec<String>,
    /// The tool that is being emptied, where, and until when.
    pouring: Option<(Handle, Pos2, f64)>,
    /// A price paid or a reason to refuse, with its place and its end.
    remark: Option<(String, Pos2, f64)>,
    /// Doses asked for while the days passed, each with the turn that it is for.
    waiting: Vec<(usize, Handle)>,
}

/// What the purse would hold after a turn with these doses.
fn purse(hands: &Hands, farm: &Farm, doses: &ControlValues) -> f64 {
    let page = hands.session.page();
    let left = page.and_then(|(_, page)| {
        farm.evaluator
            .left_to_spend(farm.step, &page.trial, doses, 0)
            .ok()
    });
    // A fault in the budget shows when the turn is played.
    left.unwrap_or(f64::INFINITY)
}

/// The doses as they are set, with so many more of one control.
fn with_more(hands: &Hands, control: &Control, count: f64) -> ControlValues {
    let mut doses = hands.session.values.clone();
    let dose = doses.entry(control.name.clone()).or_default();
    *dose = control.snapped(*dose + count * control.step);
    doses
}

/// Where each tool lies within `place`.
fn rests(place: egui::Rect) -> [Pos2; 2] {
    [0.27, 0.73].map(|across| pos2(place.lerp_inside([across, 0.0]).x, place.top() + 44.0))
}

impl Doses {
    pub fn begin_turn(&mut self) {
        self.given.clear();
        (self.pouring, self.remark) = (None, None);
    }

    /// While the days pass, the tools stay, and what is asked of them is given when the next turn begins.
    pub fn keep_for_next_turn(&mut self, hands: &mut Hands, farm: &Farm, place: egui::Rect) {
        let next = farm.turn + 1;
        if next >= farm.turns.count {
            return;
        }
        for ((handle, key, name), rest) in TOOLS.into_iter().zip(rests(place)) {
            let Some(control) = farm.control(handle) else {
                continue;
            };
            let grab = hands.grab(name, rest, 40.0);
            let is_on_plot = grab
                .held_at
                .is_some_and(|at| farm.plots[0].in_window(hands).contains(at));
            if grab.is_tapped || (grab.is_dropped && is_on_plot) || hands.pressed(key) {
                self.waiting.push((next, handle));
            }
            hold(hands, handle, grab.held_at.unwrap_or(rest), 0.0);
            show_price(hands, farm, control, rest);
        }
        if !self.waiting.is_empty() {
            let text = format!("{} for the next turn", self.waiting.len());
            hands.tag(place.center_top(), Align2::CENTER_BOTTOM, &text);
        }
    }

    /// `place` is that of the tools at rest. A drop on the student's `cutaway` counts as one on their plot.
    pub fn hand_out(
        &mut self,
        hands: &mut Hands,
        farm: &Farm,
        place: egui::Rect,
        cutaway: egui::Rect,
    ) {
        let now_s = hands.now_s();
        self.pouring.take_if(|(.., until_s)| now_s > *until_s);
        self.remark.take_if(|(.., until_s)| now_s > *until_s);
        for (turn, handle) in std::mem::take(&mut self.waiting) {
            if let Some(control) = farm.control(handle).filter(|_| turn == farm.turn) {
                let at = farm.plots[0].in_window(hands).center_top();
                self.give(hands, farm, control, at);
            }
        }
        for (tool, rest) in TOOLS.into_iter().zip(rests(place)) {
            if let Some(control) = farm.control(tool.0) {
                self.carry(hands, farm, control, tool, (rest, cutaway));
            }
        }
        let is_undone = self.show_purse(hands, farm, place) || hands.pressed(Key::Backspace);
        if is_undone && let Some(name) = self.given.pop() {
            hands.session.values = with_more(hands, farm.evaluator.lab.control(&name), -1.0);
            (self.pouring, self.remark) = (None, None);
        }
        if let Some((text, at, _)) = &self.remark {
            hands.tag(*at, Align2::CENTER_BOTTOM, text);
            hands.animate();
        }
        let button = match farm.turn + 1 == farm.turns.count {
            true => "Let it grow to the end".to_owned(),
            false => format!("Let the {} pass", farm.period()),
        };
        if hands.prompt(
            "Drag the can (W) or the sack (F) onto your plot.",
            Some(&button),
        ) {
            hands.session.grow();
        }
    }

    fn carry(
        &mut self,
        hands: &mut Hands,
        farm: &Farm,
        control: &Control,
        (handle, key, name): (Handle, Key, &str),
        (rest, cutaway): (Pos2, egui::Rect),
    ) {
        let own = &farm.plots[0];
        let target = own.in_window(hands);
        let above = target.center_top() + vec2(30.0, -20.0);
        let grab = hands.grab(name, rest, 40.0);
        let dropped = grab.held_at.filter(|_| grab.is_dropped);
        let is_on_rival = |at| {
            farm.plots[1..]
                .iter()
                .any(|plot| plot.in_window(hands).contains(at))
        };
        let now_s = hands.now_s();
        match dropped {
            Some(at) if target.expand(24.0).contains(at) => self.give(hands, farm, control, at),
            Some(at) if cutaway.contains(at) => self.give(hands, farm, control, above),
            Some(at) if is_on_rival(at) => {
                self.remark = Some(("Your plot is on the left".to_owned(), at, now_s + REMARK_S));
            }
            None if grab.is_tapped || hands.pressed(key) => self.give(hands, farm, control, above),
            _ => {}
        }
        if grab.held_at.is_some() {
            outline(hands, farm);
        }
        let pouring = self.pouring.filter(|(tool, ..)| *tool == handle);
        match (grab.held_at, pouring) {
            (Some(at), _) if !grab.is_dropped => hold(hands, handle, at, 0.2),
            (_, Some((_, at, _))) => {
                hold(
                    hands,
                    handle,
                    at,
                    if handle == Handle::Sack { 1.8 } else { 0.9 },
                );
                spray(hands, own, handle, at + vec2(-0.55, 0.2) * TOOL_POINTS, 1.0);
            }
            _ => hold(hands, handle, rest, 0.0),
        }
        show_price(hands, farm, control, rest);
    }

    /// Adds a dose, unless the purse or the control's range forbids it.
    fn give(&mut self, hands: &mut Hands, farm: &Farm, control: &Control, at: Pos2) {
        let doses = with_more(hands, control, 1.0);
        let (before, after) = (
            purse(hands, farm, &hands.session.values),
            purse(hands, farm, &doses),
        );
        let unit = farm
            .step
            .budget
            .as_ref()
            .map(|budget| printable(&budget.unit));
        let now_s = hands.now_s();
        let mut lasts_s = REMARK_S;
        let remark = if doses == hands.session.values {
            let most = printable(&farm.evaluator.lab.setting(control, control.range.1));
            Some(format!("{most} is the most in one turn"))
        } else if after < 0.0 {
            unit.map(|unit| format!("Not enough {unit}"))
        } else {
            hands.session.values = doses;
            lasts_s = PAID_S;
            self.given.push(control.name.clone());
            self.pouring = control.handle.map(|handle| (handle, at, now_s + POURING_S));
            unit.map(|unit| format!("-{:.0} {unit}", before - after))
        };
        self.remark = remark.map(|text| (text, at - vec2(0.0, 30.0), now_s + lasts_s));
    }

    /// Returns whether Undo has been pressed.
    fn show_purse(&self, hands: &Hands, farm: &Farm, place: egui::Rect) -> bool {
        let left = purse(hands, farm, &hands.session.values);
        let corner = place.left_bottom() + vec2(6.0, -PURSE_HEIGHT);
        let plate = egui::Rect::from_min_size(corner, vec2(place.width() - 12.0, PURSE_HEIGHT));
        let area = egui::Area::new("purse".into())
            .fixed_pos(corner)
            .fade_in(false);
        let shown = area.show(hands.ui.ctx(), |ui| {
            ui.set_min_size(plate.size());
            ui.painter().rect_filled(plate, 6, theme::PANEL);
            let (coins, undo) = plate.split_left_right_at_fraction(0.6);
            if let Some(budget) = &farm.step.budget {
                icons::coin(ui.painter(), coins.left_center() + vec2(22.0, 0.0), 12.0);
                let sum = RichText::new(format!("{:.0}", left.floor()))
                    .size(21.0)
                    .color(theme::GOLD);
                let spoken = format!("{:.0} {} left", left.floor(), budget.unit);
                ui.put(coins.with_min_x(coins.left() + 34.0), egui::Label::new(sum))
                    .widget_info(|| {
                        egui::WidgetInfo::labeled(egui::WidgetType::Label, true, &spoken)
                    });
            }
            if self.given.is_empty() {
                ui.disable();
            }
            ui.put(undo, egui::Button::new("Undo")).clicked()
        });
        shown.inner
    }
}

/// Under a tool at rest: one dose, and what it costs.
fn show_price(hands: &Hands, farm: &Farm, control: &Control, rest: Pos2) {
    let painter = hands.painter();
    let label = egui::Rect::from_center_size(rest + vec2(0.0, 54.0), vec2(86.0, 22.0));
    painter.rect_filled(label, 6, theme::WELL);
    let dose = printable(&farm.evaluator.lab.setting(control, control.step));
    let left = label.left_center() + vec2(4.0, 0.0);
    icons::words(
        &painter,
        left,
        Align2::LEFT_CENTER,
        &dose,
        13.0,
        theme::TEXT,
    );
    let [before, after] = [0.0, control.step].map(|dose| {
        let mut doses = hands.session.values.clone();
        doses.insert(control.name.clone(), dose);
        purse(hands, farm, &doses)
    });
    if (before - after).is_finite() {
        let price = format!("{:.0}", before - after);
        let right = label.right_center() - vec2(4.0, 0.0);
        let price = icons::words(
            &painter,
            right,
            Align2::RIGHT_CENTER,
            &price,
            13.0,
            theme::GOLD,
        );
        icons::coin(&painter, price.left_center() - vec2(8.0, 0.0), 5.5);
    }
}

/// Draws a tool at a place in the window, in front of all the plants, tipped to the left.
fn hold(hands: &mut Hands, handle: Handle, at: Pos2, tipped_rad: f32) {
    let Some(shown) = hands.shown() else { return };
    let eye = shown.frame.eye;
    let half_m = eye.half_extent(shown.frame.aspect()) * TOOL_DISTANCE_M;
    let seen = (shown.in_picture(at) * half_m).extend(-TOOL_DISTANCE_M);
    let transform = Transform {
        translation: eye.position + eye.rotation * seen,
        rotation: eye.rotation * Quat::from_rotation_z(tipped_rad),
        scale: Vec3::splat(2.0 * half_m.y * TOOL_POINTS / shown.area.height()),
    };
    let mesh = if handle == Handle::Sack { &SACK } else { &CAN };
    hands.put(mesh, transform, PropLight::Lamp);
}

/// Shows where a tool should go.
fn outline(hands: &Hands, farm: &Farm) {
    let plot = &farm.plots[0];
    let corners = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];
    let corners = corners.map(|corner| plot.seen_at(hands, corner, 0.8 * plot.height_m));
    let corners = corners.into_iter().flatten().collect();
    let edge = (3.0_f32, theme::GOLD);
    hands.painter().add(egui::Shape::convex_polygon(
        corners,
        Color32::from_white_alpha(25),
        edge,
    ));
}
