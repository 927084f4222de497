//! Tileset JSON as people write it: a fault costs only what it makes uncertain, and is named.

use pnts::ErrorKind::{Malformed, Unsupported};
use pnts::WarningCode::{self, InvalidProperty, JsonSyntax, MissingProperty, TileDropped};
use pnts::tileset::{Refine, Selector, Tileset};
use serde_json::{Value, json};

use crate::trees::*;

const PLACE: &str = "(at root.children[1].children[1]): tileset.json";

/// The tile "c" has these keys, two siblings and a child.
fn family(keys: Value) -> Value {
    let tile = with(with(leaf("c"), json!({ "children": [leaf("below")] })), keys);
    let parent = json!({
        "boundingVolume": cube([1.0, 2.0, 3.0], 8.0),
        "geometricError": 16,
        "children": [leaf("a"), tile, leaf("b")],
    });
    let children = [leaf("q"), with(leaf("p"), parent)];
    document(with(leaf("r"), json!({ "refine": "REPLACE", "children": children })))
}

/// Opens a [`family`] that has one fault.
#[track_caller]
fn faulty(keys: Value, code: WarningCode, words: &str) -> Tileset {
    let tileset = try_open(family(keys).to_string()).unwrap();
    assert_warning(&tileset, code, &[words, PLACE]);
    tileset
}

/// The URIs that a walk meets, which must be those in the tree.
fn uris(tileset: &Tileset) -> String {
    let mut walked: Vec<_> = tileset.contents().map(|id| tileset.uri(id).unwrap()).collect();
    let mut owned: Vec<_> = describe(tileset).into_iter().flat_map(|(_, uris)| uris).collect();
    let in_order = owned.join(" ");
    walked.sort();
    owned.sort();
    assert_eq!(walked, owned);
    in_order
}

#[test]
fn an_unusable_volume_becomes_the_parents() {
    let cases = [
        (json!(null), MissingProperty, "boundingVolume is missing"),
        (json!([0, 0, 0, 1]), InvalidProperty, "is not an object"),
        (json!({}), InvalidProperty, "no box, region or sphere"),
        (json!({ "box": vec![Value::Null; 12] }), InvalidProperty, "box holds something other"),
        (json!({ "box": "0 0 0" }), InvalidProperty, "box is not an array"),
        (json!({ "sphere": [0, 0, 0, -1] }), InvalidProperty, "negative radius"),
        (json!({ "sphere": [0, 0, 0, 1, 1] }), InvalidProperty, "does not have 4 numbers"),
        (json!({ "sphere": [0, 0, 0, 1e41] }), InvalidProperty, "1e40"),
        (json!({ "region": [-75, 40, -74, 41, 0, 1] }), InvalidProperty, "degrees"),
        (json!({ "region": [0, 1, 1, 0, 0, 1] }), InvalidProperty, "south"),
        (json!({ "region": [0, 0, 1, 1, 2, 1] }), InvalidProperty, "height"),
    ];
    let turned = [0, 2, 0, 0, -2, 0, 0, 0, 0, 0, 2, 0, 64, 0, 0, 1];
    for (volume, code, words) in cases {
        let tileset = faulty(json!({ "boundingVolume": volume, "transform": turned }), code, words);
        // The tile's own transform must not move it.
        let [x, y, z, axes @ ..] = tile_of(&tileset, "c").bounding_box;
        assert_eq!(([x, y, z], axes.map(f64::abs).iter().sum()), ([1.0, 2.0, 3.0], 24.0));
        assert_eq!(uris(&tileset), "r q p a c below b");
    }
}

#[test]
fn a_root_without_a_volume_takes_the_one_above_or_is_never_culled() {
    let bare = |uri| document(with(leaf(uri), json!({ "boundingVolume": {}, "refine": "ADD" })));
    let tileset = try_open(bare("a").to_string()).unwrap();
    assert_eq!(Selector::new(&tileset).select(&above(7e6, 0.0, -9.0)).unwrap().loads.len(), 1);

    let tileset = open(with(leaf("t"), json!({ "boundingVolume": { "sphere": [1, 2, 3, 4] } })));
    tileset.supply(named(&tileset, "t"), bare("in").to_string().as_bytes()).unwrap();
    assert_eq!(tile_of(&tileset, "in").bounding_box, tile_of(&tileset, "t").bounding_box);
}

