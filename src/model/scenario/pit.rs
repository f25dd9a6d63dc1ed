//! A soil pit at the edge of a plot. Its face is cut under the plot's edge, and steps lead down
//! towards it.
#![cfg_attr(
    not(feature = "viewer"),
    expect(dead_code, reason = "only the window and pictures read it")
)]

use bevy::math::{Rect, Vec2};
use serde::Deserialize;

use super::plot::PlotPlan;
use crate::input::{Field, Result, suggest};

/// The most that one step rises.
const RISER_M: f32 = 0.2;

/// A side of a plot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Side {
    South,
    East,
    West,
    North,
}

impl Side {
    /// From the side that most viewers see.
    pub const ALL: [Self; 4] = [Self::South, Self::East, Self::West, Self::North];

    /// The unit vector that leaves a plot by this side.
    pub fn outward(self) -> Vec2 {
        [Vec2::Y, Vec2::X, Vec2::NEG_X, Vec2::NEG_Y][self as usize]
    }

    /// The middle of this side of an area.
    pub fn middle(self, area: Rect) -> Vec2 {
        area.center() + self.outward() * area.half_size()
    }

    /// Eastwards or southwards along it.
    fn along(self) -> Vec2 {
        self.outward().perp().abs()
    }
}

/// A pit as the file gives it. It names its plot, since code may change the list of plots.
#[derive(Clone, Debug)]
pub struct PitPlan {
    pub(super) name: String,
    pub(super) plot: String,
    pub(super) side: Side,
    /// From the middle of that side, to the east or the south.
    pub(super) offset_m: f32,
    pub(super) depth_m: f32,
}

impl PitPlan {
    /// The pit among plots that cover `areas`, if its own is one of them.
    pub fn dug(&self, plots: &[PlotPlan], areas: &[Rect]) -> Option<SoilPit> {
        let plot = plots.iter().position(|plot| plot.name == self.plot)?;
        Some(SoilPit {
            name: self.name.clone(),
            plot,
            face: self.side.middle(areas[plot]) + self.side.along() * self.offset_m,
            outward: self.side.outward(),
            width_m: self.side.along().dot(areas[plot].size()).clamp(1.2, 3.2),
            depth_m: self.depth_m,
        })
    }

    pub(super) fn checked(
        &self,
        plots: &[PlotPlan],
        areas: &[Rect],
        field: &Field,
    ) -> Result<SoilPit> {
        let pit = self.dug(plots, areas).ok_or_else(|| {
            field.get("plot").refuse(
                format_args!("there is no plot called `{}`", self.plot),
                suggest(&self.plot, plots.iter().map(|plot| &plot.name)),
            )
        })?;
        let room_m = (self.side.along().dot(areas[pit.plot].size()) - pit.width_m).max(0.0) / 2.0;
        let room_m = (100.0 * room_m).round() / 100.0;
        field
            .get("offset_m")
            .within(self.offset_m, 0.0 - room_m..=room_m)?;
        Ok(pit)
    }
}

/// A pit in its place.
#[derive(Clone, Debug, PartialEq)]
pub struct SoilPit {
    pub name: String,
    /// The index of the plot whose soil and roots it shows.
    pub plot: usize,
    /// The middle of the top of its face.
    pub face: Vec2,
    /// A unit vector from the face towards the steps.
    pub outward: Vec2,
    /// Along the face.
    pub width_m: f32,
    pub depth_m: f32,
}

impl SoilPit {
    /// From the face to the lowest step.
    pub const FLOOR_M: f32 = 2.0;
    /// From the edge of one step to that of the next.
    pub const TREAD_M: f32 = 0.3;

    /// How many times one steps up on the way out.
    pub fn risers(&self) -> u16 {
        (self.depth_m / RISER_M - 0.01).ceil() as u16
    }

    /// From the face to the top step.
    pub fn length_m(&self) -> f32 {
        Self::FLOOR_M + Self::TREAD_M * f32::from(self.risers() - 1)
    }

    /// The ground that is dug away.
    pub fn area(&self) -> Rect {
        let half = self.outward.perp() * self.width_m / 2.0;
        Rect::from_corners(
            self.face - half,
            self.face + half + self.outward * self.length_m(),
        )
    }

    /// The height of its floor or of a step, at a distance from the face.
    pub fn floor_m(&self, from_face_m: f32) -> f32 {
        let climbed = ((from_face_m - Self::FLOOR_M) / Self::TREAD_M)
            .ceil()
            .max(0.0);
        self.depth_m * (climbed / f32::from(self.risers()) - 1.0).min(0.0)
    }
}
