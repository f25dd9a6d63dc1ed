//! `record`: exact frames, and no harm when it fails.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::desktop::Desktop;
use crate::pictures::open;
use crate::program::Folder;

const SMALL: &str = "record small.ron --size 160x90 --quality low";

/// What ffprobe says of a video: its codec, width, height, pixel format, rate and count of frames.
pub fn probe(path: &Path) -> String {
    let entries = "stream=codec_name,width,height,pix_fmt,r_frame_rate,nb_read_frames";
    let output = Command::new("ffprobe")
        .args([
            "-v",
            "error",
            "-count_frames",
            "-show_entries",
            entries,
            "-of",
            "csv=p=0",
        ])
        .arg(path)
        .output();
    String::from_utf8(
        output
            .expect("ffprobe comes with ffmpeg, which scripts/test installs")
            .stdout,
    )
    .unwrap()
    .trim()
    .to_owned()
}

#[test]
fn videos_have_the_promised_size_rate_and_frames() {
    let folder = Folder::with_small_plot();
    let record = |out: &str| {
        folder
            .succeed(&format!(
                "record small.ron --size 161x91 --quality low --seconds 1.5 --fps 10 --out={out}"
            ))
            .1
    };
    assert!(record("-a:b.mp4").contains("padded to 162x92"));
    assert_eq!(
        probe(&folder.path("-a:b.mp4")),
        "h264,162,92,yuv420p,10/1,15"
    );
    record("v.webm");
    assert_eq!(probe(&folder.path("v.webm")), "vp9,162,92,yuv420p,10/1,15");
    assert!(
        folder
            .command(&format!("{SMALL} --seconds 1 --fps 20 --out v.gif"))
            .env("PATH", "")
            .output()
            .unwrap()
            .status
            .success()
    );
    assert_eq!(probe(&folder.path("v.gif")), "gif,160,90,bgra,20/1,20");
}

#[test]
fn no_frame_is_blank_or_stale_and_a_part_has_the_pixels_of_the_whole() {
    let folder = Folder::with_small_plot();
    // Three frames for each growth step.
    let record = format!("{SMALL} --from 180 --to 181 --seconds 1 --fps 25 --camera plant");
    let moving =
        format!("{SMALL} --from 100 --seconds 1 --fps 25 --camera turntable --wind --captions");
    for (name, command) in [("slow", record), ("moving", moving)] {
        folder.succeed(&format!("{command} --out {name}"));
        folder.succeed(&format!("{command} --frames 17..20 --out {name}-part"));
        let frames: Vec<_> = folder
            .list(name)
            .iter()
            .map(|file| open(&folder.path(name).join(file)).1)
            .collect();
        assert_eq!(frames.len(), 25);
        assert!(
            frames
                .iter()
                .all(|frame| frame.iter().collect::<std::collections::HashSet<_>>().len() > 200),
            "{name}: a frame is blank"
        );
        assert!(
            frames.windows(2).all(|pair| pair[0] != pair[1]),
            "{name}: a frame is stale"
        );
        assert_eq!(
            folder.list(&format!("{name}-part")),
            ["frame-00017.png", "frame-00018.png", "frame-00019.png"]
        );
        for (number, whole) in frames.iter().enumerate().take(20).skip(17) {
            assert!(
                open(&folder.path(&format!("{name}-part/frame-{number:05}.png"))).1 == *whole,
                "{name}: frame {number}"
            );
        }
    }
}

/// What ffmpeg makes of a video or of numbered pictures, shrunk so that only its colours and layout count.
fn decoded(path: &Path) -> Vec<u8> {
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.args(["-v", "error", "-xerror", "-i"]).arg(path);
    ffmpeg.args("-vf format=rgb24,scale=20:10:flags=area -f rawvideo -".split(' '));
    ffmpeg.output().unwrap().stdout
}

