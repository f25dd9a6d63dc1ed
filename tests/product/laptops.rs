//! The window on what schools have: old graphics, small screens, slow frames and sudden ends.

use std::fs;

use crate::desktop::Desktop;
use crate::program::Folder;

const FLOWERING: &str = "small.ron --at flowering";

fn shows_a_crop(desktop: &Desktop) -> bool {
    let pixels = desktop.pixels();
    let (pixels, _) = pixels.as_chunks::<3>();
    let is_green = |&&[red, green, blue]: &&[u8; 3]| green > 60 && green - 12 > red.max(blue);
    pixels.iter().filter(is_green).count() > pixels.len() / 20
}

#[test]
fn it_draws_through_opengl_when_asked_and_when_there_is_nothing_newer() {
    let folder = Folder::with_small_plot();
    let no_vulkan = [("VK_ICD_FILENAMES", "none"), ("VK_DRIVER_FILES", "none")];
    for variables in [&[("WGPU_BACKEND", "gl")][..], &no_vulkan] {
        let mut command = folder.command(FLOWERING);
        command.envs(variables.iter().copied());
        Desktop::start(command, "1400x900", "paused").wait("the crop", shows_a_crop);
    }
}

#[test]
fn the_first_window_leaves_room_for_a_title_bar_and_a_task_bar() {
    let folder = Folder::with_small_plot();
    for (width, height, scale) in [(1366, 768, 1.0), (1920, 1080, 1.5), (1024, 600, 1.0)] {
        let mut command = folder.command("small.ron --at 0");
        command.env("WINIT_X11_SCALE_FACTOR", scale.to_string());
        let mut desktop = Desktop::start(command, &format!("{width}x{height}"), "paused");
        desktop.wait("a window that fits", |desktop| {
            let geometry = desktop.xdotool("search --name Phytomer getwindowgeometry");
            let size = geometry.trim().rsplit(' ').next().unwrap().split('x');
            let size: Vec<f64> = size.map(|side| side.parse().unwrap()).collect();
            // Windows 11 takes 32 and 48 logical pixels for its two bars.
            let room = f64::from(height) - 80.0 * scale;
            size[0] <= f64::from(width) && (0.9 * room..=room).contains(&size[1])
        });
    }
}

#[test]
fn it_saves_to_documents_whatever_the_working_folder() {
    let folder = Folder::with_small_plot();
    let home = tempfile::tempdir().unwrap();
    let mut command = folder.command("small.ron --at 20");
    command
        .env("HOME", home.path())
        .env_remove("XDG_CONFIG_HOME");
    command.env_remove("PHYTOMER_DOCUMENTS");
    let mut desktop = Desktop::start(command, "1400x900", "paused");
    desktop.act("key ctrl+e");
    assert!(
        home.path()
            .join("Documents/Phytomer/small-tables/daily.csv")
            .exists()
    );
    assert_eq!(folder.list(""), ["small.ron"]);
}

#[test]
fn input_within_one_frame_keeps_its_order() {
    let folder = Folder::with_small_plot();
    let mut desktop = Desktop::open(&folder, "small.ron --at 2009-04-25");
    desktop.in_one_frame("mousemove 770 300 click 1 mousemove 600 18");
    desktop.wait_for(" of main");
    desktop.in_one_frame("key period period period");
    desktop.wait_for("2009-04-28, paused");
    desktop.act("key p");
    desktop.in_one_frame("mousemove 170 106 click 1 key ctrl+a 2 0 0 8 minus 0 2 minus 3 0 Return");
    desktop.wait_for("see message");
}

#[test]
fn changes_outlast_a_window_that_ends_without_warning() {
    let folder = Folder::with_small_plot();
    let unsaved = || {
        let files = fs::read_dir(folder.data("unsaved"))
            .into_iter()
            .flatten()
            .flatten();
        let files = files.filter(|file| file.path().extension().is_some());
        String::from_iter(files.filter_map(|file| fs::read_to_string(file.path()).ok()))
    };
    let mut desktop = Desktop::open(&folder, "small.ron --at 2008-11-20");
    desktop.act("key p");
    desktop.type_into((170, 106), "2008-11-02");
    desktop.wait("a copy", |_| unsaved().contains("2008-11-02"));
    drop(desktop);

    let mut desktop = Desktop::open_until(&folder, "leeuwenberg --at 1", "unsaved work");
    desktop.click(910, 152);
    desktop.wait_for("Winter wheat");
    let recovered = format!("{}/small.ron", folder.list("")[0]);
    assert!(folder.read(&recovered).contains(r#"date: "2008-11-02""#));
    assert_eq!(unsaved(), "");
}

#[test]
fn it_opens_a_link_to_the_site_without_asking_the_site() {
    let folder = Folder::new();
    let link = "http://127.0.0.1:9/biology/?scenario=rice&at=30&camera=roots";
    let mut desktop = Desktop::open_until(&folder, link, "paused, Roots");
    desktop.wait("the link to be open", |desktop| {
        !desktop.title().contains("opening")
    });
    assert!(desktop.title().contains("ice"), "{}", desktop.title());
}
