//! Growth and frames against an earlier release, as ratios within one run:
//! `cargo bench --bench release -- "$(scripts/build-release c97f070)"`.

pub mod measuring;

use std::path::{Path, PathBuf};

const CROPS: [&str; 4] = ["wheat", "rice", "cotton", "soybean"];
const ROUNDS: usize = 31;

/// The lower quartile, the median and the upper quartile.
fn quartiles(mut values: [f64; ROUNDS]) -> [f64; 3] {
    values.sort_by(f64::total_cmp);
    [1, 2, 3].map(|quarter| values[ROUNDS * quarter / 4])
}

/// A shared machine's speed drifts, so each round has a ratio of its own, and the programs take turns to go first.
fn compare(job: &str, programs: [&Path; 2], seconds: impl Fn(&Path) -> f64) {
    let mut rounds = [[0.0; 2]; ROUNDS];
    for (round, times) in rounds.iter_mut().enumerate() {
        for which in [round % 2, 1 - round % 2] {
            times[which] = seconds(programs[which]);
        }
    }
    let [_, now_s, _] = quartiles(rounds.map(|[_, now]| now));
    let [lower, median, upper] = quartiles(rounds.map(|[earlier, now]| now / earlier));
    println!("| {job} | {now_s:.2} | {median:.2} | {lower:.2} to {upper:.2} |");
}

fn main() {
    let named = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    let Some(earlier) = named.map(PathBuf::from) else {
        eprintln!(
            "Give the path of the earlier program, after `--`; scripts/build-release makes one."
        );
        std::process::exit(2);
    };
    let programs = [&*earlier, measuring::this_program()];
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("release");
    std::fs::create_dir_all(&folder).unwrap();
    println!("| job | now, s | median ratio | middle half of the ratios |");
    for crop in CROPS {
        compare(&format!("A season of {crop}"), programs, |program| {
            measuring::run(program, "run", Path::new(crop), "", &folder.join("tables")).seconds
        });
    }
    for scenario in CROPS.into_iter().chain(["wheat-hectare"]) {
        compare(
            &format!("A frame of {scenario} at `low`"),
            programs,
            |program| {
                let flags = "--at flowering --camera eye --quality low --measure 5";
                let picture = folder.join(format!("{scenario}.png"));
                let finished =
                    measuring::run(program, "render", Path::new(scenario), flags, &picture);
                let report: serde_json::Value = serde_json::from_slice(&finished.output).unwrap();
                report["frame_seconds"].as_f64().unwrap()
            },
        );
    }
}
