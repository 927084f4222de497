//! What is particular to `.glb`: where things go in the file, and that they come back.

use pnts::WarningCode::{InvalidProperty, WrittenOtherwise};
use pnts::{ComponentType, EncodeOptions, ErrorKind, Form, Tile, TileBuilder};
use serde_json::{Value, json};

use crate::line;
use crate::support::asserts::*;
use crate::support::gltf::GltfWriter;
use crate::support::handmade::HandmadeTile;

const PRIMITIVE: &str = "/meshes/0/primitives/0";
const METADATA: &str = "/extensions/EXT_structural_metadata";

struct Glb {
    bytes: Vec<u8>,
    json: Value,
}

impl Glb {
    /// Each warning must have its words.
    #[track_caller]
    fn with(tile: &Tile<'_>, options: &EncodeOptions, warnings: &[&str]) -> Self {
        let encoded = tile.encode(options).unwrap();
        assert_eq!(encoded.warnings().len(), warnings.len(), "{encoded:?}");
        for (warning, words) in encoded.warnings().iter().zip(warnings) {
            let is_expected = warning.message().contains(words);
            assert!(warning.code() == WrittenOtherwise && is_expected, "{warning:?}");
        }
        let bytes = encoded.into_bytes();
        let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
        assert_eq!(((28 + length) % 8, bytes.len() % 8), (0, 0));
        Self { json: serde_json::from_slice(&bytes[20..][..length]).unwrap(), bytes }
    }

    /// Both forms, which must read back with the same ids and properties.
    #[track_caller]
    fn both(tile: &Tile<'_>, warnings: &[&str]) -> [Self; 2] {
        let plain = Self::with(tile, &EncodeOptions::new(Form::Glb), warnings);
        let small = Self::with(tile, &EncodeOptions::new(Form::GlbMeshopt), warnings);
        assert_eq!(properties(&plain.tile()), properties(tile));
        assert_eq!(properties(&small.tile()), properties(tile));
        [plain, small]
    }

    #[track_caller]
    fn tile(&self) -> Tile<'_> {
        clean(&self.bytes)
    }

    fn at(&self, pointer: &str) -> &Value {
        self.json.pointer(pointer).unwrap_or(&Value::Null)
    }

    fn accessor(&self, attribute: &str) -> &Value {
        self.at(&format!("/accessors/{}", self.at(PRIMITIVE)["attributes"][attribute]))
    }

    fn class(&self, name: &str) -> &Value {
        &self.at(METADATA)["schema"]["classes"][name]["properties"]
    }

    fn feature_ids(&self) -> &Value {
        &self.at(PRIMITIVE)["extensions"]["EXT_mesh_features"]["featureIds"]
    }
}

/// All that a tile tells of its ids and properties, with `1.0` spelled as `1`.
fn properties(tile: &Tile<'_>) -> Vec<String> {
    let ids = tile.batch_ids().map(|ids| ids.to_vec::<u32>().unwrap());
    let each = tile.properties().map(|it| {
        let values = (0..tile.point_count()).map(|point| it.point_json(point).unwrap() + ",");
        let values = String::from_iter(values).replace(".0,", ",").replace(".0]", "]");
        format!("{:?} {values}", (it.name(), it.kind(), it.components(), it.is_by_point_only()))
    });
    each.chain([format!("{ids:?} of {}", tile.batch_length())]).collect()
}

fn keys(object: &Value) -> Vec<&str> {
    let mut keys = Vec::from_iter(object.as_object().unwrap().keys().map(String::as_str));
    keys.sort_unstable();
    keys
}

fn absolute(tile: &Tile<'_>) -> Vec<[f64; 3]> {
    tile.positions().transform(&IDENTITY).to_vec().unwrap()
}

