//! A plant as a tree of axes, metamers and organs.

use bevy::prelude::*;
use bevy_egui::egui::Key;
use bevy_egui::egui::{Align, CollapsingHeader, RichText, Ui};

use crate::app::explore::panels::{AppPanelsExt, SidePage};
use crate::app::selection::{OrganPicked, Selection};
use crate::app::widgets::theme;
use crate::model::plant::{
    Axes, Axis, Branches, LeafClock, Metamer, Metamers, Organs, ThermalTime,
};
use crate::model::simulation::Simulation;
use crate::model::subject::Playback;

pub fn plugin(app: &mut App) {
    let page = SidePage {
        name: "Tree",
        help: "The plant's stems, phytomers and organs (T)",
        key: Key::T,
        ..SidePage::FOR_CROPS
    };
    app.add_page(page, show)
        .init_resource::<Reveal>()
        .add_observer(|_: On<OrganPicked>, mut reveal: ResMut<Reveal>| reveal.0 = true);
}

/// Whether the tree is still to unfold at the organ that was picked in the scene.
#[derive(Resource, Default)]
struct Reveal(bool);

fn show(
    InMut(ui): InMut<Ui>,
    playback: Res<Playback>,
    mut selection: ResMut<Selection>,
    mut reveal: ResMut<Reveal>,
) {
    let Some(simulation) = playback.simulation() else {
        return;
    };
    let Some(&plant) = simulation.plants(selection.plot).get(selection.plant) else {
        ui.weak("Nothing is sown yet.");
        return;
    };
    let axes = simulation.children::<Axes>(plant);
    ui.heading(format!("Sample plant {}", selection.plant + 1));
    ui.weak(format!("{} axes, in order of birth", axes.len()));
    ui.spacing_mut().item_spacing.y = 1.0;
    let reveal = std::mem::take(&mut reveal.0);
    for &axis in axes {
        show_axis(ui, &mut selection, simulation, axis, reveal);
    }
}

fn show_axis(
    ui: &mut Ui,
    selection: &mut Selection,
    simulation: &Simulation,
    entity: Entity,
    reveal: bool,
) -> Option<()> {
    let (axis, clock) = simulation
        .world()
        .entity(entity)
        .get_components::<(&Axis, &LeafClock)>()
        .ok()?;
    let gdd = simulation.plot(selection.plot).get::<ThermalTime>()?.gdd;
    let metamers = simulation.children::<Metamers>(entity);
    let tillers = simulation.children::<Branches>(entity).len();
    let has_stopped = clock.stop_gdd.is_some_and(|stop| stop <= gdd);
    let name = theme::capitalised(&selection.names(simulation).axis(entity));
    let mut title = format!("{name}: {} phytomers", metamers.len());
    title += &if has_stopped {
        ", stopped".to_owned()
    } else if tillers > 0 {
        format!(", bears {tillers}")
    } else {
        String::new()
    };
    let wanted_rank = selection
        .organ
        .as_ref()
        .filter(|address| reveal && address.axis_key == axis.key)
        .map(|address| address.rank);
    let header = CollapsingHeader::new(RichText::new(title).color(if has_stopped {
        theme::MUTED
    } else {
        theme::TEXT
    }));
    let shown = header
        .id_salt(axis.key)
        .default_open(axis.is_main())
        .open(wanted_rank.map(|_| true))
        .show(ui, |ui| {
            for &metamer in metamers.iter().rev() {
                let Some(&Metamer { rank, .. }) = simulation.world().get(metamer) else {
                    continue;
                };
                let is_wanted = wanted_rank == Some(rank);
                let header = CollapsingHeader::new(format!("Phytomer {rank}"))
                    .open(is_wanted.then_some(true));
                let shown = header.show(ui, |ui| show_organs(ui, selection, simulation, metamer));
                if is_wanted {
                    shown.header_response.scroll_to_me(Some(Align::Center));
                }
            }
        });
    let code = format!("In the tables: {}", axis.path);
    shown.header_response.on_hover_text(code);
    Some(())
}

fn show_organs(ui: &mut Ui, selection: &mut Selection, simulation: &Simulation, metamer: Entity) {
    let species = &simulation.scenario().plots[selection.plot].cultivar.species;
    let names = selection.names(simulation);
    for found in simulation
        .children::<Organs>(metamer)
        .iter()
        .filter_map(|&organ| simulation.organ(organ))
    {
        let address = found.address(selection.plot, selection.plant);
        let text = format!(
            "{}, {:.1} cm, {}",
            theme::capitalised(names.part(found)),
            found.body.length_cm,
            found.state(species)
        );
        if ui
            .selectable_label(selection.organ.as_ref() == Some(&address), text)
            .on_hover_text(names.organ(found))
            .clicked()
        {
            selection.organ = Some(address);
        }
    }
}
