//! How fine the picture is, and how far apart its points are said to be.

use pnts::stream::{Phase, StreamOptions};
use pnts::tileset::{ContentState, Selector, Tileset};
use serde_json::json;

use crate::host::*;
use crate::scans::*;
use crate::trees::*;

fn dense(refine: &'static str, error: f64) -> Scan {
    Scan { grid: 128, error, ..Scan::new(7, refine) }
}

#[test]
fn the_picture_is_solid_whatever_the_tiler_takes_an_error_to_be() {
    for refine in ["ADD", "REPLACE"] {
        let points = [0.0, 0.01, 1.0, 100.0, 1e6].map(|error| {
            let mut host = Host::anchored(&StreamOptions::new(), dense(refine, error).network());
            assert_eq!(host.settle(&above(0.0, 0.0, 700.0)), Phase::Final);
            let pixels = host.status.draws.iter().map(|draw| draw.spacing * 500.0 / 700.0);
            assert!(pixels.fold(0.0, f64::max) <= 2.0, "{refine} {error}");
            host.status.points
        });
        // An error that is far too large costs one level at most.
        assert!(points[..3] == [points[0]; 3] && points[4] <= 5 * points[0], "{points:?}");
    }
}

#[test]
fn a_root_without_points_is_refined_however_small_its_error() {
    let mut root = dense("ADD", 1e-6).tile("r", 0);
    root["content"].take();
    let scan = dense("ADD", 1e-6);
    let mut host = Host::anchored(&StreamOptions::new(), move |request| match request.url() {
        URL => Answer::ok(json_of(root.clone())),
        _ => scan.answer(request),
    });
    host.settle(&above(0.0, 0.0, 20_000.0));
    assert_eq!(host.drawn(), set("r0 r1 r2 r3"));
}

#[test]
fn with_trusted_errors_it_draws_what_a_selector_does() {
    let (scan, camera) = (Scan::new(6, "REPLACE"), above(70.0, -200.0, 90.0));
    let tileset = Tileset::parse(&scan.file("r.json"), "").unwrap();
    tileset
        .contents()
        .for_each(|id| tileset.set_state(id, ContentState::Ready { points: 1 }).unwrap());
    let draws = Selector::new(&tileset).select(&camera).unwrap().draws.clone();
    let mut host =
        Host::anchored(&StreamOptions::new().trust_geometric_errors(true), scan.network());
    host.settle(&camera);
    assert!(draws.len() > 5);
    assert_eq!(host.drawn(), draws.iter().map(|draw| tileset.uri(draw.content).unwrap()).collect());
}

#[test]
fn several_cameras_get_one_picture_within_the_least_budget() {
    let options = StreamOptions::new().trust_geometric_errors(true);
    let mut host = Host::anchored(&options, Scan::new(3, "REPLACE").network());
    let mut cameras = [above(0.0, 0.0, 2000.0), above(-256.0, -256.0, 200.0)];
    host.settle_all(&cameras);
    assert_eq!(host.drawn(), set("r00 r01 r02 r03 r1 r2 r3"));
    cameras[0].max_points = 5 * 256;
    host.settle_all(&cameras);
    assert_eq!(host.drawn(), set("r0 r1 r2 r3"));
}

#[test]
fn spacing_takes_a_quarter_of_a_second_to_double_or_halve() {
    let mut host = Host::anchored(&StreamOptions::new(), dense("ADD", 1.0).network());
    let mut spacings = Vec::new();
    for height in [5000.0, 40.0, 5000.0] {
        while host.frame(&[above(10.0, 10.0, height)]) == Phase::Loading || spacings.is_empty() {
            spacings.extend(host.status.draws.first().map(|draw| draw.spacing));
        }
        spacings.push(host.status.draws[0].spacing);
    }
    let steps = spacings.windows(2).map(|pair| (pair[1] / pair[0]).log2().abs());
    assert!((steps.fold(0.0, f64::max) - FRAME / 0.25).abs() < 1e-9);
    assert!(
        spacings.iter().any(|&it| it < spacings[0] / 16.0) && spacings.last() == spacings.first()
    );
}

#[test]
fn a_tile_that_is_refined_in_part_has_no_holes_in_the_rest() {
    let (scan, options) = (Scan::new(3, "ADD"), StreamOptions::new().trust_geometric_errors(true));
    let mut host = Host::anchored(&options, scan.network());
    let mut camera = above(0.0, 0.0, 900.0);
    camera.max_points = 256;
    host.settle(&camera);
    let alone = host.status.draws[0].spacing;
    camera.max_points = 4 * 256;
    host.settle(&camera);
    let spacings = Vec::from_iter(host.status.draws.iter().map(|draw| draw.spacing));
    assert!(spacings.len() == 4 && spacings[0] == alone, "{spacings:?}");
    assert!(spacings[1..].iter().all(|&child| child < alone / 2.0), "{spacings:?}");
}

#[test]
fn spacing_is_that_of_the_points_however_empty_their_volume() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut scattered = |place: fn([f32; 2]) -> [f32; 3]| {
        let points = Vec::from_iter(
            (0..40_000).map(|_| place([random.f32(), random.f32()].map(|it| 20.0 * it))),
        );
        crate::support::built::cloud(&points)
    };
    let shapes = [
        (grid(200, 10.0), 0.1),
        (grid(10, 10.0), 2.0),
        (scattered(|[x, y]| [x, 0.6 * y, 0.8 * y]), 0.1),
        // Two patches far apart, and one with a few strays.
        (scattered(|[x, y]| [x + if x > 10.0 { 900.0 } else { 0.0 }, y, 0.0]), 0.1),
        (scattered(|[x, y]| [x, y, if x < 0.02 { 50.0 * y } else { 0.0 }]), 0.1),
    ];
    for (index, (tile, spacing)) in shapes.into_iter().enumerate() {
        let root = with(leaf("a"), json!({ "boundingVolume": cube([0.0; 3], 1000.0) }));
        let mut host = Host::new(files([("r.json", json_of(root)), ("a", tile)]));
        host.settle(&above(0.0, 0.0, 100.0));
        let ratio = host.status.draws[0].spacing / spacing;
        assert!((0.85..1.2).contains(&ratio), "shape {index}: {ratio}");
    }
}
