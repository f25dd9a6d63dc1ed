//! An MP4 file of H.264 frames, none of which depends on a later one.

use std::path::Path;

use bevy::math::UVec2;
use mp4::{AvcConfig, Mp4Config, Mp4Sample, Mp4Writer, TrackConfig};

use super::h264::{UnitKind, units};
use crate::input::{PendingFile, Problem, Result};

const TICKS_PER_FRAME: u32 = 1000;
const TRACK: u32 = 1;

pub struct Mp4File {
    writer: Mp4Writer<PendingFile>,
    size: UVec2,
    ticks_per_s: u32,
    frames: u64,
}

impl Mp4File {
    pub fn new(out: &Path, size: UVec2, fps: u32) -> Result<Self> {
        let ticks_per_s = fps * TICKS_PER_FRAME;
        let brands = [*b"isom", *b"iso2", *b"avc1", *b"mp41"].map(Into::into);
        let header = Mp4Config {
            major_brand: brands[0],
            minor_version: 512,
            compatible_brands: brands.to_vec(),
            timescale: ticks_per_s,
        };
        let writer = Mp4Writer::write_start(PendingFile::new(out)?, &header);
        Ok(Self {
            writer: writer.map_err(|error| Problem::unwritable(out, error))?,
            size,
            ticks_per_s,
            frames: 0,
        })
    }

    /// Adds a frame whose units each follow a start code. The first must have the stream's parameters.
    pub fn add(&mut self, frame: &[u8]) -> Result<(), String> {
        let units = units(frame);
        if self.frames == 0 {
            self.add_track(&units)?;
        }
        let mut bytes = Vec::new();
        let mut is_key_frame = false;
        for unit in units {
            let kind = UnitKind::of(unit);
            is_key_frame |= kind == UnitKind::KeyFrame;
            if matches!(kind, UnitKind::KeyFrame | UnitKind::Other) {
                bytes.extend((unit.len() as u32).to_be_bytes());
                bytes.extend(unit);
            }
        }
        let sample = Mp4Sample {
            start_time: self.frames * u64::from(TICKS_PER_FRAME),
            duration: TICKS_PER_FRAME,
            rendering_offset: 0,
            is_sync: is_key_frame,
            bytes: bytes.into(),
        };
        self.frames += 1;
        let written = self.writer.write_sample(TRACK, &sample);
        written.map_err(|error| error.to_string())
    }

    #[cfg(target_family = "wasm")]
    pub fn add_all(&mut self, frames: Vec<Vec<u8>>) -> Result<(), String> {
        frames.iter().try_for_each(|frame| self.add(frame))
    }

    fn add_track(&mut self, units: &[&[u8]]) -> Result<(), String> {
        let parameters = |kind| {
            let found = units.iter().find(|unit| UnitKind::of(unit) == kind);
            let found = found.ok_or("the encoder did not describe its frames");
            found.map(|unit| unit.to_vec())
        };
        let stream = AvcConfig {
            width: self.size.x as u16,
            height: self.size.y as u16,
            seq_param_set: parameters(UnitKind::SequenceParameters)?,
            pic_param_set: parameters(UnitKind::PictureParameters)?,
        };
        let track = TrackConfig {
            timescale: self.ticks_per_s,
            ..stream.into()
        };
        let added = self.writer.add_track(&track);
        added.map_err(|error| error.to_string())
    }

    pub fn finish(mut self) -> Result<PendingFile, String> {
        self.writer.write_end().map_err(|error| error.to_string())?;
        Ok(self.writer.into_writer())
    }
}
