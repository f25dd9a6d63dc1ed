//! Running the program once, for its time and its memory.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// One run.
#[allow(dead_code, reason = "each benchmark reads its own part")]
pub struct Finished {
    pub output: Vec<u8>,
    pub seconds: f64,
    /// Known on Linux only.
    pub peak_mb: Option<f64>,
}

fn peak_mb(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes: f64 = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?
        .trim()
        .trim_end_matches(" kB")
        .parse()
        .ok()?;
    Some(kilobytes / 1024.0)
}

/// Runs a command on a file, with flags and an `--out`.
pub fn run(verb: &str, file: &Path, flags: &str, out: &Path) -> Finished {
    let (began, mut command) = (Instant::now(), Command::new(env!("CARGO_BIN_EXE_phytomer")));
    let output = out.with_extension("txt");
    command
        .arg(verb)
        .arg(file)
        .args(flags.split_whitespace())
        .arg("--out")
        .arg(out);
    let mut child = command
        .stdout(std::fs::File::create(&output).unwrap())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut peak = None;
    while child.try_wait().unwrap().is_none() {
        peak = peak_mb(child.id()).or(peak);
        std::thread::sleep(Duration::from_millis(2));
    }
    assert!(child.wait().unwrap().success(), "{command:?} failed");
    Finished {
        seconds: began.elapsed().as_secs_f64(),
        output: std::fs::read(output).unwrap(),
        peak_mb: peak,
    }
}
