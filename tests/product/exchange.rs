//! Data in and results out: workbooks, the library, meshes, graphs, charts and sweeps.

use std::collections::BTreeMap;
use std::fs;
use std::process::Stdio;
use std::time::Duration;

use bevy::math::Vec3;
use serde_json::Value;

use crate::program::Folder;

fn area_m2([a, b, c]: [Vec3; 3]) -> f32 {
    (b - a).cross(c - a).length() / 2.0
}

fn word(bytes: &[u8], at: usize) -> [u8; 4] {
    bytes[at..at + 4].try_into().unwrap()
}

fn point(bytes: &[u8], at: usize) -> Vec3 {
    Vec3::from([0, 4, 8].map(|offset| f32::from_le_bytes(word(bytes, at + offset))))
}

/// The area of each label of a PLY file.
fn ply_areas(bytes: &[u8]) -> BTreeMap<u32, f32> {
    let start = bytes
        .windows(11)
        .position(|window| window == b"end_header\n")
        .unwrap()
        + 11;
    let header = String::from_utf8_lossy(&bytes[..start]);
    let vertices: usize = header
        .lines()
        .find_map(|line| line.strip_prefix("element vertex "))
        .unwrap()
        .parse()
        .unwrap();
    let mut areas = BTreeMap::new();
    for face in bytes[start + 36 * vertices..].chunks(22) {
        let corners = [1, 5, 9].map(|at| {
            point(
                bytes,
                start + 36 * u32::from_le_bytes(word(face, at)) as usize,
            )
        });
        *areas.entry(u32::from_le_bytes(word(face, 13))).or_default() += area_m2(corners);
    }
    areas
}

/// The description of a glTF file, and the area of its meshes.
fn glb(bytes: &[u8]) -> (Value, f32) {
    let length = u32::from_le_bytes(word(bytes, 12)) as usize;
    let (root, data): (Value, _) = (
        serde_json::from_slice(&bytes[20..20 + length]).unwrap(),
        &bytes[28 + length..],
    );
    assert_eq!(
        [u32::from_le_bytes(word(bytes, 8)) as usize, data.len()],
        [
            bytes.len(),
            root["buffers"][0]["byteLength"].as_u64().unwrap() as usize
        ]
    );
    let number = |value: &Value| value.as_u64().unwrap() as usize;
    let place = |accessor: &Value| {
        let accessor = &root["accessors"][number(accessor)];
        (
            number(&root["bufferViews"][number(&accessor["bufferView"])]["byteOffset"])
                + number(&accessor["byteOffset"]),
            number(&accessor["count"]),
        )
    };
    let primitives = root["meshes"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|mesh| mesh["primitives"].as_array().unwrap());
    let area = primitives.map(|primitive| {
        let ((points, _), (indices, count)) = (
            place(&primitive["attributes"]["POSITION"]),
            place(&primitive["indices"]),
        );
        let width = if root["accessors"][number(&primitive["indices"])]["componentType"] == 5123 {
            2
        } else {
            4
        };
        let index = |bytes: &[u8]| {
            bytes[..width]
                .iter()
                .rev()
                .fold(0, |index, &byte| index << 8 | usize::from(byte))
        };
        data[indices..indices + width * count]
            .chunks(3 * width)
            .map(|face| {
                area_m2(
                    [0, 1, 2]
                        .map(|corner| point(data, points + 36 * index(&face[corner * width..]))),
                )
            })
            .sum::<f32>()
    });
    (root.clone(), area.sum())
}

