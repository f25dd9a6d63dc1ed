//! The substructures that a tree is built from, with a button for each.

use bevy::prelude::{App, InMut, Res, ResMut};
use bevy_egui::egui::{self, Key, RichText, Ui, vec2};

use crate::app::explore::panels::{AppPanelsExt, SidePage};
use crate::app::scene::{CameraRig, ViewMode};
use crate::app::selection::{Selection, substructures_of};
use crate::app::widgets::theme;
use crate::input::{agreed, grouped};
use crate::model::subject::Playback;
use crate::model::tree::OrganCounts;

pub fn plugin(app: &mut App) {
    let page = SidePage {
        name: "Substructures",
        help: "The library that the tree is built from, and where its copies are (T)",
        key: Key::T,
        ..SidePage::FOR_TREES
    };
    app.add_page(page, show);
}

fn show(
    InMut(ui): InMut<Ui>,
    playback: Res<Playback>,
    mut selection: ResMut<Selection>,
    mut rig: ResMut<CameraRig>,
) {
    let Some(grove) = playback.shown().grove() else {
        return;
    };
    let model = &grove.plan.model;
    let library = substructures_of(grove);
    let cycle = grove.plan.cycle();
    ui.heading("Substructures");
    ui.weak(format!(
        "S(p, i) is what a bud of physiological age p becomes in i cycles. {} of them make this tree. Pick one.",
        library.len()
    ));
    ui.horizontal(|ui| switches(ui, &mut selection, &mut rig));
    let picked = selection.substructure.filter(|(_, born)| *born <= cycle);
    let counts = picked.and_then(|(age, born)| {
        Some((age.into(), u32::from(cycle + 1 - born))).filter(|(age, _)| *age < model.ages.len())
    });
    ui.label(
        match counts.and_then(|(age, cycles)| OrganCounts::of(model, age, cycles).ok()) {
            Some(counts) => agreed(format!(
                "It has {} metamers and {} leaves.",
                grouped(counts.metamers),
                grouped(counts.leaves)
            )),
            None => "None is picked.".to_owned(),
        },
    );
    for age in 0..model.ages.len() as u8 {
        ui.add_space(4.0);
        ui.label(RichText::new(format!("Physiological age {}", age + 1)).color(theme::GOLD));
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(3.0, 3.0);
            for &(name, copies) in library.iter().rev().filter(|((own, _), _)| *own == age) {
                let cycles = cycle + 1 - name.1;
                let is_picked = picked == Some(name);
                let button = ui.add(
                    egui::Button::new(cycles.to_string())
                        .selected(is_picked)
                        .min_size(vec2(32.0, 20.0)),
                );
                if button
                    .on_hover_text(format!(
                        "S({}, {cycles}); copies: {}",
                        age + 1,
                        grouped(copies as u64)
                    ))
                    .clicked()
                {
                    selection.substructure = (!is_picked).then_some(name);
                    rig.follows = true;
                }
            }
        });
    }
}

/// How the picked substructure is shown.
fn switches(ui: &mut Ui, selection: &mut Selection, rig: &mut CameraRig) {
    let is_alone = rig.mode() == ViewMode::Organ;
    let button = ui.add(egui::Button::new("Show it alone").selected(is_alone));
    if button
        .on_hover_text("Or go back to the tree (1, 2)")
        .clicked()
    {
        rig.switch(if is_alone {
            ViewMode::Plant
        } else {
            ViewMode::Organ
        });
    }
    let mut is_lit = !selection.hides_copies;
    ui.checkbox(&mut is_lit, "Light its copies")
        .on_hover_text("Colour every copy of it in the tree");
    selection.hides_copies = !is_lit;
}
