//! Points the scene's camera, at what the view mode and the selection ask for.

use bevy::asset::AssetEventSystems;
use bevy::camera::CameraUpdateSystems;
use bevy::prelude::*;
use bevy::render::renderer::RenderDevice;
use bevy_panorbit_camera::{PanOrbitCamera, PanOrbitCameraSystemSet};

use super::auto_quality::AutoQuality;
use super::grounds::Grounds;
use super::rig::{CameraRig, ViewMode};
use super::view::{SceneView, target_image};
use crate::app::opened::SubjectOpened;
use crate::app::screen::Screen;
use crate::app::selection::Selection;
use crate::app::title::AppTitleExt;
use crate::model::plant::{OrganOf, Organs};
use crate::model::shape::{Form, Placement};
use crate::model::simulation::Simulation;
use crate::model::species::OrganKind;
use crate::model::subject::{GrownPlants, Playback};
use crate::model::tree::Grove;
use crate::view::{CameraComposer, Eye, FieldCamera, Framing, Look, Paint};

/// The most pixels drawn at each quality; a larger view is drawn smaller and stretched.
const MOST_PIXELS: [f32; 4] = [1.0e6, 2.1e6, 8.3e6, 8.3e6];

pub fn plugin(app: &mut App) {
    let aim = (choose_framing, resize, move_camera)
        .chain()
        .after(PanOrbitCameraSystemSet)
        .before(TransformSystems::Propagate)
        .before(CameraUpdateSystems)
        .before(AssetEventSystems);
    app.init_resource::<CameraRig>()
        .init_resource::<Grounds>()
        .add_title_part(|rig: Res<CameraRig>| Some(format!("{:?}", rig.mode())))
        .add_title_part(|rig: Res<CameraRig>| rig.is_gliding().then(|| "gliding".to_owned()))
        .add_systems(PostUpdate, aim)
        .add_observer(start_afresh);
}

fn start_afresh(
    opened: On<SubjectOpened>,
    mut rig: ResMut<CameraRig>,
    mut field: Single<&mut FieldCamera>,
) {
    *rig = CameraRig::for_subject(&opened.0);
    field.paint = Paint::default();
    field.hour = Look::DEFAULT_HOUR;
}

/// Sets what is in the picture, and from which side it is first seen.
fn choose_framing(
    mut playback: If<ResMut<Playback>>,
    camera: Single<(&mut FieldCamera, &mut CameraComposer)>,
    quality: Res<AutoQuality>,
    screen: Res<State<Screen>>,
    mut rig: ResMut<CameraRig>,
    mut selection: ResMut<Selection>,
) {
    let (mut field, mut composer) = camera.into_inner();
    let plants = playback.posed();
    field.quality = quality
        .quality()
        .min(composer.composer.best_quality(plants));
    // In a lab, the tool in use decides.
    if **screen != Screen::Lab {
        field.signs = !matches!(**screen, Screen::Home | Screen::LabList);
    }
    match plants {
        GrownPlants::Crop(simulation) => {
            frame_crop(simulation, &mut rig, &mut selection, &mut field.paint)
        }
        GrownPlants::Trees(grove) => frame_trees(grove, &mut rig, &selection, &mut field.paint),
        GrownPlants::Grammar(_) => frame_grammar(&mut rig, &mut field.paint),
    }
}

/// A flat figure faces south, and is first seen square on.
fn frame_grammar(rig: &mut CameraRig, paint: &mut Paint) {
    if rig.mode() != ViewMode::Walk && rig.mode() != ViewMode::Plant {
        rig.switch(ViewMode::Plant);
    }
    paint.framing = match rig.mode() {
        ViewMode::Walk => Framing::Field,
        _ => Framing::Plant { plot: 0, plant: 0 },
    };
    rig.facing_rad = (0.0, 0.02);
}

fn frame_crop(
    simulation: &Simulation,
    rig: &mut CameraRig,
    selection: &mut Selection,
    paint: &mut Paint,
) {
    let mode = rig.mode();
    let plot = selection.plot.min(simulation.scenario().plots.len() - 1);
    if mode == ViewMode::Roots && selection.plant >= simulation.scenario().plots[plot].rooted_plants
    {
        selection.select_plant(0);
    }
    let plant = selection.plant;
    paint.framing = match mode {
        ViewMode::Organ => Framing::Organs {
            plot,
            plant,
            organs: shown_organs(selection, simulation).unwrap_or_default(),
        },
        ViewMode::Plant => Framing::Plant { plot, plant },
        ViewMode::Roots => Framing::Roots { plot, plant },
        ViewMode::Field | ViewMode::Walk => Framing::Field,
    };
    let picked = selection
        .picked(simulation)
        .filter(|_| matches!(mode, ViewMode::Plant | ViewMode::Roots));
    paint.highlight = picked.map(|found| found.entity);
    rig.facing_rad = match mode {
        ViewMode::Organ => best_side_of_organ(selection, simulation),
        ViewMode::Roots => (0.3, 0.11),
        _ => (0.3, 0.2),
    };
}

