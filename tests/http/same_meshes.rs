//! However the server behaves, a tileset ends in the same meshes as from disk, byte for byte.

use std::collections::HashSet;
use std::fs;
use std::mem::discriminant;
use std::path::Path;

use pnts::ffi::stream::PNTS_PHASE_FINAL;

use crate::api::Options;
use crate::host::{Host, Picture};
use crate::scenes::{self, SCENES};
use crate::server::{ENDPOINT, Request, Server, Weather};
use crate::support::corpus;

/// The pictures from afar, from close by, and of all the finest tiles.
fn tour(mut host: Host, before_each_view: impl Fn()) -> [Picture; 3] {
    let [far, near] = [20.0, 0.1].map(|distance| {
        host.aim(distance, 0);
        before_each_view();
        host.finish()
    });
    before_each_view();
    [far, near, host.see_all()]
}

/// Tours a tileset on disk, on a stormy server, and on a stormy ion whose tokens expire. Returns
/// the last picture, and the requests that the servers saw.
fn compare(folder: &Path, name: &str, seed: u64) -> (Picture, Vec<Request>) {
    let expected = tour(Host::on_disk(&folder.join(name)), || ());
    let (files, ion, path) =
        (Server::start(folder), Server::start(folder), name.replace(' ', "%20"));
    files.set_weather(Weather::stormy(seed));
    ion.set_weather(Weather::stormy(seed));
    assert_eq!(tour(Host::on(&files, &path), || ()), expected, "{name}, seed {seed}");

    let host = Host::open(&ion.ion(&files, &path, 50), &Options::default(), &[&ion, &files]);
    assert_eq!(tour(host, || ion.expire_tokens()), expected, "{name} on ion, seed {seed}");
    let [.., finest] = expected;
    (finest, [files.log(), ion.log()].concat())
}

/// The comparisons mean little unless the weather struck.
fn assert_stormy(log: &[Request]) {
    let faults: HashSet<_> = log.iter().flat_map(|it| &it.fault).map(discriminant).collect();
    assert_eq!(faults.len(), 6, "all but silence");
    assert!(log.iter().any(|it| it.status == 401 && it.path != ENDPOINT));
}

#[test]
fn generated_tilesets() {
    let (folder, mut log) = (scenes::write(), Vec::new());
    for seed in 0..3 {
        for (name, meshes) in SCENES {
            let (finest, requests) = compare(folder.path(), name, seed);
            let outcome = (finest.phase, finest.failed_count, finest.meshes.len());
            assert_eq!(outcome, (PNTS_PHASE_FINAL, 0, meshes), "{name}");
            log.extend(requests);
        }
    }
    assert_stormy(&log);
}

/// Some of these are broken or hold no points, and must then fail alike.
#[test]
#[ignore = "needs PNTS_CORPUS"]
fn corpus_tilesets() {
    let is_tileset = |path: &Path| {
        let json = || serde_json::from_slice::<serde_json::Value>(&fs::read(path).unwrap());
        path.extension().is_some_and(|extension| extension == "json")
            && !path.to_str().unwrap().ends_with("expected.json")
            && json().is_ok_and(|json| json.get("root").is_some())
    };
    let (mut drawn, mut log) = (0, Vec::new());
    for folder in [corpus::required(), corpus::samples("")] {
        for (seed, path) in (0..).zip(corpus::files(&folder)).filter(|(_, path)| is_tileset(path)) {
            let name = path.strip_prefix(&folder).unwrap().to_str().unwrap();
            let (finest, requests) = compare(&folder, name, seed);
            drawn += usize::from(!finest.meshes.is_empty());
            log.extend(requests);
        }
    }
    assert!(drawn >= 30, "only {drawn} tilesets drew anything");
    assert_stormy(&log);
}
