//! External tilesets and subtrees that are freed once no camera needs them.

use pnts::ErrorKind::InvalidArgument;
use pnts::tileset::{Camera, ContentId, ContentState, Selector, Tileset, TilesetOptions};
use serde_json::{Value, json};

use crate::support::allocator::measure;
use crate::support::subtree::SubtreeWriter;
use crate::trees::*;

const LEVELS: usize = 14;

/// A tileset of one tile of an endless quadtree, whose children are each in another.
fn external(name: &str) -> Vec<u8> {
    let tile = |name: &str, uri: String| {
        let ([x, y], half) = square(name);
        let volume = json!({ "box": [x, y, 0, half, 0, 0, 0, half, 0, 0, 0, 0.01] });
        json!({ "boundingVolume": volume, "geometricError": half / 16.0, "content": { "uri": uri } })
    };
    let children = (0..4).filter(|_| name.len() < LEVELS).map(|digit| format!("{name}{digit}"));
    let children = Vec::from_iter(children.map(|name| tile(&name, format!("{name}.json"))));
    let mut root = with(tile(name, name.into()), json!({ "refine": "add" }));
    if !children.is_empty() {
        root["children"] = children.into();
    }
    document(root).to_string().into_bytes()
}

fn implicit() -> Value {
    let tiling = json!({
        "subdivisionScheme": "QUADTREE", "subtreeLevels": 2, "availableLevels": 32,
        "subtrees": { "uri": "{level}.{x}.{y}.subtree" },
    });
    let content = json!({ "uri": "{level}.{x}.{y}" });
    document(with(quadtree(1, "ADD"), json!({ "implicitTiling": tiling, "content": content })))
}

/// Each subtree has its bits in a file of their own.
fn subtree() -> SubtreeWriter {
    SubtreeWriter::full().bits("childSubtreeAvailability", &"1".repeat(16))
}

/// Loads all that a camera needs, as the manual's host does, and gives how many tiles it draws.
fn settle(tileset: &Tileset, selector: &mut Selector, camera: &Camera, keep_points: u64) -> usize {
    loop {
        let selection = selector.select(camera).unwrap();
        while tileset.evict(keep_points).is_some() {}
        if selection.loads.is_empty() {
            return selection.draws.len();
        }
        for load in &selection.loads {
            let uri = tileset.uri(load.content).unwrap();
            let file = match uri.rsplit_once('.') {
                Some((name, "json")) => external(name),
                Some((_, "subtree")) => subtree().json_with("bits.bin"),
                Some((_, "bin")) => subtree().buffer,
                _ => {
                    tileset.set_state(load.content, ContentState::Ready { points: 1000 }).unwrap();
                    continue;
                }
            };
            _ = tileset.supply(load.content, &file);
        }
    }
}

fn low_over(step: u32) -> Camera {
    above(-500.0 + f64::from(step) * 3.3, 400.0 * (f64::from(step) / 40.0).sin(), 1.5)
}

/// The bytes that the tileset holds after a flight, and the tiles drawn in each frame.
fn fly(json: &[u8], options: TilesetOptions, steps: u32, keep_points: u64) -> (isize, Vec<usize>) {
    let mut drawn = Vec::with_capacity(steps as usize);
    let (_kept, usage) = measure(|| {
        let tileset = Tileset::parse_with(json, "r.json", &options).unwrap();
        let mut selector = Selector::new(&tileset);
        drawn.extend(
            (0..steps).map(|step| settle(&tileset, &mut selector, &low_over(step), keep_points)),
        );
        (tileset, selector)
    });
    (usage.held, drawn)
}

fn trees() -> [Vec<u8>; 2] {
    let mut implicit = implicit();
    implicit["root"]["boundingVolume"]["box"][11] = json!(0.01);
    [external("r"), implicit.to_string().into_bytes()]
}

#[test]
fn memory_follows_the_view_and_the_picture_is_the_same() {
    for json in trees() {
        let frees = TilesetOptions::new().free_unused(true);
        let (short, _) = fly(&json, frees.clone(), 30, 20_000);
        let (long, drawn) = fly(&json, frees, 300, 20_000);
        let (kept, expected) = fly(&json, TilesetOptions::new(), 300, 20_000);
        assert_eq!(drawn, expected);
        assert!(long < 2 * short && 5 * long < kept, "{short}, then {long}, beside {kept}");
    }
}

#[test]
fn a_full_tree_makes_room_however_many_points_the_host_would_keep() {
    for json in trees() {
        let (_, expected) = fly(&json, TilesetOptions::new(), 200, u64::MAX);
        let limited = TilesetOptions::new().max_memory(400_000);
        assert_ne!(fly(&json, limited.clone(), 200, u64::MAX).1, expected);
        assert_eq!(fly(&json, limited.free_unused(true), 200, u64::MAX).1, expected);
    }
}

#[test]
fn a_freed_id_is_refused_for_good_and_one_that_is_loading_is_not_freed() {
    let options = TilesetOptions::new().free_unused(true);
    let tileset = Tileset::parse_with(&external("r"), "r.json", &options).unwrap();
    let mut selector = Selector::new(&tileset);
    let (near, far) = (above(-400.0, -400.0, 100.0), above(0.0, 0.0, 5000.0));
    settle(&tileset, &mut selector, &near, 0);
    let (kept, freed): (ContentId, _) = (named(&tileset, "r0"), named(&tileset, "r00"));
    let warnings = tileset.warnings();

    tileset.set_state(kept, ContentState::Loading).unwrap();
    settle(&tileset, &mut selector, &far, 0);
    assert_eq!(tileset.content(kept).unwrap().state, ContentState::Loading);
    assert_fault(tileset.supply(freed, b"{}"), InvalidArgument, &["not the id of a content"]);

    tileset.set_state(kept, ContentState::Unloaded).unwrap();
    settle(&tileset, &mut selector, &far, 0);
    assert_eq!(tileset.contents().count(), 5);
    settle(&tileset, &mut selector, &near, 0);
    assert_ne!(named(&tileset, "r00"), freed);
    assert_fault(tileset.content(freed), InvalidArgument, &["not the id of a content"]);
    assert!(warnings.len() > 2 && tileset.warnings() == warnings);
}

#[test]
fn one_file_may_be_freed_and_loaded_again_without_end() {
    let options = TilesetOptions::new().free_unused(true);
    let tileset =
        Tileset::parse_with(document(leaf("x")).to_string().as_bytes(), "", &options).unwrap();
    // More often than one tileset may be referred to, and more text than repeats may have.
    let (link, padded) =
        (named(&tileset, "x"), format!("{}{}", document(leaf("a")), " ".repeat(1 << 15)));
    for _ in 0..5000 {
        tileset.supply(link, padded.as_bytes()).unwrap();
        assert_eq!((tileset.evict(0), tileset.contents().count()), (None, 1));
    }
}
