//! An HTTP/1.1 server on the loopback address, which serves a folder and misbehaves on demand.
//!
//! Include it by path. It answers one GET for each connection, and stops when it is dropped.

#![allow(dead_code, reason = "each test target uses a part")]

use std::collections::{HashMap, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, BufRead, BufReader, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use flate2::{Compression, write::GzEncoder};
use percent_encoding::percent_decode_str;
use serde_json::json;

/// The token of the mock ion's only user.
pub const USER_TOKEN: &str = "secret-user-token";
/// Every token that the mock ion hands out starts with this.
pub const ASSET_TOKEN: &str = "secret-asset-token";
/// The attribution that must stay on screen. A second one is collapsible.
pub const ATTRIBUTION: &str = "<span>Surveyed by <b>nobody</b></span>";
/// The path of the mock ion's only asset.
pub const ENDPOINT: &str = "v1/assets/1/endpoint";
/// The folder is also served below this path, which is where the weather redirects to.
const MOVED: &str = "moved/";

/// A request as it came, and what was done with it.
#[derive(Clone, Debug)]
pub struct Request {
    /// Decoded, and relative to the folder even after the weather has redirected it.
    pub path: String,
    /// Without the question mark.
    pub query: String,
    pub authorization: Option<String>,
    pub fault: Option<Fault>,
    /// The status that was sent, or 0 for none.
    pub status: u16,
}

/// Something other than the file.
#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    /// This status, with an HTML page.
    Status(u16),
    /// This status, with a Retry-After of so many seconds.
    RetryAfter(u16, u32),
    /// A 302 to this location.
    Redirect(String),
    /// The connection closes with no reply.
    Drop,
    /// No reply, for as long as the client waits.
    Silence,
    /// Half of the body, under the Content-Length of the whole, so that the client can tell.
    Cut,
    /// Half of the body, under the Content-Length of that half, so that only a reader can tell.
    CutUnnoticed,
}

/// Random trouble, all of which passes. The chances are from 0 to 1. What happens to the nth request
/// for a path depends only on the seed, and not on the order in which threads run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Weather {
    pub seed: u64,
    pub max_delay: Duration,
    /// 429 and 5xx, some with Retry-After.
    pub errors: f64,
    pub drops: f64,
    pub cuts: f64,
    pub unnoticed_cuts: f64,
    pub redirects: f64,
    /// It compresses whatever the client accepts, as a bucket of gzipped files does.
    pub gzip: f64,
}

impl Weather {
    /// Some of everything.
    pub fn stormy(seed: u64) -> Self {
        Self {
            seed,
            max_delay: Duration::from_millis(3),
            errors: 0.15,
            drops: 0.05,
            cuts: 0.05,
            unnoticed_cuts: 0.05,
            redirects: 0.15,
            gzip: 0.3,
        }
    }

    fn fault(&self, random: &mut fastrand::Rng, target: &str) -> Option<Fault> {
        let errors = [500, 502, 504].map(Fault::Status).into_iter();
        let errors = errors.chain([Fault::RetryAfter(429, 2), Fault::RetryAfter(503, 1)]);
        let redirects = if target.starts_with(MOVED) { 0.0 } else { self.redirects };
        let faults = [
            (self.errors, random.choice(errors.collect::<Vec<_>>())?),
            (self.drops, Fault::Drop),
            (self.cuts, Fault::Cut),
            (self.unnoticed_cuts, Fault::CutUnnoticed),
            (redirects, Fault::Redirect(format!("/{MOVED}{target}"))),
        ];
        faults.into_iter().find(|(chance, _)| random.f64() < *chance).map(|(_, fault)| fault)
    }
}

/// The access tokens of the mock ion, which its endpoint and its files' server share.
#[derive(Default)]
struct Tokens {
    /// How many more files each may fetch.
    uses_left: HashMap<String, u32>,
    lifetime: u32,
}

impl Tokens {
    fn issue(&mut self) -> String {
        let token = format!("{ASSET_TOKEN}-{}", self.uses_left.len());
        self.uses_left.insert(token.clone(), self.lifetime);
        token
    }

    fn spend(&mut self, token: Option<&str>) -> bool {
        let left = token.and_then(|token| self.uses_left.get_mut(token)).filter(|left| **left > 0);
        left.map(|left| *left -= 1).is_some()
    }
}

