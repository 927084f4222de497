//! Real tilesets, against a calculation that shares nothing with the library's.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use pnts::tileset::{ContentKind, ContentState, Selector, TileInfo, Tileset};
use serde_json::{Value, json};

use crate::support::corpus;
use crate::trees::{above, leaf, open, with};

type Matrix = [f64; 16];

fn apply(matrix: &Matrix, point: [f64; 3]) -> [f64; 3] {
    [0, 1, 2]
        .map(|row| (0..3).map(|k| matrix[4 * k + row] * point[k]).sum::<f64>() + matrix[12 + row])
}

/// Every tile file below a tile, with the transforms from it up to the root.
fn chains(tile: &Value, folder: &Path, above: &[Matrix], out: &mut Vec<(PathBuf, Vec<Matrix>)>) {
    let own = tile.get("transform").map(|matrix| serde_json::from_value(matrix.clone()).unwrap());
    let chain: Vec<Matrix> = own.into_iter().chain(above.iter().copied()).collect();
    if let Some(uri) = tile["content"]["uri"].as_str() {
        let path = folder.join(uri);
        match serde_json::from_slice::<Value>(&fs::read(&path).unwrap()) {
            Ok(external) => chains(&external["root"], path.parent().unwrap(), &chain, out),
            Err(_) => out.push((path, chain.clone())),
        }
    }
    for child in tile["children"].as_array().into_iter().flatten() {
        chains(child, folder, &chain, out);
    }
}

/// The points of a tile that stores floats, with `RTC_CENTER` added.
fn points(tile: &[u8]) -> Vec<[f64; 3]> {
    let length = u32::from_le_bytes(tile[12..16].try_into().unwrap()) as usize;
    let table: Value = serde_json::from_slice(&tile[28..28 + length]).unwrap();
    let start = 28 + length + table["POSITION"]["byteOffset"].as_u64().unwrap() as usize;
    let float =
        |index: usize| f32::from_le_bytes(tile[start + 4 * index..][..4].try_into().unwrap());
    let point = |i| {
        [0, 1, 2]
            .map(|k| f64::from(float(3 * i + k)) + table["RTC_CENTER"][k].as_f64().unwrap_or(0.0))
    };
    (0..table["POINTS_LENGTH"].as_u64().unwrap() as usize).map(point).collect()
}

fn tilesets() -> Vec<PathBuf> {
    let mut paths = corpus::files(&corpus::required());
    paths.retain(|path| path.ends_with("tileset.json"));
    assert!(!paths.is_empty());
    paths
}

#[test]
#[ignore = "needs PNTS_CORPUS"]
fn every_point_is_placed_to_the_millimetre() {
    for path in tilesets() {
        let folder = path.parent().unwrap();
        let json: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
        let mut expected = Vec::new();
        chains(&json["root"], folder, &[], &mut expected);

        let tileset = Tileset::open(&path).unwrap();
        for id in tileset.contents() {
            let bytes = tileset.read(id).unwrap();
            if tileset.supply(id, &bytes).unwrap() == ContentKind::Tileset {
                continue;
            }
            let file = folder.join(tileset.uri(id).unwrap());
            let (_, chain) =
                expected.remove(expected.iter().position(|(at, _)| *at == file).unwrap());
            let transform = tileset.content(id).unwrap().transform;
            for point in points(&bytes) {
                let right = chain.iter().fold(point, |point, matrix| apply(matrix, point));
                let ours = apply(&transform, point);
                assert!((0..3).all(|k| (ours[k] - right[k]).abs() < 1e-6), "{}", file.display());
            }
        }
        assert_eq!((expected, tileset.warnings()), (vec![], vec![]), "{}", path.display());
    }
}

#[test]
#[ignore = "needs PNTS_CORPUS"]
fn streaming_draws_each_tile_where_the_walk_puts_it() {
    for path in tilesets() {
        let tileset = Tileset::open(&path).unwrap();
        let [x, y, z, ..] = tileset.tile(tileset.root()).unwrap().bounding_box;
        let mut camera = above(x, y, z + 1e5);
        camera.max_screen_error = 0.0;
        let mut selector = Selector::new(&tileset);
        while let Some(load) = selector.select(&camera).unwrap().loads.first() {
            tileset.supply(load.content, &tileset.read(load.content).unwrap()).unwrap();
            tileset.set_state(load.content, ContentState::Ready { points: 1 }).unwrap();
        }
        let mut contents = tileset.contents().map(|id| tileset.content(id).unwrap());
        assert!(contents.all(|it| it.wanted || it.external_root.is_some()), "{}", path.display());
        let draws = &selector.select(&camera).unwrap().draws;
        assert!(draws.len() >= 5);
        for draw in draws {
            assert_eq!(draw.transform, tileset.content(draw.content).unwrap().transform);
        }
    }
}

