//! glTF points through the public API.

#[path = "../support/mod.rs"]
mod support;

mod accessors;
mod colors;
mod corpus;
mod features;
mod files;
mod limits;
mod metadata;
mod scene;

use pnts::{ErrorKind, Tile};
use serde_json::Value;
use support::allocator::Watched;
use support::asserts::*;
use support::gltf::GltfWriter;

#[global_allocator]
static ALLOCATOR: Watched = Watched;

#[track_caller]
fn refused(gltf: &GltfWriter, kind: ErrorKind, words: &str) {
    assert_error(Tile::parse(&gltf.glb()), kind, words);
}

fn absolute(tile: &Tile<'_>) -> Vec<[f64; 3]> {
    tile.positions().transform(&IDENTITY).to_vec().unwrap()
}

/// Each point's value of a property, as a JSON array.
#[track_caller]
fn cells(tile: &Tile<'_>, name: &str) -> Value {
    let property = tile.property(name).unwrap();
    let cell = |point| serde_json::from_str::<Value>(&property.point_json(point).unwrap()).unwrap();
    (0..tile.point_count()).map(cell).collect()
}

fn names<'t>(tile: &'t Tile<'_>) -> Vec<&'t str> {
    tile.properties().map(|property| property.name()).collect()
}
