//! Random trees, cameras, delays and failures, against an independent reading of the rules.

use std::collections::BTreeSet;

use pnts::tileset::{Camera, ContentState, Selector, Tileset, TilesetOptions};
use serde_json::{Value, json};

use crate::host::{Host, set};
use crate::trees::*;

/// A tile of a quadtree that lacks some tiles and some contents.
struct Model {
    name: String,
    replaces: bool,
    /// `None` without a content.
    points: Option<u64>,
    fails: bool,
    children: Vec<Model>,
}

/// What the rules ask for once all has loaded.
#[derive(Default)]
struct Expected {
    drawn: BTreeSet<String>,
    points: u64,
    /// With those that are replaced.
    asked: BTreeSet<String>,
}

impl Model {
    fn random(name: &str, replaces: bool, failures: f64, random: &mut fastrand::Rng) -> Self {
        let replaces = replaces ^ (random.u8(..8) == 0);
        let digits = Vec::from_iter((0..4).filter(|_| name.len() < 5 && random.u8(..6) > 0));
        let child = |digit| Self::random(&format!("{name}{digit}"), replaces, failures, random);
        let children = Vec::from_iter(digits.into_iter().map(child));
        let has_content = children.is_empty() || random.u8(..8) > 0;
        let points = has_content.then(|| (100.0 * 100f64.powf(random.f64())) as u64);
        Self { name: name.into(), replaces, points, fails: random.f64() < failures, children }
    }

    /// Moves some tiles into external tilesets.
    fn json(&self, random: &mut fastrand::Rng, externals: &mut Vec<String>) -> Value {
        let ([x, y], half) = square(&self.name);
        let children = self.children.iter().map(|child| child.json(random, externals));
        let tile = json!({
            "boundingVolume": { "box": [x, y, 0, half, 0, 0, 0, half, 0, 0, 0, 1] },
            "geometricError": half / 16.0,
            "refine": if self.replaces { "REPLACE" } else { "ADD" },
            "content": self.points.map(|_| json!({ "uri": self.name })),
            "children": Vec::from_iter(children),
        });
        if random.u8(..6) > 0 {
            return tile;
        }
        externals.push(document(tile.clone()).to_string());
        with(
            tile,
            json!({ "content": { "uri": (externals.len() - 1).to_string() }, "children": [] }),
        )
    }

    fn find(&self, name: &str) -> &Self {
        let child = self.children.iter().find(|child| name.starts_with(&child.name));
        child.map_or(self, |child| child.find(name))
    }

    /// From a camera made by `above`, if that sees it.
    fn distance(&self, camera: &Camera) -> Option<f64> {
        let ([x, y, height], (center, half)) = (camera.position, square(&self.name));
        let [x, y] = [x - center[0], y - center[1]].map(|offset| (offset.abs() - half).max(0.0));
        (x.max(y) <= height + 1.0).then(|| x.hypot(y).hypot(height - 1.0))
    }

    fn expect(&self, camera: &Camera, is_replacement: bool, out: &mut Expected) {
        let Some(distance) = self.distance(camera) else { return };
        let shows = |at: f64| square(&self.name).1 / 16.0 * 500.0 / at > camera.max_screen_error;
        let is_replaced = !self.children.is_empty()
            && match self.points {
                Some(_) => self.replaces && shows(distance),
                None => is_replacement,
            };
        if let Some(points) = self.points {
            out.asked.insert(self.name.clone());
            if !is_replaced {
                out.drawn.insert(self.name.clone());
                out.points += points;
            }
        }
        for child in &self.children {
            if is_replaced || child.distance(camera).is_some_and(shows) {
                child.expect(camera, is_replaced, out);
            }
        }
    }
}

struct Run {
    model: Model,
    externals: Vec<String>,
    host: Host,
    random: fastrand::Rng,
    requested: Vec<String>,
}

impl Run {
    fn new(seed: u64, failures: f64) -> Self {
        let (mut random, mut externals) = (fastrand::Rng::with_seed(seed), Vec::new());
        let model = Model::random("r", !seed.is_multiple_of(3), failures, &mut random);
        let json = document(model.json(&mut random, &mut externals)).to_string();
        let options = TilesetOptions::new().free_unused(seed.is_multiple_of(2));
        let tileset = Tileset::parse_with(json.as_bytes(), "", &options).unwrap();
        let host = Host { selector: Selector::new(&tileset), tileset, points: |_| 0 };
        Self { model, externals, host, random, requested: Vec::new() }
    }

