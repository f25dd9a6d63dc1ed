//! The options that `render` and `record` share.

use bevy::math::UVec2;

use super::preset::PresetArguments;
use super::substructure::SubstructureArgument;
use crate::input::{Problem, Result};
use crate::model::subject::Subject;
use crate::view::capture::Shot;
use crate::view::{CameraPreset, Caption, ColourBy, Look, Parts, Quality, WeatherShown};

#[derive(clap::Args)]
pub struct ShotArguments {
    #[command(flatten)]
    preset: PresetArguments,
    /// The picture's width and height in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = parse_size)]
    size: UVec2,
    /// overview, eye, top, plant, roots, turntable, flythrough, or a camera of the scenario
    #[arg(
        long,
        value_name = "NAME",
        default_value = "overview",
        conflicts_with = "preset"
    )]
    pub camera: String,
    /// How much is drawn
    #[arg(long, value_enum, ignore_case = true, default_value = "high")]
    quality: Quality,
    /// What the plants' colours stand for; a legend is added
    #[arg(
        long,
        value_enum,
        ignore_case = true,
        default_value = "natural",
        alias = "colour-by"
    )]
    color_by: ColourBy,
    /// The parts of each plant to draw
    #[arg(long, value_enum, ignore_case = true, default_value = "all")]
    parts: Parts,
    /// The solar hour, from 0 to 24, at which the sun is held
    #[arg(long, default_value_t = Look::DEFAULT_HOUR, allow_negative_numbers = true)]
    hour: f32,
    /// Which weather the sky and the ground show [default: daily in a picture, smoothed in a recording]
    #[arg(long, value_enum, ignore_case = true)]
    weather: Option<WeatherShown>,
    /// Lets the wind blow
    #[arg(long)]
    wind: bool,
    /// What to write on the picture, with commas between; all of them if none is named
    #[arg(long, value_enum, ignore_case = true, value_delimiter = ',', num_args = 0..=1, default_missing_value = "date,stage,scale,plots")]
    captions: Vec<Caption>,
    /// Leaves out the captions that a preset has by default
    #[arg(long, conflicts_with = "captions")]
    no_captions: bool,
    #[command(flatten)]
    substructure: SubstructureArgument,
}

fn parse_size(text: &str) -> Result<UVec2, &'static str> {
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| {
            Some(UVec2::new(
                width.trim().parse().ok()?,
                height.trim().parse().ok()?,
            ))
        });
    sides.ok_or("write the width and the height in pixels, as in 1280x720")
}

impl ShotArguments {
    /// `weather` is what is shown unless `--weather` is given.
    pub fn shot(&self, subject: &Subject, weather: WeatherShown) -> Result<Shot> {
        if !(0.0..=24.0).contains(&self.hour) {
            return Err(Problem::new(
                format_args!("{} is not an hour of the day", self.hour),
                "give 0 to 24; noon is 12",
            )
            .at("--hour"));
        }
        let mut look = Look {
            hour: self.hour,
            weather: self.weather.unwrap_or(weather),
            wind_seconds: self.wind.then_some(0.0),
            ..Look::new(self.quality)
        };
        look.paint.colour_by = self.color_by;
        look.paint.parts = self.parts;
        let camera = CameraPreset::named(&self.camera, subject.cameras())
            .map_err(|problem| problem.at("--camera"))?;
        let staging = self.preset.staging(subject)?;
        let captions = match &staging {
            Some(staging) if self.captions.is_empty() && !self.no_captions => {
                staging.preset.captions()
            }
            _ => self.captions.clone(),
        };
        let substructure = self.substructure.of(subject)?;
        if staging.is_some() && substructure.is_some() {
            let cause = "a preset shows whole plants, and no substructure";
            return Err(Problem::new(cause, "leave one of the two out").at("--preset"));
        }
        Ok(Shot {
            size: self.size,
            camera,
            look,
            captions,
            substructure,
            staging,
        })
    }
}
