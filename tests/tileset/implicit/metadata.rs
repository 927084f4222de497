//! Metadata that overrides the bounds and errors of implicit tiles.

use pnts::WarningCode::{InvalidProperty, MissingProperty, SchemaUnread};
use pnts::tileset::{ContentState, Tileset, VolumeKind};
use serde_json::{Value, json};

use super::{root, sparse, walk, walk_one};
use crate::support::subtree::SubtreeWriter;
use crate::trees::*;

fn floats(semantic: &str, bits: u32, count: usize) -> Value {
    let scalar =
        json!({ "type": "SCALAR", "componentType": format!("FLOAT{bits}"), "semantic": semantic });
    if count > 1 { with(scalar, json!({ "array": true, "count": count })) } else { scalar }
}

/// Its properties are named so that only their semantics can tell what they are.
fn schema() -> Value {
    let error = json!({ "offset": 1, "scale": 2, "noData": -0.1 });
    let tile = json!({
        "b": floats("TILE_BOUNDING_BOX", 64, 12),
        "s": floats("TILE_BOUNDING_SPHERE", 32, 4),
        "e": with(floats("TILE_GEOMETRIC_ERROR", 32, 1), error),
        "low": floats("TILE_MINIMUM_HEIGHT", 64, 1),
        "high": floats("TILE_MAXIMUM_HEIGHT", 64, 1),
        "TILE_GEOMETRIC_ERROR": { "type": "STRING" },
    });
    let content = json!({ "s": floats("CONTENT_BOUNDING_SPHERE", 64, 4) });
    json!({ "id": "s", "classes": { "tile": { "properties": tile }, "content": { "properties": content } } })
}

fn tileset_json(keys: Value) -> Value {
    with(document(with(root("QUADTREE", 2, 2), keys)), json!({ "schema": schema() }))
}

fn with_errors(errors: [f32; 3]) -> SubtreeWriter {
    sparse().table("tile", 3).column("e", &errors)
}

fn errors(tileset: &Tileset) -> [f64; 2] {
    ["c/0/0/0", "c/1/1/1"].map(|uri| tile_of(tileset, uri).geometric_error)
}

#[test]
fn a_row_is_a_rank_among_the_available() {
    let cube = |half: f64| [1.0, 2.0, 3.0, half, 0.0, 0.0, 0.0, half, 0.0, 0.0, 0.0, half];
    let subtree = (with_errors([10.0, 20.0, 30.0]).column("b", &[9.0, 8.0, 7.0].map(cube)))
        .column("s", &[[1f32; 4]; 3])
        .table("content", 2)
        .column("s", &[[1.0, 2.0, 3.0, 5.0], [1.0, 2.0, 3.0, 4.0]]);
    let (tileset, _) = walk_one(&tileset_json(json!({})), &subtree.binary());
    assert_eq!((errors(&tileset), tileset.warnings()), ([21.0, 61.0], vec![]));
    assert_eq!(tile_of(&tileset, "c/1/1/1").bounding_box.map(f64::abs), cube(7.0));
    let outside = tileset.distances_outside(named(&tileset, "c/1/1/1"), [[7.0, 2.0, 3.0]]);
    assert_eq!(outside.unwrap().sum::<f64>(), 2.0);
}

#[test]
fn no_data_keeps_what_is_computed_and_an_override_is_not_inherited() {
    let mut subtree = with_errors([10.0, 0.0, -0.1]).column("s", &[[1f32; 4]; 3]);
    subtree.json["propertyTables"][0]["properties"]["e"]["scale"] = json!(3);
    let (tileset, _) = walk_one(&tileset_json(json!({})), &subtree.binary());
    assert_eq!((errors(&tileset), tileset.warnings()), ([31.0, 16.0], vec![]));
    assert_eq!(tile_of(&tileset, "c/1/1/1").volume_kind, VolumeKind::Sphere);
}

