//! What is drawn over the scene while exploring: control nets, the legend and the keys.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, RichText, Ui, vec2};

use super::auto_quality::AutoQuality;
use super::nets;
use super::rig::{CameraRig, ViewMode};
use super::view::{SceneView, ShownFrame};
use super::walker::Walker;
use crate::app::layout::{RootUi, UiSystems};
use crate::app::screen::is_exploring;
use crate::app::selection::{Selection, substructures_of};
use crate::app::widgets::{plate, theme};
use crate::input::grouped;
use crate::model::simulation::Simulation;
use crate::model::subject::{GrownPlants, Playback};
use crate::model::tree::Grove;
use crate::view::{FieldCamera, Frame, Framing, Legend, Paint};

const IN_SOFTWARE: &str = "No graphics chip is in use, so drawing is slow";

pub fn plugin(app: &mut App) {
    let overlays = (draw_on_crop, draw_plates).chain().run_if(is_exploring);
    app.init_resource::<ShowNets>()
        .add_systems(EguiPrimaryContextPass, overlays.in_set(UiSystems::Overlays));
}

/// Whether the NURBS control nets of the organ in focus are drawn.
#[derive(Resource, Default)]
pub struct ShowNets(pub bool);

fn draw_on_crop(
    ui: Res<RootUi>,
    view: Res<SceneView>,
    playback: Res<Playback>,
    rig: Res<CameraRig>,
    selection: Res<Selection>,
    show_nets: Res<ShowNets>,
) {
    let (Some(shown), Some(simulation)) = (view.shown(), playback.simulation()) else {
        return;
    };
    let painter = ui.painter_at(shown.area);
    if show_nets.0 && matches!(rig.mode(), ViewMode::Organ | ViewMode::Plant) {
        nets::draw(&painter, &selection, simulation, |point| {
            shown.project(point)
        });
    }
}

/// Draws the legend, the depth scale, the keys, and a line that says what is shown.
fn draw_plates(
    ui: Res<RootUi>,
    view: Res<SceneView>,
    playback: Res<Playback>,
    field: Single<&FieldCamera>,
    selection: Res<Selection>,
    quality: Res<AutoQuality>,
    mut rig: ResMut<CameraRig>,
) {
    let Some(shown) = view.shown() else { return };
    let legend = field.paint.colour_by.legend(playback.subject());
    if !legend.is_empty() {
        plate(&ui, shown.area, Align2::RIGHT_TOP, |ui| {
            draw_legend(ui, legend)
        });
    }
    depth_scale(&ui, shown);
    let has_organs = playback.simulation().is_some();
    // The stick for walking takes the place of the hints.
    if !theme::is_for_fingers(&ui) || rig.first_person().is_none() {
        plate(&ui, shown.area, Align2::LEFT_BOTTOM, |ui| {
            hints(ui, &mut rig, has_organs);
            if quality.is_software {
                ui.label(RichText::new(IN_SOFTWARE).small().color(theme::GOLD));
            }
        });
    }
    let status = match playback.shown() {
        _ if playback.is_opening() => Some("Growing the season…".to_owned()),
        GrownPlants::Crop(simulation) => {
            crop_status(simulation, rig.mode(), &selection, shown.frame)
        }
        GrownPlants::Trees(grove) => tree_status(grove, &field.paint),
        GrownPlants::Grammar(_) => None,
    };
    if let Some(text) = status {
        plate(&ui, shown.area, Align2::LEFT_TOP, |ui| drop(ui.label(text)));
    }
}

fn draw_legend(ui: &mut Ui, legend: Legend) {
    ui.spacing_mut().interact_size.y = theme::TEXT_ROW;
    for (colour, meaning) in legend {
        ui.horizontal(|ui| {
            let (swatch, _) = ui.allocate_exact_size(vec2(14.0, 14.0), egui::Sense::hover());
            ui.painter().rect_filled(swatch, 3, theme::rgb(colour));
            ui.label(meaning);
        });
    }
}

/// Writes the depths beside a cutaway.
pub fn depth_scale(ui: &Ui, shown: ShownFrame) {
    for (screen, depth) in shown.frame.depth_labels() {
        ui.painter_at(shown.area).text(
            shown.in_window(screen),
            Align2::LEFT_CENTER,
            depth,
            egui::FontId::proportional(13.0),
            theme::TEXT,
        );
    }
}

fn crop_status(
    simulation: &Simulation,
    mode: ViewMode,
    selection: &Selection,
    frame: &Frame,
) -> Option<String> {
    let is_empty = frame.triangles() < 8;
    let number = selection.plant + 1;
    Some(match mode {
        ViewMode::Organ => selection
            .focus(simulation)
            .map_or("No organ yet".to_owned(), |found| {
                let name = selection.names(simulation).organ(found);
                if is_empty {
                    format!("{name}: nothing of it shows")
                } else {
                    name
                }
            }),
        ViewMode::Plant if is_empty => format!("Sample plant {number}: not up yet"),
        ViewMode::Plant => format!("Sample plant {number}"),
        ViewMode::Roots if simulation.scenario().plots[selection.plot].rooted_plants == 0 => {
            "This plot has `rooted_plants: 0`".to_owned()
        }
        ViewMode::Roots => format!("Roots of sample plant {number}"),
        ViewMode::Field | ViewMode::Walk => return None,
    })
}

/// Says which substructure is shown or lit.
fn tree_status(grove: &Grove, paint: &Paint) -> Option<String> {
    let id @ (age, born) = match paint.framing {
        Framing::Substructure(id) => id,
        _ => paint.lit?,
    };
    Some(
        match substructures_of(grove)
            .into_iter()
            .find(|(known, _)| *known == id)
        {
            Some((_, copies)) => {
                let cycles = grove.plan.cycle() + 1 - born;
                let copies = grouped(copies as u64);
                format!(
                    "S({}, {cycles}): built once; copies in a tree: {copies}",
                    age + 1
                )
            }
            None => format!("No substructure of age {} began in cycle {born}", age + 1),
        },
    )
}

fn hints(ui: &mut Ui, rig: &mut CameraRig, has_organs: bool) {
    match (rig.mode(), rig.first_person()) {
        (ViewMode::Roots, Some(diver)) => {
            let height_cm = 100.0 * diver.position.y;
            let side = if height_cm > 0.0 { "above" } else { "under" };
            let place = format!("Flying, {:.0} cm {side} the surface", height_cm.abs());
            ui.label(RichText::new(place).color(theme::GOLD));
            ui.small("W A S D move · Q E sink, rise · arrows or drag look · 5 back out");
        }
        (_, None) if theme::is_for_fingers(ui) => {
            ui.small("Drag to turn  ·  pinch to zoom  ·  two fingers move");
        }
        (ViewMode::Roots, None) => drop(ui.small("Drag to turn · scroll to zoom · W flies in")),
        (_, Some(walker)) => walking_hints(ui, walker, has_organs),
        (_, None) => {
            let picking = if has_organs {
                "  ·  click an organ"
            } else {
                ""
            };
            ui.small(format!(
                "Drag to turn  ·  right-drag to move  ·  scroll to zoom{picking}"
            ));
        }
    }
}

fn walking_hints(ui: &mut Ui, walker: &Walker, has_organs: bool) {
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
