//! Every call on one stream at once. `scripts/platforms threads` runs this under ThreadSanitizer.
//!
//! Replies come straight from disk, and the threads share little but the stream, because each
//! socket or lock of the test's own would order them, and so hide a race.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

use pnts::ffi::pnts_ray;
use pnts::ffi::stream::*;
use pnts::ffi::tileset::pnts_camera;

use crate::api::{Options, Step, Stream, Task};
use crate::client::Reply;
use crate::host::{Gpu, Host, MAX_FRAMES, Picture, above};
use crate::scenes;
use crate::trees::square;

const SITE: &str = "http://host.test/";
const WORKERS: usize = 3;
const VISITS: usize = 100;
/// Room for a few of the 16 external tilesets and their tiles.
const MAX_MEMORY: u64 = 250_000;
const MAX_TREE_MEMORY: u64 = 40_000;

/// Does each task that it is given, even one that has been cancelled or done by another worker.
fn work(stream: &Stream, folder: &Path, tasks: Receiver<Task>, backlog: &AtomicUsize) {
    for task in tasks {
        match task {
            Task::Job(id) => stream.work(id),
            Task::Request { id, url, .. } => {
                let body = fs::read(folder.join(url.strip_prefix(SITE).unwrap())).unwrap();
                stream.respond(id, &Reply { status: 200, body, ..Reply::default() });
            }
        }
        backlog.fetch_sub(1, Relaxed);
    }
}

/// Picks, and holds the tiles that it hits while their meshes come and go. Returns its hits.
fn pick(stream: &Stream, is_flying: &AtomicBool) -> usize {
    let ray = pnts_ray {
        origin: [0.0, 0.0, 1000.0],
        direction: [0.0, 0.0, -1.0],
        radius: 1000.0,
        ..Default::default()
    };
    let (mut hits, mut held) = (0, HashMap::new());
    while is_flying.load(Relaxed) {
        if let Some(hit) = stream.pick(&ray)
            && let Some(tile) = stream.tile(hit.mesh)
        {
            let [min, max] = tile.bounds();
            assert!(
                (0..3).all(|k| (min[k] - 1e-3..max[k] + 1e-3).contains(&hit.world_position[k]))
            );
            if let Some((earlier, bounds)) = held.insert(hits % 16, (tile, [min, max])) {
                assert_eq!(earlier.bounds(), bounds);
            }
            hits += 1;
        }
        thread::yield_now();
    }
    hits
}

/// Moves the anchor by less than it takes to bring another tile into view.
fn move_anchor(stream: &Stream, is_flying: &AtomicBool) {
    while is_flying.load(Relaxed) {
        stream.set_anchor([fastrand::f64(), fastrand::f64(), 0.0]);
        thread::sleep(Duration::from_micros(500));
    }
    stream.set_anchor([0.0; 3]);
}

/// Changes the style only so often, since on a slow machine no picture becomes final meanwhile.
fn restyle(stream: &Stream, is_flying: &AtomicBool) {
    let styles =
        [Some(r#"{"show": "${POSITION}.x > 0"}"#), Some(r#"{"color": "${COLOR} * 0.5"}"#), None];
    for style in styles.into_iter().cycle().take(100).take_while(|_| is_flying.load(Relaxed)) {
        stream.set_style(style);
        thread::sleep(Duration::from_millis(10));
    }
    stream.set_style(None);
}

/// Sees one tile of the quadtree, and no other.
fn over(tile: &str) -> pnts_camera {
    let ([x, y], half) = square(tile);
    above([x, y, half / 2.0])
}

/// Ends the flight even if it panics, so that the other threads can be joined.
struct Landing<'a>(&'a AtomicBool);

impl Drop for Landing<'_> {
    fn drop(&mut self) {
        self.0.store(false, Relaxed);
    }
}

/// The thread that updates.
struct Pilot<'a> {
    stream: &'a Stream,
    workers: Vec<Sender<Task>>,
    backlog: &'a AtomicUsize,
    random: fastrand::Rng,
    gpu: Gpu,
    seconds: f64,
    /// The requests of a glance, which no worker gets until the view has moved on.
    withheld: Vec<Task>,
    tally: Tally,
}

#[derive(Debug, Default)]
struct Tally {
    cancels: usize,
    removals: usize,
    /// How often each URL was asked for by a view that stayed.
    fetches: HashMap<String, usize>,
}

