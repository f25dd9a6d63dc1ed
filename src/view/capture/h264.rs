//! The built-in H.264 encoder, and the colours and levels that it shares with the browser's.

use bevy::math::{UVec2, Vec3};
use rusty_h264_common::YuvFrame;
use rusty_h264_encoder::{Encoder, EncoderConfig};

use crate::input::{Problem, Result};
use crate::view::Picture;

/// From 0, the finest, to 51.
const QUANTISER: u8 = 24;
/// A player can seek to a key frame, of which there is one in this time.
pub const KEY_FRAME_S: u32 = 2;

/// H.264's levels from 3.1 up, times ten, each with the most macroblocks in a frame and in a second.
const LEVELS: [(u8, u32, u32); 6] = [
    (31, 3600, 108_000),
    (40, 8192, 245_760),
    (42, 8704, 522_240),
    (51, 36_864, 983_040),
    (52, 36_864, 2_073_600),
    (62, 139_264, 16_711_680),
];

/// The lowest level that holds a video, times ten. Old players refuse the high ones.
pub fn level(size: UVec2, fps: u32) -> u8 {
    let blocks = size.x.div_ceil(16) * size.y.div_ceil(16);
    let mut levels = LEVELS.into_iter();
    let found = levels.find(|&(_, frame, second)| blocks <= frame && blocks * fps <= second);
    found.map_or(62, |(level, ..)| level)
}

/// A picture with even sides as 4:2:0 planes, by the matrix of BT.709 and in the limited range.
pub fn planes(picture: &Picture) -> YuvFrame {
    const LUMA: Vec3 = Vec3::new(0.2126, 0.7152, 0.0722);
    let [width, height] = picture.size.to_array().map(|side| side as usize);
    let colour = |index: usize| Vec3::from(picture.pixels[index].map(f32::from)) / 255.0;
    let luma = |index| (16.0 + 219.0 * colour(index).dot(LUMA)).round() as u8;
    let chroma = |block: usize| {
        let corner = 2 * (block / (width / 2) * width + block % (width / 2));
        let pixels = [0, 1, width, width + 1].map(|offset| colour(corner + offset));
        let mean = pixels.iter().sum::<Vec3>() / 4.0;
        let difference = 128.0 + 112.0 * (mean - mean.dot(LUMA)) / (1.0 - LUMA);
        (difference.z.round() as u8, difference.x.round() as u8)
    };
    let (u, v) = (0..width * height / 4).map(chroma).unzip();
    YuvFrame {
        width,
        height,
        y: (0..width * height).map(luma).collect(),
        u,
        v,
    }
}

/// Writes the Constrained Baseline profile, which every player has.
pub struct BuiltInEncoder(Encoder);

impl BuiltInEncoder {
    pub fn new(size: UVec2, fps: u32) -> Result<Self> {
        let mut settings = EncoderConfig::baseline(size.x as usize, size.y as usize);
        settings.level_idc = level(size, fps);
        settings.qp = QUANTISER;
        settings.framerate = fps as f32;
        settings.gop_size = KEY_FRAME_S * fps;
        settings.min_keyint = settings.gop_size;
        Encoder::new(settings).map(Self).map_err(|error| {
            let cause = format!("the video cannot be encoded: {error}");
            Problem::new(cause, "try another size").at("--size")
        })
    }

    /// One frame's units, each after a start code.
    pub fn encode(&mut self, picture: &Picture) -> Result<Vec<u8>, String> {
        let frame = self.0.try_encode(&planes(picture));
        let frame = frame.map_err(|error| error.to_string())?;
        let mut tagged = Vec::new();
        for unit in units(&frame) {
            tagged.extend(START_CODE);
            match UnitKind::of(unit) {
                UnitKind::SequenceParameters => tagged.extend(with_colour_tags(unit)),
                _ => tagged.extend(unit),
            }
        }
        Ok(tagged)
    }
}

/// The encoder's sequence parameters end with a flag that says that no display hints follow, and then
/// a stop bit. Without hints a player guesses the colour matrix, and foliage turns too dark or too pale.
fn with_colour_tags(parameters: &[u8]) -> Vec<u8> {
    /// Annex E of H.264. Hints follow: no aspect and no overscan; a signal type of unspecified format
    /// and limited range; the primaries of BT.709 (1), the curve of sRGB (13) and the matrix of BT.709 (1);
    /// none of the six other kinds; and the stop bit.
    const HINTS: &str = "1 00 1 101 0 1 00000001 00001101 00000001 000000 1";
    let bits_of = |byte: &u8| [7, 6, 5, 4, 3, 2, 1, 0].map(|place| byte >> place & 1);
    let mut bits: Vec<u8> = parameters.iter().flat_map(bits_of).collect();
    let stop = bits.iter().rposition(|&bit| bit == 1).unwrap_or(1);
    bits.truncate(stop - 1);
    bits.extend(HINTS.bytes().filter_map(|digit| digit.checked_sub(b'0')));
    bits.resize(bits.len().next_multiple_of(8), 0);
    let byte_of = |bits: &[u8]| bits.iter().fold(0, |byte, bit| byte << 1 | bit);
    bits.chunks(8).map(byte_of).collect()
}

const START_CODE: [u8; 3] = [0, 0, 1];

/// What a unit of an H.264 stream holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UnitKind {
    KeyFrame,
    SequenceParameters,
    PictureParameters,
    Other,
}

impl UnitKind {
    pub fn of(unit: &[u8]) -> Self {
        match unit.first().map(|header| header & 0x1f) {
            Some(5) => Self::KeyFrame,
            Some(7) => Self::SequenceParameters,
            Some(8) => Self::PictureParameters,
            _ => Self::Other,
        }
    }
}

/// The units of a stream, without their start codes. No unit ends in a zero.
pub fn units(stream: &[u8]) -> Vec<&[u8]> {
    let is_start = |&index: &usize| stream[index..].starts_with(&START_CODE);
    let starts: Vec<_> = (0..stream.len()).filter(is_start).collect();
    let ends = starts.iter().copied().skip(1).chain([stream.len()]);
    let unit = |(start, end): (&usize, usize)| {
        let unit = &stream[start + START_CODE.len()..end];
        Some(&unit[..=unit.iter().rposition(|&byte| byte != 0)?])
    };
    starts.iter().zip(ends).filter_map(unit).collect()
}