    fn camera(&mut self) -> (Camera, Expected) {
        let [x, y, z] = [(); 3].map(|()| self.random.f64());
        let mut camera = above(900.0 * x - 450.0, 900.0 * y - 450.0, 30.0 + 600.0 * z * z);
        camera.max_screen_error = [8.0, 16.0, 40.0][self.random.usize(..3)];
        let mut expected = Expected::default();
        self.model.expect(&camera, false, &mut expected);
        (camera, expected)
    }

    /// Loads a few contents in each frame, in any order and after any delay, and keeps none idle.
    fn settle(&mut self, camera: &Camera) -> BTreeSet<String> {
        let (tileset, mut pending) = (self.host.tileset.clone(), Vec::new());
        self.requested.clear();
        for frame in 0..5000 {
            let mut selection = self.host.select(camera);
            assert!(selection.points <= camera.max_points);
            if selection.loads.is_empty() && pending.is_empty() {
                return self.host.drawn(camera);
            }
            self.host.evict(0);
            self.random.shuffle(&mut selection.loads);
            for load in selection.loads.iter().take(self.random.usize(1..4)) {
                tileset.set_state(load.content, ContentState::Loading).unwrap();
                pending.push((frame + self.random.u32(..5), load.content));
            }
            for (_, id) in pending.extract_if(.., |(due, _)| *due <= frame) {
                let uri = self.host.uri(id);
                if let Ok(index) = uri.parse::<usize>() {
                    tileset.supply(id, self.externals[index].as_bytes()).unwrap();
                    continue;
                }
                let tile = self.model.find(&uri);
                let ready = ContentState::Ready { points: tile.points.unwrap() };
                tileset
                    .set_state(id, if tile.fails { ContentState::Failed } else { ready })
                    .unwrap();
                self.requested.push(uri);
            }
        }
        panic!("the selection never settles");
    }
}

#[test]
fn a_view_that_fits_is_drawn_whole_in_any_order_of_loading() {
    let mut faults = Vec::new();
    for seed in 0..400 {
        let mut run = Run::new(seed, 0.0);
        for view in 0..4 {
            let (mut camera, expected) = run.camera();
            let spare = [0, 1, expected.points / 10, u64::MAX][(seed / 6 + view) as usize % 4];
            camera.max_points = expected.points.saturating_add(spare);
            let drawn = run.settle(&camera);
            faults.extend((drawn != expected.drawn).then_some((
                seed,
                view,
                expected.points,
                spare,
            )));
        }
    }
    assert!(faults.is_empty(), "{} {faults:?}", faults.len());
}

#[test]
fn a_still_view_that_does_not_fit_ends_the_same_in_any_order_of_loading() {
    for seed in 0..150 {
        let [first, second] = [1, 2].map(|order| {
            let mut run = Run::new(seed, 0.0);
            let (mut camera, expected) = run.camera();
            (camera.max_points, run.random) =
                (expected.points * 2 / 3, fastrand::Rng::with_seed(order));
            run.settle(&camera)
        });
        assert_eq!(first, second, "seed {seed}");
    }
}

#[test]
fn failures_lead_one_level_on_at_most_and_leave_what_is_ready_above_them() {
    for seed in 0..300 {
        let mut run = Run::new(seed, [0.2, 0.6, 0.95][seed as usize / 6 % 3]);
        run.model.fails = false;
        let (camera, expected) = run.camera();
        let drawn = run.settle(&camera);
        for name in &run.requested {
            let above = (1..name.len()).rev().map(|length| run.model.find(&name[..length]));
            let parent = above.into_iter().find(|tile| tile.points.is_some());
            let stands_in = parent.is_some_and(|it| it.fails && expected.asked.contains(&it.name));
            // Below a failed tile, those without content are passed through as in a replacement.
            let is_under_empty =
                || name.len() > 1 && run.model.find(&name[..name.len() - 1]).points.is_none();
            assert!(
                expected.asked.contains(name) || stands_in || is_under_empty(),
                "seed {seed}: {name}"
            );
        }
        for name in expected.asked.iter().filter(|name| !run.model.find(name).fails) {
            let is_shown = |within: &BTreeSet<String>| within.iter().any(|it| it.starts_with(name));
            assert!(is_shown(&drawn) || !is_shown(&expected.drawn), "seed {seed}: {name} is gone");
        }
    }
}

