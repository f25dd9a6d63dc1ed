//! What light costs a season, against one large job, as a ratio within one run: `cargo bench --bench light`.
//!
//! The job is a million leaves' triangles, lit from 48 directions with a million rays each.

use std::fmt::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// The least of three times, in seconds.
fn seconds(folder: &Path, arguments: &str) -> f64 {
    let once = |_| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_phytomer"));
        let began = Instant::now();
        assert!(
            command
                .args(arguments.split(' '))
                .current_dir(folder)
                .stdout(Stdio::null())
                .status()
                .unwrap()
                .success()
        );
        began.elapsed().as_secs_f64()
    };
    (0..3).map(once).fold(f64::MAX, f64::min)
}

/// Strips of 100 triangles, each 20 cm by 1 cm, at random in 2 by 2 by 0.8 m: a leaf area index of 5.
fn canopy() -> String {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut text = String::new();
    for _ in 0..10_000 {
        let [x, y, z, bearing, rise] =
            [2.0, 0.8, 2.0, std::f64::consts::TAU, 1.4].map(|most| most * random.random::<f64>());
        let (sin, cos) = bearing.sin_cos();
        for corner in 0..102 {
            let along = 0.004 * f64::from(corner / 2);
            let across = 0.01 * f64::from(corner % 2);
            let out = along * rise.cos();
            writeln!(
                text,
                "v {:.5} {:.5} {:.5}",
                x + out * cos - across * sin,
                y + along * rise.sin(),
                z + out * sin + across * cos
            )
            .unwrap();
            text += if corner < 2 { "" } else { "f -3 -2 -1\n" };
        }
    }
    text
}

fn main() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("light");
    std::fs::create_dir_all(&folder).unwrap();
    let sky: String = (0..48)
        .map(|index| format!("{},{},1\n", 12 + index / 12 * 20, index * 31))
        .collect();
    let uniform =
        include_str!("../scenarios/wheat.ron").replace("seed: 1,", "seed: 1, light: Uniform,");
    for (name, text) in [
        ("canopy.obj", canopy()),
        ("sky.csv", format!("zenith_deg,azimuth_deg,weight\n{sky}")),
        ("uniform.ron", uniform),
    ] {
        std::fs::write(folder.join(name), text).unwrap();
    }
    let job = seconds(
        &folder,
        "light canopy.obj --directions sky.csv --out light.csv",
    );
    let [projected, uniform] = ["wheat", "uniform.ron"]
        .map(|scenario| seconds(&folder, &format!("run {scenario} --out tables")));
    println!(
        "The job takes {job:.2} s; the default season {projected:.2} s, or {uniform:.2} s by Beer's law."
    );
    println!(
        "Its projections cost {:.2} of the job (target: under 0.2), and all of it {:.2}.",
        (projected - uniform) / job,
        projected / job
    );
}