#[test]
fn floats_keep_their_bits_and_their_origin() {
    let origin = [1_215_012.882_887_6, -4_736_313.051_199_5, 4_081_605.221_260_1];
    // Enough to fill the lanes that find the bounds, with extremes among them and after them.
    let mut points = vec![[0.1, -0.0, f32::from_bits(1)]; 21];
    (points[5], points[20]) = ([-3.5, 1e30, 2.0], [7.25, -1.0, -0.3]);
    let tile = TileBuilder::new().origin(origin).unwrap().positions(&points).unwrap().build();
    for glb in Glb::both(&tile.unwrap(), &[]) {
        let bits =
            |points: &[[f32; 3]]| Vec::from_iter(points.iter().map(|it| it.map(f32::to_bits)));
        assert_eq!((bits(&positions(&glb.tile())), glb.tile().origin()), (bits(&points), origin));
        assert_eq!(glb.accessor("POSITION")["min"], json!([-3.5, -1, f64::from(-0.3f32)]));
        let max = glb.accessor("POSITION")["max"].as_array().unwrap().iter().map(Value::as_f64);
        assert!(max.eq([7.25, 1e30f32, 2.0].map(|it| Some(it.into()))));
        assert!(glb.tile().colors().is_none());
    }
}

#[test]
fn positions_that_are_not_finite_are_kept_out_of_the_bounds() {
    let points = [[f32::NAN, 1.0, f32::INFINITY], [f32::NAN, 2.0, 5.0]];
    let tile = TileBuilder::new().positions(&points).unwrap().build().unwrap();
    for glb in Glb::both(&tile, &["NaN"]) {
        assert_eq!(format!("{:?}", positions(&glb.tile())), format!("{points:?}"));
        let accessor = glb.accessor("POSITION");
        assert_eq!([&accessor["min"], &accessor["max"]], [&json!([0, 1, 5]), &json!([0, 2, 5])]);
    }
}

#[test]
fn a_grid_is_kept_and_its_scale_does_not_bend_normals() {
    let normals = [[0.6f32, 0.0, 0.8], [0.0, -0.28, 0.96], [1.0, 0.0, 0.0]];
    let pnts = HandmadeTile::new(3)
        .array("POSITION_QUANTIZED", &[[0u16, 65535, 7], [1, 2, 3], [40000, 5, 60000]])
        .set("QUANTIZED_VOLUME_OFFSET", json!([10, 20, 30]))
        .set("QUANTIZED_VOLUME_SCALE", json!([5000, 30, 0.5]))
        .array("NORMAL", &normals)
        .build();
    let tile = clean(&pnts);
    for glb in Glb::both(&tile, &[]) {
        assert_eq!(positions(&glb.tile()), positions(&tile));
        assert_eq!(glb.tile().origin(), tile.origin());
        assert_eq!(glb.accessor("POSITION")["componentType"], 5123);
        assert_eq!(glb.at("/extensionsRequired/0"), "KHR_mesh_quantization");
        assert_eq!(glb.at("/materials/0"), &json!({"pbrMetallicRoughness": {"metallicFactor": 0}}));
        let read: Vec<[f64; 3]> = glb.tile().normals().unwrap().to_vec().unwrap();
        for (read, given) in read.into_iter().zip(normals) {
            assert_near(read, given.map(f64::from), 2e-7);
        }
    }
}

#[test]
fn meshopt_holds_a_grid_of_more_than_16_bits() {
    let tile = TileBuilder::new().positions(&[[0f32; 3], [1000.0, 3.3, 7.7]]).unwrap().build();
    let tile = tile.unwrap();
    // The finer grid has integers past the filter's 23 bits.
    for (precision, filter) in [(1e-3, json!("EXPONENTIAL")), (4.8e-4, Value::Null)] {
        let glb = Glb::with(&tile, &EncodeOptions::new(Form::GlbMeshopt).precision(precision), &[]);
        assert_eq!(glb.at("/bufferViews/0/extensions/EXT_meshopt_compression/filter"), &filter);
        assert!(glb.accessor("POSITION")["max"][0].as_u64().unwrap() > 65535);
        for (read, given) in absolute(&glb.tile()).into_iter().zip(absolute(&tile)) {
            assert_near(read, given, precision / 3f64.sqrt());
        }
    }
}

