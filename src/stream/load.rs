//! One file, from the first request to its last try.

use std::sync::Arc;

use super::access::Origin;
use super::decode::Clouds;
use super::id::TaskId;
use super::retry::Retry;
use crate::base::{Error, Result};
use crate::tileset::ContentId;

/// A body that ends early is asked for so many times, since the file itself may be like that.
const TRIES_IF_CUT: u32 = 4;

/// What a load is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Target {
    /// The location, and then the tileset that an endpoint names.
    Root,
    /// The endpoint again, for a new token.
    Token,
    Content(ContentId),
    /// New meshes of a content that has loaded. This is a task without a load.
    Restyle(ContentId),
}

/// Who gets a file: the host, or the library on one of the host's threads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Route {
    Request,
    Job,
}

/// A file that has come, and those that it has named. Only glTF names any.
#[derive(Clone)]
pub(super) struct Parcel {
    pub bytes: Arc<Vec<u8>>,
    /// Where it came from in the end.
    pub url: String,
    pub others: Vec<Other>,
}

/// A URI as a glTF spells it, and its file.
pub(super) type Other = (String, Result<Arc<Vec<u8>>>);

/// What a load does next.
#[derive(Clone)]
pub(super) enum Stage {
    Fetch,
    /// The reference, and the URL that it resolves to.
    FetchOther(Parcel, String, String),
    Decode(Parcel),
    /// The tiles have been opened, and wait for a frame to make vertices in, or have a new look.
    Build(Arc<Clouds>),
}

/// A task that is with the host.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub task: TaskId,
    /// When it started, and the seconds that it may take.
    pub start: f64,
    pub time_out: f64,
    /// It asks whether a server is back, while longer tries take up the link.
    pub is_short_probe: bool,
    /// The number of the token that it was sent with.
    pub lease: u32,
}

pub(super) struct Load {
    pub uri: String,
    /// That of its own file.
    pub route: Route,
    stage: Stage,
    /// Where redirects have led, and how many there were.
    redirect: Option<(String, u32)>,
    /// That of [`Self::url`].
    pub origin: Origin,
    /// The bytes that it took when it last loaded.
    pub size: Option<u64>,
    pub run: Option<Run>,
    pub retry: Retry,
    pub cuts: u32,
    /// How often it has had a 401. `doubt` is the latest, while it is not clear whether the token
    /// has expired or this file is forbidden.
    pub refusals: u32,
    pub doubt: Option<(u32, Error)>,
}

impl Load {
    pub fn new(uri: String, route: Route) -> Self {
        Self {
            origin: if route == Route::Request { Origin::of(&uri) } else { Origin::default() },
            uri,
            route,
            stage: Stage::Fetch,
            redirect: None,
            size: None,
            run: None,
            retry: Retry::default(),
            cuts: 0,
            refusals: 0,
            doubt: None,
        }
    }

    pub fn stage(&self) -> &Stage {
        &self.stage
    }

    pub fn set_stage(&mut self, stage: Stage) {
        self.stage = stage;
        self.redirect_to(None);
    }

    /// `None` starts again from the file's own URL.
    pub fn redirect_to(&mut self, url: Option<String>) {
        self.redirect = url.map(|url| (url, self.redirects() + 1));
        if self.is_request() {
            self.origin = Origin::of(self.url());
        }
    }

    /// Takes the file that a glTF has named, or the reason that it cannot be had.
    pub fn add_other(&mut self, file: Result<Arc<Vec<u8>>>) {
        if let Stage::FetchOther(mut parcel, reference, _) = self.stage.clone() {
            parcel.others.push((reference, file));
            self.set_stage(Stage::Decode(parcel));
        }
    }

    pub fn redirects(&self) -> u32 {
        self.redirect.as_ref().map_or(0, |(_, count)| *count)
    }

    /// What the next request asks for.
    pub fn url(&self) -> &str {
        match (&self.redirect, &self.stage) {
            (Some((url, _)), _) | (None, Stage::FetchOther(_, _, url)) => url,
            _ => &self.uri,
        }
    }

    /// Whether its next task is a request.
    pub fn is_request(&self) -> bool {
        match self.stage {
            Stage::Fetch => self.route == Route::Request,
            Stage::FetchOther(..) => true,
            Stage::Decode(_) | Stage::Build(_) => false,
        }
    }

    pub fn may_retry_if_cut(&self) -> bool {
        self.route == Route::Request && self.cuts + 1 < TRIES_IF_CUT
    }

    /// The bytes that it holds.
    pub fn footprint(&self) -> u64 {
        let held = match &self.stage {
            Stage::Fetch => 0,
            Stage::FetchOther(parcel, ..) | Stage::Decode(parcel) => parcel.size() as u64,
            Stage::Build(clouds) => clouds.bytes,
        };
        held + (size_of::<Self>() + 2 * self.uri.len()) as u64
    }
}

impl Parcel {
    pub fn size(&self) -> usize {
        size_with(&self.bytes, &self.others)
    }
}

/// The bytes of a file and of those that it has named.
pub(super) fn size_with(file: &[u8], others: &[Other]) -> usize {
    let others = others.iter().filter_map(|(_, file)| file.as_ref().ok());
    file.len() + others.map(|bytes| bytes.len()).sum::<usize>()
}
