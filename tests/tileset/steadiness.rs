//! Under a point budget, tiles must not vanish and come back, and the budget must still be used.

use std::collections::BTreeMap;

use pnts::tileset::{Camera, ContentId, ContentState, Projection, Selector, Tileset};
use serde_json::{Value, json};

use crate::support::corpus;
use crate::trees::*;

const FRAMES: u32 = 1200;
/// A tile that is back within so many frames has blinked.
const BLINK: u32 = 30;

type Flight = fn(f64) -> ([f64; 3], [f64; 3]);

/// Each gives the eye and what it looks at, for a time from 0 to 1.
const FLIGHTS: [Flight; 3] = [
    // An orbit.
    |t| ([450.0 * (6.0 * t).cos(), 450.0 * (6.0 * t).sin(), 180.0], [0.0; 3]),
    // A low pass, which looks ahead and weaves.
    |t| {
        let (x, y) = (-500.0 + 900.0 * t, 200.0 * (7.0 * t).sin());
        ([x, y, 70.0], [x + 200.0, y + 150.0 * (7.0 * t).cos(), 0.0])
    },
    // Swoops, while it turns.
    |t| {
        let (x, y) = (300.0 * (5.0 * t).cos(), 300.0 * (6.5 * t).sin());
        ([x, y, 80.0 + 500.0 * (4.0 * t).cos().powi(2)], [0.3 * x, 0.3 * y + 90.0, 0.0])
    },
];

fn camera(flight: Flight, frame: u32, max_screen_error: f64) -> Camera {
    let (eye, target) = flight(f64::from(frame) / f64::from(FRAMES));
    let direction = [0, 1, 2].map(|axis| target[axis] - eye[axis]);
    let lens = Projection::Perspective { vertical_fov: 1.0 };
    let mut camera = Camera::new(eye, direction, [0.0, 0.0, 1.0], lens, [1920, 1080]);
    (camera.max_screen_error, camera.preload_siblings) = (max_screen_error, true);
    camera
}

/// The blinks, and the points drawn in each frame. Contents are named after their point counts.
fn fly(json: &[u8], camera: impl Fn(u32) -> Camera, delay: u32) -> (u32, Vec<u64>) {
    let tileset = Tileset::parse(json, "").unwrap();
    let mut selector = Selector::new(&tileset);
    let (mut pending, mut last_drawn) = (Vec::new(), BTreeMap::<ContentId, u32>::new());
    let (mut random, mut blinks, mut points) = (fastrand::Rng::with_seed(1), 0, Vec::new());
    for frame in 0..FRAMES {
        let selection = selector.select(&camera(frame)).unwrap();
        points.push(selection.points);
        for draw in &selection.draws {
            let gap = last_drawn.insert(draw.content, frame).map_or(0, |last| frame - last - 1);
            blinks += u32::from((1..=BLINK).contains(&gap));
        }
        for load in selection.loads.iter().take(if delay == 0 { usize::MAX } else { 8 }) {
            tileset.set_state(load.content, ContentState::Loading).unwrap();
            pending.push((frame + random.u32(..=delay), load.content));
        }
        for (_, id) in pending.extract_if(.., |(due, _)| *due <= frame) {
            let points = tileset.uri(id).unwrap().replace(".pnts", "").parse().unwrap();
            tileset.set_state(id, ContentState::Ready { points }).unwrap();
        }
        while tileset.evict(3_000_000).is_some() {}
    }
    (blinks, points)
}

fn assert_steady(name: &str, json: &[u8], max_screen_error: f64, budgets: &[u64]) {
    let mut faults = Vec::new();
    for (number, flight) in FLIGHTS.into_iter().enumerate() {
        for delay in [0, 6] {
            let free = |frame| camera(flight, frame, max_screen_error);
            let (usual, asked) = fly(json, free, delay);
            for &budget in budgets {
                let limited = |frame| {
                    let mut camera = free(frame);
                    camera.max_points = budget;
                    camera
                };
                let (blinks, drawn) = fly(json, limited, delay);
                assert!(drawn.iter().all(|&points| points <= budget));
                let would_fit: u64 = asked.iter().map(|&points| points.min(budget)).sum();
                let share = drawn.iter().sum::<u64>() as f64 / would_fit as f64;
                let binds = asked.iter().filter(|&&points| points > budget).count();
                let line = format!(
                    "{name}, flight {number}, delay {delay}, budget {budget} (short in {binds} \
                     frames): {blinks} blinks beside {usual}, {share:.3} drawn"
                );
                println!("{line}");
                faults.extend((blinks > 2 * usual + 10 || share < 0.85).then_some(line));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

/// Names each content after a count, of which most are small and a few large.
fn make_uneven(tile: &mut Value, random: &mut fastrand::Rng) {
    let points = (500.0 * 200f64.powf(random.f64())) as u64;
    tile["content"] = json!({ "uri": format!("{points}.pnts") });
    let children = tile.get_mut("children").and_then(Value::as_array_mut);
    children.into_iter().flatten().for_each(|child| make_uneven(child, random));
}

#[test]
fn a_budget_adds_few_blinks_and_is_well_used() {
    for refine in ["ADD", "REPLACE"] {
        let mut root = quadtree(6, refine);
        make_uneven(&mut root, &mut fastrand::Rng::with_seed(7));
        assert_steady(refine, document(root).to_string().as_bytes(), 4.0, &[1_000_000, 3_000_000]);
    }
}

#[test]
#[ignore = "needs PNTS_CORPUS"]
fn the_uneven_tileset_of_the_corpus_holds_still() {
    let json = std::fs::read(corpus::samples("tilesets").join("uneven.json")).unwrap();
    for max_screen_error in [16.0, 64.0] {
        assert_steady("uneven", &json, max_screen_error, &[500_000, 2_000_000, 5_000_000]);
    }
}