#[test]
fn normals_that_gltf_forbids_are_mended() {
    let given = [[0.0, 3.0, 0.0], [0.0; 3], [f32::NAN, 1.0, 0.0], [-1.0, 0.0, 0.0]];
    let pnts = HandmadeTile::line(4).array("NORMAL", &given).build();
    for glb in Glb::both(&clean(&pnts), &["1 have another", "2 are zero or not finite"]) {
        let read: Vec<[f32; 3]> = glb.tile().normals().unwrap().to_vec().unwrap();
        assert_eq!(read, [[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0, 0.0, 1.0], [-1.0, 0.0, 0.0]]);
    }
}

#[test]
fn every_byte_of_colour_comes_back() {
    for (alpha, kind, mode) in [(0, "VEC4", json!("BLEND")), (255, "VEC3", Value::Null)] {
        let given = Vec::from_iter((0..=255u8).map(|it| [it, !it, it ^ 85, it | alpha]));
        let pnts = HandmadeTile::line(256).array("RGBA", &given).build();
        for glb in Glb::both(&clean(&pnts), &[]) {
            assert_eq!(colors(&glb.tile()), given);
            assert_eq!(glb.accessor("COLOR_0")["type"], kind);
            assert_eq!(glb.at("/materials/0/alphaMode"), &mode);
            assert_eq!(glb.at("/materials/0/extensions/KHR_materials_unlit"), &json!({}));
        }
    }
    for byte in 0..=255u8 {
        let pnts = HandmadeTile::line(2).set("CONSTANT_RGBA", json!([byte, 0, 255, byte])).build();
        let glb = Glb::with(&clean(&pnts), &EncodeOptions::new(Form::Glb), &[]);
        assert_eq!(colors(&glb.tile()), [[byte, 0, 255, byte]; 2]);
        assert_eq!(keys(&glb.at(PRIMITIVE)["attributes"]), ["POSITION"]);
        assert_eq!(glb.at("/materials/0/alphaMode").is_null(), byte == 255);
    }
}

#[test]
fn linear_colours_keep_their_type_and_their_values() {
    let bytes = GltfWriter::line(2).attribute("COLOR_0", &[[1u8, 2, 3], [254, 0, 9]]).normalized();
    let tint = json!({"pbrMetallicRoughness": {"baseColorFactor": [0.3, 1, 1, 1]}});
    let shorts = GltfWriter::line(2).attribute("COLOR_0", &[[1u16, 2, 3], [65534, 0, 999]]);
    let floats = GltfWriter::line(2).attribute("COLOR_0", &[[1e-7f32, 0.2, 1.0], [0.0, 0.5, 0.7]]);
    for (gltf, component_type) in
        [(bytes.clone().material(tint), 5126), (bytes, 5121), (shorts, 5123), (floats, 5126)]
    {
        let gltf = gltf.glb();
        let linear = |tile: Tile<'_>| tile.colors().unwrap().linear().to_vec::<[f32; 4]>().unwrap();
        for glb in Glb::both(&clean(&gltf), &[]) {
            assert_eq!(linear(glb.tile()), linear(clean(&gltf)));
            assert_eq!(glb.accessor("COLOR_0")["componentType"], component_type);
        }
    }
}