#[derive(Default)]
struct State {
    folder: PathBuf,
    weather: Weather,
    outage: bool,
    next: HashMap<String, VecDeque<Fault>>,
    always: HashMap<String, Fault>,
    /// The URL that the endpoint leads to, and the tokens that it issues.
    endpoint: Option<(String, Arc<Mutex<Tokens>>)>,
    /// The tokens that files need.
    guard: Option<Arc<Mutex<Tokens>>>,
    attempts: HashMap<String, u32>,
    log: Vec<Request>,
}

pub struct Server {
    address: SocketAddr,
    state: Arc<Mutex<State>>,
    stopping: Arc<AtomicBool>,
    listener: Option<JoinHandle<()>>,
}

impl Server {
    /// Serves a folder on a free port, without a fault.
    pub fn start(folder: impl AsRef<Path>) -> Self {
        let socket = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let address = socket.local_addr().unwrap();
        let state = State { folder: folder.as_ref().to_owned(), ..State::default() };
        let state = Arc::new(Mutex::new(state));
        let stopping = Arc::new(AtomicBool::new(false));
        let (shared, stop) = (state.clone(), stopping.clone());
        let listener = thread::spawn(move || {
            for client in socket.incoming().take_while(|_| !stop.load(Ordering::SeqCst)).flatten() {
                let state = shared.clone();
                // A client may hang up at any time, which is no fault of the server.
                thread::spawn(move || answer(&state, &client).ok());
            }
        });
        Self { address, state, stopping, listener: Some(listener) }
    }

    /// The URL of a path relative to the folder.
    pub fn url(&self, path: &str) -> String {
        format!("http://{}/{path}", self.address)
    }

    /// Every request so far, in order.
    pub fn log(&self) -> Vec<Request> {
        self.state().log.clone()
    }

    /// How often a path has been asked for.
    pub fn count(&self, path: &str) -> usize {
        self.state().log.iter().filter(|request| request.path == path).count()
    }

    pub fn set_weather(&self, weather: Weather) {
        self.state().weather = weather;
    }

    /// While this is on, every request gets a 503.
    pub fn set_outage(&self, outage: bool) {
        self.state().outage = outage;
    }

    /// Answers the next requests for a path with these faults, in order.
    pub fn fail_next(&self, path: &str, faults: impl IntoIterator<Item = Fault>) {
        self.state().next.entry(path.to_owned()).or_default().extend(faults);
    }

    /// Answers every request for a path with this fault.
    pub fn fail_always(&self, path: &str, fault: Fault) {
        self.state().always.insert(path.to_owned(), fault);
    }

    /// Acts as Cesium ion, and returns the URL of an asset's endpoint, with the user's token in it.
    ///
    /// The asset is `tileset` on the server `files`, which may be this one. From now on that server
    /// demands a token from the endpoint, and each token expires after `lifetime` files.
    pub fn ion(&self, files: &Server, tileset: &str, lifetime: u32) -> String {
        let tokens = Arc::new(Mutex::new(Tokens { lifetime, ..Tokens::default() }));
        files.state().guard = Some(tokens.clone());
        self.state().endpoint = Some((files.url(&format!("{tileset}?v=4")), tokens));
        self.url(&format!("{ENDPOINT}?access_token={USER_TOKEN}"))
    }

    /// Expires every token that this server's endpoint has issued.
    pub fn expire_tokens(&self) {
        let (_, tokens) = self.state().endpoint.clone().expect("this server is no ion");
        tokens.lock().unwrap().uses_left.values_mut().for_each(|left| *left = 0);
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stopping.store(true, Ordering::SeqCst);
        // Only a connection wakes the listener.
        if TcpStream::connect(self.address).is_ok() {
            self.listener.take().map(JoinHandle::join);
        }
    }
}

struct Reply {
    status: u16,
    /// Whole lines.
    headers: String,
    body: Vec<u8>,
}

impl Reply {
    fn new(status: u16, body: impl Into<Vec<u8>>) -> Self {
        Self { status, headers: String::new(), body: body.into() }
    }

    fn page(status: u16) -> Self {
        Self::new(status, format!("<html><body>{status}</body></html>"))
    }

    fn refusal() -> Self {
        Self::new(401, r#"{"code":"InvalidCredentials","message":"Invalid access token"}"#)
    }

    fn with(mut self, header: &str, value: impl std::fmt::Display) -> Self {
        self.headers += &format!("{header}: {value}\r\n");
        self
    }

    fn gzipped(self) -> Self {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(&self.body).unwrap();
        Self { body: encoder.finish().unwrap(), ..self }.with("Content-Encoding", "gzip")
    }
}

impl State {
    /// Chooses the request's fault, and returns the dice for the rest of its weather.
    fn forecast(&mut self, request: &mut Request, target: &str) -> fastrand::Rng {
        let attempt = self.attempts.entry(request.path.clone()).or_default();
        *attempt += 1;
        let mut seed = DefaultHasher::new();
        (self.weather.seed, &request.path, attempt).hash(&mut seed);
        let mut random = fastrand::Rng::with_seed(seed.finish());
        request.fault = (self.outage.then_some(Fault::Status(503)))
            .or_else(|| self.next.get_mut(&request.path)?.pop_front())
            .or_else(|| self.always.get(&request.path).cloned())
            .or_else(|| self.weather.fault(&mut random, target));
        random
    }

