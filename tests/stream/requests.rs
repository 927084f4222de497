//! Order, limits, cancels, retries and outages.

use std::cell::Cell;
use std::rc::Rc;

use pnts::ErrorKind;
use pnts::stream::{Phase, Reply, Stream, StreamOptions, TaskId};
use pnts::tileset::Camera;

use crate::host::*;
use crate::scans::Scan;
use crate::trees::{above, assert_fault};

/// Sees the whole of a scan, and asks for its root's children.
fn overview() -> Camera {
    above(0.0, 0.0, 700.0)
}

fn trusting() -> StreamOptions {
    StreamOptions::new().trust_geometric_errors(true)
}

/// A scan in which `fault` may answer instead. It gets a file's name, and how often that has been
/// asked for before.
fn faulty(scan: Scan, mut fault: impl FnMut(&str, usize) -> Option<Answer> + 'static) -> Host {
    let mut names = Vec::new();
    Host::anchored(&trusting(), move |request| {
        let name = name_of(request.url());
        let before = names.iter().filter(|it| *it == name).count();
        names.push(name.to_owned());
        fault(name, before).unwrap_or_else(|| scan.answer(request))
    })
}

#[test]
fn requests_are_limited_and_come_coarse_and_near_first() {
    let scan = Scan::new(5, "ADD");
    let mut host = Host::anchored(&trusting().max_requests(3), move |it| scan.answer(it).after(4));
    let (camera, mut most, mut progress) = (above(100.0, 50.0, 200.0), 0, Vec::new());
    while host.frame(&[camera]) == Phase::Loading {
        most = most.max(host.flying.len());
        progress.push(host.status.progress);
    }
    let names = Vec::from_iter(host.requests.iter().map(|(_, request)| name_of(request.url())));
    assert_eq!((most, &names[..3]), (3, &["r.json", "r", "r3"][..]));
    assert!(names.len() > 15 && names.len() == host.drawn().len() + 1, "{names:?}");
    assert!(
        progress.is_sorted() && progress[progress.len() / 2] < 0.9 && host.status.progress == 1.0
    );
}

#[test]
fn requests_are_cancelled_when_the_camera_leaves_and_made_again_when_it_returns() {
    let mut host = faulty(Scan::new(2, "ADD"), |name, before| {
        (name == "r0" && before == 0)
            .then(|| Answer::ok(Scan::new(2, "ADD").file("r0")).after(u32::MAX))
    });
    host.wait(&overview(), 1.0);
    assert_eq!((host.status.phase, host.cancels), (Phase::Loading, 0));
    assert_eq!(host.settle(&above(256.0, 256.0, 100.0)), Phase::Final);
    assert_eq!((host.cancels, host.meshes.len()), (1, 4), "the late reply has been taken");
    assert_eq!(host.settle(&overview()), Phase::Final);
    assert_eq!((host.drawn().len(), host.asked("r0").len(), host.asked("r1").len()), (5, 2, 1));
}

#[test]
fn passing_faults_are_tried_again_after_longer_and_longer_waits() {
    let scan = Scan::new(2, "REPLACE");
    for status in [0, 200, 408, 429, 500, 503] {
        let mut host = faulty(scan, move |name, before| {
            (["r.json", "r1"].contains(&name) && before < 3)
                .then(|| Answer { status, ..Answer::ok(&scan.file(name)[..500]) })
        });
        while host.frame(&[overview()]) == Phase::Loading {
            assert!([set(""), set("r"), set("r0 r1 r2 r3")].contains(&host.drawn()));
        }
        assert_eq!((host.status.phase, host.drawn()), (Phase::Final, set("r0 r1 r2 r3")));
        assert_eq!(host.problems, []);
        for (times, least) in host.asked("r1").windows(2).zip([0.5, 1.0, 2.0]) {
            assert!(
                (least..1.25 * least + 3.0 * FRAME).contains(&(times[1] - times[0])),
                "{times:?}"
            );
        }
    }
}

#[test]
fn retry_after_holds_back_every_request_to_that_server() {
    let busy = Answer { retry_after: 5.0, ..Answer::status(429) };
    let mut host = faulty(Scan::new(2, "ADD"), move |name, before| {
        (name == "r" && before == 0).then(|| busy.clone())
    });
    host.wait(&above(0.0, 0.0, 5000.0), 1.0);
    assert_eq!(host.settle(&overview()), Phase::Final);
    let (first, others) = (host.asked("r")[0], [host.asked("r")[1], host.asked("r2")[0]]);
    assert!(others.iter().all(|time| (5.0..5.2).contains(&(time - first))), "{first} {others:?}");
}

#[test]
fn a_request_without_an_answer_is_taken_back_and_given_longer() {
    let mut host = faulty(Scan::new(1, "ADD"), |name, before| {
        (name == "r" && before < 2).then(|| Answer::status(200).after(u32::MAX))
    });
    assert_eq!(host.settle(&overview()), Phase::Outage);
    host.assert_problem(&["no reply in 60 seconds", "keeps trying", "host.test/r"]);
    host.wait(&overview(), 3.0);
    assert_eq!((host.status.phase, host.cancels, host.drawn()), (Phase::Final, 2, set("r")));
}

