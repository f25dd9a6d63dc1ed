//! Running the program once, for its time and its memory.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// One run.
pub struct Finished {
    /// What it printed as its result.
    pub output: Vec<u8>,
    /// From its start to its end.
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

/// The program that this commit builds.
pub fn this_program() -> &'static Path {
    Path::new(env!("CARGO_BIN_EXE_phytomer"))
}

/// Runs a command on a file, with flags and an `--out`.
pub fn run(program: &Path, verb: &str, file: &Path, flags: &str, out: &Path) -> Finished {
    let began = Instant::now();
    let mut command = Command::new(program);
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
