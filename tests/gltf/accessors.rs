//! Every way that an accessor can hold its elements.

use pnts::ErrorKind::{Malformed, Truncated, Unsupported};
use pnts::WarningCode::{AttributeDropped, DracoExtension, MissingProperty, NoPoints};
use pnts::{Attribute, Field, Ray};
use serde_json::json;

use crate::*;

#[test]
fn interleaved_and_unaligned_attributes_read_in_every_range() {
    let vertex = |i: u16| {
        let [x, y, z] = [1.0, 3.0, -2.0].map(|k: f32| (k * f32::from(i)).to_le_bytes());
        [&[i as u8, 0, 255][..], &x, &y, &z, &i.to_le_bytes()].concat()
    };
    let mut gltf = GltfWriter::new();
    let view = gltf.view(&Vec::from_iter((0..2000).flat_map(vertex)));
    let attributes = json!({
        "COLOR_0": gltf.accessor_in::<[u8; 3]>(view, 0, 2000),
        "POSITION": gltf.accessor_in::<[f32; 3]>(view, 3, 2000),
        "_I": gltf.accessor_in::<u16>(view, 15, 2000),
    });
    let bytes =
        gltf.primitive("/attributes", attributes).set("/bufferViews/0/byteStride", json!(17)).glb();
    let tile = clean(&bytes);
    let fields = [
        Field::attribute::<[f32; 3]>(Attribute::Position, 0),
        Field::attribute::<[u8; 4]>(Attribute::Color, 12).linear(),
        Field::property::<f32>("_I", 16),
    ];
    for points in [0..2000, 1999..2000, 3..700, 2000..2000] {
        let mut vertices = vec![[0f32; 5]; points.len()];
        let out = bytemuck::cast_slice_mut(&mut vertices);
        tile.read_vertices(points.clone(), None, &fields, 20, out).unwrap();
        for (i, [x, y, z, color, property]) in points.zip(vertices) {
            assert_eq!([x, y, z, property], [1., 2., 3., 1.].map(|k| k * i as f32));
            assert_eq!(color.to_le_bytes(), [i as u8, 0, 255, 255]);
        }
    }
}

#[test]
fn quantized_positions_take_their_size_from_the_node() {
    let cases = [
        (GltfWriter::new().attribute("POSITION", &[[3u16, 5, 0]; 40]), [30., 0., 50.]),
        (GltfWriter::new().attribute("POSITION", &[[-3i8, 5, 0]; 40]), [-30., 0., 50.]),
        (
            GltfWriter::new().attribute("POSITION", &[[65535u16, 13107, 0]; 40]).normalized(),
            [10., 0., 2.],
        ),
        (
            GltfWriter::new().attribute("POSITION", &[[-32768i16, 32767, 0]; 40]).normalized(),
            [-10., 0., 10.],
        ),
        (
            GltfWriter::new().attribute("POSITION", &[[51u8, 255, 0]; 40]).normalized(),
            [2., 0., 10.],
        ),
    ];
    for (gltf, [x, y, z]) in cases {
        let bytes = gltf.set("/nodes/0/scale", json!([10, 10, 10])).glb();
        let tile = clean(&bytes);
        assert_near(absolute(&tile)[39], [x, y, z], 1e-12);
        let hit = tile.pick(None, &Ray::new([x, y, 99.0], [0., 0., -1.]).radius(1e-6)).unwrap();
        assert_near([hit.unwrap().distance], [99.0 - z], 1e-12);
    }
}

fn sparse(indices: &[u16]) -> GltfWriter {
    let mut gltf = GltfWriter::line(3);
    let (indices, values) = (gltf.view(indices), gltf.view(&[[7f32, 9., -8.], [4., 6., -5.]]));
    let indices = json!({"bufferView": indices, "componentType": 5123});
    gltf.set(
        "/accessors/0/sparse",
        json!({"count": 2, "indices": indices, "values": {"bufferView": values}}),
    )
}

#[test]
fn sparse_values_replace_dense_ones_or_zeros() {
    let gltf = sparse(&[0, 2]);
    assert_eq!(positions(&clean(&gltf.glb())), [[7., 8., 9.], [1., 2., 3.], [4., 5., 6.]]);
    let bytes = gltf.set("/accessors/0/bufferView", json!(null)).glb();
    assert_eq!(positions(&clean(&bytes)), [[7., 8., 9.], [0.; 3], [4., 5., 6.]]);
    refused(&sparse(&[0, 3]), Malformed, "sparse: an index is 3");
}

