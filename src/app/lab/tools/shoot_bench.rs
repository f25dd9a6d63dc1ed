//! The bench on which a shoot is built from rules: the student's plant, the target beside it, and the rules as they stand.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::text::LayoutJob;
use bevy_egui::egui::{self, Align2, Color32, FontId, TextFormat};

use super::close_up::{ease_to, organ_line, posed_crop, side_view};
use super::framing::{framing, room};
use super::hands::Hands;
use crate::app::lab::room::float;
use crate::app::lab::session::{LabSession, Phase};
use crate::app::scene::ViewMode;
use crate::app::widgets::theme;
use crate::input::{Revision, printable};
use crate::lab::{Control, Handle};
use crate::model::shape::{Detail, PlantShape};
use crate::model::simulation::Simulation;
use crate::model::species::OrganKind;
use crate::view::{BakedMesh, Material, Paint, PropLight};

/// A metamer of a shoot, as a tool sees it.
#[derive(Clone, Copy)]
pub struct Joint {
    /// The node of the main stem that bears its branch; `None` on the main stem itself.
    pub branch: Option<u16>,
    pub base: Vec3,
    pub node: Vec3,
    /// The way that its leaf points, if it has one.
    pub leaf: Option<Vec3>,
}

/// The metamers of a plot's first plant, each axis from its base.
pub fn joints(simulation: &Simulation, plot: usize) -> Vec<Joint> {
    let mut joints: Vec<Joint> = Vec::new();
    let plant = simulation.plants(plot).first().into_iter();
    for found in plant.flat_map(|plant| simulation.organs(*plant)) {
        match (
            found.organ.kind,
            organ_line(simulation, found.entity).as_deref(),
        ) {
            (OrganKind::Internode, Some(&[base, .., node])) => joints.push(Joint {
                branch: found.axis.path.0.first().copied(),
                base,
                node,
                leaf: None,
            }),
            (OrganKind::Petiole, Some(&[base, .., end])) => {
                if let Some(joint) = joints.last_mut() {
                    joint.leaf = joint.leaf.or((end - base).try_normalize());
                }
            }
            _ => {}
        }
    }
    joints
}

/// Sets a control that the rules are written from, and has the plant grown again by them.
pub fn rewrite(hands: &mut Hands, control: &Control, value: f64) {
    if hands.session.set(&control.name, value) {
        hands.session.preview();
        hands.animate();
    }
}

/// A plant, with the level way in which its first leaf points.
struct Specimen {
    mesh: Arc<BakedMesh>,
    heading: Option<Vec3>,
}

impl Specimen {
    fn of(simulation: &Simulation, plot: usize) -> Option<Self> {
        let shape = (simulation.world()).get::<PlantShape>(*simulation.plants(plot).first()?)?;
        let leaf = joints(simulation, plot).iter().find_map(|joint| joint.leaf);
        Some(Self {
            mesh: BakedMesh::new(simulation, plot, shape, Detail::Full, &Paint::default()).into(),
            heading: leaf.and_then(|way| way.with_y(0.0).try_normalize()),
        })
    }
}

#[derive(Default)]
pub struct ShootBench {
    /// The index of the step that it was set up for.
    step: Option<usize>,
    of: Option<(Revision, u32)>,
    target: Option<Specimen>,
    soil: Option<Arc<BakedMesh>>,
    heading: Option<Vec3>,
    /// The greatest reach from the stem and height of the plants so far, so that they grow into the picture.
    size_m: Vec2,
}

pub fn set_out(mut hands: Hands, mut bench: Local<ShootBench>) {
    let Some((step, _)) = hands.session.page() else {
        return;
    };
    let has_handles = (hands.session.evaluator.lab.handles(step))
        .any(|(_, handle)| matches!(handle, Handle::Tip | Handle::Buds));
    let index = step.index;
    if !(has_handles || step.edits_rules) || hands.rig.mode() != ViewMode::Plant {
        bench.step = None;
        return;
    }
    let is_new_try = hands.is_afresh() && hands.session.phase() == Phase::Setting;
    if bench.step != Some(index) || is_new_try {
        *bench = ShootBench {
            step: Some(index),
            ..default()
        };
    }
    let Some(mut room) = room(&hands) else { return };
    room.max.y = show_rules(&hands, room, has_handles);
    bench.follow(&mut hands);
    bench.show(&mut hands, room);
}