    fn reply(&self, request: &Request) -> Reply {
        match &request.fault {
            Some(Fault::Drop | Fault::Silence) => Reply::new(0, []),
            Some(Fault::Status(status)) => Reply::page(*status),
            Some(Fault::RetryAfter(status, wait)) => Reply::page(*status).with("Retry-After", wait),
            Some(Fault::Redirect(location)) => Reply::page(302).with("Location", location),
            Some(Fault::Cut | Fault::CutUnnoticed) | None => self.resource(request),
        }
    }

    fn resource(&self, request: &Request) -> Reply {
        let bearer = request.authorization.as_ref().and_then(|value| value.strip_prefix("Bearer "));
        if let Some((url, tokens)) = self.endpoint.as_ref().filter(|_| request.path == ENDPOINT) {
            let in_query = request.query.split('&').find_map(|p| p.strip_prefix("access_token="));
            if in_query.or(bearer) != Some(USER_TOKEN) {
                return Reply::refusal();
            }
            let asset = json!({
                "type": "3DTILES",
                "url": url,
                "accessToken": tokens.lock().unwrap().issue(),
                "attributions": [
                    {"html": ATTRIBUTION, "collapsible": false},
                    {"html": "<span>More credits</span>", "collapsible": true},
                ],
            });
            return Reply::new(200, asset.to_string());
        }
        if self.guard.as_ref().is_some_and(|tokens| !tokens.lock().unwrap().spend(bearer)) {
            return Reply::refusal();
        }
        let is_inside = !request.path.starts_with('/') && !request.path.contains("../");
        let file = is_inside.then(|| std::fs::read(self.folder.join(&request.path)).ok());
        file.flatten().map_or_else(|| Reply::page(404), |bytes| Reply::new(200, bytes))
    }
}

/// The request's target without its first slash, and the request.
fn read_request(client: &TcpStream) -> io::Result<(String, Request)> {
    let lines = BufReader::new(client).lines().map_while(Result::ok);
    let lines: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    let target = lines.first().and_then(|line| line.strip_prefix("GET /")?.split(' ').next());
    let target = target.ok_or(io::ErrorKind::InvalidData)?;
    let (path, query) = target.split_once('?').unwrap_or((target, ""));
    let mut headers = lines.iter().filter_map(|line| line.split_once(':'));
    let authorization = headers.find(|(name, _)| name.eq_ignore_ascii_case("authorization"));
    let request = Request {
        path: percent_decode_str(path.trim_start_matches(MOVED)).decode_utf8_lossy().into(),
        query: query.to_owned(),
        authorization: authorization.map(|(_, value)| value.trim().to_owned()),
        fault: None,
        status: 0,
    };
    Ok((target.to_owned(), request))
}

fn answer(state: &Mutex<State>, mut client: &TcpStream) -> io::Result<()> {
    let (target, mut request) = read_request(client)?;
    let mut state = state.lock().unwrap();
    let mut random = state.forecast(&mut request, &target);
    let (mut reply, weather) = (state.reply(&request), state.weather);
    state.log.push(Request { status: reply.status, ..request.clone() });
    drop(state);

    thread::sleep(weather.max_delay.mul_f64(random.f64()));
    if reply.status == 200 && random.f64() < weather.gzip {
        reply = reply.gzipped();
    }
    let (whole, half) = (reply.body.len(), reply.body.len() / 2);
    let (declared, sent) = match request.fault {
        Some(Fault::Drop) => return Ok(()),
        Some(Fault::Silence) => return io::copy(&mut client, &mut io::sink()).map(drop),
        Some(Fault::Cut) => (whole, half),
        Some(Fault::CutUnnoticed) => (half, half),
        _ => (whole, whole),
    };
    let Reply { status, headers, body } =
        reply.with("Content-Length", declared).with("Connection", "close");
    let head = format!("HTTP/1.1 {status} Status\r\n{headers}\r\n");
    client.write_all(&[head.as_bytes(), &body[..sent]].concat())
}
