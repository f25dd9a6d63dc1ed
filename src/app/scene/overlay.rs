//! What is drawn over the scene while exploring: control nets, the legend, and what is shown.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, Ui, vec2};

use super::nets;
use super::rig::{CameraRig, ViewMode};
use super::view::{SceneView, ShownFrame};
use crate::app::layout::{RootUi, UiSystems};
use crate::app::screen::is_exploring;
use crate::app::selection::{Selection, substructures_of};
use crate::app::widgets::{plate, theme};
use crate::input::grouped;
use crate::model::simulation::Simulation;
use crate::model::subject::{GrownPlants, Playback};
use crate::model::tree::Grove;
use crate::view::{FieldCamera, Frame, Framing, Legend, Paint};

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

/// Draws the legend, the depth scale, and a line that says what is shown.
fn draw_plates(
    ui: Res<RootUi>,
    view: Res<SceneView>,
    playback: Res<Playback>,
    field: Single<&FieldCamera>,
    selection: Res<Selection>,
    rig: Res<CameraRig>,
) {
    let Some(shown) = view.shown() else { return };
    let legend = field.paint.colour_by.legend(playback.subject());
    depth_scale(&ui, shown);
    let status = match playback.shown() {
        GrownPlants::Crop(simulation) => {
            crop_status(simulation, rig.mode(), &selection, shown.frame)
        }
        GrownPlants::Trees(grove) => tree_status(grove, &field.paint),
        GrownPlants::Grammar(_) => None,
    };
    if status.is_some() || !legend.is_empty() {
        plate(&ui, shown.area, Align2::LEFT_TOP, |ui| {
            if let Some(text) = status {
                ui.label(text);
            }
            draw_legend(ui, legend);
        });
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