impl ShootBench {
    fn follow(&mut self, hands: &mut Hands) -> Option<()> {
        let is_wanted = hands.crop().is_some() || hands.session.phase() == Phase::Growing;
        let crop = posed_crop(hands).filter(|_| is_wanted)?;
        // Each edit would lean it another way, and move its buds from under the finger.
        let leaned = crop.stand_upright();
        let of = Some((crop.scenario().revision(), crop.steps()));
        if std::mem::replace(&mut self.of, of) == of && !leaned {
            return None;
        }
        crop.mesh(|plot, plant| [plot < 2 && plant == 0, false, false]);
        let own = Specimen::of(crop, 0);
        let has_target = crop.scenario().plots.len() > 1;
        self.target = has_target.then(|| Specimen::of(crop, 1)).flatten();
        self.heading = self.heading.or(own.as_ref().and_then(|own| own.heading));
        for plant in own.iter().chain(&self.target) {
            let (low, high) = plant.mesh.bounds;
            if !plant.mesh.triangles.is_empty() {
                let reach_m = low.xz().abs().max(high.xz().abs()).length();
                self.size_m = self.size_m.max(Vec2::new(reach_m, high.y));
            }
        }
        Some(())
    }

    fn show(&mut self, hands: &mut Hands, room: egui::Rect) -> Option<()> {
        let heading = self.heading.unwrap_or(Vec3::X);
        let view = side_view(heading, Quat::IDENTITY) * Quat::from_rotation_x(-0.2);
        let size_m = self.size_m.max(Vec2::new(0.1, 0.25));
        let reach = view * Vec3::X * size_m.x;
        let foot = if self.target.is_some() {
            1.9 * reach
        } else {
            Vec3::ZERO
        };
        let top = Vec3::Y * 1.12 * size_m.y;
        let corners = [-reach, top - reach, foot + reach, foot + reach + top];
        let part = room.shrink2(egui::vec2(12.0, 34.0));
        // The picture holds still under a finger.
        let is_held = hands.ui.input(|input| input.pointer.any_down());
        if !is_held || hands.rig.guided.is_none() {
            let goal = framing(hands, part, &corners, view)?;
            ease_to(hands, goal);
        }
        let target = self.target.as_ref()?;
        let turn_rad = target
            .heading
            .map_or(0.0, |own| heading.xz().angle_to(own.xz()));
        let place =
            Transform::from_translation(foot).with_rotation(Quat::from_rotation_y(turn_rad));
        hands.put(&target.mesh, place, PropLight::Day);
        let soil = self.soil.get_or_insert_with(|| {
            let mut mesh = BakedMesh::default();
            let earth = (Material::Earth, Vec3::new(0.24, 0.2, 0.16));
            mesh.add_turned(
                Vec3::ZERO,
                Vec3::Y,
                &[(0.0, 0.09), (0.006, 0.07), (0.008, 0.0)],
                earth,
            );
            mesh.into()
        });
        hands.put(soil, place, PropLight::Day);
        let name = printable(&hands.session.stage.as_ref()?.trials.get(1)?.0);
        for (at, name) in [(Vec3::ZERO, "Yours"), (foot, &*name)] {
            hands.tag(hands.project(at)?, Align2::CENTER_TOP, name);
        }
        Some(())
    }
}

/// The rules as the controls write them, with the words that they set picked out.
fn written_rules(session: &LabSession) -> Option<LayoutJob> {
    let (step, page) = session.page()?;
    let run = session.evaluator.lab.runs.get(step.from.as_ref()?)?;
    let trial = (session.evaluator).with_values(step, page.trial.clone(), session.values_set());
    let rules = trial.ok()?.rules?;
    let plain = TextFormat::simple(FontId::monospace(15.0), theme::TEXT);
    let picked = TextFormat {
        color: Color32::BLACK,
        background: theme::GOLD,
        ..plain.clone()
    };
    let mut job = LayoutJob::default();
    for (line, template) in rules.lines().zip(run.rules.as_ref()?.trim().lines()) {
        let mut gap = if job.is_empty() { "" } else { "\n" };
        for word in line.split_whitespace() {
            let is_fixed = template.split_whitespace().any(|same| same == word);
            job.append(std::mem::replace(&mut gap, " "), 0.0, plain.clone());
            job.append(
                &printable(word),
                0.0,
                if is_fixed { &plain } else { &picked }.clone(),
            );
        }
    }
    Some(job)
}

/// Shows the key to the rules along the bottom of the room, and the rules too if handles write them. Returns the room's new bottom.
fn show_rules(hands: &Hands, room: egui::Rect, has_handles: bool) -> f32 {
    const KEY: &str = "axiom: what it starts as  ·  I piece of stem  ·  p leaf stalk  ·  L blade\n\
        [ ] sticks out  ·  + bend  ·  / twist  ·  & swing one way  ·  ^ swing the other way";
    let rules = has_handles.then(|| written_rules(&hands.session)).flatten();
    let foot = (Align2::CENTER_BOTTOM, room.center_bottom());
    let plate = float(&hands.ui, "rules", foot, 8, |ui| {
        ui.set_max_width((room.width() - 20.0).min(620.0));
        if let Some(rules) = rules {
            ui.label(rules);
        }
        ui.label(egui::RichText::new(KEY).size(13.0).color(theme::MUTED));
    });
    plate.top()
}
