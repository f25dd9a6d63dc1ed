//! Growth and frames against an earlier release, as ratios within one run:
//! `cargo bench --bench release -- "$(scripts/build-release c97f070)"`.

pub mod measuring;

use std::path::{Path, PathBuf};

const CROPS: [&str; 4] = ["wheat", "rice", "cotton", "soybean"];
/// The two programs take turns this often, and the least time of each counts.
const ROUNDS: usize = 7;

fn compare(job: &str, programs: [&Path; 2], seconds: impl Fn(&Path) -> f64) {
    let mut least = [f64::MAX; 2];
    for _ in 0..ROUNDS {
        for (least, program) in least.iter_mut().zip(programs) {
            *least = least.min(seconds(program));
        }
    }
    let [earlier, now] = least;
    println!("| {job} | {earlier:.3} | {now:.3} | {:.2} |", now / earlier);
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
    println!("| job | earlier, s | now, s | ratio |");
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