#[test]
fn with_or_without_ffmpeg_an_mp4_has_the_frames_in_their_colours() {
    let folder = Folder::with_small_plot();
    let record = format!("{SMALL} --from 150 --camera turntable --seconds 2.5 --fps 10 --out");
    folder.succeed(&format!("{record} frames"));
    folder.succeed(&format!("{record} ffmpeg.mp4"));
    let mut without = folder.command(&format!("{record} built-in.mp4"));
    let said = without.env("PATH", "").output().unwrap().stderr;
    assert!(String::from_utf8_lossy(&said).contains("built-in encoder"));
    let frames = decoded(&folder.path("frames/frame-%05d.png"));
    for video in ["ffmpeg.mp4", "built-in.mp4"].map(|name| folder.path(name)) {
        assert_eq!(probe(&video), "h264,160,90,yuv420p,10/1,25");
        let mut tags = Command::new("ffprobe");
        tags.args(["-of", "csv=p=0", "-show_entries"]);
        tags.arg("stream=color_space,color_transfer,color_primaries");
        let tags = tags.arg(&video).output().unwrap().stdout;
        assert_eq!(tags.trim_ascii(), b"bt709,iec61966-2-1,bt709");
        let shown = decoded(&video);
        assert_eq!((shown.len(), frames.len()), (25 * 600, 25 * 600));
        let errors = shown
            .iter()
            .zip(&frames)
            .map(|(a, b)| f64::from(a.abs_diff(*b)));
        let mean = errors.sum::<f64>() / frames.len() as f64;
        assert!(mean < 2.5, "{video:?} is out by {mean} of 255");
    }
}

#[test]
fn what_would_fail_is_refused_before_any_frame_is_drawn() {
    let folder = Folder::with_small_plot();
    let refuse =
        |arguments: &str, words: &str| folder.refuse(&format!("{SMALL} {arguments}"), words);
    refuse("--from maturity --to flowering --out v.mp4", "backwards");
    refuse("--frames 290..301 --out v.mp4", "within 0..300");
    refuse("--frames 9..3 --out v.mp4", "A before B");
    refuse("--seconds 0 --out v.mp4", "make 0 frames");
    refuse("--out small.ron/v.mp4", "cannot write here");
    refuse("--out v.avi", "cannot be a .avi");
    folder.refuse("record small.ron --size 40000x40000 --out v.mp4", "beyond");
    folder.refuse_command(
        folder
            .command(&format!("{SMALL} --out v.webm"))
            .env("PATH", ""),
        "needs ffmpeg",
    );
}

