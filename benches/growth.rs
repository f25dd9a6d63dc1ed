//! How growth and meshing scale, as ratios within one run: `cargo bench --bench growth`.

pub mod measuring;

use std::path::Path;

/// The cultivar, the climate and the sowing of each crop.
const CROPS: [(&str, &str, &str); 4] = [
    (
        "yumai-34",
        "zhengzhou",
        r#"date: "2008-10-15", plants_per_m2: 200, row_spacing_m: 0.2"#,
    ),
    (
        "yuehe-simiao",
        "nanchang",
        r#"date: "2021-05-11", plants_per_m2: 50, row_spacing_m: 0.25"#,
    ),
    (
        "kemian-1",
        "nanjing",
        r#"date: "2006-04-25", plants_per_m2: 6, row_spacing_m: 0.8"#,
    ),
    (
        "dongnong-45",
        "harbin",
        r#"date: "2006-05-25", plants_per_m2: 30, row_spacing_m: 0.5"#,
    ),
];

fn scenario(
    (cultivar, climate, sowing): (&str, &str, &str),
    plots: usize,
    plants: usize,
) -> String {
    let plot = |number| {
        format!(
            r#"(name: "{number}", cultivar: "{cultivar}", sowing: ({sowing}), sample_plants: {plants}, rooted_plants: 0),"#
        )
    };
    format!(
        r#"Scenario(format: 1, name: "Bench", weather: Climate("{climate}"), plots: [{}])"#,
        (0..plots).map(plot).collect::<String>()
    )
}

/// The least seconds of three runs, and the megabytes.
fn cost(folder: &Path, verb: &str, text: &str, flags: &str, out: &str) -> [f64; 2] {
    let file = folder.join(format!("{verb}.ron"));
    std::fs::write(&file, text).unwrap();
    let once = |_| {
        // A sweep would resume.
        let _ = std::fs::remove_dir_all(folder.join(out));
        measuring::run(
            measuring::this_program(),
            verb,
            &file,
            flags,
            &folder.join(out),
        )
    };
    let best = (0..3)
        .map(once)
        .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
        .unwrap();
    [best.seconds, best.peak_mb.unwrap_or(f64::NAN)]
}

fn main() {
    let folder = &Path::new(env!("CARGO_TARGET_TMPDIR")).join("growth");
    std::fs::create_dir_all(folder).unwrap();
    let over = |[seconds, mb]: [f64; 2], [small_s, small_mb]: [f64; 2]| {
        format!("{:.1}, {:.1}", seconds / small_s, mb / small_mb)
    };
    println!(
        "| cultivar | 8 plants, s | 80 plants | 10 plots | 20 seasons over 2 | meshing 80 plants, over growing them |"
    );
    for crop in CROPS {
        let [plots, plants, small] = [(10, 8), (1, 80), (1, 8)].map(|(plots, plants)| {
            cost(folder, "run", &scenario(crop, plots, plants), "", "tables")
        });
        let sweep = |seasons: u32| {
            format!(
                r#"Sweep(format: 1, scenario: "run.ron", seeds: {:?})"#,
                (0..seasons).collect::<Vec<_>>()
            )
        };
        let [few, many] =
            [2, 20].map(|seasons| cost(folder, "sweep", &sweep(seasons), "", "seasons"));
        let [grown, meshed] = ["plants.csv", "plants.glb"].map(|out| {
            cost(
                folder,
                "export",
                &scenario(crop, 1, 80),
                "--at flowering",
                out,
            )[0]
        });
        println!(
            "| {} | {:.2} | {} | {} | {} | {:.2} |",
            crop.0,
            small[0],
            over(plants, small),
            over(plots, small),
            over(many, few),
            meshed / grown - 1.0
        );
    }
    println!(
        "Each pair is the ratio of the times, and of the peak memory. The target is at most 12."
    );
}