#[test]
fn indices_choose_the_points_and_their_order() {
    let gltf = GltfWriter::line(4).attribute("_A", &[10u8, 11, 12, 13]);
    let bytes = gltf.clone().indices(&[3u16, 1, 1]).glb();
    let tile = clean(&bytes);
    assert_eq!(positions(&tile), [[3., 6., 9.], [1., 2., 3.], [1., 2., 3.]]);
    assert_eq!((tile.batch_length(), tile.row_json(0).unwrap()), (3, r#"{"_A":13}"#.into()));
    assert_eq!(tile.bounds(None).unwrap().unwrap().min, [1., 2., 3.]);
    assert!(tile.property("_A").unwrap().raw().is_none());
    refused(&gltf.clone().indices(&[4u32]), Malformed, "the indices reach 4");
    refused(&gltf.indices(&[1f32]), Malformed, "unsigned");
}

#[test]
fn faulty_positions_are_an_error_and_other_attributes_are_dropped() {
    let gltf = || GltfWriter::line(2).attribute("COLOR_0", &[[0u8; 4]; 2]);
    for (key, value, words) in [
        ("accessors/N/count", json!(3), "3"),
        ("accessors/N/byteOffset", json!(4), "of its buffer view"),
        ("accessors/N/type", json!("VEC2"), "2 x"),
        ("accessors/N/componentType", json!(5127), "5127"),
        ("accessors/N/bufferView", json!(9), "no buffer view 9"),
        ("bufferViews/N/byteStride", json!(2), "byteStride"),
        ("bufferViews/N/byteLength", json!(99), "of buffer 0"),
        ("bufferViews/N/buffer", json!(null), "buffer is missing"),
    ] {
        let faulty = |n| gltf().set(&format!("/{}", key.replace('N', n)), value.clone());
        refused(&faulty("0"), Malformed, words);
        let bytes = faulty("1").glb();
        let tile = warned(&bytes, &[(AttributeDropped, words)]);
        assert!(tile.colors().is_none() && tile.point_count() == 2);
    }
    assert_eq!(warned(&GltfWriter::line(0).glb(), &[(NoPoints, "0")]).point_count(), 0);
}

#[test]
fn meshopt_views_are_decoded_under_either_name() {
    let stored = Vec::from_iter((0..700).map(|i| [1.0, 3.0, -2.0].map(|k: f32| k * i as f32)));
    let gltf = GltfWriter::new().compressed("POSITION", &stored);
    let json = gltf.json.to_string().replace("EXT_meshopt", "KHR_meshopt");
    for bytes in [gltf.glb(), support::gltf::glb(json.as_bytes(), &gltf.binary)] {
        assert_eq!(positions(&clean(&bytes)), positions(&clean(&GltfWriter::line(700).glb())));
    }
    let with = |key: &str, value| {
        gltf.clone().set(&format!("/bufferViews/0/extensions/EXT_meshopt_compression/{key}"), value)
    };
    refused(&with("filter", json!("BLUR")), Malformed, "BLUR");
    refused(&with("byteLength", json!(5000)), Truncated, "EXT_meshopt_compression");

    // 5 times 2 to the power of -1.
    let gltf = GltfWriter::new().compressed("POSITION", &[[f32::from_bits(0xff00_0005); 3]]);
    let filter = "/bufferViews/0/extensions/EXT_meshopt_compression/filter";
    assert_eq!(
        positions(&clean(&gltf.set(filter, json!("EXPONENTIAL")).glb())),
        [[2.5, -2.5, 2.5]]
    );
}

#[test]
fn a_draco_stream_of_points_reads_with_a_warning() {
    let pnts = include_bytes!("../data/draco/kd-tree-level2.pnts");
    let source = clean(pnts);
    let start = 28 + source.header().feature_table_json_byte_length as usize;
    let table: Value = serde_json::from_slice(source.feature_table_json()).unwrap();
    let ids = &table["extensions"]["3DTILES_draco_point_compression"]["properties"];
    let with_stream = |stream: &[u8]| {
        let mut gltf = GltfWriter::line(100).attribute("COLOR_0", &[[0u8; 3]; 100]);
        let attributes = json!({"POSITION": ids["POSITION"], "COLOR_0": ids["RGB"]});
        let extension = json!({"bufferView": gltf.view(stream), "attributes": attributes});
        gltf.primitive("/extensions/KHR_draco_mesh_compression", extension)
            .set("/accessors/0/bufferView", json!(null))
            .set("/accessors/1/bufferView", json!(null))
    };
    let bytes = with_stream(&pnts[start..]).attribute("NORMAL", &[[1f32; 3]; 100]).glb();
    let tile = warned(&bytes, &[(DracoExtension, "POINTS"), (AttributeDropped, "order")]);
    let turned = positions(&source).into_iter().map(|[x, y, z]| [x, -z, y]);
    assert_eq!(positions(&tile), Vec::from_iter(turned));
    assert_eq!(tile.colors().unwrap().linear().to_vec::<[u8; 4]>().unwrap(), colors(&source));
    assert!(tile.is_compressed(Attribute::Position));

    let mut mesh = pnts[start..].to_vec();
    mesh[7] = 1;
    refused(&with_stream(&mesh), Unsupported, "triangle mesh");
}

#[test]
fn an_accessor_with_no_bytes_is_zeros_unless_an_unknown_extension_may_hold_them() {
    let gltf = GltfWriter::line(2).indices(&[1u8, 0]).attribute("COLOR_0", &[[9u8; 3]; 2]);
    let blank = |index| gltf.clone().set(&format!("/accessors/{index}/bufferView"), json!(null));
    let packed = |index| blank(index).primitive("/extensions/VENDOR_packing", json!({}));
    for (index, words) in [(0, "POSITION"), (1, "indices")] {
        let bytes = blank(index).glb();
        assert_eq!(positions(&warned(&bytes, &[(MissingProperty, words)])), [[0.; 3]; 2]);
        refused(&packed(index), Unsupported, "VENDOR_packing");
    }
    assert_eq!(colors(&clean(&blank(2).glb())), [[0, 0, 0, 255]; 2]);
    assert!(warned(&packed(2).glb(), &[(AttributeDropped, "VENDOR_packing")]).colors().is_none());
}

#[test]
fn a_restart_index_is_no_point() {
    let line = || GltfWriter::line(2);
    for gltf in [line().indices(&[1u8, u8::MAX, 0]), line().indices(&[1, u32::MAX, 0])] {
        refused(&gltf, Malformed, "the indices reach");
        for name in ["KHR_mesh_primitive_restart", "EXT_mesh_primitive_restart"] {
            let bytes = gltf.clone().set("/extensionsRequired", json!([name])).glb();
            assert_eq!(positions(&clean(&bytes)), [[1., 2., 3.], [0.; 3]]);
        }
    }
}
