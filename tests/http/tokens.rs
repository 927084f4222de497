//! A token reaches only the server that it is for.

use pnts::ffi::stream::*;
use serde_json::json;
use tempfile::TempDir;

use crate::api::Options;
use crate::host::Host;
use crate::scenes;
use crate::server::{ASSET_TOKEN, ATTRIBUTION, ENDPOINT, Fault, Request, Server, USER_TOKEN};
use crate::trees::{document, leaf, with};

/// A tileset on `home` that leads to `other` in every way, and back.
struct TwoServers {
    home: Server,
    other: Server,
    _folder: TempDir,
}

impl TwoServers {
    const MESHES: usize = 6;

    fn start() -> Self {
        let folder = scenes::write();
        let (home, other) = (Server::start(&folder), Server::start(&folder));
        let put = |name: &str, uris: &[&str]| {
            let children: Vec<_> = uris[1..].iter().map(|uri| leaf(uri)).collect();
            let keys = json!({ "refine": "ADD", "geometricError": 1, "children": children });
            let json = document(with(leaf(uris[0]), keys)).to_string();
            scenes::put(folder.path(), name, json.as_bytes());
        };
        put("top.json", &["r0", "missing", "r1", &other.url("r2"), &other.url("away.json")]);
        put("away.json", &["r3", "split.json", &home.url("r")]);
        home.fail_always("r1", Fault::Redirect(other.url("r1")));
        Self { home, other, _folder: folder }
    }

    /// Streams it all, and holds the other server and the host's log to have seen no secret.
    fn stream(&self, mut host: Host) -> Host {
        let picture = host.see_all();
        assert_eq!((picture.meshes.len(), picture.failed_count), (Self::MESHES, 1));
        for path in ["r1", "r2", "r3", "away.json", "sub folder/split.bin"] {
            assert!(self.other.count(path) > 0, "{path}");
        }
        let is_bare = |it: &Request| it.authorization.is_none() && !it.query.contains("secret");
        assert!(self.other.log().iter().all(is_bare), "{:#?}", self.other.log());
        assert!(!host.texts.concat().contains("secret"), "{:#?}", host.texts);
        host
    }
}

#[test]
fn a_header_and_a_query_stay_on_their_server() {
    let servers @ TwoServers { home, other, .. } = &TwoServers::start();
    let options = Options { authorization: Some(c"Bearer secret"), ..Options::default() };
    servers.stream(Host::open(&home.url("top.json?key=secret"), &options, &[home, other]));
    assert!(home.log().iter().all(|it| it.authorization.as_deref() == Some("Bearer secret")));
    assert!(home.log().iter().any(|it| it.path == "r0" && it.query == "key=secret"));
}

#[test]
fn a_redirected_root_leaves_its_header_behind() {
    let folder = scenes::write();
    let (home, other) = (Server::start(&folder), Server::start(&folder));
    home.fail_always("add.json", Fault::Redirect(other.url("add.json")));
    let options = Options { authorization: Some(c"Bearer secret"), ..Options::default() };
    let mut host = Host::open(&home.url("add.json?key=secret"), &options, &[&home, &other]);
    assert_eq!((host.see_all().meshes.len(), home.log().len()), (21, 1));
    assert!(other.log().iter().all(|it| it.authorization.is_none() && it.query.is_empty()));
}

#[test]
fn the_users_token_goes_to_ion_and_the_assets_to_its_files() {
    let servers @ TwoServers { home, other, _folder } = &TwoServers::start();
    let ion = Server::start(_folder);
    let in_query = ion.ion(home, "top.json", u32::MAX);
    let in_header =
        Options { authorization: Some(c"Bearer secret-user-token"), ..Options::default() };
    for (url, options) in [(in_query, Options::default()), (ion.url(ENDPOINT), in_header)] {
        let host = servers.stream(Host::open(&url, &options, &[&ion, home, other]));
        let [(html, 0), (_, PNTS_ATTRIBUTION_COLLAPSIBLE)] = &host.step.attributions[..] else {
            panic!("{:?}", host.step.attributions)
        };
        assert_eq!(html, ATTRIBUTION);
    }
    let (at_ion, at_home) = (format!("{:?}", ion.log()), format!("{:?}", home.log()));
    assert!(ion.log().len() == 2 && !at_ion.contains(ASSET_TOKEN), "{at_ion}");
    assert!(!at_home.contains(USER_TOKEN) && !at_home.contains("status: 401"), "{at_home}");
}

#[test]
fn requests_that_expire_together_share_one_renewal() {
    let folder = scenes::write();
    let (ion, files) = (Server::start(&folder), Server::start(&folder));
    let endpoint = ion.ion(&files, "external.json", u32::MAX);
    let mut host = Host::open(&endpoint, &Options::default(), &[&ion, &files]);
    host.aim(20.0, 0);
    host.finish();
    ion.expire_tokens();
    assert_eq!(host.see_all().meshes.len(), 64);
    assert!(files.log().iter().filter(|request| request.status == 401).count() > 1);
    assert!(ion.count(ENDPOINT) == 2 && host.failures.is_empty(), "{:?}", ion.log());
}

#[test]
fn a_token_that_never_works_is_not_renewed_for_ever() {
    let folder = scenes::write();
    let server = Server::start(&folder);
    let mut host = Host::open(&server.ion(&server, "add.json", 0), &Options::default(), &[&server]);
    assert_eq!(host.finish().phase, PNTS_PHASE_FAILED);
    assert_eq!((server.count(ENDPOINT), server.count("add.json")), (2, 2));
    assert!(host.failures[0].http_status == 401 && !host.texts.concat().contains("secret"));
}
