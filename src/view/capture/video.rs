//! A video, through the best encoder at hand: ffmpeg, the browser's, or else the built-in one.

use std::path::Path;

use bevy::math::UVec2;

#[cfg(not(target_family = "wasm"))]
use super::ffmpeg::{Codec, Encoder};
use super::h264::BuiltInEncoder;
use super::mp4_file::Mp4File;
#[cfg(target_family = "wasm")]
use super::web_codecs::BrowserEncoder;
use crate::input::{PendingFile, Problem, Result};
use crate::view::Picture;

/// A video being written. Its sides are even.
pub enum Video {
    #[cfg(not(target_family = "wasm"))]
    Ffmpeg(Encoder, PendingFile),
    #[cfg(target_family = "wasm")]
    Browser(BrowserEncoder, Mp4File),
    BuiltIn(Box<BuiltInEncoder>, Mp4File),
}

impl Video {
    /// H.264 in MP4, which slides can play.
    pub async fn mp4(out: &Path, size: UVec2, fps: u32, notices: &mut Vec<String>) -> Result<Self> {
        #[cfg(not(target_family = "wasm"))]
        if Codec::H264.require().is_ok() {
            return Self::ffmpeg(Codec::H264, out, size, fps);
        }
        let file = Mp4File::new(out, size, fps)?;
        #[cfg(target_family = "wasm")]
        if let Some(encoder) = BrowserEncoder::open(size, fps).await {
            return Ok(Self::Browser(encoder, file));
        }
        let lacking = match cfg!(target_family = "wasm") {
            true => "this browser has no H.264 encoder",
            false => "no ffmpeg with H.264 was found",
        };
        notices.push(format!(
            "{lacking}, so the built-in encoder is used, which makes larger files"
        ));
        Ok(Self::BuiltIn(BuiltInEncoder::new(size, fps)?.into(), file))
    }

    #[cfg(not(target_family = "wasm"))]
    pub fn webm(out: &Path, size: UVec2, fps: u32) -> Result<Self> {
        Codec::Vp9.require()?;
        Self::ffmpeg(Codec::Vp9, out, size, fps)
    }

    #[cfg(target_family = "wasm")]
    pub fn webm(out: &Path, _: UVec2, _: u32) -> Result<Self> {
        let cause = "WebM needs ffmpeg, which a browser cannot run";
        Err(Problem::new(cause, "end the name in .mp4").at(out.display()))
    }

    #[cfg(not(target_family = "wasm"))]
    fn ffmpeg(codec: Codec, out: &Path, size: UVec2, fps: u32) -> Result<Self> {
        let file = PendingFile::new(out)?;
        let path = file.disk_path().ok_or_else(|| {
            Problem::new(
                "ffmpeg can write only to a disk",
                "record a .gif or a folder of PNG files",
            )
        })?;
        Ok(Self::Ffmpeg(Encoder::start(codec, size, fps, path)?, file))
    }

    pub async fn add(&mut self, picture: &Picture) -> Result<(), String> {
        match self {
            #[cfg(not(target_family = "wasm"))]
            Self::Ffmpeg(encoder, _) => encoder.add(picture.pixels.as_flattened()),
            #[cfg(target_family = "wasm")]
            Self::Browser(encoder, file) => file.add_all(encoder.encode(picture).await?),
            Self::BuiltIn(encoder, file) => file.add(&encoder.encode(picture)?),
        }
    }

    /// The whole file, which only waits for its name.
    pub async fn finish(self) -> Result<PendingFile, String> {
        match self {
            #[cfg(not(target_family = "wasm"))]
            Self::Ffmpeg(encoder, file) => encoder.finish().map(|()| file),
            #[cfg(target_family = "wasm")]
            Self::Browser(encoder, mut file) => {
                file.add_all(encoder.flush().await?)?;
                file.finish()
            }
            Self::BuiltIn(_, file) => file.finish(),
        }
    }
}
