//! The plot, the plant and the organ or substructure that the panels speak of.

use bevy::prelude::*;
use bevy_egui::egui::Ui;

use super::naming::Names;
use super::opened::SubjectOpened;
use super::title::AppTitleExt;
use super::widgets::theme::choice;
use crate::input::printable;
use crate::model::scenario::Scenario;
use crate::model::simulation::{OrganAddress, OrganRef, Simulation};
use crate::model::species::OrganKind;
use crate::model::subject::Playback;
use crate::model::tree::{Grove, substructures};
use crate::view::StandingCopy;

pub fn plugin(app: &mut App) {
    app.init_resource::<Selection>()
        .add_title_part(name_picked)
        .add_observer(|_: On<SubjectOpened>, mut selection: ResMut<Selection>| {
            *selection = default()
        });
}

/// The picked organ's name, and its code in the tables.
fn name_picked(selection: Res<Selection>, playback: Option<Res<Playback>>) -> Option<String> {
    let address = selection.organ.as_ref()?;
    let simulation = playback.as_ref()?.simulation()?;
    let name = selection
        .names(simulation)
        .organ(selection.picked(simulation)?);
    Some(format!("{name} ({address})"))
}

/// A substructure's physiological age, from 0, and the cycle in which it began.
pub type SubstructureChoice = (u8, u16);

#[derive(Resource, Default)]
pub struct Selection {
    pub plot: usize,
    /// The index of a sample plant of that plot.
    pub plant: usize,
    pub organ: Option<OrganAddress>,
    /// The standing plant on which that organ is lit up.
    pub copy: Option<StandingCopy>,
    pub substructure: Option<SubstructureChoice>,
    /// Whether that substructure's copies keep their own colours, and are not lit up.
    pub hides_copies: bool,
}

/// The user has picked an organ in the scene.
#[derive(Event)]
pub struct OrganPicked;

impl Selection {
    /// Picks an organ, and with it its plant and plot.
    pub fn select_organ(&mut self, address: OrganAddress) {
        self.plot = address.plot;
        self.plant = address.plant;
        self.organ = Some(address);
    }

    pub fn select_plant(&mut self, plant: usize) {
        self.plant = plant;
        self.organ = None;
    }

    /// The words for the parts of its plot's plants.
    pub fn names<'a>(&self, simulation: &'a Simulation) -> Names<'a> {
        let plot = self.plot;
        Names { simulation, plot }
    }

    /// The picked organ, if it exists at this moment.
    pub fn picked<'a>(&self, simulation: &'a Simulation) -> Option<OrganRef<'a>> {
        simulation.find(self.organ.as_ref()?)
    }

    /// The picked organ or else, to have one to show, the main stem's newest grown blade.
    pub fn focus<'a>(&self, simulation: &'a Simulation) -> Option<OrganRef<'a>> {
        self.picked(simulation).or_else(|| {
            let organs = simulation.organs(*simulation.plants(self.plot).get(self.plant)?);
            let blades =
                organs.filter(|found| found.axis.is_main() && found.organ.kind == OrganKind::Blade);
            let is_grown = |found: &OrganRef| found.body.grown == 1.0 && found.body.fallen == 0.0;
            blades.reduce(|chosen, found| if is_grown(&found) { found } else { chosen })
        })
    }

    /// The picked substructure or else, to have one to show, a branch of middle age.
    pub fn substructure_in_focus(&self, grove: &Grove) -> SubstructureChoice {
        self.substructure.unwrap_or_else(|| {
            let all = substructures_of(grove);
            all.get(all.len() / 4).map_or((0, 1), |(id, _)| *id)
        })
    }

    /// Draws the choice of plot, where there are several.
    pub fn choose_plot(&mut self, ui: &mut Ui, scenario: &Scenario) {
        let names = scenario
            .plots
            .iter()
            .map(|plot| printable(&plot.name))
            .enumerate();
        let help = "The plot that the panels speak of and change";
        if scenario.plots.len() > 1 && choice(ui, "Plot", help, &mut self.plot, names) {
            self.select_plant(0);
        }
    }
}

/// Each substructure of a grove at its present moment, with its copies in one tree.
pub fn substructures_of(grove: &Grove) -> Vec<(SubstructureChoice, f64)> {
    let cycle = grove.plan.cycle();
    let named =
        |(age, cycles, copies): (usize, u32, f64)| ((age as u8, cycle + 1 - cycles as u16), copies);
    substructures(&grove.plan.model.ages, cycle.into())
        .into_iter()
        .map(named)
        .collect()
}
