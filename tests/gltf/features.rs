//! `EXT_mesh_features`: batch ids and rows.

use pnts::Options;
use pnts::WarningCode::{AttributeDropped, BatchIdRange, BatchTableDropped};
use serde_json::json;

use crate::*;

fn named(gltf: GltfWriter, names: &[&str]) -> GltfWriter {
    gltf.table(names.len()).strings("name", json!({"type": "STRING"}), names)
}

fn set(attribute: u32, table: u32) -> Value {
    json!({"featureCount": 2, "attribute": attribute, "propertyTable": table})
}

fn ids(tile: &Tile<'_>) -> Vec<u32> {
    tile.batch_ids().unwrap().to_vec().unwrap()
}

#[test]
fn the_first_set_gives_the_batch_ids_in_any_type() {
    let line = || GltfWriter::line(3).attribute("_A", &[7u8, 8, 9]);
    for gltf in [
        line().attribute("_FEATURE_ID_0", &[1u16, 0, 1]),
        line().attribute("_FEATURE_ID_0", &[1f32, 0., 1.]),
    ] {
        let bytes = named(gltf, &["a", "b"]).feature_ids(json!([set(0, 0)])).glb();
        let tile = clean(&bytes);
        assert_eq!((ids(&tile), tile.batch_length()), (vec![1, 0, 1], 2));
        assert_eq!(tile.point_json(2).unwrap(), r#"{"name":"b","_A":9}"#);
        assert_eq!(tile.row_json(0).unwrap(), r#"{"name":"a"}"#);
        assert!(tile.property("_A").unwrap().is_by_point_only());
        let bare = Tile::parse_with(&bytes, &Options::new().skip_batch_table(true)).unwrap();
        assert_eq!((ids(&bare), bare.properties().len()), (vec![1, 0, 1], 0));
    }
}

#[test]
fn an_implicit_id_is_the_index_of_the_vertex() {
    let heights = Vec::from_iter((0..300).map(|i| i as f32 / 2.0));
    let gltf = GltfWriter::line(300).table(300).feature_ids(json!([{"propertyTable": 0}]));
    let gltf = gltf.column("h", json!({"type": "SCALAR", "componentType": "FLOAT32"}), &heights);
    assert_eq!(ids(&clean(&gltf.glb())), Vec::from_iter(0..300));
    let bytes = gltf.indices(&[299u16, 4]).glb();
    let tile = clean(&bytes);
    assert_eq!((ids(&tile), tile.batch_length(), tile.point_row(0)), (vec![299, 4], 300, Ok(299)));
    assert_eq!(tile.property("h").unwrap().by_point().to_vec::<f32>().unwrap(), [149.5, 2.0]);
    assert_eq!(cells(&tile, "h"), json!([149.5, 2.0]));
}

#[test]
fn the_null_feature_and_a_faulty_id_get_a_row_of_nulls() {
    let with = |stored: [f32; 3], null_id: u32| {
        let gltf = named(GltfWriter::line(3).attribute("_FEATURE_ID_0", &stored), &["a", "b"]);
        gltf.feature_ids(json!([{"attribute": 0, "propertyTable": 0, "nullFeatureId": null_id}]))
            .glb()
    };
    assert_eq!(clean(&with([1., 0., 1.], 9)).batch_length(), 2);
    let check = |tile: Tile<'_>| {
        assert_eq!((ids(&tile), tile.batch_length()), (vec![1, 2, 1], 3));
        assert_eq!(cells(&tile, "name"), json!(["b", null, "b"]));
    };
    check(clean(&with([1., 9., 1.], 9)));
    check(clean(&with([1., 0., 1.], 0)));
    for (id, words) in [(2.0, "2.0"), (-1.0, "-1.0"), (0.5, "0.5"), (f32::NAN, "NaN")] {
        check(warned(&with([1., id, 1.], 9), &[(BatchIdRange, words)]));
    }
}

#[test]
fn the_tables_of_several_parts_are_joined() {
    let part = |gltf: GltfWriter, table| {
        gltf.on_a_line(2).attribute("_FEATURE_ID_0", &[1u8, 0]).feature_ids(json!([set(0, table)]))
    };
    let gltf = named(named(GltfWriter::new(), &["a", "b"]), &["c", "d"]);
    let gltf = gltf.column("n", json!({"type": "SCALAR", "componentType": "INT8"}), &[-1i8, 5]);
    let gltf = part(part(part(gltf, 0).another(), 1).another(), 0);
    let bytes = gltf.another().on_a_line(1).glb();
    let tile = clean(&bytes);
    assert_eq!((ids(&tile), tile.batch_length()), (vec![1, 0, 3, 2, 1, 0, 4], 5));
    assert_eq!(cells(&tile, "name"), json!(["b", "a", "d", "c", "b", "a", null]));
    assert_eq!(cells(&tile, "n"), json!([null, null, 5, -1, null, null, null]));
    let by_point = tile.property("n").unwrap().by_point().to_vec::<f32>().unwrap();
    assert_eq!(format!("{by_point:?}"), "[NaN, NaN, 5.0, -1.0, NaN, NaN, NaN]");
}

#[test]
fn later_sets_give_values_by_point() {
    let gltf = GltfWriter::line(3).attribute("_FEATURE_ID_0", &[0u8, 0, 40]);
    let gltf =
        gltf.attribute("_FEATURE_ID_1", &[1u8, 7, 0]).attribute("_FEATURE_ID_2", &[4u8, 5, 6]);
    let second = json!({"attribute": 1, "propertyTable": 0, "nullFeatureId": 7});
    let sets = json!([{"attribute": 0, "featureCount": 2}, second, {"attribute": 2}]);
    let bytes = named(gltf, &["a", "b"]).feature_ids(sets).indices(&[2u8, 1, 0]).glb();
    let tile = clean(&bytes);
    assert_eq!((ids(&tile), tile.batch_length()), (vec![40, 0, 0], 41));
    assert_eq!(names(&tile), ["name", "_FEATURE_ID_2"]);
    assert_eq!(cells(&tile, "name"), json!(["a", null, "b"]));
    assert!(tile.properties().all(|property| property.is_by_point_only()));
}

#[test]
fn a_faulty_set_or_table_costs_only_itself() {
    let with = |set| {
        named(GltfWriter::line(2).attribute("_FEATURE_ID_0", &[1u8, 0]), &["a", "b"])
            .feature_ids(json!([set]))
            .glb()
    };
    let bytes = with(set(0, 5));
    let unnamed = (BatchTableDropped, "property table 0: no set");
    let tile =
        warned(&bytes, &[(BatchTableDropped, "property table 5: it does not exist"), unnamed]);
    assert_eq!((ids(&tile), names(&tile).len()), (vec![1, 0], 0));
    for (set, words) in [(set(3, 0), "_FEATURE_ID_3"), (json!({"texture": {}}), "texture")] {
        let bytes = with(set);
        let tile = warned(&bytes, &[(AttributeDropped, words), unnamed]);
        assert!(tile.batch_ids().is_none() && names(&tile) == ["_FEATURE_ID_0"]);
    }
}

#[test]
fn feature_ids_that_are_no_list_are_named() {
    let gltf = GltfWriter::line(2).attribute("_FEATURE_ID_0", &[1u8, 0]);
    for (sets, words) in [(json!({"attribute": 0}), "must be an array"), (json!(null), "missing")] {
        let bytes = gltf.clone().feature_ids(sets).glb();
        assert_eq!(names(&warned(&bytes, &[(AttributeDropped, words)])), ["_FEATURE_ID_0"]);
    }
}

#[test]
fn a_table_that_no_set_names_is_missed_unless_another_mesh_may_name_it() {
    let mut gltf = named(GltfWriter::line(2), &["a", "b"]);
    warned(&gltf.glb(), &[(BatchTableDropped, "no set of feature ids")]);
    support::gltf::push(&mut gltf.json["meshes"], json!({"primitives": []}));
    clean(&gltf.glb());
}
