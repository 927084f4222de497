//! `EXT_structural_metadata`: every type, in attributes and in tables.

use pnts::ComponentType::{F32, F64, I64, U8, U16, U64};
use pnts::WarningCode::{
    BatchTableDropped, ColumnDropped, ColumnRenamed, InvalidProperty, SchemaUnread,
};
use pnts::property::{Kind, Storage};
use pnts::{ComponentType, Options};
use serde_json::json;

use crate::*;

/// Points with a row each, in a table that has no properties yet.
fn table(points: usize) -> GltfWriter {
    with_kinds(GltfWriter::line(points).table(points))
        .feature_ids(json!([{"featureCount": points, "propertyTable": 0}]))
}

fn with_kinds(gltf: GltfWriter) -> GltfWriter {
    let values = json!([{"name": "Water", "value": 9}, {"name": "Gro\"und", "value": 2}]);
    gltf.metadata("/schema/enums/kind", json!({"valueType": "UINT8", "values": values}))
}

/// A definition of this type, with more members.
fn of(kind: &str, component_type: &str, mut more: Value) -> Value {
    more["type"] = json!(kind);
    more[if kind == "ENUM" { "enumType" } else { "componentType" }] = json!(component_type);
    more
}

fn scalar(component_type: &str, more: Value) -> Value {
    of("SCALAR", component_type, more)
}

fn described(tile: &Tile<'_>, name: &str) -> (Kind, Option<ComponentType>, bool) {
    let property = tile.property(name).unwrap();
    assert_eq!(property.storage(), Storage::Binary);
    (property.kind(), property.component_type(), property.is_nullable())
}