#[test]
fn an_unusable_error_becomes_the_parents() {
    for (error, words, right) in [
        (json!(-1), "is negative", 16.0),
        (json!([4]), "is not a finite number", 16.0),
        (json!("4 m"), "is not a finite number", 16.0),
        (json!("4.5"), "has a number in quotes", 4.5),
    ] {
        let tileset = faulty(json!({ "geometricError": error }), InvalidProperty, words);
        assert_eq!(tile_of(&tileset, "c").geometric_error, right);
    }
}

#[test]
fn what_is_not_replace_is_add() {
    for (refine, right) in [
        (json!("Additive"), Refine::Add),
        (json!(1), Refine::Add),
        (json!("add"), Refine::Add),
        (json!("Replace"), Refine::Replace),
        (json!(null), Refine::Replace),
    ] {
        let tileset = faulty(json!({ "refine": refine }), InvalidProperty, "refine");
        assert_eq!(tile_of(&tileset, "below").refine, right);
    }
    let tileset = try_open(with(document(leaf("r")), json!({ "refine": "ADD" })).to_string());
    assert_warning(tileset.as_ref().unwrap(), MissingProperty, &["refine", "beside"]);
    assert_eq!(tile_of(&tileset.unwrap(), "r").refine, Refine::Add);
}

#[test]
fn a_content_with_no_uri_is_no_content() {
    for (content, code) in [
        (json!({}), MissingProperty),
        (json!({ "boundingVolume": cube([0.0; 3], 1.0) }), MissingProperty),
        (json!("https://me:secret@host.test/c"), InvalidProperty),
        (json!({ "uri": "" }), InvalidProperty),
        (json!({ "uri": 7 }), InvalidProperty),
        (json!(null), InvalidProperty),
    ] {
        let tileset = faulty(json!({ "content": content }), code, "content");
        assert_eq!(uris(&tileset), "r q p a below b");
        assert!(!tileset.warnings()[0].message().contains("secret"));
    }
    let text = family(json!({ "content": { "uri": "@" } })).to_string();
    let (before, after) = text.split_once('@').unwrap();
    for (uri, words) in [(&br"\ud800x"[..], "escape"), (b"\xff", "UTF-8")] {
        let tileset = try_open([before.as_bytes(), uri, after.as_bytes()].concat()).unwrap();
        assert_warning(&tileset, InvalidProperty, &[words, PLACE]);
        assert_eq!(uris(&tileset), "r q p a below b");
    }
}

