//! What the server sees, and the host is told, for one fault at a time.

use pnts::ffi::stream::*;

use crate::api::Options;
use crate::host::Host;
use crate::scenes;
use crate::server::{ENDPOINT, Fault, Server, Weather};

#[test]
fn a_still_view_fetches_each_file_once_even_a_missing_one() {
    let folder = scenes::write();
    let server = Server::start(&folder);
    server.fail_always("r123", Fault::Status(404));
    let mut host = Host::on(&server, "external.json");
    let picture = host.see_all();
    (0..1000).for_each(|_| host.frame());

    assert_eq!((picture.failed_count, host.finish()), (1, picture));
    assert!(server.log().iter().all(|request| server.count(&request.path) == 1));
    let [failure] = &host.failures[..] else { panic!("{:?}", host.failures) };
    assert!(failure.http_status == 404 && failure.message.contains("r123"), "{failure:?}");
}

#[test]
fn every_kind_of_file_is_asked_for_again_after_a_passing_fault() {
    let folder = scenes::write();
    let faults = [408, 429, 500, 503].map(Fault::Status).into_iter();
    for fault in faults.chain([Fault::Drop, Fault::Cut, Fault::CutUnnoticed]) {
        for (scene, files) in [
            ("external.json", &["external.json", "r12.json", "r123"][..]),
            ("implicit.json", &["implicit/0-0-0.json", "implicit/top.bin"]),
            ("mixed.json", &["pair.cmpt", "line.glb", "stored gzipped.pnts"]),
            (
                "split.json",
                &["sub folder/split.gltf", "sub folder/split.bin", "sub folder/schema.json"],
            ),
        ] {
            let server = Server::start(&folder);
            files.iter().for_each(|file| server.fail_next(file, [fault.clone()]));
            let mut host = Host::on(&server, scene);
            let picture = host.see_all();
            assert!(host.failures.is_empty(), "{fault:?}: {:?}", host.failures);
            assert_eq!(picture, Host::on_disk(&folder.path().join(scene)).see_all(), "{fault:?}");
            let count = |file: &&str| server.count(file);
            assert!(files.iter().map(count).all(|n| n >= 2), "{fault:?}: {:?}", server.log());
        }
    }
}

#[test]
fn retry_after_is_obeyed() {
    let folder = scenes::write();
    let server = Server::start(&folder);
    server.fail_next("pair.cmpt", [Fault::RetryAfter(429, 20)]);
    let mut host = Host::on(&server, "pair.cmpt");
    while host.seconds < 20.0 {
        assert!(server.count("pair.cmpt") <= 1);
        host.frame();
    }
    assert_eq!((host.see_all().meshes.len(), server.count("pair.cmpt")), (2, 2));
}

#[test]
fn a_silent_server_is_asked_again() {
    let folder = scenes::write();
    let server = Server::start(&folder);
    server.fail_next("pair.cmpt", [Fault::Silence]);
    let mut host = Host::on(&server, "pair.cmpt");
    host.run_until(|_| server.count("pair.cmpt") == 1);
    host.seconds += 60.0;
    assert_eq!((host.see_all().meshes.len(), server.count("pair.cmpt")), (2, 2));
}

#[test]
fn an_outage_keeps_the_picture_is_reported_once_and_ends() {
    let folder = scenes::write();
    let server = Server::start(&folder);
    let mut host = Host::on(&server, "external.json");
    host.aim(20.0, 0);
    host.finish();
    let points = host.step.state.points;

    server.set_outage(true);
    host.aim(0.1, 0);
    host.run_until(|step| step.phase == PNTS_PHASE_OUTAGE);
    let (start, asked) = (host.seconds, server.log().len());
    while host.seconds < start + 300.0 {
        host.frame();
        assert!(host.step.state.phase == PNTS_PHASE_OUTAGE && host.step.state.points >= points);
    }
    let probes = server.log().len() - asked;
    assert!(points > 0 && (1..300).contains(&probes), "{probes} requests in 300 seconds");
    let [failure] = &host.failures[..] else { panic!("{:?}", host.failures) };
    assert_eq!(failure.http_status, 503);

    server.set_outage(false);
    assert_eq!(host.see_all(), Host::on_disk(&folder.path().join("external.json")).see_all());
}

#[test]
fn a_refused_or_endlessly_redirected_root_fails() {
    let folder = scenes::write();
    for (fault, words) in
        [(Fault::Status(403), "HTTP 403"), (Fault::Redirect("add.json".into()), "redirects")]
    {
        let server = Server::start(&folder);
        server.fail_always("add.json", fault);
        let mut host = Host::on(&server, "add.json");
        assert_eq!(host.finish().phase, PNTS_PHASE_FAILED);
        let [failure] = &host.failures[..] else { panic!("{:?}", host.failures) };
        assert!(failure.message.contains(words), "{failure:?}");
    }
}

#[test]
fn a_renewal_is_asked_for_again_after_a_passing_fault() {
    let folder = scenes::write();
    for gzip in [0.0, 1.0] {
        for fault in [Fault::Status(503), Fault::Drop, Fault::Cut, Fault::CutUnnoticed] {
            let server = Server::start(&folder);
            server.set_weather(Weather { gzip, ..Weather::default() });
            let endpoint = server.ion(&server, "replace.json", u32::MAX);
            server.fail_next(ENDPOINT, [fault.clone()]);
            let mut host = Host::open(&endpoint, &Options::default(), &[&server]);
            host.place();
            server.expire_tokens();
            server.fail_next(ENDPOINT, [fault.clone()]);
            host.see_all();
            assert!(host.failures.is_empty(), "{fault:?}: {:?}", host.failures);
            assert_eq!(server.count(ENDPOINT), 4, "{fault:?}");
        }
    }
}
