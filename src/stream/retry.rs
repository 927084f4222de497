//! When to ask again: for one file, for a server that fails them all, and over a slow link.

use super::access::Origin;
use super::id::scramble;

/// The waits between tries double from the first to the longest, in seconds.
const FIRST_WAIT: f64 = 0.5;
const LONGEST_WAIT: f64 = 8.0;
/// Failures that go on for so long are an outage. That takes five tries.
const LASTING: f64 = 7.5;
/// A server that is down gets one request in so long.
const PROBE_INTERVAL: f64 = 2.0;
const LONGEST_RETRY_AFTER: f64 = 300.0;
/// The least time that a request gets.
pub(super) const TIME_OUT: f64 = 30.0;
const LONGEST_TIME_OUT: f64 = 960.0;
/// A slow link still gets so many requests at once, so that one which hangs holds up no others.
const LEAST_WINDOW: u32 = 4;

/// The failures of one file.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Retry {
    pub failures: u32,
    first: f64,
    pub is_lasting: bool,
    /// When it may be tried next.
    pub due: f64,
}

impl Retry {
    /// `seed` spreads the waits by up to a quarter, so that what failed together does not return so.
    pub fn fail(&mut self, now: f64, seed: u64) {
        if self.failures == 0 {
            self.first = now;
        }
        let jitter = 1.0 + (scramble(seed) % 256) as f64 / 1024.0;
        self.due = now + (FIRST_WAIT * self.doubling()).min(LONGEST_WAIT) * jitter;
        (self.failures, self.is_lasting) = (self.failures + 1, now - self.first >= LASTING);
    }

    fn doubling(&self) -> f64 {
        f64::from(1 << self.failures.min(16))
    }
}

/// How many requests the link can carry at once, and how long each may take. Requests that share a slow
/// link would otherwise all be cancelled just before they were done, again and again.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    pub window: u32,
    max_requests: u32,
    time_out: f64,
}

impl Pace {
    pub fn new(max_requests: u32) -> Self {
        Self { window: max_requests, max_requests, time_out: TIME_OUT }
    }

    /// The seconds to give a request.
    pub fn time_out(&self, retry: &Retry) -> f64 {
        (TIME_OUT * retry.doubling()).max(self.time_out).min(LONGEST_TIME_OUT)
    }

    pub fn note_reply(&mut self, seconds: f64) {
        self.time_out = (4.0 * seconds).max(0.875 * self.time_out).max(TIME_OUT);
        let is_quick = 4.0 * seconds < TIME_OUT;
        self.window = self.window.saturating_add(is_quick.into()).min(self.max_requests);
    }

    /// For a request that was given so many seconds in vain.
    pub fn note_time_out(&mut self, seconds: f64) {
        self.time_out = self.time_out.max(2.0 * seconds);
        self.window = (self.window / 2).max(LEAST_WINDOW).min(self.max_requests);
    }
}

/// A server that has only failed since some time.
#[derive(Debug)]
struct Ailing {
    origin: Origin,
    since: f64,
    is_down: bool,
    /// It has asked to be left alone until then.
    paused_until: f64,
    next_probe: f64,
}

/// What may be asked of a server.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Gate {
    Open,
    /// One request, to see whether it is back.
    Probe,
    Shut,
}

#[derive(Debug, Default)]
pub(super) struct Servers(Vec<Ailing>);

impl Servers {
    fn find(&self, origin: &Origin) -> Option<usize> {
        self.0.iter().position(|server| server.origin == *origin)
    }

    pub fn is_down(&self, origin: &Origin) -> bool {
        self.find(origin).is_some_and(|index| self.0[index].is_down)
    }

    pub fn gate(&self, origin: &Origin, now: f64) -> Gate {
        match self.find(origin).map(|index| &self.0[index]) {
            Some(server) if now < server.paused_until.max(server.next_probe) => Gate::Shut,
            Some(server) if server.is_down => Gate::Probe,
            _ => Gate::Open,
        }
    }

    pub fn probe(&mut self, origin: &Origin, now: f64) {
        if let Some(index) = self.find(origin) {
            self.0[index].next_probe = now + PROBE_INTERVAL;
        }
    }

    pub fn fail(&mut self, origin: &Origin, now: f64, retry_after: f64) {
        let index = self.find(origin).unwrap_or_else(|| {
            let origin = origin.clone();
            self.0.push(Ailing {
                origin,
                since: now,
                is_down: false,
                paused_until: 0.0,
                next_probe: 0.0,
            });
            self.0.len() - 1
        });
        let server = &mut self.0[index];
        if retry_after > 0.0 {
            server.paused_until =
                server.paused_until.max(now + retry_after.min(LONGEST_RETRY_AFTER));
        }
        server.is_down |= now.max(server.paused_until) - server.since >= LASTING;
    }

    /// True if the server was down.
    pub fn succeed(&mut self, origin: &Origin, now: f64) -> bool {
        // A request from before a pause does not end it.
        let index = self.find(origin).filter(|&index| now >= self.0[index].paused_until);
        index.is_some_and(|index| self.0.swap_remove(index).is_down)
    }
}
