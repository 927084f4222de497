//! Styles on glTF's points and metadata.

use crate::kinds::assert_styles_see_the_reads;
use crate::support::gltf::GltfWriter;
use crate::*;

/// Points with a row each, in a table that has no properties yet.
fn table(points: usize) -> GltfWriter {
    with_kinds(GltfWriter::line(points).table(points)).feature_ids(json!([{"propertyTable": 0}]))
}

fn with_kinds(gltf: GltfWriter) -> GltfWriter {
    let values = json!([{"name": "Water", "value": 9}, {"name": "Ground", "value": 2}]);
    gltf.metadata("/schema/enums/kind", json!({"valueType": "UINT8", "values": values}))
}

/// A definition of this type, with more members.
fn of(kind: &str, component_type: &str, mut more: Value) -> Value {
    more["type"] = json!(kind);
    more[if kind == "ENUM" { "enumType" } else { "componentType" }] = json!(component_type);
    more
}

#[test]
fn positions_are_z_up_and_colours_srgb() {
    let gltf = GltfWriter::line(2)
        .set("/nodes/0/translation", json!([6378137.0625, 0, 0]))
        .attribute("COLOR_0", &[[0.5f32, 0., 1.], [0., 0., 0.]])
        .attribute("NORMAL", &[[0f32, 1., 0.]; 2]);
    let tile = owned(gltf.glb());
    check(
        &tile,
        &[
            ("${POSITION} === vec3(1, 2, 3)", "false | true"),
            ("${POSITION_ABSOLUTE}.x", "6378137.0625 | 6378138.0625"),
            ("${COLOR} === rgb(188, 0, 255)", "true | false"),
            ("${NORMAL}.z", "1"),
        ],
    );
    assert_styles_see_the_reads(&tile);
    // The style's colours are sRGB, though the source's were linear.
    let grey = apply(&tile, json!({"color": "rgb(128, 128, 128)"}));
    assert_eq!(colors(&grey), [[128, 128, 128, 255]; 2]);
    assert!(grey.is_gltf());
}

#[test]
fn the_base_colour_factor_is_taken_in_once() {
    let material = json!({"pbrMetallicRoughness": {"baseColorFactor": [0.5, 1, 0.25, 1]}});
    let tile =
        owned(GltfWriter::line(2).attribute("COLOR_0", &[[1f32; 3]; 2]).material(material).glb());
    assert_styles_see_the_reads(&tile);
    assert_eq!(colors(&apply(&tile, json!({"color": "color()"}))), [WHITE; 2]);
}

