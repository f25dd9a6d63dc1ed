//! Where frames go. Nothing takes its final name until every frame is written.

use std::path::{Path, PathBuf};

use bevy::math::UVec2;

use super::video::Video;
use crate::input::{PendingFile, Problem, Result, storage};
use crate::view::Picture;

/// Players slow down a GIF whose frames are shorter than two hundredths of a second.
const GIF_MOST_FPS: u32 = 50;
/// From 1, the truest colours, to 30, the fastest.
const GIF_QUANTISING_SPEED: i32 = 10;

/// A recording being written.
pub struct Sink {
    out: PathBuf,
    output: Output,
}

enum Output {
    Video(Video),
    Gif {
        encoder: gif::Encoder<PendingFile>,
        fps: u32,
    },
    Pictures(Vec<PendingFile>),
}

impl Sink {
    /// Opens the kind of file that the name's ending asks for, or a folder for a name without one.
    pub async fn open(
        out: &Path,
        size: UVec2,
        fps: u32,
        notices: &mut Vec<String>,
    ) -> Result<Self> {
        let is_folder =
            storage().is_folder(out) || out.as_os_str().to_string_lossy().ends_with(['/', '\\']);
        let ending = out
            .extension()
            .filter(|_| !is_folder)
            .map(|ending| ending.to_string_lossy().to_lowercase());
        let output = match ending.as_deref() {
            Some("mp4") => {
                Output::Video(Video::mp4(out, padded(size, notices), fps, notices).await?)
            }
            Some("webm") => Output::Video(Video::webm(out, padded(size, notices), fps)?),
            Some("gif") => open_gif(out, size, fps)?,
            None => {
                // A folder that cannot be written to is refused before anything is drawn.
                PendingFile::new(&frame_path(out, 0))?;
                Output::Pictures(Vec::new())
            }
            Some(other) => {
                let mend = "end the name in .mp4, .webm or .gif, or name a folder for PNG files";
                return Err(Problem::new(
                    format_args!("a recording cannot be a .{other} file"),
                    mend,
                )
                .at(out.display()));
            }
        };
        Ok(Self {
            out: out.to_owned(),
            output,
        })
    }

    /// Adds the frame of this number.
    pub async fn add(&mut self, number: u32, picture: Picture) -> Result<()> {
        let written = match &mut self.output {
            Output::Video(video) => video.add(&picture.padded_to_even()).await,
            Output::Gif { encoder, fps, .. } => {
                let mut frame = gif::Frame::from_rgb_speed(
                    picture.size.x as u16,
                    picture.size.y as u16,
                    picture.pixels.as_flattened(),
                    GIF_QUANTISING_SPEED,
                );
                // Delays are whole hundredths; rounding the running total keeps the length true.
                let hundredths = |frames: u32| (100 * frames + *fps / 2) / *fps;
                frame.delay = (hundredths(number + 1) - hundredths(number)) as u16;
                encoder
                    .write_frame(&frame)
                    .map_err(|error| error.to_string())
            }
            Output::Pictures(files) => {
                files.push(PendingFile::with_contents(
                    &frame_path(&self.out, number),
                    &picture.png(),
                )?);
                Ok(())
            }
        };
        written.map_err(|error| Problem::unwritable(&self.out, error))
    }

    /// Closes the recording and gives it its name.
    pub async fn finish(self) -> Result<()> {
        let refuse = |error: &dyn std::fmt::Display| Problem::unwritable(&self.out, error);
        match self.output {
            Output::Video(video) => video
                .finish()
                .await
                .map_err(|error| refuse(&error))?
                .finish(),
            Output::Gif { encoder, .. } => encoder
                .into_inner()
                .map_err(|error| refuse(&error))?
                .finish(),
            Output::Pictures(files) => files.into_iter().try_for_each(PendingFile::finish),
        }
    }
}

/// A video's size, which must be even.
fn padded(size: UVec2, notices: &mut Vec<String>) -> UVec2 {
    let even = (size + 1) / 2 * 2;
    if even != size {
        notices.push(format!(
            "a video's sides must be even, so {}x{} is padded to {}x{}",
            size.x, size.y, even.x, even.y
        ));
    }
    even
}

fn frame_path(folder: &Path, number: u32) -> PathBuf {
    folder.join(format!("frame-{number:05}.png"))
}

fn open_gif(out: &Path, size: UVec2, fps: u32) -> Result<Output> {
    if fps > GIF_MOST_FPS {
        return Err(Problem::new(
            format_args!("a GIF cannot play {fps} frames a second"),
            format_args!("give at most {GIF_MOST_FPS}, or record a video"),
        )
        .at("--fps"));
    }
    let file = PendingFile::new(out)?;
    let mut encoder = gif::Encoder::new(file, size.x as u16, size.y as u16, &[])
        .map_err(|error| Problem::unwritable(out, error))?;
    encoder
        .set_repeat(gif::Repeat::Infinite)
        .map_err(|error| Problem::unwritable(out, error))?;
    Ok(Output::Gif { encoder, fps })
}
