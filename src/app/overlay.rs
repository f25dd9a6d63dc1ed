//! What is drawn over the scene: control nets, the legend, the crosshair, the keys and messages.

use bevy::math::{Vec2, Vec3};
use bevy_egui::egui::{self, Align2, Color32, Painter, Pos2, Rect, RichText, Stroke, Ui, vec2};

use super::scene::pick;
use super::viewer::{View, Viewer};
use super::{nets, theme};
use crate::model::simulation::{Playback, Simulation};
use crate::view::Frame;

/// Draws the overlays of a frame that fills `area`.
pub fn show(ui: &Ui, area: Rect, frame: &Frame, viewer: &mut Viewer, playback: &Playback) {
    let (painter, simulation, view) = (ui.painter_at(area), playback.shown(), viewer.rig.view());
    if viewer.show_net && matches!(view, View::Organ | View::Plant) {
        let project = |point: Vec3| {
            frame
                .eye
                .screen(point, frame.aspect())
                .map(|screen| area.center() + area.size() / 2.0 * vec2(screen.x, -screen.y))
        };
        nets::draw(&painter, viewer, simulation, project);
    }
    if view == View::Walk {
        crosshair(&painter, area.center(), frame, simulation);
    }
    let (legend, status) = (
        viewer.look.paint.colour_by.legend(simulation.scenario()),
        status(viewer, playback, frame),
    );
    plates(ui, area, frame, viewer, legend, status);
}

/// Draws a legend, the depth scale, the keys, a line that says what is shown, and any message.
pub fn plates(
    ui: &Ui,
    area: Rect,
    frame: &Frame,
    viewer: &mut Viewer,
    legend: Vec<([u8; 3], String)>,
    status: Option<String>,
) {
    if !legend.is_empty() {
        plate(ui, area, Align2::RIGHT_TOP, |ui| {
            for (colour, meaning) in legend {
                ui.horizontal(|ui| {
                    let (swatch, _) =
                        ui.allocate_exact_size(vec2(14.0, 14.0), egui::Sense::hover());
                    ui.painter().rect_filled(swatch, 3, theme::rgb(colour));
                    ui.label(meaning);
                });
            }
        });
    }
    depth_scale(ui, area, frame);
    plate(ui, area, Align2::LEFT_BOTTOM, |ui| hints(ui, viewer));
    if let Some(text) = status {
        plate(ui, area, Align2::LEFT_TOP, |ui| drop(ui.label(text)));
    }
    notice(ui, area, Align2::CENTER_TOP, viewer);
}

/// Writes the depths beside a cutaway.
pub fn depth_scale(ui: &Ui, area: Rect, frame: &Frame) {
    for (screen, depth) in frame.depth_labels() {
        ui.painter_at(area).text(
            area.center() + area.size() / 2.0 * vec2(screen.x, -screen.y),
            Align2::LEFT_CENTER,
            depth,
            egui::FontId::proportional(13.0),
            theme::TEXT,
        );
    }
}

/// Lays something in a corner of the scene. Only a message, in the middle, takes the pointer.
fn plate(ui: &Ui, area: Rect, corner: Align2, contents: impl FnOnce(&mut Ui)) {
    let is_message = corner.x() == egui::Align::Center;
    let at = corner.pos_in_rect(&area.shrink(10.0))
        + vec2(
            0.0,
            if is_message {
                -38.0 * corner.y().to_sign()
            } else {
                0.0
            },
        );
    let place = egui::Area::new(ui.id().with(corner))
        .pivot(corner)
        .fixed_pos(at)
        .interactable(is_message)
        .constrain_to(area)
        .fade_in(false);
    place.show(ui.ctx(), |ui| {
        ui.set_max_width((area.width() - 40.0).min(640.0));
        theme::plate().show(ui, contents)
    });
}

fn status(viewer: &Viewer, playback: &Playback, frame: &Frame) -> Option<String> {
    let simulation = playback.shown();
    let is_empty = frame.triangles() < 8;
    match viewer.rig.view() {
        _ if viewer.is_opening => Some("Growing the season…".to_owned()),
        View::Organ => Some(
            viewer
                .focus(simulation)
                .map_or("No organ yet".to_owned(), |found| {
                    let name =
                        theme::capitalised(&found.address(viewer.plot, viewer.plant).to_string());
                    if is_empty {
                        format!("{name}: nothing of it shows")
                    } else {
                        name
                    }
                }),
        ),
        View::Plant => Some(format!(
            "Sample plant {}{}",
            viewer.plant + 1,
            if is_empty { ": not up yet" } else { "" }
        )),
        View::Roots if simulation.scenario().plots[viewer.plot].rooted_plants == 0 => {
            Some("This plot has `rooted_plants: 0`".to_owned())
        }
        View::Roots => Some(format!("Roots of sample plant {}", viewer.plant + 1)),
        View::Field | View::Walk => None,
    }
}

