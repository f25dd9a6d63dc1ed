//! Takes pictures of a crop or a grove, with no window.

use std::sync::Arc;

use bevy::math::UVec2;

use super::Source;
use crate::input::{Problem, Result};
use crate::model::field::Field;
use crate::model::scenario::Scenario;
use crate::model::simulation::{Season, Simulation};
use crate::model::tree::{Grove, TreeModel};
use crate::view::{
    Camera, Caption, Captions, Composer, Frame, Framing, GroveComposer, Look, OffscreenRenderer,
    Picture, Quality, Setting, Survey,
};

/// The most plants that `reference` draws: at a few thousand triangles each, devices give up on more.
pub const MOST_REFERENCE_PLANTS: u64 = 60_000;

/// How pictures are taken.
#[derive(Clone, Debug)]
pub struct Shot {
    /// Their size in pixels.
    pub size: UVec2,
    /// The camera.
    pub camera: Camera,
    /// The look; its wind blows by the recording's own clock.
    pub look: Look,
    /// What is written on them.
    pub captions: Vec<Caption>,
}

/// What is in front of the camera.
enum Sitter {
    Crop(Box<(Simulation, Arc<Field>, Composer)>),
    Trees(Box<(Grove, GroveComposer)>),
}

impl Sitter {
    fn crop(
        scenario: &Scenario,
        season: &Season,
        last: u32,
        look: &Look,
    ) -> Result<(Self, Setting)> {
        let (simulation, mut composer) = (Simulation::new(scenario), Composer::default());
        let field = composer.field(simulation.scenario());
        if look.quality == Quality::Reference
            && look.paint.framing == Framing::Field
            && field.plants() > MOST_REFERENCE_PLANTS
        {
            let cause = format!(
                "`reference` draws every plant in full, and {} plants are over its limit of {MOST_REFERENCE_PLANTS}",
                field.plants()
            );
            return Err(Problem::new(cause, "use `high`, or smaller plots").at("--quality"));
        }
        let days = season
            .plots
            .iter()
            .flat_map(|plot| &plot.days)
            .filter(|day| season.steps_at_end_of(day.date) <= i64::from(last));
        let mut setting = Setting::of(
            &field,
            1.12 * days
                .map(|day| day.canopy.height_m as f32)
                .fold(0.0, f32::max),
        );
        if let Framing::Roots { plot, .. } = look.paint.framing {
            if scenario.plots[plot].rooted_plants == 0 {
                return Err(Problem::new(
                    "the plot grows no 3D roots",
                    "give it `rooted_plants: 2`",
                )
                .at("--camera"));
            }
            let mut grown = Simulation::new(scenario);
            grown.run_to(last);
            grown.pose(1.0);
            setting.lone = Composer::default()
                .framing_bounds(&mut grown, look)
                .unwrap_or(setting.lone);
        }
        Ok((Self::Crop(Box::new((simulation, field, composer))), setting))
    }

    fn trees(model: &Arc<TreeModel>, last: f32, look: &Look) -> Result<(Self, Setting)> {
        if matches!(look.paint.framing, Framing::Roots { .. }) {
            return Err(
                Problem::new("trees grow no roots", "use another camera, such as `plant`")
                    .at("--camera"),
            );
        }
        if !look.paint.colour_by.suits_trees() {
            return Err(Problem::new(
                "a tree cannot be coloured by that",
                "use natural, organ, age or order",
            )
            .at("--color-by"));
        }
        let (grove, mut composer) = (Grove::new(model.clone(), last)?, GroveComposer::default());
        let setting = composer.setting(&grove, look);
        Ok((Self::Trees(Box::new((grove, composer))), setting))
    }
}

/// Takes pictures of one source, in order of time.
pub struct Photographer {
    shot: Shot,
    sitter: Sitter,
    renderer: OffscreenRenderer,
    setting: Setting,
}

impl Photographer {
    /// Prepares for pictures up to the moment `last`.
    pub fn new(source: &Source, last: f64, mut shot: Shot) -> Result<Self> {
        shot.look.paint.framing = shot.camera.framing();
        let (sitter, setting) = match source {
            Source::Crop(scenario, season) => {
                Sitter::crop(scenario, season, last.ceil() as u32, &shot.look)?
            }
            Source::Trees(model) => Sitter::trees(model, last as f32, &shot.look)?,
        };
        Ok(Self {
            renderer: OffscreenRenderer::new(shot.size)?,
            shot,
            sitter,
            setting,
        })
    }

    /// The frame at a moment, a share `progress` along the camera's path, `seconds` into the wind.
    pub fn compose(&mut self, moment: f64, progress: f32, seconds: f32) -> Result<Frame> {
        let Shot {
            size, camera, look, ..
        } = &mut self.shot;
        look.wind_seconds = look.wind_seconds.map(|_| seconds);
        let eye = camera.eye(progress, &self.setting, size.x as f32 / size.y as f32);
        Ok(match &mut self.sitter {
            Sitter::Crop(crop) => {
                let (simulation, _, composer) = &mut **crop;
                simulation.run_to(moment.ceil() as u32);
                simulation.pose((moment + 1.0 - moment.ceil()) as f32);
                composer.compose(simulation, eye, *size, look)
            }
            Sitter::Trees(trees) => {
                let (grove, composer) = &mut **trees;
                grove.grow_to(moment as f32)?;
                composer.compose(grove, eye, *size, look)
            }
        })
    }

    /// The crop as last composed; trees have none.
    pub fn simulation(&self) -> Option<&Simulation> {
        if let Sitter::Crop(crop) = &self.sitter {
            Some(&crop.0)
        } else {
            None
        }
    }

    /// The labels and depths of the frame last composed.
    pub fn survey(&mut self, frame: &Frame) -> Result<Survey> {
        let labels = self
            .simulation()
            .map(Simulation::labels)
            .unwrap_or_default();
        self.renderer.survey(frame, &labels)
    }

    /// Draws and captions the frame last composed.
    pub fn develop(&mut self, frame: &Frame) -> Result<Picture> {
        let (mut picture, look) = (self.renderer.draw(frame)?, &self.shot.look);
        let captions = match &self.sitter {
            Sitter::Crop(crop) => Captions::of_crop(&crop.0, &crop.1, look),
            Sitter::Trees(trees) => Captions::of_tree(&trees.0.plan, look),
        };
        captions.draw(&mut picture, &self.shot.captions, frame, look);
        Ok(picture)
    }
}
