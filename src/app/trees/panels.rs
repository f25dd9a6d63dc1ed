//! The grove's controls, and the table of substructures.

use bevy_egui::egui::{self, DragValue, RichText, Slider, SliderClamping, Ui, vec2};
use clap::ValueEnum;

use crate::app::theme::{self, choice, row};
use crate::app::viewer::{View, Viewer};
use crate::input::grouped;
use crate::model::tree::{Counts, TreeFile};
use crate::view::{ColourBy, Parts};

/// Draws the left panel's controls, and regrows the grove if one was changed.
pub fn controls(ui: &mut Ui, viewer: &mut Viewer) {
    let Some(trees) = &mut viewer.trees else {
        return;
    };
    let (mut file, mut cycles) = (TreeFile::clone(trees.model()), trees.model().last_cycle());
    theme::section(ui, "Grove", true, |ui| {
        let mut slide = |name, help, slider: Slider| {
            row(ui, name, help, |ui| {
                ui.add(slider.clamping(SliderClamping::Edits))
            })
            .changed()
        };
        if slide(
            "Cycles",
            "The growth cycles on the timeline",
            Slider::new(&mut cycles, 1..=80),
        ) {
            file.cycles = Some(cycles);
        }
        slide(
            "Trees",
            "How many stand in the grove",
            Slider::new(&mut file.grove.trees, 1..=400).logarithmic(true),
        );
        slide(
            "Spacing",
            "Metres between them",
            Slider::new(&mut file.grove.spacing_m, 1.0..=20.0)
                .max_decimals(1)
                .suffix(" m"),
        );
        slide(
            "Variants",
            "Random variants of each substructure; with 1, all its copies are alike",
            Slider::new(&mut file.variants, 1..=16),
        );
        row(
            ui,
            "Seed",
            "Decides the variants, and where the trees stand",
            |ui| ui.add(DragValue::new(&mut file.seed)),
        );
    });
    let edited = if file == ***trees.model() {
        Ok(())
    } else {
        trees.edit(|own| *own = file)
    };
    edited.unwrap_or_else(|problem| viewer.report(Err(problem)));
    theme::section(ui, "Show", true, |ui| {
        let title = |colouring: ColourBy| {
            if colouring == ColourBy::Order {
                "Physiological age"
            } else {
                colouring.title()
            }
        };
        let colourings = ColourBy::value_variants()
            .iter()
            .filter(|colouring| colouring.suits_trees());
        let colourings = colourings.map(|&colouring| (colouring, title(colouring).to_owned()));
        choice(
            ui,
            "Colour by",
            "What the trees' colours stand for",
            &mut viewer.look.paint.colour_by,
            colourings,
        );
        let parts = [
            (Parts::All, "Whole tree"),
            (Parts::Branches, "Wood and leaves"),
            (Parts::Fruit, "Wood and fruit"),
            (Parts::MainStem, "Wood alone"),
        ];
        choice(
            ui,
            "Parts",
            "Which parts of each tree are drawn",
            &mut viewer.look.paint.parts,
            parts.map(|(parts, name)| (parts, name.to_owned())),
        );
    });
}

/// Draws the library, with a button for each substructure.
pub fn substructures(ui: &mut Ui, viewer: &mut Viewer) {
    let Some(trees) = &mut viewer.trees else {
        return;
    };
    let (library, cycle) = (trees.library(), trees.grove.plan.cycle());
    ui.heading("Substructures");
    ui.weak(format!(
        "S(p, i) is what a bud of physiological age p becomes in i cycles. {} of them make this tree. Pick one.",
        library.len()
    ));
    ui.horizontal(|ui| {
        let is_alone = viewer.rig.view() == View::Organ;
        if ui
            .add(egui::Button::new("Show it alone").selected(is_alone))
            .on_hover_text("Or go back to the tree (1, 2)")
            .clicked()
        {
            viewer
                .rig
                .switch(if is_alone { View::Plant } else { View::Organ });
        }
        ui.checkbox(&mut trees.is_lit, "Light its copies")
            .on_hover_text("Colour every copy of it in the tree");
    });
    let picked = trees.picked.filter(|(_, born)| *born <= cycle);
    let counts = picked.and_then(|(age, born)| {
        Some((age.into(), u32::from(cycle + 1 - born)))
            .filter(|(age, _)| *age < trees.model().ages.len())
    });
    ui.label(
        match counts.and_then(|(age, cycles)| Counts::of(trees.model(), age, cycles).ok()) {
            Some(counts) => format!(
                "It has {} metamers and {} leaves.",
                grouped(counts.metamers),
                grouped(counts.leaves)
            ),
            None => "None is picked.".to_owned(),
        },
    );
    for age in 0..trees.model().ages.len() as u8 {
        ui.add_space(4.0);
        ui.label(RichText::new(format!("Physiological age {}", age + 1)).color(theme::GOLD));
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(3.0, 3.0);
            for &(name, copies) in library.iter().rev().filter(|((own, _), _)| *own == age) {
                let (cycles, is_picked) = (cycle + 1 - name.1, picked == Some(name));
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
                    (trees.picked, viewer.rig.follows) = ((!is_picked).then_some(name), true);
                }
            }
        });
    }
}