#[test]
fn an_outage_asks_for_one_more_level_and_keeps_the_root() {
    let mut host = Host::new(quadtree(7, "REPLACE"));
    let (camera, mut requests) = (above(0.0, 0.0, 700.0), 0);
    host.load("r");
    while let Some(load) = host.select(&camera).loads.first() {
        host.tileset.set_state(load.content, ContentState::Failed).unwrap();
        requests += 1;
    }
    assert_eq!((requests, host.drawn(&camera)), (4 + 16, set("r")));
}

#[test]
fn small_children_replace_a_large_root_at_one_load_a_frame() {
    for root_points in [200_000, 900_000, 3_000_000] {
        let children = Vec::from_iter((0..8).map(|index| leaf(&index.to_string())));
        let keys = json!({ "refine": "REPLACE", "geometricError": 100, "children": children });
        let mut host = Host::new(with(leaf("root"), keys));
        let mut camera = above(0.0, 0.0, 10.0);
        camera.max_points = 1_000_000;
        while let Some(load) = host.select(&camera).loads.first() {
            let points = if host.uri(load.content) == "root" { root_points } else { 40_000 };
            host.tileset.set_state(load.content, ContentState::Ready { points }).unwrap();
        }
        let selection = host.select(&camera);
        assert_eq!((selection.points, selection.limited), (320_000, false), "{root_points}");
    }
}

#[test]
fn a_sparse_tile_is_no_coarser_than_the_one_that_it_replaces() {
    let mut host = Host::new(quadtree(2, "REPLACE"));
    host.points = |uri| if uri == "r0" { 1 } else { 1024 };
    let draws = host.settle(&above(0.0, 0.0, 700.0)).draws;
    let spacing = |uri| draws.iter().find(|draw| host.uri(draw.content) == uri).unwrap().spacing;
    assert_eq!([spacing("r0"), spacing("r1")], [32.0, 16.0]);
}

#[test]
fn full_detail_takes_the_finest_tiles_whatever_their_errors_and_request_volumes() {
    let mut root = quadtree(3, "REPLACE");
    root["children"][1]["viewerRequestVolume"] = cube([0.0; 3], 1.0);
    root["children"][2]["geometricError"] = json!(0);
    let (mut host, mut camera) = (Host::new(root), above(0.0, 0.0, 1e6));
    camera.full_detail = true;
    host.settle(&camera);
    assert_eq!(Vec::from_iter(host.drawn(&camera).iter().map(String::len)), [3; 16]);
}

#[test]
fn a_still_view_settles_within_its_budget_wherever_the_camera_has_been() {
    for seed in 0..300 {
        let mut run = Run::new(seed, [0.0, 0.0, 0.3][seed as usize / 6 % 3]);
        let max_points = run.random.u64(5000..150_000);
        let (mut camera, _) = run.camera();
        camera.max_points = max_points;
        for _ in 0..5 {
            camera.position[run.random.usize(..2)] += 200.0 * run.random.f64() - 100.0;
            // This checks the budget in every frame, and that the loads end.
            let drawn = run.settle(&camera);
            run.host.evict(0);
            assert_eq!(run.host.drawn(&camera), drawn, "seed {seed}");
        }
    }
}

#[test]
fn points_that_a_hidden_replacement_saves_are_not_spent() {
    let tile = |uri: &str, refine: &str, error: f64, children: Vec<Value>| {
        with(leaf(uri), json!({ "refine": refine, "geometricError": error, "children": children }))
    };
    let halves = vec![tile("90000", "REPLACE", 50.0, vec![leaf("10000")]), leaf("9999")];
    let others = tile("1", "ADD", 20.0, vec![leaf("50000")]);
    let mut host =
        Host::new(tile("2", "ADD", 100.0, vec![tile("100000", "REPLACE", 80.0, halves), others]));
    host.points = |uri| uri.parse().unwrap();
    host.load("2 1 100000 90000 10000 50000 9999");
    host.set("9999", ContentState::Loading);
    let mut camera = above(0.0, 0.0, 10.0);
    camera.max_points = 110_000;
    assert_eq!(host.drawn(&camera), set("2 1 100000"));
    host.load("9999");
    assert_eq!(host.drawn(&camera), set("2 1 10000 9999 50000"));
}
