//! A host with worker threads, whose clock races ahead whenever they have nothing to do.

use std::collections::HashMap;
use std::fmt;
use std::net::{Shutdown, TcpStream};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use pnts::ffi::PNTS_OK;
use pnts::ffi::stream::*;
use pnts::ffi::tileset::pnts_camera;

use crate::api::{Mesh, Options, Problem, Step, Stream, Task};
use crate::client;
use crate::server::Server;

const WORKERS: usize = 4;
/// After so many, a stream is taken to be stuck.
pub const MAX_FRAMES: usize = 200_000;

/// The meshes of a host, which checks that each step names only those that it may.
#[derive(Default)]
pub struct Gpu(HashMap<pnts_mesh_id, Mesh>);

impl Gpu {
    pub fn apply(&mut self, step: &mut Step) {
        for (id, mesh) in step.added.drain(..) {
            assert!(self.0.insert(id, mesh).is_none(), "mesh {id} was added twice");
        }
        assert!(step.removed.iter().all(|id| self.0.remove(id).is_some()));
        let bytes: usize = step.draws.iter().map(|draw| self.0[&draw.mesh].vertices.len()).sum();
        assert_eq!(bytes as u64, 16 * step.state.points);
    }

    pub fn picture(&self, step: &Step) -> Picture {
        let drawn = step.draws.iter().map(|draw| Drawn {
            vertices: self.0[&draw.mesh].vertices.clone(),
            matrix: draw.matrix.map(f64::to_bits),
        });
        let mut meshes: Vec<_> = drawn.collect();
        meshes.sort();
        let pnts_step { phase, failed_count, anchor, .. } = step.state;
        Picture { phase, failed_count, anchor, meshes }
    }
}

/// What is on screen, without the ids and the order, which depend on when files came.
#[derive(Debug, PartialEq)]
pub struct Picture {
    pub phase: pnts_phase,
    pub failed_count: u32,
    pub anchor: [f64; 3],
    pub meshes: Vec<Drawn>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Drawn {
    vertices: Vec<u8>,
    matrix: [u64; 16],
}

impl fmt::Debug for Drawn {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [.., x, y, z, _] = self.matrix.map(f64::from_bits);
        let (points, sum) = (self.vertices.len() / 16, crc32fast::hash(&self.vertices));
        write!(f, "{points} points ({sum:08x}) at {x} {y} {z}")
    }
}

type Work = Box<dyn FnOnce() + Send>;

pub struct Host {
    pub stream: Arc<Stream>,
    /// The only addresses that it connects to.
    origins: Vec<String>,
    queue: Sender<(pnts_task_id, Work)>,
    done: Receiver<(pnts_task_id, thread::Result<()>)>,
    /// The tasks that the workers have, and the sockets of those that are requests.
    running: HashMap<pnts_task_id, Option<Arc<TcpStream>>>,
    gpu: Gpu,
    pub seconds: f64,
    pub cameras: Vec<pnts_camera>,
    pub step: Step,
    /// The problems of all steps, less the warnings.
    pub failures: Vec<Problem>,
    /// Every mesh's name and every problem's message.
    pub texts: Vec<String>,
}

impl Host {
    pub fn open(location: &str, options: &Options, servers: &[&Server]) -> Self {
        let ((queue, tasks), (finished, done)) = (mpsc::channel(), mpsc::channel());
        let tasks = Arc::new(Mutex::new(tasks));
        for _ in 0..WORKERS {
            let (tasks, finished) = (tasks.clone(), finished.clone());
            let next = move || -> Option<(_, Work)> { tasks.lock().unwrap().recv().ok() };
            thread::spawn(move || {
                while let Some((id, work)) = next() {
                    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
                    finished.send((id, outcome)).ok();
                }
            });
        }
        Self {
            stream: Arc::new(Stream::open(location, options)),
            origins: servers.iter().map(|server| server.url("")).collect(),
            queue,
            done,
            running: HashMap::new(),
            gpu: Gpu::default(),
            seconds: 0.0,
            cameras: Vec::new(),
            step: Step::default(),
            failures: Vec::new(),
            texts: Vec::new(),
        }
    }

    pub fn on_disk(path: &Path) -> Self {
        let options = Options { flags: PNTS_STREAM_ALLOW_OUTSIDE_FILES, ..Options::default() };
        Self::open(path.to_str().unwrap(), &options, &[])
    }

