//! What every tool works with: the scene, things to grab in it, and the moves that they make.

use std::sync::Arc;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui::{
    self, Align2, Color32, EventFilter, FontId, Key, Pos2, Sense, Stroke, WidgetInfo, WidgetType,
};

use crate::app::keyboard::Keyboard;
use crate::app::lab::session::{LabSession, Phase, Prompt};
use crate::app::layout::RootUi;
use crate::app::scene::{CameraRig, SceneView, ShownFrame};
use crate::app::selection::Selection;
use crate::app::widgets::theme;
use crate::lab::{Control, Handle, Instrument, MeasureTask, Move, Task};
use crate::model::simulation::Simulation;
use crate::model::subject::Playback;
use crate::view::{BakedMesh, CarriedProp, Eye, FieldCamera, PropLight};

/// The least radius of a thing to grab, in points: that of a fingertip.
const FINGER_RADIUS: f32 = 22.0;
/// A finger that moves less than this, in points, has tapped.
const TAP_POINTS: f32 = 10.0;

/// The scene and the game, as a tool sees them.
#[derive(SystemParam)]
pub struct Hands<'w, 's> {
    pub ui: Res<'w, RootUi>,
    pub session: ResMut<'w, LabSession>,
    pub playback: Option<ResMut<'w, Playback>>,
    pub rig: ResMut<'w, CameraRig>,
    /// An organ of a lone plant that is selected in this frame is lit up.
    pub selection: ResMut<'w, Selection>,
    pub field: Single<'w, 's, &'static mut FieldCamera>,
    view: Res<'w, SceneView>,
    keyboard: Res<'w, Keyboard>,
    /// The session's epoch when this tool last asked.
    epoch: Local<'s, Option<u64>>,
}

/// What has been done this frame to a thing that can be grabbed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Grab {
    /// Where the pointer is while it holds the thing, and in the frame in which it lets go.
    pub held_at: Option<Pos2>,
    /// Whether it has been let go after a drag.
    pub is_dropped: bool,
    /// Whether it has been tapped, or had Enter or Space while it has the focus.
    pub is_tapped: bool,
    /// The arrow keys pressed while it has the focus: right and up, by 1.
    pub nudge: Vec2,
}

impl Hands<'_, '_> {
    /// The control that a handle sets, while the student is to set it.
    pub fn control(&self, handle: Handle) -> Option<Control> {
        self.controls(handle).into_iter().next()
    }

    /// All such controls, in the order of the lab's file.
    pub fn controls(&self, handle: Handle) -> Vec<Control> {
        let setting = self
            .session
            .page()
            .filter(|_| self.session.phase() == Phase::Setting);
        let handles = setting
            .into_iter()
            .flat_map(|(step, _)| self.session.evaluator.lab.handles(step));
        let own = handles.filter(|(_, other)| *other == handle);
        own.map(|(control, _)| control.clone()).collect()
    }

    /// The measurement, while the student is to take readings with this instrument.
    pub fn measuring(&self, instrument: Instrument) -> Option<MeasureTask> {
        match &self.session.page()?.0.task {
            Task::Measure(measure)
                if measure.instrument == instrument && self.session.phase() == Phase::Measuring =>
            {
                Some(measure.clone())
            }
            _ => None,
        }
    }

    /// Whether another step, try or round of readings has begun since this tool last asked.
    pub fn is_afresh(&mut self) -> bool {
        self.epoch.replace(self.session.epoch) != Some(self.session.epoch)
    }

