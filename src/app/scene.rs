//! The 3D view: composes a frame when something has changed, and takes the pointer over it.

use std::sync::Arc;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui::{self, Color32, Sense, Ui};
use bevy_egui::{EguiContexts, EguiTextureHandle};
use bevy_panorbit_camera::PanOrbitCamera;

use super::screen::Screen;
use super::viewer::{Tab, View, Viewer};
use crate::model::plant::{OrganOf, Organs};
use crate::model::shape::{Form, Placement};
use crate::model::simulation::{OrganAddress, Playback, Simulation};
use crate::model::species::OrganKind;
use crate::view::capture::MOST_REFERENCE_PLANTS;
use crate::view::{
    Composer, Eye, Frame, Framing, GroveComposer, Look, Quality, Setting, TARGET_FORMAT,
};

/// The most pixels drawn at each quality; a larger view is drawn smaller and stretched.
const MOST_PIXELS: [f32; 4] = [1.0e6, 2.1e6, 8.3e6, 8.3e6];
/// How far from an organ a click may fall.
const PICK_SLACK_PX: f32 = 6.0;
const DRAG_RAD_PER_POINT: f32 = 0.004;

/// All that a frame depends on: the eye, the size, the look, the plants' revision, the day and the scenario.
type Inputs = (Eye, UVec2, Look, u64, f64, usize);

/// What the 3D view needs of the app.
#[derive(SystemParam)]
pub struct Scene<'w, 's> {
    contexts: EguiContexts<'w, 's>,
    screen: ResMut<'w, Screen>,
    images: ResMut<'w, Assets<Image>>,
    time: Res<'w, Time<Real>>,
    buttons: Res<'w, ButtonInput<MouseButton>>,
    orbit: Single<'w, 's, &'static mut PanOrbitCamera>,
    composer: Local<'s, Composer>,
    groves: Local<'s, GroveComposer>,
    inputs: Local<'s, Option<Inputs>>,
}

impl Scene<'_, '_> {
    /// The egui context.
    pub fn context(&mut self) -> Result<egui::Context> {
        Ok(self.contexts.ctx_mut()?.clone())
    }

