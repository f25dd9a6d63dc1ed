//! Choosing a quality from the measured frame time, and resting when nothing moves.

use std::time::Duration;

use bevy::prelude::*;
use bevy::winit::{UpdateMode, WinitSettings};

use super::viewer::{View, Viewer};
use crate::model::simulation::Playback;
use crate::view::Quality;

/// Frames slower than this call for a lower quality.
const SLOW_S: f32 = 1.0 / 24.0;
/// Frames faster than this leave room for a higher one.
const FAST_S: f32 = 1.0 / 55.0;
/// A verdict needs this many frames, or this long.
const SAMPLE: (usize, f32) = (40, 2.0);

/// The quality in use, and the evidence for it.
#[derive(Clone, Debug)]
pub struct Pace {
    /// The user's choice, if they made one.
    pub fixed: Option<Quality>,
    /// Whether the processor does the drawing.
    pub is_software: bool,
    measured: Quality,
    /// The best quality that has not proved too slow.
    ceiling: Quality,
    frames_s: Vec<f32>,
    /// Frames in a row for which the scene was painted.
    painted: u32,
}

impl Pace {
    /// Starts modestly.
    pub fn new(fixed: Option<Quality>, is_software: bool) -> Self {
        let measured = if is_software {
            Quality::Low
        } else {
            Quality::Medium
        };
        Self {
            fixed,
            is_software,
            measured,
            ceiling: Quality::High,
            frames_s: Vec::new(),
            painted: 0,
        }
    }

    /// The quality to draw at.
    pub fn quality(&self) -> Quality {
        self.fixed.unwrap_or(self.measured)
    }

    /// Notes whether this frame paints the scene and, where that tells of the quality, how long the last took.
    pub fn observe(&mut self, is_painted: bool, last_frame_s: Option<f32>) {
        self.painted = if is_painted { self.painted + 1 } else { 0 };
        self.frames_s
            .extend(last_frame_s.filter(|_| self.painted > 2 && self.fixed.is_none()));
        if self.frames_s.len() < SAMPLE.0
            && (self.frames_s.len() < 5 || self.frames_s.iter().sum::<f32>() < SAMPLE.1)
        {
            return;
        }
        self.frames_s.sort_by(f32::total_cmp);
        let median_s = self.frames_s[self.frames_s.len() / 2];
        self.frames_s.clear();
        if median_s > SLOW_S {
            self.ceiling = if self.measured == Quality::High {
                Quality::Medium
            } else {
                Quality::Low
            };
            self.measured = self.ceiling;
        } else if median_s < FAST_S {
            self.measured = if self.measured == Quality::Low {
                Quality::Medium
            } else {
                Quality::High
            }
            .min(self.ceiling);
        }
    }
}

/// Draws without pause only while something is going on, which spares a laptop's battery.
pub fn idle(
    viewer: Res<Viewer>,
    playback: Res<Playback>,
    keys: Res<ButtonInput<KeyCode>>,
    mut settings: ResMut<WinitSettings>,
) {
    let is_walking =
        matches!(viewer.rig.view(), View::Walk | View::Roots) && keys.get_pressed().len() > 0;
    let is_busy = playback.playing
        || viewer.trees.as_ref().is_some_and(|trees| trees.playing)
        || !playback.is_settled()
        || viewer.pace.painted > 0
        || is_walking
        || viewer
            .lab
            .as_ref()
            .is_some_and(super::labs::Session::is_busy);
    let mode = if is_busy {
        UpdateMode::Continuous
    } else {
        UpdateMode::reactive(Duration::from_millis(250))
    };
    (settings.focused_mode, settings.unfocused_mode) = (mode, mode);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settled(frame_s: [f32; 3]) -> Vec<Quality> {
        let mut pace = Pace::new(None, false);
        let mut seen = vec![pace.quality()];
        for _ in 0..2000 {
            pace.observe(true, Some(frame_s[pace.quality() as usize]));
            seen.push(pace.quality());
        }
        seen.dedup();
        seen
    }

    #[test]
    fn quality_follows_the_frame_time_and_does_not_hunt() {
        use Quality::{High, Low, Medium};
        assert_eq!(settled([0.004, 0.008, 0.016]), [Medium, High]);
        assert_eq!(settled([0.01, 0.016, 0.08]), [Medium, High, Medium]);
        assert_eq!(settled([0.016, 0.06, 0.2]), [Medium, Low]);
    }
}
