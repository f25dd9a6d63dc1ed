//! Labels on a plant that has been taken apart.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, FontId, Painter, Pos2, Shape, Stroke, vec2};

use super::holding::Hand;
use crate::app::layout::RootUi;
use crate::app::naming::Names;
use crate::app::scene::{SceneView, ShownFrame};
use crate::app::widgets::theme;
use crate::math::ease;
use crate::model::species::OrganKind;
use crate::model::subject::Playback;
use crate::view::{HeldPhytomer, HeldPlant};

/// Places labels, and leaves out any that finds no free place.
struct Labeller<'a> {
    painter: Painter,
    shown: ShownFrame<'a>,
    room: egui::Rect,
    taken: Vec<egui::Rect>,
}

impl Labeller<'_> {
    /// Writes beside a point of the scene, at the first of some offsets that is free.
    fn add(&mut self, point: Vec3, text: &str, colour: Color32, offsets: &[egui::Vec2]) {
        let point = self.shown.project(point);
        let Some(point) = point.filter(|point| self.room.contains(*point)) else {
            return;
        };
        let font = FontId::proportional(13.0);
        let words = (self.painter).layout_no_wrap(theme::capitalised(text), font, colour);
        let size = words.size() + vec2(10.0, 4.0);
        let mut places = offsets.iter().map(|offset| {
            let align = match offset.x {
                0.0 => Align2::CENTER_CENTER,
                ..0.0 => Align2::RIGHT_CENTER,
                _ => Align2::LEFT_CENTER,
            };
            align.anchor_size(point + *offset, size)
        });
        let is_free = |place: &egui::Rect| {
            self.room.contains_rect(*place) && !self.taken.iter().any(|old| old.intersects(*place))
        };
        let Some(place) = places.find(is_free) else {
            return;
        };
        let line = Stroke::new(1.0_f32, colour.gamma_multiply(0.6));
        self.painter.line_segment([point, place.clamp(point)], line);
        self.painter.circle_filled(point, 2.0, colour);
        self.painter.rect_filled(place, 4, theme::plate().fill);
        (self.painter).galley(place.min + vec2(5.0, 2.0), words, colour);
        self.taken.push(place.expand(1.0));
    }

    /// A dotted line from each tiller or branch to the node whose bud it was, or only to a chosen one.
    fn join_branches(&self, plant: &HeldPlant, chosen: Option<usize>) {
        let all = plant.phytomers.iter();
        let joined = all.filter(|first| chosen.is_none() || first.bearer == chosen);
        let lines = joined.filter_map(|first| {
            let node = plant.phytomers[first.bearer?].node;
            let ends: [Pos2; 2] = [self.shown.project(node)?, self.shown.project(first.base)?];
            Some(ends).filter(|ends| ends[0].distance(ends[1]) < 4000.0)
        });
        let colour = theme::GOLD.gamma_multiply(0.55);
        for ends in lines {
            (self.painter).extend(Shape::dotted_line(&ends, colour, 6.0, 0.9));
        }
    }

    /// Stems that are too thin to be seen are traced, each with a dot for its node.
    fn trace_stems(&self, plant: &HeldPlant, opacity: f32) {
        let colour = theme::TEXT.gamma_multiply(opacity);
        for phytomer in &plant.phytomers {
            let [base, node] = [phytomer.base, phytomer.node].map(|at| self.shown.project(at));
            if let Some((base, node)) = base.zip(node) {
                let line = Stroke::new(1.5_f32, colour.gamma_multiply(0.45));
                self.painter.line_segment([base, node], line);
                self.painter.circle_filled(node, 1.8, colour);
            }
        }
    }

    /// 1 if a point is to the right of another in the picture, and else -1.
    fn side(&self, point: Vec3, of: Vec3) -> f32 {
        (self.shown.frame.eye.rotation * Vec3::X)
            .dot(point - of)
            .signum()
    }

    /// Names the axes at their tips, the roots, and the phytomers of the main stem.
    fn whole(&mut self, plant: &HeldPlant, names: Names) {
        let axes = || plant.phytomers.chunk_by(|a, b| a.axis == b.axis);
        let main = axes().next().unwrap_or_default();
        // Naming every branch would bury the plant in words.
        let is_on_main = |axis: &&[HeldPhytomer]| axis[0].bearer.is_none_or(|at| at < main.len());
        let stride = if axes().filter(is_on_main).count() > 9 {
            3
        } else {
            1
        };
        for axis in axes().filter(is_on_main).step_by(stride) {
            let last = &axis[axis.len() - 1];
            let tip = last.organs.last().map_or(last.node, |organ| organ.1);
            let side = self.side(tip, plant.phytomers[0].base);
            let offsets = [
                vec2(22.0 * side, -12.0),
                vec2(0.0, -30.0),
                vec2(-22.0 * side, -12.0),
            ];
            self.add(tip, &names.axis(last.axis), theme::GOLD, &offsets);
        }
        if let Some(roots) = plant.roots {
            self.add(roots, "Roots, torn off", theme::GOLD, &[vec2(50.0, 8.0)]);
        }
        for phytomer in main.iter().rev() {
            let rank = phytomer.address.1;
            let side = if rank.is_multiple_of(2) { 1.0 } else { -1.0 };
            let middle = phytomer.base.midpoint(phytomer.node);
            self.add(
                middle,
                &rank.to_string(),
                theme::TEXT,
                &[vec2(16.0 * side, 0.0)],
            );
        }
    }

    /// Names the parts of one phytomer.
    fn close_up(&mut self, plant: &HeldPlant, index: usize, names: Names) {
        let phytomer = &plant.phytomers[index];
        // The stem's labels go to one side of it, and the leaf's to the other.
        let reach = phytomer.organs.iter().map(|organ| organ.1 - phytomer.node);
        let leaf_side = self.side(reach.sum(), Vec3::ZERO);
        let towards = |side: f32| {
            let ways = [
                (1.0, 0.0),
                (1.0, -0.5),
                (1.0, 0.5),
                (1.0, -1.0),
                (-1.0, 0.0),
            ];
            ways.map(|(x, y)| 60.0 * vec2(side * x, y))
        };
        let on_stem = towards(-leaf_side);
        let mut named = Vec::new();
        let mut has_leaf = false;
        for &(organ, middle) in &phytomer.organs {
            let Some(found) = names.simulation.organ(organ) else {
                continue;
            };
            let kind = found.organ.kind;
            has_leaf |= kind.is_leaf();
            let part = names.part(found);
            if kind != OrganKind::Stalk && !named.contains(&part) {
                named.push(part);
                let text = match found.body.length_cm {
                    cm @ 1.0.. => format!("{part}, {cm:.0} cm"),
                    _ => part.to_owned(),
                };
                let offsets = match kind {
                    OrganKind::Petiole => [50.0, -50.0, 80.0, -80.0, 110.0].map(|y| vec2(0.0, y)),
                    OrganKind::Blade | OrganKind::Cotyledon => towards(1.6 * leaf_side),
                    _ => on_stem,
                };
                self.add(middle, &text, theme::TEXT, &offsets);
            }
        }
        if has_leaf || named.contains(&"internode") {
            self.add(phytomer.node, "Node", theme::TEXT, &on_stem);
        }
        let mut all = plant.phytomers.iter();
        if let Some(first) = all.find(|other| other.bearer == Some(index)) {
            let text = format!("Its bud became the {}", names.axis(first.axis));
            self.add(phytomer.node, &text, theme::GOLD, &on_stem);
        }
    }
}

pub fn draw(ui: Res<RootUi>, view: Res<SceneView>, playback: Res<Playback>, hand: Res<Hand>) {
    let (Some(holding), Some(shown)) = (&hand.0, view.shown()) else {
        return;
    };
    let (Some(plant), Some(simulation)) = (&shown.frame.held, playback.simulation()) else {
        return;
    };
    let held = holding.held;
    let mut painter = ui.painter_at(shown.area);
    painter.set_opacity(ease(0.75, 1.0, held.apart));
    let room = [held.room.min, held.room.max].map(|corner| shown.in_window(corner));
    let mut labeller = Labeller {
        painter,
        shown,
        room: egui::Rect::from_points(&room),
        taken: Vec::new(),
    };
    let names = Names {
        simulation,
        plot: held.copy.plot,
    };
    let chosen = holding.chosen(plant);
    labeller.join_branches(plant, chosen);
    match chosen {
        Some(index) => labeller.close_up(plant, index, names),
        None => {
            labeller.trace_stems(plant, ease(3.0, 1.5, held.grip.zoom));
            labeller.whole(plant, names);
        }
    }
}
