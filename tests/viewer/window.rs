//! The window, on an X server of the test's own whose screen is a file.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::json;

use crate::harness::{PROGRAM, SIZE, square};

/// Ends with the test, however that ends.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        // Not `kill`, after which the X server would leave its socket behind.
        Command::new("sh").arg("-c").arg(format!("kill {}", self.0.id())).status().unwrap();
        self.0.wait().unwrap();
    }
}

/// Shows `square` under `style`, and prints to `log`.
fn open_window(folder: &Path) -> [Process; 2] {
    let mut server = Command::new("Xvfb");
    server.args(format!("-displayfd 1 -nolisten tcp -screen 0 {SIZE}x{SIZE}x24 -fbdir").split(' '));
    let mut server = Process(server.arg(folder).stdout(Stdio::piped()).spawn().unwrap());
    let display = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();

    let mut viewer = Command::new(&*PROGRAM);
    viewer.current_dir(folder).env("DISPLAY", format!(":{display}")).env_remove("WAYLAND_DISPLAY");
    viewer.args(
        format!("square --style style --size {SIZE}x{SIZE} --pitch 90 --no-eye-dome").split(' '),
    );
    viewer.stderr(File::create(folder.join("log")).unwrap());
    [Process(viewer.spawn().unwrap()), server]
}

fn middle_of_screen(folder: &Path) -> [u8; 3] {
    let screen = fs::read(folder.join("Xvfb_screen0")).unwrap();
    // The file ends with the pixels.
    let at = screen.len() - 4 * (SIZE * SIZE / 2 + SIZE / 2);
    [screen[at + 2], screen[at + 1], screen[at]]
}

fn messages(folder: &Path) -> Vec<String> {
    let log = fs::read_to_string(folder.join("log")).unwrap();
    log.lines().filter(|line| line.starts_with("pnts-view: ")).map(String::from).collect()
}

#[track_caller]
fn wait_until(folder: &Path, is_done: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !is_done() {
        assert!(Instant::now() < deadline, "{:?} {:?}", middle_of_screen(folder), messages(folder));
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
#[ignore = "needs the graphics packages and Xvfb"]
fn the_window_follows_the_styles_file() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let put = |name, color: &str| {
        fs::write(folder.join(name), json!({ "color": color }).to_string()).unwrap();
    };
    let shows = |color| wait_until(folder, || middle_of_screen(folder) == color);
    let says = |words| wait_until(folder, || messages(folder).iter().any(|m| m.contains(words)));
    fs::write(folder.join("square"), square([255; 3], 0)).unwrap();
    put("style", "color('#f00')");
    let _window = open_window(folder);
    shows([255, 0, 0]);

    // In place and at the same length, and then by a rename.
    put("style", "color('#0f0')");
    shows([0, 255, 0]);
    put("new", "color('#00f')");
    fs::rename(folder.join("new"), folder.join("style")).unwrap();
    shows([0, 0, 255]);

    put("style", "color('red'");
    says("style: color, column 12: ");
    fs::remove_file(folder.join("style")).unwrap();
    says("cannot read style");
    assert_eq!(middle_of_screen(folder), [0, 0, 255]);

    put("style", "fract(${tiles3d_tileset_time} / 400) < 0.5 ? color('cyan') : color('yellow')");
    for color in [[0, 255, 255], [255, 255, 0], [0, 255, 255]] {
        shows(color);
    }
    let messages = messages(folder);
    let stays = |message: &String| message.ends_with("(the last good style stays)");
    assert!(messages.len() == 2 && messages.iter().all(stays), "{messages:?}");
}
