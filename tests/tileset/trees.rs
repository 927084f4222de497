//! Writes tilesets for the tests and the benchmarks.
#![allow(dead_code)] // The benchmark uses only a part.

use pnts::Error;
use pnts::tileset::{Camera, ContentId, Projection, TileInfo, Tileset};
use serde_json::{Value, json};

pub fn document(root: Value) -> Value {
    json!({ "asset": { "version": "1.0" }, "geometricError": 1000, "root": root })
}

pub fn try_open(json: impl AsRef<[u8]>) -> Result<Tileset, Error> {
    Tileset::parse(json.as_ref(), "tileset.json")
}

pub fn open(root: Value) -> Tileset {
    try_open(document(root).to_string()).unwrap()
}

pub fn cube([x, y, z]: [f64; 3], half: f64) -> Value {
    json!({ "box": [x, y, z, half, 0, 0, 0, half, 0, 0, 0, half] })
}

/// A tile with one content and no children, in a cube about the origin.
pub fn leaf(uri: &str) -> Value {
    json!({ "boundingVolume": cube([0.0; 3], 1.0), "geometricError": 0, "content": { "uri": uri } })
}

/// A tile with some keys set or changed.
pub fn with(mut tile: Value, keys: Value) -> Value {
    for (key, value) in keys.as_object().unwrap() {
        tile[key] = value.clone();
    }
    tile
}

pub fn translation(x: f64, y: f64, z: f64) -> [f64; 16] {
    [1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, x, y, z, 1.0]
}

pub fn scale(x: f64, y: f64, z: f64) -> [f64; 16] {
    [x, 0.0, 0.0, 0.0, 0.0, y, 0.0, 0.0, 0.0, 0.0, z, 0.0, 0.0, 0.0, 0.0, 1.0]
}

/// The side of a [`quadtree`]'s square, which is centred on the origin.
pub const SIDE: f64 = 1024.0;

/// A full quadtree on the ground. Its root's content is "r", whose children's are "r0" to "r3", and
/// so on. A tile's geometric error is 1/32 of its side.
pub fn quadtree(levels: usize, refine: &str) -> Value {
    let count = (4usize.pow(levels as u32) - 1) / 3;
    let volume =
        |[x, y]: [f64; 2], half: f64| json!({ "box": [x, y, 0, half, 0, 0, 0, half, 0, 0, 0, 1] });
    with(quadtree_of(count, &volume), json!({ "refine": refine }))
}

/// The first `count` tiles of a quadtree, level by level. `volume` takes a centre and half a side.
pub fn quadtree_of(count: usize, volume: &dyn Fn([f64; 2], f64) -> Value) -> Value {
    fn tile(
        name: &str,
        index: usize,
        count: usize,
        volume: &dyn Fn([f64; 2], f64) -> Value,
    ) -> Value {
        let (center, half) = square(name);
        let children: Vec<_> = (0..4)
            .filter(|child| 4 * index + child + 1 < count)
            .map(|child| tile(&format!("{name}{child}"), 4 * index + child + 1, count, volume))
            .collect();
        let mut tile = json!({
            "boundingVolume": volume(center, half),
            "geometricError": half / 16.0,
            "content": { "uri": name },
        });
        if !children.is_empty() {
            tile["children"] = children.into();
        }
        tile
    }
    tile("r", 0, count, volume)
}

/// The centre and half the side of a quadtree's tile.
pub fn square(name: &str) -> ([f64; 2], f64) {
    name.bytes().skip(1).fold(([0.0; 2], SIDE / 2.0), |([x, y], half), digit| {
        let step = |bit: u8| if digit & bit == 0 { -half / 2.0 } else { half / 2.0 };
        ([x + step(1), y + step(2)], half / 2.0)
    })
}

/// Looks straight down through a right angle, so that a length covers `500 / distance` pixels.
pub fn above(x: f64, y: f64, height: f64) -> Camera {
    let lens = Projection::Perspective { vertical_fov: std::f64::consts::FRAC_PI_2 };
    Camera::new([x, y, height], [0.0, 0.0, -1.0], [0.0, 1.0, 0.0], lens, [1000, 1000])
}

/// The content whose resolved URI this is.
pub fn named(tileset: &Tileset, uri: &str) -> ContentId {
    tileset.contents().find(|&id| tileset.uri(id).unwrap() == uri).expect(uri)
}

pub fn tile_of(tileset: &Tileset, uri: &str) -> TileInfo {
    tileset.tile(tileset.content(named(tileset, uri)).unwrap().tile).unwrap()
}

#[track_caller]
pub fn assert_fault<T>(outcome: Result<T, Error>, kind: pnts::ErrorKind, words: &[&str]) {
    let Err(fault) = outcome else { panic!("no error, but expected one about {words:?}") };
    assert_eq!(fault.kind(), kind, "{fault}");
    assert!(words.iter().all(|word| fault.message().contains(word)), "{words:?} not in: {fault}");
}

/// Every tile, depth first, with the URIs of its contents.
pub fn describe(tileset: &Tileset) -> Vec<(TileInfo, Vec<String>)> {
    let mut tiles = Vec::new();
    let mut stack = vec![tileset.root()];
    while let Some(id) = stack.pop() {
        let tile = tileset.tile(id).unwrap();
        let contents =
            std::iter::successors(tile.first_content, |&id| tileset.next_content(Some(id)));
        let uris = contents.take(tile.content_count as usize).map(|id| tileset.uri(id).unwrap());
        tiles.push((tile, uris.collect()));
        stack.extend(tile.next_sibling.into_iter().chain(tile.first_child));
    }
    tiles
}

/// The tileset has one warning, which has all these words.
#[track_caller]
pub fn assert_warning(tileset: &Tileset, code: pnts::WarningCode, words: &[&str]) {
    let [warning] = &tileset.warnings()[..] else { panic!("{words:?}: {:#?}", tileset.warnings()) };
    assert_eq!(warning.code(), code, "{warning}");
    assert!(words.iter().all(|word| warning.message().contains(word)), "{words:?}: {warning}");
}
