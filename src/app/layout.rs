//! Lays out one frame of the window, and reads its shortcuts.

use bevy::prelude::*;
use bevy_egui::egui::{self, Key, Panel, RichText, Ui};

use super::scene::Scene;
use super::viewer::{Tab, View, Viewer};
use super::{
    automata, charts, controls, dialog, display, files, fitting, help, inspector, labs, library,
    management, overlay, recorder, roots, rules, start, theme, timeline, tour, tree, trees,
    viewpoints, walker,
};
use crate::model::environment::weather::Weather;
use crate::model::simulation::Playback;

/// A season opens this far through, when there is most to see.
const OPENING_SHARE: f64 = 0.66;

const VIEWS: [(View, Key, &str); 5] = [
    (View::Organ, Key::Num1, "One organ, alone (1)"),
    (View::Plant, Key::Num2, "One sample plant (2)"),
    (View::Field, Key::Num3, "The stand, from any side (3)"),
    (View::Walk, Key::Num4, "Walk or fly through the crop (4)"),
    (
        View::Roots,
        Key::Num5,
        "One plant's roots, with the soil cut away (5)",
    ),
];

const TABS: [(Tab, Key, &str); 8] = [
    (
        Tab::Organ,
        Key::I,
        "The picked organ: its place, state and sizes (I)",
    ),
    (
        Tab::Tree,
        Key::T,
        "The plant's axes, metamers and organs (T)",
    ),
    (
        Tab::Automata,
        Key::M,
        "The three automata, with their present states lit (M)",
    ),
    (
        Tab::Rules,
        Key::U,
        "Edit the L-system, and see the plant regrow (U)",
    ),
    (
        Tab::Resources,
        Key::O,
        "Irrigate or fertilise; light by height, and water and nitrogen by depth (O)",
    ),
    (
        Tab::Roots,
        Key::B,
        "Root length by depth and by distance (B)",
    ),
    (Tab::Charts, Key::C, "The season in charts (C)"),
    (Tab::Record, Key::R, "Record a time-lapse (R)"),
];

/// Draws the panels, and the scene in the room that they leave.
pub fn draw(
    mut scene: Scene,
    keys: Res<ButtonInput<KeyCode>>,
    mut viewer: ResMut<Viewer>,
    mut playback: ResMut<Playback>,
    window: Single<&Window>,
    mut last_fit: Local<Option<f32>>,
) -> Result {
    let (context, viewer, playback) = (scene.context()?, &mut *viewer, &mut *playback);
    // A window much larger than 1280x720 has larger controls, in steps of a quarter.
    let fit =
        ((3.0 * (window.width() / 1280.0).min(window.height() / 720.0)).round() / 4.0).max(1.0);
    if last_fit.replace(fit) != Some(fit) {
        theme::apply(&context);
        context.set_zoom_factor(fit * viewer.settings.text_scale);
    } else if context.zoom_factor() != fit * viewer.settings.text_scale {
        viewer.settings.text_scale = (context.zoom_factor() / fit).clamp(0.2, 5.0);
        context.set_zoom_factor(fit * viewer.settings.text_scale);
        super::settings::keep(viewer);
    }
    if let Some(end) = playback.end().filter(|_| viewer.is_opening) {
        playback.seek((OPENING_SHARE * end).round());
        (playback.playing, viewer.is_opening) = (true, false);
    }
    // Asked before the panels are drawn, so that the Enter that ends an edit does not reach the scene.
    viewer.has_keys = !context.egui_wants_keyboard_input() && !viewer.dialog.is_open();
    shortcuts(&context, walker::is_command(&keys), viewer, playback);
    recorder::poll(viewer);
    let root = egui::UiBuilder::new()
        .layer_id(egui::LayerId::background())
        .max_rect(context.viewport_rect());
    let ui = &mut Ui::new(context.clone(), "root".into(), root);
    if viewer.library.is_open {
        playback.playing = false;
        library::draw(ui, walker::is_command(&keys), viewer, playback);
    } else if viewer.start.is_some() {
        start::draw(ui, &mut scene, viewer, playback)
    } else if viewer.lab.is_some() {
        labs::draw(ui, &mut scene, viewer, playback)
    } else if viewer.trees.is_some() {
        trees::draw(ui, &mut scene, viewer, playback)
    } else {
        draw_crop(ui, &mut scene, viewer, playback)
    }
    fitting::show(&context, viewer);
    tour::show(&context, viewer);
    help::show(&context, viewer);
    dialog::show(&context, viewer, playback);
    Ok(())
}

fn draw_crop(ui: &mut Ui, scene: &mut Scene, viewer: &mut Viewer, playback: &mut Playback) {
    Panel::top("bar")
        .frame(theme::panel())
        .show_inside(ui, |ui| ui.horizontal(|ui| bar(ui, viewer, playback)));
    Panel::bottom("timeline")
        .frame(theme::panel())
        .show_inside(ui, |ui| timeline::show(ui, viewer, playback));
    if viewer.show_controls && viewer.tab != Some(Tab::Rules) {
        side(
            ui,
            Panel::left("controls").exact_size(262.0),
            "controls",
            |ui| {
                controls::show(ui, viewer, playback);
                display::show(ui, viewer, playback);
                theme::section(ui, "Viewpoints", false, |ui| viewpoints::show(ui, viewer));
            },
        );
    }
    if let Some(tab) = viewer.tab {
        let page = [
            inspector::show,
            tree::show,
            automata::show,
            rules::show,
            management::show,
            roots::show,
            charts::show,
            recorder::show,
        ][tab as usize];
        side(
            ui,
            Panel::right("pages").exact_size(if tab == Tab::Rules {
                rules::WIDTH
            } else {
                318.0
            }),
            tab as usize,
            |ui| page(ui, viewer, playback),
        );
    }
    let area = ui.available_rect_before_wrap();
    if let Some(frame) = scene.show(ui, area, viewer, playback) {
        overlay::show(ui, area, &frame, viewer, playback);
    }
}