#[test]
fn a_missing_file_is_asked_for_once_even_if_its_branch_is_freed() {
    let scan = Scan { levels_per_file: 1, ..Scan::new(5, "ADD") };
    let network = move |it: &_| {
        if name_of(pnts::stream::Request::url(it)) == "r00" {
            Answer::status(404)
        } else {
            scan.answer(it)
        }
    };
    let mut host = Host::anchored(&trusting().max_memory(400_000), network);
    for _ in 0..3 {
        for place in [-400.0, 400.0, 0.0] {
            assert_eq!(host.settle(&above(place, place, 100.0)), Phase::Final);
            assert_eq!(host.status.failed_count, u32::from(place < 0.0));
        }
    }
    assert!(host.asked("r0.json").len() > 1 || host.asked("r00.json").len() > 1);
    assert_eq!(host.asked("r00").len(), 1);
    let problem = host.assert_problem(&["HTTP 404", "https://host.test/r00"]);
    assert_eq!((problem.kind(), problem.http_status()), (Some(ErrorKind::Io), Some(404)));
}

#[test]
fn an_outage_is_reported_once_spares_the_server_keeps_the_picture_and_ends() {
    for good_replies in [0, 2, 4] {
        let (is_down, mut count) = (Rc::new(Cell::new(true)), 0);
        let switch = is_down.clone();
        let mut host = faulty(Scan::new(6, "REPLACE"), move |_, _| {
            count += 1;
            (count > good_replies && switch.get()).then(|| Answer::status(503))
        });
        let mut camera = overview();
        camera.max_screen_error = 3.0;
        assert_eq!(host.settle(&camera), Phase::Outage);
        assert!(host.time < 1012.0, "{}", host.time);
        let before = host.requests.len();
        host.wait(&camera, 300.0);
        assert_eq!(host.status.phase, Phase::Outage);
        assert_eq!(host.drawn(), set(if good_replies == 0 { "" } else { "r" }));
        assert!(before <= 100 && (10..=151).contains(&(host.requests.len() - before)), "{before}");
        assert_eq!(host.assert_problem(&["HTTP 503", "keeps trying"]).http_status(), Some(503));

        is_down.set(false);
        host.wait(&camera, if good_replies == 0 { 24.0 } else { 5.0 });
        assert_eq!((host.status.phase, host.drawn().len()), (Phase::Final, 64));
    }
}

#[test]
fn one_file_that_always_fails_gives_way_to_its_children_and_holds_up_no_others() {
    let mut host =
        faulty(Scan::new(4, "REPLACE"), |name, _| (name == "r3").then(|| Answer::status(500)));
    host.wait(&overview(), 30.0);
    assert_eq!((host.status.phase, host.drawn()), (Phase::Outage, set("r0 r1 r2 r30 r31 r32 r33")));
    host.wait(&above(-400.0, -400.0, 100.0), 4.0);
    assert!(host.drawn().contains("r000"), "{:?}", host.drawn());
}