    /// Shows the scene in an area, unless that is too small.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        area: egui::Rect,
        viewer: &mut Viewer,
        playback: &mut Playback,
    ) -> Option<Arc<Frame>> {
        let is_steady = playback.is_settled() || playback.playing;
        let simulation = playback.posed();
        let field = self.composer.field(simulation.scenario());
        let best = if field.plants() > MOST_REFERENCE_PLANTS {
            Quality::High
        } else {
            Quality::Reference
        };
        viewer.look.quality = viewer.pace.quality().min(best);
        self.aim(viewer, simulation);
        let size = drawn_size(ui, area, viewer.look.quality)?;
        let bounds = self.composer.framing_bounds(simulation, &viewer.look);
        let eye = viewer.rig.eye(
            &mut self.orbit,
            &Setting::of(&field, (1.5 * field.bounds.height()).min(0.9)),
            bounds,
            area.aspect_ratio(),
            self.time.delta_secs(),
        );
        let scenario = Arc::as_ptr(simulation.scenario()).addr();
        if self.is_outdated(
            (
                eye,
                size,
                viewer.look.clone(),
                simulation.revision(),
                simulation.day_of_year(),
                scenario,
            ),
            is_steady,
            viewer,
        ) {
            let mut frame = self.composer.compose(simulation, eye, size, &viewer.look);
            if viewer.start.is_some() {
                frame.hide_signs();
            }
            self.present(frame);
        }
        let frame = self.paint(ui, area)?;
        match self
            .take_pointer(ui, area, viewer)
            .map(|screen| pick(&frame, screen, simulation))
        {
            Some(Some((address, _))) => {
                viewer.select(address);
                viewer.tab.get_or_insert(Tab::Organ);
            }
            Some(None) if viewer.rig.view() != View::Organ => viewer.selected = None,
            _ => {}
        }
        Some(frame)
    }

    /// Shows the trees in an area, unless that is too small.
    pub fn show_trees(
        &mut self,
        ui: &mut Ui,
        area: egui::Rect,
        viewer: &mut Viewer,
    ) -> Option<Arc<Frame>> {
        let mut trees = viewer.trees.take()?;
        let grown = trees.catch_up();
        viewer.look.quality = viewer.pace.quality();
        trees.aim(viewer.rig.view(), &mut viewer.look.paint);
        viewer.look.wind_seconds = viewer.wind.then(|| self.time.elapsed_secs_wrapped());
        viewer.rig.face(0.3, -0.02);
        let mut setting = trees.setting(&viewer.look);
        if let Some([width_m, height_m]) = trees.room_m {
            let corner = Vec3::new(0.55 * width_m, 1.05 * height_m, 0.0);
            setting.lone = (
                setting.lone.0.min(-corner.with_y(0.0)),
                setting.lone.1.max(corner),
            );
        }
        let eye = viewer.rig.eye(
            &mut self.orbit,
            &setting,
            Some(setting.lone),
            area.aspect_ratio(),
            self.time.delta_secs(),
        );
        let (plan, size) = (&trees.grove.plan, drawn_size(ui, area, viewer.look.quality));
        let inputs = size.map(|size| {
            (
                eye,
                size,
                viewer.look.clone(),
                trees.revision,
                plan.now.into(),
                Arc::as_ptr(&plan.model).addr(),
            )
        });
        if let Some(size) =
            size.filter(|_| inputs.is_some_and(|inputs| self.is_outdated(inputs, true, viewer)))
        {
            let frame = self.groves.compose(&trees.grove, eye, size, &viewer.look);
            self.present(frame);
        }
        viewer.trees = Some(trees);
        grown.unwrap_or_else(|problem| viewer.report(Err(problem)));
        self.take_pointer(ui, area, viewer);
        size.and_then(|_| self.paint(ui, area))
    }

    /// Whether a new frame is needed. The pace is told either way.
    fn is_outdated(&mut self, inputs: Inputs, is_steady: bool, viewer: &mut Viewer) -> bool {
        let is_changed = self.inputs.replace(inputs) != *self.inputs;
        let tells_of_quality =
            is_steady && viewer.look.paint.framing == Framing::Field && !viewer.recorder.is_busy();
        viewer
            .pace
            .observe(is_changed, tells_of_quality.then(|| self.time.delta_secs()));
        is_changed
    }

    fn paint(&mut self, ui: &Ui, area: egui::Rect) -> Option<Arc<Frame>> {
        let texture = self
            .contexts
            .add_image(EguiTextureHandle::Weak(self.screen.image.id()));
        ui.painter().image(
            texture,
            area,
            egui::Rect::from_x_y_ranges(0.0..=1.0, 0.0..=1.0),
            Color32::WHITE,
        );
        self.screen.frame.clone()
    }

    /// Sets what the look is of.
    fn aim(&self, viewer: &mut Viewer, simulation: &Simulation) {
        let plot = viewer.plot.min(simulation.scenario().plots.len() - 1);
        if viewer.rig.view() == View::Roots
            && viewer.plant >= simulation.scenario().plots[plot].rooted_plants
        {
            (viewer.plant, viewer.selected) = (0, None);
        }
        let (plant, view) = (viewer.plant, viewer.rig.view());
        viewer.look.paint.framing = match view {
            View::Organ => Framing::Organs {
                plot,
                plant,
                organs: shown_organs(viewer, simulation).unwrap_or_default(),
            },
            View::Plant => Framing::Plant { plot, plant },
            View::Roots => Framing::Roots { plot, plant },
            View::Field | View::Walk => Framing::Field,
        };
        if view == View::Organ {
            // From the side and a little behind, a cereal's leaf shows both its arch and its upper face; a broad one, from above.
            let shape = viewer.focus(simulation).and_then(|found| {
                simulation
                    .world()
                    .entity(found.entity)
                    .get_components::<(&Form, &Placement)>()
                    .ok()
            });
            let (side, pitch_rad) = match shape {
                Some((Form::Lamina(_), placement)) => (placement.rotation * Vec3::Y, 1.0),
                Some((_, placement)) => (placement.rotation * Vec3::new(-0.6, 0.0, 1.0), 0.2),
                None => (Vec3::Z, 0.2),
            };
            viewer.rig.face(side.x.atan2(side.z), pitch_rad);
        } else {
            viewer
                .rig
                .face(0.3, if view == View::Roots { 0.11 } else { 0.2 });
        }
        viewer.look.paint.highlight = viewer
            .selected(simulation)
            .map(|found| found.entity)
            .filter(|_| view != View::Organ);
        viewer.look.wind_seconds = (viewer.wind && viewer.look.paint.framing == Framing::Field)
            .then(|| self.time.elapsed_secs_wrapped());
    }

    fn present(&mut self, frame: Frame) {
        if self
            .screen
            .frame
            .as_ref()
            .is_none_or(|last| last.size != frame.size)
        {
            self.contexts.remove_image(&self.screen.image);
            self.screen.image = self.images.add(Image::new_target_texture(
                frame.size.x,
                frame.size.y,
                TARGET_FORMAT,
                None,
            ));
        }
        self.screen.frame = Some(Arc::new(frame));
    }

    /// The cameras get only what egui gives to the scene itself, so nothing leaks through a panel.
    /// Returns the point of the picture that was picked, if one was.
    fn take_pointer(&mut self, ui: &mut Ui, area: egui::Rect, viewer: &mut Viewer) -> Option<Vec2> {
        let response = ui.interact(area, ui.id().with("scene"), Sense::CLICK | Sense::DRAG);
        let is_walking = viewer.rig.first_person().is_some();
        let is_free = response.hovered() && !ui.input(|input| input.pointer.any_down());
        self.orbit.enabled = !is_walking && (is_free || response.is_pointer_button_down_on());
        let is_zoomed = response.hovered() && ui.input(|input| input.is_scrolling());
        viewer.rig.follows &= !is_zoomed && !response.dragged_by(egui::PointerButton::Secondary);
        let arrows = |less, more| {
            ui.input(|input| f32::from(input.key_down(more)) - f32::from(input.key_down(less)))
        };
        let is_exploring = viewer.lab.is_none() && viewer.start.is_none();
        let has_keys = viewer.has_keys && is_exploring;
        let mut aim = None;
        if let Some(walker) = viewer.rig.first_person() {
            let is_entered = has_keys && ui.input(|input| input.key_pressed(egui::Key::Enter));
            aim = (is_entered
                || (walker.holds_mouse && self.buttons.just_pressed(MouseButton::Left)))
            .then_some(Vec2::ZERO);
            walker.turn(
                Vec2::new(-response.drag_delta().x, -response.drag_delta().y) * DRAG_RAD_PER_POINT,
            );
            walker.holds_mouse |= response.clicked() && is_exploring;
        } else if let Some(at) = response
            .interact_pointer_pos()
            .filter(|_| response.clicked())
        {
            let offset = 2.0 * (at - area.center()) / area.size();
            aim = Some(Vec2::new(offset.x, -offset.y));
        } else if has_keys {
            let seconds = self.time.delta_secs().min(0.1);
            self.orbit.target_yaw +=
                1.5 * seconds * arrows(egui::Key::ArrowLeft, egui::Key::ArrowRight);
            self.orbit.target_pitch += seconds * arrows(egui::Key::ArrowDown, egui::Key::ArrowUp);
            let zoom = arrows(egui::Key::PageUp, egui::Key::PageDown);
            self.orbit.target_radius *= (1.5 * seconds * zoom).exp();
            viewer.rig.follows &= zoom == 0.0;
        }
        aim
    }
}