#[test]
fn a_default_stands_for_no_data_and_for_a_column_that_is_left_out() {
    let mut json = tileset_json(json!({}));
    json["schema"]["classes"]["tile"]["properties"]["e"]["default"] = json!(3);
    let found = |subtree: SubtreeWriter| errors(&walk_one(&json, &subtree.binary()).0);
    assert_eq!(found(with_errors([10.0, 0.0, -0.1])), [21.0, 3.0]);
    assert_eq!(found(sparse().table("tile", 3)), [3.0, 3.0]);
}

#[test]
fn a_semantic_that_is_not_applied_is_named() {
    for semantic in ["TILE_TRANSFORM", "TILE_REFINE"] {
        let mut json = tileset_json(json!({}));
        json["schema"]["classes"]["tile"]["properties"]["x"] = floats(semantic, 64, 16);
        assert_warning(&try_open(json.to_string()).unwrap(), InvalidProperty, &[semantic]);
    }
}

#[test]
fn heights_override_those_of_a_region() {
    let region = |numbers: [f64; 6]| json!({ "boundingVolume": { "region": numbers } });
    let subtree = sparse()
        .table("tile", 3)
        .column("low", &[0.0, 0.0, 20.0])
        .column("high", &[90.0, 9.0, 30.0]);
    let (tileset, _) =
        walk_one(&tileset_json(region([0.0, 0.0, 0.5, 0.5, 0.0, 99.0])), &subtree.binary());
    let twin = open(with(leaf("twin"), region([0.25, 0.25, 0.5, 0.5, 20.0, 30.0])));
    assert_eq!(tile_of(&tileset, "c/1/1/1").bounding_box, tile_of(&twin, "twin").bounding_box);
}

#[test]
fn the_draft_forms_of_metadata_are_read() {
    let mut subtree = sparse();
    let table = json!({ "class": "t", "properties": { "e": { "bufferView": subtree.view(&[3.0, 2.0, 1.0]) } } });
    let subtree = subtree.set("extensions", json!({ "3DTILES_metadata": table }));
    let properties = json!({ "e": { "type": "FLOAT64", "semantic": "TILE_GEOMETRIC_ERROR" } });
    let metadata = json!({ "schema": { "classes": { "t": { "properties": properties } } } });
    let json = with(
        document(root("QUADTREE", 2, 2)),
        json!({ "extensions": { "3DTILES_metadata": metadata } }),
    );
    assert_eq!(errors(&walk_one(&json, &subtree.binary()).0), [3.0, 1.0]);
}

#[test]
fn an_outside_schema_is_asked_for_once_and_only_if_there_is_metadata() {
    let json = with(document(root("QUADTREE", 1, 2)), json!({ "schemaUri": "schema.json" }));
    let leaf = SubtreeWriter::full().table("tile", 1).column("e", &[2f32]);
    let top = leaf.clone().bits("childSubtreeAvailability", "0011");
    let tileset = try_open(json.to_string()).unwrap();
    walk(&tileset, |uri| match uri {
        "schema.json" => Some(schema().to_string().into()),
        "s/0/0/0" => Some(top.json_with("top.bin")),
        "s/0/0/top.bin" => Some(top.buffer.clone()),
        _ => uri.starts_with("s/").then(|| leaf.binary()),
    });
    let asked = tileset.contents().filter(|&id| tileset.uri(id).unwrap() == "schema.json");
    assert_eq!((asked.count(), errors(&tileset), tileset.warnings()), (1, [5.0; 2], vec![]));
    assert_eq!(walk_one(&json, &SubtreeWriter::full().binary()).1, "c/0/0/0");
}

/// Walks a tileset whose file "lost" is an error page, or else is reported as failed. Gives how often
/// that was asked for, and how many contents are points.
fn walk_without(
    json: &Value,
    subtree: impl Fn(&str) -> Vec<u8>,
    is_page: bool,
) -> (Tileset, [usize; 2]) {
    let (tileset, mut counts) = (try_open(json.to_string()).unwrap(), [0; 2]);
    for id in tileset.contents() {
        let uri = tileset.uri(id).unwrap();
        if uri.ends_with("lost") {
            match is_page {
                true => {
                    assert!(tileset.supply(id, b"<html><body>Not Found</body></html>").is_err())
                }
                false => tileset.set_state(id, ContentState::Failed).unwrap(),
            }
            counts[0] += 1;
        } else if uri.starts_with("s/") {
            tileset.supply(id, &subtree(&uri)).unwrap();
        } else {
            counts[1] += 1;
        }
    }
    (tileset, counts)
}

