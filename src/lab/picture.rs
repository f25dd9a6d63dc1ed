//! A picture of a step's scene, for a report.

use bevy::math::UVec2;

use super::definition::Lab;
use super::file::StepView as Look;
use super::scene::LabScene as Stage;
use crate::input::Result;
use crate::model::simulation::Simulation;
use crate::model::subject::Subject;
use crate::view::capture::{Photographer, Shot, Source};
use crate::view::{Camera, Quality};

/// A PNG file of a scene, on the day that it leads to.
pub fn picture(lab: &Lab, stage: &Stage) -> Result<Vec<u8>> {
    let (source, moment) = match &stage.subjects[0].1 {
        Subject::Trees(model) => (Source::Trees(model.clone()), f64::from(model.last_cycle())),
        Subject::Crop(scenario) => {
            let mut simulation = Simulation::new(scenario);
            simulation.run_to(
                simulation
                    .season()
                    .steps_at_end_of(lab.date(stage.day as f64))
                    .max(1) as u32,
            );
            (
                Source::Crop(scenario.clone(), simulation.season().clone()),
                f64::from(simulation.steps()),
            )
        }
    };
    let camera = match stage.look {
        Look::Field | Look::Inside => Camera::Overview,
        Look::Plant => Camera::Plant { plot: 0, plant: 0 },
        Look::Roots => Camera::Roots { plot: 0, plant: 0 },
    };
    let shot = Shot {
        size: UVec2::new(800, 360),
        camera,
        look: crate::view::Look::new(Quality::Medium),
        captions: Vec::new(),
    };
    let mut photographer = Photographer::new(&source, moment, shot)?;
    let frame = photographer.compose(moment, 0.0, 0.0)?;
    Ok(photographer.develop(&frame)?.png())
}
