//! One organ: its place, its state, its sizes and its growth curve.

use bevy::prelude::*;
use bevy_egui::egui::Key;
use bevy_egui::egui::{Label, Stroke, Ui};
use egui_plot::{Line, Points};

use super::automata;
use crate::app::explore::panels::{AppPanelsExt, SidePage, SidePanels, closable_heading};
use crate::app::scene::{CameraRig, ViewMode};
use crate::app::selection::{OrganPicked, Selection};
use crate::app::widgets::{axes, theme};
use crate::model::growth::planned_cm;
use crate::model::plant::{FinalSize, LeafClock, Mass, Metamer, OrganLight, OrganOf, ThermalTime};
use crate::model::simulation::{OrganRef, Simulation};
use crate::model::species::Species;
use crate::model::subject::Playback;

pub const KEY: Key = Key::I;

pub fn plugin(app: &mut App) {
    let page = SidePage {
        name: "Inspect",
        help: "The picked organ: its place, state and sizes (I)",
        key: KEY,
        ..SidePage::FOR_CROPS
    };
    app.add_page(page, show)
        .add_observer(|_: On<OrganPicked>, mut panels: ResMut<SidePanels>| {
            panels.open_page.get_or_insert(KEY);
        });
}

fn show(
    InMut(ui): InMut<Ui>,
    playback: Res<Playback>,
    selection: Res<Selection>,
    mut rig: ResMut<CameraRig>,
    mut commands: Commands,
) {
    let Some(simulation) = playback.simulation() else {
        return;
    };
    let Some(found) = selection.picked(simulation) else {
        closable_heading(ui, "Inspect", &mut commands);
        ui.weak(selection.organ.as_ref().map_or(
            "Click an organ in the scene, or choose one in the Tree.".to_owned(),
            |address| {
                let kind = address.kind.name();
                format!("The picked {kind} has not formed on this date.")
            },
        ));
        return;
    };
    let species = &simulation.scenario().plots[selection.plot].cultivar.species;
    let names = selection.names(simulation);
    closable_heading(ui, &names.organ(found), &mut commands);
    ui.label(names.about(found));
    if rig.mode() != ViewMode::Organ
        && ui
            .button("See alone")
            .on_hover_text("Show this organ in the Organ view (1)")
            .clicked()
    {
        rig.switch(ViewMode::Organ);
    }
    theme::table("facts")
        .num_columns(2)
        .min_col_width(92.0)
        .spacing([6.0, 2.0])
        .show(ui, |ui| {
            for (name, value) in facts(simulation, &selection, found, species) {
                ui.weak(name);
                ui.add(Label::new(value).wrap());
                ui.end_row();
            }
        });
    theme::section(ui, "Growth curve", true, |ui| {
        _ = curve(ui, simulation, selection.plot, found, species)
    });
    theme::section(ui, "Its automaton", true, |ui| {
        automata::diagram(ui, &species.organs[found.organ.plan].life, found.life.0)
    });
}

fn facts(
    simulation: &Simulation,
    selection: &Selection,
    found: OrganRef,
    species: &Species,
) -> Vec<(&'static str, String)> {
    let world = simulation.world();
    let body = found.body;
    let made_in = world
        .get::<OrganOf>(found.entity)
        .and_then(|metamer| world.get::<Metamer>(metamer.0));
    let final_cm = world
        .get::<FinalSize>(found.entity)
        .map(|size| size.length_cm)
        .filter(|_| body.grown > 0.0 && body.grown < 1.0);
    let is_dying = world
        .get::<LeafClock>(found.organ.axis)
        .is_some_and(|clock| clock.stop_gdd.is_some());
    let mass = world.get::<Mass>(found.entity).copied().unwrap_or_default();
    let light = world
        .get::<OrganLight>(found.entity)
        .copied()
        .unwrap_or_default();
    let mut axis = selection.names(simulation).axis(found.organ.axis);
    if is_dying && species.topology.tillering().is_some() {
        axis += ", with no ear";
    }
    let code = found.address(selection.plot, selection.plant).to_string();
    let formed = made_in.map_or(String::new(), |metamer| {
        format!(", formed at {}", species.stages.states[metamer.stage].name)
    });
    let of_final = final_cm.map_or(String::new(), |cm| format!(" of {cm:.1}"));
    let area_cm2 = found.area_cm2(species);
    let green = 100.0 * (1.0 - body.senesced);
    let [total, sun, sky] = [light.total(), light.direct, light.diffuse].map(|share| 100.0 * share);
    let light = format!("{total:.0}% of full: {sun:.0} sun, {sky:.0} sky");
    vec![
        ("Plant", format!("sample {}", selection.plant + 1)),
        ("Axis", axis),
        ("Rank", format!("{}{formed}", found.organ.rank)),
        ("State", found.state(species).to_owned()),
        ("Length", format!("{:.1} cm{of_final}", body.length_cm)),
        ("Width", format!("{:.2} cm", body.width_cm)),
        ("Area", format!("{area_cm2:.1} cm², {green:.0}% green")),
        ("Dry matter", format!("{:.0} mg", 1000.0 * mass.dry_g)),
        ("Light", light),
        ("In the tables", code),
    ]
}

/// The Logistic curve that the organ follows, and where it stands on it.
fn curve(
    ui: &mut Ui,
    simulation: &Simulation,
    plot: usize,
    found: OrganRef,
    species: &Species,
) -> Option<()> {
    let size = simulation.world().get::<FinalSize>(found.entity)?;
    let gdd = simulation.plot(plot).get::<ThermalTime>()?.gdd;
    if size.duration_gdd == 0.0 {
        ui.weak("It has not extended.");
        return None;
    }
    let point = |progress: f64| {
        let at_gdd = size.start_gdd + progress * size.duration_gdd;
        [at_gdd, planned_cm(species, found.organ, size, at_gdd)]
    };
    let progress = (gdd - size.start_gdd) / size.duration_gdd;
    let planned: Vec<_> = (-4..=48)
        .map(|step| point(f64::from(step) / 40.0))
        .collect();
    let grown: Vec<_> = planned
        .iter()
        .filter(|[at, _]| *at <= gdd)
        .map(|&[at, cm]| [at, cm.min(found.body.length_cm.into())])
        .collect();
    ui.weak("Length in cm, by degree-days since sowing");
    axes::plot("growth", 130.0).show(ui, |plot| {
        plot.line(Line::new("planned", planned).stroke(Stroke::new(1.0_f32, theme::MUTED)));
        plot.line(Line::new("grown", grown).stroke(Stroke::new(2.5_f32, theme::GOLD)));
        if progress < 1.2 {
            plot.points(
                Points::new("now", vec![[gdd, found.body.length_cm.into()]])
                    .radius(4.0_f32)
                    .color(theme::TEXT),
            );
        }
    });
    Some(())
}
