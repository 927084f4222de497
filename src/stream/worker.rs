//! Where the host's threads pick up tasks and leave their outcomes.

use std::collections::{BTreeMap, VecDeque};
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::id::TaskId;
use super::load::Target;
use super::look::Look;
use super::memory::Landing;
use super::options::StreamOptions;
use super::spares::Spares;
use super::task::{Outcome, Task};
use crate::base::{Result, ensure, error};

/// What became of a request.
#[derive(Clone, Copy)]
#[must_use]
pub struct Reply<'a> {
    pub(super) status: u16,
    pub(super) body: &'a [u8],
    pub(super) url: Option<&'a str>,
    pub(super) reason: &'a str,
    pub(super) retry_after: f64,
    pub(super) no_retry: bool,
}

impl<'a> Reply<'a> {
    /// The HTTP status, or 0 if no whole reply came, and the body, gzipped or not.
    pub fn new(status: u16, body: &'a [u8]) -> Self {
        Self { status, body, url: None, reason: "", retry_after: 0.0, no_retry: false }
    }

    /// The URL that answered, if you followed redirects. If you leave a redirect to the stream, its
    /// Location header.
    pub fn url(self, url: &'a str) -> Self {
        Self { url: Some(url).filter(|url| !url.is_empty()), ..self }
    }

    /// For a status of 0, your HTTP client's reason, for the problem's message.
    pub fn reason(self, reason: &'a str) -> Self {
        Self { reason, ..self }
    }

    /// The seconds of a Retry-After header.
    pub fn retry_after(self, retry_after: f64) -> Self {
        Self { retry_after, ..self }
    }

    /// Says that another try would fail in the same way, as for a bad certificate.
    pub fn no_retry(self, no_retry: bool) -> Self {
        Self { no_retry, ..self }
    }
}

/// Leaves out the URL, which may hold credentials.
impl fmt::Debug for Reply<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Reply({}, {} bytes)", self.status, self.body.len())
    }
}

/// Answers a stream's requests and does its jobs, on any thread. A clone is another handle to the
/// same stream, and may outlive it.
///
/// A task that is answered twice, late or after a cancel is ignored. The calls fail only for an id
/// that the stream did not give for that purpose: a fault in a file is a problem of a later step.
#[derive(Clone)]
pub struct Worker(Arc<Shared>);

struct Shared {
    options: StreamOptions,
    spares: Spares,
    landing: Landing,
    /// Neither is held while a task is done.
    look: Mutex<Look>,
    board: Mutex<Board>,
}

#[derive(Default)]
struct Board {
    issued: u64,
    open: BTreeMap<TaskId, Task>,
    done: VecDeque<(Target, Outcome)>,
}

impl Worker {
    pub(super) fn new(options: StreamOptions) -> Self {
        let landing = Landing::new(options.max_memory);
        Self(Arc::new(Shared {
            options,
            landing,
            spares: Spares::default(),
            look: Mutex::default(),
            board: Mutex::default(),
        }))
    }

    /// Answers a request, and decodes the reply.
    pub fn respond(&self, request: TaskId, reply: &Reply<'_>) -> Result<()> {
        self.run(request, Some(reply))
    }

    /// Does a job: it reads a local file or a data URI, or styles points and makes vertices.
    pub fn work(&self, job: TaskId) -> Result<()> {
        self.run(job, None)
    }

    fn run(&self, id: TaskId, reply: Option<&Reply<'_>>) -> Result<()> {
        let (mut board, number) = (self.board(), id.to_bits());
        ensure!(number <= board.issued, InvalidArgument, "the stream has no task {number}");
        let Some(is_request) = board.open.get(&id).map(|task| task.is_request) else {
            return Ok(());
        };
        let (name, call) =
            if is_request { ("request", "respond to it") } else { ("job", "work on it") };
        ensure!(
            is_request == reply.is_some(),
            InvalidArgument,
            "task {number} is a {name}, so {call}"
        );
        let Some(task) = board.open.remove(&id) else { return Ok(()) };
        drop(board);
        let mut delivery = Delivery { worker: self, target: task.target, outcome: None };
        delivery.outcome = Some(task.run(reply, self));
        Ok(())
    }

    fn board(&self) -> MutexGuard<'_, Board> {
        self.0.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn options(&self) -> &StreamOptions {
        &self.0.options
    }

    /// A task asks for it as late as it can, since a request may have been made long before.
    pub(super) fn look(&self) -> Look {
        self.0.look.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(super) fn set_look(&self, look: Look) {
        *self.0.look.lock().unwrap_or_else(PoisonError::into_inner) = look;
    }

    pub(super) fn spares(&self) -> &Spares {
        &self.0.spares
    }

    pub(super) fn landing(&self) -> &Landing {
        &self.0.landing
    }

    pub(super) fn post(&self, task: Task) -> TaskId {
        let mut board = self.board();
        let id = TaskId::next(&mut board.issued);
        board.open.insert(id, task);
        id
    }

    /// False if a thread has taken the task, whose outcome will then come.
    pub(super) fn withdraw(&self, id: TaskId) -> bool {
        let task = self.board().open.remove(&id);
        task.is_some()
    }

    pub(super) fn withdraw_all(&self) {
        let mut board = self.board();
        let left = (std::mem::take(&mut board.open), std::mem::take(&mut board.done));
        drop(board);
        drop(left);
    }

    /// The outcome that has waited longest.
    pub(super) fn collect(&self) -> Option<(Target, Outcome)> {
        self.board().done.pop_front()
    }
}

impl fmt::Debug for Worker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Worker").finish_non_exhaustive()
    }
}

/// Leaves an outcome even after a panic, or the stream would wait for ever.
struct Delivery<'w> {
    worker: &'w Worker,
    target: Target,
    outcome: Option<Outcome>,
}

impl Drop for Delivery<'_> {
    fn drop(&mut self) {
        let panicked = || Outcome::Fault(error!(Internal, "internal error: pnts panicked"));
        let outcome = self.outcome.take().unwrap_or_else(panicked);
        self.worker.board().done.push_back((self.target, outcome));
    }
}
