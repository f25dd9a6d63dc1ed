//! From the air, the name of each crop and landmark stands over it, and leads there.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Color32, RichText, Stroke, vec2};

use super::flight::is_roaming;
use super::map;
use super::travel::{Travel, walking};
use crate::app::layout::{RootUi, UiSystems};
use crate::app::scene::{SceneView, Stance};
use crate::app::widgets::theme;

/// In points, from the place to its name.
const POST: f32 = 16.0;

pub fn plugin(app: &mut App) {
    let show = show.run_if(is_roaming());
    app.add_systems(EguiPrimaryContextPass, show.in_set(UiSystems::Overlays));
}

fn show(mut ui: ResMut<RootUi>, view: Res<SceneView>, mut travel: Travel) {
    let is_on_foot = walking(&travel.rig).is_some_and(|own| own.stance() != Stance::Flying);
    let is_wanted = travel.rig.mode().shows_field() && !is_on_foot;
    let Some(shown) = view
        .shown()
        .filter(|_| is_wanted && travel.grounds.sights().count() > 1)
    else {
        return;
    };
    let mut ui = ui.new_child(
        egui::UiBuilder::new()
            .id_salt("signposts")
            .max_rect(shown.area),
    );
    ui.set_clip_rect(shown.area);
    let mut taken: Vec<egui::Rect> = Vec::new();
    let mut chosen = None;
    for (index, places) in travel.grounds.sights().enumerate() {
        let middle = map::middle(places);
        let Some(foot) = shown.project(Vec3::new(middle.x, 0.5, middle.y)) else {
            continue;
        };
        let place = &places[0];
        let width = 22.0 + 7.5 * place.sight.chars().count() as f32;
        let size = vec2(width, ui.spacing().interact_size.y.max(24.0));
        // A name that would cover another gets a taller post.
        let mut tries = (0..3).map(|taller| {
            let rise = POST + (size.y + 3.0) * (0.5 + taller as f32);
            egui::Rect::from_center_size(foot - vec2(0.0, rise), size)
        });
        let free = tries.find(|area| !taken.iter().any(|other| other.intersects(*area)));
        let Some(area) = free.filter(|area| shown.area.contains_rect(*area)) else {
            continue;
        };
        taken.push(area);
        let edge = Stroke::new(1.5_f32, map::colour(place, &travel.grounds));
        ui.painter().line_segment(
            [foot, area.center_bottom()],
            Stroke::new(1.5_f32, Color32::WHITE),
        );
        ui.painter().circle_filled(foot, 2.5, Color32::WHITE);
        let button = egui::Button::new(RichText::new(&place.sight).color(Color32::WHITE))
            .fill(theme::plate().fill)
            .stroke(edge)
            .corner_radius(12)
            .wrap_mode(egui::TextWrapMode::Extend);
        let response = ui.push_id(index, |ui| ui.put(area, button)).inner;
        let response = response.on_hover_cursor(egui::CursorIcon::PointingHand);
        if response.on_hover_text("Go there").clicked() {
            chosen = Some(place.clone());
        }
    }
    if let Some(place) = chosen {
        travel.visit(&place);
    }
}