/// A side panel that scrolls.
pub fn side(ui: &mut Ui, panel: Panel, page: impl std::hash::Hash, contents: impl FnOnce(&mut Ui)) {
    panel
        .resizable(false)
        .frame(theme::panel())
        .show_inside(ui, |ui| {
            egui::ScrollArea::vertical()
                .id_salt(page)
                .auto_shrink(false)
                .show(ui, contents)
        });
}

/// The button of a view.
pub fn view_button(ui: &mut Ui, viewer: &mut Viewer, view: View, name: &str, help: &str) {
    if ui
        .selectable_label(viewer.rig.view() == view, name)
        .on_hover_text(help)
        .clicked()
    {
        viewer.rig.switch(view);
    }
}

/// The button that opens and folds a page.
pub fn tab_button(ui: &mut Ui, viewer: &mut Viewer, tab: Tab, name: &str, help: &str) {
    if ui
        .selectable_label(viewer.tab == Some(tab), name)
        .on_hover_text(help)
        .clicked()
    {
        viewer.tab = (viewer.tab != Some(tab)).then_some(tab);
    }
}

fn bar(ui: &mut Ui, viewer: &mut Viewer, playback: &mut Playback) {
    ui.toggle_value(&mut viewer.show_controls, "☰ Crop")
        .on_hover_text("Show or fold away the crop's controls (P)");
    files::menu(ui, viewer, playback);
    ui.separator();
    VIEWS
        .into_iter()
        .for_each(|(view, _, help)| view_button(ui, viewer, view, &format!("{view:?}"), help));
    ui.separator();
    let has_rules = viewer.tab == Some(Tab::Rules)
        || playback.scenario().plots[viewer.plot]
            .cultivar
            .grammar
            .is_some();
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        ui.toggle_value(&mut viewer.show_help, "?")
            .on_hover_text("Help (F1)");
        for (tab, _, help) in TABS
            .into_iter()
            .rev()
            .filter(|(tab, ..)| *tab != Tab::Rules || has_rules)
        {
            let name = match tab {
                Tab::Organ => "Inspect".to_owned(),
                Tab::Roots => "Root length".to_owned(),
                _ => format!("{tab:?}"),
            };
            tab_button(ui, viewer, tab, &name, help);
        }
        ui.separator();
        let scenario = playback.scenario();
        if let Weather::Generated(climate) = &scenario.weather {
            let help = format!(
                "Drawn from monthly figures with seed {}: no real year. {}",
                scenario.seed, climate.source
            );
            ui.label(
                RichText::new("generated weather")
                    .small()
                    .color(theme::GOLD),
            )
            .on_hover_text(help);
        }
        ui.centered_and_justified(|ui| {
            ui.add(egui::Label::new(crate::input::printable(&scenario.name)).truncate())
        });
    });
}

fn shortcuts(
    context: &egui::Context,
    is_command: bool,
    viewer: &mut Viewer,
    playback: &mut Playback,
) {
    let command = |key| is_command && context.input(|input| input.key_pressed(key));
    viewer.show_help ^= context.input(|input| input.key_pressed(Key::F1));
    viewer.library.is_open ^= command(Key::L);
    if command(Key::O) {
        viewer.dialog.open();
        // On a slow machine the letter comes as text too, and would start a search.
        context.input_mut(|input| {
            input
                .events
                .retain(|event| !matches!(event, egui::Event::Text(_)))
        });
    }
    if viewer.has_keys && context.input(|input| input.key_pressed(Key::Escape)) {
        (viewer.notice, viewer.show_help) = (None, false);
    }
    if command(Key::H) {
        viewer.start = Some(default());
    }
    if viewer.library.is_open || viewer.start.is_some() || viewer.lab.is_some() {
        return;
    }
    if command(Key::E) {
        files::save_tables(viewer, playback);
    }
    if command(Key::S) {
        viewpoints::save(viewer);
    }
    if command(Key::R) {
        recorder::start(viewer, playback);
    }

    if is_command || !viewer.has_keys {
        return;
    }
    let pressed = |key| context.input(|input| input.key_pressed(key));
    for (view, ..) in VIEWS.into_iter().filter(|(_, key, _)| pressed(*key)) {
        viewer.rig.switch(view);
    }
    for (tab, ..) in TABS.into_iter().filter(|(_, key, _)| pressed(*key)) {
        viewer.tab = (viewer.tab != Some(tab)).then_some(tab);
    }
    viewer.show_controls ^= pressed(Key::P);
    viewer.show_net ^= pressed(Key::N);

    if pressed(Key::K) {
        viewpoints::drop_keyframe(viewer);
    }
    if pressed(Key::V) {
        viewpoints::remember(viewer);
    }
    if pressed(Key::G) {
        viewpoints::go_to_next(viewer);
    }
    if pressed(Key::F) && viewer.rig.view() == View::Walk {
        viewer
            .rig
            .walker
            .iter_mut()
            .for_each(|walker| walker.flies ^= true);
    }
    match &mut viewer.trees {
        Some(trees) => trees.shortcuts(pressed),
        None => timeline::shortcuts(pressed, viewer, playback),
    }
}