    /// The picture on show, and where in the window it is.
    pub fn shown(&self) -> Option<ShownFrame<'_>> {
        self.view.shown()
    }

    /// The crop on show, once it has been grown to the day wanted.
    pub fn crop(&self) -> Option<&Simulation> {
        let playback = self.playback.as_deref()?;
        playback
            .simulation()
            .filter(|_| self.session.is_grown(playback))
    }

    /// The lab's day on show.
    pub fn day(&self) -> Option<i64> {
        Some(self.session.day(self.playback.as_deref()?.simulation()?))
    }

    /// Seconds by the clock, for an animation. Call [`Self::animate`] for as long as that runs.
    pub fn now_s(&self) -> f64 {
        self.ui.input(|input| input.time)
    }

    /// Asks for another frame.
    pub fn animate(&self) {
        self.ui.ctx().request_repaint();
    }

    /// Whether a key was pressed that no control has taken.
    pub fn pressed(&self, key: Key) -> bool {
        self.keyboard.shortcut(key)
    }

    /// Where a point of the scene is in the window.
    pub fn project(&self, point: Vec3) -> Option<Pos2> {
        self.shown()?.project(point)
    }

    /// The point of a plane that is seen at a place in the window.
    pub fn on_plane(&self, at: Pos2, through: Vec3, normal: Vec3) -> Option<Vec3> {
        let shown = self.shown()?;
        let eye = shown.frame.eye;
        let way = eye.ray(shown.in_picture(at), shown.frame.aspect());
        let distance = (through - eye.position).dot(normal) / way.dot(normal);
        (distance.is_finite() && distance > 0.0).then(|| eye.position + way * distance)
    }

    /// Holds the camera at an eye, to which it glides, until the step next changes its scene.
    pub fn look_from(&mut self, eye: Eye) {
        if self.rig.guided.replace(eye).is_none()
            && let Some(last) = self.rig.last_eye()
        {
            self.rig.set_off_from(last);
        }
    }

    /// Draws a mesh in the scene, in this frame. Keep the mesh, since a new one costs a new picture.
    pub fn put(&mut self, mesh: &Arc<BakedMesh>, transform: Transform, light: PropLight) {
        self.field.props.push(CarriedProp {
            mesh: mesh.clone(),
            transform,
            light,
        });
    }

    /// Says on the task card what to do now. With a `button`, which Enter presses, the same can be
    /// done without a pointer. Returns whether that has been pressed.
    pub fn prompt(&mut self, words: &str, button: Option<&str>) -> bool {
        self.session.prompt = Some(Prompt {
            words: words.to_owned(),
            button: button.map(str::to_owned),
        });
        button.is_some() && std::mem::take(&mut self.session.is_prompt_pressed)
    }

    /// Takes a reading of the day on show.
    pub fn measure(&mut self, aim: [f64; 2]) {
        if let Some(day) = self.day() {
            self.session.play(Move::Measure(day, aim));
        }
    }

    /// A painter over the scene.
    pub fn painter(&self) -> egui::Painter {
        self.ui.painter_at(self.ui.max_rect())
    }

    /// Something to drag or tap, with the ring that marks all such things. Its name is for screen readers, and tells it from others.
    pub fn grab(&self, name: &str, at: Pos2, radius: f32) -> Grab {
        let radius = radius.max(FINGER_RADIUS);
        let (grab, response) = self.sense(
            name,
            egui::Rect::from_center_size(at, egui::Vec2::splat(2.0 * radius)),
        );
        if grab.held_at.is_none() {
            let is_lit = response.hovered() || response.has_focus();
            let colour = if is_lit { Color32::WHITE } else { theme::GOLD };
            let painter = self.painter();
            painter.circle_stroke(
                at,
                radius,
                Stroke::new(5.5_f32, Color32::from_black_alpha(130)),
            );
            painter.circle(
                at,
                radius,
                colour.gamma_multiply(0.12),
                Stroke::new(2.5_f32, colour),
            );
        }
        grab
    }

    /// The same for any part of the window, with no mark. Of two that overlap, the later gets the pointer.
    pub fn grab_within(&self, name: &str, area: egui::Rect) -> Grab {
        self.sense(name, area).0
    }

    fn sense(&self, name: &str, area: egui::Rect) -> (Grab, egui::Response) {
        let id = egui::Id::new(("tool", name));
        let response = self.ui.interact(area, id, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, name));
        let pointer = response.interact_pointer_pos();
        if let Some(start) = self.ui.input(|input| input.pointer.press_origin()) {
            self.ui.data_mut(|data| data.insert_temp(id, start));
        }
        let start = self.ui.data(|data| data.get_temp::<Pos2>(id));
        let is_near = start
            .zip(pointer)
            .is_none_or(|(start, end)| start.distance(end) < TAP_POINTS);
        let is_let_go = response.clicked() || response.drag_stopped();
        let is_held = response.is_pointer_button_down_on() || is_let_go && !is_near;
        if is_held || response.hovered() {
            let icon = if is_held {
                egui::CursorIcon::Grabbing
            } else {
                egui::CursorIcon::Grab
            };
            self.ui.ctx().set_cursor_icon(icon);
        }
        let grab = Grab {
            held_at: pointer.filter(|_| is_held),
            is_dropped: is_let_go && !is_near,
            is_tapped: is_let_go && is_near,
            nudge: if response.has_focus() {
                self.take_arrows(id)
            } else {
                Vec2::ZERO
            },
        };
        (grab, response)
    }

    /// Keeps the arrow keys from moving the focus on.
    fn take_arrows(&self, id: egui::Id) -> Vec2 {
        let filter = EventFilter {
            horizontal_arrows: true,
            vertical_arrows: true,
            ..default()
        };
        self.ui
            .memory_mut(|memory| memory.set_focus_lock_filter(id, filter));
        let way = |less, more| {
            f32::from(self.keyboard.pressed(more)) - f32::from(self.keyboard.pressed(less))
        };
        Vec2::new(
            way(Key::ArrowLeft, Key::ArrowRight),
            way(Key::ArrowDown, Key::ArrowUp),
        )
    }

    /// A reading or a short label, whose `side` is at a place in the window. It keeps clear of the cards.
    pub fn tag(&self, at: Pos2, side: Align2, text: &str) {
        let painter = self.painter();
        let words = painter.layout(
            text.to_owned(),
            FontId::proportional(17.0),
            Color32::WHITE,
            260.0,
        );
        let place = side.anchor_size(at - side.to_sign() * 14.0, words.size());
        let room = self
            .session
            .free_area
            .intersect(self.ui.max_rect())
            .shrink2(egui::vec2(14.0, 10.0));
        let farthest = (room.max - words.size()).max(room.min);
        let place = egui::Rect::from_min_size(place.min.clamp(room.min, farthest), words.size());
        let edge = (1.5_f32, theme::GOLD);
        painter.rect(
            place.expand2(egui::vec2(9.0, 5.0)),
            6,
            theme::WELL,
            edge,
            egui::StrokeKind::Middle,
        );
        painter.galley(place.min, words, Color32::WHITE);
    }
}
