//! `render`: what its pictures show, and what it refuses.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use crate::program::Folder;

/// A PNG file's width and its pixels.
pub fn open(path: &Path) -> (usize, Vec<[u8; 3]>) {
    let mut reader = png::Decoder::new(BufReader::new(File::open(path).unwrap()))
        .read_info()
        .unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    (
        reader.next_frame(&mut bytes).unwrap().width as usize,
        bytes.as_chunks().0.to_vec(),
    )
}

fn share(pixels: &[[u8; 3]], is: fn([i32; 3]) -> bool) -> f64 {
    pixels
        .iter()
        .filter(|pixel| is(pixel.map(i32::from)))
        .count() as f64
        / pixels.len() as f64
}

fn is_green([red, green, blue]: [i32; 3]) -> bool {
    green > red + 12 && green > blue + 12
}

#[test]
fn the_plot_is_bare_then_green_then_golden_under_a_blue_sky() {
    let folder = Folder::new();
    let eye = |when: &str| {
        folder.succeed(&format!(
            "render wheat --at {when} --camera eye --size 320x180 --quality low --weather fair --out p.png"
        ));
        let (width, pixels) = open(&folder.path("p.png"));
        assert_eq!((width, pixels.len()), (320, 320 * 180));
        assert!(
            share(&pixels[..320 * 15], |[red, _, blue]| blue > 180
                && blue > red)
                > 0.95,
            "sky"
        );
        pixels[320 * 130..].to_vec()
    };
    let (sown, flowering, ripe) = (eye("0"), eye("flowering"), eye("2009-06-02"));
    assert!(share(&sown, |[red, green, blue]| red > green && green > blue) > 0.95);
    assert!(share(&flowering, is_green) > 0.8);
    assert!(
        share(&ripe, is_green) < 0.02
            && share(&ripe, |[red, green, blue]| red > 150
                && red > green
                && green > blue + 25)
                > 0.3
    );
}

#[test]
fn a_rainy_day_has_a_grey_sky_unless_fair_weather_is_asked_for() {
    let folder = Folder::new();
    let [daily, fair] = ["", "--weather fair"].map(|flags| {
        folder.succeed(&format!(
            "render wheat --at 60 --camera eye --size 320x180 --quality low {flags} --out p.png"
        ));
        share(
            &open(&folder.path("p.png")).1[..320 * 15],
            |[red, _, blue]| blue > red + 25,
        )
    });
    assert!(daily < 0.05 && fair > 0.6, "{daily} {fair}");
}

#[test]
fn a_lone_plant_stands_in_the_middle_with_its_ears_on_top() {
    let folder = Folder::new();
    // With this seed, the first plant has not lost its tillers to its neighbours.
    folder.succeed(
        "render wheat --seed 4 --at flowering --camera plant --color-by organ --size 900x400 --out p.png",
    );
    let (width, pixels) = open(&folder.path("p.png"));
    let mean_place = |is: fn([i32; 3]) -> bool| {
        let left_of_legend = |index: &usize| index % width < 700;
        let found: Vec<usize> = (0..pixels.len())
            .filter(left_of_legend)
            .filter(|&index| is(pixels[index].map(i32::from)))
            .collect();
        assert!(found.len() > 100);
        [
            found.iter().map(|index| index % width).sum::<usize>(),
            found.iter().map(|index| index / width).sum(),
        ]
        .map(|sum| sum / found.len())
    };
    let spikes = mean_place(|[red, green, blue]| {
        green > 150 && (red - green).abs() < 25 && blue < green - 70
    });
    let blades = mean_place(|[red, green, blue]| green > red + 50 && green > blue + 10);
    assert!(
        (400..500).contains(&spikes[0]) && spikes[1] < 130 && blades[1] > spikes[1] + 80,
        "{spikes:?} {blades:?}"
    );
}

#[test]
fn a_picture_that_cannot_be_made_is_refused() {
    let folder = Folder::new();
    let refuse = |arguments: &str, words: &str| {
        folder.refuse(&format!("render {arguments} --out p.png"), words)
    };
    refuse("wheat --at flowring", "did you mean `flowering`");
    refuse("wheat --at 2010-01-01", "outside the season");
    refuse("wheat --at -3", "outside the season");
    refuse("wheat --at 2009-02-30", "not a possible date");
    refuse("wheat --at 9 --camera topp", "did you mean `top`");
    refuse(
        "wheat --at 9 --size 99999x100",
        "beyond what this graphics device draws",
    );
    refuse("wheat-hectare --at 9 --quality reference", "over its limit");
}

#[cfg(target_os = "linux")]
#[test]
fn no_graphics_driver_and_no_display_are_explained() {
    let folder = Folder::new();
    let mut command = folder.command("render wheat --at 9 --out p.png");
    for drivers in [
        "VK_ICD_FILENAMES",
        "VK_DRIVER_FILES",
        "__EGL_VENDOR_LIBRARY_FILENAMES",
    ] {
        command.env(drivers, "none.json");
    }
    folder.refuse_command(&mut command, "mesa-vulkan-drivers");
    folder.refuse("", "a window could not be opened");
}

#[test]
fn cotton_is_green_and_then_white_and_soybean_green_and_then_brown() {
    let folder = Folder::new();
    let ground = |scenario: &str, when: &str| {
        folder.succeed(&format!(
            "render {scenario} --at {when} --camera in-the-rows --size 320x180 --quality low --out p.png"
        ));
        open(&folder.path("p.png")).1[320 * 60..].to_vec()
    };
    let is_white = |rgb: [i32; 3]| rgb.iter().all(|&part| part > 185);
    let (leafy, open) = (ground("cotton", "2006-08-01"), ground("cotton", "harvest"));
    assert!(share(&leafy, is_green) > 0.6 && share(&open, is_green) < 0.1);
    assert!(share(&leafy, is_white) < 0.02 && share(&open, is_white) > 0.06);
    assert!(
        share(&ground("soybean", "first_seed"), is_green) > 0.6
            && share(&ground("soybean", "harvest"), is_green) < 0.1
    );
}

#[test]
fn a_deep_flood_hides_the_crop_that_a_paddy_shows() {
    let folder = Folder::new();
    let [paddy, flood] = [50, 900].map(|depth_mm| {
        folder.write(
            "flood.ron",
            &format!(
                r#"Scenario(format: 1, name: "Flood", seed: 1, weather: Climate("nanchang"), plots: [(name: "A",
                    cultivar: "yuehe-simiao", sowing: (date: "2021-05-11", plants_per_m2: 50, row_spacing_m: 0.25),
                    size_m: (4, 4), unlimited: [Water, Nitrogen], events: [Flood(date: "2021-06-22", depth_mm: {depth_mm})])],
                    cameras: [(name: "down", keyframes: [(position: (0, 2, 0.5), look_at: (0, 0, 0))])])"#
            ),
        );
        folder.succeed("render flood.ron --at 2021-06-24 --camera down --size 160x120 --out p.png");
        share(&open(&folder.path("p.png")).1, is_green)
    });
    assert!(paddy > 0.2 && flood < 0.01, "{paddy} {flood}");
}
