//! A host that checks every step, and a network in which a test decides each answer.

use std::collections::{BTreeMap, BTreeSet};

use pnts::stream::{
    MeshDraw, MeshId, Phase, Placement, Problem, Reply, Request, Stream, StreamOptions, TaskId,
};
use pnts::tileset::Camera;

pub const URL: &str = "https://host.test/r.json";
pub const FRAME: f64 = 1.0 / 32.0;

#[derive(Clone, Default)]
pub struct Answer {
    pub status: u16,
    pub body: Vec<u8>,
    pub url: String,
    pub retry_after: f64,
    /// In frames.
    pub delay: u32,
}

impl Answer {
    pub fn ok(body: impl Into<Vec<u8>>) -> Self {
        Self { body: body.into(), ..Self::status(200) }
    }

    pub fn status(status: u16) -> Self {
        Self { status, ..Self::default() }
    }

    pub fn redirect(to: &str) -> Self {
        Self { url: to.into(), ..Self::status(302) }
    }

    pub fn after(self, delay: u32) -> Self {
        Self { delay, ..self }
    }
}

/// The last part of a URL's path.
pub fn name_of(url: &str) -> &str {
    url.split('?').next().unwrap().rsplit('/').next().unwrap()
}

pub struct Uploaded {
    pub name: String,
    pub count: usize,
    pub size: usize,
    /// Empty unless the host keeps them.
    pub vertices: Vec<u8>,
    pub bounds: pnts::Bounds,
}

/// What the latest step said.
#[derive(Default)]
pub struct Status {
    pub phase: Phase,
    pub placement: Option<Placement>,
    pub draws: Vec<MeshDraw>,
    pub added: usize,
    pub points: u64,
    pub memory: u64,
    pub progress: f64,
    pub failed_count: u32,
    pub limited_by_memory: bool,
    pub attributions: Vec<(String, bool)>,
}

pub type Network = Box<dyn FnMut(&Request) -> Answer>;

pub struct Host {
    pub stream: Stream,
    pub network: Network,
    pub frames: u32,
    /// In seconds.
    pub frame_time: f64,
    pub time: f64,
    /// Whether it keeps vertices and logs.
    pub keeps: bool,
    pub meshes: BTreeMap<MeshId, Uploaded>,
    pub flying: Vec<(u32, TaskId, Answer)>,
    pub requests: Vec<(f64, Request)>,
    pub cancels: usize,
    pub problems: Vec<Problem>,
    pub status: Status,
}

impl Host {
    pub fn new(network: impl FnMut(&Request) -> Answer + 'static) -> Self {
        Self::with(URL, &StreamOptions::new(), network)
    }

    /// One whose frame is the tileset's world, and that therefore makes no survey.
    pub fn anchored(
        options: &StreamOptions,
        network: impl FnMut(&Request) -> Answer + 'static,
    ) -> Self {
        let mut host = Self::with(URL, options, network);
        host.stream.set_anchor([0.0; 3]).unwrap();
        host
    }

    pub fn local(path: impl AsRef<std::path::Path>, options: &StreamOptions) -> Self {
        Self::with(path.as_ref().to_str().unwrap(), options, |request| panic!("{request:?}"))
    }

    pub fn with(
        location: &str,
        options: &StreamOptions,
        network: impl FnMut(&Request) -> Answer + 'static,
    ) -> Self {
        Self {
            stream: Stream::open_with(location, options).unwrap(),
            network: Box::new(network),
            frames: 0,
            frame_time: FRAME,
            time: 1000.0,
            keeps: true,
            meshes: BTreeMap::new(),
            flying: Vec::new(),
            requests: Vec::new(),
            cancels: 0,
            problems: Vec::new(),
            status: Status::default(),
        }
    }