#[test]
#[ignore = "needs PNTS_CORPUS"]
fn faulty_json_gives_what_is_expected() {
    let folder = corpus::samples("tilesets");
    let cases: Value =
        serde_json::from_slice(&fs::read(folder.join("expected.json")).unwrap()).unwrap();
    for (name, expected) in cases.as_object().unwrap() {
        let tileset = Tileset::open(folder.join(format!("{name}.json"))).unwrap();
        assert_eq!(expected["tiles"], tileset.contents().count(), "{name}");
        let refine = format!("{:?}", tileset.tile(tileset.root()).unwrap().refine).to_lowercase();
        assert!(expected["refine"].as_str().is_none_or(|right| right == refine), "{name}");
        let warnings = tileset.warnings();
        let Some(word) = expected["mentions"].as_str().filter(|_| expected["legal"] != true) else {
            assert_eq!(warnings, [], "{name}");
            continue;
        };
        // The message ends with the file's name, which must not count.
        let [warning] = &warnings[..] else { panic!("{name}: {warnings:?}") };
        assert!(warning.message().replace(name, "").contains(word), "{name}: {warning}");
    }
}

/// Supplies every subtree. Gives the tile of each other content, and the number of tiles that are
/// more than links to a subtree's files.
fn implicit_tiles(tileset: &Tileset) -> (BTreeMap<String, TileInfo>, usize) {
    let (mut contents, mut count, mut stack) = (BTreeMap::new(), 0, vec![tileset.root()]);
    for id in tileset.contents() {
        let uri = tileset.uri(id).unwrap();
        if uri.contains("subtrees/") {
            assert_eq!(tileset.supply(id, &tileset.read(id).unwrap()), Ok(ContentKind::Tileset));
        } else {
            contents.insert(uri, tileset.tile(tileset.content(id).unwrap().tile).unwrap());
        }
    }
    while let Some(tile) = stack.pop().map(|id| tileset.tile(id).unwrap()) {
        let subtree = tile.first_content.and_then(|id| tileset.content(id).unwrap().external_root);
        count += usize::from(subtree.is_none());
        stack.extend([tile.next_sibling, tile.first_child, subtree].into_iter().flatten());
    }
    (contents, count)
}

#[test]
#[ignore = "needs PNTS_CORPUS"]
fn implicit_trees_have_the_tiles_that_cesiumjs_finds() {
    let mut cases = corpus::cases(&corpus::samples("gltf"));
    cases.retain(|(path, _)| path.extension().is_some_and(|it| it == "json"));
    assert!(cases.len() > 10);
    for (path, expected) in cases {
        let (tileset, name) = (Tileset::open(&path).unwrap(), path.display());
        let (contents, count) = implicit_tiles(&tileset);
        let warnings = tileset.warnings();
        let has = |words| warnings.iter().any(|warning| warning.message().contains(words));
        if expected["refused_by_cesiumjs"].is_string() {
            assert!(has("is too long"), "{name}: {warnings:?}");
            continue;
        }
        let is_too_deep = expected["tiles_beyond_available_levels"] != 0;
        assert_eq!(
            (warnings.len(), has("availableLevels")),
            (is_too_deep.into(), is_too_deep),
            "{name}: {warnings:?}"
        );
        assert_eq!(expected["tiles"], count, "{name}");
        let expected = expected["contents"].as_array().unwrap();
        assert_eq!(contents.len(), expected.len(), "{name}");
        for content in expected {
            let ours = &contents[content["uri"].as_str().unwrap()];
            let keys = json!({ "boundingVolume": content["volume"], "transform": ours.transform });
            let twin = open(with(leaf("twin"), keys));
            let right = twin.tile(twin.root()).unwrap().bounding_box;
            let is_near = |(a, b): (&f64, f64)| (a - b).abs() < 1e-6;
            assert!(ours.bounding_box.iter().zip(right).all(is_near), "{name}: {content}");
            assert_eq!(content["geometric_error"].as_f64(), Some(ours.geometric_error), "{name}");
        }
    }
}