fn hints(ui: &mut Ui, viewer: &mut Viewer) {
    if viewer.rig.view() == View::Roots {
        match viewer
            .rig
            .first_person()
            .map(|diver| -100.0 * diver.position.y)
        {
            Some(depth_cm) => {
                let side = if depth_cm < 0.0 { "above" } else { "under" };
                ui.label(
                    RichText::new(format!(
                        "Flying, {:.0} cm {side} the surface",
                        depth_cm.abs()
                    ))
                    .color(theme::GOLD),
                );
                ui.small("W A S D move · Q E sink, rise · arrows or drag look · 5 back out")
            }
            None => ui.small("Drag to turn · scroll to zoom · W flies in"),
        };
        return;
    }
    let has_organs = viewer.trees.is_none();
    let Some(walker) = viewer
        .rig
        .walker
        .filter(|_| viewer.rig.view() == View::Walk)
    else {
        ui.small(format!(
            "Drag to turn  ·  right-drag to move  ·  scroll to zoom{}",
            if has_organs {
                "  ·  click an organ"
            } else {
                ""
            }
        ));
        return;
    };
    let height = if walker.position.y < 1.0 {
        format!("{:.0} cm", 100.0 * walker.position.y)
    } else {
        format!("{:.1} m", walker.position.y)
    };
    let (mode, other) = if walker.flies {
        ("Flying", "walk")
    } else {
        ("Walking", "fly")
    };
    ui.label(RichText::new(format!("{mode}, eye at {height}")).color(theme::GOLD));
    ui.small(format!(
        "W A S D move  ·  Q E lower, raise  ·  Shift run  ·  F {other}  ·  3 orbit"
    ));
    ui.small(match (walker.holds_mouse, has_organs) {
        (true, true) => "Mouse looks  ·  click inspects  ·  Esc frees the mouse",
        (true, false) => "Mouse looks  ·  Esc frees the mouse",
        (false, true) => "Arrows or drag look  ·  Enter inspects  ·  click for mouse look",
        (false, false) => "Arrows or drag look  ·  click for mouse look",
    });
    ui.small("V save viewpoint  ·  G go to the next  ·  K drop keyframe");
}

fn crosshair(painter: &Painter, centre: Pos2, frame: &Frame, simulation: &Simulation) {
    for (width, colour) in [
        (3.5_f32, Color32::from_black_alpha(150)),
        (1.5, Color32::WHITE),
    ] {
        for way in [
            vec2(1.0, 0.0),
            vec2(-1.0, 0.0),
            vec2(0.0, 1.0),
            vec2(0.0, -1.0),
        ] {
            painter.line_segment(
                [centre + 4.0 * way, centre + 11.0 * way],
                Stroke::new(width, colour),
            );
        }
    }
    if let Some((address, distance_m)) = pick(frame, Vec2::ZERO, simulation) {
        let text = format!(
            "{}  ·  {distance_m:.2} m away",
            theme::capitalised(&address.to_string())
        );
        let words = painter.layout_no_wrap(text, egui::FontId::proportional(13.0), theme::TEXT);
        let place = Align2::CENTER_TOP.anchor_size(centre + vec2(0.0, 22.0), words.size());
        painter.rect_filled(place.expand2(vec2(7.0, 3.0)), 5, theme::plate().fill);
        painter.galley(place.min, words, theme::TEXT);
    }
}

/// Draws the latest message, at the top or the bottom of an area.
pub fn notice(ui: &Ui, area: Rect, side: Align2, viewer: &mut Viewer) {
    let Some(notice) = &viewer.notice else { return };
    let mut is_dismissed = false;
    plate(ui, area, side, |ui| {
        ui.horizontal_top(|ui| {
            is_dismissed = ui
                .small_button("×")
                .on_hover_text("Dismiss (Esc)")
                .clicked();
            ui.add(
                egui::Label::new(RichText::new(&notice.text).color(if notice.is_problem {
                    theme::ALERT
                } else {
                    theme::TEXT
                }))
                .wrap(),
            );
        });
    });
    if is_dismissed {
        viewer.notice = None;
    }
}