#[test]
fn indexed_points_are_styled_in_their_listed_order() {
    let gltf =
        GltfWriter::line(5).attribute("_N", &[10u8, 11, 12, 13, 14]).indices(&[4u16, 1, 4, 0]);
    let tile = owned(gltf.glb());
    check(&tile, &[("${_N}", "14 | 11 | 14 | 10"), ("${POSITION}.x", "4 | 1 | 4 | 0")]);
    let styled = apply(&tile, json!({"show": "${_N} !== 11", "pointSize": "${_N}"}));
    assert_eq!((shown(&styled), sizes(&styled)), (vec![0, 2, 3], vec![14.0, 14.0, 10.0]));
    assert_eq!(styled.point_json(2).unwrap(), r#"{"_N":10}"#);
    assert_styles_see_the_reads(&styled);
}

#[test]
fn a_primitive_that_lacks_what_another_has_gets_white_zero_and_null() {
    let gltf = GltfWriter::line(1)
        .attribute("COLOR_0", &[[1f32, 0., 0.]])
        .attribute("NORMAL", &[[0f32, 1., 0.]])
        .attribute("_N", &[7u8])
        .attribute("_V", &[[1f32, 2.]]);
    check(
        &owned(gltf.another().on_a_line(1).glb()),
        &[
            ("${COLOR}", "vec4(1, 0, 0, 1) | vec4(1, 1, 1, 1)"),
            ("length(${NORMAL})", "1 | 0"),
            ("${_N}", "7 | null"),
            ("${_V}", "vec2(1, 2) | null"),
        ],
    );
}

#[test]
fn quantized_normalized_and_compressed_attributes() {
    let gltf = GltfWriter::new()
        .compressed("POSITION", &Vec::from_iter((0..600).map(|i| [i as f32 / 7.0, 1.0, -2.5])))
        .attribute("COLOR_0", &Vec::from_iter((0..600).map(|i| [i * 100u16, 9, 300, 65535])))
        .normalized()
        .attribute("_SHARE", &Vec::from_iter((0..600).map(|i| (i % 100) as u8)))
        .normalized()
        .set("/nodes/0/scale", json!([0.1, 3, 7]));
    assert_styles_see_the_reads(&owned(gltf.glb()));
}

#[test]
fn an_enum_is_its_name() {
    let gltf = table(3).column("kind", of("ENUM", "kind", json!({})), &[2u8, 9, 5]).column(
        "gaps",
        of("ENUM", "kind", json!({"noData": "Water"})),
        &[2u8, 9, 2],
    );
    check(
        &owned(gltf.glb()),
        &[
            ("${kind}", "'Ground' | 'Water' | '5'"),
            ("${kind} === 2", "false"),
            ("${gaps}", "'Ground' | null | 'Ground'"),
        ],
    );
}

#[test]
fn attributes_that_take_few_values_keep_their_meaning_in_a_table() {
    let stored = [2u8, 9, 5].repeat(200);
    let gltf = ["_KIND", "_GAPS", "_SHARE", "_MOVED"]
        .into_iter()
        .fold(with_kinds(GltfWriter::line(600)), |gltf, name| gltf.attribute(name, &stored))
        .property_attribute(json!({
            "kind": of("ENUM", "kind", json!({})),
            "gaps": of("SCALAR", "UINT8", json!({"noData": 9})),
            "share": of("SCALAR", "UINT8", json!({"normalized": true})),
            "moved": of("SCALAR", "UINT8", json!({"normalized": true, "scale": 255, "offset": 1})),
        }));
    let tile = owned(gltf.glb());
    for (size, expected) in [
        ("${kind}.length", [6.0, 5.0, 1.0]),
        ("${kind} === 'Water' ? 3 : 4", [4.0, 3.0, 4.0]),
        ("${gaps} === null ? 7 : ${gaps}", [2.0, 7.0, 5.0]),
        ("${share} * 510", [4.0, 18.0, 10.0]),
        ("${moved}", [3.0, 10.0, 6.0]),
    ] {
        assert_eq!(
            sizes(&apply(&tile, json!({ "pointSize": size }))),
            expected.repeat(200),
            "{size}"
        );
    }
}

#[test]
fn values_are_final_and_no_data_is_null() {
    let mapped = json!({"normalized": true, "offset": 10, "scale": 2, "noData": 255});
    let gltf = table(3)
        .column("mapped", of("SCALAR", "UINT8", mapped), &[0u8, 255, 51])
        .column("filled", of("SCALAR", "INT16", json!({"noData": 0, "default": 9})), &[-1i16, 0, 3])
        .column("floats", of("SCALAR", "FLOAT32", json!({"noData": -1})), &[-1f32, 0.5, -0.0])
        .column("long", of("SCALAR", "UINT64", json!({"noData": 0})), &[u64::MAX, 0, 5])
        .column("signed", of("SCALAR", "INT64", json!({})), &[i64::MIN, -1, 5])
        .column(
            "vector",
            of("VEC2", "INT8", json!({"noData": [0, 0]})),
            &[[1i8, 2], [0, 0], [0, 3]],
        );
    check(
        &owned(gltf.glb()),
        &[
            ("${mapped}", "10 | null | 10.4"),
            ("${filled}", "-1 | 9 | 3"),
            ("${floats}", "null | 0.5 | -0"),
            ("${long}", "18446744073709552000 | null | 5"),
            ("${signed}", "-9223372036854776000 | -1 | 5"),
            ("${vector}", "vec2(1, 2) | null | vec2(0, 3)"),
        ],
    );
}

#[test]
fn booleans_and_strings() {
    let gltf = table(2).column("flag", json!({"type": "BOOLEAN"}), &[0b10u8]).strings(
        "text",
        json!({"type": "STRING", "noData": "-"}),
        &["é\"\n", "-"],
    );
    check(&owned(gltf.glb()), &[("${flag}", "false | true"), ("${text}", "'é\"\n' | null")]);
}

#[test]
fn only_vec_n_is_a_vector_and_fixed_arrays_stay_arrays() {
    let fixed = |count: usize| json!({"array": true, "count": count});
    let gltf = table(1)
        .column("vector", of("VEC3", "FLOAT32", json!({})), &[1f32, 2., 3.])
        .column("three", of("SCALAR", "FLOAT32", fixed(3)), &[1f32, 2., 3.])
        .column("five", of("SCALAR", "UINT8", fixed(5)), &[1u8, 2, 3, 4, 5])
        .column("matrix", of("MAT2", "INT8", json!({})), &[1i8, 2, 3, 4])
        .column("kinds", of("ENUM", "kind", fixed(2)), &[9u8, 2])
        .column("flags", json!({"type": "BOOLEAN", "array": true, "count": 2}), &[0b01u8])
        .column("varying", of("SCALAR", "INT16", json!({"array": true})), &[-1i16, 2])
        .column_view("varying", "arrayOffsets", &[0u32, 2]);
    check(
        &owned(gltf.glb()),
        &[
            ("${vector}", "vec3(1, 2, 3)"),
            ("${three}", "[1, 2, 3]"),
            ("${three}.x", "undefined"),
            ("${three} * 2", "error"),
            ("${five}", "[1, 2, 3, 4, 5]"),
            ("${matrix}", "[1, 2, 3, 4]"),
            ("${kinds}", "['Water', 'Ground']"),
            ("${flags}", "[true, false]"),
            ("${varying}", "[-1, 2]"),
        ],
    );
}

#[test]
fn feature_ids_lead_to_rows_beside_attributes_of_the_points() {
    let gltf = GltfWriter::line(6)
        .attribute("_FEATURE_ID_0", &[1u8, 0, 9, 1, 1, 0])
        .attribute("_OWN", &[1u8, 2, 3, 4, 5, 6])
        .feature_ids(json!([{"attribute": 0, "propertyTable": 0, "nullFeatureId": 9}]))
        .table(2)
        .strings("name", json!({"type": "STRING"}), &["a", "b"])
        .column("flag", json!({"type": "BOOLEAN"}), &[0b01u8])
        .column("n", of("SCALAR", "UINT8", json!({})), &[10u8, 20]);
    let tile = owned(gltf.glb());
    check(
        &tile,
        &[
            ("${name}", "'b' | 'a' | null | 'b' | 'b' | 'a'"),
            ("${flag}", "false | true | null | false | false | true"),
            ("${_OWN}", "1 | 2 | 3 | 4 | 5 | 6"),
            ("${n} + ${_OWN}", "21 | 12 | error | 24 | 25 | 16"),
        ],
    );
    let styled = apply(&tile, json!({"show": "${name} === 'a'"}));
    check(&styled, &[("${n} + ${_OWN}", "12 | 16")]);
    assert_eq!(styled.property("_OWN").unwrap().range(0), Ok(Some([2.0, 6.0])));
}

/// Worked out for each point, this style would be past the limit on steps.
#[test]
fn an_enum_is_worked_out_once_for_each_of_its_values() {
    let kinds = Vec::from_iter([2u8, 9, 5].into_iter().cycle().take(6000));
    let others = "${kind} === 'Other' || ".repeat(10_000);
    for (more, name) in [(json!({}), "'Water'"), (json!({"noData": "Water"}), "null")] {
        let tile = owned(table(kinds.len()).column("kind", of("ENUM", "kind", more), &kinds).glb());
        let styled = apply(&tile, json!({"show": format!("{others}${{kind}} === {name}")}));
        assert_eq!(shown(&styled), Vec::from_iter((1..6000).step_by(3)));
    }
}
