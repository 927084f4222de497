//! Implicit tiling.

mod faults;
mod limits;
mod metadata;
mod twins;

use pnts::tileset::{ContentKind, Tileset};
use serde_json::{Value, json};

use crate::support::subtree::SubtreeWriter;
use crate::trees::*;

/// An implicit root whose contents are named "c/LEVEL/X/Y", and its subtrees "s/LEVEL/X/Y". Those
/// of an octree have a z too.
fn root(scheme: &str, subtree_levels: u32, available_levels: u32) -> Value {
    let place = if scheme == "OCTREE" { "{level}/{x}/{y}/{z}" } else { "{level}/{x}/{y}" };
    json!({
        "boundingVolume": cube([0.0; 3], SIDE / 2.0),
        "geometricError": SIDE / 32.0,
        "refine": "ADD",
        "content": { "uri": format!("c/{place}") },
        "implicitTiling": {
            "subdivisionScheme": scheme,
            "subtreeLevels": subtree_levels,
            "availableLevels": available_levels,
            "subtrees": { "uri": format!("s/{place}") },
        },
    })
}

/// Walks a tileset, and supplies what `serve` has. Gives the URIs of the other contents.
fn walk(tileset: &Tileset, serve: impl Fn(&str) -> Option<Vec<u8>>) -> Vec<String> {
    let mut uris = Vec::new();
    for id in tileset.contents() {
        let uri = tileset.uri(id).unwrap();
        let Some(bytes) = serve(&uri) else {
            uris.push(uri);
            continue;
        };
        assert_eq!(tileset.supply(id, &bytes), Ok(ContentKind::Tileset), "{uri}");
        assert!(tileset.content(id).unwrap().external_root.is_some(), "{uri}");
    }
    uris
}

/// Walks a tileset that has one subtree.
fn walk_one(json: &Value, subtree: &[u8]) -> (Tileset, String) {
    let tileset = try_open(json.to_string()).unwrap();
    let uris = walk(&tileset, |uri| (uri == "s/0/0/0").then(|| subtree.to_vec()));
    (tileset, uris.join(" "))
}

/// A quadtree subtree of two levels, with the root and its last two children. The root and the last
/// child have contents.
fn sparse() -> SubtreeWriter {
    SubtreeWriter::full().bits("tileAvailability", "1 0011").bits("contentAvailability", "1 0001")
}