#[test]
fn batch_ids_keep_their_rows() {
    for (ids, rows, component_type, set) in [
        ([0u32, 2, 2], 3, json!(5121), json!({"featureCount": 2, "attribute": 0})),
        ([0, 1, 2], 3, Value::Null, json!({"featureCount": 3})),
        ([0, 1, 2], 5, Value::Null, json!({"featureCount": 3, "propertyTable": 0})),
        ([256, 1, 2], 257, json!(5123), json!({"featureCount": 3, "attribute": 0})),
        ([1 << 24, 0, 0], (1 << 24) + 1, json!(5126), json!({"featureCount": 2, "attribute": 0})),
    ] {
        for glb in Glb::both(&clean(&HandmadeTile::line(3).batch_ids(&ids, rows).build()), &[]) {
            assert_eq!(glb.feature_ids(), &json!([set]));
            assert_eq!(glb.accessor("_FEATURE_ID_0")["componentType"], component_type);
        }
    }
    let pnts = HandmadeTile::line(1).batch_ids(&[(1u32 << 24) + 1], 1 << 25).build();
    let refusal = clean(&pnts).encode(&EncodeOptions::new(Form::Glb));
    assert_error(refusal, ErrorKind::Unsupported, "the batch ids reach 16777217");
}

#[test]
fn numbers_are_attributes_only_where_those_hold_them() -> pnts::Result<()> {
    let tile = line(2)
        .property("time", &[245_379.398_436_825, f64::INFINITY])?
        .property("byte", &[[-128i8, 0, 127], [1, 2, 3]])?
        .property("count", &[7u32, 8])?
        .property("pair", &[[65535u16, 0, 1], [1, 2, 3]])?
        .property("gap", &[f32::NAN, 1.0])?
        .property("real", &[0.1f32, -0.0])?
        .property("long", &[i64::MIN, i64::MAX])?
        .json_property("small", "[-300, 2]")?
        .json_property("large", "[18446744073709551615, 0]")?
        .build()?;
    for glb in Glb::both(&tile, &[]) {
        assert_eq!(keys(glb.class("point")), ["byte", "pair", "real", "small"]);
        assert_eq!(keys(glb.class("pointRow")), ["count", "gap", "large", "long", "time"]);
        assert_eq!(glb.feature_ids()[0]["extras"], json!({"pnts": {"perPoint": true}}));
        let read = glb.tile();
        let (time, gap) = (read.property("time").unwrap(), read.property("gap").unwrap());
        assert_eq!(time.by_point().to_vec::<f64>()?[1], f64::INFINITY);
        assert_eq!((gap.component_type(), gap.is_nullable()), (Some(ComponentType::F32), false));
    }
    Ok(())
}

