//! Root exports, and trees in every command.

use serde_json::Value;

use crate::program::Folder;

#[test]
fn rsml_holds_the_roots_and_the_length_that_it_reports() {
    let folder = Folder::new();
    let said = folder.succeed("export rice --at 30 --out r.rsml").0;
    let numbers: Vec<f64> = said
        .split(' ')
        .filter_map(|word| word.parse().ok())
        .collect();
    let (text, mut length_cm) = (folder.read("r.rsml"), 0.0);
    for line in text.split("<polyline>").skip(1) {
        let values: Vec<f64> = line
            .split_once("</polyline>")
            .unwrap()
            .0
            .split('"')
            .filter_map(|part| part.parse().ok())
            .collect();
        let step = |pair: &[[f64; 3]]| {
            (0..3)
                .map(|axis| (pair[0][axis] - pair[1][axis]).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        length_cm += values.as_chunks().0.windows(2).map(step).sum::<f64>();
        assert!(
            values
                .as_chunks()
                .0
                .iter()
                .all(|[_, _, depth]| *depth >= 0.0)
        );
    }
    assert_eq!([text.matches("<root ").count() as f64, 2.0], numbers[..2]);
    assert!(
        (length_cm / numbers[2] - 1.0).abs() < 0.005,
        "{length_cm} {said}"
    );
    folder.refuse(
        "export rice --at 0 --out none.rsml",
        "no plant has 3D roots",
    );
}

#[test]
fn both_methods_count_alike_and_what_cannot_be_counted_is_refused() {
    let folder = Folder::new();
    for model in ["leeuwenberg", "rauh", "pine --age 14"] {
        let [library, laid] = ["substructure", "internode"].map(|method| {
            let mut figures: Value = serde_json::from_str(
                &folder
                    .succeed(&format!("tree {model} --method {method} --json"))
                    .0,
            )
            .unwrap();
            assert!(figures["build_seconds"].take().as_f64().unwrap() > 0.0);
            figures
        });
        assert!(
            library == laid && library["metamers"].as_u64().unwrap() > 1000,
            "{library} {laid}"
        );
    }
    folder.write(
        "t.ron",
        "Tree(format: 1, ages: [\n(cycles: 1, metamers: [(count: 1, buds: 2, bud_age: 1)])])",
    );
    folder.refuse("tree t.ron --age 70", "overflow: in cycle 65");
    folder.refuse("tree t.ron --age 40 --method internode", "too many to lay");
    folder.refuse("run t.ron --out tables", "this is a tree");
    folder.write(
        "t.ron",
        &folder.read("t.ron").replace("bud_age: 1", "bud_age: 2"),
    );
    folder.refuse("tree t.ron", "t.ron, line 2");
}

#[cfg(feature = "viewer")]
#[test]
fn a_recorded_tree_grows_and_roots_hang_under_the_ground() {
    let folder = Folder::new();
    folder.succeed(
        "record rauh --camera plant --color-by organ --size 480x200 --seconds 3 --fps 1 --quality low --out frames",
    );
    let leaves = [0, 1, 2].map(|frame| {
        let (width, pixels) =
            crate::pictures::open(&folder.path(&format!("frames/frame-0000{frame}.png")));
        let is_leaf = |[red, green, blue]: [i32; 3]| green > red + 50 && green > blue + 10;
        (0..)
            .zip(pixels)
            .filter(|(index, pixel)| index % width < 340 && is_leaf(pixel.map(i32::from)))
            .count()
    });
    assert!(
        leaves[0] == 0 && leaves[1] > 20 && leaves[2] > 4 * leaves[1],
        "{leaves:?}"
    );
    folder.refuse(
        "render pine --at flowering --out p.png",
        "age in growth cycles",
    );
    folder.refuse(
        "render pine --at 3 --camera roots --out p.png",
        "trees grow no roots",
    );

    let pale = ["8", "50"].map(|day| {
        folder.succeed(&format!(
            "render rice --at {day} --camera roots --size 300x200 --out p.png"
        ));
        crate::pictures::open(&folder.path("p.png")).1[300 * 80..]
            .iter()
            .filter(|[red, _, blue]| *red > 140 && *blue > 90)
            .count()
    });
    assert!(pale[1] > 3 * pale[0] && pale[0] > 20, "{pale:?}");
}

#[test]
fn one_substructure_is_counted_and_exported_alone() {
    let folder = Folder::new();
    // S(2, 3) has 3 units of 8 metamers. They bear 4 each of S(4, 1) and S(4, 2), of 2 and 4
    // metamers, and 2 each of S(3, 1) and S(3, 2), of 6 and 20.
    let (json, _) = folder.succeed("tree rauh --substructure 2 --age 3 --json");
    let counts: Value = serde_json::from_str(&json).unwrap();
    assert_eq!(
        counts["metamers_by_age"],
        serde_json::json!([0, 24, 36, 40])
    );
    let (said, _) = folder.succeed("export rauh --substructure 2 --at 3 --out s.mtg");
    assert!(said.contains("100 metamers of 1 plant"), "{said}");
    for ending in ["glb", "obj", "ply"] {
        let (said, _) = folder.succeed(&format!(
            "export rauh --substructure 2 --at 3 --out s.{ending}"
        ));
        assert!(said.starts_with("Wrote 1 plant,"), "{said}");
    }
    folder.succeed("export rauh --at 4 --out tree.mtg");
    folder.succeed("export rauh --substructure 1 --at 4 --out first.mtg");
    assert_eq!(folder.read("tree.mtg"), folder.read("first.mtg"));
    for (arguments, words) in [
        ("wheat --substructure 1 --at 30", "only trees"),
        ("rauh --substructure 5 --at 3", "use one of: 1, 2, 3, 4"),
        ("rauh --substructure -1 --at 3", "no physiological age -1"),
        ("rauh --substructure 2 --at 0", "no plant shows yet"),
    ] {
        folder.refuse(&format!("export {arguments} --out none.mtg"), words);
    }
    folder.refuse("tree rauh --substructure 2 --method internode", "not laid");
}

#[cfg(feature = "viewer")]
#[test]
fn one_substructure_is_drawn_and_recorded_alone() {
    let folder = Folder::new();
    let shot = "rauh --color-by organ --size 480x200 --quality low";
    let pixels = |name: &str| crate::pictures::open(&folder.path(name)).1;
    // The legend is on the right.
    let leaves = |name: &str| {
        let is_leaf = |[red, green, blue]: [i32; 3]| green > red + 50 && green > blue + 10;
        (0..)
            .zip(pixels(name))
            .filter(|(index, pixel)| index % 480 < 340 && is_leaf(pixel.map(i32::from)))
            .count()
    };
    folder.succeed(&format!(
        "record {shot} --substructure 2 --seconds 2 --fps 1 --out frames"
    ));
    let [bud, grown] = ["frames/frame-00000.png", "frames/frame-00001.png"].map(leaves);
    assert!(bud == 0 && grown > 20, "{bud} {grown}");
    for age in [2, 3] {
        folder.succeed(&format!(
            "render {shot} --substructure {age} --at 3 --out {age}.png"
        ));
    }
    assert!(leaves("3.png") > 20 && pixels("2.png") != pixels("3.png"));
    folder.refuse(
        "render rauh --substructure 9 --at 3 --out p.png",
        "no physiological age 9",
    );
    folder.refuse(
        "render rauh --substructure 2 --at 500 --out p.png",
        "at most 499",
    );
}
