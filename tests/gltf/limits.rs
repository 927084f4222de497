//! What opening costs, and small files that ask for far too much.

use pnts::ErrorKind::{Limit, Malformed};
use pnts::Options;
use serde_json::json;

use crate::support::allocator::measure;
use crate::support::gltf::push;
use crate::*;

#[test]
fn a_borrowed_primitive_is_not_copied() {
    let peak = |points: usize| {
        let mapped =
            json!({"type": "SCALAR", "componentType": "UINT16", "normalized": true, "noData": 0});
        let bytes = GltfWriter::line(points)
            .attribute("COLOR_0", &vec![[1u16; 4]; points])
            .material(json!({"pbrMetallicRoughness": {"baseColorFactor": [1, 0.5, 1, 1]}}))
            .attribute("_A", &vec![1u16; points])
            .property_attribute(json!({"a": mapped}))
            .table(points)
            .column("t", json!({"type": "SCALAR", "componentType": "FLOAT64"}), &vec![0.5; points])
            .feature_ids(json!([{"propertyTable": 0}]))
            .glb();
        let (tile, usage) = measure(|| clean(&bytes));
        let mut out = vec![[0f32; 3]; points];
        assert_eq!(measure(|| tile.positions().read(0, &mut out).unwrap()).1.allocations, 0);
        usage.peak
    };
    assert_eq!(peak(10), peak(200_000));
}

#[test]
fn compressed_input_is_not_kept() {
    let bytes = GltfWriter::new().compressed("POSITION", &[[1f32; 3]; 10_000]).glb();
    let tile = Tile::from_vec(bytes, &Options::new()).unwrap();
    assert!((120_000..125_000).contains(&tile.memory_usage()));
}

#[test]
fn a_count_with_no_bytes_meets_a_limit() {
    let counting = |count: u32| GltfWriter::line(1).set("/accessors/0/count", json!(count));
    let of_zeros = |count| counting(count).set("/accessors/0/bufferView", json!(null));
    refused(&counting(200_000_000), Malformed, "count is 200000000");
    refused(&of_zeros(200_000_000), Limit, "max_memory");
    refused(&of_zeros(u32::MAX), Limit, "max_points");

    let two_parts = GltfWriter::line(3).another().on_a_line(3).glb();
    assert_error(Tile::parse_with(&two_parts, &Options::new().max_points(5)), Limit, "6 points");
    let rows = GltfWriter::line(1).table(4_000_000_000).feature_ids(json!([{"propertyTable": 0}]));
    let omitted = json!({"type": "STRING", "default": "a default that is longer than most are"});
    refused(&rows.metadata("/schema/classes/class0/properties/s", omitted), Limit, "max_memory");
}

#[test]
fn nodes_that_multiply_meet_a_limit_with_points_or_without() {
    for last in [json!({"mesh": 0}), json!({})] {
        let doubling = (1..=60).map(|next| json!({"children": [next, next]}));
        let bytes = GltfWriter::line(1).set("/nodes", doubling.chain([last]).collect()).glb();
        let unlimited = Options::new().max_memory(u64::MAX);
        assert_error(Tile::parse_with(&bytes, &unlimited), Limit, "multiply");
    }
}

#[test]
fn faulty_copies_of_a_large_accessor_meet_a_limit() {
    let mut gltf = GltfWriter::line(1).set("/accessors/0/bufferView", json!(null));
    gltf.json["accessors"][0]["count"] = json!(1_000_000);
    for index in 0..1000 {
        let faulty =
            json!({"count": 1_000_000, "componentType": 5126, "type": "VEC4", "sparse": {}});
        let accessor = push(&mut gltf.json["accessors"], faulty);
        gltf.json["meshes"][0]["primitives"][0]["attributes"][format!("_{index}")] =
            json!(accessor);
    }
    refused(&gltf, Limit, "multiply");
}

#[test]
fn deep_and_wide_scenes_that_are_honest_open() {
    let chain =
        (1..=20_000).map(|next| json!({"children": [next], "mesh": 0, "translation": [1, 0, 0]}));
    let bytes = GltfWriter::line(1).set("/nodes", chain.chain([json!({})]).collect()).glb();
    assert_eq!(absolute(&clean(&bytes))[19_999], [20_000.0, 0.0, 0.0]);

    let mut wide = GltfWriter::line(1).table(1).feature_ids(json!([{"propertyTable": 0}]));
    for index in 0..5000u16 {
        let definition = json!({"type": "SCALAR", "componentType": "UINT16"});
        wide = wide.column(&format!("p{index}"), definition, &[index]);
    }
    assert_eq!(cells(&clean(&wide.glb()), "p4321"), json!([4321]));
}
