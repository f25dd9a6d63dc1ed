//! A picture of a step's scene, for a report.

use bevy::math::UVec2;

use super::definition::Lab;
use super::file::StepView;
use super::scene::LabScene;
use crate::input::Result;
use crate::model::subject::Timeline;
use crate::view::capture::{Photographer, Shot};
use crate::view::{CameraPreset, Look, Quality};

/// A PNG file of a scene, on the day that it leads to.
pub async fn picture(lab: &Lab, scene: &LabScene) -> Result<Vec<u8>> {
    let timeline = Timeline::until(&scene.subjects[0].1, lab.date(scene.day as f64));
    let (_, moment) = timeline.span();
    let camera = match scene.look {
        StepView::Field | StepView::Inside => CameraPreset::Overview,
        StepView::Plant => CameraPreset::Plant { plot: 0, plant: 0 },
        StepView::Roots => CameraPreset::Roots { plot: 0, plant: 0 },
    };
    let shot = Shot {
        size: UVec2::new(800, 360),
        camera,
        look: Look::new(Quality::Medium),
        captions: Vec::new(),
        substructure: None,
        staging: None,
    };
    let mut photographer = Photographer::new(&timeline, moment, shot).await?;
    let frame = photographer.compose(moment, 0.0, 0.0)?;
    Ok(photographer.take(&frame).await?.png())
}
