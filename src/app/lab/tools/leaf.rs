//! Bending a leaf of a lone plant, which all its other leaves follow.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Key};

use super::close_up::{ease_to, organ_line, point_the_way, posed_crop, side_view};
use super::framing::{framing, room};
use super::gauge_face::GaugeFace;
use super::hands::Hands;
use super::protractor;
use crate::app::scene::ViewMode;
use crate::input::Revision;
use crate::lab::{Control, Handle};
use crate::model::shape::{Detail, Form, Placement, PlantShape};
use crate::model::simulation::{OrganRef, Simulation};
use crate::model::species::OrganKind;
use crate::view::{BakedMesh, Framing, Paint, Parts, PropLight};

/// What an arrow key or a tap bends it by.
const NUDGE_DEG: f64 = 5.0;

/// A grass's blade, which is drawn by this tool so that it can turn at once.
struct Blade {
    mesh: Arc<BakedMesh>,
    base: Vec3,
    /// It turns away from the stem about this.
    hinge: Vec3,
    /// How far it turns for each degree of the trait. A dead leaf hangs as it is.
    rad_per_deg: f32,
    /// How far it is turned besides.
    offset_rad: f32,
}

impl Blade {
    fn of(simulation: &Simulation, found: OrganRef, grown_deg: f32, held: Entity) -> Option<Self> {
        let world = simulation.world();
        let Form::Blade(form) = world.get::<Form>(found.entity)? else {
            return None;
        };
        let placement = world.get::<Placement>(found.entity)?;
        let paint = Paint {
            framing: Framing::Organs {
                plot: 0,
                plant: 0,
                organs: vec![found.entity],
            },
            highlight: Some(held),
            ..default()
        };
        let shape = world.get::<PlantShape>(found.organ.plant)?;
        Some(Self {
            mesh: BakedMesh::new(simulation, 0, shape, Detail::Full, &paint).into(),
            base: placement.origin,
            hinge: placement.rotation * Vec3::NEG_Z,
            rad_per_deg: form.angle_rad / grown_deg * found.body.green().powi(2),
            offset_rad: 0.0,
        })
    }

    fn bent(&self, by_deg: f32) -> Transform {
        let rotation =
            Quat::from_axis_angle(self.hinge, self.offset_rad + self.rad_per_deg * by_deg);
        Transform::from_translation(self.base - rotation * self.base).with_rotation(rotation)
    }
}

/// The main stem as it was grown.
pub struct Stem {
    of: (Revision, u32),
    grown_deg: f32,
    /// None for a broad-leaved plant, which is grown again at each change.
    blades: Vec<Blade>,
    /// The base of the leaf that is held, and the level way in which it points.
    hinge: (Vec3, Vec3),
    reach_m: f32,
    /// What the camera makes room for.
    outline: Vec<Vec3>,
}

impl Stem {
    fn of(simulation: &mut Simulation) -> Option<Self> {
        simulation.mesh(|plot, plant| [(plot, plant) == (0, 0), false, false]);
        let grown_deg = (simulation.scenario().plots[0]
            .cultivar
            .traits
            .leaf_angle_deg as f32)
            .max(1.0);
        let organs = simulation.organs(*simulation.plants(0).first()?);
        let organs: Vec<_> = organs.filter(|found| found.axis.is_main()).collect();
        let is_grass = !organs
            .iter()
            .any(|found| found.organ.kind == OrganKind::Petiole);
        let kind = if is_grass {
            OrganKind::Blade
        } else {
            OrganKind::Petiole
        };
        let leaves = organs
            .iter()
            .filter(|found| found.organ.kind == kind && found.body.green() > 0.8);
        let line_of =
            |found: &OrganRef| Some((found.entity, organ_line(simulation, found.entity)?));
        let lines: Vec<_> = leaves.filter_map(line_of).collect();
        // The youngest leaves have yet to open.
        let (held, line) = lines.iter().rev().nth(2).or(lines.first())?;
        let way = line[line.len() * 5 / 6] - line[0];
        let blade = |found: &OrganRef| {
            let mut blade = Blade::of(simulation, *found, grown_deg, *held)?;
            // Leaves differ. The one that is held stands for their mean, so that it stays under the finger.
            if found.entity == *held {
                blade.rad_per_deg = 1f32.to_radians();
                blade.offset_rad = grown_deg.to_radians() - way.angle_between(Vec3::Y);
            }
            Some(blade)
        };
        let around = |(_, line): &(Entity, Vec<Vec3>)| {
            let (base, length_m) = (line[0], line[0].distance(line[line.len() - 1]));
            [Vec3::X, Vec3::Y, Vec3::Z, Vec3::NEG_X, Vec3::NEG_Z].map(|way| base + way * length_m)
        };
        Some(Self {
            of: (simulation.scenario().revision(), simulation.steps()),
            grown_deg,
            blades: organs.iter().filter_map(blade).collect(),
            hinge: (line[0], way.with_y(0.0).normalize_or(Vec3::X)),
            reach_m: way.length(),
            outline: lines.iter().flat_map(around).collect(),
        })
    }

