//! Names what the user looks or points at, and offers to pull it up.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, Painter, Pos2, RichText, Stroke, Ui, vec2};

use super::holding::{Hand, Holding, PULL_KEY};
use super::sights;
use crate::app::keyboard::Keyboard;
use crate::app::layout::RootUi;
use crate::app::naming::{self, Names};
use crate::app::notice::Notice;
use crate::app::scene::{CameraRig, Grounds, PICK_SLACK_PX, SceneView, ShownFrame, ViewMode};
use crate::app::selection::Selection;
use crate::app::widgets::theme;
use crate::model::field::FieldLayout;
use crate::model::plant::Root;
use crate::model::simulation::{OrganRef, Simulation};
use crate::model::subject::Playback;
use crate::view::{Eye, Frame, StandingCopy};

/// A name stays for at least this long, so that it can be read and costs little to find.
const GLANCE_S: f32 = 0.15;
/// Of a plate, in points.
const WIDTH: f32 = 300.0;

/// Something that has been named.
#[derive(Clone)]
struct Named {
    name: String,
    /// Its crop and its plot.
    place: Option<String>,
    about: &'static str,
    /// The plant that it is part of.
    copy: Option<StandingCopy>,
}

impl Named {
    fn organ(simulation: &Simulation, found: OrganRef, copy: StandingCopy) -> Self {
        let plot = copy.plot;
        let names = Names { simulation, plot };
        Self {
            name: names.organ(found),
            place: Some(names.crop()),
            about: names.about(found),
            copy: Some(copy),
        }
    }

    fn thing((name, about): (&str, &'static str)) -> Self {
        Self {
            name: name.to_owned(),
            place: None,
            about,
            copy: None,
        }
    }

    /// What is at a point of a frame, which may show a field.
    fn at(
        frame: &Frame,
        screen: Vec2,
        simulation: &Simulation,
        field: Option<&FieldLayout>,
    ) -> Option<Self> {
        let hit = frame.pick(screen, PICK_SLACK_PX);
        let within_m = hit.map_or(f32::MAX, |hit| hit.distance_m);
        let way = Dir3::new(frame.eye.ray(screen, frame.aspect())).ok()?;
        let ray = Ray3d::new(frame.eye.position, way);
        let sight = field.and_then(|field| {
            sights::first((field, simulation), ray, frame.tree_height_m(), within_m)
        });
        if let Some(sight) = sight {
            return Some(Self {
                place: sight.plot.map(|plot| Names { simulation, plot }.crop()),
                ..Self::thing((&sight.name, sight.about))
            });
        }
        let hit = hit?;
        Some(match simulation.world().get::<Root>(hit.organ) {
            Some(root) => Self::thing(naming::root(root)),
            None => Self::organ(simulation, simulation.organ(hit.organ)?, hit.copy),
        })
    }

    fn show(&self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.label(RichText::new(&self.name).size(15.0).color(Color32::WHITE));
        ui.label(RichText::new(self.about).size(12.5));
        if let Some(place) = &self.place {
            ui.label(RichText::new(place).size(12.5).color(theme::GOLD));
        }
    }
}

/// What is under the crosshair or the pointer.
#[derive(Resource, Default)]
pub struct Gaze {
    /// The point of the window that is looked at.
    aim: Option<Pos2>,
    named: Option<Named>,
    /// The aim and the eye from which it was named, and the time since.
    found_from: Option<(Pos2, Eye)>,
    age_s: f32,
    /// The last tap of a finger, which stands for the pointer until the eye moves.
    tap: Option<(Pos2, Eye)>,
}

/// The crop on show, and the window over it.
#[derive(SystemParam)]
pub struct Scene<'w> {
    ui: Res<'w, RootUi>,
    view: Res<'w, SceneView>,
    playback: Res<'w, Playback>,
    rig: Res<'w, CameraRig>,
    grounds: Res<'w, Grounds>,
    keyboard: Res<'w, Keyboard>,
}

impl Scene<'_> {
    fn crop(&self) -> Option<(ShownFrame<'_>, &Simulation)> {
        self.view.shown().zip(self.playback.simulation())
    }
}

/// Finds out what is looked at.
pub fn look(scene: Scene, hand: Res<Hand>, time: Res<Time<Real>>, mut gaze: ResMut<Gaze>) {
    let Some((shown, simulation)) = scene.crop().filter(|_| !scene.view.is_guided) else {
        *gaze = default();
        return;
    };
    let ui = &scene.ui;
    let eye = shown.frame.eye;
    let pointer = ui.input(|input| input.pointer.clone());
    let on_scene = pointer.interact_pos().filter(|&at| {
        let layer = ui.ctx().layer_id_at(at);
        shown.area.contains(at) && layer.is_none_or(|layer| layer.order == egui::Order::Background)
    });
    if theme::is_for_fingers(ui) && pointer.any_click() && on_scene.is_some() {
        gaze.tap = on_scene.map(|at| (at, eye));
    }
    let is_dragged = on_scene.is_some() && pointer.is_decidedly_dragging();
    gaze.tap.take_if(|(_, from)| *from != eye || is_dragged);
    let tap = gaze.tap.map(|(at, _)| at);
    gaze.aim = match (&hand.0, scene.rig.mode()) {
        (Some(holding), _) if !holding.is_still() => None,
        (None, ViewMode::Walk) => tap.or(Some(shown.area.center())),
        (Some(_), _) => on_scene.filter(|_| !is_dragged).or(tap),
        (None, _) => on_scene.filter(|_| !pointer.any_down()),
    };
    gaze.age_s += time.delta_secs();
    let from = gaze.aim.map(|aim| (aim, eye));
    if gaze.age_s >= GLANCE_S || from.is_none() || scene.keyboard.shortcut(PULL_KEY) {
        let aim = gaze.aim.map(|aim| shown.in_picture(aim));
        let is_in_field = hand.0.is_none() && scene.rig.mode().shows_field();
        let field = scene.grounds.field.as_ref().filter(|_| is_in_field);
        gaze.named = aim.and_then(|aim| Named::at(shown.frame, aim, simulation, field));
        gaze.found_from = from;
        gaze.age_s = 0.0;
    } else if gaze.found_from != from {
        ui.ctx().request_repaint();
    }
}