#[test]
fn every_mesh_format_holds_the_organs_of_the_table() {
    let folder = Folder::with_small_plot();
    for ending in ["csv", "ply", "glb", "obj", "mtg"] {
        folder.succeed(&format!(
            "export small.ron --at flowering --samples-only --out out/plants.{ending}"
        ));
    }
    let (areas, rows) = (
        ply_areas(&fs::read(folder.path("out/plants.ply")).unwrap()),
        folder.rows("out/plants.csv"),
    );
    let blades: Vec<_> = rows
        .iter()
        .filter(|row| row[4] == "blade" && row[5] == "mature")
        .collect();
    assert!(blades.len() > 10);
    for row in blades {
        assert!(
            (1e4 * areas[&row[9].parse().unwrap()] / row[8].parse::<f32>().unwrap() - 1.0).abs()
                < 0.05,
            "{row:?}"
        );
    }
    let (total_m2, (root, glb_m2)) = (
        areas.values().sum::<f32>(),
        glb(&fs::read(folder.path("out/plants.glb")).unwrap()),
    );
    assert!((glb_m2 / total_m2 - 1.0).abs() < 1e-3);
    assert!(
        root["nodes"]
            .as_array()
            .unwrap()
            .iter()
            .any(|node| node["name"] == "Yumai_34_1_spike_of_main")
    );

    folder.succeed("light out/plants.obj --samples 100 --out light.csv");
    let groups = folder.rows("light.csv");
    assert_eq!(groups.len(), areas.len());
    assert!(
        (groups
            .iter()
            .map(|row| row[1].parse::<f32>().unwrap())
            .sum::<f32>()
            / total_m2
            - 1.0)
            .abs()
            < 1e-3
    );
    let (obj, materials) = (folder.read("out/plants.obj"), folder.read("out/plants.mtl"));
    assert!(
        obj.contains("mtllib plants.mtl\n")
            && obj
                .lines()
                .filter_map(|line| line.strip_prefix("usemtl "))
                .all(|name| materials.contains(name))
    );

    let graph = folder.read("out/plants.mtg");
    let axes: std::collections::BTreeSet<_> = rows.iter().map(|row| &row[1..3]).collect();
    assert_eq!(graph.matches("^/M1\t").count(), axes.len());
    let blade_m2: f32 = graph
        .lines()
        .filter(|line| line.contains("^<M") || line.contains("^/M"))
        .map(|line| line.rsplit('\t').nth(1).unwrap().parse::<f32>().unwrap())
        .sum();
    assert!(
        (1e4 * blade_m2
            / rows
                .iter()
                .filter(|row| row[4] == "blade")
                .map(|row| row[8].parse::<f32>().unwrap())
                .sum::<f32>()
            - 1.0)
            .abs()
            < 1e-3
    );
}

#[test]
fn a_description_that_outgrows_its_room_leaves_the_meshes_whole() {
    let folder = Folder::with_small_plot();
    let dense = folder.read("small.ron").replace("(1.0, 1.0)", "(5.0, 5.0)");
    let [short, long] = ["A".to_owned(), "A".repeat(100)].map(|name| {
        folder.write(
            "named.ron",
            &dense.replace("name: \"Yumai 34\"", &format!("name: \"{name}\"")),
        );
        folder.succeed("export named.ron --at 40 --out plot.glb");
        let bytes = fs::read(folder.path("plot.glb")).unwrap();
        let spare = bytes[20..20 + u32::from_le_bytes(word(&bytes, 12)) as usize]
            .iter()
            .rev()
            .take_while(|&&byte| byte == b' ')
            .count();
        (glb(&bytes).1, spare)
    });
    assert!(
        short.0 > 0.0 && long.0 == short.0 && long.1 < 4,
        "{short:?} {long:?}"
    );
}

#[test]
fn a_plot_is_instanced_and_a_tree_is_exported_whole() {
    let folder = Folder::with_small_plot();
    folder.succeed("export small.ron --at 60 --out plot.glb");
    let (root, _) = glb(&fs::read(folder.path("plot.glb")).unwrap());
    assert_eq!(
        [
            root["meshes"].as_array().unwrap().len(),
            root["nodes"]
                .as_array()
                .unwrap()
                .iter()
                .filter(|node| node["mesh"].is_u64())
                .count()
        ],
        [4, 200]
    );
    assert!(
        folder
            .succeed("export leeuwenberg --at 3 --out tree.mtg")
            .0
            .contains("247 metamers")
    );
    folder.succeed("export leeuwenberg --at 3 --samples-only --out tree.glb");
    folder.refuse(
        "export wheat-hectare --at 100 --out all.obj",
        "--samples-only",
    );
    folder.refuse("export small.ron --at 0 --out none.glb", "no plant shows");
}

