//! Video through ffmpeg, which is given raw frames on a pipe and never a shell.

use std::ffi::OsString;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use bevy::math::UVec2;

use crate::input::{Problem, Result};

/// A kind of video.
#[derive(Clone, Copy)]
pub enum Codec {
    /// In MP4.
    H264,
    /// In WebM.
    Vp9,
}

fn missing(cause: impl std::fmt::Display) -> Problem {
    let mend = "install ffmpeg (on Debian and Ubuntu: `apt install ffmpeg`), or record an .mp4, a .gif or a folder of PNG files, which need nothing";
    Problem::new(cause, mend).at("ffmpeg")
}

impl Codec {
    fn encoder(self) -> &'static str {
        ["libx264", "libvpx-vp9"][self as usize]
    }

    fn options(self) -> &'static str {
        [
            "-crf 20 -movflags +faststart -f mp4",
            "-crf 30 -b:v 0 -row-mt 1 -cpu-used 4 -f webm",
        ][self as usize]
    }

    /// Refuses unless ffmpeg is installed with this encoder.
    pub fn require(self) -> Result<()> {
        let listed = Command::new("ffmpeg")
            .args(["-hide_banner", "-encoders"])
            .stdin(Stdio::null())
            .output();
        let listed = listed.map_err(|_| missing("WebM needs ffmpeg, which was not found"))?;
        let has_encoder = String::from_utf8_lossy(&listed.stdout)
            .split_whitespace()
            .any(|word| word == self.encoder());
        if has_encoder {
            Ok(())
        } else {
            Err(missing(format_args!(
                "this ffmpeg was built without {}",
                self.encoder()
            )))
        }
    }
}

/// A running ffmpeg, which is stopped if this is dropped. Its errors are what ffmpeg said.
pub struct Encoder {
    child: Child,
    /// A file and not a pipe, which a talkative ffmpeg could fill.
    log: File,
}

impl Encoder {
    /// Starts encoding frames of an even size into a file.
    pub fn start(codec: Codec, size: UVec2, fps: u32, path: &Path) -> Result<Self> {
        let input = format!(
            "-v error -y -f rawvideo -pix_fmt rgb24 -s {}x{} -framerate {fps} -i -",
            size.x, size.y
        );
        // From version 9, ffmpeg takes two of the tags only from the frames, so `setparams` sets them too.
        let colour = "-vf scale=out_color_matrix=bt709,setparams=color_primaries=bt709:color_trc=iec61966-2-1 \
            -pix_fmt yuv420p -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1";
        // The prefix keeps a name from being read as an option or a protocol.
        let mut target = OsString::from("file:");
        target.push(path);
        let start = || {
            let log = tempfile::tempfile()?;
            let options = [&input, colour, "-c:v", codec.encoder(), codec.options()]
                .into_iter()
                .flat_map(str::split_whitespace);
            let child = Command::new("ffmpeg")
                .args(options)
                .arg(target)
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(log.try_clone()?)
                .spawn()?;
            std::io::Result::Ok(Self { child, log })
        };
        start().map_err(|error| missing(format_args!("ffmpeg could not be started: {error}")))
    }

    /// Adds a frame of RGB bytes.
    pub fn add(&mut self, bytes: &[u8]) -> Result<(), String> {
        match self.child.stdin.as_mut().map(|pipe| pipe.write_all(bytes)) {
            Some(Ok(())) => Ok(()),
            _ => self.wait().and(Err("ffmpeg stopped early".to_owned())),
        }
    }

    /// Waits for the file to be whole.
    pub fn finish(mut self) -> Result<(), String> {
        self.wait()
    }

    fn wait(&mut self) -> Result<(), String> {
        let status = self.child.wait().map_err(|error| error.to_string())?;
        let mut said = String::new();
        self.log
            .rewind()
            .and_then(|()| self.log.read_to_string(&mut said))
            .map_err(|error| error.to_string())?;
        // Some versions report a full disk and still exit with success.
        match said.lines().next() {
            None if status.success() => Ok(()),
            line => Err(format!(
                "ffmpeg failed: {}",
                line.unwrap_or(&status.to_string())
            )),
        }
    }
}

impl Drop for Encoder {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