    pub fn on(server: &Server, path: &str) -> Self {
        Self::open(&server.url(path), &Options::default(), &[server])
    }

    pub fn frame(&mut self) {
        // A slow machine must not look like a slow server, so the clock crawls while work is done.
        self.seconds += if self.running.is_empty() { 0.125 } else { 0.001 };
        let mut step = self.stream.update(&self.cameras, self.seconds);
        self.texts.extend(step.added.iter().map(|(_, mesh)| mesh.name.clone()));
        self.texts.extend(step.problems.iter().map(|problem| problem.message.clone()));
        self.failures.extend(step.problems.drain(..).filter(|problem| problem.status != PNTS_OK));
        self.gpu.apply(&mut step);
        step.tasks.drain(..).for_each(|task| self.start(task));
        // The worker answers a cancelled request all the same.
        for socket in step.cancels.iter().filter_map(|id| self.running.get(id)?.as_ref()) {
            socket.shutdown(Shutdown::Both).ok();
        }
        self.step = step;

        let wait = Duration::from_millis(if self.running.is_empty() { 0 } else { 5 });
        for (id, outcome) in self.done.recv_timeout(wait).into_iter().chain(self.done.try_iter()) {
            outcome.expect("a worker panicked");
            self.running.remove(&id);
        }
    }

    fn start(&mut self, task: Task) {
        let stream = self.stream.clone();
        let (id, socket, work): (_, _, Work) = match task {
            Task::Job(id) => (id, None, Box::new(move || stream.work(id))),
            Task::Request { id, url, authorization } => {
                let origin = self.origins.iter().find(|origin| url.starts_with(*origin));
                let slash =
                    origin.unwrap_or_else(|| panic!("{url} is on no test server")).len() - 1;
                let socket = Arc::new(TcpStream::connect(&url["http://".len()..slash]).unwrap());
                let shared = socket.clone();
                let work = move || {
                    let reply = client::get(&shared, &url[slash..], authorization.as_deref());
                    stream.respond(id, &reply.unwrap_or_default());
                };
                (id, Some(socket), Box::new(work))
            }
        };
        assert!(self.running.insert(id, socket).is_none(), "task {id} was listed twice");
        self.queue.send((id, work)).unwrap();
    }

    #[track_caller]
    pub fn run_until(&mut self, is_done: impl Fn(&pnts_step) -> bool) {
        for _ in 0..MAX_FRAMES {
            self.frame();
            if is_done(&self.step.state) {
                return;
            }
        }
        panic!("stuck at {:?}: {:?}", self.step.state, self.failures);
    }

    /// Runs until the stream has found its points or has failed.
    #[track_caller]
    pub fn place(&mut self) {
        self.run_until(|step| {
            step.flags & PNTS_STEP_PLACED != 0 || step.phase == PNTS_PHASE_FAILED
        });
    }

    /// Aims the camera down at the points, from so many times their size.
    #[track_caller]
    pub fn aim(&mut self, distance: f64, flags: u32) {
        self.place();
        let pnts_step { min, max, .. } = self.step.state;
        let size = (0..3).map(|k| max[k] - min[k]).fold(1.0, f64::max);
        let [x, y] = [0, 1].map(|k| (min[k] + max[k]) / 2.0);
        self.cameras = vec![pnts_camera { flags, ..above([x, y, max[2] + distance * size]) }];
    }

    /// Waits out any outage, and returns the last picture.
    #[track_caller]
    pub fn finish(&mut self) -> Picture {
        self.run_until(|step| [PNTS_PHASE_FINAL, PNTS_PHASE_FAILED].contains(&step.phase));
        self.gpu.picture(&self.step)
    }

    /// The picture of all the finest tiles.
    #[track_caller]
    pub fn see_all(&mut self) -> Picture {
        self.aim(2.0, pnts::ffi::tileset::PNTS_CAMERA_FULL_DETAIL);
        self.finish()
    }
}

/// Looks straight down through a right angle.
pub fn above(position: [f64; 3]) -> pnts_camera {
    pnts_camera {
        position,
        direction: [0.0, 0.0, -1.0],
        up: [0.0, 1.0, 0.0],
        vertical_fov: std::f64::consts::FRAC_PI_2,
        viewport_width: 1000,
        viewport_height: 1000,
        ..Default::default()
    }
}