#[test]
fn a_name_stays_text_in_charts_and_meshes() {
    let folder = Folder::with_small_plot();
    folder.write(
        "small.ron",
        &folder
            .read("small.ron")
            .replace(r#"name: "Yumai 34""#, r#"name: "=1+<b>\nv 1""#)
            .replace("Winter wheat at", "<script>"),
    );
    for command in [
        "chart small.ron --out c.csv",
        "chart small.ron --out c.svg",
        "export small.ron --at 30 --samples-only --out p.obj",
    ] {
        folder.succeed(command);
    }
    assert!(
        folder.read("c.csv").contains("\n\"'=1+")
            && !folder.read("c.svg").contains("<script")
            && !folder.read("p.obj").contains("\nv 1_")
    );
    folder.refuse("chart small.ron --variable lia --out c.svg", "lai");
}

#[test]
fn a_workbook_reads_as_its_table_and_the_library_serves_scenarios() {
    let folder = Folder::new();
    fs::write(folder.path("w.xlsx"), include_bytes!("weather.xlsx")).unwrap();
    folder.succeed("weather w.xlsx --out w.csv");
    assert_eq!(
        folder.read("w.csv"),
        "date,tmin_c,tmax_c,rain_mm,radiation_mj\n2020-02-28,-1.5,9,0.3,\n2020-02-29,2,11.25,,\n"
    );
    fs::create_dir(folder.data("weather")).unwrap();
    fs::write(
        folder.data("weather/mine.ron"),
        format!(
            "Weather(format: 1, name: \"Mine\", site: (latitude: 30, longitude: 0), table: {:?})",
            folder.read("w.csv")
        ),
    )
    .unwrap();
    let plot = r#"(name: "A", cultivar: "yumai-34", sowing: (date: "2020-02-28", plants_per_m2: 9, row_spacing_m: 0.2), unlimited: [Water])"#;
    folder.write(
        "s.ron",
        &format!("Scenario(format: 1, name: \"S\", weather: Named(\"Mine\"), plots: [{plot}])"),
    );
    folder.succeed("run s.ron --out run");
    assert_eq!(folder.rows("run/daily.csv").len(), 2);
    assert!(
        folder.succeed("list").0.contains("mine")
            && folder.succeed("completions bash").0.contains("--shard")
    );
}

fn with_sweep() -> Folder {
    let folder = Folder::with_small_plot();
    let factors = r#"(name: "density", field: "plots[*].sowing.plants_per_m2", levels: [50, 400]), (name: "angle", field: "plots[0].traits.leaf_angle_deg", levels: [15, 45])"#;
    folder.write(
        "sweep.ron",
        &format!(
            "Sweep(format: 1, scenario: \"small.ron\", seeds: [1, 2, 3], factors: [{factors}])"
        ),
    );
    folder
}

#[test]
fn shards_and_a_killed_sweep_give_the_bytes_of_one_run() {
    let folder = with_sweep();
    folder.succeed("sweep sweep.ron --out whole");
    let (table, rows) = (
        folder.read("whole/sweep.csv"),
        folder.rows("whole/sweep.csv"),
    );
    assert_eq!(
        [rows[0][..4].join(" "), rows[11][..4].join(" ")],
        ["1 50 15 1", "12 400 45 3"]
    );
    assert_eq!(
        rows.iter()
            .map(|row| &row[9..])
            .collect::<std::collections::BTreeSet<_>>()
            .len(),
        12,
        "every factor and seed tells"
    );

    (1..=3).for_each(|part| {
        drop(folder.succeed(&format!(
            "sweep sweep.ron --out part{part} --shard {part}/3"
        )))
    });
    assert!(
        folder
            .succeed("sweep sweep.ron --out merged --merge part1 part2 part3")
            .1
            .contains("Growing 0 of 12")
    );
    assert!(folder.read("merged/sweep.csv") == table);

    let mut running = folder
        .command("sweep sweep.ron --out killed")
        .stderr(Stdio::null())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    while !folder.path("killed/runs/0000002.csv").exists() && running.try_wait().unwrap().is_none()
    {
        std::thread::sleep(Duration::from_millis(1));
    }
    running.kill().and_then(|()| running.wait()).unwrap();
    assert!(
        !folder
            .succeed("sweep sweep.ron --out killed")
            .1
            .contains("Growing 12")
    );
    assert!(folder.read("killed/sweep.csv") == table);

    folder.write(
        "small.ron",
        &folder.read("small.ron").replace("kg_ha: 90", "kg_ha: 10"),
    );
    folder.refuse(
        "sweep sweep.ron --out whole",
        "does not hold runs of this sweep",
    );
    folder.write("sweep.ron", &folder.read("sweep.ron").replace("400", "-4"));
    folder.refuse("sweep sweep.ron --out other", "sweep.ron, line 1");
}

#[test]
fn a_kill_during_a_save_leaves_the_earlier_file() {
    let folder = Folder::with_small_plot();
    folder.write("out.obj", "earlier");
    let mut running = folder
        .command("export small.ron --at flowering --detail full --out out.obj")
        .spawn()
        .unwrap();
    let is_writing = || {
        folder.list("").iter().any(|name| {
            name.starts_with(".phytomer-")
                && folder
                    .path(name)
                    .metadata()
                    .is_ok_and(|file| file.len() > 1000)
        })
    };
    while !is_writing() {
        assert!(
            running.try_wait().unwrap().is_none(),
            "it ended before it could be killed"
        );
        std::thread::sleep(Duration::from_millis(1));
    }
    running.kill().and_then(|()| running.wait()).unwrap();
    assert_eq!(folder.read("out.obj"), "earlier");
}

#[cfg(feature = "viewer")]
#[test]
fn labels_and_depths_match_the_picture_pixel_for_pixel() {
    let folder = Folder::with_small_plot();
    let shot =
        "render small.ron --at 150 --camera top --quality low --size 200x150 --color-by organ";
    folder.succeed(&format!("{shot} --out p.png --labels l.png --depth d.pfm"));
    let pixels = |name: &str| {
        let mut reader =
            png::Decoder::new(std::io::Cursor::new(fs::read(folder.path(name)).unwrap()))
                .read_info()
                .unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut bytes).unwrap();
        bytes.as_chunks::<3>().0.to_vec()
    };
    let (rows, depths) = (
        folder.rows("l.organs.csv"),
        fs::read(folder.path("d.pfm")).unwrap(),
    );
    let depths: Vec<f32> = depths[depths.len() - 4 * 200 * 150..]
        .chunks(800)
        .rev()
        .flat_map(|row| {
            row.chunks(4)
                .map(|bytes| f32::from_le_bytes(word(bytes, 0)))
        })
        .collect();
    let (mut blades, ground_m) = (0, depths[depths.len() - 1]);
    // The legend lies over the top right of the picture.
    for (index, ([red, green, _], [high, middle, low])) in pixels("p.png")
        .into_iter()
        .zip(pixels("l.png"))
        .enumerate()
        .filter(|(index, _)| index % 200 < 110 || index / 200 > 95)
    {
        let label = u32::from_be_bytes([0, high, middle, low]) as usize;
        if label == 0 {
            assert!(
                red >= green && (depths[index] - ground_m).abs() < 1e-3,
                "pixel {index} is not soil"
            );
        } else if rows[label - 1][4] == "blade" {
            assert!(
                green > red && (0.0..0.6).contains(&(ground_m - depths[index])),
                "pixel {index} is no blade"
            );
            blades += 1;
        }
    }
    assert!(blades > 1000, "{blades}");
}