#[test]
fn a_root_that_is_refused_ends_the_stream_with_one_problem() {
    let cases = [
        (Answer::status(403), "HTTP 403", 1),
        (Answer::status(302), "no location", 1),
        (Answer::ok("<html>Sign in</html>"), "HTML", 1),
        (Answer::ok(r#"{"message": "no"}"#), "root", 1),
        (Answer::ok(r#"{"asset": {"#), "ends after", 4),
        (Answer::redirect("r.json"), "10 redirects", 11),
    ];
    for (answer, words, requests) in cases {
        let mut host = Host::new(move |_| answer.clone());
        assert_eq!(host.settle(&overview()), Phase::Failed);
        host.wait(&overview(), 60.0);
        host.assert_problem(&[words, "host.test/r.json"]);
        assert_eq!((host.status.phase, host.requests.len()), (Phase::Failed, requests), "{words}");
    }
}

#[test]
fn a_host_can_say_that_another_try_is_useless() {
    let mut stream = Stream::open("https://host.test/r.json?key=SECRET").unwrap();
    let id = stream.update(&[], 0.0).unwrap().requests[0].id;
    let reply = Reply::new(0, b"").reason("bad certificate at https://host.test/r.json?key=SECRET");
    stream.worker().respond(id, &reply.no_retry(true)).unwrap();
    let step = stream.update(&[], 0.0).unwrap();
    let said = format!("{step:?}");
    assert!(
        step.phase == Phase::Failed && said.contains("bad certificate") && !said.contains("SECRET")
    );
}

#[test]
fn a_wrong_task_or_camera_is_refused_and_loses_nothing() {
    let mut host = faulty(Scan::new(1, "ADD"), |_, _| None);
    while host.asked("r").is_empty() {
        host.frame(&[overview()]);
    }
    let (worker, mut bad) = (host.stream.worker(), overview());
    bad.up = [0.0; 3];
    assert_fault(host.stream.update(&[bad], host.time), ErrorKind::InvalidArgument, &["parallel"]);
    assert_fault(host.stream.update(&[], f64::NAN), ErrorKind::InvalidArgument, &["time"]);
    assert_fault(
        worker.work(TaskId::from_bits(99).unwrap()),
        ErrorKind::InvalidArgument,
        &["no task 99"],
    );
    assert_eq!((host.settle(&overview()), host.drawn()), (Phase::Final, set("r")));

    let mut stream = Stream::open(URL).unwrap();
    let (id, worker) = (stream.update(&[], 0.0).unwrap().requests[0].id, stream.worker());
    assert_fault(worker.work(id), ErrorKind::InvalidArgument, &["is a request"]);
    drop(stream);
    worker.respond(id, &Reply::new(200, b"{}")).unwrap();
}

#[test]
fn uploads_are_spread_over_frames() {
    let scan = Scan::new(3, "ADD");
    let mut host = Host::anchored(&trusting().max_upload(2 * 256 * 16), scan.network());
    let (mut camera, mut most) = (overview(), 0);
    camera.max_screen_error = 1.0;
    while host.frame(&[camera]) == Phase::Loading {
        most = most.max(host.status.added);
    }
    assert_eq!((most, host.drawn().len()), (2, 21));
}

#[test]
fn a_slow_link_is_not_taken_for_an_outage() {
    // Each reply needs the whole link for 4 seconds, and those under way share it.
    let (scan, mut stream) = (Scan::new(4, "ADD"), Stream::open_with(URL, &trusting()).unwrap());
    let (worker, mut camera, mut flying) =
        (stream.worker(), overview(), Vec::<(TaskId, Vec<u8>, f64)>::new());
    camera.full_detail = true;
    for second in 0.. {
        let step = stream.update(&[camera], f64::from(second)).unwrap();
        assert!(step.problems.is_empty() && second < 86 * 4 + 90, "{second}: {:?}", step.problems);
        if step.phase == Phase::Final {
            return assert_eq!(step.draws.len(), 85);
        }
        step.jobs.iter().for_each(|&job| worker.work(job).unwrap());
        flying.retain(|(id, ..)| !step.cancels.contains(id));
        flying.extend(step.requests.iter().map(|it| (it.id, scan.answer(it).body, 4.0)));
        let share = 1.0 / flying.len() as f64;
        flying.iter_mut().for_each(|(.., left)| *left -= share);
        for (id, body, _) in flying.extract_if(.., |(.., left)| *left <= 0.0) {
            worker.respond(id, &Reply::new(200, &body)).unwrap();
        }
    }
}

#[test]
fn files_that_are_all_forbidden_make_one_problem() {
    let mut host =
        faulty(Scan::new(3, "ADD"), |name, _| (name.len() == 2).then(|| Answer::status(403)));
    assert_eq!((host.settle(&overview()), host.status.failed_count), (Phase::Final, 4));
    host.assert_problem(&["HTTP 403"]);
}

#[test]
fn a_pasted_url_and_a_clock_that_stops_do_no_harm() {
    let mut host =
        Host::with(&format!(" {URL}\n"), &StreamOptions::new(), Scan::new(3, "ADD").network());
    host.settle(&above(0.0, 0.0, 1e5));
    host.frame_time = 0.0;
    assert_eq!((host.settle(&overview()), host.drawn().len()), (Phase::Final, 21));
}

#[test]
fn files_that_hang_hold_up_no_others() {
    let hangs = |name: &str| name.len() == 4 && name.starts_with("r0");
    let mut host = faulty(Scan::new(4, "ADD"), move |name, _| {
        hangs(name).then(|| Answer::status(0).after(u32::MAX))
    });
    let mut camera = above(-256.0, -256.0, 250.0);
    (camera.full_detail, host.frame_time) = (true, 0.25);
    host.wait(&camera, 200.0);
    assert_eq!((host.status.phase, host.drawn().len()), (Phase::Outage, 6));
    camera.position = [0.0, 0.0, 700.0];
    host.wait(&camera, 40.0);
    assert_eq!(host.drawn().len(), 85 - 16);
}

#[test]
fn a_long_silence_ends_soon_after_the_server_is_back() {
    let (is_silent, mut count) = (Rc::new(Cell::new(true)), 0);
    let switch = is_silent.clone();
    let mut host = faulty(Scan::new(4, "ADD"), move |_, _| {
        count += 1;
        (count > 2 && switch.get()).then(|| Answer::status(0).after(u32::MAX))
    });
    let mut camera = overview();
    (camera.full_detail, host.frame_time) = (true, 0.25);
    host.wait(&camera, 1000.0);
    assert_eq!(host.status.phase, Phase::Outage);
    is_silent.set(false);
    host.wait(&camera, 40.0);
    assert_eq!((host.status.phase, host.drawn().len()), (Phase::Final, 85));
}