/// From the side and a little behind, a cereal's leaf shows both its arch and its upper face; a
/// broad one does from above.
fn best_side_of_organ(selection: &Selection, simulation: &Simulation) -> (f32, f32) {
    let organ = selection
        .focus(simulation)
        .map(|found| simulation.world().entity(found.entity));
    let (side, pitch_rad) =
        match organ.and_then(|organ| organ.get_components::<(&Form, &Placement)>().ok()) {
            Some((Form::Lamina(_), placement)) => (placement.rotation * Vec3::Y, 1.0),
            Some((_, placement)) => (placement.rotation * Vec3::new(-0.6, 0.0, 1.0), 0.2),
            None => (Vec3::Z, 0.2),
        };
    (side.x.atan2(side.z), pitch_rad)
}

/// The organ in focus; the parts of a leaf are shown together.
fn shown_organs(selection: &Selection, simulation: &Simulation) -> Option<Vec<Entity>> {
    let focus = selection.focus(simulation)?;
    let is_leaf = |kind: OrganKind| kind.is_leaf() && kind != OrganKind::Cotyledon;
    let metamer = simulation.world().get::<OrganOf>(focus.entity)?.0;
    let siblings = simulation.children::<Organs>(metamer).iter();
    let shown = siblings
        .filter_map(|&organ| simulation.organ(organ))
        .filter(|found| {
            found.entity == focus.entity || (is_leaf(focus.organ.kind) && is_leaf(found.organ.kind))
        });
    Some(shown.map(|found| found.entity).collect())
}

fn frame_trees(grove: &Grove, rig: &mut CameraRig, selection: &Selection, paint: &mut Paint) {
    if rig.mode() == ViewMode::Roots {
        rig.switch(ViewMode::Plant);
    }
    paint.framing = match rig.mode() {
        ViewMode::Organ => Framing::Substructure(selection.substructure_in_focus(grove)),
        ViewMode::Plant | ViewMode::Roots => Framing::Plant { plot: 0, plant: 0 },
        ViewMode::Field | ViewMode::Walk => Framing::Field,
    };
    paint.lit = selection
        .substructure
        .filter(|_| !selection.hides_copies && rig.mode() != ViewMode::Organ);
    rig.facing_rad = (0.3, -0.02);
}

/// Gives the camera's image the pixels that its area and its quality call for.
fn resize(
    view: Res<SceneView>,
    field: Single<&FieldCamera>,
    device: Res<RenderDevice>,
    mut images: ResMut<Assets<Image>>,
) -> Result {
    let Some(area) = view.area else { return Ok(()) };
    let pixels = Vec2::new(area.width(), area.height()) * view.pixels_per_point;
    let for_quality = (field.quality.pick(MOST_PIXELS) / pixels.element_product()).sqrt();
    let for_device = device.limits().max_texture_dimension_2d as f32 / pixels.max_element();
    let size = (pixels * for_quality.min(for_device).min(1.0))
        .round()
        .as_uvec2();
    if images
        .get(&view.image)
        .is_none_or(|image| image.size() != size)
    {
        images.insert(&view.image, target_image(size))?;
    }
    Ok(())
}

fn move_camera(
    mut playback: If<ResMut<Playback>>,
    camera: Single<(
        &FieldCamera,
        &mut CameraComposer,
        &mut Transform,
        &mut Projection,
    )>,
    mut orbit: Single<&mut PanOrbitCamera>,
    mut rig: ResMut<CameraRig>,
    mut grounds: ResMut<Grounds>,
    view: Res<SceneView>,
    time: Res<Time<Real>>,
) {
    let Some(area) = view.area else { return };
    let (field, mut composer, mut transform, mut projection) = camera.into_inner();
    let plants = playback.posed();
    let look = field.look(plants, 0.0);
    let extent = composer.composer.extent(plants, &look);
    if !matches!(look.paint.framing, Framing::Substructure(_)) {
        grounds.update(plants, &extent);
    }
    let aspect = area.aspect_ratio();
    rig.hidden = view.hidden;
    let eye = rig.eye(&mut orbit, extent, &grounds, aspect, time.delta_secs());
    *transform = Transform::from_translation(eye.position).with_rotation(eye.rotation);
    *projection = Projection::Perspective(PerspectiveProjection {
        fov: eye.fov_rad,
        near: Eye::NEAR_M,
        ..default()
    });
}
