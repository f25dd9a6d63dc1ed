//! The card beside the plant in the hand: what it is, and what can be done with it.

use bevy::prelude::*;
use bevy_egui::egui::{self, RichText, Ui, vec2};

use super::holding::{Hand, Holding};
use crate::app::layout::RootUi;
use crate::app::naming::{Names, ordinal};
use crate::app::scene::{SceneView, ShownFrame};
use crate::app::widgets::theme;
use crate::model::subject::Playback;
use crate::view::HeldPlant;

/// In points.
const WIDTH: f32 = 236.0;
const PHYTOMER: &str = "A phytomer is the unit that a shoot repeats: a node, the internode under it, \
    its leaf, and a bud that may become a branch or a flower.";

pub fn show(
    ui: Res<RootUi>,
    view: Res<SceneView>,
    playback: Res<Playback>,
    mut hand: ResMut<Hand>,
) {
    let (Some(holding), Some(shown), Some(simulation)) =
        (&mut hand.0, view.shown(), playback.simulation())
    else {
        return;
    };
    let plot = holding.held.copy.plot;
    if plot >= simulation.scenario().plots.len() {
        holding.put_back();
    }
    if holding.is_going_back {
        return;
    }
    let card = egui::Area::new(ui.id().with("plant in hand"))
        .fixed_pos(shown.area.left_top() + vec2(10.0, 10.0))
        .order(egui::Order::Foreground)
        .constrain_to(shown.area);
    let card = card.show(ui.ctx(), |ui| {
        theme::plate()
            .fill(theme::PANEL)
            .stroke((1.0_f32, theme::RAISED))
            .inner_margin(12)
            .show(ui, |ui| {
                ui.set_width(WIDTH);
                contents(
                    ui,
                    holding,
                    shown.frame.held.as_ref(),
                    Names { simulation, plot },
                );
            });
    });
    holding.held.room = room_beside(card.response.rect, shown);
}

/// The part of the picture that the card leaves for the plant: beside it or, if that is narrow, under it.
fn room_beside(card: egui::Rect, shown: ShownFrame) -> Rect {
    let mut room = shown.area;
    if room.right() - card.right() > 0.45 * room.height() {
        room.min.x = card.right();
    } else {
        room.min.y = card.bottom().min(room.center().y);
    }
    Rect::from_corners(shown.in_picture(room.min), shown.in_picture(room.max))
}

fn contents(ui: &mut Ui, holding: &mut Holding, plant: Option<&HeldPlant>, names: Names) {
    ui.heading(names.crop());
    let plant = plant.filter(|plant| !plant.phytomers.is_empty());
    ui.weak(plant.map_or("It has not come up on this date.".to_owned(), summary));
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        let text = match holding.is_apart {
            true => "Put together",
            false => "Take apart",
        };
        let button = ui.add_enabled(plant.is_some(), theme::primary(text).shortcut_text("Z"));
        if button.clicked() {
            holding.set_apart(!holding.is_apart);
        }
        let back = egui::Button::new("Put back").min_size(vec2(0.0, button.rect.height()));
        if ui.add(back.shortcut_text("X")).clicked() {
            holding.put_back();
        }
    });
    let Some(plant) = plant else { return };
    ui.add_space(4.0);
    if holding.is_apart {
        ui.label(PHYTOMER);
        ui.separator();
        chooser(ui, holding, plant, names);
        ui.separator();
    }
    if names.simulation.rooted_plants(names.plot).is_empty() {
        ui.small("This plot grows no 3D roots.");
    }
    ui.small(match theme::is_for_fingers(ui) {
        true => "Drag to turn it, pinch to bring it nearer, and tap a part for its name.",
        false => "Drag or arrows turn it. Scroll or Page Up brings it nearer. Point at a part for its name.",
    });
}

/// "74 cm tall, with 3 shoots and 31 phytomers".
fn summary(plant: &HeldPlant) -> String {
    let counted = |count: usize, noun: &str| match count {
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    };
    let shoots = plant.phytomers.chunk_by(|a, b| a.address.0 == b.address.0);
    format!(
        "{:.0} cm tall: {}, {}",
        100.0 * plant.height_m.max(0.0),
        counted(shoots.count(), "shoot"),
        counted(plant.phytomers.len(), "phytomer")
    )
}

/// Steps from one phytomer to the next.
fn chooser(ui: &mut Ui, holding: &mut Holding, plant: &HeldPlant, names: Names) {
    let Some(index) = holding.chosen(plant) else {
        let button = ui.button("Look at one phytomer");
        if button.on_hover_text("Or click one (arrow up)").clicked() {
            holding.step(plant, true);
        }
        return;
    };
    let phytomer = &plant.phytomers[index];
    let number = theme::capitalised(&ordinal(phytomer.address.1.into()));
    let name = format!("{number} phytomer of the {}", names.axis(phytomer.axis));
    ui.label(RichText::new(name).color(theme::GOLD));
    ui.horizontal(|ui| {
        for (text, help, is_up) in [("Lower", "Arrow down", false), ("Higher", "Arrow up", true)] {
            if ui.button(text).on_hover_text(help).clicked() {
                holding.step(plant, is_up);
            }
        }
        if ui.button("Show all").clicked() {
            holding.choose(None);
        }
    });
}
