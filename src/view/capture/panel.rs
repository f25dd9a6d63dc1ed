//! One camera on its own plants, which fills a picture or a part of one.

use bevy::prelude::*;

use crate::input::Result;
use crate::input::tasks::pause;
use crate::model::environment::calendar::STEPS_PER_DAY;
use crate::model::subject::{GrownPlants, Subject};
use crate::view::{CameraPreset, Composer, Frame, Look, SceneExtent};

pub struct Panel {
    pub plants: GrownPlants,
    pub look: Look,
    pub camera: CameraPreset,
    pub extent: SceneExtent,
    /// Where the camera draws back as a lone plant grows: the height and the depth to make room for
    /// at each whole moment, in metres.
    pub room_m: Vec<Vec2>,
    /// The plants stay as they are after this moment.
    pub last: f64,
    /// The plots of `plants` that captions speak of; all of them if none.
    pub chosen: Vec<usize>,
    composer: Composer,
}

impl Panel {
    pub fn new(
        subject: &Subject,
        camera: CameraPreset,
        look: Look,
        extent: SceneExtent,
    ) -> Result<Self> {
        look.require_suits(subject)?;
        Ok(Self {
            plants: GrownPlants::new(subject)?,
            look,
            camera,
            extent,
            room_m: Vec::new(),
            last: f64::MAX,
            chosen: Vec::new(),
            composer: Composer::default(),
        })
    }

    /// Grows a crop to a moment, and lets other work have a turn meanwhile.
    pub async fn catch_up(&mut self, moment: f64) {
        let steps = (moment.min(self.last) * f64::from(STEPS_PER_DAY)).ceil() as u32;
        if let GrownPlants::Crop(simulation) = &mut self.plants {
            while simulation.steps() < steps && simulation.step_towards(steps) {
                pause().await;
            }
        }
    }

    /// The frame at a moment, a share `progress` along the camera's path, `seconds` into the wind.
    pub fn compose(
        &mut self,
        size: UVec2,
        moment: f64,
        progress: f32,
        seconds: f32,
    ) -> Result<Frame> {
        if let Some(last) = self.room_m.len().checked_sub(1) {
            let [before, after] =
                [0, 1].map(|next| self.room_m[(moment as usize + next).min(last)]);
            let [height_m, depth_m] = before.lerp(after, moment.fract() as f32).to_array();
            let reach_m = 0.3 * height_m.max(depth_m);
            self.extent.lone = (
                Vec3::new(-reach_m, -depth_m, 0.0),
                Vec3::new(reach_m, height_m, 0.0),
            );
        }
        self.look.wind_seconds = self.look.wind_seconds.map(|_| seconds);
        let eye = (self.camera).eye(progress, &self.extent, size.x as f32 / size.y as f32);
        self.plants.grow_to(moment.min(self.last))?;
        Ok(self
            .composer
            .compose(&mut self.plants, eye, size, &self.look))
    }
}