#[test]
fn json_values_get_a_type_that_holds_them() -> pnts::Result<()> {
    let scalar = |of| json!({"type": "SCALAR", "componentType": of});
    let (string, boolean) = (json!({"type": "STRING"}), json!({"type": "BOOLEAN"}));
    for (values, mut expected, more) in [
        (r#"["", "a\u0000b", "℃ \"x\""]"#, string.clone(), json!({})),
        (r#"["", "", ""]"#, string.clone(), json!({})),
        (r#"["null", null, "null1"]"#, string.clone(), json!({"noData": "null2"})),
        (r#"[["a"], null, []]"#, string.clone(), json!({"array": true, "noData": ["null"]})),
        ("[[], [], []]", string, json!({"array": true})),
        ("[true, false, true]", boolean.clone(), json!({})),
        (
            "[[true], [], [false,false,false,false,false,false,false,true]]",
            boolean,
            json!({"array": true}),
        ),
        ("[0, null, 1]", scalar("UINT8"), json!({"noData": 2})),
        ("[null, null, null]", scalar("UINT8"), json!({"noData": 0})),
        ("[-0.0, null, 0.1]", scalar("FLOAT64"), json!({"noData": 1})),
        ("[9007199254740993, null, -1]", scalar("INT64"), json!({"noData": 0})),
        ("[[1, 2], [3, 4], [5, -6]]", scalar("INT8"), json!({"array": true, "count": 2})),
        (
            "[[1, 2], null, [0, 6]]",
            scalar("UINT8"),
            json!({"array": true, "count": 2, "noData": [3, 3]}),
        ),
        (
            "[[1,2,3,4,5], [1,2,3,4,5], [1,2,3,4,0.1]]",
            scalar("FLOAT64"),
            json!({"array": true, "count": 5}),
        ),
        ("[[1], [2, 70000], []]", scalar("UINT32"), json!({"array": true})),
        (
            "[[[1, 2]], null, [[3, 4], [5, 6]]]",
            scalar("UINT8"),
            json!({"type": "VEC2", "array": true, "noData": [[0, 0]]}),
        ),
    ] {
        expected.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        Glb::both(&line(3).json_property("a", values)?.build()?, &[]);
        let batched = line(4).batch_ids(&[2u8, 0, 1, 1])?.json_property("a", values)?.build()?;
        for glb in Glb::both(&batched, &[]) {
            assert_eq!(glb.class("feature")["a"], expected, "{values}");
            let mut views = glb.at("/bufferViews").as_array().unwrap().iter();
            assert!(views.all(|view| view["byteLength"] != 0));
        }
    }
    Ok(())
}

#[test]
fn no_data_widens_a_type_whose_values_are_all_used() -> pnts::Result<()> {
    let values = json!(Vec::from_iter((0..256).map(Some).chain([None]))).to_string();
    for glb in Glb::both(&line(257).json_property("a", &values)?.build()?, &[]) {
        let expected = json!({"type": "SCALAR", "componentType": "UINT16", "noData": 256});
        assert_eq!(glb.class("point")["a"], expected);
    }
    Ok(())
}

#[test]
fn what_no_type_holds_comes_back_from_text() -> pnts::Result<()> {
    for values in [
        r#"[{"a": [1, {"b": null}]}, null]"#,
        r#"["1", 1]"#,
        "[true, 2]",
        "[true, null]",
        "[[1, null], [null, null]]",
        "[-1, 18446744073709551615]",
        "[0.5, 9007199254740993]",
        "[123456789012345678901234567890, 1]",
        "[[1, 2], 3]",
    ] {
        let tile = line(2).json_property("a", values)?.json_property("b", "[{}, 1]")?.build()?;
        for glb in Glb::both(&tile, &["a string of its JSON"; 2]) {
            let expected = json!({"type": "STRING", "extras": {"pnts": {"json": true}}});
            assert_eq!(glb.class("pointRow")["a"], expected, "{values}");
        }
    }
    Ok(())
}

#[test]
fn names_that_are_no_keys_come_back() -> pnts::Result<()> {
    let names = ["temperature ℃", "a", "A", "", "temperature", "2 m", "℃", "feature_id_0", "_a"];
    let mut builder = line(1);
    for (name, value) in names.into_iter().zip(0u8..) {
        builder.property(name, &[value])?;
    }
    let warnings = ["is temperature_2", "is property", "is n2_m", "is property_2"];
    for glb in Glb::both(&builder.build()?, &warnings) {
        assert_eq!(glb.class("point")["temperature_2"]["name"], "temperature ℃");
        assert_eq!(glb.class("point")["property"].get("name"), None);
        assert_eq!(
            keys(&glb.at(PRIMITIVE)["attributes"]).join(" "),
            "POSITION _A _A_2 _A_3 _N2_M _OWN_FEATURE_ID_0 _PROPERTY _PROPERTY_2 _TEMPERATURE _TEMPERATURE_2"
        );
    }
    Ok(())
}

#[test]
fn no_spelling_of_a_name_takes_the_attribute_of_the_batch_ids() {
    for name in ["feature id 0", "Feature-Id-0", "_feature  id_0", "feature℃id℃0!"] {
        let gltf = GltfWriter::line(3)
            .attribute("_FEATURE_ID_0", &[1u8, 0, 1])
            .attribute("_COVER", &[5u16, 0, 9])
            .property_attribute(json!({"cover": {
                "type": "SCALAR", "componentType": "UINT16", "name": name, "extras": {"pnts": {"renamed": true}},
            }}))
            .feature_ids(json!([{"featureCount": 2, "attribute": 0}]))
            .glb();
        for glb in Glb::both(&clean(&gltf), &["so its key is"]) {
            let attributes = keys(&glb.at(PRIMITIVE)["attributes"]);
            assert_eq!(attributes, ["POSITION", "_FEATURE_ID_0", "_OWN_FEATURE_ID_0"], "{name}");
            let values = glb.tile().property(name).unwrap().by_point().to_vec::<u16>();
            assert_eq!(values.unwrap(), [5, 0, 9]);
        }
    }
}

#[test]
fn enums_and_properties_of_points_stay_beside_batch_ids() {
    let values = json!([{"name": "null", "value": 0}, {"name": "Tree", "value": 5}, {"name": "?", "value": 9}]);
    let kind = json!({"type": "ENUM", "enumType": "kind"});
    let gltf = GltfWriter::line(3)
        .attribute("_FEATURE_ID_0", &[1u8, 0, 1])
        .attribute("_COVER", &[5u16, 0, 9])
        .property_attribute(json!({"cover": kind}))
        .metadata("/schema/enums/kind", json!({"values": values}))
        .table(2)
        .column("kind", json!({"type": "ENUM", "enumType": "kind", "noData": "?"}), &[9u16, 0])
        .table(3)
        .strings("label", json!({"type": "STRING", "name": "Shown"}), &["a", "", "c"])
        .feature_ids(json!([
            {"featureCount": 2, "attribute": 0, "propertyTable": 0},
            {"featureCount": 3, "propertyTable": 1},
        ]))
        .glb();
    for glb in Glb::both(&clean(&gltf), &[]) {
        assert_eq!(glb.class("feature")["kind"]["noData"], "null1");
        assert_eq!(
            glb.at(METADATA)["schema"]["enums"]["cover"],
            json!({"valueType": "UINT16", "values": values})
        );
        assert_eq!(keys(glb.class("pointRow")), ["label"]);
        let class = glb.tile().property("cover").unwrap().by_point().to_vec::<u16>();
        assert_eq!(class.unwrap(), [5, 0, 9]);
    }
}

#[test]
fn inherited_properties_become_plain_ones() {
    let classes = json!([
        {"name": "Wall", "length": 2, "instances": {"height": [3, 4.5]}},
        {"name": "House", "length": 1, "instances": {"street": ["Elm"]}},
    ]);
    let hierarchy = json!({
        "classes": classes, "instancesLength": 3, "classIds": [0, 0, 1], "parentIds": [2, 1, 2],
    });
    let table = json!({"extensions": {"3DTILES_batch_table_hierarchy": hierarchy}}).to_string();
    let pnts = HandmadeTile::line(3).batch_ids(&[2u8, 1, 0], 3).batch_table(table, &[]).build();
    let glb = clean(&pnts).encode(&EncodeOptions::new(Form::Glb)).unwrap();
    assert_eq!(properties(&clean(glb.bytes())), properties(&clean(&pnts)));
    assert_eq!(clean(glb.bytes()).point_json(1).unwrap(), r#"{"height":4.5,"street":null}"#);
}

#[test]
fn strings_that_are_wrongly_marked_as_json_stay_strings() {
    let marked = json!({"type": "STRING", "extras": {"pnts": {"json": true}}});
    for text in ["1,2", "", "[1", "tru"] {
        let gltf = GltfWriter::line(2).table(2).strings("a", marked.clone(), &["1", text]);
        let gltf = gltf.feature_ids(json!([{"featureCount": 2, "propertyTable": 0}])).glb();
        let tile = warned(&gltf, &[(InvalidProperty, "marked as JSON text")]);
        assert_eq!(tile.property("a").unwrap().string(1).unwrap().unwrap(), text);
    }
}

#[test]
fn a_tile_without_points_is_refused() {
    let pnts = HandmadeTile::line(0).build();
    let refusal = Tile::parse(&pnts).unwrap().encode(&EncodeOptions::new(Form::Glb));
    assert_error(refusal, ErrorKind::InvalidArgument, "the tile has no points");
}