    pub fn frame(&mut self, cameras: &[Camera]) -> Phase {
        (self.frames, self.time) = (self.frames + 1, self.time + self.frame_time);
        let worker = self.stream.worker();
        let step = self.stream.update(cameras, self.time).unwrap();
        for id in &step.cancels {
            let index = self.flying.iter().position(|(_, flying, _)| flying == id);
            let (_, id, answer) = self.flying.remove(index.expect("cancelled, but not under way"));
            // The reply was already on its way.
            worker.respond(id, &Reply::new(200, &answer.body)).unwrap();
            self.cancels += 1;
        }
        for request in &step.requests {
            let answer = (self.network)(request);
            self.flying.push((self.frames.saturating_add(answer.delay), request.id, answer));
            self.requests.extend(self.keeps.then(|| (self.time, request.clone())));
        }
        for id in &step.removed {
            assert!(self.meshes.remove(id).is_some(), "removed, but never added");
        }
        for mesh in &step.added {
            let vertices = if self.keeps { mesh.vertices().into() } else { Vec::new() };
            let (name, count, size) =
                (name_of(mesh.name()).into(), mesh.count, mesh.vertices().len());
            let uploaded = Uploaded { name, count, size, vertices, bounds: mesh.bounds };
            assert!(self.meshes.insert(mesh.id, uploaded).is_none(), "added twice");
        }
        let points = step.draws.iter().map(|draw| self.meshes[&draw.mesh].count as u64);
        assert_eq!(points.sum::<u64>(), step.points);
        assert!((0.0..=1.0).contains(&step.progress));
        self.problems.extend(step.problems.iter().cloned());
        let credits = step.attributions.iter().map(|it| (it.html().into(), it.collapsible));
        self.status = Status {
            phase: step.phase,
            placement: step.placement,
            draws: step.draws.clone(),
            added: step.added.len(),
            points: step.points,
            memory: step.memory,
            progress: step.progress,
            failed_count: step.failed_count,
            limited_by_memory: step.limited_by_memory,
            attributions: credits.collect(),
        };

        step.jobs.iter().for_each(|&job| worker.work(job).unwrap());
        for (_, id, answer) in self.flying.extract_if(.., |(due, ..)| *due <= self.frames) {
            let reply = Reply::new(answer.status, &answer.body).url(&answer.url);
            worker.respond(id, &reply.retry_after(answer.retry_after)).unwrap();
            worker.respond(id, &Reply::new(404, b"and again")).unwrap();
        }
        step.phase
    }

    pub fn settle(&mut self, camera: &Camera) -> Phase {
        self.settle_all(&[*camera])
    }

    pub fn settle_all(&mut self, cameras: &[Camera]) -> Phase {
        let phases = std::iter::repeat_with(|| self.frame(cameras)).take(20_000);
        { phases }.find(|&phase| phase != Phase::Loading).expect("the stream never settles")
    }

    pub fn wait(&mut self, camera: &Camera, seconds: f64) {
        (0..(seconds / self.frame_time) as u32).for_each(|_| _ = self.frame(&[*camera]));
    }

    pub fn drawn(&self) -> BTreeSet<String> {
        self.status.draws.iter().map(|draw| self.meshes[&draw.mesh].name.clone()).collect()
    }

    /// The times at which a file has been asked for.
    pub fn asked(&self, name: &str) -> Vec<f64> {
        self.requests
            .iter()
            .filter(|(_, it)| name_of(it.url()) == name)
            .map(|(time, _)| *time)
            .collect()
    }

    /// The drawn points in the host's frame, for vertices that start with three floats.
    pub fn points(&self) -> Vec<[f64; 3]> {
        let mut points = Vec::new();
        for MeshDraw { mesh, matrix, .. } in &self.status.draws {
            let Uploaded { vertices, count, .. } = &self.meshes[mesh];
            points.extend(vertices.chunks(vertices.len() / count).map(|vertex| {
                let position: [f32; 3] = bytemuck::pod_read_unaligned(&vertex[..12]);
                transformed(matrix, position.map(f64::from))
            }));
        }
        points
    }

    /// The only problem has all these words.
    #[track_caller]
    pub fn assert_problem(&self, words: &[&str]) -> &Problem {
        let [problem] = &self.problems[..] else { panic!("{words:?}: {:#?}", self.problems) };
        assert!(words.iter().all(|word| problem.message().contains(word)), "{words:?}: {problem}");
        problem
    }
}

pub fn transformed(matrix: &[f64; 16], [x, y, z]: [f64; 3]) -> [f64; 3] {
    [0, 1, 2]
        .map(|row| matrix[row] * x + matrix[4 + row] * y + matrix[8 + row] * z + matrix[12 + row])
}

pub fn set(names: &str) -> BTreeSet<String> {
    names.split_whitespace().map(String::from).collect()
}

#[track_caller]
pub fn assert_near(found: [f64; 3], expected: [f64; 3], tolerance: f64) {
    assert!(
        (0..3).all(|axis| (found[axis] - expected[axis]).abs() <= tolerance),
        "{found:?}, not {expected:?}"
    );
}
