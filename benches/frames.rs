//! What a frame costs, as ratios within one run: `cargo bench --bench frames`.
//!
//! It draws each crop at flowering, and the farm on its opening day, from eye height at 1280x720, and
//! keeps each picture that it times. With `-- all` it adds the finer qualities, which in software take an hour.

use std::path::Path;

pub mod measuring;

struct Cost {
    seconds: f64,
    triangles: u64,
    /// Known on Linux only.
    peak_mb: Option<f64>,
}

/// A crop's own scenario, on a square plot.
fn measure(folder: &Path, (crop, side_m): (&str, u32), quality: &str, repeats: u32) -> Cost {
    let scenario = folder.join(format!("{crop}-{side_m}m.ron"));
    let text = std::fs::read_to_string(format!(
        "{}/scenarios/{crop}.ron",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap();
    let (before, after) = text.split_once("size_m: (").unwrap();
    std::fs::write(
        &scenario,
        format!(
            "{before}size_m: ({side_m}, {side_m}){}",
            after.split_once(')').unwrap().1
        ),
    )
    .unwrap();
    measure_shot(folder, &scenario, ["flowering", "eye", quality], repeats)
}

fn measure_shot(
    folder: &Path,
    scenario: &Path,
    [at, camera, quality]: [&str; 3],
    repeats: u32,
) -> Cost {
    let name = format!("{}-{camera}", scenario.file_stem().unwrap().display());
    let picture = folder.join(format!("{name}-{quality}.png"));
    let flags = format!("--at {at} --camera {camera} --quality {quality} --measure {repeats}");
    let measuring::Finished {
        output,
        peak_mb: peak,
        ..
    } = measuring::run(
        measuring::this_program(),
        "render",
        scenario,
        &flags,
        &picture,
    );
    let report: serde_json::Value = serde_json::from_slice(&output).unwrap();
    let cost = Cost {
        seconds: report["frame_seconds"].as_f64().unwrap(),
        triangles: report["triangles"].as_u64().unwrap(),
        peak_mb: peak,
    };
    let memory = cost
        .peak_mb
        .map_or("memory unknown".to_owned(), |mb| format!("{mb:.0} MB"));
    println!(
        "{name:20} {quality:9}  {:8.3} s  {:>11} triangles  {memory}",
        cost.seconds, cost.triangles
    );
    cost
}

/// The farm over the hectare of wheat, and perhaps `photo` over `high`.
fn measure_farm(folder: &Path, is_all: bool) {
    let (_, after) = include_str!("../scenarios/farm.ron")
        .split_once("opens_on: \"")
        .unwrap();
    let (date, _) = after.split_once('"').unwrap();
    let farm = |camera, quality, repeats| {
        measure_shot(folder, Path::new("farm"), [date, camera, quality], repeats).seconds
    };
    let hectare = measure_shot(
        folder,
        Path::new("wheat-hectare"),
        ["flowering", "eye", "low"],
        9,
    );
    for camera in ["arrival", "eye", "paddy", "pit", "grove"] {
        let ratio = farm(camera, "low", 9) / hectare.seconds;
        println!("  the farm costs {ratio:.2} times as much as the hectare (target: at most 1.5)");
    }
    if is_all {
        let ratio = farm("arrival", "photo", 1) / farm("arrival", "high", 3);
        println!("  photo costs {ratio:.1} times as much as high (target: at most 30)");
    }
}

fn main() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("frames");
    std::fs::create_dir_all(&folder).unwrap();
    let is_all = std::env::args().any(|argument| argument == "all");
    for crop in ["wheat", "rice", "cotton", "soybean"] {
        let [small, hectare] = [10, 100].map(|side_m| measure(&folder, (crop, side_m), "low", 9));
        println!(
            "  a hectare costs {:.2} times as much (target: at most 2)",
            hectare.seconds / small.seconds
        );
        for quality in ["medium", "high"].into_iter().filter(|_| is_all) {
            let [small, hectare] =
                [10, 100].map(|side_m| measure(&folder, (crop, side_m), quality, 3));
            println!(
                "  a hectare costs {:.2} times as much",
                hectare.seconds / small.seconds
            );
        }
        if is_all {
            println!(
                "  low is {:.0} times as fast (target: at least 30)",
                measure(&folder, (crop, 10), "reference", 1).seconds / small.seconds
            );
        }
    }
    measure_farm(&folder, is_all);
    println!("The pictures are in {}", folder.display());
}