/// The pixels to draw for an area, unless it is too small.
fn drawn_size(ui: &Ui, area: egui::Rect, quality: Quality) -> Option<UVec2> {
    let pixels = Vec2::new(area.width(), area.height()) * ui.pixels_per_point();
    let scale = (MOST_PIXELS[quality as usize] / pixels.element_product())
        .sqrt()
        .min(1.0);
    (pixels.min_element() >= 16.0).then(|| (pixels * scale).round().as_uvec2())
}

/// The organ at a point of the frame, and its distance.
pub fn pick(frame: &Frame, screen: Vec2, simulation: &Simulation) -> Option<(OrganAddress, f32)> {
    let hit = frame.pick(screen, PICK_SLACK_PX)?;
    Some((
        simulation.organ(hit.organ)?.address(hit.plot, hit.plant),
        hit.distance_m,
    ))
}

/// The organ in focus; the parts of a leaf are shown together.
fn shown_organs(viewer: &Viewer, simulation: &Simulation) -> Option<Vec<Entity>> {
    let focus = viewer.focus(simulation)?;
    let is_leaf = |kind: OrganKind| kind.is_leaf() && kind != OrganKind::Cotyledon;
    let siblings = simulation
        .children::<Organs>(simulation.world().get::<OrganOf>(focus.entity)?.0)
        .iter()
        .filter_map(|&organ| simulation.organ(organ));
    Some(
        siblings
            .filter(|found| {
                found.entity == focus.entity
                    || (is_leaf(focus.organ.kind) && is_leaf(found.organ.kind))
            })
            .map(|found| found.entity)
            .collect(),
    )
}