#[test]
fn a_fault_that_moves_nothing_costs_nothing() {
    let mut rounded = scale(1.0, 1.0, 1.0);
    rounded[15] = 0.99999994;
    let cases = [
        (json!({ "transform": [] }), "transform is empty"),
        (json!({ "transform": rounded }), "not quite 0 0 0 1"),
        (json!({ "boundingVolume": with(cube([0.0; 3], 1.0), json!({ "region": [] })) }), "region"),
        (json!({ "viewerRequestVolume": { "box": [] } }), "viewerRequestVolume.box"),
        (json!({ "content": { "url": "c" } }), "url"),
        (json!({ "content": [{ "uri": "c" }] }), "content is an array"),
        (json!({ "content": { "uri": "c", "boundingVolume": 0 } }), "content.boundingVolume"),
        (json!({ "content": { "uri": "c", "group": -1 } }), "content.group"),
        (json!({ "contents": [] }), "contents is empty"),
        (json!({ "contents": ["d"] }), "content is not an object"),
        (json!({ "extensions": [] }), "extensions is not an object"),
        (json!({ "extensions": { "3DTILES_multiple_contents": 1 } }), "other than an object"),
        (json!({ "metadata": { "class": 1 } }), "metadata.class is not a string"),
    ];
    let sound = try_open(family(json!({})).to_string()).unwrap();
    let facts = |tileset| {
        let tiles = describe(tileset).into_iter();
        tiles.map(|(tile, uris)| (tile.transform, tile.bounding_box, uris)).collect::<Vec<_>>()
    };
    let tilesets = cases.map(|(keys, words)| (try_open(family(keys).to_string()).unwrap(), words));
    for (tileset, words) in &tilesets {
        assert_eq!(facts(tileset), facts(&sound), "{words}");
        let warnings = tileset.warnings();
        let named = warnings.iter().find(|it| it.message().contains(words)).expect(words);
        assert!(named.code() == InvalidProperty && named.message().ends_with(PLACE), "{named}");
    }
    let flat = faulty(json!({ "transform": scale(1.0, 1.0, 0.0) }), InvalidProperty, "singular");
    assert_eq!(tile_of(&flat, "below").transform, scale(1.0, 1.0, 0.0));
    faulty(json!({ "children": [] }), InvalidProperty, "children is empty");
}

#[test]
fn a_tile_whose_place_is_in_doubt_is_dropped_with_those_below() {
    let mut row_major = scale(1.0, 1.0, 1.0);
    row_major[3] = 5.0;
    for (transform, words) in [
        (json!(row_major), "row-major"),
        (json!([1, 2, 3]), "does not have 16 numbers"),
        (json!(vec![Value::Null; 16]), "other than finite numbers"),
        (json!({ "scale": 2 }), "is not an array"),
        (json!(scale(1e300, 1.0, 1.0)), "larger than"),
    ] {
        let keys = json!({ "transform": transform });
        assert_eq!(uris(&faulty(keys.clone(), TileDropped, words)), "r q p a b");
        let as_root = try_open(document(with(leaf("r"), keys)).to_string());
        assert_fault(as_root, Malformed, &[words, "(at root)"]);
    }
    let mut json = family(json!({ "transform": scale(1e30, 1e30, 1e30) }));
    json["root"]["transform"] = json!(scale(1e30, 1e30, 1e30));
    let tileset = try_open(json.to_string()).unwrap();
    assert_warning(&tileset, TileDropped, &["ancestors", PLACE]);
    assert_eq!(uris(&tileset), "r q p a b");

    json["root"]["children"][1]["children"][1] = json!("c.json");
    assert_warning(&try_open(json.to_string()).unwrap(), TileDropped, &["not an object", PLACE]);
    let childless = faulty(json!({ "children": leaf("x") }), TileDropped, "children");
    assert_eq!(uris(&childless), "r q p a c b");
}

#[test]
fn contents_keep_their_volumes_when_others_are_dropped() {
    let tight = |uri, half| json!({ "uri": uri, "boundingVolume": cube([0.0; 3], half) });
    let mut json = family(json!({ "content": tight("c", 0.125), "transform": [0] }));
    json["root"]["content"] = tight("r", 0.25);
    json["root"]["contents"] = json!([{}, tight("s", 0.5)]);
    let tileset = try_open(json.to_string()).unwrap();
    let outside = |uri| tileset.distances_outside(named(&tileset, uri), [[1.0, 0.0, 0.0]]).unwrap();
    assert_eq!(["r", "s", "b"].map(|uri| outside(uri).sum::<f64>()), [0.75, 0.5, 0.0]);
}

#[test]
fn s2_volumes_are_refused_by_name() {
    let s2 = json!({ "extensions": { "3DTILES_bounding_volume_S2": { "token": "1" } } });
    let outcome = try_open(family(json!({ "boundingVolume": s2 })).to_string());
    assert_fault(outcome, Unsupported, &["3DTILES_bounding_volume_S2", PLACE]);
    let tileset = open(with(leaf("a"), json!({ "refine": "ADD", "viewerRequestVolume": s2 })));
    assert_warning(&tileset, InvalidProperty, &["viewerRequestVolume", "ignored"]);
}