#[test]
fn a_lost_schema_costs_only_the_overrides() {
    let json = with(document(root("QUADTREE", 1, 2)), json!({ "schemaUri": "lost" }));
    let leaf = SubtreeWriter::full().table("tile", 1).column("e", &[2f32]);
    let top = leaf.clone().bits("childSubtreeAvailability", "0011");
    for is_page in [false, true] {
        let serve = |uri: &str| if uri == "s/0/0/0" { top.binary() } else { leaf.binary() };
        let (tileset, counts) = walk_without(&json, serve, is_page);
        assert_eq!((counts, errors(&tileset)), ([1, 3], [32.0, 16.0]));
        assert_warning(&tileset, SchemaUnread, &["overrides nothing", ": lost"]);
    }
}

#[test]
fn a_lost_buffer_costs_the_tiles_only_if_it_holds_their_bits() {
    let of_metadata = SubtreeWriter::full().table("tile", 5).column("e", &[1f32; 5]);
    for is_page in [false, true] {
        let json = tileset_json(json!({}));
        let (tileset, counts) = walk_without(&json, |_| of_metadata.json_with("lost"), is_page);
        assert_eq!((counts, errors(&tileset)), ([1, 5], [32.0, 16.0]));
        assert_warning(&tileset, InvalidProperty, &["could not be had", "overrides nothing"]);
        assert_eq!(walk_without(&json, |_| sparse().json_with("lost"), is_page).1, [1, 0]);
    }
}

#[test]
fn an_outside_schema_is_checked_as_an_inline_one_is() {
    let json = with(document(root("QUADTREE", 2, 2)), json!({ "schemaUri": "schema.json" }));
    let (tileset, mut schema) = (try_open(json.to_string()).unwrap(), schema());
    schema.as_object_mut().unwrap().remove("id");
    walk(&tileset, |uri| match uri {
        "schema.json" => Some(schema.to_string().into()),
        _ => uri.starts_with("s/").then(|| with_errors([1.0; 3]).binary()),
    });
    assert_warning(&tileset, MissingProperty, &["schema.id", ": schema.json"]);
    assert_eq!(errors(&tileset), [3.0; 2]);
}

#[test]
fn a_column_without_a_known_semantic_is_never_parsed() {
    let mut subtree = with_errors([1.0; 3]).column("TILE_GEOMETRIC_ERROR", &[0u8]);
    subtree.json["bufferViews"][3]["buffer"] = json!(1);
    subtree.json["buffers"]
        .as_array_mut()
        .unwrap()
        .push(json!({ "uri": "huge.bin", "byteLength": 9 }));
    let (tileset, uris) = walk_one(&tileset_json(json!({})), &subtree.binary());
    assert_eq!(
        (&*uris, errors(&tileset), tileset.warnings()),
        ("c/0/0/0 c/1/1/1", [3.0; 2], vec![])
    );
}

