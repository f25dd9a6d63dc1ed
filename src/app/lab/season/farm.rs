//! What the parts of a season's window draw from: its step, its page, and its plots as they are on show.

use bevy::prelude::*;
use bevy_egui::egui::{self, Pos2};

use crate::app::lab::session::Phase;
use crate::app::lab::tools::Hands;
use crate::input::printable;
use crate::lab::{Control, Handle, LabEvaluator, LabStep, SeasonPage, TurnSchedule};
use crate::model::plant::{PlotSoil, Sufficiency};
use crate::model::scenario::plot_areas;
use crate::model::simulation::Simulation;

/// The step that is on.
pub struct Farm<'a> {
    pub evaluator: &'a LabEvaluator,
    pub step: &'a LabStep,
    pub turns: &'a TurnSchedule,
    pub foul_well_kg_ha: f64,
    pub page: SeasonPage,
    pub phase: Phase,
    /// The turn that is being prepared or is passing, from 0.
    pub turn: usize,
    /// The lab's day on show.
    pub day: i64,
    /// The student's, and then any rival's.
    pub plots: Vec<FarmPlot>,
}

/// A plot on the day on show.
pub struct FarmPlot {
    pub name: String,
    pub area: Rect,
    pub ground: PlotSoil,
    pub height_m: f32,
    /// From 0 for none to 1.
    pub thirst: f32,
    pub hunger: f32,
}

impl<'a> Farm<'a> {
    /// `None` unless the step is a season, and its crop is on show.
    pub fn of(hands: &Hands, evaluator: &'a LabEvaluator) -> Option<Self> {
        let (step, page) = hands.session.page()?;
        let step = evaluator.lab.all_steps().nth(step.index)?;
        let simulation = hands.playback.as_deref()?.simulation()?;
        let plots: Vec<_> = (0..2)
            .map_while(|index| FarmPlot::of(simulation, index))
            .collect();
        Some(Self {
            evaluator,
            step,
            turns: step.turns.as_ref()?,
            foul_well_kg_ha: step.season.as_ref()?.foul_well_kg_ha,
            page: page.season.clone()?,
            phase: hands.session.phase(),
            turn: page.trial.turns.len(),
            day: hands.day()?,
            plots: Some(plots).filter(|plots| !plots.is_empty())?,
        })
    }

    /// The step's control that has this handle.
    pub fn control(&self, handle: Handle) -> Option<&'a Control> {
        let mut handles = self.evaluator.lab.handles(self.step);
        handles.find_map(|(control, own)| (own == handle).then_some(control))
    }

    /// As in "5 Mar".
    pub fn date(&self, day: i64) -> String {
        self.evaluator.lab.shown(day as f64, "date", 0)
    }

    /// What one turn is called.
    pub fn period(&self) -> String {
        match self.turns.days {
            1 => "day".to_owned(),
            7 => "week".to_owned(),
            14 => "two weeks".to_owned(),
            days => format!("{days} days"),
        }
    }
}

impl FarmPlot {
    fn of(simulation: &Simulation, index: usize) -> Option<Self> {
        let plans = &simulation.scenario().plots;
        let name = printable(&plans.get(index)?.name);
        let plot = simulation.plot(index);
        let enough = plot.get::<Sufficiency>()?;
        let today = simulation.season().plots[index].days.last();
        Some(Self {
            name,
            area: plot_areas(plans)[index],
            ground: plot.get::<PlotSoil>()?.clone(),
            height_m: today.map_or(0.0, |day| day.canopy.height_m as f32),
            thirst: 1.0 - enough.water as f32,
            hunger: 1.0 - enough.nitrogen as f32,
        })
    }

    /// The point of the window over a place in the plot, from (0, 0) at its north-west to (1, 1).
    pub fn seen_at(&self, hands: &Hands, place: Vec2, height_m: f32) -> Option<Pos2> {
        let at = self.area.min + place * self.area.size();
        hands.project(Vec3::new(at.x, height_m, at.y))
    }

    /// The part of the window that it fills, with its crop.
    pub fn in_window(&self, hands: &Hands) -> egui::Rect {
        let corners = [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].into_iter();
        let points = corners
            .flat_map(|corner| [0.0, self.height_m].map(|up_m| self.seen_at(hands, corner, up_m)));
        egui::Rect::from_points(&Vec::from_iter(points.flatten()))
    }
}
