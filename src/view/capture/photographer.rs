//! Takes pictures of a subject, with no window.

use bevy::math::UVec2;

use super::layout::Layout;
use super::panel::Panel;
use super::preset::Staging;
use super::staging;
use crate::input::Result;
use crate::model::simulation::Simulation;
use crate::model::subject::Timeline;
use crate::model::tree::FirstSubstructure;
use crate::view::{
    CameraPreset, Caption, Captions, Frame, Framing, Look, OffscreenRenderer, Picture, PixelSurvey,
    SceneExtent,
};

/// How pictures are taken.
#[derive(Clone, Debug)]
pub struct Shot {
    /// In pixels.
    pub size: UVec2,
    pub camera: CameraPreset,
    /// Its wind blows by the recording's own clock.
    pub look: Look,
    pub captions: Vec<Caption>,
    /// The part of a tree that is shown alone. Moments then count its own cycles.
    pub substructure: Option<FirstSubstructure>,
    /// A preset, whose cameras take the place of `camera`.
    pub staging: Option<Staging>,
}

impl Shot {
    fn framing(&self) -> Framing {
        match (self.substructure, self.camera.framing()) {
            (Some(alone), Framing::Field | Framing::Plant { .. }) => {
                Framing::Substructure((alone.age, alone.born))
            }
            (_, framing) => framing,
        }
    }

    /// The subject's moment, at a moment of what is shown.
    fn subject_moment(&self, moment: f64) -> Result<f64> {
        self.substructure
            .map_or(Ok(moment), |alone| alone.tree_moment(moment))
    }
}

/// Takes pictures of one subject, in order of time.
pub struct Photographer {
    shot: Shot,
    panels: Vec<Panel>,
    layout: Option<Layout>,
    /// The moment last composed.
    moment: f64,
    renderer: OffscreenRenderer,
}

impl Photographer {
    /// Prepares for pictures up to the moment `last`.
    pub async fn new(timeline: &Timeline, last: f64, shot: Shot) -> Result<Self> {
        let (panels, layout) = set_up(timeline, last, &shot)?;
        Ok(Self {
            renderer: OffscreenRenderer::new(shot.size).await?,
            shot,
            panels,
            layout,
            moment: 0.0,
        })
    }

    /// The same for another shot of no greater size, without opening the graphics device anew.
    pub fn start_again(&mut self, timeline: &Timeline, last: f64, shot: Shot) -> Result<()> {
        (self.panels, self.layout) = set_up(timeline, last, &shot)?;
        self.shot = shot;
        Ok(())
    }

    /// Each panel's frame at a moment, a share `progress` along the camera's path, `seconds` into the wind.
    pub fn compose(&mut self, moment: f64, progress: f32, seconds: f32) -> Result<Vec<Frame>> {
        self.moment = self.shot.subject_moment(moment)?;
        let size = (self.layout.as_ref()).map_or(self.shot.size, |layout| layout.panel);
        let panels = self.panels.iter_mut();
        panels
            .map(|panel| panel.compose(size, self.moment, progress, seconds))
            .collect()
    }

    /// The crop of the first panel, as last composed; trees have none.
    pub fn simulation(&self) -> Option<&Simulation> {
        self.panels[0].plants.simulation()
    }

    /// The labels and depths of the first panel's frame, as last composed.
    pub async fn survey(&mut self, frame: &Frame) -> Result<PixelSurvey> {
        let labels = self
            .simulation()
            .map(Simulation::labels)
            .unwrap_or_default();
        self.renderer.survey(frame, &labels).await
    }

    /// Draws and captions the frames last composed.
    pub async fn take(&mut self, frames: &[Frame]) -> Result<Picture> {
        let wanted = &self.shot.captions;
        let mut pictures = Vec::new();
        for (index, (panel, frame)) in self.panels.iter().zip(frames).enumerate() {
            let mut picture = self.renderer.draw(frame).await?;
            match &self.layout {
                Some(layout) => {
                    let place = (index, index + 1 == frames.len());
                    layout.caption(&mut picture, (panel, frame), place, wanted);
                }
                None => Captions::of(&panel.plants, &panel.look, &panel.chosen).draw(
                    &mut picture,
                    wanted,
                    frame,
                    &panel.look,
                ),
            }
            pictures.push(picture);
        }
        Ok(match &self.layout {
            Some(layout) => layout.assemble(&pictures, self.moment, wanted),
            None => pictures.swap_remove(0),
        })
    }

    /// Composes and takes a picture. While the plants grow to it, other work has a turn.
    pub async fn shoot(&mut self, moment: f64, progress: f32, seconds: f32) -> Result<Picture> {
        for panel in &mut self.panels {
            panel.catch_up(moment).await;
        }
        let frames = self.compose(moment, progress, seconds)?;
        self.take(&frames).await
    }
}

fn set_up(timeline: &Timeline, last: f64, shot: &Shot) -> Result<(Vec<Panel>, Option<Layout>)> {
    let subject = timeline.subject();
    if let Some(staging) = &shot.staging {
        staging.check(&subject)?;
        let layout = Layout::new(staging, timeline, shot.size)?;
        let size = layout.as_ref().map_or(shot.size, |layout| layout.panel);
        let aspect = size.x as f32 / size.y.max(1) as f32;
        return Ok((
            staging::panels(staging, timeline, &shot.look, aspect)?,
            layout,
        ));
    }
    let mut look = shot.look.clone();
    look.paint.framing = shot.framing();
    look.require_suits(&subject)?;
    let extent = SceneExtent::up_to(timeline, shot.subject_moment(last)?, &look)?;
    Ok((
        vec![Panel::new(&subject, shot.camera.clone(), look, extent)?],
        None,
    ))
}
