//! The tiles in `tests/data/draco`, which keep the decoder tested without libdraco or the corpus.

use std::fs;
use std::path::PathBuf;

use pnts::{ComponentType, Options, Tile};
use serde_json::{Value, json};

use crate::cloud::{Cloud, Settings, stream_of};
use crate::libdraco::Libdraco;
use crate::read;

const GEOMETRY: &[&str] = &["POSITION", "RGB", "NORMAL", "BATCH_ID"];
const PROPERTIES: &[&str] = &["POSITION", "RGB", "Intensity", "Classification", "Height", "Angles"];
const TIMES: &[&str] = &["POSITION", "RGB", "Intensity", "Classification", "Height", "GpsTime"];

const FIXTURES: [(&str, usize, &[&str], Settings); 7] = [
    ("kd-tree", 300, GEOMETRY, Settings::kd_tree(7)),
    ("kd-tree-properties", 300, PROPERTIES, Settings::kd_tree(7)),
    ("kd-tree-level0", 100, &["POSITION"], Settings::kd_tree(0)),
    ("kd-tree-level2", 100, &["POSITION", "RGB"], Settings::kd_tree(2)),
    ("sequential", 300, GEOMETRY, Settings::sequential(7)),
    ("sequential-properties", 200, TIMES, Settings::sequential(7)),
    (
        "sequential-plain",
        50,
        PROPERTIES,
        Settings { entropy_coded: false, ..Settings::sequential(7) },
    ),
];

fn path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", "data", "draco", name].iter().collect()
}

pub struct Fixture {
    pub name: &'static str,
    /// What was encoded.
    pub cloud: Cloud,
    pub file: Vec<u8>,
}

impl Fixture {
    pub fn all() -> impl Iterator<Item = Self> {
        FIXTURES.into_iter().map(|(name, points, attributes, _)| {
            let file = fs::read(path(&format!("{name}.pnts"))).unwrap();
            Self { name, cloud: Cloud::scan(points, attributes), file }
        })
    }

    pub fn stream(&self) -> &[u8] {
        stream_of(&self.file)
    }
}

fn floats(bytes: &[u8]) -> Vec<f32> {
    bytemuck::pod_collect_to_vec(bytes)
}

fn distance(a: &[u8], b: &[u8]) -> f32 {
    floats(a).iter().zip(floats(b)).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
}

#[test]
fn every_point_comes_back_with_its_own_values() {
    for Fixture { name, cloud, file } in Fixture::all() {
        let tile = Tile::parse_with(&file, &Options::new().strict(true)).unwrap();
        let (written, decoded) =
            (&cloud.attributes[0].values, read::values(&tile, &cloud.attributes[0]));
        let place = |position| decoded.chunks(12).position(|near| distance(position, near) < 0.002);
        let order: Vec<usize> =
            written.chunks(12).map(|position| place(position).unwrap()).collect();
        assert_eq!(tile.point_count(), order.len());
        assert_eq!(order.is_sorted(), name.starts_with("sequential"), "{name}");

        for attribute in &cloud.attributes {
            let (decoded, size) = (read::values(&tile, attribute), attribute.point_size());
            for (written, index) in attribute.values.chunks(size).zip(&order) {
                let decoded = &decoded[index * size..][..size];
                let is_float = attribute.component_type == ComponentType::F32;
                let same =
                    if is_float { distance(written, decoded) < 0.005 } else { written == decoded };
                assert!(same, "{name}: {} of point {index}", attribute.name);
            }
        }
    }
}

#[test]
fn every_attribute_has_the_bits_that_libdraco_gave() {
    let checksums: Value =
        serde_json::from_slice(&fs::read(path("checksums.json")).unwrap()).unwrap();
    for Fixture { name, cloud, file } in Fixture::all() {
        let tile = Tile::parse(&file).unwrap();
        for attribute in &cloud.attributes {
            let crc = crc32fast::hash(&read::values(&tile, attribute));
            assert_eq!(checksums[name][&attribute.name], crc, "{name}: {}", attribute.name);
        }
    }
}

#[test]
#[ignore = "makes tests/data/draco anew in target/tmp, and needs libdraco"]
fn regenerate() {
    let libdraco = Libdraco::get().unwrap();
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("draco-fixtures");
    fs::create_dir_all(&folder).unwrap();
    let mut checksums = json!({});
    for (name, points, attributes, settings) in FIXTURES {
        let cloud = Cloud::scan(points, attributes);
        let stream = libdraco.encode(&cloud, settings).unwrap();
        let mut attributes = attributes.iter();
        assert!(libdraco.decode(&stream, &mut |values| {
            checksums[name][attributes.next().unwrap()] = crc32fast::hash(values).into();
        }));
        fs::write(folder.join(format!("{name}.pnts")), cloud.tile(&stream)).unwrap();
    }
    fs::write(folder.join("checksums.json"), format!("{checksums:#}\n")).unwrap();
}
