//! A line that says how to move in this view. It fades once the user has moved, or has had time to read it.

use bevy::prelude::*;
use bevy::window::RequestRedraw;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, RichText, vec2};

use super::flight::is_roaming;
use super::navigator;
use crate::app::layout::{RootUi, UiSystems};
use crate::app::scene::{AutoQuality, CameraRig, SceneView, ViewMode};
use crate::app::widgets::{plate, theme};
use crate::model::subject::Playback;

/// How long a hint stays for a user who does nothing. Time spent moving counts several times over.
const SHOWN_S: f32 = 30.0;
const HASTE_WHILE_MOVING: f32 = 8.0;
const FADE_S: f32 = 1.0;
const IN_SOFTWARE: &str = "No graphics chip is in use, so drawing is slow";
const HOLDING_MOUSE: &str = "The mouse looks around  ·  Esc gives the pointer back";

pub fn plugin(app: &mut App) {
    let systems = (show, show_depth).run_if(is_roaming());
    app.add_systems(EguiPrimaryContextPass, systems.in_set(UiSystems::Overlays));
}

fn hint(rig: &mut CameraRig, is_for_fingers: bool) -> &'static str {
    let mode = rig.mode();
    match (mode, rig.first_person()) {
        (_, Some(_)) if is_for_fingers => "Push the stick to move  ·  drag to look around",
        (_, None) if is_for_fingers => "Drag to turn  ·  pinch to zoom  ·  two fingers move",
        (_, Some(walker)) if walker.holds_mouse => HOLDING_MOUSE,
        (ViewMode::Roots, Some(_)) => "W A S D fly  ·  Q and E sink and rise  ·  5 backs out",
        (ViewMode::Roots, None) => "Drag to turn  ·  scroll to zoom  ·  W flies in",
        (_, Some(_)) => {
            "W A S D or the wheel to walk  ·  drag or the arrows to look  ·  Shift runs"
        }
        (_, None) => "Drag to turn  ·  right-drag to move  ·  scroll to zoom",
    }
}

/// The hint on show, and how long it has been.
#[derive(Default)]
struct Reading {
    text: &'static str,
    seconds: f32,
    position: Option<Vec3>,
}

impl Reading {
    /// Counts a frame, and returns the hint's opacity.
    fn go_on(&mut self, text: &'static str, position: Option<Vec3>, seconds: f32) -> f32 {
        let last = std::mem::replace(&mut self.position, position);
        let is_moving = last.zip(position).is_some_and(|(a, b)| a.xz() != b.xz());
        let haste = if is_moving { HASTE_WHILE_MOVING } else { 1.0 };
        self.seconds = match self.seconds {
            // Whoever has lost the pointer must always be able to read how to get it back.
            _ if std::mem::replace(&mut self.text, text) != text || text == HOLDING_MOUSE => 0.0,
            read_s if read_s < SHOWN_S => (read_s + haste * seconds).min(SHOWN_S),
            read_s => read_s + seconds.min(FADE_S / 4.0),
        };
        1.0 - ((self.seconds - SHOWN_S) / FADE_S).clamp(0.0, 1.0)
    }
}

fn show(
    ui: Res<RootUi>,
    (view, quality): (Res<SceneView>, Res<AutoQuality>),
    playback: Res<Playback>,
    time: Res<Time<Real>>,
    mut rig: ResMut<CameraRig>,
    mut redraw: MessageWriter<RequestRedraw>,
    mut reading: Local<Reading>,
) {
    let Some(shown) = view.shown() else { return };
    let is_for_fingers = theme::is_for_fingers(&ui);
    let is_waiting = rig.is_gliding() || playback.progress().is_some() && !playback.playing;
    let position = rig
        .last_eye()
        .filter(|_| !is_waiting)
        .map(|eye| eye.position);
    let seconds = if is_waiting { 0.0 } else { time.delta_secs() };
    let text = hint(&mut rig, is_for_fingers);
    let opacity = reading.go_on(text, position, seconds);
    if opacity == 0.0 {
        return;
    }
    if reading.seconds >= SHOWN_S {
        redraw.write(RequestRedraw);
    }
    let (pivot, room) = match rig.mode() {
        // Below are the stances, the sticks and the name of the organ looked at.
        ViewMode::Walk => (
            Align2::CENTER_TOP,
            shown
                .area
                .with_max_x(shown.area.right() - navigator::WIDTH - 22.0),
        ),
        ViewMode::Roots if is_for_fingers => {
            (Align2::CENTER_TOP, shown.area.translate(vec2(0.0, 56.0)))
        }
        _ => (Align2::CENTER_BOTTOM, shown.area),
    };
    let area = egui::Area::new("hint".into())
        .interactable(false)
        .constrain_to(shown.area);
    let area = area
        .pivot(pivot)
        .fixed_pos(pivot.pos_in_rect(&room.shrink(10.0)));
    area.show(ui.ctx(), |ui| {
        ui.multiply_opacity(opacity);
        ui.set_max_width((room.width() - 20.0).max(120.0));
        theme::plate().show(ui, |ui| {
            ui.label(text);
            if quality.is_software && rig.mode() == ViewMode::Field {
                ui.label(RichText::new(IN_SOFTWARE).small().color(theme::GOLD));
            }
        });
    });
}

/// Among the roots there is no horizon to tell the depth by.
fn show_depth(ui: Res<RootUi>, view: Res<SceneView>, rig: Res<CameraRig>) {
    let is_wanted = rig.is_diving() && !theme::is_for_fingers(&ui);
    if let Some((shown, eye)) = view.shown().zip(rig.last_eye()).filter(|_| is_wanted) {
        let height_cm = 100.0 * eye.position.y;
        let side = if height_cm > 0.0 { "above" } else { "under" };
        let text = format!("{:.0} cm {side} the surface", height_cm.abs());
        plate(&ui, shown.area, Align2::LEFT_BOTTOM, |ui| {
            drop(ui.label(text))
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seconds_shown(text: &'static str, speed_m_s: f32) -> usize {
        let mut reading = Reading::default();
        let place = |frame| Some(Vec3::X * speed_m_s * 0.1 * frame as f32);
        let frames = (0..1000).take_while(|&frame| reading.go_on(text, place(frame), 0.1) > 0.0);
        frames.count() / 10
    }

    #[test]
    fn a_hint_fades_sooner_for_one_who_moves_and_never_while_the_pointer_is_hidden() {
        assert!((30..33).contains(&seconds_shown("Walk", 0.0)));
        assert!((3..6).contains(&seconds_shown("Walk", 1.0)));
        assert_eq!(seconds_shown(HOLDING_MOUSE, 1.0), 100);
    }
}