#[test]
fn attributes_go_by_their_key_or_else_their_own_name() {
    let gltf =
        GltfWriter::line(2).attribute("_OWN", &[5u8, 6]).attribute("TEXCOORD_0", &[[0f32; 2]; 2]);
    let gltf = gltf.attribute("_SHARE", &[0u8, 51]).normalized().attribute("_LEVEL", &[7u16, 8]);
    let gltf = gltf.property_attribute(json!({"level": scalar("UINT16", json!({"name": "Lvl"}))}));
    let bytes = gltf.glb();
    let tile = clean(&bytes);
    assert_eq!(names(&tile), ["level", "_OWN", "_SHARE"]);
    assert_eq!(tile.point_json(1).unwrap(), r#"{"level":8,"_OWN":6,"_SHARE":0.2}"#);
    assert_eq!(described(&tile, "level"), (Kind::Number, Some(U16), false));
    assert_eq!(tile.property("level").unwrap().raw().unwrap().bytes(), [7, 0, 8, 0]);
    assert!(tile.property("_SHARE").unwrap().raw().is_none());

    let skipped = Tile::parse_with(&bytes, &Options::new().skip_batch_table(true)).unwrap();
    assert_eq!((names(&skipped).len(), skipped.warnings().len()), (0, 0));
    let bytes = gltf.metadata("/schema", json!(7)).glb();
    assert_eq!(names(&warned(&bytes, &[(SchemaUnread, "schema")])), ["_LEVEL", "_OWN", "_SHARE"]);
}

#[test]
fn values_are_final() {
    let mapped = json!({"normalized": true, "offset": 10, "scale": 2, "noData": 255});
    let vector = json!({"normalized": true, "scale": [1, 10], "noData": [0, 0], "default": [7, 8]});
    let bytes = table(3)
        .column("mapped", scalar("UINT8", mapped), &[0u8, 255, 51])
        .column("own", scalar("FLOAT32", json!({"offset": 1, "scale": 2})), &[1f32, 2., 3.])
        .metadata("/propertyTables/0/properties/own/offset", json!(100))
        .column("filled", scalar("UINT8", json!({"noData": 0, "default": 9})), &[1u8, 0, 3])
        .column("gaps", scalar("UINT8", json!({"noData": 0})), &[1u8, 0, 3])
        .column("floats", scalar("FLOAT32", json!({"noData": 0.1})), &[0.1f32, 0.5, 1.5])
        .column("vector", of("VEC2", "INT8", vector), &[[-128i8, 127], [0, 0], [0, 127]])
        .column("long", scalar("UINT64", json!({"noData": u64::MAX})), &[u64::MAX - 1, u64::MAX, 0])
        .column("small", scalar("UINT64", json!({"noData": 0, "default": 5})), &[1u64, 0, 2])
        .metadata("/schema/classes/class0/properties/left", scalar("UINT16", json!({"default": 4})))
        .metadata("/schema/classes/class0/properties/out", scalar("UINT16", json!({})))
        .glb();
    let tile = clean(&bytes);
    for (name, expected, component_type, is_nullable) in [
        ("mapped", json!([10.0, null, 10.4]), F64, true),
        ("own", json!([102.0, 104.0, 106.0]), F64, false),
        ("filled", json!([1, 9, 3]), U8, false),
        ("gaps", json!([1.0, null, 3.0]), F64, true),
        ("floats", json!([null, 0.5, 1.5]), F32, true),
        ("vector", json!([[-1.0, 10.0], [7.0, 8.0], [0.0, 10.0]]), F64, false),
        ("long", json!([u64::MAX - 1, null, 0]), U64, true),
        ("small", json!([1, 5, 2]), U64, false),
        ("left", json!([4, 4, 4]), U16, false),
    ] {
        assert_eq!(cells(&tile, name), expected, "{name}");
        let expected = (Kind::Number, Some(component_type), is_nullable);
        assert_eq!(described(&tile, name), expected, "{name}");
    }
    let mapped = tile.property("mapped").unwrap();
    assert!(
        mapped.by_point().to_vec::<f32>().unwrap()[1].is_nan() && tile.property("out").is_none()
    );
    assert_eq!(mapped.range(0).unwrap(), Some([10.0, 10.4]));
    assert_eq!(tile.property("filled").unwrap().by_row().to_vec::<u8>().unwrap(), [1, 9, 3]);
}

#[test]
fn an_enum_is_its_name_in_text_and_its_integer_in_numbers() {
    let kind = |more| of("ENUM", "kind", more);
    let bytes = table(3)
        .column("kind", kind(json!({})), &[2u8, 9, 5])
        .column("gaps", kind(json!({"noData": "Water"})), &[2u8, 9, 2])
        .column("filled", kind(json!({"noData": "Water", "default": "Gro\"und"})), &[9u8; 3])
        .glb();
    let tile = clean(&bytes);
    assert_eq!(described(&tile, "kind"), (Kind::String, Some(U8), false));
    assert_eq!(cells(&tile, "kind"), json!(["Gro\"und", "Water", "5"]));
    assert_eq!(cells(&tile, "gaps"), json!(["Gro\"und", null, "Gro\"und"]));
    let [kind, gaps, filled] = ["kind", "gaps", "filled"].map(|name| tile.property(name).unwrap());
    assert_eq!([kind.string(0).unwrap(), gaps.string(1).unwrap()], [Some("Gro\"und".into()), None]);
    assert_eq!(kind.by_point().to_vec::<u8>().unwrap(), [2, 9, 5]);
    assert_eq!(filled.by_point().to_vec::<u8>().unwrap(), [2; 3]);
}

#[test]
fn strings_booleans_matrices_and_arrays_read_as_json() {
    let (varying, pairs) = (json!({"array": true}), json!({"array": true, "count": 2}));
    let scaled =
        json!({"array": true, "count": 2, "scale": [[1, 2], [3, 4]], "noData": [[0, 0], [0, 0]]});
    let bytes = table(2)
        .strings("text", json!({"type": "STRING"}), &["é\n\"", ""])
        .strings("named", json!({"type": "STRING", "noData": "", "default": "none"}), &["", "b"])
        .strings(
            "tags",
            json!({"type": "STRING", "array": true, "noData": ["x"]}),
            &["a", "bc", "x"],
        )
        .column_view("tags", "arrayOffsets", &[0u8, 2, 3])
        .metadata("/propertyTables/0/properties/tags/arrayOffsetType", json!("UINT8"))
        .column("flag", json!({"type": "BOOLEAN"}), &[0b10u8])
        .column(
            "flags",
            json!({"type": "BOOLEAN", "array": true, "count": 5}),
            &[0b0010_0011u8, 0b10],
        )
        .column("pair", scalar("INT16", pairs.clone()), &[1i16, -2, 3, 4])
        .column("kinds", of("ENUM", "kind", pairs), &[9u8, 9, 2, 9])
        .column("path", of("VEC2", "INT64", varying), &[i64::MIN, 1, 2, 3])
        .column_view("path", "arrayOffsets", &[0u32, 0, 2])
        .column("scaled", of("VEC2", "FLOAT32", scaled), &[1f32, 1., 1., 1., 0., 0., 0., 0.])
        .column("matrix", of("MAT3", "UINT8", json!({})), &[[1u8, 2, 3, 4, 5, 6, 7, 8, 9], [0; 9]])
        .glb();
    let tile = clean(&bytes);
    let (yes, no) = (true, false);
    for (name, kind, expected) in [
        ("text", Kind::String, json!(["é\n\"", ""])),
        ("named", Kind::String, json!(["none", "b"])),
        ("tags", Kind::Other, json!([["a", "bc"], null])),
        ("flag", Kind::Boolean, json!([no, yes])),
        ("flags", Kind::Other, json!([[yes, yes, no, no, no], [yes, no, no, no, yes]])),
        ("pair", Kind::Number, json!([[1, -2], [3, 4]])),
        ("kinds", Kind::Other, json!([["Water", "Water"], ["Gro\"und", "Water"]])),
        ("path", Kind::Other, json!([[], [[i64::MIN, 1], [2, 3]]])),
        ("scaled", Kind::Other, json!([[[1.0, 2.0], [3.0, 4.0]], null])),
        ("matrix", Kind::Other, json!([[1, 2, 3, 4, 5, 6, 7, 8, 9], vec![0; 9]])),
    ] {
        assert_eq!((described(&tile, name).0, cells(&tile, name)), (kind, expected), "{name}");
    }
    assert_eq!(tile.property("flag").unwrap().by_point().to_vec::<u8>().unwrap(), [0, 1]);
    assert_eq!(tile.property("pair").unwrap().by_row().to_vec::<[f32; 2]>().unwrap()[1], [3., 4.]);
}

#[test]
fn the_columns_of_a_matrix_attribute_are_padded() {
    let mut gltf = GltfWriter::line(1);
    let view = gltf.view(&[1u8, 2, 3, 0, 4, 5, 6, 0, 7, 8, 9, 0]);
    let accessor = gltf.accessor_in::<[u8; 9]>(view, 0, 1);
    let bytes = gltf.primitive("/attributes/_M", json!(accessor)).glb();
    assert_eq!(cells(&clean(&bytes), "_M"), json!([[1, 2, 3, 4, 5, 6, 7, 8, 9]]));
}

#[test]
fn a_faulty_property_costs_only_itself() {
    let good = || table(2).column("good", scalar("UINT8", json!({})), &[1u8, 2]);
    let text = |offsets: &[u32]| {
        good().column("bad", json!({"type": "STRING"}), b"ab").column_view(
            "bad",
            "stringOffsets",
            offsets,
        )
    };
    let short_default = of("MAT3", "UINT8", json!({"default": [1]}));
    let bytes = |definition| good().column("bad", definition, &[0u8; 2]);
    for (gltf, words) in [
        (bytes(scalar("UINT16", json!({}))), "values need 4 bytes"),
        (bytes(scalar("BYTE", json!({}))), "componentType"),
        (bytes(scalar("UINT8", json!({"scale": [1, 2]}))), "scale"),
        (bytes(scalar("UINT8", json!({"array": true}))), "arrayOffsets is missing"),
        (bytes(of("ENUM", "other", json!({}))), "no enum \"other\""),
        (good().metadata("/schema/classes/class0/properties/bad", short_default), "default"),
        (bytes(json!(null)), "its class lacks it"),
        (text(&[0, 2, 1]), "go backwards"),
        (text(&[0, 1, 3]), "values need 3 bytes"),
        (text(&[0, 1]), "stringOffsets need 12 bytes"),
    ] {
        assert_eq!(names(&warned(&gltf.glb(), &[(ColumnDropped, words)])), ["good"]);
    }
    let gltf = table(1).column("text", json!({"type": "STRING"}), b"a\xff");
    let bytes = gltf.column_view("text", "stringOffsets", &[0u32, 2]).glb();
    assert_eq!(cells(&warned(&bytes, &[(InvalidProperty, "UTF-8")]), "text"), json!(["a\u{fffd}"]));

    // An attribute that its property does not suit is still there under its own name.
    let gltf = GltfWriter::line(1).attribute("_V", &[1u8]);
    let bytes = gltf.property_attribute(json!({"v": of("VEC3", "UINT8", json!({}))})).glb();
    assert_eq!(names(&warned(&bytes, &[(ColumnDropped, "components")])), ["_V"]);
}

#[test]
fn parts_join_by_name_in_a_type_that_holds_them_all() {
    let class = json!({"kind": of("ENUM", "kind", json!({}))});
    let first = GltfWriter::line(2).attribute("_SAME", &[1u8, 2]).attribute("_MIXED", &[1u8, 2]);
    let first = first.attribute("_SHAPE", &[1u8, 2]).attribute("_KIND", &[9u8, 2]);
    let second = with_kinds(first.property_attribute(class)).another().on_a_line(2).indices(&[1u8]);
    let second = second.attribute("_SAME", &[3u8, 4]).attribute("_MIXED", &[0f32, 0.5]);
    let bytes = second.attribute("_SHAPE", &[[0u8; 2], [5, 6]]).glb();
    let tile = clean(&bytes);
    for (name, expected, description) in [
        ("kind", json!(["Water", "Gro\"und", null]), (Kind::String, Some(F64), true)),
        ("_SAME", json!([1, 2, 4]), (Kind::Number, Some(U8), false)),
        ("_MIXED", json!([1, 2, 0.5]), (Kind::Number, Some(F64), false)),
        ("_SHAPE", json!([1, 2, [5, 6]]), (Kind::Other, None, false)),
    ] {
        assert_eq!((cells(&tile, name), described(&tile, name)), (expected, description), "{name}");
    }
}

#[test]
fn a_name_that_a_table_and_an_attribute_share_is_made_unique() {
    let gltf = table(1).column("a", scalar("UINT8", json!({})), &[1u8]).attribute("_A", &[2u8]);
    let bytes = gltf.property_attribute(json!({"a": scalar("UINT8", json!({}))})).glb();
    assert_eq!(
        warned(&bytes, &[(ColumnRenamed, "\"a\"")]).point_json(0).unwrap(),
        r#"{"a":1,"a_2":2}"#
    );
}

#[test]
fn no_data_is_compared_as_a_number() {
    let zero = |kind, no_data: Value| of(kind, "FLOAT32", json!({"noData": no_data}));
    let bytes = table(2)
        .column("scalar", zero("SCALAR", json!(0)), &[-0f32, 1.])
        .column("vector", zero("VEC2", json!([-0.0, 0])), &[[0f32, -0.], [0., 1.]])
        .column("matrix", zero("MAT3", json!(vec![0; 9])), &[[-0f32; 9], [1.; 9]])
        .glb();
    let tile = clean(&bytes);
    assert_eq!(tile.row_json(0).unwrap(), r#"{"matrix":null,"scalar":null,"vector":null}"#);
    assert!(!tile.row_json(1).unwrap().contains("null"));
}

#[test]
fn the_extremes_of_64_bits_may_be_spelled_as_javascript_does() {
    let gltf = table(2)
        .column("u", scalar("UINT64", json!({"noData": "U"})), &[u64::MAX, u64::MAX - 1])
        .column("i", scalar("INT64", json!({"noData": "I", "default": "-I"})), &[i64::MAX, 1])
        .column("e", of("ENUM", "long", json!({})), &[i64::MAX, 1])
        .metadata(
            "/schema/enums/long",
            json!({"valueType": "INT64", "values": [{"name": "Last", "value": "I"}]}),
        );
    let json = (gltf.json.to_string().replace("\"U\"", "18446744073709552000"))
        .replace("\"I\"", "9223372036854776000")
        .replace("\"-I\"", "-9223372036854776000");
    let bytes = support::gltf::glb(json.as_bytes(), &gltf.binary);
    let tile = clean(&bytes);
    assert_eq!(cells(&tile, "u"), json!([null, u64::MAX - 1]));
    assert_eq!(cells(&tile, "i"), json!([i64::MIN, 1]));
    assert_eq!(tile.property("i").unwrap().by_row().to_vec::<i64>().unwrap(), [i64::MIN, 1]);
    assert_eq!(cells(&tile, "e"), json!(["Last", "1"]));
}

#[test]
fn a_faulty_no_data_or_default_costs_only_itself() {
    for (definition, words, expected) in [
        (scalar("FLOAT32", json!({"noData": "NaN"})), "noData", json!(0.0)),
        (scalar("UINT8", json!({"noData": -1})), "noData", json!(0)),
        (of("VEC2", "UINT8", json!({"noData": 0})), "noData", json!([0, 0])),
        (of("ENUM", "kind", json!({"noData": "Air"})), "noData", json!("0")),
        (json!({"type": "BOOLEAN", "noData": false}), "noData", json!(false)),
        (json!({"type": "BOOLEAN", "default": 1}), "default", json!(false)),
        (scalar("UINT8", json!({"noData": 0, "default": "x"})), "default", json!(null)),
        (scalar("UINT64", json!({"noData": 0, "default": -1})), "default", json!(null)),
        (scalar("FLOAT32", json!({"noData": 0, "default": 1e300})), "default", json!(null)),
    ] {
        let bytes = table(1).column("a", definition, &[0u64]).glb();
        assert_eq!(cells(&warned(&bytes, &[(InvalidProperty, words)]), "a"), json!([expected]));
    }
}

#[test]
fn an_accessor_that_disagrees_with_its_class_is_named() {
    let with = |gltf: GltfWriter, normalized: bool| {
        gltf.property_attribute(json!({"a": scalar("UINT8", json!({"normalized": normalized}))}))
            .glb()
    };
    let line = || GltfWriter::line(1);
    for (bytes, read_as, expected) in [
        (with(line().attribute("_A", &[51u8]).normalized(), false), "normalized U8", 0.2),
        (with(line().attribute("_A", &[51u8]), true), "normalized U8", 0.2),
        (with(line().attribute("_A", &[13107u16]).normalized(), true), "normalized U16", 0.2),
        (with(line().attribute("_A", &[51f32]), true), "F32", 51.0),
    ] {
        let tile = warned(&bytes, &[(InvalidProperty, &format!("read as {read_as}"))]);
        assert_eq!(cells(&tile, "a"), json!([expected]));
    }
    assert_eq!(cells(&clean(&with(line().attribute("_A", &[51u16]), false)), "a"), json!([51]));
}

#[test]
fn the_kind_and_the_type_come_from_the_class_and_not_from_the_values() {
    let long = json!({"valueType": "INT64", "values": [{"name": "Big", "value": i64::MAX}]});
    let pair = json!({"type": "STRING", "array": true, "count": 2, "noData": ["", ""]});
    let bytes = (GltfWriter::line(2).attribute("_FEATURE_ID_0", &[0u8, 9]).table(1))
        .feature_ids(json!([{"attribute": 0, "nullFeatureId": 9, "propertyTable": 0}]))
        .metadata("/schema/enums/long", long)
        .column("long", of("ENUM", "long", json!({})), &[i64::MAX])
        .column("matrix", of("MAT3", "UINT8", json!({"noData": vec![0; 9]})), &[0u8; 9])
        .strings("pair", pair, &["", ""])
        .glb();
    let tile = clean(&bytes);
    assert_eq!(described(&tile, "matrix"), (Kind::Other, None, true));
    assert_eq!(described(&tile, "pair"), (Kind::Other, None, true));
    assert_eq!(described(&tile, "long"), (Kind::String, Some(I64), true));
    let (long, mut first) = (tile.property("long").unwrap(), [0i64]);
    long.by_point().read(0, &mut first).unwrap();
    assert_eq!((first, long.string(0).unwrap()), ([i64::MAX], Some("Big".into())));
    assert_error(long.by_point().to_vec::<i64>(), ErrorKind::Conversion, "null");
}

#[test]
fn joined_numbers_read_the_same_in_every_range() {
    let bits = Vec::from_iter((0..88u32).map(|byte| (byte * 37) as u8));
    let longs = Vec::from_iter((0..700u64).map(|row| row % 5));
    let bytes = table(700)
        .column("flag", json!({"type": "BOOLEAN"}), &bits)
        .column("long", scalar("UINT64", json!({"noData": 0, "default": 9})), &longs)
        .another()
        .on_a_line(2)
        .glb();
    let tile = clean(&bytes);
    let flags = Vec::from_iter((0..700).map(|row| f64::from(bits[row / 8] >> (row % 8) & 1)));
    let longs = Vec::from_iter(longs.iter().map(|&long| if long == 0 { 9.0 } else { long as f64 }));
    for (name, mut expected) in [("flag", flags), ("long", longs)] {
        expected.push(f64::NAN);
        let property = tile.property(name).unwrap();
        for values in [property.by_row(), property.by_point()] {
            for range in [0..701, 3..600, 699..701, 700..701] {
                let mut found = vec![0f64; range.len()];
                values.read(range.start, &mut found).unwrap();
                assert_eq!(format!("{found:?}"), format!("{:?}", &expected[range]), "{name}");
            }
        }
    }
}

#[test]
fn metadata_that_is_not_read_is_named() {
    let own = "/meshes/0/primitives/0/extensions/EXT_structural_metadata";
    for (pointer, value, warning) in [
        (
            "/extensions/EXT_feature_metadata",
            json!({}),
            (BatchTableDropped, "EXT_feature_metadata"),
        ),
        (own, json!({"propertyTextures": [0]}), (ColumnDropped, "textures")),
        (own, json!({"propertyAttributes": 0}), (ColumnDropped, "must be an array")),
    ] {
        let bytes = GltfWriter::line(1).set(pointer, value).glb();
        warned(&bytes, &[warning]);
        Tile::parse_with(&bytes, &Options::new().skip_batch_table(true).strict(true)).unwrap();
    }
}

#[test]
fn an_attribute_without_its_underscore_is_read_with_a_warning() {
    let gltf = GltfWriter::line(1).attribute("COLOR_1", &[[0u8; 3]]).attribute("EXT_a:B", &[1u8]);
    let bytes = gltf.attribute("INTENSITY", &[7u8]).glb();
    let tile = warned(&bytes, &[(InvalidProperty, "INTENSITY")]);
    assert_eq!(tile.point_json(0).unwrap(), r#"{"INTENSITY":7}"#);
}