#[test]
fn the_rest_of_the_schema_is_checked() {
    let known = "3DTILES_content_gltf";
    let property = |keys| {
        let class = json!({ "properties": { "p": with(json!({ "type": "SCALAR" }), keys) } });
        json!({ "schema": { "id": "a", "classes": { "c": class } } })
    };
    let cases = [
        (json!({ "asset": [] }), "asset is not an object"),
        (json!({ "asset": {} }), "asset.version is missing"),
        (json!({ "asset": { "version": 1.0 } }), "asset.version is not a string"),
        (json!({ "asset": { "version": "1.0.0" } }), "\"1.0.0\""),
        (json!({ "asset": { "version": "1.0", "tilesetVersion": 3 } }), "tilesetVersion"),
        (json!({ "geometricError": -1 }), "tileset.geometricError is negative"),
        (json!({ "properties": { "z": { "minimum": 0 } } }), "maximum is missing"),
        (json!({ "extensionsUsed": [] }), "extensionsUsed is empty"),
        (json!({ "extensionsUsed": ["a", "b", "a"] }), "twice: \"a\""),
        (json!({ "extensionsRequired": [known] }), "extensionsUsed lacks"),
        (json!({ "extensionsRequired": known }), "extensionsRequired is not an array"),
        (json!({ "groups": [{}] }), "groups[].class is missing"),
        (json!({ "schema": { "id": "a b" } }), "schema.id"),
        (property(json!({ "count": 1 })), "count is not a whole number from 2 up"),
        (property(json!({ "offset": [[1], 2] })), "offset is not one or more numbers"),
        (property(json!({ "noData": true })), "noData is not one or more numbers or strings"),
        (
            json!({ "metadata": { "class": "c", "properties": { "p": {} } } }),
            "no value of a property",
        ),
        (json!({ "schema": { "id": "a" }, "schemaUri": "s" }), "schemaUri stands beside schema"),
    ];
    let without = ["asset is missing", "geometricError is missing"].map(|words| {
        let mut json = family(json!({}));
        json.as_object_mut().unwrap().retain(|key, _| !words.starts_with(key));
        (json, words)
    });
    let changed = cases.map(|(keys, words)| (with(family(json!({})), keys), words));
    for (json, words) in changed.into_iter().chain(without) {
        let tileset = try_open(json.to_string()).unwrap();
        let code = if words.ends_with("missing") { MissingProperty } else { InvalidProperty };
        assert_warning(&tileset, code, &[words]);
        assert_eq!(uris(&tileset), "r q p a c below b");
    }
}

#[test]
fn what_the_specification_allows_is_no_warning() {
    let entity = json!({ "class": "c", "properties": { "p": [1] } });
    let extensions = json!({ "VENDOR_x": {} });
    let content = json!({ "uri": "c", "group": 0, "metadata": entity, "extensions": extensions });
    let tile = json!({ "content": content, "metadata": entity, "extras": null, "other": [] });
    let classes = json!({ "c": { "properties": { "p": { "type": "SCALAR", "array": true } } } });
    let top = json!({
        "asset": { "version": "1.1", "tilesetVersion": "7", "generator": 5, "gltfUpAxis": "Z" },
        "schema": { "id": "_s1", "classes": classes },
        "groups": [entity], "metadata": entity, "properties": {}, "statistics": {},
        "extensions": extensions, "extensionsUsed": ["VENDOR_x"], "refine": "unused",
    });
    assert_eq!(try_open(with(family(tile), top).to_string()).unwrap().warnings(), []);
    let old = family(json!({ "refine": "add", "content": { "url": "c" } }));
    let old = with(old, json!({ "asset": { "version": "0.0" } }));
    assert_eq!(try_open(old.to_string()).unwrap().warnings(), []);
}

