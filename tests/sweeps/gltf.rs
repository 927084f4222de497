//! glTF samples for the sweeps and the fuzzers.

use serde_json::{Value, json};

use crate::samples::Sample;
use crate::support::gltf::GltfWriter;

fn plain(points: usize) -> GltfWriter {
    GltfWriter::line(points)
        .attribute("COLOR_0", &vec![[1u8, 2, 3, 128]; points])
        .attribute("NORMAL", &vec![[0i8, 127, 9]; points])
        .normalized()
        .set("/nodes/0/translation", json!([1215012.88, 4081605.22, 4736313.05]))
        .set("/extensions/CESIUM_RTC/center", json!([1, 2, 3]))
}

fn packed(points: usize) -> GltfWriter {
    let material =
        json!({"alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorFactor": [1, 0.5, 1, 1]}});
    GltfWriter::new()
        .compressed("POSITION", &vec![[1f32, 2., 3.]; points])
        .compressed("COLOR_0", &vec![[9u16; 4]; points])
        .material(material)
        .indices(&Vec::from_iter((0..points as u32).rev()))
        .set("/nodes/0/rotation", json!([0, 0.6, 0, 0.8]))
}

fn scalar(component_type: &str) -> Value {
    json!({"type": "SCALAR", "componentType": component_type})
}

fn metadata(points: usize) -> GltfWriter {
    let kind = json!({"type": "ENUM", "enumType": "e", "noData": "B"});
    let level =
        json!({"type": "VEC2", "componentType": "INT8", "normalized": true, "scale": [1, 2]});
    let offsets = Vec::from_iter(0..=points as u32);
    GltfWriter::line(points)
        .attribute("_K", &vec![1u8; points])
        .property_attribute(json!({"k": kind}))
        .metadata(
            "/schema/enums/e/values",
            json!([{"name": "A", "value": 1}, {"name": "B", "value": 2}]),
        )
        .table(points)
        .column("v", level, &vec![[3i8; 2]; points])
        .column("b", json!({"type": "BOOLEAN"}), &vec![5u8; points.div_ceil(8)])
        .strings("s", json!({"type": "STRING", "array": true, "noData": ["x"]}), &vec!["é"; points])
        .column_view("s", "arrayOffsets", &offsets)
        .feature_ids(json!([{"featureCount": points, "propertyTable": 0}]))
}

fn parts(points: usize) -> GltfWriter {
    let sets = json!([{"attribute": 0, "propertyTable": 0, "nullFeatureId": 1}, {"attribute": 0, "propertyTable": 0}]);
    let mut gltf = GltfWriter::line(points)
        .attribute("_FEATURE_ID_0", &Vec::from_iter((0..points).map(|i| (i % 2) as f32)))
        .table(2)
        .column("n", scalar("INT64"), &[-1i64, 7])
        .feature_ids(sets)
        .another()
        .on_a_line(points)
        .attribute("NORMAL", &vec![[1f32, 0., 0.]; points]);
    let indices = json!({"bufferView": gltf.view(&[1u8]), "componentType": 5121});
    let sparse = json!({"count": 1, "indices": indices, "values": {"bufferView": 0}});
    let nodes = json!([{"mesh": 0, "children": [1]}, {"mesh": 0, "scale": [1, 2, 3]}]);
    gltf.set("/accessors/0/sparse", sparse).set("/nodes", nodes)
}

/// Valid files with so many points in each primitive, at least two.
pub fn samples(points: usize) -> Vec<Sample> {
    vec![
        ("glb", plain(points).glb()),
        ("glb-meshopt", packed(points).glb()),
        ("glb-metadata", metadata(points).glb()),
        ("glb-parts", parts(points).glb()),
        ("gltf", GltfWriter::line(points).gltf()),
    ]
}
