//! A window under Xvfb, driven by xdotool and read through its title.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::program::Folder;

/// How long the window may take to answer; only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(180);

/// A process that is stopped when the test ends.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Desktop {
    pub program: Running,
    _server: Running,
    display: String,
    /// Software rendering takes every core, so windows take turns.
    _turn: MutexGuard<'static, ()>,
}

impl Desktop {
    pub fn open(folder: &Folder, arguments: &str) -> Self {
        Self::open_until(folder, arguments, "paused")
    }

    /// Opens it, and waits for words in its title.
    pub fn open_until(folder: &Folder, arguments: &str, words: &str) -> Self {
        Self::start(folder.command(arguments), "1400x900", words)
    }

    /// The same, for a command with an environment of its own, on a screen of this size.
    pub fn start(mut command: Command, screen: &str, words: &str) -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let mut xvfb = Command::new("Xvfb");
        xvfb.args("-displayfd 1 -nolisten tcp -noreset -screen 0".split(' '))
            .arg(format!("{screen}x24"))
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut server = Running(
            xvfb.spawn()
                .expect("Xvfb is needed, and scripts/test installs it"),
        );
        let display = format!(
            ":{}",
            BufReader::new(server.0.stdout.take().unwrap())
                .lines()
                .next()
                .unwrap()
                .unwrap()
        );
        let program = Running(command.env("DISPLAY", &display).spawn().unwrap());
        let mut desktop = Self {
            program,
            _server: server,
            display,
            _turn: turn,
        };
        desktop.wait_for(words);
        desktop.xdotool("search --name Phytomer windowfocus --sync");
        desktop
    }

    pub fn xdotool(&self, arguments: &str) -> String {
        let output = Command::new("xdotool")
            .args(arguments.split(' '))
            .env("DISPLAY", &self.display)
            .output();
        String::from_utf8(
            output
                .expect("xdotool is needed, and scripts/test installs it")
                .stdout,
        )
        .unwrap()
    }

    pub fn title(&self) -> String {
        self.xdotool("search --name Phytomer getwindowname")
    }

    /// The red, green and blue of each pixel of the screen.
    pub fn pixels(&self) -> Vec<u8> {
        let grab = format!(
            "-v error -f x11grab -i {} -frames:v 1 -pix_fmt rgb24 -f rawvideo -",
            self.display
        );
        Command::new("ffmpeg")
            .args(grab.split(' '))
            .output()
            .unwrap()
            .stdout
    }

    /// Sends input while the program is stopped, so that all of it falls within one frame.
    pub fn in_one_frame(&self, arguments: &str) {
        let signal = |name: &str| {
            let kill = format!("kill -{name} {}", self.program.0.id());
            assert!(
                Command::new("sh")
                    .args(["-c", &kill])
                    .status()
                    .unwrap()
                    .success()
            );
        };
        signal("STOP");
        self.xdotool(arguments);
        signal("CONT");
    }

    /// The date in the title.
    pub fn date(&self) -> String {
        self.title().split(", ").nth(1).unwrap().to_owned()
    }

    pub fn wait(&mut self, what: &str, is_so: impl Fn(&Self) -> bool) {
        let began = Instant::now();
        while !is_so(self) {
            assert!(
                self.program.0.try_wait().unwrap().is_none(),
                "the window closed while waiting for {what}"
            );
            assert!(
                began.elapsed() < PATIENCE,
                "waited in vain for {what}; the title is {}",
                self.title()
            );
            sleep(Duration::from_millis(100));
        }
    }

    pub fn wait_for(&mut self, words: &str) {
        self.wait(words, |desktop| desktop.title().contains(words));
    }

    /// Sends input, and waits until the window has drawn a frame after it. The help shows in the title.
    pub fn act(&mut self, arguments: &str) {
        self.xdotool(arguments);
        for is_open in [true, false] {
            self.xdotool("key F1");
            self.wait("the help", |desktop| {
                desktop.title().contains(", help") == is_open
            });
        }
    }

    pub fn click(&mut self, x: u32, y: u32) {
        self.act(&format!("mousemove {x} {y}"));
        self.act("click 1");
    }

    pub fn type_into(&mut self, (x, y): (u32, u32), text: &str) {
        self.click(x, y);
        for action in ["keydown ctrl", "key a", "keyup ctrl"] {
            self.act(action);
        }
        self.act(&format!("type {text}"));
        self.act("key Return");
    }
}
