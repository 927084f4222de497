//! Writes the samples in the forms that the fuzz targets take.

use std::fs;
use std::path::Path;

use crate::samples::{self, DRACO_TILES, draco_tile, unpack};

#[test]
#[ignore = "writes to fuzz/corpus; scripts/fuzz runs it"]
fn write() {
    let write = |target: &str, name: &str, bytes: &[u8]| {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/corpus").join(target);
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join(name), bytes).unwrap();
    };
    for (name, bytes) in samples::tiles().into_iter().chain(samples::composites()) {
        write("tile", name, &bytes);
        write("stream", name, &bytes);
    }
    for (name, bytes) in crate::gltf::samples(3) {
        write("tile", name, &bytes);
        write("gltf", name, &bytes);
    }
    for name in DRACO_TILES {
        write("tile", name, &draco_tile(name));
        write("draco", name, &unpack(&draco_tile(name)).feature_body);
    }
    let draco_table = unpack(&draco_tile("sequential-plain")).batch_json;
    let tables = samples::batch_tables().map(|(name, json)| (name, json.as_bytes()));
    for (name, json) in tables.into_iter().chain([("draco", &draco_table[..])]) {
        for host in 0..5 {
            let seed = [&[host], json, &[0xff], &samples::batch_body()].concat();
            write("batch_table", &format!("{name}-{host}"), &seed);
        }
    }
    for (name, bytes) in samples::tilesets().into_iter().chain(samples::subtrees()) {
        write("tileset", name, &bytes);
        write("stream", name, &bytes);
    }
    for (name, json) in crate::styles::styles() {
        write("style", name, &json);
    }
    for (index, source) in crate::styles::EXPRESSIONS.iter().enumerate() {
        write("style", &format!("expression-{index}"), source.as_bytes());
    }
    let endpoint =
        r#"{"type":"3DTILES","url":"a","accessToken":"b","attributions":[{"html":"c"}]}"#;
    write("stream", "endpoint", endpoint.as_bytes());
}
