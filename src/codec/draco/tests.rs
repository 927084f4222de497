//! What only the inside can check: every instruction set, every attribute, and the budget.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::*;
use crate::base::simd::available_levels;

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// A file from its Draco stream on. What follows a stream is ignored.
fn stream_in(file: &[u8]) -> Option<&[u8]> {
    memchr::memmem::find(file, b"DRACO").map(|start| &file[start..])
}

/// The values in their own type, by the format's formulas.
fn decoded_bytes(attribute: &Attribute) -> Vec<u8> {
    let integers = || -> Vec<f32> {
        let numbers = attribute.values.chunks(attribute.stored_type.size());
        numbers.map(|bytes| bytes.iter().rfold(0, |n, &b| n << 8 | i32::from(b)) as f32).collect()
    };
    let floats: Vec<f32> = match &attribute.transform {
        None => return attribute.values.to_vec(),
        Some(Transform::Quantization { origin, step, .. }) => integers()
            .iter()
            .zip(origin.iter().cycle())
            .map(|(u, origin)| u * step + origin)
            .collect(),
        Some(Transform::Octahedron { bits }) => {
            let scale = 2.0 / ((1 << bits) - 2) as f32;
            let normal = |pair: &[f32]| {
                let (y, z) = (pair[0] * scale - 1.0, pair[1] * scale - 1.0);
                let x = 1.0 - y.abs() - z.abs();
                let fold = if x < 0.0 { -x } else { 0.0 };
                let [y, z] = [y, z].map(|v| if v < 0.0 { v + fold } else { v - fold });
                [x, y, z].map(|v| v * (1.0 / (x * x + y * y + z * z).sqrt()))
            };
            integers().chunks(2).flat_map(normal).collect()
        }
    };
    floats.iter().flat_map(|float| float.to_le_bytes()).collect()
}

#[test]
#[ignore = "needs PNTS_CORPUS"]
fn every_attribute_of_the_corpus_has_its_checksum() {
    let root = std::env::var_os("PNTS_CORPUS").expect("this test needs PNTS_CORPUS");
    let mut streams = 0;
    for path in files(Path::new(&root)) {
        let Ok(json) = fs::read(path.with_extension("expected.json")) else { continue };
        let json: Value = serde_json::from_slice(&json).unwrap();
        let expected = if json["format"] == "drc" { &json } else { &json["draco"] };
        let file = fs::read(&path).unwrap();
        let (Some(attributes), Some(stream)) =
            (expected["attributes"].as_array(), stream_in(&file))
        else {
            continue;
        };
        let (name, points) = (path.display(), expected["points"].as_u64().unwrap() as u32);
        for cpu in available_levels() {
            let cloud = decode_at(cpu, stream, points, &Budget::new(u64::MAX));
            if expected["version"] == "1.1" {
                assert!(cloud.unwrap_err().message().contains("version 1.1"), "{name}");
                continue;
            }
            let cloud = cloud.unwrap_or_else(|error| panic!("{name}: {error}"));
            assert_eq!(cloud.reorders_points, expected["method"] == "kd-tree", "{name}");
            assert_eq!(cloud.attributes.len(), attributes.len(), "{name}");
            for (attribute, expected) in cloud.attributes.iter().zip(attributes) {
                assert_eq!(expected["unique_id"], attribute.unique_id, "{name}");
                let crc = crc32fast::hash(&decoded_bytes(attribute));
                assert_eq!(expected["crc32"], crc, "{name}: {} at {cpu:?}", attribute.unique_id);
            }
        }
        streams += 1;
    }
    eprintln!("checked {streams} streams");
    assert!(streams > 0, "the corpus holds no Draco stream");
}

fn own_streams() -> impl Iterator<Item = (Vec<u8>, u32)> {
    let paths = files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/draco"));
    let streams: Vec<_> = paths
        .iter()
        .filter_map(|path| Some(stream_in(&fs::read(path).unwrap())?.to_vec()))
        .collect();
    assert!(!streams.is_empty());
    streams.into_iter().map(|stream| {
        let points = u32::from_le_bytes(stream[11..15].try_into().unwrap());
        (stream, points)
    })
}

#[test]
fn every_instruction_set_gives_the_same_bytes_or_the_same_error() {
    for (original, points) in own_streams() {
        for index in 0..=original.len() {
            let mut stream = original.clone();
            stream.get_mut(index).into_iter().for_each(|byte| *byte ^= 1 << (index % 8));
            let outcome = |cpu| {
                let cloud = decode_at(cpu, &stream, points, &Budget::new(1 << 26))?;
                Ok(cloud.attributes.iter().map(|attribute| attribute.values.to_vec()).collect())
            };
            let outcomes: Vec<Result<Vec<_>>> =
                available_levels().into_iter().map(outcome).collect();
            assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]), "byte {index}");
            assert!(outcomes[0].is_ok() || index < original.len());
        }
    }
}

#[test]
fn the_budget_is_left_with_what_the_cloud_holds() {
    for (stream, points) in own_streams() {
        let budget = Budget::new(u64::MAX);
        decode(&stream[..stream.len() / 4], points, &budget).unwrap_err();
        assert_eq!(budget.used(), 0);

        let cloud = decode(&stream, points, &budget).unwrap();
        let held = cloud.attributes.iter().map(|attribute| {
            assert!(attribute.values.as_ptr().cast::<u64>().is_aligned());
            let origin = match &attribute.transform {
                Some(Transform::Quantization { origin, .. }) => size_of_val(&origin[..]),
                _ => 0,
            };
            size_of::<Attribute>() + origin + attribute.values.len() + 7
        });
        assert_eq!(budget.used(), held.sum::<usize>() as u64);
    }
}
