//! A plant as a tree of axes, metamers and organs.

use bevy::prelude::Entity;
use bevy_egui::egui::{Align, CollapsingHeader, RichText, Ui};

use super::theme;
use super::viewer::Viewer;
use crate::model::plant::{
    Axes, Axis, Branches, LeafClock, Metamer, Metamers, Organs, ThermalTime,
};
use crate::model::simulation::{Playback, Simulation};

/// Draws the page.
pub fn show(ui: &mut Ui, viewer: &mut Viewer, playback: &mut Playback) {
    let simulation = playback.shown();
    let Some(&plant) = simulation.plants(viewer.plot).get(viewer.plant) else {
        ui.weak("Nothing is sown yet.");
        return;
    };
    let axes = simulation.children::<Axes>(plant);
    ui.heading(format!("Sample plant {}", viewer.plant + 1));
    ui.weak(format!("{} axes, in order of birth", axes.len()));
    ui.spacing_mut().item_spacing.y = 1.0;
    let reveal = std::mem::take(&mut viewer.reveal_selected);
    for &axis in axes {
        show_axis(ui, viewer, simulation, axis, reveal);
    }
}

fn show_axis(
    ui: &mut Ui,
    viewer: &mut Viewer,
    simulation: &Simulation,
    entity: Entity,
    reveal: bool,
) -> Option<()> {
    let (axis, clock) = simulation
        .world()
        .entity(entity)
        .get_components::<(&Axis, &LeafClock)>()
        .ok()?;
    let gdd = simulation.plot(viewer.plot).get::<ThermalTime>()?.gdd;
    let (metamers, tillers) = (
        simulation.children::<Metamers>(entity),
        simulation.children::<Branches>(entity).len(),
    );
    let has_stopped = clock.stop_gdd.is_some_and(|stop| stop <= gdd);
    let mut title = format!("{}  ·  {} metamers", axis.path, metamers.len());
    title += &if has_stopped {
        ", stopped".to_owned()
    } else if tillers > 0 {
        format!(", bears {tillers}")
    } else {
        String::new()
    };
    let wanted_rank = viewer
        .selected
        .as_ref()
        .filter(|address| reveal && address.axis_key == axis.key)
        .map(|address| address.rank);
    let header = CollapsingHeader::new(RichText::new(title).color(if has_stopped {
        theme::MUTED
    } else {
        theme::TEXT
    }));
    header
        .id_salt(axis.key)
        .default_open(axis.is_main())
        .open(wanted_rank.map(|_| true))
        .show(ui, |ui| {
            for &metamer in metamers.iter().rev() {
                let Some(&Metamer { rank, .. }) = simulation.world().get(metamer) else {
                    continue;
                };
                let is_wanted = wanted_rank == Some(rank);
                let header = CollapsingHeader::new(format!("Metamer {rank}"))
                    .open(is_wanted.then_some(true));
                let shown = header.show(ui, |ui| show_organs(ui, viewer, simulation, metamer));
                if is_wanted {
                    shown.header_response.scroll_to_me(Some(Align::Center));
                }
            }
        });
    Some(())
}

fn show_organs(ui: &mut Ui, viewer: &mut Viewer, simulation: &Simulation, metamer: Entity) {
    let species = &simulation.scenario().plots[viewer.plot].cultivar.species;
    for found in simulation
        .children::<Organs>(metamer)
        .iter()
        .filter_map(|&organ| simulation.organ(organ))
    {
        let address = found.address(viewer.plot, viewer.plant);
        let text = format!(
            "{}, {:.1} cm, {}",
            theme::capitalised(found.organ.kind.name()),
            found.body.length_cm,
            found.state(species)
        );
        if ui
            .selectable_label(viewer.selected.as_ref() == Some(&address), text)
            .on_hover_text("Pick this organ")
            .clicked()
        {
            viewer.selected = Some(address);
        }
    }
}