/// Draws the crosshair and the names, and pulls a plant up when asked to.
pub fn show(
    scene: Scene,
    gaze: Res<Gaze>,
    mut selection: ResMut<Selection>,
    mut hand: ResMut<Hand>,
    mut notice: ResMut<Notice>,
) {
    let Some((shown, simulation)) = scene.crop() else {
        return;
    };
    let ui = &scene.ui;
    let can_pull = hand.0.is_none() && scene.rig.mode().shows_field();
    let is_walking = can_pull && scene.rig.mode() == ViewMode::Walk;
    let picked = selection.picked(simulation).zip(selection.copy);
    let picked = picked.map(|(found, copy)| Named::organ(simulation, found, copy));
    if let Some(aim) = gaze.aim {
        if is_walking {
            crosshair(&ui.painter_at(shown.area), aim);
        } else if let Some(named) = &gaze.named {
            tooltip(ui, shown, aim, named, can_pull);
        }
    }
    if !can_pull {
        return;
    }
    // The plate is under the crosshair, but clear of the buttons along the bottom.
    let offered = if is_walking { &gaze.named } else { &picked };
    let is_clicked = (offered.as_ref()).is_some_and(|named| offer(ui, shown, named));
    if is_clicked || scene.keyboard.shortcut(PULL_KEY) {
        let pointed_at = gaze.named.as_ref().filter(|_| !is_clicked);
        let copy = pointed_at.and_then(|named| named.copy);
        let copy = copy.or(offered.as_ref().and_then(|named| named.copy));
        match copy.or_else(|| shown.frame.handiest_copy(|_| true)) {
            Some(copy) => {
                hand.0 = Some(Holding::new(copy));
                selection.plot = copy.plot;
                selection.select_plant(copy.plant);
                notice.clear();
            }
            None => notice.tell("There is no plant in view to pull up. Go nearer to a crop."),
        }
    }
}

fn crosshair(painter: &Painter, centre: Pos2) {
    let shadow = Stroke::new(3.5_f32, Color32::from_black_alpha(150));
    for stroke in [shadow, Stroke::new(1.5_f32, Color32::WHITE)] {
        for way in [egui::Vec2::X, egui::Vec2::Y, -egui::Vec2::X, -egui::Vec2::Y] {
            painter.line_segment([centre + 4.0 * way, centre + 10.0 * way], stroke);
        }
    }
}

/// A name beside the pointer, on the side that has more room.
fn tooltip(ui: &Ui, shown: ShownFrame, at: Pos2, named: &Named, can_pull: bool) {
    let (pivot, offset) = match at.x + WIDTH + 40.0 < shown.area.right() {
        true => (Align2::LEFT_TOP, vec2(18.0, 16.0)),
        false => (Align2::RIGHT_TOP, vec2(-18.0, 16.0)),
    };
    let area = egui::Area::new(ui.id().with("pointed at"))
        .order(egui::Order::Tooltip)
        .interactable(false);
    plate(ui, shown, area.pivot(pivot).fixed_pos(at + offset), |ui| {
        ui.set_max_width(WIDTH);
        named.show(ui);
        if can_pull && named.copy.is_some() {
            ui.small(RichText::new("Click to pick it  ·  X pulls it up").weak());
        }
    });
}

/// A name with the button that pulls its plant up. Returns whether that was clicked.
fn offer(ui: &Ui, shown: ShownFrame, named: &Named) -> bool {
    let area = egui::Area::new(ui.id().with("looked at"))
        .pivot(Align2::CENTER_BOTTOM)
        .fixed_pos(shown.area.center_bottom() - vec2(0.0, 70.0))
        .interactable(named.copy.is_some());
    plate(ui, shown, area, |ui| {
        let row = ui.horizontal(|ui| {
            // One width for all, so that the button stays where it is.
            ui.vertical(|ui| {
                ui.set_width(WIDTH);
                named.show(ui);
            });
            let button = theme::primary("Pull up");
            let help = "Take this plant in your hand, with its roots (X)";
            named.copy.is_some() && ui.add(button).on_hover_text(help).clicked()
        });
        row.inner
    })
}

fn plate<R>(
    ui: &Ui,
    shown: ShownFrame,
    area: egui::Area,
    contents: impl FnOnce(&mut Ui) -> R,
) -> R {
    let area = area.constrain_to(shown.area).fade_in(false);
    let shown = area.show(ui.ctx(), |ui| {
        theme::plate().fill(theme::PANEL).show(ui, contents).inner
    });
    shown.inner
}
