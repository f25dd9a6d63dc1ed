//! Lights a composed frame: its sun and sky, its exposure, and its maps of shadows.

use bevy::prelude::*;
use bytemuck::Zeroable;

use super::colouring::ColourBy;
use super::exposure::{adaptation, focus_m, metered, tone};
use super::frame::{Frame, Scenery};
use super::globals::Globals;
use super::look::{Framing, Look, Quality};
use super::photo::Sample;
use super::shadows::ShadowView;
use super::sky::SkyColours;
use super::weather::Conditions;

/// How far a mesh strays from itself in a map of shadows.
const OWN_SLACK_M: f32 = 0.0012;
/// The width of a shadow's edge under a clear sky, and what thin cloud adds (assumed).
const SHADOW_BLUR_M: (f32, f32) = (0.0015, 0.015);

#[derive(Clone, Copy, Debug)]
pub struct Daylight {
    /// A unit vector towards the sun.
    pub sun: Vec3,
    pub conditions: Conditions,
    /// The part that has shadows, if any does.
    pub shadows: Option<ShadowView>,
}

impl Frame {
    /// The last step of composing.
    pub(super) fn light(&mut self, look: &Look, mut daylight: Daylight) {
        let is_field = look.paint.framing == Framing::Field;
        let is_lone_crop = !is_field && self.scenery != Scenery::Grove;
        if is_lone_crop || !is_natural(look) {
            daylight.conditions = Conditions {
                greenness: daylight.conditions.greenness,
                ..Conditions::FAIR
            };
        }
        let is_fine = is_lone_crop || look.quality >= Quality::High;
        self.is_lit_by_pixel = !is_field || look.quality != Quality::Low;
        self.casts_as_seen = is_fine;
        self.shadows = daylight.shadows.map(|view| ShadowView {
            slack_m: if is_fine && self.scenery != Scenery::Grove {
                OWN_SLACK_M
            } else {
                view.slack_m
            },
            ..view
        });
        self.occlusion = self.shadows.filter(|_| is_fine).map(|view| ShadowView {
            texels: view.texels / 2,
            ..view
        });
        let shared = self.light_globals(look, &daylight);
        let focus_m = if is_field {
            focus_m(&self.eye, &self.beds)
        } else {
            let subject = self.shadows.map_or(Vec3::ZERO, |view| view.centre);
            (subject - self.eye.position)
                .dot(self.eye.forward())
                .max(0.02)
        };
        self.globals = self.sampled(shared, Sample::central(daylight.sun), focus_m);
        if look.quality == Quality::Photo {
            self.exposures = Sample::of_photo(daylight.sun, daylight.conditions.cloud, focus_m)
                .map(|sample| self.sampled(shared, sample, focus_m))
                .collect();
        }
    }

    /// What all exposures share.
    fn light_globals(
        &self,
        look: &Look,
        Daylight {
            sun, conditions, ..
        }: &Daylight,
    ) -> Globals {
        let is_indoors = match look.paint.framing {
            Framing::Field => false,
            Framing::Plant { .. } => self.scenery != Scenery::Grove,
            _ => true,
        };
        let mut colours = SkyColours::under(*sun, conditions);
        let exposure = if !is_natural(look) {
            colours = colours.flattened();
            1.0
        } else if is_indoors && self.scenery.is_above_ground() {
            colours.skylight *= 1.7;
            1.15
        } else {
            // A dull day is left a little dull, and snow is kept from burning out.
            let held_back = (1.0 - 0.2 * conditions.cloud.powi(4)) * (1.0 - 0.5 * conditions.snow);
            metered(&self.eye, &self.beds, colours.on_ground(*sun)) * held_back
        };
        let adaptation = adaptation(self.eye.position, &self.beds);
        let sky_exposure = exposure.sqrt();
        let wind_seconds = look.wind_seconds.unwrap_or(0.0);
        let morning_mist = conditions.wet * (1.0 - 3.0 * sun.y).clamp(0.0, 1.0);
        Globals {
            wind_seconds,
            wind: f32::from(look.wind_seconds.is_some()),
            studio: f32::from(is_indoors),
            false_colour: f32::from(!is_natural(look)),
            sunlight: (colours.sunlight * exposure * adaptation.powf(0.3)).into(),
            skylight: (colours.skylight * exposure * adaptation).into(),
            zenith: (colours.zenith * sky_exposure).into(),
            horizon: (colours.horizon * sky_exposure).into(),
            haze: (colours.horizon * sky_exposure).to_array().map(tone),
            haze_per_m: (1.0
                + conditions.cloud
                + 6.0 * (conditions.rain + conditions.snowfall + morning_mist))
                / 2600.0,
            cloud: conditions.cloud,
            cloud_shift: [conditions.cloud_shift - 0.0004 * wind_seconds, 0.3],
            rain: conditions.rain,
            snowfall: conditions.snowfall,
            wet: conditions.wet,
            puddles: conditions.puddles,
            frost: conditions.frost_at(look.hour),
            snow: conditions.snow,
            greenness: conditions.greenness,
            autumn: conditions.autumn,
            crown: self.crown.into(),
            clearance_m: look.visitor.clearance_m,
            dimming: look.visitor.dimming,
            pit: match self.scenery {
                Scenery::Cutaway(pit) => pit.vectors().map(Into::into),
                _ => default(),
            },
            ..Globals::zeroed()
        }
    }

    /// Those of one exposure. Its view is moved across the lens and sheared, so that what is in focus stays put.
    fn sampled(&self, shared: Globals, sample: Sample, focus_m: f32) -> Globals {
        let rotation = self.eye.rotation;
        let half = self.eye.half_extent(self.aspect());
        let pixel_m = 2.0 * half.y / self.size.y as f32;
        let eye = self.eye.position + rotation * sample.on_lens_m.extend(0.0);
        let aside = sample.in_pixel * pixel_m - sample.on_lens_m / focus_m;
        let shear = Mat4 {
            z_axis: Vec4::new(aside.x, aside.y, 1.0, 0.0),
            ..Mat4::IDENTITY
        };
        let turn = Mat4::from_quat(rotation);
        let blur_m = SHADOW_BLUR_M.0 + SHADOW_BLUR_M.1 * shared.cloud.powi(4);
        let maps = [
            (self.shadows, sample.sun),
            (self.occlusion, sample.sky),
            (self.station_shadows, sample.sun),
        ];
        Globals {
            view_projection: (self.eye.projection(self.aspect()) * turn * shear * turn.transpose())
                .to_cols_array(),
            maps: maps.map(|(view, light)| {
                view.map_or(Zeroable::zeroed(), |view| {
                    view.projection(light, eye, blur_m)
                })
            }),
            right: (rotation * Vec3::X * half.x).into(),
            up: (rotation * Vec3::Y * half.y).into(),
            forward: (rotation * aside.extend(-1.0)).into(),
            eye: eye.into(),
            sun: sample.sun.into(),
            pixel_m,
            ..shared
        }
    }
}

fn is_natural(look: &Look) -> bool {
    look.paint.colour_by == ColourBy::Natural
}