#[test]
fn a_byte_order_mark_is_named() {
    let text = format!("\u{feff}{}", family(json!({})));
    for bytes in [text.encode_utf16().flat_map(u16::to_le_bytes).collect(), text.into_bytes()] {
        assert_warning(&try_open(bytes).unwrap(), JsonSyntax, &["byte-order mark"]);
    }
}

#[test]
fn a_url_in_the_wrong_place_is_quoted_without_its_secrets() {
    for url in
        ["https://me:SECRET@host/a", "me:SECRET@host/a", "https:/me:SECRET@host", "a?k=SECRET"]
    {
        let tileset = faulty(json!({ "refine": url }), InvalidProperty, "refine");
        assert!(!tileset.warnings()[0].message().contains("SECRET"), "{url}");
    }
}

#[test]
fn a_tileset_without_a_uri_is_not_named() {
    let json = document(with(leaf("a"), json!({ "children": [] }))).to_string();
    let warnings = Tileset::parse(json.as_bytes(), "").unwrap().warnings();
    assert!(warnings[1].message().ends_with("(at root)"), "{warnings:?}");
}

#[test]
fn a_repeated_fault_is_one_warning() {
    let careless = |_| with(leaf("a"), json!({ "refine": "Additive" }));
    let children: Vec<_> = [leaf("b")].into_iter().chain((0..5000).map(careless)).collect();
    let tileset = open(with(leaf("r"), json!({ "refine": "ADD", "children": children })));
    let words = ["\"Additive\"", "(5000 times, first at root.children[1])"];
    assert_warning(&tileset, InvalidProperty, &words);
}

#[test]
fn of_a_repeated_key_the_last_is_read() {
    let text = family(json!({ "@": 0 })).to_string();
    let with_first = |key: &str, value: Value| {
        try_open(text.replace(r#""@":0"#, &format!(r#""{key}":{value}"#))).unwrap()
    };
    for (key, value) in [("children", json!([leaf("x")])), ("content", json!({ "uri": "x" }))] {
        let tileset = with_first(key, value);
        assert_warning(&tileset, JsonSyntax, &[key, "twice", PLACE]);
        assert_eq!(uris(&tileset), "r q p a c below b");
    }
}

/// The same JSON, with the keys of every object in a random order.
fn shuffled(value: &Value, random: &mut fastrand::Rng) -> String {
    match value {
        Value::Array(items) => {
            let items: Vec<_> = items.iter().map(|item| shuffled(item, random)).collect();
            format!("[{}]", items.join(","))
        }
        Value::Object(members) => {
            let member = |(key, value)| format!("{}:{}", json!(key), shuffled(value, random));
            let mut members: Vec<_> = members.iter().map(member).collect();
            random.shuffle(&mut members);
            format!("{{{}}}", members.join(","))
        }
        _ => value.to_string(),
    }
}

#[test]
fn the_order_of_keys_never_matters() {
    let several = json!({ "3DTILES_multiple_contents": { "contents": [{ "uri": "e" }] } });
    let lost = with(leaf("lost"), json!({ "transform": [1], "children": [leaf("too")] }));
    let mut json = family(json!({
        "contents": [{ "uri": "d", "url": "no" }, {}], "extensions": several, "refine": "one",
        "children": [lost, with(leaf("below"), json!({ "refine": "other" }))],
        "boundingVolume": { "box": [], "region": [], "sphere": [0, 0, 0, 1] },
    }));
    (json["root"]["refine"], json["refine"]) = (json!(null), json!("add"));
    let facts = |text: String| {
        let tileset = try_open(text).unwrap();
        let tiles = describe(&tileset).into_iter().map(|(it, _)| (it.refine, it.bounding_box));
        (uris(&tileset), tiles.collect::<Vec<_>>(), tileset.warnings())
    };
    let (expected, mut random) = (facts(json.to_string()), fastrand::Rng::with_seed(3));
    assert_eq!(expected.0, "r q p a c d e below b");
    for _ in 0..200 {
        assert_eq!(facts(shuffled(&json, &mut random)), expected);
    }
}