#[test]
fn faulty_metadata_overrides_nothing() {
    let cases = [
        (sparse().table("tile", 5).column("e", &[1f32; 5]), "count is not 3"),
        (sparse().table("tile", 3).column("e", &[1f32; 2]), "has 8 bytes, and needs 12"),
        (sparse().set("tileMetadata", json!(2)), "no propertyTables[2]"),
        (sparse().table("other", 3).column("e", &[1f32; 3]), "class is not in the schema"),
        (with_errors([f32::NAN; 3]), "is not finite"),
        (with_errors([-5.0; 3]), "negative"),
        (sparse().table("tile", 3).column("s", &[[-1f32; 4]; 3]), "negative radius"),
        (sparse().table("tile", 3).column("low", &[2.0; 3]).column("high", &[1.0; 3]), "height"),
    ];
    for (subtree, words) in cases {
        let (tileset, _) = walk_one(&tileset_json(json!({})), &subtree.binary());
        assert_warning(&tileset, InvalidProperty, &[words, "overrides nothing", ": s/0/0/0"]);
        assert_eq!(errors(&tileset), [32.0, 16.0]);
        assert_eq!(tile_of(&tileset, "c/1/1/1").bounding_box[..3], [256.0, 256.0, 0.0]);
    }
    let mut json = tileset_json(json!({}));
    json["schema"]["classes"]["tile"]["properties"]["e"]["componentType"] = json!("UINT32");
    let (tileset, _) = walk_one(&json, &with_errors([1.0; 3]).binary());
    assert_warning(&tileset, InvalidProperty, &["TILE_GEOMETRIC_ERROR", "type"]);
    assert_eq!(errors(&tileset), [32.0, 16.0]);
}

#[test]
fn a_faulty_property_overrides_nothing() {
    for (id, keys, words) in [
        ("b", json!({ "default": [100, 0, 0] }), "a default of another type"),
        ("b", json!({ "default": 0 }), "a default of another type"),
        ("s", json!({ "scale": [1, 1, 1, 1, 1] }), "a scale"),
        ("a", floats("TILE_BOUNDING_BOX", 64, 12), "two properties with one semantic"),
    ] {
        let mut json = tileset_json(json!({}));
        let subtree = sparse().table("tile", 3);
        let computed = tile_of(&walk_one(&json, &subtree.binary()).0, "c/1/1/1").bounding_box;
        for (key, value) in keys.as_object().unwrap() {
            json["schema"]["classes"]["tile"]["properties"][id][key] = value.clone();
        }
        let subtree = subtree.column(id, &[[1f64; 12]; 3]);
        let (tileset, _) = walk_one(&json, &subtree.binary());
        assert_warning(&tileset, InvalidProperty, &[words]);
        assert_eq!(tile_of(&tileset, "c/1/1/1").bounding_box, computed);
    }
}

#[test]
fn heights_that_cross_override_nothing() {
    let region = json!({ "boundingVolume": { "region": [0, 0, 0.5, 0.5, 0, 99] } });
    let mut json = tileset_json(region);
    let computed = tile_of(&walk_one(&json, &sparse().binary()).0, "c/1/1/1").bounding_box;
    json["schema"]["classes"]["tile"]["properties"]["high"]["default"] = json!(10);
    let low = sparse().table("tile", 3).column("low", &[0.0, 0.0, 20.0]);
    for subtree in [low.clone().column("high", &[10.0; 3]), low] {
        let (tileset, _) = walk_one(&json, &subtree.binary());
        assert_warning(&tileset, InvalidProperty, &["minimum height above its maximum"]);
        assert_eq!(tile_of(&tileset, "c/1/1/1").bounding_box, computed);
    }
}

#[test]
fn a_lost_buffer_does_not_cost_another() {
    let of_tiles = SubtreeWriter::full().table("tile", 5).column("e", &[1f32; 5]);
    let mut subtree = of_tiles.table("content", 5).column("s", &[[1.0, 2.0, 3.0, 4.0]; 5]);
    let length = subtree.buffer.len();
    subtree.json["buffers"] =
        json!([{ "uri": "lost", "byteLength": length }, { "uri": "b", "byteLength": length }]);
    subtree.json["bufferViews"][1]["buffer"] = json!(1);
    let serve = |uri: &str| match uri {
        "s/0/0/0" => subtree.json.to_string().into(),
        _ => subtree.buffer.clone(),
    };
    let (tileset, counts) = walk_without(&tileset_json(json!({})), serve, false);
    assert_eq!((counts, errors(&tileset)), ([1, 5], [32.0, 16.0]));
    let outside = tileset.distances_outside(named(&tileset, "c/1/1/1"), [[7.0, 2.0, 3.0]]);
    assert_eq!(outside.unwrap().sum::<f64>(), 2.0);
}