impl Pilot<'_> {
    /// Gives a task to two workers, who race to do it.
    fn give(&mut self, task: Task) {
        let first = self.random.usize(..WORKERS);
        self.backlog.fetch_add(2, Relaxed);
        self.workers[first].send(task.clone()).unwrap();
        self.workers[(first + 1) % WORKERS].send(task).unwrap();
    }

    fn frame(&mut self, tile: &str, withholds: bool) -> Step {
        self.seconds += if self.backlog.load(Relaxed) == 0 { 0.125 } else { 0.0001 };
        let mut step = self.stream.update(&[over(tile)], self.seconds);
        assert!(step.state.memory <= MAX_MEMORY && step.problems.is_empty(), "{:?}", step.problems);
        self.gpu.apply(&mut step);
        self.tally.cancels += step.cancels.len();
        self.tally.removals += step.removed.len();
        for task in step.tasks.drain(..) {
            match task {
                Task::Request { .. } if withholds => self.withheld.push(task),
                Task::Request { ref url, .. } => {
                    *self.tally.fetches.entry(url.clone()).or_default() += 1;
                    self.give(task);
                }
                Task::Job(_) => self.give(task),
            }
        }
        thread::sleep(Duration::from_micros(self.random.u64(..200)));
        step
    }

    /// Glances at one tile, which starts requests that go stale, and then stays over another.
    fn visit(&mut self, glance: &str, stay: &str) -> Picture {
        self.frame(glance, true);
        self.frame(stay, false);
        std::mem::take(&mut self.withheld).into_iter().for_each(|task| self.give(task));
        let mut steps = (0..MAX_FRAMES).map(|_| self.frame(stay, false));
        let last = steps.find(|step| step.state.phase == PNTS_PHASE_FINAL);
        self.gpu.picture(&last.expect("the stream is stuck"))
    }
}

/// Flies from leaf to leaf amid all the other threads, and must end in a calm host's picture.
fn fly(location: &str, folder: &Path) -> Tally {
    let roomy = Options { flags: PNTS_STREAM_LOCAL, ..Options::default() };
    let tight = Options { max_memory: MAX_MEMORY, max_tree_memory: MAX_TREE_MEMORY, ..roomy };
    let mut calm = Host::open(folder.join("external.json").to_str().unwrap(), &roomy, &[]);
    calm.stream.set_anchor([0.0; 3]);
    calm.cameras = vec![over("r000")];

    let stream = &Stream::open(location, &tight);
    let (backlog, is_flying) = (&AtomicUsize::new(0), &AtomicBool::new(true));
    stream.set_anchor([0.0; 3]);
    thread::scope(|scope| {
        let landing = Landing(is_flying);
        let pickers = [(); 2].map(|_| scope.spawn(|| pick(stream, is_flying)));
        let changers =
            [move_anchor, restyle].map(|change| scope.spawn(move || change(stream, is_flying)));
        let workers = (0..WORKERS).map(|_| {
            let (worker, tasks) = mpsc::channel();
            scope.spawn(move || work(stream, folder, tasks, backlog));
            worker
        });
        let mut pilot = Pilot {
            stream,
            workers: workers.collect(),
            backlog,
            random: fastrand::Rng::with_seed(1),
            gpu: Gpu::default(),
            seconds: 0.0,
            withheld: Vec::new(),
            tally: Tally::default(),
        };
        let mut route = fastrand::Rng::with_seed(2);
        let mut leaf = || format!("r{}{}{}", route.u8(..4), route.u8(..4), route.u8(..4));
        for _ in 0..VISITS {
            assert_eq!(pilot.visit(&leaf(), &leaf()).meshes.len(), 1);
        }
        drop(landing);
        changers.into_iter().for_each(|changer| changer.join().unwrap());
        assert!(pickers.map(|picker| picker.join().unwrap()).iter().sum::<usize>() > 0);
        assert_eq!(pilot.visit("r333", "r000"), calm.finish());
        pilot.tally
    })
}

#[test]
fn replies_race_with_every_other_call() {
    let tally = fly(&format!("{SITE}external.json"), scenes::write().path());
    let was_freed = |(url, &count): (&String, &usize)| url.ends_with(".json") && count > 1;
    assert!(tally.fetches.iter().any(was_freed), "no external tileset was freed: {tally:?}");
    assert!(tally.cancels > 0 && tally.removals > 0, "{tally:?}");
}

#[test]
fn jobs_race_with_every_other_call() {
    let folder = scenes::write();
    let tally = fly(folder.path().join("external.json").to_str().unwrap(), folder.path());
    assert!(tally.removals > 0, "{tally:?}");
}
