//! Every file of the corpus gets its verdict, and the right points where it opens.

use pnts::{Attribute, Composite, ErrorKind, Options, Semantic, Tile};
use serde_json::{Value, from_value};

use crate::assert_near;
use crate::support::corpus;

#[test]
#[ignore = "needs PNTS_CORPUS"]
fn every_file_matches_its_expectations() {
    let root = corpus::required();
    let (mut checked, mut failed) = (0, Vec::new());
    for (path, expected) in corpus::cases(&root) {
        if path.extension().is_some_and(|extension| extension == "drc") {
            continue;
        }
        let bytes = std::fs::read(&path).unwrap();
        let check = || {
            if expected["tiles"].is_array() {
                check_composite(&bytes, &expected)
            } else {
                check_tile(&bytes, &expected)
            }
        };
        checked += 1;
        if std::panic::catch_unwind(check).is_err() {
            failed.push(path);
        }
    }
    assert!(failed.is_empty() && checked > 0, "of {checked} files these failed: {failed:#?}");
}

fn check_composite(bytes: &[u8], expected: &Value) {
    let composite = Composite::parse(bytes).unwrap();
    let leaves = expected["tiles"].as_array().unwrap();
    assert_eq!(composite.tiles().len(), leaves.len());
    for (inner, leaf) in composite.tiles().zip(leaves) {
        assert_eq!(leaf["offset"], inner.offset());
        assert_eq!(leaf["magic"], str::from_utf8(&inner.magic()).unwrap());
        if inner.magic() == *b"pnts" {
            check_tile(inner.bytes(), leaf);
        }
    }
    match &leaves.iter().filter(|leaf| leaf["magic"] == "pnts").collect::<Vec<_>>()[..] {
        [only] => check_points(&Tile::parse(bytes).unwrap(), only),
        _ => assert_eq!(Tile::parse(bytes).unwrap_err().kind(), ErrorKind::Unsupported),
    }
}

fn check_tile(bytes: &[u8], expected: &Value) {
    let opened = Tile::parse(bytes);
    let (verdict, said) = match &opened {
        Ok(tile) if tile.warnings().is_empty() => ("clean", String::new()),
        Ok(tile) => {
            ("warn", tile.warnings().iter().map(|warning| format!("{warning}\n")).collect())
        }
        Err(error) => ("refuse", error.to_string()),
    };
    assert!(expected["verdict"].is_null() || expected["verdict"] == verdict, "{verdict}: {said}");
    for word in expected["mentions"].as_array().into_iter().flatten() {
        assert!(
            said.to_lowercase().contains(&word.as_str().unwrap().to_lowercase()),
            "{word} is not in: {said}"
        );
    }
    assert_eq!(Tile::parse_with(bytes, &Options::new().strict(true)).is_ok(), verdict == "clean");
    if let (Ok(tile), true) = (opened, expected["points"].is_number()) {
        check_points(&tile, expected);
    }
}

fn check_points(tile: &Tile<'_>, expected: &Value) {
    assert_eq!(expected["points"], tile.point_count());
    let center = from_value::<Option<[f64; 3]>>(expected["rtc_center"].clone()).unwrap();
    assert_eq!(tile.rtc_center(), center);
    if let Some(rows) = expected["batch_length"].as_u64() {
        assert_eq!(tile.batch_length() as u64, rows);
    }

    // The expected positions have the volume's offset and not the centre.
    let shift = [0, 1, 2].map(|axis| tile.origin()[axis] - center.unwrap_or_default()[axis]);
    let shifted = |position: [f64; 3]| [0, 1, 2].map(|axis| position[axis] + shift[axis]);
    let bounds = tile.bounds(None).unwrap();
    let extent =
        bounds.map_or(0.0, |b| (0..3).map(|axis| b.max[axis] - b.min[axis]).fold(0.0, f64::max));
    let tolerance = if tile.semantic(Attribute::Position) == Some(Semantic::Position) {
        0.0
    } else {
        1e-6 * extent + 1e-9
    };
    let normal_tolerance =
        if tile.semantic(Attribute::Normal) == Some(Semantic::Normal) { 0.0 } else { 1e-6 };

    let floats = crate::positions(tile);
    let positions: Vec<_> =
        floats.iter().map(|position| shifted(position.map(f64::from))).collect();
    let colors = tile.colors().map(|colors| colors.to_vec::<[u8; 4]>().unwrap());
    let normals = tile.normals().map(|normals| normals.to_vec::<[f32; 3]>().unwrap());
    let normals: Option<Vec<_>> =
        normals.map(|normals| normals.iter().map(|normal| normal.map(f64::from)).collect());
    let ids = tile.batch_ids().map(|ids| ids.to_vec::<u32>().unwrap());
    let vector = |value: &Value| from_value::<[f64; 3]>(value.clone()).unwrap();

    for sample in expected["sample"].as_array().into_iter().flatten() {
        let index = sample["index"].as_u64().unwrap() as usize;
        assert_near(positions[index], vector(&sample["position"]), tolerance);
        if let Some(rgba) = sample.get("rgba") {
            assert_eq!(
                colors.as_ref().map(|colors| colors[index]),
                from_value(rgba.clone()).unwrap()
            );
        }
        if let Some(id) = sample.get("batch_id") {
            assert_eq!(ids.as_ref().map(|ids| ids[index]), from_value(id.clone()).unwrap());
        }
        match sample.get("normal") {
            Some(Value::Null) => assert!(normals.is_none()),
            Some(normal) => {
                assert_near(normals.as_ref().unwrap()[index], vector(normal), normal_tolerance)
            }
            None => {}
        }
    }

    let count = tile.point_count() as f64;
    let sum = |vectors: &[[f64; 3]]| {
        [0, 1, 2].map(|axis| vectors.iter().map(|vector| vector[axis]).sum::<f64>())
    };
    let size = positions.as_flattened().iter().fold(0.0, |size, c| c.abs().max(size));
    let crc = |bytes: &[u8]| crc32fast::hash(bytes);
    for (key, value) in
        expected["sums"].as_object().into_iter().flatten().filter(|(_, value)| !value.is_null())
    {
        match key.as_str() {
            "position_sum" => {
                assert_near(sum(&positions), vector(value), count * (tolerance + 1e-11 * size))
            }
            "position_min" => assert_near(shifted(bounds.unwrap().min), vector(value), tolerance),
            "position_max" => assert_near(shifted(bounds.unwrap().max), vector(value), tolerance),
            "normal_sum" => assert_near(
                sum(normals.as_ref().unwrap()),
                vector(value),
                count * (normal_tolerance + 1e-11),
            ),
            // Dequantized floats depend on the reader's arithmetic, so they have a tolerance instead.
            "position_f32_crc32" if tolerance > 0.0 => {}
            "position_f32_crc32" => assert_eq!(*value, crc(bytemuck::cast_slice(&floats))),
            "rgba_crc32" => assert_eq!(*value, crc(colors.as_ref().unwrap().as_flattened())),
            "batch_id_crc32" => {
                assert_eq!(*value, crc(bytemuck::cast_slice(ids.as_ref().unwrap())))
            }
            unknown => panic!("no check for {unknown}"),
        }
    }
}
