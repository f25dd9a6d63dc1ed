//! Choosing a quality from the measured frame time.

use bevy::prelude::*;

use wgpu::DeviceType;

use crate::view::Quality;

/// Frames slower than this call for `low`.
const SLOW_S: f32 = 1.0 / 24.0;
/// `high` is a luxury, and is given up when frames are slower than this.
const SMOOTH_S: f32 = 1.0 / 50.0;
/// Frames faster than this leave room for a higher one.
const FAST_S: f32 = 1.0 / 55.0;
/// A verdict needs this many frames, or this long.
const SAMPLE: (usize, f32) = (40, 2.0);

/// The quality in use, and the evidence for it.
#[derive(Resource, Clone, Debug)]
pub struct AutoQuality {
    /// The user's choice, if they made one.
    pub fixed: Option<Quality>,
    /// Whether the processor does the drawing.
    pub is_software: bool,
    /// Whether other work, such as a recording, makes the frame time say nothing of the quality.
    pub is_disturbed: bool,
    measured: Quality,
    /// The best quality that has not proved too slow.
    ceiling: Quality,
    frames_s: Vec<f32>,
    /// Frames in a row for which the scene was painted.
    painted: u32,
}

impl AutoQuality {
    pub fn new(fixed: Option<Quality>, device: DeviceType) -> Self {
        let is_software = device == DeviceType::Cpu;
        // A frame rate that the screen caps hides how hard a laptop's chip is working.
        let ceiling = match device {
            DeviceType::DiscreteGpu => Quality::High,
            _ => Quality::Medium,
        };
        let measured = if is_software {
            Quality::Low
        } else {
            Quality::Medium
        };
        Self {
            fixed,
            is_software,
            is_disturbed: false,
            measured,
            ceiling,
            frames_s: Vec::new(),
            painted: 0,
        }
    }

    /// The quality to draw at.
    pub fn quality(&self) -> Quality {
        self.fixed.unwrap_or(self.measured)
    }

    /// Whether the scene was drawn anew in the last frame.
    pub fn is_drawing(&self) -> bool {
        self.painted > 0
    }

    /// Notes whether this frame paints the scene and, where that tells of the quality, how long the last took.
    pub fn observe(&mut self, is_painted: bool, last_frame_s: Option<f32>) {
        self.painted = if is_painted { self.painted + 1 } else { 0 };
        self.frames_s.extend(
            last_frame_s.filter(|_| self.painted > 2 && !self.is_disturbed && self.fixed.is_none()),
        );
        if self.frames_s.len() < SAMPLE.0
            && (self.frames_s.len() < 5 || self.frames_s.iter().sum::<f32>() < SAMPLE.1)
        {
            return;
        }
        self.frames_s.sort_by(f32::total_cmp);
        let median_s = self.frames_s[self.frames_s.len() / 2];
        self.frames_s.clear();
        let is_high = self.measured == Quality::High;
        if median_s > if is_high { SMOOTH_S } else { SLOW_S } {
            self.ceiling = if is_high {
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

#[cfg(test)]
mod tests {
    use super::*;

    fn settled(frame_s: [f32; 3]) -> Vec<Quality> {
        settled_on(DeviceType::DiscreteGpu, frame_s)
    }

    fn settled_on(device: DeviceType, frame_s: [f32; 3]) -> Vec<Quality> {
        let mut pace = AutoQuality::new(None, device);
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

    #[test]
    fn high_needs_a_graphics_card_and_smooth_frames() {
        use Quality::{High, Medium};
        assert_eq!(settled([0.016, 0.016, 0.033]), [Medium, High, Medium]);
        assert_eq!(settled_on(DeviceType::IntegratedGpu, [0.016; 3]), [Medium]);
    }
}
