//! Table 1 of Yan, de Reffye, Pan and Hu (2003), as ratios within one run: `cargo bench --bench trees`.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

/// A tree whose every growth unit has two metamers and, up to a branch order, two buds.
fn model(order: usize) -> String {
    let age = |own: usize| {
        let buds = if own <= order {
            format!("buds: 2, bud_age: {}", own + 1)
        } else {
            String::new()
        };
        let shape = format!(
            "internode_cm: {}, phyllotaxy_deg: 70, bend_deg: (2, 2)",
            30.0 * 0.5f32.powi(own as i32 - 1)
        );
        format!("(cycles: 500, metamers: [(count: 1), (count: 1, {buds})], shape: ({shape})),")
    };
    format!(
        "Tree(format: 1, leaf: (length_cm: 4, width_cm: 2), supply: (crown_m2: 400), ages: [{}])",
        (1..=order + 1).map(age).collect::<String>()
    )
}

/// The metamers, and the least of five times.
fn build(path: &Path, cycles: u32, method: &str) -> (u64, f64) {
    let once = |_| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_phytomer"));
        let output = command
            .arg("tree")
            .arg(path)
            .args(["--json", "--method", method, "--age", &cycles.to_string()])
            .output()
            .unwrap();
        let figures: Value = serde_json::from_slice(&output.stdout).unwrap();
        (
            figures["metamers"].as_u64().unwrap(),
            figures["build_seconds"].as_f64().unwrap(),
        )
    };
    (0..5).map(once).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

fn main() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    println!(
        "| branch order | cycles | metamers | substructures, ms | internodes, ms | ratio | the paper's |"
    );
    for (order, cycles, printed) in [(1, 24, 33), (2, 24, 1457), (5, 24, 6776)] {
        let path = folder.join(format!("order-{order}.ron"));
        std::fs::write(&path, model(order)).unwrap();
        let (metamers, quick_s) = build(&path, cycles, "substructure");
        let (laid, slow_s) = build(&path, cycles, "internode");
        assert_eq!(metamers, laid);
        println!(
            "| {order} | {cycles} | {metamers} | {:.3} | {:.3} | {:.1} | {printed} |",
            1e3 * quick_s,
            1e3 * slow_s,
            slow_s / quick_s
        );
    }
    println!(
        "The target at order 5 is 1,000. The tree files are in {}.",
        folder.display()
    );
}