    /// Where the leaf is held when it stands at an angle.
    fn grip(&self, degrees: f64) -> Vec3 {
        let (sin, cos) = (degrees as f32).to_radians().sin_cos();
        self.hinge.0 + (self.hinge.1 * sin + Vec3::Y * cos) * self.reach_m
    }

    fn degrees_at(&self, point: Vec3) -> f64 {
        let way = point - self.hinge.0;
        f64::from(way.dot(self.hinge.1).max(0.0).atan2(way.y).to_degrees())
    }
}

#[derive(Default)]
pub struct Bender {
    stem: Option<Stem>,
    is_touched: bool,
    /// The protractor behind the leaf, with the side that it opens to.
    face: Option<(f32, GaugeFace)>,
}

pub fn bend(mut hands: Hands, mut bender: Local<Bender>) {
    let Some(control) = hands.control(Handle::Leaf) else {
        return;
    };
    if hands.is_afresh() {
        *bender = Bender::default();
    }
    if hands.rig.mode().shows_field() {
        hands.rig.switch(ViewMode::Plant);
    }
    hands.field.paint.parts = Parts::MainStem;
    hands.prompt("Drag the orange leaf up or down.", None);
    let grown = (hands.crop()).map(|crop| (crop.scenario().revision(), crop.steps()));
    if grown.is_some() && grown != bender.stem.as_ref().map(|stem| stem.of) {
        bender.stem = posed_crop(&mut hands).and_then(Stem::of);
    }
    bender.handle(&mut hands, &control);
}

impl Bender {
    fn handle(&mut self, hands: &mut Hands, control: &Control) -> Option<()> {
        let stem = self.stem.as_ref()?;
        let view = side_view(stem.hinge.1, Quat::IDENTITY);
        let room = room(hands)?;
        let goal = framing(hands, room.shrink2(room.size() * 0.05), &stem.outline, view)?;
        let eye = ease_to(hands, goal);
        let before = *hands.session.values.get(&control.name)?;
        let grab = hands.grab("Leaf", hands.project(stem.grip(before))?, 28.0);
        let held = grab
            .held_at
            .and_then(|at| hands.on_plane(at, stem.hinge.0, eye.forward()));
        let key = |key| f32::from(hands.pressed(key));
        let down = key(Key::ArrowDown) - key(Key::ArrowUp) - grab.nudge.y;
        // A tap bends it a little towards the middle of its range, to show what a drag does.
        let inwards = (control.range.0.midpoint(control.range.1) - before).signum();
        let steps = f64::from(down.clamp(-1.0, 1.0)) + f64::from(grab.is_tapped) * inwards;
        let nudged = before + steps * NUDGE_DEG.max(control.step);
        let wanted = held.map_or(nudged, |point| stem.degrees_at(point));
        if wanted != before && hands.session.set(&control.name, wanted) {
            self.is_touched = true;
            hands.animate();
            if stem.blades.is_empty() {
                hands.session.preview();
            }
        }
        let degrees = hands.session.values[&control.name];
        hands.field.paint.hidden[OrganKind::Blade as usize] = !stem.blades.is_empty();
        for blade in &stem.blades {
            let place = blade.bent(degrees as f32 - stem.grown_deg);
            hands.put(&blade.mesh, place, PropLight::Lamp);
        }
        let side = stem.hinge.1.dot(view * Vec3::X).signum();
        self.face.take_if(|(known, _)| *known != side);
        let (_, face) = (self.face).get_or_insert_with(|| (side, protractor::face(side, 90, None)));
        let place = Transform::from_translation(stem.hinge.0).with_rotation(view);
        face.show(
            hands,
            &eye,
            place.with_scale(Vec3::splat(6.5 * stem.reach_m)),
        );
        let at = hands.project(stem.grip(degrees))?;
        let outwards = if side > 0.0 {
            Align2::LEFT_CENTER
        } else {
            Align2::RIGHT_CENTER
        };
        let beyond = hands.project(stem.hinge.0.lerp(stem.grip(degrees), 1.25))?;
        hands.tag(beyond, outwards, &format!("Bred for {degrees:.0}°"));
        if !self.is_touched {
            // Both ways, since which is better is for the student to find.
            for by_deg in [-20.0, 20.0] {
                let way = (hands.project(stem.grip(degrees + by_deg))? - at).normalized();
                point_the_way(hands, at + 34.0 * way, at + egui::Vec2::splat(80.0) * way);
            }
        }
        Some(())
    }
}