#[cfg(unix)]
#[test]
fn an_interruption_leaves_the_old_file_and_nothing_else() {
    use std::io::{BufRead, BufReader};
    let folder = Folder::with_small_plot();
    for out in ["v.mp4", "v.gif"] {
        folder.write(out, "old");
        let before = folder.list("");
        let mut child = folder
            .command(&format!("{SMALL} --seconds 600 --out {out}"))
            .stderr(std::process::Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap())
            .lines()
            .map(Result::unwrap);
        assert!(lines.any(|line| line.starts_with("Recording")));
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill -INT {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        assert!(lines.any(|line| line.contains("interrupted")));
        assert_eq!(child.wait().unwrap().code(), Some(1));
        assert_eq!(
            (folder.list(""), folder.read(out).as_str()),
            (before, "old")
        );
    }
}

#[cfg(unix)]
#[test]
fn a_disk_that_fills_leaves_the_old_file_and_nothing_else() {
    let folder = Folder::with_small_plot();
    for out in ["v.mp4", "v.webm", "v.gif"] {
        folder.write(out, "old");
        // A limit on the size of files fails a write as a full disk does.
        let limited = format!(
            "trap '' XFSZ; ulimit -f 8; exec \"$0\" {SMALL} --from 150 --camera turntable --seconds 2 --out {out}"
        );
        let mut command = Command::new("sh");
        command
            .args(["-c", &limited, env!("CARGO_BIN_EXE_phytomer")])
            .current_dir(folder.path(""))
            .env("MESA_SHADER_CACHE_DISABLE", "true");
        folder.refuse_command(&mut command, "cannot write here");
        assert_eq!(fs::read(folder.path(out)).unwrap(), b"old");
    }
}

const PLOT_COLOURS: [[u8; 3]; 2] = [[230, 159, 0], [86, 180, 233]];

/// With `trial.ron`: a square metre each of soybean, and of thin and dense wheat.
fn with_trial() -> Folder {
    let plot = |name: &str, cultivar: &str, date: &str, density: u32| {
        format!(
            "(name: \"{name}\", cultivar: \"{cultivar}\", size_m: (1, 1), sample_plants: 2, rooted_plants: 1, \
            sowing: (date: \"{date}\", plants_per_m2: {density}, row_spacing_m: 0.2))"
        )
    };
    let plots = [
        plot("Beans", "dongnong-45", "2008-06-10", 30),
        plot("Thin", "yumai-34", "2008-10-15", 20),
        plot("Dense", "yumai-34", "2008-10-15", 300),
    ];
    let text = format!(
        "Scenario(format: 1, name: \"T\", weather: Climate(\"zhengzhou\"), plots: [{}])",
        plots.join(",")
    );
    let folder = Folder::new();
    folder.write("trial.ron", &text);
    folder
}

#[test]
fn side_by_side_has_a_panel_for_each_treatment_and_a_chart_that_grows() {
    let folder = with_trial();
    let shot = "trial.ron --preset side-by-side --size 480x270 --quality low --weather fair";
    folder.succeed(&format!(
        "record {shot} --to flowering --seconds 1 --fps 3 --out frames"
    ));
    let frames =
        [0, 1, 2].map(|number| open(&folder.path(&format!("frames/frame-0000{number}.png"))).1);
    assert_eq!([frames[0][2], frames[0][477]], PLOT_COLOURS);
    for colour in PLOT_COLOURS {
        let reach = frames.each_ref().map(|frame| {
            let chart = frame.iter().enumerate().skip(480 * 185);
            let inked = chart.filter(|(_, pixel)| **pixel == colour);
            inked.map(|(index, _)| index % 480).max().unwrap_or(0)
        });
        assert!(
            reach[0] + 100 < reach[1] && reach[1] + 100 < reach[2],
            "{reach:?}"
        );
    }

    let render = |plots: &str| {
        folder.succeed(&format!(
            "render {shot} --at flowering --plots {plots} --out p.png"
        ));
        open(&folder.path("p.png")).1
    };
    assert!(
        render("wheat") == frames[2],
        "a picture is that date's frame"
    );
    let panel = |frame: &[[u8; 3]], left: usize| {
        let rows = frame.chunks(480).take(180).skip(40);
        Vec::from_iter(rows.flat_map(|row| row[left..left + 239].to_vec()))
    };
    assert!(panel(&frames[2], 0) != panel(&frames[2], 241));
    assert!(
        panel(&render("3,thin"), 0) == panel(&frames[2], 241),
        "the panels have one viewpoint"
    );
}

#[test]
fn every_preset_records_a_crop_and_says_what_it_cannot_show() {
    let folder = with_trial();
    let small = "--size 320x180 --quality low --seconds 1 --fps 3";
    for preset in ["field", "plant", "flythrough", "side-by-side"] {
        let record =
            format!("record trial.ron --preset {preset} --plots Beans {small} --out {preset}");
        let said = folder.succeed(&record).1;
        assert_eq!(
            said.contains("nothing to be compared"),
            preset == "side-by-side"
        );
        let [sown, grown] =
            [0, 1].map(|number| open(&folder.path(&format!("{preset}/frame-0000{number}.png"))).1);
        assert!(sown != grown, "{preset}");
    }
    for (arguments, words) in [
        ("side-by-side --plots Thim", "`Thin`"),
        ("side-by-side --chart leaf", "no figure called"),
        ("side-by-side --size 100x60", "no room"),
        ("plant --plots 1,2", "room for 1"),
        ("field --view roots", "choice of view"),
    ] {
        folder.refuse(
            &format!("record trial.ron --out v.mp4 --preset {arguments}"),
            words,
        );
    }
}

#[test]
fn a_recording_follows_the_dates_of_its_keyframes() {
    let folder = Folder::with_small_plot();
    let original = folder.read("small.ron");
    let write = |dates: [&str; 3]| {
        let keyframes = dates
            .map(|date| format!("(position: (0, 1.5, 2), look_at: (0, 0.3, 0), date: \"{date}\")"));
        let camera = format!(
            "cameras: [(name: \"gate\", keyframes: [{}])], plots:",
            keyframes.join(",\n")
        );
        folder.write("small.ron", &original.replacen("plots:", &camera, 1));
    };
    write(["2009-03-01", "2009-04-20", "2009-04-20"]);
    let record = format!("{SMALL} --camera gate --weather fair --seconds 1 --fps 5 --out");
    folder.succeed(&format!("{record} frames"));
    let frame = |number: u32| open(&folder.path(&format!("frames/frame-0000{number}.png"))).1;
    for (number, date) in [
        (0, "2009-03-01"),
        (1, "2009-03-26"),
        (2, "2009-04-20"),
        (4, "2009-04-20"),
    ] {
        let shot = "small.ron --size 160x90 --quality low --camera gate --weather fair";
        folder.succeed(&format!("render {shot} --at {date} --out p.png"));
        assert!(
            open(&folder.path("p.png")).1 == frame(number),
            "frame {number}"
        );
    }
    assert!(frame(0) != frame(1));
    for (dates, words) in [
        (["2009-03-01", "2009-04-31", "2009-05-01"], "is not a date"),
        (["2009-03-01", "2009-02-01", "2009-05-01"], "earlier than"),
        (
            ["2009-03-01", "2009-04-01", "2012-05-01"],
            "keyframe 3 of the camera `gate`",
        ),
    ] {
        write(dates);
        folder.refuse(&format!("{record} v.mp4"), words);
    }
}

#[test]
fn the_window_previews_and_records_treatments_and_its_keyframes_are_dragged_and_deleted() {
    let folder = with_trial();
    let mut desktop = Desktop::open(&folder, "trial.ron --at 2008-09-01");
    desktop.act("key r");
    desktop.wait("the preview's two panels", |desktop| {
        let screen = desktop.pixels();
        let scene = screen
            .as_chunks()
            .0
            .chunks(1400)
            .take(600)
            .flat_map(|row| &row[..860]);
        let count = |colour| scene.clone().filter(|pixel| **pixel == colour).count();
        PLOT_COLOURS.into_iter().all(|colour| count(colour) > 3000)
    });
    desktop.xdotool("key ctrl+r");
    desktop.wait("the video", |_| folder.path("trial.mp4").exists());
    assert_eq!(
        probe(&folder.path("trial.mp4")),
        "h264,854,480,yuv420p,15/1,90"
    );

    let saved_dates = |desktop: &mut Desktop| {
        desktop.act("key ctrl+s");
        let text = folder.read("trial.ron");
        let dates = text.split(", date: \"").skip(1);
        Vec::from_iter(dates.map(|rest| rest[..7].to_owned()))
    };
    desktop.act("key r");
    for x in [100, 700] {
        desktop.click(x, 670);
        desktop.act("key k");
    }
    let dropped = saved_dates(&mut desktop);
    for action in [
        "mousemove 100 696",
        "mousedown 1",
        "mousemove 400 696",
        "mousemove 1100 696",
        "mouseup 1",
    ] {
        desktop.act(action);
    }
    let dragged = saved_dates(&mut desktop);
    assert!(
        dragged.len() == 2 && dragged[0] == dropped[1] && dragged[1] > dropped[1],
        "{dropped:?} {dragged:?}"
    );
    desktop.act("key Delete");
    assert_eq!(saved_dates(&mut desktop), dropped[1..]);
}
