//! What tileset JSON may hold, and what it may not.

use pnts::ErrorKind::{InvalidArgument, Limit, Malformed, Truncated, Unsupported};
use pnts::tileset::{ContentId, Refine, Selector, TileId, TileInfo, Tileset};
use serde_json::{Value, json};

use crate::support::writer::{TileWriter, gzip};
use crate::trees::*;

/// Every tile, depth first, with the URIs of its contents.
fn describe(tileset: &Tileset) -> Vec<(TileInfo, Vec<String>)> {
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

fn sample() -> Value {
    let grandchild = with(leaf("ü/c.pnts"), json!({ "transform": translation(0.0, 0.0, 3.0) }));
    let first = json!({
        "boundingVolume": { "sphere": [1, 2, 3, 4] },
        "geometricError": 2.5,
        "refine": "ADD",
        "transform": scale(2.0, 3.0, 1.0),
        "contents": [{ "uri": "a.pnts", "group": 0 }, { "uri": "b.pnts" }],
        "children": [grandchild],
    });
    let root = json!({
        "boundingVolume": { "region": [-1.32, 0.69, -1.31, 0.7, 0, 20] },
        "geometricError": 70,
        "refine": "REPLACE",
        "transform": translation(10.0, 20.0, 30.0),
        "extras": { "children": [{ "text": "a \"quoted\" ] }\\", "flags": [true, null, -1e-3] }] },
        "children": [first, leaf("d.pnts")],
    });
    document(root)
}

#[test]
fn tiles_inherit_transforms_and_refinement() {
    let tileset = try_open(sample().to_string()).unwrap();
    let tiles = describe(&tileset);
    let uris: Vec<_> = tiles.iter().map(|(_, uris)| uris.join(" ")).collect();
    assert_eq!(uris, ["", "a.pnts b.pnts", "%C3%BC/c.pnts", "d.pnts"]);
    let facts: Vec<_> = tiles.iter().map(|(t, _)| (t.depth, t.refine, t.geometric_error)).collect();
    let (add, replace) = (Refine::Add, Refine::Replace);
    assert_eq!(facts, [(0, replace, 70.0), (1, add, 7.5), (2, add, 0.0), (1, replace, 0.0)]);
    let world = [2., 0., 0., 0., 0., 3., 0., 0., 0., 0., 1., 0., 10., 20., 33., 1.];
    assert_eq!(tiles[2].0.transform, world);
    assert_eq!(tiles[1].0.bounding_box, [12., 26., 33., 12., 0., 0., 0., 12., 0., 0., 0., 12.]);
    assert_eq!((tiles[0].0.parent, tiles[3].0.parent), (None, Some(tileset.root())));
    assert_eq!(tileset.warnings(), []);
}

#[test]
fn how_the_text_was_saved_changes_nothing() {
    let expected = describe(&try_open(sample().to_string()).unwrap());
    let pretty = serde_json::to_string_pretty(&sample()).unwrap();
    let marked = format!("\u{feff}{}\r\n", pretty.replace('\n', "\r\n"));
    let variants = [
        pretty.clone().into_bytes(),
        marked.clone().into_bytes(),
        gzip(marked.as_bytes()),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        gzip(format!("{}{pretty}\0\0", " ".repeat(5000)).as_bytes()),
        pretty
            .replace("ü/", r"\u00fc\/")
            .replace("2.5", "25E-1")
            .replace("true", "NaN")
            .into_bytes(),
    ];
    for variant in variants {
        assert_eq!(describe(&try_open(variant).unwrap()), expected);
    }
}

#[test]
fn keys_may_come_in_any_order() {
    let tile = |keys: &str| format!(r#"{{{keys},"boundingVolume":{{"sphere":[0,0,0,1]}}}}"#);
    let child =
        tile(r#""content":{"uri":"child"},"geometricError":1,"children":[],"transform":null"#);
    let moved = json!(translation(5.0, 0.0, 0.0));
    let root = tile(&format!(
        r#""children":[{child}],"content":{{"uri":"top"}},"transform":{moved},"refine":"ADD","geometricError":2"#
    ));
    let tileset = try_open(format!(r#"{{"root":{root},"asset":{{"version":"1.1"}}}}"#)).unwrap();
    let child = tile_of(&tileset, "child");
    assert_eq!((child.transform[12], child.refine, child.depth), (5.0, Refine::Add, 1));
    assert_eq!(tile_of(&tileset, "top").depth, 0);
}

#[test]
fn numbers_are_rounded_correctly() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..40_000 {
        let number = random.f64() * 10f64.powi(random.i32(-12..22));
        let text = match round % 4 {
            // Halfway between two doubles, and just either side.
            3 => format!("{}.{}", random.u64(1 << 52..1 << 53), ["499", "5", "501"][round % 3]),
            0 => format!("{number}"),
            1 => format!("{number:e}"),
            _ => format!("{number:.*}", random.usize(0..26)),
        };
        let json = format!(
            r#"{{"root":{{"geometricError":{text},"boundingVolume":{{"sphere":[-{text},0,0,1]}}}}}}"#
        );
        let tileset = try_open(json).unwrap();
        let (tile, right) = (tileset.tile(tileset.root()).unwrap(), text.parse::<f64>().unwrap());
        assert_eq!((tile.geometric_error, tile.bounding_box[0]), (right, -right), "{text}");
    }
}

#[test]
fn forms_from_before_version_1_1_are_read() {
    let several =
        json!({ "3DTILES_multiple_contents": { "contents": [{ "uri": "b" }, { "uri": "c" }] } });
    let child = with(leaf(""), json!({ "content": null, "extensions": several }));
    let root =
        with(leaf(""), json!({ "refine": "add", "content": { "url": "a" }, "children": [child] }));
    let json = json!({
        "asset": { "version": "0.0" },
        "extensionsRequired": ["3DTILES_multiple_contents", "3DTILES_draco_point_compression"],
        "root": root,
    });
    let tiles = describe(&try_open(json.to_string()).unwrap());
    assert_eq!((tiles[0].1.concat(), tiles[1].1.concat()), ("a".into(), "bc".into()));
    assert_eq!(tiles[1].0.refine, Refine::Add);
}

#[test]
fn what_is_assumed_is_a_warning() {
    let child = with(leaf("child"), json!({ "geometricError": null }));
    let tileset = open(with(leaf("top"), json!({ "geometricError": 8, "children": [child] })));
    let child = tile_of(&tileset, "child");
    assert_eq!((child.refine, child.geometric_error), (Refine::Replace, 8.0));
    let [refine, error] = &tileset.warnings()[..] else { panic!("{:?}", tileset.warnings()) };
    assert!(
        refine.message().contains("REPLACE is assumed: tileset.json")
            && error.message().contains("geometricError")
    );
    assert_eq!(refine.code(), pnts::WarningCode::MissingProperty);
}

#[test]
fn a_fault_in_a_tile_is_named_and_located() {
    let mut row_major = scale(1.0, 1.0, 1.0);
    row_major[3] = 5.0;
    let mut dependent = scale(1.0, 1.0, 0.0);
    (dependent[8], dependent[9]) = (0.1, 0.7);
    let s2 = json!({ "extensions": { "3DTILES_bounding_volume_S2": { "token": "1" } } });
    let cases = [
        (json!({ "transform": scale(1.0, 0.0, 1.0) }), Malformed, "singular"),
        (json!({ "transform": dependent }), Malformed, "singular"),
        (json!({ "transform": row_major }), Malformed, "row-major"),
        (json!({ "transform": [1, 2, 3] }), Malformed, "has 3 numbers, and needs 16"),
        (json!({ "transform": scale(1e300, 1.0, 1.0) }), Malformed, "larger than"),
        (json!({ "boundingVolume": null }), Malformed, "no boundingVolume"),
        (json!({ "boundingVolume": {} }), Malformed, "no box, region or sphere"),
        (json!({ "boundingVolume": { "sphere": [0, 0, 0, -1] } }), Malformed, "negative radius"),
        (json!({ "boundingVolume": { "sphere": [0, 0, 0, 1, 1] } }), Malformed, "has 5 numbers"),
        (json!({ "boundingVolume": { "region": [-75, 40, -74, 41, 0, 1] } }), Malformed, "degrees"),
        (json!({ "boundingVolume": { "region": [0, 1, 1, 0, 0, 1] } }), Malformed, "south"),
        (json!({ "boundingVolume": s2 }), Unsupported, "3DTILES_bounding_volume_S2"),
        (json!({ "geometricError": -1 }), Malformed, "negative"),
        (json!({ "geometricError": "4" }), Malformed, "geometricError: expected a finite number"),
        (json!({ "refine": "MERGE" }), Malformed, "\"MERGE\""),
        (json!({ "content": {} }), Malformed, "no uri"),
        (json!({ "children": {} }), Malformed, "expected an array"),
        (json!({ "implicitTiling": {} }), Unsupported, "implicit tiling"),
        (
            json!({ "extensions": { "3DTILES_implicit_tiling": {} } }),
            Unsupported,
            "implicit tiling",
        ),
    ];
    for (keys, kind, words) in cases {
        let parent =
            with(leaf("p"), json!({ "children": [leaf("a"), leaf("b"), with(leaf("c"), keys)] }));
        let json = document(with(leaf("r"), json!({ "children": [leaf("q"), parent] })));
        let place = "(at root.children[1].children[2]): tileset.json";
        assert_fault(try_open(json.to_string()), kind, &[words, place]);
    }
}

#[test]
fn transforms_that_multiply_out_of_range_are_refused() {
    for (factor, words) in [(1e30, "larger than"), (1e-30, "singular")] {
        let scaled = |tile| with(tile, json!({ "transform": scale(factor, factor, factor) }));
        let root = with(leaf("r"), json!({ "children": [leaf("a"), scaled(leaf("b"))] }));
        let outcome = try_open(document(scaled(root)).to_string());
        assert_fault(outcome, Malformed, &["ancestors", words, "root.children[1]"]);
    }
}

#[test]
fn what_is_no_tileset_is_named() {
    let changed = |keys| with(sample(), keys).to_string().into_bytes();
    let needs = json!({ "extensionsRequired": ["VENDOR_magic"] });
    let needs_later = br#"{"root":{"boundingVolume":{}},"extensionsRequired":["VENDOR_magic"]}"#;
    let cases = [
        (changed(json!({ "asset": { "version": "2.0" } })), Unsupported, "version \"2.0\""),
        (changed(needs), Unsupported, "VENDOR_magic"),
        (needs_later.to_vec(), Unsupported, "VENDOR_magic"),
        (br#"{"error":"no such asset"}"#.to_vec(), Unsupported, "not a tileset"),
        (gzip(&TileWriter::line(3).build()), Unsupported, "this is a point cloud tile"),
        (b"<!DOCTYPE html><html>".to_vec(), Unsupported, "HTML"),
        (b"{\n  \"root\" {".to_vec(), Malformed, "line 2, column 10"),
        (br#"{"root":{"geometricError":1e999}}"#.to_vec(), Malformed, "finite"),
        (br#"{"root":{"children":[],"children":[]}}"#.to_vec(), Malformed, "twice"),
        (br#"{"root":{"content":{"uri":"\ud800x"}}}"#.to_vec(), Malformed, "escape"),
        (b"{\"root\":{\"content\":{\"uri\":\"\xff\"}}}".to_vec(), Malformed, "UTF-8"),
        ([changed(json!({})), b"{}".to_vec()].concat(), Malformed, "the end of the file"),
        (br#"{"root":{"#.to_vec(), Truncated, "ends after 9 bytes"),
    ];
    for (bytes, kind, words) in cases {
        assert_fault(try_open(bytes), kind, &[words]);
    }
}

#[test]
fn depth_is_limited_and_takes_no_stack() {
    let chain = |levels: usize| {
        let tile = r#"{"boundingVolume":{"sphere":[0,0,0,1]},"geometricError":9,"refine":"ADD","content":{"uri":"a"},"children":["#;
        format!(r#"{{"root":{}{}}}"#, tile.repeat(levels), "]}".repeat(levels))
    };
    let test = move || {
        let mut selector = Selector::new(&try_open(chain(1024)).unwrap());
        assert_eq!(selector.select(&above(0.0, 0.0, 5.0)).unwrap().loads.len(), 1024);
        assert_fault(try_open(chain(1025)), Limit, &["1024 levels"]);
        assert_fault(try_open(chain(100_000)), Limit, &["1024 levels"]);
        assert_fault(try_open(format!(r#"{{"extras":{}"#, "[".repeat(100_000))), Limit, &["nests"]);
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn damage_anywhere_never_panics() {
    let text = sample().to_string().into_bytes();
    for length in 0..text.len() {
        assert!(try_open(&text[..length]).is_err(), "{length}");
    }
    for at in 0..text.len() {
        for byte in *b"\0\"\\,-.09e[]{}\xff" {
            let mut damaged = text.clone();
            damaged[at] = byte;
            if let Ok(tileset) = try_open(damaged) {
                assert!(describe(&tileset).iter().all(|(tile, _)| tile.geometric_error >= 0.0));
                Selector::new(&tileset).select(&above(0.0, 0.0, 50.0)).unwrap();
            }
        }
    }
}

#[test]
fn ids_of_the_wrong_kind_or_range_are_refused() {
    let tileset = open(leaf("a"));
    let (tile, content) = (tileset.root().to_bits(), named(&tileset, "a").to_bits());
    for bits in [1, content, tile + 1, tile + (1 << 32), u64::MAX] {
        assert_fault(tileset.tile(TileId::from_bits(bits).unwrap()), InvalidArgument, &["tile"]);
    }
    for bits in [1, tile, content + 1, content + (1 << 32), u64::MAX] {
        let id = ContentId::from_bits(bits).unwrap();
        assert_fault(tileset.content(id), InvalidArgument, &["content"]);
        assert_eq!(tileset.next_content(Some(id)), None);
    }
}

#[test]
fn what_json_forbids_is_read_with_a_warning() {
    let json = r#"{"extras":[NaN,"C:\data"],"root":{"refine":"ADD","geometricError":+1,
        "boundingVolume":{"sphere":[.5,01,5.,2]},"content":{"\u0075ri":"a.pnts"}}}"#;
    let tileset =
        Tileset::parse(json.as_bytes(), "https://me:secret@host.test/t.json?secret").unwrap();
    let tile = tileset.tile(tileset.root()).unwrap();
    assert_eq!((tile.geometric_error, &tile.bounding_box[..3]), (1.0, &[0.5, 1.0, 5.0][..]));
    assert_eq!(tile.content_count, 1);

    let warnings = tileset.warnings();
    assert_eq!(warnings.len(), 3);
    for (warning, word) in warnings.iter().zip(["NaN", "+1, 01 or .5", "unknown escape"]) {
        assert!(
            warning.code() == pnts::WarningCode::JsonSyntax && warning.message().contains(word)
        );
        assert!(warning.message().ends_with(": https://host.test/t.json"), "{warning}");
    }
    assert!(!format!("{tileset:?}").contains("secret"));
}
